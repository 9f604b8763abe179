"""Checks along the years of a sector's emissions. Each names the activity or the factor, not every pollutant."""

from collections.abc import Callable, Collection, Iterator
from itertools import groupby
from operator import attrgetter
from typing import Any

import pandas as pd

from inventory_assets.model import checks
from inventory_assets.model.findings import Finding
from inventory_assets.model.messages import Phrase, phrases
from inventory_assets.model.messages import message as _
from inventory_assets.model.settings import Settings
from inventory_assets.model.text import percent, rounded
from inventory_assets.model.units import GRAMS_PER_TONNE

TERM_COLUMNS = [
    "year",
    "source",
    "pollutant",
    "series",
    "category",
    "activity",
    "activity_unit",
    "emission_t",
    "quality",
]
Places = Callable[[str, str, Collection[int]], str]
"""Where a series' values of some years are written, for one category of vehicles or none."""

_FACTOR_JUMP = 1.2
_BREAK = 0.1
_FIGURE = ["source", "pollutant", "year"]
_ACTIVITY = ["series", "vehicles"]


def unsteady_years(terms: pd.DataFrame, settings: Settings, places: Places) -> Iterator[Finding]:
    """Jumps of an activity, jumps of an implied factor, and breaks beside filled years."""
    steps, limit = _steps(terms), settings.warnings.jump_factor
    by_activity = (steps.activity - steps.activity_before) * steps.factor_before.fillna(steps.factor)
    by_factor = steps.emission_t - steps.emission_t_before - by_activity
    steps["effect"] = pd.concat([by_activity.abs(), by_factor.abs()], axis=1).max(axis=1)
    figures = steps.groupby(_FIGURE)
    total, before = (figures[name].transform("sum", skipna=False) for name in ("emission_t", "emission_t_before"))
    is_blamed = _apart(total, before, limit) & (steps.effect == figures.effect.transform("max"))

    # The total can hide a small category, such as buses, so a far jump counts whatever it moves.
    is_far = _apart(steps.activity, steps.activity_before, 2 * limit)
    steps["jumps"] = is_far | (is_blamed & (by_activity.abs() >= by_factor.abs()))
    is_steady = ~steps.groupby([*_ACTIVITY, "year"]).jumps.transform("any")
    for row, sources, extent, years in _told_once(steps[steps.jumps], "activity", "series", limit):
        message, advice = _step(row, _named(row), "activity", row.unit), _check(row, places)
        yield Finding(checks.NO_JUMPS, message, years, advice, row.series, _change(row, "activity"), sources, extent)

    has_other_factor = is_steady & (is_blamed | _apart(steps.factor, steps.factor_before, _FACTOR_JUMP))
    yield from _factor_jumps(steps[has_other_factor], limit)

    # A straight line between two observed years has no break, however steep it is.
    lines = [name for name, gap in settings.gaps.items() if gap.method == "interpolate"]
    meets = (steps.is_filled != steps.is_filled_before) & ~steps.series.isin(lines)
    is_break = meets & ((steps.activity - steps.activity_before).abs() > _BREAK * steps.activity_before)
    yield from _breaks(steps[is_break & ~steps.groupby(["series", "year"]).jumps.transform("any")], places)


def _steps(terms: pd.DataFrame) -> pd.DataFrame:
    """Each activity's part of each figure, beside that of the year before. In mileage, each category is an activity."""
    terms = terms.assign(
        vehicles=terms.category.astype("str").where(terms.series == "mileage", ""),
        is_filled=terms.quality.str.contains("filled").astype(bool),
    )
    groups = terms.groupby([*_FIGURE, *_ACTIVITY])
    rows = groups[["activity", "emission_t"]].sum(skipna=False)
    rows = rows.assign(unit=groups.activity_unit.first(), is_filled=groups.is_filled.any()).reset_index()
    rows = rows.astype(dict.fromkeys(("source", "pollutant", "series"), "str"))
    rows["factor"] = rows.emission_t / rows.activity.where(rows.activity > 0)
    return rows.merge(rows.assign(year=rows.year + 1), on=[*_FIGURE, *_ACTIVITY], suffixes=("", "_before"))


def _apart(one: Any, other: Any, factor: float) -> Any:
    return (one > other * factor) | (one * factor < other)


