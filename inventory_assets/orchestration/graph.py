"""Everything that Dagster loads for one project."""

import multiprocessing

import dagster as dg

from inventory_assets.model.settings import Config
from inventory_assets.model.text import Progress
from inventory_assets.orchestration import assets, automation, deliverables, observations
from inventory_assets.orchestration.keys import asset_key
from inventory_assets.orchestration.resources import resources
from inventory_assets.pipeline.steps import WAREHOUSE, steps_of

BUILD_JOB = "build_inventory"


def _executor(config: Config) -> dg.ExecutorDefinition:
    """In-process by default, as starting a process takes longer than any step with the bundled data."""
    if config.settings.executor == "in_process":
        return dg.in_process_executor
    method = "forkserver" if "forkserver" in multiprocessing.get_all_start_methods() else "spawn"
    return dg.multiprocess_executor.configured({"start_method": {method: {}}})


def definitions_for(config: Config, progress: Progress = lambda _: None) -> dg.Definitions:
    steps, project, select = steps_of(config), config.project, dg.AssetSelection
    raw, currency = observations.raw_assets(steps, config), assets.currency_check(config)
    building = [assets.step_asset(step, config, progress) for key, step in steps.items() if key != WAREHOUSE]
    building += [raw, assets.warehouse_asset(steps, config, progress)]
    build = dg.define_asset_job(
        BUILD_JOB, select.assets(*building), description="From the raw files to inventory.duckdb."
    )
    jobs = [
        dg.define_asset_job(
            observations.OBSERVE_JOB,
            select.assets(raw) | select.checks(currency),
            description="Look for changed files, and say which tables and years are stale.",
        ),
        dg.define_asset_job(
            "evaluate_scenarios",
            [asset_key("lca/scenarios"), asset_key(WAREHOUSE)],
            description="Evaluate the life-cycle scenarios, with any overrides from the Launchpad, and publish.",
        ),
        *(
            dg.define_asset_job(f"export_{kind}", [asset_key(f"exports/{kind}")], description=description)
            for kind, (_, description) in deliverables.EXPORTS.items()
        ),
    ]
    return dg.Definitions(
        assets=[*building, *(deliverables.export_asset(kind, project) for kind in deliverables.EXPORTS)],
        asset_checks=[currency],
        jobs=[build, *jobs, deliverables.freeze_job(project)],
        schedules=[automation.yearly_schedule(build, config)],
        sensors=[automation.data_sensor(build, config)],
        resources=resources(project),
        executor=_executor(config),
    )
