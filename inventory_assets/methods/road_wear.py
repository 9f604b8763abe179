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
from inventory_assets.methods.terms import ALL_OF_IT, term_table
from inventory_assets.methods.wear_factors import Conditions, WearFactors
from inventory_assets.model import vocabulary
from inventory_assets.model.checks import UNITS, MethodError
from inventory_assets.model.frames import (
    categorical,
    constant,
    distinct_rows,
    group_codes,
    mopeds_out_of_town,
    run_starts,
    sort_by,
    stack,
    tuples,
)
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
    mileage = _grouped(_with_missing_categories(series, years), _dated_years(tables), ledger)
    conditions = Conditions(tables, ledger)
    parts = []
    for name, source in sources.items():
        wear = WearFactors(name, source.method, tables["emission_factors"], conditions, ledger)
        parts.append(_source_terms(name, wear, mileage, ledger))
    return stack(parts)


def _dated_years(tables: Mapping[str, pd.DataFrame]) -> tuple[int, int]:
    """All years up to the first, like all from the second on, give a listed class the same factor in a mode."""
    heavy = tables["heavy_vehicles"]
    years = {*heavy.year[heavy.segment != ""], *tables["emission_factors"].year} - {0}
    return min(years, default=1) - 1, max(years, default=0) + 1


def _with_missing_categories(series: Series, years: Sequence[int]) -> pd.DataFrame:
    """A year that has some categories gets filled rows, or an unknown one, for each of the others."""
    rows = series.kilometres
    starts = run_starts(group_codes(rows, ["year", "category"]))
    present = list(tuples(rows.take(starts), ["year", "category"]))
    wanted = np.array([year in years for year, _ in present], dtype=bool).repeat(np.diff(starts, append=len(rows)))
    added = []
    for year in years:
        others = {c: series.filled("mileage", year, c) for c in VEHICLE_CATEGORIES if (year, c) not in present}
        if len(others) < len(VEHICLE_CATEGORIES) or any(km.id for km in others.values()):
            added += [series.mileage_rows(km, year, category) for category, km in others.items()]
    rows = rows if wanted.all() else rows[wanted]
    rows = sort_by(stack([rows, *added]), _TERM_KEY) if added else rows
    # Mopeds have no speed out of town, so a zero there must not ask for one.
    zeros = rows[rows.value.to_numpy() == 0]
    idle = zeros.index[mopeds_out_of_town(zeros)]
    return rows.drop(idle) if len(idle) else rows


def _grouped(rows: pd.DataFrame, dated: tuple[int, int], ledger: Ledger) -> _Mileage:
    starts, kilometres = run_starts(group_codes(rows, _TERM_KEY)), traffic.values_of(rows)
    terms = rows[_TERM_KEY].take(starts).reset_index(drop=True)
    places = {"": ""} | {code: f", {province.name}" for code, province in provinces().items()}
    names = [f"{category} in {year}{places[code]}" for year, category, code in tuples(terms, _TERM_KEY)]
    totals = ledger.sums([f"mileage of {name}" for name in names], "km", kilometres, starts)

    # A factor is worked out once for all the rows that cannot differ in it.
    found_of_row, found = distinct_rows(rows[[*_CLASS_KEY, "value_id"]], _CLASS_KEY)
    heavy = found.category.isin(HEAVY_CATEGORIES).to_numpy()
    timeless = (found.driving_mode != "") & ~(heavy & found.segment.isin(["", vocabulary.UNKNOWN]))
    found = found.assign(
        year=found.year.mask(timeless, found.year.clip(*dated)),
        known=found.value_id != 0,
        # Only the load and axles of heavy vehicles depend on fuel, segment and Euro standard.
        **{name: _blank_unless(heavy, found[name].array) for name in VehicleClass._fields[1:]},
    )
    class_of_found, found = distinct_rows(found, [*_CLASS_KEY, "known"])
    classes = [
        (VehicleClass(*vehicle), mode, year) if known else None
        for year, *vehicle, mode, known in tuples(found, [*_CLASS_KEY, "known"])
    ]
    return _Mileage(kilometres, classes, class_of_found.take(found_of_row), starts, terms, names, totals)


def _blank_unless(kept: np.ndarray, texts: pd.Categorical) -> pd.Categorical:
    return categorical([*texts.categories, ""], np.where(kept, texts.codes, -1))


def _source_terms(name: str, wear: WearFactors, mileage: _Mileage, ledger: Ledger) -> pd.DataFrame:
    pollutants, keys = wear.factors.pollutants, mileage.terms
    period_of_term, periods = distinct_rows(keys, ["year", "category"])
    resolved = [
        wear.factors.resolve(p, category, year)
        for year, category in tuples(periods, ["year", "category"])
        for p in pollutants
    ]
    roots = list(dict.fromkeys(root for root, _ in resolved))
    by_root = [_mean_factor(root, wear, mileage, ledger) for root in roots] or [Values.of([])]

    term = np.repeat(np.arange(len(keys)), len(pollutants))
    pollutant = np.tile(np.arange(len(pollutants)), len(keys))
    lookup = period_of_term[term] * len(pollutants) + pollutant
    root = np.array([roots.index(root) for root, _ in resolved], dtype=int)[lookup]
    factor = Values(*map(np.concatenate, zip(*by_root, strict=True))).take(root * len(keys) + term)
    constants = {"source": name, "series": "mileage", "activity_unit": "km", "factor_unit": _FACTOR_UNIT}
    labels = {column: keys[column].array.repeat(len(pollutants)) for column in _TERM_KEY}
    labels["pollutant"] = categorical(pollutants, pollutant)
    labels |= {column: constant(text, len(term)) for column, text in constants.items()}
    fractions = Values.of([fraction or ALL_OF_IT for _, fraction in resolved])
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
