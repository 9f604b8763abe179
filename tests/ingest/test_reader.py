"""Files as people really save them."""

import io
import zipfile

import openpyxl
import pytest

from inventory_assets.ingest.opening import limits
from inventory_assets.model.names.provinces import find_province, provinces
from tests.ingest.files import read, reading, refusal, workbook

HOT_MIX = {(2019, "hot_mix_t"): 18_800_000, (2020, "hot_mix_t"): 17_100_000}


@pytest.mark.parametrize(
    "content",
    [
        "year,hot_mix_t\n2019,18800000\n2020,17100000\n",
        "Año;Mezcla en caliente (t)\r\n2019;18.800.000\r\n2020;17.100.000".encode("cp1252"),
        "AÑO\tMEZCLA EN CALIENTE (Mt)\n2019\t18,8\n2020\t17,1\n".encode("utf-16"),
        "Año\tMezcla en caliente (Mt)\n2019\t18,8\n2020\t17,1\n".encode("utf-16-le"),
        '\ufeffYear,Hot mix (kt)\n2019,"18,800"\n2020,"17,100"\n',
        "year|hot_mix_kt\r2019|18800\r2020|17100\r",
        "sep=;\nyear;hot mix (millones de toneladas)\n2019;18,8\n2020;17,1\n",
        "EAPA\n\nyear,hot_mix_t\n\n2019,18 800 000\n2020 (P),1.71E+07\nTotal,35900000\n\nFuente: EAPA, 2021\n",
        "Producción de mezcla en caliente, en miles de toneladas\nAño;Producción\n2019;18.800\n2020;17.100\n",
        "year;hot mix\n;kt\n2019;18800\n2020;17100\n",
        "year,hot_mix,unit\n2019,18.8,Mt\n2020,17100,kt\n",
        "year,quantity,value\n2019,hot_mix_t,18800000\n2020,hot_mix_t,17100000\n",
        "País;Año;Hot mix (Mt)\nFrancia;2019;35,9\nEspaña;2019;18,8\nEspaña;2020 (provisional);17,1\n",
        "year,2019,2020\nhot_mix_t,18800000,17100000\n",
        ";2019;2020;2021\nMezcla en caliente (kt);18.800;17.100;..\n",
        ",year,hot_mix_t,cutback_t,\n0,2019.0,18800000.0,n.d.,\n1,2020.0,17100000.0,-,\n",
        "year,hot_mix_t\n2.019E+03,18800000 t\n2020,17100000t\n",
        "year,hot_mix_t\n2019,18800000.0\n2020,17100000.0\nTotal,35900001.0\n",
        "Año,Producción de ".encode() + "mezcla asfáltica en caliente\n2019,18800000\n2020,17100000".encode("cp1252"),
        "year,hot_mix_t\n2019,18800000\nyear,hot_mix_t\n2020,17100000\n2020,17100000\n",
        "year , hot_mix_t , Notes\n 2019 , 18800000 , Total revised\n 2020 , 17100000 ,\n",
    ],
)
def test_dialects_of_one_table(tmp_path, content):
    assert read(tmp_path, "asphalt_production", content) == HOT_MIX


def test_workbook_with_title_text_numbers_and_a_notes_sheet(tmp_path):
    rows = [["EAPA"], [], ["Año", "Mezcla en\ncaliente (Mt)"], [2019, 18.8], ["2020", "17,1"], ["Nota: provisional"]]
    content = workbook({"Notas": [["Sent by e-mail"]], "Datos": rows})
    assert read(tmp_path, "asphalt_production", content, "a.xlsx") == HOT_MIX
    values = reading(tmp_path, "asphalt_production", content, "a.xlsx").tables["asphalt_production"]
    assert list(zip(values.sheet, values.row_number, strict=True)) == [("Datos", 4), ("Datos", 5)]


def test_a_sheet_per_category_and_a_hidden_one(tmp_path):
    book = openpyxl.load_workbook(
        io.BytesIO(workbook({name: [["Año", "miles km"], [2021, 3e6]] for name in ("Autobuses", "Motos")}))
    )
    book["Motos"].sheet_state = "hidden"
    book.save(tmp_path / "made.xlsx")
    content = (tmp_path / "made.xlsx").read_bytes()
    assert read(tmp_path, "mileage", content, "km.xlsx") == {(2021, "bus", "mileage_km"): 3e9}
    assert reading(tmp_path, "mileage", content, "km.xlsx").notices == ["Passed over sheet 'Motos', which is hidden."]


