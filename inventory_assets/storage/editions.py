"""Editions on disk: `editions/NAME/` holds `data_raw/`, `inventory.duckdb` and a manifest of their hashes."""

import json
import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from inventory_assets.lineage.hashing import sha256_of
from inventory_assets.model.errors import StorageError, WrongCallError, suggest
from inventory_assets.model.project import DATABASE, MANIFEST, Project
from inventory_assets.model.wording.messages import message as _
from inventory_assets.model.wording.messages import sentences

FORMAT_VERSION = 1
MANIFEST_HASH = "manifest.sha256"
REVIEW = "review.json"
"""The findings as they stood, with their reasons. Releases up to 1.1.0 wrote none."""
RESULTS = "results"
"""The folder that holds the same tables as Parquet, for the archive. The first release wrote none."""

_NAME = re.compile(r"[^\W_]([\w.-]{0,62}[^\W_])?")
_RESERVED_ON_WINDOWS = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)


@dataclass(frozen=True)
class Edition:
    name: str
    folder: Path
    manifest: dict[str, Any]

    @property
    def database(self) -> Path:
        return self.folder / DATABASE

    def require_intact_results(self) -> None:
        if not self.database.is_file() or sha256_of(self.database) != self.manifest["files"].get(DATABASE):
            altered = _("The results of edition %(name)s were altered after it was frozen.", name=self.name)
            fix = _("Run `inventory verify %(name)s`, and restore it from a backup.", name=self.name)
            raise StorageError(sentences(altered, fix))


def edition_folder(project: Project, name: str) -> Path:
    if not _NAME.fullmatch(name) or _RESERVED_ON_WINDOWS.fullmatch(name):
        raise WrongCallError(
            f"{name!r} cannot name an edition. Use up to 64 letters and digits, with . - _ inside, as in 2026-v2."
        )
    return project.editions / name


def edition_names(project: Project) -> list[str]:
    folders = project.editions.iterdir() if project.editions.is_dir() else ()
    return sorted(folder.name for folder in folders if folder.is_dir() and _NAME.fullmatch(folder.name))


def load_edition(project: Project, name: str) -> Edition:
    folder = edition_folder(project, name)
    if not folder.is_dir():
        names = edition_names(project)
        fix = suggest(name, names) if names else "Make one with `inventory freeze NAME`."
        raise WrongCallError(f"There is no edition {name!r}. {fix}")
    try:
        manifest = json.loads((folder / MANIFEST).read_bytes())
        if manifest["format_version"] > FORMAT_VERSION:
            raise StorageError(f"Edition {name} was frozen by a later release. Upgrade inventory-assets.")
        if not (isinstance(manifest["files"], dict) and isinstance(manifest["frozen_at"], str)):
            raise ValueError("it lists no files")
    except (OSError, ValueError, KeyError, TypeError) as error:
        message = f"{MANIFEST} of edition {name} is missing or altered ({error}). Restore it from a backup."
        raise StorageError(message) from None
    return Edition(name, folder, manifest)


def last_edition(project: Project) -> Edition | None:
    """Of those whose manifest can be read, as a damaged edition must not stop a build."""
    editions = []
    for name in edition_names(project):
        with suppress(StorageError):
            editions.append(load_edition(project, name))
    return max(editions, key=lambda edition: edition.manifest["frozen_at"], default=None)


def list_editions(project: Project) -> list[Edition]:
    """Oldest first."""
    editions = [load_edition(project, name) for name in edition_names(project)]
    return sorted(editions, key=lambda edition: edition.manifest["frozen_at"])
