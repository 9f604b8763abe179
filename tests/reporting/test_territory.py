"""Which exports leave out the Canary Islands, and what they say of it."""

import pytest

from inventory_assets.model.errors import InputError
from inventory_assets.reporting.territory import territory_of
from tests.projects import edit, inventory, put
from tests.reporting.helpers import export

ONE_LAYER = ("--years", "1990", "--pollutant", "PM10", "--source", "tyre_wear")
NOT_CHOSEN = "has not chosen a territory"


def southernmost(path):
    return min(float(line.split(";")[5]) for line in path.read_text("utf-8").splitlines() if line[0] != "#")


def test_a_new_project_files_without_the_islands(built, tmp_path):
    said = export(built, "nfr", "--out", tmp_path / "a.xlsx")
    assert "without the Canary Islands" in said and NOT_CHOSEN not in said
    export(built, "grid", "--out", tmp_path / "emep.txt", *ONE_LAYER)
    said = export(built, "grid", "--out", tmp_path / "all.txt", "--domain", "national", *ONE_LAYER)
    assert southernmost(tmp_path / "all.txt") < 30 < southernmost(tmp_path / "emep.txt")
    assert "converter" in said
    assert "Nothing lies outside" in export(built, "grid", "--out", tmp_path / "a.parquet", *ONE_LAYER)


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


def test_an_older_edition_takes_the_projects(first_release):
    put(first_release, "inventory.toml", 'territory = "emep"')
    assert territory_of(first_release, "v1", None) == ("emep", [])
    put(first_release, "inventory.toml", 'territory = "EMEP "')
    with pytest.raises(InputError, match="is not a `territory`"):
        territory_of(first_release, "v1", None)
