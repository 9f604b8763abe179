"""Commands that build the warehouse or judge it: `build`, `status` and `ui`."""

import sys
from datetime import date
from itertools import chain

import click

from inventory_assets.cli.common import current_project, print_table, progress, project_option
from inventory_assets.model.text import figure
from inventory_assets.model.years import parse_years, spans

_SUBMISSION_NEARS = 10  # From October.
_HEADLINE_POLLUTANTS = ("NMVOC", "NOx", "TSP", "PM2.5")


@click.command()
@click.option("--years", metavar="RANGE", default="all", help="Only these years, such as 2015-2020.")
@click.option("--force", is_flag=True, help="Rebuild what is current as well.")
@project_option
def build(years: str, force: bool) -> None:
    """Bring the warehouse up to date with data_raw/."""
    from inventory_assets.model.settings import load_config
    from inventory_assets.pipeline.plan import batches
    from inventory_assets.pipeline.status import assess
    from inventory_assets.storage.disk import exclusive

    project = current_project()
    with exclusive(project, progress):
        config = load_config(project)
        work = batches(config, parse_years(years, config.settings.years()), force)
        if first := next(work, None):
            from inventory_assets.orchestration.runner import run_batches

            run_batches(config, chain([first], work), progress)
        else:
            click.echo("Nothing has changed.")
        _print_results()
        if config.settings.last_year is None and (today := date.today()).month >= _SUBMISSION_NEARS:
            due, last = today.year + 1, config.settings.years()[-1] + 1
            click.echo(f"\nThe submission of February {due} runs to {last}, which joins the series on 1 January.")
            click.echo(f"To have it now, set `last_year = {last}` in data_raw/inventory.toml.")
        if first and (stale := assess(config).summary(causes_only=True)):
            click.echo(f"\nThe warehouse is NOT consistent. Still stale:\n{stale}")
    click.echo(f"\nWarehouse: {project.database}")


def _print_results() -> None:
    from inventory_assets.storage.database import open_database

    with open_database(current_project().database) as database:
        latest = database.rows(
            """SELECT source, nfr, pollutant, list(year) AS years, arg_max(emission_t, year) AS emission_t,
                      arg_max(quality, year) AS quality, list(year) FILTER (quality LIKE '%filled%') AS filled,
                      list(year) FILTER (quality LIKE '%provisional%') AS provisional
               FROM emissions_national WHERE emission_t IS NOT NULL AND pollutant IN ?
               GROUP BY source, nfr, pollutant ORDER BY nfr, source, pollutant""",
            _HEADLINE_POLLUTANTS,
        )
        warnings = database.rows(
            """SELECT message, list(year) FILTER (year IS NOT NULL) AS years
               FROM (SELECT asset, year, unnest(string_split(message, chr(10))) AS message FROM check_results)
               GROUP BY message ORDER BY min(asset), message"""
        )
    rows = [
        [
            row["source"],
            row["nfr"],
            row["pollutant"],
            *(spans(row[name] or ()) for name in ("years", "filled", "provisional")),
            *(row["quality"], str(max(row["years"])), figure(row["emission_t"])),
        ]
        for row in latest
    ]
    header = ["Source", "NFR", "Pollutant", "Years", "Filled", "Provisional", "Last year's quality", "Year", "Tonnes"]
    print_table("Results", header, rows, right=2)
    if any(row["filled"] for row in latest):
        click.echo("Filled years are estimates: `inventory gaps` says how far each can be trusted.")
    if warnings:
        click.echo("\nWarnings")
    for row in warnings:
        click.echo(f"  {row['message']}" + (f" ({spans(row['years'])})" if row["years"] else ""))


@click.command()
@click.option("--check", is_flag=True, help="Exit with status 1 if anything is stale.")
@project_option
def status(check: bool) -> None:
    """Say which tables and years are stale, and why."""
    from inventory_assets.model.settings import load_config
    from inventory_assets.pipeline.status import assess

    config = load_config(current_project())
    found = assess(config, progress=progress)
    if not found.stale:
        click.echo(f"The warehouse is current: {spans(config.settings.years())}.")
        return
    if any(record.parts or record.damaged for record in found.records.values()):
        click.echo(f"Stale:\n{found.summary()}\nRun `inventory build` to bring it up to date.")
    else:
        click.echo("Nothing has been built yet. Run `inventory build`.")
    sys.exit(int(check))


@click.command()
@click.option("--port", type=click.IntRange(1, 65535), default=3000, show_default=True)
@project_option
def ui(port: int) -> None:
    """Start the Dagster UI and its daemon, on this machine only."""
    from inventory_assets.model.settings import load_config

    config = load_config(current_project())
    click.echo("Starting Dagster.")
    from inventory_assets.orchestration.services import serve

    serve(config, port, click.echo)
