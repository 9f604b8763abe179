"""A new Annex I workbook: the whole table on each year's sheet, with our rows filled and no totals."""

from copy import copy
from datetime import date
from math import inf
from pathlib import Path
from typing import Any

from openpyxl import Workbook
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter

from inventory_assets.model.declarations import annex_layout as layout
from inventory_assets.model.names.nomenclature import categories
from inventory_assets.reporting.annex import notes
from inventory_assets.reporting.annex.rows import Annex, AnnexRow
from inventory_assets.reporting.tabular import put
from inventory_assets.storage.disk import replacing

_BOLD = Font("Calibri", 11, bold=True)
_BOX = Border(*[Side("thin", color="B6BFC8")] * 4)
_HEADING, _OURS, _PART = (PatternFill("solid", fgColor=rgb) for rgb in ("DDE2E7", "E8F1F8", "FFF3CF"))
_CENTRED = Alignment(horizontal="center", vertical="center", wrap_text=True)
_WRAPPED = Alignment(vertical="center", wrap_text=True)
_WIDTHS = {1: 22, 2: 14, 3: 52, 4: 26, 31: 2, layout.ACTIVITY_COLUMN: 14, layout.ACTIVITY_UNIT_COLUMN: 44}
_GROUPS = {
    "A10:A12": None,
    "B10:D12": "NFR sectors to be reported",
    "E10:H11": "Main Pollutants",
    "I10:L11": "Particulate Matter",
    "M10:M11": "Other",
    "N10:P11": "Priority Heavy Metals",
    "Q10:V11": "Additional Heavy Metals",
    "W10:AD10": "POPs",
    "X11:AB11": "PAHs",
    "AF10:AL11": "Activity Data",
}
_IDENTIFIER = "A10"
_NO_FUEL_BURNT = ("1A3bv", "1A3bvi", "1A3bvii")
_SCOPE = "Only the shaded rows are filled. The others are empty, not zero, so there is no national total."


def write_annex(path: Path, annex: Annex, today: date) -> list[str]:
    """Returns what the user should be told."""
    remarks, workbook = scope_remarks(annex), new_workbook(annex.origin)
    for year in sorted(annex.years, reverse=True):
        write_year(workbook.create_sheet(str(year)), annex, year, today, "ANNEX 1: National sector emissions")
    write_notes(workbook, notes.notes(annex, remarks))
    with replacing(path) as partial:
        workbook.save(partial)
    return remarks


def scope_remarks(annex: Annex) -> list[str]:
    return [_SCOPE] + [
        f"{row.category.code} holds only its part for {row.sources}, not the whole category."
        for row in annex.any_year
        if row.is_part
    ]


def new_workbook(origin: str) -> Any:
    workbook = Workbook()
    workbook.remove(workbook.active)
    workbook.properties.creator, workbook.properties.description = "inventory-assets", origin
    return workbook


def write_year(sheet: Any, annex: Annex, year: int, today: date, title: str, last_row: float = inf) -> None:
    _title(sheet, annex, year, today, title)
    _headings(sheet)
    sheet[_IDENTIFIER] = f"{layout.COUNTRY}: {today:%d.%m.%Y}: {year}"
    _nomenclature(sheet, last_row)
    for row in (row for row in annex.years[year] if row.category.row <= last_row):
        _fill(sheet, row)
    _page(sheet)


def _title(sheet: Any, annex: Annex, year: int, today: date, title: str) -> None:
    put(sheet, 1, 1, title).font = Font("Calibri", 14, bold=True)
    put(sheet, 2, 1, "NFR 2019-1")
    fields = {"COUNTRY:": layout.COUNTRY, "DATE:": f"{today:%d.%m.%Y}", "YEAR:": year, "Version:": "v1.0"}
    for row, (name, value) in enumerate(fields.items(), 4):
        put(sheet, row, 1, name).font = _BOLD
        put(sheet, row, 2, value).alignment = Alignment(horizontal="left")
    put(sheet, 3, 1, f"Results: {annex.origin}").font = _BOLD
    put(sheet, 8, 1, f"Territory: {annex.territory}")
    put(sheet, 9, 1, f"{_SCOPE} The sheet '{notes.SHEET_NAME}' says what is fitted, filled or assumed.")


