"""Commands for an auditor: `explain`, `freeze`, `verify` and `editions`."""

import click

from inventory_assets.cli.common import current_project, print_json, print_table, progress, project_option
from inventory_assets.cli.review import show_in_dagster
from inventory_assets.lineage.hashing import sha256_of
from inventory_assets.model.errors import InventoryError, WrongCallError
from inventory_assets.model.project import MANIFEST
from inventory_assets.storage.editions import list_editions, load_edition


@click.command()
@click.argument("source")
@click.argument("pollutant")
@click.argument("year", type=int)
@click.option("--province", help="A province's name or code.")
@click.option("--region", help="An autonomous community's name or INE code.")
@click.option("--cell", metavar="LON,LAT", help="A point in a cell of the grid, as in -3.7,40.4.")
@click.option("--edition", help="Explain an edition's figure instead of the warehouse's.")
@click.option("--all", "everything", is_flag=True, help="Show every branch of a long tree.")
@click.option("--json", "as_json", is_flag=True, help="Print all of it as JSON.")
@project_option
def explain(
    source: str,
    pollutant: str,
    year: int,
    province: str | None,
    region: str | None,
    cell: str | None,
    edition: str | None,
    everything: bool,
    as_json: bool,
) -> None:
    """Trace one figure to its input rows. SOURCE may be an NFR code."""
    from inventory_assets.audit import explain, explain_cell, explain_text
    from inventory_assets.pipeline.results import open_results

    if cell is not None and (province or region):
        raise WrongCallError("Give a cell, a province or a region, and only one of them.")
    with open_results(current_project(), edition, allow_stale=True) as results:
        if cell is None:
            found = explain.explain(results.database, source, pollutant, year, province, region)
        else:
            found = explain_cell.explain_cell(results.database, source, pollutant, year, cell)
        found |= {"edition": edition, "stale": results.stale.strip() or None}
    if as_json:
        print_json(found)
    else:
        click.echo(explain_text.render(found, everything))
    if results.stale:
        progress(f"\nWarning: this is the stored figure. Since it was built:\n{results.stale}")


@click.command()
@click.argument("name")
@click.option("--strict", is_flag=True, help="Stop if any finding is open.")
@project_option
def freeze(name: str, strict: bool) -> None:
    """Store the warehouse and its inputs as an edition."""
    from inventory_assets.audit import freeze

    edition, still_open = freeze.freeze(current_project(), name, progress, strict)
    click.echo(f"Froze edition {name} in {edition.folder}.")
    click.echo(f"Record its manifest's SHA-256 with the submission: {sha256_of(edition.folder / MANIFEST)}")
    for line in still_open:
        click.echo(line)
    if still_open:  # The new edition may have put an end to some.
        show_in_dagster(current_project())


@click.command()
@click.argument("name")
@project_option
def verify(name: str) -> None:
    """Check an edition's hashes and recalculate it."""
    from inventory_assets.audit import verify

    verdict = verify.verify(load_edition(current_project(), name), progress)
    click.echo("\n".join(verdict.lines))
    if verdict.outcome != "verified":
        raise InventoryError(f"Edition {name} does not verify: {verdict.outcome}.")
    click.echo(f"Edition {name} is verified.")


@click.command()
@project_option
def editions() -> None:
    """List the frozen editions."""
    rows = [
        [one.name, one.manifest["frozen_at"][:16].replace("T", " ")]
        + [str(one.manifest.get(key)) for key in ("last_year", "package_version", "content_hash")]
        for one in list_editions(current_project())
    ]
    if rows:
        print_table("Editions", ["Name", "Frozen (UTC)", "Last year", "Release", "Content hash"], rows)
    else:
        click.echo("There are no editions yet. Make one with `inventory freeze NAME`.")
