"""The rows that were read and are not in the clean table, and the file that each gave way to."""

import numpy as np
import pandas as pd

from inventory_assets.lineage.ledger import Groups
from inventory_assets.model.raw_table import RawTable
from inventory_assets.model.tables import SUPERSEDED_ROWS
from inventory_assets.model.years import ranges


def figures_of(rows: pd.DataFrame, table: RawTable) -> list[str]:
    """What each row states, in the words of the column `figure`."""
    names = [dimension.name for dimension in table.keys] if table.additive else table.key
    alike = Groups.of(rows, names)
    texts = [" ".join(str(cell) for cell in cells if cell) for cells in rows[names].take(alike.firsts).to_numpy(object)]
    return np.array(texts, dtype=object)[alike.of_row].tolist()


def superseded_rows(everything: pd.DataFrame, standing: pd.DataFrame, table: RawTable) -> list[tuple[object, ...]]:
    """Rows of `SUPERSEDED_ROWS`. `standing` are those of `everything` that count, under the same labels."""
    gone = everything[~everything.index.isin(standing.index) & (everything.value.notna() | (not table.measures))]
    if gone.empty:
        return []
    newest = standing.sort_values("vintage", ascending=False, kind="stable")
    figure = [dimension.name for dimension in table.keys]
    same_key = gone[table.key].merge(newest, how="left")
    same_figure = gone[figure].merge(newest.drop_duplicates(figure), how="left")
    by_file = same_key.file.astype("str").fillna(same_figure.file.astype("str")).fillna("").to_numpy()
    is_same = np.isclose(gone.value, same_key.value, rtol=1e-12, atol=0, equal_nan=True)
    for name in ("unit", *(attribute.name for attribute in table.attributes)):
        is_same &= gone[name].to_numpy() == same_key[name].to_numpy()
    gone = gone.assign(by_file=np.where((by_file == gone.file.to_numpy()) & ~is_same, "", by_file), is_same=is_same)
    gone = gone.assign(figure=figures_of(gone, table))
    return [
        (table.name, *about, *run)
        for about, rows in gone.groupby(SUPERSEDED_ROWS.column_names[1:6])
        for run in ranges(rows.row_number.tolist())
    ]
