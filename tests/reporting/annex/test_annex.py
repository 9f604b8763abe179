"""`export nfr`, without a workbook to fill."""

import re

import openpyxl
import pytest

from inventory_assets.reporting.figures import Figure, add
from tests.projects import publisher_sample, query
from tests.reporting.helpers import HOSTILE_NAME, cells, export, printed, text_of

OUR_ROWS = {22: "1A2f", 32: "1A3bvi", 33: "1A3bvii", 83: "2D3b", 84: "2D3c"}


@pytest.fixture(scope="module")
def annex(sheets, tmp_path_factory):
    path = tmp_path_factory.mktemp("annex") / "annex.xlsx"
    export(sheets, "nfr", "--out", path)
    return path


@pytest.fixture(scope="module")
def with_added_sources(revised, tmp_path_factory):
    path = tmp_path_factory.mktemp("annex") / "annex.xlsx"
    export(revised, "nfr", "--out", path)
    return path


def test_each_year_has_a_sheet_that_says_where_it_came_from(sheets, annex):
    (info,) = query(sheets, "FROM warehouse_info")
    years = [str(year) for year in range(info["last_year"], 1989, -1)]
    assert openpyxl.load_workbook(annex, read_only=True).sheetnames == [*years, "Inventory notes"]
    sheet = cells(annex, "2017")
    assert (sheet["B4"], sheet["B6"]) == ("ES", 2017)
    assert re.fullmatch(r"\d\d\.\d\d\.\d{4}", sheet["B5"])
    assert sheet["A10"] == f"ES: {sheet['B5']}: 2017"
    assert info["content_hash"] in sheet["A3"]


def test_figures_are_the_printed_ones_in_official_units(annex):
    sheet = cells(annex, "2017")
    assert {row: sheet[f"B{row}"] for row in OUR_ROWS} == OUR_ROWS
    assert sheet["E22"] == pytest.approx(15.2e6 * 35.6 / 1e9)
    assert sheet["K33"] == pytest.approx(printed("road_abrasion", "TSP", 2017) / 1e3, abs=1e-5)
    assert sheet["F83"] == pytest.approx(printed("paving", "NMVOC", 2017) / 1e3, abs=1e-3)
    assert sheet["K84"] == pytest.approx(150_394 * 1600 / 1e9)
    for cell, pollutant, tonnes_per_unit in (("I32", "PM2.5", 1e3), ("S32", "Cu", 1)):
        both = printed("tyre_wear", pollutant, 2017) + printed("brake_wear", pollutant, 2017)
        assert sheet[cell] == pytest.approx(both / tonnes_per_unit, rel=0.006)


def test_activity_counts_the_mileage_of_tyres_and_brakes_once(annex):
    sheet = cells(annex, "2017")
    assert sheet["AK32"] == sheet["AK33"] == pytest.approx(391_568.285)
    assert sheet["AL32"] == "Mileage [10^6 km]"
    assert [sheet[f"AK{row}"] for row in (22, 83, 84)] == pytest.approx([15_200, 15_200 + 24, 150.394])


def test_what_is_unknown_is_a_notation_key(annex):
    sheet = cells(annex, "2021")
    assert [sheet[cell] for cell in ("I32", "AK32", "F83", "AK83", "F84", "AF22")] == ["NE"] * 6
    assert [sheet[cell] for cell in ("E32", "H83", "AF32")] == ["NA"] * 3
    assert sheet["K83"] > 0


def test_1A2f_is_marked_as_a_part_and_no_other_row_has_a_value(annex):
    sheet = cells(annex, "2017")
    assert sheet["D22"] == "PART ONLY: Asphalt plants"
    assert sheet["B141"] == "NATIONAL TOTAL"
    places = (re.fullmatch(r"([A-Z]+)(\d+)", reference).groups() for reference in sheet)
    filled = {int(row) for column, row in places if column not in ("A", "B", "C", "D") and int(row) > 13}
    assert filled == set(OUR_ROWS)


def test_the_notes_say_what_is_fitted_and_why_a_year_is_missing(annex):
    notes = text_of(annex, "Inventory notes")
    assert "1A3bvi\n1990-2020\nfitted+assumed\nPM2.5, PM10, TSP" in notes
    assert "no figure for cutback asphalt" in notes


