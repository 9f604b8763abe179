"""Stage 2: the dryer's heat balance, for one tonne laid. Heats are in kJ."""

import math
from dataclasses import dataclass

from inventory_assets.lca.calculation.masses import ROUNDING_KG, Masses, is_emulsion
from inventory_assets.lca.inputs import manual
from inventory_assets.lca.inputs.forms import Inputs
from inventory_assets.lca.inputs.forms.materials import FRACTIONS
from inventory_assets.lca.inputs.scenario import Remark, ScenarioError
from inventory_assets.model.wording.messages import Figure
from inventory_assets.model.wording.messages import message as _

KELVIN = 273.15
MEASURED_FUEL = "plant.measured.burner_fuel_kg_per_t"
MEASURED_MOISTURE = "plant.measured.residual_moisture_pct"
MEASURED_WATER = "plant.measured.process_water_pct"

HEAT_TERMS = {
    "solids": _("Heating solids and binder (ΔH1)"),
    "water": _("Warming water (ΔH2)"),
    "evaporation": _("Evaporation (ΔH3)"),
    "steam": _("Steam in the flue (L1)"),
    "combustion_gas": _("Combustion gas (L2)"),
    "shell": _("Shell loss (L3)"),
    "startup": _("Start-up (L4)"),
    "unexplained": _("Measured less modelled"),
}
MIX_TYPES = {"hot": _("hot mix"), "warm": _("warm mix"), "half-warm": _("half-warm mix")}


@dataclass(frozen=True)
class HeatBalance:
    terms_kj: dict[str, float]
    """They add up to the burner's heat. `unexplained` is there only with a measured fuel use."""
    fuel_kg: float
    modelled_fuel_kg: float
    burner_kj: float
    process_water_kg: float
    residual_water_kg: float

    @property
    def useful_kj(self) -> float:
        return self.terms_kj["solids"] + self.terms_kj["water"] + self.terms_kj["evaporation"]


def mix_type(inputs: Inputs) -> str:
    temperature = inputs["plant.temperature_c.mix"]
    if temperature <= manual.HALF_WARM_UP_TO_C:
        return "half-warm"
    return "warm" if temperature < manual.DRY_MIX_FROM_C else "hot"


def foams_bitumen(inputs: Inputs) -> bool:
    return mix_type(inputs) == "half-warm" and not is_emulsion(inputs)


def plant_days(inputs: Inputs, masses: Masses) -> float:
    """The part of the plant's day that one tonne laid takes."""
    tonnes = masses.produced_t if inputs["assumptions.daily_plant_use_per"] == "tonne_produced" else 1
    return tonnes / inputs["plant.output_t_per_day"]


def heat_balance(inputs: Inputs, masses: Masses) -> HeatBalance:
    evaporation_c = inputs["assumptions.evaporation_c"]
    water = _water_in(inputs, masses)
    residual_kg = _residual_water(inputs, masses, math.fsum(water.values()))
    evaporated_kg = math.fsum(water.values()) - residual_kg
    warming = math.fsum(kg * (evaporation_c - _start_c(inputs, name)) for name, kg in water.items())
    useful = {
        "solids": _solids_heat(inputs, masses),
        "water": manual.WATER_HEAT * warming,
        "evaporation": evaporated_kg * manual.EVAPORATION_KJ_KG,
    }
    useful_kj = math.fsum(useful.values())
    if useful_kj <= 0:
        text = _("the materials arrive hotter than the mix leaves. Raise it, or lower their temperatures.")
        raise ScenarioError(Remark("plant.temperature_c.mix", text))
    steam = evaporated_kg * manual.STEAM_HEAT * (inputs["plant.temperature_c.flue_gas"] - evaporation_c)
    startup = _startup_heat(inputs, masses)

    # The gas and shell losses grow with the fuel, but linearly, so the balance solves in one step.
    fuel = manual.FUELS[inputs["plant.burner_fuel"]]
    gas_per_kg = _gas_loss_per_kg(inputs, fuel)
    shell_per_kg, shell_fixed = 0.0, 0.0
    if inputs["assumptions.shell_loss_basis"] == "fuel_heat":
        shell_per_kg = _shell_loss_share(inputs) * fuel.heating_value_kj_kg
    else:
        shell_fixed = _shell_loss_share(inputs) * useful_kj
    net_per_kg = fuel.heating_value_kj_kg - gas_per_kg - shell_per_kg
    if net_per_kg <= 0:
        raise ScenarioError(_losses_take_all(inputs, gas_per_kg > shell_per_kg))
    modelled_kg = (useful_kj + steam + startup + shell_fixed) / net_per_kg

    measured = inputs[MEASURED_FUEL]
    fuel_kg = modelled_kg if measured is None else measured * masses.produced_t
    terms = useful | {
        "steam": steam,
        "combustion_gas": modelled_kg * gas_per_kg,
        "shell": modelled_kg * shell_per_kg + shell_fixed,
        "startup": startup,
    }
    if measured is not None:
        terms["unexplained"] = (fuel_kg - modelled_kg) * fuel.heating_value_kj_kg
    burner_kj = fuel_kg * fuel.heating_value_kj_kg
    return HeatBalance(terms, fuel_kg, modelled_kg, burner_kj, water["process_water"], residual_kg)


def _start_c(inputs: Inputs, name: str) -> float:
    if name == "filler" and inputs["assumptions.filler_temperature_c"] is not None:
        return inputs["assumptions.filler_temperature_c"]
    like = {"rap": "rap", "binder": "binder", "additive_2": "binder", "process_water": "process_water"}
    return inputs[f"plant.temperature_c.{like.get(name, 'aggregate')}"]


