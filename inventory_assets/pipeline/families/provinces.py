"""`provinces/SECTOR`: a sector's emissions in the 52 provinces, by year."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from inventory_assets.model.configuration.settings import Config
from inventory_assets.model.declarations import checks, tables
from inventory_assets.model.declarations.datasets import BY_COMMUNITY
from inventory_assets.model.findings import Finding
from inventory_assets.pipeline.families.series_needs import gap_settings, needs_of_every_year
from inventory_assets.pipeline.steps import Frames, Need, Reader, Step, Work, YearlyEmissions, clean_need


def _with_communities(own: Need, *dividers: Need) -> tuple[Need, ...]:
    """A community's total is divided as in some other year, so that then every year counts."""
    assert own.table
    totals = clean_need(BY_COMMUNITY[own.table.name].name, "all")
    return own, totals, *(replace(need, reach="all", only_if=totals) for need in (own, *dividers))


_POPULATION = _with_communities(clean_need("population", "nearest"))
_ROAD_DIVIDERS = clean_need("road_length"), *_POPULATION[:2]
_ROADS = _with_communities(clean_need("road_length", "all"), *_ROAD_DIVIDERS)
_FLEET = *_with_communities(clean_need("fleet", "nearest", "* by province")), clean_need("fleet_proxies")
_PROXY_NEEDS = {
    "population": _POPULATION,
    "state_roads": _with_communities(clean_need("road_length", "nearest", "state"), *_ROAD_DIVIDERS),
    "all_roads": _ROADS,
    "roads_and_population": (*_ROADS, *_POPULATION),
    "fleet": _FLEET,
    "traffic": (*_FLEET, clean_need("traffic_counts", "all")),
}


class Provinces(YearlyEmissions):
    code = ("spatial", "methods")

    @classmethod
    def family(cls, config: Config, earlier: Sequence[Step]) -> Iterator[Step]:
        for sector, sources in config.sectors.items():
            needs = [Need(f"emissions/{sector}", table) for table in (tables.EMISSION_TERMS, tables.EMISSIONS_NATIONAL)]
            needs += dict.fromkeys(need for source in sources.values() for need in _PROXY_NEEDS[source.proxy])
            own = [checks.SCHEMA, checks.PROVINCES_SUM, checks.REGIONS_SUM, checks.SOUND_PROXY, checks.STEADY_SHARES]
            by_traffic = [source.proxy == "traffic" for source in sources.values() if source.is_road_wear]
            if by_traffic:  # Only the proxy that is built on the counts has to meet them.
                own.append(replace(checks.COUNTS_HELD, blocking=all(by_traffic)))
                needs.append(clean_need("traffic_counts"))
            gaps = gap_settings(config.settings, "mileage") if any(by_traffic) else {}
            needs += needs_of_every_year(config.settings, "mileage") if any(by_traffic) else []
            lines = [
                f"**{one.name}**, NFR {one.nfr}, in 52 provinces by the proxy `{one.proxy}`."
                for one in sources.values()
            ]
            yield cls(
                f"provinces/{sector}",
                "\n\n".join([*lines, "Activity that comes by province needs no proxy."]),
                (tables.EMISSIONS_PROVINCIAL, tables.EMISSIONS_REGIONAL, tables.PROVINCIAL_SHARES, tables.CALCULATIONS),
                tuple(own),
                tuple(needs),
                settings={f"setting proxies.{name}": source.proxy for name, source in sources.items()}
                | {"setting warnings.proxy_distance_years": config.settings.warnings.proxy_distance_years}
                | gaps,
                sources=sources,
            )

    def calculate(self, work: Work) -> Frames:
        from inventory_assets.methods.checks import provinces_off_the_nation, regions_off_the_nation
        from inventory_assets.spatial.counts import below_the_counts
        from inventory_assets.spatial.provincial import provincial_emissions
        from inventory_assets.spatial.regional import regional_emissions
        from inventory_assets.spatial.share_checks import weak_proxies

        frames = provincial_emissions(self.sources, work.tables, work.config.settings)
        work.findings += provinces_off_the_nation(frames["emissions_provincial"], work.tables["emissions_national"])
        frames["emissions_regional"] = regional_emissions(frames["emissions_provincial"])
        work.findings += regions_off_the_nation(frames["emissions_regional"], work.tables["emissions_national"])
        work.findings += weak_proxies(frames["provincial_shares"], work.config.settings.warnings.proxy_distance_years)
        for check in (check for check in self.checks if check.name == checks.COUNTS_HELD.name):
            counts, terms = work.tables["traffic_counts"], work.tables["emission_terms"]
            work.findings += below_the_counts(counts, terms, frames["provincial_shares"], check)
        return frames

    def judge(self, frame: Reader, config: Config) -> Iterator[Finding]:
        from inventory_assets.spatial.share_checks import COLUMNS, jumping_shares

        return jumping_shares(frame(tables.EMISSIONS_PROVINCIAL, COLUMNS))

    def shown(self, work: Work) -> dict[int, dict[str, Any]]:
        from inventory_assets.pipeline.families.shown.small_map import small_maps

        shown = super().shown(work)
        maps = small_maps(work.made[tables.EMISSIONS_PROVINCIAL], work.years)
        return shown | {year: {"map": one} | shown.get(year, {}) for year, one in maps.items()}
