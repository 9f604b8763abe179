"""Settings for what the manual leaves ambiguous or unsaid, and the defaults of its table A3."""

from typing import Any

from inventory_assets.lca.inputs.field import Choice, Form, Group, Number


def _choice(name: str, label: str, options: dict[Any, str], note: str) -> Choice:
    """The first option is the default."""
    return Choice(f"assumptions.{name}", label, "", next(iter(options)), "", note, True, options)


def _number(name: str, label: str, default: float | None, unit: str, limits: tuple[float, float], note: str) -> Number:
    return Number(f"assumptions.{name}", label, "", default, unit, note, True, limits)


def _from_manual(
    name: str, label: str, spanish: str, default: float | None, unit: str, limits: tuple[float, float]
) -> Number:
    note = "Left empty: table A6's value for the fuel." if default is None else "From table A3."
    return Number(f"assumptions.{name}", label, spanish, default, unit, note, limits=limits)


_DOSING = (
    _choice(
        "filler_basis",
        "Filler is a share of",
        {"aggregate": "Aggregate", "mix": "Mix"},
        "The manual's form and table A3 say aggregate; its text says mix.",
    ),
    _choice(
        "rap_basis",
        "Reclaimed asphalt is a share of",
        {"mix": "Mix", "aggregate": "Aggregate"},
        "Table A2 lists it under both; the form, the text and table A3 say mix.",
    ),
    _choice(
        "stockpile_loss_on",
        "Stockpile loss applies to",
        {"aggregate": "The four fractions", "aggregate_filler_rap": "Filler and reclaimed asphalt too"},
        "The manual's waste and heat equations apply it to the four fractions only.",
    ),
    _choice(
        "dose_warning_on",
        "The 1,060 kg warning tests",
        {"dose": "The dose before losses", "bought": "The dry mass bought"},
        "On the mass bought, the manual's own default would warn.",
    ),
)

HEAT_SETTINGS = (
    _number("filler_temperature_c", "Filler temperature", None, "°C", (-30, 250), "Left empty: the aggregate's."),
    _number(
        "rap_heat_kj_per_kg_k",
        "Specific heat of reclaimed asphalt",
        None,
        "kJ/(kg K)",
        (0.5, 2.5),
        "Left empty: the blend of its stone and binder.",
    ),
    _number(
        "flue_gas_heat_kj_per_kg_k",
        "Specific heat of flue gas",
        None,
        "kJ/(kg K)",
        (0.5, 2.5),
        "Left empty: from the composition in table A6.",
    ),
    _choice(
        "excess_residual_moisture",
        "Residual moisture out of bounds",
        {"clamp": "Keep it within bounds", "refuse": "Refuse the scenario"},
        "The formula can give less than no water, or more than went in.",
    ),
    _choice(
        "shell_loss_basis",
        "Shell loss is a share of",
        {"fuel_heat": "The fuel's heat", "useful_heat": "The useful heat"},
        "As printed the loss is zero: set the conduction coefficient to 0 for that.",
    ),
    _number(
        "startup_warming_pct",
        "Steel warming at start-up",
        100,
        "%",
        (0, 100),
        "Of the way from ambient to mix temperature.",
    ),
    _from_manual("conduction_per_k", "Conduction coefficient", "k2", 0.00075, "1/K", (0, 0.01)),
    _from_manual("radiation_per_k4", "Radiation coefficient", "k1", 0, "1/K⁴", (0, 1e-10)),
    _from_manual("evaporation_c", "Evaporation temperature", "Te", 90, "°C", (80, 100)),
    _from_manual("excess_air_pct", "Excess air", "Aire en exceso", None, "%", (0, 500)),
    _from_manual("air_leakage_pct", "Air leakage", "Fugas de aire", 5, "%", (0, 100)),
)

_AS_THE_PLANT = "Left empty: the plant's running time."
_EQUIPMENT = (
    _number("boiler_efficiency_pct", "Boiler efficiency", 90, "%", (30, 100), "Not in the manual."),
    _number(
        "generator_load_pct", "Generator load", 50, "%", (5, 100), "Table A5 rates each generator at twice its motors."
    ),
    _number("generator_g_per_kwh", "Generator fuel use", 250, "g/kWh", (150, 600), "Per kWh delivered."),
    _number("generator_hours_per_day", "Generator time", None, "h/day", (0.1, 24), _AS_THE_PLANT),
    _number("loader_hours_per_day", "Loader time", None, "h/day", (0, 24), _AS_THE_PLANT),
    _number("machine_load_pct", "Machine load", 60, "%", (5, 100), "Of rated power; the loader's too."),
    _choice(
        "daily_plant_use_per",
        "Daily plant use is spread per",
        {"tonne_produced": "Tonne produced", "tonne_laid": "Tonne laid"},
        "A tonne laid needs more than a tonne produced; the manual omits this.",
    ),
)

FORM = Form(
    "assumptions",
    "Assumptions",
    "Hipótesis de cálculo",
    (
        Group("Dosing", "Dosificación", _DOSING),
        Group("Heat balance", "Balance térmico", HEAT_SETTINGS),
        Group("Equipment", "Equipos", _EQUIPMENT),
    ),
)
