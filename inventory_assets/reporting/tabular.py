"""Plain tables as CSV and as workbooks. Text stays text: a spreadsheet never runs it as a formula."""

import csv
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from inventory_assets.model.wording.text import inert
from inventory_assets.storage.disk import replacing

NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_LONGEST_CELL = 32_767
_WIDEST_COLUMN = 60


def write_csv(path: Path, rows: Iterable[Mapping[str, Any]], columns: Sequence[str]) -> None:
    """UTF-8 with full precision. An unknown value is an empty field."""
    with replacing(path) as partial, partial.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(map(inert, columns))
        writer.writerows([_field(row[column]) for column in columns] for row in rows)


def write_workbook(path: Path, sheets: Mapping[str, tuple[Sequence[str], Sequence[Mapping[str, Any]]]]) -> None:
    """One sheet for each name, from its columns and rows."""
    from openpyxl import Workbook
    from openpyxl.styles import Font

    workbook = Workbook()
    workbook.remove(workbook.active)
    for name, (columns, rows) in sheets.items():
        sheet = workbook.create_sheet(name)
        sheet.freeze_panes = "A2"
        for at, column in enumerate(columns, 1):
            header = put(sheet, 1, at, column)
            header.font = Font("Calibri", 11, bold=True)
            for number, row in enumerate(rows, 2):
                put(sheet, number, at, row[column])
            longest = max((len(row[column]) for row in rows if isinstance(row[column], str)), default=0)
            width = min(max(longest, len(column), 10) + 2, _WIDEST_COLUMN)
            sheet.column_dimensions[header.column_letter].width = width
    with replacing(path) as partial:
        workbook.save(partial)


def put(sheet: Any, row: int, column: int, value: Any) -> Any:
    """Set a cell of an openpyxl sheet, and return it."""
    cell = sheet.cell(row, column)
    if not isinstance(value, str):
        cell.value = None if _is_nan(value) else value
        return cell
    cell.value = cell_text(value)
    if cell.data_type != "s":  # openpyxl takes a leading = for a formula, and #N/A for an error.
        cell.data_type, cell.quotePrefix = "s", True
    return cell


def cell_text(text: str) -> str:
    """What a workbook can hold of `text`."""
    return NOT_IN_XML.sub("\ufffd", text)[:_LONGEST_CELL]


def _field(value: Any) -> Any:
    if isinstance(value, str):
        return inert(value)
    return None if _is_nan(value) else value


def _is_nan(value: Any) -> bool:
    return isinstance(value, float) and math.isnan(value)
