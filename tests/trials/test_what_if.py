"""Variants of a project. Expected values are worked from the guidebook's rows."""

import csv
import json
import re

import pytest

from inventory_assets.lineage.hashing import sha256_of
from inventory_assets.model.declarations.tables import EMISSION_TERMS
from inventory_assets.trials.what_if import calculate_what_if, variant_of
from tests.ingest.files import cleaned
from tests.projects import CHECKOUT, build, inventory, national, put


def what_if(project, name):
    result = inventory(project, "what-if", name, "--json")
    assert result.exit_code == 0, result.output
    found = json.loads(result.stdout)
    return {(row["source"], row["pollutant"], row["year"]): row for row in found["changes"]}, found["warnings"]


def test_they_are_listed(built):
    output = inventory(built, "what-if").output
    assert all(name in output for name in ("guidebook_2023", "fabric_filters"))
    result = inventory(built, "what-if", "fabric_filter")
    assert (result.exit_code, "Did you mean fabric_filters?" in result.output) == (2, True)
    assert inventory(built, "what-if", "../factors").exit_code == 2


@pytest.mark.slow
def test_the_guidebook_moves_cars_and_vans_and_leaves_the_warehouse_alone(built):
    stored = {
        path: sha256_of(path) for path in built.warehouse.rglob("*") if path.is_file() and "cache" not in path.parts
    }
    changes, warnings = what_if(built, "guidebook_2023")
    # 2005 has combustion cars only, at the sheet's tyre and abrasion factors. Vans' abrasion goes from 15 to 21 mg/km.
    with (built.data_raw / "mileage/2022-06_national_mileage.csv").open() as file:
        km = {int(row["year"]): row for row in csv.DictReader(file)}
    cars, vans = (float(km[2019][f"{name}_thousand_km"]) / 1e3 for name in ("passenger_car", "light_duty"))
    assert ("tyre_wear", "TSP", 2005) not in changes
    abrasion = changes["road_abrasion", "TSP", 2019]
    electric, hybrid = 41_879 / 24_558_126, 409_555 / 24_558_126
    expected = vans * 0.006 + cars * (electric * 0.0019 + hybrid * 0.0009)
    assert abrasion["new_t"] - abrasion["old_t"] == pytest.approx(expected, rel=1e-4)
    assert (abrasion["factor_t"], abrasion["activity_t"]) == (pytest.approx(abrasion["difference_t"]), 0)
    assert "assumed" in abrasion["new_quality"]
    assert ({source for source, _, _ in changes}, warnings) == ({"tyre_wear", "brake_wear", "road_abrasion"}, [])
    assert {path: sha256_of(path) for path in stored} == stored
    assert inventory(built, "status", "--check").exit_code == 0


@pytest.mark.slow
def test_fabric_filters_and_their_adoption(project, tmp_path):
    changes, warnings = what_if(project, "fabric_filters")
    # 17.1 Mt, two thirds at 15,000 g/t and one third at 13,000, of which a thousandth gets through.
    assert (changes["paving", "TSP", 2020]["new_t"], warnings) == (pytest.approx(11.4 * 15 + 5.7 * 13), [])
    assert changes["paving", "BC", 2020]["new_t"] == pytest.approx(0.057 * (11.4 * 0.3 + 5.7 * 0.7))
    assert inventory(project, "what-if", "fabric_filters", "--out", tmp_path / "a.csv").exit_code == 0
    assert len((tmp_path / "a.csv").read_text(encoding="utf-8").splitlines()) == len(changes) + 1

    assert inventory(project, "what-if", "fabric_filters", "--adopt").exit_code == 0
    assert national(build(project), "paving", "TSP", 2020)["emission_t"] == changes["paving", "TSP", 2020]["new_t"]
    explained = inventory(project, "explain", "paving", "TSP", 2020).output
    assert all(text in explained for text in ("15,000 g/t", "removed by fabric filter", "0.999"))


@pytest.mark.slow
def test_its_files_outrank_even_undated_ones_and_one_of_the_same_name_replaces(project):
    put(project, "roofing_production/ours.csv", "year,roofing_t\n2016,200000\n")
    put(project, "what_if/a/roofing_production/2001-01_less.csv", "year,roofing_t\n2016,150000\n")
    paving = (project.data_raw / "factors/2022-03_paving.csv").read_text(encoding="utf-8")
    put(project, "what_if/a/factors/2022-03_paving.csv", paving.replace("batch,TSP,60", "batch,TSP,90"))
    changes, _ = what_if(project, "a")
    assert [changes["roofing", "TSP", 2016][name] for name in ("old_t", "new_t", "activity_t")] == pytest.approx(
        [320, 240, -80]
    )
    assert {pollutant for source, pollutant, _ in changes if source == "paving"} == {"TSP"}  # Still corrected.


