"""The rows that were read and are not in the clean table, and the file that each gave way to."""

import numpy as np
import pandas as pd

from inventory_assets.lineage.ledger import Groups, partners
from inventory_assets.model.declarations.raw_table import RawTable
from inventory_assets.model.declarations.tables import SUPERSEDED_ROWS
from inventory_assets.model.years import ranges


def figures_of(rows: pd.DataFrame, table: RawTable) -> list[str]:
    """What each row states, in the words of the column `figure`."""
    names = [dimension.name for dimension in table.keys] if table.additive or table.listed_by else table.key
    alike = Groups.of(rows, names)
    texts = [" ".join(str(cell) for cell in cells if cell) for cells in rows[names].take(alike.firsts).to_numpy(object)]
    return np.array(texts, dtype=object)[alike.of_row].tolist()


def _at(cells: pd.Series, positions: np.ndarray, none: object = "") -> np.ndarray:
    return np.append(cells.to_numpy(object), np.array([none], dtype=object))[positions]


def superseded_rows(
    everything: pd.DataFrame, standing: pd.DataFrame, table: RawTable, known: pd.DataFrame | None = None
) -> list[tuple[object, ...]]:
    """Rows of `SUPERSEDED_ROWS`. `standing` are those of `everything` that count, under the same labels.

    `known` has `by_file` and `is_same` of the rows that gave way to others with another key.
    """
    has_value, is_gone = table.is_stated(everything) | (not table.needs_values), ~everything.index.isin(standing.index)
    found = [_replaced(everything[is_gone & has_value], standing, table)] if (is_gone & has_value).any() else []
    if known is not None and len(known):
        found[0].loc[known.index, known.columns] = known
    if not has_value.all():
        row = [everything[name] for name in ("file", "sheet", "row_number")]
        blank = everything[~has_value.groupby(row).transform("any")]
        found.append(blank.assign(by_file="", figure="", is_same=False, is_blank=True))
    return [
        (table.name, *about, *run)
        for gone in found
        for about, rows in gone.groupby(SUPERSEDED_ROWS.column_names[1:-2])
        for run in ranges(rows.row_number.tolist())
    ]


def _replaced(gone: pd.DataFrame, standing: pd.DataFrame, table: RawTable) -> pd.DataFrame:
    figure = list(table.listed_by) or [dimension.name for dimension in table.keys]
    newest = standing.sort_values("vintage", kind="stable").drop_duplicates(figure, keep="last")
    same_key, same_figure = partners(gone, standing, table.key)[1], partners(gone, newest, figure)[1]
    by_file = np.where(same_key >= 0, _at(standing.file, same_key), _at(newest.file, same_figure))
    values = _at(standing.value, same_key, np.nan).astype(float)
    is_same = (same_key >= 0) & np.isclose(gone.value, values, rtol=1e-12, atol=0, equal_nan=True)
    is_same &= not table.listed_by  # A list gives way whole, whichever of its items recur.
    for name in ("unit", *(attribute.name for attribute in table.attributes)):
        is_same &= gone[name].to_numpy(object) == _at(standing[name], same_key)
    gone = gone.assign(by_file=np.where((by_file == gone.file.to_numpy()) & ~is_same, "", by_file), is_same=is_same)
    return gone.assign(figure=figures_of(gone, table), is_blank=False)
