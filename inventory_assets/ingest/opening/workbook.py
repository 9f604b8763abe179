"""The sheets of a workbook as grids."""

import io
import re
import sys
import warnings
import zipfile
from datetime import date
from decimal import Decimal
from typing import Any

from inventory_assets.ingest.opening import limits
from inventory_assets.ingest.opening.grid import SAVE_AS, Sheet, TypedNumber, fill
from inventory_assets.model.errors import InputError, Problem


def read_workbook(content: bytes, name: str) -> list[Sheet]:
    import openpyxl  # Slow to import, and most files are text.

    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # About styles and extensions, which are not read.
            limits.check_archive(name, archive, limits.MAX_WORKBOOK_UNZIPPED_BYTES)
            if "xl/workbook.xml" not in archive.namelist():
                raise InputError(Problem(name, "is an archive, not a workbook", f"Unzip it. {SAVE_AS}"))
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
    sheet = Sheet(name=worksheet.title, hidden=worksheet.sheet_state != "visible")
    cells = ([_cell_text(cell) for cell in row] for row in worksheet.iter_rows())
    fill(sheet, name, enumerate(cells, start=1))
    position = {number: index for index, number in enumerate(sheet.row_numbers)}

    def put(row: int, column: int, text: str) -> None:
        if row in position and column <= limits.MAX_COLUMNS:
            cells = list(sheet.rows[position[row]])
            cells += [""] * (column - len(cells))
            cells[column - 1] = text
            sheet.rows[position[row]] = cells

    unsaved = rb'<c (?![^>]*t="str")[^>]*?r="([A-Z]+\d+)"[^>]*><f\b[^>]*(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>'
    for reference in re.findall(unsaved, xml):
        column, row, _, _ = range_boundaries(reference.decode())
        put(row, column, "=formula never calculated")
    for reference in re.findall(rb'<mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"', xml):
        column, top, right, bottom = range_boundaries(reference.decode())
        first = sheet.rows[position[top]] if top in position else ()
        # A label merged down the first columns names each of those rows. An amount must not be repeated.
        if column == right and column <= min(len(first), 3) and not _is_amount(first[column - 1]):
            for row in range(top + 1, min(bottom, sheet.row_numbers[-1]) + 1):
                put(row, column, first[column - 1])
    return sheet


def _is_amount(cell: str) -> bool:
    return isinstance(cell, TypedNumber) and not re.fullmatch(r"\d\d?|(19|20)\d\d", cell)


def _cell_text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, int | float) and not isinstance(value, bool):
        # A cell that shows 15 % holds 0.15, which a header in % would otherwise divide again.
        percent = "%" in cell.number_format and "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format)
        return TypedNumber(f"{Decimal(repr(value)).scaleb(2 * percent).normalize():f}{'%' * percent}")
    if isinstance(value, date):
        return f"{value:%Y-%m-%d}"
    return sys.intern(str(value).strip())
