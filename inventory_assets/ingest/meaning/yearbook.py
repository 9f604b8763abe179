"""DGT's yearbook of the fleet, whose sheets count the same vehicles many times over.

Its finest table by province is read like any other. Every other sheet is reduced to vehicles by place and class,
which either checks that table or adds a class that it lacks.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from inventory_assets.ingest.findings import Findings
from inventory_assets.ingest.layout import labels, titles
from inventory_assets.ingest.layout.header_rows import holds_amounts
from inventory_assets.ingest.layout.naming import ColumnNames
from inventory_assets.ingest.layout.roles import Layout
from inventory_assets.ingest.opening.numbers import readings
from inventory_assets.model.configuration.recipe import Recipe
from inventory_assets.model.declarations.datasets import FLEET
from inventory_assets.model.errors import Problem
from inventory_assets.model.names.provinces import REGION, find_place, members, provinces
from inventory_assets.model.names.vocabulary import ALL_VEHICLES, FLEET_CLASS, FUEL, PROVINCE, YEAR
from inventory_assets.model.wording.messages import joined
from inventory_assets.model.wording.messages import message as _
from inventory_assets.model.wording.text import first_few, fold, single_spaced

_ITS_MARK = re.compile(r"\bv ?4\b|\bparque de vehiculos distribuidos? por\b")
_FEWEST_CLASSES = 3
_NATION = ""


@dataclass(frozen=True)
class Yearbook:
    finest: Layout
    others: list[Layout]


def find_yearbooks(layouts: list[Layout]) -> list[Yearbook]:
    """One for each workbook and year that has several sheets, of which one is by province and class."""
    books = []
    for member, year in dict.fromkeys((one.sheet.member, _year(one)) for one in layouts if _is_by_province(one)):
        sheets = [one for one in layouts if one.sheet.member == member]
        years = {_year(one) for one in sheets if _is_by_province(one)}
        sheets = [one for one in sheets if _year(one) == year or _year(one) not in years]
        if len(sheets) > 1 and any(_ITS_MARK.search(fold(text)) for one in sheets for text in _texts(one)):
            finest = max(filter(_is_by_province, sheets), key=lambda one: (FUEL.name in one.given, len(one.values)))
            books.append(Yearbook(finest, [one for one in sheets if one is not finest]))
    return books


def _texts(layout: Layout) -> list[str]:
    """The titles, wherever the header was found, and the sheet's name."""
    rows = ([cell for cell in row if cell] for row in layout.sheet.rows[:4])
    return [*(row[0] for row in rows if len(row) == 1), layout.sheet.name]


def _year(layout: Layout) -> str:
    return layout.fixed.get(YEAR.name) or "".join(titles.years_in(_texts(layout)))


def _is_by_province(layout: Layout) -> bool:
    if layout.lacking or set(layout.fixed) != {YEAR.name}:
        return False
    places = {find_place(cell) for at, one in layout.keys.items() if one is PROVINCE for cell in layout.sample(at)}
    classes = {dict(label.members).get(FLEET_CLASS.name) for label in layout.values.values()}
    is_plain = not layout.breakdowns and not titles.qualifiers(layout, ()).stops
    has_regions = sum(str(place).startswith(REGION) for place in places) * 2 > len(places & provinces().keys())
    return is_plain and len(classes) >= _FEWEST_CLASSES and bool(places & provinces().keys()) and not has_regions


def finest_table(book: Yearbook) -> Layout:
    """The total by fuel leaves out trailers, which burn none, so it is not that of all vehicles."""
    values = book.finest.values
    if FUEL.name in book.finest.given:
        values = {at: one for at, one in values.items() if not labels.is_total(dict(one.members).get("category", ""))}
    return replace(book.finest, values=values)


def _others(book: Yearbook) -> Iterator[tuple[Layout, pd.DataFrame]]:
    for layout in book.others:
        if _year(layout) in (_year(book.finest), "") and len(found := pd.DataFrame(_figures(layout))):
            yield layout, found.assign(sheet=layout.sheet.label)


def additions(book: Yearbook, rows: pd.DataFrame) -> dict[str, Recipe]:
    """The recipes for the classes that only other sheets give, by the words that say so."""
    known, recipes = set(rows.category), {}
    for layout, found in _others(book):
        new = found[found.province_code.isin(provinces()) & found.is_one_cell & ~found.category.isin(known)]
        if len(new):
            sheet, (header, header_rows) = layout.sheet, _header(layout)
            names, body = ColumnNames(sheet, header, header_rows), sheet.row_numbers[header_rows.stop :]
            classes = {names.of(at): {"category": name} for at, name in zip(new.column, new.category, strict=True)}
            recipes[f"{' and '.join(new.category.unique())} from {sheet.label!r}"] = Recipe(
                sheet=sheet.label,
                header_row=(sheet.row_numbers[header_rows.start], sheet.row_numbers[header_rows.stop - 1]),
                skip_rows=tuple(sorted({*body} - {*new.row_number})),
                columns={names.of(0): "province", **classes},
                fixed={YEAR.name: _year(book.finest)},
            )
            known |= set(new.category)
    return recipes


