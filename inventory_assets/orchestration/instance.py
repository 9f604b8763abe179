"""Dagster's own state: under `warehouse/dagster`, unless `DAGSTER_HOME` is set."""

import os
import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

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
# Steps report through the event log, so their standard output need not be captured.
compute_logs:
  module: dagster._core.storage.noop_compute_log_manager
  class: NoOpComputeLogManager
"""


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
                instance.get_runs_count()
                instance.all_asset_keys()
            fresh.rename(home)
    return home


def _instance_at(home: Path) -> dg.DagsterInstance:
    """Telemetry is off even where Dagster finds no settings: it misses them in a path with brackets."""
    return dg.DagsterInstance.local_temp(str(home), overrides={"telemetry": {"enabled": False}})


@contextmanager
def open_instance(project: Project) -> Iterator[dg.DagsterInstance]:
    try:
        home = dagster_home(project)
        with _instance_at(home) as instance, _event_index_held_open(home):
            yield instance
    except (SQLAlchemyError, sqlite3.Error) as error:
        cause = getattr(error, "orig", error)
        fix = "Check that the disk has room and that the folder is not read-only. The warehouse is whole."
        raise StorageError(f"Dagster cannot record the run: {cause}. {fix}") from None


@contextmanager
def _event_index_held_open(home: Path) -> Iterator[None]:
    """Dagster connects anew for each event, and SQLite rewrites its log whenever the last connection closes.

    An idle connection spares that. Each event is still synced to disk when it is committed.
    """
    index = home / "history" / "runs" / "index.db"
    with ExitStack() as stack:
        if index.exists():
            stack.enter_context(closing(sqlite3.connect(index))).execute("PRAGMA schema_version").fetchall()
        yield
