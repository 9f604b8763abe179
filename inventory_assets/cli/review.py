"""Commands about findings: `review` and `accept`."""

import sys

import click

from inventory_assets.cli.common import current_project, print_json, print_outline, progress, project_option
from inventory_assets.model.errors import InventoryError
from inventory_assets.model.project import Project
from inventory_assets.model.wording.messages import message as _


@click.command()
@click.option("--all", "everything", is_flag=True, help="List the accepted findings too, with their reasons.")
@click.option("--json", "as_json", is_flag=True, help="Print them as JSON.")
@click.option("--check", is_flag=True, help="Exit with status 1 if any is open, or the warehouse is stale.")
@project_option
def review(everything: bool, as_json: bool, check: bool) -> None:
    """List the findings that are open."""
    from inventory_assets.audit.review.listing import review_project
    from inventory_assets.audit.review.wording import language_of, review_outline, review_records

    project = current_project()
    found, language = review_project(project), language_of(project)
    if found.problem:
        raise InventoryError(found.problem)
    if as_json:
        print_json(review_records(found, language, everything))
    else:
        print_outline(review_outline(found, language, everything))
    sys.exit(int(check and bool(found.open or found.stale)))


@click.command()
@click.argument("ids", metavar="ID...", nargs=-1, required=True)
@click.option("--reason", required=True, help="Why it is right as it is. Editions keep this, and the report shows it.")
@project_option
def accept(ids: tuple[str, ...], reason: str) -> None:
    """Accept findings as they are now, with a reason."""
    from inventory_assets.audit.review import accepting
    from inventory_assets.audit.review.wording import language_of

    project = current_project()
    for finding in accepting.accept(project, ids, reason, progress):
        click.echo(language_of(project).text(_("Accepted %(id)s: %(text)s", id=finding.id, text=finding.statement)))
    show_in_dagster(project)


def show_in_dagster(project: Project) -> None:
    """The command has done its work, so a history that cannot be reached only gets a warning."""
    from inventory_assets.orchestration.verdicts import update_history

    try:
        update_history(project)
    except InventoryError as error:
        progress(f"Warning: Dagster's checks will show this only later. {error}")
