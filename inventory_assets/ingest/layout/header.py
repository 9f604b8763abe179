"""Find the header of a sheet, and the part that each column plays."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from difflib import get_close_matches

from inventory_assets.ingest.files import RawFile
from inventory_assets.ingest.layout import labels
from inventory_assets.ingest.layout.labels import TOTAL, ValueHeader
from inventory_assets.ingest.opening.grid import Sheet
from inventory_assets.ingest.opening.numbers import is_missing, readings
from inventory_assets.model.datasets import RawTable
from inventory_assets.model.errors import Problem, suggest
from inventory_assets.model.provinces import find_province
from inventory_assets.model.text import fold
from inventory_assets.model.units import Unit, find_unit, split_unit
from inventory_assets.model.vocabulary import NOTE, PROVINCE, QUALITY, YEAR, Dimension, find_year

_HEADER_WITHIN_ROWS = 60
_SAMPLE_ROWS = 300


@dataclass
class Layout:
    table: RawTable
    header: Sequence[str]
    header_row: int
    first_body_index: int
    context: list[str]
    """The title rows, the sheet's name and the file's name, which may give the year, unit or measure."""
    keys: dict[int, Dimension] = field(default_factory=dict)
    values: dict[int, ValueHeader] = field(default_factory=dict)
    unit: int | None = None
    quantity: int | None = None
    region: int | None = None
    municipality_code: int | None = None
    """DGT's `Código INE`, whose first two digits are the province."""
    breakdowns: list[int] = field(default_factory=list)
    """Further text columns, such as sex or road type."""
    unknown: list[int] = field(default_factory=list)
    fixed: dict[str, str] = field(default_factory=dict)
    """Keys that hold for the whole sheet, from its name, its title or the settings."""

    @property
    def given(self) -> set[str]:
        given = {dimension.name for dimension in self.keys.values()}
        given |= {value.member[0] for value in self.values.values() if value.member}
        return given | set(self.fixed)

    @property
    def lacking(self) -> list[str]:
        lacking = [dimension.name for dimension in self.table.keys if dimension.name not in self.given]
        if not self.table.measures:
            return lacking + [a.name for a in self.table.attributes if a.name not in self.given]
        return lacking if self.values else [*lacking, " or ".join(m.name for m in self.table.measures)]

    @property
    def recognised(self) -> int:
        named = sum(bool(value.measures) for value in self.values.values())
        return len(self.keys) + len(self.values) + named + (self.unit is not None)


def find_layout(sheet: Sheet, tables: Sequence[RawTable], raw: RawFile) -> Layout:
    """The best reading of the sheet as one of `tables`. It may still be `lacking` columns."""
    candidates: list[Layout] = []
    for index, row in enumerate(sheet.rows[:_HEADER_WITHIN_ROWS]):
        if index and _holds_amounts(row) and any(not found.lacking for found in candidates):
            break
        candidates += [_read_header(sheet, index, table, raw) for table in tables]
        if index == 0 and any(not found.lacking and found.recognised > 2 for found in candidates):
            break
    return max(candidates, key=lambda found: (not found.lacking, found.recognised, -len(found.unknown)))


def _holds_amounts(row: Sequence[str]) -> bool:
    return any(readings(cell) and not find_year(cell) and not find_province(cell) for cell in row)


def sample(sheet: Sheet, layout: Layout, column: int) -> list[str]:
    body = sheet.rows[layout.first_body_index : layout.first_body_index + _SAMPLE_ROWS]
    return [row[column] for row in body if column < len(row) and sum(map(bool, row)) > 1 and row[column]]


def _read_header(sheet: Sheet, index: int, table: RawTable, raw: RawFile) -> Layout:
    header = sheet.rows[index]
    titles = [" ".join(filter(None, row)) for row in sheet.rows[:index]]
    stem = raw.path.stem.removeprefix(raw.vintage)
    layout = Layout(table, header, sheet.row_numbers[index], index + 1, [*titles, sheet.name, stem])
    if (sum(map(bool, header)) < 2 and header[0]) or _holds_amounts(header):
        return layout
    ignored = set(map(fold, raw.options.ignore_columns))
    for column, name in enumerate(header):
        if not name or fold(name) not in ignored:
            _assign(layout, column, name)
    _settle_wide_columns(layout)
    if not (layout.keys or layout.values):
        return layout
    _take_unit_row(sheet, layout)
    for column in list(layout.unknown):
        _infer(layout, column, sample(sheet, layout, column))
    for column in [c for c in layout.unknown if fold(header[c]) in labels.CODE_HEADERS]:
        _take_code_column(layout, column, sample(sheet, layout, column))
    if layout.region is not None and PROVINCE.name not in layout.given:
        _take_region_as_place(layout, layout.region)
    if YEAR in table.keys and YEAR.name not in layout.given and (year := raw.options.year or _year_in(layout.context)):
        layout.fixed[YEAR.name] = str(year)
    named = labels.member_named(table, sheet.name) if not sheet.name.isdigit() else None
    if named and named[0] not in layout.given:
        layout.fixed[named[0]] = named[1]
    return layout


