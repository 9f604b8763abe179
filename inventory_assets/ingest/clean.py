"""All the files of a data set, as its clean tables."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from pydantic import RootModel

from inventory_assets.ingest import cache, census, files
from inventory_assets.ingest.files import KEPT_SUFFIX, UNDATED, Citation, RawFile
from inventory_assets.ingest.layout.choosing import Publishers
from inventory_assets.ingest.meaning.values import Reading
from inventory_assets.ingest.merging.communities import set_apart
from inventory_assets.ingest.merging.corrections import apply_corrections, with_corrected_values
from inventory_assets.ingest.merging.table import Loaded, merged_table
from inventory_assets.ingest.table_file import read_table_file
from inventory_assets.lineage.frames import as_ids, row_hashes
from inventory_assets.model.configuration.recipe import Publisher
from inventory_assets.model.configuration.settings import SETTINGS_FILE, SOURCES_FILE, Config, FileOptions
from inventory_assets.model.configuration.toml_file import read_toml
from inventory_assets.model.declarations import tables
from inventory_assets.model.declarations.datasets import (
    BY_COMMUNITY,
    CENSUS_RULES,
    CLEAN_TABLES,
    DATASETS,
    FLEET,
    RAW_TABLES,
    RECIPES,
)
from inventory_assets.model.errors import InputError, Problem, suggest
from inventory_assets.model.names.vocabulary import future_years
from inventory_assets.model.project import Project
from inventory_assets.model.wording.text import Progress

# Columns beyond a value's key and amount that reach a result, and so must change its id.
_ALSO_READ = {"notation_keys": ["note"], "uncertainties": ["note"], "published_emissions": ["last_digit"]}
_CACHE_FROM_BYTES = 1_000_000
_BUNDLED_RECIPES = "publishers.toml"
_NO_TABLE = f"is a census, which is read by {CENSUS_RULES}/ and takes no recipe"


def raw_files(config: Config, dataset: str, hashes: dict[str, str]) -> list[RawFile]:
    paths = [path for path in files.input_files(config.project, dataset) if not files.is_citation(path)]
    return [raw_file(config, path, hashes) for path in paths]


def raw_file(config: Config, path: Path, hashes: dict[str, str]) -> RawFile:
    name, options = files.name_in(config.project, path), config.settings.files
    own = name.removesuffix(KEPT_SUFFIX)
    chosen = options.get(own) or options.get(files.plain_name(own), FileOptions())
    inside = [
        at for at, layer in enumerate(config.project.layers) if (config.project.data_raw / name).is_relative_to(layer)
    ]
    return RawFile(path, name, hashes.get(name, ""), chosen, inside[-1])


def is_census(dataset: str, path: Path) -> bool:
    return dataset == FLEET.name and census.is_census(path)


def cached_reading_path(config: Config, raw: RawFile) -> Path:
    rules = CENSUS_RULES if census.is_census(raw.path) else RECIPES
    return cache.cache_path(config.project, raw, files.hash_folder(config.project, rules))


def publishers_of(project: Project) -> Publishers:
    """The bundled file comes first, so that of two recipes that fit equally well the user's is chosen."""
    found: dict[str, Publisher] = {}
    for path in sorted(files.input_files(project, RECIPES), key=lambda path: path.name != _BUNDLED_RECIPES):
        if not files.is_citation(path):
            name = files.name_in(project, path)
            entries = read_toml(path, name, RootModel[dict[str, Publisher]]).root
            found |= {f"{name} [{key}]": publisher for key, publisher in entries.items()}
    return found


def read_table(config: Config, dataset: str, raw: RawFile) -> Reading:
    with future_years(raw.is_what_if):
        return read_table_file(raw, DATASETS[dataset], publishers_of(config.project))


