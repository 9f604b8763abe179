"""Commands that build the warehouse or judge it: `build`, `status` and `ui`."""

import sys
from itertools import chain

import click

from inventory_assets.cli.common import current_project, print_outline, progress, project_option
from inventory_assets.model.language import Language
from inventory_assets.model.wording.messages import message as _
from inventory_assets.model.years import parse_years, spans
from inventory_assets.storage.disk import exclusive


@click.command()
@click.option("--years", metavar="RANGE", default="all", help="Only these years, such as 2015-2020.")
@click.option("--force", is_flag=True, help="Rebuild what is current as well.")
@project_option
def build(years: str, force: bool) -> None:
    """Bring the warehouse up to date with data_raw/."""
    from inventory_assets.audit.review.last_build import summary_after
    from inventory_assets.model.configuration.settings import load_config
    from inventory_assets.pipeline.plan import batches

    project = current_project()
    with exclusive(project, progress):
        config = load_config(project)
        work = batches(config, parse_years(years, config.settings.years()), force)
        runs, language = [], Language(config.settings.language)
        if first := next(work, None):
            from inventory_assets.orchestration.runner import run_batches

            runs = run_batches(config, chain([first], work), progress)
        else:
            click.echo(language.text(_("Nothing has changed.")))
        print_outline(summary_after(config, runs))
    click.echo("\n" + language.text(_("Warehouse: %(path)s", path=project.database)))


@click.command()
@click.option("--check", is_flag=True, help="Exit with status 1 if anything is stale.")
@project_option
def status(check: bool) -> None:
    """Say which tables and years are stale, and why."""
    from inventory_assets.model.configuration.settings import load_config
    from inventory_assets.pipeline.families import steps_of
    from inventory_assets.pipeline.status import assess

    config = load_config(current_project())
    found = assess(steps_of(config), config, progress=progress)
    if not found.stale:
        click.echo(f"The warehouse is current: {spans(config.settings.years())}.")
        return
    if any(record.parts or record.damaged for record in found.records.values()):
        click.echo(f"Stale:\n{found.summary()}\nRun `inventory build` to bring it up to date.")
    else:
        click.echo("Nothing has been built yet. Run `inventory build`.")
    sys.exit(int(check))


@click.command()
@click.option("--port", type=click.IntRange(1, 65535), default=3000, help="The port of the UI. Default: 3000.")
@click.option("--download-port", type=click.IntRange(1, 65535), help="For links to the exports. Default: 100 more.")
@project_option
def ui(port: int, download_port: int | None) -> None:
    """Start the Dagster UI and its daemon, on this machine only."""
    from inventory_assets.model.configuration.settings import load_config

    config = load_config(current_project())
    click.echo("Starting Dagster.")
    from inventory_assets.orchestration.services import serve

    serve(config, port, download_port, click.echo)
