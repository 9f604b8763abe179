import csv
import json
import shutil
from hashlib import sha256

import duckdb
import openpyxl
import pytest

from inventory_assets.audit import freeze
from inventory_assets.methods import sector
from inventory_assets.model.project import Project
from tests.ingest.files import CODES, text
from tests.projects import build, copy_project, edit, inventory, put

HOT_MIX = "asphalt_production/2025-03_hot_mix.csv"


@pytest.fixture(scope="module")
def recalculated(sheets, tmp_path_factory):
    """Frozen without the 2025 hot mix as `old`, then rebuilt with it and frozen as `new`."""
    project = copy_project(sheets, tmp_path_factory.mktemp("editions") / "project")
    (project.data_raw / HOT_MIX).unlink()
    assert inventory(build(project), "freeze", "old").exit_code == 0
    shutil.copy(sheets.data_raw / HOT_MIX, project.data_raw / HOT_MIX)
    assert inventory(build(project), "freeze", "new").exit_code == 0
    return project


@pytest.fixture
def frozen(recalculated, tmp_path):
    project = copy_project(recalculated, tmp_path / "project")
    for path in project.editions.rglob("*"):
        path.chmod(0o755)
    return project


def diff(project, *arguments):
    return json.loads(inventory(project, "diff", *arguments, "--json").stdout)


def figure(rows, source, pollutant, year, **more):
    (row,) = [r for r in rows if r.items() >= {"source": source, "pollutant": pollutant, "year": year, **more}.items()]
    return row


def test_the_2025_hot_mix_recalculates_2020_and_adds_two_years(recalculated):
    found = diff(recalculated, "old")
    row = figure(found["national"], "paving", "NMVOC", 2020)
    assert (round(row["old_t"], 1), round(row["new_t"], 1)) == (611.3, 584.7)
    assert (row["activity_t"], row["factor_t"], row["terms_t"]) == (pytest.approx(row["difference_t"]), 0, 0)
    appeared = figure(found["national"], "asphalt_plants", "NOx", 2022)
    assert (appeared["old_key"], appeared["percent"], appeared["terms_t"]) == ("NE", None, pytest.approx(608.76))
    assert {row["year"] for row in found["national"]} == {2020, 2021, 2022}
    assert [(row["label"], row["old_value"], row["new_file"], row["new_row_number"]) for row in found["inputs"]] == [
        ("hot_mix_t 2020", 18_800_000, HOT_MIX, 32),
        ("hot_mix_t 2021", None, HOT_MIX, 33),
        ("hot_mix_t 2022", None, HOT_MIX, 34),
    ]


def test_diff_to_the_terminal_csv_and_xlsx(recalculated, tmp_path):
    assert "611.33" in inventory(recalculated, "diff", "old", "new").output
    assert "No national figure has changed" in inventory(recalculated, "diff", "new").output
    for name in ("d.csv", "d.xlsx"):
        assert inventory(recalculated, "diff", "old", "--out", tmp_path / name).exit_code == 0
    rows = list(csv.DictReader((tmp_path / "d.csv").read_text().splitlines()))
    assert float(figure(rows, "paving", "NMVOC", "2020")["new_t"]) == pytest.approx(584.7)
    assert openpyxl.load_workbook(tmp_path / "d.xlsx")["national"].max_row == len(rows) + 1


def test_the_parts_of_every_change_sum_to_the_whole(frozen):
    put(frozen, "asphalt_production/a.csv", "year,hot_mix_t\n2000,36000000\n")
    put(frozen, "factors/a.csv", "source,category,pollutant,value,unit\nasphalt_plants,,CO,300,g/t\n")
    put(frozen, "inventory.toml", '[proxies]\nasphalt_plants = "population"\npaving = "population"')
    put(
        frozen, "mileage/a.csv", text([["year", "category", "province", "km"], *([2020, "bus", c, 7e7] for c in CODES)])
    )
    edit(frozen, "sources.toml", 'activity = { roofing = "roofing_t" }', 'activity = { sheets = "roofing_t" }')
    assert inventory(frozen, "diff", "new").exit_code == 1
    found = diff(build(frozen), "new")
    for row in (*found["national"], *found["provincial"]):
        parts = sum(row.get(name, 0) for name in ("activity_t", "factor_t", "proxy_t", "terms_t"))
        assert parts == pytest.approx(row["difference_t"], abs=1e-9 * (row["new_t"] + row["old_t"]))
    # 30 to 36 Mt and 200 to 300 g/t: 6 Mt at the mean factor, and 100 g/t at the mean activity.
    both = figure(found["national"], "asphalt_plants", "CO", 2000)
    assert (both["activity_t"], both["factor_t"]) == pytest.approx((1500, 3300))
    moved = figure(found["provincial"], "paving", "NMVOC", 2016, province_code="48")
    assert moved["proxy_t"] == pytest.approx(moved["new_t"])
    assert figure(found["national"], "road_abrasion", "TSP", 2020)["activity_t"] == pytest.approx(-69.887 * 0.076)
    assert "The proxy of paving changed from State roads to population." in found["notes"]


