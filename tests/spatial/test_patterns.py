"""Towns and roads on the grid, in made-up provinces one degree square."""

from math import nan

import numpy as np
import pandas as pd
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from inventory_assets.spatial.grid import area_weights, line_lengths
from inventory_assets.spatial.patterns import Patterns, latest_counts, people_in_cells

OUTLINES = [shapely.box(at - 18, 40, at - 17, 41) for at in range(18, 70)]
"""Province 01 runs from 0 to 1 E, and 02 from 1 to 2 E."""
WEIGHTS = area_weights(OUTLINES)
EAST_WEST = "LINESTRING(0.05 40.55, 0.25 40.55)"
UNKNOWN = pd.Series(dtype=float)
IN_ONE_CELL = "LINESTRING(0.81 40.81, 0.82 40.82)"


def cells(values, province=0):
    """By the cell's west and south edges, in tenths of a degree."""
    found = zip(WEIGHTS.region, WEIGHTS.column, WEIGHTS.row, values, strict=True)
    return {(column, row): value for region, column, row, value in found if region == province and value}


def people(*towns):
    pieces = in_cells(*towns)
    return np.bincount(pieces.entry, pieces.amount, len(WEIGHTS.region))


def in_cells(*towns):
    rows = pd.DataFrame(towns, columns=["lon", "lat", "area_km2", "population"])
    return people_in_cells(WEIGHTS, OUTLINES, rows.assign(province_code="01"))


def patterns(*lines):
    """Everybody in province 01 lives in the cell (0, 400)."""
    blank = {"province_code": "01", "owner": "state", "section": "", "length_km": 10.0}
    rows = pd.DataFrame([blank | {"daily_vehicles": nan, "daily_heavy": nan} | line for line in lines])
    return Patterns(WEIGHTS, in_cells((0.05, 40.05, 1, 1000)), rows.assign(line=shapely.from_wkt(rows.line)), UNKNOWN)


def counts(*rows):
    columns = ["year", "owner", "section", "quantity", "value"]
    return latest_counts(pd.DataFrame(rows, columns=columns).assign(province_code="01"))


def total(traffic_km, heavy_km, year=2024, owner="state"):
    return (year, owner, "", "traffic_km", traffic_km), (year, owner, "", "heavy_traffic_km", heavy_km)


def test_a_line_is_measured_in_each_cell_that_it_crosses():
    _, column, row, km = line_lengths([shapely.from_wkt("LINESTRING(0.05 40.05, 0.05 40.2, 0.05 40.225)")])
    by_row = pd.Series(km).groupby(row).sum().to_dict()
    assert (set(column), by_row) == ({0}, pytest.approx({400: 5.56, 401: 11.12, 402: 2.78}))


def test_a_large_town_is_spread_over_its_area_and_a_small_one_is_not():
    assert cells(people((0.55, 40.55, 10, 500))) == pytest.approx({(5, 405): 500})
    cell_km2 = 11.104 * 8.471
    city = cells(people((0.55, 40.55, 600, 6000)))
    assert city[5, 405] == pytest.approx(10 * cell_km2, rel=0.005)
    assert city[4, 405] == pytest.approx(city[6, 405])


def test_a_town_on_a_coast_or_a_border_keeps_all_its_people():
    assert cells(people((1, 40, 100, 800))) == pytest.approx({(9, 400): 800})
    assert people((1, 40.5, 900, 800))[WEIGHTS.region == 0].sum() == pytest.approx(800)


def test_lines_weigh_by_their_stated_length_and_stay_in_their_province():
    too_long = {"line": "LINESTRING(0.9 40.15, 1.9 40.15)", "length_km": 4.0}
    found = patterns({"line": EAST_WEST, "length_km": 16.0}, too_long).roads(["state"], UNKNOWN).weights
    assert cells(found) == pytest.approx({(0, 405): 0.2, (1, 405): 0.4, (2, 405): 0.2, (9, 401): 0.2})
    assert cells(found, province=1) == pytest.approx(cells(WEIGHTS.share, province=1))


def test_lines_take_only_their_part_of_a_longer_network():
    made = patterns({"line": IN_ONE_CELL})
    found = made.roads(["state"], pd.Series({"01": 40.0})).weights
    assert cells(found - 0.75 * made.country) == pytest.approx({(8, 408): 0.25})
    assert cells(made.country)[0, 400] == pytest.approx(0.5 + 0.5 / 100, rel=1e-3)


def test_heavy_and_light_traffic_follow_their_own_counts():
    lorries = {"line": IN_ONE_CELL, "daily_vehicles": 400, "daily_heavy": 300}
    cars = {"line": "LINESTRING(0.31 40.31, 0.32 40.32)", "daily_vehicles": 1000, "daily_heavy": 100}
    made, counted = patterns(lorries, cars), counts(*total(1400 * 3650, 400 * 3650))
    assert cells(made.traffic(counted, "heavy").weights) == pytest.approx({(8, 408): 0.75, (3, 403): 0.25})
    assert cells(made.traffic(counted, "light").weights) == pytest.approx({(8, 408): 0.1, (3, 403): 0.9})


def test_counted_traffic_without_a_line_is_not_piled_on_the_lines_that_there_are():
    elsewhere = {"line": "LINESTRING(5.1 40.1, 5.2 40.2)", "daily_vehicles": 900, "daily_heavy": 0}
    made = patterns({"line": IN_ONE_CELL, "daily_vehicles": 100, "daily_heavy": 0}, elsewhere)
    counted = counts(*total(9e9, 0, year=2020), *total(730_000, 0), *total(730_000, 0, 2022, "regional"))
    found = made.traffic(counted, "light")
    assert cells(found.weights - 0.75 * made.country) == pytest.approx({(8, 408): 0.25})
    assert (found.pieces.amount.sum(), found.totals[0], found.rest[0]) == (365_000, 1_460_000, 0.75)
    assert list(made.lines.in_province) == [True, False]


def test_a_line_takes_the_count_of_its_section():
    made = patterns({"line": IN_ONE_CELL, "owner": "regional", "section": "C\u00a01", "length_km": nan})
    section = {"length_km": 2, "daily_vehicles": 100, "daily_heavy": 10}
    counted = counts(*((2024, "regional", "C 1", *pair) for pair in section.items()))
    found = made.traffic(counted, "heavy")
    assert (cells(found.weights), found.pieces.amount.sum()) == (pytest.approx({(8, 408): 1}), 7300)


POINT = st.tuples(st.floats(-0.3, 1.3), st.floats(39.7, 41.3))


@settings(max_examples=25)
@given(POINT, st.floats(0, 3000), st.lists(POINT, min_size=2, max_size=4), st.floats(0, 1e8))
def test_every_pattern_gives_each_province_all_of_its_own(town, area_km2, points, counted_km):
    line = {"province_code": "01", "owner": "", "section": "", "length_km": nan, "line": shapely.LineString(points)}
    lines = pd.DataFrame([line | {"daily_vehicles": 5000, "daily_heavy": 0}])
    made = Patterns(WEIGHTS, in_cells((*town, area_km2, 1000)), lines, UNKNOWN)
    traffic = made.traffic(counts(*total(counted_km, 0)), "light").weights
    for shares in (made.people.weights, made.country, traffic, made.roads([""], UNKNOWN).weights):
        assert shares.min() >= 0
        assert np.bincount(WEIGHTS.region, shares) == pytest.approx(np.ones(52), abs=1e-11)
