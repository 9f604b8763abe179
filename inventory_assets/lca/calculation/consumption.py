"""The inventory of one tonne laid: every material, fuel and engine hour, by who uses it."""

import math
from collections import defaultdict
from typing import NamedTuple

from inventory_assets.lca.calculation.heat import HeatBalance, plant_days
from inventory_assets.lca.calculation.masses import Masses
from inventory_assets.lca.inputs import manual
from inventory_assets.lca.inputs.flows import engine_flow
from inventory_assets.lca.inputs.forms import Inputs
from inventory_assets.lca.inputs.forms.laying import CREW
from inventory_assets.lca.inputs.forms.materials import MATERIALS
from inventory_assets.model.wording.messages import message as _

STAGES = {"materials": _("Materials and their transport"), "plant": _("Plant"), "laying": _("Haul and laying")}

# The modules of EN 15804, each with its stage and label.
MODULES = {
    "A1": ("materials", _("Raw material supply")),
    "A2": ("materials", _("Transport to the plant")),
    "A3": ("plant", _("Manufacturing")),
    "A4": ("laying", _("Haul to the site")),
    "A5": ("laying", _("Installation")),
}
PRODUCT_MODULES = ("A1", "A2", "A3")


class Contributor(NamedTuple):
    module: str
    label: str

    @property
    def stage(self) -> str:
        return MODULES[self.module][0]


CONTRIBUTORS = {
    **{name: Contributor("A1", label) for name, label in MATERIALS.items()},
    "inbound_transport": Contributor("A2", _("Transport to the plant")),
    "stockpile_waste": Contributor("A1", _("Stockpile waste")),
    "burner": Contributor("A3", _("Burner")),
    "binder_heating": Contributor("A3", _("Binder heating")),
    "motors": Contributor("A3", _("Plant motors")),
    "loader": Contributor("A3", _("Loader")),
    "plant_rejects": Contributor("A3", _("Plant rejects")),
    "haul": Contributor("A4", _("Haul to the site")),
    "paving_crew": Contributor("A5", _("Paving crew")),
    "milling_and_sweeping": Contributor("A5", _("Milling and sweeping")),
    "laying_waste": Contributor("A5", _("Laying waste")),
}

MJ_PER_KWH = 3.6
# Gasóleo B and C in MITECO's carbon footprint calculator V31, the source of their factors per litre.
ENGINE_DIESEL_KG_L = 0.85
HEATING_DIESEL_KG_L = 0.9
# EMEP/EEA guidebook, Tier 3 non-road table: g/kWh from each rated power up, the same from Stage I to V.
ENGINE_FUEL_G_KWH = ((130, 250), (75, 255), (0, 260))


class Consumption:
    """Amounts by contributor and flow, each in every measure that a factor may be per."""

    def __init__(self) -> None:
        self.lines: dict[tuple[str, str], dict[str, float]] = defaultdict(lambda: defaultdict(float))

    def add(self, contributor: str, flow: str, amounts: dict[str, float]) -> None:
        # What is not used needs no factor, and must not make a result partial.
        if any(amounts.values()):
            for measure, amount in amounts.items():
                self.lines[contributor, flow][measure] += amount

    def total(self, measure: str, flows: tuple[str, ...], contributor: str | None = None) -> float:
        lines = self.lines.items()
        return math.fsum(line[measure] for (who, flow), line in lines if flow in flows and contributor in (None, who))

    def burn(self, contributor: str, fuel: str, kg: float) -> None:
        amounts = {"kg": kg, "MJ": kg * manual.FUELS[fuel].heating_value_kj_kg / 1000}
        if fuel == "diesel":
            self.add(contributor, "heating_diesel", amounts | {"l": kg / HEATING_DIESEL_KG_L})
        else:
            self.add(contributor, fuel, amounts)
        if fuel == "fuel_oil":
            self.add(contributor, "fuel_oil_stack", amounts)

    def drive(self, contributor: str, inputs: Inputs, truck_class: str, tonne_km: float) -> None:
        """Trucks go loaded and return empty."""
        km = 2 * tonne_km / inputs["trucks.payload_t"]
        kind = "conventional" if truck_class == "conventional" else "euro"
        self._diesel(contributor, "truck_diesel", km * inputs[f"trucks.{kind}_l_per_100km"] / 100)
        self.add(contributor, f"truck_{truck_class}", {"km": km})

    def run_engine(self, contributor: str, stage: str, rated_kw: float, kwh: float, g_per_kwh: float) -> None:
        self._diesel(contributor, "machine_diesel", kwh * g_per_kwh / 1000 / ENGINE_DIESEL_KG_L)
        self.add(contributor, engine_flow(stage, rated_kw), {"MJ": kwh * MJ_PER_KWH})

    def run_machine(self, contributor: str, inputs: Inputs, stage: str, rated_kw: float, hours: float) -> None:
        kwh = rated_kw * hours * inputs["assumptions.machine_load_pct"] / 100
        g_per_kwh = next(grams for least_kw, grams in ENGINE_FUEL_G_KWH if rated_kw >= least_kw)
        self.run_engine(contributor, stage, rated_kw, kwh, g_per_kwh)

    def _diesel(self, contributor: str, flow: str, litres: float) -> None:
        kg = litres * ENGINE_DIESEL_KG_L
        mj = kg * manual.FUELS["diesel"].heating_value_kj_kg / 1000
        self.add(contributor, flow, {"l": litres, "kg": kg, "MJ": mj})


