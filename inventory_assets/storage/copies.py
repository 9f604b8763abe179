"""A warehouse's tables in forms that other programs can open: Parquet, and the file format of DuckDB 1.0."""

from pathlib import Path

from inventory_assets.model.declarations.grid_tables import EMISSIONS_GRID
from inventory_assets.model.errors import StorageError
from inventory_assets.storage.database import (
    Database,
    is_open_for_writing,
    literal,
    new_database,
    open_database,
    plain_write_errors,
)
from inventory_assets.storage.disk import log_of, replacing


def copy_as_parquet(source: Path, folder: Path) -> None:
    """A file for each table and view, but for the grid's cells, which follow from its parts and weights."""
    folder.mkdir()
    with open_database(source) as database, plain_write_errors():
        for name in (row["name"] for row in database.rows("SHOW TABLES") if row["name"] != EMISSIONS_GRID.name):
            target = literal(str(folder / f"{name}.parquet"))
            database.connection.execute(f'COPY "{name}" TO {target} (FORMAT parquet, COMPRESSION zstd)')


def copy_for_older_duckdb(database: Database, path: Path, origin: str) -> None:
    """The warehouse itself is not kept so, because that format takes any log beside it for its own, in silence."""
    if log_of(path).exists() or is_open_for_writing(path):
        raise StorageError(
            f"A program has {path} open for writing, or left its log, {log_of(path).name}. DuckDB would apply "
            "those changes to the new file. Close the program and delete the log, or name another file."
        )
    with replacing(path) as partial, new_database(database.connection, partial, "older", "STORAGE_VERSION 'v1.0.0'"):
        database.connection.execute("COPY FROM DATABASE warehouse TO older")
        database.connection.execute(f"CREATE TABLE older.origin AS SELECT {literal(origin)} AS origin")
        _store_views_as_tables(database)


def _store_views_as_tables(database: Database) -> None:
    """DuckDB 1.1 never finishes reading a view that unites many tables. The grid's is too large to store."""
    views = "FROM duckdb_views() WHERE database_name = 'warehouse' AND NOT internal AND view_name <> ?"
    for view in database.rows(views, EMISSIONS_GRID.name):
        name = view["view_name"]
        statements = [f'DROP VIEW older."{name}"', f'CREATE TABLE older."{name}" AS FROM warehouse."{name}"']
        statements.append(f'COMMENT ON TABLE older."{name}" IS {literal(view["comment"] or "")}')
        statements += [
            f'COMMENT ON COLUMN older."{name}"."{column["column_name"]}" IS {literal(column["comment"] or "")}'
            for column in database.rows(
                "FROM duckdb_columns() WHERE database_name = 'warehouse' AND table_name = ?", name
            )
        ]
        database.connection.execute(";".join(statements))
