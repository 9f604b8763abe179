"""The grid, in each of its formats."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from inventory_assets.audit.earlier_grid import add_grid
from inventory_assets.model.errors import WrongCallError
from inventory_assets.model.names.pollutants import POLLUTANTS, find_pollutant
from inventory_assets.model.names.provinces import CANARY_ISLANDS, region_called, regions
from inventory_assets.model.project import Project
from inventory_assets.model.wording.outline import Warned
from inventory_assets.model.wording.text import Progress
from inventory_assets.model.years import parse_years, spans
from inventory_assets.pipeline.results import open_results
from inventory_assets.reporting.exports.shared import require_known, tried_what_if, warnings_of
from inventory_assets.reporting.figures import Emissions
from inventory_assets.reporting.gridded.formats import FORMATS, format_of
from inventory_assets.reporting.gridded.layers import COARSE, Choice, fullest_year, grid_of
from inventory_assets.reporting.gridded.stored import StoredGrid
from inventory_assets.reporting.territory import passed_over, territory_of
from inventory_assets.storage.database import Database

_NOT_FOR_THE_CONVERTER = Warned(
    "EMEP's converter moves the cells of the Canary Islands to 80 N without a word. Give it `--domain emep`."
)


def export_grid(
    project: Project,
    out: Path,
    edition: str | None = None,
    allow_stale: bool = False,
    years: str | None = None,
    pollutants: Sequence[str] = (),
    sources: Sequence[str] = (),
    domain: str | None = None,
    layout: str | None = None,
    what_if: str | None = None,
    region: str | None = None,
    progress: Progress = lambda _: None,
) -> list[str]:
    """`layout`, or else the ending of `out`, chooses the format. `years` is as in `2015-2020`, or `all`."""
    form, code = format_of(project, out, layout), region_called(region)
    is_filed = form is FORMATS[".txt"]
    pollutants = [find_pollutant(name) or (COARSE if name.lower() == COARSE.lower() else name) for name in pollutants]
    domain, of_territory = territory_of(project, edition, domain) if is_filed else (domain or "national", [])
    of_territory += passed_over(project, [what_if], domain) if what_if and is_filed else []
    require_known("pollutant", pollutants, (*POLLUTANTS, COARSE))
    with _open_grid(project, edition, allow_stale, what_if, progress) as (database, origin, warnings):
        emissions = Emissions(database)
        require_known("source", sources, list(emissions.sources))
        pollutants = pollutants or [*emissions.pollutants, *[COARSE] * form.for_models]
        pollutants = [name for name in (*POLLUTANTS, COARSE) if name in pollutants]
        sources = [name for name in emissions.sources if name in sources or not sources]
        chosen = parse_years(years, emissions.years) if years else [fullest_year(emissions, pollutants, sources)]
        if form.one_year and len(chosen) > 1:
            raise WrongCallError(f"A file for {layout} holds one year. Name one of {spans(chosen)} with --years.")
        stored = StoredGrid(emissions, domain, code)
        grid = grid_of(stored, Choice(chosen, pollutants, sources), form.for_models)
        whose = f"{regions()[code]}: only its emissions of" if code else "Spain's emissions of"
        what = f"{whose} {spans(chosen)} on the 0.1 degree grid, {domain} domain"
        form.write(out, grid, origin, [what, f"Results: {origin}", *stored.credits(), *grid.remarks])
    default = [] if years else [f"{chosen[0]} is the latest year with the most figures; --years asks for others."]
    if is_filed and domain == "national" and set(stored.codes) & set(CANARY_ISLANDS):
        of_territory = [*of_territory, _NOT_FOR_THE_CONVERTER]
    return [f"Wrote {out}: {what}.", f"Results: {origin}.", *of_territory, *default, *grid.remarks, *warnings]


@contextmanager
def _open_grid(
    project: Project, edition: str | None, allow_stale: bool, what_if: str | None, progress: Progress
) -> Iterator[tuple[Database, str, list[str]]]:
    """The tables, their origin, and a what-if's warnings."""
    if tried := tried_what_if(project, what_if, edition, progress):
        with tried.gridded(progress) as database:
            yield database, tried.variant.origin, warnings_of(tried)
        return
    with open_results(project, edition, allow_stale) as results:
        add_grid(results)
        yield results.database, results.origin, []
