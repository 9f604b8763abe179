"""Factors by class, period and abatement. Expected values are worked from the guidebook's rows."""

import pytest

from inventory_assets.methods.checks import lorries_following_cars
from inventory_assets.model.configuration.settings import load_config
from inventory_assets.model.declarations.checks import MethodError
from inventory_assets.model.project import Project

HEAD = "source,category,powertrain,segment,euro_standard,first_year,last_year,pollutant,value,unit\n"
CARS = "year,category,fuel,segment,euro_standard,mileage_km\n"


def abrasion(*rows):
    return {
        "factors/ours.csv": HEAD + "".join(f"road_abrasion,passenger_car,{row[0]},TSP,{row[1]},g/km\n" for row in rows)
    }


def cars(*rows):
    return {"mileage/cars.csv": CARS + "".join(f"2020,passenger_car,{row},100000000000\n" for row in rows)}


def car_term(calculate, files, year=2020):
    return calculate("road_wear", [year], files, provinces=False).term("road_abrasion", "passenger_car")


def test_the_most_specific_row_wins(calculate_new):
    files = abrasion(("combustion,,,,", 0.0127), ("diesel,,,,", 0.0174), ("battery_electric,small,,,", 0.0145))
    files |= cars("petrol,small,Euro 6", "diesel,small,Euro 6", "electric,small,Euro 6", "hybrid,small,Euro 6")
    term = car_term(calculate_new, files)
    assert (term.emission_t, term.quality) == (pytest.approx(1270 + 1740 + 1450 + 1500), "reported")


def test_a_row_holds_from_its_first_year_to_its_last(calculate_new):
    files = abrasion((",,,2010,2015", 0.02), (",,,2012,2013", 0.03), (",,,2019,", 0.01))
    found = calculate_new("road_wear", [2009, 2010, 2012, 2015, 2016, 2020], files, provinces=False)
    terms = found["emission_terms"].query(
        "source == 'road_abrasion' and category == 'passenger_car' and pollutant == 'TSP'"
    )
    assert list(terms.sort_values("year").factor) == [0.015, 0.02, 0.03, 0.02, 0.015, 0.01]


@pytest.mark.parametrize("rows", [("diesel,,,,", ",small,,,"), (",,,2015,2021", ",,,2019,2030")])
def test_a_tie_is_an_error_that_names_both_rows(calculate_new, rows):
    files = abrasion((rows[0], 0.02), (rows[1], 0.03)) | cars("diesel,small,Euro 6", "petrol,large,Euro 6")
    with pytest.raises(MethodError, match=r"ours.csv, row [23].* ties with factors/ours.csv, row [23]"):
        car_term(calculate_new, files)


@pytest.mark.slow
def test_mileage_with_less_detail_takes_the_stated_default_and_says_so(calculate_new):
    files = abrasion(("electric,,,,", 0.0169))
    plain = car_term(calculate_new, files)
    assert (plain.factor, plain.quality) == (0.015, "assumed")
    rows = [(2018, "electric", 0), (2018, "combustion", 1), (2022, "electric", 0.2), (2022, "combustion", 0.8)]
    files["factors/mix.csv"] = "category,year,fuel,mileage_share\n" + "".join(
        "passenger_car,{},{},{}\n".format(*row) for row in rows
    )
    mixed = car_term(calculate_new, files)
    assert (mixed.factor, mixed.quality) == (pytest.approx(0.1 * 0.0169 + 0.9 * 0.015), "assumed+interpolated")


def test_an_articulated_bus_as_gtfs2emis_has_it(calculate_new):
    files = {"heavy_vehicles/ours.csv": "year,category,segment,load_factor,axles\n2020,bus,bendy,0.5,3\n"}
    rows = "".join(f"2020,bus,bendy,{mode},{km}\n" for mode, km in (("urban", 3e9), ("rural", 0), ("interurban", 0)))
    files["mileage/bus.csv"] = f"year,category,segment,driving_mode,mileage_km\n{rows}"
    term = calculate_new("road_wear", [2020], files, provinces=False).term("tyre_wear", "bus")
    assert (term.factor, term.urban_share) == (pytest.approx(1.5 * 2.1 * 0.0107 * 1.39), 1)


