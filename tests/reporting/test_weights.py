"""Areas on the grid, the boundaries that they come from, and their cache."""

import json
import shutil

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from inventory_assets.reporting.boundaries import load_boundaries

from inventory_assets.model.errors import InputError
from inventory_assets.model.provinces import provinces
from inventory_assets.reporting.gridded import cells
from inventory_assets.spatial.grid import area_weights, cell_area_km2
from tests.projects import CHECKOUT

BUNDLED = CHECKOUT / "data_raw"


def by_cell(weights, values):
    return dict(zip(zip(weights.column.tolist(), weights.row.tolist(), strict=True), values, strict=True))


def with_features(folder, change):
    shutil.copytree(BUNDLED / "boundaries", folder / "boundaries")
    path = folder / "boundaries" / "provinces.geojson"
    document = json.loads(path.read_bytes())
    change(document["features"])
    path.write_text(json.dumps(document))
    return load_boundaries(folder)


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
    weights = area_weights(load_boundaries(BUNDLED).outlines)
    official = np.array([province.area_km2 for province in provinces().values()])
    areas = np.bincount(weights.region, weights.area_km2)
    assert areas[:50] == pytest.approx(official[:50], rel=0.007)
    assert np.bincount(weights.region, weights.share) == pytest.approx(np.ones(52), abs=1e-13)


def test_weights_are_computed_once_for_each_content(tmp_path, monkeypatch):
    computed = []
    monkeypatch.setattr(cells, "area_weights", lambda outlines: computed.append(1) or area_weights(outlines))
    cache = tmp_path / "cache"
    first = cells.weights_of(load_boundaries(BUNDLED), cache)
    (stored,) = cache.iterdir()
    shutil.copytree(BUNDLED / "boundaries", tmp_path / "copy" / "boundaries")
    cells.weights_of(load_boundaries(tmp_path / "copy"), cache)
    assert len(computed) == 1

    damaged = bytearray(stored.read_bytes())
    damaged[-2000] ^= 0xFF
    stored.write_bytes(damaged)
    assert np.array_equal(cells.weights_of(load_boundaries(BUNDLED), cache).area_km2, first.area_km2)
    assert len(computed) == 2

    def move_melilla(features):
        moved = shapely.transform(shapely.geometry.shape(features[-1]["geometry"]), lambda xy: xy + 1)
        features[-1]["geometry"] = moved.__geo_interface__

    moved = cells.weights_of(with_features(tmp_path / "moved", move_melilla), cache)
    assert moved.row[-1] == first.row[-1] + 10


def test_a_province_may_come_as_several_features_with_unpadded_codes(tmp_path):
    def split_islands(features):
        islands = features.pop(6)["geometry"]["coordinates"]
        geometries = ({"type": "Polygon", "coordinates": island} for island in islands)
        features += ({"properties": {"PROVINCE_CODE": 7}, "geometry": one} for one in geometries)

    assert with_features(tmp_path, split_islands).outlines[6].equals(load_boundaries(BUNDLED).outlines[6])


def swap_axes(features):
    outline = shapely.transform(shapely.geometry.shape(features[0]["geometry"]), lambda xy: xy[:, ::-1])
    features[0]["geometry"] = outline.__geo_interface__


def swap_codes(features):
    features[0]["properties"], features[1]["properties"] = (features[1]["properties"], features[0]["properties"])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda features: features.pop(27), "has no outline for 28 Madrid"),
        (lambda features: features[0].update(properties={}), "feature 1 has no property `province_code`"),
        (lambda features: features[0].update(properties={"province_code": "53"}), "Use an INE code"),
        (lambda features: features[1].update(geometry=None), "feature 2 has no readable geometry"),
        (lambda features: features[1].update(geometry={"type": "Point", "coordinates": [0, 40]}), "no area"),
        (swap_axes, "feature 1 lies outside Spain"),
        (swap_codes, "km2, not about 3,037"),
    ],
)
def test_wrong_boundaries_are_refused(tmp_path, change, message):
    with pytest.raises(InputError, match=message):
        area_weights(with_features(tmp_path, change).outlines)


def test_a_second_file_of_boundaries_is_not_passed_over(tmp_path):
    shutil.copytree(BUNDLED / "boundaries", tmp_path / "boundaries")
    (tmp_path / "boundaries" / "newer.geojson").write_text("{}")
    with pytest.raises(InputError, match=r"holds newer\.geojson, provinces\.geojson"):
        load_boundaries(tmp_path)
