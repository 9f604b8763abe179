"""A CSV, TSV or xlsx file as rows of text cells, whatever its encoding and separator."""

import csv
import io
import re
import sys
import warnings
import zipfile
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from itertools import islice
from pathlib import Path
from typing import Any

from inventory_assets.ingest import limits
from inventory_assets.model.errors import InputError, Problem
from inventory_assets.model.text import decode

_SEPARATORS = (";", "\t", ",", "|")
_SNIFFED_LINES = 200
_ROWS_BETWEEN_CHECKS = 100
_SAVE_AS = "Save it as CSV or xlsx, or move it out of data_raw/."


class TypedNumber(str):
    """A workbook's numeric cell. Its point is a decimal point, whatever the text cells around it use."""

    __slots__ = ()


@dataclass
class Sheet:
    name: str = ""
    """Empty for a text file."""
    rows: list[Sequence[str]] = field(default_factory=list)
    """Trimmed cells of each row that is not blank. Rows may differ in length."""
    row_numbers: list[int] = field(default_factory=list)
    """Where each row is in the file, counted from 1."""
    separator: str = ""
    encoding: str = ""
    hidden: bool = False


def read_sheets(path: Path, name: str, encoding: str | None = None) -> list[Sheet]:
    """`name` is how messages call the file."""
    try:
        limits.refuse_above(name, path.stat().st_size, limits.MAX_TABLE_BYTES, "bytes")
        content = path.read_bytes()
    except OSError as error:
        raise InputError(Problem(name, f"cannot be read: {error.strerror}")) from None
    if content.startswith(b"PK\x03\x04"):
        return _read_workbook(content, name)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(Problem(name, "is an old .xls or a password-protected workbook", _SAVE_AS))
    if path.suffix.lower() not in (".csv", ".tsv", ".txt", ".tab", ".dat", ""):
        raise InputError(Problem(name, "is not a CSV, TSV or xlsx file", _SAVE_AS))
    return [_read_text(content, name, encoding)]


def _read_text(content: bytes, name: str, encoding: str | None) -> Sheet:
    try:
        text, encoding = decode(content, encoding)
    except UnicodeError as error:
        raise InputError(Problem(name, f"is not text in a usual encoding ({error})", "Save it as UTF-8.")) from None
    text = text.rstrip("\x1a\0")
    if "\0" in text:
        raise InputError(Problem(name, "is not a text file", _SAVE_AS))
    limits.refuse_above(name, text.count("\n"), limits.MAX_TABLE_ROWS, "rows")
    if declared := re.match(r'"?sep=(.)"?[ \t]*(?=[\r\n])', text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = _find_separator(text[:200_000])
    sheet = Sheet(separator=separator, encoding=encoding)
    reader = _csv_reader(text, separator)

    def numbered() -> Iterable[tuple[int, list[str]]]:
        start = 1
        try:
            for row in reader:
                yield start, list(map(sys.intern, map(str.strip, row)))
                start = reader.line_num + 1
        except csv.Error as error:
            fix = "Look for a quotation mark that is never closed."
            raise InputError(Problem(name, f"cannot be split into cells ({error})", fix, row=start)) from None

    _fill(sheet, name, numbered())
    return sheet


def _csv_reader(text: str, separator: str) -> Any:
    lines = io.TextIOWrapper(io.BytesIO(text.encode()), encoding="utf-8", newline=None)
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def _find_separator(start: str) -> str:
    """The separator that gives the most rows of one width, a row of words among them."""

    def score(separator: str) -> int:
        try:
            rows = [row for row in islice(_csv_reader(start, separator), _SNIFFED_LINES) if len(row) > 1]
        except csv.Error:
            return 0
        # Decimal commas split rows as evenly as a separator does, but they never split a header.
        foreign = sum(any(other in cell for other in ";\t" if other != separator for cell in row) for row in rows)
        widths = Counter(map(len, rows))
        return max(widths.values(), default=0) * 2 + len(rows) - foreign * 2

    best = max(_SEPARATORS, key=score)
    return best if score(best) > 0 else " " if score(" ") > 0 else ","


def _fill(sheet: Sheet, name: str, rows: Iterable[tuple[int, list[str]]]) -> None:
    widest = 0
    for number, cells in rows:
        if any(cells):
            while len(cells) > widest and not (sheet.separator or cells[-1]):
                cells.pop()  # A workbook's rows run as far as their formatting does.
            widest = max(widest, len(cells))
            sheet.rows.append(tuple(cells))
            sheet.row_numbers.append(number)
        if number < _ROWS_BETWEEN_CHECKS or number % _ROWS_BETWEEN_CHECKS == 0 or widest > limits.MAX_COLUMNS:
            limits.refuse_above(name, number, limits.MAX_TABLE_ROWS, "rows")
            limits.refuse_above(name, widest, limits.MAX_COLUMNS, "columns")
            limits.refuse_above(name, len(sheet.rows) * widest, limits.MAX_TABLE_CELLS, "cells")


def _read_workbook(content: bytes, name: str) -> list[Sheet]:
    import openpyxl  # Slow to import, and most files are text.

    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # About styles and extensions, which are not read.
            limits.check_archive(name, archive, limits.MAX_WORKBOOK_UNZIPPED_BYTES)
            if "xl/workbook.xml" not in archive.namelist():
                raise InputError(Problem(name, "is an archive, not a workbook", f"Unzip it. {_SAVE_AS}"))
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
    _fill(sheet, name, enumerate(cells, start=1))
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
