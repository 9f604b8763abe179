"""What reading one file gives, whatever its format."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from inventory_assets.model.datasets import VALUE_COLUMNS, RawTable
from inventory_assets.model.frames import as_text
from inventory_assets.model.quality import REPORTED

_SET_WHEN_MERGED = ("value_id", "file", "file_sha256")
_DEFAULTS = {"quality": REPORTED, "row_number": 0, "scale": 1.0, "last_digit": np.nan, "value": np.nan}


@dataclass
class Reading:
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    """Rows made with `as_values`, by the name of their clean table."""
    how: list[str] = field(default_factory=list)
    """How the file was understood, for `inventory check`."""
    notices: list[str] = field(default_factory=list)
    """What was passed over or decided, which a build shows as a warning."""
    accounting: list[tuple[str, str, int]] = field(default_factory=list)
    """For a census: outcome, reason and number of rows."""


def value_columns(table: RawTable) -> list[str]:
    return [name for name in table.table.column_names if name not in _SET_WHEN_MERGED]


def as_values(rows: pd.DataFrame, table: RawTable) -> pd.DataFrame:
    """`rows` with exactly the columns that a reader gives. Text that repeats becomes categorical."""
    types = {column.name: column.type for column in (*table.table.columns, *VALUE_COLUMNS)}
    columns = {}
    for name in value_columns(table):
        cells = rows[name] if name in rows else pd.Series(_DEFAULTS.get(name, ""), index=rows.index)
        if types[name] == "int":
            columns[name] = (cells if cells.dtype.kind == "i" else cells.replace("", "0")).astype("int32")
        elif types[name] == "float":
            columns[name] = cells.astype("float64")
        else:
            columns[name] = cells.astype("str") if types[name] == "verbatim" else as_text(cells)
    return pd.DataFrame(columns).reset_index(drop=True)
