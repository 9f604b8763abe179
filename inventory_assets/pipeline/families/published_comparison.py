"""`audit/published_comparison`: the method sheets, replayed."""

from collections.abc import Iterator, Sequence

from inventory_assets.model.configuration.settings import Config
from inventory_assets.model.declarations import checks, tables
from inventory_assets.model.findings import Finding
from inventory_assets.pipeline.steps import Frames, Step, Work, clean_need, registry_settings

_READ = (
    *("published_emissions", "published_activity", "emission_factors", "notation_keys", "activity_splits"),
    *("parameters", "driving_pattern", "heavy_vehicles"),
    *("assumed_classes", "technology_shares", "abatement_efficiencies"),
)


class PublishedComparison(Step):
    code = ("methods",)

    @classmethod
    def family(cls, config: Config, earlier: Sequence[Step]) -> Iterator[Step]:
        yield cls(
            "audit/published_comparison",
            "Each method sheet's own activity data, replayed through these methods and set beside its printed results.",
            (tables.PUBLISHED_COMPARISON,),
            (checks.SCHEMA, checks.AGREES),
            tuple(clean_need(name, "all") for name in _READ),
            settings=registry_settings(config.sources, "method", "activity", "sector"),
        )

    def calculate(self, work: Work) -> Frames:
        from inventory_assets.methods.replay import misses, replay

        cells = replay(work.config.sectors, work.tables, lambda why: work.findings.append(Finding(checks.AGREES, why)))
        work.findings += misses(cells)
        return {tables.PUBLISHED_COMPARISON.name: cells}
