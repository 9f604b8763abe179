"""The sections on what came out: the trend, the key categories and the recalculations."""

from collections import defaultdict

from inventory_assets.audit.submission import submission_section
from inventory_assets.model.wording.messages import Phrase
from inventory_assets.model.wording.messages import message as _
from inventory_assets.reporting.prose.key_categories import FORMULAS, HEADINGS, KeyCategories
from inventory_assets.reporting.prose.wording import POLLUTANT_NAMES, symbol_of
from inventory_assets.reporting.sheets.chart import Layer, stacked_bars
from inventory_assets.reporting.sheets.sector import Sector, is_unobserved
from inventory_assets.reporting.sheets.word import Cell, Number, Writer


def trend(sector: Sector, out: Writer) -> None:
    out.paragraph(*sector.news.sentences(sector.inventory.comparison))
    if (lead := sector.news.lead) is None:
        return
    by = "source" if len(lead.sources) > 1 else "category"
    tonnes: dict[str, dict[int, float]] = defaultdict(lambda: defaultdict(float))
    unobserved: dict[str, set[int]] = defaultdict(set)
    for term in sector.terms:
        if term["pollutant"] == lead.pollutant and term["year"] in lead.totals and term["emission_t"]:
            tonnes[term[by]][term["year"]] += term["emission_t"]
            unobserved[term[by]] |= {term["year"]} if is_unobserved(term["quality"]) else set()
    wording = sector.wording
    layers = [
        Layer(wording.words(sector.name_of(name) if by == "source" else name), tonnes[name], unobserved[name])
        for name in sorted(tonnes, key=lambda name: -sum(tonnes[name].values()))
    ]
    said = {"name": POLLUTANT_NAMES[lead.pollutant], "symbol": symbol_of(lead.pollutant)}
    axis, hatched = (
        wording.translated(one) for one in (_("%(symbol)s (t per year)", **said), _("Filled or provisional"))
    )
    if layers:
        png = stacked_bars(sector.emissions.years, layers, axis, hatched, wording.amount)
        out.picture(_("%(name)s (%(symbol)s) in Spain", **said), png)


def key_categories(sector: Sector, out: Writer) -> None:
    found = KeyCategories(sector.emissions, list(sector.sources))
    out.paragraph(*found.statements)
    rows = [[*row[:3], *map(Number, row[3:-1]), row[-1]] for row in found.cells(sector.wording)]
    out.table(_("Ranks in the national totals"), HEADINGS, rows)  # type: ignore[arg-type]
    out.paragraph(FORMULAS if rows else "", style="Note")
    for file in found.files:
        origin = _(
            "The ranks come from the national totals in %(file)s, and not from this sheet's figures.", file=file["file"]
        )
        out.paragraph(origin, sector.wording.citation(file), Phrase(file["caveats"] or ""), style="Note")


def recalculations(sector: Sector, out: Writer) -> None:
    comparison, wording = sector.inventory.comparison, sector.wording
    if comparison is None or comparison.failure:
        out.paragraph(comparison.failure if comparison else _("There is no earlier edition to compare with."))
        return
    out.paragraph(sector.news.changed(comparison))
    rows: list[list[Cell]] = [
        [
            *(sector.name_of(row["source"]), symbol_of(row["pollutant"]), row["years"], str(row["year"])),
            *(Number(wording.amount(row[side], 5)) for side in ("old_t", "new_t")),
            Number("–" if row["percent"] is None else wording.signed(row["percent"])),
            row["reason"],
        ]
        for row in comparison.revised
        if row["source"] in sector.sources
    ]
    header = [_("Pollutant"), _("Years revised"), _("Largest in"), _("Was (t)"), _("Is (t)")]
    sector.table_by_source(
        out, _("Revised figures, each with its largest change in tonnes"), [*header, _("Change (%)"), _("Reason")], rows
    )
    codes = {row["nfr"] for row in comparison.sources_of(sector.name, sector.emissions.sources).values()}
    if filed := [row for row in comparison.submission if row["nfr"] in codes]:
        section = submission_section(filed, wording.language)
        cells: list[list[Cell]] = [[*row[:3], *map(Number, row[3:])] for row in section.rows]
        out.table(_("Change of the whole NFR category in the submission, in tonnes"), section.header, cells)
        for note in section.notes:
            out.paragraph(note, style="Note")
