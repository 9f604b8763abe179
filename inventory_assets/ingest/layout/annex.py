"""The recipe for a sheet of an Annex I workbook, whose rows and columns may stand anywhere."""

from inventory_assets.ingest.findings import Findings
from inventory_assets.ingest.layout.annex_places import Place, Value, code_heading, locate, stated
from inventory_assets.ingest.opening.grid import Sheet
from inventory_assets.model.configuration.recipe import Meaning, Recipe
from inventory_assets.model.declarations.annex_layout import COUNTRY_NAMES
from inventory_assets.model.names.nomenclature import NATIONAL_TOTAL, counted_codes
from inventory_assets.model.names.vocabulary import NFR_ROW, SUBMITTED_BY, find_year
from inventory_assets.model.wording.messages import message as _
from inventory_assets.model.wording.text import fold

NAME = "the layout of Annex I"


class _Cells:
    def __init__(self, sheet: Sheet) -> None:
        self._rows = dict(zip(sheet.row_numbers, sheet.rows, strict=True))
        self.rows = list(self._rows)

    def values(self, row: int) -> dict[int, Value]:
        return {column: text for column, text in enumerate(self._rows.get(row, ()), 1) if text}

    def value(self, place: Place) -> Value:
        return "".join(self._rows.get(place[0], ())[place[1] - 1 : place[1]]) or None


def recipe_for(sheet: Sheet, findings: Findings) -> Recipe | None:
    """None for any other table. It ends at the national total, so the memo items are left out."""
    cells = _Cells(sheet)
    heading, written = code_heading(cells), find_year(stated(cells, "YEAR:"))
    if heading is None or not (year := find_year(sheet.name) or written):
        return None
    table = locate(cells, findings.raw.name, sheet.label, int(year), None)
    if not (table.units or written) or not table.rows:
        return None
    findings.problems += table.problems
    country = stated(cells, "COUNTRY:")
    if country and fold(country) not in COUNTRY_NAMES:
        said = _(
            "It is the workbook of %(country)s, so the key categories of its years are not Spain's.", country=country
        )
        findings.notices.append(said)
    columns: dict[str, Meaning] = {f"#{heading[1]}": NFR_ROW.name}
    columns |= {f"#{table.columns[pollutant]}": {"pollutant": pollutant} for pollutant in table.units}
    counted = (row for code, row in table.rows.items() if code in (*counted_codes(), NATIONAL_TOTAL))
    return Recipe(
        header_row=table.header_rows,
        last_row=max(counted, default=None),
        columns=columns,
        units={f"#{table.columns[pollutant]}": unit for pollutant, unit in table.units.items()},
        fixed={"year": year} | ({SUBMITTED_BY.name: country} if country else {}),
    )
