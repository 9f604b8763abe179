"""The rows of a list of places: municipalities, road lines or outlines. Each row is one item, and each counts."""

from collections.abc import Callable

import numpy as np
import pandas as pd
import shapely

from inventory_assets.ingest.findings import MAX_PROBLEMS, Findings
from inventory_assets.ingest.layout.labels import TOTAL, is_total
from inventory_assets.ingest.layout.roles import Layout
from inventory_assets.lineage.places import first_spans
from inventory_assets.model.declarations import geography
from inventory_assets.model.names.provinces import provinces
from inventory_assets.model.names.vocabulary import OWNERS
from inventory_assets.model.wording.messages import message as _

_SPAIN = shapely.box(geography.WEST, geography.SOUTH, geography.EAST, geography.NORTH)
_LINES = (shapely.GeometryType.LINESTRING, shapely.GeometryType.MULTILINESTRING)
_AREAS = (shapely.GeometryType.POLYGON, shapely.GeometryType.MULTIPOLYGON)
_IN_DEGREES = "Give longitude, then latitude, in degrees (WGS84)."
_SHOWN_OF_A_CELL = 60

Refuse = Callable[[pd.Series, str, str, str], None]
"""Takes which items, the column's meaning, the cause and the fix."""


def as_items(cells: pd.DataFrame, layout: Layout, findings: Findings) -> pd.DataFrame:
    """The cells that hold a value, each with the `name` of its item. A line keeps its length even where blank."""
    table = layout.table
    if not findings.problems:
        twice = cells[cells.duplicated(["row_number", "quantity"])].drop_duplicates("position")
        findings.refuse_cells(twice, "is a second column of its quantity", "Keep one of the two.")
    if findings.problems:
        return cells[:0]
    items = cells.drop_duplicates("row_number").set_index("row_number")
    texts = [one.name for one in (*table.dimensions, *table.attributes)]
    values = cells.astype({"quantity": "str"}).pivot(index="row_number", columns="quantity", values="value")
    items = items[texts].astype("str").join(values.reindex(columns=[measure.name for measure in table.measures]))

    def refuse(wrong: pd.Series, meaning: str, cause: str, fix: str) -> None:
        columns = [at for at, one in layout.keys.items() if one.name == meaning]
        columns += [at for at, label in layout.values.items() if meaning in label.measures]
        numbers = list(layout.sheet.row_numbers) if wrong.any() else []
        for number in items.index[np.asarray(wrong)][:MAX_PROBLEMS]:
            row = layout.sheet.rows[np.searchsorted(numbers, number)]
            written = "".join(row[at][:_SHOWN_OF_A_CELL] for at in columns[:1] if at < len(row))
            findings.refuse(cause, fix, number, layout.name(columns[0]) if columns else meaning, written)

    if table is geography.MUNICIPALITIES and len(
        totals := items.index[items["name"].map(is_total).astype(bool) & items.lon.isna()]
    ):
        findings.notices.append(_("Row %(rows)s is a total, and is not counted.", rows=first_spans(totals, 6)))
        items, cells = items.drop(totals), cells[~cells.row_number.isin(totals)]
    is_province = items.province_code.isin(provinces())
    refuse(~is_province, "province_code", "is not a province", "Use its name, or its INE code from 01 to 52.")
    described = _CHECKED[table.name](items, refuse)
    cells = cells.assign(**{name: described[name].loc[cells.row_number].to_numpy() for name in described})
    if table is geography.ROAD_LINES:
        lacking = cells[~cells.row_number.isin(cells.row_number[cells.quantity == "length_km"])]
        blank = {"quantity": "length_km", "unit": "km", "value": np.nan, "as_written": "", "column_name": ""}
        cells = pd.concat([cells, lacking.drop_duplicates("row_number").assign(**blank)], ignore_index=True)
    return cells[cells.value.notna() | cells.quantity.isin(["length_km"]) | (not table.measures)]


