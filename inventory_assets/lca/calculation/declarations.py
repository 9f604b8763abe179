"""Results that others have declared, to hold ours against. They enter no calculation."""

from typing import NamedTuple

from inventory_assets.lca.calculation.calculator import Result
from inventory_assets.model.wording.messages import Figure
from inventory_assets.model.wording.messages import message as _


class Declaration(NamedTuple):
    """Climate change of modules A1 to A3, in kg CO2e per tonne produced."""

    mix: str
    source: str
    declared: float
    ours: float
    """With the bundled factors, and the declaration's recipe as far as it states one."""


# Taken at second hand: the declarations themselves were not opened.
DECLARATIONS = (
    Declaration(_("Base course"), "Eurovia Vilnius, EPD-IES-0014655", 59.6, 36.7),
    Declaration(_("Surface course"), "Eurovia Vilnius, EPD-IES-0014179", 114.4, 53.8),
    Declaration(_("Base course"), "ÖKOBAUDAT 2020", 71.2, 41.6),
    Declaration(_("Stone mastic asphalt"), "ÖKOBAUDAT 2020", 76.6, 48.1),
)
LOWEST, HIGHEST = min(one.declared for one in DECLARATIONS), max(one.declared for one in DECLARATIONS)


class Placing(NamedTuple):
    low: float
    high: float
    position: str | None
    """`below`, `within` or `above`; None when a factor is missing."""
    text: str
    """What to tell the user; empty unless the result is outside the range."""


def against_declarations(result: Result) -> Placing:
    ours = result.per_t_produced("climate")
    if ours is None or LOWEST <= ours <= HIGHEST:
        return Placing(LOWEST, HIGHEST, None if ours is None else "within", "")
    text = _(
        "modules A1-A3 give %(ours)s kg CO2e per tonne produced, %(side)s the published range of %(low)s to %(high)s.",
        ours=Figure(ours, ",.2f"),
        side=_("below") if ours < LOWEST else _("above"),
        low=LOWEST,
        high=HIGHEST,
    )
    return Placing(LOWEST, HIGHEST, "below" if ours < LOWEST else "above", text)
