"""Apply the ranked rules to vehicles that are described by their traits."""

from math import inf

import numpy as np
import pandas as pd

from inventory_assets.ingest.census.rules import CATEGORIES_FILE, COUNTED, TYPES_FILE, UNCLASSIFIED, Rule, Rules
from inventory_assets.ingest.census.traits import NOT_GIVEN, NOT_KNOWN
from inventory_assets.model.names.vocabulary import UNKNOWN


def _unclassified(reason: str, **among: str) -> Rule:
    result = {"outcome": UNCLASSIFIED, "category": "", "quality": "", "reason": reason}
    return Rule(0, {trait: frozenset([value]) for trait, value in among.items()}, -inf, inf, result)


def classify(vehicles: pd.DataFrame, rules: Rules) -> pd.DataFrame:
    """Adds outcome, category, quality, reason and segment."""
    categories = [
        _unclassified("vehicle type blank or masked", group=NOT_GIVEN),
        _unclassified(f"vehicle type not in {TYPES_FILE}", group=NOT_KNOWN),
        *rules.categories,
        _unclassified(f"no rule of {CATEGORIES_FILE} fits"),
    ]
    chosen = _first_fit(vehicles, categories)
    # A trailer is excluded wherever it is, so only what would be counted needs a province.
    counted = np.array([rule.result["outcome"] == COUNTED for rule in categories])[chosen]
    for value, reason in ((NOT_GIVEN, "province blank or masked"), (NOT_KNOWN, "province not known")):
        chosen[counted & (vehicles.province_code == value).to_numpy()] = len(categories)
        categories.append(_unclassified(reason))
    vehicles = _with_results(vehicles, categories, chosen)
    segments = [*rules.segments, Rule(0, {}, -inf, inf, {"segment": UNKNOWN})]
    return _with_results(vehicles, segments, _first_fit(vehicles, segments))


def _first_fit(vehicles: pd.DataFrame, rules: list[Rule]) -> np.ndarray:
    """The last rule must fit every vehicle."""
    chosen = np.empty(len(vehicles), np.int64)
    band = vehicles.band_kg.to_numpy()
    for position, rule in reversed(list(enumerate(rules))):
        fits = np.ones(len(vehicles), bool)
        if (rule.above_kg, rule.up_to_kg) != (-inf, inf):
            fits = (rule.above_kg < band) & (band <= rule.up_to_kg)
        for trait, allowed in rule.among.items():
            if allowed:
                values = vehicles[trait].array
                fits &= values.categories.isin(allowed).take(values.codes)
        chosen[fits] = position
    return chosen


def _with_results(vehicles: pd.DataFrame, rules: list[Rule], chosen: np.ndarray) -> pd.DataFrame:
    results = pd.DataFrame([rule.result for rule in rules], dtype="category")
    return pd.concat([vehicles, results.take(chosen).set_axis(vehicles.index)], axis="columns")
