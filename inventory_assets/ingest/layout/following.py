"""Lay a sheet out as a recipe says. Whoever wrote the recipe, this is the only way to a sheet's meaning."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NoReturn

import numpy as np

from inventory_assets.ingest.findings import Findings
from inventory_assets.ingest.layout import aspects, labels
from inventory_assets.ingest.layout.header_rows import read_header, rows_around, titles_above
from inventory_assets.ingest.layout.labels import TOTAL, Label
from inventory_assets.ingest.layout.naming import HEADER_WITHIN_ROWS, POSITION, ColumnNames, covered, header_positions
from inventory_assets.ingest.layout.roles import ANY_VALUE, Layout, dimensions_by_word, meanings_of, roles_of
from inventory_assets.ingest.layout.stubs import unfolded
from inventory_assets.ingest.opening.grid import Sheet
from inventory_assets.ingest.opening.numbers import readings
from inventory_assets.model.configuration.recipe import EVERY_YEAR, UNDECIDED, Recipe
from inventory_assets.model.declarations.raw_table import RawTable
from inventory_assets.model.errors import suggest
from inventory_assets.model.names.units import find_unit
from inventory_assets.model.names.vocabulary import PROVINCE, YEAR, spoken
from inventory_assets.model.wording.text import first_few, fold


class _MisfitError(Exception):
    """The recipe does not fit the sheet. Its arguments are the cause, the fix and the row."""


def follow(recipe: Recipe, sheet: Sheet, tables: Sequence[RawTable], findings: Findings) -> Layout | None:
    """None where the recipe does not fit, which `findings` then explains."""
    try:
        layout = _with_header(recipe, covered(sheet, recipe), _table(recipe, tables))
        if recipe.last_row or recipe.skip_rows:
            layout.skipped = np.setdiff1d(sheet.row_numbers, layout.sheet.row_numbers).tolist()
        return _Follower(recipe, layout, findings).layout
    except _MisfitError as misfit:
        cause, fix, row = misfit.args
        findings.refuse(cause, fix + f" The recipe is in {findings.recipe}." * bool(findings.recipe), row)
        return None


def _table(recipe: Recipe, tables: Sequence[RawTable]) -> RawTable:
    words = {*recipe.fixed}
    for meaning in recipe.columns.values():
        words |= {meaning} if isinstance(meaning, str) else {*meaning}

    def fits(table: RawTable) -> bool:
        is_unnamed = ANY_VALUE in words and ANY_VALUE not in (measure.name for measure in table.measures)
        return words <= {*meanings_of(table)} and {key.name for key in table.keys} <= words and not is_unnamed

    found = [one for one in tables if (one.name == recipe.table if recipe.table else len(tables) == 1 or fits(one))]
    if len(found) != 1:
        fix = f"Set `table` to one of: {', '.join(table.name for table in tables)}."
        raise _MisfitError("has a recipe that does not say which table of its folder it holds", fix, 0)
    return found[0]


def _with_header(recipe: Recipe, sheet: Sheet, table: RawTable) -> Layout:
    named = [name for name in recipe.columns if not POSITION.fullmatch(name)]
    last = max((int(name[1:]) for name in recipe.columns if POSITION.fullmatch(name)), default=0)

    def laid_out(rows: range) -> Layout:
        header = [" / ".join(stack) for stack in read_header(sheet, rows, table).stacks] if rows else []
        # A column that goes by its position needs no header.
        width = max(map(len, sheet.rows[rows.stop : rows.stop + 300]), default=0)
        header += [""] * ((min(width, last - sheet.margin) if rows else width) - len(header))
        return Layout(table, sheet, rows, header, titles_above(sheet, rows), "")

    def merit(layout: Layout) -> tuple[int, int]:
        names = ColumnNames(sheet, layout.header, layout.header_rows)
        return sum(bool(names.find(name)) for name in named), -len(layout.header_rows)

    if recipe.header_row is not None:
        if (rows := header_positions(sheet, recipe.header_row)) or (recipe.header_row == 0 and sheet.rows):
            return laid_out(rows)
        raise _MisfitError("has nothing in its recipe's `header_row`", "Count rows from 1, blank ones too.", 0)
    first = range(min(len(sheet.rows), HEADER_WITHIN_ROWS))
    tried = (rows for at in first for rows in (range(at, at + 1), rows_around(sheet, at, table)))
    best = max(map(laid_out, tried), key=merit, default=None)
    if best is None or not merit(best)[0]:
        fix = "Name the columns as the file does, and set `header_row`, which is 0 if it has no header."
        raise _MisfitError(f"has no row with the recipe's columns ({first_few(list(recipe.columns), 3)})", fix, 0)
    return best


class _Follower:
    def __init__(self, recipe: Recipe, layout: Layout, findings: Findings) -> None:
        self.recipe, self.table, self.options = recipe, layout.table, findings.raw.options
        self.dimensions = dimensions_by_word(self.table)
        self._set(layout)
        meanings = self._meanings()
        self._fix_members()
        for column, meaning in meanings.items():
            self._give_part(column, meaning)
        layout = self.layout
        layout.words = {at: words for name, words in recipe.values.items() for at in self._find(name, "values")}
        layout.where = {at: words for name, words in recipe.where.items() for at in self._find(name, "where")}
        layout.fill_down = sorted(at for name in recipe.fill_down for at in self._find(name, "fill_down"))
        if recipe.values.keys() & self.nested:
            del layout.words[layout.sheet.unfolded[-1]]
        self._add_up()
        self._give_units()
        self._refuse_if_lacking()

    def _set(self, layout: Layout) -> None:
        self.layout, self.names = layout, ColumnNames(layout.sheet, layout.header, layout.header_rows)

    def _refuse(self, cause: str, fix: str) -> NoReturn:
        raise _MisfitError(cause, fix, self.layout.header_row)

    def _find(self, name: str, key: str) -> list[int]:
        if name in self.nested and self.layout.sheet.unfolded:
            return [self.layout.sheet.unfolded[-1]]
        found = self.names.find(name)
        if not found:
            present = [self.names.of(at) for at in range(len(self.layout.header))]
            self._refuse(f"has no column {name!r}, which its recipe names in `{key}`", suggest(name, present))
        if name == EVERY_YEAR:
            ignored = set(map(fold, self.options.ignore_columns))
            return [at for at in found if fold(self.layout.header[at]) not in ignored]
        if len(found) > 1:
            places = " or ".join(f'"{self.layout.sheet.position(at)}"' for at in found)
            self._refuse(f"has {len(found)} columns called {name!r}", f"In `{key}`, name one by position: {places}.")
        return found

    def _meanings(self) -> dict[int, str | dict[str, str]]:
        """Of each column, once a nested one is laid out as a column for each of its levels."""
        columns = self.recipe.columns
        self.nested = {name: levels for name, levels in columns.items() if isinstance(levels, tuple)}
        found: dict[int, str | dict[str, str]] = {}
        for name, levels in self.nested.items():
            self._unfold(name, levels)
            found |= dict(zip(self.layout.sheet.unfolded, levels, strict=True))
        for name, meaning in sorted(columns.items(), key=lambda one: one[0] == EVERY_YEAR):
            for at in [] if isinstance(meaning, tuple) else self._find(name, "columns"):
                if name == EVERY_YEAR:
                    members = {"quantity": meaning} if isinstance(meaning, str) else dict(meaning)  # type: ignore[arg-type]
                    found.setdefault(at, members | {YEAR.name: self.names.years[at]})
                elif found.setdefault(at, meaning) is not meaning:  # type: ignore[arg-type]
                    self._refuse(f"has a recipe that names column {name!r} twice", "Keep one of the two.")
        return dict(sorted(found.items()))

    def _unfold(self, name: str, levels: tuple[str, ...]) -> None:
        layout, column = self.layout, self._find(name, "columns")[0]
        stated = [self._member_name(word) for word in levels]
        flat = None if layout.sheet.unfolded else unfolded(layout, column, stated, self.recipe.values.get(name, {}))
        if flat is None:
            fix = "In one column at most, list a meaning for each level of headings or indents, the outermost first."
            self._refuse(f"does not have the {len(levels)} levels that its recipe gives column {name!r}", fix)
        more = int(flat.row_numbers[layout.header_rows.stop] == layout.header_row) if len(flat.rows) > 1 else 0
        rows = range(layout.header_rows.start + more, layout.header_rows.stop + more)
        header = [*layout.header[:column], *stated, *layout.header[column + 1 :]]
        self._set(replace(layout, sheet=flat, header_rows=rows, header=header))

    def _member_name(self, word: str) -> str:
        known = {name: one.name for name, one in (aspects.BY_WORD | self.dimensions).items()} | {"quantity": "quantity"}
        if word not in known:
            self._refuse(f"has {word!r} in its recipe, which {self.table.name} does not know", suggest(word, known))
        return known[word]

    def _member(self, word: str, text: str) -> tuple[str, str]:
        name, dimension = self._member_name(word), self.dimensions.get(word)
        if text == UNDECIDED:
            self._refuse(
                f'has a recipe whose {word} is still "{UNDECIDED}"', "Fill it in, or delete it if a column gives it."
            )
        if dimension and (not text or labels.read_member(self.table, dimension, text) == labels.UNREADABLE):
            self._refuse(f"gives {text!r}, which is not a known {spoken(name)}", dimension.fix(text))
        return name, text

    def _fix_members(self) -> None:
        for word, text in self.recipe.fixed.items():
            if word in self.dimensions:
                self.layout.fixed |= [self._member(word, text)]
            elif word == "unit" and (unit := find_unit(text)):
                self.layout.usual_unit = unit
            elif word == "unit":
                self._refuse(f"has {text!r} in its recipe, which is not a unit", "Write it like t, kt, m2 or g/t.")
            elif word != "quantity":
                known = suggest(word, [*self.dimensions, "unit", "quantity"])
                self._refuse(f"has {word!r} in `fixed`, which {self.table.name} does not take", known)

    def _give_part(self, column: int, meaning: str | dict[str, str]) -> None:
        layout, name = self.layout, self.names.of(column)
        if isinstance(meaning, dict):
            layout.values[column] = self._label(meaning)
        elif meaning not in meanings_of(self.table):
            fix = f"{suggest(meaning, meanings_of(self.table))} To leave the column out, delete it from the recipe."
            self._refuse(f"has a recipe that calls column {name!r} {meaning!r}, which is no meaning", fix)
        elif meaning in self.dimensions:
            layout.keys[column] = self.dimensions[meaning]
        elif meaning in aspects.BY_WORD:
            layout.breakdowns[column] = aspects.BY_WORD[meaning]
        elif meaning not in roles_of(self.table):
            layout.values[column] = self._label({"quantity": meaning})
        elif layout.roles.setdefault(meaning, column) != column:
            self._refuse(f"has a recipe with two columns for {meaning}", "Keep one of the two.")
        elif meaning == "municipality_code" or (meaning == "community" and not self._has_provinces()):
            layout.keys[column] = PROVINCE

    def _has_provinces(self) -> bool:
        words = {meaning for meaning in self.recipe.columns.values() if isinstance(meaning, str)}
        words |= {word for meaning in self.recipe.columns.values() if not isinstance(meaning, str) for word in meaning}
        return PROVINCE not in self.table.dimensions or bool(
            {"province", PROVINCE.name, "municipality_code"} & {*words, *self.recipe.fixed}
        )

    def _label(self, given: dict[str, str]) -> Label:
        members = tuple(self._member(word, text) for word, text in given.items() if word != "quantity")
        quantity, measures = given.get("quantity", ANY_VALUE), [measure.name for measure in self.table.measures]
        quantity = self.recipe.fixed.get("quantity", quantity) if quantity == ANY_VALUE else quantity
        if labels.is_total(quantity):
            return Label(members=(*members, ("quantity", TOTAL)))
        if quantity not in (*measures, ANY_VALUE):
            self._refuse(f"has {quantity!r} in its recipe, which is no quantity", suggest(quantity, measures))
        return Label((quantity,) * (quantity in measures), members=members)

    def _add_up(self) -> None:
        layout = self.layout
        for at in (at for name in self.recipe.add_up for at in self._find(name, "add_up")):
            aspect = layout.breakdowns.pop(at, None) or aspects.aspect_named(layout.header[at])
            if aspect and aspect.is_period and at not in layout.values:
                layout.breakdowns[at] = aspect  # It adds up, and knows when a year is whole.
            else:
                layout.add_up.append(at)
        if len(layout.values.keys() & layout.add_up) == 1:
            self._refuse("has one column of values in `add_up`", "List them all, and give each its meaning too.")

    def _give_units(self) -> None:
        """The recipe's, or else those in the header or in a row of units under it."""
        layout = self.layout
        stated = {at: find_unit(unit) for name, unit in self.recipe.units.items() for at in self._find(name, "units")}
        measured = [*layout.values, *(at for role, at in layout.roles.items() if role.endswith("_km"))]
        if other := sorted(stated.keys() - {*measured}):
            name = self.names.of(other[0])
            self._refuse(f"has a unit for column {name!r}, which is not read as values", "Give it a meaning too.")
        row = next(iter(layout.first_rows()), ())
        under = {at: row[at] for at in measured if at < len(row) and row[at]}
        if any(map(find_unit, under.values())) and not any(map(readings, row)):
            layout.header_rows = range(layout.header_rows.start, layout.header_rows.stop + 1)
        else:
            under = {}
        for at in (at for at in measured if at not in stated):
            found = labels.units_in(self.table, [*layout.header[at].split(" / "), under.get(at, "")])
            if found is None or (at in under and not find_unit(under[at])):
                self._refuse(f"leaves the unit of column {self.names.of(at)!r} unclear", "State it in `units`.")
            stated |= {at: found.unit} if found.unit else {}
        layout.units = stated

    def _refuse_if_lacking(self) -> None:
        layout = self.layout
        if YEAR in self.table.keys and YEAR.name not in layout.given and self.options.year:
            layout.fixed |= [self._member(YEAR.name, str(self.options.year))]
        in_rows = {dimension.name for dimension in layout.keys.values()}
        required = {dimension.name for dimension in self.table.keys} - in_rows - {*layout.fixed}
        lacking = layout.lacking or sorted({name for one in layout.values.values() for name in required - one.names})
        if lacking:
            fix = "Name a column for it in `columns` or, if it is the same in every row, give it in `fixed`."
            self._refuse(f"has a recipe that gives no {spoken(lacking[0])}", fix)
        if twice := sorted(in_rows & layout.across):
            self._refuse(f"has a recipe that gives the {spoken(twice[0])} by row and by column", "Keep one of them.")
        if "quantity" in layout.across and not any(label.measures for label in layout.values.values()):
            self._refuse("has a recipe with a total of quantities, and none of them", "Name the quantities too.")
