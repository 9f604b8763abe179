"""What a background factor can be about: the flows, their indicators and the units of both."""

import re
import unicodedata
from typing import NamedTuple

from inventory_assets.lca.inputs.forms import engines, materials
from inventory_assets.lca.inputs.forms.field import nearest
from inventory_assets.model.wording.messages import joined
from inventory_assets.model.wording.messages import message as _
from inventory_assets.model.wording.text import fold


def _masses(of: str, in_grams: bool = False) -> dict[str, float]:
    scale = 1000.0 if in_grams else 1.0
    return {f"{unit} {of}".strip(): kg * scale for unit, kg in (("kg", 1), ("g", 1e-3), ("t", 1e3))}


_ENERGY = {"MJ": 1.0, "GJ": 1000.0, "kWh": 3.6}


class Indicator(NamedTuple):
    label: str
    units: dict[str, float]
    """What it may be given in, as multiples of the unit that results use."""
    cml: str = ""
    """The CML indicator for the same harm. No fixed ratio converts one to the other."""


# The indicators of EN 15804+A2 that have a unit of their own.
A2_INDICATORS = {
    "acidification_a2": Indicator(_("Acidification (+A2)"), {"mol H+ e": 1.0}, "acidification"),
    "eutrophication_freshwater": Indicator(_("Freshwater eutrophication (+A2)"), _masses("P e"), "eutrophication"),
    "eutrophication_marine": Indicator(_("Marine eutrophication (+A2)"), _masses("N e"), "eutrophication"),
    "eutrophication_terrestrial": Indicator(_("Terrestrial eutrophication (+A2)"), {"mol N e": 1.0}, "eutrophication"),
    "oxidants_a2": Indicator(_("Ozone formation (+A2)"), _masses("NMVOC e"), "oxidants"),
    "ozone_depletion": Indicator(_("Ozone depletion (+A2)"), _masses("CFC-11 e")),
    "water_use": Indicator(_("Water use (+A2)"), {"m3 world e": 1.0}),
}

INDICATORS = {
    "climate": Indicator(_("Climate change"), _masses("CO2e")),
    "climate_combustion": Indicator(_("Climate change, combustion"), _masses("CO2e")),
    "climate_upstream": Indicator(_("Climate change, supply"), _masses("CO2e")),
    "energy_non_renewable": Indicator(_("Non-renewable energy"), _ENERGY),
    "energy_renewable": Indicator(_("Renewable energy"), _ENERGY),
    "abiotic_depletion": Indicator(_("Depletion of elements"), _masses("Sb e")),
    "fossil_energy": Indicator(_("Fossil energy"), _ENERGY),
    "acidification": Indicator(_("Acidification"), _masses("SO2e")),
    "eutrophication": Indicator(_("Eutrophication"), _masses("PO4e", in_grams=True)),
    "oxidants": Indicator(_("Oxidant formation"), _masses("C2H4e", in_grams=True)),
    "nox": Indicator("NOx", _masses("")),
    "co": Indicator("CO", _masses("")),
    "hc": Indicator("HC", _masses("")),
    "so2": Indicator("SO2", _masses("")),
    **A2_INDICATORS,
}
# Stored carbon, nitric oxide and returned water give published negative values; elsewhere a minus is a slip.
_MAY_BE_NEGATIVE = ("climate", "oxidants", "water_use")

# What a factor may be per: the measure of the flow that it needs, and its size in that measure.
PER_UNITS = {
    "t": ("kg", 1000.0),
    "kg": ("kg", 1.0),
    "t binder": ("kg binder", 1000.0),
    "l": ("l", 1.0),
    "km": ("km", 1.0),
    **{unit: ("MJ", size) for unit, size in _ENERGY.items()},
}

# The units that hold an English word. All others are symbols.
UNIT_WORDS = {
    "t binder": _("t binder"),
    "m3 world e": _("m3 world e"),
    **{f"{mass} NMVOC e": _("%(mass)s NMVOC e", mass=mass) for mass in ("kg", "g", "t")},
}


def unit_words(*units: str) -> str:
    """A unit, or one per another, as a message."""
    return joined((UNIT_WORDS.get(unit, unit) for unit in units), "/")


class Flow(NamedTuple):
    label: str
    measures: tuple[str, ...]
    indicators: tuple[str, ...]
    """All that it needs for every category to be complete."""

    @property
    def pers(self) -> list[str]:
        return [per for per, (measure, _size) in PER_UNITS.items() if measure in self.measures]


_BEYOND_CLIMATE = (
    "energy_non_renewable",
    "energy_renewable",
    "abiotic_depletion",
    "fossil_energy",
    "acidification",
    "eutrophication",
    "oxidants",
    *A2_INDICATORS,
)
_SUPPLY = ("climate", *_BEYOND_CLIMATE)
_DIESEL = ("climate_combustion", "climate_upstream", *_BEYOND_CLIMATE)
_EXHAUST = ("nox", "co", "hc")
_SOLIDS = (
    materials.AGGREGATES
    | materials.FILLERS
    | materials.MIX_ADDITIVES
    | materials.BINDER_ADDITIVES
    | materials.RECLAIMED
)
_ENGINES = {
    "conventional": _("Conventional"),
    **engines.STAGES,
    "stage_3b_under_130kw": _("Stage %(number)s", number="IIIB, < 130 kW"),
    "stage_5_under_56kw": _("Stage %(number)s", number="V, < 56 kW"),
    "stage_5_over_560kw": _("Stage %(number)s", number="V, > 560 kW"),
}

