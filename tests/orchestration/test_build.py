"""`inventory build`, through Dagster."""

import os
import shutil
from pathlib import Path

import dagster as dg
import pytest

from inventory_assets.model.configuration.settings import load_config
from inventory_assets.model.project import Project
from inventory_assets.orchestration.graph import definitions_for
from inventory_assets.orchestration.home import dagster_home
from inventory_assets.pipeline.families import steps_of
from tests.orchestration.processes import (
    content_hashes,
    finish,
    history,
    hot_mix_everywhere,
    run_job,
    runs,
    set_hot_mix,
    start,
)
from tests.projects import build, copy_project, inventory, national, new_project, put, query


def materialized(project):
    """Yearly assets and their years in Dagster's history."""
    with history(project) as instance:
        found = {
            key.to_user_string(): sorted(instance.get_materialized_partitions(key)) for key in instance.get_asset_keys()
        }
    return {key: years for key, years in found.items() if years}


@pytest.mark.slow
def test_a_first_build_in_a_path_with_spaces_and_accents_then_moved(sheets, tmp_path):
    folder = tmp_path / f"Inventario de emisión [año 1] d'Ávila 100% a%20b{'?' * (os.name == 'posix')}"
    assert inventory(sheets, "init", folder).exit_code == 0
    shutil.rmtree(folder / "data_raw")
    shutil.copytree(sheets.data_raw, folder / "data_raw")
    output = finish(start(Project(folder), "inventory", "build"))
    for expected in ("emissions/paving", "608.8", "6,664", "New findings", "inventory.duckdb"):
        assert expected in output
    assert len(output.splitlines()) < 70
    assert "Warning:" not in output
    assert "DEBUG" not in output
    assert content_hashes(Project(folder)) == content_hashes(sheets)

    moved = Project(Path(shutil.move(folder, tmp_path / "otro sitio")))
    assert "Nothing has changed" in inventory(moved, "build").output
    set_hot_mix(moved, 30)
    assert inventory(moved, "build").exit_code == 0
    assert hot_mix_everywhere(moved) == {30}
    with history(moved) as instance:
        assert [run.status for run in runs(moved)] == [dg.DagsterRunStatus.SUCCESS] * 3
        assert not instance.telemetry_enabled
    assert "Telemetry" not in output
    assert inventory(sheets, "init", moved.root).exit_code == 1


@pytest.mark.slow
def test_only_stale_work_is_done_and_it_equals_a_build_from_nothing(short, tmp_path):
    set_hot_mix(short, 30, years=(1991, 1993))
    put(short, "roofing_production/new.csv", "year,roofing_t\n1994,100000\n")
    assert inventory(short, "build").exit_code == 0
    sectors = {"paving": ["1991", "1993"], "asphalt_plants": ["1991", "1993"], "roofing": ["1994"]}
    assert materialized(short) == {
        f"{kind}/{name}": y for name, y in sectors.items() for kind in ("emissions", "provinces")
    }

    fresh = copy_project(short, tmp_path / "fresh")
    shutil.rmtree(fresh.warehouse)
    build(fresh)
    assert content_hashes(short) == content_hashes(fresh)
    for table in ("emission_terms", "calculations", "provincial_shares", "input_values"):
        assert query(short, f"FROM {table} ORDER BY ALL") == query(fresh, f"FROM {table} ORDER BY ALL")

    assert inventory(short, "build", "--force").exit_code == 0
    assert len(materialized(short)["provinces/road_wear"]) == 5


def test_a_partly_rebuilt_warehouse_says_so_and_still_explains_its_stale_year(short):
    set_hot_mix(short, 30, years=(1991, 1993))
    assert "NOT consistent" in inventory(short, "build", "--years", "1993-1994").output
    assert query(short, "SELECT consistent FROM warehouse_info") == [{"consistent": False}]
    assert [national(short, "paving", "TSP", year)["stale"] for year in (1991, 1993)] == [True, False]
    states = query(short, "SELECT DISTINCT year FROM build_state WHERE state = 'stale' AND year IS NOT NULL")
    assert states == [{"year": 1991}]
    explained = inventory(short, "explain", "plants", "CO", 1991).output
    assert "24,800,000 t  [interpolated]  ← asphalt_production/2025-03_hot_mix.csv, row 3" in explained
    assert inventory(short, "freeze", "partial").exit_code == 1

    assert inventory(short, "build").exit_code == 0
    assert query(short, "SELECT consistent FROM warehouse_info") == [{"consistent": True}]
    assert query(short, "FROM replaced_values") == []


