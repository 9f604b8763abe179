"""Writing so that a failure or a kill leaves the old file whole, and one writer at a time."""

import errno
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from inventory_assets.model.errors import StorageError
from inventory_assets.model.project import Project

PARTIAL = ".partial"

_ADVICE = {
    errno.ENOSPC: "The disk is full: free some space and try again.",
    errno.EFBIG: "The disk refuses a file of this size: free some space and try again.",
    errno.EROFS: "The folder is read-only: work in one that you can write to.",
    errno.EACCES: "The folder is read-only, or another program holds the file.",
}


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Turn the system's refusal into a message."""
    try:
        yield
    except OSError as error:
        advice = _ADVICE.get(error.errno or 0, "Check the disk and the folder's permissions.")
        message = f"Cannot write {path}: {error.strerror or error}. {advice} The file is as it was."
        raise StorageError(message) from None


def partial_path(path: Path) -> Path:
    return path.with_name(f".{path.name}.{os.getpid()}{PARTIAL}")


def log_of(database: Path) -> Path:
    """DuckDB's write-ahead log: changes that someone made to the file, and that its hash does not show."""
    return database.with_name(f"{database.name}.wal")


@contextmanager
def replacing(path: Path, synced: bool = True) -> Iterator[Path]:
    """A temporary path that takes the place of `path` when the block ends well.

    A file need not be `synced` to disk if its hash is kept, which shows the damage that a power cut does.
    """
    partial = partial_path(path)
    with writing(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield partial
            if synced:
                flush_to_disk(partial)
            partial.replace(path)
            if synced:
                flush_names(path.parent)
        finally:
            with suppress(OSError):
                partial.unlink()


def flush_to_disk(path: Path) -> None:
    with path.open("rb+") as file:
        os.fsync(file.fileno())


def flush_names(folder: Path) -> None:
    """Make a rename last. Windows and some network shares cannot."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


@contextmanager
def exclusive(project: Project, on_wait: Callable[[str], None]) -> Iterator[None]:
    """Hold the project's lock, queueing for it if need be. The system frees it if the holder dies."""
    from filelock import FileLock, Timeout

    path = project.warehouse / "build.lock"
    with writing(path):
        project.warehouse.mkdir(exist_ok=True)
        lock = FileLock(path, is_singleton=True, mode=0o664)
        try:
            lock.acquire(timeout=0)
        except Timeout:
            on_wait("Another build is using this project. Waiting for it to finish.")
            lock.acquire()
    try:
        if lock.lock_counter == 1:
            _clear_leftovers(project)
        yield
    finally:
        lock.release()


def _clear_leftovers(project: Project) -> None:
    """With the lock held, a partial file can only be that of a writer that was killed."""
    pattern = f".*{PARTIAL}*"
    for leftover in (*project.warehouse.glob(pattern), *(project.warehouse / "parquet").rglob(pattern)):
        with suppress(OSError):
            leftover.unlink()
