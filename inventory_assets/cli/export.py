"""`inventory export`: the deliverables."""

from pathlib import Path
from typing import Any

import click

from inventory_assets.cli.common import current_project, progress, project_option
from inventory_assets.reporting.exports import run_export
from inventory_assets.reporting.options import EXPORTS, Option


@click.group()
@project_option
def export() -> None:
    """Write a deliverable from the warehouse or an edition."""


def _parameter(option: Option) -> click.Option:
    flag = "--" + (option.one_of_many or option.name).replace("_", "-")
    said: dict[str, Any] = {"help": option.help, "metavar": option.metavar, "required": option.required}
    if option.default is not None:
        said["default"] = option.default
    if option.one_of_many:
        said |= {"multiple": True, "help": f"{option.help} Repeatable."}
    if option.kind is bool:
        said["is_flag"] = True
    elif option.choices:
        said["type"] = click.Choice(option.choices, case_sensitive=False)
    else:
        said["type"] = click.Path(path_type=Path) if option.kind is Path else option.kind
    return click.Option([flag, option.name], **said)


def _command(kind: str) -> click.Command:
    declared = EXPORTS[kind]
    parameters = map(_parameter, (Option("out", declared.out, Path, required=True), *declared.options))

    @click.command(kind, help=declared.description, params=list(parameters))
    @project_option
    def command(**options: Any) -> None:
        click.echo("\n".join(run_export(kind, current_project(), progress, **options)))

    return command


for _kind in EXPORTS:
    export.add_command(_command(_kind))
