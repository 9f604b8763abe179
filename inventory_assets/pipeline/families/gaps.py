"""`audit/gaps`: which years of each series are filled, how, and how far that can be trusted."""

from collections.abc import Iterator, Sequence

from inventory_assets.model import checks, tables
from inventory_assets.model.settings import Config
from inventory_assets.pipeline.series_needs import gap_settings, needs_of_every_year
from inventory_assets.pipeline.steps import Frames, Step, Work

GAPS = "audit/gaps"


class Gaps(Step):
    code = ("methods",)
    judges_inputs = True

    @classmethod
    def family(cls, config: Config, earlier: Sequence[Step]) -> Iterator[Step]:
        settings = config.settings
        yield cls(
            GAPS,
            "The years that the settings fill, and each method's error when observed years are hidden from it.",
            (tables.FILLED_YEARS, tables.FILL_ERRORS),
            (checks.SCHEMA, checks.SOUND_ANCHORS),
            tuple(dict.fromkeys(need for name in settings.gaps for need in needs_of_every_year(settings, name))),
            settings=gap_settings(settings.gaps) | {"the range of years": settings.years()[-1]},
        )

    def calculate(self, work: Work) -> Frames:
        from inventory_assets.methods.hindcast import fills_and_errors

        frames, findings = fills_and_errors(work.tables, work.config.settings.gaps, work.config.settings.years())
        work.findings += findings
        return frames
