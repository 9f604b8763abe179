"""`warehouse/inventory`: every stored table in one DuckDB file, with a record of what is stale."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from inventory_assets.ingest.files import strays
from inventory_assets.model.configuration.settings import Config
from inventory_assets.model.configuration.sources import Source
from inventory_assets.model.declarations import build_tables, checks, tables
from inventory_assets.model.project import Project
from inventory_assets.model.wording.messages import message as _
from inventory_assets.pipeline.families.series_needs import gap_settings
from inventory_assets.pipeline.steps import WAREHOUSE, Frames, Need, Stale, Step, Work, registry_settings
from inventory_assets.storage.disk import log_of
from inventory_assets.storage.records import WHOLE, Input, Record, digest


@dataclass(frozen=True)
class Warehouse(Step):
    earlier: tuple[Step, ...] = ()
    """Every other step, as it publishes them all."""

    code = (
        "storage/publish.py",
        "pipeline/families/publication.py",
        "pipeline/findings.py",
        "pipeline/accounting",
        "methods",
    )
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
            earlier=tuple(earlier),
        )

    def calculate(self, work: Work) -> Frames:
        from inventory_assets.pipeline.families.publication import own_tables

        return own_tables(self, self.earlier, work)

    def store(self, work: Work, record: Record) -> None:
        from inventory_assets.pipeline.families.publication import publish_warehouse

        publish_warehouse(self, self.earlier, work, record)

    def record(self, project: Project) -> Record:
        return Record(damaged=True) if log_of(project.database).exists() else super().record(project)

    def content_hash(self, work: Work) -> str:
        return work.made[build_tables.WAREHOUSE_INFO].content_hash.iloc[0]

    def further_inputs(self, stale: Stale) -> dict[str, Input]:
        """It records which years are stale, so it is itself stale when that changes."""
        years = {key: sorted(reasons) for key, reasons in stale.items() if key != self.key}
        return {"which years are stale": {"digest": digest(years)}}

    def overriding_reason(self, project: Project, upstream_changed: bool) -> str:
        if problems := strays(project):
            return str(problems[0])
        return _("its tables have changed or are stale") if upstream_changed else ""

    def shown(self, work: Work) -> dict[int, dict[str, Any]]:
        consistent = bool(work.made[build_tables.WAREHOUSE_INFO].consistent.iloc[0])
        return {WHOLE: {"path": str(work.config.project.database), "consistent": consistent}}
