"""The one rule that chooses a factor, an efficiency or a set of technology shares: highest priority, then narrowest."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from inventory_assets.lineage.ledger import Groups
from inventory_assets.lineage.places import place_of_rows
from inventory_assets.model.declarations.checks import HAS_FACTOR, MethodError
from inventory_assets.model.errors import suggest
from inventory_assets.model.names.vocabulary import COMBUSTION, COMBUSTION_FUELS

DETAILS = ["fuel", "segment", "euro_standard"]
_NO_END = 9999
_OPTIONAL = {"year": 0, "first_year": 0, "last_year": 0, "priority": 0}


def includes(wide: str, narrow: str) -> bool:
    """Of two fuels, segments or Euro standards. A blank includes all."""
    return (
        wide in ("", narrow)
        or (wide == COMBUSTION and narrow in COMBUSTION_FUELS)
        or (wide.startswith("euro ") and wide == " ".join(narrow.split()[:2]))
    )


class Scope(NamedTuple):
    """What a row holds for. A blank stands for all."""

    category: str = ""
    fuel: str = ""
    segment: str = ""
    euro_standard: str = ""
    first_year: int = 0
    last_year: int = _NO_END

    @property
    def details(self) -> tuple[str, str, str]:
        return self.fuel, self.segment, self.euro_standard

    def covers(self, other: "Scope") -> bool:
        return (
            self.category in ("", other.category)
            and self.first_year <= other.first_year
            and other.last_year <= self.last_year
            and all(map(includes, self.details, other.details))
        )

    def overlaps(self, other: "Scope") -> bool:
        pairs = zip(self[:4], other[:4], strict=True)
        in_time = self.first_year <= other.last_year and other.first_year <= self.last_year
        return in_time and all(includes(mine, theirs) or includes(theirs, mine) for mine, theirs in pairs)

    def __str__(self) -> str:
        return " ".join(filter(None, self[:4])) + (
            f" in {self.first_year}" if self.first_year == self.last_year else ""
        )


class Candidate(NamedTuple):
    scope: Scope
    row: Any
    """Of the clean table; its `Index` is its position among the rules' rows."""

    def outranks(self, other: "Candidate") -> bool:
        """Where both hold."""
        if self.row.priority != other.row.priority:
            return self.row.priority > other.row.priority
        return self.scope != other.scope and other.scope.covers(self.scope)


def place_of(row: Any) -> str:
    return place_of_rows(row.file, "", [row.row_number])


class Rules:
    def __init__(self, rows: pd.DataFrame, by: Sequence[str], what: str) -> None:
        """Rows compete if they agree in the columns `by`. `what` says what one is, with `{column}` for its own."""
        self.rows = rows.assign(**{name: 0 for name in _OPTIONAL if name not in rows}).reset_index(drop=True)
        self._by, self._what = list(by), what
        self.options: dict[tuple[str, ...], list[Candidate]] = {}
        for row in self.rows.itertuples():
            years = row.year or row.first_year, row.year or row.last_year or _NO_END
            if years[0] > years[1] or (row.year and (row.first_year or row.last_year)):
                fix = "Give a `year`, or a `first_year` that is not after the `last_year`."
                raise MethodError(HAS_FACTOR, f"{self.about(row)} holds for no clear period. {fix}")
            scope = Scope(row.category, row.fuel, row.segment, row.euro_standard, *years)
            self.options.setdefault(tuple(getattr(row, name) for name in by), []).append(Candidate(scope, row))
        self._named = [name for name in DETAILS if (self.rows[name] != "").any()]
        self._has_years = self.rows[["year", "first_year", "last_year"]].any(axis=None)

    @property
    def candidates(self) -> list[Candidate]:
        return [one for options in self.options.values() for one in options]

    def about(self, row: Any) -> str:
        return f"{place_of(row)}: the {self._what.format(**row._asdict())}"

    def rivals_of(self, row: Any) -> list[Candidate]:
        return self.options.get(tuple(getattr(row, name) for name in self._by), [])

    def cells(self, column: str, positions: np.ndarray) -> np.ndarray:
        """That text column of the chosen rows, and a blank where none was chosen."""
        return np.array([*self.rows[column].tolist(), ""], dtype=object)[positions]

    def choose(self, wanted: pd.DataFrame) -> np.ndarray:
        """The position of the row that serves each `year`, `category` and any class of `wanted`, or -1."""
        # Only what some row names can change the choice, so it is made once for all that agree in that.
        deciding = [*self._by, "category", *(name for name in self._named if name in wanted)]
        deciding += ["year"] if self._has_years else []
        cases, found = Groups.of(wanted, deciding), []
        for cells in zip(*(wanted[name].take(cases.firsts).tolist() for name in deciding), strict=True):
            case = dict(zip(deciding, cells, strict=True))
            key, year = tuple(case.pop(name) for name in self._by), case.pop("year", 1)
            best = self.best(key, Scope(**case, first_year=year, last_year=year))
            found.append(best.row.Index if best else -1)
        return np.array(found, dtype=int)[cases.of_row]

    def best(self, key: tuple[str, ...], wanted: Scope) -> Candidate | None:
        holding = [one for one in self.options.get(key, []) if one.scope.covers(wanted)]
        best = [one for one in holding if not any(other.outranks(one) for other in holding)]
        if len(best) > 1:
            case = wanted if self._has_years else wanted._replace(first_year=0)
            cause = f"ties with {place_of(best[1].row)} for {case}: neither is more specific"
            fix = "Give the one that should win a higher `priority`, such as 1, or add a row that names what both do."
            raise MethodError(HAS_FACTOR, f"{self.about(best[0].row)} {cause}. {fix}")
        return best[0] if best else None

    def refuse_strangers(self, categories: Sequence[str], has_classes: bool) -> None:
        """A row for a category or a class that the source cannot have is a slip."""
        for scope, row in self.candidates:
            if scope.category and scope.category not in categories:
                fix = suggest(scope.category, categories)
                raise MethodError(HAS_FACTOR, f"{self.about(row)} names the category {scope.category!r}. {fix}")
            if any(scope.details) and not has_classes:
                cause = "names a class of vehicles, but this source's activity has none"
                raise MethodError(HAS_FACTOR, f"{self.about(row)} {cause}. Leave the class blank.")

    def refuse_shadowed(self, categories: Sequence[str]) -> None:
        """A row for all categories that their own rows would hide was surely meant to replace them."""
        for options in self.options.values():
            scopes = {one.scope: one.row for one in options}
            for scope, row in scopes.items():
                if scope.category or row.priority:
                    continue
                own = {name: scopes.get(scope._replace(category=name)) for name in categories}
                if all(own.values()):
                    places = "; ".join(f"{name} in {place_of(rival)}" for name, rival in own.items())
                    cause = f"has no category, but every category has its own ({places})"
                    fix = "To replace those, give a row for each, with its `category`, or give it a `priority` of 1."
                    raise MethodError(HAS_FACTOR, f"{self.about(row)} {cause}. {fix}")


def any_holds(scopes: Iterable[Scope], periods: pd.DataFrame) -> np.ndarray:
    """Whether one of them holds for some class of each `year` and `category`."""
    found = np.zeros(len(periods), dtype=bool)
    for category, first, last in {(scope.category, scope.first_year, scope.last_year) for scope in scopes}:
        found |= (((periods.category == category) | (not category)) & periods.year.between(first, last)).to_numpy()
    return found
