"""`audit/key_categories`: the categories that weigh most in the national totals."""

from collections.abc import Iterator, Sequence

from inventory_assets.model.configuration.settings import Config
from inventory_assets.model.declarations import checks, tables
from inventory_assets.pipeline.steps import Frames, Step, Work, clean_need, registry_settings


class KeyCategories(Step):
    code = ("methods",)

    @classmethod
    def family(cls, config: Config, earlier: Sequence[Step]) -> Iterator[Step]:
        yield cls(
            "audit/key_categories",
            "Every category of the national totals, ranked by level and by trend. No emission rests on it.",
            (tables.KEY_CATEGORIES,),
            (checks.SCHEMA, checks.WHOLE_TOTALS, checks.KEY_TIERS),
            (clean_need("national_totals", "all"), clean_need("emission_factors", "all")),
            settings=registry_settings(config.sources, "nfr", "tier"),
        )

    def calculate(self, work: Work) -> Frames:
        from inventory_assets.methods.key_categories import key_categories

        rows, findings = key_categories(
            work.tables["national_totals"], work.tables["emission_factors"], work.config.sources
        )
        work.findings += findings
        return {tables.KEY_CATEGORIES.name: rows}
