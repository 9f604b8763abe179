"""Find the rows and columns of a sheet of Annex I, by NFR code and by column name."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Protocol

from inventory_assets.model.declarations import annex_layout as layout
from inventory_assets.model.errors import Problem
from inventory_assets.model.names.nomenclature import Category, categories, code_key
from inventory_assets.model.names.pollutants import find_pollutant
from inventory_assets.model.wording.text import fold

Place = tuple[int, int]
"""Row and column, from 1."""
Value = str | float | None

_HEADER_WITHIN_ROWS = 60


class Cells(Protocol):
    """A sheet that is being filled, or one that is being read."""

    @property
    def rows(self) -> list[int]: ...

    def values(self, row: int) -> Mapping[int, Value]: ...

    def value(self, place: Place) -> Value: ...


def _squeezed(value: Value) -> str:
    return fold(value).replace(" ", "") if isinstance(value, str) else ""


_ACTIVITY_HEADINGS = (layout.ACTIVITY_HEADING, layout.ACTIVITY_UNIT_HEADING)
_HEADINGS = layout.HEADINGS | {heading: heading for heading in _ACTIVITY_HEADINGS}
_COLUMN_NAMED = {_squeezed(heading): name for name, heading in _HEADINGS.items()}
_UNIT_NAMED = {_squeezed(unit): unit for unit in layout.TONNES_IN}


@dataclass
class Table:
    """Where one sheet has things. It may be written to only if there are no `problems`."""

    columns: dict[str, int] = field(default_factory=dict)
    """By pollutant, and by the heading of the two activity columns where the sheet has both."""
    units: dict[str, str] = field(default_factory=dict)
    rows: dict[str, int] = field(default_factory=dict)
    totals: dict[str, int] = field(default_factory=dict)
    header_rows: tuple[int, int] = (0, 0)
    """Those of the columns' names and of their units."""
    problems: list[Problem] = field(default_factory=list)

    @property
    def has_activity(self) -> bool:
        return all(heading in self.columns for heading in _ACTIVITY_HEADINGS)


def code_heading(sheet: Cells) -> Place | None:
    return _find(sheet, layout.CODE_HEADING)


def stated(sheet: Cells, label: str) -> str:
    """What stands to the right of a label such as `YEAR:`, above the table."""
    place, table = _find(sheet, label), code_heading(sheet)
    value = sheet.value((place[0], place[1] + 1)) if place and table and place < table else None
    return f"{value:g}" if isinstance(value, float) else (value or "").strip()


def _find(sheet: Cells, text: str) -> Place | None:
    for row in sheet.rows[:_HEADER_WITHIN_ROWS]:
        for column, value in sheet.values(row).items():
            if _squeezed(value) == _squeezed(text):
                return row, column
    return None


def locate(sheet: Cells, file: str, name: str, year: int, wanted: Iterable[Category] | None) -> Table:
    """With nothing `wanted`, it finds the categories and the pollutants that the sheet has, and misses none."""
    from openpyxl.utils import get_column_letter  # Slow to import, and most files are text.

    table = Table()

    def problem(cause: str, fix: str, place: Place = (0, 0), value: str = "") -> None:
        column = get_column_letter(place[1]) if place[1] else ""
        table.problems.append(Problem(file, cause, fix, name, place[0], column, value))

    heading = code_heading(sheet)
    if heading is None:
        problem(f"has no heading {layout.CODE_HEADING!r}", "Use a workbook in the Annex I layout, NFR 2019-1.")
        return table
    if (given := stated(sheet, "YEAR:")) and given != str(year):
        problem(f"says YEAR: {given}", "Make the sheet's name and its YEAR cell agree.")

    # The official table names its columns in the row above the code's heading, and their units beside it.
    near = [row for row in sheet.rows if heading[0] - 3 <= row <= heading[0]]
    name_row = max(near, key=lambda row: len(_named_columns(sheet.values(row))))
    unit_row = heading[0] if name_row < heading[0] else name_row + 1
    named, table.header_rows = _named_columns(sheet.values(name_row)), (name_row, unit_row)
    for column, title in _HEADINGS.items():
        if len(found := named.get(column, [])) == 1:
            table.columns[column] = found[0]
        elif found or (wanted is not None and column not in _ACTIVITY_HEADINGS):
            many = f"{len(found)} columns" if found else "no column"
            title = " ".join(title.split())
            problem(f"has {many} for {column}", f"Head exactly one column {title!r}.", (name_row, 0))
    if not table.has_activity:  # A figure without its unit, or a unit beside the team's own figure, would mislead.
        table.columns = {name: at for name, at in table.columns.items() if name not in _ACTIVITY_HEADINGS}
    for pollutant, unit in layout.UNITS.items():
        if pollutant in table.columns:
            place = unit_row, table.columns[pollutant]
            written = sheet.value(place)
            # Only the case tells a milligram from a megagram.
            if (known := _UNIT_NAMED.get(_squeezed(written))) and (known != "Mg" or "Mg" in str(written)):
                table.units[pollutant] = known
            else:
                problem(f"is not a unit for {pollutant}", f"Write {unit}.", place, str(written or "(empty)"))

    rows = defaultdict(list)
    for row in sheet.rows:
        if row > heading[0] and isinstance(code := sheet.value((row, heading[1])), str):
            rows[code_key(code)].append(row)
    for category in (one for key, one in categories().items() if rows[key]) if wanted is None else wanted:
        if len(found := rows[code_key(category.code)]) == 1:
            table.rows[category.code] = found[0]
        else:
            many = f"rows {' and '.join(map(str, found))}" if found else "no row"
            problem(f"has {many} for {category.code}", "Give that code exactly one row.", (0, heading[1]))
    table.totals = {one.code: rows[key][0] for key, one in categories().items() if one.is_total and rows[key]}
    return table


def _named_columns(values: Mapping[int, Value]) -> dict[str, list[int]]:
    named = defaultdict(list)
    for column, value in values.items():
        if isinstance(value, str):
            plain = re.sub(r"\(as .*\)", "", value, flags=re.DOTALL | re.IGNORECASE)
            if name := _COLUMN_NAMED.get(_squeezed(value)) or find_pollutant(plain):
                named[name].append(column)
    return named
