"""Adopt a new project's settings where the user chose nothing else, keeping the user's comments."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import takewhile
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError

from inventory_assets.model.configuration.settings import SETTINGS_FILE, SOURCES_FILE
from inventory_assets.model.configuration.toml_file import plain_text
from inventory_assets.model.errors import InputError, InventoryError
from inventory_assets.model.project import Project
from inventory_assets.model.wording.text import decode
from inventory_assets.trials.upgrade.installed import OF_WHOLE_TABLES, Installed, choices, choices_in, fingerprint


@dataclass(frozen=True)
class Default:
    file: str
    name: str
    value: Any
    """None for one that a new project no longer has."""
    left_because: str = ""

    @property
    def title(self) -> str:
        shown = self.value is not None and not isinstance(self.value, dict) and self.file == SETTINGS_FILE
        return f"{self.file}: {self.name}" + (f" = {tomlkit.item(self.value).as_string()}" if shown else "")

    @property
    def action(self) -> str:
        return "unset" if self.value is None else "set"

    @property
    def path(self) -> list[str]:
        return [self.name] if self.file in OF_WHOLE_TABLES else self.name.split(".", 1)


def new_defaults(project: Project, file: str, then: Installed, now: Installed) -> list[Default]:
    """Those that have changed since they were installed, and that the project does not have."""
    old, new, own = then.defaults[file], now.defaults[file], choices(project, file)
    sources, old_sources = choices(project, SOURCES_FILE), then.defaults[SOURCES_FILE]

    def objection(name: str) -> str:
        section, _, key = name.partition(".")
        if name in own and own[name] != old.get(name):
            return "you set your own"
        if file != SETTINGS_FILE and name in old and name not in own:
            return "you removed it"
        if file == SOURCES_FILE and f"{section}.nfr" in old and f"{section}.nfr" not in own:
            return "you removed the source"
        proxy = f"{key}.proxy"
        if section == "proxies" and sources.get(proxy) not in (
            old_sources.get(proxy),
            now.defaults[SOURCES_FILE].get(proxy),
        ):
            return f"you changed that source in {SOURCES_FILE}"
        return ""

    changed = [name for name in new | old if new.get(name) not in (old.get(name), own.get(name))]
    return [Default(file, name, new.get(name), objection(name)) for name in changed]


def adopt(project: Project, bundle: Project, then: Installed, defaults: Sequence[Default]) -> bytes:
    """The new content of the one file that `defaults` belong to."""
    file = defaults[0].file
    path, bundled = project.data_raw / file, (bundle.data_raw / file).read_bytes()
    wanted = choices(project, file) | {one.name: one.value for one in defaults}
    wanted = {name: value for name, value in wanted.items() if value is not None}
    if fingerprint(path) == then.files.get(file) and wanted == choices_in(bundled, file):
        return bundled
    if (content := rewritten(path, defaults, bundled.decode().splitlines())) is None:
        raise InventoryError(f"it does not fit the way {file} is written. Copy it from a new project")
    return content


def rewritten(path: Path, defaults: Sequence[Default], reasons: list[str]) -> bytes | None:
    """The file with those choices made and its comments kept, if its layout allows. `reasons` may comment them."""
    file, original = defaults[0].file, path.read_bytes() if path.exists() else b""
    text, own = decode(original)[0], choices_in(original, file)
    wanted = own | {one.name: one.value for one in defaults}
    wanted = {name: value for name, value in wanted.items() if value is not None}
    plain = plain_text(original).rstrip("\n") + "\n"
    # Among dotted keys, a table's header would capture the lines after it. Inline tables fit anywhere.
    for start, inline in ((_with_places(plain, defaults, own), False), (plain, True)):
        with suppress(TOMLKitError, InputError, ValueError):
            document = tomlkit.parse(start)
            for default in defaults:
                _set(document, default, reasons, inline)
            content = document.as_string().replace("\n", "\r\n" if "\r\n" in text else "\n").encode()
            if choices_in(content, file) == wanted:
                return content
    return None


def _with_places(text: str, defaults: Sequence[Default], own: dict[str, Any]) -> str:
    """A line for each new key, after its section's last. tomlkit would put it below the next section's comments."""
    for default in defaults:
        if len(default.path) == 2 and default.name not in own and not isinstance(default.value, dict):
            section, key = default.path
            last_key = rf"^\[{re.escape(section)}\].*\n(?:(?:[ \t]*(?:#.*)?\n)*[^\[#\n].*\n)*"
            text = re.sub(last_key, rf"\g<0>{key} = 0\n", text, count=1, flags=re.MULTILINE)
    return text


def _set(document: Any, default: Default, bundled: list[str], inline: bool) -> None:
    *section, key = default.path
    is_table = isinstance(default.value, dict)
    if section and section[0] not in document:
        document[section[0]] = tomlkit.table(is_super_table=is_table)
    table = document[section[0]] if section else document
    if default.value is None:
        del table[key]
    elif key in table and is_table:
        for name in [name for name in table[key] if name not in default.value]:
            del table[key][name]
        table[key].update(default.value)
    elif isinstance(table, tomlkit.items.InlineTable):
        table[key] = default.value
    elif is_table and inline:
        table[key] = tomlkit.inline_table()
        table[key].update(default.value)
    elif is_table:
        table[key] = _commented_table(default, bundled)
    else:
        item, reason = tomlkit.item(default.value), _comments(bundled, rf"{re.escape(key)}\s*=")
        has_comment = key in table and getattr(table[key], "trivia", item.trivia).comment
        table[key] = item.comment(" ".join(reason)) if reason and not has_comment else item


def _commented_table(default: Default, bundled: list[str]) -> Any:
    table = tomlkit.table()
    for line in _comments(bundled, re.escape(f"[{default.name}]"), is_table=True):
        table.add(tomlkit.comment(line))
    table.update(default.value)
    return table.add(tomlkit.nl())


def _comments(lines: list[str], start: str, is_table: bool = False) -> list[str]:
    """The reason that a new project gives for a line, or for a table and its lines."""
    at = next((at for at, line in enumerate(lines) if re.match(start, line)), None)
    if at is None:
        return []
    above = list(takewhile(lambda line: line.startswith("#"), reversed(lines[:at])))[::-1]
    own = takewhile(lambda line: line and not line.startswith("["), lines[at + 1 :]) if is_table else []
    found = (re.search(r"(?:^|\s)# ?(.+)", line) for line in (*above, lines[at], *own))
    return [comment[1] for comment in found if comment]
