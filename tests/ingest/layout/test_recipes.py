"""Tables that a recipe describes."""

import random
import re
import tomllib

import pytest

from inventory_assets.ingest.files import RawFile
from inventory_assets.ingest.table_file import read_table_file
from inventory_assets.model.configuration.settings import FileOptions
from inventory_assets.model.declarations.datasets import DATASETS
from inventory_assets.model.names.units import Unit, find_unit, unit_name
from tests.ingest.files import pasted, read, reading, refusal, text, workbook


def keys(toml):
    return FileOptions.model_validate(tomllib.loads(toml)).model_dump(exclude_unset=True)


COUNTS = """Aforos de tráfico

Prov;Rede;Treito;Lonx;IMD;IMD_P;Estación
AC;Primaria;AC-552 a;10500;14000;900;7
LU;Local;LU-530 a;8200;2500;200;8
LU;Proxecto;LU-999;4000;0;0;9
"""
ITS_RECIPE = """
header_row = 3
columns = { Prov = "province", Treito = "section", Lonx = "length_km", IMD = "daily_vehicles", IMD_P = "daily_heavy" }
units = { Lonx = "m" }
values = { Prov = { AC = "A Coruña" } }
where = { Rede = ["Local", "Primaria"] }
fixed = { year = 2024, owner = "regional" }
"""


def test_a_recipe_reads_what_the_guess_cannot_and_cites_the_file_as_written(tmp_path):
    found = reading(tmp_path, "traffic_counts", COUNTS, **keys(ITS_RECIPE))
    lengths = found.tables["traffic_counts"].query("quantity == 'length_km'")
    cited = ["year", "province_code", "owner", "value", "row_number", "column_name", "as_written", "scale"]
    assert lengths[cited].to_numpy().tolist() == [
        [2024, "15", "regional", 10.5, 4, "Lonx", "10500", 0.001],
        [2024, "27", "regional", 8.2, 5, "Lonx", "8200", 0.001],
    ]
    assert found.notices == ["Its recipe leaves out column 'Estación', and 1 row (6)."]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("Treito =", "Tramo =", "has no column 'Tramo', which its recipe names in `columns`"),
        ("{ Rede =", "{ Red =", "has no column 'Red', which its recipe names in `where`. Did you mean Rede?"),
        ('["Local", "Primaria"]', '"Estatal"', "has no row with 'Estatal'"),
        ('"Primaria"]', '"Primara"]', "Did you mean 'Primaria'?"),
        ('["Local", "Primaria"]', '"Local", Prov = "AC"', "has no row that meets all of `where`"),
        ('"length_km"', '"lenght_km"', "Did you mean length_km?"),
        ('"section"', '"?"', "calls column 'Treito' '?'"),
        ("year = 2024, ", "", "gives no year"),
        ('"regional"', '"Xunta"', "'Xunta', which is not a known owner"),
        ('owner = "regional"', 'province = "Lugo"', "contradicts the province that is given for every row"),
        ('owner = "regional"', 'fuel = "diesel"', "'fuel' in `fixed`, which traffic_counts does not take"),
        ('Lonx = "m"', 'Lonx = "t"', "is in t, where km is needed"),
        ('Lonx = "m"', 'Prov = "m"', "has a unit for column 'Prov'"),
        ('Lonx = "m"', 'Lonx = "km"', "longer than any road in A Coruña"),
        ("header_row = 3", "header_row = 2", "has nothing in its recipe's `header_row`"),
        ("header_row = 3", "header_row = 1", "has no column 'Prov'"),
    ],
)
def test_a_recipe_that_does_not_fit_is_an_error(tmp_path, old, new, message):
    assert message in refusal(tmp_path, "traffic_counts", COUNTS, **keys(ITS_RECIPE.replace(old, new)))


def test_a_refusal_ends_with_a_recipe_that_works_only_once_it_is_filled_in(tmp_path):
    content = "Producció\n\nAny;Calenta (kt);Plantes\n2022;17100;301\n2023;18200;310\n"
    partial = refusal(tmp_path, "asphalt_production", content).split("\n\n")[-1]
    assert dict(pasted(partial).columns) == {"Any": "?", "Calenta (kt)": "?", "Plantes": "?"}
    assert 'is still "?"' in refusal(tmp_path, "asphalt_production", content, **pasted(partial).stated)
    filled = partial.replace('(kt)" = "?"', '(kt)" = "hot_mix_t"').replace('Any = "?"', 'Any = "year"')
    filled = re.sub(r'.* = "\?"', "", filled)
    found = read(tmp_path, "asphalt_production", content, **pasted(filled).stated)
    assert found == {(2022, "hot_mix_t"): 17.1e6, (2023, "hot_mix_t"): 18.2e6}


