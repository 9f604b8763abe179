"""Results as text, the same in a terminal and in the report. Numbers come out the English way."""

import math
from collections.abc import Iterable, Mapping

from inventory_assets.lca.calculation.calculator import Result
from inventory_assets.lca.calculation.consumption import MODULES, PRODUCT_MODULES
from inventory_assets.lca.inputs.factors import Factor
from inventory_assets.lca.inputs.flows import unit_words
from inventory_assets.lca.inputs.forms.materials import MATERIALS
from inventory_assets.lca.inputs.scenario import Remark
from inventory_assets.model.wording.messages import Figure
from inventory_assets.model.wording.messages import message as _

# Label, unit and decimals of the amounts that a comparison shows.
AMOUNTS = {
    "materials_kg": (_("Materials bought"), "kg", 2),
    "waste_kg": (_("Waste made"), "kg", 2),
    "process_water_kg": (_("Process water"), "kg", 2),
    "residual_water_kg": (_("Water left in the mix"), "kg", 2),
    "burner_mj": (_("Burner heat"), "MJ", 1),
    "burner_fuel_kg": (_("Burner fuel used"), "kg", 3),
    "boiler_fuel_kg": (_("Boiler fuel"), "kg", 3),
    "engine_diesel_l": (_("Engine diesel"), "l", 3),
    "grid_kwh": (_("Grid electricity"), "kWh", 2),
}

# The lines of a table by module, in a declaration's order: each one's label and the modules that it sums.
_SINGLE = [(module, (label, (module,))) for module, (_stage, label) in MODULES.items()]
MODULE_LINES = dict([*_SINGLE[:3], ("A1-A3", (_("Product stage"), PRODUCT_MODULES)), *_SINGLE[3:]])

QUALITIES = {"specific": _("specific"), "proxy": _("proxy")}


def significant(value: float) -> str:
    """Four significant digits, the whole part never cut."""
    if not value:
        return "0"
    return f"{value:,.{max(0, 3 - math.floor(math.log10(abs(value))))}f}" if abs(value) >= 1e-4 else f"{value:.3e}"


def factor_text(factor: Factor) -> str:
    text = _("%(number)s %(unit)s", number=Figure(factor.value, ",.8g"), unit=unit_words(factor.unit, factor.per))
    return _("%(factor)s (%(fraction)s)", factor=text, fraction=MATERIALS[factor.material]) if factor.material else text


def by_remark(remarks: Mapping[str, Iterable[Remark]]) -> dict[Remark, list[str]]:
    """Whose each remark is, so that one about an inherited input is said once."""
    whose: dict[Remark, list[str]] = {}
    for name, listed in remarks.items():
        for remark in listed:
            whose.setdefault(remark, []).append(name)
    return whose


def proxy_percent(share: float) -> str:
    return "<1%" if 0 < share < 0.01 else f"{share:.0%}"


def missing_factors(results: Mapping[str, Result]) -> dict[str, tuple[list[str], list[str]]]:
    """For each flow, the indicators that it lacks and the results that need them."""
    gaps: dict[str, tuple[dict[str, None], dict[str, None]]] = {}
    for name, result in results.items():
        for impact in result.impacts.values():
            for flow, indicator in (gap.split(": ") for gap in impact.missing):
                indicators, names = gaps.setdefault(flow, ({}, {}))
                indicators[indicator] = names[name] = None
    return {flow: (list(indicators), list(names)) for flow, (indicators, names) in gaps.items()}
