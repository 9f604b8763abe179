"""Merge the files of a list of places. For each province, the newest vintage that has it replaces the others whole."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
import shapely

from inventory_assets.ingest.merging.vintages import DATE_THEM
from inventory_assets.lineage.places import first_spans
from inventory_assets.model.declarations.geography import BOUNDARIES, MUNICIPALITIES, ROAD_LINES
from inventory_assets.model.declarations.raw_table import RawTable
from inventory_assets.model.errors import Problem
from inventory_assets.model.names.provinces import listed, provinces
from inventory_assets.model.wording.messages import message as _
from inventory_assets.model.wording.text import figure

_ITEM = ["file", "sheet", "row_number"]
_KM_PER_DEGREE = 111.2
_MAY_DIFFER_BY = 1.5
"""A factor that simplified outlines and other years' lists stay within, and most mistakes do not."""
_NEAR_KM, _NEAR_PER_WIDTH = 20, 0.5
"""Assumed: an outline's centre is within half the root of the province's area from its usual one, or within 20 km."""


def merged_list(
    rows: pd.DataFrame, table: RawTable, unchecked: list[str], notices: dict[str, list[str]], problems: list[Problem]
) -> pd.DataFrame:
    """The rows that count, under their own labels. The files in `unchecked` have their ranges switched off."""
    standing = rows[rows.vintage == rows.groupby(list(table.listed_by)).vintage.transform("max")]
    if table is BOUNDARIES:
        problems += _outline_problems(standing)
    if table is MUNICIPALITIES:
        problems += (one for one in _town_problems(standing, rows) if one.file not in unchecked)
    if table is ROAD_LINES:
        for file, notice in (*_lines_without_owner(standing), *_shorter_networks(standing, rows)):
            notices[file].append(notice)
    if table.measures:
        _warn_of_repeats(standing, table, notices)
    return _told_apart(standing, table)


def _told_apart(rows: pd.DataFrame, table: RawTable) -> pd.DataFrame:
    """The second item of a name gets a 2, and so on."""
    items = rows.drop_duplicates(_ITEM)
    number = items.groupby([dimension.name for dimension in table.dimensions]).cumcount() + 1
    if not (number > 1).any():
        return rows
    number = rows[_ITEM].merge(items[_ITEM].assign(number=number), how="left").number.set_axis(rows.index)
    name = rows["name"].astype("str")
    return rows.assign(name=name.mask(number > 1, (name + " #" + number.astype("str")).str.strip()).astype("category"))


def _warn_of_repeats(rows: pd.DataFrame, table: RawTable, notices: dict[str, list[str]]) -> None:
    items = rows.assign(content=pd.util.hash_pandas_object(rows[["quantity", "value"]], index=False))
    items = items.assign(content=items.groupby(_ITEM).content.transform("sum")).drop_duplicates(_ITEM)
    same = [one.name for one in (*table.dimensions, *table.attributes)]
    for file, again in items[items.duplicated([*same, "content"])].groupby("file"):
        said = _("Row %(rows)s repeats another, and both count.", rows=first_spans(again.row_number, 6))
        notices[file].append(said)


def _lines_without_owner(lines: pd.DataFrame) -> Iterator[tuple[str, str]]:
    beside_owners = lines[(lines.owner == "") & lines.province_code.isin(lines.province_code[lines.owner != ""])]
    for file, some in beside_owners.groupby("file"):
        said = _(
            "Its lines name no owner, so they count as the State's, beside the other lines of %(places)s. "
            "Add an `owner` column: state, regional or provincial.",
            places=listed(sorted(some.province_code.unique())),
        )
        yield file, said


