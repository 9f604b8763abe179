"""Municipalities, road lines and boundaries, as data sets."""

import json

import pandas as pd
import pytest
import shapely

from inventory_assets.model.project import Project
from inventory_assets.spatial.places import lines_of, outlines_of, towns_of
from tests.ingest.files import bundled_outlines, clean_refusal, cleaned, reading, refusal, workbook
from tests.projects import CHECKOUT, put

TOWNS = "province,population,lon,lat,area_km2\n"
LINES = "province,owner,section,length_km,daily_vehicles,daily_heavy,line\n"
LINE = '"LINESTRING(-2.5 41.7, -2.4 41.8)"'
BOUNDARIES = "boundaries/provinces.geojson"


@pytest.fixture
def bare(unbuilt):
    """Without the bundled towns and lines."""
    for folder in ("municipalities", "road_lines"):
        for path in (unbuilt.data_raw / folder).iterdir():
            path.unlink()
    return unbuilt


def with_features(project, change, name=BOUNDARIES):
    document = json.loads((CHECKOUT / "data_raw" / BOUNDARIES).read_bytes())
    change(document["features"])
    put(project, name, json.dumps(document))
    return project


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.csv", "Provincia;Población;Longitud;Latitud;Superficie (km2)\r\nSoria;40.750;-2,47;41,764;272\r\n"),
        ("a.csv", "province,population,lon,lat,area (ha)\n42,40750,-2.47,41.764,27200\n"),
        (
            "a.xlsx",
            workbook({"Towns": [["Municipios de Soria"], TOWNS.strip().split(","), [42, 40750, -2.47, 41.764, 272]]}),
        ),
    ],
    ids=["spanish", "hectares", "workbook"],
)
def test_towns_are_read_as_people_save_them(tmp_path, name, content):
    rows = reading(tmp_path, "municipalities", content, name).tables["municipalities"]
    assert set(rows.province_code) == {"42"}
    expected = {"population": 40750, "lon": -2.47, "lat": 41.764, "area_km2": 272}
    assert dict(zip(rows.quantity, rows.value, strict=True)) == pytest.approx(expected)


def test_two_towns_of_one_name_both_count(bare):
    put(bare, "municipalities/ours.csv", f"name,{TOWNS}Sancti,42,10,-2.5,41.7,5\nSancti,42,30,-2.6,41.6,7\n")
    towns = towns_of(cleaned(bare, "municipalities")["municipalities"])
    assert sorted(zip(towns.population, towns.lon, strict=True)) == [(10, -2.5), (30, -2.6)]


def test_a_newer_file_replaces_only_its_own_owners_and_provinces(bare):
    old = "".join(f"{place},,1,,,{LINE}\n" for place in ("42,state", "42,regional", "09,state"))
    put(bare, "road_lines/2020-01_old.csv", LINES + old)
    put(bare, "road_lines/ours.csv", f"Provincia,Titular,length_km,WKT,lanes\nSoria,Estado,2,{LINE},4\n")
    found = cleaned(bare, "road_lines")
    kept = lines_of(found["road_lines"])[["province_code", "owner", "length_km"]].to_numpy().tolist()
    assert sorted(kept) == [["09", "state", 1], ["42", "regional", 1], ["42", "state", 2]]
    assert "'lanes'" in found["input_files"].set_index("file").notices["road_lines/ours.csv"]


def test_towns_may_be_points_in_geojson_and_their_total_is_not_one_of_them(bare):
    town = {"province": "Soria", "name": "Soria", "population": 40750, "area_km2": 272}
    features = [
        {"properties": town, "geometry": {"type": "Point", "coordinates": [-2.47, 41.764]}},
        {"properties": town | {"name": "Total"}, "geometry": None},
    ]
    put(bare, "municipalities/ours.geojson", json.dumps({"features": features}))
    found = cleaned(bare, "municipalities")
    assert towns_of(found["municipalities"])[["population", "lon", "lat"]].to_numpy().tolist() == [
        [40750, -2.47, 41.764]
    ]
    assert "Row 2 is a total" in found["input_files"].notices[0]


@pytest.mark.parametrize(("owner", "said"), [("", "count as the State's"), ("state", "are much shorter")])
def test_a_line_that_would_join_or_replace_the_states_is_warned_of(unbuilt, owner, said):
    put(unbuilt, "road_lines/ours.csv", f"{LINES}42,{owner},,1,,,{LINE}\n")
    assert said in cleaned(unbuilt, "road_lines")["input_files"].set_index("file").notices["road_lines/ours.csv"]


def test_a_few_towns_do_not_replace_a_whole_province(unbuilt):
    put(unbuilt, "municipalities/ours.csv", f"{TOWNS}Soria,40000,-2.47,41.76,272\n")
    assert "gives 42 Soria 40,000 people, and would replace" in clean_refusal(unbuilt, "municipalities")


