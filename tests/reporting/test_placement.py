"""The bundled towns and roads on the grid, and a user's own."""

import shutil

import pandas as pd
import pytest
from inventory_assets.reporting.gridded.geography import MUNICIPALITIES, ROAD_LINES, load_places
from inventory_assets.reporting.gridded.placement import Placement

from inventory_assets.model.errors import InputError
from inventory_assets.reporting.figures import Emissions
from inventory_assets.reporting.gridded.layers import gridded_cells
from inventory_assets.storage.database import open_database
from tests.ingest.files import workbook
from tests.projects import CHECKOUT, national

TOWNS = "province,population,lon,lat,area_km2\n"
LINES = "province,owner,section,length_km,daily_vehicles,daily_heavy,line\n"
LINE = '"LINESTRING(-2.5 41.7, -2.4 41.8)"'
CENTRAL_MADRID, SIERRA = (-3.75, 40.45), (-3.85, 40.85)


@pytest.fixture(scope="module")
def placement(built):
    with open_database(built.database) as database:
        yield Placement(Emissions(database), built.data_raw, built.cache)


def tonnes(placement, source, year=2017):
    return gridded_cells(placement, year, "TSP", [source]).set_index(["longitude", "latitude"]).emission_t


def loaded(folder, form, content, name="ours.csv"):
    (folder / form.folder).mkdir(exist_ok=True)
    (folder / form.folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return load_places(folder, form)


@pytest.mark.parametrize("year", [1990, 2019])
def test_central_madrid_has_ten_times_the_brake_wear_of_the_sierra(built, placement, year):
    cells = tonnes(placement, "brake_wear", year)
    assert cells[CENTRAL_MADRID] >= 10 * cells[SIERRA] > 0
    assert cells.sum() == pytest.approx(national(built, "brake_wear", "TSP", year)["emission_t"], rel=1e-9)
    assert cells.min() >= 0


def test_motorways_stand_out_from_the_land_beside_them(placement):
    """The A-2 at Medinaceli, and the A-43 at Tomelloso, whose sections have no line of their own in the source."""
    for source in ("road_abrasion", "paving"):
        cells = tonnes(placement, source)
        assert cells[-2.45, 41.15] > 5 * cells[-2.75, 41.35]
        assert cells[-3.05, 39.15] > 5 * cells[-2.85, 39.05]


def test_roofing_goes_with_the_people_of_a_city_spread_over_its_area(placement):
    """Madrid has 3.51 million people on 606 km2, and its province 7.1 million. The cell has 94.2 km2."""
    province_t = placement.emissions.by_province(2017, "roofing", "TSP")["28"].value
    expected = province_t * 3.51 / 7.1 * 94.2 / 606
    assert tonnes(placement, "roofing")[CENTRAL_MADRID] == pytest.approx(expected, rel=0.1)


def test_a_sum_with_a_missing_source_has_no_cells(placement):
    assert gridded_cells(placement, 1990, "NOx", ["roofing"]) is None
    assert gridded_cells(placement, 1989, "TSP", ["roofing", "paving"]) is None


def test_the_bundled_lines_hold_no_more_than_the_counted_totals():
    lines = load_places(CHECKOUT / "data_raw", ROAD_LINES).rows
    million_km = (lines.length_km * lines.daily_vehicles * 365 / 1e6).groupby(lines.province_code).sum()
    totals = pd.read_csv(CHECKOUT / "data_raw/traffic_counts/2024-12_state_roads.csv", dtype={"province_code": str})
    lacking = totals.set_index("province_code")["traffic (million km)"] - million_km
    assert set(lacking.index[lacking.abs() > 0.06]) == {"11", "29", "44", "46"}  # As the citation says.
    assert lacking.min() > -0.06


def test_a_few_towns_do_not_get_a_whole_province(placement, built, tmp_path):
    shutil.copytree(built.data_raw / "boundaries", tmp_path / "boundaries")
    loaded(tmp_path, MUNICIPALITIES, f"{TOWNS}Soria,40000,-2.47,41.76,272\n")
    with pytest.raises(InputError, match="puts 40,000 people inside 42 Soria"):
        Placement(placement.emissions, tmp_path, tmp_path / "cache")
    loaded(tmp_path, MUNICIPALITIES, f"{TOWNS}Soria,90000,-2.45,41.75,1\n")
    only_soria = Placement(placement.emissions, tmp_path, tmp_path / "cache")
    soria_t = placement.emissions.by_province(2017, "roofing", "TSP")["42"].value
    assert tonnes(only_soria, "roofing")[-2.45, 41.75] == pytest.approx(soria_t)
    assert "area stands in for population" in " ".join(only_soria.remarks(["roofing"]))


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.csv", "Provincia;Población;Longitud;Latitud;Superficie (km2)\r\nSoria;40.750;-2,47;41,764;272\r\n"),
        (
            "a.xlsx",
            workbook({"Towns": [["Municipios de Soria"], TOWNS.strip().split(","), [42, 40750, -2.47, 41.764, 272]]}),
        ),
    ],
    ids=["spanish", "workbook"],
)
def test_towns_are_read_as_people_save_them(tmp_path, name, content):
    rows = loaded(tmp_path, MUNICIPALITIES, content, name).rows
    assert rows.iloc[0][["province_code", "population", "lon", "lat"]].tolist() == ["42", 40750, -2.47, 41.764]


