"""Counted traffic, as kilometres and as a share of the national mileage."""

from collections.abc import Iterator

import pandas as pd

from inventory_assets.lineage.ledger import Ledger
from inventory_assets.lineage.timeline import nearest_years
from inventory_assets.lineage.traced import Traced
from inventory_assets.methods.series import Series
from inventory_assets.model.declarations.checks import PROVINCES_SUM, SOUND_PROXY, Check, MethodError
from inventory_assets.model.declarations.datasets import DAYS_COUNTED
from inventory_assets.model.findings import Finding
from inventory_assets.model.names.provinces import provinces
from inventory_assets.model.names.units import FRACTION
from inventory_assets.model.names.vocabulary import HEAVY_CATEGORIES
from inventory_assets.model.wording.messages import Phrase
from inventory_assets.model.wording.messages import message as _
from inventory_assets.model.wording.text import figure, first_few, rounded

GROUP_OF = dict.fromkeys(HEAVY_CATEGORIES, "heavy") | dict.fromkeys(
    ("passenger_car", "light_duty", "motorcycle"), "light"
)
"""How a count divides the categories. Mopeds stay in town, so no count holds them."""

_COUNT = ["year", "province_code", "owner", "section"]
_TOLERANCE = 1e-9


def counted_kilometres(counts: pd.DataFrame, ledger: Ledger) -> Traced:
    """By year, province, owner and `group`."""

    def given(quantity: str) -> Traced:
        return Traced.read(counts[counts.quantity == quantity], ledger, *_COUNT)

    def kilometres(yearly: str, daily: str, what: str) -> Traced:
        each_day = given(daily).times(
            given("length_km"), label=_("%(traffic)s each day on {section}", traffic=what), unit="km"
        )
        each_year = each_day.converted(DAYS_COUNTED, _("%(traffic)s in {year} on {section}", traffic=what), "km")
        counted = given(yearly).and_rows(each_year)
        return counted.sum(_COUNT[:-1], _("%(traffic)s counted in {province}, {year}", traffic=what))

    heavy = kilometres("heavy_traffic_km", "daily_heavy", _("heavy traffic"))
    light = kilometres("traffic_km", "daily_vehicles", Phrase("traffic")).minus(
        heavy, _("light traffic in {province}, {year}")
    )
    return heavy.with_key(group="heavy").and_rows(light.with_key(group="light"))


def counted_shares(counts: pd.DataFrame, series: Series) -> Traced:
    """Each count over its group's national mileage in that year.

    An owner's roads in a province are a series of their own, so a year that counts only some takes nothing from the
    others.
    """
    counted = counted_kilometres(counts, series.ledger)
    national = _national_mileage(series, counted.keys("year", "group"))
    totals = counted.sum(["year", "group"], label=None).columns("counted").merge(national.columns("national"))
    for row in totals[totals.counted > totals.national].itertuples():
        amounts = f"{figure(row.counted)} km of {row.group} traffic in {row.year}"
        raise too_much(counts, f"{amounts}, above the national mileage of {figure(row.national)} km")
    return counted.divided_by(national, _("counted share of {group} traffic in {province}, {year}"), FRACTION)


def too_much(counts: pd.DataFrame, how: str) -> MethodError:
    files = first_few(sorted(set(counts.file)), 4)
    return MethodError(PROVINCES_SUM, f"The counts of {files} give {how}. Check their units, and the mileage.")


def _national_mileage(series: Series, wanted: pd.DataFrame) -> Traced:
    """A year with no mileage, observed or filled, takes that of the nearest year and says so."""
    mileage = series.complete("mileage", sorted({*wanted.year, *series.observed("mileage").rows.year}))
    mileage = mileage.where(year=series.total("mileage", mileage).rows.year, category=list(GROUP_OF))
    by_group = mileage.with_key(group=mileage.rows.category.astype("str").map(GROUP_OF))
    by_group = by_group.sum(["year", "group"], _("mileage of {group} traffic in Spain in {year}"))
    years = nearest_years(by_group, wanted, series.settings.unusual_years)
    if (years.from_year == 0).any():
        fix = "Add it under mileage/, or choose the proxy `fleet` in inventory.toml."
        raise MethodError(PROVINCES_SUM, f"Traffic counts need a year with the mileage of every category. {fix}")
    found = by_group.renamed(year="from_year").look_up(years)
    is_own, note = found.rows.from_year == found.rows.year, _("{year} has no mileage, so that of {from_year} stands in")
    others = found.where(~is_own).chosen(
        label=_("mileage of {group} traffic in Spain in {year}"), mark="stand_in", note=note
    )
    return found.where(is_own).and_rows(others).by("year", "group")


def below_the_counts(
    counts: pd.DataFrame, terms: pd.DataFrame, shares: pd.DataFrame, check: Check
) -> Iterator[Finding]:
    """In a year of counts, no province may have less mileage than was counted there."""
    activity = terms[terms.year.isin(counts.year)].drop_duplicates(["year", "source", "category", "province_code"])
    activity = activity[activity.groupby(["year", "source"]).activity.transform("sum", skipna=False).notna()]
    if activity.empty:
        return
    shared = (
        activity[activity.province_code == ""]
        .drop(columns="province_code")
        .merge(shares, on=["year", "source", "category"])
    )
    placed = pd.concat([activity[activity.province_code != ""], shared.assign(activity=shared.activity * shared.share)])
    placed["group"] = placed.category.astype("str").map(GROUP_OF)
    driven = placed.assign(is_given=placed.share.isna()).groupby(
        ["year", "source", "group", "province_code"], as_index=False
    )
    driven = driven.agg(activity=("activity", "sum"), is_given=("is_given", "any"))
    counted = counted_kilometres(counts, Ledger(is_kept=False)).sum(["year", "province_code", "group"], label=None)
    both = driven.merge(counted.columns("counted"))
    short = both[both.activity < both.counted * (1 - _TOLERANCE)].assign(part=lambda rows: rows.activity / rows.counted)
    for (year, group), rows in short.sort_values("part").groupby(["year", "group"]):
        worst, count = next(rows.itertuples()), rows.province_code.nunique()
        message = _(
            "%(count)s of the provinces have less %(group)s traffic than was counted there; "
            "%(province)s has %(driven)s million km against %(counted)s",
            count=count,
            group=Phrase(group),
            province=provinces()[worst.province_code].name,
            driven=rounded(worst.activity / 1e6, 3),
            counted=rounded(worst.counted / 1e6, 3),
        )
        # Mileage that a user gives by province is not the proxy's doing, so it only warns.
        failed = SOUND_PROXY if check.blocking and rows.is_given.any() else check
        subject, shortfall = f"less {group} traffic than counted", 100 * (1 - worst.part)
        parts = [(provinces()[row.province_code].name, 100 * (1 - row.part)) for row in rows.itertuples()]
        yield Finding(failed, message, [year], subject=subject, size=shortfall, extent=dict(parts), parts=parts)
