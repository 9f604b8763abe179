"""`inventory build` as a job, which a newcomer launches with one click.

The UI launches a range of years only as a backfill, which waits for the daemon and does current years again.
"""

import dagster as dg

from inventory_assets.model.settings import Config
from inventory_assets.model.years import parse_years
from inventory_assets.orchestration.keys import plain_failures
from inventory_assets.orchestration.resources import LOCK
from inventory_assets.orchestration.runner import run_batches
from inventory_assets.pipeline.plan import batches

JOB = "build_everything"


class BuildConfig(dg.Config):
    years: str = "all"
    force: bool = False


def one_click_job(project_config: Config) -> dg.JobDefinition:
    @dg.op(required_resource_keys={LOCK})
    def build_what_is_stale(context: dg.OpExecutionContext, config: BuildConfig) -> None:
        with plain_failures():
            years = parse_years(config.years, project_config.settings.years())
            work = batches(project_config, years, config.force)
            runs = run_batches(project_config, work, context.log.info, context.instance)
        done = "Built" if runs else "Nothing has changed in"
        context.log.info(f"{done} {project_config.project.database}. Lineage, on the left, shows each table.")
        context.add_output_metadata({f"run {n}": dg.MetadataValue.dagster_run(run) for n, run in enumerate(runs, 1)})

    @dg.job(name=JOB, description="Start here: Launchpad, then Launch Run. Builds whatever is missing or stale.")
    def build_everything() -> None:
        build_what_is_stale()

    return build_everything
