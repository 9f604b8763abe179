"""The term table, and the national table that sums it."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from inventory_assets.methods.factors import estimated_pollutants
from inventory_assets.model import quality
from inventory_assets.model.checks import HAS_FACTOR, MethodError
from inventory_assets.model.frames import group_codes, quality_flags, quality_labels, run_starts, tuples
from inventory_assets.model.ledger import Value, Values
from inventory_assets.model.pollutants import POLLUTANTS
from inventory_assets.model.settings import Source
from inventory_assets.model.tables import EMISSIONS_NATIONAL
from inventory_assets.model.units import GRAMS_PER_TONNE

ALL_OF_IT = Value(0, 1.0, "fraction", 0)
"""The fraction of a pollutant that has a factor of its own."""


def term_table(labels: Mapping[str, Any], activity: Values, factor: Values, fraction: Values) -> pd.DataFrame:
    """`labels` are the text columns and the year. A term whose factor is zero needs no activity."""
    applied = factor.values * fraction.values
    emission = activity.values * applied / GRAMS_PER_TONNE
    terms = pd.DataFrame(
        {
            **labels,
            "activity": activity.values,
            "factor": applied,
            "emission_t": emission,
            "quality": quality_labels(activity.flags | factor.flags | fraction.flags, ~np.isnan(emission)),
            "activity_id": activity.ids,
            "factor_id": factor.ids,
            "fraction_id": fraction.ids,
        },
        copy=False,
    )
    idle = np.isnan(activity.values) & (applied == 0)
    return terms[~idle].reset_index(drop=True) if idle.any() else terms


def national_table(
    terms: pd.DataFrame, tables: Mapping[str, pd.DataFrame], sources: Mapping[str, Source], years: Sequence[int]
) -> pd.DataFrame:
    """A row for every year, source and pollutant: the sum of its terms, or a notation key."""
    totals, lacking = _totals(terms), _lacking(terms)
    keys = tables["notation_keys"]
    declared = {row[:2]: row[2:] for row in tuples(keys, ("source", "pollutant", "notation_key", "note"))}
    rows = []
    for name, source in sources.items():
        estimated = estimated_pollutants(tables["emission_factors"], name)
        for pollutant in POLLUTANTS:
            key, note = declared.get((name, pollutant), (source.other_pollutants, ""))
            if pollutant not in estimated and not key:
                cause = f"{name} has neither a factor nor a notation key for {pollutant}"
                raise MethodError(HAS_FACTOR, f"{cause}. Add one of them under factors/.")
            for year in years:
                total, flags = totals.get((year, name, pollutant), (np.nan, 0))
                if pollutant not in estimated:
                    result = (np.nan, key, quality.NO_VALUE, note)
                elif np.isnan(total):
                    missing = lacking.get((year, name, pollutant), "activity data")
                    result = (np.nan, "NE", quality.NO_VALUE, f"No {missing} for {year}")
                else:
                    result = (total, "", quality.describe(flags), "")
                rows.append((year, name, source.nfr, source.snap, pollutant, *result))
    return pd.DataFrame(rows, columns=EMISSIONS_NATIONAL.column_names)


def _totals(terms: pd.DataFrame) -> dict[tuple[int, str, str], tuple[float, int]]:
    if terms.empty:
        return {}
    key = list(EMISSIONS_NATIONAL.key)
    codes = group_codes(terms, key)
    order = np.argsort(codes, kind="stable")
    starts = run_starts(codes[order])
    # Unlike pandas and SQL, NumPy lets one unknown term make the sum unknown.
    sums = np.add.reduceat(terms.emission_t.to_numpy()[order], starts)
    flags = np.bitwise_or.reduceat(quality_flags(terms.quality)[order], starts)
    keys = tuples(terms[key].take(order[starts]), key)
    return dict(zip(keys, zip(sums.tolist(), flags.tolist(), strict=True), strict=True))


def _lacking(terms: pd.DataFrame) -> dict[tuple[int, str, str], str]:
    names: dict[tuple[int, str, str], dict[str, None]] = {}
    unknown = terms.activity.isna()
    for term in terms[unknown].itertuples() if unknown.any() else ():
        name = f"{term.category} mileage" if term.series == "mileage" else term.series
        names.setdefault((term.year, term.source, term.pollutant), {})[name] = None
    return {key: " or ".join(found) for key, found in names.items()}
