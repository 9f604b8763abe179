"""Which row of the factor table serves: the most specific one of those that hold."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import pandas as pd

from inventory_assets.model.checks import HAS_FACTOR, MethodError
from inventory_assets.model.errors import suggest
from inventory_assets.model.vocabulary import COMBUSTION, COMBUSTION_FUELS

DETAILS = ["fuel", "segment", "euro_standard"]
_NO_END = 9999
_READ = [
    "source",
    "pollutant",
    "category",
    *DETAILS,
    "year",
    "first_year",
    "last_year",
    "basis",
    "value",
    "file",
    "row_number",
]


class Scope(NamedTuple):
    """What a factor holds for. A blank stands for all."""

    category: str = ""
    fuel: str = ""
    segment: str = ""
    euro_standard: str = ""
    first_year: int = 0
    last_year: int = _NO_END

    def covers(self, other: "Scope") -> bool:
        return (
            self.category in ("", other.category)
            and (self.fuel in ("", other.fuel) or (self.fuel == COMBUSTION and other.fuel in COMBUSTION_FUELS))
            and self.segment in ("", other.segment)
            and (self.euro_standard in ("", other.euro_standard, " ".join(other.euro_standard.split()[:2])))
            and self.first_year <= other.first_year
            and other.last_year <= self.last_year
        )

    def __str__(self) -> str:
        return " ".join(filter(None, self[:4])) + (
            f" in {self.first_year}" if self.first_year == self.last_year else ""
        )


class Candidate(NamedTuple):
    scope: Scope
    row: Any
    """Of the clean table; its `Index` is its position there."""

    @property
    def about(self) -> str:
        return f"{place_of(self.row)}: the {self.row.source} factor for {self.row.pollutant}"


def place_of(row: Any) -> str:
    return f"{row.file}, row {row.row_number}"


def candidates(rows: pd.DataFrame) -> dict[str, list[Candidate]]:
    """By pollutant."""
    found: dict[str, list[Candidate]] = {}
    for row in rows[_READ].itertuples():
        years = row.year or row.first_year, row.year or row.last_year or _NO_END
        one = Candidate(Scope(row.category, row.fuel, row.segment, row.euro_standard, *years), row)
        if years[0] > years[1] or (row.year and (row.first_year or row.last_year)):
            fix = "Give a `year`, or a `first_year` that is not after the `last_year`."
            raise MethodError(HAS_FACTOR, f"{one.about} holds for no clear period. {fix}")
        found.setdefault(row.pollutant, []).append(one)
    return found


def most_specific(options: Iterable[Candidate], wanted: Scope) -> Candidate | None:
    """The one that holds for `wanted`, and for nothing that another such row does not."""
    holding = [one for one in options if one.scope.covers(wanted)]
    best = [one for one in holding if not any(_is_narrower(other, one) for other in holding)]
    if len(best) > 1:
        cause = f"ties with {place_of(best[1].row)} for {wanted}: neither is more specific"
        raise MethodError(HAS_FACTOR, f"{best[0].about} {cause}. Add a row that names what both do, or remove one.")
    return best[0] if best else None


def _is_narrower(one: Candidate, other: Candidate) -> bool:
    return one.scope != other.scope and other.scope.covers(one.scope)


def refuse_unused(options: Sequence[Candidate], categories: Sequence[str], has_classes: bool) -> None:
    """A factor that no activity could take is a mistake, and never passed over."""
    scopes = {one.scope: one for one in options}
    for scope, one in scopes.items():
        if scope.category and scope.category not in categories:
            fix = suggest(scope.category, categories)
            raise MethodError(HAS_FACTOR, f"{one.about} names the category {scope.category!r}. {fix}")
        if any(scope[1:4]) and (one.row.basis or not has_classes):
            why = "a fraction holds for a whole category" if has_classes else "this source's activity has none"
            raise MethodError(HAS_FACTOR, f"{one.about} names a class of vehicles, but {why}. Leave the class blank.")
        if scope.category:
            continue
        own = {name: scopes.get(scope._replace(category=name)) for name in categories}
        if rivals := [name for name in categories if Scope(name) in scopes and one.row.year and not own[name]]:
            cause = f"in {one.row.year} has no category, while {rivals[0]} has its own for all years"
            raise MethodError(HAS_FACTOR, f"{one.about} {cause}. Give that year's factor by category.")
        if all(own.values()):
            outranking = "; ".join(f"{name} in {place_of(rival.row)}" for name, rival in own.items() if rival)
            fix = "To replace those, give a row for each, with its `category`."
            raise MethodError(
                HAS_FACTOR, f"{one.about} has no category, but every category has its own ({outranking}). {fix}"
            )