def _assign(layout: Layout, column: int, name: str) -> None:
    table, folded = layout.table, fold(name)
    dimension = next((d for d in (*table.dimensions, *table.attributes, QUALITY, NOTE) if labels.names(d, name)), None)
    if dimension is not None:
        layout.keys[column] = dimension
    elif folded in labels.UNIT_HEADERS and layout.unit is None:
        layout.unit = column
    elif labels.REGION_HEADER.fullmatch(folded) and not _has_owner_columns(layout):
        layout.region = column
    elif folded in labels.SUMMED_HEADERS or labels.SUBSET_HEADER.search(folded):
        layout.breakdowns.append(column)
    elif folded in labels.NATION_HEADERS and any(labels.names(PROVINCE, other) for other in layout.header):
        pass
    elif folded not in labels.QUANTITY_HEADERS and (value := labels.read_value_header(table.name, name)):
        layout.values[column] = value
    else:
        layout.unknown.append(column)


def _has_owner_columns(layout: Layout) -> bool:
    """Beside `Estado`, a column called `Comunidades Autónomas` is an owner and not a place."""
    found = (labels.read_value_header(layout.table.name, name) for name in layout.header)
    return any(value and value.member == ("owner", "state") for value in found)


def _settle_wide_columns(layout: Layout) -> None:
    members = [value.member[0] for value in layout.values.values() if value.member]
    across = max(members, key=members.count) if members else None
    for column, dimension in list(layout.keys.items()):
        if dimension.name == across and column == 0:  # The corner cell names the header row.
            del layout.keys[column]
            layout.unknown.insert(0, column)
    across = None if across in {dimension.name for dimension in layout.keys.values()} else across
    named = [value for value in layout.values.values() if value.measures]
    for column, value in list(layout.values.items()):
        if value.member and value.member[0] != across:
            del layout.values[column]
            layout.unknown.append(column)
        elif across and not value.member and value.says_total:
            layout.values[column] = replace(value, member=(across, TOTAL))
        elif across and not value.member:
            del layout.values[column]
            layout.unknown.append(column)
        elif named and not across and not value.measures and value.says_total:
            layout.values[column] = replace(value, member=("quantity", TOTAL))
        elif named and not across and not value.measures:
            del layout.values[column]
            layout.unknown.append(column)


def _take_unit_row(sheet: Sheet, layout: Layout) -> None:
    """A row of units straight under the header."""
    row = sheet.rows[layout.first_body_index] if layout.first_body_index < len(sheet.rows) else ()
    cells = {column: row[column] for column in layout.values if column < len(row) and row[column]}
    units: dict[int, Unit | None] = {c: None if readings(text) else find_unit(text) for c, text in cells.items()}
    if units and all(units.values()):
        layout.first_body_index += 1
        for column, unit in units.items():
            # A header that has its own multiplier is the more exact of the two.
            stated = layout.values[column].unit
            layout.values[column] = replace(layout.values[column], unit=stated if stated and stated.exponent else unit)


