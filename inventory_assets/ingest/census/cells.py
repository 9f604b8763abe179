"""Split a block of census lines into the cells of the needed columns."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
from pyarrow import csv

from inventory_assets.ingest.census.header import Header

_PADDING = b" \t\r\0\x1a"


@dataclass(frozen=True)
class Cells:
    lines: int
    columns: dict[str, pa.DictionaryArray]
    """The rows that have as many cells as the header."""
    row_lines: np.ndarray
    """The line of each of those rows, counted from 0 in the block."""
    malformed_lines: list[int]
    """The other lines, but for blank ones."""


def split(block: bytes, header: Header) -> Cells:
    if not block.endswith(b"\n"):
        block += b"\n"
    lines = int(np.count_nonzero(np.frombuffer(block, np.uint8) == ord("\n")))
    with suppress(pa.ArrowInvalid):
        table = _parse(block, header)
        if table.num_rows == lines:
            return Cells(lines, _encoded(table, header), np.arange(lines), [])
    return _split_untidy(block, header)


def _split_untidy(block: bytes, header: Header) -> Cells:
    """Arrow can skip bad rows too, but it cannot report those that are not UTF-8."""
    separator, separators = header.separator.encode(), len(header.names) - 1
    # Arrow would end a row at a carriage return inside a cell.
    lines = block.replace(b"\r", b" ").replace(b"\0", b" ").split(b"\n")[:-1]
    whole = np.array([line.count(separator) for line in lines]) == separators
    kept = np.flatnonzero(whole)
    malformed = [at for at in np.flatnonzero(~whole).tolist() if lines[at].strip(_PADDING)]
    if not len(kept):
        return Cells(len(lines), {}, kept, malformed)
    table = _parse(b"\n".join([lines[at] for at in kept.tolist()]) + b"\n", header)
    return Cells(len(lines), _encoded(table, header), kept, malformed)


def _parse(block: bytes, header: Header) -> pa.Table:
    needed = [str(position) for position in header.positions.values()]
    return csv.read_csv(
        pa.BufferReader(block),
        csv.ReadOptions(
            use_threads=False, block_size=len(block), column_names=list(map(str, range(len(header.names))))
        ),
        csv.ParseOptions(delimiter=header.separator, quote_char=False),
        # Bytes, not text: only the few distinct values are ever decoded.
        csv.ConvertOptions(
            include_columns=needed, column_types=dict.fromkeys(needed, pa.dictionary(pa.int32(), pa.binary()))
        ),
    )


def _encoded(table: pa.Table, header: Header) -> dict[str, pa.DictionaryArray]:
    return {column: table[str(position)].combine_chunks() for column, position in header.positions.items()}
