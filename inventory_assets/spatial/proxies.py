"""Each province's share of a proxy, in any year."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd

from inventory_assets.model import quality
from inventory_assets.model.checks import PROVINCES_SUM, MethodError
from inventory_assets.model.datasets import PROXY_TABLES
from inventory_assets.model.ledger import Ledger, Value, Values, leaves
from inventory_assets.model.provinces import provinces
from inventory_assets.model.units import FRACTION
from inventory_assets.model.years import bracket


@dataclass(frozen=True)
class Shares:
    """One value per province, in code order."""

    values: Values
    proxy: str
    proxy_year: int
    note: str


@dataclass(frozen=True)
class _Counted:
    what: str
    rows: pd.DataFrame
    chosen_by: Value | None = None


@dataclass(frozen=True)
class _Observed:
    proxy: str
    by_year: dict[int, _Counted]
    stand_in: bool = False


class Proxies:
    def __init__(self, tables: Mapping[str, pd.DataFrame], ledger: Ledger) -> None:
        self._tables, self._ledger = tables, ledger
        self._observed = cache(self._find)
        self._in_year = cache(self._shares_of_rows)

    def shares(self, proxy: str, category: str, year: int) -> Shares:
        """Between two proxy years shares are interpolated; outside them the nearest is held."""
        key = proxy, category if proxy == "fleet" else ""
        observed = self._observed(*key)
        around = bracket(observed.by_year, year)
        if not around:
            folder = PROXY_TABLES[proxy][0]
            fix = f"Add a table by province under {folder}/, or choose another proxy in inventory.toml."
            raise MethodError(PROVINCES_SUM, f"There is no {' '.join(key).strip()} proxy. {fix}")
        marks, notes = ["proxy"], []
        if len(around) == 2:
            shares = self._interpolated(key, year, *around)
            notes.append(f"Shares interpolated between {around[0]} and {around[1]}")
        else:
            shares = self._in_year(*key, around[0])
        if len(around) == 1 and around[0] != year:
            marks.append("held")
            notes.append(f"Shares held from {around[0]}")
        if observed.stand_in:
            marks.append("stand_in")
            notes.append("State roads stand in for all roads")
        if proxy == "fleet":
            notes.append("Vehicles do not drive only where they are registered")
        values = Values.of(shares)
        values = values._replace(flags=values.flags | np.int16(quality.flags("+".join(marks))))
        return Shares(values, observed.proxy, year if len(around) == 2 else around[0], ". ".join(notes))

    def _interpolated(self, key: tuple[str, str], year: int, before: int, after: int) -> list[Value]:
        weights = [(after - year) / (after - before), (year - before) / (after - before)]
        pairs = zip(provinces().values(), self._in_year(*key, before), self._in_year(*key, after), strict=True)
        note = f"Interpolated between {before} and {after}"
        return [
            self._ledger.sum(f"share of {province.name} in {year}", ends, weights, mark="interpolated", note=note)
            for province, *ends in pairs
        ]

    def _shares_of_rows(self, proxy: str, category: str, year: int) -> list[Value]:
        counted = self._observed(proxy, category).by_year[year]
        what, rows = counted.what, counted.rows
        parts: dict[str, list[Value]] = {code: [] for code in provinces()}
        for code, value in zip(rows.province_code.tolist(), leaves(rows), strict=True):
            parts[code].append(value)
        named = [(f"{provinces()[code].name}, {year}", values) for code, values in parts.items()]
        amounts = [self._ledger.sum(f"{what} in {name}", values) for name, values in named]
        total = self._ledger.sum(f"{what} in Spain, {year}", amounts)
        if counted.chosen_by:
            total = self._ledger.select(f"{what} in Spain, as the proxy for {category}", total, counted.chosen_by)
        return [
            self._ledger.quotient(f"share of {what} in {name}", FRACTION, amount, total)
            for (name, _), amount in zip(named, amounts, strict=True)
        ]

    def _find(self, proxy: str, category: str) -> _Observed:
        rows = self._tables[PROXY_TABLES[proxy][0]]
        if proxy == "population":
            return _Observed(proxy, _by_year("population", rows))
        if proxy == "fleet":
            return _Observed(proxy, self._fleet_years(rows[rows.province_code != ""], category))
        if proxy == "all_roads":
            # A year's own figure for all roads comes before the sum of its owners.
            by_owner = rows[rows.year.isin(rows.year[rows.owner == "regional"]) & (rows.owner != "")]
            if years := _by_year("all roads", by_owner) | _by_year("all roads", rows[rows.owner == ""]):
                return _Observed(proxy, years)
        state = _by_year("State roads", rows[rows.owner == "state"])
        return _Observed("state_roads", state, stand_in=proxy == "all_roads")

    def _fleet_years(self, rows: pd.DataFrame, category: str) -> dict[int, _Counted]:
        ranks = self._tables["fleet_proxies"]
        ranks = ranks[ranks.category == category].sort_values("value", ascending=False)
        years: dict[int, _Counted] = {}
        for name, rank in zip(ranks.fleet_class, leaves(ranks), strict=True):
            years |= _by_year(f"the {name} fleet", rows[rows.category == name], rank)
        return years


def _by_year(what: str, rows: pd.DataFrame, chosen_by: Value | None = None) -> dict[int, _Counted]:
    return {int(year): _Counted(what, group, chosen_by) for year, group in rows.groupby("year")}
