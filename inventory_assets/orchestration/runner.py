"""Run the build job in this process and in the history that the UI shows."""

from collections.abc import Iterable
from contextlib import nullcontext

import dagster as dg

from inventory_assets.model.errors import InventoryError
from inventory_assets.model.settings import Config
from inventory_assets.model.text import Progress
from inventory_assets.orchestration.building import BUILD_JOB, build_definitions, job_of
from inventory_assets.orchestration.instance import execute, open_instance
from inventory_assets.orchestration.keys import asset_key, causes_of, observed_by, range_tags
from inventory_assets.orchestration.launcher import COMMAND_LINE_TAG
from inventory_assets.orchestration.liveness import fail_killed_runs
from inventory_assets.pipeline.families import steps_of
from inventory_assets.pipeline.plan import Batch


def run_batches(
    config: Config, batches: Iterable[Batch], progress: Progress, instance: dg.DagsterInstance | None = None
) -> list[str]:
    """Returns the ids of the runs. The caller holds the project's lock."""
    runs = []
    steps, project = steps_of(config), config.project
    job = job_of(build_definitions(config, progress), BUILD_JOB)
    with nullcontext(instance) if instance else open_instance(project) as instance:
        fail_killed_runs(project, instance)
        for batch in batches:
            if batch.years:
                progress("Years " + "-".join(map(str, dict.fromkeys(batch.years))))
            selection = {*batch.assets, *(raw for key in batch.assets for raw in observed_by(steps[key]))}
            tags = {COMMAND_LINE_TAG: "true"} | (range_tags(*batch.years) if batch.years else {})
            result = execute(job, project, instance, asset_selection=list(map(asset_key, selection)), tags=tags)
            if not result.success:
                causes = causes_of(result.all_events) or "It was interrupted."
                raise InventoryError(f"The build failed, and the warehouse is as it was.\n{causes}")
            runs.append(result.run_id)
    return runs
