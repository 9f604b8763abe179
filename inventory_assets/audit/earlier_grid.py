"""The grid of results from releases up to 1.1.0, which stored none. It is calculated anew from their own files."""

from collections.abc import Iterable

import pandas as pd

from inventory_assets.ingest import clean, files
from inventory_assets.lineage.hashing import sha256_of
from inventory_assets.model.configuration.settings import Config, load_config
from inventory_assets.model.declarations import grid_tables, tables
from inventory_assets.model.declarations.datasets import RAW_TABLES
from inventory_assets.model.declarations.geography import GEOGRAPHY
from inventory_assets.model.project import Project
from inventory_assets.model.schema import Table
from inventory_assets.pipeline.families.grid import TOTALS
from inventory_assets.spatial.pattern_tables import pattern_tables
from inventory_assets.spatial.placement import placement_tables
from inventory_assets.storage.arrow import conform, to_arrow
from inventory_assets.storage.database import Database
from inventory_assets.storage.results import Results

_RESULTS = (tables.EMISSIONS_PROVINCIAL, tables.PROVINCIAL_SHARES, tables.EMISSION_TERMS)


def add_geography(results: Results, datasets: Iterable[str]) -> None:
    """Those clean tables, and their rows of `input_files`, for as long as the database is open."""
    database = results.database
    for name in (name for name in datasets if not database.columns(name)):
        found = _read(load_config(Project(results.data_raw.parent)), name)
        described = pd.concat([_frame(database, tables.INPUT_FILES), found[tables.INPUT_FILES.name]])
        _add(database, GEOGRAPHY[name].table, found[name])
        _add(database, tables.INPUT_FILES, described)


def add_grid(results: Results) -> None:
    """The grid's tables, if the results lack them."""
    database = results.database
    if database.columns(grid_tables.GRID_WEIGHTS.name):
        return
    add_geography(results, GEOGRAPHY)
    read = (*(RAW_TABLES[name].table for name in (*GEOGRAPHY, *TOTALS)), *_RESULTS)
    found = {table.name: _frame(database, table) for table in read}
    found |= pattern_tables(found)[0]
    found |= placement_tables(database.frame("FROM sources"), found)
    for table in (*grid_tables.OF_THE_PATTERNS, *grid_tables.OF_THE_FIGURES):
        _add(database, table, found[table.name])


def _read(config: Config, dataset: str) -> dict[str, pd.DataFrame]:
    """Past the cache, as nothing may be written into an edition."""
    paths = files.input_files(config.project, dataset)
    raws = clean.raw_files(config, dataset, {files.name_in(config.project, path): sha256_of(path) for path in paths})
    loaded = [(raw, files.read_citation(raw.path, raw.name), clean.read_table(config, dataset, raw)) for raw in raws]
    return clean.clean_dataset(config, dataset, loaded)


def _frame(database: Database, table: Table) -> pd.DataFrame:
    """A table or a column that the release lacked is empty."""
    rows = database.frame(f"FROM {table.name}") if database.columns(table.name) else pd.DataFrame()
    return conform(rows.reindex(columns=table.column_names), table)


def _add(database: Database, table: Table, rows: pd.DataFrame) -> None:
    database.connection.register(table.name, to_arrow(conform(rows, table), table))
