import pytest

from benchmarks.census import RULES
from inventory_assets.ingest.census.codes import find_euro
from inventory_assets.ingest.census.rules import load_rules
from inventory_assets.ingest.files import list_files, read_citation
from inventory_assets.model.names.vocabulary import find_segment
from tests.ingest.census.files import counts, read, vehicle, write

CASES = [
    ("02", {"peso_max": 3500}, "light_duty", "unknown"),
    ("2", {"peso_max": 3501}, "heavy_duty", "Rígido <=7,5 t"),
    ("00", {"peso_max": 7500}, "heavy_duty", "Rígido <=7,5 t"),
    ("0e", {"peso_max": 7501}, "heavy_duty", "Rígido 7,5 - 12 t"),
    ("02", {"peso_max": "26.000"}, "heavy_duty", "Rígido 20 - 26 t"),
    ("02", {"peso_max": "32000,0"}, "heavy_duty", "Rígido 28 - 32 t"),
    ("02", {"peso_max": " 040000"}, "heavy_duty", "Rígido >32 t"),
    ("02", {"peso_max": 18000, "mmta": 21000}, "heavy_duty", "Rígido 14 - 20 t"),
    ("02", {"peso_max": 0, "mmta": 13000}, "heavy_duty", "Rígido 12 - 14 t"),
    ("02", {"peso_max": 999999, "cat_euro": "N2"}, "heavy_duty", "unknown"),
    ("02", {"peso_max": 1800, "cat_euro": "N3G"}, "heavy_duty", "unknown"),
    ("02", {"peso_max": 3500, "cat_euro": "N2"}, "light_duty", "unknown"),
    ("02", {"peso_max": "¡", "cat_euro": "n1"}, "light_duty", "unknown"),
    ("02", {"peso_max": 9000, "propulsion": 0}, "heavy_duty", ">3,5 t"),
    ("12", {"peso_max": 38000}, "heavy_duty", "Articulado 34 - 40 t"),
    ("12", {"peso_max": 44000}, "heavy_duty", "unknown"),
    ("81", {"peso_max": 18000, "cat_euro": "N3"}, "heavy_duty", "unknown"),
    ("7C", {"peso_max": 32000, "cat_euro": "N3"}, "heavy_duty", "Rígido 28 - 32 t"),
    ("0G", {"peso_max": 2000, "cat_euro": "M1"}, "passenger_car", "unknown"),
    ("20", {"peso_max": 5000}, "heavy_duty", "Rígido <=7,5 t"),
    ("20", {}, "light_duty", "unknown"),
    ("25", {"cat_euro": "N1G"}, "light_duty", "unknown"),
    ("30", {"peso_max": 15000, "plazas_pie": 40}, "bus", "Urbano <=15 t"),
    ("30", {"peso_max": 18000, "plazas_pie": "000"}, "bus", "Autocar estándar <=18 t"),
    ("30", {"peso_max": 18000}, "bus", "unknown"),
    ("30", {"plazas_pie": 40}, "bus", "unknown"),
    ("30", {"plazas_pie": 40, "propulsion": 7}, "bus", "Urbano"),
    ("31", {"peso_max": 28000}, "bus", "Urbano articulado >18 t"),
    ("50", {}, "motorcycle", "unknown"),
    ("92", {}, "moped", "unknown"),
    ("02", {"peso_max": "3,5"}, None, None),
    ("7E", {"peso_max": 36000}, None, None),
    ("73", {"peso_max": 5000}, None, None),
]


@pytest.fixture(scope="module")
def classes(tmp_path_factory):
    """Each case has a province of its own."""
    lines = [vehicle(kind, provincia=at, **cells) for at, (kind, cells, _, _) in enumerate(CASES, start=1)]
    found = counts(read(write(tmp_path_factory.mktemp("census"), lines)))
    return {int(province): (category, segment) for province, category, _, segment, _ in found}


@pytest.mark.parametrize(("at", "case"), list(enumerate(CASES, start=1)))
def test_category_and_segment(classes, at, case):
    _, _, category, segment = case
    assert classes.get(at) == (category and (category, find_segment(segment)))


@pytest.mark.parametrize(
    ("standard", "spellings"),
    [
        ("euro 6", ["EURO 6", "euro6", "6", "6AP", "EURO 6d-TEMP", "EURO VI", "EUROVIE", "EURO 6.2", "E6"]),
        ("euro 5", ["EURO V", "EURO 5J", "EURO 5+", "V"]),
        ("euro 4", ["EURO IV", "EURO 4"]),
        ("euro 3", ["EURO III"]),
        ("eev", ["EEV", "Euro V EEV"]),
        ("conventional", ["EURO 0"]),
        (None, ["0", "715/2007", "2003/76", "IND", "VAR", "EURO", "EURO 5/6", "EURO 1V", "EURO 66", "EURO AW"]),
        ("unknown", ["EURO AX", "FASE V", "Fase III-A"]),
    ],
)
def test_euro_spellings(standard, spellings):
    standards = load_rules(RULES).euro_standards
    assert {text: find_euro(text, standards) for text in spellings} == dict.fromkeys(spellings, standard)


def test_segments_are_those_of_the_heavy_vehicle_table():
    # As MITECO's road wear method sheet prints them.
    printed = [
        ">3,5 t",
        "Rígido <=7,5 t",
        "Rígido 7,5 - 12 t",
        "Rígido 12 - 14 t",
        "Rígido 14 - 20 t",
        "Rígido 20 - 26 t",
        "Rígido 26 - 28 t",
        "Rígido 28 - 32 t",
        "Rígido >32 t",
        "Articulado 14 - 20 t",
        "Articulado 20 - 28 t",
        "Articulado 28 - 34 t",
        "Articulado 34 - 40 t",
        "Urbano <=15 t",
        "Urbano estándar 15 - 18 t",
        "Urbano articulado >18 t",
        "Autocar estándar <=18 t",
        "Autocar articulado >18 t",
        "Urbano",
    ]
    assert {rule.result["segment"] for rule in load_rules(RULES).segments} == set(map(find_segment, printed))


def test_every_table_is_cited():
    tables = [path for path in list_files(RULES) if path.suffix == ".csv"]
    assert len(tables) == 6
    for path in tables:
        citation = read_citation(path, path.name)
        assert citation.publisher and citation.licence and "model-labelled" in citation.caveats.lower()
