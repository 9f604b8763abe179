"""What sets an alternative apart from another: its inputs, and any product for which it has another factor."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from inventory_assets.lca.calculation.calculator import Result
from inventory_assets.lca.calculation.heat import MEASURED_FUEL, MEASURED_MOISTURE, MEASURED_WATER
from inventory_assets.lca.calculation.masses import recipe_kg
from inventory_assets.lca.inputs.comparison import differing_inputs
from inventory_assets.lca.inputs.factors import Factor
from inventory_assets.lca.inputs.flows import FLOWS
from inventory_assets.lca.inputs.forms.materials import BALANCE


class TwoFactors(NamedTuple):
    """One product, with another factor in each of two alternatives."""

    flow: str
    indicator: str
    before: Factor | None
    after: Factor | None


def input_differences(base: Result, other: Result) -> list[str]:
    """The balance counts only where it changes a recipe."""
    keys = differing_inputs(base.scenario, other.scenario)
    recipes = (
        [recipe_kg({**one.scenario.inputs, BALANCE.key: balance}) for balance in BALANCE.options]
        for one in (base, other)
    )
    if BALANCE.key in keys and all(as_typed == balanced for as_typed, balanced in recipes):
        keys.remove(BALANCE.key)
    return keys


def shared_products(base: Result, other: Result) -> list[str]:
    used = {flow for _contributor, flow in other.used.lines}
    return list(dict.fromkeys(flow for _contributor, flow in base.used.lines if flow in used))


def factor_differences(base: Result, other: Result) -> Iterator[TwoFactors]:
    with_figures = {figure.flow for result in (base, other) for figure in result.scenario.factors}
    for flow in (flow for flow in shared_products(base, other) if flow in with_figures):
        uses = dict.fromkeys(who for result in (base, other) for who, its in result.used.lines if its == flow)
        for indicator in FLOWS[flow].indicators:
            pairs = ((base.factors.of(who, flow, indicator), other.factors.of(who, flow, indicator)) for who in uses)
            for before, after in dict.fromkeys(pairs):
                if before != after and not (before and after and before.equals(after, indicator)):
                    yield TwoFactors(flow, indicator, before, after)


def stale_measurements(base: Result, other: Result) -> Iterator[str]:
    """The measurements that two alternatives share, although the model says that theirs would differ."""
    one, two = base.scenario.inputs, other.scenario.inputs
    other_heat = not math.isclose(
        base.heat.modelled_fuel_kg / base.masses.produced_t,
        other.heat.modelled_fuel_kg / other.masses.produced_t,
        rel_tol=0.01,
    )
    other_temperature = one["plant.temperature_c.mix"] != two["plant.temperature_c.mix"]
    other_fuel = one["plant.burner_fuel"] != two["plant.burner_fuel"]
    would_differ = {
        MEASURED_FUEL: other_heat or other_fuel,
        MEASURED_MOISTURE: other_temperature,
        MEASURED_WATER: other_temperature,
    }
    return (key for key, differs in would_differ.items() if differs and one[key] is not None and one[key] == two[key])
