"""The range-aware Parquet IO manager, and the lock that makes runs queue."""

from collections.abc import Iterator
from contextlib import nullcontext

import dagster as dg

from inventory_assets.audit.review.last_build import published_with_summary
from inventory_assets.model.language import Language
from inventory_assets.model.project import Project
from inventory_assets.orchestration.failures import plain_failures
from inventory_assets.orchestration.instance import recording
from inventory_assets.orchestration.pages import SUMMARY, as_markdown
from inventory_assets.pipeline.run import Result
from inventory_assets.pipeline.steps import WAREHOUSE
from inventory_assets.storage.disk import exclusive
from inventory_assets.storage.parquet import Stored

IO_MANAGER, LOCK, RECORDER = "parquet", "project_lock", "recorder"


class ParquetIOManager(dg.IOManager):
    """Writes the years that a run covers and keeps the others. Inputs are read when a step asks for them."""

    def __init__(self, project: Project) -> None:
        self._project = project

    def handle_output(self, context: dg.OutputContext, obj: Result) -> None:
        with plain_failures():
            if obj.step.key != WAREHOUSE:
                return obj.store()
            summary = published_with_summary(obj.work.config, obj.store)
        return context.add_output_metadata({SUMMARY: as_markdown(summary, Language(obj.work.config.settings.language))})

    def load_input(self, context: dg.InputContext) -> Stored:
        years = [int(key) for key in context.asset_partition_keys] if context.has_asset_partitions else None
        with plain_failures():
            return Stored.load(self._project, context.asset_key.to_user_string(), years)


def resources(project: Project) -> dict[str, object]:
    @dg.resource(description="Lets others tell that the run's process is alive, and makes its events cheap to record.")
    def recorder(context: dg.InitResourceContext) -> Iterator[None]:
        with plain_failures(), recording(project, context.run.run_id) if context.run else nullcontext():
            yield

    @dg.resource(
        description="Held for a whole run, or for each step when steps have their own processes.",
        required_resource_keys={RECORDER},
    )
    def lock(context: dg.InitResourceContext) -> Iterator[None]:
        with plain_failures(), exclusive(project, context.log.info if context.log else print):
            yield

    return {IO_MANAGER: ParquetIOManager(project), LOCK: lock, RECORDER: recorder}
