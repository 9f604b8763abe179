"""Commands that build the warehouse or judge it: `build`, `status`, `validate` and `ui`."""

import sys
from itertools import chain

import click

from inventory_assets.cli.common import current_project, print_table, progress, project_option
from inventory_assets.model.text import figure
from inventory_assets.model.years import parse_years, spans

_MISSES_SHOWN = 20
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
        if first and (stale := assess(config).summary(causes_only=True)):
            click.echo(f"\nThe warehouse is NOT consistent. Still stale:\n{stale}")
    click.echo(f"\nWarehouse: {project.database}")


def _print_results() -> None:
    from inventory_assets.storage.database import open_database

    with open_database(current_project().database) as database:
        latest = database.rows(
            """SELECT source, nfr, pollutant, list(year) AS years, arg_max(emission_t, year) AS emission_t,
                      arg_max(quality, year) AS quality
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
        [row["source"], row["nfr"], row["pollutant"], spans(row["years"]), row["quality"], figure(row["emission_t"])]
        for row in latest
    ]
    print_table("Results", ["Source", "NFR", "Pollutant", "Years", "Quality", "Last year, t"], rows, right=1)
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
@project_option
def validate() -> None:
    """Replay the method sheets and compare with their printed results."""
    from inventory_assets.methods.replay import replay
    from inventory_assets.model.errors import InventoryError
    from inventory_assets.model.settings import load_config
    from inventory_assets.pipeline.direct import clean_tables

    config = load_config(current_project())
    tables = clean_tables(config, ("published", "factors", "driving_pattern", "heavy_vehicles"), progress)
    if tables["published_emissions"].empty:
        raise InventoryError("data_raw/published/ holds no printed results to compare with.")
    cells = replay(config.sectors, tables, progress)
    cells = cells.assign(
        fitted=cells.quality.str.contains("fitted"),
        derived=cells.quality.str.contains("derived"),
        used=(cells.replayed_t - cells.published_t).abs() / cells.tolerance_t,
    )
    counts = ("agrees", "fitted", "derived")
    rows = [
        [
            source,
            spans(group.year),
            f"{len(group):,}",
            *(f"{group[name].sum():,}" for name in counts),
            f"{group.used.max():.0%}" if group.used.notna().any() else "",
        ]
        for source, group in cells.groupby("source", sort=False)
    ]
    header = ["Source", "Years", "Cells", "Agree", "On a fit", "On derived ratios", "Worst, of tolerance"]
    print_table("Each sheet's own activity data, through these methods and factors", header, rows, right=5)
    click.echo(
        "\nOn a fit: tyre and brake cells, except mopeds, rest on a driving pattern and axle counts fitted to the"
        "\nsheet's implied factors. On derived ratios: BC, metals and PAH use ratios taken from the sheet's results."
        "\nFor those cells, agreement shows consistency and is no independent confirmation."
    )
    misses = cells[~cells.agrees]
    if len(misses):
        listed = [
            [*map(str, row[:4]), *("none" if value != value else figure(value) for value in row[4:])]
            for row in misses[["source", "year", "category", "pollutant", "published_t", "replayed_t", "tolerance_t"]]
            .head(_MISSES_SHOWN)
            .itertuples(index=False)
        ]
        header = ["Source", "Year", "Category", "Pollutant", "Printed, t", "Replayed, t", "Tolerance, t"]
        print_table(f"The first {len(listed)} misses", header, listed, right=3)
        raise InventoryError(f"{len(misses):,} of {len(cells):,} printed cells are not reproduced.")
    click.echo(f"\nAll {len(cells):,} printed cells are reproduced within their tolerances.")


@click.command()
@click.option("--port", type=click.IntRange(1, 65535), default=3000, show_default=True)
@project_option
def ui(port: int) -> None:
    """Start the Dagster UI and its daemon, on this machine only."""
    from inventory_assets.model.settings import load_config

    config = load_config(current_project())
    click.echo("Starting Dagster.")
    from inventory_assets.orchestration.services import serve

    serve(config.project, port, click.echo)
