"""Quality labels. A result carries every label of its inputs, joined by `+`."""

from functools import cache

from inventory_assets.model.wording.messages import message as _

REPORTED = "reported"
NO_VALUE = "no_value"

LABELS = {
    "corrected": _("A declared correction replaces the printed value."),
    "derived": _("An input is worked out from other published figures, and is not printed as such."),
    "fitted": _("An input is fitted to the method sheet's implied factors, and is not observed."),
    "assumed": _("An input is assumed, or an average stands in for an unknown class."),
    "filled": _("A year has no data, and is filled by the method in the settings."),
    "held": _("An input is taken from the nearest year that has it."),
    "interpolated": _("An input is interpolated between two known years, by its publisher or as a share."),
    "proxy": _("The national figure is shared among provinces by a proxy, so this is an estimate."),
    "stand_in": _("The proxy is not the one the method asks for."),
    "provisional": _("An input is known only from the press or a first estimate, and is likely to be revised."),
    "projected": _("The year has not ended, so the figure is a scenario and not an inventory."),
}
MEANINGS = {
    REPORTED: _("Every input is as its publisher gives it."),
    **LABELS,
    NO_VALUE: _("There is no figure; see the notation key."),
}
WEAKEST_FIRST = (
    *("projected", "filled", "held", "provisional", "interpolated"),
    *("stand_in", "proxy", "fitted", "assumed", "derived", "corrected"),
)

_BITS = {label: 1 << position for position, label in enumerate(LABELS)}


@cache
def flags(quality: str) -> int:
    """Labels as bits, so that combining them is an OR."""
    return sum({_BITS.get(label, 0) for label in quality.split("+")})


@cache
def describe(bits: int) -> str:
    return "+".join(label for label, bit in _BITS.items() if bits & bit) or REPORTED


def weakest(quality: str) -> str:
    """The one label that marks how firm a figure is. Empty where it has none."""
    return next((label for label in WEAKEST_FIRST if label in quality.split("+")), "")


def find_quality(text: str) -> str | None:
    labels = [label.strip() for label in text.lower().split("+")]
    known = all(label in LABELS or label == REPORTED for label in labels)
    return describe(flags("+".join(labels))) if known else None
