"""The constants of the ECCO2 manual (Arnó), tables A4 to A6. Heats are in kJ, masses in kg."""

from typing import NamedTuple

# Table A4: specific heats in kJ/(kg K).
WATER_HEAT = 4.184
STEAM_HEAT = 2.032
MINERAL_HEAT = 0.835
SLAG_HEAT = 0.78
BINDER_HEAT = 2.093
AIR_HEAT = 1.012
CO2_HEAT = 0.839
N2_HEAT = 1.04
STEEL_HEAT = 0.447
EVAPORATION_KJ_KG = 2250.0

# The limits that the manual's text sets on a dose, per tonne of mix.
LEAST_DOSE_KG = 1000.0
USUAL_DOSE_KG = 1060.0

HALF_WARM_UP_TO_C = 100.0
DRY_MIX_FROM_C = 140.0
FOAMING_WATER_PCT = 1.5


class PlantSize(NamedTuple):
    motors_kw: float
    electric_heating_kw: float
    boiler_kw: float
    generator_kw: float
    steel_kg: float


# Table A5, by capacity in t/h.
PLANT_SIZES = {
    160: PlantSize(200, 180, 400, 400, 80_000),
    180: PlantSize(240, 180, 480, 480, 90_000),
    200: PlantSize(280, 240, 560, 560, 100_000),
    220: PlantSize(320, 240, 640, 640, 110_000),
    250: PlantSize(360, 280, 720, 720, 125_000),
    280: PlantSize(400, 280, 800, 800, 140_000),
    300: PlantSize(440, 320, 880, 880, 150_000),
    360: PlantSize(480, 320, 960, 960, 180_000),
}


class Fuel(NamedTuple):
    """The gas composition serves the heat balance only: diesel's implies more carbon than diesel has."""

    heating_value_kj_kg: float
    stoichiometric_air: float
    co2: float
    h2o: float
    n2: float
    excess_air_pct: float


# Table A6.
FUELS = {
    "fuel_oil": Fuel(40_500, 13.31, 0.2170, 0.0650, 0.7180, 50),
    "diesel": Fuel(42_200, 14.98, 0.2079, 0.0745, 0.7176, 30),
    "natural_gas": Fuel(48_280, 16.37, 0.1502, 0.1181, 0.7317, 20),
}
