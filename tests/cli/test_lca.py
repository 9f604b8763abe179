"""`inventory lca`."""

import csv
import io
import json
import socket
from pathlib import Path

import pytest
from click.testing import CliRunner
from pytest import approx

from inventory_assets.cli import main
from tests.lca.helpers import BUNDLED, HEADER, copy_bundled


@pytest.fixture(autouse=True)
def outside_any_project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def lca(*arguments):
    return CliRunner().invoke(main, ["lca", *map(str, arguments)], catch_exceptions=False)


def climate_of(result):
    return [scenario["impacts"]["climate"]["per_t"] for scenario in json.loads(result.stdout)["scenarios"]]


def test_with_no_file_it_runs_the_default_case_on_the_bundled_factors():
    result = lca("run")
    assert result.exit_code == 0
    assert "bundled" in result.stderr
    for text in ("1,071.79", "250.9", "4.508", "65.47", "* Partial", "fuel_oil_stack: so2", "CML"):
        assert text in result.stdout


def test_a_projects_factors_are_used(tmp_path, monkeypatch):
    folder = copy_bundled(tmp_path / "project")
    (folder / "ours.csv").write_text(f"{HEADER}polymer_modified_bitumen,climate,326,kg CO2e/t")
    assert climate_of(lca("run", "--json", "--project", "project")) == approx([58.92], abs=0.005)
    monkeypatch.chdir("project")
    result = lca("run", "--json")
    assert (climate_of(result), result.stderr) == (approx([58.92], abs=0.005), "")


def test_a_wildcard_compares_the_scenarios_and_not_their_citations():
    result = lca("run", "--json", *sorted(BUNDLED.glob("*.toml")))
    names = [scenario["scenario"] for scenario in json.loads(result.stdout)["scenarios"]]
    assert names == ["default", "half_warm_gas", "high_reclaimed", "warm_mix"]


def test_files_of_one_name_stay_apart():
    for folder, km in (("near", 0), ("far", 120)):
        Path(folder).mkdir()
        Path(folder, "mix.toml").write_text(f"laying.distance_km = {km}")
    result = lca("run", "--json", "near/mix.toml", "far/mix.toml")
    assert climate_of(result) == approx([65.47 - 4.66, 65.47 + 4.66], abs=0.01)


def test_csv_keeps_a_name_as_text_and_a_partial_result_empty():
    Path("=1+1.toml").write_text("laying.quantity = 100\nplant.altitude = 'from_500_m'")
    result = lca("run", "--csv", "=1+1.toml")
    rows = {row["category"]: row for row in csv.DictReader(io.StringIO(result.stdout))}
    assert (len(rows), rows["climate"]["scenario"]) == (8, "'=1+1")
    assert float(rows["climate"]["job"]) == approx(6547, abs=0.5)
    assert (rows["energy"]["status"], rows["energy"]["per_t"], rows["energy"]["job"]) == ("partial", "", "")
    assert "`plant.altitude`: changes no impact" in result.stderr


def test_the_table_scales_to_the_job_and_breaks_down_any_category():
    Path("job.toml").write_text("laying.quantity = 100")
    output = lca("run", "job.toml", "--category", "energy").stdout
    assert "6,547" in output
    assert "unknown*" in next(line for line in output.splitlines() if "Added filler" in line)


def test_bad_data_exits_1_naming_every_file():
    Path("a.toml").write_text("plant.motors = 'wind'")
    Path("b.toml").write_text("materials.fine_1.share_pct = 1")
    result = lca("run", "a.toml", "b.toml")
    assert (result.exit_code, result.stdout) == (1, "")
    assert "a.toml: `plant.motors`" in result.stderr
    assert "b.toml: `materials.*.share_pct`" in result.stderr


def test_a_project_without_factors_does_not_borrow_the_bundled_ones():
    Path("data_raw").mkdir()
    result = lca("run")
    assert result.exit_code == 1
    assert "has no background factors" in result.stderr


@pytest.mark.parametrize(
    "arguments", [["absent.toml"], ["--json", "--csv"], ["--category", "noise"], ["--project", "absent"]]
)
def test_a_wrong_call_exits_2(arguments):
    assert lca("run", *arguments).exit_code == 2


def test_a_port_in_use_is_explained():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        result = lca("serve", "--port", taken.getsockname()[1])
    assert result.exit_code == 1
    assert "--port" in result.stderr
