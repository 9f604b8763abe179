"""Failures that a user can mend. The command line prints them without a traceback."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches

MAX_PROBLEMS_SHOWN = 200


class InventoryError(Exception):
    """Bad data, a failed check or a refusal. Exit status 1."""


class WrongCallError(InventoryError):
    """The call itself is wrong: an unknown name, a year out of range, no project. Exit status 2."""


class StorageError(InventoryError):
    """A file of the warehouse or of an edition cannot be read or written."""


class StaleError(InventoryError):
    """The stored results no longer follow from the inputs."""


@dataclass(frozen=True)
class Problem:
    """One fault in an input file: where it is, why it is one, and what mends it."""

    file: str
    cause: str
    fix: str = ""
    sheet: str = ""
    row: int = 0
    column: str = ""
    value: str = ""
    negative: bool = False

    def __str__(self) -> str:
        place = [self.file]
        if self.sheet:
            place.append(f"sheet {self.sheet!r}")
        if self.row:
            place.append(f"row {self.row}")
        if self.column:
            place.append(f"column {self.column!r}")
        value = f"{self.value[:80]!r} " if self.value else ""
        return f"{', '.join(place)}: {value}{self.cause}. {self.fix}".rstrip()


class InputError(InventoryError):
    """Every problem found in the input files, reported at once."""

    def __init__(self, *problems: Problem) -> None:
        self.problems = list(dict.fromkeys(problems))
        lines = [str(problem) for problem in self.problems[:MAX_PROBLEMS_SHOWN]]
        if len(self.problems) > len(lines):
            lines.append(f"... and {len(self.problems) - len(lines):,} more problems.")
        super().__init__("\n".join(lines))


def suggest(text: str, known: Iterable[str]) -> str:
    """The fix for an unknown name: the nearest known one, or the list when it is short."""
    by_lower = {name.lower(): name for name in known}
    if near := get_close_matches(text.lower(), by_lower, n=1, cutoff=0.7):
        return f"Did you mean {by_lower[near[0]]}?"
    names = list(by_lower.values())
    return f"Use one of: {', '.join(names[:30])}{', ...' if len(names) > 30 else ''}."