@pytest.mark.parametrize(
    ("name", "content", "expected"),
    [
        ("inventory.toml", "last_yaer = 2030", "what_if/broken/inventory.toml: `last_yaer`"),
        ("factors/a.csv", "source,pollutant,value,unit\nroofing,PM10,2000,g/t\n", "more PM10 than TSP"),
        ("factors/a.csv", "source,pollutant,factor_low,unit\nroofing,CO,20,g/t\n", "roofing factor for CO is not one"),
        ("factor/a.csv", "x", "what_if/broken/factor/: is not a data set's folder"),
    ],
)
def test_a_broken_one_fails_the_checks_of_a_build_and_stops_nothing_else(project, name, content, expected):
    put(project, f"what_if/broken/{name}", content)
    result = inventory(project, "what-if", "broken")
    assert (result.exit_code, expected in result.output) == (1, True)
    assert "Nothing has changed" in inventory(project, "build").output
    assert "broken" in inventory(project, "what-if").output


@pytest.mark.slow
def test_metals_on_tsp_gives_germany_s_factors_for_cars(built):
    """Informative Inventory Report 2022, 1.A.3.b vi, table 1, in micrograms per km before any speed correction."""
    terms = calculate_what_if(built, "metals_on_tsp", lambda _: None).frame(EMISSION_TERMS)
    factor = terms.query("year == 2019 and category == 'passenger_car'").set_index(["source", "pollutant"]).factor
    printed = {("brake_wear", "Cu"): 383, ("brake_wear", "Pb"): 45.5, ("tyre_wear", "Zn"): 79.5}
    for (source, metal), micrograms in printed.items():
        tsp = {"brake_wear": 7_500, "tyre_wear": 10_700}[source]
        assert tsp * factor[source, metal] / factor[source, "TSP"] == pytest.approx(micrograms, rel=1e-3)


def put_documented(project, what_if):
    page = (CHECKOUT / "docs/reference/what-ifs.md").read_text(encoding="utf-8")
    for name, content in re.findall(rf"`data_raw/(what_if/{what_if}/[\w./-]+)`[^`]*?:\n\n```\w*\n(.*?)```", page, re.S):
        put(project, name, content)


@pytest.mark.slow
def test_the_documented_brake_limit_builds_on_the_guidebook(project):
    put_documented(project, "euro_7")
    terms = calculate_what_if(project, "euro_7", lambda _: None).frame(EMISSION_TERMS)
    cars = terms.query("year == 2030 and source == 'brake_wear' and category == 'passenger_car'")
    factor = cars.set_index("pollutant").factor
    tsp = 0.02514 * 3.0 + 0.08575 * 10.4 + 0.88911 * 14.2
    pm10 = 0.8 * 0.98 * tsp + 0.2 * (0.02514 * 3 + 0.97486 * 7)
    assert factor["PM10"] / factor["TSP"] == pytest.approx(pm10 / tsp, rel=1e-12)


@pytest.mark.parametrize(("base", "expected"), [("guidebook", "Did you mean guidebook_2023?"), ("b", "a -> b -> a")])
def test_a_base_that_is_missing_or_circular_is_named(unbuilt, base, expected):
    put(unbuilt, "what_if/a/inventory.toml", f'based_on = "{base}"')
    put(unbuilt, "what_if/b/inventory.toml", 'based_on = "a"')
    result = inventory(unbuilt, "what-if", "a")
    assert (result.exit_code, expected in result.output) == (1, True)
    assert inventory(unbuilt, "what-if").exit_code == 0


@pytest.mark.slow
def test_the_documented_projection_runs_past_the_present(project):
    put_documented(project, "electric_2030")
    changes, _ = what_if(project, "electric_2030")
    brakes = changes["brake_wear", "TSP", 2030]
    assert (brakes["old_t"], "projected" in brakes["new_quality"]) == (None, True)
    assert "projected" not in changes["brake_wear", "TSP", 2025]["new_quality"]
    assert changes["paving", "TSP", 2030]["new_t"] == pytest.approx(20 * 53)


def test_a_correction_is_cited_in_the_file_that_declares_it(unbuilt):
    own = """[mix]
table = "asphalt_production"
where = { year = 2020, quantity = "hot_mix_t" }
printed = 17100000
corrected = 17000000
reason = "Made up."
"""
    put(unbuilt, "what_if/a/corrections.toml", own)
    rows = cleaned(variant_of(unbuilt, "a"), "asphalt_production")["corrections"].set_index("correction")
    assert (rows.file["mix"], rows.row_number["mix"]) == ("what_if/a/corrections.toml", 5)
    assert (rows.file["emulsion-1995"], rows.row_number["emulsion-1995"] > 0) == ("corrections.toml", True)
