"""Freeze the current warehouse, with the files it came from, as an edition."""

import json
import platform
import shutil
import stat
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path
from typing import Any

from inventory_assets import __version__
from inventory_assets.audit.review.listing import require_none_open, review_project
from inventory_assets.audit.review.wording import open_lines
from inventory_assets.ingest import cache, clean, files
from inventory_assets.lineage.hashing import sha256_of
from inventory_assets.model.configuration.settings import Config, load_config
from inventory_assets.model.declarations.datasets import DATASETS
from inventory_assets.model.errors import InventoryError, StaleError
from inventory_assets.model.language import Language
from inventory_assets.model.project import DATABASE, MANIFEST, Project
from inventory_assets.model.wording.text import Progress
from inventory_assets.pipeline.families import steps_of
from inventory_assets.pipeline.status import Status, assess
from inventory_assets.pipeline.steps import WAREHOUSE
from inventory_assets.storage import editions
from inventory_assets.storage.copies import copy_as_parquet
from inventory_assets.storage.disk import PARTIAL, exclusive, flush_names, flush_to_disk, writing
from inventory_assets.storage.records import WHOLE

KEEP_READING_FROM_BYTES = 100_000_000


def library_versions() -> dict[str, str]:
    names = ("dagster", "duckdb", "numpy", "pandas", "pyarrow", "shapely")
    return {"python": platform.python_version(), **{name: version(name) for name in names}}


def freeze(project: Project, name: str, progress: Progress, strict: bool = False) -> tuple[editions.Edition, list[str]]:
    """Returns the edition, and a line for each finding that is open in it."""
    folder = editions.edition_folder(project, name)
    with exclusive(project, progress), writing(folder):
        if name.casefold() in map(str.casefold, editions.edition_names(project)) or folder.exists():
            raise InventoryError(f"Edition {name} exists, and an edition never changes. Choose another name.")
        config = load_config(project)
        status = _require_current(config)
        review = review_project(project)
        still_open = open_lines(review, Language(config.settings.language))
        if strict:
            require_none_open(review, still_open, "Nothing was frozen")
        for leftover in project.editions.glob(f".*{PARTIAL}"):
            _remove(leftover)
        partial = project.editions / f".{name}{PARTIAL}"
        try:
            kept = _copy_inputs(config, partial / "data_raw", progress)
            shutil.copyfile(project.database, partial / DATABASE)
            copy_as_parquet(partial / DATABASE, partial / editions.RESULTS)
            (partial / editions.REVIEW).write_bytes(review.as_bytes())
            _require_current(load_config(project))  # Nothing changed while it was being copied.
            _seal(partial, _manifest(name, config, status) | {"kept_as_reading": kept})
            partial.rename(folder)
            flush_names(project.editions)
        finally:
            _remove(partial)
    return editions.load_edition(project, name), still_open


def _require_current(config: Config) -> Status:
    status = assess(steps_of(config), config, look_inside=False)
    if status.stale:
        causes = status.summary(causes_only=True)
        raise StaleError(f"The warehouse is stale, so it cannot be frozen:\n{causes}\nRun `inventory build` first.")
    return status


def _copy_inputs(config: Config, target: Path, progress: Progress) -> dict[str, str]:
    """Returns the hash of each file that is kept only as its reading."""
    project, kept = config.project, {}
    for dataset in DATASETS:
        for raw in clean.raw_files(config, dataset, files.hash_folder(project, dataset)):
            if raw.path.stat().st_size >= KEEP_READING_FROM_BYTES:
                stand_in = target / (raw.name + files.KEPT_SUFFIX)
                stand_in.parent.mkdir(parents=True, exist_ok=True)
                if cache.write(stand_in, clean.load_file(config, dataset, raw, progress)[2], raw):
                    kept[raw.name] = raw.sha256
    for path in files.project_files(project):
        if (name := files.name_in(project, path)) not in kept:
            (target / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, target / name)
    return kept


def _manifest(name: str, config: Config, status: Status) -> dict[str, Any]:
    return {
        "format_version": editions.FORMAT_VERSION,
        "name": name,
        "frozen_at": datetime.now(UTC).isoformat(timespec="microseconds"),
        "last_year": config.settings.years()[-1],
        "content_hash": status.records[WAREHOUSE].parts[WHOLE]["content_hash"],
        "package_version": __version__,
        "libraries": library_versions(),
        "code_versions": {key: step.code_version for key, step in status.steps.items()},
    }


def hashes_under(folder: Path) -> dict[str, str]:
    own = (folder / MANIFEST, folder / editions.MANIFEST_HASH)
    return {files.relative_name(path, folder): sha256_of(path) for path in files.list_files(folder) if path not in own}


def _seal(folder: Path, manifest: dict[str, Any]) -> None:
    (folder / MANIFEST).write_bytes(json.dumps(manifest | {"files": hashes_under(folder)}, indent=2).encode())
    (folder / editions.MANIFEST_HASH).write_bytes(f"{sha256_of(folder / MANIFEST)}  {MANIFEST}\n".encode())
    for path in files.list_files(folder):
        flush_to_disk(path)
        path.chmod(stat.S_IRUSR | stat.S_IRGRP | stat.S_IROTH)


def _remove(folder: Path) -> None:
    for path in files.list_files(folder):
        path.chmod(stat.S_IRUSR | stat.S_IWUSR)  # Windows will not delete a read-only file.
    shutil.rmtree(folder, ignore_errors=True)
