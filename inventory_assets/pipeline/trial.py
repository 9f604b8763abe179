"""Try a file against a project, storing nothing: how it is read, and what it would change."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from inventory_assets.ingest import clean, files
from inventory_assets.ingest.files import RawFile
from inventory_assets.ingest.meaning.values import Reading
from inventory_assets.ingest.opening.formats import read_sheets
from inventory_assets.ingest.table_file import lay_out
from inventory_assets.model.datasets import DATASETS, FLEET, RAW_TABLES
from inventory_assets.model.errors import WrongCallError
from inventory_assets.model.hashing import sha256_of
from inventory_assets.model.settings import Config, FileOptions
from inventory_assets.model.text import Progress


@dataclass(frozen=True)
class Trial:
    dataset: str
    name: str
    reading: Reading
    effects: list[str]


def try_file(config: Config, path: Path, dataset: str | None, progress: Progress) -> Trial:
    path, project = path.absolute(), config.project
    dataset = dataset or _find_dataset(path)
    inside = path.resolve().is_relative_to(project.data_raw / dataset)
    name = files.name_in(project, path.resolve()) if inside else f"{dataset}/{path.name}"
    raw = RawFile(path, name, sha256_of(path), config.settings.files.get(name, FileOptions()))
    mine = clean.load_file(config, dataset, raw, progress, keep=inside)
    others = [one for one in clean.raw_files(config, dataset, files.hash_folder(project, dataset)) if one.name != name]
    loaded = clean.load_files(config, dataset, others, progress)
    after = clean.clean_dataset(config, dataset, [mine, *loaded])
    effects = [_effect(table, name, after[table], loaded) for table in mine[2].tables]
    return Trial(dataset, name, mine[2], effects)


def _find_dataset(path: Path) -> str:
    """The folder that the file is in; otherwise the data set whose columns it has."""
    if folder := next((parent.name for parent in path.parents[:3] if parent.name in DATASETS), None):
        return folder
    if clean.is_census(FLEET.name, path):
        return FLEET.name
    raw, scores = RawFile(path, path.name, "", FileOptions()), {}
    sheets = [sheet for sheet in read_sheets(path, path.name) if sheet.rows]
    for dataset, tables in DATASETS.items():
        layouts = [layout for layout, _ in lay_out(sheets, tables, raw)]
        scores[dataset] = max((layout.recognised for layout in layouts if not layout.lacking), default=0)
    best = [dataset for dataset, score in scores.items() if score == max(scores.values())]
    if len(best) > 1:
        raise WrongCallError(
            f"Its columns do not say what {path.name} holds. Add --dataset, one of: {', '.join(best)}."
        )
    return best[0]


def _effect(table: str, name: str, after: pd.DataFrame, others: list[clean.Loaded]) -> str:
    key = RAW_TABLES[table].key
    used = after[after.file == name]
    known = [
        reading.tables[table]
        for _, _, reading in sorted(others, key=lambda one: one[0].vintage)
        if table in reading.tables
    ]
    if not known:
        return f"{table}: {len(used):,} values would be used, all of them new."
    before = pd.concat(known).dropna(subset="value").drop_duplicates(key, keep="last")
    both = used.merge(before, on=key, how="left", suffixes=("", "_before"))
    new = int(both.value_before.isna().sum())
    same = int(np.isclose(both.value, both.value_before, rtol=1e-12, atol=0).sum())
    changed = len(used) - new - same
    return f"{table}: {len(used):,} values would be used: {new:,} new, {changed:,} changed, {same:,} as they are."
