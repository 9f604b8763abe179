import csv
import json
import math
import random
import re
import tomllib
from functools import cache
from hashlib import sha256

import pytest

from inventory_assets.audit.explain import explain
from inventory_assets.lineage.tree import nodes_of
from inventory_assets.model.names.provinces import members
from inventory_assets.storage.database import open_database
from tests.ingest.files import CODES, text
from tests.projects import CHECKOUT, build, edit, inventory, put, query
from tests.reporting.helpers import IDENTIFIER

OPERATIONS = {
    "product": lambda values, _: math.prod(values),
    "quotient": lambda values, _: values[0] / values[1],
    "sum": lambda values, weights: sum(v * w for v, w in zip(values, weights or [1] * len(values), strict=True)),
    "weighted_mean": lambda v, _: sum(w * x for w, x in zip(v[::2], v[1::2], strict=True)) / sum(v[::2]),
    "select": lambda values, _: values[0],
}


@cache
def lines_of(path, expected_hash):
    assert sha256(path.read_bytes()).hexdigest() == expected_hash
    return path.read_text(encoding="utf-8").splitlines()


def from_the_files(node, data_raw):
    """A node's value from the raw files alone, reading each cited cell anew."""
    if "inputs" in node:
        return OPERATIONS[node["operation"]]([from_the_files(one, data_raw) for one in node["inputs"]], node["weights"])
    if node["row_number"] is None:
        assert "absent" in node["note"]
        return 0
    lines = lines_of(data_raw / node["file"], node["sha256"])
    header, row = csv.reader([lines[0], lines[node["row_number"] - 1]])
    value = float(row[header.index(node["column_name"])]) * node["scale"]
    if correction := node.get("correction"):
        assert value == correction["printed"]
        declared = lines_of(data_raw / correction["file"], correction["sha256"])[correction["row_number"] - 1]
        value = tomllib.loads(declared)["corrected"]
        value = value[node["label"].split()[0]] if isinstance(value, dict) else value
    assert value == pytest.approx(node["value"], rel=1e-14)
    return value


def assert_sample_multiplies_out(project, where="true", each=6):
    chance = random.Random(5)
    with open_database(project.database) as database:
        figures = database.rows(f"FROM emissions_national WHERE emission_t IS NOT NULL AND {where} ORDER BY ALL")
        sources = sorted({row["source"] for row in figures})
        assert len(sources) == 6
        for source in sources:
            for row in chance.choices([row for row in figures if row["source"] == source], k=each):
                province = chance.choice([None, chance.choice(CODES)])
                found = explain(database, source, row["pollutant"], row["year"], province)
                grams = sum(
                    math.prod(from_the_files(node, project.data_raw) for node in term["derivation"].values())
                    for term in found["terms"]
                )
                assert grams / 1e6 == pytest.approx(found["emission_t"], rel=1e-12)
                assert province or found["emission_t"] == row["emission_t"]


@pytest.mark.slow
def test_the_cited_cells_multiply_out_to_the_stored_figure(built):
    assert_sample_multiplies_out(built)


@pytest.mark.slow
def test_so_do_filled_converted_and_detailed_figures(project):
    gaps = {"cutback_t": 'surrogate"\nsurrogate = "population', "roofing_t": "trend", "mileage": "carry_forward"}
    put(project, "inventory.toml", "".join(f'[gaps.{name}]\nmethod = "{how}"\n' for name, how in gaps.items()))
    put(project, "roofing_production/ine.csv", "year,roofing_m2\n2019,50000000\n")
    classes = [
        (segment, mode)
        for segment in ("Urbano <=15 t", "Autocar articulado >18 t")
        for mode in ("urban", "rural", "interurban")
    ]
    rows = [[2021, "bus", code, *one, 1e7 + 1e5 * int(code) * at] for code in CODES for at, one in enumerate(classes)]
    put(project, "mileage/bus.csv", text([["year", "category", "province", "segment", "mode", "km"], *rows]))
    put(project, "mileage/cars.csv", "year,category,mean_mileage_km\n2021,passenger_car,12000\n")
    assert_sample_multiplies_out(build(project), "year IN (2021, 2022)", each=4)


def test_the_tree_of_a_provincial_figure(built):
    result = inventory(built, "explain", "paving", "NMVOC", 2016, "--province", "Madrid")
    assert f"{752.4333 * 750.5 / 26528.5:.4f} t" in result.output.splitlines()[0]
    for expected in (
        "57,000 t × 9,600 g/t",
        "printed 3,000; corrected by corrections.toml",
        "asphalt_production/2025-03_hot_mix.csv, row 28",
        "750.5 / 26,528.5",
        "Mapa de Tráfico 2022",
        "SHA-256",
        "code version",
        "±77.73 %",  # 205.23 t of hot mix and 547.2 t of cutback at 100 % each, and all of it at 3 %.
        "is published for the whole of NFR 2D3b",
        "Tier: 2",
        "CRF code: 2D3b",
        "Left out by its sheet: Emulsions",
    ):
        assert expected in result.output
    everything = inventory(built, "explain", "paving", "NMVOC", 2016, "--province", "28", "--all").output
    assert "and 50 more" in result.output
    assert "and 50 more" not in everything


