"""The limits that hold for every result. Each output states them once, apart from what is new."""

from collections.abc import Iterable

from inventory_assets.lca.calculation.calculator import Result
from inventory_assets.lca.calculation.declarations import HIGHEST, LOWEST
from inventory_assets.model.wording.messages import message as _

_LIMITS = (
    _(
        "This is an estimate for comparing mixes. "
        "It is not an environmental product declaration, and nobody has verified it."
    ),
    _(
        "With the bundled factors, most results for modules A1-A3 lie below the published range of %(low)s to %(high)s "
        "kg CO2e per tonne. Given the recipes of four declared mixes, the calculator comes out 37 to 53 % lower than "
        "their declarations.",
        low=LOWEST,
        high=HIGHEST,
    ),
    _(
        "It leaves out making and maintaining plant and machines, supplying process water, disposing of waste, fumes "
        "and dust from the mix, the SO2 of engine exhaust, use and end of life. "
        "Compare only mixes that last equally long."
    ),
    _(
        "A proxy is a factor for another country or product, or a legal limit. "
        "An impact that rests on proxies is indicative only."
    ),
    _("The model may overstate the saving from a cooler mix, unless the burner's fuel is measured."),
    _("The choice of factors, above all the binder's, can outweigh the difference between two mixes."),
    _("Engine loads, the loader's power and the boiler's efficiency are assumed, unless you set them."),
)
_THIRD_PARTY = _(
    "The factors credited to Orden Circular 3/2024 come from a third party's list, "
    "which nobody has checked against the order."
)


def standing_limits(results: Iterable[Result]) -> list[str]:
    terms = (term for result in results for term in result.impacts["climate"].terms)
    sources = {term.factor.source for term in terms if term.factor}
    # A project's copy of the bundled factors may word their source less plainly.
    second_hand = any("Orden Circular 3/2024" in source and "third" in source for source in sources)
    return [*_LIMITS, *[_THIRD_PARTY] * second_hand]
