"""Tyre wear, brake wear and road abrasion: what goes into each of the sheet's equations.

Each row of mileage gets the factor of its own class and driving mode. The rows of a year, category and
province then make one term, whose factor is their mean weighted by mileage.
"""

from collections.abc import Mapping, Sequence
from functools import cached_property, partial

import pandas as pd

from inventory_assets.lineage.frames import stack
from inventory_assets.lineage.timeline import marked_if_held, nearest_years
from inventory_assets.lineage.traced import Traced
from inventory_assets.methods import heavy_vehicles
from inventory_assets.methods import wear_equations as sheet
from inventory_assets.methods.class_shares import ClassShares
from inventory_assets.methods.factors import PER_KM, PERIOD, Factors, Vehicles
from inventory_assets.methods.fractions import fractions_of_roots
from inventory_assets.methods.parameters import Parameters
from inventory_assets.methods.series import Series, periods
from inventory_assets.methods.terms import no_terms, term_table
from inventory_assets.methods.urban_share import with_urban_share
from inventory_assets.methods.wear_equations import TERM
from inventory_assets.model.configuration.sources import Source
from inventory_assets.model.declarations.checks import HAS_FACTOR, MethodError
from inventory_assets.model.names.vocabulary import HEAVY_BASE, VEHICLE_CATEGORIES
from inventory_assets.model.wording.messages import message as _

_CLASS = ["year", *heavy_vehicles.CLASS]
_MODE = ["category", "driving_mode"]


def sector_terms(
    sources: Mapping[str, Source], tables: Mapping[str, pd.DataFrame], series: Series, years: Sequence[int]
) -> pd.DataFrame:
    traffic, terms = Traffic(tables, series, years), []
    for name, source in sources.items():
        parameters = Parameters(tables["parameters"], name, series.ledger)
        factors = traffic.factors(name, source.method, parameters)
        fractions = fractions_of_roots(factors, traffic.periods)
        if not len(fractions):
            continue
        roots = fractions.keys(*PERIOD, "root").rename(columns={"root": "pollutant"})
        by_class = factors.of(traffic.classes[_CLASS].drop_duplicates().merge(roots).assign(source=name))
        corrections = None if source.method == "road_abrasion" else _speed_corrections(traffic, parameters)
        for root in roots.pollutant.unique():
            of_root = fractions.where(root=root)
            driven = traffic.classes[of_root.has(traffic.classes[PERIOD])].assign(source=name, pollutant=root)
            factor = _term_factors(traffic, by_class.look_up(driven), corrections)
            factor = factor.look_up(traffic.activity.rows[TERM]).with_key(unit=PER_KM)
            terms.append(term_table(name, traffic.activity, factor, of_root))
    return stack(terms or [no_terms()])


