"""Everything that Dagster loads for one project."""

import dagster as dg

from inventory_assets.model.configuration.settings import Config
from inventory_assets.orchestration import alerts, automation, deliverables, one_click
from inventory_assets.orchestration.building import build_definitions
from inventory_assets.orchestration.job_names import BUILD_JOB
from inventory_assets.orchestration.routine import routine_jobs
from inventory_assets.orchestration.what_if import what_if_job


def definitions_for(config: Config) -> dg.Definitions:
    building, project = build_definitions(config), config.project
    (build,) = (job for job in building.jobs or () if job.name == BUILD_JOB)
    others = dg.Definitions(
        jobs=[one_click.one_click_job(config), *routine_jobs(project), what_if_job(project)],
        schedules=[automation.yearly_schedule(build, config)],
        sensors=[
            automation.data_sensor(build, config),
            automation.verdict_sensor(config),
            *alerts.failure_sensors(config),
        ],
    )
    return dg.Definitions.merge(building, deliverables.definitions(project), others)
