import gzip
import lzma
import zipfile

import openpyxl
import pytest

from inventory_assets.ingest.census import is_census, source
from inventory_assets.ingest.census.codes import find_eu_category
from inventory_assets.ingest.opening import limits
from inventory_assets.model.errors import InputError
from tests.ingest.census.files import (
    NAME,
    WORKED,
    WORKED_ACCOUNTING,
    WORKED_COUNTS,
    counts,
    read,
    text_of,
    vehicle,
    write,
    zip_of,
)

TEXT = text_of(WORKED)
RESAVED = {
    "utf-8": TEXT.encode(),
    "bom": TEXT.encode("utf-8-sig"),
    "utf-16": TEXT.encode("utf-16"),
    "crlf": TEXT.replace("\n", "\r\n").encode("latin-1"),
    "cr": TEXT.replace("\n", "\r").encode("latin-1"),
    "no final newline": TEXT[:-1].encode("latin-1"),
    "lower case": TEXT.lower().encode("latin-1"),
    "accent": TEXT.replace("PROPULSION", "Propulsión").encode("latin-1"),
    "reordered": "\n".join("|".join(line.split("|")[::-1]) for line in TEXT.split("\n")).encode("utf-8-sig"),
    "padded with NUL": TEXT.replace("EURO 6|", "EURO 6\0\0|").encode("latin-1"),
    "padded": TEXT.replace("|", " | ").encode("latin-1"),
    "title and blank lines": ("Parque de vehículos\n" + TEXT.replace("\n", "\n\n") + "\x1a").encode("latin-1"),
}


@pytest.mark.parametrize("form", RESAVED)
def test_resaved_census_reads_the_same(tmp_path, monkeypatch, form):
    monkeypatch.setattr(source, "BLOCK_BYTES", 333)
    (tmp_path / NAME).write_bytes(RESAVED[form])
    assert is_census(tmp_path / NAME)
    reading = read(tmp_path / NAME)
    assert (counts(reading), set(reading.accounting)) == (WORKED_COUNTS, WORKED_ACCOUNTING)


def test_other_separator_only_where_every_row_splits(tmp_path):
    path = tmp_path / NAME
    path.write_text(text_of(WORKED[:12]).replace("|", ";"), "utf-8")
    assert sum(counts(read(path)).values()) == 6
    path.write_text(TEXT.replace("|", ";"), "utf-8")
    with pytest.raises(InputError, match="row 14: cannot be split at ';'"):
        read(path)


def test_zip_gives_the_year_and_names_what_else_it_holds(tmp_path):
    path = zip_of(tmp_path, {"leeme.txt": "Hola", f"datos/{NAME}": TEXT, f"__MACOSX/._{NAME}": TEXT})
    assert is_census(path)
    reading = read(path)
    assert counts(reading) == WORKED_COUNTS
    assert set(reading.tables["fleet"].year) == {2023}
    assert any(notice.endswith("zip: leeme.txt.") for notice in reading.notices)


def test_other_files_are_not_censuses(tmp_path):
    table = "PROVINCIA|PROPULSION|Año|Turismos\n28|Diesel|2023|5\n"
    (tmp_path / NAME).write_text(table, "utf-8")
    (tmp_path / "empty.txt").touch()
    workbook = openpyxl.Workbook()
    workbook.active.append(TEXT.split("\n")[0].split("|"))
    workbook.save(tmp_path / "parque_vehiculos_202312.xlsx")
    (tmp_path / "parque_cut.xlsx").write_bytes((tmp_path / "parque_vehiculos_202312.xlsx").read_bytes()[:900])
    zip_of(tmp_path, {NAME: table})
    assert [path.name for path in tmp_path.iterdir() if is_census(path)] == []


def _with_method(content, method):
    at = content.index(b"PK\x01\x02") + 10
    return content[:at] + bytes([method]) + content[at + 1 :]


@pytest.mark.parametrize(
    ("member", "method", "damage", "message"),
    [
        ("renamed.txt", zipfile.ZIP_DEFLATED, lambda data: data[: len(data) * 3 // 4], "damaged or incomplete"),
        (NAME, zipfile.ZIP_STORED, lambda data: data.replace(b"\n99|", b"\n28|", 1), "damaged or incomplete"),
        (NAME, zipfile.ZIP_DEFLATED, lambda data: _with_method(data, 9), "Unzip it"),
    ],
)
def test_unreadable_zip(tmp_path, member, method, damage, message):
    path = zip_of(tmp_path, {member: text_of(WORKED * 100)}, method=method)
    path.write_bytes(damage(path.read_bytes()))
    assert is_census(path)
    with pytest.raises(InputError, match=message):
        read(path)


def test_two_censuses_in_one_zip(tmp_path):
    with pytest.raises(InputError, match="must hold one census"):
        read(zip_of(tmp_path, {NAME: TEXT, "parque_vehiculos_202212.txt": TEXT}))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (TEXT[:-20], "ends in the middle of a row"),
        (TEXT.replace("SUBTIPO_DGT", "SUBTIPO"), "row 1: lacks the column SUBTIPO_DGT"),
        (TEXT.replace("PROVINCIA_MATR", "PROVINCIA"), "has the column PROVINCIA twice"),
        (TEXT + "x" * 1_100_000, "bytes in one line"),
    ],
    ids=["cut", "column lacking", "column twice", "endless line"],
)
def test_faulty_text(tmp_path, text, message):
    (tmp_path / NAME).write_text(text, "latin-1")
    with pytest.raises(InputError, match=message):
        read(tmp_path / NAME)


