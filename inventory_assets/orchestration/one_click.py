"""`inventory build` as a job, which a newcomer launches with one click.

The UI launches a range of years only as a backfill, which waits for the daemon and does current years again.
"""

import dagster as dg
from pydantic import Field

from inventory_assets.audit.review.last_build import summary_after
from inventory_assets.model.configuration.settings import Config
from inventory_assets.model.language import Language
from inventory_assets.model.wording.outline import Outline
from inventory_assets.model.years import parse_years
from inventory_assets.orchestration.failures import plain_failures
from inventory_assets.orchestration.job_names import BUILD_EVERYTHING
from inventory_assets.orchestration.keys import launchpad
from inventory_assets.orchestration.pages import show
from inventory_assets.orchestration.resources import LOCK
from inventory_assets.orchestration.runner import run_batches
from inventory_assets.pipeline.plan import batches


class BuildConfig(dg.Config):
    years: str = Field(default="all", description="Only these years, such as 2015-2020.")
    force: bool = Field(default=False, description="Rebuild what is current as well.")


def build_and_show(context: dg.OpExecutionContext, config: Config, asked: BuildConfig, more: Outline) -> None:
    """The summary ends the run, with `more` below it."""
    with plain_failures():
        work = batches(config, parse_years(asked.years, config.settings.years()), asked.force)
        runs = run_batches(config, work, context.log.info, context)
        summary = summary_after(config, runs)
    context.log.info(f"{'Built' if runs else 'Nothing has changed in'} {config.project.database}.")
    links = {f"run {number}": dg.MetadataValue.dagster_run(run) for number, run in enumerate(runs, 1)}
    show(context, [*summary, *more], Language(config.settings.language), links)


def one_click_job(project_config: Config) -> dg.JobDefinition:
    @dg.op(required_resource_keys={LOCK})
    def build_what_is_stale(context: dg.OpExecutionContext, config: BuildConfig) -> None:
        build_and_show(context, project_config, config, [])

    @dg.job(
        name=BUILD_EVERYTHING,
        description="Start here: Launchpad, then Launch Run. Builds whatever is missing or stale.",
        config=launchpad(build_what_is_stale.name, BuildConfig().model_dump()),
    )
    def build_everything() -> None:
        build_what_is_stale()

    return build_everything
