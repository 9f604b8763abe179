"""`audit/reported_comparison`: the results beside Spain's submission."""

from collections.abc import Iterator, Sequence

from inventory_assets.model.configuration.settings import Config
from inventory_assets.model.declarations import checks, tables
from inventory_assets.pipeline.steps import Frames, Need, Step, Work, clean_need, registry_settings

REPORTED_COMPARISON = "audit/reported_comparison"


class ReportedComparison(Step):
    code = ("methods/reported.py",)

    @classmethod
    def family(cls, config: Config, earlier: Sequence[Step]) -> Iterator[Step]:
        needs = [Need(f"emissions/{sector}", tables.EMISSIONS_NATIONAL, "all") for sector in config.sectors]
        yield cls(
            REPORTED_COMPARISON,
            "The results beside Spain's submission to the air convention. A difference is shown, and fails nothing.",
            (tables.REPORTED_COMPARISON,),
            (checks.SCHEMA,),
            (*needs, clean_need("reported_emissions", "all")),
            settings=registry_settings(config.sources, "part_of_nfr"),
        )

    def calculate(self, work: Work) -> Frames:
        from inventory_assets.methods.reported import compare

        sources, national = work.config.sources, work.tables["emissions_national"]
        national = national[national.source.isin(list(sources))]  # A stale year may hold one since removed.
        partial_codes = {source.nfr for source in sources.values() if source.part_of_nfr}
        return {tables.REPORTED_COMPARISON.name: compare(national, work.tables["reported_emissions"], partial_codes)}
