"""How the warehouse step is computed: its own tables, then every stored table gathered into one file."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import UTC, datetime
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from inventory_assets import __version__
from inventory_assets.ingest.files import strays
from inventory_assets.model.configuration.settings import Config
from inventory_assets.model.declarations import build_tables, checks, tables
from inventory_assets.model.declarations.datasets import RAW_TABLES
from inventory_assets.model.declarations.grid_tables import GRID_LAYERS
from inventory_assets.model.errors import InputError
from inventory_assets.model.findings import Finding, merged
from inventory_assets.model.names.provinces import provinces
from inventory_assets.model.schema import Table
from inventory_assets.model.years import spans
from inventory_assets.pipeline.accounting.account import Account
from inventory_assets.pipeline.accounting.statement import idle_corrections, row_uses, statement, warnings
from inventory_assets.pipeline.findings import findings_of, findings_of_factors
from inventory_assets.pipeline.run import frame_over, warnings_of
from inventory_assets.pipeline.status import Status, assess
from inventory_assets.pipeline.steps import Frames, Step, Work
from inventory_assets.storage.arrow import arrow_schema, to_arrow
from inventory_assets.storage.database import FORMAT_VERSION
from inventory_assets.storage.known_figures import remember_figures
from inventory_assets.storage.parquet import Stored, forget_replaced
from inventory_assets.storage.publish import publish
from inventory_assets.storage.records import WHOLE, Part, Record, digest, save_record

Row = dict[str, Any]


def published_form(table: Table) -> Table:
    """In the warehouse, each row of the emission tables also says whether it is stale."""
    flagged = (tables.EMISSION_TERMS, tables.EMISSIONS_NATIONAL, tables.EMISSIONS_PROVINCIAL, tables.EMISSIONS_REGIONAL)
    return replace(table, columns=(*table.columns, tables.STALE)) if table in (*flagged, GRID_LAYERS) else table


def own_tables(step: Step, earlier: Sequence[Step], work: Work) -> Frames:
    config, years = work.config, work.config.settings.years()
    if problems := strays(config.project):
        raise InputError(*problems)
    status = assess({one.key: one for one in (*earlier, step)}, config, progress=work.progress)
    status.stale.pop(step.key, None)
    work.inputs[WHOLE] |= step.further_inputs(status.stale)

    stored = {
        key: Stored(config.project, key, status.records[key], years if status.steps[key].yearly else None)
        for key in step.upstream
    }
    account = Account(partial(frame_over, status.steps, stored), config)
    idle, is_stale = account.idle(), any(status.steps[key].judges_inputs for key in status.stale)
    later = [*findings_of_factors(account)]
    if not is_stale:
        later += warnings(statement(account, idle) + idle_corrections(account), config)
    findings = [one for key in stored for one in findings_of(key, status.steps, stored, config)] + later

    state = [_state_row(status, *one) for one in _parts(step, status, years)]
    checked = [
        row
        for key, year, part in _parts(step, status, years)
        if part
        for row in _check_rows(status.steps[key], year, part["warnings"], "run")
    ]
    for one in (one for key, one in status.steps.items() if key == step.key or status.records[key].parts):
        found = warnings_of(finding for finding in findings if one.key in finding.assets)
        checked += _check_rows(one, WHOLE, found, "series", "inventory")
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
        build_tables.WAREHOUSE_INFO: [info],
        build_tables.BUILD_STATE: state,
        build_tables.CHECK_RESULTS: checked,
        build_tables.FINDINGS: [_finding_row(one) for one in merged(findings)],
        tables.SOURCES: [{"source": name, **source.model_dump()} for name, source in config.sources.items()],
        tables.PROVINCES: [{"province_code": code, **vars(one)} for code, one in provinces().items()],
    }
    frames = {table.name: pd.DataFrame(rows, columns=table.column_names) for table, rows in own.items()}
    return frames | {tables.ROW_USES.name: row_uses(idle, is_stale)}


def publish_warehouse(step: Step, earlier: Sequence[Step], work: Work, record: Record) -> None:
    config, state = work.config, work.made[build_tables.BUILD_STATE]
    stale = state[state.state != "current"]
    gathered = _gather(config, earlier, stale)
    gathered |= {table: to_arrow(frame, table) for table, frame in work.made.items()}
    national = gathered[published_form(tables.EMISSIONS_NATIONAL)]
    numbers = national.filter(national["emission_t"].is_valid())
    remember_figures(
        config.project, zip(*(numbers[name].to_pylist() for name in ("source", "pollutant", "year")), strict=True)
    )
    sha256 = publish(config.project, gathered, keep_replaced=not stale.empty)
    save_record(config.project, step.key, Record(record.parts, {config.project.database.name: sha256}))
    if stale.empty:
        forget_replaced(config.project)


def _gather(config: Config, steps: Sequence[Step], stale: pd.DataFrame) -> dict[Table, pa.Table]:
    """A clean table that the project does not use is published empty."""
    pieces = {raw.table: [arrow_schema(raw.table).empty_table()] for raw in RAW_TABLES.values()}
    for step in steps:
        stored = Stored.load(config.project, step.key, config.settings.years() if step.yearly else None)
        for table in step.tables:
            rows = stored.arrow(table)
            if published_form(table) is not table:
                years = set(stale.year[stale.asset == step.key])
                is_stale = np.isin(rows["year"].to_numpy(), list(years)) | (WHOLE in years)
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
    return {"asset": key, "year": year, "state": state, "reason": reason, "content_hash": ""} | dict(part or {})


def _check_rows(step: Step, year: int, warnings: dict[str, str], *kinds: str) -> Iterator[Row]:
    """A year that fails a blocking check is never stored, so whatever is stored has passed them.

    Recalculations are judged against an edition, which is no part of the warehouse.
    """
    for check in (one for one in step.checks if one.judges in kinds and one != checks.EXPLAINED):
        outcome = {"passed": check.name not in warnings, "message": warnings.get(check.name, "")}
        yield {"asset": step.key, "year": year, "check_name": check.name, "blocking": check.blocking, **outcome}


def _finding_row(finding: Finding) -> Row:
    return {
        "id": finding.id,
        "check_name": finding.check.name,
        "subject": finding.subject,
        "years": spans(finding.years),
        "size": finding.size,
        "assets": ", ".join(finding.assets),
        "message": str(finding.text),
        "finding_data": json.dumps(finding.as_data(), ensure_ascii=False),
    }
