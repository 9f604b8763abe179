"""Run steps without Dagster, for the commands that compute but keep no history."""

from collections.abc import Iterable, Mapping

import pandas as pd

from inventory_assets.ingest import clean, files
from inventory_assets.model.configuration.settings import Config
from inventory_assets.model.errors import InputError, InventoryError
from inventory_assets.model.project import Project
from inventory_assets.model.wording.text import Progress
from inventory_assets.pipeline.families import steps_of
from inventory_assets.pipeline.inputs import inputs_of
from inventory_assets.pipeline.plan import batches
from inventory_assets.pipeline.run import Upstream, run_step
from inventory_assets.storage.parquet import Stored
from inventory_assets.storage.records import Input, Record

_RUN_ID = "outside Dagster"


def clean_tables(config: Config, datasets: Iterable[str], progress: Progress) -> dict[str, pd.DataFrame]:
    """Straight from the raw files, storing nothing."""
    tables: dict[str, pd.DataFrame] = {}
    for dataset in datasets:
        raws = clean.raw_files(config, dataset, files.hash_folder(config.project, dataset))
        tables |= clean.clean_dataset(config, dataset, clean.load_files(config, dataset, raws, progress))
    return tables


def calculate(
    config: Config,
    keys: Iterable[str],
    progress: Progress,
    known: Mapping[str, Upstream] | None = None,
    original: Project | None = None,
) -> dict[str, Upstream]:
    """These assets and all that they rest on, with the checks of a build. No result is stored.

    An asset that `known` or the warehouse has from the very same inputs is taken from there. Any other is a `Result`.
    A scratch copy has no warehouse, and so names its `original`.
    """
    if problems := files.strays(config.project):
        raise InputError(*problems)
    steps, wanted, years = steps_of(config), set(keys), config.settings.years()
    for key in reversed(steps):
        wanted.update(steps[key].upstream if key in wanted else ())
    found: dict[str, Upstream] = {}
    for key, step in ((key, step) for key, step in steps.items() if key in wanted):
        upstream = {name: found[name] for name in step.upstream}
        inputs = inputs_of(step, config, {name: one.record for name, one in upstream.items()}, years)
        earlier = (known or {}).get(key)
        if not (earlier and set(earlier.record.parts) == set(inputs) and _came_from(earlier.record, inputs)):
            earlier = Stored.load(original or config.project, key, years if step.yearly else None)
        if _came_from(earlier.record, inputs):
            found[key] = earlier
            continue
        found[key] = result = run_step(step, config, upstream, years, progress, _RUN_ID)
        if result.failure:
            raise InventoryError(result.failure)
    return found


def checked_assets(config: Config) -> list[str]:
    return [key for key, step in steps_of(config).items() if step.judges_inputs]


def _came_from(record: Record, inputs: dict[int, dict[str, Input]]) -> bool:
    def digests(found: dict[str, Input]) -> dict[str, str]:
        return {label: one["digest"] for label, one in found.items()}

    return all(
        year in record.parts and digests(record.parts[year]["inputs"]) == digests(now) for year, now in inputs.items()
    )


def build_everything(config: Config, progress: Progress) -> None:
    """The stale work, as a build plans it. Takes no lock: it is for a scratch project that nobody else uses."""
    steps = steps_of(config)
    for batch in batches(config, config.settings.years(), force=False):
        years = range(batch.years[0], batch.years[1] + 1) if batch.years else range(0)
        for step in (step for key, step in steps.items() if key in batch.assets):
            upstream = {
                key: Stored.load(config.project, key, years if step.yearly and steps[key].yearly else None)
                for key in step.upstream
            }
            result = run_step(step, config, upstream, years, progress, _RUN_ID)
            if result.failure:
                raise InventoryError(result.failure)
            result.store()
