"""Dagster's run launcher, which can also stop a run of `inventory build`. Users' `dagster.yaml` names this class."""

import dagster as dg

from inventory_assets.orchestration.internals import instance_of, mark_as_cancelling

COMMAND_LINE_TAG = "inventory/command_line"
WITHIN_TAG = "inventory/within_run"
"""On a run that a job, such as `build_everything`, makes in its own process: that job's run."""


class Launcher(dg.DefaultRunLauncher):
    def terminate(self, run_id: str) -> bool:
        """Dagster marks any run as cancelling, but only reaches those that it launched. Ours watch for that mark."""
        instance = instance_of(self)
        for record in instance.get_run_records(dg.RunsFilter(tags={WITHIN_TAG: run_id})):
            if not record.dagster_run.is_finished:  # Interrupted without this mark, it would count as failed.
                mark_as_cancelling(instance, record.dagster_run)
        reached = super().terminate(run_id)
        run = instance.get_run_by_id(run_id)
        return reached or (run is not None and COMMAND_LINE_TAG in run.tags)
