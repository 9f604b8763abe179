"""A workbook file: its sheets, new sheets, and a copy that keeps every untouched part as it is."""

import posixpath
import re
import zipfile
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from html import unescape
from itertools import count
from pathlib import Path
from urllib.parse import unquote
from xml.parsers import expat

from inventory_assets.ingest.opening.limits import MAX_WORKBOOK_UNZIPPED_BYTES, check_archive
from inventory_assets.reporting.xlsx.dependents import dependents
from inventory_assets.reporting.xlsx.markup import (
    MalformedError,
    append_to,
    attributes,
    element,
    require,
    splice,
    tag,
    text_of,
)
from inventory_assets.reporting.xlsx.sheet import Area, Place, Sheet, Value, deselected, new_sheet_xml
from inventory_assets.storage.disk import replacing

_TYPES = "[Content_Types].xml"
_WORKSHEET_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.worksheet+xml"
_BEFORE_CALCULATION = ("definedNames", "externalReferences", "functionGroups", "sheets")


class Package:
    def __init__(self, path: Path) -> None:
        with zipfile.ZipFile(path) as archive:
            check_archive(str(path), archive, MAX_WORKBOOK_UNZIPPED_BYTES)
            self._parts = {name: archive.read(name) for name in archive.namelist()}
        self._book = next(iter(self._related("", "officeDocument").values()), "")
        strings = "".join(map(self._text, self._related(self._book, "sharedStrings").values()))
        self._strings = [text_of(found["content"] or "") for found in element("si").finditer(strings)]
        worksheets = self._related(self._book, "worksheet")
        self._part_of = {
            entry["name"]: worksheets[entry[_link_of(entry)]]
            for entry in self._entries()
            if entry[_link_of(entry)] in worksheets
        }
        self.sheets = {name: Sheet(self._text(part), self._strings) for name, part in self._part_of.items()}
        self._changed: dict[str, list[Area]] = defaultdict(list)
        self._lost_a_formula = False

    @property
    def names(self) -> list[str]:
        """Of every tab, charts included."""
        return [entry["name"] for entry in self._entries()]

    def put(self, sheet: str, values: Mapping[Place, Value]) -> None:
        found = self.sheets[sheet]
        for (row, column), value in values.items():
            is_formula = (row, column) in found.formulas
            if is_formula or found.value((row, column)) != value:
                found.put((row, column), value)
                self._changed[sheet].append(Area(column, row, column, row))
                self._lost_a_formula |= is_formula

    def write_sheet(self, name: str, rows: Iterable[Sequence[Value]], widths: Sequence[float]) -> None:
        """Add a sheet after the others, or replace the one of that name."""
        root = require("workbook", self._text(self._book))
        namespace = attributes(root)[f"xmlns:{root['prefix']}".rstrip(":")]
        if name in self.sheets:
            self._lost_a_formula |= bool(self.sheets[name].formulas)
        else:
            self._register(name)
        self.sheets[name] = Sheet(new_sheet_xml(namespace, rows, widths), ())
        self._changed[name].append(Area.named("A:XFD"))

    def forget_stale_results(self) -> int:
        """Empty the stored result of each formula that rests on a changed cell, and count them."""
        names = defaultdict(list)
        for found in element("definedName").finditer(self._text(self._book)):
            names[attributes(found)["name"].casefold()].append(unescape(found["content"] or ""))
        formulas = {
            name: {
                place: formula
                for place, formula in sheet.formulas.items()
                if formula.results not in self._changed.get(name, ())
            }
            for name, sheet in self.sheets.items()
        }
        stale = dependents(formulas, names, self._changed)
        for name, areas in stale.items():
            for area in areas:
                self.sheets[name].forget_results(area)
        self._recalculate_on_opening()
        return sum(map(len, stale.values()))

    def save(self, path: Path, open_at: str) -> None:
        for name, sheet in self.sheets.items():
            self._store(self._part_of[name], deselected(sheet.xml))
        book = self._text(self._book)
        if view := element("workbookView").search(book):
            given = attributes(view) | {"activeTab": str(self.names.index(open_at))}
            self._store(self._book, splice(book, view, tag(f"{view['prefix']}workbookView", given, view["content"])))
        if self._lost_a_formula:
            self._drop_calculation_chain()
        with replacing(path) as partial, zipfile.ZipFile(partial, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, content in self._parts.items():
                archive.writestr(name, content)

    def _text(self, part: str) -> str:
        if (part := self._as_stored(part)) not in self._parts:
            raise MalformedError(f"it lacks its part {part or 'for the workbook'}")
        return self._parts[part].decode("utf-8")

    def _store(self, part: str, xml: str) -> None:
        part, content = self._as_stored(part), xml.encode("utf-8")
        if content != self._parts.get(part):
            expat.ParserCreate().Parse(content, True)  # Better no copy than one that Excel cannot open.
            self._parts[part] = content

    def _entries(self) -> list[dict[str, str]]:
        tabs = require("sheets", self._text(self._book))[0]
        return [attributes(found) for found in element("sheet").finditer(tabs)]

    def _links(self, part: str) -> list[dict[str, str]]:
        return [attributes(found) for found in element("Relationship").finditer(self._text(_links_of(part)))]

    def _related(self, part: str, kind: str) -> dict[str, str]:
        """The parts of one kind that `part` links to, by the link's id."""
        folder = posixpath.dirname(part)
        return {
            link["Id"]: self._as_stored(posixpath.normpath(posixpath.join(folder, unquote(link["Target"]))).lstrip("/"))
            for link in self._links(part)
            if link["Type"].endswith(f"/{kind}")
        }

    def _as_stored(self, part: str) -> str:
        """The names of parts ignore case."""
        return next((known for known in self._parts if known.lower() == part.lower()), part)

    def _register(self, name: str) -> None:
        links, entries = self._links(self._book), self._entries()
        paths = (posixpath.join(posixpath.dirname(self._book), f"worksheets/sheet{n}.xml") for n in count(1))
        part = self._part_of[name] = next(path for path in paths if self._as_stored(path) not in self._parts)
        self._parts[part] = b""
        identifier = next(f"rId{n}" for n in count(1) if all(link["Id"] != f"rId{n}" for link in links))
        kind = next(link["Type"] for link in links if link["Type"].endswith("/worksheet"))
        number = 1 + max(int(entry["sheetId"]) for entry in entries)
        # The first tab is the model, as it declares whatever prefix its link needs.
        entry = {key: value for key, value in entries[0].items() if key.startswith("xmlns")}
        entry |= {"name": name, "sheetId": str(number), _link_of(entries[0]): identifier}
        link = {"Id": identifier, "Type": kind, "Target": f"worksheets/{posixpath.basename(part)}"}
        for where, parent, child, given in (
            (self._book, "sheets", "sheet", entry),
            (_links_of(self._book), "Relationships", "Relationship", link),
            (_TYPES, "Types", "Override", {"PartName": f"/{part}", "ContentType": _WORKSHEET_TYPE}),
        ):
            self._store(where, append_to(self._text(where), parent, child, given))

    def _recalculate_on_opening(self) -> None:
        book, wanted = self._text(self._book), {"fullCalcOnLoad": "1"}
        if found := element("calcPr").search(book):
            book = splice(book, found, tag(f"{found['prefix']}calcPr", attributes(found) | wanted))
        else:
            before = next(filter(None, (element(name).search(book) for name in _BEFORE_CALCULATION)))
            book = splice(book, before, before[0] + tag(f"{before['prefix']}calcPr", wanted))
        self._store(self._book, book)

    def _drop_calculation_chain(self) -> None:
        """It lists the cells that hold a formula. Excel rebuilds a missing one, but refuses a wrong one."""
        for part in self._related(self._book, "calcChain").values():
            self._parts.pop(part, None)
            for where, name in ((_links_of(self._book), "Relationship"), (_TYPES, "Override")):
                kept = element(name).sub(lambda m: "" if "calcChain" in m[0] else m[0], self._text(where))
                self._store(where, kept)


def _links_of(part: str) -> str:
    return posixpath.join(posixpath.dirname(part), "_rels", f"{posixpath.basename(part)}.rels")


def _link_of(entry: Mapping[str, str]) -> str:
    """The name of the attribute that links a tab to its part."""
    return next((name for name in entry if re.fullmatch(r"(?!xmlns).+:id", name)), "r:id")
