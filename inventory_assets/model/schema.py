"""How a table is declared.

One declaration yields the Arrow schema, the validation, the Dagster metadata, the DuckDB comments and
the data dictionary. In a data frame a null is `""` in a text column, 0 in an `int` or `id` column and
NaN in a `float` column; storage turns them into real nulls and back.
"""

from dataclasses import dataclass
from typing import Literal

ColumnType = Literal["text", "verbatim", "int", "id", "float", "bool", "ids", "floats"]

SQL_TYPES: dict[ColumnType, str] = {
    "text": "VARCHAR",
    "verbatim": "VARCHAR",  # Text that seldom repeats, and so is not categorical.
    "int": "INTEGER",
    "id": "BIGINT",
    "float": "DOUBLE",
    "bool": "BOOLEAN",
    "ids": "BIGINT[]",
    "floats": "DOUBLE[]",
}


@dataclass(frozen=True)
class Column:
    name: str
    type: ColumnType
    description: str
    unit: str = ""
    nullable: bool = False
    derived_from: tuple[str, ...] = ()
    """Upstream columns as `table.column`, beyond a column of the same name."""

    @property
    def comment(self) -> str:
        return f"{self.description} [{self.unit}]" if self.unit else self.description


@dataclass(frozen=True)
class Table:
    name: str
    description: str
    columns: tuple[Column, ...]
    key: tuple[str, ...]

    @property
    def column_names(self) -> list[str]:
        return [column.name for column in self.columns]
