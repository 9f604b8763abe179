"""Areas on the grid."""

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from inventory_assets.model.names.provinces import provinces
from inventory_assets.spatial.grid import area_weights, cell_area_km2
from tests.ingest.files import bundled_outlines


def by_cell(weights, values):
    return dict(zip(zip(weights.column.tolist(), weights.row.tolist(), strict=True), values, strict=True))


def test_the_cells_of_the_globe_add_up_to_the_area_of_wgs84():
    assert 3600 * cell_area_km2(np.arange(-900, 900)).sum() == pytest.approx(510_065_621.724, abs=1e-3)


def test_an_outline_on_grid_lines_fills_its_cells_and_no_neighbour():
    weights = area_weights([shapely.box(-0.1, 40.0, 0.15, 40.1)])
    assert by_cell(weights, weights.share) == pytest.approx({(-1, 400): 0.4, (0, 400): 0.4, (1, 400): 0.2})


def test_a_northern_cell_gets_less_than_a_southern_one():
    weights = area_weights([shapely.MultiPolygon([shapely.box(0, 0, 0.1, 0.1), shapely.box(0, 60, 0.1, 60.1)])])
    # A degree is 110.574 by 111.320 km at the equator, and 111.412 by 55.800 km at 60 N.
    expected = {(0, 0): 11.0574 * 11.1320, (0, 600): 11.1412 * 5.5800}
    assert by_cell(weights, weights.area_km2) == pytest.approx(expected, rel=2e-3)


_POINTS = st.tuples(st.integers(-40, 40), st.integers(3960, 4040)).map(lambda xy: (xy[0] / 100, xy[1] / 100))


@settings(max_examples=60)
@given(st.lists(_POINTS, min_size=3, max_size=12), st.lists(_POINTS, min_size=3, max_size=5))
def test_any_outline_agrees_with_clipping_it_cell_by_cell(outer, hole):
    def valid(points):
        return shapely.make_valid(shapely.Polygon([*points, points[0]]), method="structure", keep_collapsed=False)

    outline = shapely.box(-0.03, 39.97, 0.31, 40.22).union(valid(outer)).difference(valid(hole).buffer(-0.02))
    if outline.is_empty:
        return
    weights = area_weights([outline])
    found = by_cell(weights, weights.area_km2 / cell_area_km2(weights.row))
    for column in range(-5, 5):
        for row in range(395, 405):
            box = shapely.box(column / 10, row / 10, (column + 1) / 10, (row + 1) / 10)
            assert found.get((column, row), 0) == pytest.approx(outline.intersection(box).area * 100, abs=3e-4)


def test_the_bundled_provinces_have_their_official_areas():
    weights = area_weights(bundled_outlines())
    official = np.array([province.area_km2 for province in provinces().values()])
    areas = np.bincount(weights.region, weights.area_km2)
    assert areas[:50] == pytest.approx(official[:50], rel=0.007)
    assert np.bincount(weights.region, weights.share) == pytest.approx(np.ones(52), abs=1e-13)
