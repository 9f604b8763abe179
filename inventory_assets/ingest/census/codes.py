"""What the cells of a census mean. The mapping tables are read by the same spelling rules."""

import re
import unicodedata
from collections.abc import Mapping

from inventory_assets.ingest.opening.numbers import is_missing, readings

EU_CATEGORIES = ("M1", "M2", "M3", "N1", "N2", "N3", "O1", "O2", "O3", "O4", *(f"L{n}" for n in range(1, 8)))
MASS_RANGE_KG = (500, 90_000)
"""Outside it a mass is a placeholder or a two-wheeler's. It spans under 1,000-fold, which settles `3.500`."""

_LAST_L_CODES = (2, 4, 13, 16, 18, 21, 27)
"""In DGT's record layout, `*01` and `*02` are kinds of L1, `*03` and `*04` of L2, and so on."""
_MASK = "¡\ufffd"
_EURO_STAGE = re.compile(r"(?:EURO|EUR|EU|E)?([1-7]|IV|VI{0,2}|I{1,3})(.*)")
_SUB_STAGE = re.compile(r"(?:[A-Z]{1,2}|\.[1-4])?(?:TEMP|EVAP|ISC|FCM|BIS|\+)*")


def cell_text(cell: bytes) -> str:
    """Empty for a value that is blank or masked."""
    try:
        text = cell.decode("utf-8")
    except UnicodeDecodeError:
        text = cell.decode("latin-1")
    text = unicodedata.normalize("NFKC", text).replace("\0", " ").strip()
    if text.startswith('"') and text.endswith('"'):
        text = text[1:-1].strip()
    return text if text.strip(_MASK) else ""


def as_code(text: str) -> str:
    """One spelling per code: a spreadsheet turns `01` into `1` or `1.0`, and DGT writes `s3` and `S3`."""
    code = re.sub(r"[\s()_']|(?<=.)-|\.$", "", text.upper())
    number = re.fullmatch(r"0*([0-9]+)(?:[.,]0+)?", code)
    return number[1] if number else code


def find_eu_category(text: str) -> str | None:
    """`M1G` is an `M1`, and `L3e-A2`, which DGT codes as `*06`, an `L3`."""
    if text.startswith("*") and text[1:].isdecimal():
        return next((f"L{kind}" for kind, last in enumerate(_LAST_L_CODES, start=1) if 0 < int(text[1:]) <= last), None)
    start = as_code(text)[:2]
    return start if start in EU_CATEGORIES else None


def find_mass_kg(text: str) -> float | None:
    low, high = MASS_RANGE_KG
    masses = (number.scaled() for number in readings(text).values())
    return next((mass for mass in masses if low <= mass <= high), None)


def find_standing_places(text: str) -> str | None:
    places = as_code(text)
    if not re.fullmatch(r"[0-9]{1,3}", places):
        return None
    return "no" if places == "0" else "yes"


def find_euro(text: str, standards: Mapping[str, str]) -> str | None:
    """A listed spelling, or a listed stage followed by a sub-stage, as in `EURO 6AP` or `EURO VI-D`."""
    code = as_code(text)
    if code in standards:
        return standards[code]
    stage = _EURO_STAGE.fullmatch(code)
    if stage is None or not _SUB_STAGE.fullmatch(stage[2]):
        return None
    # The first stages have no sub-stages, and `VAR` is not one of Euro V.
    is_word = not stage[1].isdigit() and not code.startswith("EURO")
    if stage[2] and (is_word or stage[1] in ("1", "I", "II")):
        return None
    return standards.get(f"EURO{stage[1]}")


def is_not_given(text: str) -> bool:
    """For a cell that means nothing: whether it is an admitted blank, rather than a code to look into."""
    return is_missing(text) or as_code(text) == "0"
