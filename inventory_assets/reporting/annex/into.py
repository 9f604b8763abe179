"""A copy of the team's own Annex I workbook with our rows filled, and everything else kept."""

import math
import re
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import chain, count, product
from pathlib import Path
from xml.parsers.expat import ExpatError

from openpyxl.formula.tokenizer import TokenizerError
from openpyxl.formula.translate import TranslatorError
from openpyxl.utils import get_column_letter

from inventory_assets.ingest.layout.annex_places import Place, Table, Value, code_heading, locate, stated
from inventory_assets.model.declarations import annex_layout as layout
from inventory_assets.model.errors import InputError, Problem
from inventory_assets.model.years import spans
from inventory_assets.reporting.annex import notes
from inventory_assets.reporting.annex.rows import Annex, AnnexRow
from inventory_assets.reporting.xlsx.markup import MalformedError
from inventory_assets.reporting.xlsx.package import Package
from inventory_assets.reporting.xlsx.sheet import Sheet, name_of

_CHANGES_SHEET = "Inventory changes"
_UNREADABLE = (
    *(zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ExpatError, MalformedError),
    *(TokenizerError, TranslatorError, LookupError, ValueError),
)


@dataclass
class _Log:
    """What the filling did that the team has to know."""

    changes: list[notes.Cells] = field(default_factory=list)
    now_keys: dict[str, list[int]] = field(default_factory=lambda: defaultdict(list))
    """By NFR code, the year of each figure that a notation key replaced."""
    typed_totals: dict[tuple[str, bool], list[int]] = field(default_factory=lambda: defaultdict(list))
    """The years of each total that is no formula, by its code and by whether a figure under it changed."""


def fill_copy(template: Path, out: Path, annex: Annex) -> list[str]:
    """Returns what the user should be told."""
    try:
        return _fill_copy(template, out, annex)
    except _UNREADABLE as error:
        fix = "Open it in a spreadsheet program and save it as .xlsx, without a password."
        raise InputError(Problem(str(template), f"cannot be read as a workbook ({error})", fix)) from None


def _fill_copy(template: Path, out: Path, annex: Annex) -> list[str]:
    package, log = Package(template), _Log()
    names = _year_sheets(package, str(template), annex)
    whole = [row.category for row in annex.any_year if not row.is_part]
    tables = {year: locate(package.sheets[name], str(template), name, year, whole) for year, name in names.items()}
    _refuse(
        [
            problem
            for year, name in names.items()
            for problem in (*tables[year].problems, *_in_blocks(package.sheets[name], tables[year], template, name))
        ]
    )
    for year, name in names.items():
        rows = [row for row in annex.years[year] if not row.is_part]
        package.put(name, _cells(package.sheets[name], year, tables[year], rows, log))

    remarks = [f"Filled {', '.join(category.code for category in whole)} for {spans(names)}."]
    if without := [year for year, table in tables.items() if not table.has_activity]:
        columns = f"{layout.ACTIVITY_HEADING!r} and {layout.ACTIVITY_UNIT_HEADING!r}"
        remarks.append(f"Left out the activity data of {spans(without)}, for want of the columns {columns}.")
    for at, row in enumerate(annex.any_year):
        if row.is_part:
            code, name = row.category.code, _free_name(package, f"{row.category.code} part")
            package.write_sheet(name, _part_sheet(annex, at), [8, 10, 28, *[14] * len(layout.UNITS), 14, 30])
            remarks.append(f"{code} is left as it was, as it holds other sources too: see the sheet '{name}'.")
    changes = _free_name(package, _CHANGES_SHEET)
    heading: notes.Cells = ["Year", "Cell", "NFR code", "Column", "Unit", "Was", "Is"]
    package.write_sheet(changes, [*notes.face(annex), [], heading, *log.changes], [8, 8, 12, 26, 10, 20, 20])
    remarks.append(f"The sheet '{changes}' lists the cells that had another content ({len(log.changes):,}).")
    remarks += _left_alone(package, names, annex) + _warnings(package, names, log)

    own = _free_name(package, notes.SHEET_NAME)
    package.write_sheet(own, [], notes.WIDTHS)
    if emptied := package.forget_stale_results():
        remarks.append(
            f"Formulas that may depend on these rows ({emptied:,}) have no result until a spreadsheet "
            "program calculates them: open the workbook and save it before handing it in."
        )
    package.write_sheet(own, notes.notes(annex, remarks), notes.WIDTHS)
    package.save(out, open_at=own)
    return remarks


def _year_sheets(package: Package, file: str, annex: Annex) -> dict[int, str]:
    names: dict[int, str] = {}
    for name in package.sheets:
        if re.fullmatch(r"\d{4}", name.strip()) and (year := int(name)) in annex.years:
            if year in names:
                raise InputError(Problem(file, f"has two sheets for {year}", "Rename one.", sheet=name))
            names[year] = name
    if not names:
        cause = f"has no sheet for any year of {spans(annex.years)}"
        raise InputError(Problem(file, cause, f"Name each sheet by its year alone, as in {max(annex.years)}."))
    return dict(sorted(names.items()))


