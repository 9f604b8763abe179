"""What `init` or `upgrade` last gave a project. Whatever differs from it is the user's work."""

import codecs
import hashlib
import json
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from inventory_assets.ingest.files import name_in, project_files
from inventory_assets.model.configuration.settings import ACCEPTED_FILE, CORRECTIONS_FILE, SETTINGS_FILE, SOURCES_FILE
from inventory_assets.model.configuration.toml_file import parse_toml
from inventory_assets.model.errors import StorageError
from inventory_assets.model.project import PACKAGE, Project

FORMAT_VERSION = 1
RECORD = "installed.json"
CONFIGURATION = (SOURCES_FILE, CORRECTIONS_FILE, SETTINGS_FILE)
MERGED = (*CONFIGURATION, ACCEPTED_FILE)
"""The files whose bundled entries can join a user's own."""
OF_WHOLE_TABLES = (CORRECTIONS_FILE, ACCEPTED_FILE)

_FIRST_RELEASE = Path(__file__).with_name("first_release.json")
"""Stands in for the record, which that release did not write."""


@dataclass(frozen=True)
class Installed:
    files: dict[str, str]
    """The `fingerprint` of each file, by its name under `data_raw/`."""
    defaults: dict[str, dict[str, Any]]
    """The `choices` of each configuration file."""

    @classmethod
    def of_bundle(cls, bundle: Project) -> "Installed":
        files = {name_in(bundle, path): fingerprint(path) for path in project_files(bundle)}
        return cls(files, {name: choices(bundle, name) for name in MERGED})

    @classmethod
    def in_project(cls, project: Project) -> "Installed":
        path = project.root / RECORD
        try:
            stored = json.loads((path if path.exists() else _FIRST_RELEASE).read_bytes())
            if stored["format_version"] > FORMAT_VERSION:
                raise StorageError(f"{path} was written by a later release. Upgrade inventory-assets.")
            defaults = {ACCEPTED_FILE: {}} | stored["defaults"]  # Releases up to 1.1.0 had no such file.
            return cls(dict(stored["files"]), {name: dict(defaults[name]) for name in MERGED})
        except (ValueError, KeyError, TypeError) as error:
            fix = "Restore it, or delete it: files of later releases than the first then count as your own."
            raise StorageError(f"{path} is damaged ({error}). {fix}") from None

    def as_bytes(self) -> bytes:
        stored = {"format_version": FORMAT_VERSION, **asdict(self)}
        return json.dumps(stored, indent=1, sort_keys=True).encode() + b"\n"


def missing_project_files(project: Project) -> dict[str, bytes]:
    """Those beside `data_raw/` that it was never given. A project with a record was, and may have deleted them."""
    names = () if (project.root / RECORD).exists() else ("dg.toml", "inventory_project.py")
    return {
        name: (PACKAGE / "project_files" / name).read_bytes() for name in names if not (project.root / name).exists()
    }


def fingerprint(path: Path) -> str:
    """Empty for no file. Line ends and a byte-order mark, which tools change unasked, are no edit."""
    if not path.is_file():
        return "a folder" if path.exists() else ""
    return hashlib.sha256(path.read_bytes().removeprefix(codecs.BOM_UTF8).replace(b"\r\n", b"\n")).hexdigest()


def choices(project: Project, file: str) -> dict[str, Any]:
    path = project.data_raw / file
    return choices_in(path.read_bytes(), file) if path.exists() else {}


def choices_in(content: bytes, file: str) -> dict[str, Any]:
    """The parts of a file that are adopted whole or not at all: `last_year`, `gaps.mileage`, or one correction."""
    return choices_of(parse_toml(content, file), file)


def choices_of(parsed: dict[str, Any], file: str) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for name, value in parsed.items():
        is_section = isinstance(value, dict) and file not in OF_WHOLE_TABLES
        found |= {f"{name}.{key}": one for key, one in value.items()} if is_section else {name: value}
    return found
