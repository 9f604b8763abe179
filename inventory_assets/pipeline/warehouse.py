"""The last step: gather every stored table into `inventory.duckdb`, with a record of what is stale."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from inventory_assets import __version__
from inventory_assets.ingest.files import strays
from inventory_assets.methods.checks import jumps
from inventory_assets.model import tables
from inventory_assets.model.datasets import OTHER_ACTIVITY
from inventory_assets.model.errors import InputError
from inventory_assets.model.provinces import provinces
from inventory_assets.model.schema import Table
from inventory_assets.model.settings import Config
from inventory_assets.model.text import Progress
from inventory_assets.pipeline.inputs import inputs_of
from inventory_assets.pipeline.run import Result, make_part
from inventory_assets.pipeline.status import STATE, Status, assess
from inventory_assets.pipeline.steps import WAREHOUSE, published_form
from inventory_assets.storage.arrow import arrow_schema, conform, to_arrow, to_frame
from inventory_assets.storage.database import FORMAT_VERSION
from inventory_assets.storage.parquet import Stored, forget_replaced
from inventory_assets.storage.publish import publish
from inventory_assets.storage.records import WHOLE, Part, Record, digest, save_record


def publish_warehouse(config: Config, run_id: str, progress: Progress) -> tuple[Result, Status]:
    """The result holds the warehouse's own tables; the status is what is stale once it is in place."""
    if problems := strays(config.project):
        raise InputError(*problems)
    project, years = config.project, config.settings.years()
    status = assess(config, progress=progress)
    status.stale.pop(WAREHOUSE, None)
    step = status.steps[WAREHOUSE]
    result = Result(step, inputs_of(step, config, status.records, years))
    result.inputs[WHOLE][STATE] = status.published_state()

    gathered = _gather(config, status)
    national = to_frame(
        gathered[published_form(tables.EMISSIONS_NATIONAL)].drop_columns("stale"), tables.EMISSIONS_NATIONAL
    )
    result.findings += jumps(national, config.settings.warnings.jump_factor)
    state = list(_state_rows(status, years))
    content_hash = digest([[row[key] for key in ("asset", "year", "state", "content_hash")] for row in state])
    part = make_part(result, WHOLE, content_hash, run_id)
    info = {"format_version": FORMAT_VERSION, "package_version": __version__, "consistent": not status.stale}
    own: dict[Table, Iterable[dict[str, Any]]] = {
        tables.WAREHOUSE_INFO: [info | {"first_year": years[0], "last_year": years[-1], **part}],
        tables.BUILD_STATE: state,
        tables.CHECK_RESULTS: _check_rows(status, part, years),
        tables.SOURCES: [{"source": name, **source.model_dump()} for name, source in config.sources.items()],
        tables.PROVINCES: [{"province_code": code, **vars(one)} for code, one in provinces().items()],
    }
    for table, rows in own.items():
        result.frames[table] = conform(pd.DataFrame(list(rows), columns=table.column_names), table)
        gathered[table] = to_arrow(result.frames[table], table)

    sha256 = publish(project, gathered, keep_replaced=bool(status.stale))
    save_record(project, WAREHOUSE, Record({WHOLE: part}, {project.database.name: sha256}))
    if not status.stale:
        forget_replaced(project)
    return result, status


def _gather(config: Config, status: Status) -> dict[Table, pa.Table]:
    pieces = {OTHER_ACTIVITY.table: [arrow_schema(OTHER_ACTIVITY.table).empty_table()]}
    for key, step in status.steps.items():
        stored = Stored(config.project, key, status.records[key])
        if step.yearly:
            stored = replace(stored, years=config.settings.years())
        for table in step.tables if key != WAREHOUSE else ():
            rows = stored.arrow(table)
            if published_form(table) is not table:
                stale = np.isin(rows["year"].to_numpy(), list(status.stale.get(key, {})))
                rows = rows.append_column(tables.STALE.name, pa.array(stale))
            pieces.setdefault(published_form(table), []).append(rows)
    gathered = {table: pa.concat_tables(some, promote_options="permissive") for table, some in pieces.items()}
    # Two assets that make the same calculation give it the same id.
    calculations = gathered[tables.CALCULATIONS]
    gathered[tables.CALCULATIONS] = calculations.take(np.unique(calculations["value_id"], return_index=True)[1])
    return gathered


def _parts(status: Status, years: range) -> Iterable[tuple[str, int, Part | None]]:
    for key, step in status.steps.items():
        for year in years if step.yearly else [WHOLE] * (key != WAREHOUSE):
            yield key, year, status.records[key].parts.get(year)


def _state_rows(status: Status, years: range) -> Iterable[dict[str, Any]]:
    for key, year, part in _parts(status, years):
        reason = status.stale.get(key, {}).get(year, "")
        state = "missing" if part is None else "stale" if reason else "current"
        yield {"asset": key, "year": year, "state": state, "reason": reason, "content_hash": "", **(part or {})}


def _check_rows(status: Status, own: Part, years: range) -> Iterable[dict[str, Any]]:
    """A year that fails a blocking check is never stored, so whatever is stored has passed them."""
    for key, year, part in (*_parts(status, years), (WAREHOUSE, WHOLE, own)):
        if part is None:
            continue
        warnings = part["warnings"]
        for check in status.steps[key].checks:
            outcome = {"passed": check.name not in warnings, "message": warnings.get(check.name, "")}
            yield {"asset": key, "year": year, "check_name": check.name, "blocking": check.blocking, **outcome}
