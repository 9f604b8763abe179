"""The two sets of results that a recalculation compares, and what each was made with."""

from collections.abc import Iterator
from contextlib import suppress
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from inventory_assets.ingest.files import hash_folder, read_citation
from inventory_assets.model.configuration.acceptance import Acceptance, load_acceptances
from inventory_assets.model.configuration.settings import SOURCES_FILE, Config, FileOptions, load_config
from inventory_assets.model.declarations.checks import EXPLAINED
from inventory_assets.model.declarations.datasets import CENSUS_RULES, RECIPES
from inventory_assets.model.errors import InputError
from inventory_assets.model.project import Project
from inventory_assets.pipeline.families import steps_of
from inventory_assets.pipeline.steps import Step
from inventory_assets.storage.database import Database, Row

SAME = 1e-12
_NAMES_ONLY = ("nfr", "snap")


def differ(old: pd.Series, new: pd.Series) -> np.ndarray:
    return ~np.isclose(old.astype(float), new.astype(float), rtol=SAME, atol=0, equal_nan=True)


class Side:
    """Without `data_raw`, its settings and reasons are not known."""

    def __init__(self, database: Database, data_raw: Path | None) -> None:
        self.database, self._data_raw = database, data_raw
        self.reason = cache(self._reason)

    def register(self, name: str, rows: pd.DataFrame) -> None:
        text = [column for column in rows if rows[column].dtype == "str"]
        self.database.connection.register(name, rows.astype(dict.fromkeys(text, object)))

    @cached_property
    def sources(self) -> dict[str, Row]:
        return {row["source"]: row for row in self.database.rows("FROM sources")}

    @cached_property
    def files(self) -> set[tuple[str, str]]:
        return {(row["file"], row["sha256"]) for row in self.database.rows("FROM input_files")}

    @cached_property
    def corrections(self) -> dict[int, Row]:
        return {row["value_id"]: row for row in self.database.rows("FROM corrections WHERE value_id IS NOT NULL")}

    @cached_property
    def config(self) -> Config | None:
        with suppress(InputError):  # Stale results may have outlived their settings.
            return load_config(Project(self._data_raw.parent)) if self._data_raw else None
        return None

    @cached_property
    def accepted_recalculations(self) -> list[Acceptance]:
        with suppress(InputError):  # The review says that the file cannot be read.
            every = load_acceptances(Project(self._data_raw.parent)) if self._data_raw else {}
            return [one for one in every.values() if one.check == EXPLAINED.name]
        return []

    @property
    def territory(self) -> str:
        """What its Annex I covers."""
        return (self.config and self.config.settings.territory) or "national"

    @cached_property
    def steps(self) -> dict[str, Step]:
        return steps_of(self.config) if self.config else {}

    @cached_property
    def rules(self) -> dict[str, dict[str, str]]:
        """The hashes of the files in each folder that says how other files are read."""
        return {name: hash_folder(self.config.project, name) if self.config else {} for name in (CENSUS_RULES, RECIPES)}

    @cached_property
    def recipes(self) -> dict[str, str]:
        return {row["file"]: row.get("recipe") or "" for row in self.database.rows("FROM input_files")}

    def file_options(self, file: str) -> FileOptions | None:
        return self.config.settings.files.get(file) if self.config else None

    def with_surrogates(self, series: str) -> set[str]:
        return set(self.config.settings.chain(series)) if self.config else {series}

    def _reason(self, file: str) -> str:
        return read_citation(self._data_raw / file, file).reason if self._data_raw else ""


class Sides:
    def __init__(self, old: Side, new: Side) -> None:
        self.old, self.new = old, new
        self.changed_settings = cache(self._changed_settings)

    def __iter__(self) -> Iterator[Side]:
        return iter((self.old, self.new))

    def side_by_side(self, sql: str, key: list[str]) -> pd.DataFrame:
        return beside(self.old.database.frame(sql), self.new.database.frame(sql), key)

    def asset(self, family: str, source: str) -> str:
        return f"{family}/{(self.old.sources | self.new.sources)[source]['sector']}"

    @cached_property
    def changed_code(self) -> list[str]:
        """The assets that other code made."""
        sql = "SELECT asset, max(code_version) AS code FROM build_state GROUP BY asset"
        code = self.side_by_side(sql, ["asset"]).dropna()
        return list(code.asset[code.old_code != code.new_code])

    def _changed_settings(self, family: str, source: str) -> list[str]:
        """Those that one source's asset reads, by the names that `inventory status` gives them."""
        steps = [side.steps.get(self.asset(family, source)) for side in self]
        settings = [_of_source(step.settings, source) for step in steps if step]
        if len(settings) < 2:
            return []
        old, new = settings
        return [name for name in old | new if old.get(name) != new.get(name)]


def _of_source(settings: dict[str, Any], source: str) -> dict[str, Any]:
    own = f"{SOURCES_FILE} [{source}]"
    kept = {name: value for name, value in settings.items() if not name.startswith(SOURCES_FILE)}
    return kept | {own: {name: value for name, value in settings.get(own, {}).items() if name not in _NAMES_ONLY}}


def beside(old: pd.DataFrame, new: pd.DataFrame, key: list[str]) -> pd.DataFrame:
    """Every row of either, with `old_` and `new_` before each column but the key."""
    old, new = (
        frame.rename(columns={name: prefix + name for name in frame if name not in key})
        for prefix, frame in (("old_", old), ("new_", new))
    )
    return old.merge(new, on=key, how="outer")
