"""Checks on results. Each gives what it found; nothing found is a pass."""

from collections.abc import Callable, Iterator, Mapping
from itertools import combinations, product
from typing import Any

import numpy as np
import pandas as pd

from inventory_assets.lineage.places import place_of_rows
from inventory_assets.methods.factor_scope import Rules, Scope, place_of
from inventory_assets.methods.factors import factor_rules
from inventory_assets.model.configuration.sources import Source
from inventory_assets.model.declarations import checks
from inventory_assets.model.declarations.checks import Check, MethodError
from inventory_assets.model.findings import Finding
from inventory_assets.model.names.pollutants import PARTICLES_SMALLEST_FIRST
from inventory_assets.model.names.vocabulary import HEAVY_BASE, HEAVY_CATEGORIES
from inventory_assets.model.wording.messages import message as _
from inventory_assets.model.wording.messages import phrases
from inventory_assets.model.wording.text import figure, rounded

PROVINCE_SUM_TOLERANCE = 1e-9
_ROUNDING = 1e-12
# Only to tell a changed car factor from the sheet's own. They enter no calculation.
_SHEETS_CAR_TSP = {"tyre_wear": 0.0107, "brake_wear": 0.0075}


def missing_factors(terms: pd.DataFrame) -> Iterator[Finding]:
    lacking = terms[terms.activity.notna() & terms.factor.isna()]
    for term in lacking.drop_duplicates(["year", "source", "category", "pollutant"]).itertuples():
        message = f"{term.source} has {term.category} activity but no {term.pollutant} factor. Add it under factors/"
        yield Finding(checks.HAS_FACTOR, message, [term.year])


def mismatched_units(terms: pd.DataFrame, factors: pd.DataFrame) -> Iterator[Finding]:
    known = terms[terms.emission_t.notna()]
    for unit in known.activity_unit.unique():
        wrong = known[(known.activity_unit == unit) & (known.factor_unit != f"g/{unit}")]
        for (source, factor_unit), its_terms in wrong.groupby(["source", "factor_unit"]):
            for row in factors[(factors.source == source) & (factors.unit == factor_unit)].itertuples():
                about = " ".join(filter(None, (source, row.category, "factor for", row.pollutant)))
                message = f"{place_of(row)}: the {about} is in {factor_unit}, but its activity is in {unit}"
                yield Finding(checks.UNITS, message, its_terms.year.unique())
            if not ((factors.source == source) & (factors.unit == factor_unit)).any():
                yield Finding(checks.UNITS, f"A {source} factor is in {factor_unit}, but its activity is in {unit}")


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
            yield Finding(checks.PARTICLES, message, [year])


def lorries_following_cars(
    factors: pd.DataFrame, sources: Mapping[str, Source], terms: pd.DataFrame
) -> Iterator[Finding]:
    """Without a base of their own, lorries and buses scale from the car's factor, and so move when it changes."""
    years = terms.year[terms.category.isin(HEAVY_CATEGORIES) & terms.activity.notna()].unique()
    general = factors[(factors.fuel == "") & (factors.segment == "") & (factors.euro_standard == "")]
    for name, source in sources.items():
        rules = factor_rules(general[general.source == name] if source.method in _SHEETS_CAR_TSP else general[:0])
        per_km = set(rules.rows.pollutant[rules.rows.basis == ""])
        following: dict[tuple[str, int, int], list[str]] = {}
        for pollutant, year in product(sorted(per_km), years):
            if not (car := _car_behind_lorries(rules, pollutant, year)):
                continue
            if pollutant != "TSP" or not np.isclose(car.value, _SHEETS_CAR_TSP[source.method], rtol=1e-9, atol=0):
                following.setdefault((car.file, car.priority, year), []).append(pollutant)
        for (file, priority, year), pollutants in following.items():
            message = _(
                "lorries and buses follow the car factor for %(pollutants)s in %(file)s",
                pollutants=phrases(pollutants),
                file=file,
            )
            how = (
                _("with a `priority` of %(priority)s", priority=priority)
                if priority
                else _("as `inventory upgrade` does for TSP")
            )
            advice = _("To part them, add a factor of the category `%(base)s`, %(how)s.", base=HEAVY_BASE, how=how)
            yield Finding(checks.OWN_HEAVY_BASE, message, [year], advice, sources=[name])


