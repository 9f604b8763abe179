"""What a background factor can be about: the flows, their indicators and the units of both."""

from typing import NamedTuple

from inventory_assets.lca.inputs import engines, materials


def _masses(of: str, in_grams: bool = False) -> dict[str, float]:
    scale = 1000.0 if in_grams else 1.0
    return {f"{unit} {of}".strip(): kg * scale for unit, kg in (("kg", 1), ("g", 1e-3), ("t", 1e3))}


_ENERGY = {"MJ": 1.0, "GJ": 1000.0, "kWh": 3.6}

# The units that each indicator may be given in, as multiples of the unit that results use.
INDICATOR_UNITS = {
    "climate": _masses("CO2e"),
    "climate_combustion": _masses("CO2e"),
    "climate_upstream": _masses("CO2e"),
    "energy_non_renewable": _ENERGY,
    "energy_renewable": _ENERGY,
    "abiotic_depletion": _masses("Sb e"),
    "fossil_energy": _ENERGY,
    "acidification": _masses("SO2e"),
    "eutrophication": _masses("PO4e", in_grams=True),
    "oxidants": _masses("C2H4e", in_grams=True),
    "nox": _masses(""),
    "co": _masses(""),
    "hc": _masses(""),
    "so2": _masses(""),
}

# What a factor may be per: the measure of the flow that it needs, and its size in that measure.
PER_UNITS = {
    "t": ("kg", 1000.0),
    "kg": ("kg", 1.0),
    "t binder": ("kg binder", 1000.0),
    "l": ("l", 1.0),
    "km": ("km", 1.0),
    **{unit: ("MJ", size) for unit, size in _ENERGY.items()},
}


class Flow(NamedTuple):
    measures: tuple[str, ...]
    indicators: tuple[str, ...]
    """All that it needs for every category to be complete."""


_BEYOND_CLIMATE = (
    "energy_non_renewable",
    "energy_renewable",
    "abiotic_depletion",
    "fossil_energy",
    "acidification",
    "eutrophication",
    "oxidants",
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
_ENGINES = ("conventional", *engines.STAGES, "stage_3b_under_130kw", "stage_5_under_56kw", "stage_5_over_560kw")

# Substances count through a characterisation factor, which is a row of the same file.
SUBSTANCES = {
    "nox": Flow(("kg",), ("acidification", "eutrophication", "oxidants")),
    "so2": Flow(("kg",), ("acidification", "oxidants")),
    "co": Flow(("kg",), ("oxidants",)),
    "hc": Flow(("kg",), ("oxidants",)),
    "fossil_energy": Flow(("MJ",), ("abiotic_depletion",)),
}

FLOWS = {
    **{name: Flow(("kg",), _SUPPLY) for name in _SOLIDS if name != "none"},
    **{name: Flow(("kg", "kg binder"), _SUPPLY) for name in materials.BINDERS},
    "fuel_oil": Flow(("kg", "MJ"), _SUPPLY),
    # The sulphur of heavy fuel oil outweighs all else that acidifies, and no lighter fuel stands in for it.
    "fuel_oil_stack": Flow(("kg", "MJ"), ("so2",)),
    "natural_gas": Flow(("kg", "MJ"), _SUPPLY),
    **{f"{use}_diesel": Flow(("kg", "MJ", "l"), _DIESEL) for use in ("heating", "truck", "machine")},
    "grid_electricity": Flow(("MJ",), _SUPPLY),
    **{f"truck_{name}": Flow(("km",), _EXHAUST) for name in engines.TRUCK_CLASSES},
    **{f"engine_{name}": Flow(("MJ",), _EXHAUST) for name in _ENGINES},
    **SUBSTANCES,
}


def engine_flow(stage: str, power_kw: float) -> str:
    """Where a stage's limit is known by power band, the band is part of the flow."""
    if stage == "stage_3b" and power_kw < 130:
        return "engine_stage_3b_under_130kw"
    if stage == "stage_5" and not 56 <= power_kw <= 560:
        return "engine_stage_5_under_56kw" if power_kw < 56 else "engine_stage_5_over_560kw"
    return f"engine_{stage}"
