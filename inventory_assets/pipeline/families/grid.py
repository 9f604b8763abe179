"""`geography/patterns` and `grid/SECTOR`: where in its province each emission goes."""

from collections.abc import Iterator, Sequence

from inventory_assets.model.configuration.settings import Config
from inventory_assets.model.declarations import checks, grid_tables, tables
from inventory_assets.model.declarations.datasets import BY_COMMUNITY
from inventory_assets.model.declarations.geography import GEOGRAPHY
from inventory_assets.pipeline.steps import Frames, Need, Step, Work, clean_need, registry_settings

PATTERNS = "geography/patterns"
TOTALS = ("traffic_counts", *(one for name in ("population", "road_length") for one in (name, BY_COMMUNITY[name].name)))
"""The clean tables that say how much a province has of what its towns and lines place."""


class Patterns(Step):
    code = ("spatial", "methods")
    judges_inputs = True

    @classmethod
    def family(cls, config: Config, earlier: Sequence[Step]) -> Iterator[Step]:
        yield cls(
            PATTERNS,
            "Each 0.1 degree cell's share of its province's area, people, roads and counted traffic.",
            (*grid_tables.OF_THE_PATTERNS, tables.CALCULATIONS),
            (checks.SCHEMA, checks.WEIGHTS_SUM, checks.TOWNS_HOLD),
            tuple(clean_need(name, "all") for name in (*GEOGRAPHY, *TOTALS)),
        )

    def calculate(self, work: Work) -> Frames:
        from inventory_assets.spatial.pattern_tables import pattern_tables

        frames, findings = pattern_tables(work.tables)
        work.findings += findings
        return frames


class Grid(Step):
    """It is not partitioned, as all years take less time to calculate than Dagster takes to record them."""

    code = ("spatial", "methods")

    @classmethod
    def family(cls, config: Config, earlier: Sequence[Step]) -> Iterator[Step]:
        wear = {
            sector: some for sector, some in config.sectors.items() if any(one.is_road_wear for one in some.values())
        }
        for sector, sources in config.sectors.items():
            needs = [
                Need(f"provinces/{sector}", tables.EMISSIONS_PROVINCIAL, "all"),
                Need(PATTERNS, grid_tables.GRID_WEIGHTS),
            ]
            if sector in wear:
                needs += [
                    Need(f"provinces/{sector}", tables.PROVINCIAL_SHARES, "all"),
                    clean_need("traffic_counts", "all"),
                ]
                needs += [Need(f"emissions/{name}", tables.EMISSION_TERMS, "all") for name in wear]
            yield cls(
                f"grid/{sector}",
                f"Which patterns the provincial figures of {', '.join(sources)} follow, and in which parts. "
                "The warehouse's view `emissions_grid` gives the cells.",
                grid_tables.OF_THE_FIGURES,
                (checks.SCHEMA, checks.CELLS_SUM),
                tuple(needs),
                settings=registry_settings(sources, "method", "proxy", "nfr"),
            )

    def calculate(self, work: Work) -> Frames:
        import pandas as pd

        from inventory_assets.spatial.placement import cells_off_the_provinces, placement_tables

        years, sources = work.config.settings.years(), work.config.sources
        given = work.tables | {
            name: work.tables[name][work.tables[name].year.isin(years)]
            for name in work.tables.keys() & {"emissions_provincial", "emission_terms"}
        }
        frames = placement_tables(pd.DataFrame({"source": name, **vars(one)} for name, one in sources.items()), given)
        work.findings += cells_off_the_provinces(given | frames)
        return frames
