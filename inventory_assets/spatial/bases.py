"""What the proxies count in each province: people, roads and vehicles. Each gives shares for any year."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import pandas as pd

from inventory_assets.lineage.frames import note_of_each
from inventory_assets.lineage.ledger import Ledger
from inventory_assets.lineage.timeline import between_years
from inventory_assets.lineage.traced import Traced
from inventory_assets.model.declarations.checks import PROVINCES_SUM, MethodError
from inventory_assets.model.names.units import FRACTION
from inventory_assets.model.names.vocabulary import OWNERS
from inventory_assets.model.wording.messages import joined, unpacked
from inventory_assets.model.wording.messages import message as _
from inventory_assets.spatial.communities import DIVISIONS, OF_A_PROVINCE, Guide, amounts_of, by_province
from inventory_assets.spatial.vehicles import fleet_named, vehicles

OUTSIDE_STATE_NETWORK = ("01", "07", "20", "31", "35", "38", "48", "51", "52")
"""The Basque provinces, Navarra, the islands, Ceuta and Melilla, whose main roads are not the State's."""

_ROADS_OF = {
    "": _("all roads"),
    "state": _("State roads"),
    "regional": _("regional roads"),
    "provincial": _("provincial roads"),
}

Tables = Mapping[str, pd.DataFrame]


@dataclass(frozen=True)
class Basis:
    """Between two of its years shares are interpolated, and outside them the nearest is held."""

    amounts: Traced
    """By `year` and `province_code`, with `what` they are; a fleet's also by `category`."""
    folder: str
    divisions: pd.DataFrame
    """The least sound `division` of each year and, for a fleet, category."""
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
        return self._with_divisions(with_proxy_year(found), found.rows)

    def _with_divisions(self, shares: Traced, ends: pd.DataFrame) -> Traced:
        """The note says so where either year that the shares come from is known only by community."""
        if not self.divisions.division.any():
            return shares
        of_ends = [
            ends.merge(self.divisions.rename(columns={"year": end}), how="left").division for end in ("before", "after")
        ]
        notes = shares.rows[["note_data"]].assign(division=pd.concat(of_ends, axis="columns").max(axis="columns"))
        return shares.with_key(
            note_data=note_of_each(notes, lambda said, at: joined([unpacked(said), DIVISIONS[at]], ". "))
        )


def with_proxy_year(found: Traced) -> Traced:
    """`before` and `after` become the `proxy_year`, a note and, where the shares are held, that label."""
    rows = found.rows
    is_between, is_held = rows.before != rows.after, (rows.before == rows.after) & (rows.before != rows.year)
    note = note_of_each(rows[["year", "before", "after"]], _years_of_shares)
    key = [name for name in found.key if name not in ("before", "after")]
    return found.by(*key, proxy_year=rows.before.mask(is_between, rows.year), note_data=note).marked("held", is_held)


def _years_of_shares(year: int, before: int, after: int) -> str:
    if before != after:
        return _("The shares are interpolated between %(first)s and %(last)s", first=before, last=after)
    return _("The shares of %(year)s are used", year=before) if before != year else ""


def population(tables: Tables, ledger: Ledger) -> Basis:
    return _basis(_people(tables, ledger), "population", "population")


def _people(tables: Tables, ledger: Ledger) -> Traced:
    rows, totals = (
        tables[name].assign(kind="", what="population") for name in ("population", "population_by_community")
    )
    provincial = amounts_of(rows, ledger)
    return by_province(provincial, totals, lambda: [Guide(provincial)], "population")


def state_roads(tables: Tables, ledger: Ledger) -> Basis:
    return _basis(_roads(tables, ledger, ["state"]).where(kind="state"), _ROADS_OF["state"], "road_length")


def all_roads(tables: Tables, ledger: Ledger) -> Basis:
    return _basis(_of_all_owners(_roads(tables, ledger, ["", *OWNERS])), _ROADS_OF[""], "road_length")


def _of_all_owners(roads: Traced) -> Traced:
    """A year's own figure for all roads comes before the sum of its owners."""
    rows = roads.rows
    has_total = rows.year.isin(rows.year[rows.kind == ""])
    has_owners = rows.kind.where(rows.kind != "").groupby(rows.year).transform("nunique") == len(OWNERS)
    return roads.where((rows.kind == "") | (has_owners & ~has_total))


def _roads(tables: Tables, ledger: Ledger, owners: list[str]) -> Traced:
    """Of the communities, only the roads of those `owners` are divided."""
    rows, totals = (
        tables[name].assign(kind=tables[name].owner, what=tables[name].owner.astype("str").map(_ROADS_OF))
        for name in ("road_length", "road_length_by_community")
    )
    provincial, totals = amounts_of(rows, ledger), totals[totals.kind.isin(owners)]

    def guides() -> Iterator[Guide]:
        place, kinds = ["year", "province_code"], pd.DataFrame({"kind": owners})
        of_all = _of_all_owners(provincial).with_key(what=_ROADS_OF[""]).sum(place, OF_A_PROVINCE)
        yield Guide(provincial.where(provincial.rows.kind != "").and_rows(of_all.with_key(kind="")))
        inside = provincial.where(~provincial.rows.province_code.isin(OUTSIDE_STATE_NETWORK), kind="state")
        for stand_in in (of_all, inside, _people(tables, ledger)):
            yield Guide(stand_in.by(*place).look_up_all(kinds), is_stand_in=True)

    return by_province(provincial, totals, guides, "road_length")


def fleet(tables: Tables, ledger: Ledger) -> Basis:
    """Each category and year takes the best-ranked class that it has. `a_and_b` is the sum of two classes."""
    choices = tables["fleet_proxies"]
    options = choices.assign(kind=choices.fleet_class.astype("str").str.split("_and_"))
    options = options.assign(members=options.kind.str.len()).explode("kind").astype({"kind": "str"})
    amounts = vehicles(tables, set(options.kind), ledger)
    options = options.merge(amounts.keys("kind", "year"))
    options = options[options.groupby(["value_id", "year"]).kind.transform("size") == options.members]
    is_ranked = options.quantity == "rank"
    options = options[is_ranked | ~options.category.isin(options.category[is_ranked])]
    best = options.sort_values("value", ascending=False).drop_duplicates(["category", "year"], keep="last")
    used = options.merge(best[["value_id", "year"]]).sort_values(["category", "year", "kind"])
    amounts = amounts.look_up_all(used[["category", "year", "kind"]].assign(what=fleet_named(used.fleet_class)))
    ranks = Traced.read(best, ledger, "category", "year")
    return replace(_basis(amounts, amounts.rows.what, "fleet", "category"), chosen_by=ranks)


def _basis(amounts: Traced, what: str | pd.Series, folder: str, *by: str) -> Basis:
    divisions = amounts.rows.groupby([*by, "year"], as_index=False).division.max()
    key = [*by, "what", "year", "province_code"]
    in_order = Traced(amounts.rows.assign(what=what).sort_values(key, kind="stable"), amounts.ledger)
    return Basis(in_order.sum(key, OF_A_PROVINCE), folder, divisions)
