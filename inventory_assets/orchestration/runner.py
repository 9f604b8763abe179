"""Run the build job in this process and in the history that the UI shows."""

from collections.abc import Iterable
from contextlib import nullcontext

import dagster as dg

from inventory_assets.model.configuration.settings import Config
from inventory_assets.model.errors import InventoryError
from inventory_assets.model.wording.text import Progress
from inventory_assets.orchestration.building import build_definitions, job_of
from inventory_assets.orchestration.failures import causes_of, failures_passed_on
from inventory_assets.orchestration.instance import execute, open_instance
from inventory_assets.orchestration.job_names import BUILD_JOB
from inventory_assets.orchestration.keys import asset_key, observed_by, range_tags
from inventory_assets.orchestration.launcher import COMMAND_LINE_TAG, WITHIN_TAG
from inventory_assets.orchestration.liveness import fail_killed_runs, is_cancelling
from inventory_assets.orchestration.verdicts import update_checks
from inventory_assets.pipeline.families import steps_of
from inventory_assets.pipeline.plan import Batch


def run_batches(
    config: Config, batches: Iterable[Batch], progress: Progress, within: dg.OpExecutionContext | None = None
) -> list[str]:
    """Returns the ids of the runs. The caller holds the project's lock."""
    runs = []
    steps, project = steps_of(config), config.project
    job = job_of(build_definitions(config, progress, judged=False), BUILD_JOB)
    with nullcontext(within.instance) if within else open_instance(project) as instance, failures_passed_on():
        fail_killed_runs(project, instance)
        for batch in batches:
            if batch.years:
                progress("Years " + "-".join(map(str, dict.fromkeys(batch.years))))
            selection = {*batch.assets, *(raw for key in batch.assets for raw in observed_by(steps[key]))}
            tags = {COMMAND_LINE_TAG: "true"} | (range_tags(*batch.years) if batch.years else {})
            tags |= {WITHIN_TAG: within.run.run_id} if within else {}
            result = execute(job, project, instance, asset_selection=list(map(asset_key, selection)), tags=tags)
            if not result.success:
                if within and is_cancelling(instance, within.run.run_id):
                    raise dg.DagsterExecutionInterruptedError
                causes = causes_of(result.all_events) or "It was interrupted."
                raise InventoryError(f"The build failed, and the warehouse is as it was.\n{causes}")
            runs.append(result.run_id)
        update_checks(instance, config)
    return runs
