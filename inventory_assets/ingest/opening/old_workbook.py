"""The sheets of an Excel 97-2003 workbook (`.xls`) as grids."""

import io
import struct
from collections import defaultdict
from typing import Any

import xlrd
from xlrd.compdoc import CompDoc

from inventory_assets.ingest.opening.grid import Sheet, filled_rows, uncalculated
from inventory_assets.ingest.opening.workbook import cell_text, with_merged_cells

# Kinds of record, and what a formula's holds for 0 and for empty text, in Microsoft's [MS-XLS].
_FORMULA, _CALCULATED_BY, _BEGINS, _WORKSHEET = 0x0006, 0x01C1, 0x0809, b"\x10\0"
_NO_RESULTS = (bytes(8), b"\3\0\0\0\0\0\xff\xff")


def read_old_workbook(content: bytes, name: str) -> list[Sheet]:
    book = xlrd.open_workbook(file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    formulas = _uncalculated_formulas(content)
    return [_read_worksheet(worksheet, formulas.get(at, []), name) for at, worksheet in enumerate(book.sheets())]


def _uncalculated_formulas(content: bytes) -> dict[int, list[tuple[int, int]]]:
    """The row and column of each, by sheet. xlrd does not tell a formula from its result, so the records do."""
    document = CompDoc(content, logfile=io.StringIO())
    stream = document.get_named_stream("Workbook") or document.get_named_stream("Book")
    found, sheet, at = defaultdict(list), -1, 0
    while at + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, at)
        record, at = stream[at + 4 : at + 4 + size], at + 4 + size
        sheet += kind == _BEGINS and record[2:4] == _WORKSHEET
        if kind == _CALCULATED_BY or (kind == _FORMULA and record[6:14] not in _NO_RESULTS):
            return {}  # A program has calculated this workbook, so its zeros are results too.
        if kind == _FORMULA:
            found[sheet].append(struct.unpack_from("<HH", record))
    return found


def _read_worksheet(worksheet: Any, formulas: list[tuple[int, int]], name: str) -> Sheet:
    cells = [[_text(cell, worksheet.book) for cell in row] for row in worksheet.get_rows()]
    for row, column in formulas:
        cells[row][column] = uncalculated(row + 1, column + 1)
    rows, numbers = filled_rows(name, enumerate(cells, start=1), padded=True)
    sheet = Sheet(worksheet.name, rows, numbers, hidden=bool(worksheet.visibility))
    areas = [(left + 1, top + 1, right, bottom) for top, bottom, left, right in worksheet.merged_cells]
    return with_merged_cells(sheet, areas)


def _text(cell: Any, book: Any) -> str:
    value, style = cell.value, book.xf_list[cell.xf_index]
    if cell.ctype == xlrd.XL_CELL_DATE:
        value = xlrd.xldate_as_datetime(value, book.datemode)
    elif cell.ctype == xlrd.XL_CELL_ERROR:
        value = xlrd.error_text_from_code[value]
    elif cell.ctype == xlrd.XL_CELL_BOOLEAN:
        value = bool(value)
    return cell_text(value, book.format_map[style.format_key].format_str or "", style.alignment.indent_level)
