"""The files of a data set: which count, their vintage, their hash and their citation."""

import hashlib
import json
import os
import re
import unicodedata
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path, PurePath, PurePosixPath

from pydantic import field_validator

from inventory_assets.lineage.hashing import sha256_of
from inventory_assets.model.configuration.recipe import as_toml
from inventory_assets.model.configuration.settings import (
    ACCEPTED_FILE,
    CORRECTIONS_FILE,
    PARAGRAPHS_FILE,
    SETTINGS_FILE,
    SOURCES_FILE,
    FileOptions,
)
from inventory_assets.model.configuration.toml_file import Strict, read_toml
from inventory_assets.model.declarations.datasets import DATASETS, OTHER_FOLDERS
from inventory_assets.model.errors import Problem, suggest
from inventory_assets.model.names.provinces import find_province
from inventory_assets.model.names.quality import REPORTED, find_quality
from inventory_assets.model.project import WHAT_IF, Project
from inventory_assets.model.wording.messages import message as _

CITATION_SUFFIX = ".citation.toml"
KEPT_SUFFIX = ".kept.parquet"
"""Ends the name under which an edition keeps the reading of a very large file."""
UNDATED = "9999-99"
"""Sorts after every vintage: an undated file counts as newest."""

_SYSTEM_FILES = {"thumbs.db", "desktop.ini", "__macosx"}
_REMEMBER_HASH_FROM_BYTES = 32_000_000


class Citation(Strict):
    publisher: str = ""
    """Who published the figures."""
    title: str = ""
    """The name of the table or the document."""
    date: str = ""
    """When it was published."""
    licence: str = ""
    """The terms on which it may be used."""
    caveats: str = ""
    """What a reader of the results should know about it."""
    reason: str = ""
    """Why the file changes earlier results, for the table of recalculations."""
    quality: str = REPORTED
    """The quality label of its values, such as `"provisional"`."""
    absent_provinces: tuple[str, ...] = ()
    """The provinces that have none of what the file counts."""
    incomplete_years: tuple[int, ...] = ()
    """The years that lack provinces, and so cannot serve as a proxy."""
    whole_network: bool = False
    """With `true`, its counted sections are all of their owner's roads, even where other counts have more."""

    @field_validator("date", mode="before")
    @classmethod
    def _as_text(cls, value: object) -> str:
        return str(value)

    @field_validator("quality")
    @classmethod
    def _known_quality(cls, text: str) -> str:
        if (quality := find_quality(text)) is None:
            raise ValueError(f"{text!r} is not a quality label, such as 'fitted' or 'assumed'")
        return quality

    @field_validator("absent_provinces", mode="before")
    @classmethod
    def _as_codes(cls, names: object) -> list[str]:
        if not isinstance(names, list):
            raise ValueError('write a list, such as ["51", "52"]')
        if unknown := [name for name in names if find_province(str(name)) is None]:
            raise ValueError(f"{unknown[0]!r} is not a province")
        return [str(find_province(str(name))) for name in names]


@dataclass(frozen=True)
class RawFile:
    path: Path
    name: str
    """How messages and tables call it: its path under `data_raw/`."""
    sha256: str
    options: FileOptions = field(hash=False)
    layer: int = 0
    """0 in the project, and above that in a what-if, which outranks the one that it builds on."""

    @property
    def vintage(self) -> str:
        """As it ranks: a what-if's file comes after every file of the project."""
        return (f"{WHAT_IF} {self.layer:03} " if self.is_what_if else "") + self.date

    @property
    def date(self) -> str:
        return self.options.vintage or vintage_of(self.path)

    @property
    def is_what_if(self) -> bool:
        return plain_name(self.name) != self.name

    def setting(self, key: str, value: str | int | bool | list[str] | list[int]) -> str:
        """The words that tell a user how to set one of this file's options. A list adds to the one that is set."""
        present = getattr(self.options, key)
        value = list(dict.fromkeys([*present, *value])) if isinstance(value, list) else value
        where = {"line": f"{key} = {as_toml(value)}", "section": f"files.{as_toml(self.name)}", "file": SETTINGS_FILE}
        if key in self.options.model_fields_set:
            return _("write `%(line)s` under `[%(section)s]` in %(file)s", **where)
        return _("add `%(line)s` under `[%(section)s]` in %(file)s", **where)


def vintage_of(path: PurePath) -> str:
    dated = re.match(r"\d{4}-(0[1-9]|1[0-2])(?!\d)", path.name)
    return dated[0] if dated else UNDATED


def is_passed_over(name: str) -> bool:
    """Hidden files, and the lock and backup files of office programs and editors."""
    return name.startswith((".", "~$")) or name.endswith("~") or name.lower() in _SYSTEM_FILES


def list_files(folder: Path) -> list[Path]:
    """Every file that counts, citations included, in a fixed order. A missing folder has none."""
    if not folder.is_dir():
        return []
    # By name, as Windows would sort paths without regard to case.
    entries = [folder / name for name in sorted(one.name for one in folder.iterdir()) if not is_passed_over(name)]
    return [path for entry in entries for path in (list_files(entry) if entry.is_dir() else [entry])]


