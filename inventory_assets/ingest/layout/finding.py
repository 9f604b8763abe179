"""Guess a sheet's layout: find its header, and give each column its part."""

import re
from collections import Counter
from collections.abc import Sequence
from pathlib import PurePath

from inventory_assets.ingest.files import RawFile, vintage_of
from inventory_assets.ingest.layout import aspects, labels
from inventory_assets.ingest.layout.header_rows import holds_amounts, is_value, read_header, rows_around, titles_above
from inventory_assets.ingest.layout.labels import TOTAL, Label
from inventory_assets.ingest.layout.naming import HEADER_WITHIN_ROWS, ColumnNames, covered, header_positions
from inventory_assets.ingest.layout.roles import Layout, Title, dimensions_by_word
from inventory_assets.ingest.layout.stubs import nested_column, unfolded
from inventory_assets.ingest.layout.titles import qualifiers, year_in
from inventory_assets.ingest.layout.traffic_columns import take_traffic_columns
from inventory_assets.ingest.opening.grid import Sheet
from inventory_assets.ingest.opening.numbers import is_missing, readings
from inventory_assets.model.configuration.recipe import Recipe
from inventory_assets.model.declarations.datasets import POPULATION, TRAFFIC_COUNTS
from inventory_assets.model.declarations.geography import BOUNDARIES
from inventory_assets.model.declarations.raw_table import RawTable
from inventory_assets.model.errors import InputError, Problem
from inventory_assets.model.names.vocabulary import NOTE, OWNER, PROVINCE, QUALITY, YEAR
from inventory_assets.model.wording.text import fold

_MUNICIPALITY_CODE = re.compile(r"(codigo|cod) (de |del )?(municipio|mun)|municipality code")


def find_layout(sheet: Sheet, tables: Sequence[RawTable], raw: RawFile, known: Recipe) -> Layout:
    """The best reading as one of `tables`, given the keys that are `known`. It may still be `lacking` columns."""
    sheet, tables = covered(sheet, known), [table for table in tables if table.name == known.table] or tables
    rows = header_positions(sheet, known.header_row or 0)
    if not sheet.rows or (known.header_row is not None and not rows):
        fix = "Count rows from 1, blank ones too. A table without a header needs `columns`."
        raise InputError(Problem(raw.name, "has no header in the rows that its settings give", fix, sheet.label))
    if rows:
        layout = max((_with_header(sheet, rows, table, raw, known) for table in tables), key=_merit)
    else:
        layout = _best_layout(sheet, tables, raw, known)
    if layout.table.listed_by:
        return layout
    if (column := nested_column(layout)) is not None and (flat := unfolded(layout, column, (), {})):
        return _best_layout(flat, [layout.table], raw, known)
    body = next((at for at, row in enumerate(sheet.rows[:HEADER_WITHIN_ROWS]) if holds_amounts(row[1:])), 0)
    if layout.lacking and not (rows or layout.values) and body > layout.header_rows.stop:
        return _with_header(sheet, range(body - 1, body), layout.table, raw, known)  # The best start for a recipe.
    return layout


def _best_layout(sheet: Sheet, tables: Sequence[RawTable], raw: RawFile, known: Recipe) -> Layout:
    candidates: list[Layout] = []
    for index, row in enumerate(sheet.rows[:HEADER_WITHIN_ROWS]):
        if index and any(map(is_value, row)) and any(not found.lacking for found in candidates):
            break
        if (sum(map(bool, row)) < 2 and row[0]) or holds_amounts(row):
            candidates.append(Layout(tables[0], sheet, range(index, index + 1), row, [], ""))
            continue
        for table in tables:
            rows = rows_around(sheet, index, table)
            candidates.append(_with_header(sheet, rows, table, raw, known))
            if candidates[-1].lacking and rows.start < index:  # What is above may be a title after all.
                candidates.append(_with_header(sheet, range(index, rows.stop), table, raw, known))
        if index == 0 and any(not found.lacking and found.recognised > 2 for found in candidates):
            break
    return max(candidates, key=_merit)


def _merit(layout: Layout) -> tuple[bool, int, int, int]:
    return not layout.lacking, layout.recognised, -len(layout.unknown), len(layout.header_rows)


