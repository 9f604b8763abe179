"""From the totals of autonomous communities to their provinces.

Each total holds, and its provinces divide it as in the nearest year that has them. `kind` is what is counted: a
class of vehicles, an owner's roads, or people.
"""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import pandas as pd

from inventory_assets.lineage.ledger import Ledger
from inventory_assets.lineage.timeline import nearest_years
from inventory_assets.lineage.traced import Traced
from inventory_assets.model.declarations.checks import PROVINCES_SUM, MethodError
from inventory_assets.model.names.provinces import community_name, members
from inventory_assets.model.names.units import FRACTION
from inventory_assets.model.wording.messages import message as _

AMOUNT = ["kind", "year", "province_code"]
BY_NEAREST_YEAR = _("Totals of communities are divided among their provinces as in the nearest year that has them")
BY_STAND_IN = _("Totals of communities are divided among their provinces by a stand-in")
DIVISIONS = ("", BY_NEAREST_YEAR, BY_STAND_IN)
"""How an amount came about, from the soundest down. The column `division` is a position in this."""

_TOTAL = ["kind", "year", "region_code"]
OF_A_PROVINCE, DIVIDED = _("{what} in {province}, {year}"), _("The total is divided as it was in {from_year}")


class Guide(NamedTuple):
    """Amounts by kind, year and province, which may divide the totals of that kind."""

    amounts: Traced
    is_stand_in: bool = False


def amounts_of(rows: pd.DataFrame, ledger: Ledger, *key: str) -> Traced:
    """Clean rows with `kind` and `what`, added up over their details."""
    key = key or tuple(AMOUNT)
    ordered = rows.sort_values(list(key), kind="stable")
    label = OF_A_PROVINCE if "province_code" in key else _("{what} in {community}, {year}")
    return Traced.read(ordered, ledger, *key, "what").sum(key, label)


def by_province(
    provincial: Traced, by_community: pd.DataFrame, guides: Callable[[], Iterable[Guide]], folder: str
) -> Traced:
    """`provincial` with what the communities add to it or replace in it. `division` says how a row came about.

    Each total is divided by the first of the `guides` that has something in its community.
    """
    provincial = provincial.with_key(division=0)
    if by_community.empty:
        return provincial
    ledger, has_province = provincial.ledger, by_community.province_code != ""
    named = by_community.assign(community=by_community.region_code.astype("str").map(community_name))
    totals = amounts_of(named[~has_province], ledger, *_TOTAL, "community")
    what = named[["kind", "what"]].drop_duplicates()
    places = pd.DataFrame(
        [(region, code) for region in named.region_code.unique() for code in members(region)],
        columns=["region_code", "province_code"],
    )
    nothing = totals.where(totals.rows.value == 0)
    parts = [
        amounts_of(named[has_province], ledger).with_key(division=0),
        nothing.look_up(nothing.rows[_TOTAL].merge(places)).by(*AMOUNT, division=0),
    ]
    totals = totals.where(totals.rows.value > 0)
    for guide in guides() if len(totals) else ():
        shares = _shares_within(guide.amounts, places.merge(totals.keys("kind", "region_code", "community")))
        years = nearest_years(shares.by(*_TOTAL), totals.keys(*_TOTAL))
        shares = shares.renamed(year="from_year").look_up_all(years[years.from_year > 0].merge(what))
        parts.append(_divided(totals, shares, guide.is_stand_in))
        if not len(totals := totals.where(~shares.has(totals.rows[_TOTAL]))):
            break
    for row in totals.rows.merge(what).itertuples():
        cause = f"{row.what} of {row.year} is given for {row.community}, and no year has it by province"
        raise MethodError(PROVINCES_SUM, f"The total for {cause}. Add one year by province under {folder}/.")
    divided = parts[0].and_rows(*parts[1:])
    return provincial.where(~divided.has(provincial.rows[AMOUNT])).and_rows(divided)


def _shares_within(guide: Traced, places: pd.DataFrame) -> Traced:
    """Each province's share of its community, in the years in which that has anything."""
    inside = guide.by(*AMOUNT).look_up_all(places)
    whole = inside.sum(_TOTAL, _("the sum over the provinces of {community}, {year}"))
    inside = inside.where(whole.look_up(inside.rows[_TOTAL]).rows.value > 0)
    return inside.divided_by(whole, _("share of {province} in {community}, {year}"), FRACTION)


def _divided(totals: Traced, shares: Traced, is_stand_in: bool) -> Traced:
    parts = []
    for is_same_year, label in ((True, "derived"), (False, "held")):
        some = shares.where((shares.rows.from_year == shares.rows.year) == is_same_year)
        said = {"mark": label + "+stand_in" * is_stand_in, "note": DIVIDED}
        parts.append(totals.look_up(some.rows[some.key]).times(some, label=OF_A_PROVINCE, **said))
    return (
        parts[0]
        .and_rows(parts[1])
        .by(*AMOUNT, division=DIVISIONS.index(BY_STAND_IN if is_stand_in else BY_NEAREST_YEAR))
    )
