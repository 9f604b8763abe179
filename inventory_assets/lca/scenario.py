"""A scenario: what differs from the default case, as read from and written to TOML."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from pathlib import Path
from typing import Any, NamedTuple

import tomlkit

from inventory_assets.lca.inputs import DEFAULTS, FIELDS, Inputs
from inventory_assets.model.errors import InputError, InventoryError, Problem
from inventory_assets.model.toml_file import parse_toml

FORMAT_VERSION = 1
_TEXT_KEYS = ("name", "description")


class Remark(NamedTuple):
    """An error or a warning about the input named `key`."""

    key: str
    text: str

    def __str__(self) -> str:
        return f"`{self.key}`: {self.text}"


class ScenarioError(InventoryError):
    """Inputs that cannot be calculated, each with its key, so that the page can point at them."""

    def __init__(self, *remarks: Remark, file: str = "") -> None:
        self.remarks = remarks
        super().__init__("\n".join(f"{file}: {remark}" if file else str(remark) for remark in remarks))

    def in_file(self, file: str) -> "ScenarioError":
        return ScenarioError(*self.remarks, file=file)


@dataclass(frozen=True)
class Scenario:
    inputs: Inputs = field(default_factory=lambda: DEFAULTS)
    name: str = ""
    description: str = ""

    @property
    def changes(self) -> dict[str, Any]:
        return {key: value for key, value in self.inputs.items() if value != DEFAULTS[key]}

    def updated(self, document: Mapping[str, Any]) -> "Scenario":
        """This scenario with `document` on top: nested like a scenario file, or with dotted keys."""
        _check_version(document.get("format_version", FORMAT_VERSION))
        values: dict[str, Any] = {}
        faults = []
        for key, given in _flattened(document):
            try:
                if key in values:
                    raise ValueError("is given twice. Keep one")
                if key != "format_version":
                    values[key] = _parse(key, given)
            except ValueError as error:
                text = str(error)
                faults.append(Remark(key, text if text.endswith("?") else f"{text}."))
        if faults:
            raise ScenarioError(*faults)
        name, description = values.pop("name", self.name), values.pop("description", self.description)
        return Scenario({**self.inputs, **values}, name, description)

    def to_toml(self) -> str:
        document: dict[str, Any] = {"format_version": FORMAT_VERSION}
        document |= {key: getattr(self, key) for key in _TEXT_KEYS if getattr(self, key)}
        for key, value in self.changes.items():
            *sections, last = key.split(".")
            table = document
            for section in sections:
                table = table.setdefault(section, {})
            table[last] = int(value) if isinstance(value, float) and value.is_integer() else value
        return tomlkit.dumps(document)


def parse_scenario(content: bytes, file: str) -> Scenario:
    """`file` is how messages call it."""
    try:
        if document := parse_toml(content, file):
            return Scenario().updated(document)
    except ScenarioError as error:
        raise error.in_file(file) from None
    except (RecursionError, ValueError):
        raise InputError(Problem(file, "nests too deeply or holds an endless number", "Check it.")) from None
    # A file cut short, or one whose lines all became a comment, must not pass for the default case.
    raise InputError(Problem(file, "is empty", "For the default case, write `format_version = 1` in it."))


def read_scenario(path: Path, file: str) -> Scenario:
    try:
        return parse_scenario(path.read_bytes(), file)
    except OSError as error:
        raise InputError(Problem(file, f"cannot be read: {error.strerror}")) from None


def _check_version(version: Any) -> None:
    if str(version) in (f"{FORMAT_VERSION}", f"{FORMAT_VERSION}.0"):
        return
    if type(version) is int and version > FORMAT_VERSION:
        text = f"{version} is newer than this release reads ({FORMAT_VERSION}). Upgrade inventory-assets."
    else:
        text = f"{version!r:.40} is not a format version. Write {FORMAT_VERSION}, or leave it out."
    raise ScenarioError(Remark("format_version", text))


def _flattened(table: Mapping[Any, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in table.items():
        key = f"{prefix}{name}"
        if isinstance(value, Mapping) and key not in FIELDS and key not in _TEXT_KEYS:
            yield from _flattened(value, f"{key}.")
        else:
            yield key, value


def _parse(key: str, given: Any) -> Any:
    if key in FIELDS:
        return FIELDS[key].parse(given)
    if key in _TEXT_KEYS:
        if not isinstance(given, str):
            raise ValueError('is not text. Put it in "quotes"')
        # One line without control characters, which a terminal would obey.
        return " ".join("".join(letter if letter.isprintable() else " " for letter in given).split())
    raise ValueError(f"is not a known key. {_nearest_key(key)}")


def _nearest_key(key: str) -> str:
    if inside := [known for known in FIELDS if known.startswith(f"{key}.")]:
        return f"It is a section, with keys such as {inside[0]}"
    last = key.rpartition(".")[2]
    if last in (*_TEXT_KEYS, "format_version"):
        return f"Move {last} above the first [section]"
    misplaced = [known for known in FIELDS if known.endswith(f".{last}")]
    near = get_close_matches(key.lower(), misplaced, 1, 0) or get_close_matches(key.lower(), FIELDS, 1, 0.6)
    return f"Did you mean {near[0]}?" if near else "Check its spelling and its [section]"
