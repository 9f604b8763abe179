"""Dagster's run launcher, which can also stop a run of `inventory build`. Users' `dagster.yaml` names this class."""

import dagster as dg

COMMAND_LINE_TAG = "inventory/command_line"


class Launcher(dg.DefaultRunLauncher):
    def terminate(self, run_id: str) -> bool:
        """Dagster marks any run as cancelling, but only reaches those that it launched. Ours watch for that mark."""
        reached = super().terminate(run_id)
        run = self._instance.get_run_by_id(run_id)
        return reached or (run is not None and COMMAND_LINE_TAG in run.tags)
