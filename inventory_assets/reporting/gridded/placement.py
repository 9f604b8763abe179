"""Put one set of results on the grid: which pattern each source follows, and what that gives each cell."""

from collections.abc import Sequence
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from inventory_assets.model.datasets import TRAFFIC_COUNTS
from inventory_assets.model.errors import InputError, Problem
from inventory_assets.model.messages import Figure, joined, phrases, sentences
from inventory_assets.model.messages import message as _
from inventory_assets.model.provinces import listed, provinces
from inventory_assets.model.text import figure, rounded
from inventory_assets.model.vocabulary import OWNERS
from inventory_assets.model.years import spans
from inventory_assets.reporting.boundaries import FOLDER, credit, load_boundaries
from inventory_assets.reporting.figures import Emissions
from inventory_assets.reporting.gridded.cells import Cells, people_of, weights_of
from inventory_assets.reporting.gridded.geography import MUNICIPALITIES, ROAD_LINES, load_places
from inventory_assets.spatial.bases import OUTSIDE_STATE_NETWORK
from inventory_assets.spatial.driving import PARTS, counted_parts, wear_parts
from inventory_assets.spatial.patterns import Patterns, latest_counts
from inventory_assets.storage.database import Database, literal

UNIFORM = _(
    "Emissions are uniform within a province: a cell gets its share of the province's area, "
    "wherever the roads, plants and towns are."
)
PATTERNS = [*PARTS, "state_roads", "all_roads"]

_PAVING, _ROOFING = "2D3b", "2D3c"
_PEOPLE_MAY_DIFFER_BY = 1.5
_WORDS = {
    "wear": _(
        "counted traffic along its sections, urban driving with population, and other driving half with "
        "population and half with area (assumed)"
    ),
    "people": _("with population"),
    "state_roads": _("along the State's roads, by length"),
    "all_roads": _("along the roads that have a line, by length"),
    "country": _("half with population and half with area (assumed), as its sites are not known"),
}


