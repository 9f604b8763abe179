"""Write a guessed layout down as a recipe, and a recipe as the settings that state it."""

from collections.abc import Collection, Sequence
from typing import Any

import pandas as pd

from inventory_assets.ingest.files import RawFile
from inventory_assets.ingest.findings import Findings
from inventory_assets.ingest.layout import aspects, labels, titles
from inventory_assets.ingest.layout.labels import TOTAL, Label
from inventory_assets.ingest.layout.naming import ColumnNames
from inventory_assets.ingest.layout.roles import ANY_VALUE, Layout, word_for
from inventory_assets.model.configuration.recipe import EVERY_YEAR, UNDECIDED, Meaning, Recipe, as_toml, toml_lines
from inventory_assets.model.declarations.datasets import DATASET_OF, DATASETS
from inventory_assets.model.names.units import Unit, unit_name
from inventory_assets.model.names.vocabulary import PROVINCE, YEAR, find_day, find_year
from inventory_assets.model.wording.messages import message as _


def recipe_of(layout: Layout, findings: Findings, undecided: Collection[int] | None = None) -> Recipe:
    """With `undecided` columns it is a partial recipe, which leaves those and all else in doubt to be filled in."""
    sheet, table = layout.sheet, layout.table
    names = ColumnNames(sheet, layout.header, layout.header_rows)
    meanings: dict[int, Meaning] = {at: aspect.word for at, aspect in layout.breakdowns.items()}
    meanings |= {at: word_for(dimension.name) for at, dimension in layout.keys.items()}
    meanings |= {at: role for role, at in layout.roles.items()}
    fixed, units = {word_for(name): text for name, text in layout.fixed.items()}, {}
    is_by_row = bool({"unit", "quantity"} & layout.roles.keys())
    for at, label in layout.values.items():
        quantity, unit = _quantity_and_unit(layout, label, findings)
        if undecided is not None and quantity == ANY_VALUE and len(table.measures) > 1 and not is_by_row:
            quantity = UNDECIDED
        members = {word_for(name): "Total" if text == TOTAL else str(text) for name, text in label.members}
        meanings[at] = ({} if quantity == ANY_VALUE else {"quantity": quantity}) | members if members else quantity
        if unit and is_by_row and not label.unit:
            fixed["unit"] = unit_name(unit)
        elif unit or labels.units_in(table, layout.header[at].split(" / ")) != Label():
            units[at] = unit_name(unit) if unit else ""
    meanings |= dict.fromkeys(undecided or (), UNDECIDED)
    fixed |= {word_for(key.name): UNDECIDED for key in table.keys if key.name in layout.lacking}
    name_of = {at: names.of(at) for at in meanings} | _one_name_for_years(names.years, meanings, units)
    for at in sheet.unfolded:
        meanings[at], name_of[at] = (
            tuple(word_for(layout.header[level]) for level in sheet.unfolded),
            sheet.position(at),
        )
    numbers = [int(sheet.row_numbers[at]) for at in layout.header_rows]
    return Recipe(
        sheet=sheet.label or None,
        table=table.name if len(DATASETS[DATASET_OF[table.name]]) > 1 else None,
        header_row=(min(numbers), max(numbers)) if any(numbers) else 0,
        columns={name_of[at]: meaning for at, meaning in sorted(meanings.items())},
        units={name_of[at]: unit for at, unit in units.items() if meanings[at] != UNDECIDED},
        fixed=fixed,
        fill_down=tuple(map(names.of, [] if layout.lacking else _continued_by_blanks(layout, findings))),
    )


