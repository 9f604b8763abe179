"""Quality labels. A result carries every label of its inputs, joined by `+`."""

from functools import cache

REPORTED = "reported"
NO_VALUE = "no_value"

LABELS = {
    "corrected": "A declared correction replaces the printed value.",
    "derived": "Worked out from other published figures, not printed as such.",
    "fitted": "Fitted to the sheet's implied factors, not observed.",
    "assumed": "An assumption, or an average standing in for an unknown class.",
    "filled": "A missing year, filled by the method in the settings.",
    "held": "Taken from the nearest year that has it.",
    "interpolated": "Between two known years: by its publisher, or as a share.",
    "proxy": "Shared among provinces by a proxy: an estimate, not a provincial measurement.",
    "stand_in": "The proxy is not the one the method asks for.",
    "provisional": "Known only from the press or a first estimate, and likely to be revised.",
    "projected": "A year that has not ended: a scenario, not an inventory.",
}
MEANINGS = {
    REPORTED: "Every input is as its publisher gives it.",
    **LABELS,
    NO_VALUE: "There is no figure; see the notation key.",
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
