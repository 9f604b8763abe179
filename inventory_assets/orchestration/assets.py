"""One Dagster asset per step of the pipeline."""

from collections.abc import Callable, Iterator
from typing import Any

import dagster as dg

from inventory_assets.model.checks import ALL_CURRENT, Check
from inventory_assets.model.settings import Config
from inventory_assets.model.text import Progress
from inventory_assets.orchestration import keys, metadata
from inventory_assets.orchestration.keys import asset_key, plain_failures
from inventory_assets.orchestration.resources import IO_MANAGER, LOCK
from inventory_assets.pipeline.run import Result, run_step, summarise
from inventory_assets.pipeline.status import assess
from inventory_assets.pipeline.steps import WAREHOUSE, Step, chain_ends
from inventory_assets.pipeline.warehouse import publish_warehouse
from inventory_assets.storage.records import WHOLE, digest

Events = Iterator[dg.Output[Any] | dg.MaterializeResult[Any] | dg.AssetCheckResult]

_LCA_CONFIG = {
    "overrides": dg.Field(
        dg.Permissive(),
        default_value={},
        description="Inputs to change, as in a scenario file. They add a scenario called `launchpad`.",
    ),
    "base": dg.Field(str, default_value="", description="The scenario that they change; by default, the default case."),
}


def _declared(step: Step) -> dict[str, Any]:
    key = asset_key(step.key)
    return {
        "key": key,
        "group_name": keys.group_of(step.key),
        "description": step.description,
        "code_version": step.code_version,
        "metadata": metadata.definition_metadata(step),
        "required_resource_keys": {LOCK},
        "check_specs": [
            dg.AssetCheckSpec(check.name, asset=key, description=check.description, blocking=check.blocking)
            for check in step.checks
        ],
    }


def _outcome(check: Check, message: str) -> dg.AssetCheckResult:
    return dg.AssetCheckResult(
        check_name=check.name,
        passed=not message,
        description=message or None,
        severity=dg.AssetCheckSeverity.ERROR if check.blocking else dg.AssetCheckSeverity.WARN,
    )


def _reporter(context: dg.AssetExecutionContext, progress: Progress) -> Callable[[str], None]:
    def report(text: str) -> None:
        context.log.info(text)
        progress(f"  {text}")

    return report


def step_asset(step: Step, config: Config, progress: Progress) -> dg.AssetsDefinition:
    names = {upstream.replace("/", "_"): upstream for upstream in step.upstream}

    @dg.asset(
        **_declared(step),
        ins={name: dg.AssetIn(asset_key(upstream)) for name, upstream in names.items()},
        deps=[asset_key(raw) for raw in keys.observed_by(step)],
        partitions_def=keys.yearly_partitions(config.settings) if step.yearly else None,
        backfill_policy=dg.BackfillPolicy.single_run() if step.yearly else None,
        config_schema=_LCA_CONFIG if step.kind == "lca" else None,
        io_manager_key=IO_MANAGER,
        output_required=False,
        kinds={"parquet"},
    )
    def compute(context: dg.AssetExecutionContext, **upstream: Any):  # type: ignore[no-untyped-def]  # noqa: ANN202
        progress(step.key)
        years = [int(key) for key in context.partition_keys] if step.yearly else []
        launchpad = context.op_execution_context.op_config or {}
        overrides = {**launchpad, "base": launchpad["base"] or None} if launchpad.get("overrides") else None
        stored = {names[name]: one for name, one in upstream.items()}
        with plain_failures():
            result = run_step(step, config, stored, years, _reporter(context, progress), overrides)
        yield from _events(context, result)

    return compute


def _events(context: dg.AssetExecutionContext, result: Result) -> Events:
    outcomes = [_outcome(check, result.message(check)) for check in result.step.checks]
    if result.blocked:  # Nothing is stored, and the checks that could not run do not pass.
        yield from (outcome for outcome in outcomes if not outcome.passed)
        raise dg.Failure(summarise(found for found in result.findings if found.check.blocking), allow_retries=False)
    for year, found in metadata.year_metadata(result).items():
        context.add_asset_metadata(found, partition_key=str(year) if year != WHOLE else None)
    yield dg.Output(result, data_version=dg.DataVersion(digest(result.content_hashes)))
    yield from outcomes


def warehouse_asset(steps: dict[str, Step], config: Config, progress: Progress) -> dg.AssetsDefinition:
    step = steps[WAREHOUSE]

    @dg.asset(**_declared(step), deps=[asset_key(key) for key in chain_ends(steps)], kinds={"duckdb"})
    def compute(context: dg.AssetExecutionContext) -> dg.MaterializeResult:
        progress(step.key)
        with plain_failures():
            result, status = publish_warehouse(config, context.run.run_id, _reporter(context, progress))
        content_hash = result.frames[step.tables[0]].content_hash.iloc[0]
        return dg.MaterializeResult(
            metadata=metadata.year_metadata(result)[WHOLE]
            | {"content hash": content_hash, "path": str(config.project.database), "consistent": not status.stale},
            data_version=dg.DataVersion(content_hash),
            check_results=[_outcome(check, result.message(check)) for check in step.checks],
        )

    return compute


def currency_check(config: Config) -> dg.AssetChecksDefinition:
    """Apart from its asset, so that an observation can run it without building."""

    @dg.asset_check(asset=asset_key(WAREHOUSE), name=ALL_CURRENT.name, description=ALL_CURRENT.description)
    def check() -> dg.AssetCheckResult:
        with plain_failures():
            return _outcome(ALL_CURRENT, assess(config).summary())

    return check
