"""Write each deliverable from the warehouse or an edition. Each function returns the lines to show."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

from inventory_assets.audit.review.listing import Review, require_none_open, review_findings, review_of
from inventory_assets.audit.review.wording import language_of, open_lines
from inventory_assets.model.errors import WrongCallError, suggest
from inventory_assets.model.messages import joined, unpacked
from inventory_assets.model.outline import Warned
from inventory_assets.model.pollutants import POLLUTANTS, find_pollutant
from inventory_assets.model.project import DATABASE, Project
from inventory_assets.model.provinces import CANARY_ISLANDS, region_called, regions
from inventory_assets.model.schema import Table
from inventory_assets.model.settings import TIMEZONE
from inventory_assets.model.tables import EMISSIONS_NATIONAL, EMISSIONS_PROVINCIAL, EMISSIONS_REGIONAL
from inventory_assets.model.text import Progress
from inventory_assets.model.years import parse_years, spans
from inventory_assets.pipeline.results import open_results
from inventory_assets.reporting.destination import check_folder, check_out, same_folder
from inventory_assets.reporting.options import TERRITORIES
from inventory_assets.reporting.tabular import write_csv, write_workbook
from inventory_assets.reporting.territory import passed_over, territory_of
from inventory_assets.storage.database import Database, Row
from inventory_assets.storage.disk import replacing
from inventory_assets.storage.results import Results
from inventory_assets.trials.what_if import WhatIf, compare

_NOT_FOR_THE_CONVERTER = Warned(
    "EMEP's converter moves the cells of the Canary Islands to 80 N without a word. Give it `--domain emep`."
)


def export_nfr(
    project: Project,
    out: Path,
    edition: str | None = None,
    allow_stale: bool = False,
    into: Path | None = None,
    territory: str | None = None,
    strict: bool = False,
) -> list[str]:
    from inventory_assets.reporting.annex.fresh import write_annex
    from inventory_assets.reporting.annex.into import fill_copy
    from inventory_assets.reporting.annex.rows import annex_of

    territory, of_territory = territory_of(project, edition, territory)
    _require_known("territory", [territory], TERRITORIES)
    if into is not None and not into.is_file():
        raise WrongCallError(f"There is no workbook at {into}.")
    # A workbook with macros opens only under the ending that says so.
    check_out(project, out, [".xlsm" if into and into.suffix.lower() == ".xlsm" else ".xlsx"])
    if into is not None and out.exists() and out.samefile(into):
        raise WrongCallError(f"{out} is the workbook given to --into, which is never changed. Name a new file.")
    with open_results(project, edition, allow_stale) as results:
        still_open = _open_findings(project, review_of(project, results), strict)
        annex = annex_of(results, emep=territory == "emep")
        if into is None:
            remarks = write_annex(out, annex, datetime.now(ZoneInfo(TIMEZONE)).date())
            what = f"Annex I for {spans(annex.years)}"
        else:
            remarks, what = fill_copy(into, out, annex), f"a copy of {into}"
        lines = [*_written(out, what, results), f"Territory: {annex.territory}.", *of_territory]
        return [*lines, *annex.caveats, *remarks, *still_open]


def export_projections(
    project: Project,
    out: Path,
    wm: str,
    wam: str | None = None,
    years: str | None = None,
    base_year: int | None = None,
    territory: str | None = None,
    strict: bool = False,
    progress: Progress = lambda _: None,
) -> list[str]:
    """`wm` and `wam` name what-ifs, which are calculated from the inputs as they stand."""
    from inventory_assets.reporting.annex.projections import write_projections
    from inventory_assets.reporting.annex.scenarios import projections_of

    territory, of_territory = territory_of(project, None, territory)
    _require_known("territory", [territory], TERRITORIES)
    check_out(project, out, [".xlsx"])
    names = {"WM": wm} | ({"WAM": wam} if wam is not None else {})
    of_territory += passed_over(project, dict.fromkeys(names.values()), territory)
    found = projections_of(project, names, years, base_year, territory == "emep", progress)
    review = review_findings(project, found.findings, found.base_year)
    still_open = _open_findings(project, review, strict)
    remarks = write_projections(out, found, datetime.now(ZoneInfo(TIMEZONE)).date())
    lines = [f"Wrote {out}: Annex IV, with the base year {found.base_year}."]
    lines += [f"{name} for {spans(found.years[name])}: {annex.origin}." for name, annex in found.scenarios.items()]
    caveats = dict.fromkeys(caveat for annex in found.scenarios.values() for caveat in annex.caveats)
    return [*lines, f"Territory: {found.scenarios['WM'].territory}.", *of_territory, *caveats, *remarks, *still_open]


def _open_findings(project: Project, review: Review, strict: bool) -> list[str]:
    lines = open_lines(review, language_of(project))
    if strict:
        require_none_open(review, lines, "Nothing was written")
    return lines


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
    from inventory_assets.reporting.figures import Emissions
    from inventory_assets.reporting.gridded.formats import FORMATS, format_of
    from inventory_assets.reporting.gridded.layers import COARSE, Choice, fullest_year, grid_of
    from inventory_assets.reporting.gridded.stored import StoredGrid

    form, code = format_of(project, out, layout), region_called(region)
    is_filed = form is FORMATS[".txt"]
    pollutants = [find_pollutant(name) or (COARSE if name.lower() == COARSE.lower() else name) for name in pollutants]
    domain, of_territory = territory_of(project, edition, domain) if is_filed else (domain or "national", [])
    _require_known("domain", [domain], TERRITORIES)
    of_territory += passed_over(project, [what_if], domain) if what_if and is_filed else []
    _require_known("pollutant", pollutants, (*POLLUTANTS, COARSE))
    with _open_grid(project, edition, allow_stale, what_if, progress) as (database, origin, warnings):
        emissions = Emissions(database)
        _require_known("source", sources, list(emissions.sources))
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
    from inventory_assets.pipeline.earlier_grid import add_grid

    if tried := _what_if(project, what_if, edition, progress):
        with tried.gridded(progress) as database:
            yield database, tried.variant.origin, _warnings(tried)
        return
    with open_results(project, edition, allow_stale) as results:
        add_grid(results)
        yield results.database, results.origin, []


def _what_if(project: Project, name: str | None, edition: str | None, progress: Progress) -> WhatIf | None:
    if name is not None and edition is not None:
        raise WrongCallError("A what-if varies the project as it stands, so it cannot go with --edition.")
    return None if name is None else WhatIf.of(project, name, progress)


def _warnings(tried: WhatIf | None) -> list[str]:
    return [Warned(f"Warning: {line}") for line in tried.warnings] if tried else []


def export_report(
    project: Project,
    out: Path,
    edition: str | None = None,
    allow_stale: bool = False,
    lang: str | None = None,
    against: str | None = None,
    what_if: str | None = None,
    progress: Progress = lambda _: None,
) -> list[str]:
    from inventory_assets.reporting.prose.recalculations import compared_with, comparison_of
    from inventory_assets.reporting.prose.wording import Wording
    from inventory_assets.reporting.report.document import report_of
    from inventory_assets.reporting.report.what_if_map import what_if_map

    check_out(project, out, [".html", ".htm"])
    wording = Wording(lang or language_of(project).code)
    # Stale results would put the project's own changes into a what-if's difference.
    with open_results(project, edition, allow_stale and what_if is None) as results:
        comparison, tried = comparison_of(project, results, against), _what_if(project, what_if, edition, progress)
        difference = what_if_map(results.database, tried, wording, progress) if tried else None
        page, left_out = report_of(results, review_of(project, results), comparison, difference, wording)
        with replacing(out) as partial:
            partial.write_bytes(page)
        lines = [*_written(out, f"the report, {len(page) / 1e6:.1f} MB", results), *left_out]
        if difference:
            shows = "maps what it changes" if difference.data else "has no map, as nothing that can be compared changes"
            lines += [f"Its first section, on the what-if {what_if}, {shows}.", *_warnings(tried)]
        return [*lines, compared_with(comparison)]


def export_sheets(
    project: Project,
    out: Path,
    edition: str | None = None,
    allow_stale: bool = False,
    lang: str | None = None,
    against: str | None = None,
    paragraphs: Path | None = None,
    strict: bool = False,
) -> list[str]:
    """`out` is a folder, which gets a document for each sector."""
    from inventory_assets.reporting.sheets.writing import write_sheets

    check_folder(project, out, ["sector.docx"], "each sector gets a file")
    if paragraphs is not None and not paragraphs.is_file():
        raise WrongCallError(f"There is no file of paragraphs at {paragraphs}.")
    with open_results(project, edition, allow_stale) as results:
        review = review_of(project, results)
        still_open = _open_findings(project, review, strict)
        lines = write_sheets(project, results, review, out, lang or language_of(project).code, against, paragraphs)
        return [*lines, *still_open]


def export_csv(project: Project, out: Path, edition: str | None = None, allow_stale: bool = False) -> list[str]:
    """`out` is a folder, which gets the national, the regional and the provincial table."""
    tables = {
        out / f"{table.name}.csv": table for table in (EMISSIONS_NATIONAL, EMISSIONS_REGIONAL, EMISSIONS_PROVINCIAL)
    }
    check_folder(project, out, [path.name for path in tables], "three files are written")
    with open_results(project, edition, allow_stale) as results:
        lines, origin = [], {"origin": results.origin}
        for path, table in tables.items():
            rows = _rows_of(results.database, table)
            write_csv(
                path,
                (row | origin for row in rows),
                [*(name for name in table.column_names if name != "note_data"), "origin"],
            )
            lines.append(f"Wrote {path}: {len(rows):,} rows.")
        return [*lines, f"Results: {results.origin}."]


def export_duckdb(project: Project, out: Path, edition: str | None = None, allow_stale: bool = False) -> list[str]:
    from inventory_assets.storage.copies import copy_for_older_duckdb

    check_out(project, out, [".duckdb", ".db"])
    if same_folder(out.parent, project.warehouse) and out.name.lower() == DATABASE:
        raise WrongCallError(f"{out} is the warehouse itself. Name another file.")
    with open_results(project, edition, allow_stale) as results:
        copy_for_older_duckdb(results.database, out, results.origin)
        return _written(out, "every table, for DuckDB 1.1 and later", results)


def export_recalculation(project: Project, out: Path, found: Mapping[str, Any], table: str) -> None:
    """`found` is what `inventory diff --json` prints. A workbook gets all of it, and CSV one table."""
    from inventory_assets.audit.recalculation import INPUT_COLUMNS, NATIONAL_COLUMNS, PROVINCIAL_COLUMNS
    from inventory_assets.audit.submission import SUBMISSION_COLUMNS

    check_out(project, out, [".csv", ".xlsx"])
    columns = {"national": NATIONAL_COLUMNS, "provincial": PROVINCIAL_COLUMNS, "inputs": INPUT_COLUMNS}
    columns["submission"] = SUBMISSION_COLUMNS
    if out.suffix.lower() == ".csv":
        origins = {"old_origin": found["old"], "new_origin": found["new"]}
        write_csv(out, (row | origins for row in found[table]), [*columns[table], *origins])
        return
    lines = (f"Old: {found['old']}", f"New: {found['new']}", *found["notes"])
    about = ["note"], [{"note": line} for line in lines]
    write_workbook(out, {name: (names, found[name]) for name, names in columns.items()} | {"about": about})


def export_what_if(
    project: Project, name: str, out: Path, progress: Progress, by_province: bool = False, region: str | None = None
) -> dict[str, Any]:
    """Calculates the variant, writes its changes, and returns what `inventory what-if --json` prints."""
    from inventory_assets.audit.recalculation import NATIONAL_COLUMNS, PROVINCIAL_COLUMNS, REGIONAL_COLUMNS

    check_out(project, out, [".csv", ".xlsx"])
    found = compare(project, name, progress, by_province, region)
    place = {"region": found["region"]} if region else {}
    columns = {"changes": REGIONAL_COLUMNS if region else NATIONAL_COLUMNS}
    columns |= {"provinces": [*PROVINCIAL_COLUMNS, "province"]} if by_province else {}
    sheets = {
        table: ([*(one for one in names if one != "cause"), *place], [row | place for row in found[table]])
        for table, names in columns.items()
    }
    if out.suffix.lower() == ".csv":
        names, rows = sheets["provinces" if by_province else "changes"]
        write_csv(out, (row | {"what_if": name} for row in rows), [*names, "what_if"])
    else:
        used = [row["message"].removesuffix(".") for row in found["rows"]]
        title = f"Old: the project. New: its what-if {name}. {found['description']}"
        lines = dict.fromkeys((title, *found["in_provinces"], *used, *found["warnings"]))
        write_workbook(out, {**sheets, "about": (["note"], [{"note": line} for line in lines])})
    return found


def _rows_of(database: Database, table: Table) -> list[Row]:
    """Communities are summed afresh, as an earlier release's results have provinces only."""
    if table is not EMISSIONS_REGIONAL:
        return database.rows(f"SELECT * FROM {table.name} ORDER BY {', '.join(table.key)}")
    from inventory_assets.model.frames import note_of_each
    from inventory_assets.spatial.regional import regional_emissions

    provincial = database.frame(f"FROM {EMISSIONS_PROVINCIAL.name}")
    notes = note_of_each(provincial.reindex(columns=["note", "note_data"]).astype("str").fillna(""), _note)
    rows = regional_emissions(provincial.assign(note_data=notes)).astype(object)
    return rows.where(rows.notna(), None).to_dict("records")


def _note(english: str, data: str) -> str:
    return unpacked(data) or joined(english.split(". "), ". ")


def _written(out: Path, what: str, results: Results) -> list[str]:
    return [f"Wrote {out}: {what}.", f"Results: {results.origin}."]


def _require_known(what: str, names: Iterable[str], known: Sequence[str]) -> None:
    for name in names:
        if name not in known:
            raise WrongCallError(f"There is no {what} {name!r}. {suggest(name, known)}")
