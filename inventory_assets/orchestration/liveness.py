"""Keep a run's status true: fail it when its process was killed, and stop its process when it is terminated."""

import _thread
import threading
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import dagster as dg
from filelock import FileLock, Timeout

from inventory_assets.model.project import Project
from inventory_assets.orchestration.internals import mark_as_failed
from inventory_assets.storage.disk import writing

_WATCH_SECONDS = 2


def _folder(project: Project) -> Path:
    return project.warehouse / "running"


@contextmanager
def marked_as_running(project: Project, run_id: str) -> Iterator[None]:
    """The mark stands only while its lock is held, unless the process is killed: the system then frees the lock."""
    mark = _folder(project) / f"{run_id}.{uuid.uuid4().hex[:8]}.run"
    lock = FileLock(mark.with_suffix(".lock"), mode=0o664)
    with writing(mark):
        mark.parent.mkdir(parents=True, exist_ok=True)
        lock.acquire()
        mark.touch()
    try:
        yield
    finally:
        mark.unlink(missing_ok=True)
        lock.release()
        _remove(mark)


def marks_of_killed_runs(project: Project) -> list[Path]:
    return [mark for mark in _folder(project).glob("*.run") if _is_abandoned(mark)]


def _is_abandoned(mark: Path) -> bool:
    try:
        with FileLock(mark.with_suffix(".lock"), timeout=0):
            return mark.exists()
    except (Timeout, PermissionError):
        return False


def fail_killed_runs(project: Project, instance: dg.DagsterInstance) -> None:
    for mark in marks_of_killed_runs(project):
        run = instance.get_run_by_id(mark.name.partition(".")[0])
        if run is not None and not run.is_finished:
            mark_as_failed(instance, run, "Its process was killed.")
        _remove(mark)


def _remove(mark: Path) -> None:
    for path in (mark, mark.with_suffix(".lock")):
        with suppress(OSError):
            path.unlink()


def has_live_run(project: Project) -> bool:
    return any(not _is_abandoned(mark) for mark in _folder(project).glob("*.run"))


def is_cancelling(instance: dg.DagsterInstance, run_id: str | None) -> bool:
    run = instance.get_run_by_id(run_id) if run_id else None
    return run is not None and run.status == dg.DagsterRunStatus.CANCELING


@contextmanager
def interrupted_when_terminated(instance: dg.DagsterInstance, run_id: str, within: str | None) -> Iterator[None]:
    """*Terminate* in the UI acts as Ctrl+C does. If it ends the run that this one is `within`, Dagster interrupts."""
    ended = threading.Event()

    def watch() -> None:
        while not ended.wait(_WATCH_SECONDS):
            with suppress(Exception):  # The run itself reports a history that cannot be reached.
                if is_cancelling(instance, run_id) and not is_cancelling(instance, within) and not ended.is_set():
                    _thread.interrupt_main()
                    return

    threading.Thread(target=watch, daemon=True).start()
    try:
        yield
    finally:
        ended.set()
