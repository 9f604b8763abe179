"""Guards against unit slips that show only beside other values: a neighbour in time, or a general factor."""

import pandas as pd

from inventory_assets.ingest.meaning.plausibility import FINER_THAN_PROVINCE, Doubt
from inventory_assets.model.declarations.raw_table import RawTable
from inventory_assets.model.names.provinces import provinces
from inventory_assets.model.wording.text import figure

SLIP_RATIO = 300
"""A thousandfold slip, with room for a real threefold change in the other direction."""


def slips_between_years(values: pd.DataFrame, table: RawTable) -> list[Doubt]:
    """A province's or a series' total that is hundreds of times its neighbour in time."""
    names = [dimension.name for dimension in table.dimensions]
    if not (table.additive or table.name == "other_activity"):
        return []
    series = [name for name in names if name != "year" and name not in FINER_THAN_PROVINCE] + ["quantity"]
    adding = values.quantity.isin([measure.name for measure in table.measures if measure.adds_up])
    rows = values[adding & (values.value > 0)]
    totals = (
        rows.assign(label=rows.index)
        .groupby([*series, "year"])
        .agg(total=("value", "sum"), at=("label", "first"), vintage=("vintage", "max"))
        .reset_index()
    )
    before = totals.groupby(series)[["total", "year", "at", "vintage"]].shift()
    ratio = totals.total / before.total
    doubts = []
    for index in totals.index[(ratio > SLIP_RATIO) | (ratio < 1 / SLIP_RATIO)]:
        older, newer = sorted((before.loc[index], totals.loc[index]), key=lambda row: row.vintage)
        place = provinces().get(totals.get("province_code", {}).get(index, ""))
        cause = f"makes {figure(newer.total)} for {int(newer.year)}{f' in {place.name}' if place else ''}"
        doubts.append(Doubt(int(newer["at"]), f"{cause}, against {figure(older.total)} for {int(older.year)}"))
    return doubts


def slips_between_factors(rows: pd.DataFrame) -> list[Doubt]:
    """A factor for one year or category that is hundreds of times the general one that it outranks."""
    rows = rows[rows.value > 0]
    rows = rows.assign(label=rows.index)
    pairs = rows.merge(rows, on=["source", "pollutant", "unit", "basis", "control"], suffixes=("", "_other"))
    same_category = pairs.category.astype(str) == pairs.category_other.astype(str)
    outranks = (pairs.year_other == 0) & (same_category | (pairs.category_other == ""))
    ratio, doubts = pairs.value / pairs.value_other, []
    for pair in pairs[outranks & ((ratio > SLIP_RATIO) | (ratio < 1 / SLIP_RATIO))].itertuples():
        # The slip is more likely in the newer file.
        new, old = rows.loc[pair.label], rows.loc[pair.label_other]
        new, old = (old, new) if new.vintage < old.vintage else (new, old)
        doubts.append(Doubt(new.label, f"is {figure(new.value)} {new.unit}, against {figure(old.value)} in {old.file}"))
    return doubts
