"""Warnings about the years that others lean on: an unusual anchor, a seam between two, an unusual driving pattern."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

import pandas as pd

from inventory_assets.lineage.ledger import Ledger
from inventory_assets.lineage.timeline import nearest_years
from inventory_assets.lineage.traced import Traced
from inventory_assets.methods.series import KEY, Series, periods
from inventory_assets.model import checks
from inventory_assets.model.checks import Finding
from inventory_assets.model.settings import SETTINGS_FILE, Settings
from inventory_assets.model.vocabulary import VEHICLE_CATEGORIES
from inventory_assets.model.years import numbers_in, spans

# A year breaks from its neighbours when it differs by this many of the series' usual yearly changes, and by this much.
_BREAK_DEVIATIONS, _BREAK_AT_LEAST = 3, 0.1
_NOTABLE_SEAM = 0.01


def leaning_on_breaks(series: Series, name: str, years: Sequence[int]) -> Iterator[Finding]:
    fills = series.filled(name, years).rows
    leaning = fills[KEY].assign(from_year=[numbers_in(text) for text in fills.from_years]).explode("from_year")
    for year, filled, size in _on_breaks(series.observed(name), leaning):
        cause = f"{name} in {filled} is filled from {year}, which breaks from its neighbours ({size})"
        yield Finding(checks.SOUND_ANCHORS, f"{cause}. If that year is no guide, add it to `exclude_years`")


def patterns_of_breaks(
    tables: Mapping[str, pd.DataFrame], settings: Settings, years: Sequence[int]
) -> Iterator[Finding]:
    series = Series(tables, settings, Ledger(is_kept=False))
    observed = series.observed("mileage")
    patterns = Traced.read(tables["driving_pattern"], series.ledger, *KEY)
    lent = nearest_years(patterns, periods(VEHICLE_CATEGORIES, years), settings.unusual_years)
    if not any(_on_breaks(observed, lent[lent.from_year != lent.year])):
        return  # Detailed mileage is slow to go through, and seldom needs to be.
    driven = series.kilometres(years)[0].where(driving_mode="").keys(*KEY)
    leaning = nearest_years(patterns, driven, settings.unusual_years)
    for year, held, size in _on_breaks(observed, leaning[leaning.from_year != leaning.year]):
        cause = f"The driving pattern of {held} is held from {year}, whose mileage breaks from its neighbours ({size})"
        fix = f"If that year is no guide, add it to `exclude_pattern_years` at the top of {SETTINGS_FILE}"
        yield Finding(checks.SOUND_ANCHORS, f"{cause}. {fix}")


def seams(series: Series, name: str, years: Sequence[int]) -> Iterator[Finding]:
    """Where a surrogate's ratio changes all at once, from that of one anchor to that of the next."""
    gap = series.fills[name]
    if gap.method != "surrogate" or series.settings.surrogate_ratio != "nearest":
        return
    surrogate, fills = series.surrogate(name, gap, years), series.filled(name, years).rows
    assert surrogate is not None
    ratios = series.anchors(name, gap, surrogate).divided_by(surrogate, "ratio", "1").rows.sort_values("year")
    jumps: dict[tuple[int, int], list[tuple[float, str]]] = {}
    for category, rows in ratios[ratios.value > 0].groupby("category"):
        filled = fills.year[fills.category == category]
        for (before, old), (after, new) in pairwise(zip(rows.year, rows.value, strict=True)):
            if abs(new / old - 1) > _NOTABLE_SEAM and after - before > 1 and filled.between(before, after).any():
                jumps.setdefault((before, after), []).append((new / old - 1, str(category)))
    for (before, after), found in sorted(jumps.items()):
        jump, category = max(found, key=lambda one: abs(one[0]))
        size, last = f"{category} {jump:+.1%}".strip(), (before + after) // 2
        cause = f"{name} jumps from {last} to {last + 1} ({size}), where its anchor changes from {before} to {after}"
        fix = f'To spread that over the years between, write `surrogate_ratio = "interpolated"` in {SETTINGS_FILE}'
        yield Finding(checks.NO_SEAMS, f"{cause}. {fix}")


def _on_breaks(observed: Traced, leaning: pd.DataFrame) -> Iterator[tuple[int, str, str]]:
    """Each `from_year` that breaks from its neighbours, the years that lean on it, and its largest break."""
    years: dict[int, set[int]] = {}
    worst: dict[int, tuple[float, str]] = {}
    for category, rows in leaning.groupby("category"):
        for year, change in _breaks(observed.where(category=category)).items():
            if len(leaning_on_it := rows.year[rows.from_year == year]):
                years.setdefault(year, set()).update(leaning_on_it)
                worst[year] = max(worst.get(year, (0, "")), (change, str(category)), key=lambda one: abs(one[0]))
    for year in sorted(years):
        yield year, spans(years[year]), f"{worst[year][1]} {worst[year][0]:+.0%}".strip()


def _breaks(observed: Traced) -> dict[int, float]:
    """The years that stand far above, or far below, each neighbour that they have; and by how much."""
    values = observed.where(observed.rows.value > 0).rows.set_index("year").value.to_dict()
    changes = {year: math.log(values[year] / values[year - 1]) for year in values if year - 1 in values}
    found = {}
    for year, value in values.items() if len(changes) > 1 else ():  # Of two years, neither is the odd one.
        others = [change**2 for other, change in changes.items() if other not in (year, year + 1)]
        limit = max(_BREAK_DEVIATIONS * math.sqrt(math.fsum(others) / max(len(others), 1)), _BREAK_AT_LEAST)
        steps = [math.log(value / values[other]) for other in (year - 1, year + 1) if other in values]
        if steps and (min(steps) > limit or max(steps) < -limit):
            found[year] = math.expm1(min(steps, key=abs))
    return found
