"""Run steps without Dagster, for the commands that compute but keep no history."""

from collections.abc import Iterable

import pandas as pd

from inventory_assets.ingest import clean, files
from inventory_assets.model.errors import InventoryError
from inventory_assets.model.settings import Config
from inventory_assets.pipeline.run import Progress, run_step, store, summarise
from inventory_assets.pipeline.status import assess
from inventory_assets.pipeline.steps import WAREHOUSE
from inventory_assets.pipeline.warehouse import publish_warehouse
from inventory_assets.storage.parquet import Stored

_RUN_ID = "outside Dagster"


def clean_tables(config: Config, datasets: Iterable[str], progress: Progress) -> dict[str, pd.DataFrame]:
    """Straight from the raw files, storing nothing."""
    tables: dict[str, pd.DataFrame] = {}
    for dataset in datasets:
        raws = clean.raw_files(config, dataset, files.hash_folder(config.project, dataset))
        tables |= clean.clean_dataset(config, dataset, clean.load_files(config, dataset, raws, progress))
    return tables


def build_everything(config: Config, progress: Progress) -> None:
    """Every year of each stale step. Takes no lock: it is for a scratch project that nobody else uses."""
    years, status = config.settings.years(), assess(config, look_inside=False)
    for key in status.stale:
        step = status.steps[key]
        if key == WAREHOUSE:
            publish_warehouse(config, _RUN_ID, progress)
            continue
        upstream = {asset: Stored.load(config.project, asset) for asset in step.upstream}
        result = run_step(step, config, upstream, years, progress)
        if result.blocked:
            raise InventoryError(summarise(finding for finding in result.findings if finding.check.blocking))
        store(result, config.project, _RUN_ID)
