"""Open a warehouse for reading. Quick to import: DuckDB only."""

import errno
import os
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import duckdb

from inventory_assets.model.errors import StorageError
from inventory_assets.storage.disk import log_of

FORMAT_VERSION = 1
_OFFLINE: dict[str, Any] = {"autoinstall_known_extensions": False, "autoload_known_extensions": False}
_NEW = "TYPE duckdb, RECOVERY_MODE no_wal_writes"  # A file that is renamed once whole needs no log.

Row = dict[str, Any]


def literal(value: object) -> str:
    """A value as SQL. Binding parameters would make DuckDB import pandas, which takes longer than any query."""
    if isinstance(value, str):
        return "'" + value.replace("'", "''").replace("\0", "") + "'"
    if isinstance(value, Sequence):
        return f"({', '.join(map(literal, value)) or 'NULL'})"
    if isinstance(value, int | float):
        return repr(value)
    raise TypeError(f"{type(value).__name__} has no SQL literal")


@dataclass(frozen=True)
class Database:
    connection: duckdb.DuckDBPyConnection

    def rows(self, sql: str, *values: object) -> list[Row]:
        """Each `?` in `sql` takes one of `values`; a list serves `IN ?`."""
        pieces = sql.split("?")
        filled = "".join(piece + literal(value) for piece, value in zip(pieces[:-1], values, strict=True))
        cursor = self.connection.execute(filled + pieces[-1])
        names = [column[0] for column in cursor.description]
        return [dict(zip(names, row, strict=True)) for row in cursor.fetchall()]

    def frame(self, sql: str) -> Any:
        """A pandas data frame."""
        return self.connection.execute(sql).df()

    def columns(self, table: str) -> list[str]:
        """None at all for a table that it lacks, as an earlier release's may."""
        try:
            return [column[0] for column in self.connection.execute(f"FROM {table} LIMIT 0").description]
        except duckdb.CatalogException:
            return []

    @cached_property
    def info(self) -> Row:
        return self.rows("SELECT * FROM warehouse_info")[0]


def connect(**config: Any) -> duckdb.DuckDBPyConnection:
    """In memory, offline, and without the progress bar that DuckDB would print into our output."""
    connection = duckdb.connect(config=_OFFLINE | config)
    connection.execute("SET enable_progress_bar = false")
    return connection


@contextmanager
def plain_write_errors() -> Iterator[None]:
    """DuckDB's failure to write, as the system's own error."""
    try:
        yield
    except (duckdb.IOException, duckdb.TransactionException, duckdb.FatalException) as error:
        cause = str(error).splitlines()[0]
        known = (code for code in (errno.ENOSPC, errno.EFBIG, errno.EROFS, errno.EACCES) if os.strerror(code) in cause)
        code = next(known, 0)
        raise OSError(code, os.strerror(code) if code else cause) from None


@contextmanager
def new_database(connection: duckdb.DuckDBPyConnection, path: Path, name: str, options: str) -> Iterator[None]:
    """Attach a new file under `name`. It is whole, and has no log, when the block ends well."""
    with ExitStack() as stack:
        written = path
        if "?" in str(path):  # DuckDB takes the rest for a URL's query, and then cannot open its log.
            written = Path(stack.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True))) / "new"
        try:
            with plain_write_errors():
                connection.execute(f"ATTACH {literal(str(written))} AS {name} ({_NEW}, {options})")
                yield
                connection.execute(f"CHECKPOINT {name}; DETACH {name}")
        finally:
            with suppress(OSError):
                log_of(written).unlink()
        if written != path:
            shutil.copyfile(written, path)


def _attach(connection: duckdb.DuckDBPyConnection, path: Path) -> None:
    connection.execute(f"ATTACH {literal(str(path))} AS warehouse (TYPE duckdb, READ_ONLY)")


def is_open_for_writing(path: Path) -> bool:
    with connect() as connection:
        try:
            _attach(connection, path)
        except duckdb.Error as error:
            return any(words in str(error) for words in ("Conflicting lock", "already open", "already attached"))
    return False


def _attach_unless_locked(connection: duckdb.DuckDBPyConnection, path: Path) -> bool:
    try:
        _attach(connection, path)
    except (duckdb.IOException, duckdb.BinderException):
        return False
    return True


@contextmanager
def open_database(path: Path) -> Iterator[Database]:
    if not path.exists():
        raise StorageError(f"There is no warehouse at {path} yet. Run `inventory build`.")
    with ExitStack() as stack:
        connection = stack.enter_context(connect())
        try:
            # A connection for writing locks the file even against readers, and its log holds unpublished changes.
            if log_of(path).exists() or not _attach_unless_locked(connection, path):
                folder = stack.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True))
                stack.callback(connection.close)  # First, as Windows will not delete a file that is open.
                _attach(connection, shutil.copyfile(path, Path(folder) / path.name))
            connection.execute("USE warehouse")
            database = Database(connection)
            version = database.info["format_version"]
        except (duckdb.Error, OSError, IndexError) as error:
            fix = "Close any program that holds it for writing; if it is damaged, run `inventory build`."
            raise StorageError(f"Cannot read {path}: {error}. {fix}") from None
        if version > FORMAT_VERSION:
            raise StorageError(f"{path} was written by a later release. Upgrade inventory-assets.")
        yield database
