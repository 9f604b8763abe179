"""The proxies of a new project: counted traffic, and roads with population."""

import pytest

from inventory_assets.model.declarations.checks import COUNTS_HELD, MethodError
from inventory_assets.spatial.bases import OUTSIDE_STATE_NETWORK
from inventory_assets.spatial.counts import below_the_counts
from tests.ingest.files import CODES, text
from tests.projects import CHECKOUT

COUNTS = "year,province,owner,traffic_km,heavy_traffic_km\n"
FLEET_PROXY = (CHECKOUT / "data_raw/inventory.toml").read_text(encoding="utf-8").replace('= "traffic"', '= "fleet"')


def shares(found, category, year, column="share"):
    rows = found["provincial_shares"].query("source == 'road_abrasion' and category == @category and year == @year")
    return rows.astype({"province_code": str}).set_index("province_code")[column]


def fleet(tables, year, *classes):
    rows = tables["fleet"].query("year == @year and province_code != '' and category in @classes")
    return rows.groupby(rows.province_code.astype(str)).value.sum()


def heavy_km(found, year):
    return sum(found.term("road_abrasion", name, year=year).activity for name in ("heavy_duty", "bus"))


def short(found):
    return list(
        below_the_counts(found["traffic_counts"], found["emission_terms"], found["provincial_shares"], COUNTS_HELD)
    )


def test_counted_kilometres_stay_and_the_rest_follows_the_fleet(calculate_new):
    found = calculate_new("road_wear", [2000, 2024])
    counted = found["traffic_counts"].query("quantity == 'heavy_traffic_km'").astype({"province_code": str})
    counted = counted.set_index("province_code").value / heavy_km(found, 2024)
    assert counted["09"] * heavy_km(found, 2024) == pytest.approx(709e6, abs=0.5e6)
    for category, classes in (("heavy_duty", ("lorry", "tractor_unit")), ("bus", ("bus",))):
        vehicles, ours = fleet(found, 2024, *classes), shares(found, category, 2024)
        outside, inside = vehicles[list(OUTSIDE_STATE_NETWORK)], vehicles.drop(list(OUTSIDE_STATE_NETWORK))
        rest = inside.sum() / vehicles.sum() - counted.drop("31").sum()
        assert ours["09"] == pytest.approx(counted["09"] + rest * inside["09"] / inside.sum(), rel=1e-12)
        assert list(ours[outside.index]) == pytest.approx(list(outside / vehicles.sum()), rel=1e-12)
        assert shares(found, category, 2000, "counted_share")["09"] == pytest.approx(counted["09"])
    assert shares(found, "moped", 2024)["28"] == pytest.approx(fleet(found, 2024, "moped")["28"] / 1_620_708)
    assert "held" in shares(found, "bus", 2000, "quality")["09"]
    assert "The traffic counts of 2024 are used" in shares(found, "bus", 2000, "note")["09"]
    sums = found["provincial_shares"].groupby(["year", "source", "category"]).share.sum()
    assert list(sums) == pytest.approx([1] * 36, rel=1e-12)
    assert short(found) == []


def test_the_fleet_proxy_falls_short_of_the_counts(calculate_new):
    heavy, *_ = short(calculate_new("road_wear", [2024], {"inventory.toml": FLEET_PROXY}))
    assert (heavy.years, "less heavy traffic than was counted" in heavy.message) == ((2024,), True)


@pytest.mark.slow
def test_another_year_is_interpolated_and_another_owner_added(calculate_new):
    rows = "2018,Soria,state,600000000,200000000\n2024,Bizkaia,provincial,9000000000,1500000000\n"
    rows += "2024,Madrid,regional,9000000000,600000000\n"
    found = calculate_new("road_wear", [2018, 2021, 2024], {"traffic_counts/ours.csv": COUNTS + rows})
    then, between, now = (shares(found, "bus", year, "counted_share") for year in (2018, 2021, 2024))
    assert then["42"] == pytest.approx(2e8 / heavy_km(found, 2018))
    assert (between["42"], then["09"]) == pytest.approx(((then["42"] + now["42"]) / 2, now["09"]))
    assert now["28"] * heavy_km(found, 2024) == pytest.approx(1529e6 + 600e6, abs=0.5e6)
    assert shares(found, "heavy_duty", 2024)["48"] * heavy_km(found, 2024) == pytest.approx(1.5e9)
    assert (shares(found, "heavy_duty", 2024).sum(), short(found)) == (pytest.approx(1, rel=1e-12), [])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("heavy", "expected"), [(19e9, "above the national mileage"), (9e9, "outside the State's network leave")]
)
def test_counts_beyond_the_mileage_are_an_error_that_names_them(calculate_new, heavy, expected):
    files = {"traffic_counts/ours.csv": f"{COUNTS}2024,Madrid,regional,40000000000,{heavy:.0f}\n"}
    with pytest.raises(MethodError, match=f"traffic_counts/ours.csv.*{expected}"):
        calculate_new("road_wear", [2024], files)


def test_counts_of_a_year_without_mileage_say_what_stands_in(calculate_new):
    found = calculate_new("road_wear", [2019], {"inventory.toml": '[proxies]\nroad_abrasion = "traffic"'})
    assert "stand_in" in shares(found, "bus", 2019, "quality")["09"]


def test_no_province_is_without_asphalt_plants(calculate_new):
    found = calculate_new("asphalt_plants", [2022])
    people = found["population"].query("year == 2022").astype({"province_code": str}).set_index("province_code").value
    left = 1 - people[list(OUTSIDE_STATE_NETWORK)].sum() / people.sum()
    navarra = found["road_length"].query("province_code == '31'").value.sum()
    bizkaia, madrid = (found.province(code, "asphalt_plants", "NOx", 2022) for code in ("48", "28"))
    assert bizkaia.emission_t == pytest.approx(608.76 * people["48"] / people.sum())
    assert madrid.emission_t == pytest.approx(608.76 * left * 750.5 / (26_528.5 - navarra))
    assert (madrid.proxy, madrid.quality) == ("roads_and_population", "proxy+stand_in")
    assert found["provincial_shares"].share.min() > 0


def test_a_table_of_all_roads_takes_over(calculate_new):
    table = text([["year", "province", "length_km"], *([2020, code, 3000] for code in CODES)])
    row = calculate_new("asphalt_plants", [2022], {"road_length/all.csv": table}).province(
        "48", "asphalt_plants", "NOx", 2022
    )
    assert (row.emission_t, row.proxy, row.quality) == (pytest.approx(608.76 / 52), "all_roads", "held+proxy")


def test_teruels_misprint_is_corrected_by_assumption_unless_switched_off(tables_with):
    def teruel(files):
        rows = tables_with(files)["traffic_counts"].query("province_code == '44'").astype({"quantity": str})
        return rows.set_index("quantity")

    printed = teruel({"inventory.toml": 'disabled_corrections = ["teruel-n232"]', "traffic_counts/.keep": ""})
    used = teruel({"inventory.toml": "", "traffic_counts/.keep": ""})
    for quantity, misprint, neighbour in (("traffic_km", 123_222, 2_069), ("heavy_traffic_km", 8_686, 245)):
        too_much = (misprint - neighbour) * 15.8 * 365
        assert printed.value[quantity] - used.value[quantity] == pytest.approx(too_much, abs=0.1e6)
    assert set(used.quality) == {"corrected+derived+assumed"}
    assert set(printed.quality) == {"derived"}
