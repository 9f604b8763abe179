"""The assets and jobs that lead from the raw files to the warehouse: all that `inventory build` has to load."""

import multiprocessing

import dagster as dg

from inventory_assets.model.configuration.settings import Config
from inventory_assets.model.wording.text import Progress
from inventory_assets.orchestration import assets, observations
from inventory_assets.orchestration.job_names import BUILD_JOB, OBSERVE_JOB
from inventory_assets.orchestration.keys import asset_key, launchpad
from inventory_assets.orchestration.resources import resources
from inventory_assets.pipeline.families import steps_of
from inventory_assets.pipeline.steps import WAREHOUSE

_PRELOADED = ["inventory_assets.definitions", "alembic.command"]


def _executor(config: Config) -> dg.ExecutorDefinition:
    """In-process by default, as starting a process takes longer than any step with the bundled data."""
    if config.settings.executor == "in_process":
        return dg.in_process_executor
    can_fork = "forkserver" in multiprocessing.get_all_start_methods()
    method = {"forkserver": {"preload_modules": _PRELOADED}} if can_fork else {"spawn": {}}
    return dg.multiprocess_executor.configured({"start_method": method})


def build_definitions(config: Config, progress: Progress = lambda _: None, judged: bool = True) -> dg.Definitions:
    """A build of several runs is not `judged` in each, but once at its end."""
    steps, select = steps_of(config), dg.AssetSelection
    raw, checks = observations.raw_assets(steps, config), [assets.inventory_checks(steps, config)] if judged else []
    building = [raw, *(assets.step_asset(step, config, progress) for step in steps.values())]
    jobs = [
        dg.define_asset_job(
            BUILD_JOB, select.assets(*building), description="From the raw files to inventory.duckdb, for some years."
        ),
        dg.define_asset_job(
            OBSERVE_JOB,
            select.assets(raw) | select.checks(*checks),
            description="Look for changed files, and say which tables and years are stale.",
        ),
        dg.define_asset_job(
            "evaluate_scenarios",
            [asset_key("lca/scenarios"), asset_key(WAREHOUSE)],
            description="Evaluate the life-cycle scenarios, with any overrides from the Launchpad, and publish.",
            config=launchpad(
                "lca__scenarios", {name: one.default for name, one in steps["lca/scenarios"].options.items()}
            ),
        ),
    ]
    return dg.Definitions(
        building, asset_checks=checks, jobs=jobs, resources=resources(config.project), executor=_executor(config)
    )


def job_of(definitions: dg.Definitions, name: str) -> dg.JobDefinition:
    """A job that is ready to run in this process."""
    parts = ("assets", "asset_checks", "resources", "executor")
    jobs = [job for job in definitions.jobs or () if job.name == name]
    arguments = {part: getattr(definitions, part) for part in parts}
    return dg.create_repository_using_definitions_args("inventory", jobs=jobs, **arguments).get_job(name)
