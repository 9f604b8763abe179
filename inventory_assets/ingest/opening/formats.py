"""Tell what kind of file this is, and open it."""

from pathlib import Path

from inventory_assets.ingest.opening import limits
from inventory_assets.ingest.opening.delimited import read_delimited
from inventory_assets.ingest.opening.grid import SAVE_AS, Sheet
from inventory_assets.ingest.opening.workbook import read_workbook
from inventory_assets.model.errors import InputError, Problem


def read_sheets(path: Path, name: str, encoding: str | None = None) -> list[Sheet]:
    """`name` is how messages call the file."""
    try:
        limits.refuse_above(name, path.stat().st_size, limits.MAX_TABLE_BYTES, "bytes")
        content = path.read_bytes()
    except OSError as error:
        raise InputError(Problem(name, f"cannot be read: {error.strerror}")) from None
    if content.startswith(b"PK\x03\x04"):
        return read_workbook(content, name)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(Problem(name, "is an old .xls or a password-protected workbook", SAVE_AS))
    if path.suffix.lower() not in (".csv", ".tsv", ".txt", ".tab", ".dat", ""):
        raise InputError(Problem(name, "is not a CSV, TSV or xlsx file", SAVE_AS))
    return [read_delimited(content, name, encoding)]