def test_road_types_of_mileage_are_driving_modes(tmp_path):
    content = "Año;Tipo de vía;Autobuses (millones km)\n2021;Urbana;1000\n2021;Autopista;2000\n"
    assert [key[2] for key in read(tmp_path, "mileage", content)] == ["urban", "interurban"]


def test_a_merged_year_names_each_of_its_rows(tmp_path):
    rows = [["year", "category", "mileage_km"], [2021, "bus", 4e9], [None, "moped", 1e9]]
    found = read(tmp_path, "mileage", workbook({"km": rows}, merged=["A2:A3"]), "km.xlsx")
    assert found == {(2021, "bus", "mileage_km"): 4e9, (2021, "moped", "mileage_km"): 1e9}


@pytest.mark.parametrize(("value", "shown_as"), [(0.153, "0.0%"), (15.3, "0.0"), (15.3, '0.0" %"')])
def test_a_cell_formatted_as_a_percentage_is_not_divided_twice(tmp_path, value, shown_as):
    book = openpyxl.Workbook()
    book.active.append(["source", "pollutant", "value", "unit", "basis"])
    book.active.append(["tyre_wear", "BC", value, "%", "PM2.5"])
    book.active["C2"].number_format = shown_as
    book.save(tmp_path / "made.xlsx")
    assert list(read(tmp_path, "factors", (tmp_path / "made.xlsx").read_bytes(), "a.xlsx").values()) == [0.153]


def test_a_formula_that_was_never_calculated_is_not_a_blank(tmp_path):
    content = workbook({"a": [["year", "hot_mix_t"], [2019, 18_800_000], [2020, "=B2*2"]]})
    assert "row 3" in refusal(tmp_path, "asphalt_production", content, "a.xlsx")


@pytest.mark.parametrize(
    ("header", "cell", "expected"),
    [("roofing_t", "150394", "roofing_t"), ("Tela asfáltica (m²)", "37.598.500", "roofing_m2")],
)
def test_the_unit_tells_roofing_mass_from_area(tmp_path, header, cell, expected):
    assert read(tmp_path, "roofing_production", f"Año;{header}\n2017;{cell}\n") == {
        (2017, expected): float(cell.replace(".", ""))
    }


def test_roofing_without_a_unit_is_refused(tmp_path):
    assert "roofing_t or roofing_m2" in refusal(tmp_path, "roofing_production", "year,roofing\n2017,37598\n")


def test_spanish_wide_mileage_in_thousands_with_a_total(tmp_path):
    content = "Recorridos totales (miles km)\nAño;Turismos;Ciclomotores;Total\n2020;262.155.024;1.053.178;263.208.203\n"
    assert read(tmp_path, "mileage", content) == {
        (2020, "passenger_car", "mileage_km"): 262_155_024_000,
        (2020, "moped", "mileage_km"): 1_053_178_000,
    }


def test_shares_in_percent(tmp_path):
    content = "Año;Categoría;Interurbana;Rural;Urbana;Total\n2021;Turismos;43,5%;18,5 %;38%;100%\n"
    assert list(read(tmp_path, "driving_pattern", content).values()) == [0.435, 0.185, 0.38]


@pytest.mark.parametrize(("cell", "unit"), [("9,6", "kg/t"), ("9600", "g/Mg"), ("9.600,0", "g/t"), ("9600", "kg/kt")])
def test_factor_units(tmp_path, cell, unit):
    content = f"source;category;pollutant;value;unit\npaving;cutback;COVNM;{cell};{unit}\n"
    assert read(tmp_path, "factors", content) == {("paving", "NMVOC", "cutback", "value"): 9600}


