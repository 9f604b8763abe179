"""How a recipe names columns and rows, and the part of a sheet that it covers."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from inventory_assets.ingest.opening.columns import rows_where
from inventory_assets.ingest.opening.grid import Sheet
from inventory_assets.model.configuration.recipe import EVERY_YEAR, Recipe
from inventory_assets.model.names.vocabulary import find_year
from inventory_assets.model.wording.text import single_spaced, unaccented

HEADER_WITHIN_ROWS = 60
POSITION = re.compile(r"#\d+")


def covered(sheet: Sheet, recipe: Recipe) -> Sheet:
    """Without the rows that the recipe skips, and without blank columns on the left."""
    if recipe.last_row or recipe.skip_rows:
        numbers = np.asarray(sheet.row_numbers)
        keep = (numbers <= (recipe.last_row or numbers[-1])) & ~np.isin(numbers, recipe.skip_rows)
        sheet = replace(sheet, rows=rows_where(sheet.rows, keep), row_numbers=numbers[keep].tolist())
    margin = 0
    while sheet.rows and not any(row[margin] for row in sheet.rows):
        margin += 1
    if not margin:
        return sheet
    merged = {(row, at - margin): until - margin for (row, at), until in sheet.merged_until.items()}
    return replace(sheet, rows=[row[margin:] for row in sheet.rows], merged_until=merged, margin=margin)


def header_positions(sheet: Sheet, header_row: int | tuple[int, int]) -> range:
    """Where those rows are among the sheet's, which leave out blank ones."""
    first, last = (header_row, header_row) if isinstance(header_row, int) else header_row
    return range(*np.searchsorted(sheet.row_numbers, [first, last + 1]).tolist())


class ColumnNames:
    """A column answers to its whole header, then to that without case or accents, then to any one of its labels."""

    def __init__(self, sheet: Sheet, header: Sequence[str], header_rows: range) -> None:
        self._sheet, self._header = sheet, header
        self._by: list[dict[str, list[int]]] = [defaultdict(list) for _ in range(3)]
        self.years: dict[int, str] = {}
        """The year or date over each column that has one."""
        rows = [sheet.rows[at] for at in header_rows]
        for at, name in enumerate(header):
            parts = {*name.split(" / "), *(row[at] for row in rows if at < len(row))} - {""}
            spellings = [single_spaced(name)], [unaccented(name)], set(map(unaccented, parts))
            for index, texts in zip(self._by, spellings, strict=True):
                for text in filter(None, texts):
                    index[text].append(at)
            if len(years := list(filter(find_year, parts))) == 1:
                self.years[at] = years[0]

    def find(self, name: str) -> list[int]:
        if name == EVERY_YEAR:
            return list(self.years)
        if POSITION.fullmatch(name):
            return [at for at in range(len(self._header)) if self._sheet.position(at) == name][-1:]
        texts = single_spaced(name), unaccented(name), unaccented(name)
        return next((index[text] for index, text in zip(self._by, texts, strict=True) if text in index), [])

    def of(self, column: int) -> str:
        name = single_spaced(self._header[column])
        return name if self.find(name) == [column] and name != EVERY_YEAR else self._sheet.position(column)
