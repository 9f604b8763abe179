"""The rows under a header: read their labels, and set aside those that are notes or cannot be read."""

import re

import numpy as np

from inventory_assets.ingest.findings import MAX_PROBLEMS, Findings
from inventory_assets.ingest.layout import labels, titles
from inventory_assets.ingest.layout.labels import TOTAL, UNREADABLE, read_member
from inventory_assets.ingest.layout.leftovers import quoted
from inventory_assets.ingest.layout.roles import Layout
from inventory_assets.ingest.layout.stubs import FOOTNOTE
from inventory_assets.ingest.meaning.selection import selected_rows
from inventory_assets.ingest.opening.columns import Column
from inventory_assets.ingest.opening.grid import UNCALCULATED
from inventory_assets.ingest.opening.numbers import readings
from inventory_assets.model.names.provinces import find_place, is_coded_province, regions
from inventory_assets.model.names.vocabulary import PROVINCE, SECTION, Dimension, spoken
from inventory_assets.model.wording.messages import message as _
from inventory_assets.model.wording.text import fold
from inventory_assets.model.years import spans


def _province_of_code(cell: str) -> str:
    if code := re.fullmatch(r"(\d{4,5})( \D.*)?", cell):
        return code[1].zfill(5)[:2]
    return (
        cell if not cell or labels.is_total(cell) or labels.is_nation(cell) or is_coded_province(cell) else UNREADABLE
    )


def community_named(cell: str) -> str:
    """A number in a column of communities is INE's code of one, and not a province's."""
    if number := re.fullmatch(r"(\d{1,2})(?:[.,]0+)?", cell):
        return regions().get(number[1].zfill(2), UNREADABLE)
    return cell


class Rows:
    def __init__(self, layout: Layout, findings: Findings) -> None:
        self.layout, self.findings = layout, findings
        self.written, self.numbers = selected_rows(layout, findings)
        self.columns = [
            cells.map(labels.in_our_words(layout.words[at])) if at in layout.words else cells
            for at, cells in enumerate(self.written)
        ]
        self.keep = np.ones(len(self.numbers), dtype=bool)
        if layout.sheet.name:
            self._refuse_uncalculated_formulas()
        self.members = {column: self._read(column, dimension) for column, dimension in layout.keys.items()}
        self._drop_unreadable_rows()
        self._account_for_extra_cells()
        if kept := np.intersect1d(self.numbers[self.keep], findings.raw.options.ignore_rows).tolist():
            said = _(
                "Row %(rows)s is read, as `ignore_rows` is for titles. `skip_rows` leaves it out.", rows=spans(kept)
            )
            findings.notices.append(said)
        if "municipality_code" in layout.roles:
            # DGT lists some codes under which no vehicle is registered, with every count blank.
            self.keep &= ~np.all([self.columns[column].equals("") for column in layout.values], axis=0)

    def _refuse_uncalculated_formulas(self) -> None:
        for column in sorted(self.layout.used):
            is_formula = self.written[column].where(lambda cell: cell.startswith(UNCALCULATED))
            for index in np.flatnonzero(is_formula).tolist():
                cause = f"cell {self.written[column][index].removeprefix(UNCALCULATED)} has a formula"
                fix = "Open the file in a spreadsheet program, let it calculate, and save it."
                place = self.numbers[index], self.layout.name(column)
                self.findings.refuse(f"{cause} that was never calculated", fix, *place)
                self.keep[index] = False

    def _read(self, column: int, dimension: Dimension) -> Column:
        cells = self.columns[column]
        if column == self.layout.roles.get("municipality_code"):
            cells = cells.map(_province_of_code)
        elif column == self.layout.roles.get("community"):
            cells = cells.map(community_named)
        return cells.map(lambda cell: read_member(self.layout.table, dimension, cell))

    def _drop_unreadable_rows(self) -> None:
        layout, faults = self.layout, {}
        roads = [at for at in layout.used if layout.keys.get(at) is SECTION or at == layout.roles.get("road")]
        sums = [self.columns[at].where(lambda cell: labels.is_total(cell) or labels.subtotal_of(cell)) for at in roads]
        summing = np.any([*sums, *(cells.equals(TOTAL) for cells in self.members.values())], axis=0)
        for column, cells in self.members.items():
            dimension = layout.keys[column]
            may_be_blank = dimension not in layout.table.keys or dimension is PROVINCE
            faults[column] = cells.equals(UNREADABLE) | (cells.equals("") & ~summing & (not may_be_blank))
        faulty = np.any([*faults.values(), self._lone_texts()], axis=0) & self.keep
        self.keep &= ~faulty
        skipped, last_data, found = {}, np.flatnonzero(self.keep).max(initial=-1), np.flatnonzero(faulty)
        for index in found[:MAX_PROBLEMS]:
            filled = [cells[index] for cells in self.columns if cells[index]]
            if self._says_nothing(filled) or (self._is_prose(filled) and index > last_data):
                skipped[int(self.numbers[index])] = " ".join(filled)
                self._refuse_if_narrowing(" ".join(filled), index)
            elif self._is_prose(filled) or not any(fault[index] for fault in faults.values()):
                cause = "is a heading inside the table, which may change what the rows under it mean"
                fix = "Put each table in its own file or sheet, or in its own entry of `sheets`. Start a remark with #."
                self.findings.refuse_layout(cause, fix, self.numbers[index], value=filled[0])
            else:
                self._refuse_labels(index, [column for column, fault in faults.items() if fault[index]])
        if len(found) > MAX_PROBLEMS:
            self.findings.refuse("cannot be read either", "", self.numbers[found[MAX_PROBLEMS]])
            self.findings.count_more(len(found) - MAX_PROBLEMS - 1)
        # Publishers end every table with its source, which is nothing to warn of.
        if skipped:
            told = self.findings.how if all(map(titles.is_credit, skipped.values())) else self.findings.notices
            told.append(_("Passed over as notes: row %(rows)s.", rows=spans(skipped)))

    def _lone_texts(self) -> np.ndarray:
        """Rows with no key and no value, whose text stands in another column."""
        return np.all([self.columns[at].equals("") for at in (*self.members, *self.layout.values)], axis=0)

    def _refuse_labels(self, index: int, columns: list[int]) -> None:
        for column in columns:
            cell, dimension = self.columns[column][index], self.layout.keys[column]
            what = spoken(dimension.name)
            cause = f"is not a known {what}" if cell else f"the {what} is blank"
            fix = dimension.fix(cell) if cell else "Fill it in on every row."
            self.findings.refuse(cause, fix, self.numbers[index], self.layout.name(column), cell)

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
            texts = quoted(list(dict.fromkeys(remarks)))
            self.findings.notices.append(_("Passed over beside the table: %(texts)s.", texts=texts))