class TestThousandsOrDecimals:
    def test_the_plausible_range_decides(self, tmp_path):
        for separator in ",;\t":
            content = f"year{separator}cutback_t\n1990{separator}210.000\n"
            assert read(tmp_path, "asphalt_production", content) == {(1990, "cutback_t"): 210_000}
        assert read(tmp_path, "asphalt_production", "year;cutback_kt\n1990;210.000\n") == {(1990, "cutback_t"): 210_000}

    def test_other_cells_decide(self, tmp_path):
        header = "year;province;length_km\n"
        assert read(tmp_path, "road_length", f"{header}2020;02;1.234\n2020;03;35,6\n")[2020, "02", "length_km"] == 1234
        assert read(tmp_path, "road_length", f"{header}2020;02;1.234\n2020;03;35.6\n")[2020, "02", "length_km"] == 1.234

    def test_a_count_is_whole(self, tmp_path):
        assert list(read(tmp_path, "fleet", "year,province,bus\n2020,Soria,1.234\n").values()) == [1234]

    def test_the_separator_decides_for_a_factor_that_is_not_round(self, tmp_path):
        header = "source;pollutant;value;unit\n"
        assert list(read(tmp_path, "factors", f"{header}roofing;CO;9,525;g/t\n").values()) == [9.525]
        assert "ambiguous" in refusal(tmp_path, "factors", f"{header}roofing;TSP;1,600;g/t\n")

    def test_otherwise_it_stops_and_names_the_cell_and_the_setting(self, tmp_path):
        content = "year;province;length_km\n2020;02;1.234\n"
        message = refusal(tmp_path, "road_length", content)
        assert "row 2, column 'length_km': '1.234' is ambiguous: it is either 1.234 or 1234" in message
        assert '`decimal = ","` under `[files."road_length/file.csv"]`' in message
        assert list(read(tmp_path, "road_length", content, decimal=",").values()) == [1234]
        assert list(read(tmp_path, "road_length", content, decimal=".").values()) == [1.234]


@pytest.mark.parametrize(
    ("dataset", "content"),
    [
        ("asphalt_production", "year,hot_mix_t\n2023,17100\n"),
        ("asphalt_production", "year,hot_mix_kt\n2023,17100000\n"),
        ("asphalt_production", "year,cutback_t\n2023,33\n"),
        ("roofing_production", "year,roofing_m2\n2018,37598\n"),
        ("mileage", "year,category,mileage_km\n2021,passenger_car,262155024\n"),
        ("mileage", "year,category,mean_mileage_km\n2021,heavy_duty,80.5\n"),
        ("fleet", "year,cars\n2021,25755\n"),
        ("population", "year,province,population\n2025,Madrid,7009\n"),
    ],
)
def test_a_thousandfold_slip_is_refused(tmp_path, dataset, content):
    assert "outside the plausible" in refusal(tmp_path, dataset, content)
    assert read(tmp_path, dataset, content, check_range=False)


@pytest.mark.parametrize(
    ("dataset", "content", "expected"),
    [
        ("asphalt_production", "year,hot_mix_t\n2020,17,100,000\n", "beyond the last header"),
        ("asphalt_production", "year,hot_mix_t\n2019,18800000\n2020;17100000\n", "row 3"),
        ("asphalt_production", "year,hot_mix_t,cutbak_t\n2020,17100000,33000\n", "Did you mean cutback_t?"),
        ("asphalt_production", "year,hot_mix_t\n2020,17100000\n2020,18800000\n", "second value for what row 2"),
        ("asphalt_production", "year,hot_mix_t\n2019,18800000\nTotal,35900000\n", "parts add up to 18,800,000"),
        ("asphalt_production", "year,hot_mix_t\n,17100000\n", "the year is blank"),
        ("asphalt_production", "year,hot_mix_t\n2202,17100000\n", "not a known year"),
        ("asphalt_production", "year,hot_mix (m2)\n2020,17100000\n", "where t is needed"),
        ("asphalt_production", "year,province,hot_mix_t\n2020,Madrid,1710000\n", "does not take"),
        ("asphalt_production", "year,value\n2020,17100\n", "could be hot_mix_t or cutback_t"),
        ("asphalt_production", "year,hot_mix_t\n2020,#REF!\n", "is not a number"),
        ("asphalt_production", "year,hot_mix_t\n2020,17100000 kg\n", "is not a number"),
        ("asphalt_production", "year,hot_mix_t\n2020,inf\n", "is not a number"),
        ("asphalt_production", "year,hot_mix_t\n", "holds no values"),
        ("asphalt_production", "", "holds no values"),
        ("asphalt_production", "2019,18800000\n2020,17100000\n", "has no column for"),
        ("population", "year,province,population\n2020,02 Madrid,6779888\n", "not a known province"),
        ("population", "year,province_code,province,population\n2020,02,Madrid,6779888\n", "contradicts"),
        ("population", "year,province,sexo,population\n2020,Madrid,Hombres,3000000\n", "only a part"),
        ("mileage", "year,turismos,autocares\n2020,262155024000,3709887000\n", "autocares"),
        ("driving_pattern", "year,category,urban,rural,interurban\n2020,bus,38,20,42\n", "put % in the header"),
        ("asphalt_production", "Año;Cutback (t)\n2021;33000\n\nAño;Emulsión (t)\n2022;10500\n", "heading inside"),
        ("asphalt_production", "Country,Year,Hot mix (Mt)\nFrance,2023,33.0\nSpain,2024,18.9\n", "'France' covers"),
        ("asphalt_production", "Año;Trimestre;Hot mix (t)\n2023;T1;4200000\n", "only a part"),
        ("asphalt_production", "year,hot_mix_t\n2023,18000000\n2024 or so,18.9 Mt\n", "not a known year"),
        ("asphalt_production", "Año;Comunidad;Hot mix (t)\n2023;Cataluña;4200000\n", "does not take"),
        ("mileage", "Año;Comunidad;Turismos (millones km)\n2019;Cataluña;52000\n", "autonomous community"),
        ("fleet", "Año;Municipio;Autobuses\n2019;Madrid;21000\n2019;Getafe;900\n", "without their provinces"),
        ("road_length", "year,province,tipo_via,km\n2022,Soria,Autovías,200\n", "only a part"),
        ("factors", "source,pollutant,value,unit,from_year\nroofing,CO,9,g/t,2019\n", "'from_year'"),
        ("factors", "source,pollutant,value\nroofing,CO,9.5\n", "has no unit"),
    ],
)
def test_what_cannot_be_used_is_refused_with_its_cause(tmp_path, dataset, content, expected):
    assert expected in refusal(tmp_path, dataset, content)


