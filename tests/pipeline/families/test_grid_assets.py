"""The grid in the warehouse: the bundled towns and roads, a user's own, and none."""

import json
import math
import shutil

import pandas as pd
import pytest

from inventory_assets.audit.explain_cell import explain_cell
from inventory_assets.lineage.tree import PLACEMENT, nodes_of
from inventory_assets.model.declarations import checks, grid_tables, tables
from inventory_assets.spatial.placement import cells_off_the_provinces
from inventory_assets.storage.database import open_database
from tests.projects import build, findings, inventory, national, put, query, status_of

TOWNS = "province,population,lon,lat,area_km2\n"
CENTRAL_MADRID, SIERRA = (-3.75, 40.45), (-3.85, 40.85)


def tonnes(project, source, year=2017, pollutant="TSP"):
    sql = "FROM emissions_grid WHERE source = ? AND year = ? AND pollutant = ?"
    return pd.DataFrame(query(project, sql, source, year, pollutant)).set_index(["longitude", "latitude"]).emission_t


def provincial(project, source, code, year=2017):
    sql = "FROM emissions_provincial WHERE source = ? AND province_code = ? AND year = ? AND pollutant = 'TSP'"
    return query(project, sql, source, code, year)[0]["emission_t"]


def explained(project, *arguments):
    result = inventory(project, "explain", *arguments, "--json")
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout)


@pytest.mark.parametrize("year", [1990, 2019])
def test_central_madrid_has_ten_times_the_brake_wear_of_the_sierra(built, year):
    cells = tonnes(built, "brake_wear", year)
    assert cells[CENTRAL_MADRID] >= 10 * cells[SIERRA] > 0
    assert cells.sum() == pytest.approx(national(built, "brake_wear", "TSP", year)["emission_t"], rel=1e-9)
    assert cells.min() >= 0


def test_motorways_stand_out_from_the_land_beside_them(built):
    """The A-2 at Medinaceli, and the A-43 at Tomelloso, whose sections have no line of their own in the source."""
    for source in ("road_abrasion", "paving"):
        cells = tonnes(built, source)
        assert cells[-2.45, 41.15] > 5 * cells[-2.75, 41.35]
        assert cells[-3.05, 39.15] > 5 * cells[-2.85, 39.05]


def test_roofing_goes_with_the_people_of_a_city_spread_over_its_area(built):
    """Madrid has 3.51 million people on 606 km2, and its province 7.1 million. The cell has 94.2 km2."""
    expected = provincial(built, "roofing", "28") * 3.51 / 7.1 * 94.2 / 606
    assert tonnes(built, "roofing")[CENTRAL_MADRID] == pytest.approx(expected, rel=0.1)


def test_a_figure_that_is_not_estimated_has_no_cells(sheets):
    assert national(sheets, "roofing", "TSP", 2020)["notation_key"] == "NE"
    assert not query(sheets, "FROM emissions_grid WHERE source = 'roofing' AND year = 2020")
    assert explained(sheets, "roofing", "TSP", 2020, "--cell", "-3.7,40.4")["notation_key"] == "NE"


def test_the_check_of_conservation_sees_a_part_that_is_off(built):
    with open_database(built.database) as database:
        read = (tables.EMISSIONS_PROVINCIAL, *grid_tables.OF_THE_FIGURES)
        found = {table.name: database.frame(f"FROM {table.name} WHERE year = 2017") for table in read}
        found["grid_weights"] = database.frame("FROM grid_weights")
    assert not list(cells_off_the_provinces(found))
    found["grid_parts"].loc[0, "part"] += 1e-8
    assert {one.check for one in cells_off_the_provinces(found)} == {checks.CELLS_SUM}