@pytest.mark.slow
def test_the_notes_say_which_cells_are_extrapolated_and_how(built, tmp_path):
    export(built, "nfr", "--out", tmp_path / "a.xlsx")
    notes = text_of(tmp_path / "a.xlsx", "Inventory notes")
    how = "Mileage: The year is extrapolated. The value of 2019 is scaled by the change in road fuel. The root mean"
    assert re.search(rf"1A3bvii\n2021-20\d\d\nfilled\nPM2.5, PM10, TSP, BC, and the activity\n{how}", notes)
    assert re.search(r"1A2f\n[-\d]*202[45]\nprovisional\nNOx, SOx, CO, and the activity\nHot mix: The figure is", notes)
    assert re.search(r"2D3b\n2021-20\d\d\nfilled\nNMVOC, and the activity", notes)  # Cutback emits no particles.
    assert (cells(tmp_path / "a.xlsx", "2018")["D84"], cells(tmp_path / "a.xlsx", "2017").get("D84")) == (
        "Filled",
        None,
    )


def test_the_layout_is_that_of_a_real_submission(annex):
    ours, swiss = cells(annex, "2017"), cells(publisher_sample("annex1_switzerland_2023.xlsx"), "2017")
    headings = [reference for reference in swiss if re.fullmatch(r"[A-Z]+1[23]", reference)]
    labels = [f"{column}{row}" for column in "ABC" for row in range(14, 165) if f"B{row}" in swiss]
    assert len(headings) == 68
    for reference in (*headings, *labels, "A2", "A4", "A5", "A6", "A7", "B6"):
        assert str(ours.get(reference)).split() == str(swiss.get(reference)).split(), reference


def test_the_emep_territory_leaves_out_the_canary_islands(sheets, annex, tmp_path):
    output = export(sheets, "nfr", "--territory", "emep", "--out", tmp_path / "emep.xlsx")
    emep, spain = cells(tmp_path / "emep.xlsx", "2017"), cells(annex, "2017")
    ((people,),) = (row.values() for row in query(sheets, "SELECT sum(value) FROM population WHERE year = 2017"))
    kept = 1 - (1_100_480 + 1_007_641) / people
    assert [emep["K84"], emep["AK84"]] == pytest.approx([150_394 * 1600 / 1e9 * kept, 150.394 * kept])
    assert 0.9 < emep["I32"] / spain["I32"] < 0.98
    assert 0.9 < emep["AK32"] / spain["AK32"] < 0.98
    assert [emep["F83"], emep["AK83"]] == pytest.approx([spain["F83"], spain["AK83"]])
    assert (emep["E32"], emep["E83"]) == ("NA", "NE")
    assert "without the Canary Islands" in emep["A8"]
    for text in (output, text_of(tmp_path / "emep.xlsx", "Inventory notes")):
        assert "Nothing is taken out of: Asphalt plants, Road paving with asphalt." in text


def test_added_sources_reach_their_rows(with_added_sources):
    sheet = cells(with_added_sources, "2017")
    assert [sheet[cell] for cell in ("F85", "W85", "AD85", "AK85")] == pytest.approx([0.75, 6, 12, 3])
    assert sheet["F83"] == pytest.approx((printed("paving", "NMVOC", 2017) + 100) / 1e3, abs=1e-3)
    assert sheet["AK83"] == pytest.approx(15_200 + 24 + 5)


def test_a_row_with_a_missing_part_is_missing_not_smaller(with_added_sources):
    sheet = cells(with_added_sources, "2016")
    assert (sheet["F83"], sheet["AK83"]) == ("NE", "NE")
    assert sheet["K83"] == pytest.approx(printed("paving", "TSP", 2016) / 1e3, abs=1e-3)


def test_a_name_that_looks_like_a_formula_stays_text(with_added_sources):
    notes = openpyxl.load_workbook(with_added_sources, read_only=True)["Inventory notes"]
    assert [cell.data_type for row in notes.rows for cell in row if cell.value == HOSTILE_NAME] == ["s"]


@pytest.mark.parametrize(
    ("parts", "expected"),
    [
        ([2.0, 3.0], 5.0),
        ([2.0, "NA", "NO", "IE"], 2.0),
        ([2.0, "NE"], "NE"),
        ([2.0, "C"], "C"),
        (["NA", "NE"], "NE"),
        (["NA", "IE"], "IE"),
        (["NO", "NA"], "NA"),
        ([0.0, "NA"], 0.0),
    ],
)
def test_how_notation_keys_add_up(parts, expected):
    total = add(Figure(None, part) if isinstance(part, str) else Figure(part) for part in parts)
    assert (total.key or total.value) == expected
