"""How a table of `data_raw/` is declared: its dimensions, its measures and the clean table that they give."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from math import inf
from typing import Any

from inventory_assets.model.names.vocabulary import Dimension
from inventory_assets.model.schema import Column, Table

Range = tuple[float, float]


@dataclass(frozen=True)
class Measure:
    """A kind of number that a table holds."""

    name: str
    unit: str
    """Empty where each row states its own."""
    spellings: str = ""
    whole: bool = False
    each: Range = (0, inf)
    """Plausible range of one value."""
    national: Mapping[str, Range] = field(default_factory=dict)
    """Plausible range of a year's sum over Spain, by category or owner; `""` serves the rest."""
    may_be_zero: bool = True
    adds_up: bool = True


@dataclass(frozen=True)
class RawTable:
    name: str
    description: str
    keys: tuple[Dimension, ...]
    measures: tuple[Measure, ...] = ()
    details: tuple[Dimension, ...] = ()
    """Keys that a file may leave out."""
    attributes: tuple[Dimension, ...] = ()
    """Text that a row states, rather than text that identifies it."""
    additive: bool = False
    """Whether rows add up, so that a row or column called Total is a sum to check."""
    levels_compete: bool = False
    """Whether the details and the measures are other ways of stating the same total."""
    reference_day: str = ""
    """`MM-DD`, for a stock: the day that stands for its year where a file gives several."""
    may_be_absent: tuple[Mapping[str, tuple[str, ...]], ...] = ()
    """Parts of a breakdown that a file may leave out or blank, each as the members of some columns."""
    needs_every_province: bool = True
    listed_by: tuple[str, ...] = ()
    """Makes it a list of places, in which every row counts. A newer vintage replaces all rows alike in these."""
    required: tuple[str, ...] = ()
    """Of a list: the measures and attributes that a file must have. It may have no other values at all."""
    takes_notation_keys: bool = False
    """Whether a key such as NO may stand in place of a number. Unlike a blank, it replaces an older number."""

    @property
    def dimensions(self) -> tuple[Dimension, ...]:
        return (*self.keys, *self.details)

    @property
    def key(self) -> list[str]:
        return [*(dimension.name for dimension in self.dimensions), "quantity"]

    @property
    def needs_values(self) -> bool:
        """Whether a row without a number says nothing."""
        return bool(self.measures) and not self.listed_by

    def is_stated(self, rows: Any) -> Any:
        """Of a data frame: which rows are not blank."""
        return rows.value.notna() | (rows.notation_key != "") if self.takes_notation_keys else rows.value.notna()

    def measure(self, name: str) -> Measure:
        return next(measure for measure in self.measures if measure.name == name)

    @cached_property
    def table(self) -> Table:
        """The clean table: one row per value, with the cell it came from."""
        columns = [dimension.column() for dimension in self.keys]
        columns += [dimension.column(nullable=True) for dimension in (*self.details, *self.attributes)]
        names = ", ".join(measure.name for measure in self.measures) or "text only"
        columns.append(Column("quantity", "text", f"What the value is: {names}", nullable=not self.measures))
        return Table(self.name, self.description, (*columns, *VALUE_COLUMNS), tuple(self.key))


VALUE_COLUMNS = (
    Column("value", "float", "The value, in `unit`", nullable=True),
    Column("unit", "text", "Unit of `value`", nullable=True),
    Column("quality", "text", "Quality labels, joined by +"),
    Column("note", "text", "Remark from the file or from the reader", nullable=True),
    Column("value_id", "id", "Identifies this value in the lineage tables"),
    Column("file", "text", "The file it came from, under data_raw/"),
    Column("file_sha256", "text", "SHA-256 of that file"),
    Column("sheet", "text", "Worksheet, in a workbook", nullable=True),
    Column("row_number", "int", "Row of the file, counted from 1; the first of `summed_rows`", nullable=True),
    Column("column_name", "text", "Header of the cell's column", nullable=True),
    Column("as_written", "verbatim", "The cell as the file has it; null for a sum", nullable=True),
    Column("scale", "float", "What the written number was multiplied by to give `unit`"),
    Column("last_digit", "float", "Worth of one unit of the last written digit, in `unit`", nullable=True),
    Column("summed_rows", "text", "The rows added up, where the value is a sum", nullable=True),
)
