"""One project is frozen, then changed in many ways at once. Each figure must name its own cause and no other."""

import csv
import json

import duckdb
import pytest

from inventory_assets.audit.recalculation import Recalculation
from inventory_assets.storage.database import Database, open_database
from tests.projects import build, edit, first_release_project, inventory, put

pytestmark = pytest.mark.slow  # They build whole projects.

REASON = "The association revised its survey."


@pytest.fixture(scope="module")
def changed(tmp_path_factory):
    project = first_release_project(tmp_path_factory.mktemp("causes"))
    put(project, "inventory.toml", "last_year = 2018")
    assert inventory(build(project), "freeze", "before").exit_code == 0
    put(project, "asphalt_production/revised.csv", "year,hot_mix_t\n2005,45000000\n1990,26730000\n")
    put(project, "asphalt_production/revised.citation.toml", f'reason = "{REASON}"')
    edit(project, "factors/2022-06_road_wear_composition.csv", "BC,0.0106,fraction,TSP", "BC,0.0106,fraction,PM10")
    put(project, "factors/keys.csv", "source,pollutant,notation_key\nroofing,NH3,NO\n")
    settings = 'last_year = 2019\ndisabled_corrections = ["continuous-bc"]\n[proxies]\nasphalt_plants = "population"\n'
    put(project, "inventory.toml", settings + '[gaps.roofing_t]\nmethod = "carry_forward"')
    assert inventory(build(project), "freeze", "after").exit_code == 0
    return project


@pytest.fixture(scope="module")
def found(changed):
    return json.loads(inventory(changed, "diff", "--json").stdout)


def cause(rows, source, pollutant, year):
    (said,) = {
        row["cause"] for row in rows if (row["source"], row["pollutant"], row["year"]) == (source, pollutant, year)
    }
    return said


def test_an_edition_that_equals_the_warehouse_is_passed_over(found):
    assert found["old"].startswith("edition before")


@pytest.mark.parametrize(
    ("figure", "expected"),
    [
        (("asphalt_plants", "CO", 1990), "asphalt_production/revised.csv, row 3"),
        (("asphalt_plants", "CO", 2005), "asphalt_production/revised.csv, row 2"),
        (("paving", "BC", 2000), "correction continuous-bc"),
        (("paving", "BC", 1990), "asphalt_production/revised.csv, row 3; correction continuous-bc"),
        (("roofing", "TSP", 2018), "setting gaps.roofing_t"),
        (("roofing", "NH3", 2000), "factors/keys.csv, row 2"),
        (("tyre_wear", "TSP", 2019), "setting last_year (the end of the series)"),
    ],
)
def test_a_figure_names_its_own_cause(found, figure, expected):
    assert cause(found["national"], *figure) == expected


def test_a_changed_basis_is_a_changed_row(found):
    (row,) = [row for row in found["inputs"] if row["label"] == "road_abrasion BC"]
    assert (row["old_text"], row["new_text"]) == ("basis TSP", "basis PM10")
    assert cause(found["national"], "road_abrasion", "BC", 2000) == f"{row['new_file']}, row {row['new_row_number']}"


def test_a_province_adds_the_cause_of_its_share(found):
    assert cause(found["provincial"], "asphalt_plants", "CO", 2000) == "setting proxies.asphalt_plants"
    assert cause(found["provincial"], "paving", "TSP", 1990) == "asphalt_production/revised.csv, row 3"
    assert all(row["cause"] for row in (*found["national"], *found["provincial"]))


def test_the_submissions_table_has_three_years_and_the_users_reason(changed, found, tmp_path):
    rows = {(row["nfr"], row["pollutant"]): row for row in found["submission"]}
    plants = rows["1A2f", "CO"]  # 24.3 Mt became 26.73, at 200 g/t.
    assert (plants["difference_1990_t"], plants["percent_1990"]) == pytest.approx((486, 10))
    assert (plants["new_2005_t"], plants["last_year"], plants["difference_last_t"]) == (pytest.approx(9000), 2018, 0)
    assert (plants["years"], plants["reason"]) == ("1990, 2005", REASON)
    assert rows["1A3bvii", "BC"]["percent_last"] == pytest.approx(-50)
    assert rows["2D3c", "TSP"]["last_year"] == 2017
    assert ("1A3bvi", "TSP") not in rows  # It only gained a year.
    assert inventory(changed, "diff", "before", "--submission", "--out", tmp_path / "s.csv").exit_code == 0
    assert next(csv.DictReader((tmp_path / "s.csv").read_text().splitlines()))["reason"] == REASON
    assert "486 (+10.00 %)" in inventory(changed, "diff", "--submission").output


def test_where_no_row_or_setting_changed_the_cause_is_the_code(changed, tmp_path):
    copy = tmp_path / "other.duckdb"
    copy.write_bytes(changed.database.read_bytes())
    with duckdb.connect(copy) as connection, open_database(changed.database) as old:
        for table in ("emissions_national", "emission_terms"):
            connection.execute(f"UPDATE {table} SET emission_t = emission_t * 2 WHERE source = 'roofing'")
        connection.execute("UPDATE build_state SET code_version = 'other'")
        rows = Recalculation(old, Database(connection)).national
    assert {row["cause"] for row in rows} == {"the code behind emissions/roofing"}


def test_results_without_lineage_are_still_split(changed):
    def bare(path):
        database = Database(duckdb.connect())
        with open_database(path) as stored:
            for table in ("emissions_national", "emission_terms"):
                database.connection.register(table, stored.frame(f"FROM {table}"))
        return database

    rows = Recalculation(bare(changed.editions / "before/inventory.duckdb"), bare(changed.database)).national
    (row,) = [row for row in rows if (row["source"], row["pollutant"], row["year"]) == ("asphalt_plants", "CO", 1990)]
    assert (row["activity_t"], row["cause"]) == (pytest.approx(486), None)
