"""What release 1.0.0 stored opens whole, and today's code calculates the same from it."""

import json
import shutil

import pandas as pd
import pytest

from inventory_assets.storage.database import open_database
from tests.projects import FIXTURES, build, first_release_project, inventory, national, with_notes_in_brief

KEYS = {
    "emissions_national": "year, source, pollutant",
    "emissions_provincial": "year, source, pollutant, province_code",
    "emission_terms": "year, source, category, province_code, pollutant",
    "provincial_shares": "year, source, category, province_code",
    "uncertainty_level": "year, scope, pollutant",
    "uncertainty_trend": "year, pollutant",
    "published_comparison": "year, source, category, pollutant",
    **dict.fromkeys(("lca_scenarios", "lca_impacts"), "ALL"),
}
EVERY_YEAR = FIXTURES / "results_v1.tar.xz"
"""Tables that the same release made from the same files, with `last_year = 2024`."""


def without_corrections(rows, table):
    """The release got two things wrong, both in uncertainty. Nothing else may differ."""
    if table == "uncertainty_level":
        # Paving's hot mix and cutback factors shared one draw.
        wrong = (rows.pollutant == "NMVOC") & rows.scope.isin(["paving", "2D3b", "total"])
        rows.loc[wrong, ["approach1_pct", "low_t", "high_t"]] = None
    if table == "uncertainty_trend":
        # They did in the trend too; and the trend of the sources with an uncertainty stood for the total's.
        rows.loc[rows.pollutant == "NMVOC", ["approach1_points", "low_pct", "high_pct"]] = None
        rows.loc[rows.covered_share < 1, ["trend_pct", "approach1_points", "low_pct", "high_pct"]] = None
    return rows


def assert_same(stored, project, table):
    """An id names a value within one warehouse and is no result; the lineage tests follow those."""
    stored = stored.drop(columns=[name for name in stored if name.endswith("_id")])
    with open_database(project.database) as database:
        found = database.frame(f"SELECT {', '.join(stored.columns)} FROM {table} ORDER BY {KEYS[table]}")
    found = found[found.year <= 2024] if "year" in found else found
    found, stored = without_corrections(found, table), without_corrections(stored, table)
    pd.testing.assert_frame_equal(*map(with_notes_in_brief, (found, stored)), rtol=1e-12, atol=0, check_dtype=False)


@pytest.fixture(scope="module")
def rebuilt(once):
    return once("first release, rebuilt", lambda folder: build(first_release_project(folder)))


@pytest.mark.parametrize("table", KEYS)
def test_its_project_builds_to_the_results_that_it_stored(rebuilt, table):
    with open_database(rebuilt.editions / "v1" / "inventory.duckdb") as database:
        stored = database.frame(f"FROM {table} ORDER BY {KEYS[table]}")
    assert len(stored)
    assert_same(stored, rebuilt, table)


@pytest.mark.parametrize("table", ["emissions_national", "emission_terms", "provincial_shares"])
def test_so_does_every_year_of_its_series(sheets, table, tmp_path):
    shutil.unpack_archive(EVERY_YEAR, tmp_path, filter="data")
    assert_same(pd.read_parquet(tmp_path / f"{table}.parquet"), sheets, table)


@pytest.mark.slow
def test_its_edition_opens_whole(first_release, tmp_path):
    verified = inventory(first_release, "verify", "v1")
    assert verified.exit_code == 0
    assert "gives the frozen emissions.\nApart from the emissions" in verified.output
    assert "uncertainty, in uncertainty_trend" in verified.output
    explained = inventory(first_release, "explain", "paving", "NMVOC", 1990, "--edition", "v1", "--json")
    assert json.loads(explained.stdout)["emission_t"] == pytest.approx(2396, abs=1)
    assert inventory(first_release, "export", "nfr", "--edition", "v1", "--out", tmp_path / "a.xlsx").exit_code == 0


def test_its_project_opens_and_builds(first_release, rebuilt):
    assert "4,960 t" in inventory(first_release, "explain", "asphalt_plants", "CO", 1991).output
    assert national(rebuilt, "asphalt_plants", "CO", 1991)["emission_t"] == pytest.approx(4960)
    assert json.loads(inventory(rebuilt, "diff", "v1", "--json").stdout)["national"] == []
