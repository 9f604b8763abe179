"""Yearly national series, by name, with the gaps that the settings fill."""

from collections.abc import Collection, Mapping
from functools import cache, cached_property
from itertools import product

import pandas as pd

from inventory_assets.methods import gaps, mileage
from inventory_assets.methods.parameters import Parameters
from inventory_assets.model.checks import HAS_FACTOR, UNITS, MethodError
from inventory_assets.model.datasets import tables_of_series
from inventory_assets.model.ledger import Ledger
from inventory_assets.model.settings import SETTINGS_FILE, Gap
from inventory_assets.model.timeline import nearest_years
from inventory_assets.model.traced import Traced
from inventory_assets.model.vocabulary import VEHICLE_CATEGORIES

KEY = ["category", "year"]
"""The category is that of the vehicles in `mileage` and `fleet`, and blank in any other series."""

_OF_VEHICLES = ("mileage", "fleet")
_TONNES_PER_KG = 1e-3


def categories_of(name: str) -> tuple[str, ...]:
    return VEHICLE_CATEGORIES if name in _OF_VEHICLES else ("",)


def periods(categories: Collection[str], years: Collection[int]) -> pd.DataFrame:
    return pd.DataFrame(product(categories, years), columns=KEY).astype({"category": "str", "year": "int32"})


class Series:
    def __init__(self, tables: Mapping[str, pd.DataFrame], fills: Mapping[str, Gap], ledger: Ledger) -> None:
        self._tables, self.fills, self.ledger = tables, fills, ledger
        self.observed = cache(self._observed)

    def complete(self, name: str, years: Collection[int]) -> Traced:
        """Those of the years that are observed or can be filled."""
        observed = self.observed(name).where(year=years)
        return observed.and_rows(self.filled(name, years).by(*KEY)) if name in self.fills else observed

    def filled(self, name: str, years: Collection[int]) -> Traced:
        wanted = periods(categories_of(name), years)
        missing = wanted[~self.observed(name).has(wanted)]
        return self.fill(name, self.fills[name], missing.assign(first_hidden=0, last_hidden=0))

    def excluded_years(self, name: str) -> Collection[int]:
        return self.fills[name].exclude_years if name in self.fills else ()

    def fill(self, name: str, gap: Gap, wanted: pd.DataFrame) -> Traced:
        observed, surrogate = self.observed(name), None
        if gap.surrogate:
            if not len(self.observed(gap.surrogate)):
                message = f"{SETTINGS_FILE} fills {name} from {gap.surrogate!r}, which has no values. Check its name."
                raise MethodError(HAS_FACTOR, message)
            surrogate = self.complete(gap.surrogate, sorted({*wanted.year, *observed.rows.year}))
            if categories_of(gap.surrogate) != categories_of(name):
                surrogate = self.total(gap.surrogate, surrogate)
        return gaps.fill(name, observed, gap, surrogate, wanted)

    @staticmethod
    def total(name: str, values: Traced, *by: str) -> Traced:
        """Over the categories, in the years that have them all."""
        parts = values.rows.groupby(["year", *by]).value.transform("count")
        return values.where(parts == len(categories_of(name))).sum(["year", *by], name + " in {year}")

    def kilometres(self, years: Collection[int]) -> Traced:
        """Mileage in full detail. A filled total is broken down as the nearest observed year is."""
        given = self._kilometres.where(year=years)
        if "mileage" not in self.fills:
            return given
        totals, filled = self.observed("mileage"), self.filled("mileage", years).by(*KEY)
        totals = totals.where(totals.rows.value > 0)
        like = nearest_years(totals, filled.keys(*KEY), self.excluded_years("mileage"))
        breakdown = self._kilometres.where(year=set(like.from_year)).renamed(year="from_year").look_up_all(like)
        is_whole = breakdown.rows.groupby(KEY).value.transform("size") == 1
        label = "{category} mileage, {year} over {from_year}"
        change = filled.look_up(like).divided_by(totals.renamed(year="from_year"), label, "1")
        scaled = breakdown.where(~is_whole).times(change, label="mileage in {year}, scaled from {from_year}")
        whole = filled.look_up(breakdown.rows.loc[is_whole, mileage.KEY])
        plain = filled.look_up(like.loc[like.from_year == 0, KEY].assign(**dict.fromkeys(mileage.DETAILS, "")))
        return given.and_rows(scaled.by(*mileage.KEY), whole, plain)

    @cached_property
    def _kilometres(self) -> Traced:
        return mileage.kilometres(self._tables["mileage"], self._tables["fleet"], self.ledger)

    def _observed(self, name: str) -> Traced:
        rows = self._tables[tables_of_series(name)[0].name]
        if name == "mileage":
            return self._kilometres.sum(KEY, "{category} mileage in {year}")
        if name == "fleet":  # The national one, in the inventory's own classes.
            national = Traced.read(rows, self.ledger, *KEY).where(rows.province_code == "", category=VEHICLE_CATEGORIES)
            return national.sum(KEY, "{category} fleet in {year}")
        values = Traced.read(rows.assign(category=""), self.ledger, *KEY)
        if name == "population":
            return values.sum(KEY, "population in {year}")
        given = values.where(rows.series == name if "series" in rows else rows.quantity == name)
        if given.rows.unit.nunique() > 1:
            raise MethodError(UNITS, f"{name} is given in {' and '.join(given.rows.unit.unique())}. Use one of them.")
        if name == "roofing_t":
            area = values.where((rows.quantity == "roofing_m2") & ~rows.year.isin(given.rows.year))
            return given.and_rows(self._roofing_from(area)) if len(area) else given
        return given

    def _roofing_from(self, area: Traced) -> Traced:
        density = Parameters(self._tables["parameters"], "roofing", self.ledger).constant("area_density")
        mass = area.times(density, label="roofing in {year}", unit="kg")
        return mass.converted(_TONNES_PER_KG, "roofing in {year}", "t")
