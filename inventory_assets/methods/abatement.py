"""Abated factors: an unabated value, times what each technology lets through, weighted by its share in that year."""

from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np
import pandas as pd

from inventory_assets.lineage.ledger import Ledger
from inventory_assets.lineage.timeline import shares_in_years
from inventory_assets.lineage.traced import Traced
from inventory_assets.methods.factor_scope import DETAILS, Rules, place_of
from inventory_assets.methods.shares import require_whole
from inventory_assets.model.declarations.checks import HAS_FACTOR, MethodError
from inventory_assets.model.wording.messages import message as _

NO_ABATEMENT = "none"
"""The technology that removes nothing, and so needs no efficiency."""

SET = ["source", "category", *DETAILS]
"""Technology shares that agree in these make a whole."""


def efficiency_rules(rows: pd.DataFrame) -> Rules:
    return Rules(rows, ["source", "technology", "pollutant"], "{source} efficiency of {technology} for {pollutant}")


def technology_rules(shares: pd.DataFrame) -> Rules:
    """The first row of each set stands for it, in every year."""
    return Rules(shares.drop_duplicates(SET).assign(year=0), ["source"], "set of {source} technology shares")


class Abatement:
    def __init__(self, tables: Mapping[str, pd.DataFrame], source: str, ledger: Ledger) -> None:
        self._source, self._ledger = source, ledger
        self._share_rows, efficiencies = (
            tables[name][tables[name].source == source] for name in ("technology_shares", "abatement_efficiencies")
        )
        self.sets, self.efficiencies = technology_rules(self._share_rows), efficiency_rules(efficiencies)

    def refuse_faults(self, factors: pd.DataFrame, categories: Sequence[str], has_classes: bool) -> None:
        for rules in (self.sets, self.efficiencies):
            rules.refuse_strangers(categories, has_classes)
        # A factor that is abated already must never be abated again, so shares act on marked factors only.
        for _scope, row in self.sets.candidates if not (factors.control == "unabated").any() else ():
            cause = f"{place_of(row)}: {self._source} has no unabated factor for these shares"
            raise MethodError(HAS_FACTOR, f"{cause}. Write `unabated` in the `control` column of those that are.")

    def applied(self, unabated: Traced, chains: pd.DataFrame) -> Traced:
        """`unabated` has a row for each `case`, with its class and the category that its factor is `taken_from`.

        `chains` has each case's own `pollutant` and then those that it is a fraction of, with the `place` of any
        row that marks it as unabated.
        """
        cases = unabated.rows[unabated.key].assign(source=self._source)
        cases = cases.assign(technologies=_own_or_borrowed(self.sets, cases))
        for row in chains[chains.case.isin(cases.case[cases.technologies < 0]) & (chains.place != "")].itertuples():
            fix = f"Give the share of each technology under factors/, with `{NO_ABATEMENT}` for the part without one."
            raise MethodError(HAS_FACTOR, f"{row.place}: this {self._source} factor is unabated. {fix}")
        periods = cases[["technologies", "year", "category"]].drop_duplicates()
        shares = shares_in_years(self._shares, periods, _("share of {technology} in {category} in {year}"))
        shares, key = shares.look_up_all(cases), ["case", "pollutant", "year", "category"]

        treated = shares.where(shares.rows.technology != NO_ABATEMENT)
        removed = treated.times(self._efficiency(treated, chains), label=_("{pollutant} removed by {technology}"))
        removed = removed.sum(key, _("{pollutant} removed in {category} in {year}"))
        everything = shares.sum(key, _("all technologies"))
        let_through = everything.minus(removed, _("{pollutant} let through in {year}"))
        is_treated, label = let_through.has(unabated.rows), _("{pollutant} factor of {category}, abated")
        abated = unabated.where(is_treated).times(let_through, label=label)
        return abated.and_rows(unabated.where(~is_treated).chosen(everything, label=label))

    @cached_property
    def _shares(self) -> Traced:
        rows = self._share_rows.merge(self.sets.rows[SET].reset_index(names="technologies"), on=SET)
        for at, one in rows.groupby("technologies"):
            name = " ".join(filter(None, self.sets.rows.loc[at, SET]))
            require_whole(one, ["technology"], name)
        return Traced.read(rows, self._ledger, "technologies", "year", "technology")

    def _efficiency(self, treated: Traced, chains: pd.DataFrame) -> Traced:
        """Of each case and technology: the pollutant's own, or else that of the nearest basis that has one."""
        tried = chains[["case", "pollutant"]].merge(treated.rows[treated.key].drop(columns="pollutant"), on="case")
        tried = tried.assign(row=_own_or_borrowed(self.efficiencies, tried))
        first = tried.loc[tried.row >= 0, ["case", "technology", "row"]].drop_duplicates(["case", "technology"])
        values = Traced.read(self.efficiencies.rows.reset_index(names="row"), self._ledger, "row")
        found = values.look_up(first).by("case", "technology")
        for row in treated.rows[~found.has(treated.rows)].itertuples():
            vehicles = " ".join(filter(None, (getattr(row, name, "") for name in SET)))
            cause = f"There is no {row.pollutant} efficiency of {row.technology} for {vehicles} in {row.year}"
            raise MethodError(HAS_FACTOR, f"{cause}. Add it under factors/, as 0 if it removes none.")
        return found


def _own_or_borrowed(rules: Rules, cases: pd.DataFrame) -> np.ndarray:
    """A lorry whose factor is scaled from a base takes the base's row, unless one names its own category."""
    chosen = rules.choose(cases)
    borrows = (cases.taken_from != "").to_numpy() & (rules.cells("category", chosen) == "")
    if borrows.any():
        chosen[borrows] = rules.choose(cases[borrows].assign(category=cases.taken_from[borrows]))
    return chosen
