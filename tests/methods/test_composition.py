"""Factors, fractions, shares and abatement together. Expected values are worked by hand from the rows given."""

import pytest

from inventory_assets.methods.checks import lorries_following_cars
from inventory_assets.methods.class_checks import particles_of_classes
from inventory_assets.model.configuration.settings import load_config
from inventory_assets.model.declarations.checks import MethodError

FACTORS = "source,category,fuel,euro_standard,pollutant,value,unit,basis,control,priority\n"
SHARES = "category,year,fuel,euro_standard,mileage_share\n"
BY_FUEL = "year,category,fuel,mileage_km\n"


def factors(*rows):
    return {"factors/ours.csv": FACTORS + "".join(f"{row}\n" for row in rows)}


def shares(*rows):
    return {"factors/mix.csv": SHARES + "".join(f"{row}\n" for row in rows)}


@pytest.fixture
def wear(calculate_new):
    return lambda year, files=None: calculate_new("road_wear", [year], files, provinces=False)


def abrasion_of_cars(found, pollutant="TSP"):
    return found.term("road_abrasion", "passenger_car", pollutant).factor


@pytest.mark.slow
def test_shares_divide_buses_whose_other_fuels_still_go_by_load(wear):
    files = factors("brake_wear,bus,electric,,TSP,0.010,g/km,,,")
    files |= shares("bus,2019,electric,,0", "bus,2019,diesel,,1", "bus,2024,electric,,0.5", "bus,2024,diesel,,0.5")
    before, after = (wear(2024, some).term("brake_wear", "bus").emission_t for some in ({}, files))
    assert after / before == pytest.approx(0.5 + 0.5 * 0.010 / (3.13 * (1 + 0.79 * 0.5) * 0.0075))
    assert after == pytest.approx(92.46, abs=0.005)


def test_a_class_has_its_own_factor_or_fraction_while_the_others_keep_their_category_s(wear):
    files = factors(
        "road_abrasion,passenger_car,,Euro 7,PM10,0.006,g/km,,,",
        "road_abrasion,passenger_car,,Euro 7,PM2.5,0.5,fraction,PM10,,",
    )
    found = wear(2019, files | shares("passenger_car,,,Euro 7,0.4", "passenger_car,,,Euro 6,0.6"))
    assert abrasion_of_cars(found, "PM10") == pytest.approx(0.4 * 0.006 + 0.6 * 0.5 * 0.015)
    assert abrasion_of_cars(found, "PM2.5") == pytest.approx(0.4 * 0.003 + 0.6 * 0.27 * 0.015)
    assert abrasion_of_cars(found) == 0.015


@pytest.mark.slow
def test_each_size_has_its_own_efficiency_and_metals_follow_their_basis(wear):
    files = factors("brake_wear,passenger_car,,,TSP,0.0075,g/km,,unabated,")
    files["factors/efficiencies.csv"] = "source,technology,pollutant,efficiency\n" + "".join(
        f"brake_wear,filter,{size},{part}\n" for size, part in (("TSP", 0.6), ("PM10", 0.6), ("PM2.5", 0.3))
    )
    files["factors/filters.csv"] = "source,technology,share\nbrake_wear,none,0.5\nbrake_wear,filter,0.5\n"
    before, after = wear(2024), wear(2024, files)
    for pollutant, left in (("TSP", 0.7), ("PM2.5", 0.85), ("Cu", 0.85), ("PAH", 0.85)):
        old, new = (one.term("brake_wear", "passenger_car", pollutant).emission_t for one in (before, after))
        assert new / old == pytest.approx(left)
    assert after.national("brake_wear", "PM2.5", 2024).emission_t == pytest.approx(1094.3, abs=0.05)


TIED = (
    "road_abrasion,passenger_car,electric,,TSP,0.02,g/km,,,",
    "road_abrasion,passenger_car,,Euro 7,TSP,0.01,g/km,,,",
)
INDEPENDENT = shares(
    *(f"passenger_car,,{row}" for row in ("electric,,0.3", "petrol,,0.7", ",Euro 7,0.4", ",Euro 6,0.6"))
)


