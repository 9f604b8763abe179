"""Open Dagster's history, and record a run in it with as little time as stays durable."""

import logging
import sqlite3
import uuid
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from typing import Any

import dagster as dg
from sqlalchemy.exc import SQLAlchemyError

from inventory_assets.model.errors import StorageError
from inventory_assets.model.project import Project
from inventory_assets.orchestration.failures import tracebacks_restored
from inventory_assets.orchestration.garbage import few_collections
from inventory_assets.orchestration.home import dagster_home, home_of, instance_at
from inventory_assets.orchestration.internals import create_event_database, event_databases
from inventory_assets.orchestration.launcher import WITHIN_TAG
from inventory_assets.orchestration.liveness import interrupted_when_terminated, marked_as_running

QUIET = {"loggers": {"console": {"config": {"log_level": "CRITICAL"}}}}


@contextmanager
def open_instance(project: Project) -> Iterator[dg.DagsterInstance]:
    logging.getLogger().addFilter(_is_no_retry)
    try:
        with instance_at(dagster_home(project)) as instance:
            yield instance
    except Exception as error:
        # Dagster wraps a server's failure in an error of its own.
        found = next(
            (one for one in (error, error.__cause__) if isinstance(one, SQLAlchemyError | sqlite3.Error)), None
        )
        if found is None:
            raise
        cause = getattr(found, "orig", found)
        on_disk = "Check that the disk has room and that the folder is not read-only."
        fix = on_disk if isinstance(cause, sqlite3.Error) else "Check the server that keeps its history."
        message = f"Dagster cannot record the run: {str(cause).splitlines()[0]}. {fix} The warehouse is whole."
        raise StorageError(message) from None


def _is_no_retry(record: logging.LogRecord) -> bool:
    return not str(record.msg).startswith("Retrying failed database")


def execute(
    job: dg.JobDefinition, project: Project, instance: dg.DagsterInstance, **options: Any
) -> dg.ExecuteInProcessResult:
    """Run a job in this process, quietly."""
    run_id = str(uuid.uuid4())
    create_event_database(instance, run_id)
    with recording(project, run_id), interrupted_when_terminated(instance, run_id, options["tags"].get(WITHIN_TAG)):
        return job.execute_in_process(QUIET, instance=instance, run_id=run_id, raise_on_error=False, **options)


@contextmanager
def recording(project: Project, run_id: str) -> Iterator[None]:
    """Around each process's part in a run, however it was launched."""
    with marked_as_running(project, run_id), _held_open(project, run_id), few_collections(), tracebacks_restored():
        yield


@contextmanager
def _held_open(project: Project, run_id: str) -> Iterator[None]:
    """Dagster connects anew for each event, and SQLite rewrites its log whenever the last connection closes.

    An idle connection spares that. Each event is still synced to disk when it is committed.
    """
    with ExitStack() as stack:
        for path in event_databases(home_of(project), run_id):
            stack.enter_context(closing(sqlite3.connect(path))).execute("PRAGMA schema_version").fetchall()
        yield
