"""`warehouse/last_build/`: the last summary, and what the next one needs in order to say what is new and why."""

import json
import os
import shutil
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any

import duckdb

from inventory_assets.audit.review.listing import review_of
from inventory_assets.audit.review.summary import summary, summary_unchanged
from inventory_assets.ingest.files import project_files
from inventory_assets.model.configuration.settings import Config
from inventory_assets.model.declarations.datasets import CENSUS_RULES
from inventory_assets.model.errors import InventoryError
from inventory_assets.model.findings import Finding
from inventory_assets.model.project import Project
from inventory_assets.model.wording.messages import message as _
from inventory_assets.model.wording.outline import Outline, Section
from inventory_assets.pipeline.results import open_results
from inventory_assets.storage.database import open_database
from inventory_assets.storage.disk import partial_path, replacing
from inventory_assets.storage.results import Results

FORMAT_VERSION = 1
_STATE = "summary.json"


def published_with_summary(config: Config, publish: Callable[[], None]) -> Outline:
    """The caller holds the project's lock."""
    project, before = config.project, _state(config.project)
    with _kept_aside(project) as replaced:
        publish()
        with open_results(project, allow_stale=True) as results:
            changes = _changes(project, replaced, before, results) if replaced else None
            review, info = review_of(project, results), results.database.info
            outline = summary(
                config, results.database, review, list(map(Finding.from_data, before.get("open", ()))), changes
            )
    state = {"format_version": FORMAT_VERSION, "content_hash": info["content_hash"], "run_id": info["run_id"]}
    state |= {"open": [one.finding.as_data() for one in review.open], "summary": list(map(asdict, outline))}
    with suppress(InventoryError, OSError):  # The warehouse is in place, and the next summary can do without this.
        _remember(project, state)
    return outline


def summary_of_runs(project: Project, run_ids: Collection[str]) -> Outline:
    """Empty, unless one of them published the warehouse."""
    state = _state(project)
    return [Section(**one) for one in state["summary"]] if state.get("run_id") in run_ids else []


def summary_after(config: Config, run_ids: Collection[str]) -> Outline:
    return summary_of_runs(config.project, run_ids) or summary_unchanged(config)


def _changes(project: Project, replaced: Path, before: dict[str, Any], new: Results) -> list[str]:
    from inventory_assets.audit.recalculation import Recalculation
    from inventory_assets.audit.review.changes import changes_between

    try:
        with open_database(replaced) as old:
            if old.info["content_hash"] == new.database.info["content_hash"]:
                return []
            settings = _folder(project) / "data_raw" if before.get("content_hash") == old.info["content_hash"] else None
            return changes_between(Recalculation(old, new.database, settings, new.data_raw))
    except (InventoryError, duckdb.Error):
        return [_("The warehouse that this one replaced cannot be read, so the changes are not known.")]


@contextmanager
def _kept_aside(project: Project) -> Iterator[Path | None]:
    """The published warehouse under a second name, which outlasts its replacement."""
    aside = partial_path(project.warehouse / "replaced.duckdb")
    try:
        with suppress(OSError):  # There is none yet, or no room for a copy.
            try:
                os.link(project.database, aside)
            except OSError:
                shutil.copyfile(project.database, aside)
        yield aside if aside.exists() else None
    finally:
        with suppress(OSError):
            aside.unlink()


def _folder(project: Project) -> Path:
    return project.warehouse / "last_build"


def _state(project: Project) -> dict[str, Any]:
    with suppress(OSError, ValueError, KeyError, TypeError):
        if (state := json.loads((_folder(project) / _STATE).read_bytes()))["format_version"] == FORMAT_VERSION:
            return state
    return {}


def _remember(project: Project, state: dict[str, Any]) -> None:
    """A warehouse holds its input values, but not the settings, reasons and rules that went with them."""
    shutil.rmtree(_folder(project), ignore_errors=True)
    for path in project_files(project):
        if path.suffix == ".toml" or path.is_relative_to(project.data_raw / CENSUS_RULES):
            (copy := _folder(project) / path.relative_to(project.root)).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, copy)
    with replacing(_folder(project) / _STATE, synced=False) as partial:
        partial.write_text(json.dumps(state), encoding="utf-8")
