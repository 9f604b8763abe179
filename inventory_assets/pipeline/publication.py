"""How the warehouse step is computed: its own tables, then every stored table gathered into one file."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import UTC, datetime
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from inventory_assets import __version__
from inventory_assets.ingest.files import strays
from inventory_assets.methods.checks import jumps, unchecked_factors
from inventory_assets.model import tables
from inventory_assets.model.checks import Finding
from inventory_assets.model.datasets import RAW_TABLES
from inventory_assets.model.errors import InputError
from inventory_assets.model.provinces import provinces
from inventory_assets.model.schema import Table
from inventory_assets.model.settings import Config
from inventory_assets.pipeline.accounting.account import Account
from inventory_assets.pipeline.accounting.statement import idle_corrections, row_uses, statement, warnings
from inventory_assets.pipeline.families import steps_of
from inventory_assets.pipeline.run import Result, frame_over, warnings_of
from inventory_assets.pipeline.status import Status, assess
from inventory_assets.pipeline.steps import Frames, Step, Work
from inventory_assets.storage.arrow import arrow_schema, to_arrow
from inventory_assets.storage.database import FORMAT_VERSION
from inventory_assets.storage.parquet import Stored, forget_replaced
from inventory_assets.storage.publish import publish
from inventory_assets.storage.records import WHOLE, Part, Record, digest, save_record

Row = dict[str, Any]


def published_form(table: Table) -> Table:
    """In the warehouse, each row of the emission tables also says whether it is stale."""
    flagged = (tables.EMISSION_TERMS, tables.EMISSIONS_NATIONAL, tables.EMISSIONS_PROVINCIAL, tables.EMISSIONS_REGIONAL)
    return replace(table, columns=(*table.columns, tables.STALE)) if table in flagged else table


def findings_of_the_series(account: Account) -> Iterator[Finding]:
    """The checks that need every year's results."""
    yield from jumps(account.national(), account.config.settings.warnings.jump_factor)
    yield from unchecked_factors(account.rows("emission_factors"), account.rows("usual_ranges"), account.tonnes_made_by)


def own_tables(step: Step, work: Work) -> Frames:
    config, years = work.config, work.config.settings.years()
    if problems := strays(config.project):
        raise InputError(*problems)
    status = assess(config, progress=work.progress)
    status.stale.pop(step.key, None)
    work.inputs[WHOLE] |= step.further_inputs(status.stale)

    stored = {
        key: Stored(config.project, key, status.records[key], years if status.steps[key].yearly else None)
        for key in step.upstream
    }
    account = Account(partial(frame_over, status.steps, stored), config)
    idle, is_stale = account.idle(), any(status.steps[key].judges_inputs for key in status.stale)
    work.findings += findings_of_the_series(account)
    if not is_stale:
        lines = statement(account, idle) + idle_corrections(account)
        work.findings += warnings(lines, config)

    state = [_state_row(status, *one) for one in _parts(step, status, years)]
    checked = [(key, year, part["warnings"]) for key, year, part in _parts(step, status, years) if part]
    checked.append((step.key, WHOLE, warnings_of(work.findings, WHOLE)))
    info = {
        "format_version": FORMAT_VERSION,
        "package_version": __version__,
        "consistent": not status.stale,
        "first_year": years[0],
        "last_year": years[-1],
        "content_hash": digest([[row[key] for key in ("asset", "year", "state", "content_hash")] for row in state]),
        "run_id": work.run_id,
        "built_at": datetime.now(UTC).isoformat(timespec="seconds"),
    }
    own = {
        tables.WAREHOUSE_INFO: [info],
        tables.BUILD_STATE: state,
        tables.CHECK_RESULTS: [row for one in checked for row in _check_rows(status, *one)],
        tables.SOURCES: [{"source": name, **source.model_dump()} for name, source in config.sources.items()],
        tables.PROVINCES: [{"province_code": code, **vars(one)} for code, one in provinces().items()],
    }
    frames = {table.name: pd.DataFrame(rows, columns=table.column_names) for table, rows in own.items()}
    return frames | {tables.ROW_USES.name: row_uses(idle, is_stale)}


def publish_warehouse(result: Result) -> None:
    config, state = result.work.config, result.frames[tables.BUILD_STATE]
    stale = state[state.state != "current"]
    gathered = _gather(config, result.step.upstream, stale)
    gathered |= {table: to_arrow(frame, table) for table, frame in result.frames.items()}
    sha256 = publish(config.project, gathered, keep_replaced=not stale.empty)
    save_record(config.project, result.step.key, Record(result.parts, {config.project.database.name: sha256}))
    if stale.empty:
        forget_replaced(config.project)


def _gather(config: Config, assets: list[str], stale: pd.DataFrame) -> dict[Table, pa.Table]:
    """A clean table that the project does not use is published empty."""
    steps = steps_of(config)
    pieces = {raw.table: [arrow_schema(raw.table).empty_table()] for raw in RAW_TABLES.values()}
    for key in assets:
        stored = Stored.load(config.project, key, config.settings.years() if steps[key].yearly else None)
        for table in steps[key].tables:
            rows = stored.arrow(table)
            if published_form(table) is not table:
                is_stale = np.isin(rows["year"].to_numpy(), stale.year[stale.asset == key])
                rows = rows.append_column(tables.STALE.name, pa.array(is_stale))
            pieces.setdefault(published_form(table), []).append(rows)
    gathered = {table: pa.concat_tables(some, promote_options="permissive") for table, some in pieces.items()}
    # Two assets that make the same calculation give it the same id.
    calculations = gathered[tables.CALCULATIONS]
    gathered[tables.CALCULATIONS] = calculations.take(np.unique(calculations["value_id"], return_index=True)[1])
    return gathered


def _parts(step: Step, status: Status, years: range) -> Iterator[tuple[str, int, Part | None]]:
    for key in step.upstream:
        for year in years if status.steps[key].yearly else [WHOLE]:
            yield key, year, status.records[key].parts.get(year)


def _state_row(status: Status, key: str, year: int, part: Part | None) -> Row:
    reason = status.stale.get(key, {}).get(year, "")
    state = "missing" if part is None else "stale" if reason else "current"
    return {"asset": key, "year": year, "state": state, "reason": reason, "content_hash": "", **(part or {})}


def _check_rows(status: Status, key: str, year: int, warnings: dict[str, str]) -> Iterator[Row]:
    """A year that fails a blocking check is never stored, so whatever is stored has passed them."""
    for check in status.steps[key].checks:
        outcome = {"passed": check.name not in warnings, "message": warnings.get(check.name, "")}
        yield {"asset": key, "year": year, "check_name": check.name, "blocking": check.blocking, **outcome}