def project_files(project: Project) -> list[Path]:
    """All of `data_raw/` but the inbox."""
    return [path for path in list_files(project.data_raw) if not path.is_relative_to(project.inbox)]


def is_citation(path: Path) -> bool:
    return path.name.endswith(CITATION_SUFFIX)


def citation_name(name: str) -> str:
    return PurePosixPath(name).with_suffix(CITATION_SUFFIX).as_posix()


def citation_beside(path: Path) -> Path | None:
    stems = (path.stem, Path(path.stem).stem if path.suffix.lower() in (".gz", ".xz", ".zip") else path.stem)
    return next((found for stem in stems if (found := path.with_name(stem + CITATION_SUFFIX)).exists()), None)


def read_citation(path: Path, name: str) -> Citation:
    """The citation beside a data file, or an empty one."""
    sidecar = citation_beside(path)
    return read_toml(sidecar, name[: name.rfind("/") + 1] + sidecar.name, Citation) if sidecar else Citation()


def relative_name(path: Path, folder: Path) -> str:
    # macOS stores accents apart from their letters; one form keeps names equal across machines.
    return unicodedata.normalize("NFC", path.relative_to(folder).as_posix())


def name_in(project: Project, path: Path) -> str:
    return project.tried.name if project.tried and path == project.tried.path else relative_name(path, project.data_raw)


def plain_name(name: str) -> str:
    """The name that a what-if's file would have in the project."""
    return name.split("/", 2)[-1] if name.startswith(f"{WHAT_IF}/") else name


def input_files(project: Project, folder: str) -> list[Path]:
    """The files under one folder of `data_raw/`. A what-if adds its own, which replace those of the same name."""
    found = {relative_name(path, layer): path for layer in project.layers for path in list_files(layer / folder)}
    if (tried := project.tried) and plain_name(tried.name).startswith(f"{folder}/"):
        found.pop(plain_name(tried.name), None)
        found |= {tried.name: tried.path} if tried.path else {}
    return list(found.values())


def hash_folder(project: Project, folder: str) -> dict[str, str]:
    """Name and SHA-256 of each file under one folder of `data_raw/`."""
    return {name_in(project, path): _hash(project, path) for path in input_files(project, folder)}


def hash_project(project: Project) -> dict[str, str]:
    return {name_in(project, path): _hash(project, path) for path in project_files(project)}


def cache_folder(project: Project, name: str) -> Path:
    return (project.tried and project.tried.name == name and project.tried.cache) or project.cache


def _hash(project: Project, path: Path) -> str:
    status = path.stat()
    if status.st_size < _REMEMBER_HASH_FROM_BYTES or os.name == "nt":  # Windows gives no change time.
        return sha256_of(path)
    # Unlike the modification time, the change time cannot be set back, so a rewritten file never matches.
    identity = f"{status.st_size}-{status.st_mtime_ns}-{status.st_ctime_ns}-{status.st_ino}"
    return _remembered_hash(project, path, identity)


@lru_cache
def _remembered_hash(project: Project, path: Path, identity: str) -> str:
    name = name_in(project, path)
    note = cache_folder(project, name) / f"{hashlib.sha256(name.encode()).hexdigest()[:16]}.hash.json"
    with suppress(OSError, ValueError, KeyError):
        return json.loads(note.read_text())[identity]
    digest = sha256_of(path)
    with suppress(OSError):
        note.parent.mkdir(parents=True, exist_ok=True)
        note.write_text(json.dumps({identity: digest}))
    return digest


def strays(project: Project) -> list[Problem]:
    """Files and folders of `data_raw/` that no data set would read, or a change to it that is only half made."""
    if project.unfinished_change.exists():
        fix = "Run `inventory upgrade` or `inventory what-if NAME --adopt` again, whichever it was, to finish it."
        return [Problem("data_raw/", "is only partly changed, as an upgrade or an adoption was interrupted", fix)]
    known = [*DATASETS, *OTHER_FOLDERS]
    problems = []
    for entry in (entry for layer in project.layers for entry in sorted(layer.iterdir())):
        if is_passed_over(entry.name) or (entry.is_dir() and entry.name in known):
            continue
        if entry in (project.inbox, project.data_raw / ACCEPTED_FILE, project.data_raw / PARAGRAPHS_FILE):
            continue
        if entry.is_dir() and list_files(entry):
            problems.append(
                Problem(f"{name_in(project, entry)}/", "is not a data set's folder", suggest(entry.name, known))
            )
        elif entry.is_file() and entry.name not in (SETTINGS_FILE, SOURCES_FILE, CORRECTIONS_FILE):
            fix = f"Move it out of data_raw/, or into one of: {', '.join(known)}."
            problems.append(Problem(name_in(project, entry), "lies outside every data set's folder", fix))
    return problems
