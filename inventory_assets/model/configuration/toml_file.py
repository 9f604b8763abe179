"""Read a TOML file as people save it, into a validated model."""

import re
import tomllib
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError

from inventory_assets.model.errors import InputError, Problem
from inventory_assets.model.wording.text import decode

Model = TypeVar("Model", bound=BaseModel)


class Strict(BaseModel):
    """A misspelt key is an error, never a setting that silently does nothing."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)


def plain_text(content: bytes) -> str:
    """Pasted text brings no-break spaces, which look like any other."""
    return re.sub(r"\r\n?", "\n", decode(content)[0]).replace("\u00a0", " ")


def parse_toml(content: bytes, name: str) -> dict[str, Any]:
    try:
        return tomllib.loads(plain_text(content))
    except (ValueError, RecursionError) as error:
        fix = 'Write `key = value` lines, with text in straight "quotes" and a decimal point in numbers.'
        raise InputError(Problem(name, f"is not valid TOML: {error}", fix)) from None


def read_toml(path: Path, name: str, model: type[Model]) -> Model:
    """`name` is how messages call the file."""
    return validated(load_toml(path, name), name, model)


def load_toml(path: Path, name: str) -> dict[str, Any]:
    try:
        return parse_toml(path.read_bytes(), name)
    except OSError as error:
        raise InputError(Problem(name, f"cannot be read: {error.strerror}")) from None


def validated(content: dict[str, Any], name: str, model: type[Model], context: Any = None) -> Model:
    try:
        return model.model_validate(content, context=context)
    except ValidationError as error:
        raise InputError(*(_problem(name, detail) for detail in error.errors())) from None


def _problem(name: str, detail: Any) -> Problem:
    key = ".".join(str(part) for part in detail["loc"])
    if detail["type"] == "extra_forbidden":
        return Problem(name, f"`{key}` is not a known key", "Check its spelling and its [section].")
    if detail["type"] == "missing":
        return Problem(name, f"`{key}` is missing", "Add it.")
    return Problem(name, f"`{key}`: {detail['msg'].removeprefix('Value error, ')}")