@pytest.mark.slow
def test_some_years_of_a_new_project(tmp_path):
    project = new_project(tmp_path)
    assert inventory(project, "build", "--years", "2015-2016").exit_code == 0
    assert query(project, "SELECT list(DISTINCT year ORDER BY year) AS y FROM emissions_national") == [
        {"y": [2015, 2016]}
    ]
    assert "has not been built for 2000" in inventory(project, "explain", "paving", "TSP", 2000).output
    assert "1990-2014" in inventory(project, "status").output


@pytest.mark.parametrize("years", ["2020-2015", "1980", "1995", "last"])
def test_wrong_years_are_a_wrong_call(short, years):
    assert inventory(short, "build", "--years", years).exit_code == 2


@pytest.mark.parametrize(
    ("name", "content", "check", "message"),
    [
        (
            "population/a.csv",
            "year,province,population\n2025,Madird,7000000\n",
            "schema_and_keys",
            "Did you mean Madrid?",
        ),
        (
            "factors/a.csv",
            "source,pollutant,value,unit\nroofing,PM10,2000,g/t\n",
            "particle_sizes_in_order",
            "more PM10 than TSP",
        ),
    ],
)
def test_a_failed_check_keeps_the_warehouse_and_reads_the_same_in_the_ui(short, name, content, check, message):
    before = short.database.read_bytes()
    put(short, name, content)
    result = inventory(short, "build")
    assert (result.exit_code, short.database.read_bytes() == before) == (1, True)
    (line,) = [line for line in result.output.splitlines() if message in line]
    with history(short) as instance:
        events = [entry.dagster_event for entry in instance.all_logs(runs(short)[0].run_id) if entry.dagster_event]
    evaluations = [e.event_specific_data for e in events if e.event_type == dg.DagsterEventType.ASSET_CHECK_EVALUATION]
    assert [
        (one.check_name, one.description) for one in evaluations if not one.passed and one.severity.name == "ERROR"
    ] == [(check, line)]
    assert [e.step_failure_data.user_failure_data.description for e in events if e.is_step_failure] == [line]


def test_a_factor_that_no_method_can_use_gives_one_line(short):
    put(short, "factors/a.csv", "source,pollutant,value,unit\npaving,NMVOC,20,g/t\n")
    result = inventory(short, "build")
    assert result.exit_code == 1
    own = "; ".join(
        f"{name} in factors/2022-03_paving.csv, row {row}"
        for name, row in (("batch", 2), ("continuous", 7), ("cutback", 12))
    )
    assert result.output.split("as it was.\n")[1].splitlines() == [
        f"factors/a.csv, row 2: the paving factor for NMVOC has no category, but every category has its own ({own}). "
        "To replace those, give a row for each, with its `category`, or give it a `priority` of 1."
    ]


def test_where_the_system_refuses_the_rename_the_work_is_kept(short, monkeypatch):
    replace = Path.replace

    def like_windows(source, target):
        if Path(target) == short.database:
            raise PermissionError(13, "The file is being used by another process")
        return replace(source, target)

    set_hot_mix(short, 30)
    with monkeypatch.context() as patched:
        patched.setattr(Path, "replace", like_windows)
        result = inventory(short, "build")
    assert (result.exit_code, "Close that program" in result.output) == (1, True)
    assert hot_mix_everywhere(short) == {25.3}
    assert inventory(short, "build").stderr.split() == ["warehouse/inventory"]
    assert hot_mix_everywhere(short) == {30}


