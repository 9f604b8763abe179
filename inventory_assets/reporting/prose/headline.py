"""Each pollutant's latest complete total, and how uncertain it is."""

import math
from dataclasses import dataclass, field

from inventory_assets.model.declarations.tables import ENOUGH_COVERED
from inventory_assets.model.names.provinces import CANARY_ISLANDS
from inventory_assets.model.wording.messages import Message, as_stored, parts_of, phrases
from inventory_assets.model.wording.messages import message as _
from inventory_assets.reporting.figures import Emissions, Figure, add
from inventory_assets.reporting.prose.wording import in_report_order
from inventory_assets.storage.database import Row


class Uncertainties:
    def __init__(self, emissions: Emissions) -> None:
        levels = emissions.database.rows("FROM uncertainty_level")
        self._levels = {(row["year"], row["scope"], row["pollutant"]): row for row in levels}
        trends = emissions.database.rows("FROM uncertainty_trend")
        # The first release drew unrelated factors together, which made its trends look far too certain.
        self._trends = {(row["year"], row["pollutant"]): row for row in trends if "note" in row}
        self._names = {source: row["name"] for source, row in emissions.sources.items()}
        self._stated = emissions.database.rows("FROM uncertainties WHERE note IS NOT NULL ORDER BY source, note")

    def level(self, year: int, scope: str, pollutant: str, figure: Figure) -> Row | None:
        """None also where a stale warehouse worked it out for another figure."""
        row = self._levels.get((year, scope, pollutant))
        matches = row and figure.value is not None and math.isclose(row["emission_t"], figure.value, rel_tol=1e-9)
        return row if matches else None

    def interval(self, year: int, scope: str, pollutant: str, figure: Figure) -> Row | None:
        row = self.level(year, scope, pollutant, figure)
        return row if row and (row["covered_share"] or 0) >= ENOUGH_COVERED else None

    def statements(self, level: Row) -> list[str]:
        """What its percentages were stated for. The first release kept that only beside the inputs."""
        if "note" not in level:
            rows = (row for row in self._stated if row["pollutant"] == level["pollutant"])
            return list(dict.fromkeys(f"{self._names.get(row['source'])}: {row['note']}." for row in rows))
        return [self._with_names(one) for one in parts_of(as_stored(level, "note"), " ")]

    def _with_names(self, said: str) -> str:
        if not isinstance(said, Message) or "sources" not in said.values:
            return said
        names = phrases(self._names.get(source, source) for source in said.values["sources"].parts)
        return _("%(sources)s: %(note)s.", sources=names, note=said.values["note"])

    def trend(self, year: int, pollutant: str) -> Row | None:
        return self._trends.get((year, pollutant))


@dataclass(frozen=True)
class Headline:
    pollutant: str
    sources: list[str]
    not_estimated: list[str]
    year: int | None = None
    """None where no year has a figure for all of `sources`."""
    figure: Figure | None = None
    covered_share: float | None = None
    interval: Row | None = None
    change_pct: float | None = None
    """Since the first year of the series."""
    change_points: float | None = None
    emep_t: float | None = None
    """Without the Canary Islands."""
    statements: list[str] = field(default_factory=list)
    """What the percentages behind `interval` were stated for, a sentence each."""


def headlines(emissions: Emissions, uncertainties: Uncertainties) -> list[Headline]:
    return [_headline(emissions, uncertainties, one) for one in in_report_order(emissions.pollutants)]


def _headline(emissions: Emissions, uncertainties: Uncertainties, pollutant: str) -> Headline:
    sources, others = emissions.estimating(pollutant), emissions.not_estimating(pollutant)
    totals = {year: emissions.total(year, pollutant) for year in emissions.years}
    values = {year: total.value for year, total in totals.items() if total.value is not None}
    if not values:
        return Headline(pollutant, sources, others)
    year, first = max(values), emissions.years[0]
    level = uncertainties.level(year, "total", pollutant, totals[year])
    interval = uncertainties.interval(year, "total", pollutant, totals[year])
    change = 100 * (values[year] / values[first] - 1) if values.get(first) and year != first else None
    both_covered = interval and uncertainties.interval(first, "total", pollutant, totals[first])
    trend = uncertainties.trend(year, pollutant) if both_covered else None
    covered = level["covered_share"] if level else None
    points = trend["approach1_points"] if trend else None
    said = uncertainties.statements(interval) if interval else []
    emep = add(emissions.without(CANARY_ISLANDS, year, source, pollutant) for source in sources).value
    return Headline(pollutant, sources, others, year, totals[year], covered, interval, change, points, emep, said)
