"""A sheet as rows of text cells, whatever file it came from."""

import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from inventory_assets.ingest.opening import limits

if TYPE_CHECKING:
    from inventory_assets.ingest.opening.columns import Column

SAVE_AS = "Save it as CSV or xlsx, or move it out of data_raw/."
UNCALCULATED = "=formula in "
"""Starts the text of a cell whose formula has no result."""
_ROWS_BETWEEN_CHECKS = 100


class TypedNumber(str):
    """A workbook's numeric cell. Its point is a decimal point, whatever the text cells around it use."""

    __slots__ = ()


class Indented(str):
    """A label that was set in from the margin, as the levels of INE's pivot tables are."""

    indent = 0


def trimmed(text: str, indent: int = 0) -> str:
    """The text without its outer spaces. It remembers how far it was indented, by them and by `indent`."""
    label = text.strip()
    indent += len(text) - len(text.lstrip())
    if not (label and indent):
        return sys.intern(label)
    indented = Indented(label)
    indented.indent = indent
    return indented


def uncalculated(row: int, column: int) -> str:
    from openpyxl.utils import get_column_letter

    return f"{UNCALCULATED}{get_column_letter(column)}{row}"


@dataclass
class Sheet:
    name: str = ""
    """Empty for a text file."""
    rows: Sequence[Sequence[str]] = ()
    """Trimmed cells of each row that is not blank. Rows may differ in length."""
    row_numbers: Sequence[int] = ()
    """Where each row is in the file, counted from 1."""
    separator: str = ""
    encoding: str = ""
    hidden: bool = False
    member: str = ""
    """The name of its file inside a zip."""
    merged_until: dict[tuple[int, int], int] = field(default_factory=dict)
    """The last column of each merged cell, by its row number and first column."""
    has_flags: bool = False
    """Whether letters may follow a number, as in Eurostat's TSV."""
    is_geojson: bool = False
    """Its header is then in row 0, and its rows are its features."""
    margin: int = 0
    """How many blank columns were dropped on the left."""
    unfolded: range = range(0)
    """The columns that stand for the levels of one nested column."""
    _columns: dict[tuple[int, int], list["Column"]] = field(default_factory=dict, init=False, repr=False)

    def columns(self, start: int, width: int) -> list["Column"]:
        """The rows from `start` on, as at least `width` columns."""
        from inventory_assets.ingest.opening.columns import columns_of

        if (start, width) not in self._columns:
            self._columns[start, width] = columns_of(self.rows, start, width)
        return self._columns[start, width]

    def position(self, column: int) -> str:
        """`#3` is the third column of the file."""
        return f"#{self.margin + column + 1 - sum(at <= column for at in self.unfolded[1:])}"

    @property
    def label(self) -> str:
        """How messages and tables call it."""
        return ": ".join(filter(None, (self.member, self.name)))


def filled_rows(
    name: str, rows: Iterable[tuple[int, list[str]]], padded: bool
) -> tuple[list[Sequence[str]], list[int]]:
    """The rows that are not blank, and their numbers. `padded`: rows run as far as their formatting does."""
    kept: list[Sequence[str]] = []
    numbers, widest = [], 0
    for number, cells in rows:
        if any(cells):
            while padded and len(cells) > widest and not cells[-1]:
                cells.pop()
            widest = max(widest, len(cells))
            kept.append(tuple(cells))
            numbers.append(number)
        if number < _ROWS_BETWEEN_CHECKS or number % _ROWS_BETWEEN_CHECKS == 0 or widest > limits.MAX_COLUMNS:
            limits.check_grid(name, number, len(kept), widest)
    return kept, numbers
