"""`export nfr --into`: the team's own workbook."""

import re
import zipfile

import openpyxl
import pytest

from inventory_assets.model.declarations import annex_layout as layout
from inventory_assets.model.errors import InputError
from inventory_assets.pipeline.results import open_results
from inventory_assets.reporting.annex.into import fill_copy
from inventory_assets.reporting.annex.rows import annex_of
from tests.projects import publisher_sample
from tests.reporting.helpers import HOSTILE_NAME, cells, export, text_of

ROOFING_TSP_KT = 150_394 * 1600 / 1e9
SHEET = "xl/worksheets/sheet1.xml"


@pytest.fixture(scope="module")
def annex(sheets):
    with open_results(sheets) as results:
        return annex_of(results, emep=False)


def team_workbook(path, **changes):
    """2017 in another order and place than the official table: codes in C, TSP in X, roofing in row 8."""
    workbook = openpyxl.Workbook()
    sheet = workbook.active
    sheet.title = "2017"
    sheet["A1"], sheet["B1"] = "YEAR:", 2017
    sheet["C4"] = "NFR code "
    for column, pollutant in enumerate(reversed(layout.HEADINGS), 5):
        sheet.cell(3, column, layout.HEADINGS[pollutant].replace("\n", " ").upper())
        sheet.cell(4, column, layout.UNITS[pollutant])
    sheet["AF3"], sheet["AG3"] = "Other activity (specified)", "Other Activity Units"
    codes = ["1A2f", "1.A.3.b.vi", "1A3bvii", "2 D 3 c", "2D3b", "2D3d", "NATIONAL TOTAL", "1A3bvi(fu)"]
    for row, code in enumerate(codes, 5):
        sheet[f"C{row}"], sheet[f"X{row}"] = code, 7
    for reference, value in changes.items():
        sheet[reference] = value
    workbook.create_sheet("Summary")
    workbook.save(path)
    return path


def rewrite(path, part, change):
    parts = parts_of(path)
    text = parts[part].decode()
    parts[part] = change(text).encode()
    assert parts[part] != text.encode()
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)


def parts_of(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def fill(annex, template):
    out = template.with_name(f"filled-{template.name}")
    return out, "\n".join(fill_copy(template, out, annex))


def test_a_new_sheet_takes_no_part_name_that_differs_only_by_case(annex, tmp_path):
    path = team_workbook(tmp_path / "team.xlsx")
    parts = parts_of(path)
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name.replace("/sheet1", "/Sheet1"), content.replace(b"/sheet1.xml", b"/Sheet1.xml"))
    out, _ = fill(annex, path)
    names = [name.lower() for name in parts_of(out)]
    assert len(set(names)) == len(names) > len(parts)
    assert cells(out, "2017")["X8"] == pytest.approx(ROOFING_TSP_KT)


@pytest.mark.slow
def test_the_swiss_submission_keeps_everything_but_our_rows(sheets, tmp_path):
    sample, out = publisher_sample("annex1_switzerland_2023.xlsx"), tmp_path / "filled.xlsx"
    output = export(sheets, "nfr", "--into", sample, "--out", out)
    before, after = parts_of(sample), parts_of(out)
    ours = re.compile(rb'<row r="(32|33|83|84)".*?</row>|tabSelected="1"')
    for name, content in before.items():
        if name not in ("xl/workbook.xml", "xl/_rels/workbook.xml.rels", "[Content_Types].xml"):
            assert ours.sub(b"", after[name]) == ours.sub(b"", content), name

    was, now = cells(sample, "2017"), cells(out, "2017")
    assert [now["K84"], now["AK32"]] == pytest.approx([ROOFING_TSP_KT, 391_568.285])
    assert all(now[cell] == was[cell] for cell in ("A32", "B32", "C32", "AF32", "E22", "E141"))
    part = cells(out, "1A2f part")
    (row,) = (cell[1:] for cell, value in part.items() if cell[0] == "A" and value == 2017)
    assert (part["D6"], part["D7"], part[f"D{row}"]) == ("NOx (as NO2)", "kt", pytest.approx(0.54112))
    for text in (output, text_of(out, "Inventory notes")):
        assert "the current warehouse" in text
        assert "NATIONAL TOTAL is typed in, not a formula, in 1990-2021" in text
        assert "no sheet for 2022" in text
        assert "1980-1989" in text
        assert "country is CH" in text


