"""Fleet, population and roads by autonomous community."""

import pytest

from inventory_assets.model.declarations.checks import MethodError
from inventory_assets.model.names.provinces import members, provinces, regions
from inventory_assets.spatial.share_checks import weak_proxies
from tests.ingest.files import clean_refusal, cleaned, read, reading, refusal, text
from tests.projects import CHECKOUT, put, query

SETTINGS = (CHECKOUT / "data_raw/inventory.toml").read_text(encoding="utf-8")
BY_FLEET = {"inventory.toml": SETTINGS.replace('= "traffic"', '= "fleet"')}
ARAGON = members("02")


def by_community(column, year, each, **others):
    """Every community has `each`, but for those named as `r02=…`."""
    return text([["year", "community", column], *([year, code, others.get(f"r{code}", each)] for code in regions())])


def shares(found, year, category=None, column="share"):
    rows = found["provincial_shares"].query("year == @year")
    rows = rows[rows.category == (category or rows.category.iloc[0])].drop_duplicates("province_code")
    return rows.astype({"province_code": str}).set_index("province_code")[column]


def given(tables, name, year, **equal):
    rows = tables[name].query(" and ".join([f"year == {year}", *(f"{k} == {v!r}" for k, v in equal.items())]))
    return rows.groupby(rows.province_code.astype(str)).value.sum().drop("", errors="ignore")


@pytest.mark.parametrize("aragon", ["2", "02", "Aragón", "ES24", "02 Aragón"])
def test_a_number_under_community_is_no_province(tmp_path, aragon):
    content = f"Año;Comunidad autónoma;Población\n2020;{aragon};1300000\n2020;13;6700000\n"
    expected = {(2020, "region:02", "population"): 1_300_000, (2020, "28", "population"): 6_700_000}
    assert read(tmp_path, "population", content) == expected


def test_a_total_of_spain_and_a_slip_of_units_are_checked(tmp_path):
    content = by_community("population", 2020, 2_000_000)
    assert len(read(tmp_path, "population", content + "2020,Total,38000000\n")) == 19
    assert "parts add up to 38,000,000" in refusal(tmp_path, "population", content + "2020,Total,47000000\n")
    assert "plausible" in refusal(tmp_path, "fleet", by_community("cars", 2020, 1_200))
    assert "not a known" in refusal(tmp_path, "population", "year,community,population\n2020,28,6700000\n")


def test_1990_has_its_own_fleet(calculate_new):
    found = calculate_new("road_wear", [1990, 1993], BY_FLEET)
    cars = shares(found, 1990, "passenger_car")
    in_spain = found["fleet_by_community"].query("year == 1990 and category == 'passenger_car'").value.sum()
    assert in_spain == pytest.approx(12_094_226, rel=0.01)  # The road wear sheet's.
    assert cars[ARAGON].sum() == pytest.approx(338_000 / in_spain, rel=1e-12)
    assert cars["44"] == pytest.approx(338_000 * 75_039 / (119_683 + 75_039 + 423_298) / in_spain, rel=1e-12)
    assert shares(found, 1990, "passenger_car", "proxy_year")["44"] == 1990
    assert "held" in shares(found, 1990, "passenger_car", "quality")["44"]
    assert "Totals of communities are divided" in shares(found, 1990, "passenger_car", "note")["44"]
    assert "interpolated between 1992 and 1994" in shares(found, 1993, "passenger_car", "note")["44"]

    joint = found["fleet_by_community"].query("year == 1990 and category == 'van_or_lorry'")
    totals = joint.astype({"region_code": str}).set_index("region_code").value
    vans, lorries = (given(found, "fleet", 2019, category=name) for name in ("van", "lorry"))
    region = vans.index.map(lambda code: provinces()[code].region_code)
    expected = vans / (vans + lorries).groupby(region).transform("sum") * totals[region].to_numpy()
    assert list(shares(found, 1990, "light_duty")) == pytest.approx(list(expected / expected.sum()), rel=1e-12)


def test_the_bundled_2019_is_the_yearbooks(built):
    sql = "SELECT DISTINCT is_same FROM superseded_rows WHERE file LIKE '%by_community%' AND figure LIKE '2019 %'"
    assert query(built, sql) == [{"is_same": True}]


def test_a_newer_total_holds_and_its_own_year_divides_it(calculate_new):
    file = {"population/2026-01_aragon.csv": "year,community,population\n2020,Aragón,2000000\n"}
    found = calculate_new("roofing", [2020], file)
    people = given(found, "population", 2020)
    people[ARAGON] *= 2_000_000 / people[ARAGON].sum()
    assert list(shares(found, 2020)) == pytest.approx(list(people / people.sum()), rel=1e-12)
    assert "derived" in shares(found, 2020, column="quality")["44"]


def test_population_as_a_surrogate_counts_everyone_once(calculate_new):
    settings = SETTINGS.replace(
        '[gaps.roofing_t]\nmethod = "carry_forward"', '[gaps.roofing_t]\nmethod = "surrogate"\nsurrogate = "population"'
    )
    file = by_community("population", 2020, 2_500_000)
    found = calculate_new("roofing", [2017, 2020], {"inventory.toml": settings, "population/2026-01_x.csv": file})
    growth = 19 * 2_500_000 / given(found, "population", 2017).sum()
    tonnes = [found.national("roofing", "TSP", year).emission_t for year in (2017, 2020)]
    assert tonnes[1] / tonnes[0] == pytest.approx(growth, rel=1e-12)