def check(book: Yearbook, rows: pd.DataFrame, added: list[str], findings: Findings) -> None:
    """Hold every other sheet against the `rows` that are used."""
    known, finest = rows.groupby(["category", "province_code"]).value.sum().to_dict(), book.finest.sheet.label
    checked = [layout.sheet.label for layout, found in _others(book) if _check(found, known, finest, findings)]
    unread = [repr(one.sheet.label) for one in book.others if one.sheet.label not in checked]
    used = joined([repr(finest), *added])
    said = [_("DGT's yearbook of %(year)s: used sheet %(names)s", year=_year(book.finest), names=used)]
    if checked:
        said.append(_("checked it against %(count)s sheets that repeat it or cut it another way", count=len(checked)))
    if unread:
        said.append(_("passed over %(names)s", names=first_few(unread, 6)))
    findings.notices.append(joined([joined(said, "; "), "."], ""))


def _figures(layout: Layout) -> Iterator[dict[str, Any]]:
    """Vehicles by place and class: the sum of a class's columns, and each column that is its total."""
    sheet, (names, header_rows) = layout.sheet, _header(layout)
    header, start = {at: single_spaced(name) for at, name in enumerate(names) if at and name}, header_rows.stop
    named = {
        one.member for text in _texts(layout) for one in titles.mentions(FLEET.name, text) if one.name == "category"
    }
    whose = {at: _class_of(layout, at, name, named) for at, name in header.items() if not labels.is_ratio(FLEET, name)}
    if not header or any(titles.says_no_stock(FLEET, text) for text in _texts(layout) if len(whose) == len(header)):
        return
    has_fuels = any(FUEL.find(word) in ("petrol", "diesel") for name in header.values() for word in name.split())
    places = [find_place(row[0]) for row in sheet.rows]
    for number, row, place in list(zip(sheet.row_numbers, sheet.rows, places, strict=True))[start:]:
        if place is None and not labels.is_total(row[0]):
            continue
        for category in dict.fromkeys(filter(None, whose.values())):
            columns = [at for at, its in whose.items() if its == category and at < len(row)]
            totals = [at for at in columns if "total" in fold(header[at])]
            parts = [at for at in columns if at not in totals]
            for group in (totals, parts) if category != ALL_VEHICLES or not has_fuels else ():
                counts = [_count(row[at]) for at in group]
                if counts and None not in counts:
                    yield {
                        "category": category,
                        "province_code": place or _NATION,
                        "value": sum(count or 0 for count in counts),
                        "row_number": int(number),
                        "column": group[0],
                        "column_name": header[group[0]] if len(group) == 1 else "",
                        "as_written": str(row[group[0]]) if len(group) == 1 else "",
                        "is_one_cell": len(group) == 1 and (group is totals or not (totals or named)),
                        # Columns without a total may leave out a class, such as vehicles of unknown label.
                        "may_fall_short": not totals and bool(named),
                    }


def _header(layout: Layout) -> tuple[Sequence[str], range]:
    """The one that was found, if the figures start straight under it, or else the row above them."""
    start = next((at for at, row in enumerate(layout.sheet.rows) if row[0] and holds_amounts(row[1:])), 0)
    if layout.values and layout.header_rows.stop == start:
        return layout.header, layout.header_rows
    return (layout.sheet.rows[start - 1], range(start - 1, start)) if start else ((), range(0))


def _count(cell: str) -> float | None:
    found = [number.scaled() for number in readings(cell).values()]
    return max(found) if found and max(found) % 1 == 0 else None


def _class_of(layout: Layout, column: int, header: str, named_in_title: set[str]) -> str | None:
    if len(named_in_title) == 1:
        return next(iter(named_in_title))
    label = layout.values.get(column) or next(iter(labels.read_label(FLEET.name, header)), labels.Label())
    if (named := dict(label.members).get(FLEET_CLASS.name, labels.TOTAL)) != labels.TOTAL:
        return FLEET_CLASS.find(named)
    return ALL_VEHICLES if label.says_total and not named_in_title else None


def _check(figures: pd.DataFrame, known: dict[tuple[str, str], float], finest: str, findings: Findings) -> bool:
    """Whether the sheet has any figure in common with what is used."""
    overlaps = False
    for one in figures.itertuples():
        place = one.province_code
        inside = members(place.removeprefix(REGION)) if place.startswith(REGION) else [place] if place else provinces()
        if not all((one.category, code) in known for code in inside):
            continue
        overlaps, used = True, sum(known[one.category, code] for code in inside)
        if one.value > used or (one.value < used and not one.may_fall_short):
            cause = f"makes {one.value:,.0f} of {one.category!r}, where the sheets that are used make {used:,.0f}"
            fix = f"Download it again or, to read one sheet unchecked, {findings.raw.setting('sheet', finest)}."
            place = one.sheet, one.row_number, one.column_name, one.as_written
            findings.problems.append(Problem(findings.raw.name, cause, fix, *place))
    return overlaps
