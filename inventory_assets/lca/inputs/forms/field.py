"""How one input is declared. The declaration yields its validation, its place on the page and its docs."""

import math
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import Any

from inventory_assets.model.wording.messages import Figure
from inventory_assets.model.wording.messages import message as _
from inventory_assets.model.wording.text import fold

_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?")
_MAYBE_THOUSANDS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")


def nearest(text: str, known: Collection[str]) -> str:
    """The fix for an unknown name, as a message that the page can translate."""
    if near := get_close_matches(text.lower(), known, n=1, cutoff=0.7):
        return _("Did you mean %(name)s?", name=near[0])
    return _("Use one of: %(names)s.", names=", ".join(known))


def one_line(given: Any) -> str:
    """Text without control characters, which a terminal would obey."""
    if not isinstance(given, str):
        raise ValueError(_('is not text. Put it in "quotes".'))
    return " ".join("".join(letter if letter.isprintable() else " " for letter in given).split())


@dataclass(frozen=True)
class Field:
    key: str
    label: str
    default: Any
    """None makes the input optional: left out, the model works it out."""
    unit: str = ""
    help: str = ""
    assumed: bool = False
    """The default is this project's assumption, not a figure of the manual."""

    def parse(self, given: Any) -> Any:
        """The value to calculate with. A `ValueError` says what is wrong and what mends it."""
        raise NotImplementedError

    def show(self, value: Any) -> str:
        raise NotImplementedError


@dataclass(frozen=True)
class Number(Field):
    limits: tuple[float, float] = (0, 100)
    step: float | None = None
    """The change whose effect the ranking of inputs reports. None is a tenth of the value."""
    usual: tuple[float, float] | None = None
    """An assumed range, outside which a value is more likely a slip. Zero means "none of it", and is no slip."""

    def is_unusual(self, value: float | None) -> bool:
        return bool(value and self.usual and not self.usual[0] <= value <= self.usual[1])

    def parse(self, given: Any) -> float | None:
        if isinstance(given, str):
            given = self._from_text(given.strip().replace("−", "-"))
        if given is None:
            if self.default is None:
                return None
            raise ValueError(
                _("is empty. Enter a number; the default is %(default)s.", default=self.show(self.default))
            )
        if isinstance(given, bool) or not isinstance(given, int | float) or given != given:
            raise ValueError(_("%(given)s is not a number. Write one such as 2.5.", given=repr(given)[:40]))
        low, high = self.limits
        if not low <= given <= high:
            values = {"given": Figure(given, ".10g") if abs(given) < 1e300 else "∞", "low": Figure(low)}
            raise ValueError(_("%(given)s is out of range. Use %(low)s to %(high)s.", high=self.show(high), **values))
        return float(given)

    def _from_text(self, text: str) -> float | None:
        if not text:
            return None
        if not _NUMBER.fullmatch(text):
            raise ValueError(
                _("%(given)s is not a number. Write digits only, without the unit.", given=repr(text[:40]))
            )
        number = float(text.replace(",", "."))
        if _MAYBE_THOUSANDS.fullmatch(text) and number * 1000 <= self.limits[1]:
            raise ValueError(
                _(
                    "%(given)s could mean %(large)s or a number near %(small)s. "
                    "Leave out the thousands separator, or add a decimal place.",
                    given=repr(text),
                    large=round(number * 1000),
                    small=math.floor(number),
                )
            )
        return number

    def show(self, value: float | None) -> str:
        if value is None:
            return _("modelled")
        number = Figure(value, ",.10g")
        return _("%(number)s %(unit)s", number=number, unit=self.unit) if self.unit else _("%(number)s", number=number)


@dataclass(frozen=True)
class Choice(Field):
    options: Mapping[Any, str] = field(default_factory=dict)
    """The value as a scenario file spells it, and its label."""

    def parse(self, given: Any) -> Any:
        spelt = f"{given:g}" if isinstance(given, float) else str(given)
        for option in self.options:
            if fold(str(option)) == fold(spelt) and not spelt.startswith("-"):
                return option
        known = [str(option).lower() for option in self.options]
        # A near miss among numbered options, such as `euro_7`, is no misspelling of its neighbour.
        numbered = any(letter.isdigit() for letter in spelt)
        fix = nearest("" if numbered else spelt, known)
        raise ValueError(_("%(given)s is not an option. %(fix)s", given=repr(spelt[:40]), fix=fix))

    def show(self, value: Any) -> str:
        return self.options[value]


@dataclass(frozen=True)
class Group:
    title: str
    fields: tuple[Field, ...]


@dataclass(frozen=True)
class Form:
    name: str
    title: str
    groups: tuple[Group, ...]
