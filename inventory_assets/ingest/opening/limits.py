"""How large an input may be. Each limit is several times the largest real file."""

import zipfile

from inventory_assets.model.errors import InputError, Problem

MAX_TABLE_BYTES = 500_000_000
MAX_TABLE_ROWS = 5_000_000
MAX_TABLE_CELLS = 60_000_000
MAX_COLUMNS = 2_000
MAX_WORKBOOK_UNZIPPED_BYTES = 500_000_000
MAX_CENSUS_BYTES = 60_000_000_000
MAX_CENSUS_ROWS = 150_000_000
MAX_ZIP_RATIO = 200
_RATIO_MATTERS_FROM_BYTES = 50_000_000


def refuse_above(name: str, amount: int, limit: int, what: str) -> None:
    if amount > limit:
        fix = "Check that it is the right file; split a real table into several files."
        raise InputError(Problem(name, f"has more than the limit of {limit:,} {what}", fix))


def check_archive(name: str, archive: zipfile.ZipFile, limit: int) -> None:
    """Judges by the declared sizes, which `zipfile` never reads past, so nothing has to be unpacked."""
    unzipped = sum(member.file_size for member in archive.infolist())
    zipped = sum(member.compress_size for member in archive.infolist())
    check_expansion(name, unzipped, zipped, limit)


def check_expansion(name: str, unzipped: int, zipped: int, limit: int) -> None:
    refuse_above(name, unzipped, limit, "bytes when unzipped")
    if unzipped > _RATIO_MATTERS_FROM_BYTES:
        refuse_above(name, unzipped // max(zipped, 1), MAX_ZIP_RATIO, "times its zipped size")


def check_grid(name: str, lines: int, rows: int, columns: int) -> None:
    refuse_above(name, lines, MAX_TABLE_ROWS, "rows")
    refuse_above(name, columns, MAX_COLUMNS, "columns")
    refuse_above(name, rows * columns, MAX_TABLE_CELLS, "cells")
