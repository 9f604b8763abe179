"""The example of docs/guides/add-a-source.md, a made-up source, added by data alone."""

import csv
import json
import re

import openpyxl
import pandas as pd
import pytest

from tests.projects import CHECKOUT, copy_project, inventory, national, put, query

pytestmark = pytest.mark.slow  # It builds through Dagster and writes every export.


@pytest.fixture(scope="module")
def extended(built, tmp_path_factory):
    project = copy_project(built, tmp_path_factory.mktemp("source") / "project")
    assert inventory(project, "freeze", "before").exit_code == 0
    page = (CHECKOUT / "docs/guides/add-a-source.md").read_text(encoding="utf-8")
    blocks = re.findall(r"`data_raw/([\w./-]+)`[^`]*?:\n\n```\w*\n(.*?)```", page, re.S)
    assert len(blocks) == 3
    for name, content in blocks:
        path = project.data_raw / name
        put(project, name, (path.read_text(encoding="utf-8") + "\n" if path.exists() else "") + content)
    result = inventory(project, "build")
    assert result.exit_code == 0, result.output
    assert "emissions/road_marking" in result.output
    assert "emissions/paving" not in result.output
    return project


def test_it_reaches_the_nation_and_the_provinces(extended):
    assert national(extended, "road_marking", "NMVOC", 2020)["emission_t"] == pytest.approx(2400)
    keys = [national(extended, "road_marking", *one)["notation_key"] for one in (("NMVOC", 2018), ("NOx", 2020))]
    assert keys == ["NE", "NA"]
    rows = query(extended, "FROM emissions_provincial WHERE nfr = '2D3d' AND pollutant = 'NMVOC' AND year = 2020")
    assert (len(rows), sum(row["emission_t"] for row in rows)) == (52, pytest.approx(2400))


def test_it_reaches_explain_and_diff(extended):
    explained = inventory(extended, "explain", "2D3d", "NMVOC", 2020, "--province", "Soria").output
    assert "12,000 t × 200,000 g/t" in explained
    assert "other_activity/paint.csv, row 3" in explained
    changes = json.loads(inventory(extended, "diff", "before", "--json").stdout)["national"]
    assert [(row["source"], row["terms_t"]) for row in changes] == [("road_marking", 2000), ("road_marking", 2400)]


def test_it_reaches_the_exports(extended, tmp_path):
    for kind, name, *more in (
        ("nfr", "a.xlsx", "--territory", "national"),
        ("grid", "g.parquet", "--years", 2020),
        ("report", "r.html"),
        ("csv", "c"),
    ):
        assert inventory(extended, "export", kind, "--out", tmp_path / name, *more).exit_code == 0
    sheet = openpyxl.load_workbook(tmp_path / "a.xlsx", read_only=True)["2020"]
    (row,) = [row for row in sheet.iter_rows(values_only=True) if row[1:2] == ("2D3d",)]
    assert row[5] == pytest.approx(2.4)
    grid = pd.read_parquet(tmp_path / "g.parquet")
    assert grid.emission_t[grid.source == "road_marking"].sum() == pytest.approx(2400)
    assert "Road marking" in (tmp_path / "r.html").read_text(encoding="utf-8")
    with (tmp_path / "c/emissions_national.csv").open(encoding="utf-8") as file:
        assert "road_marking" in {row["source"] for row in csv.DictReader(file)}
