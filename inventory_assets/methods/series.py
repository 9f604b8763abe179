"""Yearly national series, by name, with the gaps that the settings fill."""

from collections.abc import Collection, Mapping
from functools import cached_property
from itertools import product

import pandas as pd

from inventory_assets.lineage.frames import stack
from inventory_assets.lineage.ledger import OWN_NOTE, Ledger
from inventory_assets.lineage.timeline import nearest_years
from inventory_assets.lineage.traced import Traced
from inventory_assets.methods import gaps, mileage
from inventory_assets.methods.parameters import Parameters
from inventory_assets.model.configuration.settings import SETTINGS_FILE, Gap, Settings
from inventory_assets.model.declarations.checks import HAS_FACTOR, UNITS, MethodError
from inventory_assets.model.declarations.datasets import tables_of_series
from inventory_assets.model.names.provinces import members
from inventory_assets.model.names.vocabulary import VEHICLE_CATEGORIES
from inventory_assets.model.wording.messages import Phrase
from inventory_assets.model.wording.messages import message as _

KEY = ["category", "year"]
"""The category is that of the vehicles in `mileage` and `fleet`, and blank in any other series."""

_OF_VEHICLES = ("mileage", "fleet")
_TONNES_PER_KG = 1e-3


def categories_of(name: str) -> tuple[str, ...]:
    return VEHICLE_CATEGORIES if name in _OF_VEHICLES else ("",)


def periods(categories: Collection[str], years: Collection[int]) -> pd.DataFrame:
    return pd.DataFrame(product(categories, years), columns=KEY).astype({"category": "str", "year": "int32"})


def _with_communities(provincial: pd.DataFrame, by_community: pd.DataFrame) -> pd.DataFrame:
    """Rows that count everyone once: a community's total holds against its provinces."""
    totals = by_community[by_community.province_code == ""]
    inside = {(row.year, code) for row in totals.itertuples() for code in members(row.region_code)}
    counts = [place not in inside for place in zip(provincial.year, provincial.province_code, strict=True)]
    return stack([provincial.loc[counts], by_community])


