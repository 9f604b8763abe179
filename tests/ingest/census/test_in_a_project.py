"""A census among the other files of `fleet/`."""

import pytest

from inventory_assets.ingest import census
from tests.ingest.census.files import text_of, vehicle, zip_of
from tests.ingest.files import CODES, clean_refusal, cleaned
from tests.projects import build, put, query


def small_census(car_standard="EURO 6", buses_in_soria=1):
    lines = []
    for code in CODES:
        lines += [vehicle(kind, provincia=code) for kind in ("20", "50", "90", "S3")]
        lines += [vehicle(provincia=code, emisiones_euro=car_standard), vehicle("02", provincia=code, peso_max=18000)]
        lines += [vehicle("30", provincia=code, peso_max=19000)] * (buses_in_soria if code == "42" else 1)
    return text_of(lines)


@pytest.mark.slow
def test_a_zipped_census_shares_and_multiplies_mileage_and_is_read_once(sheets_copy, monkeypatch):
    project = sheets_copy
    zip_of(project.data_raw / "fleet", {"parque_vehiculos_202312.txt": small_census(buses_in_soria=49)})
    means = "".join(f"2023,{category},10000\n" for category in ("cars", "ldv", "hdv", "bus", "moped", "motorcycle"))
    put(project, "mileage/means.csv", f"year,category,mean_mileage_km\n{means}")
    build(project)
    (term,) = query(
        project,
        """FROM emission_terms WHERE year = 2023 AND source = 'road_abrasion' AND pollutant = 'TSP'
           AND category = 'bus' AND province_code = '42'""",
    )
    assert term["emission_t"] == pytest.approx(49 * 10_000 * 0.076e-6)
    assert query(project, "SELECT sum(vehicles) AS n FROM census_accounting") == [{"n": 52 * 7 + 48}]

    monkeypatch.setattr(census, "read_census", None)
    put(project, "fleet/spain.csv", "year,bus\n2021,64000\n")
    assert query(build(project), "SELECT consistent FROM warehouse_info") == [{"consistent": True}]


@pytest.mark.slow
def test_a_newer_census_replaces_an_older_one_whole(unbuilt):
    put(unbuilt, "fleet/parque_vehiculos_202306.txt", small_census("EURO 1").encode("latin-1"))
    put(unbuilt, "fleet/parque_vehiculos_202312.txt", small_census("EURO 6").encode("latin-1"))
    assert "is a census of 2023, as is the equally new" in clean_refusal(unbuilt, "fleet")
    folder = unbuilt.data_raw / "fleet"
    (folder / "parque_vehiculos_202306.txt").rename(folder / "2025-01_parque_vehiculos_202306.txt")
    cars = cleaned(unbuilt, "fleet")["fleet"].query("year == 2023 and category == 'passenger_car'")
    assert (cars.value.sum(), set(cars.euro_standard)) == (52, {"euro 6"})
