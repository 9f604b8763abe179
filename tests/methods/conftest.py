import pandas as pd
import pytest

from inventory_assets.methods.sector import sector_emissions
from inventory_assets.model.datasets import DATASETS
from inventory_assets.model.project import Project
from inventory_assets.model.settings import load_config
from inventory_assets.pipeline.direct import clean_tables
from inventory_assets.spatial.provincial import provincial_emissions
from tests.projects import CHECKOUT, put


@pytest.fixture(scope="session")
def bundled_tables():
    return clean_tables(load_config(Project(CHECKOUT)), DATASETS, lambda _: None)


@pytest.fixture
def calculate(unbuilt, bundled_tables):
    """The tables of one sector, from the bundled data and some further files."""

    def run(sector, years, files=None):
        for name, content in (files or {}).items():
            put(unbuilt, name, content)
        config = load_config(unbuilt)
        touched = {name.split("/")[0] for name in files or {}} & set(DATASETS)
        tables = bundled_tables | clean_tables(config, touched, lambda _: None)
        found = sector_emissions(config.sectors[sector], tables, config.settings.gaps, years)
        return Calculated(found | provincial_emissions(config.sectors[sector], tables | found, config.settings.gaps))

    return run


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
