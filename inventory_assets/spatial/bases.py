"""What the proxies count in each province: people, roads and vehicles. Each gives shares for any year."""

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from inventory_assets.lineage.ledger import Ledger
from inventory_assets.lineage.timeline import between_years
from inventory_assets.lineage.traced import Traced
from inventory_assets.model.checks import PROVINCES_SUM, MethodError
from inventory_assets.model.frames import note_of_each
from inventory_assets.model.messages import message as _
from inventory_assets.model.units import FRACTION

OUTSIDE_STATE_NETWORK = ("01", "07", "20", "31", "35", "38", "48", "51", "52")
"""The Basque provinces, Navarra, the islands, Ceuta and Melilla, whose main roads are not the State's."""

Tables = Mapping[str, pd.DataFrame]


@dataclass(frozen=True)
class Basis:
    """Between two of its years shares are interpolated, and outside them the nearest is held."""

    amounts: Traced
    """By `year` and `province_code`, with `what` they are; a fleet's also by `category`."""
    folder: str
    chosen_by: Traced | None = None

    def shares(self, wanted: pd.DataFrame) -> Traced:
        shares = self.amounts.divided_by(self._total(), _("share of {what} in {province}, {year}"), FRACTION)
        return self._in_years(shares, wanted, _("share of {province} in {year}"))

    def shares_inside(self, wanted: pd.DataFrame) -> Traced:
        """Among the provinces of the State's network alone."""
        label = _("share of {what} in {province}, {year}, within the State's network")
        shares = self._inside().divided_by(self._total_inside(), label, FRACTION)
        return self._in_years(shares, wanted, _("share of {province} in {year}, within the State's network"))

    def part_inside(self, wanted: pd.DataFrame) -> Traced:
        """The share of those provinces together."""
        part = self._total_inside().divided_by(
            self._total(), _("share of {what} in the State's network, {year}"), FRACTION
        )
        return self._in_years(part, wanted, _("share of the State's network in {year}"))

    def _inside(self) -> Traced:
        return self.amounts.where(~self.amounts.rows.province_code.isin(OUTSIDE_STATE_NETWORK))

    def _total(self) -> Traced:
        total = self.amounts.sum(self._whole, _("{what} in Spain, {year}"))
        return (
            total.chosen(self.chosen_by, label=_("{what} in Spain, as the proxy for {category}"))
            if self.chosen_by
            else total
        )

    def _total_inside(self) -> Traced:
        return self._inside().sum(self._whole, _("{what} in the provinces of the State's network, {year}"))

    @property
    def _whole(self) -> list[str]:
        return [name for name in self.amounts.key if name != "province_code"]

    def _in_years(self, shares: Traced, wanted: pd.DataFrame, label: str) -> Traced:
        found = between_years(shares.by(*(name for name in shares.key if name != "what")), wanted, label)
        for category in sorted(set(wanted.category) - set(found.rows.category)):
            about = f"{self.folder} {category}" if "category" in shares.key else self.folder
            fix = f"Add a table by province under {self.folder}/, or choose another proxy in inventory.toml."
            raise MethodError(PROVINCES_SUM, f"There is no {about} proxy. {fix}")
        return with_proxy_year(found)


def with_proxy_year(found: Traced) -> Traced:
    """`before` and `after` become the `proxy_year`, a note and, where the shares are held, that label."""
    rows = found.rows
    is_between, is_held = rows.before != rows.after, (rows.before == rows.after) & (rows.before != rows.year)
    note = note_of_each(rows[["year", "before", "after"]], _years_of_shares)
    key = [name for name in found.key if name not in ("before", "after")]
    return found.by(*key, proxy_year=rows.before.mask(is_between, rows.year), note_data=note).marked("held", is_held)


def _years_of_shares(year: int, before: int, after: int) -> str:
    if before != after:
        return _("Shares interpolated between %(first)s and %(last)s", first=before, last=after)
    return _("Shares held from %(year)s", year=before) if before != year else ""


def population(tables: Tables, ledger: Ledger) -> Basis:
    return Basis(_amounts(tables["population"].assign(what="population"), ledger), "population")


def state_roads(tables: Tables, ledger: Ledger) -> Basis:
    rows = tables["road_length"]
    return Basis(_amounts(rows[rows.owner == "state"].assign(what=_("State roads")), ledger), "road_length")


def all_roads(tables: Tables, ledger: Ledger) -> Basis:
    """A year's own figure for all roads comes before the sum of its owners."""
    rows = tables["road_length"]
    has_total, has_owners = (rows.year.isin(rows.year[rows.owner == owner]) for owner in ("", "regional"))
    counted = rows[(rows.owner == "") | (has_owners & ~has_total)]
    return Basis(_amounts(counted.assign(what=_("all roads")), ledger), "road_length")


def fleet(tables: Tables, ledger: Ledger) -> Basis:
    """Each category and year takes the best-ranked class that it has. `a_and_b` is the sum of two classes."""
    rows, choices = tables["fleet"], tables["fleet_proxies"]
    rows = rows[rows.province_code != ""].rename(columns={"category": "member"})
    options = choices.assign(member=choices.fleet_class.astype("str").str.split("_and_"))
    options = options.assign(members=options.member.str.len()).explode("member").astype({"member": "str"})
    options = options.merge(rows[["member", "year"]].drop_duplicates())
    options = options[options.groupby(["value_id", "year"]).member.transform("size") == options.members]
    is_ranked = options.quantity == "rank"
    options = options[is_ranked | ~options.category.isin(options.category[is_ranked])]
    best = options.sort_values("value", ascending=False).drop_duplicates(["category", "year"], keep="last")
    used = options.merge(best[["value_id", "year"]])[["category", "year", "member", "fleet_class"]]
    used["what"] = "the " + used.pop("fleet_class").astype("str") + " fleet"
    ranks = Traced.read(best, ledger, "category", "year")
    return Basis(_amounts(rows.merge(used, on=["member", "year"]), ledger, "category"), "fleet", ranks)


def _amounts(rows: pd.DataFrame, ledger: Ledger, *by: str) -> Traced:
    key = [*by, "what", "year", "province_code"]
    return Traced.read(rows.sort_values(key, kind="stable"), ledger, *key).sum(key, _("{what} in {province}, {year}"))
