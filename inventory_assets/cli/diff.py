"""`inventory diff`: what changed between two sets of results, and why."""

from pathlib import Path
from typing import Any

import click

from inventory_assets.cli.common import (
    current_project,
    print_json,
    print_outline,
    print_table,
    progress,
    project_option,
)
from inventory_assets.model.errors import WrongCallError
from inventory_assets.model.wording.text import figure

_ROWS_SHOWN = 40


@click.command()
@click.argument("old", required=False)
@click.argument("new", required=False)
@click.option("--provinces", is_flag=True, help="Show the provincial changes, in the terminal and in CSV.")
@click.option("--submission", is_flag=True, help="Show the table by NFR code, in the terminal and in CSV.")
@click.option("--all", "everything", is_flag=True, help="Show every row.")
@click.option("--json", "as_json", is_flag=True, help="Print all of it as JSON.")
@click.option("--out", type=click.Path(path_type=Path, dir_okay=False), help="Write a .csv or .xlsx file.")
@click.option("--allow-stale", is_flag=True, help="Compare with the warehouse even if it is stale.")
@project_option
def diff(
    old: str | None,
    new: str | None,
    provinces: bool,
    submission: bool,
    everything: bool,
    as_json: bool,
    out: Path | None,
    allow_stale: bool,
) -> None:
    """Say what changed since edition OLD, and why.

    OLD is by default the last edition that differs. NEW is another edition; by default, the current warehouse.
    """
    from inventory_assets.audit.recalculation import open_comparison
    from inventory_assets.audit.submission import submission_section

    if out and out.suffix.lower() not in (".csv", ".xlsx"):
        raise WrongCallError(f"--out {out}: the name must end in .csv or .xlsx.")
    if provinces and submission:
        raise WrongCallError("--provinces and --submission each choose a table. Give one of them.")
    project = current_project()
    with open_comparison(project, old, new, allow_stale) as comparison:
        found = comparison.as_data()
    if out:
        from inventory_assets.reporting.exports.changes import export_recalculation

        table = "provincial" if provinces else "submission" if submission else "national"
        export_recalculation(project, out, found, table)
        progress(f"Wrote {out}.")
    if as_json:
        print_json(found)
    elif not out:
        click.echo("\n".join([f"Old: {found['old']}", f"New: {found['new']}", *found["notes"]]))
        if submission:
            print_outline([submission_section(found["submission"])])
        else:
            _print_changes(found, provinces, None if everything else _ROWS_SHOWN)


def _print_changes(found: dict[str, Any], provinces: bool, limit: int | None) -> None:
    changes = found["provincial" if provinces else "national"]
    key = ["year", "source", "pollutant", *(["province_code"] * provinces)]
    parts = [name for name in ("activity_t", "factor_t", "proxy_t", "terms_t") if any(row.get(name) for row in changes)]

    def amount(value: float | None) -> str:
        return "" if value is None else figure(value, 5)

    shown = _largest(changes, limit)
    causes = {cause: number for number, cause in enumerate(dict.fromkeys(row["cause"] for row in shown), 1)}
    rows = [
        [str(row[name]) for name in key]
        + [row[f"{side}_key"] or amount(row[f"{side}_t"]) for side in ("old", "new")]
        + [amount(row["difference_t"]), "" if row["percent"] is None else f"{row['percent']:+.2f}"]
        + [amount(row[name] or None) for name in parts]
        + [str(causes[row["cause"]])]
        for row in shown
    ]
    if rows:
        header = [
            name.partition("_")[0].capitalize() for name in (*key, "old", "new", "difference", "%", *parts, "cause")
        ]
        print_table(
            _counted("Changed figures, in tonnes", "largest", rows, changes), header, rows, right=5 + len(parts)
        )
        click.echo("\nCauses\n" + "\n".join(f"  {number}. {cause}" for cause, number in causes.items()))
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
    value, number = row[f"{side}_value"], row[f"{side}_row_number"]
    stated = ", ".join(filter(None, ("" if value is None else figure(value, 9), row[f"{side}_text"])))
    return f"{stated} ({row[f'{side}_file']}{f', row {number}' if number else ''})" if stated else ""
