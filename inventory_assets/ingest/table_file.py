"""Take one file through opening, layout and meaning."""

from collections.abc import Sequence

import pandas as pd

from inventory_assets.ingest.files import RawFile
from inventory_assets.ingest.findings import Findings
from inventory_assets.ingest.layout.eurostat import as_plain_table
from inventory_assets.ingest.layout.finding import find_layout
from inventory_assets.ingest.layout.leftovers import account_for_columns, account_for_titles, describe_lack, quoted
from inventory_assets.ingest.layout.roles import Layout
from inventory_assets.ingest.meaning import yearbook
from inventory_assets.ingest.meaning.amounts import read_amounts
from inventory_assets.ingest.meaning.keys import value_cells
from inventory_assets.ingest.meaning.plausibility import implausible, range_fix
from inventory_assets.ingest.meaning.totals import settle
from inventory_assets.ingest.meaning.values import Reading, as_values
from inventory_assets.ingest.opening.formats import read_sheets
from inventory_assets.ingest.opening.grid import Sheet
from inventory_assets.ingest.opening.numbers import readings
from inventory_assets.model.datasets import FLEET, RAW_TABLES
from inventory_assets.model.errors import InputError, Problem, suggest
from inventory_assets.model.frames import stack
from inventory_assets.model.quality import REPORTED
from inventory_assets.model.raw_table import RawTable
from inventory_assets.model.years import spans


def read_table_file(raw: RawFile, tables: Sequence[RawTable]) -> Reading:
    """Read a file as any of `tables`, or raise every problem that it has."""
    whole_file = Findings(raw, "")
    laid_out = lay_out(_chosen_sheets(raw, whole_file), tables, raw)
    each = [whole_file, *(findings for _, findings in laid_out)]
    books = yearbook.find_yearbooks([layout for layout, _ in laid_out]) if FLEET in tables else []
    repeats = [layout for book in books for layout in book.others]
    found: dict[str, list[pd.DataFrame]] = {}
    unusable, usable = False, []
    for layout, findings in laid_out:
        if any(layout is other for other in repeats):
            continue
        if layout.lacking and len(laid_out) > 1 and not _has_figures(layout.sheet):
            findings.notices.append(f"Passed over sheet {layout.sheet.label!r}, which holds no table of figures.")
        elif layout.lacking:
            findings.problems.append(describe_lack(layout, raw))
        else:
            rows = _read_sheet(layout, findings)
            if not findings.problems and (book := next((one for one in books if one.finest is layout), None)):
                rows = yearbook.completed(book, rows, findings)
            found.setdefault(layout.table.name, []).append(rows)
            usable += [] if findings.problems else [layout.sheet.label]
        unusable |= bool(findings.problems)
    if unusable and usable:
        fix = f"To read one sheet only, such as {usable[0]!r}, {raw.setting('sheet', usable[0])}."
        each.append(Findings(raw, "", [Problem(raw.name, "has a sheet of figures that cannot be used", fix)]))
    return _reading({name: stack(frames) for name, frames in found.items()}, each)


def lay_out(sheets: list[Sheet], tables: Sequence[RawTable], raw: RawFile) -> list[tuple[Layout, Findings]]:
    each = [Findings(raw, sheet.label) for sheet in sheets]
    return [(find_layout(as_plain_table(one, its), tables, raw), its) for one, its in zip(sheets, each, strict=True)]


def _reading(tables: dict[str, pd.DataFrame], each: list[Findings]) -> Reading:
    problems = [problem for one in each for problem in sorted(one.problems, key=lambda problem: problem.row)]
    empty = all(rows.value.isna().all() if RAW_TABLES[name].measures else rows.empty for name, rows in tables.items())
    if empty and not problems:
        problems.append(Problem(each[0].raw.name, "holds no values", "Fill it in, or move it out of data_raw/."))
    if problems:
        raise InputError(*problems)
    notices = list(dict.fromkeys(notice for one in each for notice in one.notices))
    return Reading(tables, [line for one in each for line in one.how], notices)


def _chosen_sheets(raw: RawFile, findings: Findings) -> list[Sheet]:
    every, wanted = read_sheets(raw.path, raw.name, raw.options.encoding), raw.options.sheet
    sheets = [sheet for sheet in every if sheet.rows]
    if wanted is not None:
        if chosen := [sheet for sheet in sheets if wanted in (sheet.label, sheet.name, sheet.member)]:
            return chosen
        raise InputError(Problem(raw.name, f"has no sheet {wanted!r}", suggest(wanted, [one.label for one in sheets])))
    findings.notices += [f"Passed over sheet {sheet.label!r}, which is hidden." for sheet in sheets if sheet.hidden]
    if others := [sheet.member for sheet in every if sheet.member and not (sheet.rows or sheet.name)]:
        findings.notices.append(f"Passed over in the zip, as no table: {quoted(others)}.")
    return [sheet for sheet in sheets if not sheet.hidden]


def _has_figures(sheet: Sheet) -> bool:
    return sum(bool(readings(cell)) for row in sheet.rows[:200] for cell in row) > 1


def _read_sheet(layout: Layout, findings: Findings) -> pd.DataFrame:
    table, raw, sheet = layout.table, findings.raw, layout.sheet
    findings.how[:0] = _describe(layout)
    account_for_titles(layout, findings)
    account_for_columns(layout, findings)
    if layout.header_rows.stop >= len(sheet.rows):
        return as_values(pd.DataFrame(), table)
    cells = read_amounts(value_cells(layout, findings), layout, findings)
    # After a bad row or cell, every total that includes it would be reported as well.
    cells = settle(cells, table, Findings(raw, sheet.label) if findings.problems else findings)
    for doubt in implausible(cells, table):
        if doubt.certain or raw.options.check_range:
            findings.refuse_cells(cells.loc[[doubt.index]], doubt.cause, range_fix(raw, doubt))
    quality = cells.quality.astype("category").map(lambda labels: labels or REPORTED)
    return as_values(cells.assign(sheet=pd.Series(sheet.label, cells.index, "category"), quality=quality), table)


def _describe(layout: Layout) -> list[str]:
    sheet = layout.sheet
    form = f"Text in {sheet.encoding}, split by {sheet.separator!r}" if sheet.separator else "Sheet"
    rows = spans(int(sheet.row_numbers[at]) for at in layout.header_rows)
    lines = [
        f"{form}{f' {sheet.label!r}' * bool(sheet.label)}: read as {layout.table.name}, with the header in row {rows}."
    ]
    lines += [f"{dimension.name}: column {layout.header[at]!r}." for at, dimension in layout.keys.items()]
    lines += [f"{name}: {value}, from a name, the title or the settings." for name, value in layout.fixed.items()]
    if layout.values:
        lines.append(f"values: column {quoted([layout.header[at] for at in layout.values])}.")
    return lines
