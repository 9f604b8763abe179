"""Sources whose emission is a national activity times a factor: paving, roofing, asphalt plants."""

from collections.abc import Mapping, Sequence

import pandas as pd

from inventory_assets.lineage.ledger import Ledger
from inventory_assets.lineage.traced import Traced
from inventory_assets.methods.factors import PERIOD, Factors
from inventory_assets.methods.fractions import fractions_of_roots
from inventory_assets.methods.series import Series, periods
from inventory_assets.methods.terms import term_table
from inventory_assets.model.configuration.sources import Source
from inventory_assets.model.declarations.checks import HAS_FACTOR, MethodError
from inventory_assets.model.wording.messages import message as _


def source_terms(
    name: str, source: Source, tables: Mapping[str, pd.DataFrame], series: Series, years: Sequence[int]
) -> pd.DataFrame:
    factors = Factors(tables, name, source.activity, series.ledger)
    activity = _activity(source, series, years)
    shares = _shares(name, source, tables["activity_splits"], series.ledger)
    is_split = activity.rows.category.isin(shares.rows.category)
    split = activity.where(is_split).times(shares, label=_("activity of {category} in {year}"))
    activity = activity.where(~is_split).and_rows(split).with_key(province_code="")

    fractions = fractions_of_roots(factors, activity.keys(*PERIOD))
    factor = factors.of(fractions.keys(*PERIOD, "root").rename(columns={"root": "pollutant"}))
    return term_table(name, activity, factor.renamed(pollutant="root"), fractions)


def _activity(source: Source, series: Series, years: Sequence[int]) -> Traced:
    """The whole series of each category, in the years that any of them is known."""
    first, *others = (
        series.total(name, series.complete(name, years)).with_key(series=name)
        for name in dict.fromkeys(source.activity.values())
    )
    known = first.and_rows(*others)
    wanted = periods(source.activity, sorted(set(known.rows.year)))
    return known.look_up(wanted.assign(series=wanted.category.map(source.activity).astype("str")))


def _shares(name: str, source: Source, splits: pd.DataFrame, ledger: Ledger) -> Traced:
    """The share of each category that divides its series with another."""
    parts = Traced.read(splits[splits.source == name], ledger, "category")
    users = pd.DataFrame(source.activity.items(), columns=["category", "series"])
    sharing = parts.look_up(users[users.series.duplicated(keep=False)])
    for series, rows in sharing.rows.groupby("series"):
        if not rows.value.sum(skipna=False) > 0:
            cause = f"In {name}, {' and '.join(rows.category)} share {series} with no split"
            raise MethodError(HAS_FACTOR, f"{cause}. Give each one's `parts` under factors/.")
    if unused := sorted(set(parts.rows.category) - set(sharing.rows.category)):
        raise MethodError(HAS_FACTOR, f"{name} has a split for {unused[0]!r}, which shares no series. Remove it.")
    return sharing.share(["series"], _("share of {category} in {series}"), _("parts of {series}"))
