"""The sheets of a workbook as grids."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterable
from dataclasses import replace
from datetime import date
from decimal import Decimal
from itertools import repeat
from typing import Any
from xml.etree.ElementTree import fromstring

from inventory_assets.ingest.opening import limits
from inventory_assets.ingest.opening.grid import Sheet, TypedNumber, filled_rows, trimmed, uncalculated

Area = tuple[int, int, int, int]
"""The first column and row of a merged cell, and its last column and row, counted from 1."""

_STUB_COLUMNS = 5
_FORMULA = re.compile(rb"<(\w+:)?f[\s>/]")
_MERGED = re.compile(rb"""<(?:\w+:)?mergeCell\s+ref=["']([A-Z]+\d+:[A-Z]+\d+)""")
_CALCULATE_ON_LOAD = re.compile(rb"""fullCalcOnLoad=["'](1|true)""")
"""How a program that cannot calculate asks Excel to do it. It stores 0 or nothing in the meantime."""


def read_workbook(content: bytes, archive: zipfile.ZipFile, name: str) -> list[Sheet]:
    import openpyxl  # Slow to import, and most files are text.
    from openpyxl.utils.cell import range_boundaries

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # About styles and extensions, which are not read.
        results, formulas = (
            openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=only) for only in (True, False)
        )
        no_results = (None, 0, "") if _CALCULATE_ON_LOAD.search(archive.read("xl/workbook.xml")) else ()
        sheets, parts = [], _worksheet_parts(archive)
        for worksheet in results.worksheets:
            xml = archive.read(parts[worksheet.title])
            as_typed = _cells(formulas[worksheet.title]) if _FORMULA.search(xml) else repeat(repeat(None))
            pairs = zip(_cells(worksheet), as_typed, strict=False)
            cells = ([_text(*pair, no_results) for pair in zip(*both, strict=False)] for both in pairs)
            rows, numbers = filled_rows(name, enumerate(cells, start=1), padded=True)
            sheet = Sheet(worksheet.title, rows, numbers, hidden=worksheet.sheet_state != "visible")
            # The streaming reader hides merged cells.
            sheets.append(with_merged_cells(sheet, [range_boundaries(one.decode()) for one in _MERGED.findall(xml)]))
    return sheets


def _cells(worksheet: Any) -> Iterable[Any]:
    worksheet.reset_dimensions()  # Some programs write wrong ones, which would cut the table short.
    return worksheet.iter_rows()


def _worksheet_parts(archive: zipfile.ZipFile) -> dict[str, str]:
    """Each sheet's title and its file inside the archive."""
    links = {link.get("Id"): link.get("Target", "") for link in fromstring(archive.read("xl/_rels/workbook.xml.rels"))}
    parts = {}
    for sheet in fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        target = links[next(value for key, value in sheet.items() if key.endswith("}id"))]
        parts[sheet.get("name", "")] = target[1:] if target.startswith("/") else f"xl/{target}"
    return parts


def with_merged_cells(sheet: Sheet, areas: list[Area]) -> Sheet:
    rows = dict(zip(sheet.row_numbers, sheet.rows, strict=True))
    repeated: dict[tuple[int, int], str] = {}
    for column, top, right, bottom in areas:
        first = rows.get(top, ())
        # A label merged down the first columns names each of those rows. An amount must not be repeated.
        if column == right and column <= min(len(first), _STUB_COLUMNS) and not _is_amount(first[column - 1]):
            last = min(bottom, sheet.row_numbers[-1])
            repeated |= {(row, column): first[column - 1] for row in range(top + 1, last + 1)}
    until = {(top, column - 1): right - 1 for column, top, right, _ in areas}
    return replace(_with_cells(sheet, repeated), merged_until=until)


def _with_cells(sheet: Sheet, texts: dict[tuple[int, int], str]) -> Sheet:
    rows = dict(zip(sheet.row_numbers, sheet.rows, strict=True))
    for (row, column), text in texts.items():
        if row in rows and column <= limits.MAX_COLUMNS:
            cells = [*rows[row], *[""] * (column - len(rows[row]))]
            cells[column - 1] = text
            rows[row] = tuple(cells)
    return replace(sheet, rows=list(rows.values()))


def _is_amount(cell: str) -> bool:
    return isinstance(cell, TypedNumber) and not re.fullmatch(r"\d\d?|(19|20)\d\d", cell)


def _text(cell: Any, as_typed: Any, no_results: tuple[object, ...]) -> str:
    is_formula = as_typed is not None and as_typed.data_type == "f"
    if is_formula and (cell.value in no_results or (cell.value is None and cell.data_type != "str")):
        return uncalculated(as_typed.row, as_typed.column)
    if isinstance(cell.value, str):
        return trimmed(cell.value, int(cell.alignment.indent or 0))
    return "" if cell.value is None else cell_text(cell.value, cell.number_format, 0)


def cell_text(value: object, number_format: str, indent: int) -> str:
    if isinstance(value, int | float) and not isinstance(value, bool):
        # A cell that shows 15 % holds 0.15, which a header in % would otherwise divide again.
        percent = "%" in number_format and "%" in re.sub(r'"[^"]*"|\\.', "", number_format)
        return TypedNumber(f"{Decimal(repr(value)).scaleb(2 * percent).normalize():f}{'%' * percent}")
    return f"{value:%Y-%m-%d}" if isinstance(value, date) else trimmed(str(value), indent)
