"""Sources whose emission is a national activity times a factor: paving, roofing, asphalt plants."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from inventory_assets.methods.factors import Factors
from inventory_assets.methods.series import Series
from inventory_assets.methods.terms import ALL_OF_IT, term_table
from inventory_assets.model.checks import HAS_FACTOR, MethodError
from inventory_assets.model.ledger import Ledger, Value, Values, leaves_by
from inventory_assets.model.settings import Source
from inventory_assets.model.units import FRACTION

_LABELS = ("year", "source", "category", "province_code", "pollutant", "series", "activity_unit", "factor_unit")


def source_terms(
    name: str, source: Source, tables: Mapping[str, pd.DataFrame], series: Series, years: Sequence[int], ledger: Ledger
) -> pd.DataFrame:
    factors = Factors(tables["emission_factors"], name, source.activity, ledger)
    shares = _shares(name, source, tables["activity_splits"], ledger)
    labels, operands = [], []
    for year in years:
        activities = {category: series.get(one, year) for category, one in source.activity.items()}
        if all(math.isnan(activity.value) for activity in activities.values()):
            continue
        for category, activity in activities.items():
            if category in shares and activity.id:
                activity = ledger.product(f"{category} activity in {year}", activity.unit, activity, shares[category])
            for pollutant in factors.pollutants:
                root, fraction = factors.resolve(pollutant, category, year)
                factor = factors.value(root, category, year)
                labels.append(
                    (year, name, category, "", pollutant, source.activity[category], activity.unit, factor.unit)
                )
                operands.append((activity, factor, fraction or ALL_OF_IT))
    columns = {label: pd.Categorical([row[at] for row in labels]) for at, label in enumerate(_LABELS)}
    columns["year"] = np.array(columns["year"], dtype=np.int32)
    return term_table(columns, *(Values.of([row[at] for row in operands]) for at in range(3)))


def _shares(name: str, source: Source, splits: pd.DataFrame, ledger: Ledger) -> dict[str, Value]:
    """The share of each category that divides its series with another."""
    parts = leaves_by(splits[splits.source == name], "category")
    shares = {}
    for category, series in source.activity.items():
        sharing = [other for other, its_series in source.activity.items() if its_series == series]
        if len(sharing) == 1:
            continue
        if any(other not in parts for other in sharing) or not any(parts[other].value for other in sharing):
            fix = "Give each one's `parts` under factors/."
            raise MethodError(HAS_FACTOR, f"In {name}, {' and '.join(sharing)} share {series} with no split. {fix}")
        whole = ledger.sum(f"parts of {series}", [parts[other] for other in sharing])
        shares[category] = ledger.quotient(f"{category} share of {series}", FRACTION, parts[category], whole)
    if unused := sorted(set(parts) - set(shares)):
        raise MethodError(HAS_FACTOR, f"{name} has a split for {unused[0]!r}, which shares no series. Remove it.")
    return shares
