"""What a command or a job tells its user, in a form that a terminal and a page can both show."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Section:
    """Its parts are shown in this order. The text is in the user's language already."""

    title: str = ""
    findings: Sequence[Sequence[str]] = ()
    """Each is an id and its text."""
    items: Sequence[str] = ()
    header: Sequence[str] = ()
    rows: Sequence[Sequence[str]] = ()
    right: int = 0
    """How many of the last columns hold numbers."""
    notes: Sequence[str] = ()
    verbatim: str = ""
    """Text whose lines matter, such as a recipe."""
    is_warning: bool = False


Outline = list[Section]


class Warned(str):
    """A line that a job logs as a warning."""
