"""Checks along the years of a sector's emissions. Each names the activity or the factor, not every pollutant."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from itertools import groupby
from math import inf
from operator import attrgetter
from typing import Any

import pandas as pd

from inventory_assets.model.configuration.settings import Settings
from inventory_assets.model.declarations import checks
from inventory_assets.model.declarations.checks import Check
from inventory_assets.model.findings import Finding
from inventory_assets.model.names.units import GRAMS_PER_TONNE
from inventory_assets.model.wording.messages import Phrase, joined, phrases
from inventory_assets.model.wording.messages import message as _
from inventory_assets.model.wording.text import percent, rounded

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

    # A straight line between two observed years has no break, however steep it is.
    lines = [name for name, gap in settings.gaps.items() if gap.method == "interpolate"]
    meets = (steps.is_filled != steps.is_filled_before) & ~steps.series.isin(lines)
    is_break = meets & ((steps.activity - steps.activity_before).abs() > _BREAK * steps.activity_before)
    is_beside_jump = steps.groupby(["series", "year"]).jumps.transform("any")

    for told in _told_once(steps[steps.jumps | (is_break & is_beside_jump)], "activity", "series", limit):
        yield told.finding(checks.NO_JUMPS, told.in_words(_named(told.lead)), _check(told, places))

    has_other_factor = is_steady & (is_blamed | _apart(steps.factor, steps.factor_before, _FACTOR_JUMP))
    yield from _factor_jumps(steps[has_other_factor], limit)
    yield from _breaks(steps[is_break & ~is_beside_jump], places)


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


@dataclass(frozen=True)
class _Told:
    """The steps of one subject that begin in one year, and those that undo them."""

    subject: str
    column: str
    lead: Any
    steps: list[Any]
    years: range

    def in_words(self, what: str) -> str:
        unit = f"g/{self.lead.unit}" if self.column == "factor" else self.lead.unit
        new, old = getattr(self.lead, self.column), getattr(self.lead, f"{self.column}_before")
        values = {"what": what, "old": rounded(old, 4), "new": rounded(new, 4), "unit": unit}
        step = _(
            "%(what)s goes from %(old)s %(unit)s in %(year)s to %(new)s %(unit)s", year=self.lead.year - 1, **values
        )
        return _("%(step)s, or %(change)s", step=step, change=percent(new / old - 1)) if old else step

    def finding(self, check: Check, message: str, advice: str) -> Finding:
        extent = {
            name for row in self.steps for name in (row.vehicles, row.pollutant * (self.column == "factor")) if name
        }
        sources, parts = {row.source for row in self.steps}, [(_part(row), row.change) for row in self.steps]
        if others := self._others():
            message = _("%(step)s; also %(others)s", step=message, others=joined(others))
        return Finding(check, message, self.years, advice, self.subject, self.lead.change, sources, extent, parts=parts)

    def _others(self) -> list[str]:
        largest = {_part(row): row for row in sorted(self.steps, key=attrgetter("distance"))}
        del largest[_part(self.lead)]
        return [_in_short(row, self.lead.year) for row in sorted(largest.values(), key=attrgetter("year", "vehicles"))]


def _in_short(row: Any, year: int) -> str:
    change = percent(row.ratio - 1) if row.ratio < inf else _("a rise from zero")
    said = change if row.year == year else _("a return of %(change)s in %(year)s", change=change, year=row.year)
    return joined([Phrase(row.vehicles), said], " ")


def _part(row: Any) -> str:
    return f"{row.vehicles} {row.year}".strip()


def _told_once(steps: pd.DataFrame, column: str, subject: str, limit: float | None) -> Iterator[_Told]:
    """With a `limit`, a step that undoes the one before it is the end of that one, and no finding of its own."""
    if steps.empty:
        return
    new, old = steps[column], steps[f"{column}_before"]
    steps = steps.assign(ratio=new / old, distance=((new - old).abs() / (new + old)).round(9))
    steps["change"] = (100 * (steps.ratio - 1)).where(old > 0, new)  # From zero, the new amount is the size.
    line_of = attrgetter("source", "pollutant", *_ACTIVITY)
    told: dict[tuple[str, int], list[list[Any]]] = {}
    for _line, rows in groupby(sorted(steps.sort_values("year").itertuples(), key=line_of), line_of):
        waiting = list(rows)
        while waiting:
            row = waiting.pop(0)
            undoing = [waiting.pop(0)] if limit and waiting and _undoes(waiting[0], row, column, limit) else []
            told.setdefault((getattr(row, subject), row.year), []).append([row, *undoing])
    for (name, year), lines in told.items():
        lead, *undoing = max(lines, key=lambda line: (line[0].distance, line[0].emission_t))
        years = range(year, undoing[0].year if undoing else year + 1)
        yield _Told(name, column, lead, [row for line in lines for row in line], years)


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
    for told in _told_once(grams, "factor", "subject", limit):
        row, has_others = told.lead, len({step.source for step in told.steps}) > 1
        of = phrases(filter(None, (row.source * has_others, row.vehicles or row.series)), " ")
        what = _("the implied %(pollutant)s factor of %(activity)s", pollutant=Phrase(row.pollutant), activity=of)
        advice = _("Its activity does not jump, so check the factors, shares and efficiencies of those years.")
        yield told.finding(checks.STEADY_FACTORS, told.in_words(what), advice)


def _breaks(steps: pd.DataFrame, places: Places) -> Iterator[Finding]:
    for told in _told_once(steps, "activity", "series", None):
        message = _("%(step)s, where observed and filled years meet", step=told.in_words(_named(told.lead)))
        yield told.finding(checks.NO_BREAKS, message, _check(told, places))


def _named(row: Any) -> str:
    return _("the mileage of %(category)s", category=Phrase(row.vehicles)) if row.vehicles else Phrase(row.series)


def _check(told: _Told, places: Places) -> str:
    """Where the step is undone, the value after that is no less in doubt."""
    row = told.lead
    later = sorted({step.year for step in told.steps if step.vehicles == row.vehicles} - {row.year})
    found = places(row.series, row.vehicles, [row.year, row.year - 1, *later])
    return _("Check %(places)s.", places=found) if found else ""