_NOX_HARMS = ("acidification", "eutrophication", "oxidants")
_NOX_HARMS_A2 = ("acidification_a2", "eutrophication_marine", "eutrophication_terrestrial", "oxidants_a2")

# Substances count through a characterisation factor, which is a row of the same file.
SUBSTANCES = {
    "nox": Flow("NOx", ("kg",), (*_NOX_HARMS, *_NOX_HARMS_A2)),
    "so2": Flow("SO2", ("kg",), ("acidification", "oxidants", "acidification_a2", "oxidants_a2")),
    "co": Flow("CO", ("kg",), ("oxidants", "oxidants_a2")),
    "hc": Flow("HC", ("kg",), ("oxidants", "oxidants_a2")),
    "fossil_energy": Flow(_("Fossil energy"), ("MJ",), ("abiotic_depletion",)),
}

ENERGY_CARRIERS = {
    "fuel_oil": Flow(_("Fuel oil"), ("kg", "MJ"), _SUPPLY),
    "natural_gas": Flow(_("Natural gas"), ("kg", "MJ"), _SUPPLY),
    "heating_diesel": Flow(_("Diesel for heating"), ("kg", "MJ", "l"), _DIESEL),
    "truck_diesel": Flow(_("Diesel for trucks"), ("kg", "MJ", "l"), _DIESEL),
    "machine_diesel": Flow(_("Diesel for machines"), ("kg", "MJ", "l"), _DIESEL),
    "grid_electricity": Flow(_("Grid electricity"), ("MJ",), _SUPPLY),
}

FLOWS = {
    **{name: Flow(label, ("kg",), _SUPPLY) for name, label in _SOLIDS.items() if name != "none"},
    **{name: Flow(label, ("kg", "kg binder"), _SUPPLY) for name, label in materials.BINDERS.items()},
    **ENERGY_CARRIERS,
    # The sulphur of heavy fuel oil outweighs all else that acidifies, and no lighter fuel stands in for it.
    "fuel_oil_stack": Flow(_("Flue gas of fuel oil"), ("kg", "MJ"), ("so2",)),
    **{
        f"truck_{name}": Flow(_("Truck exhaust, %(standard)s", standard=label), ("km",), _EXHAUST)
        for name, label in engines.TRUCK_CLASSES.items()
    },
    **{
        f"engine_{name}": Flow(_("Engine exhaust, %(standard)s", standard=label), ("MJ",), _EXHAUST)
        for name, label in _ENGINES.items()
    },
    **SUBSTANCES,
}


def engine_flow(stage: str, power_kw: float) -> str:
    """Where a stage's limit is known by power band, the band is part of the flow."""
    if stage == "stage_3b" and power_kw < 130:
        return "engine_stage_3b_under_130kw"
    if stage == "stage_5" and not 56 <= power_kw <= 560:
        return "engine_stage_5_under_56kw" if power_kw < 56 else "engine_stage_5_over_560kw"
    return f"engine_{stage}"


class FactorError(Exception):
    """A fault in one column of a factor, whether it stands in a table or in a scenario."""

    def __init__(self, column: str, cause: str, fix: str) -> None:
        self.column, self.cause, self.fix = column, cause, fix


def spelt(text: str) -> str:
    return fold(text).replace(" ", "_")


def read_subject(flow: str, indicator: str) -> tuple[str, str]:
    """The flow and the indicator, however they are spelt."""
    flow, indicator = spelt(flow), spelt(indicator)
    if flow not in FLOWS:
        raise FactorError("flow", _("is not a flow"), nearest(flow, FLOWS))
    if indicator not in FLOWS[flow].indicators:
        cause = _("is not an indicator of %(flow)s", flow=flow)
        raise FactorError("indicator", cause, nearest("", FLOWS[flow].indicators))
    return flow, indicator


def read_unit(text: str, flow: str, indicator: str) -> tuple[str, str, str]:
    """The indicator, its unit and what that is per. A unit of EN 15804+A2 makes the indicator that standard's."""
    siblings = [name for name in FLOWS[flow].indicators if indicator in (name, INDICATORS[name].cml)]
    units = {_plain(unit): (name, unit) for name in siblings for unit in INDICATORS[name].units}
    # Declarations often write mol H+ and kg NMVOC without their "eq".
    units |= {plain.removesuffix("e"): found for plain, found in units.items() if found[0] in A2_INDICATORS}
    pers = {_plain(per): per for per in FLOWS[flow].pers}
    unit, per = map(_plain, text.partition("/")[::2])
    if unit not in units or per not in pers:
        choices = ", ".join(dict.fromkeys(unit for _name, unit in units.values()))
        fix = _("Write %(units)s; then a slash; then %(pers)s.", units=choices, pers=", ".join(pers.values()))
        raise FactorError("unit", _("is not a unit for %(indicator)s of %(flow)s", indicator=indicator, flow=flow), fix)
    return *units[unit], pers[per]


def check_sign(value: float, indicator: str) -> None:
    if value < 0 and indicator not in _MAY_BE_NEGATIVE:
        raise FactorError("value", _("is negative"), _("Remove the minus sign."))


def _plain(unit: str) -> str:
    return re.sub(r"eq(deprived)?$", "e", fold(unicodedata.normalize("NFKC", unit)).replace(" ", ""))
