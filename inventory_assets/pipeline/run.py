"""Run one step: read what it needs, calculate, check, and describe the result for the record."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from inventory_assets.audit import published, uncertainty
from inventory_assets.ingest import clean
from inventory_assets.ingest.files import strays
from inventory_assets.lca import batch
from inventory_assets.methods import checks as find
from inventory_assets.methods.sector import sector_emissions
from inventory_assets.model import checks
from inventory_assets.model.checks import Check, Finding, MethodError
from inventory_assets.model.datasets import RAW_TABLES
from inventory_assets.model.errors import InputError, InventoryError
from inventory_assets.model.frames import row_hashes, stack
from inventory_assets.model.project import Project
from inventory_assets.model.schema import Table
from inventory_assets.model.settings import Config
from inventory_assets.model.tables import CALCULATIONS
from inventory_assets.model.text import Progress
from inventory_assets.model.years import spans
from inventory_assets.pipeline.inputs import LAUNCHPAD, RAW, inputs_of
from inventory_assets.pipeline.slices import slices_of
from inventory_assets.pipeline.steps import Step
from inventory_assets.spatial.provincial import provincial_emissions
from inventory_assets.storage.arrow import conform, faults
from inventory_assets.storage.parquet import Stored, write_asset
from inventory_assets.storage.records import WHOLE, Input, Part, Record, Slices, digest

Frames = dict[str, pd.DataFrame]

_ORIGIN_COLUMNS = {"file", "file_sha256", "sheet", "row_number", "column_name", "as_written", "scale", "summed_rows"}


@dataclass
class Result:
    step: Step
    inputs: dict[int, dict[str, Input]]
    frames: dict[Table, pd.DataFrame] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)

    @property
    def blocked(self) -> bool:
        return any(finding.check.blocking for finding in self.findings)

    @cached_property
    def content_hashes(self) -> dict[int, str]:
        """Calculations are left out: their ids, which the other tables hold, are hashes of them already."""
        sums: dict[int, list[int]] = {year: [] for year in self.inputs}
        for table, frame in self.frames.items():
            if table is not CALCULATIONS:
                hashes = row_hashes(frame)
                for year, found in sums.items():
                    found.append(int(hashes[self.rows_of(frame, year)].sum()))
        return {year: digest(found) for year, found in sums.items()}

    def rows_of(self, frame: pd.DataFrame, year: int) -> slice:
        """A yearly step's tables are sorted by year."""
        return slice(*np.searchsorted(frame.year.to_numpy(), [year, year + 1])) if year else slice(None)

    def message(self, check: Check) -> str:
        return summarise(finding for finding in self.findings if finding.check == check)


def summarise(findings: Iterable[Finding]) -> str:
    years: dict[str, list[int]] = {}
    for finding in findings:
        years.setdefault(finding.message, []).extend([finding.year] if finding.year else [])
    return "\n".join(f"{message} ({spans(found)})" if found else message for message, found in years.items())


def run_step(
    step: Step,
    config: Config,
    upstream: Mapping[str, Stored],
    years: Sequence[int],
    progress: Progress,
    overrides: Mapping[str, Any] | None = None,
) -> Result:
    """Bad data comes back as findings of the step's checks. `overrides` are for the life-cycle step."""
    for need in step.needs:
        stored = upstream[need.asset].record.parts
        if absent := [year for year in years if step.yearly and WHOLE not in stored and year not in stored]:
            which = f" for {spans(absent)}" if stored else ""
            raise InventoryError(f"{step.key} needs {need.asset}{which}. Materialize that first, or build everything.")
    result = Result(step, inputs_of(step, config, {key: one.record for key, one in upstream.items()}, years))
    if overrides:
        result.inputs[WHOLE][LAUNCHPAD] = {"digest": digest(overrides)}
    try:
        frames = _calculate(result, config, _read_needs(step, upstream), years, progress, overrides or {})
    except InputError as error:
        for check, negative in ((checks.SCHEMA, False), (checks.NOT_NEGATIVE, True)):
            if problems := [problem for problem in error.problems if problem.negative == negative]:
                result.findings.append(Finding(check, str(InputError(*problems))))
    except MethodError as error:
        result.findings.append(Finding(error.check if error.check in step.checks else checks.SCHEMA, str(error)))
    else:
        result.frames = {table: conform(frames[table.name], table) for table in step.tables}
        for table, frame in result.frames.items():
            found = faults(frame, table) if table is not CALCULATIONS and step.kind != "lca" else ()
            result.findings += [f if f.check in step.checks else Finding(checks.SCHEMA, f.message) for f in found]
    return result


