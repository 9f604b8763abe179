"""Text above, beside and below a table, and the splits that a table does not keep."""

import pytest

from tests.ingest.files import read, reading, refusal, workbook

SORIA = "Provincias;2024\n42 Soria;90.000\n"
PEOPLE = {(2024, "42", "population"): 90_000}
BUSES = "Año;Autobuses (millones km)\n2019;3750\n"


@pytest.mark.parametrize(
    ("dataset", "content"),
    [
        ("population", f";Mujeres\n{SORIA}"),
        ("population", f"Mujeres\n{SORIA}"),
        ("population", f"Población extranjera por provincias\n{SORIA}"),
        ("population", f"Población nacida en España\n{SORIA}"),
        ("population", f"Población de 16 y más años\n{SORIA}"),
        ("population", f"Población rural\n{SORIA}"),
        ("population", f"Sexo: Hombres\n{SORIA}"),
        ("population", f"Nacionalidad: Marruecos\n{SORIA}"),
        ("population", f"Age class;;Less than 15 years\n{SORIA}"),
        ("population", f"Población por país de nacimiento\n;Marruecos\n{SORIA}"),
        ("population", f";España\n{SORIA}"),
        ("population", f"{SORIA}Nota: solo mujeres\n"),
        ("population", "Mujeres;2024\n42 Soria;45.000\n"),
        ("population", "Provincias;2024;;Mujeres\n42 Soria;45.000\n"),
        ("population", "Provincias;2024\n42 Soria;45.000;Datos de mujeres empadronadas\n"),
        ("population", "Provincias;Grupo;2024\n42 Soria;Mujeres;45.000\n"),
        ("population", ";;Mujeres\nProvincias;2023;2024\n42 Soria;44.000;45.000\n"),
        ("population", "Provincias;Lugar de nacimiento;2024\n42 Soria;España;75.000\n"),
        ("population", "Provincias;Nacionalidad;2024\n42 Soria;Total extranjeros;25.000\n"),
        ("population", "Provincias;País;2024\n42 Soria;España;75.000\n42 Soria;Marruecos;2.000\n"),
        ("population", "Provincias;Sexo;2024\n42 Soria;Mujeres;45.000\n42 Soria;No consta;10\n"),
        ("population", "Provincias;Año;Población España\n42 Soria;2024;75.000\n".replace("Población ", "")),
        ("mileage", f"Recorridos, sin los eléctricos\n{BUSES}"),
        ("mileage", f"Recorridos en la red del Estado\n{BUSES}"),
        ("fleet", "Distintivo ECO\nProvincia;Turismos 2023\nSoria;500\n"),
        ("population", "Provincias;Tamaño de municipio;2024\nSoria;De 20.001 a 50.000;40.000\n"),
        ("mileage", f"Gasolina y diésel\n{BUSES}"),
        ("asphalt_production", "Producción en Cataluña\nAño;Hot mix (t)\n2023;4200000\n"),
        ("road_length", "Autopistas y autovías\nProvincia;Longitud 2022\nSoria;200\n"),
        ("driving_pattern", "Diésel\nyear;category;urban;rural;interurban\n2020;bus;0,4;0,2;0,4\n"),
    ],
)
def test_a_label_that_narrows_the_figures_stops_the_file(tmp_path, dataset, content):
    assert "only a part" in refusal(tmp_path, dataset, content)


@pytest.mark.parametrize(
    ("dataset", "content", "key"),
    [
        ("mileage", f"Vías urbanas\n{BUSES}", (2019, "bus", "urban", "mileage_km")),
        ("mileage", f"Recorridos de vehículos diésel\n{BUSES}", (2019, "bus", "diesel", "mileage_km")),
        ("mileage", f";Euro VI\n{BUSES}", (2019, "bus", "euro 6", "mileage_km")),
        ("mileage", f"Recorridos en Madrid\n{BUSES}", (2019, "bus", "28", "mileage_km")),
        ("mileage", "GNC\nyear;category;fuel;km\n2019;bus;;3e9\n", (2019, "bus", "cng", "mileage_km")),
        ("fleet", "Gasolina;Autobuses 2019\nSoria;200\n", (2019, "bus", "42", "petrol", "vehicles")),
        ("fleet", "Parque de autobuses\nProvincia;2019\nSoria;200\n", (2019, "bus", "42", "vehicles")),
        (
            "road_length",
            "Red de Carreteras del Estado. Año 2022\nProvincia;km\nSoria;579\n",
            (2022, "42", "state", "length_km"),
        ),
        (
            "factors",
            "Turismos\nsource,pollutant,value,unit\ntyre_wear,TSP,11,mg/km\n",
            ("tyre_wear", "TSP", "passenger_car", "value"),
        ),
    ],
)
def test_a_label_that_the_table_has_a_column_for_qualifies_its_values(tmp_path, dataset, content, key):
    assert list(read(tmp_path, dataset, content)) == [key]


