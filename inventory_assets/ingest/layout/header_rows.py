"""A header of several rows: which rows belong to it, and which labels stand over each column."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from inventory_assets.ingest.layout import labels
from inventory_assets.ingest.layout.aspects import BY_NAME
from inventory_assets.ingest.layout.labels import Label
from inventory_assets.ingest.layout.roles import Title
from inventory_assets.ingest.opening.grid import Sheet
from inventory_assets.ingest.opening.numbers import is_missing, readings
from inventory_assets.model.declarations.raw_table import RawTable
from inventory_assets.model.names.provinces import find_province
from inventory_assets.model.names.units import find_unit
from inventory_assets.model.names.vocabulary import find_year
from inventory_assets.model.wording.text import fold

_MOST_ROWS = 6
_UNLABELLED = "(no label)"


@dataclass
class Header:
    stacks: list[list[str]]
    """For each column, its labels from the top down."""
    readings: list[list[Label]]
    """For each column, the ways to read it as a column of values."""
    corners: list[Title] = field(default_factory=list)
    """Text in the header that labels no column."""


def holds_amounts(row: Sequence[str]) -> bool:
    return any(readings(cell) and not find_year(cell) and not find_province(cell) for cell in row)


def rows_around(sheet: Sheet, anchor: int, table: RawTable) -> range:
    """The row at `anchor`, with the rows of labels straight above and below it."""
    first = last = anchor
    while last - first < _MOST_ROWS and last + 1 < len(sheet.rows) and _continues(sheet, anchor, last + 1, table):
        last += 1
    while last - first < _MOST_ROWS and first and _heads(sheet.rows[first - 1], sheet.rows[first : last + 1], table):
        first -= 1
    return range(first, last + 1)


def titles_above(sheet: Sheet, header: range) -> list[Title]:
    above = zip(sheet.row_numbers[: header.start], sheet.rows[: header.start], strict=True)
    return [
        Title(int(number), tuple(filter(None, row)), over_values=not row[0] and at == header.start - 1)
        for at, (number, row) in enumerate(above)
    ]


def _cell(row: Sequence[str], column: int) -> str:
    return row[column] if column < len(row) else ""


def is_value(cell: str) -> bool:
    return bool(cell) and (is_missing(cell) or bool(readings(cell) and not find_year(cell)))


def _is_stub(rows: Sequence[Sequence[str]], column: int, table: RawTable) -> bool:
    """Whether the column's own name, under any labels that span it, says what its cells are."""
    cells = (cell for row in reversed(rows) if (cell := _cell(row, column)))
    known = (cell for cell in cells if labels.names_a_column(table, cell) or labels.read_label(table.name, cell))
    return labels.names_a_column(table, next(known, ""))


def _continues(sheet: Sheet, anchor: int, index: int, table: RawTable) -> bool:
    """Whether a row has only labels, and none where a row of the body has its own."""
    above, row = sheet.rows[anchor:index], sheet.rows[index]
    under_values = [cell for at, cell in enumerate(row) if cell and labels.read_label(table.name, _cell(above[-1], at))]
    if under_values and all(find_unit(cell) and not readings(cell) for cell in under_values):
        return not any(map(readings, row))
    new = {at: cell for at, cell in enumerate(row) if cell and cell != _cell(above[-1], at)}
    if any(map(is_value, new.values())):
        return False
    first_value = next((at for at, cell in enumerate(above[0]) if at and labels.read_label(table.name, cell)), 1)
    others = {at: cell for at, cell in new.items() if not labels.names_a_column(table, cell)}
    if any(at < first_value or _is_stub(above, at, table) for at in others):
        return False
    return any(labels.read_label(table.name, cell) for cell in others.values()) if others else bool(new)


