"""Load factor and axles of a class of lorries or buses."""

from collections.abc import Collection
from typing import NamedTuple

import pandas as pd

from inventory_assets.lineage.ledger import Ledger
from inventory_assets.lineage.timeline import marked_if_held, nearest_years
from inventory_assets.lineage.traced import Traced
from inventory_assets.model.declarations.checks import HAS_FACTOR, MethodError
from inventory_assets.model.errors import suggest
from inventory_assets.model.names.vocabulary import UNKNOWN, find_segment
from inventory_assets.model.wording.messages import Phrase
from inventory_assets.model.wording.messages import message as _


class VehicleClass(NamedTuple):
    category: str
    fuel: str = ""
    segment: str = ""
    euro_standard: str = ""


CLASS = list(VehicleClass._fields)
NAMED = "{category} {fuel} {segment} {euro_standard}"
_OF_COPERT = {
    find_segment(its): find_segment(ours)
    for its, ours in {
        "Urban Buses Midi <=15 t": "Urbano <=15 t",
        "Urban Buses Standard 15 - 18 t": "Urbano estándar 15 - 18 t",
        "Urban Buses Articulated >18 t": "Urbano articulado >18 t",
        "Coaches Standard <=18 t": "Autocar estándar <=18 t",
        "Coaches Articulated >18 t": "Autocar articulado >18 t",
        "Urban CNG Buses": "Urbano",
        "Urban Biodiesel Buses": "Urbano",
        "Urban Buses Diesel Hybrid": "Urbano",
        "Urban Buses": "Urbano",
        "Articulated 40 - 50 t": "Articulado 34 - 40 t",
        "Articulated 50 - 60 t": "Articulado 34 - 40 t",
    }.items()
}
"""The sheet's class for each of COPERT's that it does not list by that name. Its heaviest lorry is of 40 t."""


def of_classes(
    quantity: str, rows: pd.DataFrame, wanted: pd.DataFrame, avoided_years: Collection[int], ledger: Ledger
) -> Traced:
    """`load_factor` or `axles` of each class and year of `wanted`, from the nearest year that has it."""
    given = Traced.read(rows[rows.quantity == quantity], ledger, "year", *CLASS)
    listed = [VehicleClass(*names) for names in given.keys(*CLASS).itertuples(index=False)]
    links, position = [], {one: at for at, one in enumerate(listed)}
    for vehicle in map(VehicleClass._make, wanted[CLASS].drop_duplicates().itertuples(index=False)):
        standing_in, is_own = _listed_for(quantity, vehicle, listed)
        links += [(*vehicle, position[one], 1 / len(standing_in), is_own) for one in standing_in]
    plan = wanted.merge(pd.DataFrame(links, columns=[*CLASS, "listed", "weight", "is_own"]), on=CLASS)

    given = given.look_up_all(pd.DataFrame(listed).reset_index(names="listed"))
    years = nearest_years(given, plan[["listed", "year"]].drop_duplicates(), avoided_years)
    label = _("%(quantity)s of %(vehicles)s", quantity=Phrase(quantity), vehicles=NAMED)
    in_year = marked_if_held(given.renamed(year="from_year").look_up(years), label)
    values = in_year.by("listed", "year").look_up(plan)
    note = _("The class is not listed, so it takes the mean of the listed classes nearest to it")
    key = list(wanted.columns)
    means = values.where(is_own=False).sum(key, label, weights="weight", mark="assumed", note=note)
    return values.where(is_own=True).by(*key).and_rows(means)


def _listed_for(quantity: str, vehicle: VehicleClass, listed: list[VehicleClass]) -> tuple[list[VehicleClass], bool]:
    """The listed classes that stand for this one, and whether that is its own row."""
    if vehicle in listed:
        return [vehicle], True
    listed = [other for other in listed if other.category == vehicle.category]
    if vehicle.segment in ("", UNKNOWN):
        if VehicleClass(vehicle.category) not in listed:
            cause = f"There is no mean {quantity} for {vehicle.category}"
            raise MethodError(HAS_FACTOR, f"{cause}. Add a row without a segment under heavy_vehicles/.")
        return [VehicleClass(vehicle.category)], True
    alike = [other for other in listed if other.segment == vehicle.segment]
    alike = alike or [other for other in listed if other.segment == _OF_COPERT.get(vehicle.segment)]
    if not alike:
        fix = suggest(vehicle.segment, sorted({other.segment for other in listed} - {""}))
        cause = f"The {vehicle.category} segment {vehicle.segment!r} has no {quantity} under heavy_vehicles/"
        raise MethodError(HAS_FACTOR, f"{cause}. {fix}")
    alike = [other for other in alike if other.fuel == vehicle.fuel] or alike
    for standard in (vehicle.euro_standard, " ".join(vehicle.euro_standard.split()[:2])):
        if same := [other for other in alike if other.euro_standard == standard]:
            return same, False
    return alike, False