def _towns(towns: pd.DataFrame, refuse: Refuse) -> pd.DataFrame:
    has_point = towns.lon.notna() | towns.lat.notna()
    refuse(towns.population.isna(), "population", "is missing", "Give it, or 0.")
    for column in ("lon", "lat", "area_km2"):
        refuse(
            has_point & towns[column].isna(), column, "is missing", "Give the point and the area, or leave out both."
        )
    outside = towns.lon.notna() & towns.lat.notna() & ~shapely.intersects_xy(_SPAIN, towns.lon, towns.lat)
    refuse(outside, "lon", "with its `lat` is not in Spain", _IN_DEGREES)
    unnamed = towns[(towns["name"] == "") & has_point]
    return towns[["name"]].assign(name=_points(unnamed.lon, unnamed.lat).reindex(towns.index).fillna(towns["name"]))


def _lines(roads: pd.DataFrame, refuse: Refuse) -> pd.DataFrame:
    lines = _geometries(roads.line)
    is_line = pd.Series(np.isin(shapely.get_type_id(lines), _LINES) & ~shapely.is_empty(lines), roads.index)
    refuse(~is_line, "line", "is not a line", "Write it as WKT, such as LINESTRING(-3.7 40.4, -3.6 40.5).")
    refuse(is_line & _leaves_spain(lines), "line", "is not in Spain", _IN_DEGREES)
    refuse(roads.owner == TOTAL, "owner", "is not a known owner", f"Use one of: {', '.join(OWNERS)}.")
    repeated = (roads.section != "") & roads.duplicated(["province_code", "owner", "section"])
    refuse(repeated, "section", "has a line already", "Join its lines into one MULTILINESTRING.")
    half = roads.daily_vehicles.isna() != roads.daily_heavy.isna()
    refuse(
        half,
        "daily_heavy",
        "is half of a count",
        "Give both daily_vehicles and daily_heavy, under those headers or by a recipe, or neither.",
    )
    too_heavy = roads.daily_heavy > roads.daily_vehicles
    refuse(too_heavy, "daily_heavy", "exceeds daily_vehicles", "Heavy vehicles are a part of all vehicles.")
    points, whose = shapely.get_coordinates(lines, return_index=True)
    starts = pd.DataFrame(points, roads.index[whose], ["lon", "lat"]).groupby(level=0).first()
    named = (roads["name"] + " from " + _points(starts.lon, starts.lat)).str.strip()
    return roads[["name"]].assign(name=named.where(roads.section == "").fillna(roads["name"]))


def _outlines(features: pd.DataFrame, refuse: Refuse) -> pd.DataFrame:
    """An outline that crosses itself is repaired."""
    outlines, fix = _geometries(features.outline), "Give it a Polygon or a MultiPolygon."
    is_read, is_outside = ~shapely.is_missing(outlines), _leaves_spain(outlines)
    refuse(pd.Series(~is_read), "outline", "is no outline", fix)
    refuse(pd.Series(is_outside), "outline", "lies outside Spain", _IN_DEGREES)
    is_broken = is_read & ~is_outside & ~shapely.is_valid(outlines)
    outlines[is_broken] = shapely.make_valid(outlines[is_broken], method="structure", keep_collapsed=False)
    has_area = np.isin(shapely.get_type_id(outlines), _AREAS) & (shapely.area(outlines) > 0)
    refuse(pd.Series(is_read & ~is_outside & ~has_area), "outline", "encloses no area", fix)
    repaired = pd.Series(shapely.to_wkt(outlines[is_broken], rounding_precision=-1), features.index[is_broken], "str")
    return features[["name"]].assign(outline=repaired.reindex(features.index).fillna(features.outline))


def _geometries(texts: pd.Series) -> np.ndarray:
    with np.errstate(invalid="ignore"):
        return shapely.force_2d(shapely.from_wkt(texts.to_numpy(dtype=object), on_invalid="ignore"))


def _leaves_spain(geometries: np.ndarray) -> np.ndarray:
    points, whose = shapely.get_coordinates(geometries, return_index=True)
    return np.bincount(whose, ~shapely.intersects_xy(_SPAIN, points), len(geometries)) > 0


def _points(lon: pd.Series, lat: pd.Series) -> pd.Series:
    return pd.Series([f"{x:.5g} {y:.5g}" for x, y in zip(lon, lat, strict=True)], lon.index, "str")


_CHECKED = {"municipalities": _towns, "road_lines": _lines, "boundaries": _outlines}
