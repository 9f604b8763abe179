"""Files that wait in the inbox: tried, refused, taken in and mended."""

from datetime import date

import pytest

from inventory_assets.ingest.files import hash_project, list_files
from inventory_assets.model.errors import InventoryError
from inventory_assets.trials.inbox import take_in, try_inbox
from tests.projects import build, findings, inventory, national, put

MONTH = f"{date.today():%Y-%m}"


def quietly(_):
    pass


def hot_mix(project, name, megatonnes):
    put(project, f"inbox/{name}", f"año;hot_mix_mt\r\n2024;{megatonnes}\r\n".encode("cp1252"))


def plants_mt(project):
    return national(build(project), "asphalt_plants", "CO", 2024)["emission_t"] / 200


@pytest.mark.slow
def test_a_build_ignores_the_inbox_and_trying_it_changes_nothing(project):
    hot_mix(project, "mezcla.csv", 170)
    before = hash_project(project)
    assert inventory(project, "status", "--check").exit_code == 0
    found, changes, reading, *_ = try_inbox(project, quietly)
    assert (len(found.items), "+814 %" in found.items[0], found.is_warning) == (1, True, True)
    assert "paving: TSP in 2024 from 901 t to 9,010 t" in str(changes.items)
    assert reading.title == f"mezcla.csv, as asphalt_production/{MONTH}_mezcla.csv"
    assert (hash_project(project), len(list_files(project.inbox))) == (before, 1)


@pytest.mark.slow
def test_the_file_that_came_last_counts_whatever_its_name_and_the_one_it_replaced_is_kept(project):
    for name, megatonnes in (("mezcla.csv", 170), ("mezcla (1).csv", 18), ("mezcla.csv", 19)):
        hot_mix(project, name, megatonnes)
        take_in(project, f"Now {megatonnes}", quietly)
        assert (plants_mt(project), list_files(project.inbox)) == (pytest.approx(megatonnes), [])
    (kept,) = (project.root / "before_adoption").rglob("*mezcla.csv")
    assert b"2024;170" in kept.read_bytes()
    assert "Now 19" in (project.data_raw / f"asphalt_production/{MONTH}_mezcla.citation.toml").read_text()


@pytest.mark.slow
def test_a_file_that_replaces_another_says_what_it_lacks_and_does_not_inherit_its_reason(project):
    inventory(project, "freeze", "e1")
    put(project, "inbox/tela.csv", "year,roofing_t\n2018,160000\n2019,170000\n2020,175000\n")
    assert "give that job a `reason`" in try_inbox(project, quietly)[-1].notes[-1]
    take_in(project, "INE's revision", quietly)
    assert findings(build(project)) == []

    put(project, "inbox/tela.csv", "year,roofing_t\n2019,170000\n2020,185000\n")
    said = str(try_inbox(project, quietly))
    assert ("0 new, 1 changed, 1 as they are" in said, "would be lost: 1 (2018)" in said) == (True, True)
    assert take_in(project, "", quietly)[-1].is_warning
    assert "recalculations_have_reasons" in [one["check"] for one in findings(build(project))]


@pytest.mark.slow
def test_a_citation_keeps_its_own_reason_and_mileage_is_known_by_its_unit(project):
    hot_mix(project, "mezcla.csv", 18)
    put(project, "inbox/mezcla.citation.toml", 'reason = "Its own"')
    (bundled,) = (project.data_raw / "mileage").glob("*.csv")
    put(project, "inbox/km.csv", bundled.read_bytes())
    take_in(project, "The job's", quietly)
    assert "Its own" in (project.data_raw / f"asphalt_production/{MONTH}_mezcla.citation.toml").read_text()
    assert "The job's" in (project.data_raw / f"mileage/{MONTH}_km.citation.toml").read_text()


@pytest.mark.parametrize("texts", [("a,b\n1,2\n",) * 2, ("year,roofing_t\n2024,-3\n", "year,hot_mix_t\n2024,-3\n")])
def test_all_bad_files_are_named_at_once(project, texts):
    for name, text in zip(("one", "two"), texts, strict=True):
        put(project, f"inbox/{name}.csv", text)
    with pytest.raises(InventoryError, match=r"(?s)one\.csv.*two\.csv"):
        try_inbox(project, quietly)


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("roofing.csv", "year,roofing_t\n2024,-3\n", f"roofing_production/{MONTH}_roofing.csv, row 2"),
        ("other.csv", "a,b\n1,2\n", "Move it into a folder of the inbox"),
        ("other.citation.toml", 'title = "A table"', "a citation without its data file"),
        ("mezcla.citation.toml", 'titel = "A table"', "inbox/mezcla.citation.toml: `titel`"),
        ("asphalt_production/mezcla.csv", "year,hot_mix_mt\n2023,18\n", "would both become"),
        ("factors/ours.csv", "source,category,pollutant,value,unit\npaving,batch,PM10,61,g/t\n", "more PM10 than TSP"),
    ],
)
def test_one_bad_file_keeps_them_all_in_the_inbox(project, name, text, cause):
    hot_mix(project, "mezcla.csv", 18)
    put(project, f"inbox/{name}", text)
    before = hash_project(project)
    with pytest.raises(InventoryError, match=cause):
        take_in(project, "", quietly)
    assert (hash_project(project), len(list_files(project.inbox))) == (before, 2)


@pytest.mark.slow
def test_a_file_finds_the_recipe_that_was_written_for_it_in_another_month(project):
    recipe = (
        '[files."asphalt_production/2026-11_suyo.csv"]\ncolumns = { Ej = "year", Prod = "hot_mix_t" }\nunit = "kt"\n'
    )
    put(project, "inventory.toml", (project.data_raw / "inventory.toml").read_text() + recipe)
    put(project, "inbox/suyo.csv", "Ej,Prod\n2024,18000\n")
    put(project, "inbox/suyo.citation.toml", 'quality = "provisional"\n')
    take_in(project, "", quietly)
    assert (plants_mt(project), list_files(project.inbox)) == (pytest.approx(18), [])
    assert national(project, "asphalt_plants", "CO", 2024)["quality"] == "provisional"
