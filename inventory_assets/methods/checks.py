"""Checks on results. Each gives what it found; nothing found is a pass."""

from collections.abc import Iterator, Mapping
from itertools import combinations

import numpy as np
import pandas as pd

from inventory_assets.methods.factor_scope import Scope, candidates, most_specific
from inventory_assets.model import checks, quality
from inventory_assets.model.checks import Check, Finding
from inventory_assets.model.frames import quality_flags
from inventory_assets.model.pollutants import PARTICLES_SMALLEST_FIRST
from inventory_assets.model.settings import Source
from inventory_assets.model.text import figure
from inventory_assets.model.vocabulary import HEAVY_BASE, HEAVY_CATEGORIES

PROVINCE_SUM_TOLERANCE = 1e-9
_ROUNDING = 1e-12
# Only to tell a changed car factor from the sheet's own. They enter no calculation.
_SHEETS_CAR_TSP = {"tyre_wear": 0.0107, "brake_wear": 0.0075}


def missing_factors(terms: pd.DataFrame) -> Iterator[Finding]:
    lacking = terms[terms.activity.notna() & terms.factor.isna()]
    for term in lacking.drop_duplicates(["year", "source", "category", "pollutant"]).itertuples():
        message = f"{term.source} has {term.category} activity but no {term.pollutant} factor. Add it under factors/"
        yield Finding(checks.HAS_FACTOR, message, term.year)


def mismatched_units(terms: pd.DataFrame) -> Iterator[Finding]:
    known = terms[terms.emission_t.notna()]
    for unit in known.activity_unit.unique():
        wrong = known[(known.activity_unit == unit) & (known.factor_unit != f"g/{unit}")]
        for term in wrong.itertuples():
            about = f"The {term.source} {term.category} factor for {term.pollutant} is in {term.factor_unit}"
            yield Finding(checks.UNITS, f"{about}, but its activity is in {unit}", term.year)


def particles_out_of_order(terms: pd.DataFrame) -> Iterator[Finding]:
    """By term, so that one category's fault cannot hide in the total."""
    particles = terms[terms.pollutant.isin(PARTICLES_SMALLEST_FIRST)]
    sizes = particles.pivot(
        index=["year", "source", "category", "province_code"], columns="pollutant", values="emission_t"
    )
    for smaller, larger in combinations([name for name in PARTICLES_SMALLEST_FIRST if name in sizes], 2):
        wrong = sizes.index[sizes[smaller] > sizes[larger] * (1 + _ROUNDING)]
        for year, source, category in wrong.droplevel("province_code").unique():
            message = f"In {source}, {category} has more {smaller} than {larger}. Check its factors"
            yield Finding(checks.PARTICLES, message, year)


def lorries_following_cars(
    factors: pd.DataFrame, sources: Mapping[str, Source], terms: pd.DataFrame
) -> Iterator[Finding]:
    """Without a base of their own, lorries and buses scale from the car's factor, and so move when it changes."""
    years = terms.year[terms.category.isin(HEAVY_CATEGORIES) & terms.activity.notna()].unique()
    general = factors[
        (factors.basis == "") & (factors.fuel == "") & (factors.segment == "") & (factors.euro_standard == "")
    ]
    for name, source in sources.items():
        of_source = general[general.source == name] if source.method in _SHEETS_CAR_TSP else general[:0]
        for pollutant, options in candidates(of_source).items():
            for year in years:
                car, base, *heavy = (
                    most_specific(options, Scope(category, first_year=year, last_year=year))
                    for category in ("passenger_car", HEAVY_BASE, *HEAVY_CATEGORIES)
                )
                has_own = [bool(one and one.scope.category) for one in (base, *heavy)]
                if not car or has_own[0] or all(has_own[1:]):
                    continue
                if pollutant != "TSP" or not np.isclose(
                    car.row.value, _SHEETS_CAR_TSP[source.method], rtol=1e-9, atol=0
                ):
                    cause = f"{name}: lorries and buses follow the car factor for {pollutant} in {car.row.file}"
                    fix = (
                        f"To part them, add a factor of the category {HEAVY_BASE}, as `inventory upgrade` does for TSP"
                    )
                    yield Finding(checks.OWN_HEAVY_BASE, f"{cause}. {fix}", year)


