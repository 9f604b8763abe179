"""What reading one file gives, whatever its format."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from inventory_assets.ingest.opening.columns import Column
from inventory_assets.lineage.frames import as_text, text_dtype
from inventory_assets.model.configuration.recipe import Recipe
from inventory_assets.model.declarations.raw_table import VALUE_COLUMNS, RawTable
from inventory_assets.model.names.quality import REPORTED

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
    recipe: str = ""
    """Where its recipe is written, unless it is all guessed."""
    recipes: list[Recipe] = field(default_factory=list)
    """The one that each sheet was read by. A kept reading has none."""


def value_columns(table: RawTable) -> list[str]:
    return [name for name in table.table.column_names if name not in _SET_WHEN_MERGED]


def as_values(rows: pd.DataFrame, table: RawTable) -> pd.DataFrame:
    """`rows` with exactly the columns that a reader gives. Text that repeats becomes categorical."""
    types = {column.name: column.type for column in (*table.table.columns, *VALUE_COLUMNS)}
    columns = {}
    for name in value_columns(table):
        cells = rows[name] if name in rows else _filled(_DEFAULTS.get(name, ""), rows.index)
        if isinstance(cells.dtype, pd.CategoricalDtype) and types[name] in ("int", "text"):
            used = Column(cells.cat.categories.to_numpy(dtype=object), cells.array.codes).compact()
            years = types[name] == "int"
            columns[name] = np.array([t or 0 for t in used.texts], np.int32)[used.codes] if years else categorical(used)
        elif types[name] == "int":
            columns[name] = (cells if cells.dtype.kind == "i" else cells.replace("", "0")).astype("int32").array
        elif types[name] == "float":
            columns[name] = cells.astype("float64").array
        else:
            columns[name] = cells.astype("str").array if types[name] == "verbatim" else as_text(cells)
    return pd.DataFrame(columns, copy=False)


def _filled(value: object, index: pd.Index) -> pd.Series:
    return pd.Series(categorical(Column.constant(value, len(index))) if isinstance(value, str) else value, index)


def categorical(column: Column, *also: str) -> pd.Categorical:
    """With sorted categories, among them `also` and, with those, the blank."""
    categories = sorted({*map(str, column.texts), *also, *([""] if also else [])})
    code_of = {text: code for code, text in enumerate(categories)}
    codes = np.array([code_of[text] for text in column.texts], dtype=np.min_scalar_type(-len(categories) - 1))
    return pd.Categorical.from_codes(codes[column.codes], dtype=text_dtype(tuple(categories)), validate=False)
