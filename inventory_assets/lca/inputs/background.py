"""Read background factors: one row a factor, from any number of CSV or xlsx files."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from inventory_assets.ingest.files import read_citation, vintage_of
from inventory_assets.ingest.opening.formats import read_sheets
from inventory_assets.ingest.opening.grid import Sheet
from inventory_assets.ingest.opening.numbers import is_ambiguous, is_missing, readings
from inventory_assets.lca.inputs.factors import Background, Factor
from inventory_assets.lca.inputs.flows import FLOWS, FactorError, check_sign, read_subject, read_unit, spelt
from inventory_assets.model.errors import InputError, Problem
from inventory_assets.model.wording.text import fold

REQUIRED = ("flow", "indicator", "value", "unit")
COLUMNS = (*REQUIRED, "quality", "source", "note")

Entry = tuple[tuple[str, str], Factor]


class _Row(NamedTuple):
    number: int
    cells: dict[str, str]
    overflow: str
    """The first cell to the right of the header."""


def load_background(files: Mapping[str, Path]) -> Background:
    """`files` maps the name that messages use to each path. The newest edition wins, value by value."""
    problems: list[Problem] = []
    editions: dict[tuple[str, str], dict[str, list[Factor]]] = {}
    for name, path in files.items():
        try:
            for key, factor in read_factors(path, name):
                editions.setdefault(key, {}).setdefault(vintage_of(path), []).append(factor)
        except InputError as error:
            problems += error.problems
    background = {}
    for (flow, indicator), by_edition in editions.items():
        first, *others = by_edition[max(by_edition)]
        problems += [_clash(flow, indicator, first, other) for other in others if not first.equals(other, indicator)]
        background[flow, indicator] = next((other for other in others if other.proxy), first)
    if problems:
        raise InputError(*problems)
    return background


def holds_factors(path: Path, name: str) -> bool:
    try:
        return any(_header(cells) for sheet in read_sheets(path, name) for cells in sheet.rows)
    except InputError:
        return False


def read_factors(path: Path, name: str) -> list[Entry]:
    citation = read_citation(path, name)
    source = ", ".join(filter(None, (citation.publisher, citation.title))) or "not stated"
    entries, problems, found_table = [], [], False
    for sheet in read_sheets(path, name):
        rows = list(_rows(sheet, name))
        found_table = found_table or bool(rows)
        marks = _decimal_marks(sheet, rows)
        for row in rows:
            try:
                entries += _entry(row, marks, name, source)
            except FactorError as error:
                value = row.cells.get(error.column, row.overflow)
                problems.append(Problem(name, error.cause, error.fix, sheet.name, row.number, error.column, value))
    if not found_table:
        fix = f"Write the header {','.join(COLUMNS)} and one row a factor, or move the file out."
        problems.append(Problem(name, "has no table of factors", fix))
    if problems:
        raise InputError(*problems)
    return entries


def _header(cells: Sequence[str]) -> list[str]:
    names = [fold(cell) for cell in cells]
    return names if set(REQUIRED) <= set(names) else []


def _rows(sheet: Sheet, name: str) -> Iterator[_Row]:
    header: list[str] = []
    orphan = 0
    for number, cells in zip(sheet.row_numbers, sheet.rows, strict=True):
        filled = [cell for cell in cells if cell]
        if found := _header(cells):
            header = found
            if twice := [column for column in COLUMNS if header.count(column) > 1]:
                raise InputError(Problem(name, f"has two {twice[0]} columns", "Keep one.", sheet.name, number))
        elif filled[0].startswith("#") or (len(filled) == 1 and not _names_flow(filled)):
            continue  # A comment, a title or a footnote.
        elif header:
            width = max(position for position, column in enumerate(header) if column) + 1
            by_column = dict.fromkeys(COLUMNS, "") | dict(zip(header, cells, strict=False))
            by_column.pop("", None)
            yield _Row(number, by_column, next(filter(None, cells[width:]), ""))
        elif _names_flow(filled):
            orphan = orphan or number
    if orphan:
        fix = f"Put the header {','.join(COLUMNS)} above it."
        raise InputError(Problem(name, "is a factor with no header above it", fix, sheet.name, orphan))


def _names_flow(cells: Iterable[str]) -> bool:
    """Also when the whole row is in one cell, as after a paste with another separator."""
    return any(spelt(re.split(r"[,;\t|]", cell)[0]) in FLOWS for cell in cells)


def _decimal_marks(sheet: Sheet, rows: list[_Row]) -> set[str]:
    """The decimal marks of the values that can be read in one way only."""
    found = (readings(row.cells["value"]) for row in rows)
    return {mark for reading in found if len(reading) == 1 for mark in reading} or (
        {"."} if sheet.separator == "," and not any("," in row.cells["value"] for row in rows) else set()
    )


def _entry(row: _Row, marks: set[str], name: str, source: str) -> list[Entry]:
    cells = row.cells
    if row.overflow:
        raise FactorError("", "lies beyond the header", 'Put a cell that holds the separator in "quotes".')
    flow, indicator = read_subject(cells["flow"], cells["indicator"])
    if is_missing(cells["value"]):
        return []
    value = _value(cells["value"], marks)
    if (quality := fold(cells["quality"])) not in ("specific", "proxy", ""):
        raise FactorError("quality", "is not a quality", "Use specific or proxy.")
    indicator, unit, per = read_unit(cells["unit"], flow, indicator)
    check_sign(value, indicator)
    proxy = quality != "specific"
    factor = Factor(value, unit, per, proxy, cells["source"] or source, cells["note"], name, row.number)
    return [((flow, indicator), factor)]


def _value(text: str, marks: set[str]) -> float:
    found = readings(text)
    if is_ambiguous(found):
        if len(marks) != 1:
            fix = "Leave out the thousands separator, or add a decimal place."
            raise FactorError("value", "could be in thousands or have decimals", fix)
        found = {mark: found[mark] for mark in marks}
    if not found or not abs(value := next(iter(found.values())).scaled()) < 1e15:
        raise FactorError("value", "is not a usable number", "Write digits only; the unit has its own column.")
    return value


def _clash(flow: str, indicator: str, first: Factor, other: Factor) -> Problem:
    cause = (
        f"gives {other.value:.10g} {other.unit}/{other.per} for {indicator} of {flow}, but the equally new "
        f"{first.file}, row {first.row}, gives {first.value:.10g} {first.unit}/{first.per}"
    )
    return Problem(
        other.file, cause, "Remove one, or start the older file's name with its YYYY-MM.", row=other.row or 0
    )
