"""One worksheet: read its cells, and replace some of them."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from html import unescape
from typing import NamedTuple
from xml.sax.saxutils import escape

from openpyxl.formula.translate import Translator
from openpyxl.utils import column_index_from_string, get_column_letter, range_boundaries

from inventory_assets.ingest.layout.annex_places import Place, Value
from inventory_assets.reporting.tabular import cell_text
from inventory_assets.reporting.xlsx.markup import attributes, element, require, splice, tag, text_of

_REFERENCE = re.compile(r"""\sr\s*=\s*["']([A-Z]+)""")
_BEYOND = 2_000_000


class Area(NamedTuple):
    left: int
    top: int
    right: int
    bottom: int

    @classmethod
    def named(cls, reference: str) -> "Area":
        """From `A1`, `A1:B2`, `A:B` or `1:2`."""
        left, top, right, bottom = range_boundaries(reference)
        across, down = sorted((left or 1, right or _BEYOND)), sorted((top or 1, bottom or _BEYOND))
        return cls(across[0], down[0], across[1], down[1])

    def holds(self, place: Place) -> bool:
        return self.top <= place[0] <= self.bottom and self.left <= place[1] <= self.right


@dataclass(frozen=True)
class Formula:
    text: str
    results: Area
    """The cell itself, or all that an array formula fills."""


def name_of(place: Place) -> str:
    return f"{get_column_letter(place[1])}{place[0]}"


class Sheet:
    def __init__(self, xml: str, strings: Sequence[str]) -> None:
        self._xml, self._strings = xml, strings
        self._data = require("sheetData", xml)
        self._prefix = self._data["prefix"]
        self._edits: dict[int, dict[int, str]] = {}
        self._cells: dict[int, dict[int, re.Match[str]]] = {}
        self._rows: dict[int, re.Match[str]] = {}
        number = 0
        for row in element("row").finditer(xml, *self._data.span()):
            number = int(attributes(row).get("r", number + 1))
            self._rows[number] = row

    @property
    def rows(self) -> list[int]:
        return list(self._rows)

    def values(self, row: int) -> dict[int, Value]:
        """By column, as the file has them."""
        return {column: self.value((row, column)) for column in self._cells_of(row)}

    def value(self, place: Place) -> Value:
        cell = self._cells_of(place[0]).get(place[1])
        if cell is None or not cell["content"]:
            return None
        kind = attributes(cell).get("t", "n")
        if kind == "inlineStr":
            return text_of(cell["content"])
        stored = element("v").search(cell["content"])
        if stored is None or not stored["content"]:
            return None
        if kind == "s":
            return self._strings[int(stored["content"])]
        return float(stored["content"]) if kind == "n" else unescape(stored["content"])

    @cached_property
    def merged(self) -> list[Area]:
        found = element("mergeCell").finditer(self._xml, self._data.end())
        return [Area.named(attributes(one)["ref"]) for one in found]

    @cached_property
    def formulas(self) -> dict[Place, Formula]:
        """Each shared formula is spelled out for its own cell."""
        shared = {
            attributes(found)["si"]: Translator(f"={unescape(found['content'])}", name_of(place))
            for place, found in self._formula_elements.items()
            if found["content"] and attributes(found).get("t") == "shared"
        }
        formulas = {}
        for place, found in self._formula_elements.items():
            given, text = attributes(found), unescape(found["content"] or "")
            if given.get("t") == "shared" and not text:
                text = shared[given["si"]].translate_formula(name_of(place))[1:]
            fills = given.get("ref") if given.get("t") in ("array", "dataTable") else None
            formulas[place] = Formula(text, Area.named(fills or name_of(place)))
        return formulas

    def put(self, place: Place, value: Value) -> None:
        """The cell keeps its style."""
        old = self._cells_of(place[0]).get(place[1])
        style = attributes(old).get("s") if old else None
        self._edits.setdefault(place[0], {})[place[1]] = cell_xml(place, value, style, self._prefix)
        formula = self._formula_elements.get(place)
        if formula and formula["content"] and (group := attributes(formula).get("si")):
            # The cells that shared this formula now need their own.
            for other, found in self._formula_elements.items():
                if attributes(found).get("si") == group:
                    self._forget(other, tag(f"{self._prefix}f", {}, escape(self.formulas[other].text)))

    def forget_results(self, area: Area) -> None:
        """Empty the results that a formula has stored, so that nobody reads them as current."""
        for row in range(area.top, area.bottom + 1):
            for place in filter(area.holds, ((row, column) for column in self._cells_of(row))):
                formula = self._formula_elements.get(place)
                self._forget(place, formula[0] if formula else "")

    def _forget(self, place: Place, formula: str) -> None:
        kept = attributes(self._cells_of(place[0])[place[1]])
        kept = {name: value for name, value in kept.items() if name not in ("t", "vm")} | {"r": name_of(place)}
        self._edits.setdefault(place[0], {}).setdefault(place[1], tag(f"{self._prefix}c", kept, formula))

    @property
    def xml(self) -> str:
        pieces, done = [], 0
        for number in sorted(self._edits):
            row = self._rows[number]
            cells = {column: self._placed((number, column)) for column in self._cells_of(number)}
            content = "".join(xml for _, xml in sorted((cells | self._edits[number]).items()))
            # `spans` is a hint that a new cell may make untrue.
            kept = {name: value for name, value in attributes(row).items() if name != "spans"}
            pieces += [self._xml[done : row.start()], tag(f"{self._prefix}row", kept, content)]
            done = row.end()
        return "".join([*pieces, self._xml[done:]])

    def _placed(self, place: Place) -> str:
        cell = self._cells_of(place[0])[place[1]]
        if _REFERENCE.search(cell["attributes"]):
            return cell[0]
        return tag(f"{self._prefix}c", {"r": name_of(place)} | attributes(cell), cell["content"])

    def _cells_of(self, row: int) -> dict[int, re.Match[str]]:
        if row not in self._cells:
            cells, column = {}, 0
            for cell in element("c").finditer(self._xml, *self._rows[row].span()) if row in self._rows else ():
                letters = _REFERENCE.search(cell["attributes"])
                column = column_index_from_string(letters[1]) if letters else column + 1
                cells[column] = cell
            self._cells[row] = cells
        return self._cells[row]

    @cached_property
    def _formula_elements(self) -> dict[Place, re.Match[str]]:
        return {
            (number, column): found
            for number, row in self._rows.items()
            if f"<{self._prefix}f" in row[0]
            for column, cell in self._cells_of(number).items()
            if (found := element("f").search(cell["content"] or ""))
        }


