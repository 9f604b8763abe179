"""What makes a comparison less fair than it looks. The page, the report and the terminal all say it first."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import combinations

from inventory_assets.lca.calculation.calculator import Result
from inventory_assets.lca.calculation.declarations import against_declarations
from inventory_assets.lca.calculation.differences import factor_differences, stale_measurements
from inventory_assets.lca.calculation.heat import MEASURED_FUEL
from inventory_assets.lca.calculation.standings import fair_basis, layers_differ
from inventory_assets.lca.inputs.flows import FLOWS, INDICATORS
from inventory_assets.lca.inputs.forms import FIELDS
from inventory_assets.lca.outputs.wording import factor_text
from inventory_assets.model.wording.messages import joined, sentences
from inventory_assets.model.wording.messages import message as _


def cautions(results: Mapping[str, Result], basis: str) -> list[str]:
    return [*_two_factors(results), *_layers(results, basis), *_measurements(results), *_above_declarations(results)]


def _two_factors(results: Mapping[str, Result]) -> Iterator[str]:
    """One for each product, which gives the factors of the first indicator that differs."""
    whose: dict[tuple[str, str], dict[str, dict[str, None]]] = defaultdict(lambda: defaultdict(dict))
    for one, other in combinations(results, 2):
        for flow, indicator, before, after in factor_differences(results[one], results[other]):
            if before and after:
                whose[flow, indicator][factor_text(before)][one] = None
                whose[flow, indicator][factor_text(after)][other] = None
    for flow in dict.fromkeys(flow for flow, _indicator in whose):
        first, *more = (indicator for indicator in FLOWS[flow].indicators if (flow, indicator) in whose)
        factors = [
            _("%(factor)s in %(names)s", factor=text, names=joined(names)) for text, names in whose[flow, first].items()
        ]
        text = _(
            "%(product)s has %(count)s factors (%(indicator)s): %(factors)s. "
            "Part of the gap comes from these figures, and not from the mixes.",
            product=FLOWS[flow].label,
            count=_("two") if len(factors) == 2 else len(factors),
            indicator=INDICATORS[first].label,
            factors=joined(factors, "; "),
        )
        others = _(
            "They also differ in: %(indicators)s.", indicators=joined((INDICATORS[name].label for name in more), "; ")
        )
        yield sentences(text, others) if more else text


def _layers(results: Mapping[str, Result], basis: str) -> Iterator[str]:
    if fair_basis(results, basis) != basis:
        yield _(
            "The layers differ in thickness or density, so the same tonnes pave different areas. "
            "Nothing is ranked on this basis: compare per m²."
        )
    elif layers_differ(results.values()):
        yield _(
            "The layers differ in thickness or density, so they are compared by area. "
            "The comparison holds only if they last equally long."
        )


def _measurements(results: Mapping[str, Result]) -> Iterator[str]:
    measured = [name for name, result in results.items() if result.scenario.inputs[MEASURED_FUEL] is not None]
    if measured and (modelled := [name for name in results if name not in measured]):
        yield _(
            "The burner's fuel is measured in %(measured)s and modelled in %(modelled)s. "
            "Part of the gap may be the model's error.",
            measured=joined(measured),
            modelled=joined(modelled),
        )
    sharing: dict[str, dict[str, None]] = defaultdict(dict)
    for one, other in combinations(results, 2):
        for key in stale_measurements(results[one], results[other]):
            sharing[key] |= dict.fromkeys((one, other))
    for key, names in sharing.items():
        yield _(
            "%(names)s have one measurement (%(input)s), although their mixes would not give the same. "
            "It hides that difference. Enter a measurement for each, or clear it in all.",
            names=joined(names),
            input=FIELDS[key].label,
        )


def _above_declarations(results: Mapping[str, Result]) -> Iterator[str]:
    """Nearly every result lies below them, so that is a standing limit and no news."""
    for name, result in results.items():
        if (placing := against_declarations(result)).position == "above":
            yield _("%(name)s: %(text)s", name=name, text=placing.text)
