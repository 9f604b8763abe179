"""What release 1.2.0 stored opens whole, and today's code calculates the same from it.

`project_v1_2.tar.xz` is a project for 1990-1991 without towns and road lines, with a made-up file and its recipe, an
accepted and an open finding, a paragraph and the edition `v1.2`. `results_v1_2.tar.xz` has its tables to 2024.
"""

import json
import shutil
from zipfile import ZipFile

import pandas as pd
import pytest

from inventory_assets.model.project import Project
from inventory_assets.storage.database import open_database
from tests.projects import FIXTURES, build, edit, findings, inventory
from tests.releases.test_first_release import KEYS
from tests.releases.test_second_release import EVERY_YEAR, assert_same


@pytest.fixture
def stored(tmp_path):
    shutil.unpack_archive(FIXTURES / "project_v1_2.tar.xz", tmp_path / "project", filter="data")
    return Project.at(tmp_path / "project")


@pytest.mark.slow
def test_its_project_builds_to_the_same_results_and_findings(stored):
    build(stored)
    with open_database(stored.editions / "v1.2" / "inventory.duckdb") as database:
        for table, key in KEYS.items():
            rows = database.frame(f"FROM {table} ORDER BY {key}")
            assert_same(rows.drop(columns="note_data", errors="ignore"), stored, table)
    own = {one["id"]: one["status"] for one in findings(stored, "--all") if not one.get("bundled")}
    assert own == {"f0abb53": "accepted", "f910cb0": "open"}


@pytest.mark.slow
def test_so_does_every_year_of_its_series(stored, tmp_path):
    shutil.unpack_archive(FIXTURES / "results_v1_2.tar.xz", tmp_path, filter="data")
    edit(stored, "inventory.toml", "last_year = 1991", "last_year = 2024")
    build(stored)
    for table in EVERY_YEAR:
        assert_same(pd.read_parquet(tmp_path / f"{table}.parquet"), stored, table)


@pytest.mark.slow
def test_its_edition_opens_with_its_grid_its_findings_and_its_paragraphs(stored, tmp_path):
    assert "gives the frozen results" in inventory(stored, "verify", "v1.2").output
    call = ["explain", "asphalt_plants", "CO", 1991, "--edition", "v1.2", "--json"]
    assert json.loads(inventory(stored, *call).stdout)["emission_t"] == pytest.approx(50e6 * 200 / 1e6)
    assert json.loads(inventory(stored, *call, "--cell", "-3.7,40.4").stdout)["emission_t"] > 0
    written = inventory(stored, "export", "sheets", "--edition", "v1.2", "--out", tmp_path / "sheets")
    assert (written.exit_code, "f910cb0" in written.output) == (0, True)
    for sector, text in (("roofing", "A paragraph of our own."), ("paving", "The figure is made up.")):
        with ZipFile(tmp_path / "sheets" / f"{sector}.docx") as document:
            assert text in document.read("word/document.xml").decode()
