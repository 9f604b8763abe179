"""The page of settings."""

import json
from typing import Literal, get_args, get_origin

from inventory_assets.ingest.files import Citation
from inventory_assets.model.configuration import settings
from inventory_assets.model.configuration.corrections import Correction
from inventory_assets.model.configuration.recipe import Recipe
from inventory_assets.model.configuration.sources import Source
from tests.manual.generated.markdown import docstrings, table

INTRODUCTION = """# Settings

The settings are TOML files in `data_raw/`, and an unknown key is an error. A key that belongs to no `[section]` must
stand at the top of its file, above the first section.
"""
SECTIONS = [
    ("## inventory.toml", "Every key is optional.", settings.Settings),
    ("### A fill", "`[gaps.SERIES]` [fills the missing years](methods.md#filling-gaps) of a series.", settings.Gap),
    ("### One file", '`[files."FOLDER/NAME"]` says what a file does not say about itself.', settings.FileOptions),
    ("### A recipe", "The keys of a [recipe](recipes.md) stand in that same section.", Recipe),
    ("### Limits of the checks", "`[warnings]` sets two limits of [the checks](checks.md).", settings.Warnings),
    ("### The Monte Carlo", "`[monte_carlo]` steers the [uncertainty](uncertainty.md).", settings.MonteCarlo),
    ("### E-mail", "`[failure_email]` says who hears of a failed run.", settings.FailureEmail),
    ("## sources.toml", "Each section is a source. [Add a source](../guides/add-a-source.md) shows one.", Source),
    ("## corrections.toml", "Each section is a [correction](bundled-data.md#corrections).", Correction),
    ("## A citation", "`NAME.citation.toml` [describes the file](inputs.md#citations) beside it.", Citation),
]
OWN_SECTIONS = {"failure_email", "gaps", "files", "warnings", "monte_carlo"}


def choices(kind):
    return get_args(kind) if get_origin(kind) is Literal else [one for part in get_args(kind) for one in choices(part)]


def row(name, field, text):
    default = field.get_default(call_default_factory=True)
    shown = "required" if field.is_required() else "" if default in (None, "", (), {}) else f"`{json.dumps(default)}`"
    *others, last = [f"`{one}`" for one in choices(field.annotation)] or [""]
    return [f"`{name}`", shown, f"{text} The choices are {', '.join(others)} and {last}." if last else text]


def page():
    lines = [INTRODUCTION]
    for heading, opening, model in SECTIONS:
        texts = docstrings(model)
        own = [name for name in model.__annotations__ if name not in OWN_SECTIONS]
        rows = [row(name, model.model_fields[name], texts[name]) for name in own]
        lines += [heading, "", opening, "", *table(["Key", "Default", "Meaning"], rows)]
    return "\n".join(lines)
