"""A job for each export, and the job that freezes an edition."""

from collections.abc import Callable
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple

import dagster as dg

from inventory_assets.model.errors import WrongCallError
from inventory_assets.model.hashing import code_version, sha256_of
from inventory_assets.model.project import MANIFEST, Project
from inventory_assets.orchestration.keys import RAW_GEOGRAPHY, asset_key, plain_failures
from inventory_assets.orchestration.report_link import REPORT_FILE, report_link
from inventory_assets.orchestration.resources import LOCK
from inventory_assets.pipeline.steps import WAREHOUSE
from inventory_assets.reporting import exports
from inventory_assets.reporting.options import Option, options_of
from inventory_assets.storage.editions import edition_folder


class Export(NamedTuple):
    file_name: str
    description: str
    raw: tuple[str, ...] = ()
    """What it reads beside the warehouse."""
    is_asset: bool = True
    """If not, it is only a job, which *Materialize all* leaves out."""
    link: Callable[[], str | None] = lambda: None
    """Gives the address at which the UI can open it."""


EXPORTS = {
    "nfr": Export("annex1.xlsx", "The NFR Annex I workbook: a sheet per year, in official rows and units."),
    "grid": Export(
        "grid.parquet", "Provincial emissions on the 0.1 degree grid, along the roads and in the towns.", RAW_GEOGRAPHY
    ),
    "report": Export(
        REPORT_FILE, "One offline HTML report, in which each figure opens its lineage.", RAW_GEOGRAPHY, link=report_link
    ),
    "csv": Export("tables", "The national, regional and provincial tables as tidy CSV.", is_asset=False),
    "duckdb": Export("older.duckdb", "A copy of every table for DuckDB 1.1 to 1.4.", is_asset=False),
}


class FreezeConfig(dg.Config):
    name: str | None = None


def definitions(project: Project) -> dg.Definitions:
    assets = [_export_asset(kind, project) for kind, export in EXPORTS.items() if export.is_asset]
    return dg.Definitions(assets, jobs=[*(_export_job(kind, project) for kind in EXPORTS), _freeze_job(project)])


def _options(kind: str) -> list[Option]:
    return options_of(getattr(exports, f"export_{kind}"))


def _field(option: Option) -> dg.Field:
    kind: Any = str if option.kind is Path else option.kind
    if option.name == "out":
        return dg.Field(dg.Noneable(str), description="A name under warehouse/exports/. Its ending is the format.")
    if option.is_repeated:
        return dg.Field([kind], default_value=list(option.default))
    if option.is_required:
        return dg.Field(kind)
    return dg.Field(dg.Noneable(kind) if option.default is None else kind, default_value=option.default)


def _schema(kind: str) -> dict[str, dg.Field]:
    return {option.name: _field(option) for option in _options(kind)}


def _write(kind: str, project: Project, config: dict[str, Any]) -> dict[str, Any]:
    """Returns what the UI shows of it."""
    paths = [option.name for option in _options(kind) if option.kind is Path and config[option.name]]
    with plain_failures():
        prefix = f"{edition_folder(project, config['edition']).name}-" if config.get("edition") else ""
        out = project.exports / (config["out"] or prefix + EXPORTS[kind].file_name)
        if not out.resolve().is_relative_to(project.exports.resolve()):
            raise WrongCallError(f"A job writes only under {project.exports}, and `out` leads elsewhere.")
        options = config | {name: project.root / config[name] for name in paths} | {"out": out}
        lines = getattr(exports, f"export_{kind}")(project, **options)
        return {"path": str(out), "summary": "\n".join(lines)} | ({"SHA-256": sha256_of(out)} if out.is_file() else {})


def _export_asset(kind: str, project: Project) -> dg.AssetsDefinition:
    description = f"{EXPORTS[kind].description} Written to `warehouse/exports/`, from the warehouse or an `edition`."
    link = EXPORTS[kind].link()

    @dg.asset(
        key=asset_key(f"exports/{kind}"),
        group_name="exports",
        description=f"**[Open {EXPORTS[kind].file_name}]({link})**. {description}" if link else description,
        deps=[asset_key(key) for key in (WAREHOUSE, *EXPORTS[kind].raw)],
        code_version=code_version("reporting", "spatial"),
        config_schema=_schema(kind),
        required_resource_keys={LOCK},
    )
    def export(context: dg.AssetExecutionContext) -> dg.MaterializeResult:
        return dg.MaterializeResult(metadata=_write(kind, project, context.op_execution_context.op_config))

    return export


def _export_job(kind: str, project: Project) -> Any:
    name, description = f"export_{kind}", EXPORTS[kind].description
    if EXPORTS[kind].is_asset:
        return dg.define_asset_job(name, [asset_key(f"exports/{kind}")], description=description)

    @dg.op(name=f"exports__{kind}", config_schema=_schema(kind), required_resource_keys={LOCK})
    def write(context: dg.OpExecutionContext) -> None:
        context.add_output_metadata(_write(kind, project, context.op_config))

    @dg.job(name=name, description=description)
    def export() -> None:
        write()

    return export


def _freeze_job(project: Project) -> dg.JobDefinition:
    @dg.op(description="Without a `name`, the edition takes this year's.", required_resource_keys={LOCK})
    def freeze_warehouse(context: dg.OpExecutionContext, config: FreezeConfig) -> None:
        from inventory_assets.audit.freeze import freeze

        with plain_failures():
            edition = freeze(project, config.name or str(date.today().year), context.log.info)
        context.add_output_metadata({"edition": edition.name, "manifest SHA-256": sha256_of(edition.folder / MANIFEST)})

    @dg.job(description="Store the warehouse and its inputs as an edition that never changes.")
    def freeze_edition() -> None:
        freeze_warehouse()

    return freeze_edition
