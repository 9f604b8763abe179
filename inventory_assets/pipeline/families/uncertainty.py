"""`audit/uncertainty`: how uncertain each total and its trend are."""

from collections.abc import Iterator, Sequence

from inventory_assets.model.configuration.settings import Config
from inventory_assets.model.declarations import checks, tables
from inventory_assets.pipeline.families.gaps import GAPS
from inventory_assets.pipeline.steps import Frames, Need, Step, Work, clean_need, registry_settings


class Uncertainty(Step):
    code = ("methods/uncertainty.py", "methods/uncertain_inputs.py")

    @classmethod
    def family(cls, config: Config, earlier: Sequence[Step]) -> Iterator[Step]:
        read = (tables.EMISSIONS_NATIONAL, tables.EMISSION_TERMS)
        needs = [Need(f"emissions/{sector}", table, "all") for sector in config.sectors for table in read]
        yield cls(
            "audit/uncertainty",
            "95 % uncertainty of level and trend, by IPCC Approach 1 and by a seeded Monte Carlo.",
            (tables.UNCERTAINTY_LEVEL, tables.UNCERTAINTY_TREND),
            (checks.SCHEMA,),
            (*needs, clean_need("uncertainties", "all"), Need(GAPS, tables.FILLED_YEARS, "all")),
            settings=registry_settings(config.sources, "nfr", "activity")
            | {"setting monte_carlo": config.settings.monte_carlo.model_dump()},
        )

    def calculate(self, work: Work) -> Frames:
        from inventory_assets.methods.uncertainty import estimate

        return estimate(work.config.sources, work.tables, work.config.settings.monte_carlo)
