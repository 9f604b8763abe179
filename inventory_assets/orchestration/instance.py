"""Dagster's own state: under `warehouse/dagster`, unless `DAGSTER_HOME` is set."""

import gc
import os
import shutil
import sqlite3
import uuid
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import Any

import dagster as dg
from sqlalchemy.exc import SQLAlchemyError

from inventory_assets.model.errors import StorageError
from inventory_assets.model.project import Project
from inventory_assets.storage.disk import writing

QUIET = {"loggers": {"console": {"config": {"log_level": "CRITICAL"}}}}
_SETTINGS = """\
# Dagster's settings for this project. It holds no path, so the project can be moved.
telemetry:
  enabled: false
nux:
  enabled: false
# For the terminal. The UI still shows every event.
python_logs:
  python_log_level: INFO
"""
_OVERRIDES = {
    # Even where Dagster finds no settings: it misses them in a path with brackets.
    "telemetry": {"enabled": False},
    # A command's output belongs on its terminal. This is the name that Dagster's manual gives for that.
    "compute_logs": {"module": "dagster.core.storage.noop_compute_log_manager", "class": "NoOpComputeLogManager"},
}


def is_set_up(project: Project) -> bool:
    return bool(os.environ.get("DAGSTER_HOME")) or (project.warehouse / "dagster" / "dagster.yaml").exists()


def dagster_home(project: Project) -> Path:
    """Unless it is set up already, the caller holds the project's lock."""
    if chosen := os.environ.get("DAGSTER_HOME"):
        return Path(chosen).expanduser().resolve()
    home = project.warehouse / "dagster"
    if not is_set_up(project):
        # Set up aside, because a kill while Dagster creates its databases would leave them unusable.
        fresh = home if home.exists() else home.with_name(".dagster.new")
        with writing(home):
            shutil.rmtree(home.with_name(".dagster.new"), ignore_errors=True)
            fresh.mkdir(parents=True, exist_ok=True)
            (fresh / "dagster.yaml").write_text(_SETTINGS, encoding="utf-8")
            with _instance_at(fresh) as instance:
                instance.get_run_records(limit=1)
                instance.get_asset_keys()
            fresh.rename(home)
    return home


def _instance_at(home: Path) -> dg.DagsterInstance:
    return dg.DagsterInstance.local_temp(str(home), overrides=_OVERRIDES)


@contextmanager
def open_instance(project: Project) -> Iterator[dg.DagsterInstance]:
    try:
        with _instance_at(dagster_home(project)) as instance:
            yield instance
    except (SQLAlchemyError, sqlite3.Error) as error:
        cause = getattr(error, "orig", error)
        fix = "Check that the disk has room and that the folder is not read-only. The warehouse is whole."
        raise StorageError(f"Dagster cannot record the run: {cause}. {fix}") from None


def execute(job: dg.JobDefinition, instance: dg.DagsterInstance, **options: Any) -> dg.ExecuteInProcessResult:
    """Run a job in this process, quietly, and with as little record-keeping time as stays durable."""
    run_id = str(uuid.uuid4())
    instance.all_logs(run_id)  # Creates the run's database.
    with _held_open(Path(instance.root_directory) / "history" / "runs", ["index", run_id]), _few_collections():
        return job.execute_in_process(QUIET, instance=instance, run_id=run_id, raise_on_error=False, **options)


@contextmanager
def _held_open(folder: Path, databases: list[str]) -> Iterator[None]:
    """Dagster connects anew for each event, and SQLite rewrites its log whenever the last connection closes.

    An idle connection spares that. Each event is still synced to disk when it is committed.
    """
    with ExitStack() as stack:
        for path in (folder / f"{name}.db" for name in databases):
            if path.exists():  # Not with another kind of storage.
                stack.enter_context(closing(sqlite3.connect(path))).execute("PRAGMA schema_version").fetchall()
        yield


@contextmanager
def _few_collections() -> Iterator[None]:
    """Each event leaves cyclic garbage, and each full collection would scan every imported module again."""
    thresholds = gc.get_threshold()
    gc.freeze()
    gc.set_threshold(50_000)
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)
        gc.unfreeze()
