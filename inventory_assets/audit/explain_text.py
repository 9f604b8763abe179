"""An explanation as a tree for reading."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from inventory_assets.audit.explain import Node, nodes_of
from inventory_assets.model.provinces import provinces
from inventory_assets.model.quality import LABELS, NO_VALUE, REPORTED
from inventory_assets.model.text import figure

_TERMS_IN_FULL, _TERMS_LISTED, _OPERANDS_LISTED, _REMARKS_LISTED = 3, 12, 6, 8
_SIGNS = {"product": " × ", "quotient": " / ", "sum": " + "}
_SILENT_UNITS = (None, "1", "fraction", "count")


@dataclass
class Branch:
    text: str
    children: list["Branch"] = field(default_factory=list)

    def lines(self, first: str = "", rest: str = "") -> Iterator[str]:
        yield first + self.text
        for child in self.children:
            last = child is self.children[-1]
            yield from child.lines(rest + ("└─ " if last else "├─ "), rest + ("   " if last else "│  "))


def render(explanation: Node, everything: bool = False) -> str:
    return "\n".join(_Renderer(explanation, everything).lines())


def _amount(value: float | None, unit: str | None) -> str:
    if value is None:
        return "unknown"
    return figure(value) if unit in _SILENT_UNITS else f"{figure(value)} {unit}"


def _labels(node: Node) -> str:
    return "" if node["quality"] in (REPORTED, NO_VALUE) else f"  [{node['quality']}]"


class _Renderer:
    def __init__(self, explanation: Node, everything: bool) -> None:
        self._figure, self._everything = explanation, everything
        self._shown: set[tuple[str, float]] = set()
        self._shortened = False
        self._files: dict[tuple[str, str], Node] = {}
        for node in nodes_of(explanation):
            for cited in filter(None, (node if "file" in node else None, node.get("correction"))):
                self._files.setdefault((cited["file"], cited["sha256"]), cited.get("citation", {}))

    def lines(self) -> Iterator[str]:
        one = self._figure
        nfr = f"NFR {one['nfr']}{', part' * one['part_of_nfr']}"
        result = one["notation_key"] or _amount(one["emission_t"], "t")
        title = f"{one['name']} ({nfr}), {one['pollutant']}, {one['year']}, {one['province'] or 'Spain'}"
        yield f"{title}: {result}{_labels(one)}"
        yield from filter(None, (one["note"], self._uncertainty()))
        if one["terms"]:
            yield ""
            count = len(one["terms"])
            yield from Branch(f"{result} = the sum of {count} term{'s' * (count > 1)}", self._terms()).lines()
        if self._shortened:
            yield "Shortened. --all shows everything."
        yield from self._remarks()
        if self._files:
            yield "\nFiles, under data_raw/"
        for (name, sha256), citation in self._files.items():
            yield f"  {name}\n    SHA-256 {sha256}"
            if cited := ". ".join(filter(None, map(citation.get, ("publisher", "title", "date")))):
                yield f"    {cited}."
            yield from (f"    {caveats}" for caveats in [citation.get("caveats")] if caveats)
        yield "\nMade by"
        for run in one["runs"]:
            yield "  {asset}: Dagster run {run_id}, code version {code_version}, {built_at}".format_map(run)

    def _uncertainty(self) -> str:
        one, interval = self._figure, self._figure["uncertainty"]
        if one["emission_t"] is None:
            return ""
        if one["national_uncertainty_pct"] is None:
            return "Uncertainty: unknown; none is published."
        if interval is None:
            national = f"±{one['national_uncertainty_pct']:.2f} %"
            return f"Uncertainty (95 %): {national} for the national figure; unknown for the provincial split."
        ends = f"{figure(interval['low_t'], 4)} to {figure(interval['high_t'], 4)} t"
        part = f", for the {interval['covered_share']:.0%} that has one" if interval["covered_share"] < 1 else ""
        return f"Uncertainty (95 %): ±{interval['approach1_pct']:.2f} % by Approach 1; {ends} by Monte Carlo{part}."

    def _terms(self) -> list[Branch]:
        terms = self._figure["terms"]
        branches: list[Branch] = []
        several_sources = len({term["source"] for term in terms}) > 1
        in_full = _TERMS_IN_FULL if len(terms) <= _TERMS_IN_FULL else 1
        for position, term in enumerate(terms):
            if position == _TERMS_LISTED and not self._everything:
                rest = [term["emission_t"] for term in terms[position:]]
                total = None if None in rest else sum(rest)
                return [*branches, Branch(f"{len(rest)} smaller terms: {_amount(total, 't')}")]
            place = provinces()[term["province_code"]].name if term["province_code"] else ""
            name = " ".join(filter(None, (term["source"] * several_sources, term["category"], place)))
            operands = [_amount(term[part], term[f"{part}_unit"]) for part in ("activity", "factor")]
            operands += [f"{figure(term['share'])} ({term['proxy']}, {term['proxy_year']})"] if "share" in term else []
            branch = Branch(f"{name}: {' × '.join(operands)} = {_amount(term['emission_t'], 't')}{_labels(term)}")
            if position < in_full or self._everything:
                branch.children = [self._branch(node, f"{role}: ") for role, node in term["derivation"].items()]
            else:
                self._shortened = True
            branches.append(branch)
        return branches

    def _branch(self, node: Node, role: str = "") -> Branch:
        head = f"{role}{node['label']} = {_amount(node['value'], node['unit'])}"
        if "file" in node:
            return self._leaf(node, head)
        if (node["label"], node["value"]) in self._shown and not self._everything:
            return Branch(f"{head}, as above")
        self._shown.add((node["label"], node["value"]))
        operands = node["inputs"]
        listed = operands if self._everything or len(operands) <= _OPERANDS_LISTED else operands[:2]
        children = [Branch(node["note"])] if node["note"] else []
        children += [self._branch(operand) for operand in listed]
        if len(listed) < len(operands):
            self._shortened = True
            children.append(Branch(f"and {len(operands) - len(listed):,} more"))
        return Branch(f"{head}{_formula(node)}{_labels(node)}", children)

    def _leaf(self, node: Node, head: str) -> Branch:
        place = [node["file"], *([f"sheet {node['sheet']!r}"] if node["sheet"] else [])]
        if node["summed_rows"] or node["row_number"]:
            place.append(f"sum of rows {node['summed_rows']}" if node["summed_rows"] else f"row {node['row_number']}")
        if node["scale"] != 1 and node["as_written"]:
            place.append(f"written {node['as_written']} (× {node['scale']:g})")
        branch = Branch(f"{head}{_labels(node)}  ← {', '.join(place)}")
        if correction := node.get("correction"):
            declared = f"{correction['file']}, line {correction['row_number']}"
            branch.children.append(Branch(f"printed {figure(correction['printed'])}; corrected by {declared}"))
        elif node["note"] and not node["row_number"]:
            branch.children.append(Branch(node["note"]))
        return branch

    def _remarks(self) -> Iterator[str]:
        """Why the figure has its labels, whether or not the branch that says so is shown."""
        remarks = [f"{label}: {LABELS[label]}" for label in self._figure["quality"].split("+") if label in LABELS]
        notes = dict.fromkeys(
            f"{node['label']}: {node['note']}"
            for node in nodes_of(self._figure)
            if node["note"] and node["quality"] != REPORTED
        )
        remarks += list(notes)[: None if self._everything else _REMARKS_LISTED]
        if remarks:
            yield "\nRemarks"
            yield from (f"  {remark}" for remark in remarks)


def _formula(node: Node) -> str:
    values = [figure(operand["value"]) for operand in node["inputs"]]
    if node["operation"] == "select":
        return ", the first value below, as the others decide" if len(values) > 1 else ""
    if len(values) > _OPERANDS_LISTED:
        return f", a {node['operation'].replace('_', ' ')} of {len(values):,} operands"
    if node["operation"] == "weighted_mean":
        weights = values[::2]
        products = " + ".join(f"{weight} × {value}" for weight, value in zip(weights, values[1::2], strict=True))
        return f" = ({products}) / ({' + '.join(weights)})"
    if node["weights"]:
        pairs = zip(node["weights"], values, strict=True)
        values = [{1: value, -1: f"-{value}"}.get(weight, f"{figure(weight)} × {value}") for weight, value in pairs]
    return " = " + _SIGNS[node["operation"]].join(values).replace("+ -", "− ")
