"""Commands for an auditor: `explain`, `freeze`, `verify`, `editions` and `diff`."""

from pathlib import Path
from typing import Any

import click

from inventory_assets.cli.common import current_project, print_json, print_table, progress, project_option
from inventory_assets.model.errors import InventoryError, WrongCallError
from inventory_assets.model.text import figure

_ROWS_SHOWN = 40


@click.command()
@click.argument("source")
@click.argument("pollutant")
@click.argument("year", type=int)
@click.option("--province", help="A province's name or code.")
@click.option("--edition", help="Explain an edition's figure instead of the warehouse's.")
@click.option("--all", "everything", is_flag=True, help="Show every branch of a long tree.")
@click.option("--json", "as_json", is_flag=True, help="Print all of it as JSON.")
@project_option
def explain(
    source: str, pollutant: str, year: int, province: str | None, edition: str | None, everything: bool, as_json: bool
) -> None:
    """Trace one figure to its input rows. SOURCE may be an NFR code."""
    from inventory_assets.audit import explain, explain_text
    from inventory_assets.pipeline.results import open_results

    with open_results(current_project(), edition, allow_stale=True) as results:
        found = explain.explain(results.database, source, pollutant, year, province)
        found |= {"edition": edition, "stale": results.stale.strip() or None}
    if as_json:
        print_json(found)
    else:
        click.echo(explain_text.render(found, everything))
    if results.stale:
        progress(f"\nWarning: this is the stored figure. Since it was built:\n{results.stale}")


@click.command()
@click.argument("name")
@project_option
def freeze(name: str) -> None:
    """Store the warehouse and its inputs as an edition."""
    from inventory_assets.audit import freeze
    from inventory_assets.model.hashing import sha256_of
    from inventory_assets.model.project import MANIFEST

    edition = freeze.freeze(current_project(), name, progress)
    click.echo(f"Froze edition {name} in {edition.folder}.")
    click.echo(f"Record its manifest's SHA-256 with the submission: {sha256_of(edition.folder / MANIFEST)}")


@click.command()
@click.argument("name")
@project_option
def verify(name: str) -> None:
    """Check an edition's hashes and recalculate it."""
    from inventory_assets.audit import verify
    from inventory_assets.storage.editions import load_edition

    verdict = verify.verify(load_edition(current_project(), name), progress)
    click.echo("\n".join(verdict.lines))
    if verdict.outcome != "verified":
        raise InventoryError(f"Edition {name} does not verify: {verdict.outcome}.")
    click.echo(f"Edition {name} is verified.")


@click.command()
@project_option
def editions() -> None:
    """List the frozen editions."""
    from inventory_assets.storage.editions import list_editions

    rows = [
        [one.name, one.manifest["frozen_at"][:16].replace("T", " ")]
        + [str(one.manifest.get(key)) for key in ("last_year", "package_version", "content_hash")]
        for one in list_editions(current_project())
    ]
    if rows:
        print_table("Editions", ["Name", "Frozen (UTC)", "Last year", "Release", "Content hash"], rows)
    else:
        click.echo("There are no editions yet. Make one with `inventory freeze NAME`.")


@click.command()
@click.argument("old")
@click.argument("new", required=False)
@click.option("--provinces", is_flag=True, help="Show the provincial changes, in the terminal and in CSV.")
@click.option("--all", "everything", is_flag=True, help="Show every row.")
@click.option("--json", "as_json", is_flag=True, help="Print all of it as JSON.")
@click.option("--out", type=click.Path(path_type=Path, dir_okay=False), help="Write a .csv or .xlsx file.")
@click.option("--allow-stale", is_flag=True, help="Compare with the warehouse even if it is stale.")
@project_option
def diff(
    old: str, new: str | None, provinces: bool, everything: bool, as_json: bool, out: Path | None, allow_stale: bool
) -> None:
    """Say what changed since edition OLD, and why.

    NEW is another edition; by default, the current warehouse.
    """
    from inventory_assets.audit import recalculation
    from inventory_assets.pipeline.results import open_results

    if out and out.suffix.lower() not in (".csv", ".xlsx"):
        raise WrongCallError(f"--out {out}: the name must end in .csv or .xlsx.")
    project = current_project()
    with open_results(project, old) as before, open_results(project, new, allow_stale) as after:
        changes = recalculation.Recalculation(before.database, after.database)
        found: dict[str, Any] = {"old": before.origin, "new": after.origin, "notes": changes.notes}
        found |= {"national": changes.national, "provincial": changes.provincial, "inputs": changes.inputs}
    if out:
        from inventory_assets.reporting.exports import export_recalculation

        export_recalculation(project, out, found, provinces)
        progress(f"Wrote {out}.")
    if as_json:
        print_json(found)
    elif not out:
        _print_changes(found, provinces, None if everything else _ROWS_SHOWN)


def _print_changes(found: dict[str, Any], provinces: bool, limit: int | None) -> None:
    click.echo("\n".join([f"Old: {found['old']}", f"New: {found['new']}", *found["notes"]]))
    changes = found["provincial" if provinces else "national"]
    key = ["year", "source", "pollutant", *(["province_code"] * provinces)]
    parts = [name for name in ("activity_t", "factor_t", "proxy_t", "terms_t") if any(row.get(name) for row in changes)]

    def amount(value: float | None) -> str:
        return "" if value is None else figure(value, 5)

    rows = [
        [str(row[name]) for name in key]
        + [row[f"{side}_key"] or amount(row[f"{side}_t"]) for side in ("old", "new")]
        + [amount(row["difference_t"]), "" if row["percent"] is None else f"{row['percent']:+.2f}"]
        + [amount(row[name] or None) for name in parts]
        for row in _largest(changes, limit)
    ]
    if rows:
        header = [name.partition("_")[0].capitalize() for name in (*key, "old", "new", "difference", "%", *parts)]
        print_table(
            _counted("Changed figures, in tonnes", "largest", rows, changes), header, rows, right=4 + len(parts)
        )
    else:
        click.echo(f"\nNo {'provincial' if provinces else 'national'} figure has changed.")
    if found["provincial"] and not provinces:
        click.echo(f"{len(found['provincial']):,} provincial figures changed; --provinces shows them.")
    rows = [
        [row["table_name"], row["label"], *(_cited(row, side) for side in ("old", "new"))]
        for row in found["inputs"][:limit]
    ]
    if rows:
        print_table(_counted("Changed inputs", "first", rows, found["inputs"]), ["Table", "Value", "Old", "New"], rows)


def _largest(changes: list[dict[str, Any]], limit: int | None) -> list[dict[str, Any]]:
    """In their own order."""
    ranked = sorted(range(len(changes)), key=lambda at: -abs(changes[at]["difference_t"] or 0))
    return [changes[at] for at in sorted(ranked[:limit])]


def _counted(title: str, which: str, shown: list[Any], everything: list[Any]) -> str:
    return (
        title
        if len(shown) == len(everything)
        else f"{title}: the {which} {len(shown)} of {len(everything):,} (--all shows all)"
    )


def _cited(row: dict[str, Any], side: str) -> str:
    if row[f"{side}_value"] is None:
        return ""
    number = row[f"{side}_row_number"]
    return f"{figure(row[f'{side}_value'], 9)} ({row[f'{side}_file']}{f', row {number}' if number else ''})"
