"""Dagster's own state: under `warehouse/dagster`, unless `DAGSTER_HOME` is set."""

import os
import shutil
from pathlib import Path

import dagster as dg

from inventory_assets.model.project import Project
from inventory_assets.storage.disk import writing

_SETTINGS = """\
# Dagster's settings for this project. It holds no path, so the project can be moved.
telemetry:
  enabled: false
nux:
  enabled: false
# Steps report through the event log, so their standard output need not be captured.
compute_logs:
  module: dagster._core.storage.noop_compute_log_manager
  class: NoOpComputeLogManager
"""


def is_set_up(project: Project) -> bool:
    return bool(os.environ.get("DAGSTER_HOME")) or (project.warehouse / "dagster" / "dagster.yaml").exists()


def dagster_home(project: Project) -> Path:
    """Unless it is set up already, the caller holds the project's lock."""
    if chosen := os.environ.get("DAGSTER_HOME"):
        return Path(chosen).expanduser().resolve()
    home = project.warehouse / "dagster"
    if not is_set_up(project):
        # Set up aside, because a kill while Dagster creates its databases would leave them unusable.
        fresh = home if home.exists() else home.with_name(".dagster.new")
        with writing(home):
            shutil.rmtree(home.with_name(".dagster.new"), ignore_errors=True)
            fresh.mkdir(exist_ok=True)
            (fresh / "dagster.yaml").write_text(_SETTINGS, encoding="utf-8")
            with dg.DagsterInstance.from_config(str(fresh)) as instance:
                instance.get_runs_count()
                instance.all_asset_keys()
            fresh.rename(home)
    return home
