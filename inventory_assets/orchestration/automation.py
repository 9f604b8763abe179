"""The yearly backfill, and the sensors that watch `data_raw/`."""

import json
from typing import Any

import dagster as dg

from inventory_assets.ingest.files import hash_project
from inventory_assets.model.configuration.settings import TIMEZONE, Config, load_config
from inventory_assets.model.errors import InputError, InventoryError
from inventory_assets.orchestration.keys import range_tags
from inventory_assets.orchestration.liveness import has_live_run
from inventory_assets.orchestration.verdicts import update_checks
from inventory_assets.pipeline.families import steps_of
from inventory_assets.pipeline.status import assess
from inventory_assets.storage.editions import edition_names
from inventory_assets.storage.records import digest

_JANUARY_15_AT_SIX = "0 6 15 1 *"
_QUIET_SECONDS = 60
_LOOK_SECONDS = 30


def yearly_schedule(job: Any, config: Config) -> dg.ScheduleDefinition:
    @dg.schedule(
        job=job,
        cron_schedule=_JANUARY_15_AT_SIX,
        execution_timezone=TIMEZONE,
        default_status=dg.DefaultScheduleStatus.RUNNING,
        description="Recalculates the whole series in one run, a month before the 15 February deadline.",
    )
    def yearly_backfill(context: dg.ScheduleEvaluationContext) -> dg.RunRequest:
        years = config.settings.years(context.scheduled_execution_time)
        return dg.RunRequest(tags=range_tags(years[0], years[-1]))

    return yearly_backfill


def data_sensor(job: Any, config: Config) -> dg.SensorDefinition:
    @dg.sensor(
        job=job,
        minimum_interval_seconds=_QUIET_SECONDS,
        default_status=dg.DefaultSensorStatus.STOPPED,
        description="Rebuilds when data_raw/ has changed and then stayed the same for a minute.",
    )
    def rebuild_on_change(context: dg.SensorEvaluationContext) -> dg.RunRequest | dg.SkipReason:
        before, now = json.loads(context.cursor or "{}"), digest(hash_project(config.project))
        settled = before.get("files") == now
        context.update_cursor(json.dumps({"files": now, "handled": settled}))
        if not settled:
            return dg.SkipReason("Waiting to see that data_raw/ has stopped changing.")
        if before["handled"] or _is_current(config):
            return dg.SkipReason("Nothing new in data_raw/.")
        years = config.settings.years()
        return dg.RunRequest(tags=range_tags(years[0], years[-1]))

    return rebuild_on_change


def verdict_sensor(config: Config) -> dg.SensorDefinition:
    @dg.sensor(
        minimum_interval_seconds=_LOOK_SECONDS,
        default_status=dg.DefaultSensorStatus.RUNNING,
        description="Shows in each asset's checks that it is stale, or that its findings are accepted.",
    )
    def mark_stale_assets(context: dg.SensorEvaluationContext) -> dg.SkipReason:
        project = config.project
        if has_live_run(project) or not project.database.exists():
            return dg.SkipReason("A run is going on, or nothing is built yet.")
        try:
            today = load_config(project)
            records = sorted(path.stat().st_mtime_ns for path in (project.warehouse / "parquet").rglob("record.json"))
            code = [step.code_version for step in steps_of(today).values()]
            now = digest([hash_project(project), records, edition_names(project), code, today.settings.years()[-1]])
            if now == context.cursor:
                return dg.SkipReason("Nothing has changed.")
            update_checks(context.instance, today)
        except (InventoryError, OSError) as error:
            return dg.SkipReason(str(error))
        context.update_cursor(now)
        return dg.SkipReason("The checks are up to date.")

    return mark_stale_assets


def _is_current(config: Config) -> bool:
    try:
        now = load_config(config.project)
        return not assess(steps_of(now), now, look_inside=False).stale
    except InputError:
        return False  # The run will fail with the message, where someone can see it.
