"""What-ifs in communities, in provinces, on the grid and in the report."""

import json

import pandas as pd
import pytest

from tests.projects import copy_project, inventory, put, query
from tests.reporting.helpers import export
from tests.reporting.report.pages import exported, number, opened, table

MADRID = "28"
# Paving goes by the State's roads, and roofing by population.
PROXY = '[proxies]\npaving = "population"\n'
BUSES = {
    "shares.csv": "category,year,fuel,mileage_share\nbus,2024,electric,0.5\nbus,2024,combustion,0.5\n",
    "brakes.csv": "source,category,fuel,first_year,pollutant,value,unit\nbrake_wear,bus,electric,2024,TSP,0,g/km\n",
}


@pytest.fixture(scope="module")
def planned(built, tmp_path_factory):
    """In `buses`, half of the bus mileage of 2024 wears no brakes. `proxy` only shares paving otherwise."""
    project = copy_project(built, tmp_path_factory.mktemp("planned") / "project")
    for name, content in BUSES.items():
        put(project, f"what_if/buses/factors/{name}", content)
    put(project, "what_if/proxy/inventory.toml", PROXY)
    return project


def what_if(project, *arguments):
    result = inventory(project, "what-if", *arguments, "--json")
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout)


def of_2024(rows, pollutant):
    return [row for row in rows if (row["year"], row["pollutant"]) == (2024, pollutant)]


def provincial(project, source, pollutant):
    sql = "FROM emissions_provincial WHERE year = 2024 AND source = ? AND pollutant = ?"
    return pd.DataFrame(query(project, sql, source, pollutant)).set_index("province_code").emission_t


def saved_by_buses(project, codes):
    """Half of the buses' brake wear in those provinces."""
    sql = """SELECT sum(t.emission_t * s.share) / 2 AS t FROM emission_terms t JOIN provincial_shares s
             USING (year, source, category) WHERE year = 2024 AND source = 'brake_wear' AND category = 'bus'
             AND pollutant = 'TSP' AND s.province_code IN ?"""
    return query(project, sql, codes)[0]["t"]


def paving_by_population(project):
    roofing = provincial(project, "roofing", "NMVOC")
    return provincial(project, "paving", "NMVOC").sum() * roofing / roofing.sum()


@pytest.mark.slow
def test_with_a_region_every_figure_is_that_regions(planned):
    codes = ["06", "10"]
    found = what_if(planned, "buses", "--region", "extremadura", "--provinces")
    (row,) = of_2024(found["changes"], "TSP")
    assert found["region"] == "Extremadura"
    assert row["old_t"] == pytest.approx(provincial(planned, "brake_wear", "TSP")[codes].sum())
    assert [row["difference_t"], row["factor_t"]] == pytest.approx([-saved_by_buses(planned, codes)] * 2)
    by_province = {one["province_code"]: one["difference_t"] for one in of_2024(found["provinces"], "TSP")}
    assert by_province == pytest.approx({code: -saved_by_buses(planned, [code]) for code in codes})


@pytest.mark.slow
def test_a_proxy_alone_shows_its_effect_in_the_provinces(planned, tmp_path):
    result = inventory(planned, "what-if", "proxy", "--provinces", "--out", tmp_path / "changes.csv")
    assert result.exit_code == 0, result.output
    rows = pd.read_csv(tmp_path / "changes.csv", dtype={"province_code": str}).query(
        "year == 2024 and pollutant == 'NMVOC'"
    )
    assert rows.set_index("province_code").new_t.to_dict() == pytest.approx(paving_by_population(planned).to_dict())
    assert rows.proxy_t.tolist() == pytest.approx(rows.difference_t.tolist())
    assert rows.difference_t.sum() == pytest.approx(0, abs=1e-9)
    printed = inventory(planned, "what-if", "proxy", "--region", "Canarias", "--provinces").output
    assert "Canarias: its changes" in printed and "Las Palmas" in printed and "Madrid" not in printed


