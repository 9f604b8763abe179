"""`emissions/SECTOR`: a sector's terms and national totals, by year."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

from inventory_assets.model import checks, tables
from inventory_assets.model.datasets import tables_of_series
from inventory_assets.model.settings import Config, Source
from inventory_assets.pipeline.steps import (
    Frames,
    Need,
    Reach,
    Step,
    Work,
    YearlyEmissions,
    clean_need,
    registry_settings,
)

if TYPE_CHECKING:
    from inventory_assets.pipeline.run import Result


class Emissions(YearlyEmissions):
    code = ("methods",)

    @classmethod
    def family(cls, config: Config, earlier: Sequence[Step]) -> Iterator[Step]:
        for sector, sources in config.sectors.items():
            wear = any(source.is_road_wear for source in sources.values())
            series = ["mileage"] if wear else [name for one in sources.values() for name in one.activity.values()]
            gaps = {name: gap for name, gap in config.settings.gaps.items() if name in series}
            # A factor for one year makes its pollutant one that the source estimates in every year.
            by_source = ("emission_factors", "notation_keys", "activity_splits")
            needs = [clean_need(name, "all", *sources) for name in by_source]
            for name in dict.fromkeys(series):
                needs += _series_needs(name, "all" if name in gaps else "year")
            needs += [need for gap in gaps.values() if gap.surrogate for need in _series_needs(gap.surrogate, "all")]
            if wear:
                needs.append(clean_need("parameters", "year", "", *sources))
                needs += [clean_need(name, "nearest") for name in ("driving_pattern", "heavy_vehicles")]
            yield cls(
                f"emissions/{sector}",
                _description(sources),
                (tables.EMISSIONS_NATIONAL, tables.EMISSION_TERMS, tables.CALCULATIONS),
                (checks.SCHEMA, checks.NOT_NEGATIVE, checks.HAS_FACTOR, checks.UNITS, checks.PARTICLES),
                tuple(needs),
                settings=registry_settings(sources, "nfr", "snap", "method", "activity", "other_pollutants")
                | {f"setting gaps.{name}": gap.model_dump() for name, gap in gaps.items()},
                sources=sources,
            )

    def calculate(self, work: Work) -> Frames:
        from inventory_assets.methods import checks as find
        from inventory_assets.methods.sector import sector_emissions

        frames = sector_emissions(self.sources, work.tables, work.config.settings.gaps, work.years)
        for check in (find.missing_factors, find.mismatched_units, find.particles_out_of_order):
            work.findings += check(frames["emission_terms"])
        return frames

    def shown(self, result: "Result") -> dict[int, dict[str, Any]]:
        """Every year gets the tree, as Dagster records the years of a run in any order and shows the last."""
        from inventory_assets.pipeline.main_figure import main_figure

        shown, tree = super().shown(result), main_figure(result)
        return (
            {year: {"latest main figure": tree} | shown.get(year, {}) for year in result.work.years} if tree else shown
        )


def _series_needs(name: str, reach: Reach) -> list[Need]:
    sliced = ("asphalt_production", "other_activity")
    needs = [clean_need(raw.name, reach, name if raw.name in sliced else "*") for raw in tables_of_series(name)]
    return [*needs, clean_need("parameters", "year", "", "roofing")] if name == "roofing_t" else needs


def _description(sources: dict[str, Source]) -> str:
    lines = [
        f"**{one.name}**, NFR {one.nfr}{' (part)' * one.part_of_nfr}. {one.description}" for one in sources.values()
    ]
    return "\n\n".join([*lines, *dict.fromkeys(one.reference for one in sources.values())])
