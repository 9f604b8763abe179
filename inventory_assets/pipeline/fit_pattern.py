"""Fit the driving pattern and the mean axle counts to the road wear sheet's implied factors.

Run `python -m inventory_assets.pipeline.fit_pattern` in a project to write its two fitted files anew.
A build never does this: the fit would cancel a user's change to a base factor.
"""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from inventory_assets.methods.factors import Factors, Parameters
from inventory_assets.methods.heavy_vehicles import HEAVY_CATEGORIES
from inventory_assets.methods.wear_factors import load_corrected, speed_correction
from inventory_assets.model.ledger import Ledger, Value
from inventory_assets.model.project import Project
from inventory_assets.model.settings import load_config
from inventory_assets.model.vocabulary import DRIVING_MODES, VEHICLE_CATEGORIES
from inventory_assets.pipeline.direct import clean_tables

PATTERN_FILE = "driving_pattern/2022-06_fitted_pattern.csv"
MEANS_FILE = "heavy_vehicles/2022-06_fitted_means.csv"

_SOURCES = ("tyre_wear", "brake_wear")
_LOAD = 0.5
# Shares in the order of DRIVING_MODES. The fit moves along the line from the first towards another.
_OUT_OF_TOWN, _URBAN, _INTERURBAN = np.array([0.7, 0.3, 0]), np.array([0, 0, 1.0]), np.array([1.0, 0, 0])


def fit(tables: Mapping[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
    """The two files' tables, by file name."""
    ledger, parameters = Ledger(), Parameters(tables["parameters"])
    factors = {name: Factors(tables["emission_factors"], name, VEHICLE_CATEGORIES, ledger) for name in _SOURCES}
    implied = tables["published_factors"].set_index(["source", "year", "category"]).value.to_dict()

    def by_mode(source: str, category: str, year: int) -> np.ndarray:
        """The factor in each driving mode; for heavy vehicles' tyres, per axle."""
        base = factors[source].value("TSP", category, year)
        if category in HEAVY_CATEGORIES:
            car = factors[source].value("TSP", "passenger_car", year)
            axles = Value(1, 1, "count", 0) if source == "tyre_wear" else None
            base = load_corrected("", source, car, Value(1, _LOAD, "fraction", 0), axles, parameters, ledger)
        speeds = (parameters.get("speed", source, category, mode) for mode in DRIVING_MODES)
        return base.value * np.array([speed_correction(source, one, parameters, ledger).value for one in speeds])

    pattern: list[tuple[object, ...]] = []
    means: list[tuple[object, ...]] = []
    for year in sorted(set(tables["published_factors"].year)):
        for category in VEHICLE_CATEGORIES:
            if category == "moped":
                pattern.append((year, category, *_URBAN, "reported"))
                continue
            modes = np.array([by_mode(source, category, year) for source in _SOURCES])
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


def _least_squares(modes: np.ndarray, targets: np.ndarray, towards: np.ndarray) -> np.ndarray:
    slope = modes @ (towards - _OUT_OF_TOWN)
    step = slope @ (targets - modes @ _OUT_OF_TOWN) / (slope @ slope)
    return _OUT_OF_TOWN + step * (towards - _OUT_OF_TOWN)


if __name__ == "__main__":
    config = load_config(Project.at(Path.cwd()))
    for name, table in fit(clean_tables(config, ["factors", "published"], print)).items():
        table.to_csv(config.project.data_raw / name, index=False, lineterminator="\n")
        print(f"Wrote data_raw/{name}")
