"""The part that each row and column of a sheet plays."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from inventory_assets.ingest.layout.aspects import Aspect
from inventory_assets.ingest.layout.labels import Label
from inventory_assets.ingest.opening.grid import Sheet
from inventory_assets.model.raw_table import RawTable
from inventory_assets.model.vocabulary import Dimension

_SAMPLE_ROWS = 300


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
    unit: int | None = None
    quantity: int | None = None
    region: int | None = None
    municipality_code: int | None = None
    """DGT's `Código INE`, whose first two digits are the province."""
    breakdowns: dict[int, Aspect] = field(default_factory=dict)
    """Further text columns, such as sex or road type."""
    ratios: list[int] = field(default_factory=list)
    unknown: list[int] = field(default_factory=list)
    fixed: dict[str, str] = field(default_factory=dict)
    """Members that hold for the whole sheet, from its name, its titles or the settings."""

    @property
    def header_row(self) -> int:
        return int(self.sheet.row_numbers[self.header_rows[-1]])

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
        if not self.table.measures:
            return lacking + [a.name for a in self.table.attributes if a.name not in given]
        return lacking if self.values else [*lacking, " or ".join(m.name for m in self.table.measures)]

    @property
    def recognised(self) -> int:
        named = sum(bool(label.measures) for label in self.values.values())
        return len(self.keys) + len(self.values) + named + (self.unit is not None)

    def first_rows(self) -> Sequence[Sequence[str]]:
        return self.sheet.rows[self.header_rows.stop : self.header_rows.stop + _SAMPLE_ROWS]

    def sample(self, column: int) -> list[str]:
        return [
            row[column] for row in self.first_rows() if column < len(row) and row[column] and sum(map(bool, row)) > 1
        ]
