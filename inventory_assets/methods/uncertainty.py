"""Uncertainty of level and trend: IPCC Approach 1, and a Monte Carlo with lognormal inputs.

A factor is the same in every year, and shared by the sources of one NFR category. An activity is
independent between years, and shared by the sources that use its series.
"""

import math
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache, reduce
from operator import or_
from statistics import NormalDist, mode
from typing import Any

import numpy as np
import pandas as pd

from inventory_assets.model import quality
from inventory_assets.model.checks import SCHEMA, MethodError
from inventory_assets.model.settings import FIRST_YEAR, MonteCarlo, Source
from inventory_assets.model.tables import UNCERTAINTY_LEVEL, UNCERTAINTY_TREND

_Z95 = NormalDist().inv_cdf(0.975)
_ENDS = (0.025, 0.975)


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
class Uncertain:
    """One pollutant of one source, where its uncertainty is published."""

    nfr: str
    series: str
    pollutant: str
    activity: Spread
    factor: Spread
    flags: int


Emissions = Sequence[tuple[Uncertain, float]]


class Draws:
    """Each input has its own stream, seeded by its name, so adding a source changes no other's draws."""

    def __init__(self, settings: MonteCarlo) -> None:
        self._settings = settings
        self._normal = lru_cache(maxsize=256)(self._draw)
        self._activity = lru_cache(maxsize=256)(
            lambda spread, name, year: spread.multipliers(self._normal(f"{name} {year}"))
        )
        self._factor = cache(lambda one: one.factor.multipliers(self._normal(f"{one.nfr} {one.pollutant}")))

    def _draw(self, name: str) -> np.ndarray:
        generator = np.random.default_rng([self._settings.seed, zlib.crc32(name.encode())])
        return generator.standard_normal(self._settings.draws)

    def total(self, emissions: Emissions, year: int) -> np.ndarray:
        parts = (
            emission * self._factor(one) * self._activity(one.activity, one.series, year) for one, emission in emissions
        )
        return reduce(np.add, parts)


def _interval(draws: np.ndarray) -> np.ndarray:
    """Several times quicker than `np.quantile`."""
    ranks = [round(end * (len(draws) - 1)) for end in _ENDS]
    return np.partition(draws, ranks)[ranks]


def _by_category(emissions: Emissions) -> dict[str, np.ndarray]:
    """Emission, and its absolute activity and factor uncertainty, of each NFR category."""
    categories: dict[str, np.ndarray] = {}
    for one, emission in emissions:
        added = emission * np.array([1, one.activity.half_width, one.factor.half_width])
        categories[one.nfr] = categories.get(one.nfr, 0) + added
    return categories


def level_percent(emissions: Emissions) -> float:
    categories = _by_category(emissions).values()
    total = sum(emission for emission, _, _ in categories)
    return 100 * math.hypot(*(part for _, *parts in categories for part in parts)) / total


def trend_points(base: Emissions, latest: Emissions) -> float:
    before, after = _by_category(base), _by_category(latest)
    sum_c, sum_d = (sum(values[0] for values in year.values()) for year in (before, after))
    parts = []
    for nfr in after:
        c, d = before[nfr][0], after[nfr][0]
        _, activity, factor = after[nfr] / d if d else before[nfr] / (c or 1)
        type_a = abs(100 * (0.01 * d + sum_d - 0.01 * c - sum_c) / (0.01 * c + sum_c) - 100 * (sum_d - sum_c) / sum_c)
        parts += [type_a * factor, d / sum_c * math.sqrt(2) * activity]
    return 100 * math.hypot(*parts)


def estimate(
    sources: Mapping[str, Source], tables: Mapping[str, pd.DataFrame], settings: MonteCarlo
) -> dict[str, pd.DataFrame]:
    national = tables["emissions_national"].dropna(subset="emission_t")
    national = national[national.source.isin(list(sources))]  # A stale year may hold one since removed.
    known, draws = _published(sources, tables["uncertainties"]), Draws(settings)
    sample = cache(draws.total)
    interval = cache(lambda emissions, year: _interval(sample(emissions, year)))
    levels, trends = [], []
    for pollutant, rows in national.groupby("pollutant"):
        values = {(row.year, row.source): (row.emission_t, quality.flags(row.quality)) for row in rows.itertuples()}
        estimating = sorted(set(rows.source))
        scopes = {name: [name] for name in estimating} | {"total": estimating}
        scopes |= {
            nfr: [n for n in estimating if sources[n].nfr == nfr] for nfr in (sources[n].nfr for n in estimating)
        }
        base: Emissions = ()
        for year in sorted(set(rows.year)):
            for scope, names in scopes.items():
                if any((year, name) not in values for name in names):
                    continue  # A sum with a missing part is missing.
                total = sum(values[year, name][0] for name in names)
                covered = tuple((known[n, pollutant], values[year, n][0]) for n in names if (n, pollutant) in known)
                covered_t = sum(emission for _, emission in covered)
                flags = reduce(or_, [values[year, name][1] for name in names] + [one.flags for one, _ in covered])
                row: dict[str, Any] = {"year": year, "scope": scope, "pollutant": pollutant, "emission_t": total}
                row |= {"covered_share": covered_t / total if total else math.nan, "quality": quality.describe(flags)}
                if covered_t:
                    low, high = interval(covered, year) + (total - covered_t)
                    row |= {"approach1_pct": level_percent(covered), "low_t": low, "high_t": high}
                levels.append(row)
                if scope == "total" and covered_t and year == FIRST_YEAR:
                    base = covered
                elif scope == "total" and base:
                    low, high = 100 * (_interval(sample(covered, year) / sample(base, FIRST_YEAR)) - 1)
                    change = 100 * (covered_t / sum(emission for _, emission in base) - 1)
                    found = {"trend_pct": change, "approach1_points": trend_points(base, covered)}
                    trends.append(row | found | {"low_pct": low, "high_pct": high})
        sample.cache_clear()
    return {
        table.name: pd.DataFrame(found, columns=table.column_names)
        for table, found in ((UNCERTAINTY_LEVEL, levels), (UNCERTAINTY_TREND, trends))
    }


def _published(sources: Mapping[str, Source], rows: pd.DataFrame) -> dict[tuple[str, str], Uncertain]:
    """A figure is covered only where both its activity's and its factor's uncertainty are given."""
    known = {}
    for (name, pollutant), group in rows.groupby(["source", "pollutant"]):
        given = dict(zip(group.quantity, group.value, strict=True))
        ends = [given.get(f"factor_{end}") for end in ("low", "central", "high")]
        if "factor_uncertainty" in given:
            factor = Spread.of_half_width(given["factor_uncertainty"])
        elif ends == [None] * 3:
            continue
        elif None in ends or not 0 < given["factor_low"] <= given["factor_central"] <= given["factor_high"]:
            fix = "Give 0 < factor_low <= factor_central <= factor_high under factors/."
            raise MethodError(SCHEMA, f"The interval of the {name} factor for {pollutant} is not one. {fix}")
        else:
            factor = Spread.of_interval(
                *(given[end] / given["factor_central"] for end in ("factor_low", "factor_high"))
            )
        if "activity_uncertainty" in given:
            series = mode(sorted(sources[name].activity.values()) or ["mileage"])
            activity, flags = (
                Spread.of_half_width(given["activity_uncertainty"]),
                quality.flags("+".join(group.quality)),
            )
            known[name, pollutant] = Uncertain(sources[name].nfr, series, pollutant, activity, factor, flags)
    return known
