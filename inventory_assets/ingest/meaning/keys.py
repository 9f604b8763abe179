"""The body of a sheet as one row per value cell, with its keys read and its number still text."""

import re
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from inventory_assets.ingest.layout import labels
from inventory_assets.ingest.layout.header import Layout
from inventory_assets.ingest.layout.labels import TOTAL
from inventory_assets.ingest.meaning.findings import Findings
from inventory_assets.ingest.opening.grid import Sheet
from inventory_assets.ingest.opening.numbers import readings
from inventory_assets.model.provinces import REGION, find_place, provinces
from inventory_assets.model.text import fold
from inventory_assets.model.vocabulary import NOTE, PROVINCE, QUALITY, Dimension
from inventory_assets.model.years import spans

_UNREADABLE = "<unreadable>"
_FOOTNOTE = re.compile(r"(fuentes?|sources?|notas?|notes?|elaboraci[oó]n|copyright)\b|[*#©]|\(\w\)", re.IGNORECASE)


def each_distinct(cells: np.ndarray, read: Callable[[str], object]) -> np.ndarray:
    """Apply `read` once per distinct cell, which keeps a million rows quick."""
    codes, distinct = pd.factorize(cells)
    results = np.empty(len(distinct), dtype=object)
    results[:] = [read(cell) for cell in distinct]
    return results[codes]