def _with_header(sheet: Sheet, rows: range, table: RawTable, raw: RawFile, known: Recipe) -> Layout:
    header, titles = read_header(sheet, rows, table), titles_above(sheet, rows)
    stem = PurePath(sheet.member).stem if sheet.member else raw.path.stem.removeprefix(vintage_of(raw.path))
    layout = Layout(table, sheet, rows, [" / ".join(stack) for stack in header.stacks], titles + header.corners, stem)
    ignored, of_values = set(map(fold, raw.options.ignore_columns)), {}
    for column, name in enumerate(layout.header):
        if not (name and fold(name) in ignored) and not _is_stub(layout, column, name):
            of_values[column] = header.readings[column]
    _choose_labels(layout, of_values)
    if table is TRAFFIC_COUNTS:
        take_traffic_columns(layout)
    dimensions = dimensions_by_word(table)
    layout.fixed = {dimensions[word].name: text for word, text in known.fixed.items() if word in dimensions}
    if known.where or known.add_up:
        names = ColumnNames(sheet, layout.header, rows)
        explained = {at for name in (*known.where, *known.add_up) for at in names.find(name)}
        layout.unknown = [column for column in layout.unknown if column not in explained]
    if not (layout.keys or layout.values):
        return layout
    if table.listed_by:
        return _as_a_list(layout)
    for column in list(layout.unknown):
        _infer(layout, column, layout.sample(column))
    for column in [c for c in layout.unknown if fold(layout.header[c]) in labels.CODE_HEADERS]:
        _take_code_column(layout, column, layout.sample(column))
    for column in [c for c, aspect in layout.breakdowns.items() if aspect is aspects.PLACE]:
        _take_coded_municipalities(layout, column)
    _take_numbered_municipalities(layout)
    if "community" in layout.roles and PROVINCE.name not in layout.given:
        _take_region_as_place(layout, layout.roles["community"])
    _settle_columns_of_values(layout)
    if YEAR in table.keys and YEAR.name not in layout.given and (year := raw.options.year or year_in(layout.context)):
        layout.fixed[YEAR.name] = str(year)
    layout.fixed = qualifiers(layout, raw.options.ignore_rows).members | layout.fixed
    return layout


def _as_a_list(layout: Layout) -> Layout:
    """Files of places have many columns of their own, so only those with a known name are taken."""
    places = [at for at, dimension in layout.keys.items() if dimension is PROVINCE]
    coded = [at for at in places if fold(layout.header[at]) == fold(PROVINCE.name)]
    others = [at for at in places if coded and at not in coded and layout.table is BOUNDARIES]
    others += [at for at, label in layout.values.items() if label.members or not label.measures]
    for column in others:
        (layout.keys if column in layout.keys else layout.values).pop(column)
    layout.unknown = sorted([*layout.unknown, *others, *layout.roles.values()])
    layout.roles.clear()
    return layout


def _is_stub(layout: Layout, column: int, name: str) -> bool:
    """Give its part to a column that is named for its labels."""
    table, folded = layout.table, fold(name)
    dimension = next((d for d in (*table.dimensions, *table.attributes, QUALITY, NOTE) if labels.names(d, name)), None)
    if dimension is not None:
        layout.keys[column] = dimension
    elif folded in labels.UNIT_HEADERS and "unit" not in layout.roles:
        layout.roles["unit"] = column
    elif labels.REGION_HEADER.fullmatch(folded) and not _has_owner_columns(layout):
        layout.roles["community"] = column
    elif " / " not in name and labels.names_a_column(table, name) and (aspect := aspects.aspect_named(name)):
        layout.breakdowns[column] = aspect
    elif folded in labels.QUANTITY_HEADERS:
        layout.unknown.append(column)
    elif labels.is_ratio(table, name):
        layout.ratios.append(column)
    else:
        return folded in labels.NATION_HEADERS and any(labels.names(PROVINCE, other) for other in layout.header)
    return True


def _has_owner_columns(layout: Layout) -> bool:
    """Beside `Estado`, a column called `Comunidades Autónomas` is an owner and not a place."""
    found = (label for name in layout.header for label in labels.read_label(layout.table.name, name))
    return any(OWNER.find(dict(label.members).get(OWNER.name, "")) == "state" for label in found)


def _choose_labels(layout: Layout, possible: dict[int, list[Label]]) -> None:
    """`Otros` is a class or a fuel, whichever the columns beside it are."""
    usual = Counter(name for readings in possible.values() if len(readings) == 1 for name in readings[0].names)
    if layout.keys.get(0) and layout.keys[0].name in usual:  # The corner cell names the header row.
        del layout.keys[0]
        layout.unknown.append(0)
    in_rows = {dimension.name for dimension in layout.keys.values()}
    before = Label()

    def fit(label: Label) -> tuple[bool, int]:
        is_alike = (label.names, label.says_total) == (before.names, before.says_total)
        return is_alike, sum(usual[name] for name in label.names)

    for column, found in possible.items():
        free = [label for label in found if not label.names & in_rows]
        stands_apart = column > 0 and not layout.header[column - 1] and not layout.sample(column)
        if free and not stands_apart and not (column == 0 and _holds_labels(layout, column)):
            layout.values[column] = before = max(free, key=fit)
        else:
            layout.unknown.append(column)
    layout.unknown.sort()


def _holds_labels(layout: Layout, column: int) -> bool:
    cells = [cell for cell in layout.sample(column) if not is_missing(cell)]
    return bool(cells) and all(labels.members_named(layout.table, cell) or not readings(cell) for cell in cells)