def _specific_heat(inputs: Inputs, name: str, nature: str) -> float:
    if name == "rap":
        binder = inputs["materials.rap.binder_pct"] / 100
        blend = binder * manual.BINDER_HEAT + (1 - binder) * manual.MINERAL_HEAT
        return inputs["assumptions.rap_heat_kj_per_kg_k"] or blend
    if name in ("binder", "additive_2"):
        return manual.BINDER_HEAT
    return manual.SLAG_HEAT if nature == "slag_aggregate" else manual.MINERAL_HEAT


def _solids_heat(inputs: Inputs, masses: Masses) -> float:
    mix_c = inputs["plant.temperature_c.mix"]
    return math.fsum(
        material.fed_kg * _specific_heat(inputs, name, material.nature) * (mix_c - _start_c(inputs, name))
        for name, material in masses.materials.items()
    )


def _water_in(inputs: Inputs, masses: Masses) -> dict[str, float]:
    water = {
        name: masses.materials[name].fed_kg * inputs[f"plant.moisture_pct.{name}"] / 100 for name in (*FRACTIONS, "rap")
    }
    kg_per_pct = 10 * (1 - masses.new_binder_share) * masses.produced_t
    process = 0.0
    if inputs[MEASURED_WATER] is not None:
        process = inputs[MEASURED_WATER] * kg_per_pct
    elif foams_bitumen(inputs):
        direct = water.get(inputs["plant.direct_to_mixer"], 0.0)
        process = max(0.0, manual.FOAMING_WATER_PCT * kg_per_pct - direct)
    return water | {"binder": masses.materials["binder"].water_kg, "process_water": process}


def _residual_water(inputs: Inputs, masses: Masses, water_kg: float) -> float:
    kg_per_pct = 10 * masses.produced_t
    most_pct = water_kg / kg_per_pct
    if (measured := inputs[MEASURED_MOISTURE]) is not None:
        if measured * kg_per_pct > water_kg + ROUNDING_KG:
            text = _(
                "is more than the %(most)s % of water that enters the mix. Check the moistures.",
                most=Figure(most_pct, ".4g"),
            )
            raise ScenarioError(Remark(MEASURED_MOISTURE, text))
        return min(water_kg, measured * kg_per_pct)
    mix_c = inputs["plant.temperature_c.mix"]
    if not is_emulsion(inputs) and mix_c >= manual.DRY_MIX_FROM_C:
        return 0.0
    # Table A2: a point less for each 100 K above 90 C.
    pct = (1.0 if is_emulsion(inputs) else 0.5) - (mix_c - 90) / 100
    if inputs["assumptions.excess_residual_moisture"] == "refuse" and not 0 <= pct <= most_pct:
        text = _(
            "the formula gives %(pct)s %, outside 0 to %(most)s %. Enter a measured value.",
            pct=Figure(pct, ".4g"),
            most=Figure(most_pct, ".4g"),
        )
        raise ScenarioError(Remark(MEASURED_MOISTURE, text))
    return min(water_kg, max(0.0, pct) * kg_per_pct)


def _gas_loss_per_kg(inputs: Inputs, fuel: manual.Fuel) -> float:
    excess = inputs["assumptions.excess_air_pct"]
    excess = fuel.excess_air_pct if excess is None else excess
    air_ratio = (1 + excess / 100) * (1 + inputs["assumptions.air_leakage_pct"] / 100)
    burnt_kg, spare_air_kg = 1 + fuel.stoichiometric_air, fuel.stoichiometric_air * (air_ratio - 1)
    if (given := inputs["assumptions.flue_gas_heat_kj_per_kg_k"]) is not None:
        capacity = (burnt_kg + spare_air_kg) * given
    else:
        burnt_heat = fuel.co2 * manual.CO2_HEAT + fuel.h2o * manual.STEAM_HEAT + fuel.n2 * manual.N2_HEAT
        capacity = burnt_kg * burnt_heat + spare_air_kg * manual.AIR_HEAT
    return capacity * (inputs["plant.temperature_c.flue_gas"] - inputs["plant.temperature_c.ambient"])


def _shell_loss_share(inputs: Inputs) -> float:
    mix_k, ambient_k = (inputs[f"plant.temperature_c.{name}"] + KELVIN for name in ("mix", "ambient"))
    conduction = inputs["assumptions.conduction_per_k"] * (mix_k - ambient_k)
    return conduction + inputs["assumptions.radiation_per_k4"] * (mix_k**4 - ambient_k**4)


def _startup_heat(inputs: Inputs, masses: Masses) -> float:
    rise = inputs["plant.temperature_c.mix"] - inputs["plant.temperature_c.ambient"]
    steel_kg = manual.PLANT_SIZES[inputs["plant.capacity_t_per_h"]].steel_kg
    per_start = steel_kg * manual.STEEL_HEAT * rise * inputs["assumptions.startup_warming_pct"] / 100
    return per_start * (inputs["plant.stops_per_day"] + 1) * plant_days(inputs, masses)


def _losses_take_all(inputs: Inputs, mostly_gas: bool) -> Remark:
    key = "assumptions.conduction_per_k"
    if mostly_gas:
        key = "plant.temperature_c.flue_gas"
    elif inputs["assumptions.radiation_per_k4"]:
        key = "assumptions.radiation_per_k4"
    return Remark(key, _("the flue and the shell would lose all the fuel's heat. Lower it, or the excess air."))
