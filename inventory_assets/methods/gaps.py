"""The methods that fill a missing year. Each picks its anchors among the observed years, and calculates from them."""

import math
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import pandas as pd

from inventory_assets.lineage.ledger import OWN_NOTE
from inventory_assets.lineage.timeline import years_by
from inventory_assets.lineage.traced import Traced
from inventory_assets.model.configuration.settings import Gap
from inventory_assets.model.wording.messages import COLUMN, of_rows
from inventory_assets.model.wording.messages import message as _
from inventory_assets.model.years import bracket, nearest, spans

Anchors = dict[int, float]
"""The observed years that a fill leans on, each with its weight."""

_LABEL = _("{series}, {category}, in {year}, filled")


class Method(NamedTuple):
    anchors: Callable[[list[int], int, Gap], Anchors]
    note: str


def _last_before(observed: list[int], year: int, gap: Gap) -> Anchors:
    earlier = [other for other in observed if other < year]
    return {max(earlier): 1} if earlier else {}


def _each_side(observed: list[int], year: int, gap: Gap) -> Anchors:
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
    "carry_forward": Method(_last_before, _("The value of {from_years} is carried forward")),
    "interpolate": Method(_each_side, _("The value is interpolated between {first} and {last}")),
    "trend": Method(_nearest_few, _("The value lies on the least-squares line through {from_years}")),
    "surrogate": Method(
        lambda observed, year, gap: {nearest(observed, year): 1},
        _("The value of {from_years} is scaled by the change in {surrogate}"),
    ),
    "surrogate, interpolated": Method(
        lambda observed, year, gap: _each_side(observed, year, gap) or {nearest(observed, year): 1},
        _("The value follows {surrogate}, at a ratio interpolated between {first} and {last}"),
    ),
    "overlap": Method(
        lambda observed, year, gap: dict.fromkeys(observed, 1 / len(observed)),
        _("The value follows {surrogate}, at the mean ratio of the two series in {from_years}"),
    ),
}


def fill(name: str, anchors: Traced, gap: Gap, surrogate: Traced | None, wanted: pd.DataFrame, ratio: str) -> Traced:
    """The years of `wanted` that the method can reach, with `from_years`, `distance` and `note_data`.

    `anchors` and `surrogate` are by category and year. `wanted` has those too, and `first_hidden` and
    `last_hidden`: observed years that a hindcast keeps from the method.
    """
    method = METHODS.get(f"{gap.method}, {ratio}", METHODS[gap.method])
    plan = _plan(name, years_by(anchors, ["category"]), gap, method, wanted)
    key = [column for column in plan if column not in ("from_year", "weight", "is_single")]
    parts, said = anchors.renamed(year="from_year").look_up(plan), {"mark": "filled", "note": OWN_NOTE}
    single, several = parts.where(is_single=True), parts.where(is_single=False)
    if surrogate is None:
        single = single.chosen(label=_LABEL, **said)
    else:
        change = surrogate_change(surrogate, plan).by(*key, "from_year")
        single = single.times(change, label=_LABEL, **said)
        if len(several):
            several = several.times(change, label=_("{series}, {category}, in {year}, at the ratio of {from_year}"))
    filled = single.by(*key)
    if len(several):
        filled = filled.and_rows(several.sum(key, _LABEL, weights="weight", **said))
    return filled.where(filled.rows.value >= 0)


def surrogate_change(surrogate: Traced, wanted: pd.DataFrame) -> Traced:
    then = surrogate.renamed(year="from_year")
    return surrogate.look_up(wanted).divided_by(then, _("{surrogate}, {year} over {from_year}"), "1")


@cache
def _note(said: str, **cells: object) -> str:
    return of_rows(said, {name: [cells[name]] for name in COLUMN.findall(said)})[1][0]


def _plan(
    name: str, usable: dict[tuple[object, ...], list[int]], gap: Gap, method: Method, wanted: pd.DataFrame
) -> pd.DataFrame:
    """A row for each anchor of each year that can be filled."""
    rows, other = [], gap.surrogate or ""
    key = ["category", "year", "first_hidden", "last_hidden"]
    for category, year, first, last in wanted[key].itertuples(index=False):
        seen = sorted(one for one in usable.get((category,), []) if not first <= one <= last)
        if not (anchors := method.anchors(seen, year, gap) if seen else {}):
            continue
        distance, years, is_single = abs(nearest(anchors, year) - year), spans(anchors), len(anchors) == 1
        if gap.max_years is None or distance <= gap.max_years:
            said = (METHODS[gap.method] if is_single else method).note
            note = _note(said, from_years=years, first=min(anchors), last=max(anchors), surrogate=other)
            about = (category, year, first, last, name, other, years, distance, note, is_single)
            rows += [(*about, *one) for one in anchors.items()]
    columns = [*key, "series", "surrogate", "from_years", "distance", "note_data", "is_single", "from_year", "weight"]
    numbers = dict.fromkeys([*key[1:], "distance", "from_year"], "int32") | {"weight": "float", "is_single": "bool"}
    return pd.DataFrame(rows, columns=columns).astype(dict.fromkeys(columns, "str") | numbers)
