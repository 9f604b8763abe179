"""The one model behind the command, the page and the warehouse."""

from dataclasses import dataclass

from inventory_assets.lca.consumption import Consumption, consumption
from inventory_assets.lca.heat import HeatBalance, heat_balance
from inventory_assets.lca.impacts import CATEGORIES, Background, Impact, impact
from inventory_assets.lca.inputs import Inputs
from inventory_assets.lca.masses import Masses, mass_balance
from inventory_assets.lca.review import contradictions, doubts
from inventory_assets.lca.scenario import Remark, Scenario, ScenarioError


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


def evaluate(scenario: Scenario, background: Background) -> Result:
    masses, heat, used = balances(scenario.inputs)
    impacts = {category: impact(category, masses, used, background) for category in CATEGORIES}
    return Result(scenario, masses, heat, used, impacts, tuple(doubts(scenario.inputs, masses, heat, background)))
