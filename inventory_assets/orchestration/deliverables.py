"""The exports as assets, and the job that freezes an edition."""

from datetime import date
from typing import NamedTuple

import dagster as dg

from inventory_assets.model.hashing import code_version, sha256_of
from inventory_assets.model.project import MANIFEST, Project
from inventory_assets.orchestration.keys import RAW_GEOGRAPHY, asset_key, plain_failures
from inventory_assets.orchestration.resources import LOCK
from inventory_assets.pipeline.steps import WAREHOUSE


class Export(NamedTuple):
    file_name: str
    description: str
    raw: tuple[str, ...] = ()
    """What it reads beside the warehouse."""


EXPORTS = {
    "nfr": Export("annex1.xlsx", "The NFR Annex I workbook: a sheet per year, in official rows and units."),
    "grid": Export(
        "grid.parquet", "Provincial emissions on the 0.1 degree grid, along the roads and in the towns.", RAW_GEOGRAPHY
    ),
    "report": Export(
        "report.html", "One offline HTML report, with trends, a map, completeness and checks.", RAW_GEOGRAPHY
    ),
}


class ExportConfig(dg.Config):
    edition: str | None = None
    allow_stale: bool = False


class FreezeConfig(dg.Config):
    name: str | None = None


def export_asset(kind: str, project: Project) -> dg.AssetsDefinition:
    file_name, description, raw = EXPORTS[kind]

    @dg.asset(
        key=asset_key(f"exports/{kind}"),
        group_name="exports",
        description=f"{description} Written to `warehouse/exports/`, from the warehouse or from an `edition`.",
        deps=[asset_key(key) for key in (WAREHOUSE, *raw)],
        code_version=code_version("reporting", "spatial"),
        required_resource_keys={LOCK},
    )
    def export(config: ExportConfig) -> dg.MaterializeResult:
        from inventory_assets.reporting import exports  # A build has no use for the libraries that it loads.
        from inventory_assets.storage.editions import edition_folder

        with plain_failures():
            prefix = f"{edition_folder(project, config.edition).name}-" if config.edition else ""
            out = project.exports / (prefix + file_name)
            lines = getattr(exports, f"export_{kind}")(project, out, config.edition, config.allow_stale)
            return dg.MaterializeResult(
                metadata={"path": str(out), "SHA-256": sha256_of(out), "summary": "\n".join(lines)}
            )

    return export


def freeze_job(project: Project) -> dg.JobDefinition:
    @dg.op(description="Without a `name`, the edition takes this year's.")
    def freeze_warehouse(context: dg.OpExecutionContext, config: FreezeConfig) -> None:
        from inventory_assets.audit.freeze import freeze

        with plain_failures():
            edition = freeze(project, config.name or str(date.today().year), context.log.info)
        context.add_output_metadata({"edition": edition.name, "manifest SHA-256": sha256_of(edition.folder / MANIFEST)})

    @dg.job(description="Store the warehouse and its inputs as an edition that never changes.")
    def freeze_edition() -> None:
        freeze_warehouse()

    return freeze_edition
