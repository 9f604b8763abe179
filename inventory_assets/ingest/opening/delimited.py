"""A CSV or TSV file as a grid, whatever its encoding and separator."""

import csv
import io
import re
import sys
from collections import Counter
from collections.abc import Iterable
from itertools import islice
from typing import Any

from inventory_assets.ingest.opening import limits
from inventory_assets.ingest.opening.grid import SAVE_AS, Sheet, fill
from inventory_assets.model.errors import InputError, Problem
from inventory_assets.model.text import decode

_SEPARATORS = (";", "\t", ",", "|")
_SNIFFED_LINES = 200


def read_delimited(content: bytes, name: str, encoding: str | None) -> Sheet:
    try:
        text, encoding = decode(content, encoding)
    except UnicodeError as error:
        raise InputError(Problem(name, f"is not text in a usual encoding ({error})", "Save it as UTF-8.")) from None
    text = text.rstrip("\x1a\0")
    if "\0" in text:
        raise InputError(Problem(name, "is not a text file", SAVE_AS))
    limits.refuse_above(name, text.count("\n"), limits.MAX_TABLE_ROWS, "rows")
    if declared := re.match(r'"?sep=(.)"?[ \t]*(?=[\r\n])', text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = _find_separator(text[:200_000])
    sheet = Sheet(separator=separator, encoding=encoding)
    reader = _csv_reader(text, separator)

    def numbered() -> Iterable[tuple[int, list[str]]]:
        start = 1
        try:
            for row in reader:
                yield start, list(map(sys.intern, map(str.strip, row)))
                start = reader.line_num + 1
        except csv.Error as error:
            fix = "Look for a quotation mark that is never closed."
            raise InputError(Problem(name, f"cannot be split into cells ({error})", fix, row=start)) from None

    fill(sheet, name, numbered())
    return sheet


def _csv_reader(text: str, separator: str) -> Any:
    lines = io.TextIOWrapper(io.BytesIO(text.encode()), encoding="utf-8", newline=None)
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def _find_separator(start: str) -> str:
    """The separator that gives the most rows of one width, a row of words among them."""

    def score(separator: str) -> int:
        try:
            rows = [row for row in islice(_csv_reader(start, separator), _SNIFFED_LINES) if len(row) > 1]
        except csv.Error:
            return 0
        # Decimal commas split rows as evenly as a separator does, but they never split a header.
        foreign = sum(any(other in cell for other in ";\t" if other != separator for cell in row) for row in rows)
        widths = Counter(map(len, rows))
        return max(widths.values(), default=0) * 2 + len(rows) - foreign * 2

    best = max(_SEPARATORS, key=score)
    return best if score(best) > 0 else " " if score(" ") > 0 else ","
