"""The methods that fill a missing year. Each picks its anchors among the observed years, and calculates from them."""

import math
from collections.abc import Callable
from typing import NamedTuple

import pandas as pd

from inventory_assets.lineage.timeline import years_by
from inventory_assets.lineage.traced import Traced
from inventory_assets.model.settings import Gap
from inventory_assets.model.years import bracket, nearest, spans

Anchors = dict[int, float]
"""The observed years that a fill leans on, each with its weight."""

_LABEL = "{category} {series} in {year}, filled"


class Method(NamedTuple):
    anchors: Callable[[list[int], int, Gap], Anchors]
    note: str


def _last_before(observed: list[int], year: int, _: Gap) -> Anchors:
    earlier = [other for other in observed if other < year]
    return {max(earlier): 1} if earlier else {}


def _each_side(observed: list[int], year: int, _: Gap) -> Anchors:
    return _on_line(bracket(observed, year), year)


def _nearest_few(observed: list[int], year: int, gap: Gap) -> Anchors:
    return _on_line(sorted(sorted(observed, key=lambda other: (abs(other - year), other))[: gap.trend_years]), year)


def _on_line(years: list[int], year: int) -> Anchors:
    """The least-squares line's value at `year` is a weighted sum of the values at `years`."""
    if len(years) < 2:
        return {}
    centre = sum(years) / len(years)
    spread = math.fsum((other - centre) ** 2 for other in years)
    return {other: 1 / len(years) + (other - centre) * (year - centre) / spread for other in years}


METHODS = {
    "carry_forward": Method(_last_before, "Carried forward from {from_years}"),
    "interpolate": Method(_each_side, "Interpolated between {first} and {last}"),
    "trend": Method(_nearest_few, "On the least-squares line through {from_years}"),
    "surrogate": Method(
        lambda observed, year, _: {nearest(observed, year): 1},
        "The value of {from_years}, scaled by the surrogate {surrogate}",
    ),
    "overlap": Method(
        lambda observed, _, __: dict.fromkeys(observed, 1 / len(observed)),
        "Spliced from {surrogate}, by the mean ratio of the two series in {from_years}",
    ),
}


def fill(name: str, observed: Traced, gap: Gap, surrogate: Traced | None, wanted: pd.DataFrame) -> Traced:
    """The years of `wanted` that the method can reach, with `from_years`, `distance` and `note`.

    `observed` and `surrogate` are by category and year. `wanted` has those too, and `first_hidden` and
    `last_hidden`: observed years that a hindcast keeps from the method.
    """
    usable = observed.where(~observed.rows.year.isin(gap.exclude_years))
    if surrogate is not None:
        usable = usable.where(surrogate.look_up(usable.rows[usable.key]).rows.value > 0)
    plan = _plan(name, years_by(usable, ["category"]), gap, wanted)
    key = [column for column in plan if column not in ("from_year", "weight")]
    parts, said = usable.renamed(year="from_year").look_up(plan), {"mark": "filled", "note": "{note}"}
    is_single = parts.rows.weight.eq(1).all()
    if surrogate is not None:
        change = surrogate_change(surrogate, plan)
        label = _LABEL if is_single else "{category} {series} in {year}, at the ratio of {from_year}"
        parts = parts.times(change.by(*key, "from_year"), label=label, **(said if is_single else {}))
    elif is_single:
        parts = parts.chosen(label=_LABEL, **said)
    filled = parts.by(*key) if is_single else parts.sum(key, _LABEL, weights="weight", **said)
    return filled.where(filled.rows.value >= 0)


def surrogate_change(surrogate: Traced, wanted: pd.DataFrame) -> Traced:
    then = surrogate.renamed(year="from_year")
    return surrogate.look_up(wanted).divided_by(then, "{surrogate}, {year} over {from_year}", "1")


def _plan(name: str, usable: dict[tuple[object, ...], list[int]], gap: Gap, wanted: pd.DataFrame) -> pd.DataFrame:
    """A row for each anchor of each year that can be filled."""
    method, rows, other = METHODS[gap.method], [], gap.surrogate or ""
    key = ["category", "year", "first_hidden", "last_hidden"]
    for category, year, first, last in wanted[key].itertuples(index=False):
        seen = sorted(one for one in usable.get((category,), []) if not first <= one <= last)
        if not (anchors := method.anchors(seen, year, gap) if seen else {}):
            continue
        distance, years = abs(nearest(anchors, year) - year), spans(anchors)
        if gap.max_years is None or distance <= gap.max_years:
            note = method.note.format(from_years=years, first=min(anchors), last=max(anchors), surrogate=other)
            rows += [(category, year, first, last, name, other, years, distance, note, *one) for one in anchors.items()]
    columns = [*key, "series", "surrogate", "from_years", "distance", "note", "from_year", "weight"]
    numbers = dict.fromkeys([*key[1:], "distance", "from_year"], "int32") | {"weight": "float"}
    return pd.DataFrame(rows, columns=columns).astype(dict.fromkeys(columns, "str") | numbers)