def _told_once(
    steps: pd.DataFrame, column: str, subject: str, limit: float | None
) -> Iterator[tuple[Any, set[str], set[str], range]]:
    """For each subject and year: the largest step, and the sources, vehicles and years that it takes in.

    With a `limit`, a step that undoes the one before it is the end of that one, and no finding of its own.
    """
    if steps.empty:
        return
    new, old = steps[column], steps[f"{column}_before"]
    steps = steps.assign(ratio=new / old, distance=((new - old).abs() / (new + old)).round(9))
    line_of = attrgetter("source", "pollutant", *_ACTIVITY)
    told: dict[tuple[Any, int], list[tuple[Any, int]]] = {}
    for _line, rows in groupby(sorted(steps.sort_values("year").itertuples(), key=line_of), line_of):
        waiting = list(rows)
        while waiting:
            row = waiting.pop(0)
            is_undone = limit and waiting and _undoes(waiting[0], row, column, limit)
            end = waiting.pop(0).year if is_undone else row.year + 1
            told.setdefault((getattr(row, subject), row.year), []).append((row, end))
    for found in told.values():
        largest, end = max(found, key=lambda one: (one[0].distance, one[0].emission_t))
        extent = {name for row, _end in found for name in (row.vehicles, row.pollutant * (column == "factor")) if name}
        yield largest, {row.source for row, _end in found}, extent, range(largest.year, end)


def _undoes(later: Any, first: Any, column: str, limit: float) -> bool:
    """Years apart, only steps too large for chance belong together."""
    if (later.ratio > 1) == (first.ratio > 1):
        return False
    if later.year == first.year + 1:
        return not _apart(getattr(later, column), getattr(first, f"{column}_before"), limit)
    return _apart(first.ratio, 1, 2 * limit) and not _apart(first.ratio * later.ratio, 1, limit)


def _factor_jumps(steps: pd.DataFrame, limit: float) -> Iterator[Finding]:
    grams = steps.assign(factor=steps.factor * GRAMS_PER_TONNE, factor_before=steps.factor_before * GRAMS_PER_TONNE)
    # Tyres, brakes and the road share a driving pattern and a mix of vehicles, and so a cause.
    grams["subject"] = grams.source.where(grams.series != "mileage", "road wear")
    for row, sources, extent, years in _told_once(grams, "factor", "subject", limit):
        of = phrases(filter(None, (row.source * (len(sources) > 1), row.vehicles or row.series)), " ")
        what = _("the implied %(pollutant)s factor of %(activity)s", pollutant=Phrase(row.pollutant), activity=of)
        message = _step(row, what, "factor", f"g/{row.unit}")
        advice = _("Its activity does not jump, so check the factors, shares and efficiencies of those years.")
        size = _change(row, "factor")
        yield Finding(checks.STEADY_FACTORS, message, years, advice, row.subject, size, sources, extent)


def _breaks(steps: pd.DataFrame, places: Places) -> Iterator[Finding]:
    for row, sources, extent, years in _told_once(steps, "activity", "series", None):
        step = _step(row, _named(row), "activity", row.unit)
        message = _("%(step)s, where observed and filled years meet", step=step)
        advice = _check(row, places)
        yield Finding(checks.NO_BREAKS, message, years, advice, row.series, _change(row, "activity"), sources, extent)


def _change(row: Any, column: str) -> float:
    """In percent. From zero there is none, so the new amount is the size."""
    new, old = getattr(row, column), getattr(row, f"{column}_before")
    return 100 * (new / old - 1) if old else new


def _named(row: Any) -> str:
    return _("%(category)s mileage", category=Phrase(row.vehicles)) if row.vehicles else Phrase(row.series)


def _step(row: Any, what: str, column: str, unit: str) -> str:
    new, old = getattr(row, column), getattr(row, f"{column}_before")
    values = {"what": what, "old": rounded(old, 4), "new": rounded(new, 4), "unit": unit, "year": row.year - 1}
    step = _("%(what)s goes from %(old)s %(unit)s in %(year)s to %(new)s %(unit)s", **values)
    return _("%(step)s, or %(change)s", step=step, change=percent(new / old - 1)) if old else step


def _check(row: Any, places: Places) -> str:
    found = places(row.series, row.vehicles, [row.year, row.year - 1])
    return _("Check %(places)s.", places=found) if found else ""
