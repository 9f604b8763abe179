"""Why a row that no figure moves with is not used, and what would make it count."""

from collections.abc import Callable
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd

from inventory_assets.lineage.ledger import Groups
from inventory_assets.model.datasets import DATASET_OF, PROXY_TABLES, RAW_TABLES
from inventory_assets.model.errors import suggest
from inventory_assets.model.settings import SETTINGS_FILE, SOURCES_FILE, Config
from inventory_assets.model.years import spans
from inventory_assets.pipeline.accounting.factor_reasons import FactorReasons
from inventory_assets.pipeline.accounting.verdict import COMPARED, OUTSIDE_YEARS, UNUSED, Verdict, outranked_by

_FINER = {"province_code", "fuel", "segment", "euro_standard", "driving_mode", "section"}
"""No reason for an activity or a proxy depends on these, so a large table needs few."""

_CHOOSE_A_PROXY = f"Choose a proxy that takes it under `[proxies]` in {SETTINGS_FILE}, or remove it."
_NO_YEAR_TAKES_IT = Verdict(
    UNUSED, "No year with emissions to share takes its shares from this year, as other years of the proxy are nearer."
)


class Reasons:
    def __init__(
        self, config: Config, rows: Callable[[str], pd.DataFrame], national: Callable[[], pd.DataFrame]
    ) -> None:
        self._config, self._rows, self._national = config, rows, national
        self._years = config.settings.years()
        self._has_wear = any(source.is_road_wear for source in config.sources.values())

    def of(self, name: str, idle: pd.DataFrame, used: pd.DataFrame) -> np.ndarray:
        """A verdict for each of the `idle` rows of that table."""
        if DATASET_OF[name] == "published":
            return np.full(len(idle), Verdict(COMPARED, "Results are only compared with it."), dtype=object)
        key = RAW_TABLES[name].key
        if DATASET_OF[name] == "factors":
            reason = FactorReasons(self._config, self._rows, used).of(name)
        else:
            idle = idle.assign(is_national=idle.province_code == "") if name == "fleet" else idle
            key = [column for column in (*key, "is_national") if column in idle and column not in _FINER]
            reason = {"fleet": partial(self._fleet, used)}.get(name) or getattr(self, f"_{name}", self._production)
        alike = Groups.of(idle, key)
        verdicts = [self._outside(row) or reason(row) for row in idle.take(alike.firsts).itertuples()]
        return np.array(verdicts, dtype=object)[alike.of_row]

    def _outside(self, row: Any) -> Verdict | None:
        year = getattr(row, "year", 0)
        first, last = year or getattr(row, "first_year", 0), year or getattr(row, "last_year", 0)
        if first <= self._years[-1] and not 0 < last < self._years[0]:
            return None
        fix = f" `last_year` in {SETTINGS_FILE} sets the end." if first > self._years[-1] else ""
        return Verdict(OUTSIDE_YEARS, f"The inventory covers {spans(self._years)}, and no year leans on it.{fix}")

    # Activity

    @cached_property
    def _sources_of(self) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {}
        for name, source in self._config.sources.items():
            for series in set(source.activity.values()) or {"mileage"}:
                found.setdefault(series, []).append(name)
        return found

    @cached_property
    def _surrogates(self) -> set[str]:
        return {gap.surrogate for gap in self._config.settings.gaps.values() if gap.surrogate}

    def _of_series(self, series: str, year: int) -> Verdict | None:
        """None if nothing reads the series."""
        if series in self._sources_of:
            figures = self._national()
            figures = figures[figures.source.isin(self._sources_of[series]) & (figures.year == year)]
            lacking = figures.note[(figures.notation_key == "NE") & figures.note.str.endswith(f" for {year}")]
            if len(lacking):
                what = lacking.iloc[0].removeprefix("No ").removesuffix(f" for {year}")
                fix = f"Give that too, or fill it under `[gaps]` in {SETTINGS_FILE}."
                return Verdict(UNUSED, f"The figures of its year are NE, as there is no {what}. {fix}")
            return Verdict(UNUSED, "It is only multiplied by zero. Check the factors that go with it.")
        if series in self._surrogates:
            return Verdict(COMPARED, "No filled year leans on this year of the surrogate. It helps measure the fill.")
        return None

    def _production(self, row: Any) -> Verdict:
        series = getattr(row, "series", row.quantity.replace("roofing_m2", "roofing_t"))
        known = sorted({*self._sources_of, *self._surrogates})
        if hasattr(row, "series") and series in known and series not in self._other_series:
            return Verdict(UNUSED, f"The series {series} is read from its own folder of data_raw/. Move it there.")
        cause = f"No source in {SOURCES_FILE} and no fill in {SETTINGS_FILE} reads the series {series}"
        near = suggest(series, known)
        fix = near if near.endswith("?") and hasattr(row, "series") else "Name it in one of them, or remove it."
        return self._of_series(series, row.year) or Verdict(UNUSED, f"{cause}. {fix}")

    @cached_property
    def _other_series(self) -> set[str]:
        own = {measure.name for raw in RAW_TABLES.values() for measure in raw.measures} | {"mileage", "fleet"}
        return {*self._sources_of, *self._surrogates} - own

    def _mileage(self, row: Any) -> Verdict:
        verdict = self._of_series("mileage", row.year)
        if verdict is None:
            return Verdict(UNUSED, f"No source in {SOURCES_FILE} reads mileage. Add one, or remove it.")
        if row.quantity != "mean_mileage_km":
            return verdict
        fleet = self._rows("fleet")
        if not ((fleet.category == row.category) & (fleet.year == row.year)).any():
            fix = "Add that fleet under fleet/, in the inventory's own categories, or give the total mileage."
            return Verdict(UNUSED, f"It is a mean per vehicle, and its year has no {row.category} fleet. {fix}")
        cause = f"The {row.category} fleet of its year has no vehicles of its class"
        return verdict if " NE" in verdict.reason else Verdict(UNUSED, f"{cause}. Check the class's name in both.")

    def _driving_pattern(self, row: Any) -> Verdict:
        cause = f"No {row.category} mileage takes the pattern of its year"
        return Verdict(UNUSED, f"{cause}: that mileage has its own driving modes, or no tyre or brake figure is known.")

    def _heavy_vehicles(self, row: Any) -> Verdict:
        cause = f"No tyre or brake factor is scaled for its class of {row.category} in its year"
        fix = "That needs mileage or a `mileage_share` of that segment, and no factor of the category's own."
        return Verdict(UNUSED, f"{cause}. {fix}")

    # Proxies

    def _proxies_reading(self, table: str) -> set[str]:
        return {source.proxy for source in self._config.sources.values() if table in PROXY_TABLES[source.proxy]}

    def _population(self, row: Any) -> Verdict:
        if verdict := self._of_series("population", row.year):
            return verdict
        if self._proxies_reading("population"):
            return _NO_YEAR_TAKES_IT
        return Verdict(UNUSED, f"No source is shared by population. {_CHOOSE_A_PROXY}")

    def _road_length(self, row: Any) -> Verdict:
        proxies, roads = self._proxies_reading("road_length"), self._rows("road_length")
        owners = set(roads.owner[roads.year == row.year])
        if not proxies or (proxies == {"state_roads"} and row.owner != "state"):
            return Verdict(UNUSED, f"No source is shared by these roads. {_CHOOSE_A_PROXY}")
        if row.owner not in ("", "state") and "" in owners:
            return outranked_by(roads[(roads.year == row.year) & (roads.owner == "")], "All roads come before owners.")
        if row.owner == "provincial" and "regional" not in owners:
            return Verdict(UNUSED, "The length of all roads needs the regional roads of its year too. Add them.")
        return _NO_YEAR_TAKES_IT

    def _fleet(self, used: pd.DataFrame, row: Any) -> Verdict:
        if row.is_national:
            cause = f"A national fleet only multiplies a mean mileage, and none for {row.category} in its year takes it"
            fix = "To share emissions among provinces, give the fleet by province."
            return self._of_series("fleet", row.year) or Verdict(UNUSED, f"{cause}. {fix}")
        if not self._proxies_reading("fleet"):
            return Verdict(UNUSED, f"No source is shared by the fleet. {_CHOOSE_A_PROXY}")
        classes = [(one.category, one.fleet_class.split("_and_")) for one in self._rows("fleet_proxies").itertuples()]
        shared = {category for category, members in classes if row.category in members}
        fix = "Rows of `category, fleet_class, rank` under factors/ choose the class."
        if not shared:
            return Verdict(UNUSED, f"No category is shared among provinces by the class {row.category}. {fix}")
        rivals = {member for category, members in classes if category in shared for member in members}
        if len(chosen := used[used.category.isin(rivals) & (used.province_code != "") & (used.year == row.year)]):
            return outranked_by(chosen, fix)
        cause = f"No year takes its shares from the class {row.category} in its year"
        return Verdict(UNUSED, f"{cause}: another class or a nearer year serves, or mileage is by province. {fix}")

    def _traffic_counts(self, _: Any) -> Verdict:
        if not self._has_wear:
            return Verdict(UNUSED, f"Only road wear is shared by counts, and {SOURCES_FILE} has none. Remove them.")
        if not self._proxies_reading("traffic_counts"):
            fix = f'To share by them, write `SOURCE = "traffic"` under `[proxies]` in {SETTINGS_FILE}.'
            return Verdict(COMPARED, f"The provinces are only checked against these counts. {fix}")
        cause = "its province keeps its share of the fleet, which is more, or the mileage is by province or unknown"
        return Verdict(COMPARED, f"The provinces are only checked against it: {cause}.")
