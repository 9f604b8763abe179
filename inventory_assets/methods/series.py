"""Yearly national series, by name, with the gaps that the settings fill."""

from collections.abc import Mapping
from functools import cache, cached_property

import numpy as np
import pandas as pd

from inventory_assets.methods import gaps, traffic
from inventory_assets.methods.factors import Parameters
from inventory_assets.model.checks import HAS_FACTOR, UNITS, MethodError
from inventory_assets.model.datasets import tables_of_series
from inventory_assets.model.frames import constant
from inventory_assets.model.ledger import UNKNOWN, Ledger, Value, Values, leaves, leaves_by
from inventory_assets.model.settings import SETTINGS_FILE, Gap
from inventory_assets.model.vocabulary import VEHICLE_CATEGORIES
from inventory_assets.model.years import nearest

_TONNES_PER_KG = 1e-3


class Series:
    def __init__(self, tables: Mapping[str, pd.DataFrame], fills: Mapping[str, Gap], ledger: Ledger) -> None:
        self._tables, self._fills, self._ledger = tables, fills, ledger
        self.observed = cache(self._observed)

    @cached_property
    def kilometres(self) -> pd.DataFrame:
        return traffic.kilometres(self._tables["mileage"], self._tables["fleet"], self._ledger)

    def get(self, name: str, year: int, category: str = "") -> Value:
        """`category` picks one vehicle category of `mileage` or `fleet`."""
        known = self.observed(name, category)
        if year in known:
            return known[year]
        return self.filled(name, year, category)

    def filled(self, name: str, year: int, category: str = "") -> Value:
        if (gap := self._fills.get(name)) is None:
            return UNKNOWN
        surrogate = self.observed(gap.surrogate, category) if gap.surrogate else {}
        if gap.surrogate and not surrogate:
            message = f"{SETTINGS_FILE} fills {name} from {gap.surrogate!r}, which has no values. Check its name."
            raise MethodError(HAS_FACTOR, message)
        label = f"{category} {name}".strip()
        return gaps.fill(label, year, self.observed(name, category), gap, surrogate, self._ledger)

    def mileage_rows(self, total: Value, year: int, category: str) -> pd.DataFrame:
        """A filled total, broken down as the nearest observed year is. An unknown one is a single row."""
        known = {other: km for other, km in self.observed("mileage", category).items() if km.value} if total.id else {}
        rows = self.kilometres
        pattern = rows[(rows.year == nearest(known, year)) & (rows.category == category)] if known else rows[:0]
        if len(pattern) > 1:
            like = nearest(known, year)
            scale = self._ledger.quotient(f"{category} mileage, {year} over {like}", "1", total, known[like])
            scales = Values.of([scale]).take(np.zeros(len(pattern), dtype=int))
            km = self._ledger.products(
                f"mileage in {year}, scaled from {like}", "km", traffic.values_of(pattern), scales
            )
        else:
            blank = {name: constant("", 1) for name in traffic.KEY}
            pattern, km = pd.DataFrame(blank | {"category": constant(category, 1)}), Values.of([total])
        return pattern.assign(year=np.int32(year), value=km.values, value_id=km.ids, flags=km.flags)

    def _observed(self, name: str, category: str) -> dict[int, Value]:
        table = tables_of_series(name)[0]
        if name in ("mileage", "fleet"):
            return self._vehicle_totals(name, category)
        rows = self._tables[table.name]
        if name == "population":
            return {year: self._ledger.sum(f"population in {year}", leaves(one)) for year, one in rows.groupby("year")}
        if name == "roofing_t":
            return self._roofing_from_area(rows) | leaves_by(rows[rows.quantity == name], "year")
        rows = rows[(rows.series if "series" in rows else rows.quantity) == name]
        if rows.unit.nunique() > 1:
            raise MethodError(UNITS, f"{name} is given in {' and '.join(rows.unit.unique())}. Use one of them.")
        return leaves_by(rows, "year")

    def _roofing_from_area(self, rows: pd.DataFrame) -> dict[int, Value]:
        tonnes = {}
        for year, area in leaves_by(rows[rows.quantity == "roofing_m2"], "year").items():
            density = Parameters(self._tables["parameters"]).get("area_density", "roofing")
            mass = self._ledger.product(f"roofing in {year}", "kg", area, density)
            tonnes[year] = self._ledger.sum(f"roofing in {year}", [mass], [_TONNES_PER_KG], unit="t")
        return tonnes

    def _vehicle_totals(self, name: str, category: str) -> dict[int, Value]:
        """Years that have every category asked for. The fleet is the national one, in the inventory's classes."""
        wanted = [category] if category else list(VEHICLE_CATEGORIES)
        if name == "fleet":
            rows, unit = self._tables["fleet"], "count"
            rows = traffic.operands(rows[rows.province_code == ""], ["year", "category"])
        else:
            rows, unit = self.kilometres, "km"
        totals = {}
        for year, group in rows[rows.category.isin(wanted)].groupby("year"):
            if group.category.nunique() == len(wanted):
                parts = zip(*(array.tolist() for array in traffic.values_of(group)), strict=True)
                label = f"{category} {name} in {year}".strip()
                totals[year] = self._ledger.sum(label, [Value(id_, value, unit, bits) for id_, value, bits in parts])
        return totals
