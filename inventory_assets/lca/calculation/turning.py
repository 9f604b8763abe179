"""Whether a ranking by climate would turn with another published value of a background factor."""

import math
from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import NamedTuple

from inventory_assets.lca.calculation.calculator import Result
from inventory_assets.lca.calculation.standings import tonnes, totals
from inventory_assets.lca.inputs.factors import AGGREGATE_RANGE, BINDER_RANGE
from inventory_assets.lca.inputs.forms.materials import BINDERS

NATURAL_AGGREGATES = ("crushed_aggregate", "uncrushed_aggregate")
# The products whose factor is moved at once.
PUBLISHED_RANGES: dict[tuple[str, ...], tuple[float, float]] = {
    **{(flow,): BINDER_RANGE for flow in BINDERS},
    **{(flow,): AGGREGATE_RANGE for flow in NATURAL_AGGREGATES},
    NATURAL_AGGREGATES: AGGREGATE_RANGE,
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


def turns(results: Mapping[str, Result], basis: str) -> dict[tuple[str, ...], list[Turn]]:
    """For each product that takes a background factor with a published range, the others being held as they are."""
    complete = totals(results, "climate", basis)
    if len(complete) < 2:
        return {}
    ranked, first = sorted(complete, key=complete.__getitem__), next(iter(complete))
    # No ranking can turn unless two neighbours do. The base is what each one is shown against.
    pairs = dict.fromkeys([*pairwise(ranked), *(tuple(sorted((first, name), key=ranked.index)) for name in ranked)])
    found: dict[tuple[str, ...], list[Turn]] = {}
    for flows, published in PUBLISHED_RANGES.items():
        lines = {name: _line(results[name], flows, total, basis) for name, total in complete.items()}
        if any(line.product_t for line in lines.values()):
            # What one of the products turns by itself is not said again.
            known = {turn[:2] for flow in flows for turn in found.get((flow,), [])}
            turning = (turn for lower, higher in pairs for turn in _turn(lower, higher, lines, published))
            found[flows] = [turn for turn in turning if turn[:2] not in known]
    return found


def _line(result: Result, flows: tuple[str, ...], total: float, basis: str) -> _Line:
    """A supplier's figure is known, and stays. An emulsion counts by its residual binder."""
    terms = [term for term in result.impacts["climate"].terms if term.flow in flows]
    terms = [term for term in terms if term.factor and not term.factor.from_supplier]
    measure = "kg binder" if flows[0] in BINDERS else "kg"
    kg = sum(result.used.lines[term.contributor, term.flow][measure] for term in terms)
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