def test_an_observation_names_the_stale_years(short):
    set_hot_mix(short, 30)
    result = run_job(short, "observe_inputs")
    observed = [event.event_specific_data.asset_observation for event in result.get_asset_observation_events()]
    years = {
        one.asset_key.to_user_string(): one.metadata["stale years"].value
        for one in observed
        if "stale years" in one.metadata
    }
    assert (years["emissions/paving"], "emissions/road_wear" in years) == ("1992", False)
    failed = {
        one.asset_key.to_user_string(): one.description
        for one in result.get_asset_check_evaluations()
        if one.check_name == "every_year_is_current" and not one.passed
    }
    assert "provinces/paving 1992" in failed["warehouse/inventory"]
    assert ("1992" in failed["emissions/paving"], "emissions/road_wear" in failed) == (True, False)


def test_one_asset_for_one_year_with_its_metadata(short):
    result = run_job(
        short, "build_inventory", asset_selection=[dg.AssetKey(["emissions", "paving"])], partition_key="1990"
    )
    (event,) = result.get_asset_materialization_events()
    metadata = {name: entry.value for name, entry in event.materialization.metadata.items()}
    assert metadata["paving NMVOC (t)"] == pytest.approx(2396, abs=1)
    assert metadata["dagster/partition_row_count"] == 26
    assert "| 1990 | paving | 2D3b |" in metadata["preview"]
    assert len(metadata["input files (SHA-256)"]["asphalt_production/2025-03_hot_mix.csv"]) == 64
    assert "is current" in inventory(short, "status").output


def test_a_broken_scenario_blocks_nothing_and_the_launchpad_adds_one(short):
    put(short, "lca/broken.toml", "[plant")
    config = {
        "ops": {
            "lca__scenarios": {"config": {"base": "warm_mix", "overrides": {"plant": {"burner_fuel": "natural_gas"}}}}
        }
    }
    result = run_job(short, "evaluate_scenarios", config)
    statuses = {row["scenario"]: row["status"] for row in query(short, "FROM lca_scenarios")}
    assert (statuses["broken"], statuses["launchpad"]) == ("failed", "ok")
    climate = {row["scenario"]: row["per_t"] for row in query(short, "FROM lca_impacts WHERE category = 'climate'")}
    assert climate["launchpad"] < climate["warm_mix"] < climate["default"] == pytest.approx(65.47, abs=0.005)
    assert "scenarios_evaluate" in {one.check_name for one in result.get_asset_check_evaluations() if not one.passed}
    assert "Launchpad" in inventory(short, "status").output


def test_every_asset_describes_itself(built):
    config = load_config(built)
    specs = {spec.key.to_user_string(): spec for spec in definitions_for(config).resolve_all_asset_specs()}
    assert all(spec.description for spec in specs.values())
    for key, step in steps_of(config).items():
        assert specs[key].code_version == step.code_version
        assert [c.name for c in specs[key].metadata["dagster/column_schema"].columns] == step.tables[0].column_names
        assert all(source.nfr in specs[key].description for source in step.sources.values())
    lineage = specs["emissions/paving"].metadata["dagster/column_lineage"].deps_by_column["emission_t"]
    assert {dep.asset_key.path[-1] for dep in lineage} == {"factors", "asphalt_production"}


@pytest.mark.slow
def test_a_run_of_one_year_keeps_the_warnings_of_the_others(sheets_copy):
    selection = [dg.AssetKey(["provinces", "paving"])]
    result = run_job(sheets_copy, "build_inventory", asset_selection=selection, partition_key="2024")
    (warning,) = [one for one in result.get_asset_check_evaluations() if one.check_name == "proxy_is_sound"]
    assert (warning.passed, "over 10 years away (1990-2011)" in warning.description) == (False, True)


def test_the_settings_that_the_first_release_wrote_for_dagster_still_serve(short):
    private = (
        "compute_logs:\n  module: dagster._core.storage.noop_compute_log_manager\n  class: NoOpComputeLogManager\n"
    )
    settings = dagster_home(short) / "dagster.yaml"
    assert "_core" not in settings.read_text()
    settings.write_text(f"# Ours.\n{private}")
    set_hot_mix(short, 30)
    assert inventory(short, "build").exit_code == 0
    assert settings.read_text().startswith(f"# Ours.\n{private}")
    assert "run_launcher:" in settings.read_text()
