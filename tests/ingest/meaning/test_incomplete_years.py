"""An incomplete year costs that year, and never passes for a whole one."""

import pytest

from tests.ingest.files import CODES, by_key, clean_refusal, cleaned, read, reading, text
from tests.projects import put


@pytest.mark.parametrize(
    "of_2001",
    [
        [["ES704", "Total", 100_000]],
        [["ES704", "Total", 100_000], ["ES705", "Total", ":"], ["ES708", "Total", 100_000]],
        [["Soria", "Hombres", 45_000]],
    ],
    ids=["one island", "a blank island", "one sex"],
)
def test_the_other_years_of_a_file_are_read(tmp_path, of_2001):
    rows = [["year", "geo", "sex", "population"], [2002, "Soria", "Total", 90_000], [2001, "Teruel", "Total", 135_000]]
    content = text(rows + [[2001, *row] for row in of_2001])
    assert read(tmp_path, "population", content) == {(2002, "42", "population"): 90_000}
    (notice,) = reading(tmp_path, "population", content).notices
    assert notice.startswith("Left out 2001 as incomplete: row ")


@pytest.mark.parametrize("has_totals", [False, True])
def test_the_first_months_of_a_year_are_not_that_year(tmp_path, has_totals):
    months = {2022: 12, 2023: 4}
    rows = [[year, month, 1_500_000] for year, last in months.items() for month in range(1, last + 1)]
    rows += [[year, "total", 1_500_000 * last] for year, last in months.items()] * has_totals
    assert read(tmp_path, "asphalt_production", text([["year", "mes", "hot mix"], *rows])) == {
        (2022, "hot_mix_t"): 18e6
    }


def test_a_year_that_lacks_a_province_is_left_out_if_another_is_whole(unbuilt):
    rows = [["year", "province", "km"], *([2019, code, 900] for code in CODES if code != "42")]
    put(unbuilt, "road_length/a.csv", text(rows))
    assert "2019 lacks 42 Soria" in clean_refusal(unbuilt, "road_length")
    put(unbuilt, "road_length/a.csv", text([*rows, *([2018, code, 900] for code in CODES)]))
    tables = cleaned(unbuilt, "road_length")
    assert {key[0] for key in by_key(tables["road_length"], "road_length")} & {2018, 2019} == {2018}
    notices = tables["input_files"].set_index("file").notices
    assert notices["road_length/a.csv"] == "Left out 2019 as incomplete: 2019 lacks 42 Soria."
