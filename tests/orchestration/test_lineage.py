"""The graph that the UI draws is the one that the steps follow."""

import pytest

from inventory_assets.model.configuration.settings import load_config
from inventory_assets.orchestration.graph import definitions_for
from inventory_assets.pipeline.families import steps_of


@pytest.fixture(scope="module")
def edges(built):
    specs = definitions_for(load_config(built)).resolve_all_asset_specs()
    return {spec.key.to_user_string(): {dep.asset_key.to_user_string() for dep in spec.deps} for spec in specs}


def test_a_step_has_an_edge_from_all_that_makes_it_stale_and_from_nothing_else(built, edges):
    for key, step in steps_of(load_config(built)).items():
        read = next(iter(step.record(built).parts.values()))["inputs"]
        reads_settings = any(label.startswith(("setting", "sources.toml", "correction", "the list")) for label in read)
        folders = {name.partition("/")[0] for name in read.get("raw files", {}).get("files", {}) if "/" in name}
        assert edges[key] == {*step.upstream, *(f"raw/{name}" for name in folders), *["raw/settings"] * reads_settings}


def test_the_warehouse_follows_every_asset_that_it_holds(built, edges):
    assert edges["warehouse/inventory"] >= set(steps_of(load_config(built))) - {"warehouse/inventory"}


@pytest.mark.parametrize("folder", ["boundaries", "municipalities", "road_lines"])
def test_the_grid_rests_on_the_geography_and_exports_only_on_the_warehouse(edges, folder):
    assert f"raw/{folder}" in edges[f"clean/{folder}"] and f"clean/{folder}" in edges["geography/patterns"]
    assert edges["grid/road_wear"] >= {"geography/patterns", "provinces/road_wear"}
    assert edges["exports/grid"] == edges["exports/report"] == {"warehouse/inventory"}
