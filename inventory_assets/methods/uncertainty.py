"""Uncertainty of level and trend: IPCC Approach 1, and a Monte Carlo with lognormal inputs.

A factor is the same in every year. An activity, and the error of filling it, are independent between years.
"""

import math
import zlib
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from typing import Any

import numpy as np
import pandas as pd

from inventory_assets.methods.uncertain_inputs import Input, Uncertain, UncertainInputs
from inventory_assets.model.configuration.settings import FIRST_YEAR, MonteCarlo
from inventory_assets.model.configuration.sources import Source
from inventory_assets.model.declarations.tables import ENOUGH_COVERED, UNCERTAINTY_LEVEL, UNCERTAINTY_TREND
from inventory_assets.model.names import quality
from inventory_assets.model.wording.messages import Phrase, packed, phrases, sentences
from inventory_assets.model.wording.messages import message as _

_ENDS = (0.025, 0.975)
_TERM = ["pollutant", "year", "source", "category", "series", "quality"]


class Draws:
    """Each input has its own stream, seeded by its name, so adding a source changes no other's draws."""

    def __init__(self, settings: MonteCarlo) -> None:
        self._settings = settings
        self._multipliers = lru_cache(maxsize=256)(self._draw)

    def _draw(self, one: Input, year: int | None) -> np.ndarray:
        name = one.name if year is None else f"{one.name} {year}"
        generator = np.random.default_rng([self._settings.seed, zlib.crc32(name.encode())])
        return one.spread.multipliers(generator.standard_normal(self._settings.draws))

    def of(self, term: Uncertain, emission: float, year: int) -> np.ndarray:
        drawn = emission * self._multipliers(term.factor, None) * self._multipliers(term.activity, year)
        return drawn * self._multipliers(term.fill, year) if term.fill else drawn


@dataclass(frozen=True)
class Total:
    """One pollutant of some sources in one year."""

    year: int
    terms: list[tuple[str, Uncertain, float]]
    """Source, uncertainty and tonnes of each term whose uncertainty is known."""
    uncovered_t: float
    draws: Draws

    @property
    def covered_t(self) -> float:
        return math.fsum(emission for *_, emission in self.terms)

    @property
    def whole_t(self) -> float:
        return self.covered_t + self.uncovered_t

    @property
    def covered_share(self) -> float:
        return self.covered_t / self.whole_t if self.whole_t else math.nan

    @cached_property
    def sample(self) -> np.ndarray:
        """The uncovered part is held fixed."""
        alike: dict[Uncertain, float] = defaultdict(float)
        for _source, term, emission in self.terms:
            alike[term] += emission
        return np.add.reduce([self.draws.of(*one, self.year) for one in alike.items()]) + self.uncovered_t

    def errors_t(self, role: str) -> dict[str, float]:
        """The half-width that each independent `activity`, `factor` or `fill` gives. Related ones add up."""
        errors: dict[str, float] = defaultdict(float)
        for _source, term, emission in self.terms:
            if one := getattr(term, role):
                # Approach 1 takes the activity of each NFR category as independent.
                name = {"factor": one.name, "activity": term.nfr, "fill": f"{term.nfr} {one.name}"}[role]
                errors[name] += emission * one.spread.half_width
        return errors

    def percent(self, *roles: str) -> float:
        return 100 * math.hypot(*(error for role in roles for error in self.errors_t(role).values())) / self.covered_t

    def by_factor_t(self) -> dict[str, float]:
        emissions: dict[str, float] = defaultdict(float)
        for _source, term, emission in self.terms:
            emissions[term.factor.name] += emission
        return emissions

    @property
    def notes(self) -> dict[str, str]:
        """What the rows behind the percentages say of them, such as that one is stated for a wider category."""
        sources: dict[str, dict[str, None]] = defaultdict(dict)
        for source, term, _emission in self.terms:
            for note in term.notes:
                sources[note.rstrip(".")][source] = None
        several = len({source for source, *_others in self.terms}) > 1
        return _noted(tuple((note, tuple(names) * several) for note, names in sources.items()))


@cache
def _noted(statements: tuple[tuple[str, tuple[str, ...]], ...]) -> dict[str, str]:
    said = [
        _("%(sources)s: %(note)s.", sources=phrases(names), note=Phrase(note))
        if names
        else _("%(note)s.", note=Phrase(note))
        for note, names in statements
    ]
    return {"note": " ".join(said), "note_data": packed(sentences(*said))}


def _interval(draws: np.ndarray) -> np.ndarray:
    """Several times quicker than `np.quantile`."""
    ranks = [round(end * (len(draws) - 1)) for end in _ENDS]
    return np.sort(draws)[ranks]