def test_no_recipe_is_offered_for_a_table_that_says_it_is_a_part(tmp_path):
    message = refusal(tmp_path, "population", "Mujeres\nprovince,2024\nSoria,45000\nSoria,44000\n")
    assert "only a part" in message
    assert "columns." not in message


HOT_MIX = {(2022, "hot_mix_t"): 17e6, (2023, "hot_mix_t"): 18e6}
BY_YEAR = 'columns = { Any = "year", Mescla = "hot_mix_t" }\n'
MONTHS = [
    "enero",
    "febrero",
    "marzo",
    "abril",
    "mayo",
    "junio",
    "julio",
    "agosto",
    "septiembre",
    "octubre",
    "noviembre",
    "diciembre",
]


@pytest.mark.parametrize(
    ("content", "recipe"),
    [
        (
            "2022,17,x\n2023,18,y\n",
            'header_row = 0\ncolumns = { "#1" = "year", "#2" = "hot_mix_t" }\nunits."#2" = "Mt"',
        ),
        ("ANY,MESCLA (kt)\n2022,17000\n2023,18000\n", 'columns = { any = "year", "mescla (kt)" = "hot_mix_t" }'),
        ("Any,Mescla\n,kt\n2022,17000\n2023,18000\n", BY_YEAR),
        (
            "Any,Mescla\n2022,17\n2022-23,35\n2023,18\nx,1\n",
            f'{BY_YEAR}fixed.unit = "Mt"\nskip_rows = [3]\nlast_row = 4',
        ),
        (
            ",,Zona,2022,2023\n,,Tot,17,18\n,,Nord,1,2\n",
            'columns.YYYY = "hot_mix_t"\nunits.YYYY = "Mt"\nwhere."#3" = "Tot"',
        ),
        (
            "Any,Mescla,Mescla\n,calenta,freda\n2022,17e6,1\n2023,18e6,2\n",
            'header_row = [1, 2]\ncolumns = { Any = "year", "Mescla / calenta" = "hot_mix_t" }',
        ),
        (
            "Any,Què,Quant,En\n2022,MBC,17,Mt\n2023,calenta,18000,kt\n",
            'columns = { Any = "year", "Què" = "quantity", Quant = "value", En = "unit" }\n'
            'values."Què".calenta = "MBC"',
        ),
        (
            "Any,A,B\n2022,16.5,500\n2023,18,-\n",
            'columns = { Any = "year", A = "hot_mix_t", B = "hot_mix_t" }\nadd_up = ["A", "B"]\n'
            'units = { A = "Mt", B = "kt" }\nvalues.B."-" = 0',
        ),
        (
            "Any,Planta,Mescla\n2022,a,8.5e6\n,b,8.5e6\n,Total,17e6\n2023,a,9e6\n,,9e6\n",
            f'{BY_YEAR}add_up = ["Planta"]\nfill_down = ["Any"]\nvalues.Planta."" = "others"',
        ),
        (
            text(
                [
                    ["Any", "Mes", "Mescla"],
                    *([y, m, 10**6 + (m == "mayo") * (y - 2017) * 10**6] for y in (2022, 2023) for m in MONTHS),
                ]
            ),
            f'{BY_YEAR}add_up = ["Mes"]',
        ),
        ("year,hot_mix_t,Estat\n2022,17,bo\n2023,18,bo\n2023,11,vell\n", 'where.Estat = "bo"\nunits.hot_mix_t = "Mt"'),
    ],
    ids=[
        "no header",
        "the header's own unit",
        "a row of units",
        "rows left out",
        "years across, after a margin",
        "two header rows",
        "a long table",
        "columns that add up",
        "rows that add up",
        "months",
        "only corrections to the guess",
    ],
)
def test_many_layouts_of_one_table(tmp_path, content, recipe):
    assert read(tmp_path, "asphalt_production", content, **keys(recipe)) == HOT_MIX


