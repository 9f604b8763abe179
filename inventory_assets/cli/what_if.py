"""`inventory what-if`: list the variants of a project, or calculate one."""

from collections.abc import Iterable
from itertools import groupby
from pathlib import Path
from typing import Any

import click

from inventory_assets.cli.common import current_project, print_json, print_table, progress, project_option
from inventory_assets.model.errors import WrongCallError
from inventory_assets.model.wording.text import figure, first_few
from inventory_assets.model.years import spans

Row = dict[str, Any]

_SIDES = ("Project", "What-if")
_PROVINCES_SHOWN = 10


@click.command("what-if")
@click.argument("name", required=False)
@click.option("--provinces", is_flag=True, help="Show the changes in each province too.")
@click.option("--region", metavar="NAME", help="Give the figures of this autonomous community, not Spain's.")
@click.option("--all", "everything", is_flag=True, help="Show every year, not only the last that changes.")
@click.option("--json", "as_json", is_flag=True, help="Print all of it as JSON.")
@click.option("--out", type=click.Path(path_type=Path, dir_okay=False), help="Write a .csv or .xlsx file.")
@click.option("--adopt", is_flag=True, help="Move NAME into the project, if that gives the same figures.")
@project_option
def what_if(
    name: str | None,
    provinces: bool,
    region: str | None,
    everything: bool,
    as_json: bool,
    out: Path | None,
    adopt: bool,
) -> None:
    """List the variants in data_raw/what_if/, or show what NAME would change."""
    from inventory_assets.trials import what_if

    project = current_project()
    if adopt:
        if name is None or as_json or out or everything or provinces or region is not None:
            raise WrongCallError("--adopt takes the name of a what-if, and no other option.")
        from inventory_assets.trials.adoption import adopt_what_if

        return click.echo("\n".join(adopt_what_if(project, name, progress)))
    if name is None:
        if out or provinces or region is not None:
            flag = "--out" if out else "--provinces" if provinces else "--region"
            raise WrongCallError(f"{flag} needs the name of a what-if.")
        listed = what_if.listing(project)
        return print_json({"what_ifs": listed}) if as_json else _print_listing(listed)
    if out:
        from inventory_assets.reporting.exports.changes import export_what_if

        found = export_what_if(project, name, out, progress, provinces, region)
        progress(f"Wrote {out}.")
    else:
        found = what_if.compare(project, name, progress, provinces, region)
    if as_json:
        print_json(found)
    elif not out:
        click.echo(f"What-if {name}" + (f": {found['description']}" if found["description"] else ""))
        print_changes(found["changes"], everything, _SIDES, found["region"])
        if provinces:
            _print_provinces(found["provinces"], everything)
        for line in found["in_provinces"]:
            click.echo(line)
        print_rows([row["message"] for row in found["rows"]])
    printed = [] if out else [row["message"].removesuffix(".") for row in found["rows"]]
    for warning in () if as_json else (one for one in found["warnings"] if one not in printed):
        progress(f"Warning: {warning}")
    return None


def _print_listing(listed: list[Row]) -> None:
    if not listed:
        click.echo("There are no what-ifs. Make a folder data_raw/what_if/NAME/ with the files that differ.")
        return
    rows = [[one["name"], one["problem"] or one["description"], first_few(one["files"], 4)] for one in listed]
    print_table("What-ifs", ["Name", "About", "Files"], rows)
    click.echo("\n`inventory what-if NAME` calculates one.")


def print_rows(messages: list[str]) -> None:
    if messages:
        click.echo("\n  ".join(["\nWhat becomes of the new rows:", *messages]))


def print_changes(changes: list[Row], everything: bool, sides: tuple[str, str], region: str | None = None) -> None:
    changes = sorted(changes, key=lambda row: (row["source"], row["pollutant"], row["year"]))
    if not changes:
        click.echo(f"{region}: no figure would change." if region else "No national figure would change.")
        return
    parts, rows = _parts(changes), []
    for _, group in groupby(changes, lambda row: (row["source"], row["pollutant"])):
        series = list(group)
        years = spans(one["year"] for one in series)
        rows += [
            [row["source"], row["pollutant"], years, row["new_quality"] or "", *_amounts(row, parts)]
            for row in (series if everything else series[-1:])
        ]
    header = ["Source", "Pollutant", "Changes in", "Quality", "Year", *sides, "Difference", "%", *parts.values()]
    shown = "" if everything else f": the last year of each, of {len(changes):,} figures (--all shows all)"
    title = f"{region}: its changes" if region else "Changes"
    print_table(f"{title}, in tonnes{shown}", header, rows, right=5 + len(parts))


def _print_provinces(changes: list[Row], everything: bool) -> None:
    if not changes:
        click.echo("No provincial figure would change.")
        return
    changes = sorted(changes, key=lambda row: (row["source"], row["pollutant"], row["year"], -_size(row)))
    shown, title = changes, "Changes by province, in tonnes"
    if not everything:
        shown = [row for _, rows in groupby(changes, lambda row: row["source"]) for row in _telling(list(rows))]
        title += f": the largest of each source's last year, of {len(changes):,} figures (--all shows all)"
    parts = _parts(shown)
    rows = [[row["source"], row["pollutant"], row["province"], *_amounts(row, parts)] for row in shown]
    header = ["Source", "Pollutant", "Province", "Year", *_SIDES, "Difference", "%", *parts.values()]
    print_table(title, header, rows, right=5 + len(parts))


def _telling(rows: list[Row]) -> list[Row]:
    """Of one source, in PM10 if that changes. A year that the project has too comes before a projected one."""
    best = max(rows, key=lambda row: (row["old_t"] is not None, row["pollutant"] == "PM10", row["year"], _size(row)))
    return [row for row in rows if (row["pollutant"], row["year"]) == (best["pollutant"], best["year"])][
        :_PROVINCES_SHOWN
    ]


def _size(row: Row) -> float:
    return abs(row["difference_t"] or 0)


def _parts(changes: list[Row]) -> dict[str, str]:
    """The effects that any row has, with their headings."""
    names = (name for name in ("activity_t", "factor_t", "proxy_t", "terms_t") if any(row.get(name) for row in changes))
    return {name: name.removesuffix("_t").capitalize() for name in names}


def _amounts(row: Row, parts: Iterable[str]) -> list[str]:
    def amount(value: float | None) -> str:
        return "" if value is None else figure(value, 5)

    return [
        str(row["year"]),
        *(row[f"{side}_key"] or amount(row[f"{side}_t"]) for side in ("old", "new")),
        amount(row["difference_t"]),
        "" if row["percent"] is None else f"{row['percent']:+.2f}",
        *(amount(row[name] or None) for name in parts),
    ]