@pytest.mark.parametrize(
    ("dataset", "content", "message"),
    [
        ("municipalities", f"{TOWNS}42,900,41.76,-2.47,20\n", "row 2, column 'lon': '41.76'"),
        ("municipalities", f"{TOWNS}42,,-2.47,41.76,20\n", "row 2, column 'population': is missing"),
        ("municipalities", f"{TOWNS}42,900,,41.76,20\n", "row 2, column 'lon': is missing"),
        ("municipalities", f"{TOWNS}42,many,-2.47,41.76,20\n", "'many' is not a number"),
        ("municipalities", f"{TOWNS}42,900,-2.47,41.76,-20\n", "is negative"),
        ("municipalities", f"{TOWNS}Total,900,-2.47,41.76,20\n", "'Total' is not a province"),
        ("municipalities", "province,population,lon,lat\n42,900,-2.47,41.76\n", "area_km2"),
        ("road_lines", f"{LINES}42,state,,1.250,,,{LINE}\n", "'1.250'"),
        ("road_lines", f"{LINES}42,state,,1,,,POINT(-2.5 41.7)\n", "is not a line"),
        ("road_lines", f"{LINES}42,state,,1,,,{LINE.strip(chr(34))}\n", "row 2"),
        ("road_lines", f'{LINES}42,state,,1,,,"LINESTRING(540000 4620000, 541000 4621000)"\n', "is not in Spain"),
        ("road_lines", f"{LINES}42,army,,1,,,{LINE}\n", "'army'"),
        ("road_lines", f"{LINES}42,state,,1,100,,{LINE}\n", "is half of a count"),
        ("road_lines", f"{LINES}42,state,,1,100,200,{LINE}\n", "exceeds daily_vehicles"),
        ("road_lines", LINES + f"42,state,A,1,,,{LINE}\n" * 2, "row 3, column 'section': 'A' has a line already"),
    ],
)
def test_a_wrong_file_is_refused(tmp_path, dataset, content, message):
    assert message in refusal(tmp_path, dataset, content)


def test_the_bundled_lines_hold_no_more_than_the_counted_totals():
    lines = lines_of(cleaned(Project.bundled(), "road_lines")["road_lines"])
    million_km = (lines.length_km * lines.daily_vehicles * 365 / 1e6).groupby(lines.province_code).sum()
    totals = pd.read_csv(CHECKOUT / "data_raw/traffic_counts/2024-12_state_roads.csv", dtype={"province_code": str})
    lacking = totals.set_index("province_code")["traffic (million km)"] - million_km
    assert set(lacking.index[lacking.abs() > 0.06]) == {"11", "29", "44", "46"}  # As the citation says.
    assert lacking.min() > -0.06


def test_a_province_may_come_as_several_features_with_unpadded_codes(unbuilt):
    def split_islands(features):
        islands = features.pop(6)["geometry"]["coordinates"]
        geometries = ({"type": "Polygon", "coordinates": island} for island in islands)
        features += ({"properties": {"province_code": 7}, "geometry": one} for one in geometries)

    outlines = outlines_of(cleaned(with_features(unbuilt, split_islands), "boundaries")["boundaries"])
    assert outlines[6].equals(bundled_outlines()[6])


def test_a_file_of_boundaries_names_its_code_property(unbuilt):
    def rename(features):
        for feature in features:
            feature["properties"] = {"NUM": feature["properties"]["province_code"], "hoja": "7"}

    assert "province" in clean_refusal(with_features(unbuilt, rename), "boundaries")
    put(unbuilt, "inventory.toml", f'[files."{BOUNDARIES}".columns]\nNUM = "province_code"\ngeometry = "outline"\n')
    assert outlines_of(cleaned(unbuilt, "boundaries")["boundaries"])[27].contains(shapely.Point(-3.7, 40.4))


def swap_axes(features):
    outline = shapely.transform(shapely.geometry.shape(features[0]["geometry"]), lambda xy: xy[:, ::-1])
    features[0]["geometry"] = outline.__geo_interface__


def swap_codes(features):
    """Madrid and Ávila have all but the same area."""
    features[4]["properties"], features[27]["properties"] = (features[27]["properties"], features[4]["properties"])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda features: features.pop(27), "has no outline for 28 Madrid"),
        (lambda features: features[0].update(properties={}), "row 1"),
        (lambda features: features[0].update(properties={"province_code": "53"}), "'53'"),
        (lambda features: features[1].update(geometry=None), "is no outline"),
        (lambda features: features[1].update(geometry={"type": "Point", "coordinates": [0, 40]}), "no area"),
        (swap_axes, "lies outside Spain"),
        (swap_codes, "km from where it is, in the place of 05 Ávila"),
    ],
)
def test_wrong_boundaries_are_refused(unbuilt, change, message):
    assert message in clean_refusal(with_features(unbuilt, change), "boundaries")


def test_a_second_undated_file_of_boundaries_is_not_passed_over(unbuilt):
    with_features(unbuilt, lambda _: None, "boundaries/newer.geojson")
    assert "equally new" in clean_refusal(unbuilt, "boundaries")
