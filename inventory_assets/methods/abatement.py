"""Abated factors: an unabated value, times what each technology lets through, weighted by its share in that year."""

from collections.abc import Mapping, Sequence

import pandas as pd

from inventory_assets.lineage.ledger import Ledger
from inventory_assets.lineage.timeline import shares_in_years
from inventory_assets.lineage.traced import Traced
from inventory_assets.methods.factor_scope import place_of
from inventory_assets.model.checks import HAS_FACTOR, MethodError
from inventory_assets.model.errors import suggest
from inventory_assets.model.text import figure

NO_ABATEMENT = "none"
"""The technology that removes nothing, and so needs no efficiency."""

_SHARES_SUM_TOLERANCE = 1e-3


def whole_shares(rows: pd.DataFrame, by: list[str], member: str, ledger: Ledger) -> Traced:
    """Shares that make a whole in each year, with every member in each, so that two years can be interpolated."""
    for (*key, year), group in rows.groupby([*by, "year"]):
        about = f"{place_of(next(group.itertuples()))}: the shares of {' '.join(key)}{f' in {year}' * bool(year)}"
        everywhere = rows.merge(group[by].head(1))
        if abs(group.value.sum() - 1) > _SHARES_SUM_TOLERANCE:
            raise MethodError(HAS_FACTOR, f"{about} add up to {figure(group.value.sum())}. Make them add up to 1.")
        if missing := sorted(set(everywhere[member]) - set(group[member])):
            raise MethodError(HAS_FACTOR, f"{about} lack {missing[0]}, which another year has. Write 0 if it has none.")
        if not year and everywhere.year.any():
            raise MethodError(HAS_FACTOR, f"{about} have no year, while others have one. Give each its year.")
    return Traced.read(rows, ledger, *by, "year", member)


class Abatement:
    def __init__(
        self,
        tables: Mapping[str, pd.DataFrame],
        source: str,
        categories: Sequence[str],
        factors: pd.DataFrame,
        ledger: Ledger,
    ) -> None:
        self._source, self._ledger, self._factors = source, ledger, factors
        self._unabated = factors.index[factors.control == "unabated"]
        self._shares, self._efficiencies = (
            _for_each_category(tables[name][tables[name].source == source], categories)
            for name in ("technology_shares", "abatement_efficiencies")
        )
        # A factor that is abated already must never be abated again, so shares act on marked factors only.
        if len(self._shares) and not len(self._unabated):
            cause = f"{place_of(next(self._shares.itertuples()))}: {source} has no unabated factor for these shares"
            raise MethodError(HAS_FACTOR, f"{cause}. Write `unabated` in the `control` column of those that are.")

    def applied(self, factors: Traced) -> Traced:
        """`factors` have a `pollutant`, a `year`, a `category` and their `row` of the factor table."""
        is_unabated = factors.rows.row.isin(self._unabated)
        if not is_unabated.any():
            return factors
        unabated, key = factors.where(is_unabated), ["pollutant", "year", "category"]
        for row in self._factors.take(
            unabated.rows.row[~unabated.rows.category.isin(self._shares.category)]
        ).itertuples():
            fix = f"Give the share of each technology under factors/, with `{NO_ABATEMENT}` for plants without one."
            raise MethodError(HAS_FACTOR, f"{place_of(row)}: this {self._source} factor is unabated. {fix}")
        shares = whole_shares(self._shares, ["category"], "technology", self._ledger)
        shares = shares_in_years(shares, unabated.keys(*key), "share of {technology} in {category} in {year}")
        removed = self._efficiency(shares.where(shares.rows.technology != NO_ABATEMENT))
        removed = shares.look_up(removed.rows[removed.key]).times(removed, label="{pollutant} removed by {technology}")
        removed = removed.sum(key, "{pollutant} removed in {category} in {year}")
        let_through = shares.sum(key, "all technologies").minus(removed, "{pollutant} let through in {year}")
        is_treated = let_through.has(unabated.rows)
        abated = unabated.where(is_treated).times(let_through, label="{pollutant} factor of {category}, abated")
        return factors.where(~is_unabated).and_rows(abated, unabated.where(~is_treated))

    def _efficiency(self, shares: Traced) -> Traced:
        given = Traced.read(self._efficiencies, self._ledger, "category", "technology", "pollutant")
        found = given.look_up(shares.rows[shares.key])
        for row in found.rows[found.rows.value.isna()].itertuples():
            cause = f"There is no {row.pollutant} efficiency of {row.technology} for {self._source} {row.category}"
            raise MethodError(HAS_FACTOR, f"{cause}. Add it under factors/, as 0 if it removes none.")
        return found


def _for_each_category(rows: pd.DataFrame, categories: Sequence[str]) -> pd.DataFrame:
    """Rows without a category serve each one that has none of its own."""
    if rows.empty:
        return rows
    for row in rows[~rows.category.isin([*categories, ""])].itertuples():
        cause = f"{place_of(row)}: {row.source} has no category {row.category!r}"
        raise MethodError(HAS_FACTOR, f"{cause}. {suggest(row.category, categories)}")
    by = ["category", "technology", "pollutant"] if "pollutant" in rows else ["category"]
    own = rows[rows.category != ""]
    general = rows[rows.category == ""].drop(columns="category").merge(pd.DataFrame({"category": categories}), "cross")
    is_outranked = general[by].merge(own[by].drop_duplicates(), how="left", indicator=True)["_merge"] == "both"
    return pd.concat([own, general[~is_outranked]], ignore_index=True)
