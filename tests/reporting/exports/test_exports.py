"""What all exports share, and the plain tables."""

import csv
import math
import shutil

import duckdb
import openpyxl
import pandas as pd
import pytest

from inventory_assets.model.errors import InputError
from inventory_assets.reporting.annex.rows import annex_of
from inventory_assets.reporting.figures import Emissions
from inventory_assets.reporting.tabular import write_csv, write_workbook
from inventory_assets.storage.database import open_database
from inventory_assets.storage.results import Results
from tests.projects import copy_project, inventory, put, query
from tests.reporting.helpers import export

OUTS = {"nfr": "annex.xlsx", "grid": "grid.txt", "report": "report.html", "csv": "tables"}
ONE_LAYER = ("--years", "2020", "--pollutant", "NOx")


@pytest.mark.slow
def test_stale_results_are_refused_unless_allowed_and_then_say_so(project, tmp_path):
    put(project, "asphalt_production/revision.csv", "year,hot_mix_t\n2020,20000000\n")
    for kind, name in OUTS.items():
        result = inventory(project, "export", kind, "--out", tmp_path / name)
        assert (result.exit_code, (tmp_path / name).exists()) == (1, False)
        assert "stale" in result.output
    assert "STALE" in export(project, "grid", "--out", tmp_path / "grid.txt", "--allow-stale", *ONE_LAYER)
    assert "STALE" in (tmp_path / "grid.txt").read_text(encoding="utf-8")
    export(project, "report", "--out", tmp_path / "report.html", "--allow-stale")
    assert "Stale results: do not hand these in." in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_an_edition_is_exported_from_its_own_results_and_boundaries(revised, tmp_path):
    project = copy_project(revised, tmp_path / "project")
    shutil.rmtree(project.warehouse)
    shutil.rmtree(project.data_raw / "boundaries")
    for edition, hot_mix_mt in (("first", 17.1), ("second", 20)):
        export(project, "grid", "--edition", edition, "--out", tmp_path / "grid.parquet", *ONE_LAYER)
        grid = pd.read_parquet(tmp_path / "grid.parquet")
        assert grid.emission_t.sum() == pytest.approx(hot_mix_mt * 35.6)
        assert grid.origin.str.startswith(f"edition {edition}").all()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("nfr --out annex.xls", "ends in .xlsx"),
        ("nfr --out annex.xlsx --into absent.xlsx", "no workbook at"),
        ("nfr --out team.xlsx --into team.xlsx", "never changed"),
        ("nfr --out annex.xlsx --edition absent", "no edition 'absent'"),
        ("grid --out {root}/warehouse/inventory.duckdb", "ends in .parquet or .txt or .nc"),
        ("grid --out {root}/warehouse/parquet/grid.parquet", "own records"),
        ("grid --out grid.nc --years 1989", "1990-"),
        ("grid --out grid.nc --years 2020-2015", "1990-"),
        ("grid --out grid.nc --pollutant PM1", "Did you mean PM10?"),
        ("grid --out grid.nc --source pavng", "Did you mean paving?"),
        ("report --out {root}/editions/first/report.html", "own records"),
        ("csv --out {root}/data_raw/published", "own records"),
        ("csv --out {root}/warehouse/../data_raw", "own records"),
        ("csv --out tables.csv", "is a folder"),
    ],
)
def test_a_wrong_call_writes_nothing(built, tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "team.xlsx").write_bytes(b"kept")
    result = inventory(built, "export", *(word.format(root=built.root) for word in arguments.split()))
    assert result.exit_code == 2
    assert message in result.output
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"kept"]


