"""Run one step: read what it needs, calculate, check, and describe the result for the record."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from functools import cached_property
from typing import Any, Protocol

import numpy as np
import pandas as pd

from inventory_assets.lineage.frames import row_hashes, stack
from inventory_assets.model.configuration.settings import Config
from inventory_assets.model.declarations import checks
from inventory_assets.model.declarations.checks import Check, MethodError
from inventory_assets.model.declarations.datasets import RAW_TABLES
from inventory_assets.model.declarations.tables import CALCULATIONS
from inventory_assets.model.errors import InputError, InventoryError
from inventory_assets.model.findings import Finding, merged, summarise
from inventory_assets.model.schema import Table
from inventory_assets.model.wording.text import Progress
from inventory_assets.model.years import spans
from inventory_assets.pipeline.inputs import inputs_of
from inventory_assets.pipeline.slices import slices_of
from inventory_assets.pipeline.steps import Frames, Step, Work
from inventory_assets.storage.arrow import arrow_schema, conform, faults, to_frame
from inventory_assets.storage.records import WHOLE, Part, Record, Slices, digest

_ORIGIN_COLUMNS = {"file_sha256", "sheet", "column_name", "as_written", "scale", "summed_rows"}


class Upstream(Protocol):
    """An asset that a step reads: stored, or just calculated."""

    @property
    def record(self) -> Record: ...

    def frame(self, table: Table, columns: Sequence[str] | None = None) -> pd.DataFrame: ...


@dataclass
class Result:
    step: Step
    work: Work

    @property
    def frames(self) -> dict[Table, pd.DataFrame]:
        return self.work.made

    @property
    def findings(self) -> list[Finding]:
        return self.work.findings

    @property
    def failure(self) -> str:
        """What the blocking checks found. A result that has any is not stored."""
        return summarise(finding for finding in self.findings if finding.check.blocking)

    def message(self, check: Check) -> str:
        return summarise(finding for finding in self.findings if finding.check == check)

    def rows_of(self, frame: pd.DataFrame, year: int) -> slice:
        """A yearly step's tables are sorted by year."""
        return slice(*np.searchsorted(frame.year.to_numpy(), [year, year + 1])) if year else slice(None)

    def _content_hashes(self) -> dict[int, str]:
        """Calculations are left out: their ids, which the other tables hold, are hashes of them already."""
        if own := self.step.content_hash(self.work):
            return {WHOLE: own}
        hashed = [(frame, row_hashes(frame)) for table, frame in self.frames.items() if table is not CALCULATIONS]
        return {
            year: digest([int(hashes[self.rows_of(frame, year)].sum()) for frame, hashes in hashed])
            for year in self.work.inputs
        }

    @cached_property
    def slices(self) -> Slices:
        clean = {table.name: frame for table, frame in self.frames.items() if table.name in RAW_TABLES}
        return {name: slices_of(name, frame) for name, frame in clean.items()}

    @cached_property
    def parts(self) -> dict[int, Part]:
        now = datetime.now(UTC).isoformat(timespec="seconds")
        return {
            year: {
                "inputs": self.work.inputs[year],
                "content_hash": content_hash,
                "code_version": self.step.code_version,
                "run_id": self.work.run_id,
                "built_at": now,
                "warnings": warnings_of(self._findings_in(year)),
                "findings": [finding.as_data() for finding in self._findings_in(year)],
            }
            for year, content_hash in self._content_hashes().items()
        }

    def _findings_in(self, year: int) -> list[Finding]:
        """A year's part need not repeat its year."""
        return merged(
            self.findings if year == WHOLE else (replace(one, years=()) for one in self.findings if year in one.years)
        )

    @property
    def record(self) -> Record:
        return Record(self.parts, slices=self.slices)

    def frame(self, table: Table, columns: Sequence[str] | None = None) -> pd.DataFrame:
        return self.frames[table][list(columns or table.column_names)]

    def store(self) -> None:
        self.step.store(self.work, self.record)


def frame_over(
    steps: Mapping[str, Step], assets: Mapping[str, Upstream], table: Table, columns: Sequence[str] | None = None
) -> pd.DataFrame:
    """One table, over those of the assets that make it. It is empty if none does."""
    frames = [one.frame(table, columns) for key, one in assets.items() if table in steps[key].tables]
    return stack(frames or [to_frame(arrow_schema(table).empty_table().select(columns or table.column_names), table)])


def warnings_of(findings: Iterable[Finding]) -> dict[str, str]:
    """The English of each check that found something."""
    by_check: dict[str, list[Finding]] = {}
    for finding in findings:
        by_check.setdefault(finding.check.name, []).append(finding)
    return {name: summarise(found) for name, found in by_check.items()}


def run_step(
    step: Step,
    config: Config,
    upstream: Mapping[str, Upstream],
    years: Sequence[int],
    progress: Progress,
    run_id: str = "",
    options: Mapping[str, Any] | None = None,
) -> Result:
    """Bad data comes back as findings of the step's checks."""
    records = {key: one.record for key, one in upstream.items()}
    for asset, record in records.items() if step.yearly else ():
        if absent := [year for year in years if WHOLE not in record.parts and year not in record.parts]:
            which = f" for {spans(absent)}" if record.parts else ""
            raise InventoryError(f"{step.key} needs {asset}{which}. Materialize that first, or build everything.")
    inputs = inputs_of(step, config, records, years)
    work = Work(config, years, inputs, progress, run_id, options or {}, _read_needs(step, upstream))
    result = Result(step, work)
    try:
        frames = step.calculate(work)
    except InputError as error:
        for check, negative in ((checks.SCHEMA, False), (checks.NOT_NEGATIVE, True)):
            if problems := [problem for problem in error.problems if problem.negative == negative]:
                work.findings.append(Finding(check, str(InputError(*problems))))
    except MethodError as error:
        work.findings.append(Finding(error.check if error.check in step.checks else checks.SCHEMA, str(error)))
    else:
        work.made = {table: conform(frames[table.name], table) for table in step.tables}
        for table, frame in result.frames.items():
            found = faults(frame, table) if checks.SCHEMA in step.checks and table is not CALCULATIONS else ()
            work.findings += [f if f.check in step.checks else Finding(checks.SCHEMA, f.message) for f in found]
    return result


def _read_needs(step: Step, upstream: Mapping[str, Upstream]) -> Frames:
    parts: dict[str, list[pd.DataFrame]] = {}
    for asset, table in dict.fromkeys((need.asset, need.table) for need in step.needs):
        if table is not None:
            columns = [name for name in table.column_names if name not in _ORIGIN_COLUMNS]
            parts.setdefault(table.name, []).append(upstream[asset].frame(table, columns))
    return {name: stack(frames) for name, frames in parts.items()}
