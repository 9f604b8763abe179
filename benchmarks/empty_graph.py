"""The baseline of a full build: the same assets, checks, years and instance, with steps that do nothing."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import dagster as dg

from inventory_assets.model.configuration.settings import Config, load_config
from inventory_assets.model.declarations.checks import ALL_CURRENT
from inventory_assets.model.project import Project
from inventory_assets.orchestration.building import job_of
from inventory_assets.orchestration.instance import execute, open_instance
from inventory_assets.orchestration.keys import asset_key, observed_by, range_tags, yearly_partitions
from inventory_assets.pipeline.families import steps_of
from inventory_assets.pipeline.steps import WAREHOUSE, Step


class _Nothing(dg.IOManager):
    def handle_output(self, context: dg.OutputContext, obj: object) -> None:
        pass

    def load_input(self, context: dg.InputContext) -> None:
        pass


def _empty(step: Step, config: Config) -> dg.AssetsDefinition:
    key, loaded = asset_key(step.key), {need.asset for need in step.needs if need.table}

    @dg.asset(
        key=key,
        ins={name.replace("/", "_"): dg.AssetIn(asset_key(name)) for name in loaded},
        deps=[asset_key(name) for name in (*step.upstream, *observed_by(step)) if name not in loaded],
        partitions_def=yearly_partitions(config.settings) if step.yearly else None,
        backfill_policy=dg.BackfillPolicy.single_run() if step.yearly else None,
        check_specs=[dg.AssetCheckSpec(check.name, asset=key, blocking=check.blocking) for check in step.checks],
    )
    def nothing(**upstream: Any):  # noqa: ANN202
        yield dg.Output(None)
        yield from (dg.AssetCheckResult(check_name=check.name, passed=True) for check in step.checks)

    return nothing


def run(config: Config) -> None:
    steps, years = steps_of(config), config.settings.years()
    raw = [asset_key(name) for name in dict.fromkeys(name for step in steps.values() for name in observed_by(step))]

    @dg.multi_observable_source_asset(specs=[dg.AssetSpec(key) for key in raw])
    def observe() -> Iterator[dg.ObserveResult]:
        yield from (dg.ObserveResult(asset_key=key, data_version=dg.DataVersion("0")) for key in raw)

    @dg.asset_check(asset=asset_key(WAREHOUSE), name=ALL_CURRENT.name)
    def current() -> dg.AssetCheckResult:
        return dg.AssetCheckResult(passed=True)

    assets = [observe, *(_empty(step, config) for step in steps.values())]
    definitions = dg.Definitions(
        assets=assets,
        asset_checks=[current],
        jobs=[dg.define_asset_job("empty", dg.AssetSelection.assets(*assets))],
        resources={"io_manager": _Nothing()},
    )
    config.project.warehouse.mkdir(exist_ok=True)
    with open_instance(config.project) as instance:
        job = job_of(definitions, "empty")
        assert execute(job, config.project, instance, tags=range_tags(years[0], years[-1])).success


def main() -> None:
    run(load_config(Project.at(Path.cwd())))