def _infer(layout: Layout, column: int, cells: list[str]) -> None:
    """Know a column by what it holds, as in yearbooks whose first header is blank."""
    distinct = {cell for cell in set(cells) if not labels.is_total(cell)}
    if not distinct:
        return
    tried = sorted(distinct)[:: len(distinct) // 30 + 1]
    words_only = not any(readings(cell) for cell in distinct)
    for dimension in layout.table.dimensions:
        possible = (
            dimension.closed
            and dimension.name not in layout.given
            and (words_only or (dimension is YEAR and YEAR in layout.table.keys))
        )
        if possible and sum(bool(labels.read_key(dimension, cell)) for cell in tried) >= 0.7 * len(tried):
            layout.keys[column] = dimension
            layout.unknown.remove(column)
            return
    found = (labels.read_value_header(layout.table.name, cell) for cell in distinct if words_only)
    named_already = any(value.measures for value in layout.values.values())
    if layout.quantity is None and not named_already and any(value and value.measures for value in found):
        layout.quantity = column
        layout.unknown.remove(column)


def _take_code_column(layout: Layout, column: int, cells: list[str]) -> None:
    if PROVINCE not in layout.table.dimensions or not cells:
        return
    if sum(bool(re.fullmatch(r"\d{4,5}", cell)) for cell in cells) > len(cells) / 2:
        layout.municipality_code = column
        layout.keys = {c: dimension for c, dimension in layout.keys.items() if dimension is not PROVINCE}
    elif PROVINCE.name in layout.given:
        return
    layout.keys[column] = PROVINCE
    layout.unknown.remove(column)


def _take_region_as_place(layout: Layout, column: int) -> None:
    """With no provinces beside it, a community's figure must not pass for Spain's."""
    layout.region = None
    if PROVINCE in layout.table.dimensions:
        layout.keys[column] = PROVINCE
    else:
        layout.unknown.append(column)


def _year_in(context: list[str]) -> str:
    """The one year that the titles and names give. The sheet's own name outranks the others."""
    for texts in (context[-2:-1], context):
        years = {year for text in texts for year in re.findall(r"(?<!\d)(?:19|20)\d\d(?!\d)", text)}
        if len(years) == 1:
            return find_year(years.pop()) or ""
    return ""


def sort_unknown_columns(sheet: Sheet, layout: Layout, raw: RawFile) -> tuple[list[Problem], list[str]]:
    """Refuse an unknown column that may hold data of this table; pass over the others, saying so."""
    problems, passed_over = [], []
    for column in layout.breakdowns:
        if fold(layout.header[column]) in labels.PLACE_HEADERS and PROVINCE.name not in layout.given:
            cause, fix = "gives places without their provinces", "Add a province column."
            problems.append(Problem(raw.name, cause, fix, sheet.name, layout.header_row, layout.header[column]))
    for column in layout.unknown:
        name, cells = layout.header[column], sample(sheet, layout, column)
        filled = [cell for cell in cells if not is_missing(cell)]
        if not filled or (column == 0 and not name and all(cell.isdigit() for cell in filled)):
            continue
        numeric = sum(bool(readings(cell)) for cell in filled) > len(filled) / 2
        foreign = any(labels.names(dimension, name) for dimension in labels.KNOWN_DIMENSIONS)
        foreign |= bool(labels.REGION_HEADER.fullmatch(fold(name)))
        foreign |= YEAR.name not in layout.given and all(map(find_year, filled))
        if foreign and not any(map(labels.is_total, cells)):
            cause = f"gives a detail that {layout.table.name} does not take"
            fix = "Give the figures without that detail"
        elif layout.municipality_code is None and (fix := _resembles_data(layout, name, numeric)):
            cause = "is not a column that the reader knows"
        else:
            passed_over.append(name or f"#{column + 1}")
            if not numeric:
                layout.breakdowns.append(column)
            continue
        fix += ", or " + raw.setting(f'ignore_columns = ["{name}"]') + "." if name else "."
        problems.append(Problem(raw.name, cause, fix, sheet.name, layout.header_row, name or f"#{column + 1}"))
    return problems, passed_over


def _resembles_data(layout: Layout, name: str, numeric: bool) -> str:
    """The fix, if the column may be a misspelt one of this table."""
    table = layout.table
    absent = [d for d in (*table.details, *table.attributes) if d.name not in layout.given]
    spelt = {fold(header): d.name for d in absent for header in (d.name, *d.headers)}
    if near := get_close_matches(fold(name), spelt, n=1, cutoff=0.8):
        return f"Did you mean {spelt[near[0]]}? Rename it"
    if not numeric:
        return ""
    if not name:
        return "Give it a header"
    across = next((value.member[0] for value in layout.values.values() if value.member), "quantity")
    if across != "quantity" and fold(name) not in labels.CODE_HEADERS | {"id", "index"}:
        return f"{next(d for d in table.dimensions if d.name == across).fix(name)} Rename it"
    present = {measure for value in layout.values.values() for measure in value.measures}
    unread = [measure for measure in table.measures if measure.name not in present]
    core, unit = split_unit(name)
    known = [" ".join(words) for words, fits in labels.spellings(table.name).items() if not present & set(fits)]
    alike = get_close_matches(core, known, cutoff=0.7) or any(words in core for words in known)
    if alike or any(unit and unit.base == measure.unit for measure in unread):
        return f"{suggest(name, [measure.name for measure in unread])} If it is one whole, rename it; add up its parts"
    return ""


def describe_lack(layout: Layout, sheet: Sheet, raw: RawFile) -> Problem:
    found = ", ".join(repr(name) for name in layout.header[:12] if name)
    fixes = [f"Its nearest header is {found}."]
    expected = [*(d.name for d in layout.table.keys), *(measure.name for measure in layout.table.measures)]
    for column in layout.unknown:
        if (nearest := suggest(layout.header[column], expected)).endswith("?"):
            fixes.append(f"{layout.header[column]!r}: {nearest}")
    if layout.lacking == [YEAR.name]:
        fixes.append(f"Add a year column, put the year in the file's name, or {raw.setting('year = YYYY')}.")
    else:
        fixes.append(f"A header for {layout.table.name} is: {', '.join(expected)}.")
    cause = f"has no column for {', '.join(layout.lacking)}"
    return Problem(raw.name, cause, " ".join(fixes), sheet.name, layout.header_row)