@pytest.mark.parametrize(
    ("content", "recipe", "message"),
    [
        ("En milers (kt)\nAny,Mescla\n2022,1700000\n", BY_YEAR, "has no unit in its recipe, though the sheet says"),
        ("Any,Mescla\n2022,17\n", BY_YEAR, "outside the plausible"),
        ("Any,Mescla,Mescla\n2022,17e6,2e6\n", BY_YEAR, 'name one by position: "#2" or "#3"'),
        ("Any,Planta,Mescla\n2022,a,9e6\n2022,b,9e6\n", BY_YEAR, "is a second value"),
        ("Any,Planta,Mescla\n2022,a,9e6\n2022,b,\n", f'{BY_YEAR}add_up = ["Planta"]', "is a missing part of a sum"),
        (
            "Any,Planta,Mescla\n2022,a,9000000\n2022,Nord Total,9000000\n2022,b,8000000\n",
            f'{BY_YEAR}add_up = ["Planta"]',
            "is a total, but its parts add up to 17,000,000",
        ),
        (
            "Any,A,B,C\n2022,9000000,8000000,2000000\n",
            'columns = { Any = "year", A = "hot_mix_t", B = "hot_mix_t", C = "hot_mix_t" }\nadd_up = ["A", "B"]',
            "its parts add up to 17,000,000",
        ),
        ("Any,Mes,Mescla\n2022,enero,2e6\n2022,febrero,2e6\n", f'{BY_YEAR}add_up = ["Mes"]', "not every month"),
        (
            "Zona,Any,Mescla\nTot,2022,17e6\n,2023,18e6\n",
            f'{BY_YEAR}where.Zona = "Tot"',
            "may continue the label above",
        ),
    ],
)
def test_a_recipe_does_not_let_a_doubtful_figure_through(tmp_path, content, recipe, message):
    assert message in refusal(tmp_path, "asphalt_production", content, **keys(recipe))


@pytest.mark.parametrize(
    ("content", "more"),
    [
        ("Mujeres\nP,Sexo,H\nSoria,,45000\n", ""),
        ("P,Sexo,H\nSoria,Mujeres,45000\nSoria,x,1\n", 'where.Sexo = "Mujeres"'),
    ],
)
def test_what_speaks_against_a_recipe_is_a_warning(tmp_path, content, more):
    recipe = keys(f'columns = {{ P = "province", H = "population" }}\nfixed.year = 2024\n{more}')
    assert "'Mujeres' may limit the figures to one sex" in reading(tmp_path, "population", content, **recipe).notices[0]


def test_headings_in_the_files_own_words(tmp_path):
    content = ";Unitats\nXirona\ncotxes;400000\nguaguas;900\nLleida\ncotxes;250000\nguaguas;500\n"
    recipe = """
    columns = { "#1" = ["province", "category"], Unitats = "vehicles" }
    values."#1" = { Xirona = "Girona", cotxes = "passenger_car", guaguas = "bus" }
    fixed.year = 2024
    """
    assert {key[1:3]: value for key, value in read(tmp_path, "fleet", content, **keys(recipe)).items()} == {
        ("passenger_car", "17"): 400_000,
        ("bus", "17"): 900,
        ("passenger_car", "25"): 250_000,
        ("bus", "25"): 500,
    }


def test_several_sheets_and_two_tables_on_one(tmp_path):
    table = [["On", "N"], ["Soria", 50_000]]
    content = workbook({"a": [*table, [], ["On", "N"], ["Soria", 200]], "b": table, "c": table})
    recipe = """
    columns = { On = "province", N = "vehicles" }
    fixed.year = 2024
    sheets = [
        { sheet = "a", last_row = 2, fixed.category = "cars" },
        { sheet = "a", header_row = 4, fixed.category = "bus" },
        { sheet = "b", fixed = { category = "cars", year = 2023 } },
    ]
    """
    found = reading(tmp_path, "fleet", content, "a.xlsx", **keys(recipe))
    assert found.tables["fleet"][["year", "category", "value", "sheet", "row_number"]].to_numpy().tolist() == [
        [2024, "passenger_car", 50_000, "a", 2],
        [2024, "bus", 200, "a", 5],
        [2023, "passenger_car", 50_000, "b", 2],
    ]
    assert "Its recipe leaves out sheet 'c'." in found.notices


def test_the_table_of_a_folder_is_known_by_its_columns(tmp_path):
    recipe = 'columns = { Gas = "pollutant", FE = "value" }\nunits.FE = "kg/Mg"\nfixed.source = "roofing"'
    found = reading(tmp_path, "factors", "Gas,FE\nNMVOC,0.13\n", **keys(recipe)).tables
    assert found["emission_factors"][["value", "unit"]].to_numpy().tolist() == [[130, "g/t"]]


