"""`inventory validate`: agreement with the method sheets, and with what Spain reported."""

from typing import TYPE_CHECKING

import click

from inventory_assets.cli.common import current_project, print_table, progress, project_option
from inventory_assets.model.declarations.tables import REPORTED_COMPARISON as TABLE
from inventory_assets.model.errors import InventoryError
from inventory_assets.model.wording.text import figure
from inventory_assets.model.years import spans

if TYPE_CHECKING:
    from inventory_assets.model.configuration.settings import Config
    from inventory_assets.pipeline.steps import Frames

_MISSES_SHOWN = 20


@click.command()
@project_option
def validate() -> None:
    """Compare with the method sheets' results and with Spain's submission."""
    from inventory_assets.methods.replay import replay
    from inventory_assets.model.configuration.settings import load_config
    from inventory_assets.pipeline.direct import clean_tables

    config = load_config(current_project())
    tables = clean_tables(config, ("factors", "driving_pattern", "heavy_vehicles", "published"), progress)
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
    _print_town_mileage(config, tables)
    _print_reported(config, tables)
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


def _print_town_mileage(config: "Config", known: "Frames") -> None:
    from inventory_assets.methods.town_mileage import town_mileage
    from inventory_assets.pipeline.direct import clean_tables

    if known["interurban_traffic"].empty:
        return
    try:
        years = town_mileage(clean_tables(config, ("mileage", "fleet"), progress) | known, config.settings)
    except InventoryError as error:
        click.echo(f"\nThe driving pattern cannot be checked, as the mileage cannot be read:\n{error}")
        return
    rows = [
        [
            str(row.year),
            *(f"{km / 1e6:,.0f}" for km in (row.mileage_km, row.interurban_km)),
            *(f"{part:.1%}" if part == part else "" for part in (row.left_to_towns, row.of_cars, row.of_all)),
        ]
        for row in years.itertuples()
    ]
    header = ["Year", "Mileage, million km", "Interurban", "Left to towns", "Pattern: cars", "Pattern: all"]
    print_table("The driving pattern's urban share, beside what interurban traffic leaves", header, rows, right=5)
    click.echo("\nThe pattern is not fitted to interurban traffic, and a difference here is shown, not failed.")
    _print_caveats(known, "interurban_traffic")


def _print_caveats(published: "Frames", table: str) -> None:
    files = published["input_files"]
    for file in files[files.file.isin(published[table].file)].itertuples():
        click.echo(f"{file.file}: {file.caveats or 'no caveats are cited.'}")


def _print_reported(config: "Config", published: "Frames") -> None:
    """Whatever it finds, the sheets alone decide the exit status."""
    from inventory_assets.pipeline.direct import calculate
    from inventory_assets.pipeline.families.reported_comparison import REPORTED_COMPARISON

    if published["reported_emissions"].empty:
        click.echo("\ndata_raw/published/ holds no submission to compare with. `inventory upgrade` adds Spain's.")
        return
    try:
        compared = calculate(config, [REPORTED_COMPARISON], progress)[REPORTED_COMPARISON].frame(TABLE)
    except InventoryError as error:
        click.echo(f"\nThe results cannot be compared with Spain's submission, as they cannot be calculated:\n{error}")
        return
    rows = []
    for (nfr, pollutant), years in compared.dropna(subset="difference_t").groupby(["nfr", "pollutant"]):
        tonnes, percent = years.difference_t, years.difference_pct.dropna()
        rows.append(
            [
                f"{nfr} (part only)" if (years.note != "").any() else nfr,
                pollutant,
                spans(years.year),
                f"{tonnes.min():+,.1f} to {tonnes.max():+,.1f}",
                f"{percent.min():+.2f} to {percent.max():+.2f}" if len(percent) else "",
            ]
        )
    header = ["NFR", "Pollutant", "Years", "Difference, t", "Difference, %"]
    print_table("This project's results, less what Spain reported", header, sorted(rows), right=2)
    click.echo("\nA difference here is shown, not failed.")
    _print_caveats(published, "reported_emissions")