@pytest.mark.slow
def test_towns_touch_only_the_grid_and_a_few_do_not_get_a_whole_province(project):
    shutil.rmtree(project.data_raw / "municipalities")
    put(project, "municipalities/ours.csv", f"{TOWNS}Soria,40000,-2.45,41.75,1\nCeuta,84000,-5.33,35.89,1\n")
    assert {key.partition("/")[0] for key in status_of(project).stale} == {"clean", "geography", "grid", "warehouse"}
    (soria,) = query(project, "SELECT arg_max(value, year) AS people FROM population WHERE province_code = '42'")
    in_town = 40_000 / soria["people"]
    by_area = (1 - in_town) * 92.4 / 10_306
    cell = tonnes(build(project), "roofing")[-2.45, 41.75]
    assert cell == pytest.approx(provincial(project, "roofing", "42") * (in_town + by_area), rel=1e-3)
    (finding,) = findings(project)
    assert (
        "only a part of the people" in finding["message"]
        and "Soria" in finding["message"]
        and "Ceuta" not in finding["message"]
    )


@pytest.mark.slow
def test_a_project_without_boundaries_builds_and_says_that_it_has_no_grid(project, tmp_path):
    for folder in ("boundaries", "municipalities", "road_lines"):
        shutil.rmtree(project.data_raw / folder)
    assert not query(build(project), "FROM emissions_grid WHERE year = 2017")
    assert provincial(project, "roofing", "28") > 0
    for command in (
        ("export", "grid", "--out", tmp_path / "grid.nc"),
        ("export", "report", "--out", tmp_path / "report.html"),
        ("explain", "roofing", "TSP", 2017, "--cell", "-3.7,40.4"),
    ):
        result = inventory(project, *command)
        assert result.exit_code == 1 and "data_raw/boundaries/" in result.output


@pytest.mark.parametrize(
    ("scope", "sources", "point", "centre"),
    [
        ("1A3bvi", ["tyre_wear", "brake_wear"], "-3.35,40.45", (-3.35, 40.45)),
        ("paving", ["paving"], "-3.1,40.1", (-3.05, 40.15)),  # Three provinces meet in it.
        ("roofing", ["roofing"], "-15.42,28.11", (-15.45, 28.15)),
    ],
)
def test_a_cell_is_explained_by_sums_that_hold_down_to_input_rows(built, scope, sources, point, centre):
    with open_database(built.database) as database:
        found = explain_cell(database, scope, "TSP", 2017, point)
    assert (found["cell"]["longitude"], found["cell"]["latitude"]) == centre
    assert found["emission_t"] == pytest.approx(sum(tonnes(built, one)[centre] for one in sources), rel=1e-12)
    for term in found["terms"]:
        assert math.prod(node["value"] for node in term["derivation"].values()) == pytest.approx(term["emission_t"])
        assert term["provincial_t"] == provincial(built, term["source"], term["province_code"])
    nodes = list(nodes_of(found))
    for node in (one for one in nodes if one.get("operation") in ("sum", "product", "quotient")):
        values = [operand["value"] for operand in node["inputs"]]
        weighted = sum(map(math.prod, zip(values, node["weights"] or [1] * len(values), strict=True)))
        results = {"sum": weighted, "product": math.prod(values), "quotient": values[0] / (values[-1] or 1)}
        assert results[node["operation"]] == pytest.approx(node["value"], rel=1e-9), node["label"]
    folders = {node["file"].partition("/")[0] for node in nodes if "file" in node}
    assert folders >= {"municipalities", "factors"} | (set() if scope == "roofing" else {"boundaries"})
    assert any(node.get("operation") == PLACEMENT for node in nodes)
    assert "geography/patterns" in [run["asset"] for run in found["runs"]]


def test_a_cells_text_names_its_towns_and_roads_by_row(built):
    text = inventory(built, "explain", "brake_wear", "PM10", 2020, "--cell", "-3.35,40.45").output
    assert "Alcalá de Henares = 203,208  ← municipalities/2025-01_municipalities.csv, row 4296" in text
    assert "= 160,564  [derived]  ← road_lines/2024-12_state_roads.csv, row 3848" in text
    assert "`--province 28`" in text


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--cell", "40.4,-3.7"], "not in the order LON,LAT"),
        (["--cell", "-3,7;40,4"], "is not a point"),
        (["--cell", "nan,inf"], "is not a point"),
        (["--cell", "-3.7,40.4", "--province", "Madrid"], "only one of them"),
    ],
)
def test_a_wrong_cell_is_refused(built, options, message):
    result = inventory(built, "explain", "roofing", "TSP", 2017, *options)
    assert result.exit_code == 2 and message in result.output
