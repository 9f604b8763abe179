"""What inputs mean together: contradictions, doubts, and inputs that change nothing."""

from collections.abc import Iterator

from inventory_assets.lca.calculation.consumption import Consumption
from inventory_assets.lca.calculation.heat import MEASURED_FUEL, MEASURED_WATER, HeatBalance, foams_bitumen, mix_type
from inventory_assets.lca.calculation.impacts import Impact
from inventory_assets.lca.calculation.masses import DOSE_KEY, ROUNDING_KG, Masses, is_emulsion
from inventory_assets.lca.inputs import manual
from inventory_assets.lca.inputs.factors import BINDER_RANGE, Factor, Factors, as_factor
from inventory_assets.lca.inputs.flows import ENERGY_CARRIERS, FLOWS, PER_UNITS, unit_words
from inventory_assets.lca.inputs.forms import FIELDS, Inputs
from inventory_assets.lca.inputs.forms.assumptions import HEAT_SETTINGS
from inventory_assets.lca.inputs.forms.field import Number
from inventory_assets.lca.inputs.forms.materials import BINDERS, MATERIALS
from inventory_assets.lca.inputs.scenario import Remark
from inventory_assets.lca.inputs.supplier import SupplierFigure
from inventory_assets.model.wording.messages import Figure
from inventory_assets.model.wording.messages import message as _

BOILING_C = 100
# A measurement this many times the model is more likely a slip of units.
DOUBTFUL_RATIO = 1.5
# Sources differ threefold on the same aggregate, so only a wider gap is taken for one.
DOUBTFUL_FACTOR_RATIO = 5
# Sources agree far better on the climate factor of a fuel or a binder. MJ for kWh is a ratio of 3.6.
DOUBTFUL_CLIMATE_RATIO = 2
_FUELS = ENERGY_CARRIERS.keys() - {"grid_electricity"}
_HEAT_ONLY = ("plant.moisture_pct.", "plant.temperature_c.", "plant.direct", "plant.stops", "plant.measured.")
HEAT_BALANCE_KEYS = (
    *(key for key in FIELDS if key.startswith(_HEAT_ONLY) and key != MEASURED_FUEL),
    *(field.key for field in HEAT_SETTINGS),
)
"""The inputs that a measured fuel use makes idle."""


def contradictions(inputs: Inputs) -> Iterator[Remark]:
    for additive in ("additive_1", "additive_2"):
        if inputs[f"materials.{additive}.nature"] == "none" and inputs[f"materials.{additive}.share_pct"]:
            text = _("is none, but the additive has a share. Choose its nature, or set its share to 0.")
            yield Remark(f"materials.{additive}.nature", text)
    residual = "materials.binder.residual_pct"
    if is_emulsion(inputs):
        if inputs[residual] == 100:
            yield Remark(residual, _("an emulsion holds water. Enter its binder content, such as 60 for a C60."))
        if inputs["plant.temperature_c.binder"] >= BOILING_C:
            yield Remark("plant.temperature_c.binder", _("an emulsion would boil. Use under 100 °C."))
    elif inputs[residual] != 100:
        yield Remark(residual, _("only an emulsion holds water. Use 100, or choose an emulsion."))
    most_t = inputs["plant.capacity_t_per_h"] * inputs["plant.hours_per_day"]
    if inputs["plant.output_t_per_day"] > most_t + ROUNDING_KG:
        text = _(
            "is more than the %(most)s t that the plant can make in its running time. "
            "Lower it, or raise the capacity or the hours.",
            most=most_t,
        )
        yield Remark("plant.output_t_per_day", text)
    if inputs["plant.temperature_c.flue_gas"] < (evaporation_c := inputs["assumptions.evaporation_c"]):
        text = _("is below the %(celsius)s °C at which the water evaporates. Raise it.", celsius=evaporation_c)
        yield Remark("plant.temperature_c.flue_gas", text)


def doubts(inputs: Inputs, masses: Masses, heat: HeatBalance, climate: Impact) -> Iterator[Remark]:
    tested_kg = masses.dose_kg
    if inputs["assumptions.dose_warning_on"] == "bought":
        tested_kg = masses.bought_kg - masses.materials["binder"].water_kg
    if tested_kg > manual.USUAL_DOSE_KG + ROUNDING_KG:
        text = _(
            "the materials add up to %(kg)s kg per tonne, over %(usual)s kg. The excess counts as waste.",
            kg=Figure(tested_kg, ",.7g"),
            usual=manual.USUAL_DOSE_KG,
        )
        yield Remark(DOSE_KEY, text)
    without_factor = {term.contributor for term in climate.terms if term.value is None}
    for name, material in masses.materials.items():
        if name in without_factor:
            text = _(
                "%(flow)s has no inventory, so the results are partial. Add its factors, or a supplier's figure.",
                flow=FLOWS[material.nature].label,
            )
            yield Remark(f"materials.{name}.nature", text)
        if name.startswith("additive") and material.nature != "none" and not material.fed_kg:
            yield Remark(f"materials.{name}.share_pct", _("an additive is chosen, but none of it is dosed."))
    if is_emulsion(inputs) and mix_type(inputs) != "half-warm":
        yield Remark("plant.temperature_c.mix", _("is above 100 °C, which is unusual with an emulsion."))
    for name in ("aggregate", "rap"):
        if inputs[f"plant.temperature_c.{name}"] < 0:
            yield Remark(f"plant.temperature_c.{name}", _("is below freezing; melting the ice is not counted."))
    if heat.burner_kj < heat.useful_kj and inputs[MEASURED_FUEL] is not None:
        text = _("gives less heat than the materials take up. Check it, the moistures and the temperatures.")
        yield Remark(MEASURED_FUEL, text)
    elif heat.fuel_kg > DOUBTFUL_RATIO * heat.modelled_fuel_kg:
        modelled = Figure(heat.modelled_fuel_kg / masses.produced_t, ".3g")
        yield Remark(MEASURED_FUEL, _("is far above the modelled %(kg)s kg/t. Check its unit.", kg=modelled))


