"""COPERT's names and the guidebook's units."""

import pytest

from inventory_assets.model.names.units import Unit, find_unit
from tests.ingest.files import read, reading, refusal

COPERT = """Category;Fuel;Segment;Euro Standard;Year;Stock [n];Mean Activity [km];Total Activity [km];\
Lifetime Cumulative Activity [km]
Passenger Cars;Petrol;Small;ECE 15/00-01;2019;10;1000;10000;250000
Passenger Cars;Petrol Hybrid;Medium;Euro 6 d-temp;2019;20;2000;40000;9000
Passenger Cars;Petrol PHEV;Large-SUV-Executive;Euro 6 a/b/c;2019;30;3000;90000;9000
Passenger Cars;Diesel PHEV;Large-SUV-Executive;Euro 6 a/b/c;2019;40;4000;160000;9000
Light Commercial Vehicles;Battery electric;N1-II;Euro 6 2017-2019;2019;50;5000;250000;9000
Heavy Duty Trucks;Diesel;Rigid 14 - 20 t;Euro VI D/E;2019;60;6000;360000;9000
L-Category;Petrol;Mopeds 2-stroke <50 cm³;Euro 2;2019;70;700;49000;9000
L-Category;Petrol;Motorcycles 4-stroke >750 cm³;Euro 3;2019;80;800;64000;9000
"""


def test_a_copert_export_gives_mileage_and_a_fleet(tmp_path):
    mileage, fleet = (
        {key[1:3]: value for key, value in read(tmp_path, name, COPERT).items()} for name in ("mileage", "fleet")
    )
    assert list(mileage) == [
        *[("passenger_car", "petrol"), ("passenger_car", "hybrid"), ("passenger_car", "plug_in_hybrid")],
        *[("light_duty", "electric"), ("heavy_duty", "diesel"), ("moped", "petrol"), ("motorcycle", "petrol")],
    ]
    assert list(mileage.values()) == [10_000, 40_000, 90_000 + 160_000, 250_000, 360_000, 49_000, 64_000]
    assert list(fleet.values()) == [10, 20, 30 + 40, 50, 60, 70, 80]


def test_the_means_of_two_parts_are_never_added(tmp_path):
    content = "Category;Fuel;Year;Mean Activity [km]\nPC;Petrol PHEV;2019;9000\nPC;Diesel PHEV;2019;{}\n"
    assert "cannot be added" in refusal(tmp_path, "mileage", content.format(12000))
    assert list(read(tmp_path, "mileage", content.format(9000)).values()) == [9000]


def test_the_l_category_needs_its_segment(tmp_path):
    assert "both mopeds and motorcycles" in refusal(tmp_path, "mileage", "Category,Year,km\nL-Category,2019,9e9\n")


def test_urban_is_its_peak_and_off_peak_together(tmp_path):
    content = "Year;Category;Urban Off Peak [%];Urban Peak [%];Rural [%];Highway [%]\n2019;Buses;25;15;20;40\n"
    assert {key[2]: share for key, share in read(tmp_path, "driving_pattern", content).items()} == {
        "urban": 0.4,
        "rural": 0.2,
        "interurban": 0.4,
    }
    assert "only a part" in refusal(tmp_path, "mileage", "Year;Category;Urban Peak [km]\n2019;Buses;1e9\n")


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        *(
            (text, Unit("g/km"))
            for text in ("g km-1", "g km-1 vehicle-1", "g km⁻¹", "g/vehicle/km", "g/vkm", "g/veh-km")
        ),
        *((text, Unit("g/t")) for text in ("g/Mg asphalt", "g/Mg Shingle", "g Mg-1", "g/tonne asphalt produced")),
        ("kg/Mg asphalt", Unit("g/t", 3)),
        ("mg km–1", Unit("g/km", -3)),
        ("µg I-TEQ/Mg", Unit("g/t", -6)),
        ("% of PM2.5", Unit("fraction", -2, "PM2.5")),
        ("ppm of TSP", Unit("fraction", -6, "TSP")),
        *((text, None) for text in ("g/kg fuel", "g/Mg bitumen", "g/vehicle", "% of dust", "g/km/h")),
    ],
)
def test_the_guidebooks_units(text, unit):
    assert find_unit(text) == unit


def test_a_share_of_a_pollutant_gives_the_basis(tmp_path):
    content = "source,pollutant,value,unit,basis\npaving,BC,5.7,% of PM2.5,{}\n"
    (row,) = reading(tmp_path, "factors", content.format("")).tables["emission_factors"].itertuples()
    assert (row.value, row.unit, row.basis) == (0.057, "fraction", "PM2.5")
    assert "another as its basis" in refusal(tmp_path, "factors", content.format("TSP"))
