"""The part that each row and column of a sheet plays."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from inventory_assets.ingest.layout.aspects import BY_NAME, BY_WORD, Aspect
from inventory_assets.ingest.layout.labels import Label
from inventory_assets.ingest.opening.columns import Column
from inventory_assets.ingest.opening.grid import Sheet
from inventory_assets.model.declarations.datasets import TRAFFIC_COUNTS
from inventory_assets.model.declarations.raw_table import RawTable
from inventory_assets.model.names.units import Unit
from inventory_assets.model.names.vocabulary import NOTE, PROVINCE, QUALITY, Dimension
from inventory_assets.model.wording.text import single_spaced

ANY_VALUE = "value"
"""In a recipe, values whose quantity the row, the unit or the table decides."""
_SAMPLE_ROWS = 300


def word_for(name: str) -> str:
    """How a recipe calls a dimension or an aspect."""
    return BY_NAME[name].word if name in BY_NAME else name.removesuffix("_code")


def dimensions_by_word(table: RawTable) -> dict[str, Dimension]:
    every = (*table.dimensions, *table.attributes, QUALITY, NOTE)
    return {word: dimension for dimension in every for word in (word_for(dimension.name), dimension.name)}


def roles_of(table: RawTable) -> list[str]:
    """What a column may hold besides labels and values. A `municipality_code` starts with its province's."""
    places = ["community", "municipality_code"] * (PROVINCE in table.dimensions)
    return [*["road", "from_km", "to_km"] * (table is TRAFFIC_COUNTS), "unit", "quantity", "flag", *places]


def meanings_of(table: RawTable) -> list[str]:
    values = [*(measure.name for measure in table.measures), *[ANY_VALUE] * bool(table.measures)]
    return list(dict.fromkeys([*dimensions_by_word(table), *values, *roles_of(table), *BY_WORD]))


@dataclass(frozen=True)
class Title:
    """The text of one row above the table, or of a cell in a corner of its header."""

    row: int
    cells: tuple[str, ...]
    over_values: bool = False
    """Whether it stands where a label of the columns would."""

    @property
    def text(self) -> str:
        return " ".join(self.cells)


@dataclass
class Layout:
    table: RawTable
    sheet: Sheet
    header_rows: range
    """Positions in the sheet's rows."""
    header: Sequence[str]
    """The name of each column: its labels from the top down."""
    titles: list[Title]
    file_stem: str
    keys: dict[int, Dimension] = field(default_factory=dict)
    values: dict[int, Label] = field(default_factory=dict)
    roles: dict[str, int] = field(default_factory=dict)
    """The column of each of `roles_of` that the sheet has."""
    breakdowns: dict[int, Aspect] = field(default_factory=dict)
    """Further text columns, such as sex or road type."""
    ratios: list[int] = field(default_factory=list)
    unknown: list[int] = field(default_factory=list)
    fixed: dict[str, str] = field(default_factory=dict)
    """Members that hold for the whole sheet."""

    # Only a recipe gives these.
    units: dict[int, Unit | None] = field(default_factory=dict)
    usual_unit: Unit | None = None
    """Of values that state none."""
    words: dict[int, dict[str, str]] = field(default_factory=dict)
    where: dict[int, tuple[str, ...]] = field(default_factory=dict)
    add_up: list[int] = field(default_factory=list)
    fill_down: list[int] = field(default_factory=list)
    skipped: list[int] = field(default_factory=list)
    """The numbers of the rows that it leaves out by their place."""
    telling_apart: list[int] = field(default_factory=list)
    """Text columns that it leaves out. Rows that differ in one are never taken for repeats."""

    @property
    def header_row(self) -> int:
        return int(self.sheet.row_numbers[self.header_rows[-1]]) if self.header_rows else 0

    @property
    def body(self) -> list[Column]:
        return self.sheet.columns(self.header_rows.stop, len(self.header))

    @property
    def used(self) -> set[int]:
        return {*self.keys, *self.values, *self.breakdowns, *self.roles.values(), *self.add_up}

    def name(self, column: int) -> str:
        return single_spaced(self.header[column]) or self.sheet.position(column)

    @property
    def context(self) -> list[str]:
        """The titles, the sheet's name and the file's name, which may give the year, unit or measure."""
        return [*(title.text for title in self.titles), self.sheet.name, self.file_stem]

    @property
    def across(self) -> set[str]:
        """The dimensions and aspects whose members name columns."""
        return {name for label in self.values.values() for name in label.names}

    @property
    def given(self) -> set[str]:
        named = {one.name for one in self.keys.values()} | {one.name for one in self.breakdowns.values()}
        return named | self.across | set(self.fixed)

    @property
    def lacking(self) -> list[str]:
        given = self.given
        lacking = [dimension.name for dimension in self.table.keys if dimension.name not in given]
        if self.table.listed_by:
            given |= {measure for label in self.values.values() for measure in label.measures}
            return lacking + [name for name in self.table.required if name not in given]
        if not self.table.measures:
            return lacking + [a.name for a in self.table.attributes if a.name not in given]
        return lacking if self.values else [*lacking, " or ".join(m.name for m in self.table.measures)]

    @property
    def recognised(self) -> int:
        named = sum(bool(label.measures) for label in self.values.values())
        return len(self.keys) + len(self.values) + named + ("unit" in self.roles)

    def first_rows(self) -> Sequence[Sequence[str]]:
        return self.sheet.rows[self.header_rows.stop : self.header_rows.stop + _SAMPLE_ROWS]

    def sample(self, column: int) -> list[str]:
        return [
            row[column] for row in self.first_rows() if column < len(row) and row[column] and sum(map(bool, row)) > 1
        ]
