"""Small made-up censuses for the tests."""

import zipfile

from benchmarks.census import HEADER, RULES
from inventory_assets.ingest.census import read_census
from inventory_assets.ingest.files import RawFile
from inventory_assets.model.configuration.settings import FileOptions

NAME = "parque_vehiculos_202312.txt"
COLUMNS = HEADER.split("|")
_USUAL = {"PROVINCIA": "28", "MARCA": "CITROËN", "MODELO": '"C4 17', "PROPULSION": "1", "VERSION": "¡"}


def vehicle(kind="40", **cells):
    known = _USUAL | {"SUBTIPO_DGT": kind} | {name.upper(): str(text) for name, text in cells.items()}
    assert set(known) <= set(COLUMNS)
    return "|".join(known.get(column, "") for column in COLUMNS)


def text_of(lines):
    return "\n".join([HEADER, *lines]) + "\n"


def write(folder, lines, name=NAME):
    path = folder / name
    path.write_bytes(text_of(lines).encode("latin-1"))
    return path


def zip_of(folder, members, name="download.zip", method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(folder / name, "w", method) as archive:
        for member, text in members.items():
            archive.writestr(member, text.encode("latin-1"))
    return folder / name


def read(path, rules=RULES, progress=lambda _: None, **options):
    return read_census(RawFile(path, f"fleet/{path.name}", "", FileOptions(**options)), rules, progress)


def counts(reading):
    return {
        (row.province_code, row.category, row.fuel, row.segment, row.euro_standard): row.value
        for row in reading.tables["fleet"].itertuples()
        if row.value
    }


WORKED = [
    vehicle(emisiones_euro="EURO 6AP"),
    vehicle(emisiones_euro="EURO 6"),
    vehicle(provincia=2, propulsion="G", catelect="PHEV"),
    vehicle("02", provincia="02", peso_max=18000, emisiones_euro="EURO VI-D"),
    vehicle("30", provincia=2, peso_max=19000, plazas_pie=60, emisiones_euro="EEV"),
    vehicle("90", propulsion=0, emisiones_euro="EURO 2"),
    vehicle("s3", provincia="¡"),
    vehicle("80"),
    vehicle(provincia="¡"),
    vehicle(provincia=99),
    vehicle("ZZ"),
    vehicle("¡"),
    vehicle(modelo="A|Ñ"),
    vehicle("25", provincia=2, propulsion="?X"),
]
WORKED_COUNTS = {
    ("28", "passenger_car", "diesel", "unknown", "euro 6"): 2,
    ("02", "passenger_car", "plug_in_hybrid", "unknown", "unknown"): 1,
    ("02", "passenger_car", "unknown", "unknown", "unknown"): 1,
    ("02", "heavy_duty", "diesel", "rigido 14-20 t", "euro 6"): 1,
    ("02", "bus", "diesel", "urbano articulado >18 t", "eev"): 1,
    ("28", "moped", "petrol", "unknown", "euro 2"): 1,
}
WORKED_ACCOUNTING = {
    ("counted", "passenger_car", 4),
    ("counted", "heavy_duty", 1),
    ("counted", "bus", 1),
    ("counted", "moped", 1),
    ("excluded", "trailer or semi-trailer", 1),
    ("excluded", "farm machinery", 1),
    ("unclassified", "province blank or masked", 1),
    ("unclassified", "province not known", 1),
    ("unclassified", "vehicle type not in vehicle_types.csv", 1),
    ("unclassified", "vehicle type blank or masked", 1),
    ("unclassified", "row with more or fewer cells than the header", 1),
}
