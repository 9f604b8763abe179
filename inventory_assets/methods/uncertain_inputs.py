"""How uncertain the activity and the factor of a term are, and which other terms share them."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache
from statistics import NormalDist, mode
from typing import Any

import numpy as np
import pandas as pd

from inventory_assets.model.configuration.sources import Source
from inventory_assets.model.declarations.checks import SCHEMA, MethodError
from inventory_assets.model.errors import suggest
from inventory_assets.model.names import quality
from inventory_assets.model.names.vocabulary import VEHICLE_CATEGORIES

_Z95 = NormalDist().inv_cdf(0.975)
_INTERVAL = ("factor_low", "factor_central", "factor_high")


@dataclass(frozen=True)
class Spread:
    """How uncertain one input is, relative to its value."""

    half_width: float
    log_mean: float
    log_deviation: float

    @classmethod
    def of_half_width(cls, half_width: float) -> "Spread":
        """Mean 1, and the standard deviation that a normal distribution of this half-width would have."""
        deviation = math.sqrt(math.log1p((half_width / _Z95) ** 2))
        return cls(half_width, -(deviation**2) / 2, deviation)

    @classmethod
    def of_interval(cls, low: float, high: float) -> "Spread":
        """The draws keep both ends. Approach 1, being symmetric, takes the wider side."""
        return cls(max(high - 1, 1 - low), math.log(low * high) / 2, math.log(high / low) / (2 * _Z95))

    def multipliers(self, normal: np.ndarray) -> np.ndarray:
        return np.exp(self.log_mean + self.log_deviation * normal)


@dataclass(frozen=True)
class Input:
    """Inputs of one name err together."""

    name: str
    spread: Spread


@dataclass(frozen=True)
class Uncertain:
    """A term whose uncertainty is known."""

    nfr: str
    activity: Input
    factor: Input
    flags: int
    notes: tuple[str, ...]
    fill: Input | None = None


class Stated:
    """The rows of the `uncertainties` table, by source, pollutant and category, and then by quantity."""

    def __init__(self, given: pd.DataFrame) -> None:
        self.rows: dict[tuple[str, str, str], dict[str, Any]] = {}
        for row in given.itertuples():
            self.rows.setdefault((row.source, row.pollutant, row.category), {})[row.quantity] = row

    def rows_of(self, name: str, pollutant: str, category: str) -> list[Any]:
        """The row for the activity; then that for the factor, or the three of its interval. Empty, if either lacks.

        A stated percentage comes before an interval, and then a category's own row before its source's.
        """
        levels = [self.rows.get((name, pollutant, one), {}) for one in (category, "")]
        activity, percentage, central = (
            next((rows[quantity] for rows in levels if quantity in rows), None)
            for quantity in ("activity_uncertainty", "factor_uncertainty", "factor_central")
        )
        if activity and percentage:
            return [activity, percentage]
        if not (activity and central):
            return []
        interval = self.rows[name, pollutant, central.category]
        return [activity, central, interval["factor_low"], interval["factor_high"]]


class UncertainInputs:
    """`given` is the `uncertainties` table, and `filled` the `filled_years` table."""

    def __init__(self, sources: Mapping[str, Source], given: pd.DataFrame, filled: pd.DataFrame) -> None:
        self._sources = sources
        self._errors = {(row.series, row.year): row.error_pct for row in filled.itertuples()}
        self._stated = Stated(given)
        for key, rows in self._stated.rows.items():
            self._refuse_faults(*key, rows)
        self._published = cache(self._look_up)

    def of(self, term: Any) -> Uncertain | None:
        """None unless that of the activity, of the factor and of any fill are all known."""
        found = self._published(term.source, term.pollutant, term.category, term.series)
        if found is None or "filled" not in term.quality.split("+"):
            return found
        error_pct = self._errors.get((term.series, term.year), math.nan)
        if math.isnan(error_pct):
            return None
        # The hindcast gives a root mean square, which stands for one standard deviation.
        return replace(found, fill=Input(f"fill of {term.series}", Spread.of_half_width(_Z95 * error_pct / 100)))

    def _look_up(self, name: str, pollutant: str, category: str, series: str) -> Uncertain | None:
        if not (rows := self._stated.rows_of(name, pollutant, category)):
            return None
        activity, factor, *ends = rows
        spread = Spread.of_half_width(factor.value)
        if ends:
            spread = Spread.of_interval(*(end.value / factor.value for end in ends))
        source = self._sources[name]
        group = factor.factor_group or (f"{name} {category}" if factor.category else self._group(source.nfr, series))
        return Uncertain(
            source.nfr,
            Input(mode(sorted(_series_of(source))), Spread.of_half_width(activity.value)),
            Input(f"{group} {pollutant}", spread),
            quality.flags(f"{activity.quality}+{factor.quality}"),
            tuple(filter(None, (activity.note, factor.note))),
        )

    def _group(self, nfr: str, series: str) -> str:
        """Within an NFR category, factors that multiply one series are taken as related, and others as not."""
        used = {one for source in self._sources.values() if source.nfr == nfr for one in _series_of(source)}
        return nfr if len(used) == 1 else f"{nfr} {series}"

    def _refuse_faults(self, name: str, pollutant: str, category: str, rows: dict[str, Any]) -> None:
        about = " ".join(filter(None, (name, category)))
        categories = list(self._sources[name].activity or VEHICLE_CATEGORIES)
        if category and category not in categories:
            cause = f"The uncertainty of {name} for {pollutant} names the category {category!r}"
            raise MethodError(SCHEMA, f"{cause}. {suggest(category, categories)}")
        ends = [rows[end].value for end in _INTERVAL if end in rows]
        if ends and not (len(ends) == len(_INTERVAL) and 0 < ends[0] <= ends[1] <= ends[2]):
            fix = "Give 0 < factor_low <= factor_central <= factor_high under factors/."
            raise MethodError(SCHEMA, f"The interval of the {about} factor for {pollutant} is not one. {fix}")


def _series_of(source: Source) -> list[str]:
    return list(source.activity.values()) or ["mileage"]
