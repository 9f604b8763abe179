"""A CSV or TSV file as a grid, whatever its encoding and separator."""

import csv
import io
import re
import sys
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import Any

from inventory_assets.ingest.opening import limits
from inventory_assets.ingest.opening.grid import SAVE_AS, Sheet, filled_rows, trimmed
from inventory_assets.model.errors import InputError, Problem
from inventory_assets.model.wording.text import decode

_SEPARATORS = (";", "\t", ",", "|")
_SNIFFED_LINES = 200
_AMOUNT = re.compile(r"[-+\d.,eE ]*")
_LONG_FROM_LINES = 5_000
_EDGE_LINES = 400
"""At each end of a long file, where titles and notes may be."""


def read_delimited(content: bytes, name: str, encoding: str | None) -> Sheet:
    try:
        text, encoding = decode(content, encoding)
    except UnicodeError as error:
        raise InputError(Problem(name, f"is not text in a usual encoding ({error})", "Save it as UTF-8.")) from None
    text = text.rstrip("\x1a\0")
    if "\0" in text:
        raise InputError(Problem(name, "is not a text file", SAVE_AS))
    lines = text.count("\n")
    limits.refuse_above(name, lines, limits.MAX_TABLE_ROWS, "rows")
    if declared := re.match(r'"?sep=(.)"?[ \t]*(?=[\r\n])', text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = _find_separator(text[:200_000])
    content = text.encode()
    del text
    long = _long_rows(content, lines, separator, name) if lines >= _LONG_FROM_LINES else None
    rows, numbers = long or _rows(content, separator, name)
    return Sheet(rows=rows, row_numbers=numbers, separator=separator, encoding=encoding)


def _rows(content: bytes, separator: str, name: str, before: int = 0) -> tuple[list[Sequence[str]], list[int]]:
    """`before`: how many lines of the file come before these."""
    indent = re.compile(r'"?([^\S\n]*)' if separator not in " \t" else r'"?([ \xa0]*)' if separator == "\t" else "()")
    line = ""

    def lines() -> Iterator[str]:
        nonlocal line
        for line in io.TextIOWrapper(io.BytesIO(content), encoding="utf-8", newline=None):  # noqa: UP028
            yield line

    def numbered() -> Iterable[tuple[int, list[str]]]:
        reader, start = _csv_reader(lines(), separator), before + 1
        try:
            for row in reader:
                cells = list(map(sys.intern, map(str.strip, row)))
                if cells and (margin := indent.match(line)) and margin[1]:
                    cells[0] = trimmed(cells[0], len(margin[1]))
                yield start, cells
                start = before + reader.line_num + 1
        except csv.Error as error:
            fix = "Look for a quotation mark that is never closed."
            raise InputError(Problem(name, f"cannot be split into cells ({error})", fix, row=start)) from None

    return filled_rows(name, numbered(), padded=False)


def _long_rows(content: bytes, lines: int, separator: str, name: str) -> tuple[Sequence[Sequence[str]], Any] | None:
    """Arrow splits the middle of a long file many times sooner. None unless each of its lines is a plain row."""
    import numpy as np
    import pyarrow as pa
    from pyarrow import compute
    from pyarrow import csv as arrow_csv

    from inventory_assets.ingest.opening.columns import Column, LongRows

    start, end = 0, content.rfind(b"\n")
    for _ in range(_EDGE_LINES):
        start, end = content.find(b"\n", start) + 1, content.rfind(b"\n", 0, end)
    cuts_a_cell = content.count(b'"', 0, start) % 2 or content.count(b'"', end) % 2
    stray_return = content.count(b"\r", 0, start) != content.count(b"\r\n", 0, start)
    head, head_numbers = ([], []) if cuts_a_cell or stray_return else _rows(content[:start], separator, name)
    if not head or separator == " " or not separator.isascii():
        return None
    names = [str(at) for at in range(len(head[-1]))]
    limits.check_grid(name, lines, lines, len(names))
    try:
        table = arrow_csv.read_csv(
            pa.BufferReader(pa.py_buffer(content)[start : end + 1]),
            arrow_csv.ReadOptions(column_names=names, use_threads=False, block_size=4_000_000),
            arrow_csv.ParseOptions(delimiter=separator, ignore_empty_lines=False),
            arrow_csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
        )
    except pa.ArrowInvalid:
        return None
    if len(table) != lines - 2 * _EDGE_LINES:
        return None
    middle, filled = [], np.zeros(len(table), dtype=bool)
    for at in range(len(names)):
        texts = table[at].combine_chunks()
        first = texts[:_EDGE_LINES].to_pylist()
        # Amounts seldom repeat, so looking for their repeats would only cost time.
        if len(set(first)) * 2 > len(first) and all(map(_AMOUNT.fullmatch, first)):
            codes = np.arange(len(texts))
        else:
            encoded = texts.dictionary_encode()
            texts, codes = encoded.dictionary, encoded.indices.to_numpy()
        if b'"' in content and compute.any(compute.starts_with(compute.utf8_ltrim(texts, " "), '"')).as_py():
            return None
        trim = np.array(list(map(str.strip if at else trimmed, texts.to_pylist())), dtype=object)
        middle.append(Column(trim, codes.astype(np.min_scalar_type(-len(trim)))))
        filled |= ~middle[-1].equals("")
    tail, tail_numbers = _rows(content[end + 1 :], separator, name, before=lines - _EDGE_LINES)
    numbers = np.concatenate([head_numbers, np.flatnonzero(filled) + _EDGE_LINES + 1, tail_numbers]).astype(np.int32)
    return LongRows(head, [column.take(filled) for column in middle], tail), numbers


def _csv_reader(lines: Iterable[str], separator: str) -> Any:
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def _find_separator(start: str) -> str:
    """The separator that gives the most rows of one width, a row of words among them."""

    def score(separator: str) -> int:
        try:
            rows = [
                row
                for row in islice(_csv_reader(io.StringIO(start, newline=None), separator), _SNIFFED_LINES)
                if len(row) > 1
            ]
        except csv.Error:
            return 0
        # Decimal commas split rows as evenly as a separator does, but they never split a header.
        foreign = sum(any(other in cell for other in ";\t" if other != separator for cell in row) for row in rows)
        widths = Counter(map(len, rows))
        return max(widths.values(), default=0) * 2 + len(rows) - foreign * 2

    best = max(_SEPARATORS, key=score)
    return best if score(best) > 0 else " " if score(" ") > 0 else ","
