"""The proxies: each province's share of a national term, for the years and categories wanted."""

from collections.abc import Callable

import pandas as pd

from inventory_assets.lineage.frames import note_of_each
from inventory_assets.lineage.ledger import OWN_NOTE
from inventory_assets.lineage.timeline import between_years
from inventory_assets.lineage.traced import Traced
from inventory_assets.methods.factors import PERIOD
from inventory_assets.methods.series import Series
from inventory_assets.model.declarations.checks import PROVINCES_SUM, MethodError
from inventory_assets.model.wording.messages import joined, parts_of, unpacked
from inventory_assets.model.wording.messages import message as _
from inventory_assets.spatial import bases, counts
from inventory_assets.spatial.bases import OUTSIDE_STATE_NETWORK, Tables

PLACE = [*PERIOD, "province_code"]

_SHARE = _("share of {province} in {category}, {year}")
_UNCOUNTED = _("uncounted share of {province} in {category}, {year}")


def _population(tables: Tables, series: Series, wanted: pd.DataFrame) -> Traced:
    return _described(bases.population(tables, series.ledger).shares(wanted), "population")


def _state_roads(tables: Tables, series: Series, wanted: pd.DataFrame) -> Traced:
    return _described(bases.state_roads(tables, series.ledger).shares(wanted), "state_roads")


def _all_roads(tables: Tables, series: Series, wanted: pd.DataFrame) -> Traced:
    if len((roads := bases.all_roads(tables, series.ledger)).amounts):
        return _described(roads.shares(wanted), "all_roads")
    shares = bases.state_roads(tables, series.ledger).shares(wanted).marked("stand_in")
    return _described(shares, "state_roads", _("State roads stand in for all roads"))


def _roads_and_population(tables: Tables, series: Series, wanted: pd.DataFrame) -> Traced:
    """Provinces outside the State's network get their share of the people. The others divide the rest by its roads."""
    if len((roads := bases.all_roads(tables, series.ledger)).amounts):
        return _described(roads.shares(wanted), "all_roads")
    people = bases.population(tables, series.ledger)
    outside, rest = people.shares(wanted).where(province_code=OUTSIDE_STATE_NETWORK), people.part_inside(wanted)
    by_roads = bases.state_roads(tables, series.ledger).shares_inside(wanted)
    inside = by_roads.times(rest.by(*PERIOD), label=_("share of {province} in {year}"))
    note = _("State roads, and population outside the State's network, stand in for all roads")
    return _described(inside.and_rows(outside).marked("stand_in"), "roads_and_population", note)


def _fleet(tables: Tables, series: Series, wanted: pd.DataFrame) -> Traced:
    shares = bases.fleet(tables, series.ledger).shares(wanted)
    return _described(shares, "fleet", _("Vehicles do not drive only where they are registered"))


def _traffic(tables: Tables, series: Series, wanted: pd.DataFrame) -> Traced:
    """Counted kilometres stay in their province, and the rest of the mileage follows the fleet.

    A province outside the State's network keeps its share of the fleet, unless more was counted there.
    """
    fleet = bases.fleet(tables, series.ledger)
    by_fleet, counted = fleet.shares(wanted), _counted(tables, series, wanted)
    counted_part = counted.look_up(by_fleet.rows[PLACE]).rows.value.fillna(0)
    is_outside = by_fleet.rows.province_code.isin(OUTSIDE_STATE_NETWORK)
    follows_fleet = is_outside | ~by_fleet.rows.category.isin(counted.rows.category)
    is_above_fleet = is_outside & (counted_part > by_fleet.rows.value)
    above_fleet = by_fleet.where(is_above_fleet)
    as_counted = counted.look_up(above_fleet.rows[PLACE])

    counted_inside = counted.where(~counted.rows.province_code.isin(OUTSIDE_STATE_NETWORK))
    excess = as_counted.minus(above_fleet.by(*PLACE), _("counted in {province} beyond its share of the fleet"))
    taken = counted_inside.and_rows(excess).sum(PERIOD, _("counted share of {category} in the State's network, {year}"))
    periods = by_fleet.where(~follows_fleet).keys(*PERIOD)
    rest = _less(fleet.part_inside(periods).by(*PERIOD), taken, _("uncounted share of {category} in {year}"))
    for row in rest.rows[rest.rows.value < 0].itertuples():
        how = f"more {row.category} mileage in {row.year} than the provinces outside the State's network leave"
        raise counts.too_much(tables["traffic_counts"], how)
    uncounted = fleet.shares_inside(periods).by(*PLACE).times(rest, label=_UNCOUNTED)
    is_counted = counted.has(uncounted.rows)
    inside = uncounted.where(is_counted).plus(counted.by(*PLACE), _SHARE).and_rows(uncounted.where(~is_counted))

    kept = by_fleet.where(follows_fleet & ~is_above_fleet)
    shares = inside.and_rows(kept, as_counted).look_up(by_fleet.rows[[*PLACE, "proxy_year", "note_data"]])
    return _with_count_years(shares.with_key(counted_share=counted_part), counted)