class Series:
    def __init__(
        self, tables: Mapping[str, pd.DataFrame], settings: Settings, ledger: Ledger, by_registration: bool = False
    ) -> None:
        """`by_registration` leaves a national mean mileage in the provinces of the fleet that it multiplies."""
        self._tables, self.settings, self.fills, self.ledger = tables, settings, settings.gaps, ledger
        self._by_registration = by_registration
        self._read: dict[str, Traced] = {}

    def observed(self, name: str) -> Traced:
        if name not in self._read:
            self._read[name] = self._observed(name)
        return self._read[name]

    def complete(self, name: str, years: Collection[int]) -> Traced:
        """Those of the years that are observed or can be filled."""
        observed = self.observed(name).where(year=years)
        return observed.and_rows(self.filled(name, years).by(*KEY)) if name in self.fills else observed

    def filled(self, name: str, years: Collection[int]) -> Traced:
        wanted = periods(categories_of(name), years)
        missing = wanted[~self.observed(name).has(wanted)]
        return self.fill(name, self.fills[name], missing.assign(first_hidden=0, last_hidden=0))

    def fill(self, name: str, gap: Gap, wanted: pd.DataFrame) -> Traced:
        surrogate = self.surrogate(name, gap, set(wanted.year))
        return gaps.fill(
            name, self.anchors(name, gap, surrogate), gap, surrogate, wanted, self.settings.surrogate_ratio
        )

    def anchors(self, name: str, gap: Gap, surrogate: Traced | None) -> Traced:
        """The observed years that a fill may lean on."""
        observed = self.observed(name)
        usable = observed.where(~observed.rows.year.isin(gap.exclude_years))
        if gap.surrogate and gap.method == "overlap":
            surrogate = self._for_each_category(name, gap.surrogate, self.observed(gap.surrogate))
        return usable if surrogate is None else usable.where(surrogate.look_up(usable.rows[KEY]).rows.value > 0)

    def surrogate(self, name: str, gap: Gap, years: Collection[int]) -> Traced | None:
        """In those years and in the series' observed ones, filled where need be."""
        if not gap.surrogate:
            return None
        if not len(self.observed(gap.surrogate)):
            message = f"{SETTINGS_FILE} fills {name} from {gap.surrogate!r}, which has no values. Check its name."
            raise MethodError(HAS_FACTOR, message)
        values = self.complete(gap.surrogate, sorted({*years, *self.observed(name).rows.year}))
        return self._for_each_category(name, gap.surrogate, values)

    def _for_each_category(self, name: str, surrogate: str, values: Traced) -> Traced:
        return values if categories_of(surrogate) == categories_of(name) else self.total(surrogate, values)

    @staticmethod
    def total(name: str, values: Traced, *by: str) -> Traced:
        """Over the categories, in the years that have them all."""
        label = _("%(series)s in {year}", series=Phrase(name))
        parts = values.rows.groupby(["year", *by]).value.transform("count")
        return values.where(parts == len(categories_of(name))).sum(["year", *by], label)

    def kilometres(self, years: Collection[int]) -> tuple[Traced, pd.DataFrame]:
        """Mileage in full detail; and for each filled total, the `from_year` whose breakdown it holds."""
        given = self._kilometres.where(year=years)
        if "mileage" not in self.fills:
            return given, periods([], []).assign(from_year=0)
        totals, fills = self.observed("mileage"), self.filled("mileage", years)
        filled = fills.by(*KEY)
        totals = totals.where(totals.rows.value > 0)
        like = nearest_years(totals, filled.keys(*KEY), self.settings.unusual_years)
        breakdown = self._kilometres.where(year=set(like.from_year)).renamed(year="from_year").look_up_all(like)
        is_whole = breakdown.rows.groupby(KEY).value.transform("size") == 1
        change = self._change(fills.look_up(like), totals)
        scaled = breakdown.where(~is_whole).times(change, label=_("mileage in {year}, scaled from {from_year}"))
        whole = filled.look_up(breakdown.rows.loc[is_whole, mileage.KEY])
        plain = filled.look_up(like.loc[like.from_year == 0, KEY].assign(**dict.fromkeys(mileage.DETAILS, "")))
        return given.and_rows(scaled.by(*mileage.KEY), whole, plain), like[like.from_year > 0]

    def _change(self, fills: Traced, totals: Traced) -> Traced:
        """Each filled total over that of its `from_year`.

        Where that is just the surrogate's change, it is taken so: or else each row's lineage would hold every other.
        """
        gap, key, label = (
            self.fills["mileage"],
            [*KEY, "from_year"],
            _("mileage of {category}, {year} over {from_year}"),
        )
        is_direct = (fills.rows.from_years == fills.rows.from_year.astype("str")) & (gap.method == "surrogate")
        change = fills.where(~is_direct).by(*key).divided_by(totals.renamed(year="from_year"), label, "1")
        if not is_direct.any() or (surrogate := self.surrogate("mileage", gap, set(fills.rows.year))) is None:
            return change
        direct = gaps.surrogate_change(surrogate, fills.rows.loc[is_direct, [*key, "surrogate", "note_data"]])
        return change.and_rows(direct.chosen(label=label, mark="filled", note=OWN_NOTE))

    @cached_property
    def _kilometres(self) -> Traced:
        return mileage.kilometres(self._tables["mileage"], self._tables["fleet"], self.ledger, self._by_registration)

    def _observed(self, name: str) -> Traced:
        rows = self._tables[tables_of_series(name)[0].name]
        if name == "mileage":
            return self._kilometres.sum(KEY, _("mileage of {category} in {year}"))
        if name == "fleet":  # The national one, in the inventory's own classes.
            national = Traced.read(rows, self.ledger, *KEY).where(rows.province_code == "", category=VEHICLE_CATEGORIES)
            return national.sum(KEY, _("fleet of {category} in {year}"))
        rows = _with_communities(rows, self._tables["population_by_community"]) if name == "population" else rows
        values = Traced.read(rows.assign(category=""), self.ledger, *KEY)
        if name == "population":
            return values.sum(KEY, _("population in {year}"))
        given = values.where(rows.series == name if "series" in rows else rows.quantity == name)
        if given.rows.unit.nunique() > 1:
            raise MethodError(UNITS, f"{name} is given in {' and '.join(given.rows.unit.unique())}. Use one of them.")
        if name == "roofing_t":
            area = values.where((rows.quantity == "roofing_m2") & ~rows.year.isin(given.rows.year))
            return given.and_rows(self._roofing_from(area)) if len(area) else given
        return given

    def _roofing_from(self, area: Traced) -> Traced:
        density = Parameters(self._tables["parameters"], "roofing", self.ledger).constant("area_density")
        mass = area.times(density, label=_("roofing in {year}"), unit="kg")
        return mass.converted(_TONNES_PER_KG, _("roofing in {year}"), "t")