def _read_needs(step: Step, upstream: Mapping[str, Stored]) -> Frames:
    parts: dict[str, list[pd.DataFrame]] = {}
    for asset, table in dict.fromkeys((need.asset, need.table) for need in step.needs):
        columns = [name for name in table.column_names if name not in _ORIGIN_COLUMNS]
        parts.setdefault(table.name, []).append(upstream[asset].frame(table, columns))
    return {name: stack(frames) for name, frames in parts.items()}


def _calculate(
    result: Result,
    config: Config,
    tables: Frames,
    years: Sequence[int],
    progress: Progress,
    overrides: Mapping[str, Any],
) -> Frames:
    step, findings, settings = result.step, result.findings, config.settings
    if step.kind == "clean":
        frames = _clean(step, config, result.inputs[WHOLE][RAW]["files"], progress)
        notices = frames["input_files"].query("notices != ''")
        findings += [Finding(checks.READ_IN_FULL, f"{row.file}: {row.notices}") for row in notices.itertuples()]
        if checks.USUAL_FACTORS in step.checks:
            findings += find.unusual_factors(frames["emission_factors"], frames["usual_ranges"])
    elif step.kind == "emissions":
        frames = sector_emissions(step.sources, tables, settings.gaps, years)
        for check in (find.missing_factors, find.mismatched_units, find.particles_out_of_order):
            findings += check(frames["emission_terms"])
    elif step.kind == "provinces":
        frames = provincial_emissions(step.sources, tables)
        findings += find.provinces_off_the_nation(frames["emissions_provincial"], tables["emissions_national"])
        findings += find.weak_proxies(frames["provincial_shares"], settings.warnings.proxy_distance_years)
    elif step.kind == "uncertainty":
        frames = uncertainty.estimate(config.sources, tables, settings.monte_carlo)
    elif step.kind == "comparison":
        comparison = published.replay(config.sectors, tables, lambda why: findings.append(Finding(checks.AGREES, why)))
        frames = {"published_comparison": comparison}
        findings += published.misses(frames["published_comparison"])
    else:
        rows = batch.evaluate_folder(config.project.data_raw / "lca", **overrides)
        frames = {table.name: pd.DataFrame(rows[table.name], columns=table.column_names) for table in step.tables}
        failed = [row for row in rows["lca_scenarios"] if row["status"] != "ok"]
        findings += [Finding(checks.SCENARIOS, row["message"]) for row in failed]
    return frames


def _clean(step: Step, config: Config, hashes: dict[str, str], progress: Progress) -> Frames:
    if problems := strays(config.project):
        raise InputError(*problems)
    loaded = clean.load_files(config, step.name, clean.raw_files(config, step.name, hashes), progress)
    return clean.clean_dataset(config, step.name, loaded)


def preview(step: Step, config: Config, progress: Progress) -> Record:
    """The record that a clean step would leave, without storing anything."""
    hashes = inputs_of(step, config, {}, [])[WHOLE][RAW]["files"]
    frames = _clean(step, config, hashes, progress)
    return Record(slices=_slices({table: conform(frames[table.name], table) for table in step.tables}))


def _slices(frames: Mapping[Table, pd.DataFrame]) -> Slices:
    return {table.name: slices_of(table.name, frame) for table, frame in frames.items() if table.name in RAW_TABLES}


def store(result: Result, project: Project, run_id: str) -> None:
    parts = {year: make_part(result, year, found, run_id) for year, found in result.content_hashes.items()}
    write_asset(project, result.step.key, result.frames, parts, _slices(result.frames))


def make_part(result: Result, year: int, content_hash: str, run_id: str) -> Part:
    mine = [finding for finding in result.findings if year in (WHOLE, finding.year)]
    warnings = {
        check.name: summarise(f if year == WHOLE else Finding(check, f.message) for f in mine if f.check == check)
        for check in dict.fromkeys(finding.check for finding in mine)
    }
    return {
        "inputs": result.inputs[year],
        "content_hash": content_hash,
        "code_version": result.step.code_version,
        "run_id": run_id,
        "built_at": datetime.now(UTC).isoformat(timespec="seconds"),
        "warnings": warnings,
    }