def _car_behind_lorries(rules: Rules, pollutant: str, year: int) -> Any:
    """The car's row, if lorries or buses are scaled from it."""
    try:
        car, base, *heavy = (
            rules.best((pollutant,), Scope(category, first_year=year, last_year=year))
            for category in ("passenger_car", HEAVY_BASE, *HEAVY_CATEGORIES)
        )
    except MethodError:  # These rows tie only where others outrank them, or the build would have stopped.
        return None
    has_base = base and (base.scope.category or base.row.basis)
    return None if not car or has_base or all(one and one.scope.category for one in heavy) else car.row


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
        yield Finding(check, message, [row.year])


def _with_ranges(factors: pd.DataFrame, ranges: pd.DataFrame) -> Iterator[tuple[Any, float | None, float | None]]:
    """Each factor, with the low and high end of its usual range."""
    bounds = {(r.source, r.pollutant, r.category, r.control, r.unit, r.quantity): r.value for r in ranges.itertuples()}
    for row in factors.itertuples():
        own, general = ((row.source, row.pollutant, category, row.control, row.unit) for category in (row.category, ""))
        low, high = (bounds.get((*own, end), bounds.get((*general, end))) for end in ("usual_low", "usual_high"))
        yield row, low, high


def _stated(row: Any) -> str:
    about = phrases(filter(None, (row.source, row.category, row.pollutant)), " ")
    place = place_of_rows(row.file, row.sheet, [row.row_number])
    return _(
        "%(place)s: %(factor)s is %(value)s %(unit)s",
        place=place,
        factor=about,
        value=rounded(row.value),
        unit=row.unit,
    )


def _subject(row: Any) -> str:
    """Without its row's number, which moves when another row is added."""
    return " ".join(filter(None, (row.file, row.source, row.category, row.pollutant, figure(row.value), row.unit)))


def unusual_factors(factors: pd.DataFrame, ranges: pd.DataFrame) -> Iterator[Finding]:
    for row, low, high in _with_ranges(factors, ranges):
        if row.value and not (low or 0) <= row.value <= (high or np.inf):
            usual = {"low": rounded(low or 0), "high": rounded(high or 0)}
            if high:
                message = _("%(stated)s; usual is %(low)s to %(high)s", stated=_stated(row), **usual)
            else:
                message = _("%(stated)s; usual is at least %(low)s", stated=_stated(row), **usual)
            yield Finding(checks.USUAL_FACTORS, message, subject=_subject(row), extent=[row.source])


def unchecked_factors(
    factors: pd.DataFrame, ranges: pd.DataFrame, tonnes_made_by: Callable[[pd.DataFrame], pd.Series]
) -> Iterator[Finding]:
    """Nothing guards these against a wrong unit, so their tonnes are shown to whoever knows what to expect."""
    rows = [row for row, low, high in _with_ranges(factors, ranges) if row.value and low is None and high is None]
    if not rows:
        return
    tonnes = tonnes_made_by(factors.loc[[row.Index for row in rows]])
    by_row = {value_id: some.droplevel(0) for value_id, some in tonnes[tonnes > 0].groupby(level=0)}
    for row in rows:
        made, size = _("no emission yet"), 0
        if (by_year := by_row.get(row.value_id)) is not None:
            latest = {"tonnes": rounded(by_year.iloc[-1]), "year": by_year.index[-1], "total": rounded(by_year.sum())}
            made, size = _("%(tonnes)s t in %(year)s, and %(total)s t in all", **latest), by_year.max()
        message = _("%(stated)s, unchecked: no range covers it. It makes %(made)s", stated=_stated(row), made=made)
        advice = _("Check its unit, and give it a `usual_low` and `usual_high` under factors/.")
        yield Finding(
            checks.CHECKED_FACTORS,
            message,
            (),
            advice,
            _subject(row),
            size,
            extent=[row.source],
            assets=["clean/factors"],
        )