class Placement:
    """Without municipalities and road lines, every pattern is the province's area."""

    def __init__(self, emissions: Emissions, data_raw: Path, cache: Path, domain: str = "national") -> None:
        self.emissions, self._database = emissions, emissions.database
        boundaries = load_boundaries(data_raw)
        weights = weights_of(boundaries, cache)
        towns, lines = (load_places(data_raw, form) for form in (MUNICIPALITIES, ROAD_LINES))
        self.is_uniform = towns.rows.empty and lines.rows.empty
        self.credits = [credit(FOLDER, boundaries.name, boundaries.citation, boundaries.sha256)]
        self.credits += towns.remarks + lines.remarks
        self._limits: list[str] = []
        self._parts: dict[int, dict[tuple[str, str], np.ndarray]] = {}
        if self.is_uniform:
            self.cells = Cells(weights, domain)
            return
        people = people_of(towns, boundaries, weights, cache)
        self._check_people(towns.rows, pd.Series(np.bincount(weights.region, people), list(provinces())))
        self.cells = Cells(weights, domain, self._shares(Patterns(weights, people, lines.rows)))

    def by_pattern(self, year: int, source: str, pollutant: str, by_province: np.ndarray) -> np.ndarray:
        """Provincial tonnes as `Cells.spread` takes them: a row for each pattern."""
        if self.is_uniform:
            return by_province[None]
        if (pattern := self._pattern_of(source)) != "wear":
            return _only(pattern) * by_province
        self.prepare([year])
        return self._parts[year].get((source, pollutant), _only("country")) * by_province

    def prepare(self, years: Sequence[int]) -> None:
        """Divide the road wear of these years, which is quicker for many at once."""
        years = [year for year in years if year not in self._parts]
        if self.is_uniform or not years:
            return
        self._parts |= {year: {} for year in years}
        terms = self._wear_terms[self._wear_terms.year.isin(years)]
        columns = f"year, source, category, province_code, share, {self._column('provincial_shares', 'counted_share')}"
        shares = self._database.frame(f"SELECT {columns} FROM provincial_shares WHERE year IN {literal(years)}")
        parts = wear_parts(terms, shares, self._counted_parts)
        figure_of_row, figures = parts.index.droplevel("province_code").factorize()
        province = pd.Index(list(provinces())).get_indexer(parts.index.get_level_values("province_code"))
        fractions = np.tile(_only("country"), (len(figures), 1, len(provinces())))
        fractions[figure_of_row, : len(PARTS), province] = parts[PARTS].to_numpy()
        for (year, source, pollutant), one in zip(figures, fractions, strict=True):
            self._parts[year][source, pollutant] = one

    def remarks(self, sources: Sequence[str]) -> list[str]:
        """How these sources were placed, and what is not known."""
        if self.is_uniform:
            return [
                UNIFORM,
                _("There are no files in data_raw/municipalities/ or data_raw/road_lines/ to place them by."),
            ]
        by_pattern: dict[str, list[str]] = {}
        for source in sources:
            by_pattern.setdefault(self._pattern_of(source), []).append(source)
        return [
            _("A cell's figure is an estimate, not a measurement. Every year is placed by the same roads and towns."),
            *(
                _("Within a province, %(sources)s: %(how)s.", sources=phrases(names), how=_WORDS[pattern])
                for pattern, names in by_pattern.items()
            ),
            *self._limits,
        ]

    def _pattern_of(self, name: str) -> str:
        source = self.emissions.sources[name]
        if source["method"] != "activity_times_factor":
            return "wear"
        if source["proxy"] == "state_roads":
            return "state_roads"
        if source["nfr"] == _PAVING:
            return "all_roads"
        return "people" if source["proxy"] == "population" or source["nfr"] == _ROOFING else "country"

    def _shares(self, patterns: Patterns) -> np.ndarray:
        (light, light_km), (heavy, heavy_km) = (patterns.traffic(self._counts, group) for group in ("light", "heavy"))
        if counted_km := self._counts.light.sum() + self._counts.heavy.sum():
            percent = 100 * (light_km + heavy_km) / counted_km
            share, years = Figure(percent, ".1f"), spans(self._counts.year)
            placed = _("%(percent)s % of the traffic counted in %(years)s has a line.", percent=share, years=years)
            rest = _("The rest, like roads without one, goes half with population and half with area.")
            self._limits.append(sentences(placed, rest))
        else:
            self._limits.append(_("There are no traffic counts, so no driving goes along the roads."))
        if len(strays := patterns.lines[~patterns.lines.in_province]):
            unused = _(
                "Lines that lie outside their province are not used: %(count)s in %(files)s, for %(places)s.",
                count=len(strays),
                files=joined(strays.file.unique()),
                places=listed(list(strays.province_code.unique())),
            )
            self._limits.append(unused)
        found = {"light": light, "heavy": heavy, "people": patterns.people, "country": patterns.country}
        found["state_roads"] = patterns.roads(["state", ""], self._state_roads_km())
        found["all_roads"] = patterns.roads([*OWNERS, ""], self._all_roads_km())
        return np.array([found[name] for name in PATTERNS])

    def _state_roads_km(self) -> pd.Series:
        sql = "SELECT province_code, arg_max(value, year) AS km FROM road_length WHERE owner = 'state' GROUP BY ALL"
        return self._database.frame(sql).set_index("province_code").km

    def _all_roads_km(self) -> pd.Series:
        """Without a table of all roads, lines stand for them only where the main roads are the State's."""
        rows = self._database.rows(
            """SELECT province_code, arg_max(km, year) AS km FROM (
                   SELECT year, province_code, coalesce(sum(value) FILTER (owner IS NULL), sum(value)) AS km
                   FROM road_length GROUP BY ALL HAVING bool_or(owner IS DISTINCT FROM 'state')) GROUP BY ALL"""
        )
        known = {row["province_code"]: row["km"] for row in rows}
        return pd.Series(known or dict.fromkeys(OUTSIDE_STATE_NETWORK, np.inf))

    def _check_people(self, towns: pd.DataFrame, placed: pd.Series) -> None:
        """A few towns of a province must not get all that goes with its population."""
        sql = "SELECT province_code, arg_max(value, year) AS people FROM population GROUP BY ALL ORDER BY ALL"
        files, problems = towns.groupby("province_code").file.last(), []
        for row in self._database.rows(sql):
            code, people = row["province_code"], row["people"]
            if code in files and not 1 / _PEOPLE_MAY_DIFFER_BY < placed[code] / people < _PEOPLE_MAY_DIFFER_BY:
                cause = f"puts {placed[code]:,.0f} people inside {listed([code])}, which has {figure(people)}"
                problems.append(Problem(files[code], cause, "Give each of its municipalities once, with its point."))
        if problems:
            raise InputError(*problems)
        if lacking := sorted(provinces().keys() - set(files.index)):
            which = listed(lacking) if len(files) else _("any province")
            remark = _("No municipalities are given for %(places)s, so area stands in for population.", places=which)
            self._limits.append(remark)
        if unplaced := round(towns.population.sum() - placed.sum()):
            count = rounded(unplaced)
            remark = _("%(count)s people have no point in their province, and follow its other towns.", count=count)
            self._limits.append(remark)

    @cached_property
    def _counts(self) -> pd.DataFrame:
        columns = [*TRAFFIC_COUNTS.key, "value"]
        if not _columns(self._database, TRAFFIC_COUNTS.name):
            return latest_counts(pd.DataFrame(columns=columns).astype({"value": float}))
        return latest_counts(self._database.frame(f"SELECT {', '.join(columns)} FROM {TRAFFIC_COUNTS.name}"))

    @cached_property
    def _counted_parts(self) -> pd.DataFrame:
        return counted_parts(self._counts, self._wear_terms)

    @cached_property
    def _wear_terms(self) -> pd.DataFrame:
        """Abrasion has no speed correction, so its urban part is that of the mileage."""
        return self._database.frame(
            f"""WITH wear AS (
                    SELECT year, source, category, coalesce(province_code, '') AS province_code, pollutant, method,
                           activity, emission_t, {self._column("emission_terms", "urban_share")}
                    FROM emission_terms JOIN sources USING (source) WHERE method <> 'activity_times_factor')
                SELECT * EXCLUDE (method), max(urban_share) FILTER (method = 'road_abrasion')
                       OVER (PARTITION BY year, category, province_code) AS urban_km
                FROM wear ORDER BY ALL"""
        )

    def _column(self, table: str, name: str) -> str:
        """SQL for a column that an earlier release's warehouse lacks."""
        return name if name in _columns(self._database, table) else f"NULL::DOUBLE AS {name}"


def _columns(database: Database, table: str) -> list[str]:
    return [row["column_name"] for row in database.rows("FROM duckdb_columns() WHERE table_name = ?", table)]


def _only(pattern: str) -> np.ndarray:
    return np.array([[float(name == pattern)] for name in PATTERNS])
