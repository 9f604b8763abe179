"""The clean tables of the geography, with a row for each place and its geometry."""

from typing import Any

import pandas as pd
import shapely

from inventory_assets.model.declarations.geography import MUNICIPALITIES, ROAD_LINES
from inventory_assets.model.declarations.raw_table import RawTable


def outlines_of(boundaries: pd.DataFrame) -> list[Any]:
    """One valid geometry for each province, in code order."""
    features = boundaries.astype({"province_code": "str"}).groupby("province_code").outline
    parts = (_geometries(outlines) for _code, outlines in features)
    return [shapely.union_all(some) if len(some) > 1 else some[0] for some in parts]


def towns_of(municipalities: pd.DataFrame) -> pd.DataFrame:
    return _items(municipalities, MUNICIPALITIES, "population")


def lines_of(road_lines: pd.DataFrame) -> pd.DataFrame:
    lines = _items(road_lines, ROAD_LINES, "length_km")
    return lines.assign(line=_geometries(lines.line))


def _items(rows: pd.DataFrame, table: RawTable, always_given: str) -> pd.DataFrame:
    """A column for each quantity. `item_id` is the id of the value that every item has."""
    key = [dimension.name for dimension in table.dimensions]
    rows = rows.assign(item=rows.groupby(key).ngroup())
    items = rows[rows.quantity == always_given].set_index("item")
    values = {one.name: rows[rows.quantity == one.name].set_index("item").value for one in table.measures}
    texts = items[[*key, *(one.name for one in table.attributes), "file"]].astype("str")
    return texts.assign(
        item_id=items.value_id, **{name: one.reindex(items.index) for name, one in values.items()}
    ).reset_index(drop=True)


def _geometries(texts: pd.Series) -> Any:
    return shapely.force_2d(shapely.from_wkt(texts.to_numpy(dtype=object)))
