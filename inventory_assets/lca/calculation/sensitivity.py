"""Which inputs matter most: change one at a time, and rank the swings."""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

from inventory_assets.lca.calculation.calculator import balances
from inventory_assets.lca.calculation.impacts import Impact, impact
from inventory_assets.lca.calculation.masses import aggregate_scale, shares_of_mix
from inventory_assets.lca.inputs.factors import Background, Factors
from inventory_assets.lca.inputs.forms import FIELDS, Inputs, title
from inventory_assets.lca.inputs.forms.field import Choice, Field, Number
from inventory_assets.lca.inputs.forms.materials import AGGREGATE_SHARES, BALANCE
from inventory_assets.lca.inputs.scenario import ScenarioError
from inventory_assets.lca.inputs.supplier import SupplierFigure

_NOISE = 1e-12


class Swing(NamedTuple):
    """The lowest and highest change in the impact per tonne, and the values that cause them."""

    key: str
    title: str
    is_choice: bool
    low: float
    low_at: str
    high: float
    high_at: str


def rank_inputs(
    inputs: Inputs, category: str, background: Background, figures: Iterable[SupplierFigure] = ()
) -> list[Swing]:
    factors = Factors(background, figures)

    def assess(variant: Inputs) -> Impact:
        masses, _, used = balances(variant)
        return impact(category, masses, used, factors)

    base = assess(inputs)
    if (start := base.known) is None:
        return []
    swings = []
    for key, field in FIELDS.items():
        changes = [(0.0, "")]
        for value in _values_to_try(field, inputs[key]):
            try:
                tried = assess(_with(inputs, key, value))
            except ScenarioError:
                continue
            if _same_unknowns(tried, base) and tried.known is not None:
                changes.append((tried.known - start, field.show(value)))
        low, high = min(changes), max(changes)
        if high[0] - low[0] > _NOISE * abs(start):
            swings.append(Swing(key, title(key), isinstance(field, Choice), *low, *high))
    return sorted(swings, key=lambda swing: swing.low - swing.high)


def _same_unknowns(*impacts: Impact) -> bool:
    """Only then do the missing terms cancel; else what has no factor would pass for a saving."""
    one, other = (
        {(term.contributor, term.flow, term.indicator): term.amount for term in each.terms if term.value is None}
        for each in impacts
    )
    return one.keys() == other.keys() and all(math.isclose(one[key], other[key]) for key in one)


def _values_to_try(field: Field, value: Any) -> list[Any]:
    if isinstance(field, Choice):
        return [option for option in field.options if option != value and field is not BALANCE]
    if not isinstance(field, Number) or value is None or field.key in AGGREGATE_SHARES:
        return []
    step = field.step or abs(value) / 10
    low, high = field.limits
    return sorted({max(low, value - step), min(high, value + step)} - {value})


def _with(inputs: Inputs, key: str, value: Any) -> Inputs:
    """The aggregate makes room for a change in the recipe, so that the dose stays what it was."""
    variant = {**inputs, key: value}
    if not key.startswith("materials."):
        return variant
    if scale := aggregate_scale(shares_of_mix(variant), 1000 * math.fsum(shares_of_mix(inputs).values())):
        variant |= {share: inputs[share] * scale for share in AGGREGATE_SHARES}
    return variant
