"""Failures that a user can mend. The command line prints them without a traceback."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches

from inventory_assets.model.wording.messages import message as _

_CAUSES_SHOWN = 12
_PLACES_SHOWN = 3
_DETAILS = re.compile(r"`[^`]*`|('[^']*'|-?\d[\d.,e+]*)")


class InventoryError(Exception):
    """Bad data, a failed check or a refusal. Exit status 1."""

    @property
    def message(self) -> str:
        """Unlike `str(error)`, it stays translatable if it was."""
        return self.args[0]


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
    count: int = 1
    """Above 1 where it stands for further ones that were too many to keep."""
    recipe: str = ""
    """Settings to start from, where the file's layout is not understood."""

    @property
    def kind(self) -> tuple[str, str]:
        """The file and the cause, without the cause's figures and quoted cells."""
        return self.file, _DETAILS.sub(lambda found: "" if found[1] else found[0], self.cause)

    @property
    def place(self) -> list[str]:
        parts = (f"sheet {self.sheet!r}", f"row {self.row}", f"column {self.column!r}")
        return [part for part, given in zip(parts, (self.sheet, self.row, self.column), strict=True) if given]

    def __str__(self) -> str:
        value = f"{self.value[:80]!r} " if self.value else ""
        cause = self.cause if self.cause.endswith("?") else f"{self.cause}."
        return f"{', '.join([self.file, *self.place])}: {value}{cause} {self.fix}".rstrip()


class InputError(InventoryError):
    """Every problem found in the input files. Its message has a line for each cause."""

    def __init__(self, *problems: Problem) -> None:
        self.problems = list(dict.fromkeys(problems))
        kinds: dict[object, list[Problem]] = {}
        for problem in self.problems:
            kinds.setdefault(problem.kind if problem.place else problem, []).append(problem)
        groups = list(kinds.values())
        lines = [_summary(group) for group in groups[:_CAUSES_SHOWN]]
        if rest := sum(problem.count for group in groups[_CAUSES_SHOWN:] for problem in group):
            lines.append(f"... and {rest:,} more problems.")
        if rest or any(len(group) > _PLACES_SHOWN for group in groups):
            lines.append("`inventory check FILE --all` lists every problem of a data file.")
        super().__init__(self._with_recipes(lines))

    def in_full(self) -> str:
        lines = [f"{one}" + f" And {one.count - 1:,} more like it." * (one.count > 1) for one in self.problems]
        return self._with_recipes(lines)

    def _with_recipes(self, lines: list[str]) -> str:
        return "\n\n".join(["\n".join(lines), *(problem.recipe for problem in self.problems if problem.recipe)])


def _summary(group: list[Problem]) -> str:
    """The first problem in full, the next places, and a count. Places with a value of their own come first."""
    first, *others = group
    if not others:
        return str(first)
    novel = {problem.value: problem for problem in reversed(others) if problem.value != first.value}
    shown = list(dict.fromkeys([*(one for one in others if novel.get(one.value) is one), *others[:_PLACES_SHOWN]]))
    places = []
    for other in shown[: _PLACES_SHOWN - 1]:
        place = ", ".join(part for part in other.place if part not in first.place) or "there"
        about = [f"{other.value[:40]!r}"] if other.value else []
        about += [other.cause] if other.cause != first.cause else []
        about += [other.fix] if other.fix != first.fix and other.fix.endswith("?") else []
        places.append(f"{place} ({' '.join(about)})" if about else place)
    total = sum(problem.count for problem in group)
    return f"{first} Likewise {'; '.join(places)}" + (f"; {total:,} in all." if total > len(places) + 1 else ".")


def suggest(text: str, known: Iterable[str]) -> str:
    """The fix for an unknown name: the nearest known one, or the list when it is short."""
    by_lower = {name.lower(): name for name in known}
    if near := get_close_matches(text.lower(), by_lower, n=1, cutoff=0.7):
        return _("Did you mean %(name)s?", name=by_lower[near[0]])
    names = list(by_lower.values())
    return f"Use one of: {', '.join(names[:30])}{', ...' if len(names) > 30 else ''}."
