"""The one model behind the command, the page and the warehouse."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from inventory_assets.lca.calculation.consumption import PRODUCT_MODULES, Consumption, consumption
from inventory_assets.lca.calculation.heat import HeatBalance, heat_balance
from inventory_assets.lca.calculation.impacts import A2_CATEGORIES, CATEGORIES, Impact, impact
from inventory_assets.lca.calculation.masses import Masses, mass_balance
from inventory_assets.lca.calculation.review import contradictions, doubts, supplier_doubts
from inventory_assets.lca.inputs.comparison import LETTERS, Comparison
from inventory_assets.lca.inputs.factors import Background, Factors
from inventory_assets.lca.inputs.forms import Inputs
from inventory_assets.lca.inputs.scenario import Remark, Scenario, ScenarioError


@dataclass(frozen=True)
class Result:
    """Everything is per tonne laid."""

    scenario: Scenario
    masses: Masses
    heat: HeatBalance
    used: Consumption
    impacts: dict[str, Impact]
    warnings: tuple[Remark, ...]

    @property
    def tonnes_per_m2(self) -> float:
        inputs = self.scenario.inputs
        return inputs["laying.thickness_mm"] / 1000 * inputs["laying.density_t_per_m3"]

    @property
    def job_t(self) -> float:
        inputs = self.scenario.inputs
        return inputs["laying.quantity"] * (self.tonnes_per_m2 if inputs["laying.quantity_unit"] == "m2" else 1)

    def per_t_produced(self, category: str) -> float | None:
        """Modules A1 to A3 of one tonne at the plant's gate, which is what a product declaration states."""
        value = self.impacts[category].of_modules(*PRODUCT_MODULES).value
        return None if value is None else value / self.masses.produced_t


def balances(inputs: Inputs) -> tuple[Masses, HeatBalance, Consumption]:
    """Raises `ScenarioError` for inputs that no plant could have."""
    faults = list(contradictions(inputs))
    try:
        masses = mass_balance(inputs)
    except ScenarioError as error:
        raise ScenarioError(*faults, *error.remarks) from None
    if faults:
        raise ScenarioError(*faults)
    heat = heat_balance(inputs, masses)
    return masses, heat, consumption(inputs, masses, heat)


def categories_for(scenarios: Iterable[Scenario], background: Background) -> list[str]:
    """The manual's eight, and those of EN 15804+A2 that any factor is given for."""
    given = {indicator for _, indicator in background}
    given |= {figure.indicator for scenario in scenarios for figure in scenario.factors}
    return [*CATEGORIES, *(category for category in A2_CATEGORIES if category in given)]


def evaluate(scenario: Scenario, background: Background, categories: Sequence[str] = ()) -> Result:
    """Scenarios that stand side by side are given the `categories_for` them all."""
    masses, heat, used = balances(scenario.inputs)
    factors = Factors(background, scenario.factors)
    categories = categories or categories_for([scenario], background)
    impacts = {category: impact(category, masses, used, factors) for category in categories}
    warnings = *doubts(scenario.inputs, masses, heat, impacts["climate"]), *supplier_doubts(scenario, used, background)
    return Result(scenario, masses, heat, used, impacts, warnings)


def results_of(comparison: Comparison, background: Background) -> dict[str, Result]:
    """By letter."""
    categories, results = categories_for(comparison.alternatives, background), {}
    for letter, scenario in zip(LETTERS, comparison.alternatives, strict=False):
        try:
            results[letter] = evaluate(scenario, background, categories)
        except ScenarioError as error:
            raise error.in_file(f"{letter} {scenario.name}".strip()) from None
    return results