def _less(whole: Traced, part: Traced, label: str) -> Traced:
    has_part = part.has(whole.rows)
    return whole.where(has_part).minus(part, label).and_rows(whole.where(~has_part))


def _counted(tables: Tables, series: Series, wanted: pd.DataFrame) -> Traced:
    """The counted share of each category's mileage in each province that has counts, and the `count_year`."""
    if tables["traffic_counts"].empty:
        fix = "Add them under traffic_counts/, or choose the proxy `fleet` in inventory.toml."
        raise MethodError(PROVINCES_SUM, f"The proxy `traffic` has no counts. {fix}")
    shares = counts.counted_shares(tables["traffic_counts"], series)
    wanted = wanted.assign(group=wanted.category.astype("str").map(counts.GROUP_OF)).dropna()
    years = wanted[["year"]].drop_duplicates().merge(shares.keys("group", "province_code", "owner"), how="cross")
    label = _("counted share of {group} traffic in {province}, {year}")
    by_owner = bases.with_proxy_year(between_years(shares, years, label))
    is_held = by_owner.rows.proxy_year != by_owner.rows.year
    held = by_owner.where(is_held).chosen(
        label=_("counted share of {group} traffic in {province}"), mark="held", note=OWN_NOTE
    )
    by_owner = by_owner.where(~is_held).and_rows(held)
    count_years = most_distant(by_owner.rows, ["year"]).set_index("year").proxy_year
    counted = by_owner.sum(["year", "group", "province_code"], label).look_up_all(wanted).by(*PLACE)
    return counted.with_key(count_year=counted.rows.year.map(count_years))


def _with_count_years(shares: Traced, counted: Traced) -> Traced:
    """The note gives the years of the fleet and of the counts; `proxy_year` is the more distant."""
    rows = shares.rows
    count_year = rows.year.map(counted.keys("year", "count_year").set_index("year").count_year).fillna(rows.proxy_year)
    count_year = count_year.astype("int32")
    is_further = (count_year - rows.year).abs() > (rows.proxy_year - rows.year).abs()
    note = note_of_each(rows[["year", "note_data"]].assign(count_year=count_year), _note_of_traffic)
    proxy_year = count_year.where(is_further, rows.proxy_year)
    return shares.with_key(proxy="traffic", proxy_year=proxy_year, note_data=note).marked("proxy")


def _note_of_traffic(year: int, of_fleet: str, count_year: int) -> str:
    said = [_("Counted traffic stays in its province, and the rest follows the fleet")]
    if count_year != year:
        said.append(_("The traffic counts of %(year)s are used", year=count_year))
    for part in parts_of(unpacked(of_fleet), ". "):
        if "year" in part.values:
            said.append(_("The fleet's shares of %(year)s are used", **part.values))
        elif part.values:
            said.append(_("The fleet's shares are interpolated between %(first)s and %(last)s", **part.values))
        else:
            said.append(part)
    return joined(said, ". ")


def most_distant(rows: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    distance = (rows.proxy_year - rows.year).abs()
    return rows.loc[distance.sort_values(ascending=False, kind="stable").index].drop_duplicates(by)


def _described(shares: Traced, proxy: str, remark: str = "") -> Traced:
    note = note_of_each(shares.rows[["note_data"]], lambda of_years: joined([unpacked(of_years), remark], ". "))
    return shares.with_key(proxy=proxy, note_data=note, counted_share=float("nan")).marked("proxy")


PROXIES: dict[str, Callable[[Tables, Series, pd.DataFrame], Traced]] = {
    "population": _population,
    "state_roads": _state_roads,
    "all_roads": _all_roads,
    "roads_and_population": _roads_and_population,
    "fleet": _fleet,
    "traffic": _traffic,
}
"""Each gives shares by year, category and province, with `proxy`, `proxy_year`, `note_data` and `counted_share`."""
