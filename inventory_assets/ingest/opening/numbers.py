"""Numbers written the Spanish way (`1.234,5`) or the English way (`1,234.5`)."""

import re
from typing import NamedTuple

from inventory_assets.ingest.opening.grid import TypedNumber

LONGEST = 60
_MISSING = {"", "-", "--", "–", "—", ".", "..", "...", "…", ":", "?", '""', "\\n", "#n/a", "#n/d", "<na>"}
_MISSING |= {"na", "n/a", "n.a.", "nan", "nd", "n/d", "n.d.", "n.d", "s/d", "s.d.", "ne", "null", "none"}
_MISSING |= {"sin datos", "sin dato", "no data", "no disponible", "not available"}

_SPACED_GROUPS = re.compile(r"(?<=\d)[ '’\u00a0\u202f\u2009](?=\d{3}(?!\d))")


def _pattern(decimal: str, group: str) -> re.Pattern[str]:
    whole = rf"[1-9]\d{{0,2}}(?:[{group}]\d{{3}})+|\d*"
    return re.compile(rf"([+-]?)({whole})(?:[{decimal}](\d+))?(?:[eE]([+-]?\d{{1,3}}))?", re.ASCII)


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


class Number(NamedTuple):
    """`digits` times ten to the `exponent`. The exponent is also the place of the last written digit."""

    digits: int
    exponent: int

    def scaled(self, power: int = 0) -> float:
        return float(f"{self.digits}e{self.exponent + power}")


def is_missing(text: str) -> bool:
    return text.lower() in _MISSING


def readings(text: str) -> dict[str, Number]:
    """The number that `text` is with a decimal point (`"."`) and with a decimal comma (`","`).

    No entry: not a number. One entry: evidence of the file's convention. Two that differ: ambiguous.
    A trailing `%` is left to the caller.
    """
    if len(text) > LONGEST:
        return {}
    if text.isdigit() and text.isascii():
        return {".": (whole_number := Number(int(text), 0)), ",": whole_number}
    if isinstance(text, TypedNumber) and not text.endswith("%"):
        whole, _, decimals = text.partition(".")
        return dict.fromkeys(".,", Number(int(whole + decimals), -len(decimals)))
    text = text.removeprefix("'").replace("−", "-")
    compact = _SPACED_GROUPS.sub("", text)
    found = {}
    for mark, pattern in _PATTERNS.items():
        match = pattern.fullmatch(compact)
        if match and (match[2] or match[3]):
            sign, whole, decimals, power = match.groups("")
            grouped = not whole.isdigit() and whole != ""
            if grouped and (power or compact != text):
                continue
            digits = int(sign + re.sub(r"\D", "", whole) + decimals)
            found[mark] = Number(digits, int(power or 0) - len(decimals))
    return found


def is_ambiguous(found: dict[str, Number]) -> bool:
    return len(found) == 2 and found["."] != found[","]
