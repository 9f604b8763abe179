"""One Dagster asset per step of the pipeline."""

from collections.abc import Callable, Iterator
from typing import Any

import dagster as dg

from inventory_assets.model.checks import ALL_CURRENT, Check, Finding
from inventory_assets.model.settings import Config
from inventory_assets.model.text import Progress
from inventory_assets.orchestration import keys, metadata
from inventory_assets.orchestration.keys import asset_key, plain_failures
from inventory_assets.orchestration.resources import IO_MANAGER, LOCK
from inventory_assets.pipeline.run import Result, run_step, summarise
from inventory_assets.pipeline.status import assess
from inventory_assets.pipeline.steps import WAREHOUSE, Option, Step
from inventory_assets.storage.parquet import Stored
from inventory_assets.storage.records import WHOLE, digest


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


def _field(option: Option) -> dg.Field:
    kind = dg.Permissive() if isinstance(option.default, dict) else str
    return dg.Field(kind, default_value=option.default, description=option.description)


def step_asset(step: Step, config: Config, progress: Progress) -> dg.AssetsDefinition:
    key = asset_key(step.key)
    loaded = {need.asset.replace("/", "_"): need.asset for need in step.needs if need.table}
    others = [upstream for upstream in step.upstream if upstream not in loaded.values()]

    @dg.asset(
        key=key,
        group_name=step.group,
        description=step.description,
        code_version=step.code_version,
        metadata=metadata.definition_metadata(step),
        ins={name: dg.AssetIn(asset_key(upstream)) for name, upstream in loaded.items()},
        deps=[asset_key(upstream) for upstream in (*others, *keys.observed_by(step))],
        check_specs=[
            dg.AssetCheckSpec(check.name, asset=key, description=check.description, blocking=check.blocking)
            for check in step.checks
        ],
        partitions_def=keys.yearly_partitions(config.settings) if step.yearly else None,
        backfill_policy=dg.BackfillPolicy.single_run() if step.yearly else None,
        config_schema={name: _field(option) for name, option in step.options.items()} or None,
        required_resource_keys={LOCK},
        io_manager_key=IO_MANAGER,
        output_required=False,
        kinds={step.stored_as},
    )
    def compute(context: dg.AssetExecutionContext, **inputs: Any):  # type: ignore[no-untyped-def]  # noqa: ANN202
        progress(step.key)
        years = [int(key) for key in context.partition_keys] if step.yearly else []
        options, report = context.op_execution_context.op_config, _reporter(context, progress)
        with plain_failures():
            upstream = {loaded[name]: one for name, one in inputs.items()}
            upstream |= {name: Stored.load(config.project, name) for name in others}
            result = run_step(step, config, upstream, years, report, context.run.run_id, options)
        yield from _events(context, result)

    return compute


def _events(context: dg.AssetExecutionContext, result: Result) -> Iterator[dg.Output[Any] | dg.AssetCheckResult]:
    if result.failure:  # Nothing is stored, and the checks that could not run do not pass.
        yield from (_outcome(check, result.message(check)) for check in result.step.checks if result.message(check))
        raise dg.Failure(result.failure, allow_retries=False)
    findings = [*result.findings, *_findings_of_other_years(result)]
    for year, found in metadata.year_metadata(result).items():
        context.add_asset_metadata(found, partition_key=str(year) if year != WHOLE else None)
    version = digest({year: part["content_hash"] for year, part in result.parts.items()})
    yield dg.Output(result, data_version=dg.DataVersion(version))
    for check in result.step.checks:
        yield _outcome(check, summarise(finding for finding in findings if finding.check == check))


def _findings_of_other_years(result: Result) -> Iterator[Finding]:
    """Dagster shows one result for a whole asset, so a run of some years must not hide what the rest warned of."""
    step, config = result.step, result.work.config
    others = set(config.settings.years()) - set(result.parts) if step.yearly else set()
    for year, part in step.record(config.project).parts.items() if others else ():
        for check in step.checks if year in others else ():
            yield from (Finding(check, line, year) for line in part["warnings"].get(check.name, "").splitlines())


def currency_check(config: Config) -> dg.AssetChecksDefinition:
    """Apart from its asset, so that an observation can run it without building."""

    @dg.asset_check(asset=asset_key(WAREHOUSE), name=ALL_CURRENT.name, description=ALL_CURRENT.description)
    def check() -> dg.AssetCheckResult:
        with plain_failures():
            return _outcome(ALL_CURRENT, assess(config).summary())

    return check