def load_file(config: Config, dataset: str, raw: RawFile, progress: Progress) -> Loaded:
    """Read one file. A slow reading is stored for next time."""
    if raw.name.endswith(KEPT_SUFFIX):
        reading, sha256 = cache.load(raw.path, raw.name)
        original = raw.path.with_name(raw.path.name.removesuffix(KEPT_SUFFIX))
        raw = replace(raw, path=original, name=raw.name.removesuffix(KEPT_SUFFIX), sha256=sha256)
        return raw, files.read_citation(raw.path, raw.name), reading
    citation = files.read_citation(raw.path, raw.name)
    if not citation.model_fields_set:  # A file that is only being tried may have its citation in the project already.
        citation = files.read_citation(config.project.data_raw / raw.name, raw.name)
    counts_vehicles = is_census(dataset, raw.path)
    if counts_vehicles and raw.options.has_recipe:
        raise InputError(Problem(raw.name, _NO_TABLE, f"Remove the recipe from {SETTINGS_FILE}."))
    slow = counts_vehicles or raw.path.stat().st_size >= _CACHE_FROM_BYTES
    if slow:
        with suppress(InputError):
            return raw, citation, cache.load(cached_reading_path(config, raw), raw.name)[0]
        progress(f"Reading {raw.name}")
    if counts_vehicles:
        reading = census.read_census(raw, config.project.input_path(CENSUS_RULES), progress)
    else:
        reading = read_table(config, dataset, raw)
    if slow and not config.project.what_if:
        cache.save(cached_reading_path(config, raw), reading, raw)
    return raw, citation, reading


def load_files(config: Config, dataset: str, raws: list[RawFile], progress: Progress) -> list[Loaded]:
    loaded, problems = [], []
    for raw in raws:
        try:
            loaded.append(load_file(config, dataset, raw, progress))
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(*problems)
    return loaded


def clean_dataset(config: Config, dataset: str, loaded: list[Loaded]) -> dict[str, pd.DataFrame]:
    """The data set's clean tables, with its rows of the tables that describe its files."""
    problems: list[Problem] = []
    clean, corrections, superseded = {}, [], []
    merged = {}
    for table in DATASETS[dataset]:
        corrected = partial(with_corrected_values, table=table, config=config, loaded=loaded)
        merged[table.name], gone = merged_table(table, loaded, corrected, problems)
        superseded += gone
        if table.name in BY_COMMUNITY:
            merged[table.name], merged[BY_COMMUNITY[table.name].name] = set_apart(merged[table.name], table)
    for table in CLEAN_TABLES[dataset]:
        rows = merged[table.name]
        problems += _unknown_sources(rows, config)
        rows, records = apply_corrections(rows, table, config, loaded)
        identity = [*table.key, *(attribute.name for attribute in table.attributes), "value", "unit", "quality"]
        identity += _ALSO_READ.get(table.name, [])
        ids = as_ids(row_hashes(rows[identity].assign(table=pd.Series(table.name, rows.index, "category"))))
        clean[table.name] = rows.assign(value_id=ids)[table.table.column_names]
        corrections += [record | {"value_id": 0 if record["at"] is None else ids[record["at"]]} for record in records]
    if problems:
        raise InputError(*problems)
    used = pd.concat([rows.file.value_counts() for rows in clean.values()]).groupby(level=0).sum()
    described = [_describe_file(dataset, *one, int(used.get(one[0].name, 0))) for one in loaded]
    accounting = [(raw.name, *line) for raw, _, reading in loaded for line in reading.accounting]
    return clean | {
        table.name: pd.DataFrame(rows, columns=table.column_names)
        for table, rows in (
            (tables.INPUT_FILES, described),
            (tables.CORRECTIONS, corrections),
            (tables.SUPERSEDED_ROWS, superseded),
            (tables.CENSUS_ACCOUNTING, accounting),
        )
    }


def _unknown_sources(rows: pd.DataFrame, config: Config) -> list[Problem]:
    if "source" not in rows:
        return []
    unknown = rows[~rows.source.isin([*config.sources, ""])].drop_duplicates(["file", "source"])
    return [
        Problem(
            row.file,
            f"is not in {SOURCES_FILE}",
            suggest(row.source, config.sources),
            row.sheet,
            row.row_number,
            "source",
            row.source,
        )
        for row in unknown.itertuples()
    ]


def _describe_file(dataset: str, raw: RawFile, citation: Citation, reading: Reading, used: int) -> dict[str, Any]:
    read = sum(
        int(np.sum(RAW_TABLES[name].is_stated(rows) | (rows.quantity == ""))) for name, rows in reading.tables.items()
    )
    return citation.model_dump() | {
        "file": raw.name,
        "sha256": raw.sha256,
        "dataset": dataset,
        "edition": "" if raw.date == UNDATED else raw.date,
        "values_read": max(read, used),
        "values_used": used,
        "notices": " ".join(reading.notices),
        "recipe": reading.recipe,
    }
