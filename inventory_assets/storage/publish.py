"""Build a new `inventory.duckdb` beside the old one, and rename it into place."""

from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

import duckdb
import pyarrow as pa

from inventory_assets.lineage.hashing import sha256_of
from inventory_assets.model.declarations.datasets import RAW_TABLES
from inventory_assets.model.declarations.grid_tables import EMISSIONS_GRID, EMISSIONS_GRID_SQL
from inventory_assets.model.declarations.raw_table import VALUE_COLUMNS, RawTable
from inventory_assets.model.declarations.tables import INPUT_FILES, INPUT_VALUES, REPLACED_VALUES, ROW_USES
from inventory_assets.model.errors import StorageError
from inventory_assets.model.project import Project
from inventory_assets.model.schema import SQL_TYPES, Table
from inventory_assets.storage.database import connect, literal, new_database
from inventory_assets.storage.disk import flush_to_disk, log_of, partial_path, writing
from inventory_assets.storage.parquet import read_file, replaced_folder

_ROWS_WORTH_THREADS = 2_000_000


def publish(project: Project, tables: Mapping[Table, pa.Table], keep_replaced: bool) -> str:
    """Returns the new file's SHA-256. With `keep_replaced`, former input values are published too."""
    target = project.database
    partial = partial_path(target)
    try:
        with writing(target):
            _write(partial, tables, sorted(replaced_folder(project).glob("*.parquet")) if keep_replaced else [])
            flush_to_disk(partial)
            sha256 = sha256_of(partial)
        _swap(partial, target)
    finally:
        with suppress(OSError):
            partial.unlink()
    return sha256


def _swap(partial: Path, target: Path) -> None:
    try:
        partial.replace(target)
    except PermissionError:
        raise StorageError(
            f"The system refuses to replace {target}, as Windows does while a program has it open. "
            "The results are calculated and kept. Close that program and run `inventory build`, "
            "which will only have to publish them."
        ) from None
    with suppress(OSError):
        log_of(target).unlink()  # Left by someone who wrote to the old file.


def _write(path: Path, tables: Mapping[Table, pa.Table], replaced: list[Path]) -> None:
    blocks = "BLOCK_SIZE 16384"  # Small, because most tables are small and each takes at least one.
    config = {"threads": 1} if sum(map(len, tables.values())) < _ROWS_WORTH_THREADS else {}
    with connect(**config) as connection, new_database(connection, path, "warehouse", blocks):
        connection.execute("USE warehouse; BEGIN")
        connection.execute("".join(_create(table) for table in (*tables, REPLACED_VALUES)))
        for table, rows in tables.items():
            if len(rows):
                connection.register("incoming", rows)
                connection.execute(f"INSERT INTO {table.name} SELECT * FROM incoming")
        selects = [as_input_values(raw, raw.name) for raw in RAW_TABLES.values()]
        connection.execute(
            f"""CREATE VIEW {INPUT_VALUES.name} AS
            SELECT given.*, CASE WHEN idle.value_id IS NULL THEN 'used' ELSE "use" END AS "use", use_reason
            FROM ({" UNION ALL ".join(selects)}) AS given LEFT JOIN {ROW_USES.name} AS idle USING (value_id)
            UNION ALL SELECT *, NULL, NULL FROM {REPLACED_VALUES.name}; {_comments(INPUT_VALUES, "VIEW")}"""
        )
        connection.execute(
            f"CREATE VIEW {EMISSIONS_GRID.name} AS {EMISSIONS_GRID_SQL}; {_comments(EMISSIONS_GRID, 'VIEW')}"
        )
        _add_replaced(connection, replaced)
        connection.execute("COMMIT; USE memory")


def _create(table: Table) -> str:
    columns = ", ".join(f'"{column.name}" {SQL_TYPES[column.type]}' for column in table.columns)
    return f"CREATE TABLE {table.name} ({columns}); {_comments(table, 'TABLE')}"


def _comments(table: Table, kind: str) -> str:
    statements = [f"COMMENT ON {kind} {table.name} IS {literal(table.description)};"]
    statements += [
        f'COMMENT ON COLUMN {table.name}."{column.name}" IS {literal(column.comment)};' for column in table.columns
    ]
    return "".join(statements)


def as_input_values(raw: RawTable, relation: str) -> str:
    # A community's bare code would be taken for a province's.
    key = (f"'community ' || {name}" if name == "region_code" else name for name in raw.key[:-1])
    label = f"concat_ws(' ', nullif(quantity, 'value'), {', '.join(key)})"
    columns = ", ".join(column.name for column in VALUE_COLUMNS)
    return f"SELECT '{raw.name}' AS table_name, {label} AS label, {columns} FROM {relation}"


def _add_replaced(connection: duckdb.DuckDBPyConnection, paths: list[Path]) -> None:
    by_table = [(path.name.partition(".")[0], path) for path in paths]
    for name, path in by_table:
        if name in RAW_TABLES:
            connection.register("incoming", read_file(path, RAW_TABLES[name].table))
            connection.execute(
                f"INSERT INTO {REPLACED_VALUES.name} {as_input_values(RAW_TABLES[name], 'incoming')} "
                f"WHERE value_id NOT IN (SELECT value_id FROM {INPUT_VALUES.name})"
            )
    for name, path in by_table:
        if name == INPUT_FILES.name:
            connection.register("incoming", read_file(path, INPUT_FILES))
            connection.execute(
                f"INSERT INTO {name} SELECT * FROM incoming ANTI JOIN {name} USING (file, sha256) "
                f"WHERE (file, sha256) IN (SELECT (file, file_sha256) FROM {REPLACED_VALUES.name})"
            )
