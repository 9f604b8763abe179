"""A sheet as rows of text cells, whatever file it came from."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from inventory_assets.ingest.opening import limits

_ROWS_BETWEEN_CHECKS = 100
SAVE_AS = "Save it as CSV or xlsx, or move it out of data_raw/."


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


def fill(sheet: Sheet, name: str, rows: Iterable[tuple[int, list[str]]]) -> None:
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