def test_rows_and_columns_are_found_by_name(annex, tmp_path):
    out, remarks = fill(annex, team_workbook(tmp_path / "team.xlsx"))
    sheet = cells(out, "2017")
    assert [sheet["X8"], sheet["AF8"], sheet["AG8"]] == [pytest.approx(ROOFING_TSP_KT), 150.394, "Roofing [kt]"]
    assert [sheet[f"X{row}"] for row in (5, 10, 11, 12)] == [7] * 4
    assert "AD5" not in sheet
    assert "OUT OF DATE" in remarks
    assert "X8\n2D3c\nTSP\nkt\n7" in text_of(out, "Inventory changes")


def test_a_column_in_another_unit_gets_that_unit(annex, tmp_path):
    out, _ = fill(annex, team_workbook(tmp_path / "team.xlsx", X4="[Mg]"))
    assert cells(out, "2017")["X8"] == pytest.approx(ROOFING_TSP_KT * 1000)


def test_only_formulas_that_rest_on_our_rows_lose_their_stored_result(annex, tmp_path):
    path = team_workbook(tmp_path / "team.xlsx", X11="=SUM(X5:X10)", X13="=X5*2", X14="=X11+1")
    stale = ["='2017'!$X$14", "=SUM('2017'!X:X)", "=roofing", "=INDIRECT(B1)", "=A1", "=SUM('2017:Summary'!X8)"]
    current = ["='2017'!X13", "=plants", "=SUM('2017'!10:10)", '="X8"', "=X8"]
    workbook = openpyxl.load_workbook(path)
    for name, cell in (("roofing", "$X$8"), ("plants", "$X$5")):
        workbook.defined_names[name] = openpyxl.workbook.defined_name.DefinedName(name, attr_text=f"'2017'!{cell}")
    for formula in (*stale, *current):
        workbook["Summary"].append([formula])
    workbook.save(path)
    for part in (SHEET, "xl/worksheets/sheet2.xml"):
        rewrite(path, part, lambda xml: re.sub(r"<v ?/>|<v></v>", "<v>42</v>", xml))
    rewrite(path, "xl/workbook.xml", lambda xml: re.sub(r"<calcPr[^>]*>", "", xml))

    out, remarks = fill(annex, path)
    stored = cells(out, "2017", data_only=True)
    assert [stored.get(cell) for cell in ("X11", "X13", "X14")] == [None, 42, None]
    assert cells(out, "Summary", data_only=True) == {f"A{row}": 42 for row in range(7, 12)}
    assert list(cells(out, "Summary").values()) == [*stale, *current]
    assert b'fullCalcOnLoad="1"' in parts_of(out)["xl/workbook.xml"]
    assert "may depend on these rows (8)" in remarks
    assert "OUT OF DATE" not in remarks


def test_a_shared_formula_outlives_the_cell_that_held_it(annex, tmp_path):
    path = team_workbook(tmp_path / "team.xlsx", X9="=A9+1", X10="=A10+1")
    rewrite(path, SHEET, lambda xml: xml.replace("<f>A9+1", '<f t="shared" ref="X9:X10" si="0">A9+1'))
    rewrite(path, SHEET, lambda xml: xml.replace("<f>A10+1</f>", '<f t="shared" si="0"/>'))
    sheet = cells(fill(annex, path)[0], "2017")
    assert [sheet["X9"], sheet["X10"]] == [pytest.approx(15.2e6 * (60 * 2 + 39) / 3 / 1e9), "=A10+1"]


def test_xml_with_prefixes_is_read_and_written_with_them(annex, tmp_path):
    path = team_workbook(tmp_path / "team.xlsx")
    rewrite(path, SHEET, lambda xml: re.sub(r"<(/?)(?=\w)", r"<\1x:", xml).replace("xmlns=", "xmlns:x="))
    assert cells(fill(annex, path)[0], "2017")["X8"] == pytest.approx(ROOFING_TSP_KT)


