"""`provinces/SECTOR`: a sector's emissions in the 52 provinces, by year."""

from collections.abc import Iterator, Sequence

from inventory_assets.model import checks, tables
from inventory_assets.model.settings import Config
from inventory_assets.pipeline.steps import Frames, Need, Step, Work, YearlyEmissions, clean_need

_PROXY_NEEDS = {
    "population": (clean_need("population", "nearest"),),
    "state_roads": (clean_need("road_length", "nearest", "state"),),
    "all_roads": (clean_need("road_length", "all"),),
    "fleet": (clean_need("fleet", "nearest", "* by province"), clean_need("fleet_proxies")),
}


class Provinces(YearlyEmissions):
    code = ("spatial/provincial.py", "spatial/proxies.py", "spatial/regional.py", "methods/checks.py")

    @classmethod
    def family(cls, config: Config, earlier: Sequence[Step]) -> Iterator[Step]:
        for sector, sources in config.sectors.items():
            needs = [Need(f"emissions/{sector}", table) for table in (tables.EMISSION_TERMS, tables.EMISSIONS_NATIONAL)]
            needs += dict.fromkeys(need for source in sources.values() for need in _PROXY_NEEDS[source.proxy])
            lines = [
                f"**{one.name}**, NFR {one.nfr}, in 52 provinces by the proxy `{one.proxy}`."
                for one in sources.values()
            ]
            yield cls(
                f"provinces/{sector}",
                "\n\n".join([*lines, "Activity that comes by province needs no proxy."]),
                (tables.EMISSIONS_PROVINCIAL, tables.EMISSIONS_REGIONAL, tables.PROVINCIAL_SHARES, tables.CALCULATIONS),
                (checks.SCHEMA, checks.PROVINCES_SUM, checks.REGIONS_SUM, checks.SOUND_PROXY),
                tuple(needs),
                settings={f"setting proxies.{name}": source.proxy for name, source in sources.items()}
                | {"setting warnings.proxy_distance_years": config.settings.warnings.proxy_distance_years},
                sources=sources,
            )

    def calculate(self, work: Work) -> Frames:
        from inventory_assets.methods.checks import provinces_off_the_nation, regions_off_the_nation, weak_proxies
        from inventory_assets.spatial.provincial import provincial_emissions
        from inventory_assets.spatial.regional import regional_emissions

        frames = provincial_emissions(self.sources, work.tables)
        work.findings += provinces_off_the_nation(frames["emissions_provincial"], work.tables["emissions_national"])
        frames["emissions_regional"] = regional_emissions(frames["emissions_provincial"])
        work.findings += regions_off_the_nation(frames["emissions_regional"], work.tables["emissions_national"])
        work.findings += weak_proxies(frames["provincial_shares"], work.config.settings.warnings.proxy_distance_years)
        return frames
