"""Dividing road wear among counted roads, towns and other roads."""

from math import nan

import pandas as pd
import pytest

from inventory_assets.spatial.driving import counted_parts, wear_parts

TERM = {"year": 2020, "source": "brake_wear", "category": "passenger_car"}
# A fifth of the mileage makes half of the emission: a kilometre in town emits 4 times one outside it.
CARS = TERM | {"province_code": "", "pollutant": "TSP", "activity": 1000.0, "emission_t": 8.0}
CARS |= {"urban_share": 0.5, "urban_km": 0.2}
NO_COUNTS = pd.DataFrame({"group": ["heavy"], "province_code": ["52"], "counted_part": [0.0]})


def parts(terms, counted_shares=(nan, nan), counted=NO_COUNTS):
    """Of provinces 01 and 02, which each have half of what is shared: light, heavy, people, country."""
    shares = pd.DataFrame(TERM | {"province_code": ["01", "02"], "share": 0.5, "counted_share": counted_shares})
    every = pd.concat([shares.assign(category=category) for category in {term["category"] for term in terms}])
    return wear_parts(pd.DataFrame(terms), every, counted).to_numpy().tolist()


def test_the_urban_part_follows_the_emission_and_not_the_mileage():
    assert parts([CARS], (0.2, 0.2))[0] == pytest.approx([0.4 / 1.6, 0, 0.8 / 1.6, 0.4 / 1.6])


def test_a_province_of_through_traffic_has_less_urban_driving():
    """Of its kilometres 80 % are counted, against 40 % in the nation, so a third of the usual 20 % are urban."""
    through, uncounted = parts([CARS], (0.4, 0.0))
    weights = [0.8, 0, 4 * 0.2 / 3, 0.2 - 0.2 / 3]
    assert through == pytest.approx([weight / sum(weights) for weight in weights])
    assert uncounted == pytest.approx([0, 0, 0.5, 0.5])


def test_under_another_proxy_the_counts_take_at_most_what_is_out_of_town():
    counts = pd.DataFrame({"year": 2024, "province_code": ["01", "02"], "light": [200.0, 900.0], "heavy": 0.0})
    modest, excessive = parts([CARS], counted=counted_parts(counts, pd.DataFrame([CARS])))
    assert (modest, excessive) == (pytest.approx([0.25, 0, 0.5, 0.25]), pytest.approx([0.5, 0, 0.5, 0]))


def test_mileage_that_comes_by_province_keeps_its_own_urban_part():
    terms = [CARS | {"province_code": "01", "urban_share": 0.8, "urban_km": 0.5}, CARS | {"province_code": "02"}]
    counts = pd.DataFrame({"year": [2024], "province_code": "01", "light": 250.0, "heavy": 0.0})
    assert parts(terms, counted=counted_parts(counts, pd.DataFrame(terms)))[0] == pytest.approx([0.1, 0, 0.8, 0.1])


def test_categories_add_up_by_their_tonnes():
    lorries = CARS | {"category": "heavy_duty", "emission_t": 4.0, "urban_share": 0.0, "urban_km": 0.0}
    mopeds = CARS | {"category": "moped", "emission_t": 1.0, "urban_share": 1.0, "urban_km": 1.0}
    counted = pd.DataFrame({"group": ["heavy"], "province_code": "01", "counted_part": 0.25})
    assert parts([lorries, mopeds], counted=counted)[0] == pytest.approx([0, 0.4, 0.2, 0.4])
