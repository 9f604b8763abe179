"""Where a series' values are written, for a message that sends someone to check them."""

from collections.abc import Callable, Collection, Sequence

import pandas as pd

from inventory_assets.lineage.places import place_of_rows
from inventory_assets.model.configuration.settings import Settings
from inventory_assets.model.declarations.datasets import tables_of_series
from inventory_assets.model.schema import Table
from inventory_assets.model.wording.messages import joined

_READ = ("year", "series", "quantity", "category", "file", "sheet", "row_number")
_SPANS_SHOWN = 3


def places_of_series(
    frame: Callable[[Table, Sequence[str]], pd.DataFrame],
    settings: Settings,
    series: str,
    vehicles: str,
    years: Collection[int],
) -> str:
    """A filled year sends the reader to the series that it follows."""
    chain = [_rows(frame, name, vehicles) for name in settings.chain(series)]
    numbers: dict[tuple[str, str], set[int]] = {}
    for year in years:
        found = next((rows[rows.year == year] for rows in chain if (rows.year == year).any()), chain[0][:0])
        for place, rows in found.groupby(["file", "sheet"]):
            numbers.setdefault(place, set()).update(rows.row_number)
    return joined((place_of_rows(*place, rows, _SPANS_SHOWN) for place, rows in numbers.items()), "; ")


def _rows(frame: Callable[[Table, Sequence[str]], pd.DataFrame], series: str, vehicles: str) -> pd.DataFrame:
    table = tables_of_series(series)[0].table
    rows = frame(table, [name for name in _READ if name in table.column_names])
    if "category" in rows:
        return rows[rows.category == vehicles] if vehicles else rows
    if "series" in rows:
        return rows[rows.series == series]
    return rows[rows.quantity.isin([series, series.removesuffix("_t") + "_m2"])]
