"""An e-mail when the yearly run, or any other `build_inventory` that the daemon launches, fails."""

from collections.abc import Callable
from datetime import UTC, datetime, timedelta

import dagster as dg

from inventory_assets.model.configuration.settings import Config
from inventory_assets.model.errors import InventoryError
from inventory_assets.orchestration import mail
from inventory_assets.orchestration.failures import causes_of
from inventory_assets.orchestration.job_names import BUILD_JOB
from inventory_assets.orchestration.launcher import COMMAND_LINE_TAG

SENT_TAG = "inventory/failure_e_mailed"
"""Its value is the run's id, as a run that is executed again inherits the tags."""
_BEFORE_THE_FIRST_LOOK = timedelta(minutes=10)
_FAILURES = {dg.DagsterEventType.STEP_FAILURE, dg.DagsterEventType.RUN_FAILURE}


def failure_sensors(config: Config) -> list[dg.SensorDefinition]:
    """None, unless the settings say whom to tell. Dagster's own failure sensors never try again."""
    if (email := config.settings.failure_email) is None:
        return []

    @dg.sensor(
        default_status=dg.DefaultSensorStatus.RUNNING,
        description="One e-mail for each failed build_inventory. If the mail server fails, it tries again.",
    )
    def email_on_failure(context: dg.SensorEvaluationContext) -> dg.SkipReason:
        since = _since(context.cursor)
        context.update_cursor(since.isoformat())
        failed = dg.RunsFilter(job_name=BUILD_JOB, statuses=[dg.DagsterRunStatus.FAILURE], updated_after=since)
        runs = [record.dagster_run for record in context.instance.get_run_records(failed, ascending=True)]
        waiting = [run for run in runs if run.tags.get(SENT_TAG) != run.run_id and COMMAND_LINE_TAG not in run.tags]
        for run in waiting:
            text = f"Run {run.run_id} of {config.project.root} failed.\n\n{_causes(context.instance, run)}"
            which = "the yearly run" if "dagster/schedule_name" in run.tags else "a build"
            try:
                mail.send(email, f"Inventory: {which} failed", text)
            except InventoryError as error:
                context.log.error(str(error))
                return dg.SkipReason(f"The e-mail is not sent yet, and will be tried again. {error}")
            context.instance.add_run_tags(run.run_id, {SENT_TAG: run.run_id})
        return dg.SkipReason(f"E-mails sent: {len(waiting)}.")

    return [email_on_failure]


def _since(cursor: str | None) -> datetime:
    try:
        return datetime.fromisoformat(cursor or "")
    except ValueError:  # There is none yet, or it is that of an earlier release.
        return datetime.now(UTC) - _BEFORE_THE_FIRST_LOOK


def _causes(instance: dg.DagsterInstance, run: dg.DagsterRun) -> str:
    records = instance.get_records_for_run(run.run_id, of_type=_FAILURES).records
    events = [event for record in records if (event := record.event_log_entry.dagster_event)]
    return causes_of(events) or (events and events[-1].message) or ""


def try_mail(config: Config, say: Callable[[str], None]) -> None:
    """Now, and not in January. A server that is only down does not stop the UI."""
    try:
        if config.settings.failure_email:
            mail.try_server(config.settings.failure_email)
    except mail.NoAnswerError as error:
        say(f"Warning: {error}")
