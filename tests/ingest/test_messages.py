"""Errors that a person can act on."""

import re
import tomllib

import pytest

from inventory_assets.ingest.files import Citation
from inventory_assets.model.configuration.settings import Settings
from inventory_assets.model.errors import InputError, Problem
from tests.ingest.files import CODES, clean_refusal, cleaned, reading, refusal, text, workbook
from tests.projects import inventory, put

ODD_NAME = 'it\'s "new" \\ `año`.csv'
TWO_SHEETS = {'km "a"': [["year", "bus_km"], [2021, 4e9]], "b": [["x", "y"], [1.5, 2.5]]}


def test_many_faults_of_one_cause_take_one_line(tmp_path):
    rows = [[year, code, "mucha"] for year in range(2000, 2020) for code in CODES]
    message = refusal(tmp_path, "population", text([["year", "province", "population"], *rows, [2020, "Sevila", 1]]))
    many, one, pointer = message.splitlines()
    assert "row 2, column 'population': 'mucha' is not a number" in many
    assert many.endswith("Likewise row 3 ('mucha'); row 4 ('mucha'); 1,040 in all.")
    assert "Did you mean Sevilla?" in one
    assert "--all" in pointer


def test_many_causes_stay_under_twenty_lines():
    problems = (Problem(f"fleet/{at}.csv", "is blank", row=2) for at in range(100))
    lines = str(InputError(*problems)).splitlines()
    assert len(lines) < 20
    assert "88 more problems" in lines[-2]


def test_check_lists_every_problem_on_request(unbuilt):
    path = put(
        unbuilt, "population/a.csv", text([["year", "province", "population"], *([2020, c, "?!"] for c in CODES)])
    )
    assert len(inventory(unbuilt, "check", path).output.splitlines()) == 2
    listed = inventory(unbuilt, "check", path, "--all")
    assert (listed.exit_code, listed.output.count("is not a number")) == (1, 52)


@pytest.mark.parametrize(
    ("dataset", "content", "name"),
    [
        ("road_length", "year;province;length_km\n2020;02;1.234\n", ODD_NAME),
        ("asphalt_production", "year,hot_mix_t\n2023,17100\n", ODD_NAME),
        ("population", "province,population\nSoria,90000\n", "a.csv"),
        ("population", "Mujeres\nExtranjeros\nprovince,2024\nSoria,90000\n", "a.csv"),
        ("population", "province,2024\nSoria,90000\nNota: solo mujeres\nNota: solo extranjeros\n", "a.csv"),
        ("fleet", 'year,cars,"Grúas\n""móviles""",Carros \\ `carretas`\n2020,24000000,100,200\n', "a.csv"),
        ("mileage", workbook(TWO_SHEETS), "a.xlsx"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 30 else "",
)
def test_a_suggested_setting_mends_the_file_when_pasted(tmp_path, dataset, content, name):
    message = refusal(tmp_path, dataset, content, name)
    ((line, section),) = set(re.findall(r"`([^`]+)` under `([^`]+)` in inventory.toml", message))
    options = Settings.model_validate(tomllib.loads(f"{section}\n{line}")).files[f"{dataset}/{name}"]
    assert reading(tmp_path, dataset, content, name, **options.model_dump(exclude_unset=True)).tables


def test_a_suggested_list_keeps_what_is_already_set(tmp_path):
    message = refusal(tmp_path, "fleet", "year,cars,a,b\n2020,24000000,100,200\n", ignore_columns=("a",))
    assert 'write `ignore_columns = ["a", "b"]`' in message


def test_each_line_suggested_for_a_citation_mends_the_file(unbuilt):
    rows = ([year, code, 900] for year in (2018, 2019) for code in CODES[:-2])
    put(unbuilt, "road_length/a.csv", text([["year", "province", "km"], *rows]))
    lines = re.findall("`([^`]+)`", clean_refusal(unbuilt, "road_length"))
    assert [list(tomllib.loads(line)) for line in lines] == [["incomplete_years"], ["absent_provinces"]]
    for line in lines:
        Citation.model_validate(tomllib.loads(line))
        put(unbuilt, "road_length/a.citation.toml", line)
        assert len(cleaned(unbuilt, "road_length")["road_length"])


def test_nobody_is_told_to_add_rows_that_may_not_be_parts(tmp_path):
    message = refusal(tmp_path, "population", "province,x,2024\nSoria,a,90000\nSoria,b,45000\n")
    assert "second value" in message
    assert not re.search(r"add (them )?up", message)