NEW_CAR_BRAKES = {
    "factors/ours.csv": "source,category,pollutant,value,unit\nbrake_wear,passenger_car,TSP,0.0142,g/km\n"
}


@pytest.mark.parametrize(("which", "lorries"), [("calculate_new", 1), ("calculate", 0.0142 / 0.0075)])
def test_a_new_car_factor_moves_lorries_only_without_their_own_base_and_then_warns(request, which, lorries):
    calculate, sources = request.getfixturevalue(which), load_config(Project.bundled()).sectors["road_wear"]
    before, after = (calculate("road_wear", [2019], files, provinces=False) for files in ({}, NEW_CAR_BRAKES))
    for category, ratio in (("passenger_car", 0.0142 / 0.0075), ("heavy_duty", lorries), ("bus", lorries)):
        assert after.term("brake_wear", category).factor == pytest.approx(
            before.term("brake_wear", category).factor * ratio
        )
    warned = [
        len(list(lorries_following_cars(one["emission_factors"], sources, one["emission_terms"])))
        for one in (before, after)
    ]
    assert warned == [0, int(lorries != 1)]


def abated(shares, control="unabated"):
    factor = f"paving,batch,TSP,{15000 if control else 60},g/t,{control}"
    efficiencies = "paving,wet_scrubber,TSP,0.996\npaving,fabric_filter,TSP,0.999\n"
    return {
        "factors/unabated.csv": f"source,category,pollutant,value,unit,control\n{factor}\n",
        "factors/efficiencies.csv": f"source,technology,pollutant,efficiency\n{efficiencies}",
        "factors/shares.csv": "source,technology,year,share\n" + "".join(f"paving,{row}\n" for row in shares),
    }


def test_an_unabated_factor_follows_the_shares_of_its_technologies(calculate_new):
    shares = ["wet_scrubber,2010,0.9", "fabric_filter,2010,0", "none,2010,0.1"]
    shares += ["wet_scrubber,2020,0.5", "fabric_filter,2020,0.5", "none,2020,0"]
    found = calculate_new("paving", [2008, 2015, 2020], abated(shares), provinces=False)
    terms = [found.term("paving", "batch", year=year) for year in (2008, 2015, 2020)]
    assert [term.factor for term in terms] == pytest.approx([0.9 * 60 + 1500, 0.7 * 60 + 0.25 * 15 + 750, 37.5])
    assert [term.quality for term in terms] == ["held", "interpolated", "reported"]
    assert found.term("paving", "continuous", year=2020).factor == 39  # It is abated already.


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        (abated(["wet_scrubber,2010,0.9"]), "shares.csv, row 2: the shares of paving in 2010 add up to 0.9"),
        (abated(["cyclone,2010,1"]), "no TSP efficiency of cyclone"),
        (abated(["wet_scrubber,2010,1", "fabric_filter,2020,1"]), "lack fabric_filter"),
        (abated(["wet_scrubber,2010,1"], control=""), "no unabated factor for these shares"),
        ({name: text for name, text in abated([]).items() if "shares" not in name}, "unabated.csv, row 2"),
        ({"factors/ours.csv": HEAD + "paving,batch,diesel,,,,,TSP,50,g/t\n"}, "this source's activity has none"),
        ({"factors/ours.csv": HEAD + "paving,batch,,,,2020,2010,TSP,50,g/t\n"}, "no clear period"),
    ],
)
def test_what_would_give_a_wrong_factor_is_refused(calculate_new, files, expected):
    with pytest.raises(MethodError, match=expected):
        calculate_new("paving", [2020], files, provinces=False)
