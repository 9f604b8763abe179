"""Warnings about the years that others lean on: an unusual anchor, a seam between two, an unusual driving pattern."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

import pandas as pd

from inventory_assets.lineage.ledger import Ledger
from inventory_assets.lineage.timeline import nearest_years
from inventory_assets.lineage.traced import Traced
from inventory_assets.methods.series import KEY, Series, periods
from inventory_assets.model.configuration.settings import SETTINGS_FILE, Settings
from inventory_assets.model.declarations import checks
from inventory_assets.model.findings import Finding
from inventory_assets.model.names.vocabulary import VEHICLE_CATEGORIES
from inventory_assets.model.wording.messages import Phrase
from inventory_assets.model.wording.messages import message as _
from inventory_assets.model.wording.text import percent
from inventory_assets.model.years import numbers_in

# A year breaks from its neighbours when it differs by this many of the series' usual yearly changes, and by this much.
_BREAK_DEVIATIONS, _BREAK_AT_LEAST = 3, 0.1
_NOTABLE_SEAM = 0.01


def leaning_on_breaks(series: Series, name: str, years: Sequence[int]) -> Iterator[Finding]:
    fills = series.filled(name, years).rows
    leaning = fills[KEY].assign(from_year=[numbers_in(text) for text in fills.from_years]).explode("from_year")
    for year, filled, change, category in _on_breaks(series.observed(name), leaning):
        message = _(
            "the fill of %(series)s is based on %(year)s, which breaks from its neighbours by %(size)s",
            series=Phrase(name),
            year=year,
            size=_size(change, category),
        )
        advice = _("If that year is no guide, add it to `exclude_years`.")
        yield Finding(checks.SOUND_ANCHORS, message, filled, advice, f"{name} from {year}", 100 * change)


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
    for year, held, change, category in _on_breaks(observed, leaning[leaning.from_year != leaning.year]):
        message = _(
            "The driving pattern is held from %(year)s, whose mileage breaks from its neighbours by %(size)s",
            year=year,
            size=_size(change, category),
        )
        advice = _(
            "If that year is no guide, add it to `exclude_pattern_years` at the top of %(file)s.", file=SETTINGS_FILE
        )
        yield Finding(checks.SOUND_ANCHORS, message, held, advice, f"driving pattern from {year}", 100 * change)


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
        anchors = {"series": Phrase(name), "size": _size(jump, category), "before": before, "after": after}
        message = _("%(series)s jumps by %(size)s where its anchor changes from %(before)s to %(after)s", **anchors)
        advice = _(
            'To spread that over the years between, write `surrogate_ratio = "interpolated"` in %(file)s.',
            file=SETTINGS_FILE,
        )
        yield Finding(checks.NO_SEAMS, message, [(before + after) // 2 + 1], advice, name, 100 * jump)


def _size(change: float, category: str) -> str:
    size = percent(change)
    return _("%(size)s for %(category)s", size=size, category=Phrase(category)) if category else size


def _on_breaks(observed: Traced, leaning: pd.DataFrame) -> Iterator[tuple[int, set[int], float, str]]:
    """Each `from_year` that breaks from its neighbours, the years that lean on it, and its largest break."""
    years: dict[int, set[int]] = {}
    worst: dict[int, tuple[float, str]] = {}
    for category, rows in leaning.groupby("category"):
        for year, change in _breaks(observed.where(category=category)).items():
            if len(leaning_on_it := rows.year[rows.from_year == year]):
                years.setdefault(year, set()).update(leaning_on_it)
                worst[year] = max(worst.get(year, (0, "")), (change, str(category)), key=lambda one: abs(one[0]))
    for year in sorted(years):
        yield year, years[year], *worst[year]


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
