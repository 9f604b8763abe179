"""Guards against unit slips: values and national sums far outside what Spain can have."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from inventory_assets.ingest.files import RawFile
from inventory_assets.model.raw_table import Measure, RawTable
from inventory_assets.model.text import figure
from inventory_assets.model.units import FRACTION

_MOST_PROVINCES = 40
FINER_THAN_PROVINCE = ("fuel", "segment", "euro_standard", "driving_mode")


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
    values = values[[*table.key, "value"]]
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
    for name in (name for name in FINER_THAN_PROVINCE if name in rows and not complete):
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


def range_fix(raw: RawFile, doubt: Doubt) -> str:
    if doubt.certain:
        return "Write it as a fraction of 1, or put % in the header."
    return (
        "Check the unit, and state it in the header (kt, Mt, miles km). "
        f"If the figure is right, {raw.setting('check_range', False)}."
    )


def _shown(value: float, measure: Measure) -> str:
    return figure(value) + ("" if measure.unit in ("count", FRACTION) else f" {measure.unit}")


def _span(low: float, high: float, measure: Measure) -> str:
    return f"{figure(low)} to {_shown(high, measure)}"
