"""Fit the driving pattern and the mean axle counts to the road wear sheet's implied factors.

A build never does this: the fit would cancel a user's change to a base factor.
"""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from inventory_assets.lineage.ledger import Ledger
from inventory_assets.methods import wear_equations as sheet
from inventory_assets.methods.class_shares import ClassShares
from inventory_assets.methods.factors import Factors, Vehicles
from inventory_assets.methods.parameters import Parameters
from inventory_assets.methods.series import periods
from inventory_assets.model.names.vocabulary import DRIVING_MODES, HEAVY_BASE, HEAVY_CATEGORIES, VEHICLE_CATEGORIES

PATTERN_FILE = "driving_pattern/2022-06_fitted_pattern.csv"
MEANS_FILE = "heavy_vehicles/2022-06_fitted_means.csv"

_SOURCES = ("tyre_wear", "brake_wear")
_LOAD = 0.5
# Shares in the order of DRIVING_MODES. The fit moves along the line from the first towards another.
_OUT_OF_TOWN, _URBAN, _INTERURBAN = np.array([0.7, 0.3, 0]), np.array([0, 0, 1.0]), np.array([1.0, 0, 0])


def fit(tables: Mapping[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
    """The two files' tables, by file name."""
    ledger, implied = Ledger(), tables["published_factors"].set_index(["source", "year", "category"]).value.to_dict()
    moving = periods(
        [name for name in VEHICLE_CATEGORIES if name != "moped"], sorted(set(tables["published_factors"].year))
    )
    in_modes = {source: _in_each_mode(source, moving.assign(pollutant="TSP"), tables, ledger) for source in _SOURCES}

    pattern: list[tuple[object, ...]] = []
    means: list[tuple[object, ...]] = []
    for year in sorted(set(tables["published_factors"].year)):
        for category in VEHICLE_CATEGORIES:
            if category == "moped":
                pattern.append((year, category, *_URBAN, "reported"))
                continue
            modes = np.array([in_modes[source].loc[(category, year)].to_numpy() for source in _SOURCES])
            targets = np.array([implied[source, year, category] for source in _SOURCES])
            if category in HEAVY_CATEGORIES:
                shares = _least_squares(modes[1:], targets[1:], _URBAN)
                if shares[-1] < 0:
                    shares = _least_squares(modes[1:], targets[1:], _INTERURBAN)
                means.append((year, category, _LOAD, "", "assumed"))
                means.append((year, category, "", round(targets[0] / (modes[0] @ shares), 4), "fitted"))
            else:
                shares = _least_squares(modes, targets, _URBAN)
            rural, urban = shares[1:].round(5) + 0.0
            pattern.append((year, category, round(1 - rural - urban, 5), rural, urban, "fitted"))
    return {
        PATTERN_FILE: pd.DataFrame(pattern, columns=["year", "category", *DRIVING_MODES, "quality"]),
        MEANS_FILE: pd.DataFrame(means, columns=["year", "category", "load_factor", "axles", "quality"]),
    }


def _in_each_mode(
    source: str, wanted: pd.DataFrame, tables: Mapping[str, pd.DataFrame], ledger: Ledger
) -> pd.DataFrame:
    """The factor of each category and year in each driving mode; for heavy vehicles' tyres, per axle."""
    # The equations are applied below, with the load and the axles that the fit assumes.
    shares = ClassShares(tables["assumed_classes"][:0], wanted[:0], ledger)
    factors = Factors(tables, source, (*VEHICLE_CATEGORIES, HEAVY_BASE), ledger, Vehicles(shares, lambda base: base))
    parameters, is_heavy = Parameters(tables["parameters"], source, ledger), wanted.category.isin(HEAVY_CATEGORIES)
    base = factors.of(wanted[is_heavy]).with_key(fuel="", segment="", euro_standard="")
    load, axles = base.with_key(value=_LOAD), base.with_key(value=1.0)
    if source == "tyre_wear":
        heavy = sheet.equations_2_and_3(base, axles, load, parameters)
    else:
        heavy = sheet.equations_4_and_5(base, load, parameters)
    modes = wanted[["category"]].drop_duplicates().merge(pd.DataFrame({"driving_mode": DRIVING_MODES}), how="cross")
    correction = sheet.equations_6_and_7(parameters.by_mode("speed", modes), parameters)
    rows = factors.of(wanted[~is_heavy]).and_rows(heavy).times(correction, label=None).rows
    return rows.pivot(index=["category", "year"], columns="driving_mode", values="value")[list(DRIVING_MODES)]


def _least_squares(modes: np.ndarray, targets: np.ndarray, towards: np.ndarray) -> np.ndarray:
    slope = modes @ (towards - _OUT_OF_TOWN)
    step = slope @ (targets - modes @ _OUT_OF_TOWN) / (slope @ slope)
    return _OUT_OF_TOWN + step * (towards - _OUT_OF_TOWN)