def test_optional_column_is_missed_aloud(tmp_path):
    (tmp_path / NAME).write_text(TEXT.replace("EMISIONES_EURO", "OTRA"), "latin-1")
    reading = read(tmp_path / NAME)
    assert set(reading.tables["fleet"].euro_standard) == {"unknown"}
    assert any("blank: EMISIONES_EURO" in notice for notice in reading.notices)


@pytest.mark.parametrize(("limit", "value"), [("MAX_CENSUS_ROWS", 13), ("MAX_CENSUS_BYTES", 1000)])
def test_limits(tmp_path, monkeypatch, limit, value):
    monkeypatch.setattr(limits, limit, value)
    for path in (write(tmp_path, WORKED), zip_of(tmp_path, {NAME: TEXT})):
        with pytest.raises(InputError, match=f"limit of {value:,}"):
            read(path)


def test_zip_that_expands_too_far(tmp_path):
    with pytest.raises(InputError, match="times its zipped size"):
        read(zip_of(tmp_path, {NAME: TEXT + "\n" * 51_000_000}))


@pytest.mark.parametrize(
    ("name", "options", "year", "notice"),
    [
        ("2024-03_Parque_Vehiculos_202212.txt", {}, 2022, None),
        ("parque_vehiculos_202306.txt", {}, 2023, "census of 2023-06"),
        ("parque_vehiculos_202401.txt", {}, 2024, "`year = 2023`"),
        ("parque_vehiculos_202401.txt", {"year": 2023}, 2023, None),
        ("censo.txt", {"year": 2021}, 2021, None),
    ],
)
def test_year(tmp_path, name, options, year, notice):
    reading = read(write(tmp_path, [vehicle()], name), **options)
    assert set(reading.tables["fleet"].year) == {year}
    assert notice in reading.notices[0] if notice else len(reading.notices) == 1


def test_year_is_never_guessed(tmp_path):
    with pytest.raises(InputError, match=r'`year = \d{4}` under `\[files."fleet/2024-03_censo.txt"\]`'):
        read(write(tmp_path, WORKED, "2024-03_censo.txt"))
    with pytest.raises(InputError, match="both 2022-12 and 2023-12"):
        read(zip_of(tmp_path, {NAME: TEXT}, "parque_vehiculos_202212.zip"))
    with pytest.raises(InputError, match="not a possible year"):
        read(write(tmp_path, WORKED), year=23)


@pytest.mark.parametrize("pack", [bytes, gzip.compress, lzma.compress])
def test_the_yearly_census_as_dgt_writes_it(tmp_path, pack):
    lines = [
        vehicle(propulsion="E", catelect="BEV", emisiones_euro="EURO AX", modelo="¡"),
        vehicle(catelect="HEV", emisiones_euro="EURO6AP"),
        vehicle(catelect="REEV", propulsion="E", emisiones_euro="FASE V"),
        vehicle("50", propulsion="E", cat_euro="*06"),
    ]
    path = tmp_path / "parque_consolidado_2023.txt"
    path.write_bytes(pack(text_of(lines).replace("FEC_PRIM", "FECHA_PRIM").encode("utf-8")))
    found = read(path)
    assert is_census(path)
    assert set(found.tables["fleet"].year) == {2023}
    assert set(counts(found)) == {
        ("28", "passenger_car", "electric", "unknown", "unknown"),
        ("28", "passenger_car", "hybrid", "unknown", "euro 6"),
        ("28", "passenger_car", "plug_in_hybrid", "unknown", "unknown"),
        ("28", "motorcycle", "unknown", "unknown", "unknown"),
    }
    assert not any("unknown values" in line or "stands for" in line for line in found.notices + found.how)


def test_dgts_codes_for_the_kinds_of_l_vehicle():
    found = [find_eu_category(f"*{code:02}") for code in (1, 2, 3, 5, 13, 14, 17, 19, 21, 22, 27, 28)]
    assert found == ["L1", "L1", "L2", "L3", "L3", "L4", "L5", "L6", "L6", "L7", "L7", None]
