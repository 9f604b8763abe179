"""Settings for what the manual leaves ambiguous or unsaid, and the defaults of its table A3."""

from typing import Any

from inventory_assets.lca.inputs.forms.field import Choice, Form, Group, Number
from inventory_assets.model.wording.messages import message as _


def _choice(name: str, label: str, options: dict[Any, str], note: str) -> Choice:
    """The first option is the default."""
    return Choice(f"assumptions.{name}", label, next(iter(options)), "", note, True, options)


def _number(name: str, label: str, default: float | None, unit: str, limits: tuple[float, float], note: str) -> Number:
    return Number(f"assumptions.{name}", label, default, unit, note, True, limits)


def _from_manual(name: str, label: str, default: float | None, unit: str, limits: tuple[float, float]) -> Number:
    note = _("Left empty: table A6's value for the fuel.") if default is None else _("From table A3.")
    return Number(f"assumptions.{name}", label, default, unit, note, limits=limits)


_DOSING = (
    _choice(
        "filler_basis",
        _("Filler is a share of"),
        {"aggregate": _("The aggregate"), "mix": _("The mix")},
        _("The manual's form and table A3 say aggregate; its text says mix."),
    ),
    _choice(
        "rap_basis",
        _("Reclaimed asphalt is a share of"),
        {"mix": _("The mix"), "aggregate": _("The aggregate")},
        _("Table A2 lists it under both; the form, the text and table A3 say mix."),
    ),
    _choice(
        "stockpile_loss_on",
        _("Stockpile loss applies to"),
        {"aggregate": _("The four fractions"), "aggregate_filler_rap": _("Filler and reclaimed asphalt too")},
        _("The manual's waste and heat equations apply it to the four fractions only."),
    ),
    _choice(
        "dose_warning_on",
        _("The 1,060 kg warning tests"),
        {"dose": _("The dose before losses"), "bought": _("The dry mass bought")},
        _("On the mass bought, the manual's own default would warn."),
    ),
)

HEAT_SETTINGS = (
    _number("filler_temperature_c", _("Filler temperature"), None, "°C", (-30, 250), _("Left empty: the aggregate's.")),
    _number(
        "rap_heat_kj_per_kg_k",
        _("Specific heat of reclaimed asphalt"),
        None,
        "kJ/(kg K)",
        (0.5, 2.5),
        _("Left empty: the blend of its stone and binder."),
    ),
    _number(
        "flue_gas_heat_kj_per_kg_k",
        _("Specific heat of flue gas"),
        None,
        "kJ/(kg K)",
        (0.5, 2.5),
        _("Left empty: from the composition in table A6."),
    ),
    _choice(
        "excess_residual_moisture",
        _("Residual moisture out of bounds"),
        {"clamp": _("Keep it within bounds"), "refuse": _("Refuse the scenario")},
        _("The formula can give less than no water, or more than went in."),
    ),
    _choice(
        "shell_loss_basis",
        _("Shell loss is a share of"),
        {"fuel_heat": _("The fuel's heat"), "useful_heat": _("The useful heat")},
        _("As printed the loss is zero: set the conduction coefficient to 0 for that."),
    ),
    _number(
        "startup_warming_pct",
        _("Steel warming at start-up"),
        100,
        "%",
        (0, 100),
        _("Of the way from ambient to mix temperature."),
    ),
    _from_manual("conduction_per_k", _("Conduction coefficient"), 0.00075, "1/K", (0, 0.01)),
    _from_manual("radiation_per_k4", _("Radiation coefficient"), 0, "1/K⁴", (0, 1e-10)),
    _from_manual("evaporation_c", _("Evaporation temperature"), 90, "°C", (80, 100)),
    _from_manual("excess_air_pct", _("Excess air"), None, "%", (0, 500)),
    _from_manual("air_leakage_pct", _("Air leakage"), 5, "%", (0, 100)),
)

_AS_THE_PLANT = _("Left empty: the plant's running time.")
_EQUIPMENT = (
    _number("boiler_efficiency_pct", _("Boiler efficiency"), 90, "%", (30, 100), _("Not in the manual.")),
    _number(
        "generator_load_pct",
        _("Generator load"),
        50,
        "%",
        (5, 100),
        _("Table A5 rates each generator at twice its motors."),
    ),
    _number("generator_g_per_kwh", _("Generator fuel use"), 250, "g/kWh", (150, 600), _("Per kWh delivered.")),
    _number("generator_hours_per_day", _("Generator time"), None, _("h/day"), (0.1, 24), _AS_THE_PLANT),
    _number("loader_hours_per_day", _("Loader time"), None, _("h/day"), (0, 24), _AS_THE_PLANT),
    _number("machine_load_pct", _("Machine load"), 60, "%", (5, 100), _("Of rated power; the loader's too.")),
    _choice(
        "daily_plant_use_per",
        _("Daily plant use is spread per"),
        {"tonne_produced": _("Tonne produced"), "tonne_laid": _("Tonne laid")},
        _("A tonne laid needs more than a tonne produced; the manual omits this."),
    ),
)

FORM = Form(
    "assumptions",
    _("Assumptions"),
    (Group(_("Dosing"), _DOSING), Group(_("Heat balance"), HEAT_SETTINGS), Group(_("Equipment"), _EQUIPMENT)),
)
