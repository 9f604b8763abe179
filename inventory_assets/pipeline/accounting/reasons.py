"""Why a row that no figure moves with is not used, and what would make it count."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd

from inventory_assets.lineage.frames import stack
from inventory_assets.lineage.ledger import Groups
from inventory_assets.methods.terms import lacking_activity
from inventory_assets.model.configuration.settings import Config
from inventory_assets.model.declarations.datasets import DATASET_OF, NATIONAL_TOTALS, PROXY_TABLES, RAW_TABLES
from inventory_assets.model.declarations.geography import GEOGRAPHY
from inventory_assets.model.errors import suggest
from inventory_assets.model.names.nomenclature import NATIONAL_TOTAL, counted_codes
from inventory_assets.model.wording.messages import Phrase, sentences
from inventory_assets.model.wording.messages import message as _
from inventory_assets.model.years import spans
from inventory_assets.pipeline.accounting.factor_reasons import FactorReasons
from inventory_assets.pipeline.accounting.verdict import COMPARED, OUTSIDE_YEARS, UNUSED, Verdict, outranked_by, unused

_FINER = {"region_code", "province_code", "fuel", "segment", "euro_standard", "driving_mode", "section"}
"""No reason for an activity or a proxy depends on these, so a large table needs few."""

_CHOOSE_A_PROXY = _("Choose a proxy that takes it under `[proxies]` in inventory.toml, or remove it.")
_NO_YEAR_TAKES_IT = unused(
    _("No year with emissions to share takes its shares from this year, as other years of the proxy are nearer.")
)
_RANKS = Verdict(COMPARED, _("It serves to rank the key categories, and enters no emission."))
_MEMO_ITEM = Verdict(UNUSED, _("It is a memo item or another row outside the national total."), is_expected=True)
_NO_GRID = unused(_("There are no boundaries, and so no grid."), _("Add them under boundaries/."))
_NOT_ON_THE_GRID = unused(_("It has no point or line in the province that it names."), _("Check both."))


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
            return np.full(len(idle), Verdict(COMPARED, _("Results are only compared with it.")), dtype=object)
        if name == NATIONAL_TOTALS.name:
            return np.where(idle.nfr.isin([*counted_codes(), NATIONAL_TOTAL]), _RANKS, _MEMO_ITEM)  # type: ignore[call-overload]
        if name in GEOGRAPHY:
            return np.full(len(idle), _NOT_ON_THE_GRID if len(self._rows("boundaries")) else _NO_GRID, dtype=object)
        key, name = RAW_TABLES[name].key, name.removesuffix("_by_community")
        if DATASET_OF[name] == "factors":
            reason = FactorReasons(self._config, self._rows, used).of(name)
        else:
            idle = (
                idle.assign(is_national=(idle.province_code == "") & ("region_code" not in key))
                if name == "fleet"
                else idle
            )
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
        fix = _("`last_year` in inventory.toml sets the end.") if first > self._years[-1] else ""
        cause = _("The inventory covers %(years)s, and no year leans on it.", years=spans(self._years))
        return Verdict(OUTSIDE_YEARS, sentences(cause, fix))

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

    def _lacking(self, series: str, year: int) -> str:
        """The activity for want of which that year's figures are NE, if they are."""
        figures = self._national()
        figures = figures[figures.source.isin(self._sources_of.get(series, ())) & (figures.year == year)]
        return next(filter(None, map(lacking_activity, figures.note_data[figures.notation_key == "NE"])), "")

    def _of_series(self, series: str, year: int) -> Verdict | None:
        """None if nothing reads the series."""
        if series in self._sources_of:
            if what := self._lacking(series, year):
                fix = _("Give that too, or fill it under `[gaps]` in inventory.toml.")
                return unused(_("The figures of its year are NE, as there is none for %(what)s.", what=what), fix)
            return unused(_("It is only multiplied by zero. Check the factors that go with it."))
        if series in self._surrogates:
            return Verdict(
                COMPARED, _("No filled year leans on this year of the surrogate. It helps measure the fill.")
            )
        return None

    def _production(self, row: Any) -> Verdict:
        series = getattr(row, "series", row.quantity.replace("roofing_m2", "roofing_t"))
        known = sorted({*self._sources_of, *self._surrogates})
        if hasattr(row, "series") and series in known and series not in self._other_series:
            cause = _("The series `%(series)s` is read from its own folder of data_raw/. Move it there.", series=series)
            return unused(cause)
        cause = _(
            "No source in sources.toml and no fill in inventory.toml reads the series `%(series)s`.", series=series
        )
        if not hasattr(row, "series"):
            fix = _("Name it in one of them, or remove its values.")
            return self._of_series(series, row.year) or replace(unused(cause, fix), quantity=row.quantity)
        near = suggest(series, known)
        fix = near if near.endswith("?") else _("Name it in one of them, or remove it.")
        return self._of_series(series, row.year) or unused(cause, fix)

    @cached_property
    def _other_series(self) -> set[str]:
        own = {one.name for raw in RAW_TABLES.values() if not raw.listed_by for one in raw.measures} | {
            "mileage",
            "fleet",
        }
        return {*self._sources_of, *self._surrogates} - own

    def _mileage(self, row: Any) -> Verdict:
        verdict = self._of_series("mileage", row.year)
        if verdict is None:
            return unused(_("No source in sources.toml reads mileage. Add one, or remove it."))
        if row.quantity != "mean_mileage_km":
            return verdict
        fleet = self._rows("fleet")
        if not ((fleet.category == row.category) & (fleet.year == row.year)).any():
            fix = _("Add that fleet under fleet/, in the inventory's own categories, or give the total mileage.")
            cause = _(
                "It is a mean per vehicle, and its year has no fleet of %(category)s.", category=Phrase(row.category)
            )
            return unused(cause, fix)
        cause = _("The fleet of %(category)s in its year has no vehicles of its class.", category=Phrase(row.category))
        if not self._lacking("mileage", row.year):
            return unused(cause, _("Check the class's name in both."))
        return verdict

    def _driving_pattern(self, row: Any) -> Verdict:
        cause = _("No mileage of %(category)s takes the pattern of its year.", category=Phrase(row.category))
        return unused(cause, _("That mileage has its own driving modes, or no tyre or brake figure is known."))

    def _heavy_vehicles(self, row: Any) -> Verdict:
        cause = _(
            "No tyre or brake factor is scaled for its class of %(category)s in its year.",
            category=Phrase(row.category),
        )
        fix = _("That needs mileage or a `mileage_share` of that segment, and no factor of the category's own.")
        return unused(cause, fix)

    # Proxies

    def _proxies_reading(self, table: str) -> set[str]:
        return {source.proxy for source in self._config.sources.values() if table in PROXY_TABLES[source.proxy]}

    def _population(self, row: Any) -> Verdict:
        if verdict := self._of_series("population", row.year):
            return verdict
        if self._proxies_reading("population"):
            return _NO_YEAR_TAKES_IT
        return unused(_("No source is shared by population."), _CHOOSE_A_PROXY)

    def _road_length(self, row: Any) -> Verdict:
        proxies, roads = (
            self._proxies_reading("road_length"),
            stack([self._rows("road_length"), self._rows("road_length_by_community")]),
        )
        owners = set(roads.owner[roads.year == row.year])
        if not proxies or (proxies == {"state_roads"} and row.owner != "state"):
            return unused(_("No source is shared by these roads."), _CHOOSE_A_PROXY)
        if row.owner not in ("", "state") and "" in owners:
            return outranked_by(
                roads[(roads.year == row.year) & (roads.owner == "")], _("All roads come before owners.")
            )
        if row.owner == "provincial" and "regional" not in owners:
            return unused(_("The length of all roads needs the regional roads of its year too. Add them."))
        return _NO_YEAR_TAKES_IT

    def _fleet(self, used: pd.DataFrame, row: Any) -> Verdict:
        if row.is_national:
            cause = _(
                "A national fleet only multiplies a mean mileage, and none for %(category)s in its year takes it.",
                category=Phrase(row.category),
            )
            fix = _("To share emissions among provinces, give the fleet by province.")
            return self._of_series("fleet", row.year) or unused(cause, fix)
        if not self._proxies_reading("fleet"):
            return unused(_("No source is shared by the fleet."), _CHOOSE_A_PROXY)
        classes = [(one.category, one.fleet_class.split("_and_")) for one in self._rows("fleet_proxies").itertuples()]
        shared = {category for category, members in classes if row.category in members}
        fix = _("Rows of `category, fleet_class, rank` under factors/ choose the class.")
        if not shared:
            cause = _("No category is shared among provinces by the class %(category)s.", category=Phrase(row.category))
            return unused(cause, fix)
        rivals = {member for category, members in classes if category in shared for member in members}
        if len(chosen := used[used.category.isin(rivals) & (used.province_code != "") & (used.year == row.year)]):
            return outranked_by(chosen, fix)
        cause = _("No year takes its shares from the class %(category)s in its year.", category=Phrase(row.category))
        return unused(sentences(cause, _("Another class or a nearer year serves, or mileage is by province.")), fix)

    def _traffic_counts(self, row: Any) -> Verdict:
        if not self._has_wear:
            return unused(_("Only road wear is shared by counts, and sources.toml has none. Remove them."))
        if not self._proxies_reading("traffic_counts"):
            fix = _(
                "To share by them, write `%(line)s` under `[proxies]` in inventory.toml.", line='SOURCE = "traffic"'
            )
            return Verdict(COMPARED, sentences(_("The provinces are only checked against these counts."), fix))
        why = _("Its province keeps its share of the fleet, which is more, or the mileage is by province or unknown.")
        return Verdict(COMPARED, sentences(_("The provinces are only checked against it."), why))
