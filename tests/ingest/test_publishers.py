"""INE's, DGT's and the transport observatory's own layouts."""

import gzip
import shutil
from itertools import product

import pandas as pd
import pytest

from inventory_assets.model.names.provinces import provinces
from tests.ingest.files import CODES, by_key, clean_refusal, cleaned, read, reading, refusal, spanish, text, workbook
from tests.projects import build, publisher_sample, put, query


@pytest.mark.slow
@pytest.mark.parametrize(
    ("dataset", "name", "count"),
    [("population", "ine_2852_population.csv", 52 * 22), ("fleet", "DatosMunicipalesGeneral_2024.xlsx", 52 * 6)],
)
def test_a_real_download_gives_exactly_the_bundled_figures(unbuilt, dataset, name, count):
    bundled = by_key(cleaned(unbuilt, dataset)[dataset], dataset)
    shutil.copy(publisher_sample(name), unbuilt.data_raw / dataset)
    tables = cleaned(unbuilt, dataset)
    assert by_key(tables[dataset], dataset) == bundled
    assert (tables[dataset].file == f"{dataset}/{name}").sum() == count
    assert not any(tables["input_files"].notices)


def test_ine_full_table_counts_nobody_twice(tmp_path):
    rows = [["Total Nacional", "Provincias", "Municipios", "Sexo", "Edad", "Periodo", "Total"]]
    places = [
        ("", "", 500_000),
        ("42 Soria", "", 90_000),
        ("42 Soria", "42173 Soria", 40_000),
        ("44 Teruel", "", 134_000),
    ]
    for province, town, people in places:
        for sex, of_sex in (("Ambos sexos", people), ("Hombres", people // 2), ("Mujeres", people // 2)):
            for age, count in (("Todas las edades", of_sex), ("0 años", of_sex // 100)):
                rows.append(["Total Nacional", province, town, sex, age, "1 de enero de 2022", spanish(count)])
                rows.append(["Total Nacional", province, town, sex, age, "1 de enero de 2023", ".."])
    expected = {(2022, "42", "population"): 90_000, (2022, "44", "population"): 134_000}
    assert read(tmp_path, "population", "\ufeff" + text(rows, ";")) == expected
    assert read(tmp_path, "population", text([row[::-1] for row in rows], ";")) == expected


def test_ine_communities_are_subtotals(tmp_path):
    rows = [["Total Nacional", "Comunidades y Ciudades Autónomas", "Provincias", "Periodo", "Total"]]
    places = [("11 Extremadura", "", 1_050_000), ("11 Extremadura", "06 Badajoz", 660_000)]
    places += [
        ("11 Extremadura", "10 Cáceres", 390_000),
        ("13 Madrid, Comunidad de", "", 7_000_000),
        ("", "", 48_000_000),
    ]
    rows += [["Total Nacional", region, province, 2024, spanish(people)] for region, province, people in places]
    assert {key[1]: value for key, value in read(tmp_path, "population", text(rows, ";")).items()} == {
        "06": 660_000,
        "10": 390_000,
        "28": 7_000_000,
    }
    rows[1][-1] = "1.150.000"
    assert "parts add up to 1,050,000" in refusal(tmp_path, "population", text(rows, ";"))


def test_men_and_women_without_a_total_are_added(tmp_path):
    content = "Provincias;Sexo;Periodo;Total\n42 Soria;Hombres;2022;45.000\n42 Soria;Mujeres;2022;44.000\n"
    assert read(tmp_path, "population", content) == {(2022, "42", "population"): 89_000}


def test_yearbook_with_years_across(tmp_path):
    rows = [["Población por provincias"], [], [None, 2020, 2021], ["Total", 1_490_000, 1_500_000]]
    rows += [["Balears (Illes)", 1_170_000, 1_180_000], ["Rioja (La)", 320_000, 320_000], [], ["(1) Cifras oficiales"]]
    found = read(tmp_path, "population", workbook({"Tabla": rows}), "anuario.xlsx")
    assert found[2021, "07", "population"] == 1_180_000
    assert len(found) == 4


def test_dgt_yearbook_sheet(tmp_path):
    header = [
        "PROVINCIAS",
        "CAMIONES",
        "FURGONETAS",
        "AUTOBUSES",
        "TURISMOS",
        "MOTOCICLETAS",
        "OTROS\nVEHÍCULOS",
        "TOTAL",
    ]
    rows = [["Parque de vehículos por provincias. Año 2023"], [], header]
    rows += [["Alicante/Ala", 90, 80, 2, 1000, 170, 8, 1350], ["Palmas (Las)", 10, 20, 3, 600, 70, 7, 710]]
    rows += [["Total", 100, 100, 5, 1600, 240, 15, 2060]]
    found = read(tmp_path, "fleet", workbook({"V_4": rows}), "anuario.xlsx")
    assert found[2023, "bus", "35", "vehicles"] == 3
    assert found[2023, "lorry", "03", "vehicles"] == 90
    assert found[2023, "all_vehicles", "03", "vehicles"] == 1350
    assert len(found) == 14


def otle(skip=()):
    """Each province has 1,234.5 km of regional roads, 100 provincial and, outside Bizkaia, 300 of the State's."""
    rows = [["year", "comunidad", "provincia", "Titularidad", "tipo_via", "longitud"]]
    roads = [("Estado", "Autovías", "100"), ("Estado", "Convencionales", "200")]
    roads += [
        ("Comunidades Autónomas", "Convencionales", "1.234,5"),
        ("Diputaciones y Cabildos", "Convencionales", "100"),
    ]
    for code, province in provinces().items():
        rows += [
            [2022, province.region, province.name, *road] for road in roads[2 * (code == "48") :] if code not in skip
        ]
    return "\ufeff" + text(rows)


@pytest.mark.slow
def test_with_a_full_road_table_plants_use_all_roads_and_paving_the_states(project):
    put(project, "road_length/377.csv", otle())
    sql = """FROM provincial_shares WHERE year = 2020 AND province_code = '48' AND category IN ('hot_mix', 'batch')
             ORDER BY source"""
    plants, paving = query(build(project), sql)
    assert plants["share"] == pytest.approx(1334.5 / (52 * 1334.5 + 51 * 300))
    assert (plants["proxy"], plants["quality"]) == ("all_roads", "held+proxy")
    assert (paving["proxy"], paving["share"]) == ("state_roads", 0)
    (summed,) = query(project, "FROM road_length WHERE province_code = '01' AND owner = 'state'")
    assert (summed["value"], summed["summed_rows"]) == (300, "2-3")


def test_state_roads_beside_a_total_give_both(tmp_path):
    found = read(tmp_path, "road_length", "year,province,Estado,Total\n2022,Soria,579.3,3300\n")
    assert found == {(2022, "42", "state", "length_km"): 579.3, (2022, "42", "length_km"): 3300}


def test_a_proxy_that_lacks_provinces_lists_them_unless_declared_absent(unbuilt):
    put(unbuilt, "road_length/377.csv", otle(skip=("51", "52")))
    assert "2022 (provincial, regional) lacks 51 Ceuta, 52 Melilla" in clean_refusal(unbuilt, "road_length")
    put(unbuilt, "road_length/377.citation.toml", 'absent_provinces = ["Ceuta", 52]')
    assert len(cleaned(unbuilt, "road_length")["road_length"]) == 52 * 3


def test_a_proxy_that_sums_to_zero_is_refused(unbuilt):
    put(unbuilt, "road_length/zero.csv", text([["year", "province", "km"], *([2023, code, 0] for code in CODES)]))
    assert "2023 is zero in every province" in clean_refusal(unbuilt, "road_length")


@pytest.mark.parametrize(
    ("name", "years"),
    [
        ("ine_61439.xlsx", [2023]),
        ("pobmun17.xlsx", [2017]),
        pytest.param("ine_68538.csv.xz", [2022, 2023, 2024], marks=pytest.mark.slow),
    ],
)
def test_a_real_population_file_agrees_with_the_bundled_figures(unbuilt, tmp_path, name, years):
    bundled = by_key(cleaned(unbuilt, "population")["population"], "population")
    found = read(tmp_path, "population", publisher_sample(name).read_bytes(), name)
    keys = [(year, code, "population") for year in years for code in CODES]
    assert [found[key] for key in keys] == [bundled[key] for key in keys]


@pytest.mark.parametrize("year", [2019, 2025])
def test_a_real_yearbook_gives_each_class_once(unbuilt, year):
    sample = publisher_sample(f"dgt_yearbook_{year}.xlsx")
    expected = pd.read_csv(sample.parents[1] / "statistics/fleet_yearbook.csv", dtype={"province_code": str})
    expected = expected[expected.year == year].melt(["year", "province_code"], var_name="category").dropna()
    shutil.copy(sample, unbuilt.data_raw / "fleet")
    fleet = cleaned(unbuilt, "fleet")["fleet"].query("year == @year and province_code != ''")
    found = fleet.groupby(["category", "province_code"]).value.sum()
    assert [found[row.category, row.province_code] for row in expected.itertuples()] == list(expected.value)


@pytest.mark.slow
def test_eurostats_real_bulk_file_gives_every_province(tmp_path):
    sample = publisher_sample("estat_demo_r_pjanaggr3.tsv")
    found = read(tmp_path, "population", gzip.compress(sample.read_bytes(), 1), f"{sample.name}.gz")
    assert len(found) == 52 * 10
    assert found[2024, "15", "population"] == 1_128_449
    assert sum(found[2024, code, "population"] for code in CODES) == 48_619_695


def sdmx(places, ages=("TOTAL", "Y_LT15")):
    rows = [["DATAFLOW", "LAST UPDATE", "freq", "unit", "sex", "age", "geo", "TIME_PERIOD", "OBS_VALUE", "OBS_FLAG"]]
    for (geo, people), sex, age in product(places.items(), "TMF", ages):
        count = people // (1 if sex == "T" else 2) // (1 if age == "TOTAL" else 10)
        flag = "p" * (geo == "ES417")
        rows.append(["ESTAT:DEMO_R_PJANAGGR3(1.0)", "01/03/25 23:00:00", "A", "NR", sex, age, geo, 2024, count, flag])
    return text(rows)


ISLANDS = {"ES531": 180_000, "ES532": 950_000, "ES533": 100_000}


def test_eurostats_sdmx_with_islands_summed_to_their_province(tmp_path):
    content = sdmx(
        {"FR101": 2_100_000, "ES4": 5_500_000, "ES417": 90_000, "ES704": 127_000, "ES705": 863_000} | {"ES708": 163_000}
    )
    assert read(tmp_path, "population", content) == {
        (2024, "42", "population"): 90_000,
        (2024, "35", "population"): 1_153_000,
    }
    assert reading(tmp_path, "population", content).notices == ["Eurostat flags values: provisional in row 14-19."]
    labelled = content.replace(",ES417,", ",ES417:Soria,").replace(",T,TOTAL,", ",T:Total,TOTAL:Total,")
    assert read(tmp_path, "population", labelled) == read(tmp_path, "population", content)


def test_eurostats_tsv_with_flags_and_gaps(tmp_path):
    content = "freq,unit,sex,age,geo\\TIME_PERIOD\t2023 \t2024 \nA,THS,T,TOTAL,ES417\t89.5 bp\t: c\n"
    assert read(tmp_path, "population", content, "a.tsv") == {(2023, "42", "population"): 89_500}


@pytest.mark.parametrize(
    "content",
    [
        sdmx({"ES531": 180_000, "ES532": 950_000}),
        sdmx(ISLANDS, ages=["Y15-64"]),
        sdmx(ISLANDS).replace("freq", "citizen").replace(",A,", ",NAT,"),
    ],
    ids=["an island is missing", "one age group", "one citizenship"],
)
def test_a_part_of_eurostats_table_is_refused(tmp_path, content):
    assert "only a part" in refusal(tmp_path, "population", content)


def test_eurostats_flag_p_is_provisional(tmp_path):
    bulk = "freq,unit,sex,age,geo\\TIME_PERIOD\t2023 \t2024 \nA,NR,T,TOTAL,ES417\t89000 b\t90000 ep\n"
    for content, name in ((bulk, "a.tsv"), (sdmx({"ES242": 135_000, "ES417": 90_000}), "a.csv")):
        rows = reading(tmp_path, "population", content, name).tables["population"]
        assert list(rows.quality) == ["reported", "provisional"]
    one_island = sdmx(ISLANDS).replace("ES533,2024,100000,", "ES533,2024,100000,p")
    assert list(reading(tmp_path, "population", one_island).tables["population"].quality) == ["provisional"]


def test_eurostats_older_export(tmp_path):
    rows = [["TIME", "GEO", "SEX", "UNIT", "Value", "Flag and Footnotes"]]
    rows += [
        [2018, geo, "Total", "Number", people, ""] for geo, people in (("FR101", "2,000,000"), ("ES417", "90,000"))
    ]
    assert read(tmp_path, "population", text(rows)) == {(2018, "42", "population"): 90_000}


@pytest.mark.slow
def test_ines_real_pivot_gives_the_first_of_january(tmp_path):
    found = read(tmp_path, "population", publisher_sample("ine_9687.csv.xz").read_bytes(), "ine_9687.csv.xz")
    assert found[2017, "02", "population"] == 391_580


def test_no_advice_lets_july_stand_for_january(tmp_path):
    content = "\t1 de julio de 2017\t1 de enero de  2017\nSoria\t91000\t90000\n"
    assert read(tmp_path, "population", content) == {(2017, "42", "population"): 90_000}
    assert "ignore_columns" not in refusal(tmp_path, "population", content.replace("enero", "enreo"))


def test_municipalities_under_their_own_code_are_added(tmp_path):
    content = "Código provincia;Código Municipio;NOMBRE;Población\n01;0014;Villa A;101000\n01;0029;Villa B;1200\n"
    assert read(tmp_path, "population", content, year=1998) == {(1998, "01", "population"): 102_200}
    with_total = f"{content}01;0000;Total;102200\n"
    assert read(tmp_path, "population", with_total, year=1998) == {(1998, "01", "population"): 102_200}


@pytest.mark.slow
def test_coress_real_workbook_gives_road_fuel_for_whole_years(tmp_path):
    found = read(tmp_path, "other_activity", publisher_sample("cores_consumos_pp.xlsx").read_bytes(), "cores.xlsx")
    assert [year for year, _, _ in found] == list(range(1996, 2016))
    assert found[2015, "road_fuel_t", "value"] == pytest.approx(26_429_395, abs=0.5)


def test_coperts_workbook_gives_each_folder_its_own_sheet(tmp_path):
    header, buses = ["Category", "Fuel", "Segment", "Euro Standard", 2020], ["Buses", "Diesel", "Midi", "Euro V"]
    sheets = {"STOCK": 30_000, "MEAN_ACTIVITY": 50_000, "URBAN_PEAK_SHARE": 0.2}
    content = workbook({name: [header, [*buses, value]] for name, value in sheets.items()})
    for dataset, expected in (("fleet", ("vehicles", 30_000)), ("mileage", ("mean_mileage_km", 50_000))):
        assert [(key[-1], value) for key, value in read(tmp_path, dataset, content, "a.xlsx").items()] == [expected]
    assert "other figures than mileage" in refusal(tmp_path, "mileage", content, "a.xlsx", sheet="STOCK")


@pytest.mark.parametrize(
    "content",
    [
        "year;category;mean_mileage_km\n2020;Camiones;18000\n",
        "year;Recorrido medio Turismos;Recorrido medio Camiones\n2020;12000;18000\n",
        "Camiones\nyear;mean_mileage_km\n2020;18000\n",
    ],
)
def test_dgts_lorries_are_not_the_inventorys_in_mileage(tmp_path, content):
    assert "It is a class of DGT's" in refusal(tmp_path, "mileage", content)


def test_a_recipe_may_say_which_category_a_class_of_dgts_is(tmp_path):
    content, words = "year;category;mean_mileage_km\n2020;Camiones;18000\n", {"category": {"Camiones": "heavy_duty"}}
    assert read(tmp_path, "mileage", content, values=words) == {(2020, "heavy_duty", "mean_mileage_km"): 18_000}
