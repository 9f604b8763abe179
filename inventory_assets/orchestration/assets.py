"""One Dagster asset per step of the pipeline."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

import dagster as dg

from inventory_assets.audit.review.last_build import summary_of_runs
from inventory_assets.model.configuration.settings import Config
from inventory_assets.model.declarations.checks import ALL_CURRENT, Check
from inventory_assets.model.language import Language
from inventory_assets.model.wording.text import Progress
from inventory_assets.orchestration import keys, metadata
from inventory_assets.orchestration.failures import failure, plain_failures
from inventory_assets.orchestration.keys import asset_key
from inventory_assets.orchestration.pages import SUMMARY, as_markdown, log_warnings
from inventory_assets.orchestration.resources import IO_MANAGER, LOCK, RECORDER
from inventory_assets.orchestration.verdicts import all_verdicts, record, verdicts_of_asset
from inventory_assets.pipeline.run import Result, run_step
from inventory_assets.pipeline.steps import WAREHOUSE, Option, Step
from inventory_assets.storage.parquet import Stored
from inventory_assets.storage.records import WHOLE, digest


def _outcome(check: Check, message: str) -> dg.AssetCheckResult:
    return dg.AssetCheckResult(check_name=check.name, passed=not message, description=message or None)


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
            if check.judges != "inventory"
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
    blocking = [check for check in result.step.checks if check.blocking]
    if result.failure:  # Nothing is stored, and the checks that could not run do not pass.
        yield from (_outcome(check, said) for check in blocking if (said := result.message(check)))
        raise failure(result.failure)
    for year, found in metadata.year_metadata(result).items():
        context.add_asset_metadata(found, partition_key=str(year) if year != WHOLE else None)
    version = digest({year: part["content_hash"] for year, part in result.parts.items()})
    yield dg.Output(result, data_version=dg.DataVersion(version))
    yield from (_outcome(check, "") for check in blocking)
    # Dagster shows one result for a whole asset, so a run of some years judges the stored ones too.
    with plain_failures():
        verdicts = verdicts_of_asset(result.step.key, result.work.config)
    yield from (verdict.as_result() for verdict in verdicts)


def inventory_checks(steps: Mapping[str, Step], config: Config) -> dg.AssetChecksDefinition:
    """Apart from their assets, as they judge the published whole, and so that an observation can run them."""
    specs = [
        dg.AssetCheckSpec(
            check.name,
            asset=asset_key(key),
            description=check.description,
            additional_deps=[asset_key(WAREHOUSE)] if key != WAREHOUSE else None,
        )
        for key, step in steps.items()
        for check in (ALL_CURRENT, *step.checks)
        if check.judges == "inventory"
    ]

    @dg.multi_asset_check(specs=specs, can_subset=True, required_resource_keys={RECORDER})
    def judge_inventory(context: dg.AssetCheckExecutionContext) -> Iterator[dg.AssetCheckResult]:
        selected, language = context.selected_asset_check_keys, Language(config.settings.language)
        with plain_failures():
            verdicts = list(all_verdicts(config, look_inside=True))
            summary = summary_of_runs(config.project, [context.run.run_id])
        record(context.instance, [verdict for verdict in verdicts if verdict.key not in selected])
        yield from (verdict.as_result() for verdict in verdicts if verdict.key in selected)
        if summary:  # So that the run ends with it.
            log_warnings(context.log, summary, language)
            shown = dg.AssetObservation(asset_key(WAREHOUSE), metadata={SUMMARY: as_markdown(summary, language)})
            context.op_execution_context.log_event(shown)

    return judge_inventory