def cell_xml(place: Place, value: Value, style: str | None = None, prefix: str = "") -> str:
    """Text is written as an inline string, which is never taken for a formula."""
    given = {"r": name_of(place)} | ({"s": style} if style else {})
    if value is None:
        return tag(f"{prefix}c", given)
    if isinstance(value, str):
        text = tag(f"{prefix}t", {"xml:space": "preserve"}, escape(cell_text(value)))
        return tag(f"{prefix}c", given | {"t": "inlineStr"}, tag(f"{prefix}is", {}, text))
    return tag(f"{prefix}c", given, tag(f"{prefix}v", {}, repr(value)))


def new_sheet_xml(namespace: str, rows: Iterable[Sequence[Value]], widths: Sequence[float]) -> str:
    columns = "".join(
        tag("col", {"min": str(at), "max": str(at), "width": str(width), "customWidth": "1"})
        for at, width in enumerate(widths, 1)
    )
    data = "".join(
        tag("row", {"r": str(row)}, "".join(cell_xml((row, at), one) for at, one in enumerate(cells, 1)))
        for row, cells in enumerate(rows, 1)
    )
    return tag("worksheet", {"xmlns": namespace}, tag("cols", {}, columns) + tag("sheetData", {}, data))


def deselected(xml: str) -> str:
    """Sheets that stay selected beside the active one form a group, and an edit then goes to all."""
    while found := re.search(r"""(<[\w:]*sheetView\s[^>]*?)\btabSelected=["'](1|true)["']""", xml):
        xml = splice(xml, found, found[1])
    return xml