def _heads(row: Sequence[str], below: Sequence[Sequence[str]], table: RawTable) -> bool:
    """Whether a row says something known about the columns of values under it."""
    width = max(map(len, below))
    cells = [cell for at, cell in enumerate(row[:width]) if at and cell and not _is_stub(below, at, table)]
    corner = below[-1][0]
    is_named = corner and labels.names_a_column(table, row[0]) and not labels.names_a_column(table, corner)
    is_body = is_named or any(map(is_value, below[-1])) or labels.members_named(table, corner)
    if is_body or holds_amounts(row) or any(row[width:]):
        return False
    return any(labels.read_label(table.name, cell) or labels.names_a_column(table, cell) for cell in cells)


def read_header(sheet: Sheet, positions: range, table: RawTable) -> Header:
    rows = [sheet.rows[at] for at in positions]
    if len(rows) == 1:
        return Header([[cell] for cell in rows[0]], [list(labels.read_label(table.name, cell)) for cell in rows[0]])
    numbers, width = [int(sheet.row_numbers[at]) for at in positions], max(map(len, rows))
    stubs = {at for at in range(width) if at == 0 or _is_stub(rows, at, table)}
    grid = _continued(rows, numbers, stubs, sheet.merged_until)
    meanings = [_meanings([cell if at not in stubs else "" for at, cell in enumerate(row)], table) for row in grid]
    header = Header([], [])
    for at in range(width):
        stack = list(dict.fromkeys(row[at] for row in grid if row[at]))
        if at in stubs:
            named = [cell for cell in stack if labels.names_a_column(table, cell)]
            # `Unidad` under a column's name labels a row of units.
            stack = (
                [cell for cell in named if fold(cell) not in labels.UNIT_HEADERS][-1:] or named[-1:] or [grid[-1][at]]
            )
            texts = ((number, row[at]) for number, row in zip(numbers, grid, strict=True))
            header.corners += [Title(number, (text,)) for number, text in texts if text and text not in named + stack]
            readings = list(labels.read_label(table.name, stack[0]))
        else:
            # A word that is repeated downwards was one merged cell, unless each can mean something else.
            cells = {
                (depth if len(meanings[depth][at]) > 1 else row[at]): meanings[depth][at]
                for depth, row in enumerate(grid)
                if row[at]
            }
            readings = labels.stacked(list(cells.values())) if cells else []
        header.stacks.append(stack)
        header.readings.append(readings)
    return header


def _continued(
    rows: Sequence[Sequence[str]], numbers: list[int], stubs: set[int], merged_until: dict[tuple[int, int], int]
) -> list[list[str]]:
    """Each label repeated over the blanks to its right, as far as the next label in its row or above."""
    width = max(map(len, rows))
    grid = [[_cell(row, at) for at in range(width)] for row in rows]
    starts: set[int] = set()
    for depth, row in enumerate(grid[:-1]):
        label, until, seen = "", width, False
        for at in range(width):
            has_labels_below = any(_cell(lower, at) for lower in rows[depth + 1 :])
            if at in stubs:
                label = ""
            elif row[at]:
                label, until, seen = row[at], merged_until.get((numbers[depth], at), width), True
                starts.add(at)
            elif at in starts or at > until:
                label = ""
            elif has_labels_below:
                # A label to its right may have been centred over this column too.
                is_first_group = not seen and any(row[at:]) and not any(upper[at] for upper in grid[:depth])
                row[at] = _UNLABELLED if is_first_group else label
    return grid


def _meanings(row: list[str], table: RawTable) -> list[Sequence[Label]]:
    """An unknown label among the members of an aspect, such as a country among nationalities, is one more."""
    found = [labels.read_label(table.name, cell) for cell in row]
    named = {name for readings in found for label in readings for name in label.names}
    aspect = named.pop() if len(named) == 1 and named <= BY_NAME.keys() else None

    def unread(cell: str) -> Sequence[Label]:
        if labels.names_a_column(table, cell) or (cell == _UNLABELLED and not (aspect or named)):
            return [Label()]
        return [Label(members=((aspect, cell),))] if aspect and cell != _UNLABELLED else []

    return [readings or (unread(cell) if cell else []) for cell, readings in zip(row, found, strict=True)]
