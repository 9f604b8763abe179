"""The bundled data against the ministry's printed results."""

import pytest

from inventory_assets.model.configuration.settings import Settings
from tests.projects import edit, inventory, national, query


@pytest.mark.parametrize(
    ("source", "pollutant", "year", "printed"),
    [
        ("paving", "NMVOC", 2016, "752.4"),
        ("paving", "NMVOC", 2020, "584.7"),
        ("asphalt_plants", "NOx", 2022, "608.76"),
        ("roofing", "TSP", 2017, "240.63"),
        ("road_abrasion", "TSP", 2020, "6664.49"),
    ],
)
def test_headline_figures(built, source, pollutant, year, printed):
    decimals = len(printed.partition(".")[2])
    assert f"{national(built, source, pollutant, year)['emission_t']:.{decimals}f}" == printed


@pytest.mark.parametrize(
    ("source", "pollutant", "year", "key"),
    [
        *[("paving", "NMVOC", 2021, "NE"), ("paving", "TSP", 2021, None), ("paving", "TSP", 2023, "NE")],
        *[("paving", "NH3", 2016, "NA"), ("roofing", "Pb", 2000, "NE"), ("roofing", "NMVOC", 2018, "NE")],
        *[("asphalt_plants", "BC", 2000, "NE"), ("tyre_wear", "BbF", 2021, "NE"), ("tyre_wear", "BbF", 2020, None)],
    ],
)
def test_notation_keys(sheets, source, pollutant, year, key):
    row = national(sheets, source, pollutant, year)
    assert (row["notation_key"], row["emission_t"] is None) == (key, key is not None)


def test_every_year_source_and_pollutant_has_a_value_or_a_key(built):
    for table, places in (("emissions_national", 1), ("emissions_provincial", 52)):
        sql = f"""SELECT count(*) AS n, count(*) FILTER ((emission_t IS NULL) = (notation_key IS NULL)) AS wrong
                  FROM {table}"""
        assert query(built, sql) == [{"n": len(Settings().years()) * 6 * 26 * places, "wrong": 0}]


@pytest.mark.parametrize("parts", ["emission_terms", "emissions_provincial"])
@pytest.mark.parametrize("which", ["sheets", "built"])
def test_parts_sum_to_the_nation(request, which, parts):
    (found,) = query(
        request.getfixturevalue(which),
        f"""SELECT count(total) AS n, max(abs(total - emission_t) / greatest(emission_t, 1e-300)) AS worst
            FROM emissions_national LEFT JOIN (SELECT year, source, pollutant, sum(emission_t) AS total
            FROM {parts} GROUP BY ALL) USING (year, source, pollutant) WHERE emission_t IS NOT NULL""",
    )
    complete = len(range(1990, min(Settings().years()[-1], 2025) + 1)) * (5 + 6 + 3 + 36)
    assert found["n"] >= complete if which == "built" else found["n"] == 31 + 33 * 4 + 28 * 6 + 33 * 3 + 31 * 36
    assert found["worst"] < 1e-12


def test_the_corrections_are_in_the_warehouse(built):
    rows = query(built, "SELECT printed, corrected FROM corrections WHERE status = 'applied' ORDER BY printed")
    of_teruel = [(291.1e6, 242.4e6), (1821.6e6, 1122.9e6)]
    assert [tuple(row.values()) for row in rows] == [(0.119, 0.1197), (3000, 9600), (88553, 88533), *of_teruel]


def test_every_bundled_file_has_a_citation(built):
    files = query(built, "FROM input_files")
    assert len(files) > 20
    assert all(row[name] for row in files for name in ("publisher", "title", "date", "licence", "caveats"))


@pytest.mark.slow
def test_validate_reproduces_every_printed_cell(built):
    result = inventory(built, "validate")
    assert result.exit_code == 0
    assert "All 1,994 printed cells" in result.output
    assert "no independent confirmation" in result.output


@pytest.mark.slow
@pytest.mark.parametrize(
    ("file", "old", "new"),
    [
        ("factors/2025-03_asphalt_plants.csv", "35.6", "35.7"),
        ("factors/2022-06_road_wear.csv", "0.0107", "0.0108"),
        ("factors/2022-06_road_wear_parameters.csv", "3.13", "3.2"),
        ("inventory.toml", "# apply_corrections", "apply_corrections"),
    ],
)
def test_changing_a_factor_makes_validate_fail(project, file, old, new):
    edit(project, file, old, new)
    result = inventory(project, "validate")
    assert result.exit_code == 1
    assert "are not reproduced" in result.output
