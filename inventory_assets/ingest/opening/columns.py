"""The cells of a sheet column by column, each text held once, so that a million rows stay quick."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import compress
from typing import Any

import numpy as np


@dataclass(frozen=True)
class Column:
    texts: np.ndarray
    """They need not differ, nor all be used."""
    codes: np.ndarray
    """For each row, the position of its cell in `texts`."""

    @classmethod
    def of(cls, cells: Sequence[str]) -> "Column":
        # A typed number or an indented label equals the plain text, and must stay apart from it.
        seen: dict[object, int] = {}
        codes = np.array([seen.setdefault(c if type(c) is str else id(c), len(seen)) for c in cells], np.int32)
        texts = np.empty(len(seen), dtype=object)
        texts[codes] = np.array(cells, dtype=object)
        return cls(texts, codes)

    @classmethod
    def constant(cls, text: str, rows: int) -> "Column":
        return cls(np.array([text], dtype=object), np.zeros(rows, np.int8))

    @classmethod
    def joined(cls, parts: Sequence["Column"]) -> "Column":
        if len(parts) == 1:
            return parts[0]
        starts = np.cumsum([0, *(len(part.texts) for part in parts)])
        small = np.min_scalar_type(-starts[-1] - 1).type
        codes = [part.codes.astype(small) + small(start) for part, start in zip(parts, starts, strict=False)]
        return cls(np.concatenate([part.texts for part in parts]), np.concatenate(codes))

    def __getitem__(self, row: int) -> str:
        return self.texts[self.codes[row]]

    def take(self, rows: np.ndarray | slice) -> "Column":
        return Column(self.texts, self.codes[rows])

    def compact(self) -> "Column":
        """Without the texts that no row has."""
        used = np.zeros(len(self.texts), dtype=bool)
        used[self.codes] = True
        return Column(self.texts[used], (np.cumsum(used) - 1).astype(self.codes.dtype)[self.codes])

    def map(self, read: Callable[[str], str]) -> "Column":
        return Column(np.array([read(text) for text in self.texts], dtype=object), self.codes)

    def where(self, test: Callable[[str], object]) -> np.ndarray:
        return np.array([bool(test(text)) for text in self.texts], dtype=bool)[self.codes]

    def equals(self, text: str) -> np.ndarray:
        return (self.texts == text)[self.codes]

    def replaced(self, rows: np.ndarray, by: "Column") -> "Column":
        """The cells of `by` in those rows, and its own in the others."""
        codes = np.where(rows, by.codes.astype(np.int32) + len(self.texts), self.codes)
        return Column(np.concatenate([self.texts, by.texts]), codes)


@dataclass(frozen=True)
class LongRows(Sequence[Sequence[str]]):
    """The rows of a long file, whose regular middle is held by column."""

    head: list[Sequence[str]]
    middle: list[Column]
    tail: list[Sequence[str]]

    def __len__(self) -> int:
        return len(self.head) + len(self.middle[0].codes) + len(self.tail)

    def __getitem__(self, at: Any) -> Any:
        if isinstance(at, slice):
            return [self[index] for index in range(len(self))[at]]
        at = range(len(self))[at] - len(self.head)
        if at < 0:
            return self.head[at]
        after = at - len(self.middle[0].codes)
        return self.tail[after] if after >= 0 else tuple(column[at] for column in self.middle)


def columns_of(rows: Sequence[Sequence[str]], start: int, width: int) -> list[Column]:
    """The rows from `start` on, as at least `width` columns."""
    if not isinstance(rows, LongRows):
        return _transposed(rows[start:], max([width, *map(len, rows[start:])]))
    width = max(width, len(rows.middle), *map(len, rows.head), *map(len, rows.tail))
    middle = rows.middle + [Column.constant("", len(rows.middle[0].codes))] * (width - len(rows.middle))
    parts = zip(_transposed(rows.head, width), middle, _transposed(rows.tail, width), strict=True)
    return [Column.joined(three).take(slice(start, None)) for three in parts]


def rows_where(rows: Sequence[Sequence[str]], keep: np.ndarray) -> Sequence[Sequence[str]]:
    if not isinstance(rows, LongRows):
        return list(compress(rows, keep))
    head, middle, tail = np.split(keep, [len(rows.head), len(rows) - len(rows.tail)])
    columns = [column.take(middle) for column in rows.middle]
    return LongRows(list(compress(rows.head, head)), columns, list(compress(rows.tail, tail)))


def _transposed(rows: Sequence[Sequence[str]], width: int) -> list[Column]:
    return [Column.of([row[at] if at < len(row) else "" for row in rows]) for at in range(width)]
