"""Commands about a project's files: `init` and `check`."""

import shutil
from pathlib import Path
from typing import TYPE_CHECKING

import click

from inventory_assets.cli.common import current_project, named_project, print_table, progress, project_option
from inventory_assets.cli.what_if import print_changes, print_rows
from inventory_assets.model.declarations.datasets import DATASETS, RAW_TABLES
from inventory_assets.model.errors import InputError, InventoryError
from inventory_assets.model.names.provinces import REGION, community_name
from inventory_assets.model.project import INBOX, Project
from inventory_assets.model.wording.text import figure

if TYPE_CHECKING:
    from inventory_assets.ingest.meaning.values import Reading

_LONGEST_CELL = 60
_ROWS_SHOWN = 12


@click.command()
@click.argument("folder", metavar="DIR", type=click.Path(path_type=Path, file_okay=False))
def init(folder: Path) -> None:
    """Make a new project with the bundled data."""
    from inventory_assets.trials.upgrade.installed import RECORD, Installed, missing_project_files

    project, bundled = Project(folder.resolve()), Project.bundled()
    if taken := [name for name in ("data_raw", "workspace.yaml") if (folder / name).exists()]:
        raise InventoryError(f"{folder} already has {taken[0]}, which is left as it is. Choose another folder.")
    shutil.copytree(
        bundled.data_raw, project.data_raw, ignore=shutil.ignore_patterns(INBOX), copy_function=shutil.copyfile
    )
    project.inbox.mkdir()
    shutil.copyfile(bundled.root / "workspace.yaml", project.root / "workspace.yaml")
    for name, content in missing_project_files(project).items():
        (project.root / name).write_bytes(content)
    (project.root / RECORD).write_bytes(Installed.of_bundle(bundled).as_bytes())
    project.warehouse.mkdir(exist_ok=True)
    click.echo(f"Made a project in {project.root}. Change to it and run `inventory build`.")


@click.command()
@click.argument("file", type=click.Path(path_type=Path, exists=True, dir_okay=False))
@click.option("--dataset", type=click.Choice(list(DATASETS)), metavar="NAME", help="Its folder of data_raw/.")
@click.option("--all", "everything", is_flag=True, help="List every value, change or problem.")
@click.option("--recipe", is_flag=True, help="Print only the recipe that it is read by, to paste and edit.")
@project_option
def check(file: Path, dataset: str | None, everything: bool, recipe: bool) -> None:
    """Show how a file would be read and what it does to the results, without building."""
    from inventory_assets.trials.check import outcome_of, trial_of

    in_project = named_project() or Path("data_raw").is_dir()
    with trial_of(current_project() if in_project else Project.bundled(), file, dataset) as trial:
        try:
            if recipe:
                settings, refusal = trial.recipe()
                click.echo(settings, nl=bool(settings))
                if refusal:
                    raise refusal
                return
            reading, effects, losses = trial.read(progress)
        except InputError as error:
            raise InventoryError(error.in_full()) if everything else error from None
        click.echo(f"Data set: {trial.dataset}")
        _print_reading(reading, everything)
        click.echo("\n" + "\n".join([*effects, *(f"Warning: {line}" for line in losses)]))
        try:
            outcome = outcome_of([trial.name], trial.with_it, trial.without_it, progress)
        except InventoryError as error:
            raise InventoryError(f"With this file, the build would fail.\n{error}") from None
    if outcome.changes is None:
        click.echo("The build's checks pass. Without this file they do not, so there is nothing to compare with.")
    else:
        print_changes(outcome.changes, everything, ("Without it", "With it"))
    for line in outcome.in_provinces:
        click.echo(line)
    print_rows(outcome.rows.messages)
    for warning in outcome.warnings:
        click.echo(f"Warning: {warning}")


def _print_reading(reading: "Reading", everything: bool) -> None:
    for line in (*reading.how, *(f"Note: {notice}" for notice in reading.notices)):
        click.echo(f"  {line}")
    for name, rows in reading.tables.items():
        table = RAW_TABLES[name]
        named = (*table.key, *(attribute.name for attribute in table.attributes))
        key = [column for column in named if (~rows[column].isin(["", 0])).any()]
        rows = rows.sort_values(key)
        if "province_code" in key:
            rows = rows.assign(province_code=rows.province_code.astype("str").map(_place))
        shown = rows if everything else rows.head(_ROWS_SHOWN)
        cells = [
            [*(_brief(str(cell or "")) for cell in names), "" if value != value else figure(value, 12), unit]
            for *names, value, unit in shown[[*key, "value", "unit"]].itertuples(index=False)
        ]
        title = (
            name if len(shown) == len(rows) else f"{name}: the first {len(shown)} of {len(rows):,} (--all lists all)"
        )
        print_table(title, [*key, "value", "unit"], cells, right=2)


def _brief(text: str) -> str:
    """An outline has thousands of points."""
    return text if len(text) <= _LONGEST_CELL else f"{text[: _LONGEST_CELL - 1]}…"


def _place(code: str) -> str:
    return community_name(code.removeprefix(REGION)) if code.startswith(REGION) else code