class Traffic:
    """How far, where and how laden vehicles drive: what the three sources have in common."""

    def __init__(self, tables: Mapping[str, pd.DataFrame], series: Series, years: Sequence[int]) -> None:
        self._tables, self._ledger = tables, series.ledger
        self._heavy: dict[str, Traced] = {}
        self._avoided = series.settings.unusual_years
        kilometres, held = series.kilometres(years)
        self.kilometres = _without_mopeds_out_of_town(kilometres)
        self._shares = ClassShares(tables["assumed_classes"], held, self._ledger)
        self.classes = self.kilometres.keys(*_CLASS, "driving_mode")
        totals = self.kilometres.sum(TERM, _("mileage of {category} in {year}, {province}"))
        # A year that has some categories gets an unknown term for each of the others.
        self.periods = periods(sorted(VEHICLE_CATEGORIES), sorted(set(totals.rows.year)))
        self.activity = totals.look_up(self.periods).with_key(
            province_code=lambda rows: rows.province_code.astype("str").fillna(""), unit="km", series="mileage"
        )

    def factors(self, source: str, method: str, parameters: Parameters) -> Factors:
        by_load = None if method == "road_abrasion" else partial(self._by_load, method, parameters)
        categories = (*VEHICLE_CATEGORIES, HEAVY_BASE)
        return Factors(self._tables, source, categories, self._ledger, Vehicles(self._shares, by_load))

    def _by_load(self, method: str, parameters: Parameters, base: Traced) -> Traced:
        """The tyre or brake factor of lorries and buses that have none of their own."""
        classes = base.keys(*_CLASS)
        load = self._of_heavy("load_factor", classes)
        if method == "tyre_wear":
            return sheet.equations_2_and_3(base, self._of_heavy("axles", classes), load, parameters)
        return sheet.equations_4_and_5(base, load, parameters)

    def _of_heavy(self, quantity: str, classes: pd.DataFrame) -> Traced:
        """`load_factor` or `axles`. Tyres and brakes ask for the same loads, so they are kept."""
        if quantity not in self._heavy or not self._heavy[quantity].has(classes).all():
            rows = self._tables["heavy_vehicles"]
            self._heavy[quantity] = heavy_vehicles.of_classes(quantity, rows, classes, self._avoided, self._ledger)
        return self._heavy[quantity].look_up(classes)

    @cached_property
    def pattern(self) -> Traced:
        """The share of each driving mode for the mileage that has none, with the `from_year` that it describes."""
        shares = Traced.read(self._tables["driving_pattern"], self._ledger, "year", *_MODE)
        used = nearest_years(
            shares, self.classes.loc[self.classes.driving_mode == "", PERIOD].drop_duplicates(), self._avoided
        )
        return shares.where(shares.rows.value > 0).renamed(year="from_year").look_up_all(used)


def _without_mopeds_out_of_town(kilometres: Traced) -> Traced:
    """A full table lists them with zero. Mopeds have a speed in town only, so those rows must not ask for one."""
    rows = kilometres.rows
    return kilometres.where(~((rows.value == 0) & (rows.category == "moped") & ~rows.driving_mode.isin(["", "urban"])))


def _term_factors(traffic: Traffic, factor: Traced, corrections: tuple[Traced, Traced] | None) -> Traced:
    """The factor of each term, from those of the classes and modes that are driven."""
    kilometres = traffic.kilometres
    if corrections is None:
        return with_urban_share(sheet.equation_8(kilometres, factor), kilometres, factor, traffic.pattern.rows)
    in_mode, correction = corrections
    terms = sheet.equation_1(kilometres, factor, correction)
    by_mode = traffic.pattern.times(in_mode, label=None).rows
    return with_urban_share(terms, kilometres, factor.times(correction, label=None), by_mode)


def _speed_corrections(traffic: Traffic, parameters: Parameters) -> tuple[Traced, Traced]:
    """By category and driving mode; and by year too, where mileage without a mode takes the mean over its pattern."""
    wanted, pattern = traffic.classes[["year", *_MODE]].drop_duplicates(), traffic.pattern
    for category in sorted(set(wanted.category[wanted.driving_mode == ""]) - set(pattern.rows.category)):
        fix = "Add it under driving_pattern/, or give the mileage by driving mode."
        raise MethodError(HAS_FACTOR, f"There is no driving pattern for {category}. {fix}")
    with_mode = wanted[wanted.driving_mode != ""]
    speeds = parameters.by_mode("speed", stack([with_mode[_MODE], pattern.keys(*_MODE)]).drop_duplicates())
    in_mode = sheet.equations_6_and_7(speeds, parameters).by(*_MODE)
    label = _("speed correction of {category}, over their driving pattern")
    means = in_mode.mean(weights=pattern, by=[*PERIOD, "from_year"], label=label, always=True)
    means = marked_if_held(means, label, _("The driving pattern of {from_year} is used"))
    return in_mode, in_mode.look_up(with_mode).and_rows(means.by(*PERIOD, driving_mode=""))
