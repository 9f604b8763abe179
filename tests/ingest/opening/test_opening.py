"""Archives, old workbooks and long files."""

import gzip
import io
import lzma
import random
import zipfile

import openpyxl
import pandas as pd
import pytest
import xlwt
from openpyxl.styles import Alignment

from inventory_assets.ingest.meaning import digits
from inventory_assets.ingest.opening import delimited, limits
from inventory_assets.ingest.opening.columns import LongRows
from inventory_assets.ingest.opening.formats import read_sheets
from tests.ingest.files import CODES, read, reading, refusal, spanish, text, workbook

CONTENT = b"year,hot_mix_t\n2019,18800000\n"
HOT_MIX = {(2019, "hot_mix_t"): 18_800_000}


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def old_workbook(rows, merged=()):
    book, buffer = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Hoja1", cell_overwrite_ok=True)
    for area in merged:
        sheet.merge(*area)
    for number, row in enumerate(rows):
        for column, cell in enumerate(row):
            sheet.write(number, column, *(cell if isinstance(cell, tuple) else (cell,)))
    book.save(buffer)
    return buffer.getvalue()


PACKERS = {"a.csv.gz": gzip.compress, "a.csv.xz": lzma.compress, "a.zip": lambda content: zipped({"d/a.csv": content})}


@pytest.mark.parametrize("name", PACKERS)
def test_a_packed_file_reads_like_the_plain_one_within_the_same_limits(tmp_path, monkeypatch, name):
    packed = PACKERS[name](CONTENT + b"\n" * 2000)
    assert read(tmp_path, "asphalt_production", packed, name) == HOT_MIX
    assert "damaged or incomplete" in refusal(tmp_path, "asphalt_production", packed[:-12], name)
    monkeypatch.setattr(limits, "MAX_TABLE_BYTES", 1000)
    assert "limit of 1,000 bytes when unzipped" in refusal(tmp_path, "asphalt_production", packed, name)


def test_each_file_of_a_zip_is_a_table_with_its_own_name(tmp_path):
    rows = [["Provincia", "Población"], ["Soria", 90_000]]
    members = {
        "2016.xls": old_workbook(rows),
        "2017.xlsx": workbook({"a": rows}),
        "2018.csv": text(rows),
        "a.pdf": "%PDF",
    }
    found = reading(tmp_path, "population", zipped(members), "padron.zip")
    assert list(found.tables["population"].year) == [2016, 2017, 2018]
    assert list(found.tables["population"].sheet) == ["2016.xls: Hoja1", "2017.xlsx: a", "2018.csv"]
    assert found.notices == ["Passed over in the zip, as no table: 'a.pdf'."]


def test_an_old_workbook_keeps_its_merged_cells_and_percentages(tmp_path):
    share = (0.4, xlwt.easyxf(num_format_str="0%"))
    rows = [["Año", "Categoría", "Urbana (%)"], [2021, "Turismos", share], ["", "Autobuses", 12.5]]
    found = read(tmp_path, "driving_pattern", old_workbook(rows, [(1, 2, 0, 0)]), "a.xls")
    assert found == {(2021, "passenger_car", "urban", "share"): 0.4, (2021, "bus", "urban", "share"): 0.125}


def test_a_cell_may_be_indented_by_its_style(tmp_path):
    book = openpyxl.load_workbook(io.BytesIO(workbook({"a": [[None, 2024], ["Soria", 90_000], ["Mujeres", 44_000]]})))
    book["a"]["A3"].alignment = Alignment(indent=1)
    book.save(tmp_path / "made.xlsx")
    assert read(tmp_path, "population", (tmp_path / "made.xlsx").read_bytes(), "a.xlsx") == {
        (2024, "42", "population"): 90_000
    }


@pytest.mark.parametrize("odd_line", ["", "\n", ";;\n", "Nota: provisional\n", '2000;"a\nb";1\n', '2000; "a";1\n'])
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_a_long_file_has_the_same_rows_however_it_is_split(tmp_path, monkeypatch, odd_line, newline):
    lines = [f' {2000 + at % 20};"x;{at}" ; {at} \n' for at in range(40)]
    path = tmp_path / "long.csv"
    path.write_text(
        "".join(["Título\n\na;b;c\n", *lines[:20], odd_line, *lines[20:], "\nFuente"]), "utf-8", newline=newline
    )
    (plain,) = read_sheets(path, "long.csv")
    monkeypatch.setattr(delimited, "_LONG_FROM_LINES", 30)
    monkeypatch.setattr(delimited, "_EDGE_LINES", 6)
    (long,) = read_sheets(path, "long.csv")
    assert (list(long.rows), list(long.row_numbers)) == (plain.rows, plain.row_numbers)
    assert isinstance(long.rows, LongRows) or odd_line


@pytest.mark.parametrize("style", [str, spanish, "{:,}".format, "{:e}".format])
@pytest.mark.parametrize("unit", ["km", "metros"])
def test_numbers_read_at_once_are_those_read_one_by_one(tmp_path, monkeypatch, style, unit):
    chance = random.Random(1)
    rows = [[2020, code, style(round(chance.uniform(1, 9000), chance.choice([None, 1, 3])))] for code in CODES]
    content = text([["year", "province", unit], *rows, [2021, "02", ".."]], ";")
    one_by_one = reading(tmp_path, "road_length", content, check_range=False).tables["road_length"]
    monkeypatch.setattr(digits, "_AT_ONCE_FROM_CELLS", 0)
    at_once = reading(tmp_path, "road_length", content, check_range=False).tables["road_length"]
    pd.testing.assert_frame_equal(at_once, one_by_one, check_exact=True)
