"""Fixtures that run the methods on clean tables, with neither Dagster nor a warehouse."""

import shutil

import pandas as pd
import pytest

from inventory_assets.methods.sector import sector_emissions
from inventory_assets.model.configuration.settings import load_config
from inventory_assets.model.declarations.datasets import DATASETS
from inventory_assets.model.project import Project
from inventory_assets.pipeline.direct import clean_tables
from inventory_assets.spatial.provincial import provincial_emissions
from tests.projects import put


def _clean(project, datasets=DATASETS):
    return clean_tables(load_config(project), datasets, lambda _: None)


@pytest.fixture(scope="session")
def bundled_tables():
    return _clean(Project.bundled())


@pytest.fixture(scope="session")
def sheet_tables(sheets_unbuilt):
    return _clean(sheets_unbuilt)


def _with_files(project, tables, files):
    for name, content in (files or {}).items():
        put(project, name, content)
    touched = {path.parent.name for path in map(project.data_raw.joinpath, files or {})} & set(DATASETS)
    tables.update(_clean(project, touched))
    return dict(tables)


def _calculator(project, tables):
    def run(sector, years, files=None, provinces=True):
        found, config = _with_files(project, tables, files), load_config(project)
        found |= sector_emissions(config.sectors[sector], found, config.settings, years)
        found["calculations_of_terms"] = found["calculations"]
        if provinces:
            found |= provincial_emissions(config.sectors[sector], found, config.settings)
        return Calculated(found)

    return run


@pytest.fixture
def tables_with(unbuilt, bundled_tables):
    return lambda files: _with_files(unbuilt, dict(bundled_tables), files)


@pytest.fixture
def calculate(sheets_unbuilt, sheet_tables, tmp_path):
    """The tables of one sector, from the first release's data, which fills no gap, and some further files."""
    shutil.copytree(sheets_unbuilt.data_raw, tmp_path / "sheets" / "data_raw")
    return _calculator(Project(tmp_path / "sheets"), dict(sheet_tables))


@pytest.fixture
def calculate_new(unbuilt, bundled_tables):
    """The same from a new project's data and settings."""
    return _calculator(unbuilt, dict(bundled_tables))


class Calculated(dict):
    def row(self, table, **key):
        rows = self[table]
        (row,) = rows[(rows[list(key)].astype(object) == pd.Series(key)).all(axis=1)].itertuples()
        return row

    def national(self, source, pollutant, year):
        return self.row("emissions_national", source=source, pollutant=pollutant, year=year)

    def term(self, source, category, pollutant="TSP", **key):
        return self.row("emission_terms", source=source, category=category, pollutant=pollutant, **key)

    def province(self, code, source, pollutant, year):
        return self.row("emissions_provincial", province_code=code, source=source, pollutant=pollutant, year=year)
