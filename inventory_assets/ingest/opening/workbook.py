"""The sheets of a workbook as grids."""

import io
import re
import warnings
import zipfile
from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import Any

from inventory_assets.ingest.opening import limits
from inventory_assets.ingest.opening.grid import SAVE_AS, Sheet, TypedNumber, filled_rows, trimmed
from inventory_assets.model.errors import InputError, Problem

_STUB_COLUMNS = 5


def read_workbook(content: bytes, name: str) -> list[Sheet]:
    import openpyxl  # Slow to import, and most files are text.

    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # About styles and extensions, which are not read.
            limits.check_archive(name, archive, limits.MAX_WORKBOOK_UNZIPPED_BYTES)
            if "xl/workbook.xml" not in archive.namelist():
                raise InputError(Problem(name, "is not an Excel workbook", SAVE_AS))
            workbook = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            parts = _worksheet_parts(archive)
            return [_read_worksheet(sheet, archive.read(parts[sheet.title]), name) for sheet in workbook.worksheets]
    except InputError:
        raise
    except Exception as error:  # openpyxl raises many kinds for a damaged file.
        fix = "Download it again, or open it and save it as xlsx."
        raise InputError(Problem(name, f"is a damaged workbook ({error})", fix)) from None


def _worksheet_parts(archive: zipfile.ZipFile) -> dict[str, str]:
    """Each sheet's title and its file inside the archive."""
    from xml.etree.ElementTree import fromstring

    links = {link.get("Id"): link.get("Target", "") for link in fromstring(archive.read("xl/_rels/workbook.xml.rels"))}
    parts = {}
    for sheet in fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        target = links[next(value for key, value in sheet.items() if key.endswith("}id"))]
        parts[sheet.get("name", "")] = target[1:] if target.startswith("/") else f"xl/{target}"
    return parts


def _read_worksheet(worksheet: Any, xml: bytes, name: str) -> Sheet:
    """The streaming reader hides formulas without a result and merged cells, so the XML gives those."""
    from openpyxl.utils.cell import range_boundaries

    worksheet.reset_dimensions()  # Some programs write wrong ones, which would cut the table short.
    cells = ([_text(cell) for cell in row] for row in worksheet.iter_rows())
    rows, numbers = filled_rows(name, enumerate(cells, start=1), padded=True)
    sheet = Sheet(worksheet.title, rows, numbers, hidden=worksheet.sheet_state != "visible")
    unsaved = rb'<c (?![^>]*t="str")[^>]*?r="([A-Z]+\d+)"[^>]*><f\b[^>]*(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>'
    places = (range_boundaries(reference.decode()) for reference in re.findall(unsaved, xml))
    sheet = _with_cells(sheet, {(row, column): "=formula never calculated" for column, row, _, _ in places})
    merged = re.findall(rb'<mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"', xml)
    return with_merged_cells(sheet, [range_boundaries(reference.decode()) for reference in merged])


def with_merged_cells(sheet: Sheet, areas: list[tuple[int, int, int, int]]) -> Sheet:
    """Each area is its first column and row and its last column and row, counted from 1."""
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


def _text(cell: Any) -> str:
    if isinstance(cell.value, str):
        return trimmed(cell.value, int(cell.alignment.indent or 0))
    return "" if cell.value is None else cell_text(cell.value, cell.number_format, 0)


def cell_text(value: object, number_format: str, indent: int) -> str:
    if isinstance(value, int | float) and not isinstance(value, bool):
        # A cell that shows 15 % holds 0.15, which a header in % would otherwise divide again.
        percent = "%" in number_format and "%" in re.sub(r'"[^"]*"|\\.', "", number_format)
        return TypedNumber(f"{Decimal(repr(value)).scaleb(2 * percent).normalize():f}{'%' * percent}")
    return f"{value:%Y-%m-%d}" if isinstance(value, date) else trimmed(str(value), indent)
