"""Look up emission factors and the constants of the methods."""

from collections.abc import Iterable
from functools import cache

import pandas as pd

from inventory_assets.model.checks import HAS_FACTOR, UNITS, MethodError
from inventory_assets.model.datasets import PARAMETER_UNITS
from inventory_assets.model.errors import suggest
from inventory_assets.model.ledger import UNKNOWN, Ledger, Value, leaves_by
from inventory_assets.model.pollutants import PAH_PARTS, POLLUTANTS
from inventory_assets.model.units import FRACTION


def estimated_pollutants(factors: pd.DataFrame, source: str) -> list[str]:
    """Those with a factor, and PAH where its parts have one."""
    given = set(factors.pollutant[factors.source == source])
    if given >= set(PAH_PARTS[:3]):
        given.add("PAH")
    return [pollutant for pollutant in POLLUTANTS if pollutant in given]


class Factors:
    """The emission factors of one source. A factor is per unit of activity, or a fraction of another."""

    def __init__(self, rows: pd.DataFrame, source: str, categories: Iterable[str], ledger: Ledger) -> None:
        self.source, self._ledger = source, ledger
        self.pollutants = estimated_pollutants(rows, source)
        rows = rows[rows.source == source]
        self._values = leaves_by(rows, "pollutant", "category", "year")
        self._basis = dict(zip(self._values, rows.basis, strict=True))
        self._years = set(rows.year)
        self._resolved = cache(self._resolve)
        self._refuse_unused(list(categories))

    def _refuse_unused(self, categories: list[str]) -> None:
        for pollutant, category, year in self._values:
            about = f"The {self.source} factor for {pollutant}"
            if category and category not in categories:
                raise MethodError(
                    HAS_FACTOR, f"{about} names the category {category!r}. {suggest(category, categories)}"
                )
            own = [one for one in categories if (pollutant, one, 0) in self._values]
            if year and not category and any((pollutant, one, year) not in self._values for one in own):
                cause = f"in {year} has no category, while {own[0]} has its own for all years"
                raise MethodError(HAS_FACTOR, f"{about} {cause}. Give that year's factor by category.")
            if not category and all((pollutant, each, year) in self._values for each in categories):
                raise MethodError(HAS_FACTOR, f"{about} has no category, but every category has its own. Name one.")

    def _key(self, pollutant: str, category: str, year: int) -> tuple[str, str, int] | None:
        keys = ((pollutant, name, when) for when in (year, 0) for name in (category, ""))
        return next((key for key in keys if key in self._values), None)

    def value(self, pollutant: str, category: str, year: int) -> Value:
        return self._values.get(self._key(pollutant, category, year), UNKNOWN)

    def has_own(self, pollutant: str, category: str, year: int) -> bool:
        return any((pollutant, category, when) in self._values for when in (year, 0))

    def resolve(self, pollutant: str, category: str, year: int) -> tuple[str, Value | None]:
        """The pollutant whose factor is per unit of activity, and the fraction of it that this one is."""
        return self._resolved(pollutant, category, year if year in self._years else 0)

    def _resolve(
        self, pollutant: str, category: str, year: int, within: tuple[str, ...] = ()
    ) -> tuple[str, Value | None]:
        key = self._key(pollutant, category, year)
        if key is None and pollutant == "PAH":
            return self._sum_of_pah(category, year)
        if key is None or not self._basis[key]:
            return pollutant, None
        share, basis = self._values[key], self._basis[key]
        if share.unit != FRACTION:
            cause = f"is a fraction of {basis}, but its unit is {share.unit}. Use fraction, % or ppm"
            raise MethodError(UNITS, f"The {self.source} factor for {pollutant} {cause}.")
        if basis in (*within, pollutant):
            raise MethodError(HAS_FACTOR, f"The {self.source} factor for {pollutant} is a fraction of itself.")
        root, upper = self._resolve(basis, category, year, (*within, pollutant))
        if upper is not None:
            share = self._ledger.product(f"{pollutant} as a fraction of {root}", FRACTION, share, upper)
        return root, share

    def _sum_of_pah(self, category: str, year: int) -> tuple[str, Value | None]:
        parts = [self._resolve(part, category, year) for part in PAH_PARTS if part in self.pollutants]
        shares = [share for _, share in parts if share is not None]
        if len(shares) < len(parts) or len({root for root, _ in parts}) != 1:
            fix = "Give PAH a factor of its own, or make its parts fractions of one pollutant."
            raise MethodError(HAS_FACTOR, f"The {self.source} factors of the PAH parts cannot be added. {fix}")
        return parts[0][0], self._ledger.sum(f"PAH as a fraction of {parts[0][0]}", shares)


class Parameters:
    def __init__(self, rows: pd.DataFrame) -> None:
        self._values = leaves_by(rows, "parameter", "source", "category", "driving_mode")

    def get(self, name: str, source: str = "", category: str = "", mode: str = "") -> Value:
        """A row for this source, or else one for all sources."""
        found = self._values.get((name, source, category, mode)) or self._values.get((name, "", category, mode))
        about = " ".join(filter(None, (source, category, mode)))
        if found is None:
            raise MethodError(HAS_FACTOR, f"There is no `{name}` parameter for {about}. Add it under factors/.")
        if found.unit != PARAMETER_UNITS[name]:
            raise MethodError(UNITS, f"`{name}` for {about} is in {found.unit}; give it in {PARAMETER_UNITS[name]}.")
        return found
