"""`inventory lca`: the life-cycle calculator."""

from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING

import click

from inventory_assets.cli.common import current_project, named_project, print_json, print_table, project_option
from inventory_assets.model.errors import InventoryError, WrongCallError, suggest
from inventory_assets.model.project import Project

if TYPE_CHECKING:
    from inventory_assets.lca.calculator import Result
    from inventory_assets.lca.impacts import Background


@click.group()
@project_option
def lca() -> None:
    """Compare the life-cycle impacts of asphalt mixes (ECCO2)."""


@lca.command()
@click.argument(
    "files", nargs=-1, metavar="[SCENARIO.toml]...", type=click.Path(exists=True, dir_okay=False, path_type=Path)
)
@click.option("--json", "as_json", is_flag=True, help="Print every result as JSON.")
@click.option("--csv", "as_csv", is_flag=True, help="Print the impacts as CSV.")
@click.option(
    "--category", default="climate", metavar="NAME", help="The impact that the table breaks down. Default: climate."
)
@project_option
def run(files: tuple[Path, ...], as_json: bool, as_csv: bool, category: str) -> None:
    """Compare scenario files, or run the default case."""
    from inventory_assets.lca import comparison, rows
    from inventory_assets.lca.impacts import CATEGORIES

    if as_json and as_csv:
        raise WrongCallError("Choose --json or --csv, not both.")
    if category not in CATEGORIES:
        raise WrongCallError(f"{category!r} is not an impact category. {suggest(category, CATEGORIES)}")
    results = _evaluate(files, _background(_folder()))
    for name, result in results.items():
        for remark in rows.remarks(result):
            click.echo(f"Warning: {name}: {remark}", err=True)
    if as_json:
        print_json({"scenarios": [rows.document(name, result) for name, result in results.items()]})
    elif as_csv:
        click.echo(rows.impacts_csv(results), nl=False)
    else:
        for table in comparison.comparison(results, category):
            print_table(*table, right=len(results))
        click.echo("\n".join(comparison.footnotes(results)))


@lca.command()
@click.option("--port", type=click.IntRange(0, 65535), default=8765, help="Default: 8765. 0 takes a free one.")
@project_option
def serve(port: int) -> None:
    """Serve the calculator's page to this machine only."""
    from inventory_assets.lca import server

    folder = _folder()
    _background(folder)
    with server.listen(port) as listener:
        click.echo(f"The calculator is at http://127.0.0.1:{listener.getsockname()[1]}/ (Ctrl+C stops it)")
        server.serve(folder, listener)


def _folder() -> Path:
    if named_project() is None and not Path("data_raw").is_dir():
        click.echo("This folder is no project, so the bundled background factors are used.", err=True)
        return Project.bundled().data_raw / "lca"
    return current_project().data_raw / "lca"


def _background(folder: Path) -> "Background":
    from inventory_assets.lca.folder import Folder

    contents = Folder.at(folder)
    for problem in contents.unusable:
        click.echo(f"Warning: {problem}", err=True)
    return contents.background()


def _evaluate(files: tuple[Path, ...], background: "Background") -> "dict[str, Result]":
    from inventory_assets.ingest.files import is_citation
    from inventory_assets.lca.calculator import evaluate
    from inventory_assets.lca.folder import printable
    from inventory_assets.lca.scenario import Scenario, ScenarioError, read_scenario

    if not files:
        return {"default": evaluate(Scenario(), background)}
    # `data_raw/lca/*.toml` also matches the citations.
    paths = [path for path in dict.fromkeys(files) if not is_citation(path)]
    if not paths:
        raise WrongCallError(f"{files[0]} is a citation, not a scenario.")
    stems = Counter(path.stem for path in paths)
    results, faults = {}, []
    for path in paths:
        file = printable(str(path))
        try:
            name = printable(path.stem) if stems[path.stem] == 1 else file
            results[name] = evaluate(read_scenario(path, file), background)
        except InventoryError as error:
            faults.append(str(error.in_file(file) if isinstance(error, ScenarioError) else error))
    if faults:
        raise InventoryError("\n".join(faults))
    return results
