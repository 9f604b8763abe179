import csv
import shutil

import pytest

from benchmarks.census import RULES
from inventory_assets.ingest.census.rules import load_rules
from inventory_assets.model.errors import InputError
from tests.ingest.census.files import WORKED, WORKED_COUNTS, counts, read, vehicle, write


@pytest.fixture
def rules(tmp_path):
    return shutil.copytree(RULES, tmp_path / RULES.name)


def add(path, line):
    """Returns the number of the new row."""
    text = path.read_text("utf-8")
    path.write_text(text + line + "\n", "utf-8")
    return text.count("\n") + 1


def test_tables_sorted_and_saved_from_a_spanish_excel(tmp_path, rules):
    for path in rules.glob("*.csv"):
        header, *rows = csv.reader(path.read_text("utf-8").splitlines())
        rows = [[str(int(cell)) if cell.isdigit() else cell for cell in row] for row in rows[::-1]]
        with path.open("w", encoding="cp1252", newline="") as file:
            csv.writer(file, delimiter=";").writerows([header, *rows])
    assert counts(read(write(tmp_path, WORKED), rules)) == WORKED_COUNTS


def test_added_rules_take_effect(tmp_path, rules):
    add(rules / "vehicle_types.csv", "ZZ,Nuevo,new")
    add(rules / "categories.csv", "new,1,,,2.000,counted,Turismos,,")
    add(rules / "segments.csv", "passenger_car,,,1,,,1200,small")
    lines = [vehicle("ZZ", peso_max=mass) for mass in (1200, 2000, 2001)]
    reading = read(write(tmp_path, lines), rules)
    assert {key[3]: count for key, count in counts(reading).items()} == {"small": 1, "unknown": 1}
    assert ("unclassified", "no rule of categories.csv fits", 1) in reading.accounting


BAD = [
    ("vehicle_types.csv", "1,Otra vez,car", "already listed, as lorry"),
    ("vehicle_types.csv", "ZZ,Nuevo,lory", "Did you mean lorry?"),
    ("fuels.csv", "Z,Nuevo,diesl", "Did you mean diesel?"),
    ("segments.csv", "#REF!,,,0,,,,x", "is not understood"),
    ("fuels.csv", ",Nuevo,diesel", "is blank"),
    ("fuels.csv", "Z,Nuevo,diesel,petrol", "more cells than the header"),
    ("euro_standards.csv", "X,euro 9", "is not understood"),
    ("categories.csv", "car,1,,,,counted,bus,,", "also the rank of row 2"),
    ("categories.csv", "car,0,,,,counted,,,", "'category': is blank"),
    ("categories.csv", "car,0,,,,excluded,,,", "Say why"),
    ("categories.csv", "car,0,,,,excluded,bus,,why", "given for vehicles that are excluded"),
    ("categories.csv", "car,0,N9,,,counted,bus,,", "names 'N9'"),
    ("categories.csv", "car,first,,,,counted,bus,,", "whole number"),
    ("segments.csv", "bus,,,0,,7.5,,x", "Write kilograms"),
    ("segments.csv", "bus,,,0,,9000,8000,x", "no vehicle fits"),
    ("segments.csv", "bus,buss,,0,,,,x", "Did you mean bus?"),
]


@pytest.mark.parametrize(("file", "line", "message"), BAD)
def test_bad_rule(rules, file, line, message):
    row = add(rules / file, line)
    with pytest.raises(InputError) as raised:
        load_rules(rules)
    (problem,) = raised.value.problems
    assert (problem.file, problem.row) == (f"census_rules/{file}", row)
    assert message in str(problem)


def test_faults_of_all_files_at_once(rules):
    (rules / "fuels.csv").rename(rules / "fuel.csv")
    (rules / "euro_standards.csv").write_text("code,stage\nEURO 1,euro 1\n")
    with pytest.raises(InputError) as raised:
        load_rules(rules)
    for message in ("Did you mean fuels.csv?", "fuels.csv: is missing", "lacks the column euro_standard"):
        assert message in str(raised.value)
