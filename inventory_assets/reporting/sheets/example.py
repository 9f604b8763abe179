"""Annex III of a sheet: one figure worked through, from its lineage."""

from collections.abc import Iterator

from inventory_assets.lineage.places import place_of_rows
from inventory_assets.lineage.tree import Node, arithmetic, label_of
from inventory_assets.model.names.provinces import provinces
from inventory_assets.model.names.quality import weakest
from inventory_assets.model.wording.messages import Phrase, joined
from inventory_assets.model.wording.messages import message as _
from inventory_assets.model.wording.text import rounded
from inventory_assets.model.years import numbers_in
from inventory_assets.reporting.prose.wording import Wording, significant, symbol_of
from inventory_assets.reporting.sheets.sector import Sector, is_unobserved
from inventory_assets.reporting.sheets.word import Cell, Number, Writer
from inventory_assets.storage.lineage import Lineage

_LARGEST = """FROM emission_terms WHERE year = ? AND pollutant = ? AND source IN ? AND emission_t IS NOT NULL
              ORDER BY emission_t DESC, source, category, province_code LIMIT 1"""
_MOST_STEPS = 40
_DIGITS = 6
_NO_UNIT = (None, "1", "fraction", "count")


def example(sector: Sector, out: Writer) -> None:
    if (lead := sector.news.lead) is None:
        out.paragraph(_("No year has a figure to work through."))
        return
    year = max(
        lead.totals, key=lambda year: (lead.tonnes(year) > 0, not is_unobserved(lead.totals[year].quality), year)
    )
    wording, said = sector.wording, {"symbol": symbol_of(lead.pollutant), "year": year}
    terms = [term for term in sector.terms if (term["year"], term["pollutant"]) == (year, lead.pollutant)]
    out.paragraph(
        _("The example is the emission of %(symbol)s in %(year)s.", **said),
        _("Each term is an activity times a factor in grams, divided by a million to give tonnes."),
    )
    rows: list[list[Cell]] = [
        [
            *(sector.name_of(source), wording.words(term["category"])),
            *(_quantity(term[part], term[f"{part}_unit"], wording) for part in ("activity", "factor")),
            _quantity(term["emission_t"], None, wording),
        ]
        for source in lead.sources
        for term in terms
        if term["source"] == source
    ]
    rows.append(["", _("Total"), Number(""), Number(""), _quantity(lead.tonnes(year), None, wording)])
    header = [_("Category"), _("Activity"), _("Factor"), _("Emission (t)")]
    sector.table_by_source(out, _("Terms of %(symbol)s in %(year)s", **said), header, rows)
    for largest in sector.database.rows(_LARGEST, year, lead.pollutant, lead.sources):
        _steps(sector, Lineage(sector.database, [largest], as_messages=True).term(largest), out)


def _quantity(value: float | None, unit: str | None, wording: Wording) -> Number:
    text = "–" if value is None else wording.amount(value, _DIGITS)
    return Number(text if unit in _NO_UNIT or value is None else f"{text}\u00a0{unit}")


def _steps(sector: Sector, term: Node, out: Writer) -> None:
    wording, roots = out.wording, list(term["derivation"].values())
    depth = 1
    while depth < _MOST_STEPS and len(_in_order(roots, depth + 1)) <= _MOST_STEPS:
        depth += 1
    rows: list[list[Cell]] = [
        [wording.words(label_of(node)), _quantity(node["value"], node["unit"], wording), list(_origin(node, wording))]
        for node in _in_order(roots, depth)
    ]
    product = " × ".join(wording.amount(root["value"], _DIGITS) for root in roots)
    rows.append([_("Emission"), _quantity(term["emission_t"], "t", wording), f"{product} / {wording.amount(1e6)}"])
    place = provinces()[term["province_code"]].name if term["province_code"] else ""
    which = joined([sector.names_of([term["source"]]), Phrase(term["category"]), place])
    out.table(_("The largest term, step by step: %(which)s", which=which), [_("Step"), _("Value"), _("Origin")], rows)


def _in_order(roots: list[Node], depth: int) -> list[Node]:
    """Each value once, after its operands. Those of a calculation too long to write out are left out."""
    found: dict[int, Node] = {}

    def visit(node: Node, depth: int) -> None:
        if id(node) not in found:
            is_written = "inputs" in node and depth > 1
            for operand in _operands(node) if is_written else ():
                visit(operand, depth - 1)
            found[id(node)] = node

    for root in roots:
        visit(root, depth)
    return list(found.values())


def _operands(node: Node) -> list[Node]:
    return node["inputs"][:1] if node["operation"] == "select" else node["inputs"] * bool(arithmetic(node))


def _origin(node: Node, wording: Wording) -> Iterator[str]:
    if "file" in node:
        rows = numbers_in(node["summed_rows"]) if node["summed_rows"] else [node["row_number"] or 0]
        yield place_of_rows(node["file"], node["sheet"] or "", rows, 3)
        if (label := weakest(node["quality"])) not in ("", "corrected"):
            yield _("The value is %(label)s.", label=Phrase(label))
        if correction := node.get("correction"):
            yield _("It is corrected from the printed %(printed)s.", printed=significant(correction["printed"], 8))
        return
    if written := arithmetic(node):
        yield wording.language.marks(written)
    elif node["operation"] == "select":
        yield _("It is the value of this step: %(step)s.", step=label_of(node["inputs"][0]))
    else:
        count = rounded(len(node["inputs"]) // (2 if node["operation"] == "weighted_mean" else 1))
        is_sum = node["operation"] == "sum"
        yield (
            _("It is the sum of %(count)s values.", count=count)
            if is_sum
            else _("It is the weighted mean of %(count)s values.", count=count)
        )
    if node["note"]:
        yield _("%(text)s.", text=node["note"])
