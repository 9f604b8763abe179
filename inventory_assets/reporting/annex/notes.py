"""What a reader of our rows must know, as rows of cells for a sheet of notes."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from inventory_assets.model.names.pollutants import NOTATION_KEYS
from inventory_assets.model.names.quality import MEANINGS
from inventory_assets.model.years import spans
from inventory_assets.reporting.annex.rows import Annex

Cells = Sequence[str | float | None]

SIGNATURE = "Written by `inventory export nfr`, which rewrites this sheet"
SHEET_NAME = "Inventory notes"
TABLE_HEADING: Cells = ["NFR code", "Years", "Quality or notation key", "Pollutants", "Remark"]
ESTIMATES_HEADING: Cells = ["NFR code", "Years", "Filled or provisional", "Cells", "How"]
WIDTHS = (16, 22, 38, 90, 70)


def face(annex: Annex) -> list[Cells]:
    return [[SIGNATURE], [f"Results: {annex.origin}"], [f"Territory: {annex.territory}"]]


def notes(annex: Annex, remarks: list[str]) -> list[Cells]:
    return [[SIGNATURE], *body(annex, remarks)]


def body(annex: Annex, remarks: list[str]) -> list[Cells]:
    groups = list(_groups(annex))
    used = {label for group in groups for label in str(group[2]).split("+")}
    meanings = {**MEANINGS, **NOTATION_KEYS}
    return [
        *face(annex)[1:],
        *([remark] for remark in (*annex.caveats, *remarks)),
        [],
        *([row.category.code, row.sources] for row in annex.any_year),
        [],
        *_estimates(annex),
        TABLE_HEADING,
        *groups,
        [],
        *([label, meaning] for label, meaning in meanings.items() if label in used),
    ]


def _estimates(annex: Annex) -> list[Cells]:
    rows: list[Cells] = [
        [one.nfr, spans(one.years), one.label, f"{', '.join(one.pollutants)}, and the activity", one.how]
        for one in annex.estimates
    ]
    return [ESTIMATES_HEADING, *rows, []] if rows else []


def _groups(annex: Annex) -> Iterator[Cells]:
    """One line for the pollutants of a row that have the same standing in the same years."""
    years: dict[tuple[int, str, str, str, str], list[int]] = defaultdict(list)
    for year, rows in annex.years.items():
        for at, row in enumerate(rows):
            for pollutant, figure in row.figures.items():
                years[at, row.category.code, figure.key or figure.quality, figure.note, pollutant].append(year)
    pollutants: dict[tuple[int, str, str, str, str], list[str]] = defaultdict(list)
    for (at, code, standing, note, pollutant), found in years.items():
        pollutants[at, code, spans(found), standing, note].append(pollutant)
    for (_, code, span, standing, note), names in sorted(pollutants.items()):
        yield [code, span, standing, ", ".join(names), note or None]
