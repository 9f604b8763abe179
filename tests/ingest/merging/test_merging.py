"""Several files for one data set."""

import os
import re

import pytest

from inventory_assets.ingest import clean, files
from tests.ingest.files import CODES, by_key, clean_refusal, cleaned, text
from tests.projects import copy_project, edit, inventory, put


def values(project, dataset):
    return by_key(cleaned(project, dataset)[dataset], dataset)


def test_the_newest_vintage_wins_value_by_value(unbuilt):
    put(unbuilt, "asphalt_production/2026-01_a.csv", "year,hot_mix_t,cutback_t\n2019,19000000,\n2018,16500000,\n")
    put(unbuilt, "asphalt_production/undated.csv", "year,hot_mix_t\n2018,16600000\n")
    put(unbuilt, "asphalt_production/2001-01_old.csv", "year,hot_mix_t\n1990,20000000\n")
    found = values(unbuilt, "asphalt_production")
    assert [found[year, "hot_mix_t"] for year in (1990, 2018, 2019, 2020)] == [24.3e6, 16.6e6, 19e6, 17.1e6]
    assert found[2019, "cutback_t"] == 33_000


def test_equally_new_files_must_agree(unbuilt):
    put(unbuilt, "asphalt_production/a.csv", "year,hot_mix_t\n2023,17000000\n")
    put(unbuilt, "asphalt_production/b.csv", "year,hot_mix_kt\n2023,17000\n")
    assert values(unbuilt, "asphalt_production")[2023, "hot_mix_t"] == 17e6
    put(unbuilt, "asphalt_production/b.csv", "year,hot_mix_kt\n2023,17001\n")
    message = clean_refusal(unbuilt, "asphalt_production")
    assert "asphalt_production/a.csv" in message
    assert "asphalt_production/b.csv" in message


def test_a_newer_area_replaces_an_older_mass(unbuilt):
    put(unbuilt, "roofing_production/ine.csv", "year,roofing_m2\n2017,40000000\n")
    assert [key for key in values(unbuilt, "roofing_production") if key[0] == 2017] == [(2017, "roofing_m2")]


def bus_mileage(km_each, codes=CODES):
    return text([["year", "category", "province", "mileage_km"], *([2020, "bus", code, km_each] for code in codes)])


def buses_2020(project):
    return [value for key, value in values(project, "mileage").items() if key[:2] == (2020, "bus")]


def test_a_breakdown_replaces_the_older_total_and_never_adds_to_it(unbuilt):
    put(unbuilt, "mileage/provinces.csv", bus_mileage(70_000_000))
    assert buses_2020(unbuilt) == [70e6] * 52


def test_an_equally_new_total_must_equal_its_breakdown(unbuilt):
    put(unbuilt, "mileage/provinces.csv", bus_mileage(70_000_000))
    put(unbuilt, "mileage/spain.csv", "year,bus_km\n2020,3640000000\n")
    assert sum(buses_2020(unbuilt)) == 3.64e9
    put(unbuilt, "mileage/spain.csv", "year,bus_km\n2020,3700000000\n")
    assert "those rows add up to 3,640,000,000" in clean_refusal(unbuilt, "mileage")


def test_a_breakdown_with_a_part_missing_is_refused(unbuilt):
    put(unbuilt, "mileage/new.csv", bus_mileage(70_000_000, CODES[1:]))
    assert "lacks 01 Álava" in clean_refusal(unbuilt, "mileage")
    put(unbuilt, "mileage/new.csv", "year,category,mode,km\n2020,bus,urban,3000000000\n")
    assert "has no interurban or rural mileage" in clean_refusal(unbuilt, "mileage")
    modes = "".join(f"2020,bus,diesel,{mode},1000000000\n" for mode in ("urban", "rural", "interurban"))
    put(unbuilt, "mileage/new.csv", f"year,category,fuel,mode,km\n{modes}2020,bus,cng,urban,5000000\n")
    assert "row 5" in clean_refusal(unbuilt, "mileage")
    put(unbuilt, "mileage/new.csv", "year,category,fuel,km\n2020,bus,diesel,3000000000\n2020,bus,cng,..\n")
    assert "row 3, column 'km': '..' is a missing part of a total" in clean_refusal(unbuilt, "mileage")


def test_vintages_with_other_names_for_their_classes_are_not_added_up(unbuilt):
    put(
        unbuilt,
        "mileage/2025-01_a.csv",
        "year,category,segment,km\n2021,turismos,small,1e11\n2021,turismos,large,2e11\n",
    )
    put(unbuilt, "mileage/2026-01_b.csv", "year,category,segment,km\n2021,turismos,small,1.5e11\n")
    assert sum(km for key, km in values(unbuilt, "mileage").items() if key[0] == 2021) == 3.5e11
    put(unbuilt, "mileage/2026-01_b.csv", "year,category,segment,km\n2021,turismos,mini,1e11\n2021,turismos,suv,2e11\n")
    assert "adds to classes of an older vintage" in clean_refusal(unbuilt, "mileage")


def test_a_breakdown_far_from_the_total_that_it_replaces_is_reported(unbuilt):
    put(unbuilt, "mileage/diesel.csv", "year,category,fuel,mileage_km\n2020,passenger_car,diesel,180000000000\n")
    notices = "".join(cleaned(unbuilt, "mileage")["input_files"].notices)
    assert "passenger cars in 2020, 262,155,024,000 with 180,000,000,000" in notices


