"""What the UI shows of an asset: its columns, their lineage, and a summary of each year."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import dagster as dg

from inventory_assets.model.declarations.tables import CALCULATIONS
from inventory_assets.model.schema import SQL_TYPES, Column, Table
from inventory_assets.model.wording.text import figure
from inventory_assets.orchestration.keys import asset_key, observed_by
from inventory_assets.orchestration.pages import table_of
from inventory_assets.pipeline.run import Result
from inventory_assets.pipeline.steps import Markdown, Step

_PREVIEW_ROWS = 8
_NOT_PREVIEWED = {"value_id", "file_sha256", "sheet", "column_name", "scale", "last_digit", "summed_rows", "note"}
_NOT_PREVIEWED |= {"line", "outline"}


def column_schema(table: Table) -> dg.TableSchema:
    return dg.TableSchema(
        [
            dg.TableColumn(
                column.name, SQL_TYPES[column.type], column.comment, dg.TableColumnConstraints(nullable=column.nullable)
            )
            for column in table.columns
        ]
    )


def definition_metadata(step: Step) -> dict[str, Any]:
    """Dagster has room for one table per asset: the first. The others follow under their own names."""
    main, *others = step.tables
    lineage = {column.name: found for column in main.columns if (found := _upstream_columns(step, column))}
    return {
        "dagster/table_name": main.name,
        "dagster/column_schema": column_schema(main),
        "dagster/column_lineage": dg.TableColumnLineage(lineage),
        # The open-source UI does not draw the entry above.
        "column lineage": markdown(
            ("column", "comes from"),
            (
                (name, ", ".join(f"{d.asset_key.to_user_string()}: {d.column_name}" for d in deps))
                for name, deps in lineage.items()
            ),
        ),
        **{f"table {table.name}": column_schema(table) for table in others},
    }


def _upstream_columns(step: Step, column: Column) -> list[dg.TableColumnDep]:
    if step.folders:
        return [dg.TableColumnDep(asset_key(observed_by(step)[0]), column.name)]
    own = {f"{table.name}.{one.name}": one for table in step.tables for one in table.columns}
    wanted, found = list(column.derived_from), {}
    for name in wanted:  # Grows while it is read, through the step's own tables.
        wanted += own[name].derived_from if name in own else ()
    for asset, table in ((need.asset, need.table) for need in step.needs if need.table):
        for name in table.column_names:
            is_key = name == column.name and name in (*table.key, "quality", "nfr", "notation_key")
            if is_key or f"{table.name}.{name}" in wanted:
                found[asset, name] = dg.TableColumnDep(asset_key(asset), name)
    return list(found.values())


def markdown(header: Sequence[str], rows: Iterable[Sequence[object]]) -> dg.MarkdownMetadataValue:
    return dg.MetadataValue.md(table_of(header, (list(map(_cell, row)) for row in rows)))


def _cell(value: object) -> object:
    if isinstance(value, float):
        return "" if math.isnan(value) else figure(value)
    return value


def _drawn(value: Any) -> Any:
    return dg.MetadataValue.md(str(value)) if isinstance(value, Markdown) else value


def year_metadata(result: Result) -> dict[int, dict[str, Any]]:
    """By year, or under `WHOLE` for an asset that is not yearly."""
    table, frame = next(iter(result.frames.items()))
    shown = [name for name in table.column_names if name not in _NOT_PREVIEWED]
    valued = result.step.previewed(frame)
    head = valued.groupby("year").head(_PREVIEW_ROWS) if result.step.yearly else valued.head(_PREVIEW_ROWS)
    preview = list(zip(*(head[name].tolist() for name in shown), strict=True))
    own = result.step.shown(result.work)
    found = {}
    for year, inputs in result.work.inputs.items():
        files = {name: sha for one in inputs.values() for name, sha in one.get("files", {}).items()}
        counts = {
            one.name: len(rows.index[result.rows_of(rows, year)])
            for one, rows in result.frames.items()
            if one is not CALCULATIONS
        }
        found[year] = {
            **{name: _drawn(value) for name, value in own.get(year, {}).items()},
            "dagster/partition_row_count" if year else "dagster/row_count": counts[table.name],
            "preview": markdown(shown, preview[result.rows_of(head, year)]),
            "input files (SHA-256)": dg.MetadataValue.json(files),
            "content hash": result.parts[year]["content_hash"],
        }
        if not year and len(counts) > 1:
            found[year]["rows by table"] = dg.MetadataValue.json(counts)
    return found
