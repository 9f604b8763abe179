"""Take one file through opening, layout and meaning."""

from collections.abc import Sequence

import pandas as pd

from inventory_assets.ingest.files import RawFile
from inventory_assets.ingest.layout.header import Layout, describe_lack, find_layout, sort_unknown_columns
from inventory_assets.ingest.layout.labels import SUMMED_HEADERS
from inventory_assets.ingest.meaning.amounts import read_amounts
from inventory_assets.ingest.meaning.findings import Findings
from inventory_assets.ingest.meaning.keys import Body
from inventory_assets.ingest.meaning.plausibility import implausible, range_fix
from inventory_assets.ingest.meaning.totals import settle
from inventory_assets.ingest.meaning.values import Reading, as_values
from inventory_assets.ingest.opening.formats import read_sheets
from inventory_assets.ingest.opening.grid import Sheet
from inventory_assets.ingest.opening.numbers import readings
from inventory_assets.model.datasets import RAW_TABLES, RawTable
from inventory_assets.model.errors import InputError, Problem, suggest
from inventory_assets.model.frames import stack
from inventory_assets.model.quality import REPORTED
from inventory_assets.model.text import first_few, fold

_NAMES_SHOWN = 6


def read_table_file(raw: RawFile, tables: Sequence[RawTable]) -> Reading:
    """Read a CSV, TSV or xlsx file as any of `tables`, or raise every problem that it has."""
    sheets = _chosen_sheets(raw)
    reading, problems = Reading(), []
    found: dict[str, list[pd.DataFrame]] = {}
    for sheet in sheets:
        if sheet.hidden and raw.options.sheet is None:
            reading.notices.append(f"Passed over sheet {sheet.name!r}, which is hidden.")
            continue
        layout = find_layout(sheet, tables, raw)
        if layout.lacking and len(sheets) > 1 and not _has_figures(sheet):
            reading.notices.append(f"Passed over sheet {sheet.name!r}, which holds no table of figures.")
        elif layout.lacking:
            problems.append(describe_lack(layout, sheet, raw))
            if len(sheets) > 1:
                fix = "To read one sheet only, " + raw.setting('sheet = "NAME"') + "."
                problems.append(Problem(raw.name, "has a sheet of figures that cannot be used", fix))
        else:
            findings = Findings(raw, sheet.name)
            found.setdefault(layout.table.name, []).append(_read_sheet(sheet, layout, findings))
            problems += sorted(findings.problems, key=lambda problem: problem.row)
            reading.notices += dict.fromkeys(findings.notices)
            reading.how += _describe(sheet, layout)
    reading.tables = {name: stack(frames) for name, frames in found.items()}
    empty = all(
        rows.value.isna().all() if RAW_TABLES[name].measures else rows.empty for name, rows in reading.tables.items()
    )
    if empty and not problems:
        problems.append(Problem(raw.name, "holds no values", "Fill it in, or move it out of data_raw/."))
    if problems:
        raise InputError(*problems)
    return reading


def _chosen_sheets(raw: RawFile) -> list[Sheet]:
    sheets = [sheet for sheet in read_sheets(raw.path, raw.name, raw.options.encoding) if sheet.rows]
    if raw.options.sheet is None:
        return sheets
    if chosen := [sheet for sheet in sheets if sheet.name == raw.options.sheet]:
        return chosen
    fix = suggest(raw.options.sheet, [sheet.name for sheet in sheets])
    raise InputError(Problem(raw.name, f"has no sheet {raw.options.sheet!r}", fix))


def _has_figures(sheet: Sheet) -> bool:
    return sum(bool(readings(cell)) for row in sheet.rows[:200] for cell in row) > 1


def _read_sheet(sheet: Sheet, layout: Layout, findings: Findings) -> pd.DataFrame:
    table, raw = layout.table, findings.raw
    problems, passed_over = sort_unknown_columns(sheet, layout, raw)
    findings.problems += problems
    if passed_over and layout.municipality_code is None:
        findings.notices.append(f"Passed over column {_quoted(passed_over)}.")
    if layout.first_body_index >= len(sheet.rows):
        return as_values(pd.DataFrame(), table)
    cells = Body(sheet, layout, findings).cells()
    sheet.rows.clear()  # A large file would otherwise be in memory twice.
    cells = read_amounts(cells, layout, sheet.separator, findings)
    # After a bad row or cell, every total that includes it would be reported as well.
    sound = not findings.problems
    cells = settle(cells, table, findings if sound else Findings(raw, sheet.name))
    for doubt in implausible(cells, table):
        if doubt.certain or raw.options.check_range:
            findings.refuse_cells(cells.loc[[doubt.index]], doubt.cause, range_fix(raw, doubt))
    return as_values(cells.assign(sheet=sheet.name, quality=cells.quality.replace("", REPORTED)), table)


def _quoted(headers: list[str]) -> str:
    return first_few([repr(" ".join(header.split())) for header in headers], _NAMES_SHOWN)


def _describe(sheet: Sheet, layout: Layout) -> list[str]:
    form = f"Sheet {sheet.name!r}" if sheet.name else f"Text in {sheet.encoding}, split by {sheet.separator!r}"
    lines = [f"{form}: read as {layout.table.name}, with the header in row {layout.header_row}."]
    lines += [f"{dimension.name}: column {layout.header[at]!r}." for at, dimension in layout.keys.items()]
    lines += [f"{name}: {value}, from a name, the title or the settings." for name, value in layout.fixed.items()]
    lines += [
        f"Column {layout.header[at]!r} is no key: its total is used, or its members are added."
        for at in layout.breakdowns
        if fold(layout.header[at]) in SUMMED_HEADERS
    ]
    if layout.values:
        lines.append(f"values: column {_quoted([layout.header[at] for at in layout.values])}.")
    return lines
