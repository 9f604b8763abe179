"""How one input is declared. The declaration yields its validation, its place on the page and its docs."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from inventory_assets.model.errors import suggest
from inventory_assets.model.text import figure, fold

_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?")
_MAYBE_THOUSANDS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")


@dataclass(frozen=True)
class Field:
    key: str
    label: str
    spanish: str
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

    def parse(self, given: Any) -> float | None:
        if isinstance(given, str):
            given = self._from_text(given.strip().replace("−", "-"))
        if given is None:
            if self.default is None:
                return None
            raise ValueError(f"is empty. Enter a number; the default is {self.show(self.default)}")
        if isinstance(given, bool) or not isinstance(given, int | float) or given != given:
            raise ValueError(f"{given!r:.40} is not a number. Write one such as 2.5")
        low, high = self.limits
        if not low <= given <= high:
            raise ValueError(f"{given!r:.40} is out of range. Use {figure(low)} to {self.show(high)}")
        return float(given)

    def _from_text(self, text: str) -> float | None:
        if not text:
            return None
        if not _NUMBER.fullmatch(text):
            raise ValueError(f"{text[:40]!r} is not a number. Write digits only, without the unit")
        number = float(text.replace(",", "."))
        if _MAYBE_THOUSANDS.fullmatch(text) and number * 1000 <= self.limits[1]:
            raise ValueError(
                f"{text!r} could mean {number * 1000:.0f} or a number near {math.floor(number)}. "
                "Leave out the thousands separator, or add a decimal place"
            )
        return number

    def show(self, value: float | None) -> str:
        return "modelled" if value is None else f"{figure(value, 10)} {self.unit}".rstrip()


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
        # A near miss among numbered options, such as `euro_6`, is no misspelling of its neighbour.
        numbered = any(letter.isdigit() for letter in spelt)
        fix = f"Use one of: {', '.join(known)}" if numbered else suggest(spelt, known).rstrip(".")
        raise ValueError(f"{spelt[:40]!r} is not an option. {fix}")

    def show(self, value: Any) -> str:
        return self.options[value]


@dataclass(frozen=True)
class Group:
    title: str
    spanish: str
    fields: tuple[Field, ...]


@dataclass(frozen=True)
class Form:
    name: str
    title: str
    spanish: str
    groups: tuple[Group, ...]
