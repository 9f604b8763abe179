"""The factor of one vehicle class in one driving mode: equations 2 to 7 of the road wear sheet."""

from collections.abc import Mapping
from functools import cache

import pandas as pd

from inventory_assets.methods.factors import Factors, Parameters
from inventory_assets.methods.heavy_vehicles import HEAVY_CATEGORIES, HeavyVehicles, VehicleClass
from inventory_assets.model.checks import HAS_FACTOR, MethodError
from inventory_assets.model.ledger import Ledger, Value, leaves_by
from inventory_assets.model.vocabulary import VEHICLE_CATEGORIES
from inventory_assets.model.years import nearest


def speed_correction(source: str, speed: Value, parameters: Parameters, ledger: Ledger) -> Value:
    """Equations 6 and 7. Both edges belong to the middle band."""
    slow, fast = parameters.get("slow_below", source), parameters.get("fast_above", source)
    label = f"speed correction at {speed.value:g} km/h"
    if speed.value < slow.value:
        return ledger.select(label, parameters.get("slow_correction", source), speed, slow)
    if speed.value > fast.value:
        return ledger.select(label, parameters.get("fast_correction", source), speed, fast)
    drop = ledger.product("fall with speed", "1", parameters.get("correction_drop", source), speed)
    on_line = ledger.sum("on the middle band's line", [parameters.get("correction_at_rest", source), drop], [1, -1])
    return ledger.select(label, on_line, slow, fast)


def load_corrected(
    label: str, source: str, car: Value, load: Value, axles: Value | None, parameters: Parameters, ledger: Ledger
) -> Value:
    """A heavy vehicle's factor from the car's: equations 2 and 3 for tyres, with `axles`; 4 and 5 for brakes."""
    rise = ledger.product("rise with load", "1", parameters.get("load_slope", source), load)
    correction = ledger.sum("load correction", [parameters.get("load_empty", source), rise])
    if axles is None:
        size = parameters.get("heavy_multiplier", source)
    else:
        size = ledger.quotient("axles relative to a car", "1", axles, parameters.get("reference_axles", source))
    return ledger.product(label, car.unit, size, correction, car)


class Conditions:
    """How vehicles are driven and loaded: what tyre and brake wear have in common."""

    def __init__(self, tables: Mapping[str, pd.DataFrame], ledger: Ledger) -> None:
        self.parameters = Parameters(tables["parameters"])
        self.heavy = cache(HeavyVehicles(tables["heavy_vehicles"], ledger).get)
        self._patterns: dict[str, dict[int, dict[str, Value]]] = {}
        shares = leaves_by(tables["driving_pattern"], "category", "year", "driving_mode")
        for (category, year, mode), share in shares.items():
            self._patterns.setdefault(category, {}).setdefault(year, {})[mode] = share

    def pattern(self, category: str, year: int) -> tuple[int, dict[str, Value]]:
        """The nearest year that has a driving pattern, and its shares."""
        if category not in self._patterns:
            fix = "Add it under driving_pattern/, or give the mileage by driving mode."
            raise MethodError(HAS_FACTOR, f"There is no driving pattern for {category}. {fix}")
        used = nearest(self._patterns[category], year)
        return used, self._patterns[category][used]


class WearFactors:
    def __init__(self, source: str, method: str, rows: pd.DataFrame, conditions: Conditions, ledger: Ledger) -> None:
        self.factors = Factors(rows, source, VEHICLE_CATEGORIES, ledger)
        self._source, self._method, self._conditions, self._ledger = source, method, conditions, ledger
        self._in_mode = cache(self._correction_in_mode)
        self._over_pattern = cache(self._correction_over_pattern)
        self._loaded = cache(load_corrected)
        self._product = cache(ledger.product)
        self._base = cache(self._base_factor)

    def get(self, pollutant: str, vehicle: VehicleClass, mode: str, year: int) -> Value:
        """With no `mode`, the mean over that year's driving pattern."""
        base = self._base(pollutant, vehicle, year)
        if self._method == "road_abrasion" or not base.id:
            return base
        correction = self._in_mode(vehicle.category, mode) if mode else self._over_pattern(vehicle.category, year)
        return self._product(f"{pollutant} factor, corrected for speed", base.unit, base, correction)

    def _base_factor(self, pollutant: str, vehicle: VehicleClass, year: int) -> Value:
        by_load = self._method != "road_abrasion" and vehicle.category in HEAVY_CATEGORIES
        if not by_load or self.factors.has_own(pollutant, vehicle.category, year):
            return self.factors.value(pollutant, vehicle.category, year)
        car = self.factors.value(pollutant, "passenger_car", year)
        if not car.id:
            return car
        load = self._conditions.heavy("load_factor", vehicle, year)
        axles = self._conditions.heavy("axles", vehicle, year) if self._method == "tyre_wear" else None
        label, parameters = f"{pollutant} factor of {vehicle}", self._conditions.parameters
        return self._loaded(label, self._source, car, load, axles, parameters, self._ledger)

    def _correction_in_mode(self, category: str, mode: str) -> Value:
        parameters = self._conditions.parameters
        speed = parameters.get("speed", self._source, category, mode)
        return speed_correction(self._source, speed, parameters, self._ledger)

    def _correction_over_pattern(self, category: str, year: int) -> Value:
        used, shares = self._conditions.pattern(category, year)
        pairs = [(share, self._in_mode(category, mode)) for mode, share in shares.items() if share.value]
        label = f"speed correction of {category}, over its driving pattern"
        mean = self._ledger.weighted_mean(label, pairs)
        return mean if used == year else self._ledger.select(label, mean, mark="held", note=f"Pattern held from {used}")
