"""Guards against unit slips: values and national sums far outside what Spain can have."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from inventory_assets.ingest.files import RawFile
from inventory_assets.model.configuration.recipe import as_toml, toml_lines
from inventory_assets.model.configuration.settings import SETTINGS_FILE
from inventory_assets.model.declarations.datasets import BY_COMMUNITY, TRAFFIC_COUNTS
from inventory_assets.model.declarations.raw_table import Measure, RawTable
from inventory_assets.model.names.provinces import REGION, provinces, provinces_in
from inventory_assets.model.names.units import FRACTION
from inventory_assets.model.wording.text import figure

_MOST_PROVINCES, _MOST_COMMUNITIES, _FEW = 40, 17, 3
_ROAD_PER_WIDTH, _ANY_ROAD_KM = 3, 50
"""Assumed: no road in a province is over three times the root of its area. The State's reach 2.25 times."""
FINER_THAN_PROVINCE = ("fuel", "segment", "euro_standard", "driving_mode")


@dataclass(frozen=True)
class Doubt:
    index: int
    """Label of the row to blame."""
    cause: str
    certain: bool = False
    """Impossible, not merely unlikely: no setting lets it through."""
    in_metres: bool = False


def implausible(values: pd.DataFrame, table: RawTable, complete: bool = False) -> list[Doubt]:
    """`complete`: these are all of the data set's rows, so a small sum is not merely a part of one."""
    doubts: list[Doubt] = []
    values = values[[*table.key, "value"]]
    for dimension in table.dimensions:
        if values[dimension.name].dtype.kind != "i":
            is_place = dimension.name == "province_code"
            sums = [key for key in values[dimension.name].unique() if key == "*" or (is_place and ":" in key)]
            sums = [key for key in sums if not (table.name in BY_COMMUNITY and key.startswith(REGION))]
            values = values[~values[dimension.name].isin(sums)] if sums else values
    values = _without_subtotals(values) if table.name in BY_COMMUNITY else values
    for measure in table.measures:
        if measure.each == (0, np.inf) and not measure.national:
            continue
        rows = values[(values.quantity == measure.name) & (values.value >= 0)]
        low, high = measure.each
        outside = ((rows.value < low) & ((rows.value > 0) | (not measure.may_be_zero))) | (rows.value > high)
        for index, value in rows.value[outside].head(10_000).items():
            cause = f"gives {_shown(value, measure)}, outside the plausible {_span(low, high, measure)}"
            doubts.append(
                Doubt(index, cause, measure.unit == FRACTION, measure.name == "length_km" and "section" in rows)
            )
        if table is TRAFFIC_COUNTS and measure.name == "length_km":
            doubts += _long_sections(rows[~outside & (rows.section != "")])
        if measure.national and len(rows):
            doubts += _national_doubts(rows[~outside], measure, complete)
    return doubts


def _without_subtotals(values: pd.DataFrame) -> pd.DataFrame:
    """A community counts only in the years and classes that have none of its provinces."""
    places = [place for place in values.province_code.unique() if place.startswith(REGION)]
    if not places:
        return values
    kind = values.groupby([name for name in ("year", "category", "owner") if name in values]).ngroup()
    is_subtotal = pd.Series(False, values.index)
    for place in places:
        is_subtotal |= (values.province_code == place) & kind.isin(kind[values.province_code.isin(provinces_in(place))])
    return values[~is_subtotal]


def _long_sections(rows: pd.DataFrame) -> list[Doubt]:
    longest = {code: max(_ROAD_PER_WIDTH * one.area_km2**0.5, _ANY_ROAD_KM) for code, one in provinces().items()}
    long = rows[rows.value > rows.province_code.map(longest).astype(float)].head(10_000)
    cause = "gives a section of {} km, longer than any road in {}"
    return [
        Doubt(at, cause.format(figure(km), provinces()[code].name), in_metres=True)
        for at, km, code in long[["value", "province_code"]].itertuples()
    ]


def _national_doubts(rows: pd.DataFrame, measure: Measure, complete: bool) -> list[Doubt]:
    kind = "category" if "category" in rows else "owner"
    finer = np.zeros(len(rows), dtype=bool)
    for name in (name for name in FINER_THAN_PROVINCE if name in rows and not complete):
        finer |= (rows[name] != "").to_numpy()
    summary = (
        rows.assign(by_province=rows.province_code != "", finer=finer, label=rows.index)
        .groupby(["year", kind, "by_province"], sort=False)
        .agg(total=("value", "sum"), places=("province_code", "nunique"), finer=("finer", "any"), at=("label", "first"))
    )
    by_community = set(rows.year[rows.province_code.isin([one for one in rows.province_code.unique() if ":" in one])])
    doubts = []
    for (year, name, by_province), total, places, has_finer, at in summary.itertuples():
        low, high = measure.national.get(name, measure.national[""])
        most = _MOST_COMMUNITIES if year in by_community else _MOST_PROVINCES
        covers_spain = not has_finer and (not by_province or places >= most)
        if total > high or (covers_spain and 0 < total < low):
            what = f"{name} in {year}" if name else str(year)
            cause = f"makes {_shown(total, measure)} for {what}, outside the plausible {_span(low, high, measure)}"
            doubts.append(Doubt(at, cause))
    return doubts


def range_fix(raw: RawFile, doubt: Doubt, doubts: int, column: str) -> str:
    """Many `doubts` in one file are a slip of unit or layout, and no exception to let through."""
    if doubt.certain:
        return "Write it as a fraction of 1, or put % in the header."
    if doubt.in_metres:
        lines = "` and `".join(toml_lines({"units": dict.fromkeys(column.split(" to "), "m")}))
        fix = f"If it is in metres, write `{lines}` under `[files.{as_toml(raw.name)}]` in {SETTINGS_FILE}."
    else:
        fix = "Check the unit, and state it in the header (kt, Mt, miles km) or in `units`."
    is_exception = doubts <= _FEW and not doubt.in_metres
    return fix + f" If the figure is right, {raw.setting('check_range', False)}." * is_exception


def _shown(value: float, measure: Measure) -> str:
    return figure(value) + ("" if measure.unit in ("count", FRACTION) else f" {measure.unit}")


def _span(low: float, high: float, measure: Measure) -> str:
    return f"{figure(low)} to {_shown(high, measure)}"
