"""A first column that holds several dimensions, as headings or as indented levels, laid out as a column for each."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from inventory_assets.ingest.layout import labels
from inventory_assets.ingest.layout.aspects import ORIGIN, SPAIN, SUBSET
from inventory_assets.ingest.layout.roles import Layout
from inventory_assets.ingest.opening.grid import Sheet
from inventory_assets.ingest.opening.numbers import readings
from inventory_assets.model.declarations.datasets import POPULATION
from inventory_assets.model.declarations.raw_table import RawTable
from inventory_assets.model.names.vocabulary import PROVINCE
from inventory_assets.model.wording.text import fold

FOOTNOTE = re.compile(r"(fuentes?|sources?|notas?|notes?|elaboraci[oó]n|copyright)\b|[*#©]|\(\w\)", re.IGNORECASE)
_UNPLACED = "(under no heading)"

Level = tuple[int, int]
"""The indent, and minus the number of rows from a heading down to what it heads."""


@dataclass
class _Line:
    number: int
    cells: Sequence[str]
    label: str
    has_values: bool
    meanings: list[str]
    """The dimensions that its label may belong to."""
    level: Level = (0, 0)
    is_heading: bool = False
    members: dict[str, str] = field(default_factory=dict)

    @property
    def is_total(self) -> bool:
        return not self.meanings and (labels.is_total(self.label) or labels.is_nation(self.label))


def nested_column(layout: Layout) -> int | None:
    """None where the first column is a plain one."""
    first = layout.first_rows()
    column = min((next(at for at, cell in enumerate(row) if cell) for row in first), default=0)
    looks_nested = any(
        sum(map(bool, row)) == 1 or _indent(row, column) != _indent(below, column) for row, below in pairwise(first)
    )
    is_free_text = column in layout.keys and not layout.keys[column].closed
    return None if not layout.values or column in layout.values or is_free_text or not looks_nested else column


def unfolded(layout: Layout, column: int, stated: Sequence[str], words: Mapping[str, str]) -> Sheet | None:
    """None where the column has no levels, or not as many as a recipe has `stated`."""
    sheet, start, ours = layout.sheet, layout.header_rows.stop, labels.in_our_words(words)
    header = {tuple(filter(None, sheet.rows[at])) for at in layout.header_rows}
    body = zip(sheet.row_numbers[start:], sheet.rows[start:], strict=True)
    lines = [_line(layout.table, n, row, column, ours) for n, row in body if tuple(filter(None, row)) not in header]
    labelled = [line for line in lines if line.label and not FOOTNOTE.match(line.label)]
    while labelled and not (labelled[-1].has_values or labelled[-1].meanings):
        labelled.pop()
    _mark_headings(labelled)
    has_provinces = PROVINCE.name in layout.across or any(
        one is PROVINCE for at, one in layout.keys.items() if at != column
    )
    by_origin = ORIGIN.name in stated if stated else has_provinces or any(map(ORIGIN.is_named, layout.context))
    levels = _dimensions(labelled, by_origin and layout.table is POPULATION)
    names = list(dict.fromkeys(levels[level] for level in sorted(levels) if levels[level]))
    if stated and names != list(stated):
        named = sorted({line.level for line in labelled if not line.is_total})
        if len(named) != len(stated):
            return None
        levels, names = dict.fromkeys(levels, "") | dict(zip(named, stated, strict=True)), list(stated)
        for line in (line for line in labelled if not line.is_total):
            line.meanings = [levels[line.level]]
    elif not stated and (names in ([], [SUBSET.name]) or (len(names) < 2 and not any(n.is_heading for n in labelled))):
        return None
    _place(labelled, levels, _heading_above(layout, column, levels))
    return _with_columns(layout, column, names, lines)


def _indent(row: Sequence[str], column: int) -> int:
    return getattr(row[column], "indent", 0) if column < len(row) else 0


def _line(table: RawTable, number: int, row: Sequence[str], column: int, ours: Callable[[str], str] = str) -> _Line:
    filled = [cell for cell in row if cell]
    is_lone = len(filled) == 1 and not readings(filled[0])
    label = ours(filled[0] if is_lone else row[column] if column < len(row) else "")
    meanings = [name for name, _ in labels.members_named(table, label)] if label else []
    if not meanings and any(one.measures and not one.members for one in labels.read_label(table.name, label)):
        meanings = ["quantity"]
    return _Line(number, row, label, len(filled) > 1, meanings, (_indent(row, column), 0))


def _mark_headings(lines: list[_Line]) -> None:
    """A row without values heads those that are indented under it, or that are of another dimension."""
    of_values = {line.meanings[0] for line in lines if line.has_values and len(line.meanings) == 1}
    of_headings = {line.meanings[0] for line in lines if len(line.meanings) == 1} - of_values
    for below, line in pairwise(reversed(lines)):
        is_other = of_headings.intersection(line.meanings) or not of_values.intersection(line.meanings)
        line.is_heading = not line.has_values and bool(below.level[0] > line.level[0] or is_other)
        if line.is_heading and below.level[0] == line.level[0]:
            line.level = (line.level[0], below.level[1] - 1)


def _dimensions(lines: list[_Line], by_origin: bool) -> dict[Level, str]:
    """That of each level: nothing for a level of totals or of unknown headings."""
    grouped = defaultdict(list)
    for line in lines:
        grouped[line.level].append(line)
    certain = {line.meanings[0] for line in lines if len(line.meanings) == 1}
    levels = {}
    for level, group in grouped.items():
        named = [line for line in group if not line.is_total]
        votes = Counter(name for line in named for name in line.meanings)
        best = max(votes, key=lambda name: (votes[name], name not in certain), default="")
        is_known = best and (votes[best] * 2 >= len(named) or best == ORIGIN.name)
        levels[level] = best if is_known else SUBSET.name if named and level[1] == 0 else ""
    places = [level for level, name in levels.items() if name == PROVINCE.name]
    for level, group in grouped.items():
        may_be_origin = (places and level > max(places)) or (by_origin and level not in places)
        if may_be_origin and any(SPAIN.fullmatch(fold(line.label)) for line in group):
            levels[level] = ORIGIN.name
    return levels


def _heading_above(layout: Layout, column: int, levels: dict[Level, str]) -> list[_Line]:
    """Where each block repeats the header, the first block's heading stands above it."""
    above = layout.header_rows.start - 1
    if above < 0 or (line := _line(layout.table, 0, layout.sheet.rows[above], column)).has_values:
        return []
    line.level = (line.level[0], -1)
    fits = levels.get(line.level) and (levels[line.level] in line.meanings or line.is_total)
    return [line] if fits else []


