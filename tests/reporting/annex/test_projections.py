"""`export projections`. The what-ifs' figures are made up."""

import openpyxl
import pytest

from tests.projects import copy_project, inventory, publisher_sample, put
from tests.reporting.helpers import cells, text_of

pytestmark = pytest.mark.slow  # They build whole projects.


@pytest.fixture(scope="module")
def projecting(sheets, tmp_path_factory):
    project = copy_project(sheets, tmp_path_factory.mktemp("projections") / "project")
    files = {
        "measures/inventory.toml": 'last_year = 2031\n[gaps.hot_mix_t]\nmethod = "carry_forward"',
        "measures/asphalt_production/a.csv": "year,hot_mix_t\n2024,18000000\n2030,20000000\n",
        "more/inventory.toml": "last_year = 2030",
        "more/asphalt_production/a.csv": "year,hot_mix_t\n2030,15000000\n",
        "past/inventory.toml": "",
    }
    for name, content in files.items():
        (project.data_raw / "what_if" / name).parent.mkdir(parents=True, exist_ok=True)
        put(project, f"what_if/{name}", content)
    return project


@pytest.fixture(scope="module")
def written(projecting):
    path = projecting.root / "annex4.xlsx"
    options = ("--wm", "measures", "--wam", "more", "--base-year", 2024, "--out", path)
    result = inventory(projecting, "export", "projections", *options)
    assert result.exit_code == 0, result.output
    return path, result.output


def test_each_year_and_scenario_has_its_sheet(written):
    path, _ = written
    names = ["BASE_YEAR", "2025_WM", "2025_WAM", "2030_WM", "2030_WAM", "2031_WM", "Inventory notes"]
    assert openpyxl.load_workbook(path, read_only=True).sheetnames == names
    # CO from asphalt plants, in kt, at 200 g/t.
    for name, year, kt in (("BASE_YEAR", 2024, 3.6), ("2030_WM", 2030, 4), ("2030_WAM", 2030, 3), ("2031_WM", 2031, 4)):
        sheet = cells(path, name)
        assert (sheet["B6"], sheet["M22"], sheet["AK22"]) == (year, pytest.approx(kt), pytest.approx(kt * 5000))
    assert "Projected, filled" in sheet["D22"]


def test_what_is_missing_filled_or_unlike_the_inventory_is_said(written):
    path, output = written
    assert cells(path, "2030_WM")["I32"] == "NE"
    assert "measures has no activity for tyre wear in 2025, 2030-2031" in output
    assert "In the base year, 2024, measures differs from the inventory for 1A2f" in output
    assert (
        "1A2f\n2031\nfilled\nNOx, SOx, CO, and the activity\n"
        "Hot mix: The year is extrapolated. The value of 2030 is carried forward." in (text_of(path, "Inventory notes"))
    )


def test_the_layout_is_that_of_the_conventions_template(written):
    ours, template = cells(written[0], "2030_WM"), cells(publisher_sample("annex4_template.xlsx"), "2030_WM")
    headings = [at for at in template if at.lstrip("ABCDEFGHIJKLMNOPQRSTUVWXYZ") in ("12", "13")]
    assert len(headings) > 60
    for at in (*headings, *(f"B{row}" for row in range(14, 142)), "A2", "A4", "A5", "A6", "A7", "B6"):
        assert str(ours.get(at)).split() == str(template[at]).split(), at
    assert "B143" not in ours


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--wm", "measure"], "Did you mean measures?"),
        (["--wm", "past"], "does not run past the base year"),
        (["--wm", "more", "--years", "2035"], "is not a year or a range within"),
        (["--wm", "more", "--base-year", "2029"], "must be one of the inventory's"),
    ],
)
def test_a_wrong_call_writes_nothing(projecting, tmp_path, options, message):
    result = inventory(projecting, "export", "projections", *options, "--out", tmp_path / "a.xlsx")
    assert (result.exit_code, message in result.output, list(tmp_path.iterdir())) == (2, True, [])
