"""Which sheets of a file are read, and what the settings or a known publisher's recipe say of each."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from inventory_assets.ingest.files import RawFile
from inventory_assets.ingest.findings import Findings
from inventory_assets.ingest.layout import annex, eurostat
from inventory_assets.ingest.layout.leftovers import quoted
from inventory_assets.ingest.layout.naming import HEADER_WITHIN_ROWS, ColumnNames
from inventory_assets.ingest.opening.grid import Sheet
from inventory_assets.model.configuration.recipe import Publisher, Recipe, as_toml
from inventory_assets.model.configuration.settings import SETTINGS_FILE
from inventory_assets.model.declarations.datasets import DATASET_OF, NATIONAL_TOTALS
from inventory_assets.model.declarations.raw_table import RawTable
from inventory_assets.model.errors import InputError, Problem, suggest
from inventory_assets.model.wording.messages import message as _
from inventory_assets.model.wording.text import unaccented

Publishers = Mapping[str, Publisher]
"""By the words that name each one's place under `data_raw/`."""


@dataclass
class Chosen:
    sheet: Sheet
    recipe: Recipe
    """Without `columns`, it only steers the guess."""
    findings: Findings


def chosen_sheets(
    every: list[Sheet], tables: Sequence[RawTable], publishers: Publishers, whole_file: Findings
) -> list[Chosen]:
    raw, chosen = whole_file.raw, []
    sheets = [eurostat.with_a_column_each(sheet) for sheet in every if sheet.rows]
    publishers = {name: one for name, one in publishers.items() if one.dataset == DATASET_OF[tables[0].name]}
    recipes = [raw.options.with_keys(**one.stated) for one in raw.options.sheets] or [raw.options.with_keys()]
    for own in recipes:
        candidates = _named(own.sheet, sheets, raw) if own.sheet else _visible(sheets, every, whole_file)
        known = [None if own.columns else _publisher(sheet, publishers) for sheet in candidates]
        # A publisher that names its sheet knows the others to be of no use.
        picks = {sheet.member for sheet, one in zip(candidates, known, strict=True) if one and publishers[one].sheet}
        for sheet, name in zip(candidates, known, strict=True):
            if name or sheet.member not in picks:
                chosen.append(_with_recipe(sheet, own, name, publishers, tables, raw))
    if annexes := [one for one in chosen if annex.NAME in one.findings.recipe]:
        chosen = chosen if raw.options.sheets else annexes  # The other sheets of such a workbook are its notes.
    left_out = [one.label for one in sheets if not (one.hidden or any(one is other.sheet for other in chosen))]
    if left_out and not raw.options.sheet:
        whole_file.notices.append(_("Its recipe leaves out sheet %(names)s.", names=quoted(left_out)))
    return chosen


def _named(wanted: str, sheets: list[Sheet], raw: RawFile) -> list[Sheet]:
    if found := [sheet for sheet in sheets if wanted in (sheet.label, sheet.name, sheet.member)]:
        return found
    names = [sheet.label for sheet in sheets if sheet.label]
    fix = suggest(wanted, names) if names else "It is a single table, so remove `sheet` from its settings."
    raise InputError(Problem(raw.name, f"has no sheet {wanted!r}", fix))


def _visible(sheets: list[Sheet], every: list[Sheet], findings: Findings) -> list[Sheet]:
    for sheet in (sheet for sheet in sheets if sheet.hidden):
        findings.notices.append(_("Passed over sheet %(name)s, which is hidden.", name=repr(sheet.label)))
    if others := [sheet.member for sheet in every if sheet.member and not (sheet.rows or sheet.name)]:
        findings.notices.append(_("Passed over in the zip, as no table: %(names)s.", names=quoted(others)))
    return [sheet for sheet in sheets if not sheet.hidden]


def _header_at(sheet: Sheet, publisher: Publisher) -> int | None:
    wanted = set(map(unaccented, publisher.headers))
    rows = sheet.rows[:HEADER_WITHIN_ROWS] if publisher.sheet in (None, sheet.name) else ()
    return next((at for at, row in enumerate(rows) if wanted <= set(map(unaccented, row))), None)


def _publisher(sheet: Sheet, publishers: Publishers) -> str | None:
    """Of those that fit, the one with most headers, and then the last."""
    fitting = [name for name, publisher in publishers.items() if _header_at(sheet, publisher) is not None]
    return max(reversed(fitting), key=lambda name: len(publishers[name].headers), default=None)


def _with_recipe(
    sheet: Sheet, own: Recipe, known: str | None, publishers: Publishers, tables: Sequence[RawTable], raw: RawFile
) -> Chosen:
    """The user's keys are laid over the publisher's."""
    recipe = None if own.columns else eurostat.recipe_for(sheet, tables[0], raw.options.ignore_columns)
    if known:
        recipe = _for_its_columns(publishers[known], sheet)
    findings = Findings(raw, sheet.label)
    if NATIONAL_TOTALS in tables and not (own.columns or recipe) and (recipe := annex.recipe_for(sheet, findings)):
        known = annex.NAME
    in_settings = f"{SETTINGS_FILE} [files.{as_toml(raw.name)}]" if own.stated.keys() - {"sheet"} else None
    findings.recipe = " and ".join(filter(None, (known, in_settings)))
    findings.is_users_recipe = bool(own.columns or own.where or own.last_row or own.skip_rows)
    return Chosen(sheet, (recipe or Recipe()).with_keys(**own.stated | {"sheet": sheet.label or None}), findings)


def _for_its_columns(publisher: Publisher, sheet: Sheet) -> Recipe:
    """A column that is not among the publisher's `headers` may be absent."""
    at = _header_at(sheet, publisher) or 0
    names, keys = ColumnNames(sheet, sheet.rows[at], range(at, at + 1)), publisher.stated
    for key in keys.keys() & {"columns", "units", "values"} if publisher.header_row is None else ():
        keys[key] = {name: value for name, value in keys[key].items() if names.find(name)}
    if publisher.columns:
        keys.setdefault("header_row", int(sheet.row_numbers[at]))
    return Recipe(**keys)
