"""Split the gap between two alternatives among their differences, in parts that add up to it.

The differences are applied to the base one after another, and then again in the reverse order. Each gets the mean of
its two steps. So what two of them do only together is shared equally, and nothing is left over.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from inventory_assets.lca.calculation.calculator import Result, balances
from inventory_assets.lca.calculation.differences import factor_differences, input_differences
from inventory_assets.lca.calculation.heat import MEASURED_FUEL
from inventory_assets.lca.calculation.impacts import ALL_CATEGORIES, impact
from inventory_assets.lca.calculation.masses import is_emulsion
from inventory_assets.lca.calculation.review import HEAT_BALANCE_KEYS
from inventory_assets.lca.calculation.standings import tonnes
from inventory_assets.lca.inputs.factors import Factors
from inventory_assets.lca.inputs.forms import Inputs
from inventory_assets.lca.inputs.forms.materials import AGGREGATE_SHARES, BALANCE, MATERIALS, RECIPE_KEYS
from inventory_assets.lca.inputs.scenario import ScenarioError
from inventory_assets.model.wording.messages import message as _

_BULK = tuple(key for key in RECIPE_KEYS if "additive" not in key)
_CAPACITY, _OUTPUT, _HOURS = "plant.capacity_t_per_h", "plant.output_t_per_day", "plant.hours_per_day"


class Step(NamedTuple):
    """Differences that are applied at once: keys of inputs, and products whose factor differs."""

    keys: tuple[str, ...]
    title: str = ""
    """Empty where the keys name it well enough."""


class Part(NamedTuple):
    step: Step
    amount: float


def split_gap(base: Result, other: Result, category: str, basis: str) -> list[Part]:
    """Largest first. Both results must be complete."""
    total = _total_with(base, other, category, basis)
    steps = list(_steps(base, other, category))
    while True:
        forwards, backwards = _walk(steps, total), _walk(steps[::-1], total)[::-1]
        # `forwards[n]` has the steps before n, and `backwards[n]` has those from n on.
        impossible = [n for n in range(1, len(steps)) if forwards[n] is None or backwards[n] is None]
        if not impossible:
            break
        n = impossible[0]
        steps[n - 1 : n + 1] = [Step(steps[n - 1].keys + steps[n].keys)]
    there, back = (pairwise(value for value in walk if value is not None) for walk in (forwards, backwards))
    parts = [
        Part(step, (after - before + with_it - without) / 2)
        for step, (before, after), (with_it, without) in zip(steps, there, back, strict=True)
    ]
    return sorted(parts, key=lambda part: -abs(part.amount))


def _walk(steps: Sequence[Step], total: Callable[[set[str]], float | None]) -> list[float | None]:
    return [total({key for step in steps[:count] for key in step.keys}) for count in range(len(steps) + 1)]


def _total_with(base: Result, other: Result, category: str, basis: str) -> Callable[[set[str]], float | None]:
    """The base's total with some of the differences applied; None if no plant could make it, or a factor lacks."""
    base_uses = {flow for _contributor, flow in base.used.lines}
    other_uses = {flow for _contributor, flow in other.used.lines}
    two_factors = {pair.flow for pair in factor_differences(base, other)}

    def total(applied: set[str]) -> float | None:
        inputs = {key: (other if key in applied else base).scenario.inputs[key] for key in base.scenario.inputs}
        # A product that only one of them uses comes with that one's figure.
        from_other = (other_uses - base_uses) | (two_factors & applied)
        figures = [figure for figure in base.factors.figures if figure.flow not in from_other]
        figures += [figure for figure in other.factors.figures if figure.flow in from_other]
        try:
            masses, _heat, used = balances(inputs)
        except ScenarioError:
            return None
        value = impact(category, masses, used, Factors(base.factors.background, figures)).value
        return None if value is None else value * tonnes(inputs, basis)

    return total


def _steps(base: Result, other: Result, category: str) -> Iterator[Step]:
    left = input_differences(base, other)
    linked = list(_linked(base.scenario.inputs, other.scenario.inputs))
    while left:
        together = next((step for step in linked if left[0] in step.keys), Step((left[0],)))
        keys = tuple(key for key in left if key in together.keys)
        left = [key for key in left if key not in keys]
        yield Step(keys, together.title if len(keys) > 1 else "")
    indicators = ALL_CATEGORIES[category].indicators
    flows = dict.fromkeys(pair.flow for pair in factor_differences(base, other) if pair.indicator in indicators)
    yield from (Step((flow,)) for flow in flows)


def _linked(*both: Inputs) -> Iterator[Step]:
    """The inputs that make sense only together. An input goes with the first set that has it."""
    additives = ("additive_1", "additive_2")
    if any(inputs[BALANCE.key] == "none" for inputs in both) and any(both[0][key] != both[1][key] for key in _BULK):
        # Nothing makes room here, so one share without the others would only be waste.
        yield Step((BALANCE.key, *_BULK), _("Recipe"))
    yield Step(AGGREGATE_SHARES, _("Shares of the aggregate"))
    yield from (
        Step((f"materials.{name}.nature", f"materials.{name}.share_pct"), MATERIALS[name]) for name in additives
    )
    if any(map(is_emulsion, both)):
        keys = ("materials.binder.nature", "materials.binder.residual_pct", "plant.temperature_c.binder")
        yield Step(keys, MATERIALS["binder"])
    if min(one[_CAPACITY] for one in both) * min(one[_HOURS] for one in both) < max(one[_OUTPUT] for one in both):
        yield Step((_CAPACITY, _OUTPUT, _HOURS), _("Production"))
    if (both[0][MEASURED_FUEL] is None) != (both[1][MEASURED_FUEL] is None):
        # Else a temperature would be credited with a modelled saving that the measurement has replaced.
        yield Step((MEASURED_FUEL, *HEAT_BALANCE_KEYS), _("Burner fuel, measured in one and modelled in the other"))
