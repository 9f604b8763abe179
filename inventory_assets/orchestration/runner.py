"""Run the build job from the command line, in this process and in the history that the UI shows."""

from collections.abc import Iterable

import dagster as dg

from inventory_assets.model.errors import InventoryError
from inventory_assets.model.settings import Config
from inventory_assets.model.text import Progress
from inventory_assets.orchestration.graph import BUILD_JOB, definitions_for, job_of
from inventory_assets.orchestration.instance import execute, open_instance
from inventory_assets.orchestration.keys import asset_key, observed_by, range_tags
from inventory_assets.pipeline.families import steps_of
from inventory_assets.pipeline.plan import Batch
from inventory_assets.storage.records import digest

_COMMAND_LINE_TAG = "inventory/command_line"


def run_batches(config: Config, batches: Iterable[Batch], progress: Progress) -> None:
    """The caller holds the project's lock."""
    steps = steps_of(config)
    job = job_of(definitions_for(config, progress), BUILD_JOB)
    mine = {_COMMAND_LINE_TAG: digest(str(config.project.root))}
    with open_instance(config.project) as instance:
        _fail_abandoned_runs(instance, mine)
        for batch in batches:
            if batch.years:
                progress("Years " + "-".join(map(str, dict.fromkeys(batch.years))))
            selection = {*batch.assets, *(raw for key in batch.assets for raw in observed_by(steps[key]))}
            tags = mine | (range_tags(*batch.years) if batch.years else {})
            result = execute(job, instance, asset_selection=[asset_key(key) for key in selection], tags=tags)
            if not result.success:
                raise InventoryError(f"The build failed, and the warehouse is as it was.\n{_causes(result)}")


def _fail_abandoned_runs(instance: dg.DagsterInstance, tags: dict[str, str]) -> None:
    """With the lock held, an unfinished command-line run of this project can only have been killed."""
    unfinished = [dg.DagsterRunStatus.NOT_STARTED, dg.DagsterRunStatus.STARTING, dg.DagsterRunStatus.STARTED]
    for record in instance.get_run_records(dg.RunsFilter(statuses=unfinished, tags=tags)):
        instance.report_run_failed(record.dagster_run, "Its process was killed.")


def _causes(result: dg.ExecuteInProcessResult) -> str:
    causes = []
    for event in result.get_step_failure_events():
        failure = event.step_failure_data
        if failure.user_failure_data and failure.user_failure_data.description:
            causes.append(failure.user_failure_data.description)
        elif failure.error:
            causes.append(f"{event.step_key}: {failure.error.to_string()}")
    return "\n".join(dict.fromkeys(causes)) or "It was interrupted."
