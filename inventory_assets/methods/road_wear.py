"""Tyre wear, brake wear and road abrasion: equations 1 and 8 of the road wear sheet.

Each row of mileage gets the factor of its own class and driving mode. The rows of a year, category and
province then make one term, whose factor is their mean weighted by mileage.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from inventory_assets.methods import traffic
from inventory_assets.methods.heavy_vehicles import HEAVY_CATEGORIES, VehicleClass
from inventory_assets.methods.series import Series
from inventory_assets.methods.terms import WHOLE, term_table
from inventory_assets.methods.wear_factors import Conditions, WearFactors
from inventory_assets.model.checks import UNITS, MethodError
from inventory_assets.model.frames import group_codes, run_starts, sort_by, stack
from inventory_assets.model.ledger import UNKNOWN, Ledger, Values
from inventory_assets.model.provinces import provinces
from inventory_assets.model.settings import Source
from inventory_assets.model.vocabulary import VEHICLE_CATEGORIES

_TERM_KEY = ["year", "category", "province_code"]
_CLASS_KEY = ["year", "category", "fuel", "segment", "euro_standard", "driving_mode"]
_FACTOR_UNIT = "g/km"


@dataclass
class _Mileage:
    rows: Values
    classes: list[tuple[VehicleClass, str, int] | None]
    """Each distinct vehicle class, driving mode and year; None stands for unknown mileage."""
    class_of_row: np.ndarray
    starts: np.ndarray
    terms: pd.DataFrame
    """The key of each run of rows."""
    names: list[str]
    totals: Values


def sector_terms(
    sources: Mapping[str, Source],
    tables: Mapping[str, pd.DataFrame],
    series: Series,
    years: Sequence[int],
    ledger: Ledger,
) -> pd.DataFrame:
    mileage = _grouped(_with_missing_categories(series, years), ledger)
    conditions = Conditions(tables, ledger)
    parts = []
    for name, source in sources.items():
        wear = WearFactors(name, source.method, tables["emission_factors"], conditions, ledger)
        parts.append(_source_terms(name, wear, mileage, ledger))
    return stack(parts)


def _with_missing_categories(series: Series, years: Sequence[int]) -> pd.DataFrame:
    """A year that has some categories gets a filled or an unknown row for each of the others."""
    rows = series.kilometres
    # Mopeds have no speed out of town, so a zero there must not ask for one.
    wanted = rows.year.isin(years).to_numpy() & ~(
        (rows.value.to_numpy() == 0) & (rows.category == "moped") & rows.driving_mode.isin(["interurban", "rural"])
    )
    rows = rows if wanted.all() else rows[wanted]
    firsts = rows[["year", "category"]].take(run_starts(group_codes(rows, ["year", "category"])))
    present = set(firsts.itertuples(index=False, name=None))
    added = []
    for year in years:
        others = {c: series.filled("mileage", year, c) for c in VEHICLE_CATEGORIES if (year, c) not in present}
        if len(others) < len(VEHICLE_CATEGORIES) or any(km.id for km in others.values()):
            added += [(year, category, *[""] * 5, km.value, km.id, km.flags) for category, km in others.items()]
    if added:
        extra = pd.DataFrame(added, columns=rows.columns).astype(dict.fromkeys(traffic.KEY[1:], "category"))
        rows = stack([rows, extra])
    return rows


def _grouped(rows: pd.DataFrame, ledger: Ledger) -> _Mileage:
    codes = group_codes(rows, _TERM_KEY)
    if np.any(codes[1:] < codes[:-1]):
        return _grouped(sort_by(rows, _TERM_KEY), ledger)
    starts, kilometres = run_starts(codes), traffic.values_of(rows)
    terms = rows[_TERM_KEY].take(starts).reset_index(drop=True)
    places = {"": ""} | {code: f", {province.name}" for code, province in provinces().items()}
    names = [
        f"{category} in {year}{places[code]}"
        for year, category, code in zip(*(terms[c].tolist() for c in _TERM_KEY), strict=True)
    ]
    totals = ledger.sums([f"mileage of {name}" for name in names], "km", kilometres, starts)

    distinct_of_row, distinct = pd.factorize(group_codes(rows, _CLASS_KEY))
    examples = np.empty(len(distinct), dtype=int)
    examples[distinct_of_row] = np.arange(len(rows))
    found = rows[[*_CLASS_KEY, "value_id"]].take(examples)
    classes: dict[tuple[VehicleClass, str, int] | None, int] = {}
    positions = []
    for year, category, *names_of_class, mode, known in zip(*(found[c].tolist() for c in found), strict=True):
        # Only the load and axles of heavy vehicles depend on fuel, segment and Euro standard.
        vehicle = VehicleClass(category, *names_of_class) if category in HEAVY_CATEGORIES else VehicleClass(category)
        positions.append(classes.setdefault((vehicle, mode, year) if known else None, len(classes)))
    class_of_row = np.array(positions, dtype=int)[distinct_of_row]
    return _Mileage(kilometres, list(classes), class_of_row, starts, terms, names, totals)


def _source_terms(name: str, wear: WearFactors, mileage: _Mileage, ledger: Ledger) -> pd.DataFrame:
    pollutants, keys = wear.factors.pollutants, mileage.terms
    period_of_term, periods = pd.MultiIndex.from_frame(keys[["year", "category"]]).factorize()
    resolved = [wear.factors.resolve(p, category, year) for year, category in periods for p in pollutants]
    roots = list(dict.fromkeys(root for root, _ in resolved))
    by_root = [_mean_factor(root, wear, mileage, ledger) for root in roots] or [Values.of([])]

    term = np.repeat(np.arange(len(keys)), len(pollutants))
    pollutant = np.tile(np.arange(len(pollutants)), len(keys))
    lookup = period_of_term[term] * len(pollutants) + pollutant
    root = np.array([roots.index(root) for root, _ in resolved], dtype=int)[lookup]
    factor = Values(*map(np.concatenate, zip(*by_root, strict=True))).take(root * len(keys) + term)
    constants = {"source": name, "series": "mileage", "activity_unit": "km", "factor_unit": _FACTOR_UNIT}
    labels = {column: keys[column].array.take(term) for column in _TERM_KEY}
    labels["pollutant"] = pd.Categorical(pollutants).take(pollutant)
    labels |= {column: pd.Categorical([text]).repeat(len(term)) for column, text in constants.items()}
    fractions = Values.of([fraction or WHOLE for _, fraction in resolved])
    return term_table(labels, mileage.totals.take(term), factor, fractions.take(lookup))


def _mean_factor(pollutant: str, wear: WearFactors, mileage: _Mileage, ledger: Ledger) -> Values:
    """The factor of each term. It is unknown for a category whose pollutant is a fraction of another."""
    factors = [
        wear.get(pollutant, *found) if found and _is_root(wear, pollutant, found) else UNKNOWN
        for found in mileage.classes
    ]
    if wrong := {factor.unit for factor in factors} - {"", _FACTOR_UNIT}:
        about = f"The {wear.factors.source} factor for {pollutant}"
        raise MethodError(UNITS, f"{about} is in {wrong.pop()}, but mileage needs {_FACTOR_UNIT}.")
    labels = [f"{wear.factors.source} {pollutant} factor of {name}, mean by mileage" for name in mileage.names]
    per_row = Values.of(factors).take(mileage.class_of_row)
    return ledger.weighted_means(labels, _FACTOR_UNIT, mileage.rows, per_row, mileage.starts)


def _is_root(wear: WearFactors, pollutant: str, found: tuple[VehicleClass, str, int]) -> bool:
    return wear.factors.resolve(pollutant, found[0].category, found[2])[1] is None
