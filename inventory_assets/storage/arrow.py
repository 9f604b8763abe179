"""Between data frames and Arrow tables, by a table's declaration."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from inventory_assets.lineage.frames import as_text, texts_at
from inventory_assets.model.declarations import checks
from inventory_assets.model.declarations.geography import DEGREES
from inventory_assets.model.findings import Finding
from inventory_assets.model.schema import Column, ColumnType, Table

_TYPES: dict[ColumnType, pa.DataType] = {
    "text": pa.dictionary(pa.int32(), pa.string()),
    "verbatim": pa.string(),
    "int": pa.int32(),
    "id": pa.int64(),
    "float": pa.float64(),
    "bool": pa.bool_(),
    "ids": pa.large_list(pa.int64()),
    "floats": pa.large_list(pa.float64()),
}
_NUMPY = {"int": np.int32, "id": np.int64, "float": np.float64, "bool": np.bool_}
_NEVER_NEGATIVE = ("value", "activity", "factor", "emission_t", "share")


def _is_numpy(column: Column) -> bool:
    """NumPy has no null for a truth value."""
    return column.type in _NUMPY and not (column.type == "bool" and column.nullable)


def arrow_schema(table: Table) -> pa.Schema:
    return pa.schema([pa.field(column.name, _TYPES[column.type]) for column in table.columns])


def conform(frame: pd.DataFrame, table: Table) -> pd.DataFrame:
    """The declared columns in their declared types, sorted by key."""
    columns = {column.name: _conform(frame[column.name], column) for column in table.columns}
    return in_key_order(pd.DataFrame(columns, copy=False), table)


def in_key_order(frame: pd.DataFrame, table: Table) -> pd.DataFrame:
    return frame.sort_values(list(table.key), kind="stable", ignore_index=True)


def _conform(cells: pd.Series, column: Column) -> object:
    if column.type == "text":
        return as_text(cells)
    if column.type == "verbatim":
        return cells.astype("str").array
    if column.type == "float":
        values = cells.to_numpy(dtype=float, na_value=np.nan)
        return np.where(np.isnan(values), np.nan, values)  # One bit pattern for NaN, so that hashes agree.
    if _is_numpy(column):
        return (cells.fillna(0) if cells.hasnans else cells).to_numpy(dtype=_NUMPY[column.type])
    return cells.astype(pd.ArrowDtype(_TYPES[column.type])).array


def faults(frame: pd.DataFrame, table: Table) -> Iterator[Finding]:
    """What is wrong with a conformed frame."""
    for column in table.columns:
        cells, where = frame[column.name], f"{table.name}.{column.name}"
        if column.type == "float":
            values = cells.to_numpy()
            empty = np.isnan(values)
            if np.isinf(values).any():
                yield Finding(checks.SCHEMA, f"{where} holds an infinite value")
            is_negative = (values < 0) & (frame.get("unit", "") != DEGREES)
            if column.name in _NEVER_NEGATIVE and is_negative.any():
                first = frame[list(table.key)].iloc[int(np.argmax(is_negative))]
                yield Finding(checks.NOT_NEGATIVE, f"{where} is negative for {' '.join(map(str, first)).strip()}")
        elif column.type == "text" and "" in cells.array.categories:
            empty = cells.array.codes == cells.array.categories.get_loc("")
        else:
            empty = cells.to_numpy() == 0 if column.type == "id" else np.zeros(0, dtype=bool)
        if not column.nullable and empty.any():
            yield Finding(checks.SCHEMA, f"{where} is empty in {empty.sum():,} rows")
    if table.key and (repeated := frame.duplicated(list(table.key))).any():
        first = frame.loc[repeated, list(table.key)].iloc[0]
        yield Finding(checks.SCHEMA, f"{table.name} has two rows for {' '.join(map(str, first))}")


def to_arrow(frame: pd.DataFrame, table: Table) -> pa.Table:
    """`frame` is conformed."""
    return pa.table([_to_arrow(frame[column.name], column) for column in table.columns], schema=arrow_schema(table))


def _to_arrow(cells: pd.Series, column: Column) -> pa.Array:
    if column.type == "text":
        codes, texts = cells.array.codes.astype(np.int32), cells.array.categories
        blank = codes == texts.get_loc("") if "" in texts else None
        return pa.DictionaryArray.from_arrays(codes, pa.array(texts.tolist(), pa.string()), mask=blank)
    if column.type == "verbatim":
        return pa.array(cells.mask(cells == "")).cast(pa.string())
    if column.type in ("int", "id") and column.nullable:
        return pa.array(cells.to_numpy(), mask=cells.to_numpy() == 0)
    return pa.array(cells, _TYPES[column.type], from_pandas=True)


def to_frame(arrow: pa.Table, table: Table) -> pd.DataFrame:
    """The inverse of `to_arrow`, for the columns that `arrow` has."""
    declared = {column.name: column for column in table.columns}
    return pd.DataFrame({name: _from_arrow(arrow[name], declared[name]) for name in arrow.column_names}, copy=False)


def _from_arrow(cells: pa.ChunkedArray, column: Column) -> object:
    if column.type == "text":
        whole = cells.combine_chunks()
        texts = [*whole.dictionary.to_pylist(), *[""] * bool(whole.null_count)]
        return texts_at(texts, pc.fill_null(whole.indices, len(texts) - 1).to_numpy())
    if column.type == "verbatim":
        return pc.fill_null(cells, "").to_pandas().array
    if column.type in ("int", "id"):
        return pc.fill_null(cells, 0).to_numpy()
    if _is_numpy(column):
        return cells.to_numpy()
    return pd.arrays.ArrowExtensionArray(cells.cast(_TYPES[column.type]))
