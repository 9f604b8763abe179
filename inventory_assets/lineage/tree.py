"""A figure's terms and their derivations as a tree for reading, in a terminal or in the Dagster UI."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from inventory_assets.lineage.keys import key_in_words
from inventory_assets.model.declarations.geography import GEOGRAPHY
from inventory_assets.model.names.provinces import provinces
from inventory_assets.model.names.quality import NO_VALUE, REPORTED
from inventory_assets.model.wording.text import figure
from inventory_assets.model.wording.words import in_words

Node = dict[str, Any]

PLACEMENT = "placement"
"""The operation of a value that comes from geometry or a rule of the grid, and so has no formula."""
REPEATED = "repeated"
"""That of a value whose inputs an earlier term gives."""

_TERMS_IN_FULL, _TERMS_LISTED, _OPERANDS_LISTED = 3, 12, 6
_PATTERNS_IN_FULL = 4
_SIGNS = {"product": " × ", "quotient": " / ", "sum": " + "}
_SILENT_UNITS = (None, "1", "fraction", "count")


def nodes_of(explanation: Node) -> Iterator[Node]:
    """Depth first. A value that many others rest on is visited once."""
    waiting = [root for term in explanation["terms"] for root in term["derivation"].values()][::-1]
    seen: set[int] = set()
    while waiting:
        if id(node := waiting.pop()) not in seen:
            seen.add(id(node))
            yield node
            waiting += node.get("inputs", [])[::-1]


@dataclass
class Branch:
    text: str
    children: list["Branch"] = field(default_factory=list)

    def lines(self, first: str = "", rest: str = "") -> Iterator[str]:
        yield first + self.text
        for child in self.children:
            last = child is self.children[-1]
            yield from child.lines(rest + ("└─ " if last else "├─ "), rest + ("   " if last else "│  "))


def amount(value: float | None, unit: str | None) -> str:
    if value is None:
        return "unknown"
    return figure(value) if unit in _SILENT_UNITS else f"{figure(value)} {unit}"


def labels(node: Node) -> str:
    return "" if node["quality"] in (REPORTED, NO_VALUE) else f"  [{node['quality']}]"


def label_of(node: Node) -> str:
    return key_in_words(node["label"], node["table_name"]) if "file" in node else node["label"]


class TermTree:
    def __init__(self, terms: list[Node], everything: bool = False) -> None:
        self._all_terms, self._everything = terms, everything
        self._shown: set[tuple[str, float]] = set()
        self.shortened = False

    def lines(self, result: str) -> Iterator[str]:
        count = len(self._all_terms)
        return Branch(f"{result} = the sum of {count} term{'s' * (count > 1)}", self._terms()).lines()

    def _terms(self) -> list[Branch]:
        terms = self._all_terms
        branches: list[Branch] = []
        several_sources = len({term["source"] for term in terms}) > 1
        in_full = _TERMS_IN_FULL if len(terms) <= _TERMS_IN_FULL else 1
        in_full = _PATTERNS_IN_FULL if "pattern" in terms[0] else in_full
        for position, term in enumerate(terms):
            if position == _TERMS_LISTED and not self._everything:
                rest = [term["emission_t"] for term in terms[position:]]
                total = None if None in rest else sum(rest)
                return [*branches, Branch(f"{len(rest)} smaller terms: {amount(total, 't')}")]
            name, operands = _term(term)
            name = f"{in_words(term['source'])}, {name}" if several_sources else name
            branch = Branch(f"{name}: {' × '.join(operands)} = {amount(term['emission_t'], 't')}{labels(term)}")
            if position < in_full or self._everything:
                branch.children = [self._branch(node, f"{role}: ") for role, node in term["derivation"].items()]
            else:
                self.shortened = True
            branches.append(branch)
        return branches

    def _branch(self, node: Node, role: str = "") -> Branch:
        head = f"{role}{label_of(node)} = {amount(node['value'], node['unit'])}"
        if "file" in node:
            is_shape = node["value"] is None and node["table_name"] in GEOGRAPHY
            return self._leaf(node, f"{role}the shape of {node['label']}" if is_shape else head)
        if "traced_by" in node and not self._everything:
            self.shortened = True
            return Branch(f"{head}, which `{node['traced_by']}` traces")
        if node["operation"] == REPEATED or ((node["label"], node["value"]) in self._shown and not self._everything):
            return Branch(f"{head}, as above")
        self._shown.add((node["label"], node["value"]))
        operands = node["inputs"]
        listed = operands if self._everything or len(operands) <= _OPERANDS_LISTED else operands[:2]
        children = [Branch(node["note"])] if node["note"] else []
        children += [self._branch(operand) for operand in listed]
        if len(listed) < len(operands):
            self.shortened = True
            children.append(Branch(f"and {len(operands) - len(listed):,} more"))
        return Branch(f"{head}{_formula(node)}{labels(node)}", children)

    def _leaf(self, node: Node, head: str) -> Branch:
        place = [node["file"], *([f"sheet {node['sheet']!r}"] if node["sheet"] else [])]
        if node["summed_rows"] or node["row_number"]:
            place.append(f"sum of rows {node['summed_rows']}" if node["summed_rows"] else f"row {node['row_number']}")
        if node["scale"] != 1 and node["as_written"]:
            place.append(f"written {node['as_written']} (× {node['scale']:g})")
        if node.get("recipe"):
            place += [f"column {node['column_name']!r}", f"by the recipe in {node['recipe']}"]
        branch = Branch(f"{head}{labels(node)}  ← {', '.join(place)}")
        if correction := node.get("correction"):
            declared = f"{correction['file']}, line {correction['row_number']}"
            branch.children.append(Branch(f"printed {figure(correction['printed'])}; corrected by {declared}"))
        elif node["note"] and not (node["row_number"] and node["as_written"]):
            branch.children.append(Branch(node["note"]))
        return branch


def _term(term: Node) -> tuple[str, list[str]]:
    """Its name and its operands."""
    place = provinces()[term["province_code"]].name if term["province_code"] else ""
    if "pattern" in term:
        return f"{place}, with {term['follows']}", [
            amount(term["provincial_t"], "t"),
            *map(figure, (term["part"], term["weight"])),
        ]
    operands = [amount(term[part], term[f"{part}_unit"]) for part in ("activity", "factor")]
    operands += (
        [f"{figure(term['share'])} ({in_words(term['proxy'])}, {term['proxy_year']})"] if "share" in term else []
    )
    return f"{in_words(term['category'])} {place}".strip(), operands


def _formula(node: Node) -> str:
    if written := arithmetic(node):
        return f" = {written}"
    if node["operation"] == PLACEMENT or len(node["inputs"]) < 2:
        return ""
    if node["operation"] == "select":
        return ", the first value below, as the others decide"
    return f", a {node['operation'].replace('_', ' ')} of {len(node['inputs']):,} operands"


def arithmetic(node: Node) -> str:
    """In numbers and signs alone. Empty where there is none, or it is too long to write out."""
    if node["operation"] in (PLACEMENT, "select") or len(node["inputs"]) > _OPERANDS_LISTED:
        return ""
    values = [figure(operand["value"]) for operand in node["inputs"]]
    if node["operation"] == "weighted_mean":
        weights = values[::2]
        products = " + ".join(f"{weight} × {value}" for weight, value in zip(weights, values[1::2], strict=True))
        return f"({products}) / ({' + '.join(weights)})"
    if node["weights"]:
        pairs = zip(node["weights"], values, strict=True)
        values = [{1: value, -1: f"-{value}"}.get(weight, f"{figure(weight)} × {value}") for weight, value in pairs]
    return _SIGNS[node["operation"]].join(values).replace("+ -", "− ")
