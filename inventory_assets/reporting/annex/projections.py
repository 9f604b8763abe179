"""The Annex IV workbook of projections: Annex I's sheet, for a base year and for each year and scenario."""

from datetime import date
from pathlib import Path

from inventory_assets.reporting.annex import fresh, notes
from inventory_assets.reporting.annex.scenarios import Projections
from inventory_assets.storage.disk import replacing

_SCENARIOS = {"WM": "with measures", "WAM": "with additional measures"}
_TITLE = "ANNEX IV: Emission projections - {}"
_LAST_ROW = 141  # The national total. Annex I goes on with memo items.


def write_projections(path: Path, projections: Projections, today: date) -> list[str]:
    """Returns what the user should be told."""
    scenarios, base_year, years = projections.scenarios, projections.base_year, projections.years
    with_measures = scenarios["WM"]
    remarks = fresh.scope_remarks(with_measures)
    workbook = fresh.new_workbook(with_measures.origin)
    sheets = [("BASE_YEAR", "base year", with_measures, base_year)]
    sheets += [
        (f"{year}_{name}", _SCENARIOS[name], annex, year)
        for year in sorted({year for some in years.values() for year in some})
        for name, annex in scenarios.items()
        if year in years[name]
    ]
    for name, title, annex, year in sheets:
        fresh.write_year(workbook.create_sheet(name), annex, year, today, _TITLE.format(title), _LAST_ROW)
    lines: list[notes.Cells] = [["Written by `inventory export projections`"]]
    for name, annex in scenarios.items():
        shown = annex.only([base_year, *years[name]] if annex is with_measures else years[name])
        lines += [[], [f"{name}, {_SCENARIOS[name]}"], *notes.body(shown, remarks)]
    fresh.write_notes(workbook, lines)
    with replacing(path) as partial:
        workbook.save(partial)
    return remarks