@pytest.mark.slow
def test_csv_holds_three_tables_with_their_keys_and_origin(built, tmp_path):
    export(built, "csv", "--out", tmp_path)
    for table in ("emissions_national", "emissions_regional", "emissions_provincial"):
        found = pd.read_csv(tmp_path / f"{table}.csv", dtype=str, keep_default_na=False)
        assert [{"n": len(found)}] == query(built, f"SELECT count(*) AS n FROM {table}")
        assert found.origin.str.startswith("the current warehouse").all()
        assert ((found.emission_t == "") == found.notation_key.isin(["NE", "NA"])).all()
        roofing = found.query("source == 'roofing' and pollutant == 'TSP' and year == '2017'")
        assert roofing.emission_t.map(float).sum() == pytest.approx(150_394 * 1600 / 1e6, rel=1e-12)
    assert found.province_code[0] == "01"


def test_recalculations_are_written_with_both_origins(revised, tmp_path):
    for name in ("changes.csv", "changes.xlsx"):
        assert inventory(revised, "diff", "first", "second", "--out", tmp_path / name).exit_code == 0
    workbook = pd.read_excel(tmp_path / "changes.xlsx", sheet_name=None)
    table = pd.read_csv(tmp_path / "changes.csv")
    for rows in (table, workbook["national"], workbook["provincial"]):
        plants = rows.query("source == 'asphalt_plants' and pollutant == 'NOx'")
        assert plants.activity_t.sum() == pytest.approx((20 - 17.1) * 35.6)
    assert "edition first" in table.old_origin[0]
    assert "edition second" in workbook["about"].note[1]


def altered(built, folder, *statements):
    """The built warehouse after some SQL, to stand for states that are slow to build."""
    path = shutil.copy(built.database, folder)
    with duckdb.connect(path) as connection:
        for statement in statements:
            connection.execute(statement)
    return open_database(folder / built.database.name)


def test_a_source_or_table_that_was_not_built_is_missing_not_zero(built, tmp_path):
    lacking = (
        "DELETE FROM emissions_national WHERE year = 1990 OR source = 'brake_wear' AND year = 2017",
        "DELETE FROM emissions_provincial WHERE source = 'roofing'",
    )
    with altered(built, tmp_path, *lacking) as database:
        results = Results(database, built.data_raw, None, "")
        national, emep = (annex_of(results, emep).years for emep in (False, True))
        assert Emissions(database).total(2017, "PM2.5").key == "NE"
    assert 1990 not in national
    assert [row.cell("TSP", "t") for row in national[2017] if row.category.code == "1A3bvi"] == ["NE"]
    assert [row.cell("TSP", "t") for row in emep[2017] if row.category.code == "2D3c"] == ["NE"]


def test_a_code_outside_the_nomenclature_is_refused(built, tmp_path):
    with (
        altered(built, tmp_path, "UPDATE sources SET nfr = '2D3z' WHERE source = 'roofing'") as database,
        pytest.raises(InputError, match=r"sources\.toml: '2D3z' \(the `nfr` of roofing\)"),
    ):
        annex_of(Results(database, built.data_raw, None, ""), emep=False)


ROWS = [
    {"text": "=1+1", "number": -1.5},
    {"text": " @SUM(A1)", "number": None},
    {"text": "#N/A", "number": math.nan},
    {"text": 'Álava, "01"\x07', "number": 0},
]


def test_csv_keeps_text_from_running_and_unknown_from_being_zero(tmp_path):
    write_csv(tmp_path / "table.csv", ROWS, ["text", "number"])
    with (tmp_path / "table.csv").open(encoding="utf-8", newline="") as file:
        assert list(csv.reader(file))[1:] == [
            ["'=1+1", "-1.5"],
            ["' @SUM(A1)", ""],
            ["#N/A", ""],
            ['Álava, "01"\x07', "0"],
        ]


def test_a_workbook_keeps_text_as_text(tmp_path):
    write_workbook(tmp_path / "table.xlsx", {"rows": (["text", "number"], ROWS), "none": (["text"], [])})
    sheet = openpyxl.load_workbook(tmp_path / "table.xlsx")["rows"]
    assert {cell.data_type for cell in sheet["A"]} == {"s"}
    assert list(sheet.values)[1:] == [("=1+1", -1.5), (" @SUM(A1)", None), ("#N/A", None), ('Álava, "01"\ufffd', 0)]