def _quantity_and_unit(layout: Layout, label: Label, findings: Findings) -> tuple[str, Unit | None]:
    """What the header leaves open, the titles and the names of the sheet and the file may say."""
    table, unit, roles = layout.table, label.unit, layout.roles
    fitting = [table.measure(name) for name in label.measures]
    if not fitting and len(table.measures) > 1:
        fitting = labels.measures_named_in(table, " | ".join(layout.context))
    fitting = fitting or list(table.measures)
    has_unit_column = "unit" in roles and not layout.body[roles["unit"]].equals("").any()
    is_stated = unit or has_unit_column or findings.raw.options.unit or "quantity" in label.names
    if not is_stated and (found := titles.unit_in(layout, table.measures if "quantity" in roles else fitting)):
        unit = found[0]
        findings.notices.append(_("Took the unit from %(text)s.", text=repr(found[1][:80])))
    if not ({"unit", "quantity"} & roles.keys() or findings.raw.options.unit):
        fitting = [measure for measure in fitting if not unit or unit.base in (measure.unit, "")] or fitting
        fitting = fitting[:1] if table.levels_compete and len({one.unit for one in fitting}) == 1 else fitting
    return fitting[0].name if len(fitting) == 1 else ANY_VALUE, unit


def _one_name_for_years(years: dict[int, str], meanings: dict[int, Meaning], units: dict[int, str]) -> dict[int, str]:
    """Columns that differ only in the year that heads them share a line, which serves next year's file too."""
    rests = []
    for at, text in years.items():
        rest = dict(meaning) if isinstance(meaning := meanings.get(at), dict) else {}
        own = rest.pop(YEAR.name, "")
        if (find_year(own), find_day(own)) != (find_year(text), find_day(text)):
            return {}
        rests.append((rest, units.get(at)))
    if not rests or any(one != rests[0] for one in rests):
        return {}
    shared = rests[0][0]
    meanings |= dict.fromkeys(years, shared if shared.keys() - {"quantity"} else shared.get("quantity", ANY_VALUE))
    return dict.fromkeys(years, EVERY_YEAR)


def _continued_by_blanks(layout: Layout, findings: Findings) -> list[int]:
    """A pivot table writes a label only on the first of its rows."""
    stubs = sorted([*layout.keys, *(at for at, aspect in layout.breakdowns.items() if aspect is not aspects.REMARK)])
    stubs = [at for at in stubs if at < min(layout.values, default=0)]
    if len(stubs) < 2 or not layout.first_rows() or not layout.body[stubs[0]][0]:
        return []
    first, last = layout.body[stubs[0]], layout.body[stubs[-1]]
    blank = first.equals("") & ~last.equals("")
    if not (blank & ~last.where(labels.is_total)).any():
        return []
    written = first.texts[first.codes[~first.equals("") & ~last.equals("")]]
    if (written[1:] == written[:-1]).any():
        return []
    dimension, name = layout.keys.get(stubs[0]), layout.header[stubs[0]]
    rest = pd.DataFrame({at: layout.body[at].codes[blank] for at in stubs[1:]})
    if (dimension in layout.table.keys and dimension is not PROVINCE) or rest.duplicated().any():
        findings.notices.append(_("Took each blank under %(name)s for the label above it.", name=repr(name)))
        return stubs[:-1]
    if len(written) == 1 and layout.table.additive and dimension in layout.table.details:
        cause, fix = "may hold for the blanks under it, or only for its own row", "Fill them in, or move it down."
        findings.refuse(cause, fix, layout.sheet.row_numbers[layout.header_rows.stop], name, written[0])
    return []


def as_settings(raw: RawFile, recipes: Sequence[Recipe], remarks: Sequence[str] = ()) -> str:
    """The file's whole section of the settings, with these recipes, one for each sheet that is read."""
    own: dict[str, Any] = raw.options.model_dump(exclude_defaults=True, exclude={*Recipe.model_fields, "sheets"})
    section = f"files.{as_toml(raw.name)}"
    lines = [*(f"# {' '.join(remark.split())}" for remark in remarks), f"[{section}]", *toml_lines(own)]
    for recipe in recipes:
        lines += [*(["", f"[[{section}.sheets]]"] if len(recipes) > 1 else []), *toml_lines(recipe.stated)]
    return "\n".join(lines)
