"""`audit/gaps`: which years of each series are filled, how, and how far that can be trusted."""

from collections.abc import Iterator, Sequence

from inventory_assets.model.configuration.settings import Config
from inventory_assets.model.declarations import checks, tables
from inventory_assets.pipeline.families.series_needs import gap_settings, needs_of_every_year
from inventory_assets.pipeline.steps import Frames, Step, Work, clean_need

GAPS = "audit/gaps"


class Gaps(Step):
    code = ("methods",)
    judges_inputs = True

    @classmethod
    def family(cls, config: Config, earlier: Sequence[Step]) -> Iterator[Step]:
        settings, has_wear = config.settings, any(source.is_road_wear for source in config.sources.values())
        series = [*settings.gaps, *["mileage"] * has_wear]
        needs = [need for name in series for need in needs_of_every_year(settings, name)]
        yield cls(
            GAPS,
            "The years that the settings fill, and each method's error when observed years are hidden from it.",
            (tables.FILLED_YEARS, tables.FILL_ERRORS),
            (checks.SCHEMA, checks.SOUND_ANCHORS, checks.NO_SEAMS),
            tuple(dict.fromkeys([*needs, *[clean_need("driving_pattern", "all")] * has_wear])),
            settings=gap_settings(settings, *series) | {"the range of years": settings.years()[-1]},
        )

    def calculate(self, work: Work) -> Frames:
        from inventory_assets.methods.anchor_checks import patterns_of_breaks
        from inventory_assets.methods.hindcast import fills_and_errors

        settings = work.config.settings
        frames, findings = fills_and_errors(work.tables, settings, settings.years())
        work.findings += findings
        if "driving_pattern" in work.tables:
            work.findings += patterns_of_breaks(work.tables, settings, settings.years())
        return frames
