"""Tell what kind of file this is, and open it."""

import io
import zipfile
from dataclasses import replace
from pathlib import Path, PurePath

from inventory_assets.ingest.opening import archives, limits
from inventory_assets.ingest.opening.delimited import read_delimited
from inventory_assets.ingest.opening.grid import SAVE_AS, Sheet
from inventory_assets.ingest.opening.old_workbook import read_old_workbook
from inventory_assets.ingest.opening.open_document import read_open_document
from inventory_assets.ingest.opening.workbook import read_workbook
from inventory_assets.model.errors import InputError, Problem

_OLD_WORKBOOK_MARK = b"\xd0\xcf\x11\xe0"
_TEXT_SUFFIXES = (".csv", ".tsv", ".txt", ".tab", ".dat", "")
_JSON_SUFFIXES = (".geojson", ".json")
_BEFORE_JSON = b"\xef\xbb\xbf \t\r\n"


def read_sheets(path: Path, name: str, encoding: str | None = None) -> list[Sheet]:
    """`name` is how messages call the file. A zip's file that is no table gives a sheet without rows."""
    try:
        limits.refuse_above(name, path.stat().st_size, limits.MAX_TABLE_BYTES, "bytes")
        content = path.read_bytes()
    except OSError as error:
        raise InputError(Problem(name, f"cannot be read: {error.strerror}")) from None
    if archives.is_compressed(content):
        content = archives.decompressed(content, name)
    # Browsers unpack a download and leave its name.
    inner = path.with_suffix("") if path.suffix.lower() in (".gz", ".xz") else path
    members = archives.zipped_files(content, name) if content.startswith(archives.ZIP_MARK) else None
    if members is None:
        return _read_content(content, inner.suffix, name, encoding)
    sheets: list[Sheet] = []
    for member, inside in members.items():
        suffix = PurePath(member).suffix.lower()
        is_table = suffix in (*_TEXT_SUFFIXES, ".geojson", ".xlsx", ".xlsm", ".xls", ".ods", ".gz", ".xz", ".zip")
        found = _read_content(inside, suffix, f"{name}, {member}", encoding) if is_table else [Sheet()]
        sheets += [replace(sheet, member=member) for sheet in found]
        cells = sum(len(sheet.rows) * max(map(len, sheet.rows[:100]), default=0) for sheet in sheets)
        limits.refuse_above(name, cells, limits.MAX_TABLE_CELLS, "cells")
    return sheets


def _read_content(content: bytes, suffix: str, name: str, encoding: str | None) -> list[Sheet]:
    if content.startswith((archives.ZIP_MARK, _OLD_WORKBOOK_MARK)):
        try:
            return _read_book(content, name)
        except InputError:
            raise
        except Exception as error:  # The libraries raise many kinds for a damaged file.
            fix = "Download it again, or open it and save it as xlsx without a password."
            raise InputError(Problem(name, f"is a damaged workbook, or has a password ({error})", fix)) from None
    if suffix.lower() in _JSON_SUFFIXES or (
        content[:100].lstrip(_BEFORE_JSON)[:1] == b"{" and b'"features"' in content
    ):
        from inventory_assets.ingest.opening.geojson import read_geojson

        return [read_geojson(content, name)]
    if suffix.lower() not in _TEXT_SUFFIXES:
        raise InputError(Problem(name, "is not a CSV, TSV, xlsx, xls, ods or GeoJSON file", SAVE_AS))
    return [read_delimited(content, name, encoding)]


def _read_book(content: bytes, name: str) -> list[Sheet]:
    if content.startswith(_OLD_WORKBOOK_MARK):
        return read_old_workbook(content, name)
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        limits.check_archive(name, archive, limits.MAX_WORKBOOK_UNZIPPED_BYTES)
        if "xl/workbook.xml" in archive.namelist():
            return read_workbook(content, archive, name)
        if "mimetype" in archive.namelist() and b"opendocument.spreadsheet" in archive.read("mimetype"):
            return read_open_document(content, name)
    raise InputError(Problem(name, "is not an Excel workbook or an OpenDocument spreadsheet", SAVE_AS))