def _settle_columns_of_values(layout: Layout) -> None:
    """A column that is silent on what its neighbours name is their total, where that is certain."""
    table, values = layout.table, layout.values
    _read_spain_as_a_birthplace(layout)
    across, required = layout.across, {dimension.name for dimension in table.keys}
    years = {text for label in values.values() for name, text in label.members if name == YEAR.name}
    named = any(label.measures for label in values.values())
    for column, label in list(values.items()):
        if len(years) == 1 and label.members and YEAR.name not in label.names:
            label = label.adding((YEAR.name, min(years)))
        silent = across - label.names
        is_whole = label.members or (label.measures and silent <= aspects.BY_NAME.keys())
        if silent and (label.says_total or (is_whole and not silent & required)):
            values[column] = label.adding(*((name, TOTAL) for name in silent))
        elif named and not label.measures and label.says_total and (len(table.measures) > 1 or not across):
            values[column] = label.adding(("quantity", TOTAL))
        elif silent or (named and not across and not label.measures):
            del values[column]
            layout.unknown.append(column)
        else:
            values[column] = label


def _read_spain_as_a_birthplace(layout: Layout) -> None:
    """Beside `Extranjero`, or over the provinces' own figures, `España` is not the country's total."""
    for column, label in layout.values.items():
        is_bare = any(aspects.SPAIN.fullmatch(fold(part)) for part in layout.header[column].split(" / "))
        of_a_province = layout.table is POPULATION and (
            PROVINCE in layout.keys.values() or PROVINCE.name in label.names
        )
        is_origin = aspects.ORIGIN.name in layout.across or (of_a_province and is_bare)
        if label.says_spain and is_origin and aspects.ORIGIN.name not in label.names:
            layout.values[column] = label.adding((aspects.ORIGIN.name, "España"))


def _infer(layout: Layout, column: int, cells: list[str]) -> None:
    """Know a column by what it holds, as in yearbooks whose first header is blank."""
    distinct = {cell for cell in set(cells) if not labels.is_total(cell) and not labels.is_nation(cell)}
    tried = sorted(distinct)[:: len(distinct) // 30 + 1]
    words_only = not any(readings(cell) for cell in distinct)
    dimensions = [
        dimension
        for dimension in layout.table.dimensions
        if dimension.closed
        and dimension.name not in layout.given
        and (words_only or (dimension is YEAR and YEAR in layout.table.keys))
        and sum(bool(labels.read_key(dimension, cell)) for cell in tried) >= max(0.7 * len(tried), 1)
    ]
    split_by = [one for one in aspects.aspects_of(layout.table) if words_only and any(map(one.find, tried))]
    found = (label for cell in distinct if words_only for label in labels.read_label(layout.table.name, cell))
    named_already = any(label.measures for label in layout.values.values())
    if dimensions:
        layout.keys[column] = dimensions[0]
    elif split_by and len(distinct) < 30:
        layout.breakdowns[column] = split_by[0]
    elif "quantity" not in layout.roles and not named_already and any(label.measures for label in found):
        layout.roles["quantity"] = column
    else:
        return
    layout.unknown.remove(column)
    if (name := layout.header[column]) and not labels.names_a_column(layout.table, name):
        layout.titles.append(Title(layout.header_row, (name,)))


def _take_code_column(layout: Layout, column: int, cells: list[str]) -> None:
    if PROVINCE not in layout.table.dimensions or not cells:
        return
    if sum(bool(re.fullmatch(r"\d{4,5}", cell)) for cell in cells) > len(cells) / 2:
        layout.roles["municipality_code"] = column
        layout.keys = {c: dimension for c, dimension in layout.keys.items() if dimension is not PROVINCE}
    elif PROVINCE.name in layout.given:
        return
    layout.keys[column] = PROVINCE
    layout.unknown.remove(column)


def _take_coded_municipalities(layout: Layout, column: int) -> None:
    """INE's `42001 Abejar` says its province."""
    cells = layout.sample(column)
    is_coded = sum(bool(re.match(r"\d{5} ", cell)) for cell in cells) * 2 >= len(cells) > 0
    if is_coded and PROVINCE in layout.table.dimensions and PROVINCE.name not in layout.given:
        layout.roles["municipality_code"], layout.keys[column] = column, PROVINCE


def _take_numbered_municipalities(layout: Layout) -> None:
    """Not where a row of totals may stand among them, under a code of zeros or with the word in another column."""
    codes = [at for at in layout.unknown if _MUNICIPALITY_CODE.fullmatch(fold(layout.header[at]))]
    if not codes or aspects.PLACE.name in layout.given or "municipality_code" in layout.roles:
        return
    has_totals = any(layout.body[at].where(labels.is_total).any() for at in layout.unknown if at != codes[0])
    if has_totals or layout.body[codes[0]].where(re.compile("0+").fullmatch).any():
        return
    if PROVINCE.name in layout.given:
        layout.unknown.remove(codes[0])
        layout.breakdowns[codes[0]] = aspects.PLACE
    elif sum(len(cell) == 5 for cell in layout.sample(codes[0])) * 2 > len(layout.sample(codes[0])):
        _take_code_column(layout, codes[0], layout.sample(codes[0]))


def _take_region_as_place(layout: Layout, column: int) -> None:
    """With no provinces beside it, a community's figure must not pass for Spain's."""
    if PROVINCE in layout.table.dimensions:
        layout.keys[column] = PROVINCE
    else:
        layout.unknown.append(layout.roles.pop("community"))