def provinces_off_the_nation(provincial: pd.DataFrame, national: pd.DataFrame) -> Iterator[Finding]:
    return _off_the_nation(checks.PROVINCES_SUM, "provinces", provincial, national)


def regions_off_the_nation(regional: pd.DataFrame, national: pd.DataFrame) -> Iterator[Finding]:
    return _off_the_nation(checks.REGIONS_SUM, "communities", regional, national)


def _off_the_nation(check: Check, places: str, parts: pd.DataFrame, national: pd.DataFrame) -> Iterator[Finding]:
    key = ["year", "source", "pollutant"]
    sums = parts.groupby(key).emission_t.sum(skipna=False).rename("parts")
    both = national.join(sums, on=key)
    agree = np.isclose(both.parts, both.emission_t, rtol=PROVINCE_SUM_TOLERANCE, atol=0, equal_nan=True)
    for row in both[~agree].itertuples():
        message = f"{row.source} {row.pollutant} is {row.emission_t} t, but its {places} sum to {row.parts} t"
        yield Finding(check, message, row.year)


def weak_proxies(shares: pd.DataFrame, farthest_years: int) -> Iterator[Finding]:
    stand_in = (quality_flags(shares.quality) & quality.flags("stand_in")) > 0
    summary = shares.assign(stand_in=stand_in, empty=shares.share == 0).groupby(["year", "source", "category"])
    found = summary.agg(
        proxy=("proxy", "first"),
        proxy_year=("proxy_year", "first"),
        stand_in=("stand_in", "any"),
        empty=("empty", "sum"),
    )
    for (year, source, _), proxy, proxy_year, is_stand_in, empty in found.itertuples():
        lacks = "sets its counts against another year's mileage" if proxy == "traffic" else "stands in for all roads"
        faults = [lacks] if is_stand_in else []
        faults += [f"gives nothing to {empty} province{'s' * (empty > 1)}"] if empty else []
        if faults:
            yield Finding(checks.SOUND_PROXY, f"{source}: {proxy} {' and '.join(faults)}", year)
        if abs(proxy_year - year) > farthest_years:
            message = f"{source}: the {proxy} shares of {proxy_year} are over {farthest_years} years away"
            yield Finding(checks.SOUND_PROXY, message, year)


def jumps(national: pd.DataFrame, factor: float) -> Iterator[Finding]:
    key = ["source", "pollutant"]
    known = national.loc[national.emission_t.notna(), [*key, "year", "emission_t"]]
    pairs = known.merge(known.assign(year=known.year + 1), on=[*key, "year"], suffixes=("", "_before"))
    jumped = pairs[
        (pairs.emission_t > pairs.emission_t_before * factor) | (pairs.emission_t * factor < pairs.emission_t_before)
    ]
    for (source, year), group in jumped.groupby(["source", "year"]):
        names = ", ".join(group.pollutant)
        yield Finding(checks.NO_JUMPS, f"{source} {names} changes by more than a factor of {factor:g}", year)


def unusual_factors(factors: pd.DataFrame, ranges: pd.DataFrame) -> Iterator[Finding]:
    bounds = {(r.source, r.pollutant, r.category, r.control, r.unit, r.quantity): r.value for r in ranges.itertuples()}
    for row in factors.itertuples():
        low, high = (
            bounds.get((row.source, row.pollutant, row.category, row.control, row.unit, end))
            or bounds.get((row.source, row.pollutant, "", row.control, row.unit, end), default)
            for end, default in (("usual_low", 0.0), ("usual_high", np.inf))
        )
        if row.value and not low <= row.value <= high:
            about = " ".join(filter(None, (row.source, row.category, row.pollutant)))
            usual = f"{figure(low)} to {figure(high)}"
            message = f"{row.file}, row {row.row_number}: {about} is {figure(row.value)} {row.unit}; usual is {usual}"
            yield Finding(checks.USUAL_FACTORS, message)
