"""The one model behind the command, the page and the warehouse."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from inventory_assets.lca.calculation.consumption import PRODUCT_MODULES, Consumption, consumption
from inventory_assets.lca.calculation.heat import HeatBalance, heat_balance
from inventory_assets.lca.calculation.impacts import A2_CATEGORIES, CATEGORIES, Impact, impact
from inventory_assets.lca.calculation.masses import Masses, job_tonnes, mass_balance, tonnes_per_m2
from inventory_assets.lca.calculation.review import contradictions, doubts, slips, supplier_doubts, uses_of
from inventory_assets.lca.inputs.comparison import LETTERS, Comparison
from inventory_assets.lca.inputs.factors import Background, Factors
from inventory_assets.lca.inputs.forms import Inputs
from inventory_assets.lca.inputs.scenario import Remark, Scenario, ScenarioError
from inventory_assets.model.wording.messages import message as _


@dataclass(frozen=True)
class Result:
    """Everything is per tonne laid."""

    scenario: Scenario
    factors: Factors
    masses: Masses
    heat: HeatBalance
    used: Consumption
    impacts: dict[str, Impact]
    warnings: tuple[Remark, ...]

    @property
    def tonnes_per_m2(self) -> float:
        return tonnes_per_m2(self.scenario.inputs)

    @property
    def job_t(self) -> float:
        return job_tonnes(self.scenario.inputs)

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
    masses, heat, used = balances(scenario.inputs)
    factors = Factors(background, scenario.factors)
    categories = categories or categories_for([scenario], background)
    impacts = {category: impact(category, masses, used, factors) for category in categories}
    warnings = list(doubts(scenario.inputs, masses, heat, impacts["climate"]))
    warnings += [slip for slip in slips(scenario.inputs) if all(slip.key != other.key for other in warnings)]
    return Result(scenario, factors, masses, heat, used, impacts, (*warnings, *supplier_doubts(factors, used)))


def evaluate_side_by_side(
    scenarios: Mapping[str, Scenario], background: Background
) -> tuple[dict[str, Result], dict[str, ScenarioError]]:
    """The results, all in the same categories, and the faults of the scenarios that have none."""
    categories, results, faults = categories_for(scenarios.values(), background), {}, {}
    for name, scenario in scenarios.items():
        try:
            results[name] = evaluate(scenario, background, categories)
        except ScenarioError as error:
            faults[name] = error
    in_use = {figure for one in results.values() for figure in one.factors.figures if uses_of(figure, one.used)}
    text = _("is used in no alternative, so its figure changes nothing.")
    for name, result in results.items():
        unused = [figure for figure in result.scenario.factors if figure.shared and figure not in in_use and not faults]
        results[name] = replace(
            result, warnings=(*result.warnings, *(Remark(f"{one.key}.flow", text) for one in unused))
        )
    return results, faults


def results_of(comparison: Comparison, background: Background) -> dict[str, Result]:
    """By letter."""
    scenarios = dict(zip(LETTERS, comparison.alternatives, strict=False))
    results, faults = evaluate_side_by_side(scenarios, background)
    for letter, error in faults.items():
        raise error.in_file(f"{letter} {scenarios[letter].name}".strip())
    return results
