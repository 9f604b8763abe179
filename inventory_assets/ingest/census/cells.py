"""Split a block of census lines into the cells of the needed columns.

With no quoting, the positions of separators and line ends say everything. Finding them with NumPy takes
about half the time of Arrow's CSV parser, and sets malformed rows aside at no extra cost.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa

from inventory_assets.ingest.census.header import Header

SLICE_BYTES = 500_000
"""Small enough to stay in the processor's cache while it is scanned several times."""

_WORD_BYTES = 8
_FIRST_BYTES = np.array([256**length - 1 for length in range(_WORD_BYTES + 1)], "<u8")
_BLANK = b" \t\r\0\x1a"


@dataclass(frozen=True)
class Column:
    distinct: list[bytes]
    which: np.ndarray
    """For each row, the position of its cell in `distinct`."""


@dataclass(frozen=True)
class Cells:
    lines: int
    columns: dict[str, Column]
    """The rows that have as many cells as the header."""
    row_lines: np.ndarray
    """The line of each of those rows, counted from 0 in the block."""
    malformed_lines: list[int]
    """The other lines, but for blank ones."""


@dataclass(frozen=True)
class _Slice:
    """`starts`, `lengths` and `words` hold one array per needed column, with an entry per whole row."""

    whole: np.ndarray
    malformed: np.ndarray
    starts: np.ndarray
    lengths: np.ndarray
    words: np.ndarray
    """The first eight bytes of each cell, as one number."""


def split(block: bytes, header: Header) -> Cells:
    if not block.endswith(b"\n"):
        block += b"\n"
    slices = [_scan(block, start, end, header) for start, end in _slice_bounds(block)]
    whole = np.concatenate([one.whole for one in slices])
    malformed = np.concatenate([one.malformed for one in slices])
    longest = np.max([one.lengths.max(axis=1, initial=0) for one in slices], axis=0)
    columns = {}
    for at, name in enumerate(header.positions):
        if longest[at] <= _WORD_BYTES:
            columns[name] = _short_cells(np.concatenate([one.words[at] for one in slices]))
        else:
            starts = np.concatenate([one.starts[at] for one in slices])
            columns[name] = _long_cells(block, starts, np.concatenate([one.lengths[at] for one in slices]))
    return Cells(len(whole), columns, np.flatnonzero(whole), np.flatnonzero(malformed).tolist())


def _slice_bounds(block: bytes) -> Iterator[tuple[int, int]]:
    start = 0
    while start < len(block):
        end = block.find(b"\n", start + SLICE_BYTES) + 1 or len(block)
        yield start, end
        start = end


def _scan(block: bytes, start: int, end: int, header: Header) -> _Slice:
    # The line feed puts a mark before the first cell too; the padding lets a word be read at the last.
    text = b"".join((b"\n", memoryview(block)[start:end], bytes(_WORD_BYTES)))
    data = np.frombuffer(text, np.uint8)
    is_mark = data == ord("\n")
    line_ends = np.flatnonzero(is_mark)
    is_mark |= data == ord(header.separator)
    marks = np.flatnonzero(is_mark)
    first_marks = np.searchsorted(marks, line_ends)
    whole = np.diff(first_marks) == len(header.names)
    malformed = ~whole & (np.diff(line_ends) > 1)
    for line in np.flatnonzero(malformed).tolist():
        malformed[line] = bool(text[line_ends[line] + 1 : line_ends[line + 1]].strip(_BLANK))
    before = np.add.outer(list(header.positions.values()), first_marks[:-1][whole])
    starts = marks.take(before) + 1
    lengths = marks[1:].take(before) - starts
    word_at = np.ndarray(len(text) - _WORD_BYTES + 1, "<u8", text, strides=(1,))
    words = word_at[starts] & _FIRST_BYTES.take(lengths, mode="clip")
    return _Slice(whole, malformed, starts + (start - 1), lengths, words)


def _short_cells(words: np.ndarray) -> Column:
    which, distinct = pd.factorize(words, size_hint=4096)
    return Column(distinct.astype("<u8").view("S8").tolist(), which)


def _long_cells(block: bytes, starts: np.ndarray, lengths: np.ndarray) -> Column:
    """Seen as an Arrow array, the block alternates between the column's cells and what lies between them."""
    offsets = np.column_stack((starts, starts + lengths)).astype(np.int64).ravel()
    buffers = [None, pa.py_buffer(offsets), pa.py_buffer(block)]
    pieces = pa.Array.from_buffers(pa.large_binary(), len(offsets) - 1, buffers)
    encoded = pieces.take(np.arange(0, len(pieces), 2)).dictionary_encode()
    return Column(encoded.dictionary.to_pylist(), encoded.indices.to_numpy())