def _in_blocks(sheet: Sheet, table: Table, template: Path, name: str) -> Iterator[Problem]:
    arrays = [formula.results for formula in sheet.formulas.values()]
    blocks = [area for area in (*sheet.merged, *arrays) if (area.left, area.top) != (area.right, area.bottom)]
    for row, column in product(table.rows.values(), table.columns.values()):
        if any(area.holds((row, column)) for area in blocks):
            cause = f"{name_of((row, column))} is merged or part of an array formula"
            yield Problem(str(template), cause, "Make it a cell of its own.", name, row, get_column_letter(column))


def _refuse(problems: list[Problem]) -> None:
    """A fault that several sheets share is told once."""
    sheets = defaultdict(list)
    for problem in problems:
        sheets[replace(problem, sheet="")].append(problem.sheet)
    if sheets:
        raise InputError(*(replace(one, sheet=spans(map(int, names))) for one, names in sheets.items()))


def _cells(sheet: Sheet, year: int, table: Table, rows: list[AnnexRow], log: _Log) -> dict[Place, Value]:
    cells: dict[Place, Value] = {}
    moved = set()
    for row in rows:
        code = row.category.code
        values: dict[str, Value] = {name: row.cell(name, unit) for name, unit in table.units.items()}
        if table.has_activity:
            values[layout.ACTIVITY_HEADING] = row.activity.value
            values[layout.ACTIVITY_UNIT_HEADING] = row.activity.label or None
        for name, new in values.items():
            place = table.rows[code], table.columns[name]
            old, formula = sheet.value(place), sheet.formulas.get(place)
            cells[place] = new
            if _same(old, new) and not formula:
                continue
            if name in table.units and (isinstance(old, float) or isinstance(new, float)):
                moved.add(place[1])
                if isinstance(new, str):
                    log.now_keys[code].append(year)
            if formula or old not in (None, ""):
                was = f"formula ={formula.text}" if formula else old
                log.changes.append([year, name_of(place), code, name, table.units.get(name), was, new])
    for code, number in table.totals.items():
        places = {(number, table.columns[name]) for name in table.units} - sheet.formulas.keys()
        if typed := {place[1] for place in places if isinstance(sheet.value(place), float)}:
            log.typed_totals[code, bool(typed & moved)].append(year)
    return cells


def _same(old: Value, new: Value) -> bool:
    if isinstance(old, float) and isinstance(new, float):
        return math.isclose(old, new, rel_tol=1e-14)  # Spreadsheets store 15 digits.
    return old == new


def _part_sheet(annex: Annex, at: int) -> list[notes.Cells]:
    rows = {year: annex.years[year][at] for year in sorted(annex.years, reverse=True)}
    code, sources = annex.any_year[at].category.code, annex.any_year[at].sources
    names = [" ".join(heading.split()) for heading in layout.HEADINGS.values()]
    return [
        *notes.face(annex),
        [f"PART ONLY: {sources}. Add it to the rest of {code}, unless that row includes it already."],
        [],
        ["Year", layout.CODE_HEADING, "Part", *names, layout.ACTIVITY_HEADING, layout.ACTIVITY_UNIT_HEADING],
        [None, None, None, *layout.UNITS.values()],
        *(
            [
                *(year, code, sources),
                *(row.cell(pollutant, unit) for pollutant, unit in layout.UNITS.items()),
                *(row.activity.value, row.activity.label),
            ]
            for year, row in rows.items()
        ),
    ]


def _free_name(package: Package, wanted: str) -> str:
    """A sheet that an earlier export wrote is replaced; one of the team's never is."""
    ours = {name for name, sheet in package.sheets.items() if sheet.value((1, 1)) == notes.SIGNATURE}
    taken = {name.casefold() for name in package.names if name not in ours}
    names = chain([wanted], (f"{wanted} {number}" for number in count(2)))
    name = next(name for name in names if name.casefold() not in taken)
    return next((one for one in ours if one.casefold() == name.casefold()), name)


def _left_alone(package: Package, filled: dict[int, str], annex: Annex) -> list[str]:
    remarks = []
    if lacking := annex.years.keys() - filled.keys():
        remarks.append(f"The workbook has no sheet for {spans(lacking)}, so those years are not in it.")
    others = [
        name
        for name, sheet in package.sheets.items()
        if name not in filled.values() and sheet.value((1, 1)) != notes.SIGNATURE and code_heading(sheet)
    ]
    years = [int(name) for name in others if name.isdecimal()]
    if listed := [*filter(None, [spans(years)]), *(repr(name) for name in others if not name.isdecimal())]:
        remarks.append(f"Left as they were, not being named by a year of the results: {', '.join(listed)}.")
    return remarks


def _warnings(package: Package, filled: dict[int, str], log: _Log) -> list[str]:
    warnings = [
        f"WARNING: {code} is typed in, not a formula, in {spans(years)}. "
        + (
            "It is kept and is now OUT OF DATE: add it up again before handing the workbook in."
            if moved
            else "No figure under it changed this time; make sure that it includes these rows."
        )
        for (code, moved), years in log.typed_totals.items()
    ]
    warnings += [
        f"WARNING: {code}, {spans(years)}: notation keys replace {len(years):,} of the workbook's figures."
        for code, years in log.now_keys.items()
    ]
    countries = {stated(package.sheets[name], "COUNTRY:") for name in filled.values()} - {layout.COUNTRY, ""}
    if countries:
        warnings.append(f"WARNING: the workbook's country is {', '.join(sorted(countries))}; these rows are Spain's.")
    return warnings
