"""Why one alternative wins, in words: its differences, what each of them does, and how firm the ranking is."""

import math
from collections.abc import Iterable, Iterator, Mapping
from itertools import accumulate
from typing import NamedTuple

from inventory_assets.lca.calculation.calculator import Result
from inventory_assets.lca.calculation.differences import factor_differences, input_differences
from inventory_assets.lca.calculation.gap import Step, split_gap
from inventory_assets.lca.calculation.standings import BASES, totals
from inventory_assets.lca.calculation.turning import PUBLISHED_RANGES, Turn, turns
from inventory_assets.lca.inputs.factors import AGGREGATE_RANGE, BINDER_RANGE, Factor
from inventory_assets.lca.inputs.flows import FLOWS
from inventory_assets.lca.inputs.forms import FIELDS, title
from inventory_assets.lca.inputs.forms.materials import AGGREGATE_SHARES, BALANCE, BINDERS, EMULSIONS
from inventory_assets.lca.outputs.wording import factor_text
from inventory_assets.model.language import Language
from inventory_assets.model.wording.messages import Figure, joined
from inventory_assets.model.wording.messages import message as _


class Difference(NamedTuple):
    key: str
    """An input's, or a product's."""
    title: str
    before: str
    after: str


class Bar(NamedTuple):
    """A step of a waterfall. `left` and `width` are in percent of the chart."""

    keys: tuple[str, ...]
    title: str
    amount: float
    text: str
    left: float
    width: float


class Gap(NamedTuple):
    against: str
    parts: list[Bar]
    total: Bar
    zero: float
    """Where the base stands, in percent of the chart."""


def differences(results: Mapping[str, Result], language: Language) -> dict[str, list[Difference]]:
    """Of each but the first, from the first."""
    base, *others = results
    return {name: list(_differences(results[base], results[name], language)) for name in others}


def _differences(base: Result, other: Result, language: Language) -> Iterator[Difference]:
    # The aggregate mostly follows another change, which a reader wants to see first.
    for key in sorted(input_differences(base, other), key=lambda key: key in (*AGGREGATE_SHARES, BALANCE.key)):
        before, after = (language.text(FIELDS[key].show(one.scenario.inputs[key])) for one in (base, other))
        yield Difference(key, _title(key, language), before, after)
    pairs = list(factor_differences(base, other))
    for flow in dict.fromkeys(pair.flow for pair in pairs):
        its = [pair for pair in pairs if pair.flow == flow]
        its = [pair for pair in its if pair.indicator == its[0].indicator]
        before, after = (
            _factors((pair.before for pair in its), language),
            _factors((pair.after for pair in its), language),
        )
        yield Difference(flow, _title(flow, language), before, after)


def _factors(factors: Iterable[Factor | None], language: Language) -> str:
    return "; ".join(dict.fromkeys(language.text(factor_text(one) if one else _("unknown")) for one in factors))


def _title(key: str, language: Language) -> str:
    if key in FIELDS:
        return title(key, language)
    return language.gettext("%(product)s: supplier's figure", product=FLOWS[key].label)


def gaps(results: Mapping[str, Result], category: str, basis: str, language: Language) -> dict[str, Gap]:
    """Of each complete result that differs from the first complete one. All are drawn to one scale."""
    complete = totals(results, category, basis)
    against = next(iter(complete), "")
    split = {name: split_gap(results[against], results[name], category, basis) for name in complete if name != against}
    levels = {name: [0.0, *accumulate(part.amount for part in parts)] for name, parts in split.items() if parts}
    reached = [level for each in levels.values() for level in each]
    low, span = min(reached, default=0), max(reached, default=0) - min(reached, default=0)
    # The decimals of the base's own figure, and more if the gap would vanish in them.
    size = min(abs(complete.get(against, 0)), 100 * span) or 1
    decimals = min(12, max(0, 3 - math.floor(math.log10(size)))) if span > 1e-9 * abs(complete.get(against, 0)) else 0

    def bar(step: Step, start: float, amount: float) -> Bar:
        name = language.text(step.title) or "; ".join(_title(key, language) for key in step.keys)
        text = language.number(amount, f"+,.{decimals}f").replace("-", "−") if round(amount, decimals) else "0"
        scale = 100 / span if round(span, decimals) else 0
        return Bar(step.keys, name, amount, text, scale * (min(start, start + amount) - low), scale * abs(amount))

    def gap(name: str) -> Gap:
        parts = [bar(part.step, start, part.amount) for part, start in zip(split[name], levels[name], strict=False)]
        whole = bar(Step((), _("Total")), 0, complete[name] - complete[against])
        return Gap(against, parts, whole, bar(Step(()), 0, 0).left)

    return {name: gap(name) for name in levels}


class Firmness(NamedTuple):
    turns: list[str]
    holds: str
    """Said instead, where a factor was varied and nothing turned."""


def firmness(results: Mapping[str, Result], basis: str) -> Firmness:
    """Of the ranking by climate."""
    found = turns(results, basis)
    turning = [_turning(flows, listed, basis) for flows, listed in found.items() if listed]
    if turning or not found or len(set(totals(results, "climate", basis).values())) == 1:
        return Firmness(turning, "")
    binder = _("binder (%(low)s to %(high)s)", low=BINDER_RANGE[0], high=BINDER_RANGE[1])
    aggregate = _("natural aggregate (%(low)s to %(high)s)", low=AGGREGATE_RANGE[0], high=AGGREGATE_RANGE[1])
    varied = dict.fromkeys(binder if flows[0] in BINDERS else aggregate for flows in found)
    text = _(
        "The ranking %(basis)s holds when one background factor at a time moves over its published range, "
        "in kg CO2e/t: %(ranges)s.",
        basis=BASES[basis],
        ranges=joined(varied, "; "),
    )
    return Firmness([], text)


def _turning(flows: tuple[str, ...], listed: list[Turn], basis: str) -> str:
    low, high = PUBLISHED_RANGES[flows]
    return _(
        "The ranking %(basis)s could turn with the factor of %(product)s, which is published from %(low)s to %(high)s "
        "%(unit)s: %(turns)s. A supplier's figure would settle it.",
        basis=BASES[basis],
        product=FLOWS[flows[0]].label if len(flows) == 1 else _("all natural aggregate"),
        low=low,
        high=high,
        unit=_("kg CO2e per tonne of residual binder") if flows[0] in EMULSIONS else "kg CO2e/t",
        turns=joined((_turn(turn, low, high) for turn in listed), "; "),
    )


def _turn(turn: Turn, low: float, high: float) -> str:
    values = {"higher": turn.higher, "lower": turn.lower, "factor": Figure(turn.factor, ".3g")}
    if not low <= turn.factor <= high:
        return _("over all of that range, %(higher)s is lower than %(lower)s", **values)
    if turn.above:
        return _("above %(factor)s, %(higher)s is lower than %(lower)s", **values)
    return _("below %(factor)s, %(higher)s is lower than %(lower)s", **values)
