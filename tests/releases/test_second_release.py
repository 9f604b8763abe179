"""What release 1.1.0 stored opens whole, and today's code calculates the same from it.

`results_v1_1.tar.xz` holds that release's tables to 2024: under `bundled/` from its own data, and under `own/` from
that with both its what-ifs adopted and the made-up files of `own/data_raw/` laid over it.
"""

import json
import shutil

import pandas as pd
import pytest

from inventory_assets.model.project import Project
from inventory_assets.storage.database import open_database
from tests.projects import FIXTURES, build, edit, inventory, with_notes_in_brief
from tests.releases.test_first_release import KEYS

EVERY_YEAR = ("emissions_national", "emission_terms", "provincial_shares", "uncertainty_level")


def stored_project(folder):
    """A project for 1990-1991 as the release left it, with a warehouse and the edition `v1.1`."""
    shutil.unpack_archive(FIXTURES / "project_v1_1.tar.xz", folder, filter="data")
    return Project.at(folder)


def assert_same(stored, project, table):
    stored = stored.drop(columns=[name for name in stored if name.endswith("_id")])
    with open_database(project.database) as database:
        found = database.frame(f"SELECT {', '.join(stored.columns)} FROM {table} ORDER BY {KEYS[table]}")
    found = found.astype(dict.fromkeys(stored.select_dtypes("str"), "str"))
    assert len(stored)
    pd.testing.assert_frame_equal(*map(with_notes_in_brief, (found, stored)), rtol=1e-12, atol=0, check_dtype=False)


@pytest.fixture(scope="module")
def rebuilt(once):
    return once("second release, rebuilt", lambda folder: build(stored_project(folder)))


@pytest.mark.parametrize("table", KEYS)
def test_its_project_builds_to_the_results_that_it_stored(rebuilt, table):
    with open_database(rebuilt.editions / "v1.1" / "inventory.duckdb") as database:
        assert_same(database.frame(f"FROM {table} ORDER BY {KEYS[table]}"), rebuilt, table)


@pytest.mark.slow
@pytest.mark.parametrize("data", ["bundled", "own"])
def test_so_does_every_year_of_its_series(data, tmp_path):
    shutil.unpack_archive(FIXTURES / "results_v1_1.tar.xz", tmp_path, filter="data")
    project = stored_project(tmp_path / "project")
    shutil.rmtree(project.warehouse)
    edit(project, "inventory.toml", "last_year = 1991", "last_year = 2024")
    if data == "own":
        for folder in project.data_raw.glob("what_if/*/factors"):
            shutil.copytree(folder, project.data_raw / "factors", dirs_exist_ok=True)
        shutil.copytree(tmp_path / "own" / "data_raw", project.data_raw, dirs_exist_ok=True)
    build(project)
    for table in EVERY_YEAR:
        assert_same(pd.read_parquet(tmp_path / data / f"{table}.parquet"), project, table)


@pytest.mark.slow
def test_its_edition_and_its_warehouse_open_whole(rebuilt, tmp_path):
    project = stored_project(tmp_path / "project")
    verified = inventory(project, "verify", "v1.1")
    assert verified.exit_code == 0
    assert "gives the frozen results" in verified.output
    explained = inventory(project, "explain", "paving", "NMVOC", 1990, "--edition", "v1.1", "--json")
    assert json.loads(explained.stdout)["emission_t"] == pytest.approx(2396, abs=1)
    assert "4,960 t" in inventory(project, "explain", "asphalt_plants", "CO", 1991).output
    assert inventory(project, "export", "nfr", "--edition", "v1.1", "--out", tmp_path / "a.xlsx").exit_code == 0
    assert json.loads(inventory(rebuilt, "diff", "v1.1", "--json").stdout)["national"] == []


@pytest.mark.slow
def test_its_edition_gives_the_grid_that_the_release_exported_and_so_does_a_rebuild(rebuilt, tmp_path):
    """The release's own TSP of 1991 in the cell of Alcalá de Henares, which has towns and the A-2."""
    exported = {
        "brake_wear": 3.3065959152028648,
        "paving": 0.14239968962922941,
        "road_abrasion": 6.941580079843004,
        "roofing": 0.3101688787537541,
        "tyre_wear": 5.349920871370125,
    }
    for which in (["--edition", "v1.1"], []):
        result = inventory(rebuilt, "export", "grid", *which, "--pollutant", "TSP", "--out", tmp_path / "grid.parquet")
        assert result.exit_code == 0, result.output
        cell = pd.read_parquet(tmp_path / "grid.parquet").query("year == 1991 & longitude == -3.35 & latitude == 40.45")
        assert dict(zip(cell.source, cell.emission_t, strict=True)) == pytest.approx(exported, rel=1e-12)