def test_filling_a_filled_copy_replaces_our_sheets_but_never_the_teams(annex, tmp_path):
    path = team_workbook(tmp_path / "team.xlsx")
    rewrite(path, "xl/workbook.xml", lambda xml: xml.replace("Summary", "1A2F PART"))
    once, _ = fill(annex, path)
    twice, remarks = fill(annex, once)
    names = ["2017", "1A2F PART", "1A2f part 2", "Inventory changes", "Inventory notes"]
    assert openpyxl.load_workbook(twice).sheetnames == names
    assert cells(twice, "1A2F PART") == {}
    assert cells(twice, "2017") == cells(once, "2017")
    assert "NATIONAL TOTAL is typed in" in remarks


def test_an_added_part_gets_its_own_sheet_and_its_name_stays_text(revised, tmp_path):
    out = tmp_path / "filled.xlsx"
    export(revised, "nfr", "--into", team_workbook(tmp_path / "team.xlsx"), "--out", out)
    workbook = openpyxl.load_workbook(out)
    (row,) = (row for row in workbook["2D3d part"].rows if row[0].value == 2017)
    assert (row[2].value, row[2].data_type, row[4].value) == (HOSTILE_NAME, "s", 0.75)
    assert workbook["2017"]["X10"].value == 7


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"C8": None}, "sheet '2017', column 'C': has no row for 2D3c"),
        ({"C10": "2D3c"}, "has rows 8 and 10 for 2D3c"),
        ({"X3": "Dust"}, "row 3: has no column for TSP"),
        ({"AH3": "PST"}, "has 2 columns for TSP"),
        ({"X4": "mg"}, "row 4, column 'X': 'mg' is not a unit for TSP. Write kt."),
        ({"B1": 2016}, "says YEAR: 2016"),
        ({"C4": None}, "has no heading 'NFR Code'"),
    ],
)
def test_a_workbook_that_leaves_doubt_is_refused(annex, tmp_path, changes, message):
    with pytest.raises(InputError, match=re.escape(message)):
        fill(annex, team_workbook(tmp_path / "team.xlsx", **changes))
    assert [path.name for path in tmp_path.iterdir()] == ["team.xlsx"]


@pytest.mark.parametrize(
    ("part", "old", "new", "message"),
    [
        (SHEET, "</sheetData>", '</sheetData><mergeCells><mergeCell ref="X8:Y8"/></mergeCells>', "X8 is merged"),
        (SHEET, "</sheetData>", "", "cannot be read as a workbook"),
        (SHEET, "</worksheet>", "", "cannot be read as a workbook"),
        ("xl/workbook.xml", '"2017"', '"Data"', "has no sheet for any year"),
    ],
)
def test_a_workbook_that_cannot_take_our_rows_is_refused(annex, tmp_path, part, old, new, message):
    path = team_workbook(tmp_path / "team.xlsx")
    rewrite(path, part, lambda xml: xml.replace(old, new))
    with pytest.raises(InputError, match=message):
        fill(annex, path)


def test_a_file_that_is_no_workbook_is_refused(annex, tmp_path):
    (tmp_path / "team.xlsx").write_text("year;code\n")
    with pytest.raises(InputError, match=r"save it as \.xlsx"):
        fill(annex, tmp_path / "team.xlsx")


@pytest.mark.parametrize("absent", [["AF3", "AG3"], ["AG3"]])
def test_a_workbook_without_activity_columns_is_filled_and_told_so(annex, tmp_path, absent):
    whole, said = fill(annex, team_workbook(tmp_path / "whole.xlsx"))
    assert "Left out" not in said
    out, said = fill(annex, team_workbook(tmp_path / "team.xlsx", **dict.fromkeys(absent)))
    assert "Left out the activity data of 2017" in said
    sheet = openpyxl.load_workbook(out)["2017"]
    assert (sheet["X8"].value, sheet["AF8"].value) == (openpyxl.load_workbook(whole)["2017"]["X8"].value, None)
