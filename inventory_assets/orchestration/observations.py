"""The raw data sets and the settings, as observed source assets."""

from collections.abc import Iterator
from typing import Any

import dagster as dg

from inventory_assets.ingest.files import hash_folder
from inventory_assets.lineage.hashing import sha256_of
from inventory_assets.model.configuration.settings import CORRECTIONS_FILE, SETTINGS_FILE, SOURCES_FILE, Config
from inventory_assets.orchestration.failures import plain_failures
from inventory_assets.orchestration.job_names import OBSERVE_JOB
from inventory_assets.orchestration.keys import RAW_SETTINGS, asset_key, observed_by
from inventory_assets.orchestration.metadata import markdown
from inventory_assets.orchestration.resources import RECORDER
from inventory_assets.pipeline.families import steps_of
from inventory_assets.pipeline.status import Status, assess
from inventory_assets.pipeline.steps import Step
from inventory_assets.storage.records import digest


def raw_assets(steps: dict[str, Step], config: Config) -> dg.AssetsDefinition:
    groups = {raw: step.group for step in reversed(steps.values()) for raw in observed_by(step)}
    groups |= {RAW_SETTINGS: "inputs"}
    settings = (SETTINGS_FILE, SOURCES_FILE, CORRECTIONS_FILE)
    specs = [
        dg.AssetSpec(
            asset_key(name),
            group_name=group,
            description=f"{', '.join(settings)}." if name == RAW_SETTINGS else f"The files of `data_{name}/`.",
        )
        for name, group in groups.items()
    ]

    @dg.multi_observable_source_asset(
        specs=specs, name="observe_files", can_subset=True, required_resource_keys={RECORDER}
    )
    def observe(context: dg.AssetExecutionContext) -> Iterator[dg.ObserveResult]:
        project = config.project
        with plain_failures():
            status = assess(steps_of(config), config) if _only_observes(context) else None
            for key in sorted(context.selected_asset_keys):
                if key == asset_key(RAW_SETTINGS):
                    paths = (project.data_raw / name for name in settings)
                    files = {path.name: sha256_of(path) for path in paths if path.exists()}
                else:
                    files = hash_folder(project, key.path[-1])
                metadata = {"files": markdown(("file", "SHA-256"), files.items())}
                if status is not None:
                    metadata["stale in the project"] = markdown(("asset", "years", "why"), status.lines())
                yield dg.ObserveResult(asset_key=key, metadata=metadata, data_version=dg.DataVersion(digest(files)))
        if status is not None:
            _mark_stale(context, status)

    return observe


def _only_observes(context: dg.AssetExecutionContext) -> bool:
    """Within a build, what is stale is about to be rebuilt."""
    selection = context.run.asset_selection
    return all(key.path[0] == "raw" for key in selection) if selection else context.job_name == OBSERVE_JOB


def _mark_stale(context: dg.AssetExecutionContext, status: Status) -> None:
    """Dagster's own marker covers a whole asset; this names the years."""
    for asset in status.stale:
        lines = [(years or "all", reason) for key, years, reason in status.lines() if key == asset]
        metadata: dict[str, Any] = {
            "stale years": ", ".join(years for years, _ in lines),
            "why": markdown(("years", "why"), lines),
        }
        context.log_event(dg.AssetObservation(asset_key(asset), description="Stale", metadata=metadata))
