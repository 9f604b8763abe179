"""`inventory lca`: the life-cycle calculator."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import click

from inventory_assets.cli.common import current_project, named_project, print_json, print_table, project_option
from inventory_assets.model.errors import InventoryError, WrongCallError, suggest
from inventory_assets.model.project import Project

if TYPE_CHECKING:
    from inventory_assets.lca.calculation.calculator import Result
    from inventory_assets.lca.inputs.comparison import Comparison
    from inventory_assets.lca.inputs.factors import Background
    from inventory_assets.lca.inputs.scenario import Scenario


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
    """Compare scenario files or a saved comparison, or run the default case."""
    from inventory_assets.lca.calculation.impacts import ALL_CATEGORIES
    from inventory_assets.lca.outputs import rows, terminal

    if as_json and as_csv:
        raise WrongCallError("Choose --json or --csv, not both.")
    if category not in ALL_CATEGORIES:
        raise WrongCallError(f"{category!r} is not an impact category. {suggest(category, ALL_CATEGORIES)}")
    results = _evaluate(files, _background(_folder()))
    if category not in next(iter(results.values())).impacts:
        raise InventoryError(f"No factor is given for {category}, and none is bundled. Add some to data_raw/lca/.")
    for warning in terminal.warnings(results):
        click.echo(f"Warning: {warning}", err=True)
    if as_json:
        compared = {"comparison": rows.comparison_document(results, category)} if len(results) > 1 else {}
        print_json({"scenarios": [rows.document(name, result) for name, result in results.items()]} | compared)
    elif as_csv:
        click.echo(rows.impacts_csv(results), nl=False)
    else:
        for table in terminal.side_by_side(results, category):
            print_table(*table, right=len(results))
        click.echo("\n".join(terminal.footnotes(results)))
        if len(results) > 1:
            click.echo("\n".join(terminal.comparison(results, category)))


@lca.command()
@click.option("--port", type=click.IntRange(0, 65535), default=8765, help="Default: 8765. 0 takes a free one.")
@project_option
def serve(port: int) -> None:
    """Serve the calculator's page to this machine only."""
    from inventory_assets.lca.page import server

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
    from inventory_assets.lca.inputs.folder import Folder

    contents = Folder.at(folder)
    for problem in contents.unusable:
        click.echo(f"Warning: {problem}", err=True)
    return contents.background()


def _read(files: tuple[Path, ...]) -> "Iterator[tuple[str, str, Scenario | Comparison | InventoryError]]":
    """Each file's name in results and in messages, and what it holds or why it cannot be read."""
    from inventory_assets.ingest.files import is_citation
    from inventory_assets.lca.inputs.comparison import read_stored
    from inventory_assets.lca.inputs.folder import printable

    # `data_raw/lca/*.toml` also matches the citations.
    paths = [path for path in dict.fromkeys(files) if not is_citation(path)]
    if not paths:
        raise WrongCallError(f"{files[0]} is a citation, not a scenario.")
    stems = Counter(path.stem for path in paths)
    for path in paths:
        file = printable(str(path))
        try:
            yield printable(path.stem) if stems[path.stem] == 1 else file, file, read_stored(path, file)
        except InventoryError as error:
            yield file, file, error


def _evaluate(files: tuple[Path, ...], background: "Background") -> "dict[str, Result]":
    from inventory_assets.lca.calculation.calculator import evaluate, evaluate_side_by_side
    from inventory_assets.lca.inputs.comparison import Comparison, named_scenarios
    from inventory_assets.lca.inputs.scenario import Scenario

    if not files:
        return {"default": evaluate(Scenario(), background)}
    scenarios: dict[str, tuple[str, Scenario]] = {}
    faults = []
    for name, file, stored in _read(files):
        if isinstance(stored, InventoryError):
            faults.append(str(stored))
            continue
        for doubt in stored.doubts if isinstance(stored, Comparison) else ():
            click.echo(f"Warning: {file}: {doubt}", err=True)
        for key, scenario in named_scenarios(name, stored).items():
            place = file + key.removeprefix(name)
            scenarios[place if key in scenarios else key] = place, scenario
    results, refused = evaluate_side_by_side({name: one for name, (_, one) in scenarios.items()}, background)
    faults += [str(error.in_file(scenarios[name][0])) for name, error in refused.items()]
    if faults:
        raise InventoryError("\n".join(faults))
    return results