def trend_points(base: Total, latest: Total) -> float:
    """C is the base year's emission and D the latest, as in the IPCC's table."""
    sum_c, sum_d = base.whole_t, latest.whole_t
    before, after = base.by_factor_t(), latest.by_factor_t()
    widths = {name: error / before[name] for name, error in base.errors_t("factor").items()}
    widths |= {name: error / after[name] for name, error in latest.errors_t("factor").items()}
    parts = []
    for name, width in widths.items():
        c, d = before[name], after[name]
        type_a = abs(100 * (0.01 * d + sum_d - 0.01 * c - sum_c) / (0.01 * c + sum_c) - 100 * (sum_d - sum_c) / sum_c)
        parts.append(type_a * width)
    parts += [error / sum_c * math.sqrt(2) for error in latest.errors_t("activity").values()]
    # A fill belongs to its own year alone, so it takes no factor of √2.
    parts += [error / sum_c for error in latest.errors_t("fill").values()]
    parts += [error * sum_d / sum_c**2 for error in base.errors_t("fill").values()]
    return 100 * math.hypot(*parts)


def estimate(
    sources: Mapping[str, Source], tables: Mapping[str, pd.DataFrame], settings: MonteCarlo
) -> dict[str, pd.DataFrame]:
    national = tables["emissions_national"].dropna(subset="emission_t")
    national = national[national.source.isin(list(sources))]  # A stale year may hold one since removed.
    inputs = UncertainInputs(sources, tables["uncertainties"], tables["filled_years"])
    terms = defaultdict(list)
    emitting = tables["emission_terms"].query("emission_t > 0")
    for term in emitting.groupby(_TERM, as_index=False).emission_t.sum().itertuples():
        terms[term.pollutant, term.year, term.source].append(term)
    draws, levels, trends = Draws(settings), [], []
    for pollutant, figures in national.groupby("pollutant"):
        base = None
        for year, scopes, parts in _sums(sources, figures):
            found = [(term, inputs.of(term)) for part in parts for term in terms[pollutant, year, part.source]]
            covered = [(term.source, known, term.emission_t) for term, known in found if known]
            total = Total(year, covered, math.fsum(term.emission_t for term, known in found if not known), draws)
            labels = [part.quality for part in parts] + [quality.describe(known.flags) for _, known, _ in covered]
            row = {"year": year, "pollutant": pollutant, "covered_share": total.covered_share}
            row |= {"emission_t": math.fsum(part.emission_t for part in parts)} | total.notes
            row["quality"] = quality.describe(quality.flags("+".join(labels)))
            level = row | _level(total)
            levels += [level | {"scope": scope} for scope in scopes]
            if "total" in scopes and covered and year == FIRST_YEAR:
                base = total
            elif "total" in scopes and base:
                trends.append(row | {"scope": "total"} | _trend(base, total))
    return {
        table.name: pd.DataFrame(found, columns=table.column_names)
        for table, found in ((UNCERTAINTY_LEVEL, levels), (UNCERTAINTY_TREND, trends))
    }


def _sums(sources: Mapping[str, Source], figures: pd.DataFrame) -> Iterator[tuple[int, list[str], list[Any]]]:
    """Year, scopes and national figures of each source, NFR code and total. A sum with a missing part is missing.

    Scopes of the same sources come together, so that their sum is drawn once.
    """
    values = {(row.year, row.source): row for row in figures.itertuples()}
    estimating = sorted(set(figures.source))
    scopes = {name: [name] for name in estimating} | {"total": estimating}
    scopes |= {sources[name].nfr: [n for n in estimating if sources[n].nfr == sources[name].nfr] for name in estimating}
    alike = defaultdict(list)
    for scope, sums in scopes.items():
        alike[tuple(sums)].append(scope)
    for year in sorted(set(figures.year)):
        for names, together in alike.items():
            if all((year, name) in values for name in names):
                yield year, together, [values[year, name] for name in names]


def _level(total: Total) -> dict[str, float]:
    if not total.terms:
        return {}
    low, high = _interval(total.sample)
    percent = total.percent("activity", "factor", "fill")
    return {"approach1_pct": percent, "low_t": low, "high_t": high, "fill_pct": total.percent("fill")}


def _trend(base: Total, latest: Total) -> dict[str, float]:
    """The uncertainty of a small part's trend says nothing of the total's."""
    change = {"trend_pct": 100 * (latest.whole_t / base.whole_t - 1)}
    if not (base.covered_share >= ENOUGH_COVERED and latest.covered_share >= ENOUGH_COVERED):
        return change
    low, high = 100 * (_interval(latest.sample / base.sample) - 1)
    return change | {"approach1_points": trend_points(base, latest), "low_pct": low, "high_pct": high}
