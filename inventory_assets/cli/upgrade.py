"""`inventory upgrade`: newer bundled data and defaults for an existing project."""

from typing import TYPE_CHECKING

import click

from inventory_assets.cli.common import current_project, print_table, progress, project_option
from inventory_assets.model.errors import InventoryError
from inventory_assets.model.project import Project
from inventory_assets.storage.disk import exclusive

if TYPE_CHECKING:
    from inventory_assets.trials.upgrade.plan import Plan


@click.command()
@click.option("--dry-run", is_flag=True, help="Write nothing; show what would change and which results would move.")
@click.option("--settings", is_flag=True, help="Also adopt a new project's settings where you set nothing else.")
@project_option
def upgrade(dry_run: bool, settings: bool) -> None:
    """Take this release's bundled data, keeping your own."""
    from inventory_assets.trials.upgrade import install
    from inventory_assets.trials.upgrade.installed import missing_project_files
    from inventory_assets.trials.upgrade.plan import plan_upgrade

    project, bundle = current_project(), Project.bundled()
    beside = " and ".join(missing_project_files(project))
    if project.data_raw.samefile(bundle.data_raw):
        click.echo("This project's data_raw/ is the bundled data itself, so there is nothing to upgrade.")
    elif dry_run:
        if project.unfinished_change.exists():
            raise InventoryError("An upgrade or an adoption was interrupted. Run `inventory upgrade` to finish it.")
        _print_plan(plan_upgrade(project, bundle, settings, progress), "Would change", "would move")
        click.echo(f"\nIt would add {beside} beside data_raw/." * bool(beside) + "\nNothing was written.")
    else:
        with exclusive(project, progress):
            if resumed := project.unfinished_change.exists():
                install.finish(project)
                click.echo("Finished a change that was interrupted.")
            plan = plan_upgrade(project, bundle, settings, progress)
            install.install(project, plan.edits, plan.record)
        _print_plan(plan, "Changed", "move at the next build")
        if beside:
            click.echo(f"\nAdded {beside} beside data_raw/.")
        if plan.made or resumed:
            click.echo("\nRun `inventory build`.")


def _print_plan(plan: "Plan", changed: str, move: str) -> None:
    click.echo(f"{changed}, under data_raw/" if plan.made else "Nothing to upgrade.")
    for change in plan.made:
        click.echo(f"  {change.action:9}{change.title}")
    if plan.left:
        click.echo("\nLeft as it is")
    for change in plan.left:
        click.echo(f"  {change.title}: {change.left_because}.")
    if plan.not_asked:
        click.echo("\n--settings would also adopt")
    for default in plan.not_asked:
        click.echo(f"  {default.title}")
    if plan.national_moves:
        header = ["Source", "Figures", "Years", "Pollutants", "Largest change"]
        print_table(f"National emissions that {move}", header, plan.national_moves)
    elif plan.made:
        click.echo("\nNo national emission moves.")
    if any("territory" in change.title and change.action == "set" for change in plan.made):
        click.echo("\nAnnexes I and IV and the text grid leave out the Canary Islands, about 6 % of road wear.")
    if plan.other_moves:
        click.echo("\n  ".join([f"\nOther results that {move}", *plan.other_moves]))