def test_all_roads_are_divided_by_the_stand_in(calculate_new):
    file = {"road_length/2024-12_all.csv": by_community("length_km", 2024, 8_000, r02=11_000)}
    found = calculate_new("asphalt_plants", [2024], file)
    ours, total = shares(found, 2024), 18 * 8_000 + 11_000
    state, people = given(found, "road_length", 2022), given(found, "population", 2024)
    assert ours["44"] == pytest.approx(11_000 / total * state["44"] / state[ARAGON].sum(), rel=1e-12)
    assert ours["35"] == pytest.approx(8_000 / total * people["35"] / people[["35", "38"]].sum(), rel=1e-12)
    assert (ours["28"], ours.sum()) == pytest.approx((8_000 / total, 1), rel=1e-12)
    assert "stand_in" in shares(found, 2024, column="quality")["44"]
    (finding,) = weak_proxies(found["provincial_shares"], 10)
    assert finding.message == "the split by all roads has totals of communities, which a stand-in divides"


def test_a_class_that_no_year_has_by_province_follows_its_nearest(calculate_new):
    file = {"fleet/2026-01_light.csv": by_community("light_duty", 2023, 200_000)}
    found = calculate_new("road_wear", [2023], BY_FLEET | file)
    vans = given(found, "fleet", 2023, category="van")
    assert shares(found, 2023, "light_duty")["44"] == pytest.approx(vans["44"] / vans[ARAGON].sum() / 19, rel=1e-12)
    assert "stand_in" in shares(found, 2023, "light_duty", "quality")["44"]


def test_totals_that_nothing_divides_stop_the_build(unbuilt, calculate_new):
    for path in (unbuilt.data_raw / "population").iterdir():
        path.unlink()
    with pytest.raises(MethodError, match="Add one year by province under population/"):
        calculate_new("roofing", [2017], {"population/a.csv": by_community("population", 2017, 2_500_000)})


def cars(places, each):
    return text([["year", "province", "cars"], *([2010, place, each] for place in places)])


def test_newer_provinces_replace_their_community_alone(unbuilt, calculate_new):
    found = calculate_new("road_wear", [2010], BY_FLEET | {"fleet/2026-01_aragon.csv": cars(ARAGON, 200_000)})
    rows = found["fleet_by_community"].query("year == 2010 and category == 'passenger_car'")
    assert sorted(rows.province_code[rows.region_code == "02"]) == ARAGON
    assert list(shares(found, 2010, "passenger_car")[ARAGON]) == pytest.approx([200_000 / rows.value.sum()] * 3)
    assert given(found, "fleet", 2010).empty


@pytest.mark.parametrize(
    ("name", "content", "said"),
    [
        ("2026-01_x.csv", cars(["Teruel"], 70_000), "is one of only some provinces of Aragón"),
        ("2021-12_x.csv", cars(ARAGON, 100_000), "its provinces in the equally new fleet/2021-12_x.csv add up to"),
        ("2026-01_x.csv", cars(ARAGON, 200), "makes 600 for Aragón, against"),
        ("2026-01_x.csv", "year,community,mopeds\n2010,Aragón,60000\n", "2010 (moped) lacks 01 Álava"),
    ],
)
def test_what_cannot_be_reconciled_is_refused(unbuilt, name, content, said):
    put(unbuilt, f"fleet/{name}", content)
    assert said in clean_refusal(unbuilt, "fleet")


def test_older_provinces_give_way_and_are_accounted_for(unbuilt):
    put(unbuilt, "fleet/2011-01_aragon.csv", cars(ARAGON, 200_000))
    (gone,) = cleaned(unbuilt, "fleet")["superseded_rows"].query("file == 'fleet/2011-01_aragon.csv'").itertuples()
    assert (gone.by_file, gone.first_row, gone.last_row) == ("fleet/2021-12_fleet_by_community.csv", 2, 4)


def test_a_total_beside_some_of_its_provinces_is_not_dropped_in_silence(tmp_path):
    found = reading(tmp_path, "population", "year,community,population\n2024,Aragón,2000000\n2024,Teruel,135000\n")
    assert any("The total of Aragón in row 2 is not used" in notice for notice in found.notices)


def test_one_file_may_give_one_owner_by_province_and_others_by_community(calculate_new):
    rows = [[1990, "state", one.name, 100 * (1 + (code == "44"))] for code, one in provinces().items()]
    rows += [[1990, "regional", one.name, 500] for one in provinces().values()]
    rows += [[1990, "provincial", name, 400 * len(members(code))] for code, name in regions().items()]
    files = {
        "road_length/2026-01_all.csv": text([["year", "owner", "province", "length_km"], *rows]),
        "inventory.toml": SETTINGS.replace('paving = "state_roads"', 'paving = "all_roads"'),
    }
    # Two owners are not all roads, so Aragón's 1,200 km go by State roads, of which Teruel has half.
    assert shares(calculate_new("paving", [1990], files), 1990)["44"] == pytest.approx(1300 / 52_100)
