"""Guards against unit slips: values and national sums far outside what Spain can have."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from inventory_assets.model.datasets import Measure, RawTable
from inventory_assets.model.provinces import provinces
from inventory_assets.model.text import figure
from inventory_assets.model.units import FRACTION

SLIP_RATIO = 300
"""A thousandfold slip, with room for a real threefold change in the other direction."""

_MOST_PROVINCES = 40
_FINER_THAN_PROVINCE = ("fuel", "segment", "euro_standard", "driving_mode")


@dataclass(frozen=True)
class Doubt:
    index: int
    """Label of the row to blame."""
    cause: str
    certain: bool = False
    """Impossible, not merely unlikely: no setting lets it through."""


def implausible(values: pd.DataFrame, table: RawTable, complete: bool = False) -> list[Doubt]:
    """`complete`: these are all of the data set's rows, so a small sum is not merely a part of one."""
    doubts: list[Doubt] = []
    for dimension in table.dimensions:
        if values[dimension.name].dtype.kind != "i":
            sums = [key for key in values[dimension.name].unique() if key == "*" or ":" in key]
            values = values[~values[dimension.name].isin(sums)] if sums else values
    for measure in table.measures:
        if measure.each == (0, np.inf) and not measure.national:
            continue
        rows = values[(values.quantity == measure.name) & (values.value >= 0)]
        low, high = measure.each
        outside = ((rows.value < low) & ((rows.value > 0) | (not measure.may_be_zero))) | (rows.value > high)
        for index, value in rows.value[outside].head(10_000).items():
            cause = f"gives {_shown(value, measure)}, outside the plausible {_span(low, high, measure)}"
            doubts.append(Doubt(index, cause, certain=measure.unit == FRACTION))
        if measure.national and len(rows):
            doubts += _national_doubts(rows[~outside], measure, complete)
    return doubts


def _national_doubts(rows: pd.DataFrame, measure: Measure, complete: bool) -> list[Doubt]:
    kind = "category" if "category" in rows else "owner"
    finer = np.zeros(len(rows), dtype=bool)
    for name in (name for name in _FINER_THAN_PROVINCE if name in rows and not complete):
        finer |= (rows[name] != "").to_numpy()
    summary = (
        rows.assign(by_province=rows.province_code != "", finer=finer, label=rows.index)
        .groupby(["year", kind, "by_province"], sort=False)
        .agg(total=("value", "sum"), places=("province_code", "nunique"), finer=("finer", "any"), at=("label", "first"))
    )
    doubts = []
    for (year, name, by_province), total, places, has_finer, at in summary.itertuples():
        low, high = measure.national.get(name, measure.national[""])
        covers_spain = not has_finer and (not by_province or places >= _MOST_PROVINCES)
        if total > high or (covers_spain and 0 < total < low):
            what = f"{name} in {year}" if name else str(year)
            cause = f"makes {_shown(total, measure)} for {what}, outside the plausible {_span(low, high, measure)}"
            doubts.append(Doubt(at, cause))
    return doubts


def slips_between_years(values: pd.DataFrame, table: RawTable) -> list[Doubt]:
    """A province's or a series' total that is hundreds of times its neighbour in time."""
    names = [dimension.name for dimension in table.dimensions]
    if not (table.additive or table.name == "other_activity"):
        return []
    series = [name for name in names if name != "year" and name not in _FINER_THAN_PROVINCE] + ["quantity"]
    adding = values.quantity.isin([measure.name for measure in table.measures if measure.adds_up])
    rows = values[adding & (values.value > 0)]
    totals = (
        rows.assign(label=rows.index)
        .groupby([*series, "year"])
        .agg(total=("value", "sum"), at=("label", "first"), edition=("edition", "max"))
        .reset_index()
    )
    before = totals.groupby(series)[["total", "year", "at", "edition"]].shift()
    ratio = totals.total / before.total
    doubts = []
    for index in totals.index[(ratio > SLIP_RATIO) | (ratio < 1 / SLIP_RATIO)]:
        older, newer = sorted((before.loc[index], totals.loc[index]), key=lambda row: row.edition)
        place = provinces().get(totals.get("province_code", {}).get(index, ""))
        cause = f"makes {figure(newer.total)} for {int(newer.year)}{f' in {place.name}' if place else ''}"
        doubts.append(Doubt(int(newer["at"]), f"{cause}, against {figure(older.total)} for {int(older.year)}"))
    return doubts


def slips_between_factors(rows: pd.DataFrame) -> list[Doubt]:
    """A factor for one year or category that is hundreds of times the general one that it outranks."""
    rows = rows[rows.value > 0]
    pairs = rows.assign(label=rows.index).merge(
        rows, on=["source", "pollutant", "unit", "basis"], suffixes=("", "_other")
    )
    same_category = pairs.category.astype(str) == pairs.category_other.astype(str)
    outranks = (pairs.year_other == 0) & (same_category | (pairs.category_other == ""))
    ratio = pairs.value / pairs.value_other
    return [
        Doubt(
            pair.label, f"is {figure(pair.value)} {pair.unit}, against {figure(pair.value_other)} in {pair.file_other}"
        )
        for pair in pairs[outranks & ((ratio > SLIP_RATIO) | (ratio < 1 / SLIP_RATIO))].itertuples()
    ]


def _shown(value: float, measure: Measure) -> str:
    return figure(value) + ("" if measure.unit in ("count", FRACTION) else f" {measure.unit}")


def _span(low: float, high: float, measure: Measure) -> str:
    return f"{figure(low)} to {_shown(high, measure)}"