class Body:
    """The rows under a header, column by column."""

    def __init__(self, sheet: Sheet, layout: Layout, findings: Findings) -> None:
        self.layout, self.findings = layout, findings
        self.rows = sheet.rows[layout.first_body_index :]
        self.numbers: Any = np.array(sheet.row_numbers[layout.first_body_index :], dtype=np.int32)
        width = max(len(layout.header), *set(map(len, self.rows)))
        grid = np.empty((len(self.rows), width), dtype=object)
        grid[:] = [row if len(row) == width else (*row, *[""] * (width - len(row))) for row in self.rows]
        self.columns: list[Any] = list(grid.T)
        self.keep = np.ones(len(self.rows), dtype=bool)

    def constant(self, text: str) -> np.ndarray:
        return np.full(len(self.rows), text, dtype=object)

    def cells(self) -> pd.DataFrame:
        """One row per value cell. `part` tells apart the rows that a breakdown splits a value into."""
        read = {column: self._read_keys(column, dimension) for column, dimension in self.layout.keys.items()}
        self._drop_unreadable_rows(read)
        self._refuse_extra_cells()
        if self.layout.municipality_code is not None:
            # DGT lists some codes under which no vehicle is registered, with every count blank.
            self.keep &= np.any([self.columns[column] != "" for column in self.layout.values], axis=0)
        keys = self._combine(read)
        keys |= self._apply_breakdowns(keys)
        layout, blocks = self.layout, []
        for name, column in (("unit_cell", layout.unit), ("quantity_cell", layout.quantity)):
            keys[name] = self.constant("") if column is None else self.columns[column]
        keys = {name: cells[self.keep] for name, cells in keys.items()}
        keys["row_number"] = self.numbers[self.keep]
        blank = self.constant("")[self.keep]
        for column, value in (layout.values or {-1: labels.ValueHeader()}).items():
            block = keys | {"position": np.full(len(blank), column), "quantity": blank}
            block["column_name"] = blank + (" ".join(layout.header[column].split()) if column >= 0 else "")
            block["as_written"] = self.columns[column][self.keep] if column >= 0 else blank
            if value.member:
                block[value.member[0]] = blank + value.member[1]
            blocks.append(block)
        joined = {name: np.concatenate([block[name] for block in blocks]) for name in blocks[0]}
        return pd.DataFrame({name: pd.Series(cells, dtype=cells.dtype) for name, cells in joined.items()})

    def _read_keys(self, column: int, dimension: Dimension) -> np.ndarray:
        table = self.layout.table
        sums = dimension in table.dimensions and (table.additive or dimension.closed)

        def read(cell: str) -> str:
            if not cell:
                return ""
            if sums and labels.is_total(cell):
                return TOTAL
            if column == self.layout.municipality_code:
                cell = cell.zfill(5)[:2] if re.fullmatch(r"\d{4,5}", cell) else _UNREADABLE
            optional = dimension not in table.keys
            found = labels.read_key(dimension, cell)
            return found or ("" if optional and cell in ("-", "–") else _UNREADABLE)

        return each_distinct(self.columns[column], read)

    def _drop_unreadable_rows(self, read: dict[int, np.ndarray]) -> None:
        layout = self.layout
        summing = np.any([cells == TOTAL for cells in read.values()], axis=0)
        faults = {}
        for column, cells in read.items():
            dimension = layout.keys[column]
            may_be_blank = dimension not in layout.table.keys or dimension is PROVINCE
            faults[column] = (cells == _UNREADABLE) | ((cells == "") & ~summing & (not may_be_blank))
        skipped, faulty = [], np.any(list(faults.values()), axis=0)
        last_data = np.flatnonzero(~faulty).max(initial=-1)
        for index in np.flatnonzero(faulty):
            self.keep[index] = False
            filled = [cell for cell in self.rows[index] if cell]
            if self._says_nothing(filled) or (self._is_prose(filled) and index > last_data):
                skipped.append(int(self.numbers[index]))
                continue
            if self._is_prose(filled):
                cause = "is a heading inside the table, which may change what the rows under it mean"
                fix = "Put each table in its own file or sheet, or start a remark with #."
                self.findings.refuse(cause, fix, self.numbers[index], value=filled[0])
                continue
            for column in (column for column, fault in faults.items() if fault[index]):
                cell, dimension = self.columns[column][index], layout.keys[column]
                what = dimension.name.removesuffix("_code").replace("_", " ")
                cause = f"is not a known {what}" if cell else f"the {what} is blank"
                fix = dimension.fix(cell) if cell else "Fill it in on every row."
                self.findings.refuse(cause, fix, self.numbers[index], layout.header[column], cell)
        if skipped:
            self.findings.notices.append(f"Passed over as notes: row {spans(skipped)}.")

    def _says_nothing(self, filled: list[str]) -> bool:
        """A marked remark, a rule, the header again, or a sum of factors or shares."""
        if _FOOTNOTE.match(filled[0]) or not fold("".join(filled)):
            return True
        repeats_header = filled == [cell for cell in self.layout.header if cell]
        return repeats_header or (labels.is_total(filled[0]) and not self.layout.table.additive)

    def _is_prose(self, filled: list[str]) -> bool:
        if readings(filled[0]) or any(re.match(r"[-+]?\d", cell) for cell in filled[1:]):
            return False
        # A data row typed with another separator arrives as a single cell.
        pieces = re.split(r"[;,|\s]+", filled[0])
        return not (len(pieces) > 1 and readings(pieces[-1]) and (readings(pieces[0]) or find_place(pieces[0])))

    def _refuse_extra_cells(self) -> None:
        for cells in self.columns[len(self.layout.header) :]:
            for index in np.flatnonzero(self.keep & (cells != "")):
                if readings(cells[index]):
                    fix = "Put quotation marks around numbers that hold the separator, or add its header."
                    self.findings.refuse("lies beyond the last header", fix, self.numbers[index], "", cells[index])
                    self.keep[index] = False

    def _combine(self, read: dict[int, np.ndarray]) -> dict[str, np.ndarray]:
        """One array per dimension. Two columns for one dimension, such as a code and a name, must agree."""
        layout, table = self.layout, self.layout.table
        keys = {d.name: self.constant("") for d in (*table.dimensions, *table.attributes, QUALITY, NOTE)}
        keys |= {name: self.constant(value) for name, value in layout.fixed.items()}
        for column, cells in read.items():
            name = layout.keys[column].name
            clash = self.keep & (keys[name] != "") & (cells != "") & (keys[name] != cells) & (name != NOTE.name)
            for index in np.flatnonzero(clash):
                cause = f"contradicts the other {name} column, which gives {keys[name][index]}"
                place = self.numbers[index], layout.header[column], self.columns[column][index]
                self.findings.refuse(cause, "Correct one of them.", *place)
            keys[name] = np.where(cells != "", cells, keys[name])
        if PROVINCE in layout.keys.values():
            keys[PROVINCE.name] = self._with_aggregates(keys[PROVINCE.name])
        return keys

    def _with_aggregates(self, places: np.ndarray) -> np.ndarray:
        """In INE's hierarchy, a blank province means its community or, without one, the nation."""

        def community(cell: str) -> str:
            place = find_place(cell) if cell else None
            if place in provinces():
                return REGION + provinces()[str(place)].region_code
            return place or TOTAL

        if self.layout.region is not None:
            return np.where(places == "", each_distinct(self.columns[self.layout.region], community), places)
        return np.where(places == "", TOTAL, places) if PROVINCE in self.layout.table.keys else places

    def _apply_breakdowns(self, keys: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
        """Where a breakdown has a total member, keep that alone: its other members are inside it."""
        layout = self.layout
        part, remark = self.constant(""), self.constant("")
        if layout.municipality_code is not None:
            part = self.columns[layout.municipality_code]
        if not layout.breakdowns:
            return {"part": part, "remark": remark}
        identity = [keys[dimension.name] for dimension in layout.table.dimensions]
        identity += [] if layout.quantity is None else [self.columns[layout.quantity]]
        group = pd.DataFrame(dict(enumerate(identity))).groupby(list(range(len(identity)))).ngroup().to_numpy()
        for column in layout.breakdowns:
            name, cells = fold(layout.header[column]), self.columns[column]
            summed, subset = name in labels.SUMMED_HEADERS, bool(labels.SUBSET_HEADER.search(name))
            whole = each_distinct(cells, labels.is_total).astype(bool) & self.keep
            if (summed or subset) and layout.municipality_code is None:
                whole |= (cells == "") & self.keep
            self.keep &= whole | ~np.isin(group, group[whole])
            partial = self.keep & ~whole
            if name in labels.SEX_HEADERS:
                sexes = pd.Series(cells[partial]).groupby(group[partial]).transform("nunique").to_numpy()
                self._refuse_subset(np.flatnonzero(partial)[sexes < 2], column)
            if subset or (summed and layout.municipality_code is None and len(set(cells[self.keep])) == 1):
                self._refuse_subset(np.flatnonzero(partial), column)
            elif summed:
                part = np.where(partial, part + "|" + cells, part)
            else:
                remark = remark + "|" + cells
        return {"part": part, "remark": remark}

    def _refuse_subset(self, indexes: np.ndarray, column: int) -> None:
        for index in indexes[:5]:
            fix = "Download the table with its Total member selected."
            place = self.numbers[index], self.layout.header[column], self.columns[column][index]
            self.findings.refuse("covers only a part of the whole", fix, *place)
        self.keep[indexes] = False
