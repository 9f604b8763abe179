"""What every command shares: the project option and terminal output."""

import json
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, TypeVar

import click
from rich import box
from rich.console import Console
from rich.table import Table

from inventory_assets.model.project import Project
from inventory_assets.model.wording.outline import Outline

_NEVER_FOLDED = 1000

Command = TypeVar("Command", bound=Callable[..., Any])

_LONGEST_INDENTED = 1_000_000


def _remember_project(context: click.Context, _: click.Parameter, folder: Path | None) -> None:
    if folder is not None:
        context.meta["project"] = folder


def project_option(command: Command) -> Command:
    """`--project DIR`, accepted before or after the command's name."""
    return click.option(
        "--project",
        type=click.Path(path_type=Path),
        metavar="DIR",
        expose_value=False,
        callback=_remember_project,
        help="The project folder. Default: the current folder.",
    )(command)


def named_project() -> Path | None:
    """The folder given with `--project`, if any."""
    return click.get_current_context().meta.get("project")


def current_project() -> Project:
    return Project.at(named_project() or Path.cwd())


def progress(text: str) -> None:
    click.echo(text, err=True)


def console() -> Console:
    """Markup is off, so that brackets in a user's text stay text. Piped output is not folded at 80."""
    made = Console(markup=False, highlight=False, emoji=False)
    if not made.is_terminal:
        made.width = 160
    return made


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[str]], right: int = 0) -> None:
    """Print a table whose last `right` columns hold numbers."""
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, collapse_padding=True)
    for position, name in enumerate(header):
        table.add_column(name, justify="right" if position >= len(header) - right else "left", overflow="fold")
    for row in rows:
        table.add_row(*row)
    output = console()
    output.print(f"\n{title}", style="bold", soft_wrap=True)
    if right:  # A number folded over two lines would be misread, so such a table keeps its own width.
        output.width = _NEVER_FOLDED
    output.print(table)


def print_outline(outline: Outline) -> None:
    for section in outline:
        if section.header:
            print_table(section.title, section.header, section.rows, section.right)
        else:
            click.secho(f"\n{section.title}" if section.title else "", bold=True)
        lines = [*(f"  {name}  {text}" for name, text in section.findings), *(f"  {item}" for item in section.items)]
        for line in filter(None, (*lines, *section.notes, section.verbatim)):
            click.echo(line)


def print_json(value: Any) -> None:
    """What is too long for a person to read gets no indents, which would make it many times longer and slower."""
    compact = json.dumps(value, allow_nan=False)
    click.echo(compact if len(compact) > _LONGEST_INDENTED else json.dumps(value, indent=2))