@pytest.mark.parametrize("seed", range(20))
def test_what_a_recipe_adds_up_is_the_sum_of_the_rows_that_it_selects(tmp_path, seed):
    chance = random.Random(seed)
    rows = [
        [year, plant, chance.choice("ab"), chance.randint(1, 999), chance.randint(1, 999)]
        for year in (2021, 2022)
        for plant in range(chance.randint(3, 9))
    ] + [[year, 99, "a", 1, 1] for year in (2021, 2022)]
    chance.shuffle(rows)
    recipe = """
    columns = { Y = "year", A = "value", B = "value" }
    add_up = ["A", "B", "P"]
    where.K = "a"
    fixed = { series = "paint", unit = "t" }
    """
    found = read(tmp_path, "other_activity", text([list("YPKAB"), *rows]), **keys(recipe))
    assert found == {
        (year, "paint", "value"): sum(sum(row[3:]) for row in rows if row[0] == year and row[2] == "a")
        for year in (2021, 2022)
    }


@pytest.mark.parametrize("base", ["t", "km", "m2", "count", "fraction", "g/t", "g/km", "g/count", "g/m2"])
def test_every_unit_has_a_name_that_reads_back(base):
    units = [Unit(base, exponent) for exponent in range(-9, 10)] + [Unit("fraction", -2, "PM2.5"), Unit("", 3)]
    assert [find_unit(unit_name(unit)) for unit in units] == units


PLANTS = "Año;Planta;Tipo;Quente;Morna\n2021;Norte;A;9000000;500000\n2021;Sur;A;9100000;300000\n"
ADDED = keys("""
columns = { "Año" = "year", Quente = "hot_mix_t", Morna = "hot_mix_t" }
add_up = ["Quente", "Morna", "Planta", "Tipo"]
""")


@pytest.mark.parametrize("labels", ["Total;Total", "Total;", "España;"])
def test_a_total_among_rows_and_columns_that_add_up_is_checked_and_not_added(tmp_path, labels):
    total = f"2021;{labels};18100000;800000\n"
    assert read(tmp_path, "asphalt_production", PLANTS + total, **ADDED) == {(2021, "hot_mix_t"): 18.9e6}
    wrong = PLANTS + total.replace("800000", "1800000")
    assert "its parts add up to 18,900,000" in refusal(tmp_path, "asphalt_production", wrong, **ADDED)


def test_a_total_of_plants_by_month_is_not_added(tmp_path):
    rows = [[2021, month, plant, t] for month in range(1, 13) for plant, t in (("N", 7e5), ("S", 8e5), ("Total", 15e5))]
    recipe = {"columns": {"y": "year", "m": "month", "t": "hot_mix_t"}, "add_up": ["p"]}
    assert read(tmp_path, "asphalt_production", text([list("ympt"), *rows]), **recipe) == {(2021, "hot_mix_t"): 18e6}


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("2021;;;18100000;800000", "may be a part or a total"),
        ("2021;Total;A;18100000;800000", "is a subtotal among the rows"),
        ("2021;de la cual, reciclada;A;1400000;0", "seems to be a part of another"),
        ("2021;  Lugo;A;1400000;0", "seems to be a part of another"),
    ],
)
def test_a_row_that_lies_within_others_is_not_added(tmp_path, row, message):
    book = workbook({"t": [line.split(";") for line in (PLANTS + row).splitlines()]})
    assert message in refusal(tmp_path, "asphalt_production", book, "file.xlsx", **ADDED)


PAINT = {"columns": {"#1": "year", "#2": "value"}, "header_row": 2, "fixed": {"series": "paint_t", "unit": "t"}}
MONTHS = {"columns": {"y": "year", "m": "month", "t": "hot_mix_t"}}


@pytest.mark.parametrize(
    ("dataset", "content", "recipe", "notice"),
    [
        ("asphalt_production", PLANTS + "2021;Ibérica;A;18100000;800000", ADDED, "row 4 equals rows 2-3"),
        ("other_activity", "Pintura (miles de toneladas)\nAño;Pintura\n2020;12", PAINT, "in t, though the sheet says"),
        ("traffic_counts", COUNTS.replace("tráfico", "tráfico 1999"), keys(ITS_RECIPE), "the title says 1999"),
        (
            "asphalt_production",
            text([list("ymt"), *([2021, month, 1500000 * (month < 12)] for month in range(1, 13))]),
            MONTHS,
            "2021 has a month of 0",
        ),
    ],
)
def test_what_speaks_against_a_recipe_is_warned_of(tmp_path, dataset, content, recipe, notice):
    path = tmp_path / "file.csv"
    path.write_text(content, encoding="utf-8")
    raw = RawFile(path, f"{dataset}/file.csv", "", FileOptions(**recipe))
    assert notice in " ".join(read_table_file(raw, DATASETS[dataset]).notices)