@pytest.mark.parametrize(
    ("dataset", "title", "content"),
    [
        ("population", "Población de España por provincias y sexo", SORIA),
        ("population", "Población (hombres y mujeres), españoles y extranjeros", SORIA),
        ("population", "Sexo;Ambos sexos", SORIA),
        ("population", "Población, incluidos los extranjeros", SORIA),
        ("mileage", "Ministerio de Transportes, Movilidad y Agenda Urbana", BUSES),
        ("mileage", "Secretaría de Estado de Medio Ambiente", BUSES),
        ("mileage", "Recorridos en vías urbanas e interurbanas", BUSES),
        ("mileage", '"Madrid, marzo de 2021"', BUSES),
        ("asphalt_production", "Asociación Española de Fabricantes", "Año;Hot mix (t)\n2023;18000000\n"),
        ("road_length", "Carreteras interurbanas por comunidades autónomas", "Provincia;Longitud 2022\nSoria;3300\n"),
        ("road_length", "Distribución provincial de la red", "Provincia;Longitud 2022\nSoria;3300\n"),
    ],
)
def test_a_title_that_narrows_nothing_changes_nothing(tmp_path, dataset, title, content):
    assert read(tmp_path, dataset, f"{title}\n{content}") == read(tmp_path, dataset, content)


def test_the_name_of_a_sheet_counts_and_that_of_a_file_warns(tmp_path):
    rows = [["Provincias", 2024], ["Soria", 45_000]]
    assert "only a part" in refusal(tmp_path, "population", workbook({"Mujeres": rows}), "a.xlsx")
    assert "mentions one sex" in reading(tmp_path, "population", SORIA, "mujeres.csv").notices[0]


@pytest.mark.parametrize("title", ["Autobuses por 1.000 habitantes", "Matriculaciones de autobuses", "Porcentaje"])
def test_ratios_and_flows_are_not_a_fleet(tmp_path, title):
    assert "says that the figures are" in refusal(tmp_path, "fleet", f"{title}\nProvincia;Autobuses 2019\nSoria;20\n")


def test_ranks_and_percentages_beside_the_counts_are_passed_over(tmp_path):
    content = "Provincia;Autobuses 2019;%;Rango;Autobuses por 1.000 habitantes\nSoria;200;0,3;50;2\n"
    assert read(tmp_path, "fleet", content) == {(2019, "bus", "42", "vehicles"): 200}
    assert "'Rango'" in reading(tmp_path, "fleet", content).notices[0]


def test_parts_without_a_total_are_added_with_a_note(tmp_path):
    content = "Provincias;Lugar de nacimiento;Periodo;Total\nSoria;España;2024;75000\nSoria;Extranjero;2024;15000\n"
    found = reading(tmp_path, "population", content)
    assert read(tmp_path, "population", content) == PEOPLE
    assert list(found.tables["population"].note) == ["The sum of 'España' and 'Extranjero'"]
    assert "were added up" in found.notices[0]


@pytest.mark.parametrize(
    "content",
    [
        "Provincia;Población 2024\nSoria;90000\n",
        "Municipios;Periodo;Total\n42 Soria;2024;90.000\n42173 Soria;2024;40.000\n42001 Abejar;2024;300\n",
        "Municipios;Periodo;Total\n42173 Soria;2024;60.000\n42001 Abejar;2024;30.000\n",
        "Provincia;Población 2024\nUnidad;miles\nSoria;90\n",
        ";Población por secciones\n;Unidades: personas\n;;Total;Mujeres\n;Provincia;2024;2024\n;Soria;90000;44000\n",
        "Provincia;pob_2024\nSoria;90000\n",
        "CPRO;POB24;HOMBRES;MUJERES\n42;90000;46000;44000\n",
        "Provincia;Población a 1 de enero de 2024\nSoria;90000\n",
        "Provincia;Año;Población España;Población extranjero\nSoria;2024;75000;15000\n",
        "Provincia;sex;2024\nSoria;T;90000\nSoria;M;46000\nSoria;F;44000\n",
        ";2024;;\n;Total;Española;Marruecos\nSoria;90000;75000;2000\n",
        "Sexo;Hombres;Mujeres\nAño;2024;2024\nProvincia;;\nSoria;46000;44000\n",
        "Hombres\nProvincia;2024\nSoria;46000\n\nMujeres\nProvincia;2024\nSoria;44000\n",
        ";2024\n42 Soria;90000\n    42173 Soria;40000\n    42020 Almazán;5000\n",
        ";1 de julio de 2024;1 de enero de 2024;1 de octubre de 2023\nSoria;90400;90000;89000\n",
        "Provincia;Periodo;Total\nSoria;01/07/2024;90400\nSoria;01/01/2024;90000\n",
    ],
)
def test_layouts_of_one_population(tmp_path, content):
    assert read(tmp_path, "population", content) == PEOPLE


def test_a_fleet_is_that_of_the_last_day_of_the_year(tmp_path):
    content = "Fecha;Provincia;Autobuses\n2023-01-01;Soria;190\n2023-12-31;Soria;200\n2024-06-30;Soria;210\n"
    assert read(tmp_path, "fleet", content) == {(2023, "bus", "42", "vehicles"): 200}
    assert reading(tmp_path, "fleet", content).notices == [
        "Of several dates in a year, used 31 December. 2024 has no such date, and is left out."
    ]
    assert "none is 31 December" in refusal(tmp_path, "fleet", content.replace("12-31", "09-30"))


def test_a_lone_date_that_is_not_the_usual_one_is_used_with_a_warning(tmp_path):
    content = "Provincia;1 de julio de 2024\nSoria;90000\n"
    assert read(tmp_path, "population", content) == PEOPLE
    assert "are not of 1 January" in reading(tmp_path, "population", content).notices[0]


def test_rows_before_the_first_heading_are_not_taken_for_the_total(tmp_path):
    assert "only a part" in refusal(tmp_path, "population", "Provincia;2024\nSoria;46000\nMujeres\nSoria;44000\n")
