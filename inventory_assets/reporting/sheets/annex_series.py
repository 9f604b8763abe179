"""Annexes I and IV of a sheet: the activity and the emissions of every year."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from inventory_assets.model.wording.messages import Phrase
from inventory_assets.model.wording.messages import message as _
from inventory_assets.reporting.figures import Figure, add
from inventory_assets.reporting.prose.wording import Wording
from inventory_assets.reporting.sheets.sector import Sector, is_unobserved, mark_of_a_year
from inventory_assets.reporting.sheets.word import Cell, Number, Writer

_COLUMNS_ON_A_PAGE = 8
_DIGITS = 4
_ITALICS = _("A figure in italics rests on data that is filled or provisional.")

Column = Mapping[int, Figure]


def in_pieces(names: Sequence[str]) -> Iterator[Sequence[str]]:
    """As few tables as fit the page, of about equal width."""
    size = math.ceil(len(names) / math.ceil(len(names) / _COLUMNS_ON_A_PAGE)) if names else 1
    return (names[at : at + size] for at in range(0, len(names), size))


def yearly_table(out: Writer, caption: str, years: Sequence[int], columns: Mapping[str, Column]) -> None:
    """The last column gives the weakest label of each year, where any year has one."""
    for names in in_pieces(list(columns)):
        cells = [_cells(columns[name], years, out.wording) for name in names]
        marks = [mark_of_a_year(columns[name][year].quality for name in names) for year in years]
        rows: list[list[Cell]] = [
            [str(year), *(column[at] for column in cells), *[marks[at]] * any(marks)] for at, year in enumerate(years)
        ]
        out.table(caption, [_("Year"), *names, *[_("Data")] * any(marks)], rows)


def _cells(column: Column, years: Sequence[int], wording: Wording) -> list[Number]:
    """With one number of decimals, which gives the smallest figure four digits unless it is far below the others."""
    sizes = [math.floor(math.log10(figure.value)) for figure in column.values() if figure.value] or [_DIGITS]
    decimals = max(0, _DIGITS - 1 - max(min(sizes), max(sizes) - _DIGITS))

    def text(value: float) -> str:
        is_lost = value and not round(value, decimals)
        return wording.amount(value) if is_lost else wording.language.number(value, f",.{decimals}f")

    figures = (column[year] for year in years)
    return [
        Number(one.key) if one.value is None else Number(text(one.value), is_unobserved(one.quality)) for one in figures
    ]


def activity(sector: Sector, out: Writer) -> None:
    years, wording = sector.emissions.years, sector.wording
    labels = {(row["source"], row["category"], row["year"]): row["quality"] for row in sector.activity_labels}
    by_source: dict[str, dict[str, dict[int, Figure]]] = defaultdict(dict)
    for term in (term for term in sector.terms if term["activity"] is not None):
        unit, scale = (_("thousand km"), 1e3) if term["activity_unit"] == "km" else (term["activity_unit"], 1)
        name = wording.words(_("%(name)s (%(unit)s)", name=Phrase(term["category"]), unit=unit))
        column = by_source[term["source"]].setdefault(name, dict.fromkeys(years, Figure(None, "NE")))
        column[term["year"]] = Figure(
            term["activity"] / scale, "", labels.get((term["source"], term["category"], term["year"]), "")
        )
    out.paragraph(
        _ITALICS if any(map(is_unobserved, labels.values())) else "",
        "" if by_source else _("No year has activity data."),
    )
    for at, columns in enumerate(by_source.values()):
        if columns not in list(by_source.values())[:at]:
            alike = sector.names_of(other for other, its in by_source.items() if its == columns)
            yearly_table(out, _("Activity data: %(sources)s", sources=alike), years, columns)


def emissions(sector: Sector, out: Writer) -> None:
    out.paragraph(_ITALICS if any(is_unobserved(term["quality"]) for term in sector.terms) else "")
    sums = {
        _("Emissions in tonnes: %(name)s", name=sector.wording.in_a_sentence(row["name"])): [source]
        for source, row in sector.sources.items()
    }
    for nfr in dict.fromkeys(row["nfr"] for row in sector.sources.values()):
        if len(members := [source for source, row in sector.sources.items() if row["nfr"] == nfr]) > 1:
            sums[
                _(
                    "Emissions in tonnes, added up for NFR %(nfr)s: %(sources)s",
                    nfr=nfr,
                    sources=sector.names_of(members),
                )
            ] = members
    years = sector.emissions.years
    for caption, sources in sums.items():
        columns = {
            sector.wording.symbol(pollutant): {
                year: add(sector.emissions.national(year, source, pollutant) for source in sources) for year in years
            }
            for pollutant in sector.pollutants_of(sources)
        }
        yearly_table(out, caption, years, columns)
