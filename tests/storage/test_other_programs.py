"""What other programs, and other versions of DuckDB, make of the stored results."""

import json
import os
import subprocess
import sys

import duckdb
import pandas as pd
import pytest

from inventory_assets.storage.disk import log_of
from tests.programs import missing
from tests.projects import build, inventory, query

WRITER = """
import duckdb, os, sys
connection = duckdb.connect(sys.argv[1])
print(flush=True)
input()
connection.execute("UPDATE emissions_national SET emission_t = 0")
os._exit(0)
"""
READER = """
import duckdb, json, sys
connection = duckdb.connect(sys.argv[1], read_only=True)
connection.execute("SET enable_progress_bar = false")
names = [name for name, in connection.execute("SHOW TABLES").fetchall() if name != "emissions_grid"]
rows = {name: len(connection.execute(f"FROM {name}").fetchall()) for name in names}
(total,) = connection.execute("SELECT sum(emission_t) FROM emissions_provincial").fetchone()
(cells,) = connection.execute("SELECT sum(emission_t) FROM emissions_grid WHERE year = 2020").fetchone()
bare = connection.execute("SELECT table_name FROM duckdb_columns() WHERE NOT internal AND comment IS NULL").fetchall()
print(json.dumps([duckdb.__version__, rows, total, cells, bare]))
"""


def sizes(project):
    names = [row["name"] for row in query(project, "SHOW TABLES") if row["name"] != "emissions_grid"]
    (counts,) = query(project, "SELECT " + ", ".join(f"(SELECT count(*) FROM {name}) AS {name}" for name in names))
    return counts


def writer(path):
    """It has `path` open. Once it is sent a line, it changes the figures and dies, leaving its log."""
    process = subprocess.Popen([sys.executable, "-c", WRITER, path], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    process.stdout.readline()
    return process


@pytest.mark.slow
def test_duckdb_1_1_reads_every_table_of_the_export(built, tmp_path):
    older = os.environ.get("OLD_DUCKDB") or missing("DuckDB 1.1, installed in the folder $OLD_DUCKDB")
    assert inventory(built, "export", "duckdb", "--out", tmp_path / "copy.duckdb").exit_code == 0
    command = [sys.executable, "-c", READER, tmp_path / "copy.duckdb"]
    read = subprocess.run(command, env=os.environ | {"PYTHONPATH": older}, capture_output=True, timeout=60, check=True)
    version, rows, total, cells, without_comment = json.loads(read.stdout.splitlines()[-1])
    (national,) = query(built, "SELECT sum(emission_t) AS total FROM emissions_national")
    assert version.startswith("1.1.")
    assert (rows, without_comment) == (sizes(built) | {"origin": 1}, [["origin"]])
    assert total == pytest.approx(national["total"], rel=1e-9)
    (of_2020,) = query(built, "SELECT sum(emission_t) AS total FROM emissions_national WHERE year = 2020")
    assert cells == pytest.approx(of_2020["total"], rel=1e-9)


@pytest.mark.slow
def test_the_export_never_replaces_a_file_that_could_leave_a_log(built, tmp_path):
    path = tmp_path / "copy.duckdb"
    for _ in range(2):
        assert inventory(built, "export", "duckdb", "--out", path).exit_code == 0
    with writer(path) as analyst:
        assert "open for writing" in inventory(built, "export", "duckdb", "--out", path).output
        analyst.communicate(b"\n")
    assert "copy.duckdb.wal" in inventory(built, "export", "duckdb", "--out", path).output
    assert inventory(built, "export", "duckdb", "--out", built.database).exit_code == 2


@pytest.mark.slow
def test_a_log_of_the_old_warehouse_never_changes_the_new_one(project):
    sql = "SELECT max(emission_t) AS most FROM emissions_national"
    before = query(project, sql)
    with writer(project.database) as analyst:
        project.database.unlink()
        build(project)
        analyst.communicate(b"\n")
    assert log_of(project.database).exists()
    with pytest.raises(duckdb.Error, match="WAL does not match"):
        duckdb.connect(project.database)
    assert query(project, sql) == before
    assert inventory(project, "status", "--check").exit_code == 1
    build(project)
    with duckdb.connect(project.database) as connection:
        assert connection.execute(sql).fetchall() == [(before[0]["most"],)]


@pytest.mark.slow
def test_an_edition_holds_every_table_as_parquet_under_its_seal(project):
    assert inventory(project, "freeze", "2026").exit_code == 0
    folder = project.editions / "2026"
    assert {path.stem: len(pd.read_parquet(path)) for path in (folder / "results").iterdir()} == sizes(project)
    assert "results/emissions_national.parquet" in json.loads((folder / "manifest.json").read_text())["files"]


def test_an_export_is_on_the_disk_before_it_takes_its_name(built, tmp_path, monkeypatch):
    out, synced = tmp_path / "grid.txt", []
    monkeypatch.setattr(os, "fsync", lambda descriptor: synced.append((os.fstat(descriptor).st_ino, out.exists())))
    assert inventory(built, "export", "grid", "--out", out, "--pollutant", "NOx").exit_code == 0
    assert (out.stat().st_ino, False) in synced
    assert os.name == "nt" or (tmp_path.stat().st_ino, True) in synced


def test_explain_on_a_stream_that_lacks_its_characters(built):
    command = [sys.executable, "-m", "inventory_assets", "--project", built.root, "explain", "plants", "CO", "1991"]
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    output = subprocess.run(command, env=environment, capture_output=True, check=True).stdout
    assert b"4,960 t" in output
    assert (b"<- asphalt_production/" in output, b"\\u" in output) == (True, False)
