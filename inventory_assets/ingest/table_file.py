"""Take one file through opening, layout and meaning."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from inventory_assets.ingest.files import RawFile
from inventory_assets.ingest.findings import Findings
from inventory_assets.ingest.layout import annex, leftovers
from inventory_assets.ingest.layout.aspects import BY_WORD
from inventory_assets.ingest.layout.choosing import Chosen, Publishers, chosen_sheets
from inventory_assets.ingest.layout.finding import find_layout
from inventory_assets.ingest.layout.following import follow
from inventory_assets.ingest.layout.roles import Layout, meanings_of
from inventory_assets.ingest.layout.writing import as_settings, recipe_of
from inventory_assets.ingest.meaning import yearbook
from inventory_assets.ingest.meaning.sheet import read_sheet
from inventory_assets.ingest.meaning.values import Reading
from inventory_assets.ingest.opening.formats import read_sheets
from inventory_assets.ingest.opening.grid import Sheet
from inventory_assets.ingest.opening.numbers import readings
from inventory_assets.lineage.frames import stack
from inventory_assets.model.configuration.recipe import Recipe
from inventory_assets.model.configuration.settings import SETTINGS_FILE
from inventory_assets.model.declarations.datasets import FLEET, RAW_TABLES
from inventory_assets.model.declarations.raw_table import RawTable
from inventory_assets.model.errors import InputError, Problem
from inventory_assets.model.names.vocabulary import PROVINCE
from inventory_assets.model.wording.messages import message as _

_FILL_IN = f'To say how it is read, paste this into {SETTINGS_FILE}, check it, and fill in or delete each "?".'


class RefusedFileError(InputError):
    """`settings` hold the recipe as far as it is known. The message ends with them if the layout is at fault."""

    def __init__(self, problems: list[Problem], settings: str, shown: bool) -> None:
        super().__init__(*problems[:-1], replace(problems[-1], recipe=settings * shown))
        self.settings, self.without_settings = settings, InputError(*problems)


def read_table_file(raw: RawFile, tables: Sequence[RawTable], publishers: Publishers | None = None) -> Reading:
    """Read a file as any of `tables`, or raise every problem that it has."""
    whole_file = Findings(raw, "")
    chosen = chosen_sheets(read_sheets(raw.path, raw.name, raw.options.encoding), tables, publishers or {}, whole_file)
    guesses = [None if one.recipe.columns else find_layout(one.sheet, tables, raw, one.recipe) for one in chosen]
    books = yearbook.find_yearbooks(list(filter(None, guesses))) if FLEET in tables else []
    reader = _Reader(tables)
    for one, guess in zip(chosen, guesses, strict=True):
        if any(guess is other for book in books for other in book.others):
            continue
        may_be_notes = len(chosen) > 1 and not raw.options.sheets and (guess is None or guess.lacking)
        if may_be_notes and annex.NAME not in one.findings.recipe and not _has_figures(one.sheet):
            notice = _("Passed over sheet %(name)s, which holds no table of figures.", name=repr(one.sheet.label))
            one.findings.notices.append(notice)
        elif guess is None:
            reader.read_as_stated(one)
        elif book := next((book for book in books if book.finest is guess), None):
            reader.read_yearbook(book, one, {other.sheet.label: other.sheet for other in chosen})
        else:
            reader.read_as_guessed(one, guess)
    return reader.reading([whole_file, *(one.findings for one in chosen)])


def _has_figures(sheet: Sheet) -> bool:
    return sum(bool(readings(cell)) for row in sheet.rows[:200] for cell in row) > 1


def _how(each: list[Findings]) -> list[str]:
    """Of the many sheets of an Annex I, one stands for all."""
    alike = [one for one in each if one.recipe == annex.NAME][1:]
    lines = [line for one in each if not any(one is other for other in alike) for line in one.how]
    names = leftovers.quoted([one.sheet for one in alike])
    return lines + [f"Read likewise, each for its own year: sheet {names}."] * bool(alike)


class _Reader:
    def __init__(self, tables: Sequence[RawTable]) -> None:
        self.tables = tables
        self.found: dict[str, list[pd.DataFrame]] = {}
        self.recipes: list[Recipe] = []
        """One for each sheet: as it was followed, or as far as it could be guessed."""
        self.usable: list[str] = []
        self.to_fill_in: list[str] = []
        """What to tell with a partial recipe, if there is one."""

    def read_as_stated(self, chosen: Chosen) -> None:
        if layout := follow(chosen.recipe, chosen.sheet, self.tables, chosen.findings):
            leftovers.account_for_stated(layout, chosen.findings)
            self._read(layout, chosen.recipe, chosen.findings)

    def read_as_guessed(self, chosen: Chosen, guess: Layout) -> None:
        findings, known = chosen.findings, chosen.recipe.stated
        if guess.lacking:
            findings.refuse_layout(*leftovers.describe_lack(guess, findings.raw), guess.header_row)
        else:
            leftovers.account_for_titles(guess, findings)
            leftovers.account_for_columns(guess, findings)
            recipe = recipe_of(guess, findings).with_keys(**known)
            if layout := follow(recipe, chosen.sheet, self.tables, findings):
                self._read(layout, recipe, findings)
        if findings.is_unclear:
            partial = recipe_of(guess, Findings(findings.raw, ""), leftovers.undecided(guess, findings))
            self.recipes = [one for one in self.recipes if one.sheet != partial.sheet] + [partial.with_keys(**known)]
            meanings = [word for word in meanings_of(guess.table) if word not in (*BY_WORD, PROVINCE.name)]
            self.to_fill_in = [_FILL_IN, f"A column may be: {', '.join(meanings)}."]

    def read_yearbook(self, book: yearbook.Yearbook, finest: Chosen, sheets: dict[str, Sheet]) -> None:
        findings, start = finest.findings, len(self.found.get(FLEET.name, []))
        self.read_as_guessed(finest, yearbook.finest_table(book))
        if findings.problems:
            return
        additions = yearbook.additions(book, self.found[FLEET.name][start])
        for recipe in additions.values():
            its = Findings(findings.raw, str(recipe.sheet), findings.problems)
            if layout := follow(recipe, sheets[its.sheet], self.tables, its):
                self._read(layout, recipe, its)
        yearbook.check(book, stack(self.found[FLEET.name][start:]), list(additions), findings)

    def _read(self, layout: Layout, recipe: Recipe, findings: Findings) -> None:
        self.found.setdefault(layout.table.name, []).append(read_sheet(layout, findings))
        self.recipes.append(recipe)
        self.usable += [] if findings.problems else [findings.sheet]

    def reading(self, each: list[Findings]) -> Reading:
        raw, tables = each[0].raw, {name: stack(frames) for name, frames in self.found.items()}
        problems = [problem for one in each for problem in sorted(one.problems, key=lambda problem: problem.row)]
        if problems and (usable := [name for name in self.usable if name]) and not raw.options.sheets:
            fix = f"If {usable[0]!r} is the one that you want, {raw.setting('sheet', usable[0])}."
            fix = (
                fix if len(usable) == 1 else f"Say which to read, with `sheet` or `sheets`: {leftovers.quoted(usable)}."
            )
            problems.append(Problem(raw.name, "has a sheet of figures that cannot be used", fix))
        empty = (
            rows.value.isna().all() if RAW_TABLES[name].needs_values else rows.empty for name, rows in tables.items()
        )
        if not problems and all(empty):
            problems.append(Problem(raw.name, "holds no values", "Fill it in, or move it out of data_raw/."))
        if problems:
            # A recipe could make a part pass for the whole.
            is_safe = self.recipes and not any(one.narrows for one in each)
            settings = as_settings(raw, self.recipes, self.to_fill_in) if is_safe else ""
            raise RefusedFileError(problems, settings, shown=bool(self.to_fill_in))
        notices = list(dict.fromkeys(notice for one in each for notice in one.notices))
        origin = " and ".join(dict.fromkeys(one.recipe for one in each if one.recipe))
        return Reading(tables, _how(each), notices, [], origin, self.recipes)