def _shorter_networks(standing: pd.DataFrame, everything: pd.DataFrame) -> Iterator[tuple[str, str]]:
    """A new section, given alone, would replace all its owner's lines in the province."""
    if len(standing) == len(everything):
        return
    network, lines = ["province_code", "owner"], everything.drop_duplicates(_ITEM)
    lines = lines.assign(drawn=shapely.length(shapely.from_wkt(lines.line.to_numpy(dtype=object))))
    sizes = lines.groupby([*network, "vintage"], as_index=False).agg(drawn=("drawn", "sum"), file=("file", "last"))
    sizes["before"] = sizes.groupby(network).drawn.shift()
    newest = sizes.drop_duplicates(network, keep="last")
    for file, some in newest[newest.drawn * _MAY_DIFFER_BY < newest.before].groupby("file"):
        said = _(
            "Its lines replace all of their owner's in %(places)s, and are much shorter. Give the whole network.",
            places=listed(sorted(some.province_code.unique())),
        )
        yield file, said


def _town_problems(standing: pd.DataFrame, everything: pd.DataFrame) -> Iterator[Problem]:
    def totals(rows: pd.DataFrame, quantity: str) -> pd.DataFrame:
        by_vintage = rows[rows.quantity == quantity].groupby(["province_code", "vintage"], as_index=False)
        return by_vintage.agg(total=("value", "sum"), file=("file", "last"))

    older = totals(everything.drop(standing.index), "population").drop_duplicates("province_code", keep="last")
    for row in totals(standing, "population").merge(older, on="province_code", suffixes=("", "_before")).itertuples():
        if row.total * _MAY_DIFFER_BY < row.total_before:
            people = f"{figure(row.total)} people, and would replace the {figure(row.total_before)}"
            cause = f"gives {listed([row.province_code])} {people} of {row.file_before}"
            yield Problem(row.file, cause, "Give every municipality of that province.")
    for row in totals(standing, "area_km2").itertuples():
        if row.total > _MAY_DIFFER_BY * (own := provinces()[row.province_code].area_km2):
            cause = f"gives {listed([row.province_code])} {figure(row.total)} km2, not about {figure(own)}"
            yield Problem(row.file, cause, "Give each municipality once. Write (ha) in the header of hectares.")


def _outline_problems(rows: pd.DataFrame) -> Iterator[Problem]:
    if missing := sorted(provinces().keys() - set(rows.province_code)):
        yield Problem(rows.file.iloc[-1], f"has no outline for {listed(missing)}", "Give all 52 provinces.")
    rivals = rows[rows.groupby("province_code").file.transform("nunique") > 1].file.unique()
    if len(rivals):
        yield Problem(rivals[0], f"has outlines that the equally new {rivals[1]} has too", DATE_THEM)
        return
    for code, features in rows.groupby("province_code"):
        province, first = provinces()[code], features.iloc[0]
        outline = shapely.union_all(shapely.from_wkt(features.outline.to_numpy(dtype=object)))
        centre = outline.centroid.x, outline.centroid.y
        area_km2 = outline.area * _KM_PER_DEGREE**2 * np.cos(np.radians(centre[1]))
        if not _is_at(code, centre):
            there = [other for other in provinces() if _is_at(other, centre)]
            nearest = min(there, key=lambda other: _km_from(other, centre), default=None)
            cause = f"puts {listed([code])} {figure(_km_from(code, centre), 2)} km from where it is"
            cause += f", in the place of {listed([nearest])}" if nearest else ""
        elif not 1 / _MAY_DIFFER_BY < area_km2 / province.area_km2 < _MAY_DIFFER_BY:
            cause = f"gives {province.name} {figure(area_km2, 4)} km2, not about {figure(province.area_km2)}"
        else:
            continue
        fix = "Check its code, which must be INE's, and its outline. A map with the islands in an inset will not do."
        yield Problem(first.file, cause, fix, first.sheet, int(first.row_number))


def _km_from(code: str, point: tuple[float, float]) -> float:
    lon, lat = provinces()[code].centre
    return float(_KM_PER_DEGREE * np.hypot((point[0] - lon) * np.cos(np.radians(lat)), point[1] - lat))


def _is_at(code: str, point: tuple[float, float]) -> bool:
    return _km_from(code, point) < max(_NEAR_PER_WIDTH * provinces()[code].area_km2 ** 0.5, _NEAR_KM)
