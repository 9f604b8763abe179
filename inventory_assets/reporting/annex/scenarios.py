"""The what-ifs behind a projection, as rows of Annex I."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from math import isclose

from inventory_assets.model.configuration.settings import SETTINGS_FILE, load_config
from inventory_assets.model.declarations import tables
from inventory_assets.model.errors import WrongCallError
from inventory_assets.model.findings import Finding
from inventory_assets.model.project import WHAT_IF, Project
from inventory_assets.model.wording.text import Progress
from inventory_assets.model.wording.words import in_words
from inventory_assets.model.years import parse_years, spans
from inventory_assets.reporting.annex.rows import Annex, annex_from
from inventory_assets.trials.calculated import Calculated
from inventory_assets.trials.what_if import calculate_project, calculate_what_if, variant_of

_TEMPLATE_YEARS = (2025, 2030, 2035, 2040, 2050)
_READ = (
    *(tables.EMISSIONS_NATIONAL, tables.EMISSION_TERMS, tables.EMISSIONS_PROVINCIAL),
    *(tables.PROVINCIAL_SHARES, tables.FILLED_YEARS),
)


@dataclass(frozen=True)
class Projections:
    base_year: int
    scenarios: dict[str, Annex]
    """By `WM` and `WAM`."""
    years: dict[str, list[int]]
    findings: list[Finding]


def projections_of(
    project: Project, names: Mapping[str, str], years: str | None, base_year: int | None, emep: bool, progress: Progress
) -> Projections:
    series = load_config(project).settings.years()
    if base_year is not None and base_year not in series:
        raise WrongCallError(f"The base year must be one of the inventory's, {spans(series)}, not {base_year}.")
    base_year = base_year or series[-1]
    chosen = {scenario: _years(project, name, base_year, years) for scenario, name in names.items()}
    inventory, scenarios, findings = calculate_project(project, progress), {}, []
    for scenario, name in names.items():
        progress(f"Calculating {name}")
        variant = calculate_what_if(project, name, progress, inventory)
        findings += variant.findings()
        with variant.database(*_READ) as database:
            annex = annex_from(database, variant.origin, emep)
        caveats = [*_departures(name, variant, inventory, base_year), *_unknowns(name, variant, chosen[scenario])]
        scenarios[scenario] = replace(annex, caveats=annex.caveats + caveats)
    return Projections(base_year, scenarios, chosen, findings)


def _years(project: Project, name: str, base_year: int, asked: str | None) -> list[int]:
    later = range(base_year + 1, load_config(variant_of(project, name)).settings.years()[-1] + 1)
    if not later:
        fix = f"Set `last_year` in data_raw/{WHAT_IF}/{name}/{SETTINGS_FILE}."
        raise WrongCallError(f"The what-if {name} does not run past the base year, {base_year}. {fix}")
    return parse_years(asked, later) if asked else [year for year in later if year in (*_TEMPLATE_YEARS, later[-1])]


def _departures(name: str, variant: Calculated, inventory: Calculated, year: int) -> list[str]:
    """A what-if that changes the base year too does not start from what was reported."""
    old, new = (
        one.frame(tables.EMISSIONS_NATIONAL)
        .query(f"year == {year} and emission_t.notna()")
        .set_index(["nfr", "source", "pollutant"])
        .emission_t.to_dict()
        for one in (inventory, variant)
    )
    codes = sorted({key[0] for key in old | new if not isclose(old.get(key, -1), new.get(key, -1), rel_tol=1e-9)})
    return [f"In the base year, {year}, {name} differs from the inventory for {', '.join(codes)}."] if codes else []


def _unknowns(name: str, variant: Calculated, years: list[int]) -> list[str]:
    figures = variant.frame(tables.EMISSIONS_NATIONAL).astype({"source": "str"})
    estimated = figures.groupby(["source", "pollutant"]).emission_t.transform("count") > 0
    lacking = figures[estimated & figures.emission_t.isna() & figures.year.isin(years)]
    return [
        f"{name} has no activity for {in_words(source)} in {spans(rows.year)}, so its cells are NE. Supply or fill it."
        for source, rows in lacking.groupby("source")
    ]
