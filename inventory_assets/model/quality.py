"""Quality labels. A result carries every label of its inputs, joined by `+`."""

from functools import cache

from inventory_assets.model.messages import message as _

REPORTED = "reported"
NO_VALUE = "no_value"

LABELS = {
    "corrected": _("A declared correction replaces the printed value."),
    "derived": _("Worked out from other published figures, not printed as such."),
    "fitted": _("Fitted to the sheet's implied factors, not observed."),
    "assumed": _("An assumption, or an average standing in for an unknown class."),
    "filled": _("A missing year, filled by the method in the settings."),
    "held": _("Taken from the nearest year that has it."),
    "interpolated": _("Between two known years: by its publisher, or as a share."),
    "proxy": _("Shared among provinces by a proxy: an estimate, not a provincial measurement."),
    "stand_in": _("The proxy is not the one the method asks for."),
    "provisional": _("Known only from the press or a first estimate, and likely to be revised."),
    "projected": _("A year that has not ended: a scenario, not an inventory."),
}
MEANINGS = {
    REPORTED: _("Every input is as its publisher gives it."),
    **LABELS,
    NO_VALUE: _("There is no figure; see the notation key."),
}

_BITS = {label: 1 << position for position, label in enumerate(LABELS)}


@cache
def flags(quality: str) -> int:
    """Labels as bits, so that combining them is an OR."""
    return sum({_BITS.get(label, 0) for label in quality.split("+")})


@cache
def describe(bits: int) -> str:
    return "+".join(label for label, bit in _BITS.items() if bits & bit) or REPORTED


def find_quality(text: str) -> str | None:
    labels = [label.strip() for label in text.lower().split("+")]
    known = all(label in LABELS or label == REPORTED for label in labels)
    return describe(flags("+".join(labels))) if known else None