@pytest.mark.slow
def test_a_priority_wins_a_tie_and_the_error_says_so(wear):
    with pytest.raises(MethodError, match=r"ties with .* a higher `priority`"):
        wear(2019, factors(*TIED) | INDEPENDENT)
    found = wear(2019, factors(TIED[0], f"{TIED[1]}1"))
    assert abrasion_of_cars(found) == pytest.approx(0.4 * 0.01 + 0.6 * (0.3 * 0.02 + 0.7 * 0.015))


JOINT = shares(
    *(f"passenger_car,,{row}" for row in ("electric,Euro 7,0.3", "combustion,Euro 7,0.1", "combustion,,0.6"))
)


@pytest.mark.slow
def test_shares_that_name_two_details_are_joint_and_observed_fuels_stay(wear):
    files = factors(f"{TIED[0]}1", TIED[1]) | JOINT
    assert abrasion_of_cars(wear(2019, files)) == pytest.approx(0.3 * 0.02 + 0.1 * 0.01 + 0.6 * 0.015)
    observed = {"mileage/cars.csv": f"{BY_FUEL}2019,passenger_car,petrol,3e11\n2019,passenger_car,electric,1e11\n"}
    assert abrasion_of_cars(wear(2019, observed)) == pytest.approx(0.25 * 0.02 + 0.75 * (0.01 + 6 * 0.015) / 7)


@pytest.mark.parametrize(
    ("year", "stated_for", "electric"), [(2021, 2021, 0.01), (2023, 2023, 0.3), (2022, 2024, 0.01)]
)
def test_shares_outrank_a_held_breakdown_unless_it_is_nearer_and_never_an_observed_one(
    wear, year, stated_for, electric
):
    files = factors(TIED[0]) | shares(
        *(f"passenger_car,{stated_for},{row}" for row in ("electric,,0.3", "petrol,,0.7"))
    )
    files["mileage/cars.csv"] = f"{BY_FUEL}2021,passenger_car,diesel,297e9\n2021,passenger_car,electric,3e9\n"
    assert abrasion_of_cars(wear(year, files)) == pytest.approx(electric * 0.02 + (1 - electric) * 0.015)


def test_lorries_that_keep_their_fraction_are_not_said_to_follow_the_car_s_own_factor(wear, unbuilt):
    found = wear(2019, factors("tyre_wear,passenger_car,,,PM10,0.006,g/km,,,"))
    sources = load_config(unbuilt).sectors["road_wear"]
    assert list(lorries_following_cars(found["emission_factors"], sources, found["emission_terms"])) == []


def test_sizes_out_of_order_in_one_class_are_named_though_the_mean_hides_them(wear, unbuilt):
    files = factors("road_abrasion,passenger_car,,Euro 7,PM10,0.001,g/km,,,")
    found = wear(2019, files | shares("passenger_car,,,Euro 7,0.1", "passenger_car,,,Euro 6,0.9"))
    config = load_config(unbuilt)
    (warning,) = particles_of_classes(config.sectors["road_wear"], found, config.settings, [2019])
    assert "passenger cars euro 7 has more PM2.5 than PM10" in warning.message


@pytest.mark.slow
def test_a_national_mean_times_a_provincial_fleet_keeps_the_project_s_proxy(calculate_new):
    before = calculate_new("road_wear", [2023])
    after = calculate_new("road_wear", [2023], {"mileage/m.csv": "year,category,mean_mileage_km\n2023,bus,55000\n"})
    buses = after["fleet"].query("year == 2023 and category == 'bus'").value.sum()
    assert after.term("road_abrasion", "bus", province_code="").activity == buses * 55_000
    key = {"source": "road_abrasion", "category": "bus", "province_code": "42"}
    assert after.row("provincial_shares", **key).share == pytest.approx(
        before.row("provincial_shares", **key).share, rel=0.03
    )
