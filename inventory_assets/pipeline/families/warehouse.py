"""`warehouse/inventory`: every stored table in one DuckDB file, with a record of what is stale."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

from inventory_assets.ingest.files import strays
from inventory_assets.model import build_tables, checks, tables
from inventory_assets.model.messages import message as _
from inventory_assets.model.project import Project
from inventory_assets.model.settings import Config, Source
from inventory_assets.pipeline.series_needs import gap_settings
from inventory_assets.pipeline.steps import WAREHOUSE, Frames, Need, Stale, Step, Work, registry_settings
from inventory_assets.storage.disk import log_of
from inventory_assets.storage.records import WHOLE, Input, Record, digest

if TYPE_CHECKING:
    from inventory_assets.pipeline.run import Result


class Warehouse(Step):
    code = ("storage/publish.py", "pipeline/publication.py", "pipeline/findings.py", "pipeline/accounting", "methods")
    stored_as = "duckdb"

    @classmethod
    def family(cls, config: Config, earlier: Sequence[Step]) -> Iterator[Step]:
        yield cls(
            WAREHOUSE,
            "`warehouse/inventory.duckdb`: every table in one file, built anew and renamed into place.",
            (
                build_tables.WAREHOUSE_INFO,
                build_tables.BUILD_STATE,
                build_tables.CHECK_RESULTS,
                build_tables.FINDINGS,
                tables.SOURCES,
                tables.PROVINCES,
                tables.ROW_USES,
            ),
            (checks.ROWS_USED,),
            tuple(Need(step.key, reach="all") for step in earlier),
            settings=registry_settings(config.sources, *Source.model_fields)
            | {"setting warnings.jump_factor": config.settings.warnings.jump_factor}
            | gap_settings(config.settings, *config.settings.gaps)
            | {"the range of years": config.settings.years()[-1]},
        )

    def calculate(self, work: Work) -> Frames:
        from inventory_assets.pipeline.publication import own_tables

        return own_tables(self, work)

    def store(self, result: "Result", project: Project) -> None:
        from inventory_assets.pipeline.publication import publish_warehouse

        publish_warehouse(result)

    def record(self, project: Project) -> Record:
        return Record(damaged=True) if log_of(project.database).exists() else super().record(project)

    def content_hashes(self, result: "Result") -> dict[int, str]:
        return {WHOLE: result.frames[build_tables.WAREHOUSE_INFO].content_hash.iloc[0]}

    def further_inputs(self, stale: Stale) -> dict[str, Input]:
        """It records which years are stale, so it is itself stale when that changes."""
        years = {key: sorted(reasons) for key, reasons in stale.items() if key != self.key}
        return {"which years are stale": {"digest": digest(years)}}

    def overriding_reason(self, project: Project, upstream_changed: bool) -> str:
        if problems := strays(project):
            return str(problems[0])
        return _("its tables have changed or are stale") if upstream_changed else ""

    def shown(self, result: "Result") -> dict[int, dict[str, Any]]:
        consistent = bool(result.frames[build_tables.WAREHOUSE_INFO].consistent.iloc[0])
        return {WHOLE: {"path": str(result.work.config.project.database), "consistent": consistent}}