def test_a_newer_file_replaces_only_its_own_owners_and_provinces(tmp_path):
    old = "".join(f"{place},,1,,,{LINE}\n" for place in ("42,state", "42,regional", "09,state"))
    loaded(tmp_path, ROAD_LINES, LINES + old, "2020-01_old.csv")
    found = loaded(tmp_path, ROAD_LINES, f"Provincia,Titular,length_km,WKT,lanes\nSoria,Estado,2,{LINE},4\n")
    kept = found.rows[["province_code", "owner", "length_km"]].to_numpy().tolist()
    assert kept == [["42", "regional", 1], ["09", "state", 1], ["42", "state", 2]]
    assert "road_lines/ours.csv: passed over column 'lanes'." in found.remarks


@pytest.mark.parametrize(
    ("form", "content", "message"),
    [
        (MUNICIPALITIES, f"{TOWNS}42,900,41.76,-2.47,20\n", "row 2, column 'lon': '41.76' with its `lat` is not in"),
        (MUNICIPALITIES, f"{TOWNS}42,,-2.47,41.76,20\n", "row 2, column 'population': is missing"),
        (MUNICIPALITIES, f"{TOWNS}42,900,,41.76,20\n", "row 2, column 'lon': is missing"),
        (MUNICIPALITIES, f"{TOWNS}42,many,-2.47,41.76,20\n", "'many' is not a number"),
        (MUNICIPALITIES, f"{TOWNS}42,900,-2.47,41.76,-20\n", "is negative"),
        (MUNICIPALITIES, f"{TOWNS}Total,900,-2.47,41.76,20\n", "'Total' is not a province"),
        (MUNICIPALITIES, "province,population,lon,lat\n42,900,-2.47,41.76\n", "no column `area_km2`"),
        (ROAD_LINES, f"{LINES}42,state,,1.250,,,{LINE}\n", "may have decimals or thousands"),
        (ROAD_LINES, f"{LINES}42,state,,1,,,POINT(-2.5 41.7)\n", "is not a line"),
        (ROAD_LINES, f"{LINES}42,state,,1,,,{LINE.strip(chr(34))}\n", "more cells than the header"),
        (ROAD_LINES, f'{LINES}42,state,,1,,,"LINESTRING(540000 4620000, 541000 4621000)"\n', "is not in Spain"),
        (ROAD_LINES, f"{LINES}42,army,,1,,,{LINE}\n", "is not a known owner"),
        (ROAD_LINES, f"{LINES}42,state,,1,100,,{LINE}\n", "is half of a count"),
        (ROAD_LINES, f"{LINES}42,state,,1,100,200,{LINE}\n", "exceeds daily_vehicles"),
        (ROAD_LINES, LINES + f"42,state,A,1,,,{LINE}\n" * 2, "row 3, column 'section': 'A' has a line already"),
    ],
)
def test_a_wrong_file_is_refused(tmp_path, form, content, message):
    with pytest.raises(InputError) as caught:
        loaded(tmp_path, form, content)
    assert message in str(caught.value)
