"""The record beside each asset's files: what they hold and what they were made from."""

import hashlib
import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NotRequired, TypedDict

from inventory_assets.lineage.hashing import sha256_of
from inventory_assets.model.errors import StorageError
from inventory_assets.model.project import Project
from inventory_assets.storage.disk import replacing

FORMAT_VERSION = 1
WHOLE = 0
"""Stands for the year in an asset that is not yearly, and in a row that holds for every year."""


class Input(TypedDict):
    digest: str
    files: NotRequired[dict[str, str]]
    """The raw files behind it, with their hashes, for saying which one changed."""


class Part(TypedDict):
    """One year of an asset, or the whole of one that is not yearly."""

    inputs: dict[str, Input]
    content_hash: str
    code_version: str
    run_id: str
    built_at: str
    warnings: dict[str, str]
    """The message of each check that warned."""
    findings: NotRequired[list[dict[str, Any]]]
    """The same, as data. Releases up to 1.1.0 stored none."""


Slices = dict[str, dict[str, dict[str, Input]]]
"""Digests of a clean table's values, by table, slice and year, so that a change reaches only its users."""


@dataclass
class Record:
    parts: dict[int, Part] = field(default_factory=dict)
    files: dict[str, str] = field(default_factory=dict)
    """SHA-256 of each stored file, by its path under `warehouse/`."""
    slices: Slices = field(default_factory=dict)
    damaged: bool = False


def digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:16]


def folder_of(project: Project, asset: str) -> Path:
    return project.warehouse / "parquet" / asset


def load_record(project: Project, asset: str) -> Record:
    """An asset whose files are not the ones its record describes counts as never built."""
    path = folder_of(project, asset) / "record.json"
    if not path.exists():
        return Record()
    try:
        stored = json.loads(path.read_bytes())
        if stored["format_version"] > FORMAT_VERSION:
            raise StorageError(f"{project.warehouse} was written by a later release. Upgrade inventory-assets.")
        if all(sha256_of(project.warehouse / name) == sha256 for name, sha256 in stored["files"].items()):
            return Record(
                {int(year): part for year, part in stored["parts"].items()}, stored["files"], stored["slices"]
            )
    except (FileNotFoundError, ValueError, KeyError, TypeError):
        pass
    except PermissionError:  # Windows, while another program holds the file for writing.
        pass
    return Record(damaged=True)


def save_record(project: Project, asset: str, record: Record) -> None:
    stored = {"format_version": FORMAT_VERSION, "parts": record.parts, "files": record.files, "slices": record.slices}
    with replacing(folder_of(project, asset) / "record.json", synced=False) as partial:
        partial.write_text(json.dumps(stored, sort_keys=True), encoding="utf-8")