def test_a_slip_in_one_years_factor_is_refused(unbuilt):
    put(unbuilt, "factors/ours.csv", "Fuente;Contaminante;Valor;Unidad;Año\nasphalt_plants;NOx;35,6;kg/t;2022\n")
    assert "is 35,600 g/t, against 35.6" in clean_refusal(unbuilt, "factors")


def test_a_slip_in_one_province_is_caught_by_its_other_vintages_and_years(unbuilt):
    put(unbuilt, "fleet/fix.csv", "year,province,cars\n2024,Madrid,4100\n")
    assert "fleet/fix.csv, row 2" in clean_refusal(unbuilt, "fleet")


def test_a_pattern_must_add_up_after_merging(unbuilt):
    put(unbuilt, "driving_pattern/ours.csv", "year,category,urban\n2020,passenger_car,0.6\n")
    assert "driving_pattern/ours.csv, row 2" in clean_refusal(unbuilt, "driving_pattern")


def test_lock_and_hidden_files_are_passed_over_and_others_are_not(unbuilt):
    before = values(unbuilt, "population")
    for name in ("~$padron.xlsx", ".DS_Store", ".~lock.padron.csv#", "Thumbs.db"):
        put(unbuilt, f"population/{name}", b"\0\1")
    assert values(unbuilt, "population") == before
    put(unbuilt, "population/readme.txt", "Downloaded on Monday")
    assert "population/readme.txt" in clean_refusal(unbuilt, "population")


def test_a_file_outside_every_data_set_is_a_problem(unbuilt):
    put(unbuilt, "hot_mix.csv", "year,hot_mix_t\n2023,17000000\n")
    put(unbuilt, "milage/a.csv", "")
    assert [problem.file for problem in files.strays(unbuilt)] == ["hot_mix.csv", "milage/"]
    assert files.strays(unbuilt)[1].fix == "Did you mean mileage?"


def test_a_factor_for_an_unknown_source_is_refused(unbuilt):
    put(unbuilt, "factors/ours.csv", "source,pollutant,value,unit\nrofing,CO,10,g/t\n")
    assert "Did you mean roofing?" in clean_refusal(unbuilt, "factors")


def test_a_correction_yields_to_an_edited_value(unbuilt):
    edit(unbuilt, "factors/2022-03_paving.csv", ",3000,", ",5000,")
    tables = cleaned(unbuilt, "factors")
    assert by_key(tables["emission_factors"], "emission_factors")["paving", "NMVOC", "cutback", "value"] == 5000
    assert list(tables["corrections"].status) == ["not needed", "applied"]


def test_a_large_file_is_read_again_only_when_its_content_changes(unbuilt, monkeypatch):
    monkeypatch.setattr(clean, "_CACHE_FROM_BYTES", 0)
    monkeypatch.setattr(files, "_REMEMBER_HASH_FROM_BYTES", 0)
    path = put(unbuilt, "roofing_production/new.csv", "year,roofing_t\n2018,150000\n")
    first = values(unbuilt, "roofing_production")
    with monkeypatch.context() as patched:
        patched.setattr(clean, "read_table_file", None)
        assert values(unbuilt, "roofing_production") == first
    before = path.stat()
    path.write_text("year,roofing_t\n2018,160000\n")
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert values(unbuilt, "roofing_production")[2018, "roofing_t"] == 160_000


@pytest.mark.slow
def test_check_shows_a_reading_and_stores_nothing(sheets_unbuilt, tmp_path):
    unbuilt = copy_project(sheets_unbuilt, tmp_path / "project")
    path = tmp_path / "EAPA.csv"
    path.write_text("Año;Mezcla en caliente (Mt)\n2021;18,9\n2022;17,2\n2023;18,0\n", encoding="cp1252")
    result = inventory(unbuilt, "check", path)
    assert result.exit_code == 0
    for expected in ("Data set: asphalt_production", "windows-1252", "17,200,000", "1 new, 1 changed, 1 as they are"):
        assert expected in result.output
    assert not unbuilt.warehouse.exists()
    path.write_text("year,hot_mix_t\n2023,18\n")
    assert inventory(unbuilt, "check", path).exit_code == 1


CUTBACK = "source,category,pollutant,value,unit\npaving,cutback,NMVOC,3000,g/t\n"


def cutback(project):
    return by_key(cleaned(project, "factors")["emission_factors"], "emission_factors")[
        "paving", "NMVOC", "cutback", "value"
    ]


def without_file_names(project):
    """As the first release wrote it."""
    put(
        project,
        "corrections.toml",
        re.sub(r"(?m)^file = .*\n", "", (project.data_raw / "corrections.toml").read_text("utf-8")),
    )


@pytest.mark.slow
@pytest.mark.parametrize("names_files", [True, False])
def test_a_correction_belongs_to_the_file_that_it_corrects(unbuilt, names_files):
    if not names_files:
        without_file_names(unbuilt)
    put(unbuilt, "factors/2001-01_older.csv", CUTBACK)
    assert cutback(unbuilt) == 9600
    put(unbuilt, "factors/ours.csv", CUTBACK)
    assert cutback(unbuilt) == 3000
    assert "3,000 is used as written" in "".join(cleaned(unbuilt, "factors")["input_files"].notices)


def test_a_correction_without_a_file_follows_a_renamed_one_and_no_newer(unbuilt):
    without_file_names(unbuilt)
    (unbuilt.data_raw / "factors/2022-03_paving.csv").rename(unbuilt.data_raw / "factors/2022-03_firmes.csv")
    assert cutback(unbuilt) == 9600
    put(unbuilt, "factors/ours.csv", CUTBACK)
    assert cutback(unbuilt) == 3000
