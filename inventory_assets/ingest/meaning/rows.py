"""The rows under a header: read their labels, and set aside those that are notes or cannot be read."""

import re

import numpy as np
import pandas as pd

from inventory_assets.ingest.findings import MAX_PROBLEMS, Findings
from inventory_assets.ingest.layout import labels, titles
from inventory_assets.ingest.layout.aspects import REMARK
from inventory_assets.ingest.layout.labels import TOTAL
from inventory_assets.ingest.layout.leftovers import quoted
from inventory_assets.ingest.layout.roles import Layout
from inventory_assets.ingest.layout.stubs import FOOTNOTE
from inventory_assets.ingest.opening.columns import Column, columns_of
from inventory_assets.ingest.opening.numbers import readings
from inventory_assets.model.provinces import find_place, is_coded_province
from inventory_assets.model.raw_table import RawTable
from inventory_assets.model.text import fold
from inventory_assets.model.vocabulary import PROVINCE, SEGMENT, YEAR, Dimension, spoken
from inventory_assets.model.years import spans

TWO_WHEELERS = "l category"
"""COPERT's one category for mopeds and motorcycles. Its segments tell them apart."""
_UNREADABLE = "<unreadable>"


def read_member(table: RawTable, dimension: Dimension, cell: str) -> str:
    if not cell:
        return ""
    if dimension in table.dimensions and (table.additive or dimension.closed):
        if labels.is_total(cell):
            # `Total Andalucía` is that community's total, and not the nation's.
            one = dimension.closed and dimension is not YEAR and dimension.find(fold(cell).partition(" ")[2])
            return one or TOTAL
        if labels.is_nation(cell) and (dimension is PROVINCE or dimension in table.keys):
            return TOTAL
    if dimension.name == "category" and fold(cell) == TWO_WHEELERS and SEGMENT in table.dimensions:
        return TWO_WHEELERS
    optional = dimension not in table.keys and cell in ("-", "–")
    return labels.read_key(dimension, cell) or ("" if optional else _UNREADABLE)


def _province_of_code(cell: str) -> str:
    if code := re.fullmatch(r"(\d{4,5})( \D.*)?", cell):
        return code[1].zfill(5)[:2]
    return (
        cell if not cell or labels.is_total(cell) or labels.is_nation(cell) or is_coded_province(cell) else _UNREADABLE
    )


