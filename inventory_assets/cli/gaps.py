"""`inventory gaps`: how missing years are filled, and how well."""

from typing import Any

import click

from inventory_assets.cli.common import current_project, print_json, print_table, progress, project_option
from inventory_assets.model.declarations.tables import FILL_ERRORS, FILLED_YEARS
from inventory_assets.model.language import Language
from inventory_assets.model.wording.text import figure
from inventory_assets.model.years import spans


@click.command()
@click.option("--json", "as_json", is_flag=True, help="Print all of it as JSON.")
@project_option
def gaps(as_json: bool) -> None:
    """Say which years are filled, how, and with what error."""
    from inventory_assets.model.configuration.settings import load_config
    from inventory_assets.pipeline.direct import calculate
    from inventory_assets.pipeline.families.gaps import GAPS
    from inventory_assets.pipeline.findings import recorded

    config = load_config(current_project())
    result = calculate(config, [GAPS], progress)[GAPS]
    filled, errors = (_rows(result.frame(table)) for table in (FILLED_YEARS, FILL_ERRORS))
    series = [
        {"series": name, **gap.model_dump()}
        | {"filled_years": [row for row in filled if row["series"] == name]}
        | {"errors": [row for row in errors if row["series"] == name]}
        for name, gap in config.settings.gaps.items()
    ]
    warnings = [Language(config.settings.language).text(one.text) for one in recorded(result.record, config)]
    if as_json:
        print_json({"series": series, "warnings": warnings})
        return
    for one in series:
        _print_series(one)
    if not series:
        click.echo("inventory.toml fills no series, so a year without data is NE.")
        return
    click.echo(
        "\nError: the root mean square of filled / observed - 1, when each observed year is hidden and filled from"
        "\nthat distance. Bias is its mean. Mileage is judged by its total."
    )
    for warning in warnings:
        click.echo(f"Warning: {warning}.")


def _rows(frame: Any) -> list[dict[str, Any]]:
    return frame.astype(object).where(frame.notna() & (frame != ""), None).to_dict("records")


def _print_series(one: dict[str, Any]) -> None:
    how = one["method"] + (f" {one['surrogate']}" if one["surrogate"] else "")
    how += f", not leaning on {spans(one['exclude_years'])}" if one["exclude_years"] else ""
    rows = [
        [
            str(row["year"]),
            row["from_years"],
            row["quality"],
            f"{figure(row['value'])} {row['unit']}",
            str(row["distance"]),
            "unknown" if row["error_pct"] is None else f"{row['error_pct']:.1f} %",
        ]
        for row in one["filled_years"]
    ]
    if rows:
        print_table(f"{one['series']}: {how}", ["Year", "From", "Quality", "Value", "Distance", "Error"], rows, right=3)
        mixed: dict[str, list[int]] = {}
        for row in (row for row in one["filled_years"] if row["categories"]):
            mixed.setdefault(row["note"], []).append(row["year"])
        for note, years in mixed.items():
            click.echo(f"In {spans(years)}, the categories differ. {note}.")
    else:
        click.echo(f"\n{one['series']}: {how}. It fills no year.")
    if errors := one["errors"]:
        tried = [
            ["Error, %", *(f"{row['error_pct']:.1f}" for row in errors)],
            ["Bias, %", *(f"{row['bias_pct']:+.1f}" for row in errors)],
            ["Trials", *(str(row["trials"]) for row in errors)],
        ]
        header = ["Distance, years", *(str(row["distance"]) for row in errors)]
        print_table(f"{one['series']}: hindcast", header, tried, right=len(errors))
