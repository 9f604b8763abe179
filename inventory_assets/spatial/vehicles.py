"""The vehicles of each class in each province, whether they are given by province or by community."""

from collections.abc import Collection, Iterator, Mapping

import pandas as pd

from inventory_assets.lineage.ledger import Ledger
from inventory_assets.lineage.timeline import nearest_years
from inventory_assets.lineage.traced import Traced
from inventory_assets.model.names.units import FRACTION
from inventory_assets.model.names.vocabulary import ALL_VEHICLES
from inventory_assets.model.wording.messages import message as _
from inventory_assets.spatial.communities import AMOUNT, DIVIDED, OF_A_PROVINCE, Guide, amounts_of, by_province

_NEAREST_CLASSES = {"light_duty": ("van",), "heavy_duty": ("lorry", "tractor_unit")}


def vehicles(tables: Mapping[str, pd.DataFrame], classes: Collection[str], ledger: Ledger) -> Traced:
    """Of the communities, only those `classes` are divided."""
    rows, totals = (
        one.assign(kind=one.category, what=fleet_named(one.category))
        for one in (tables["fleet"], tables["fleet_by_community"])
    )
    provincial, totals = amounts_of(rows[rows.province_code != ""], ledger), totals[totals.kind.isin(classes)]
    amounts = by_province(provincial, totals, lambda: _guides(provincial, totals[["kind"]].drop_duplicates()), "fleet")
    return _vans_and_lorries(amounts, totals.year[totals.kind == "van_or_lorry"])


def _guides(provincial: Traced, classes: pd.DataFrame) -> Iterator[Guide]:
    joint = _together(provincial, "van", "lorry").with_key(kind="van_or_lorry").by(*AMOUNT)
    yield Guide(provincial.and_rows(joint.where(~provincial.has(joint.rows[AMOUNT]))))
    for name, nearest in _NEAREST_CLASSES.items():
        yield Guide(_together(provincial, *nearest).with_key(kind=name), is_stand_in=True)
    for name in (ALL_VEHICLES, "passenger_car"):
        yield Guide(provincial.where(kind=name).by("year", "province_code").look_up_all(classes), is_stand_in=True)


def _vans_and_lorries(amounts: Traced, years: pd.Series) -> Traced:
    """With the joint class of those years split in each province, as in the nearest year that tells the two apart.

    Otherwise the shares would jump in the year in which the classes change.
    """
    apart = amounts.where(kind=("van", "lorry"))
    joint = amounts.where(~amounts.rows.year.isin(apart.rows.year), kind="van_or_lorry", year=set(years))
    both = _together(amounts, "van", "lorry").by("year", "province_code")
    both = both.where(both.rows.groupby("year").value.transform("min") > 0)
    if not len(joint) or not len(both):
        return amounts
    parts = apart.by(*AMOUNT).where(year=set(both.rows.year))
    parts = parts.with_key(what=fleet_named(parts.rows.kind))
    parts = parts.divided_by(both, _("part of {what} among the vans and lorries of {province}, {year}"), FRACTION)
    nearest = nearest_years(both.by("year"), joint.keys("year"))
    split = joint.by("year", "province_code", "division").times(
        parts.renamed(year="from_year").look_up_all(nearest), label=OF_A_PROVINCE, mark="held", note=DIVIDED
    )
    return amounts.and_rows(split.by(*AMOUNT, "division"))


def _together(amounts: Traced, *classes: str) -> Traced:
    """Their sum, in the years that have them all."""
    some = amounts.where(kind=classes)
    some = some.where(some.rows.groupby("year").kind.transform("nunique") == len(classes))
    return some.with_key(what=f"the {'_and_'.join(classes)} fleet").sum(["year", "province_code"], OF_A_PROVINCE)


def fleet_named(classes: pd.Series) -> pd.Series:
    return classes.astype("category").cat.rename_categories("the {} fleet".format)
