"""`inventory check`: a file that passes will not fail the build."""

import pytest

from tests.ingest.files import CODES, text
from tests.projects import build, inventory, put, query

FACTORS = "source,category,pollutant,value,unit\n"


def check(project, folder, content, *options, name="ours.csv"):
    (folder / name).write_text(content, encoding="utf-8")
    return inventory(project, "check", folder / name, *options)


@pytest.mark.parametrize(
    ("row", "said"),
    [
        ("paving,batch,NMVOC,16,g/km", "is in g/km, but its activity is in t"),
        ("tyre_wear,moped,TSP,0.005,g/t", "is in g/t, but mileage needs g/km"),
        ("paving,,NMVOC,16,g/t", "batch in factors/2022-03_paving.csv, row 2"),
    ],
)
def test_what_would_fail_the_build_fails_the_check_naming_file_and_row(sheets, tmp_path, row, said):
    result = check(sheets, tmp_path, f"{FACTORS}{row}\n")
    assert result.exit_code == 1
    assert "factors/ours.csv, row 2" in result.output
    assert said in result.output


@pytest.mark.slow
def test_an_unchecked_factor_is_named_with_its_tonnes_by_the_check_and_the_build(sheets_copy, tmp_path):
    content = f"{FACTORS}asphalt_plants,,NMVOC,16,kg/t\n"
    # 17.1 Mt of hot mix in 2020, at 16 kg/t.
    outside = check(sheets_copy, tmp_path, content, "--all")
    assert outside.exit_code == 0
    assert "273,600" in outside.output
    (warning,) = (line for line in outside.output.splitlines() if "no range covers it" in line)
    (hot_mix,) = query(sheets_copy, "FROM asphalt_production WHERE year = 2022 AND quantity = 'hot_mix_t'")
    assert "factors/ours.csv, row 2" in warning
    assert f"makes {hot_mix['value'] * 0.016:,.0f} t in 2022" in warning
    path = put(sheets_copy, "factors/ours.csv", content)
    (row,) = query(build(sheets_copy), "FROM check_results WHERE check_name = 'factors_have_a_usual_range'")
    assert f"Warning: {row['message']}" == warning
    assert inventory(sheets_copy, "check", path, "--all").output == outside.output


@pytest.mark.slow
def test_a_proxy_moves_the_provinces_and_leaves_the_project_alone(sheets, tmp_path):
    before = {path: path.stat().st_mtime_ns for path in sheets.root.rglob("*")}
    result = check(sheets, tmp_path, text([["year", "province", "population"], *([2017, c, 900_000] for c in CODES)]))
    assert "No national figure would change" in result.output
    assert "roofing is shared otherwise among the provinces in 2017" in result.output
    assert {path: path.stat().st_mtime_ns for path in sheets.root.rglob("*")} == before
