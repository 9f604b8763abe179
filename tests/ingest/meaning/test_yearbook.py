"""DGT's yearbook, whose sheets count the same vehicles many times."""

import pytest

from inventory_assets.model.names.provinces import province_names
from tests.ingest.files import read, reading, refusal, workbook

NAMES = province_names()
FUELS = {"Turismos": (600, 390, 10), "Autobuses": (1, 18, 1), "Camion": (10, 80, 0), "Otros Vehiculos": (5, 5, 2)}
TOTALS = {name: sum(counts) for name, counts in FUELS.items()}


def by_province(title, header, *counts, places=NAMES, each=1):
    rows = [[place, *(count * 100 * each for count in counts)] for place in places]
    return [[f"{title}. Año 2021."], [], *header, *rows, ["Total", *(count * 5200 for count in counts)]]


def yearbook(**changed):
    by_fuel = [count for counts in FUELS.values() for count in (*counts, sum(counts))]
    names = [f"{name}\n{fuel}" for name in FUELS for fuel in ("Gasolina", "Gas-oil", "Otros", "Total")]
    plain = [["Provincias", *TOTALS, "R y S", "Total"]], *TOTALS.values(), 7, sum(TOTALS.values()) + 7
    sheets = {
        "Índice": [["Parque de vehículos"], ["Tabla V.4"]],
        "V_4": by_province("V.4. Parque de vehículos, distribuidos por provincias y tipos", *plain),
        "V_4_CA": by_province("V.4.C.A. Parque de vehículos, por comunidades", *plain, places=["Aragón"], each=3),
        "V_4_1": by_province("V.4.1. Parque de vehículos, por tipos y carburantes", [["", *names]], *by_fuel),
        "cc": by_province("Parque de turismos por cilindrada", [["", "Hasta 1199", "Más", "Total"]], 300, 700, 1000),
        "labels": by_province("Parque de turismos por distintivo", [["", "B", "C"]], 300, 400),
        "mopeds": by_province("Parque de ciclomotores por tipo", [["", "2 Ruedas", "3 Ruedas", "Total"]], 40, 1, 41),
        "ratio": by_province("Turismos por 1.000 habitantes", [["", "Turismos"]], 5),
    }
    return {name: rows for name, rows in (sheets | changed).items() if rows}


def of_soria(found):
    return {(key[1], *key[3:-1]): value / 100 for key, value in found.items() if key[2] == "42"}


def test_the_finest_table_is_used_once_and_others_add_only_their_classes(tmp_path):
    content = workbook(yearbook())
    classes = dict(zip(("passenger_car", "bus", "lorry", "other"), FUELS.values(), strict=True))
    by_fuel = {
        (name, fuel): n
        for name, of in classes.items()
        for fuel, n in zip(("petrol", "diesel", "other"), of, strict=True)
    }
    assert of_soria(read(tmp_path, "fleet", content, "a.xlsx")) == by_fuel | {
        ("trailer",): 7,
        ("moped",): 41,
        ("all_vehicles",): 1129,
    }
    (line,) = reading(tmp_path, "fleet", content, "a.xlsx").notices
    assert "checked it against 5 sheets" in line
    assert line.endswith("passed over 'Índice', 'ratio'.")


def test_without_the_table_by_fuel_that_by_class_is_the_finest(tmp_path):
    assert of_soria(read(tmp_path, "fleet", workbook(yearbook(V_4_1=None)), "a.xlsx"))["bus",] == 20


@pytest.mark.parametrize(("sheet", "column"), [("V_4", 2), ("V_4_CA", 1), ("cc", 1), ("cc", 3)])
def test_a_sheet_that_disagrees_is_named(tmp_path, sheet, column):
    sheets = yearbook()
    sheets[sheet][3][column] -= 50
    assert f"sheet '{sheet}', row 4" in refusal(tmp_path, "fleet", workbook(sheets), "a.xlsx")
