"""Which exports leave out the Canary Islands, and what they say of it."""

import json

import pytest

from inventory_assets.model.errors import InputError
from inventory_assets.reporting.territory import territory_of
from tests.projects import build, edit, inventory, put, query
from tests.reporting.helpers import export

ONE_LAYER = ("--years", "1990", "--pollutant", "PM10", "--source", "tyre_wear")
NOT_CHOSEN = "has not chosen a territory"


def southernmost(path):
    return min(float(line.split(";")[5]) for line in path.read_text("utf-8").splitlines() if line[0] != "#")


@pytest.mark.slow
def test_a_new_project_files_without_the_islands(built, tmp_path):
    said = export(built, "nfr", "--out", tmp_path / "a.xlsx")
    assert "without the Canary Islands" in said and NOT_CHOSEN not in said
    export(built, "grid", "--out", tmp_path / "emep.txt", *ONE_LAYER)
    said = export(built, "grid", "--out", tmp_path / "all.txt", "--domain", "national", *ONE_LAYER)
    assert southernmost(tmp_path / "all.txt") < 30 < southernmost(tmp_path / "emep.txt")
    assert "converter" in said
    assert "Nothing lies outside" in export(built, "grid", "--out", tmp_path / "a.parquet", *ONE_LAYER)


@pytest.mark.slow
def test_a_project_that_has_not_chosen_keeps_them_and_is_told(sheets, tmp_path):
    assert NOT_CHOSEN in export(sheets, "nfr", "--out", tmp_path / "a.xlsx")
    assert NOT_CHOSEN in export(sheets, "grid", "--out", tmp_path / "a.txt", *ONE_LAYER)
    assert southernmost(tmp_path / "a.txt") < 30
    assert NOT_CHOSEN not in export(sheets, "grid", "--out", tmp_path / "a.parquet", *ONE_LAYER)


def test_an_edition_keeps_its_territory(project):
    assert inventory(project, "freeze", "filed").exit_code == 0
    edit(project, "inventory.toml", 'territory = "emep"', 'territory = "national"')
    territory, (said,) = territory_of(project, "filed", None)
    assert (territory, "keeps its own territory" in said) == ("emep", True)
    assert territory_of(project, None, None) == territory_of(project, "filed", "national") == ("national", [])


def test_an_older_edition_stays_national_whatever_the_project_chooses(first_release):
    put(first_release, "inventory.toml", 'territory = "emep"')
    territory, (said,) = territory_of(first_release, "v1", None)
    assert (territory, "frozen without a territory" in said) == ("national", True)
    put(first_release, "inventory.toml", 'territory = "EMEP "')
    with pytest.raises(InputError, match="is not a `territory`"):
        territory_of(first_release, None, None)


@pytest.mark.slow
def test_the_recalculations_of_a_submission_are_those_of_the_filed_territory(project):
    def tyres_and_brakes(*editions):
        rows = json.loads(inventory(project, "diff", *editions, "--json").stdout)["submission"]
        return next(row for row in rows if (row["nfr"], row["pollutant"]) == ("1A3bvi", "TSP"))

    def of_1990(where):
        sql = f"FROM emissions_provincial WHERE year = 1990 AND nfr = '1A3bvi' AND pollutant = 'TSP' AND {where}"
        return sum(row["emission_t"] for row in query(project, sql))

    assert inventory(project, "freeze", "filed").exit_code == 0
    islands, filed = of_1990("province_code IN ('35', '38')"), of_1990("province_code NOT IN ('35', '38')")
    edit(project, "inventory.toml", 'territory = "emep"', 'territory = "national"')
    row = tyres_and_brakes()
    assert (row["old_1990_t"], row["difference_1990_t"]) == pytest.approx((filed, islands))
    assert row["reason"] == "setting territory"

    edit(project, "inventory.toml", 'territory = "national"', 'territory = "emep"')
    edit(project, "inventory.toml", 'tyre_wear = "traffic"', 'tyre_wear = "population"')
    build(project)
    row = tyres_and_brakes("filed")
    assert row["new_1990_t"] == pytest.approx(of_1990("province_code NOT IN ('35', '38')"))
    assert (row["new_territory"], row["reason"]) == ("emep", "setting proxies.tyre_wear")
