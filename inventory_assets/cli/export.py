"""`inventory export`: the deliverables."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from inventory_assets.cli.common import Command, current_project, progress, project_option

_TERRITORY = click.Choice(["national", "emep"], case_sensitive=False)


@click.group()
@project_option
def export() -> None:
    """Write a deliverable from the warehouse or an edition."""


def _deliverable(out: str) -> Callable[[Command], Command]:
    """The options of every export. `out` describes what `--out` names."""
    options = (
        click.option("--out", type=click.Path(path_type=Path), required=True, help=out),
        click.option("--edition", metavar="NAME", help="Export this edition, not the current warehouse."),
        click.option("--allow-stale", is_flag=True, help="Export stale results too, marked as stale."),
        project_option,
    )

    def decorate(command: Command) -> Command:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


@export.command()
@_deliverable("The workbook to write (.xlsx).")
@click.option(
    "--into",
    type=click.Path(path_type=Path),
    metavar="WORKBOOK",
    help="Write a copy of your own Annex I workbook with this inventory's rows filled.",
)
@click.option("--territory", type=_TERRITORY, default="national", help="emep leaves out the Canary Islands.")
def nfr(**options: Any) -> None:
    """The NFR Annex I workbook, a sheet per year."""
    from inventory_assets.reporting.exports import export_nfr

    click.echo("\n".join(export_nfr(current_project(), **options)))


@export.command()
@click.option("--wm", metavar="NAME", required=True, help="The what-if with existing measures.")
@click.option("--wam", metavar="NAME", help="The what-if with additional measures.")
@click.option("--out", type=click.Path(path_type=Path), required=True, help="The workbook to write (.xlsx).")
@click.option("--years", metavar="YEARS", help="As 2026-2030, or all. Default: the template's years, and the last.")
@click.option("--base-year", type=int, metavar="YEAR", help="Default: the project's last year.")
@click.option("--territory", type=_TERRITORY, default="national", help="emep leaves out the Canary Islands.")
@project_option
def projections(**options: Any) -> None:
    """The Annex IV workbook of projections, from one or two what-ifs."""
    from inventory_assets.reporting.exports import export_projections

    click.echo("\n".join(export_projections(current_project(), progress=progress, **options)))


@export.command()
@_deliverable("The file to write: .parquet, .txt (CEIP text) or .nc (NetCDF).")
@click.option("--years", metavar="YEARS", help="2020, 2015-2020, 1990,2020 or all. Default: the latest fullest year.")
@click.option("--pollutant", "pollutants", multiple=True, metavar="NAME", help="Only this one. Repeatable.")
@click.option("--source", "sources", multiple=True, metavar="NAME", help="Only this one. Repeatable.")
@click.option("--domain", type=_TERRITORY, default="national", help="emep ends at 30 N, north of the Canary Islands.")
def grid(**options: Any) -> None:
    """Emissions on the 0.1 degree grid, along the roads and in the towns of each province."""
    from inventory_assets.reporting.exports import export_grid

    click.echo("\n".join(export_grid(current_project(), **options)))


@export.command()
@_deliverable("The file to write (.html).")
@click.option("--lang", type=click.Choice(["en", "es"], case_sensitive=False), help="Default: the setting `language`.")
@click.option("--against", metavar="EDITION", help="Show recalculations against it. Default: the last that differs.")
def report(**options: Any) -> None:
    """One offline HTML file, in which each figure opens its lineage."""
    from inventory_assets.reporting.exports import export_report

    click.echo("\n".join(export_report(current_project(), **options)))


@export.command()
@_deliverable("The folder to write the three files into.")
def csv(**options: Any) -> None:
    """The national, regional and provincial tables as tidy CSV."""
    from inventory_assets.reporting.exports import export_csv

    click.echo("\n".join(export_csv(current_project(), **options)))


@export.command()
@_deliverable("The file to write (.duckdb).")
def duckdb(**options: Any) -> None:
    """A copy of every table that tools with DuckDB 1.1 to 1.4 can open."""
    from inventory_assets.reporting.exports import export_duckdb

    click.echo("\n".join(export_duckdb(current_project(), **options)))