@pytest.mark.slow
def test_the_grid_of_a_what_if_and_a_region_holds_only_their_figures(planned, tmp_path):
    path, layer = tmp_path / "grid.parquet", ("--years", "2024", "--source", "brake_wear", "--pollutant", "TSP")
    export(planned, "grid", "--out", path, "--what-if", "buses", "--region", "Madrid", *layer)
    grid = pd.read_parquet(path)
    expected = provincial(planned, "brake_wear", "TSP")[MADRID] - saved_by_buses(planned, [MADRID])
    assert grid.emission_t.sum() == pytest.approx(expected, rel=1e-9)
    assert grid.longitude.between(-4.6, -3).all() and grid.origin.str.startswith("what-if buses").all()


@pytest.mark.slow
def test_other_towns_move_no_figure_but_are_said_to_move_the_grid(planned):
    put(
        planned,
        "what_if/town/municipalities/ours.csv",
        "province,population,lon,lat,area_km2\nSoria,90000,-2.45,41.75,1\n",
    )
    found = what_if(planned, "town", "--provinces")
    assert (found["changes"], found["provinces"]) == ([], [])
    assert found["in_provinces"] == ["The grid places emissions otherwise within Soria."]
    (row,) = found["rows"]
    assert row["message"].startswith("what_if/town/municipalities/ours.csv, row 2: used.")


def test_a_report_of_stale_results_cannot_show_a_what_if(project, tmp_path):
    put(project, "asphalt_production/revision.csv", "year,hot_mix_t\n2020,20000000\n")
    arguments = ("--out", tmp_path / "report.html", "--what-if", "guidebook_2023", "--allow-stale")
    result = inventory(project, "export", "report", *arguments)
    assert result.exit_code and "Run `inventory build` first" in result.output


def test_the_report_maps_the_difference(planned, browser, tmp_path):
    old, new = provincial(planned, "paving", "NMVOC"), paving_by_population(planned)
    with opened(browser, exported(planned, tmp_path, "--what-if", "proxy")) as page:
        page.select_option("#change-source", "paving")
        page.select_option("#change-pollutant", "NMVOC")
        assert "2024 (t)" in page.inner_text("#change-title")
        madrid = next(row for row in table(page, "#change-table") if row[0] == "Madrid")
        expected = [old[MADRID], new[MADRID], new[MADRID] - old[MADRID]]
        assert list(map(number, madrid[1:4])) == pytest.approx(expected, rel=1e-3)
        assert page.inner_text("#change-readout").endswith("(0.00 %)")

        def is_red(code):
            fill = page.eval_on_selector(f'#change-map [data-code="{code}"]', "shape => shape.style.fill")
            red, _, blue = map(int, fill[4:-1].split(","))
            return red > blue

        assert (is_red(MADRID), is_red("42")) == (True, False)
        page.select_option("#change-level", "region")
        canaries = next(row for row in table(page, "#change-table") if row[0] == "Canarias")
        assert (number(canaries[3]), canaries[4]) == (pytest.approx(new[["35", "38"]].sum(), rel=1e-3), "–")
        assert page.is_visible("#change-grid-cells") and "+" in page.inner_text("#change-grid-legend")


def test_a_source_that_only_the_what_if_has_is_mapped_in_full(planned, browser, tmp_path):
    source = 'name = "Paint"\nnfr = "2D3d"\nsnap = "06.01.09"\nactivity = { paint = "paint_t" }\nproxy = "population"'
    put(planned, "what_if/paint/sources.toml", f'[paint]\n{source}\nother_pollutants = "NA"\n')
    put(planned, "what_if/paint/other_activity/paint.csv", "year,series,value,unit\n2020,paint_t,2000,t\n")
    put(planned, "what_if/paint/factors/paint.csv", "source,pollutant,value,unit\npaint,NMVOC,250,kg/t\n")
    with opened(browser, exported(planned, tmp_path, "--what-if", "paint")) as page:
        page.select_option("#change-source", "paint")
        assert page.inner_text("#change-readout").startswith("Spain: NE → 500.0 t")
