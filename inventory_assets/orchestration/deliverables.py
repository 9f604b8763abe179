"""A job for each export."""

from functools import cache
from pathlib import Path
from typing import Any

import dagster as dg

from inventory_assets.lineage.hashing import code_version, sha256_of
from inventory_assets.model.errors import WrongCallError
from inventory_assets.model.names.provinces import region_called
from inventory_assets.model.project import Project
from inventory_assets.model.wording.outline import Warned
from inventory_assets.orchestration.downloads import address_of, links_to
from inventory_assets.orchestration.failures import plain_failures
from inventory_assets.orchestration.keys import asset_key, launchpad
from inventory_assets.orchestration.resources import LOCK
from inventory_assets.pipeline.steps import WAREHOUSE
from inventory_assets.reporting.exports import run_export
from inventory_assets.reporting.options import EXPORTS, LAYOUTS, Option
from inventory_assets.storage.editions import edition_folder
from inventory_assets.trials.what_if import variant_of

_ASSETS = ("nfr", "grid", "report", "sheets")
"""The other exports are only jobs, which *Materialize all* leaves out."""


def definitions(project: Project) -> dg.Definitions:
    jobs = [_export_job(kind, project) for kind in EXPORTS]
    return dg.Definitions([_export_asset(kind, project) for kind in _ASSETS], jobs=jobs)


@cache
def _enum(choices: tuple[str, ...]) -> dg.Enum:
    """Dagster allows one type of each name."""
    return dg.Enum("_or_".join(choices), [dg.EnumValue(choice) for choice in choices])


def _field(option: Option) -> dg.Field:
    kind: Any = str if option.kind is Path else option.kind
    if option.choices:
        kind = _enum(option.choices)
    if option.one_of_many:
        return dg.Field([kind], default_value=[], description=option.help)
    if option.required:
        return dg.Field(kind, description=option.help)
    kind = dg.Noneable(kind) if option.default is None else kind
    return dg.Field(kind, default_value=option.default, description=option.help)


def _schema(kind: str) -> dict[str, dg.Field]:
    out = Option("out", f"{EXPORTS[kind].out} Under warehouse/exports/; default: {EXPORTS[kind].file_name}.")
    return {option.name: _field(option) for option in (out, *EXPORTS[kind].options)}


def _default_name(kind: str, project: Project, config: dict[str, Any]) -> str:
    """Only the project's own national results get the plain name, which the asset links to."""
    parts = [edition_folder(project, config["edition"]).name] if config.get("edition") else []
    parts += [f"what-if-{variant_of(project, config['what_if']).what_if}"] if config.get("what_if") else []
    parts += [f"region-{region_called(config['region'])}"] if config.get("region") else []
    return "-".join([*parts, LAYOUTS.get(config.get("layout", ""), EXPORTS[kind].file_name)])


def _write(kind: str, project: Project, context: dg.OpExecutionContext) -> dict[str, Any]:
    """Returns what the UI shows of it."""
    config = context.op_config
    paths = [option.name for option in EXPORTS[kind].options if option.kind is Path and config[option.name]]
    with plain_failures(f"export_{kind}"):
        out = project.exports / (config["out"] or _default_name(kind, project, config))
        if not out.resolve().is_relative_to(project.exports.resolve()):
            raise WrongCallError(f"A job writes only under {project.exports}, and `out` leads elsewhere.")
        options = config | {name: project.root / config[name] for name in paths} | {"out": out}
        lines = run_export(kind, project, context.log.info, **options)
    for line in lines:
        (context.log.warning if isinstance(line, Warned) else context.log.info)(line)
    return (
        links_to(project, out) | {"summary": "\n".join(lines)} | ({"SHA-256": sha256_of(out)} if out.is_file() else {})
    )


def _launchpad(kind: str) -> dict[str, Any]:
    """A what-if's name has no default, so it is shown blank."""
    options = {name: field.default_value if field.default_provided else "" for name, field in _schema(kind).items()}
    return launchpad(f"exports__{kind}", options)


def _export_asset(kind: str, project: Project) -> dg.AssetsDefinition:
    description = f"{EXPORTS[kind].description} Written to `warehouse/exports/`, from the warehouse or an `edition`."
    description += f" Its [Launchpad](/guess/export_{kind}/playground) has the options."
    name = EXPORTS[kind].file_name
    link, verb = address_of(name), "Open" if name.endswith(".html") else "Download"

    @dg.asset(
        key=asset_key(f"exports/{kind}"),
        group_name="exports",
        description=f"**[{verb} {name}]({link})**. {description}" if link else description,
        deps=[asset_key(WAREHOUSE)],
        code_version=code_version("reporting"),
        config_schema=_schema(kind),
        required_resource_keys={LOCK},
    )
    def export(context: dg.AssetExecutionContext) -> dg.MaterializeResult:
        return dg.MaterializeResult(metadata=_write(kind, project, context.op_execution_context))

    return export


def _export_job(kind: str, project: Project) -> Any:
    name, description = f"export_{kind}", EXPORTS[kind].description
    if kind in _ASSETS:
        return dg.define_asset_job(
            name, [asset_key(f"exports/{kind}")], description=description, config=_launchpad(kind)
        )

    @dg.op(name=f"exports__{kind}", config_schema=_schema(kind), required_resource_keys={LOCK})
    def write(context: dg.OpExecutionContext) -> None:
        context.add_output_metadata(_write(kind, project, context))

    @dg.job(name=name, description=description, config=_launchpad(kind))
    def export() -> None:
        write()

    return export
