"""The sheets of an Excel 97-2003 workbook (`.xls`) as grids."""

import io
from typing import Any

from inventory_assets.ingest.opening.grid import SAVE_AS, Sheet, filled_rows
from inventory_assets.ingest.opening.workbook import cell_text, with_merged_cells
from inventory_assets.model.errors import InputError, Problem


def read_old_workbook(content: bytes, name: str) -> list[Sheet]:
    import xlrd

    try:
        book = xlrd.open_workbook(file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
        return [_read_worksheet(worksheet, name) for worksheet in book.sheets()]
    except InputError:
        raise
    except Exception as error:  # xlrd raises many kinds for a damaged file.
        raise InputError(Problem(name, f"is a damaged or password-protected workbook ({error})", SAVE_AS)) from None


def _read_worksheet(worksheet: Any, name: str) -> Sheet:
    cells = ([_text(cell, worksheet.book) for cell in row] for row in worksheet.get_rows())
    rows, numbers = filled_rows(name, enumerate(cells, start=1), padded=True)
    sheet = Sheet(worksheet.name, rows, numbers, hidden=bool(worksheet.visibility))
    areas = [(left + 1, top + 1, right, bottom) for top, bottom, left, right in worksheet.merged_cells]
    return with_merged_cells(sheet, areas)


def _text(cell: Any, book: Any) -> str:
    import xlrd

    value, style = cell.value, book.xf_list[cell.xf_index]
    if cell.ctype == xlrd.XL_CELL_DATE:
        value = xlrd.xldate_as_datetime(value, book.datemode)
    elif cell.ctype == xlrd.XL_CELL_ERROR:
        value = xlrd.error_text_from_code[value]
    elif cell.ctype == xlrd.XL_CELL_BOOLEAN:
        value = bool(value)
    return cell_text(value, book.format_map[style.format_key].format_str or "", style.alignment.indent_level)
