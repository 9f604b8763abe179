"""`inventory what-if`: list the variants of a project, or calculate one."""

from itertools import groupby
from pathlib import Path
from typing import Any

import click

from inventory_assets.cli.common import current_project, print_json, print_table, progress, project_option
from inventory_assets.model.errors import WrongCallError
from inventory_assets.model.text import figure, first_few
from inventory_assets.model.years import spans


@click.command("what-if")
@click.argument("name", required=False)
@click.option("--all", "everything", is_flag=True, help="Show every year, not only the last that changes.")
@click.option("--json", "as_json", is_flag=True, help="Print all of it as JSON.")
@click.option("--out", type=click.Path(path_type=Path, dir_okay=False), help="Write a .csv or .xlsx file.")
@click.option("--adopt", is_flag=True, help="Move NAME into the project, if that gives the same figures.")
@project_option
def what_if(name: str | None, everything: bool, as_json: bool, out: Path | None, adopt: bool) -> None:
    """List the variants in data_raw/what_if/, or show what NAME would change."""
    from inventory_assets.trials import what_if

    project = current_project()
    if adopt:
        if name is None or as_json or out or everything:
            raise WrongCallError("--adopt takes the name of a what-if, and no other option.")
        from inventory_assets.trials.adoption import adopt_what_if

        return click.echo("\n".join(adopt_what_if(project, name, progress)))
    if name is None:
        if out:
            raise WrongCallError("--out needs the name of a what-if.")
        listed = what_if.listing(project)
        return print_json({"what_ifs": listed}) if as_json else _print_listing(listed)
    if out:
        from inventory_assets.reporting.exports import export_what_if

        found = export_what_if(project, name, out, progress)
        progress(f"Wrote {out}.")
    else:
        found = what_if.compare(project, name, progress)
    if as_json:
        print_json(found)
    elif not out:
        click.echo(f"What-if {name}" + (f": {found['description']}" if found["description"] else ""))
        print_changes(found["changes"], everything, ("Project", "What-if"))
        for line in found["in_provinces"]:
            click.echo(line)
        print_rows(found["rows"])
    printed = [] if out else [row["message"].removesuffix(".") for row in found["rows"]]
    for warning in () if as_json else (one for one in found["warnings"] if one not in printed):
        progress(f"Warning: {warning}")
    return None


def _print_listing(listed: list[dict[str, Any]]) -> None:
    if not listed:
        click.echo("There are no what-ifs. Make a folder data_raw/what_if/NAME/ with the files that differ.")
        return
    rows = [[one["name"], one["problem"] or one["description"], first_few(one["files"], 4)] for one in listed]
    print_table("What-ifs", ["Name", "About", "Files"], rows)
    click.echo("\n`inventory what-if NAME` calculates one.")


def print_rows(rows: list[dict[str, Any]]) -> None:
    if rows:
        click.echo("\n  ".join(["\nWhat becomes of the new rows:", *(row["message"] for row in rows)]))


def print_changes(changes: list[dict[str, Any]], everything: bool, sides: tuple[str, str]) -> None:
    changes = sorted(changes, key=lambda row: (row["source"], row["pollutant"], row["year"]))
    if not changes:
        click.echo("No national figure would change.")
        return
    parts = [name for name in ("activity_t", "factor_t", "terms_t") if any(row[name] for row in changes)]

    def amount(value: float | None) -> str:
        return "" if value is None else figure(value, 5)

    rows = []
    for _, group in groupby(changes, lambda row: (row["source"], row["pollutant"])):
        series = list(group)
        rows += [
            [
                row["source"],
                row["pollutant"],
                spans(one["year"] for one in series),
                row["new_quality"] or "",
                str(row["year"]),
            ]
            + [row[f"{side}_key"] or amount(row[f"{side}_t"]) for side in ("old", "new")]
            + [amount(row["difference_t"]), "" if row["percent"] is None else f"{row['percent']:+.2f}"]
            + [amount(row[name] or None) for name in parts]
            for row in (series if everything else series[-1:])
        ]
    header = ["Source", "Pollutant", "Changes in", "Quality", "Year", *sides, "Difference", "%"]
    header += [name.partition("_")[0].capitalize() for name in parts]
    shown = "" if everything else f": the last year of each, of {len(changes):,} figures (--all shows all)"
    print_table(f"Changes, in tonnes{shown}", header, rows, right=5 + len(parts))