def _place(lines: list[_Line], levels: dict[Level, str], path: list[_Line]) -> None:
    """Give each line the members of the lines that it stands under, and its own."""
    deepest = {name: level for level, name in sorted(levels.items()) if name}
    for line in lines:
        if not (levels[line.level] or line.is_total):
            line.is_heading = False  # Left as it is, to be refused.
            continue
        path = [*(parent for parent in path if parent.level < line.level), line]
        for name, level in deepest.items():
            line.members[name] = "Total" if level > line.level or line.is_total else _UNPLACED
        for step in path:
            name = levels[step.level]
            # A level may mix dimensions: sexes under the nation, and provinces under a community.
            if name != SUBSET.name and name not in step.meanings:
                name = next((one for one in step.meanings if one in deepest), name)
            if name and not (
                step.is_total and name == PROVINCE.name and line.members[name] not in ("Total", _UNPLACED)
            ):
                line.members[name] = str(step.label)


def _with_columns(layout: Layout, column: int, names: list[str], lines: list[_Line]) -> Sheet:
    sheet = layout.sheet

    def widened(row: Sequence[str], cells: Sequence[str] | None = None) -> tuple[str, ...]:
        own = [*row[column : column + 1], *[""] * (len(names) - 1)]
        return (*row[:column], *[""] * (column - len(row)), *(cells or own), *row[column + 1 :])

    rows = [(sheet.row_numbers[at], widened(sheet.rows[at])) for at in range(layout.header_rows.stop - 1)]
    for last in layout.header_rows[-1:]:
        if corner := "".join(sheet.rows[last][column : column + 1]):
            rows.insert(layout.header_rows.start, (sheet.row_numbers[last], (corner,)))
        rows.append((sheet.row_numbers[last], widened(sheet.rows[last], names)))
    for line in lines:
        if not line.is_heading:
            rows.append((line.number, widened(line.cells, [line.members[name] for name in names if line.members])))
    more = len(names) - 1
    merged = {(row, at + more): until + more for (row, at), until in sheet.merged_until.items() if at > column}
    flat = replace(sheet, rows=[row for _, row in rows], row_numbers=[n for n, _ in rows], merged_until=merged)
    return replace(flat, unfolded=range(column, column + len(names)))
