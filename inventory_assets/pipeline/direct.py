"""Run steps without Dagster, for the commands that compute but keep no history."""

from collections.abc import Iterable

import pandas as pd

from inventory_assets.ingest import clean, files
from inventory_assets.model.errors import InventoryError
from inventory_assets.model.settings import Config
from inventory_assets.model.text import Progress
from inventory_assets.pipeline.families import steps_of
from inventory_assets.pipeline.plan import batches
from inventory_assets.pipeline.run import Result, run_step
from inventory_assets.storage.parquet import Stored

_RUN_ID = "outside Dagster"


def clean_tables(config: Config, datasets: Iterable[str], progress: Progress) -> dict[str, pd.DataFrame]:
    """Straight from the raw files, storing nothing."""
    tables: dict[str, pd.DataFrame] = {}
    for dataset in datasets:
        raws = clean.raw_files(config, dataset, files.hash_folder(config.project, dataset))
        tables |= clean.clean_dataset(config, dataset, clean.load_files(config, dataset, raws, progress))
    return tables


def calculate(config: Config, keys: Iterable[str], progress: Progress) -> dict[str, Result]:
    """These assets and all that they rest on, straight from the raw files. No result is stored."""
    steps, wanted = steps_of(config), set(keys)
    for key in reversed(steps):
        wanted.update(steps[key].upstream if key in wanted else ())
    results: dict[str, Result] = {}
    for step in (step for key, step in steps.items() if key in wanted):
        upstream = {key: results[key] for key in step.upstream}
        results[step.key] = run_step(step, config, upstream, config.settings.years(), progress, _RUN_ID)
        if failure := results[step.key].failure:
            raise InventoryError(failure)
    return results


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
