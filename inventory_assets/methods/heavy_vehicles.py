"""Load factor and axles of a class of lorries or buses."""

from functools import cache
from typing import NamedTuple

import pandas as pd

from inventory_assets.model.checks import HAS_FACTOR, MethodError
from inventory_assets.model.errors import suggest
from inventory_assets.model.ledger import Ledger, Value, leaves_by
from inventory_assets.model.vocabulary import UNKNOWN
from inventory_assets.model.years import nearest

HEAVY_CATEGORIES = ("heavy_duty", "bus")


class VehicleClass(NamedTuple):
    category: str
    fuel: str = ""
    segment: str = ""
    euro_standard: str = ""

    def __str__(self) -> str:
        return " ".join(filter(None, self))


class HeavyVehicles:
    def __init__(self, rows: pd.DataFrame, ledger: Ledger) -> None:
        self._ledger = ledger
        self._series: dict[tuple[str, VehicleClass], dict[int, Value]] = {}
        for (quantity, year, *names), value in leaves_by(rows, "quantity", "year", *VehicleClass._fields).items():
            self._series.setdefault((quantity, VehicleClass(*names)), {})[year] = value
        self._listed = cache(self._classes_for)
        self._held = cache(self._hold)

    def get(self, quantity: str, vehicle: VehicleClass, year: int) -> Value:
        """`load_factor` or `axles`, from the nearest year that has it."""
        classes, exact = self._listed(quantity, vehicle)
        values = [self._in_year(quantity, listed, year) for listed in classes]
        if exact:
            return values[0]
        note = "The class is not listed, so it takes the mean of the listed classes nearest to it"
        weights = [1 / len(values)] * len(values)
        return self._ledger.sum(f"{quantity} of {vehicle}", values, weights, mark="assumed", note=note)

    def _in_year(self, quantity: str, vehicle: VehicleClass, year: int) -> Value:
        series = self._series[quantity, vehicle]
        return series.get(year) or self._held(quantity, vehicle, nearest(series, year))

    def _hold(self, quantity: str, vehicle: VehicleClass, year: int) -> Value:
        value = self._series[quantity, vehicle][year]
        return self._ledger.select(f"{quantity} of {vehicle}", value, mark="held", note=f"Held from {year}")

    def _classes_for(self, quantity: str, vehicle: VehicleClass) -> tuple[list[VehicleClass], bool]:
        """The listed classes that stand for this one, and whether that is its own row."""
        if (quantity, vehicle) in self._series:
            return [vehicle], True
        listed = [other for name, other in self._series if name == quantity and other.category == vehicle.category]
        if vehicle.segment in ("", UNKNOWN):
            if VehicleClass(vehicle.category) not in listed:
                cause = f"There is no mean {quantity} for {vehicle.category}"
                raise MethodError(HAS_FACTOR, f"{cause}. Add a row without a segment under heavy_vehicles/.")
            return [VehicleClass(vehicle.category)], True
        alike = [other for other in listed if other.segment == vehicle.segment]
        if not alike:
            fix = suggest(vehicle.segment, sorted({other.segment for other in listed} - {""}))
            cause = f"The {vehicle.category} segment {vehicle.segment!r} has no {quantity} under heavy_vehicles/"
            raise MethodError(HAS_FACTOR, f"{cause}. {fix}")
        alike = [other for other in alike if other.fuel == vehicle.fuel] or alike
        stage = " ".join(vehicle.euro_standard.split()[:2])
        return [other for other in alike if other.euro_standard == stage] or alike, False