def _headings(sheet: Any) -> None:
    columns: dict[int, tuple[str | None, str | None]] = {
        **{at: (None, name) for at, name in enumerate(layout.LABEL_HEADINGS, 1)},
        **{
            at: (heading, layout.UNITS[pollutant])
            for at, (pollutant, heading) in enumerate(layout.HEADINGS.items(), layout.FIRST_POLLUTANT_COLUMN)
        },
        **{at: (name, layout.FUEL_UNIT) for at, name in layout.FUEL_COLUMNS.items()},
        layout.ACTIVITY_COLUMN: (layout.ACTIVITY_HEADING, None),
        layout.ACTIVITY_UNIT_COLUMN: (layout.ACTIVITY_UNIT_HEADING, None),
    }
    model = sheet.cell(layout.UNIT_ROW, 1)
    model.font, model.fill, model.border, model.alignment = _BOLD, _HEADING, _BOX, _CENTRED
    for at, texts in columns.items():
        for row, text in enumerate((None, None, *texts), layout.NAME_ROW - 2):
            put(sheet, row, at, text)._style = copy(model._style)  # Far quicker than four assignments.
    for cells, name in _GROUPS.items():
        sheet[cells.partition(":")[0]] = name
        sheet.merge_cells(cells)
    sheet.row_dimensions[layout.NAME_ROW].height = 48
    sheet.row_dimensions[layout.UNIT_ROW].height = 48


def _nomenclature(sheet: Any, last_row: float) -> None:
    for category in (category for category in categories().values() if category.row <= last_row):
        remark = "Not calculated here" if category.is_total else None
        for at, text in enumerate((category.gnfr or None, category.code, category.name, remark), 1):
            put(sheet, category.row, at, text)


def _fill(sheet: Any, row: AnnexRow) -> None:
    code = row.category.code
    # Fuel use is not among the inputs, so where a category burns fuel it is unknown.
    fuel = "NE" if code.startswith("1A") and code not in _NO_FUEL_BURNT else "NA"
    values: dict[int, Any] = {
        1: row.category.gnfr,
        2: code,
        3: row.category.name,
        4: _remark(row),
        **{
            at: row.cell(pollutant, unit)
            for at, (pollutant, unit) in enumerate(layout.UNITS.items(), layout.FIRST_POLLUTANT_COLUMN)
        },
        **dict.fromkeys(layout.FUEL_COLUMNS, fuel),
        layout.ACTIVITY_COLUMN: row.activity.value,
        layout.ACTIVITY_UNIT_COLUMN: row.activity.label or None,
    }
    for at, value in values.items():
        cell = put(sheet, row.category.row, at, value)
        cell.fill, cell.border = _PART if row.is_part else _OURS, _BOX
        cell.alignment = _CENTRED if 4 < at < layout.ACTIVITY_UNIT_COLUMN else _WRAPPED
    sheet.row_dimensions[row.category.row].height = 32


def _remark(row: AnnexRow) -> str | None:
    labels = {label for figure in row.figures.values() for label in figure.quality.split("+")}
    estimated = ", ".join(label for label in ("projected", "filled", "provisional") if label in labels)
    remarks = (f"PART ONLY: {row.sources}" * row.is_part, estimated.capitalize())
    return ". ".join(filter(None, remarks)) or None


def _page(sheet: Any) -> None:
    for at in range(1, layout.ACTIVITY_UNIT_COLUMN + 1):
        sheet.column_dimensions[get_column_letter(at)].width = _WIDTHS.get(at, 13)
    sheet.freeze_panes = sheet.cell(layout.UNIT_ROW + 1, 3)
    sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
    sheet.page_setup.paperSize = sheet.PAPERSIZE_A3
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.print_title_rows = f"{layout.NAME_ROW - 2}:{layout.UNIT_ROW}"


def write_notes(workbook: Any, rows: list[notes.Cells]) -> None:
    sheet = workbook.create_sheet(notes.SHEET_NAME)
    for at, width in enumerate(notes.WIDTHS, 1):
        sheet.column_dimensions[get_column_letter(at)].width = width
    for number, cells in enumerate(rows, 1):
        for at, value in enumerate(cells, 1):
            cell = put(sheet, number, at, value)
            if cells in (notes.TABLE_HEADING, notes.ESTIMATES_HEADING):
                cell.font, cell.fill = _BOLD, _HEADING