def slips(inputs: Inputs) -> Iterator[Remark]:
    """The inputs in use that lie outside their usual range."""
    for key, field in FIELDS.items():
        if isinstance(field, Number) and field.usual and field.is_unusual(inputs[key]):
            if key in idle_inputs(inputs) or (key == "plant.temperature_c.binder" and is_emulsion(inputs)):
                continue
            text = _(
                "%(given)s is outside the usual %(low)s to %(high)s, an assumed range. Check the value and its unit.",
                given=field.show(inputs[key]),
                low=Figure(field.usual[0]),
                high=field.show(field.usual[1]),
            )
            yield Remark(key, text)


def uses_of(figure: SupplierFigure, used: Consumption) -> list[dict[str, float]]:
    return [line for (who, flow), line in used.lines.items() if flow == figure.flow and figure.material in ("", who)]


def supplier_doubts(factors: Factors, used: Consumption) -> Iterator[Remark]:
    for figure in factors.figures:
        if not (lines := uses_of(figure, used)):
            if not figure.shared:
                yield Remark(f"{figure.key}.flow", _("is not used in this mix, so its figure changes nothing."))
        elif text := _far_from_replaced(figure, lines[0], factors) or _far_from_published(figure, lines[0]):
            yield Remark(f"{figure.key}.value", text)


def _impact_of(factor: Factor, indicator: str, line: dict[str, float]) -> float:
    return factor.size(indicator) * line[PER_UNITS[factor.per][0]]


def _far_from_replaced(figure: SupplierFigure, line: dict[str, float], factors: Factors) -> str:
    if not (general := factors.background.get((figure.flow, figure.indicator))):
        return ""
    own, usual = (_impact_of(factor, figure.indicator, line) for factor in (as_factor(figure), general))
    burnt = figure.flow in _FUELS and figure.indicator in ("climate", "climate_combustion")
    ratio = DOUBTFUL_CLIMATE_RATIO if burnt else DOUBTFUL_FACTOR_RATIO
    if not usual or 1 / ratio <= own / usual <= ratio:
        return ""
    return _(
        "is far from the %(value)s %(unit)s that it replaces. Check its unit, and what it covers.",
        value=general.value,
        unit=unit_words(general.unit, general.per),
    )


def _far_from_published(figure: SupplierFigure, line: dict[str, float]) -> str:
    """This also tests a binder that has no background factor."""
    if figure.flow not in BINDERS or figure.indicator != "climate":
        return ""
    (low, high), per_t = BINDER_RANGE, 1000 * _impact_of(as_factor(figure), "climate", line) / line["kg binder"]
    if low / DOUBTFUL_CLIMATE_RATIO <= per_t <= high * DOUBTFUL_CLIMATE_RATIO:
        return ""
    return _(
        "is far from the %(low)s to %(high)s kg CO2e/t published for binders. Check its unit, and what it covers.",
        low=low,
        high=high,
    )


def idle_inputs(inputs: Inputs) -> dict[str, str]:
    """The inputs that change no impact in this scenario, each with the reason."""
    idle: dict[str, str] = {"plant.altitude": _("it is in none of the manual's equations")}

    def mark(reason: str, *keys: str) -> None:
        idle.update({key: reason for key in keys if key in FIELDS and key not in idle})

    for name in MATERIALS:
        if inputs.get(f"materials.{name}.share_pct") == 0:
            mark(
                _("this material's share is 0"),
                *(f"materials.{name}.{part}" for part in ("distance_km", "binder_pct")),
                *(f"plant.{part}.{name}" for part in ("moisture_pct", "temperature_c")),
                *([] if name.startswith("additive") else [f"materials.{name}.nature"]),
            )
    if inputs[MEASURED_FUEL] is not None:
        mark(_("the measured fuel replaces the heat balance"), *HEAT_BALANCE_KEYS)
    if inputs[MEASURED_WATER] is not None:
        mark(_("the process water is measured"), "plant.direct_to_mixer")
    elif not foams_bitumen(inputs):
        reason = _("only bitumen mixed at 100 °C or less takes process water")
        mark(reason, "plant.direct_to_mixer", "plant.temperature_c.process_water")
    if inputs["plant.motors"] == "grid":
        mark(_("the motors are on the grid"), "assumptions.generator_load_pct", "assumptions.generator_hours_per_day")
        if inputs["plant.binder_heating"] != "electric_generator":
            keys = ["plant.generator_fuel", "plant.generator_stage", "assumptions.generator_g_per_kwh"]
            mark(_("there is no generator"), *keys)
    if not inputs["plant.binder_heating"].endswith("_boiler"):
        mark(_("there is no boiler"), "assumptions.boiler_efficiency_pct")
    classes = {inputs["materials.truck_class"], inputs["laying.truck_class"]}
    if "conventional" not in classes:
        mark(_("no truck is conventional"), "trucks.conventional_l_per_100km")
    elif len(classes) == 1:
        mark(_("every truck is conventional"), "trucks.euro_l_per_100km")
    return idle