def test_all_problems_come_at_once_with_place_value_and_suggestion(tmp_path):
    rows = [
        ["Año", "Provincia", "Población"],
        [2020, "Madird", 6779888],
        [2020, "Gerona?", "mucha"],
        [2020, "Soria", -5],
    ]
    assert refusal(tmp_path, "population", workbook({"Padrón": rows}), "p.xlsx").splitlines() == [
        "population/p.xlsx, sheet 'Padrón', row 2, column 'Provincia': 'Madird' is not a known province. "
        "Did you mean Madrid?",
        "population/p.xlsx, sheet 'Padrón', row 3, column 'Población': 'mucha' is not a number. "
        "Write the number alone, with its unit in the header; leave the cell blank if it is unknown.",
        "population/p.xlsx, sheet 'Padrón', row 4, column 'Población': '-5' is negative. "
        "A quantity cannot be below zero.",
    ]


def test_a_passed_over_column_is_reported(tmp_path):
    found = reading(tmp_path, "road_length", "year,province,length_km,vehicle_km_million\n2022,02,696.5,2058.1\n")
    assert found.notices == ["Passed over column 'vehicle_km_million'."]


@pytest.mark.parametrize(
    ("text", "code"),
    [
        *[("2", "02"), ("02 Albacete", "02"), ("Coruña (A)", "15"), ("LA CORUÑA", "15"), ("Alicante/Ala", "03")],
        *[("Gerona", "17"), ("NA", "31"), ("Rioja (La)", "26"), ("13 Madrid, Comunidad de", "28"), ("ES300", "28")],
        *[("53", None), ("Castilla", None), ("Cataluña", None), ("Santander Bank", None)],
    ],
)
def test_province_spellings(text, code):
    assert find_province(text) == code


def test_every_listed_spelling_finds_its_own_province():
    for code, province in provinces().items():
        assert {find_province(name) for name in (*province.spellings, *province.plates)} == {code}


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.pdf", b"%PDF-1.7"),
        ("a.xls", b"\xd0\xcf\x11\xe0rest"),
        ("a.xlsx", b"PK\x03\x04broken"),
        ("a.csv", b"\0\1\2" * 9),
    ],
)
def test_other_kinds_of_file_are_errors(tmp_path, name, content):
    assert refusal(tmp_path, "population", content, name).startswith(f"population/{name}: is ")


@pytest.mark.parametrize("limit", ["MAX_TABLE_BYTES", "MAX_TABLE_ROWS", "MAX_TABLE_CELLS", "MAX_COLUMNS"])
def test_limits(tmp_path, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 1)
    assert "more than the limit" in refusal(tmp_path, "asphalt_production", "year,hot_mix_t\n2019,18800000\n")


def test_a_workbook_that_expands_without_reason_is_refused_unopened(tmp_path):
    with zipfile.ZipFile(tmp_path / "made", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", b" " * 60_000_000)
    assert "times its zipped size" in refusal(tmp_path, "fleet", (tmp_path / "made").read_bytes(), "a.xlsx")