class Rows:
    def __init__(self, layout: Layout, findings: Findings) -> None:
        self.layout, self.findings, start = layout, findings, layout.header_rows.stop
        self.numbers = np.array(layout.sheet.row_numbers[start:], dtype=np.int32)
        self.columns = columns_of(layout.sheet.rows, start, len(layout.header))
        self.keep = np.ones(len(self.numbers), dtype=bool)
        self._continue_blank_stubs()
        self.members = {column: self._read(column, dimension) for column, dimension in layout.keys.items()}
        self._drop_unreadable_rows()
        self._account_for_extra_cells()
        if layout.municipality_code is not None:
            # DGT lists some codes under which no vehicle is registered, with every count blank.
            self.keep &= ~np.all([self.columns[column].equals("") for column in layout.values], axis=0)

    def _continue_blank_stubs(self) -> None:
        """A pivot table writes a label only on the first of its rows."""
        layout = self.layout
        stubs = sorted([*layout.keys, *(at for at, aspect in layout.breakdowns.items() if aspect is not REMARK)])
        stubs = [at for at in stubs if at < min(layout.values, default=0)]
        if len(stubs) < 2 or not self.columns[stubs[0]][0]:
            return
        is_sum = self.columns[stubs[-1]].where(labels.is_total)
        blank = self.columns[stubs[0]].equals("") & ~self.columns[stubs[-1]].equals("")
        if not (blank & ~is_sum).any():
            return
        first = self.columns[stubs[0]]
        written = first.texts[first.codes[~first.equals("") & ~self.columns[stubs[-1]].equals("")]]
        rest = pd.DataFrame({at: self.columns[at].codes[blank] for at in stubs[1:]})
        dimension = layout.keys.get(stubs[0])
        is_required = dimension in layout.table.keys and dimension is not PROVINCE
        if (written[1:] == written[:-1]).any():
            return
        if not (is_required or rest.duplicated().any()):
            if len(written) == 1 and layout.table.additive and dimension in layout.table.details:
                cause, fix = (
                    "may hold for the blanks under it, or only for its own row",
                    "Fill them in, or move it down.",
                )
                self.findings.refuse(cause, fix, self.numbers[0], layout.header[stubs[0]], written[0])
            return
        self.findings.notices.append(f"Took each blank under {layout.header[stubs[0]]!r} for the label above it.")
        for at in stubs[:-1]:
            blank &= self.columns[at].equals("")
            above = np.maximum.accumulate(np.where(blank, 0, np.arange(len(blank))))
            self.columns[at] = self.columns[at].take(above)

    def _read(self, column: int, dimension: Dimension) -> Column:
        cells = self.columns[column]
        if column == self.layout.municipality_code:
            cells = cells.map(_province_of_code)
        return cells.map(lambda cell: read_member(self.layout.table, dimension, cell))

    def _drop_unreadable_rows(self) -> None:
        layout, faults = self.layout, {}
        summing = np.any([cells.equals(TOTAL) for cells in self.members.values()], axis=0)
        for column, cells in self.members.items():
            dimension = layout.keys[column]
            may_be_blank = dimension not in layout.table.keys or dimension is PROVINCE
            faults[column] = cells.equals(_UNREADABLE) | (cells.equals("") & ~summing & (not may_be_blank))
        faulty = np.any([*faults.values(), self._lone_texts()], axis=0)
        self.keep &= ~faulty
        skipped, last_data, found = {}, np.flatnonzero(self.keep).max(initial=-1), np.flatnonzero(faulty)
        for index in found[:MAX_PROBLEMS]:
            filled = [cells[index] for cells in self.columns if cells[index]]
            if self._says_nothing(filled) or (self._is_prose(filled) and index > last_data):
                skipped[int(self.numbers[index])] = " ".join(filled)
                self._refuse_if_narrowing(" ".join(filled), index)
            elif self._is_prose(filled) or not any(fault[index] for fault in faults.values()):
                cause = "is a heading inside the table, which may change what the rows under it mean"
                fix = "Put each table in its own file or sheet, or start a remark with #."
                self.findings.refuse(cause, fix, self.numbers[index], value=filled[0])
            else:
                self._refuse_labels(index, [column for column, fault in faults.items() if fault[index]])
        if len(found) > MAX_PROBLEMS:
            self.findings.refuse("cannot be read either", "", self.numbers[found[MAX_PROBLEMS]])
            self.findings.count_more(len(found) - MAX_PROBLEMS - 1)
        # Publishers end every table with its source, which is nothing to warn of.
        if skipped:
            told = self.findings.how if all(map(titles.is_credit, skipped.values())) else self.findings.notices
            told.append(f"Passed over as notes: row {spans(skipped)}.")

    def _lone_texts(self) -> np.ndarray:
        """Rows with no key and no value, whose text stands in another column."""
        return np.all([self.columns[at].equals("") for at in (*self.members, *self.layout.values)], axis=0)

    def _refuse_labels(self, index: int, columns: list[int]) -> None:
        for column in columns:
            cell, dimension = self.columns[column][index], self.layout.keys[column]
            what = spoken(dimension.name)
            cause = f"is not a known {what}" if cell else f"the {what} is blank"
            fix = dimension.fix(cell) if cell else "Fill it in on every row."
            self.findings.refuse(cause, fix, self.numbers[index], self.layout.header[column], cell)

    def _refuse_if_narrowing(self, text: str, index: int, loosely: bool = False) -> None:
        row, ignored = int(self.numbers[index]), self.findings.raw.options.ignore_rows
        if row not in ignored and (what := titles.narrowing(self.layout, text, loosely)):
            self.findings.refuse_text(titles.narrows(what), row, text)

    def _says_nothing(self, filled: list[str]) -> bool:
        """A marked remark, a rule, the header again, or a sum of factors or shares."""
        if FOOTNOTE.match(filled[0]) or not fold("".join(filled)):
            return True
        sheet = self.layout.sheet
        repeats_header = any(filled == [cell for cell in sheet.rows[at] if cell] for at in self.layout.header_rows)
        return repeats_header or (labels.is_total(filled[0]) and not self.layout.table.additive)

    def _is_prose(self, filled: list[str]) -> bool:
        if readings(filled[0]) or any(re.match(r"[-+]?\d", cell) for cell in filled[1:]):
            return False
        # A data row typed with another separator arrives as a single cell.
        pieces = re.split(r"[;,|\s]+", filled[0])
        return not (len(pieces) > 1 and readings(pieces[-1]) and (readings(pieces[0]) or find_place(pieces[0])))

    def _account_for_extra_cells(self) -> None:
        remarks = []
        for cells in self.columns[len(self.layout.header) :]:
            for index in np.flatnonzero(self.keep & ~cells.equals("")).tolist():
                if readings(cells[index]):
                    fix = "Put quotation marks around numbers that hold the separator, or add its header."
                    self.findings.refuse("lies beyond the last header", fix, self.numbers[index], "", cells[index])
                    self.keep[index] = False
                else:
                    self._refuse_if_narrowing(cells[index], index, loosely=True)
                    remarks.append(cells[index])
        if remarks:
            self.findings.notices.append(f"Passed over beside the table: {quoted(list(dict.fromkeys(remarks)))}.")
