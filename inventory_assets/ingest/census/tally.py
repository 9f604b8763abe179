"""Stream a census through a few threads, and count its rows by their traits."""

import os
import time
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from inventory_assets.ingest.census.cells import split
from inventory_assets.ingest.census.header import USE_THE_ORIGINAL
from inventory_assets.ingest.census.source import Source
from inventory_assets.ingest.census.traits import STRANGE_VALUES_KEPT, Strange, Traits
from inventory_assets.ingest.opening import limits
from inventory_assets.ingest.opening.archives import DOWNLOAD_AGAIN
from inventory_assets.model.errors import InputError, Problem

PROGRESS_SECONDS = 3.0
_MAX_THREADS = 4
_BLOCKS_PER_FOLD = 64
_MALFORMED_ROWS_NAMED = 10


@dataclass
class Tally:
    """Of one block or of a whole file. Lines are counted from 0, blank ones included."""

    lines: int = 0
    rows: int = 0
    malformed: int = 0
    first_malformed_lines: list[int] = field(default_factory=list)
    counts: list[pd.Series] = field(default_factory=list)
    """Parts to be added up: the number of rows by packed traits."""
    strange: dict[str, dict[str, Strange]] = field(default_factory=dict)

    def note(self, value: Strange) -> None:
        seen = self.strange.setdefault(value.column, {})
        if known := seen.get(value.text):
            seen[value.text] = replace(known, rows=known.rows + value.rows)
        elif len(seen) < STRANGE_VALUES_KEPT:
            seen[value.text] = value

    def extend(self, block: "Tally") -> None:
        for seen in block.strange.values():
            for value in seen.values():
                self.note(replace(value, first_line=self.lines + value.first_line))
        self.first_malformed_lines += [self.lines + line for line in block.first_malformed_lines]
        del self.first_malformed_lines[_MALFORMED_ROWS_NAMED:]
        self.lines += block.lines
        self.rows += block.rows
        self.malformed += block.malformed
        self.counts += block.counts
        if len(self.counts) > _BLOCKS_PER_FOLD:
            self.counts = [self.by_traits()]

    def by_traits(self) -> pd.Series:
        return pd.concat(self.counts).groupby(level=0, sort=False).sum()


def count_rows(source: Source, traits: Traits, progress: Callable[[str], None]) -> Tally:
    tally, shown = Tally(lines=source.header.row), time.monotonic()
    for block in _block_tallies(source, traits):
        tally.extend(block)
        limits.refuse_above(source.name, tally.lines - source.header.row, limits.MAX_CENSUS_ROWS, "rows")
        if time.monotonic() - shown >= PROGRESS_SECONDS:
            share = f", {source.stream.tell() / source.size:.0%}" if source.size else ""
            progress(f"{source.name}: {tally.rows:,} rows{share}")
            shown = time.monotonic()
    if tally.malformed and source.header.separator != "|":
        # Cells of a re-saved file may be quoted, and leaving out only those rows would skew the fleet.
        cause = f"cannot be split at {source.header.separator!r} into the header's columns"
        raise InputError(Problem(source.name, cause, USE_THE_ORIGINAL, row=tally.first_malformed_lines[0] + 1))
    return tally


def _block_tallies(source: Source, traits: Traits) -> Iterator[Tally]:
    """In the file's order, with only a few blocks in memory. NumPy and zlib run outside Python's lock."""
    threads = min(_MAX_THREADS, os.cpu_count() or 1)
    pending: deque[Future[Tally]] = deque()
    with ThreadPoolExecutor(threads) as pool:
        for block in source.blocks():
            pending.append(pool.submit(_tally_block, block, source, traits))
            if len(pending) > 2 * threads:
                yield pending.popleft().result()
        for future in pending:
            yield future.result()


def _tally_block(block: bytes, source: Source, traits: Traits) -> Tally:
    header = source.header
    if not block.endswith(b"\n") and 0 < block.count(header.separator.encode()) < len(header.names) - 1:
        cause = "ends in the middle of a row, so the rest of the census is missing"
        raise InputError(Problem(source.name, cause, DOWNLOAD_AGAIN))
    cells = split(block, header)
    keys, strange = traits.pack(cells)
    distinct, counts = np.unique(keys, return_counts=True)
    malformed = cells.malformed_lines
    tally = Tally(
        lines=cells.lines,
        rows=len(keys) + len(malformed),
        malformed=len(malformed),
        first_malformed_lines=malformed[:_MALFORMED_ROWS_NAMED],
        counts=[pd.Series(counts, index=distinct)],
    )
    for value in strange:
        tally.note(value)
    return tally
