"""Every use of Dagster that its documentation does not promise. Each has a test."""

from collections.abc import Iterable
from pathlib import Path

import dagster as dg


def create_event_database(instance: dg.DagsterInstance, run_id: str) -> None:
    """With SQLite, reading a run's events makes the file that will hold them."""
    instance.all_logs(run_id)


def event_databases(home: Path, run_id: str) -> list[Path]:
    """The SQLite files that a run's events go to. There are none with a server."""
    paths = (home / "history" / "runs" / f"{name}.db" for name in ("index", run_id))
    return [path for path in paths if path.exists()]


def mark_as_failed(instance: dg.DagsterInstance, run: dg.DagsterRun, why: str) -> None:
    instance.report_run_failed(run, why)


def mark_as_cancelling(instance: dg.DagsterInstance, run: dg.DagsterRun) -> None:
    instance.report_run_canceling(run)


def instance_of(launcher: dg.DefaultRunLauncher) -> dg.DagsterInstance:
    return launcher._instance


def latest_evaluations(
    instance: dg.DagsterInstance, keys: Iterable[dg.AssetCheckKey]
) -> dict[dg.AssetCheckKey, tuple[float, dg.AssetCheckEvaluation]]:
    """With the time of each. A check that was never run, or was last only planned or skipped, has none."""
    records = instance.event_log_storage.get_latest_asset_check_execution_by_key(list(keys))
    return {
        key: (one.event.timestamp, one.evaluation)
        for key, one in records.items()
        if one.event and isinstance(one.evaluation, dg.AssetCheckEvaluation)
    }


def latest_materializations(instance: dg.DagsterInstance, keys: Iterable[dg.AssetKey]) -> dict[dg.AssetKey, float]:
    """Their times, in one query."""
    return {key: event.timestamp for key, event in instance.get_latest_materialization_events(keys).items() if event}
