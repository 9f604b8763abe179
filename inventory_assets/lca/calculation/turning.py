"""Whether a ranking by climate would turn with another published value of a background factor."""

import math
from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import NamedTuple

from inventory_assets.lca.calculation.calculator import Result
from inventory_assets.lca.calculation.standings import tonnes, totals
from inventory_assets.lca.inputs.forms.materials import BINDERS

# In kg CO2e per tonne: Eurobitume's figure of 2012 and its newest, both at second hand.
BINDER_RANGE = (191.0, 530.0)
# ÖKOBAUDAT 2020-II, 'Sand 0/2' and 'Splitt 2/15'.
AGGREGATE_RANGE = (2.85, 14.7)
PUBLISHED_RANGES = {
    **dict.fromkeys(BINDERS, BINDER_RANGE),
    **dict.fromkeys(("crushed_aggregate", "uncrushed_aggregate"), AGGREGATE_RANGE),
}


class Turn(NamedTuple):
    """With a factor beyond `factor`, `higher` would come out below `lower`."""

    higher: str
    lower: str
    factor: float
    above: bool


class _Line(NamedTuple):
    """A total as a straight line in one product's factor."""

    rest: float
    product_t: float


def turns(results: Mapping[str, Result], basis: str) -> dict[str, list[Turn]]:
    """For each product that takes a background factor with a published range, the others being held as they are."""
    complete = totals(results, "climate", basis)
    if len(complete) < 2:
        return {}
    ranked, first = sorted(complete, key=complete.__getitem__), next(iter(complete))
    # No ranking can turn unless two neighbours do. The base is what each one is shown against.
    pairs = dict.fromkeys([*pairwise(ranked), *(tuple(sorted((first, name), key=ranked.index)) for name in ranked)])
    found = {}
    for flow, published in PUBLISHED_RANGES.items():
        lines = {name: _line(results[name], flow, total, basis) for name, total in complete.items()}
        if any(line.product_t for line in lines.values()):
            found[flow] = [turn for lower, higher in pairs for turn in _turn(lower, higher, lines, published)]
    return found


def _line(result: Result, flow: str, total: float, basis: str) -> _Line:
    """A supplier's figure is known, and stays. An emulsion counts by its residual binder."""
    terms = [term for term in result.impacts["climate"].terms if term.flow == flow]
    terms = [term for term in terms if term.factor and not term.factor.from_supplier]
    kg = sum(result.used.lines[term.contributor, flow]["kg binder" if flow in BINDERS else "kg"] for term in terms)
    scale = tonnes(result.scenario.inputs, basis)
    return _Line(total - scale * sum(term.value or 0 for term in terms), scale * kg / 1000)


def _turn(lower: str, higher: str, lines: Mapping[str, _Line], published: tuple[float, float]) -> Iterator[Turn]:
    one, other = lines[lower], lines[higher]
    if math.isclose(one.product_t, other.product_t):
        return
    factor = (other.rest - one.rest) / (one.product_t - other.product_t)
    above = one.product_t > other.product_t
    if factor < published[1] if above else factor > published[0]:
        yield Turn(higher, lower, factor, above)
