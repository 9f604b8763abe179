"""The values of a sheet that a recipe has laid out."""

import pandas as pd

from inventory_assets.ingest.findings import Findings
from inventory_assets.ingest.layout.leftovers import quoted
from inventory_assets.ingest.layout.roles import Layout
from inventory_assets.ingest.meaning import counts
from inventory_assets.ingest.meaning.amounts import read_amounts
from inventory_assets.ingest.meaning.items import as_items
from inventory_assets.ingest.meaning.keys import value_cells
from inventory_assets.ingest.meaning.plausibility import implausible, range_fix
from inventory_assets.ingest.meaning.rows import Rows
from inventory_assets.ingest.meaning.sections import read_sections
from inventory_assets.ingest.meaning.totals import settle
from inventory_assets.ingest.meaning.values import as_values
from inventory_assets.model.declarations.datasets import TRAFFIC_COUNTS
from inventory_assets.model.names.quality import REPORTED
from inventory_assets.model.years import spans


def read_sheet(layout: Layout, findings: Findings) -> pd.DataFrame:
    table, sheet = layout.table, layout.sheet
    findings.how[:0] = _describe(layout, findings)
    if not layout.first_rows() or not len((rows := Rows(layout, findings)).numbers):
        return as_values(pd.DataFrame(), table)
    sections = read_sections(rows) if table is TRAFFIC_COUNTS else None
    cells = read_amounts(value_cells(rows, sections), layout, findings)
    if sections is not None:
        cells = counts.as_counts(cells, sections, findings)
    cells = as_items(cells, layout, findings) if table.listed_by else _settled(cells, layout, findings)
    quality = cells.quality.astype("category").map(lambda labels: labels or REPORTED)
    return as_values(cells.assign(sheet=pd.Series(sheet.label, cells.index, "category"), quality=quality), table)


def _settled(cells: pd.DataFrame, layout: Layout, findings: Findings) -> pd.DataFrame:
    table, raw = layout.table, findings.raw
    # After a bad row or cell, every total that includes it would be reported as well.
    cells = settle(cells, table, Findings(raw, layout.sheet.label) if findings.problems else findings)
    doubts = [doubt for doubt in implausible(cells, table) if doubt.certain or raw.options.check_range]
    for doubt in doubts:
        fix = range_fix(raw, doubt, len(doubts), cells.column_name[doubt.index])
        findings.refuse_cells(cells.loc[[doubt.index]], doubt.cause, fix)
    return cells


def _describe(layout: Layout, findings: Findings) -> list[str]:
    sheet = layout.sheet
    form = f"Text in {sheet.encoding}, split by {sheet.separator!r}" if sheet.separator else "Sheet"
    rows = spans(int(sheet.row_numbers[at]) for at in layout.header_rows)
    header = f"the header in row {rows}" if rows else "no header"
    if sheet.is_geojson:
        form, header = "GeoJSON", "each feature as a row"
    lines = [f"{form}{f' {sheet.label!r}' * bool(sheet.label)}: read as {layout.table.name}, with {header}."]
    lines += [f"Recipe: {findings.recipe}."] * bool(findings.recipe)
    lines += [f"{dimension.name}: column {layout.name(at)!r}." for at, dimension in layout.keys.items()]
    lines += [f"{name}: {value}, from a name, the title or the recipe." for name, value in layout.fixed.items()]
    return lines + [f"values: column {quoted(list(map(layout.name, layout.values)))}."] * bool(layout.values)
