"""OpenDocument spreadsheets, and formulas in every kind of workbook."""

import io
import re
import struct
import zipfile

import odfdo
import pytest
import xlwt

from inventory_assets.ingest.opening import limits
from tests.ingest.files import read, reading, refusal, workbook
from tests.ingest.opening.test_opening import old_workbook, zipped

NEVER_CALCULATED = "row 3, column 'cutback_t': cell B3 has a formula that was never calculated"
FIRST_ROWS = [["year", "cutback_t"], [2019, 33_000]]


def rewritten(content, change):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return zipped({name: change(name, archive.read(name)) for name in archive.namelist()})


def with_formula(result, calculated=False, prefix=False):
    def change(name, xml):
        if name == "xl/workbook.xml" and calculated:
            return xml.replace(b'fullCalcOnLoad="1"', b"")
        if not name.endswith("sheet1.xml"):
            return xml
        xml = re.sub(rb"</f><v ?/?>(</v>)?", b"</f><v>%s</v>" % result, xml)
        return re.sub(rb"<(/?)(?=\w)", rb"<\1x:", xml).replace(b"xmlns=", b"xmlns:x=") if prefix else xml

    return rewritten(workbook({"a": [*FIRST_ROWS, [2021, "=B2*2"]]}), change)


@pytest.mark.parametrize("prefix", [False, True])
@pytest.mark.parametrize(("result", "calculated"), [(b"0", False), (b"", False), (b"", True)])
def test_a_formula_without_a_result_is_neither_zero_nor_missing(tmp_path, result, calculated, prefix):
    content = with_formula(result, calculated, prefix)
    assert NEVER_CALCULATED in refusal(tmp_path, "asphalt_production", content, "a.xlsx")


@pytest.mark.parametrize(("result", "calculated"), [(b"0", True), (b"66000", False)])
def test_a_formulas_real_result_is_read(tmp_path, result, calculated):
    found = read(tmp_path, "asphalt_production", with_formula(result, calculated), "a.xlsx")
    assert found[2021, "cutback_t"] == int(result)


def test_a_formula_in_an_old_workbook(tmp_path):
    content = old_workbook([*FIRST_ROWS, [2021, xlwt.Formula("B2*2")]])
    assert NEVER_CALCULATED in refusal(tmp_path, "asphalt_production", content, "a.xls")
    no_result = b"\3\0\0\0\0\0\xff\xff"
    assert NEVER_CALCULATED in refusal(tmp_path, "asphalt_production", content.replace(no_result, bytes(8)), "a.xls")
    calculated = content.replace(no_result, struct.pack("<d", 66_000))
    assert read(tmp_path, "asphalt_production", calculated, "a.xls")[2021, "cutback_t"] == 66_000


def open_document(*rows):
    document, buffer = odfdo.Document("spreadsheet"), io.BytesIO()
    document.body.clear()
    xml = "".join(one if one.startswith("<table:table-row") else row(one) for one in rows)
    document.body.append(odfdo.Element.from_tag(f'<table:table table:name="Hoja">{xml}</table:table>'))
    document.save(buffer)
    return buffer.getvalue()


def row(cells, repeats=1):
    return f'<table:table-row table:number-rows-repeated="{repeats}">{cells}</table:table-row>'


def cell(shown="", kind="string", value="", more=""):
    typed = f'office:value-type="{kind}"' * bool(shown) + f' office:value="{value}"' * bool(value)
    return f"<table:table-cell {typed} {more}>{f'<text:p>{shown}</text:p>' * bool(shown)}</table:table-cell>"


def test_an_open_document_keeps_its_numbers_merged_cells_and_row_numbers(tmp_path):
    blanks = cell(more='table:number-columns-repeated="16000"')
    content = open_document(
        row(blanks, 2),
        "".join(map(cell, ["Año", "Categoría", "Urbana", "Rural", "Interurbana"])) + blanks,
        cell("2021", "float", "2021", 'table:number-rows-spanned="2"')
        + cell("Turismos")
        + cell("13 %", "percentage", "0.125", 'table:number-columns-repeated="2"')
        + cell("0,750", "float", "0.75"),
        "<table:covered-table-cell/>" + cell("Autobuses") + cell("1", "float", "1"),
        row(blanks, 1_000_000),
    )
    rows = reading(tmp_path, "driving_pattern", content, "a.ods").tables["driving_pattern"].dropna(subset="value")
    assert sorted(rows[["row_number", "year", "driving_mode", "value"]].itertuples(index=False, name=None)) == [
        (4, 2021, "interurban", 0.75),
        (4, 2021, "rural", 0.125),
        (4, 2021, "urban", 0.125),
        (5, 2021, "urban", 1),
    ]


@pytest.mark.parametrize(
    ("last", "message"),
    [
        (cell(more='table:formula="of:=[.B2]*2"'), NEVER_CALCULATED),
        (cell("#DIV/0!", "float", "0", 'table:formula="of:=1/0"'), "is not a number"),
        (cell("1", "float", "1", 'table:number-columns-repeated="999999999"'), "limit of 2,000 columns"),
    ],
)
def test_what_an_open_document_cannot_give_is_refused(tmp_path, last, message):
    content = open_document(cell("year") + cell("cutback_t"), cell("2019") + cell("33000"), cell("2021") + last)
    assert message in refusal(tmp_path, "asphalt_production", content, "a.ods")


def test_an_open_document_has_the_limits_of_a_workbook(tmp_path, monkeypatch):
    content = open_document(row(cell("1"), 999_999_999))
    assert "limit of 5,000,000 rows" in refusal(tmp_path, "asphalt_production", content, "a.ods")
    broken = rewritten(content, lambda name, xml: xml[:-9] if name == "content.xml" else xml)
    assert "is a damaged workbook" in refusal(tmp_path, "asphalt_production", broken, "a.ods")
    monkeypatch.setattr(limits, "MAX_WORKBOOK_UNZIPPED_BYTES", 1000)
    assert "bytes when unzipped" in refusal(tmp_path, "asphalt_production", content, "a.ods")