def test_an_edition_verifies_is_listed_and_opens_in_duckdb(frozen):
    shutil.rmtree(frozen.warehouse)
    put(frozen, "inventory.toml", "last_year = 2000")
    assert "Edition old is verified" in inventory(frozen, "verify", "old").output
    assert [line.split()[0] for line in inventory(frozen, "editions").output.splitlines()[-2:]] == ["old", "new"]
    assert "611.333 t" in inventory(frozen, "explain", "paving", "NMVOC", 2020, "--edition", "old").output
    with duckdb.connect(str(frozen.editions / "old/inventory.duckdb"), read_only=True) as connection:
        assert connection.execute("SELECT consistent FROM warehouse_info").fetchone() == (True,)


def test_verify_names_each_altered_file(frozen):
    folder = frozen.editions / "new"
    edit(Project(folder), HOT_MIX, "13100000", "13100001")
    (folder / "data_raw/corrections.toml").unlink()
    put(Project(folder), "fleet/extra.csv", "")
    with (folder / "inventory.duckdb").open("ab") as file:
        file.write(b"\0")
    result = inventory(frozen, "verify", "new")
    assert result.exit_code == 1
    for line in (f"{HOT_MIX}: changed", "corrections.toml: missing", "extra.csv: added", "inventory.duckdb: changed"):
        assert line in result.output
    assert "altered" in inventory(frozen, "explain", "paving", "NMVOC", 2020, "--edition", "new").output


def test_verify_sees_through_a_rewritten_manifest(frozen):
    folder = frozen.editions / "new"
    path = folder / "data_raw" / HOT_MIX
    before = sha256(path.read_bytes()).hexdigest()
    edit(Project(folder), HOT_MIX, "13100000", "14100000")
    manifest = folder / "manifest.json"
    manifest.write_text(manifest.read_text().replace(before, sha256(path.read_bytes()).hexdigest()))
    assert "manifest.json: does not match" in inventory(frozen, "verify", "new").output
    (folder / "manifest.sha256").write_text(sha256(manifest.read_bytes()).hexdigest())
    assert "were altered together" in inventory(frozen, "verify", "new").output


def test_verify_tells_a_changed_method_from_tampering(recalculated, monkeypatch):
    original = sector.sector_emissions

    def revised(sources, tables, gaps, years):
        factors = tables["emission_factors"]
        return original(sources, tables | {"emission_factors": factors.assign(value=factors.value * 0.99)}, gaps, years)

    monkeypatch.setattr(sector, "sector_emissions", revised)
    monkeypatch.setattr("inventory_assets.pipeline.steps.code_version", lambda *_: "revised")
    result = inventory(recalculated, "verify", "new")
    assert result.exit_code == 1
    assert "No file was altered. The method has changed" in result.output


@pytest.mark.parametrize(
    ("name", "status"),
    [("old", 1), ("OLD", 1), ("../out", 2), ("/tmp/x", 2), ("a\\b", 2), ("..", 2), ("", 2), ("NUL", 2)],
)
def test_freeze_refuses_a_taken_or_unsafe_name(recalculated, name, status):
    assert inventory(recalculated, "freeze", name).exit_code == status
    assert sorted(path.name for path in recalculated.editions.iterdir()) == ["new", "old"]


def test_freeze_refuses_a_stale_warehouse(project):
    put(project, "asphalt_production/a.csv", "year,hot_mix_t\n2023,many\n")
    result = inventory(project, "freeze", "2026")
    assert (result.exit_code, "asphalt_production/a.csv added" in result.output) == (1, True)
    assert not project.editions.exists()


def test_an_edition_is_not_a_project_to_build(recalculated):
    assert inventory(Project(recalculated.editions / "old"), "build").exit_code == 2


@pytest.mark.slow
def test_a_very_large_file_is_kept_as_its_hash_and_its_table(sheets_copy, monkeypatch):
    project = sheets_copy
    monkeypatch.setattr(freeze, "KEEP_READING_FROM_BYTES", 40_000)
    name = "population/2024-01_population.csv"
    assert inventory(project, "freeze", "2026").exit_code == 0
    assert not (project.editions / "2026/data_raw" / name).exists()
    result = inventory(project, "verify", "2026")
    assert result.exit_code == 0
    assert f"{name} is too large to keep" in result.output
    assert sha256((project.data_raw / name).read_bytes()).hexdigest() in result.output