def consumption(inputs: Inputs, masses: Masses, heat: HeatBalance) -> Consumption:
    used = Consumption()
    _buy_materials(used, inputs, masses)
    used.burn("burner", inputs["plant.burner_fuel"], heat.fuel_kg)
    _run_plant(used, inputs, plant_days(inputs, masses))
    used.drive("haul", inputs, inputs["laying.truck_class"], masses.produced_t * inputs["laying.distance_km"])
    _lay(used, inputs)
    return used


def _buy_materials(used: Consumption, inputs: Inputs, masses: Masses) -> None:
    tonne_km = 0.0
    for name, material in masses.materials.items():
        residual = {"kg binder": material.fed_kg} if name == "binder" else {}
        used.add(name, material.nature, {"kg": material.bought_kg} | residual)
        tonne_km += material.bought_kg / 1000 * inputs[f"materials.{name}.distance_km"]
    used.drive("inbound_transport", inputs, inputs["materials.truck_class"], tonne_km)


def _run_plant(used: Consumption, inputs: Inputs, days: float) -> None:
    size = manual.PLANT_SIZES[inputs["plant.capacity_t_per_h"]]

    def hours_of(equipment: str) -> float:
        given = inputs[f"assumptions.{equipment}_hours_per_day"]
        return days * (inputs["plant.hours_per_day"] if given is None else given)

    def generate(contributor: str, kwh: float) -> None:
        g_per_kwh = inputs["assumptions.generator_g_per_kwh"]
        used.run_engine(contributor, inputs["plant.generator_stage"], size.generator_kw, kwh, g_per_kwh)

    def draw(contributor: str, kwh: float) -> None:
        used.add(contributor, "grid_electricity", {"MJ": kwh * MJ_PER_KWH})

    heating, heating_hours = inputs["plant.binder_heating"], days * inputs["plant.heating_hours_per_day"]
    if heating.endswith("_boiler"):
        fuel = heating.removesuffix("_boiler")
        fuel_kj = size.boiler_kw * heating_hours * 3600 / (inputs["assumptions.boiler_efficiency_pct"] / 100)
        used.burn("binder_heating", fuel, fuel_kj / manual.FUELS[fuel].heating_value_kj_kg)
    else:
        supply = draw if heating == "electric_grid" else generate
        supply("binder_heating", size.electric_heating_kw * heating_hours)

    if inputs["plant.motors"] == "grid":
        draw("motors", size.motors_kw * inputs["plant.hours_per_day"] * days)
    else:
        load = inputs["assumptions.generator_load_pct"] / 100
        generate("motors", size.generator_kw * load * hours_of("generator"))
    used.run_machine("loader", inputs, inputs["plant.loader_stage"], inputs["plant.loader_kw"], hours_of("loader"))


def _lay(used: Consumption, inputs: Inputs) -> None:
    for machine in (*CREW, "milling_machine", "sweeper"):
        contributor, shift = ("paving_crew", "crew") if machine in CREW else ("milling_and_sweeping", machine)
        hours = inputs[f"laying.hours_per_day.{shift}"] / inputs["laying.output_t_per_day"]
        rated_kw = inputs[f"laying.power_kw.{machine}"]
        used.run_machine(contributor, inputs, inputs["laying.machine_stage"], rated_kw, hours)
