"""Run steps without Dagster, for the commands that compute but keep no history."""

from collections.abc import Iterable

import pandas as pd

from inventory_assets.ingest import clean, files
from inventory_assets.model.errors import InventoryError
from inventory_assets.model.settings import Config
from inventory_assets.pipeline.run import Progress, run_step, store, summarise
from inventory_assets.pipeline.steps import WAREHOUSE, steps_of
from inventory_assets.pipeline.warehouse import publish_warehouse
from inventory_assets.storage.parquet import Stored

_RUN_ID = "outside Dagster"


def clean_tables(config: Config, datasets: Iterable[str], progress: Progress) -> dict[str, pd.DataFrame]:
    """Straight from the raw files, storing nothing."""
    tables = {}
    for dataset in datasets:
        raws = clean.raw_files(config, dataset, files.hash_folder(config.project, dataset))
        tables |= clean.clean_dataset(config, dataset, clean.load_files(config, dataset, raws, progress))
    return tables


def build_everything(config: Config, progress: Progress) -> None:
    """Every step and year. The caller holds the project's lock, or owns the project."""
    years = config.settings.years()
    for key, step in steps_of(config).items():
        if key == WAREHOUSE:
            publish_warehouse(config, _RUN_ID, progress)
            continue
        upstream = {
            asset: Stored.load(config.project, asset, years if "clean/" not in asset else None)
            for asset in step.upstream
        }
        result = run_step(step, config, upstream, years, progress)
        if result.blocked:
            raise InventoryError(summarise(finding for finding in result.findings if finding.check.blocking))
        store(result, config, _RUN_ID)