def test_an_nfr_code_sums_its_sources_and_any_usual_spelling_serves(built):
    found = json.loads(inventory(built, "explain", "1.A.3.b.vi", "pst", 2020, "--json").stdout)
    assert next(iter(found)) == "emission_t"
    assert found["emission_t"] == pytest.approx(4754.54 + 2632.01, rel=0.006)
    assert {term["source"] for term in found["terms"]} == {"tyre_wear", "brake_wear"}


def test_a_notation_key_says_why(sheets):
    assert (
        "NE, not estimated. There is no figure for cutback asphalt in 2021."
        in inventory(sheets, "explain", "2D3b", "COVNM", 2021).output
    )
    assert "NA, not applicable" in inventory(sheets, "explain", "plants", "pm2,5", 2020, "--province", "Gerona").output


def test_the_notes_leave_out_a_term_that_adds_nothing(built):
    for pollutant, is_named in (("PM10", False), ("NMVOC", True)):
        output = inventory(built, "explain", "paving", pollutant, 2024).output
        notes = [line for line in output.splitlines() if line.startswith("  ") and "─" not in line]
        assert ("carried forward" in " ".join(notes)) == is_named
        assert not IDENTIFIER.findall(output.partition("Made by")[0])


def test_a_filled_year_shows_the_error_of_its_fill(built):
    found = json.loads(inventory(built, "explain", "road_abrasion", "PM2.5", 2023, "--json").stdout)
    ((fill,), interval) = found["fills"], found["uncertainty"]
    assert (fill["series"], fill["distance"], fill["error_pct"]) == ("mileage", 4, pytest.approx(2.9, abs=0.2))
    assert interval["approach1_pct"] == pytest.approx(math.hypot(10, 25, 1.96 * fill["error_pct"]), rel=1e-4)
    assert (
        f"that fill errs by {fill['error_pct']:.1f} %"
        in inventory(built, "explain", "road_abrasion", "PM2.5", 2023).output
    )


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (["pavng", "NMVOC", 2016], "Did you mean paving?"),
        (["paving", "NMVC", 2016], "Did you mean NMVOC?"),
        (["paving", "NMVOC", 1980], "have no 1980"),
        (["paving", "NMVOC", 2016, "--province", "Madird"], "Did you mean Madrid?"),
        (["paving'; DROP TABLE x; --", "NMVOC", 2016], "is not a source"),
    ],
)
def test_a_wrong_call(built, arguments, expected):
    result = inventory(built, "explain", *arguments)
    assert (result.exit_code, expected in result.output) == (2, True)


def test_it_explains_what_is_stored_and_warns_of_changed_files(project):
    edit(project, "asphalt_production/2025-03_hot_mix.csv", "13100000", "14100000")
    result = inventory(project, "explain", "paving", "NMVOC", 2016, "--json")
    found = json.loads(result.stdout)
    assert found["emission_t"] == pytest.approx(752.4, abs=0.05)
    assert 13_100_000 in {node["value"] for node in nodes_of(found)}
    assert "2025-03_hot_mix.csv changed" in result.stderr


def test_the_documented_query_finds_what_depends_on_an_input_row(built):
    (sql,) = re.findall(
        r"```sql\n(WITH RECURSIVE.*?)```",
        (CHECKOUT / "docs/guides/answer-an-auditor.md").read_text(encoding="utf-8"),
        re.S,
    )
    found = {(row["year"], row["source"], row["pollutant"]) for row in query(built, sql)}
    paving = {(2016, "paving", name) for name in ("NMVOC", "BC", "PM2.5", "PM10", "TSP")}
    assert found == paving | {(2016, "asphalt_plants", name) for name in ("NOx", "CO", "SOx")}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("region", "code"), [("Castilla y León", "07"), ("2", "02"), ("madrid", "13"), ("Euskadi", "16")]
)
def test_a_community_is_the_sum_of_its_provinces_terms(built, region, code):
    found = json.loads(inventory(built, "explain", "1A3bvi", "PM10", 2016, "--region", region, "--json").stdout)
    sql = """SELECT sum(emission_t) AS t FROM emissions_provincial
             WHERE year = 2016 AND nfr = '1A3bvi' AND pollutant = 'PM10' AND province_code IN ?"""
    assert (found["region_code"], found["uncertainty"]) == (code, None)
    assert found["emission_t"] == pytest.approx(query(built, sql, members(code))[0]["t"])
    assert sum(term["emission_t"] for term in found["terms"]) == pytest.approx(found["emission_t"])
    assert {term["province_code"] for term in found["terms"]} == set(members(code))


@pytest.mark.parametrize("place", [["--region", "Burgos"], ["--region", "20"], ["--region", "1", "--province", "1"]])
def test_what_is_not_one_community_is_refused(built, place):
    assert inventory(built, "explain", "paving", "NMVOC", 2016, *place).exit_code == 2


def test_a_place_has_the_notation_key_of_the_nation(built):
    assert "Aragón: NA" in inventory(built, "explain", "roofing", "NH3", 2016, "--region", "Aragon").output


def test_an_old_edition_says_what_its_percentage_was_stated_for(first_release):
    found = inventory(first_release, "explain", "roofing", "NMVOC", 1990, "--edition", "v1")
    assert "Stated for the whole of CRF 2D." in found.output


def test_an_edition_from_before_communities_explains_one(first_release):
    found = inventory(first_release, "explain", "roofing", "TSP", 1990, "--region", "Galicia", "--edition", "v1")
    assert "Galicia" in found.output and "Lugo" in found.output
