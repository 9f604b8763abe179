"""Time the census reader on generated files, beside chunked pandas reading only the needed columns.

Run `python -m benchmarks.census`, with `--full` for 38 million rows (10 GB of temporary files).
"""

import argparse
import csv
import multiprocessing
import random
import resource
import shutil
import sys
import tempfile
import zipfile
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import pandas as pd

from benchmarks.timing import best_of, report
from inventory_assets.ingest.census import read_census
from inventory_assets.ingest.census.header import COLUMNS
from inventory_assets.ingest.files import RawFile
from inventory_assets.model.configuration.settings import FileOptions
from inventory_assets.model.declarations.datasets import CENSUS_RULES

FULL_ROWS = 38_000_000
RULES = Path(__file__).parents[1] / "data_raw" / CENSUS_RULES
HEADER = (
    "PROVINCIA|MUNICIPIO|FABRICANTE|MARCA|MODELO|TIPO|VARIANTE|VERSION|PROVINCIA_MATR|FECHA_MATR|"
    "FEC_PRIM_MATR|CLASE_MATR|PROCEDENCIA|NUEVO_USADO|TIPO_TITULAR|NUM_TITULARES|SUBTIPO_DGT|TIPO_DGT|"
    "CAT_EURO|CLAS_CONSTRUCCION|CLAS_UTILIZACION|SERVICIO|RENTING|TARA|PESO_MAX|MOM|MMTA|CILINDRADA|"
    "POTENCIA|KW|PROPULSION|CATELECT|CONSUMO|AUTONOMIA|ALIMENTACION|TIPO_DISTINTIVO|EMISIONES_EURO|"
    "EMISIONES_CO2|CARROCERIA|DISTANCIA_EJES|EJE_ANTERIOR|EJE_POSTERIOR|PLAZAS|PLAZAS_MAX|PLAZAS_PIE"
)
# Type code, DGT class, EU category, range of masses, and weight in the mix.
_KINDS = (
    ("40", "TURISMOS", "M1", (1100, 3000), 660),
    ("20", "FURGONETAS", "N1", (1500, 3500), 70),
    ("0G", "CAMIONES", "M1", (1500, 3500), 40),
    ("02", "CAMIONES", "N2", (2500, 33000), 30),
    ("81", "TRACTORES INDUSTRIALES", "N3", (17000, 26000), 7),
    ("30", "AUTOBUSES", "M3", (5000, 28000), 2),
    ("50", "MOTOCICLETAS", "L3e", (200, 600), 110),
    ("90", "CICLOMOTORES", "L1e", (150, 300), 50),
    ("s3", "SEMIRREMOLQUES", "O4", (20000, 39000), 15),
    ("73", "OTROS VEHÍCULOS", "", (2000, 9000), 15),
    ("¡", "¡", "", (0, 0), 1),
)
_MAKERS = ("SEAT S.A.", "AUTOMOBILES CITROËN", "RENAULT ESPAÑA S.A.", "VOLKSWAGEN AG", "FORD WERKE GMBH", "¡")
_EURO = ("", "", "EURO 3", "EURO 4", "EURO 5", "EURO 5J", "EURO 6", "EURO 6W", "EURO 6AP", "EURO VI", "EURO VID")
_DISTINCT_ROWS = 500_000


def _model(chance: random.Random) -> tuple[str, str]:
    """The cells before and after those that differ between two vehicles of one model."""
    pick, number = chance.choice, chance.randint
    code, name, eu_category, masses, _ = chance.choices(_KINDS, [kind[-1] for kind in _KINDS])[0]
    maker, mass = pick(_MAKERS), number(*masses)
    before = [maker, maker.split()[0], f'MODELO {number(1, 999)} 1.6 TDI 17"', f"T{number(10, 99)}"]
    before += [f"{number(0, 2**24):X}", f"{number(0, 2**48):X}"]
    after = [code, name, pick((eu_category, eu_category, "")), 10, "00", "B00", "N", mass * 2 // 3]
    after += [pick((mass,) * 9 + (0,)), mass * 2 // 3 + 75, mass, number(49, 3000), f"{number(5, 30)},25"]
    after += [f"{number(40, 200)},00", pick("0001112G6"), pick(("",) * 9 + ("HEV",)), 0, "000000", "M"]
    after += [pick(("DISTINTIVO B", "DISTINTIVO C", "SIN DISTINTIVO")), pick(_EURO), number(90, 250), "AB"]
    after += [number(2300, 3000), 1540, 1520, 5, 5, pick((0, 60)) if code == "30" else 0]
    return "|".join(before), "|".join(map(str, after))


def generated_lines(rows: int) -> list[bytes]:
    """Made-up vehicles, about as wide as real ones. They serve for timing only."""
    chance = random.Random(38)
    models = [_model(chance) for _ in range(50_000)]
    lines = []
    for before, after in chance.choices(models, k=rows):
        province = chance.randint(1, 52)
        day = f"{chance.randint(1, 28):02}/{chance.randint(1, 12):02}/{chance.randint(1985, 2023)}"
        place = f"{province}|{province:02}{chance.randint(1, 200):03}"
        lines.append(f"{place}|{before}|{province}|{day}|{day}|0|3|N|D|1|{after}\n".encode("latin-1"))
    return lines


def write_files(folder: Path, rows: int) -> list[Path]:
    plain, zipped = folder / "parque_vehiculos_202312.txt", folder / "parque_vehiculos_202312.zip"
    lines = generated_lines(min(rows, _DISTINCT_ROWS))
    with plain.open("wb") as file:
        file.write(HEADER.encode() + b"\n")
        for written in range(0, rows, len(lines)):
            file.write(b"".join(lines[: rows - written]))
    with (
        zipfile.ZipFile(zipped, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open(plain.name, "w", force_zip64=True) as member,
        plain.open("rb") as file,
    ):
        shutil.copyfileobj(file, member, 2**20)
    return [plain, zipped]


def with_reader(path: Path) -> int:
    reading = read_census(RawFile(path, path.name, "", FileOptions()), RULES, lambda _: None)
    return sum(rows for _, _, rows in reading.accounting)


def with_pandas(path: Path) -> int:
    """Only reads: it neither classifies nor adds up."""
    with pd.read_csv(
        path,
        sep="|",
        encoding="latin-1",
        quoting=csv.QUOTE_NONE,
        usecols=list(COLUMNS),
        dtype="category",
        na_filter=False,
        chunksize=500_000,
    ) as chunks:
        return sum(len(chunk) for chunk in chunks)


def _measure(read: Callable[[Path], int], path: Path, rows: int) -> tuple[float, float]:
    def work() -> None:
        if (found := read(path)) != rows:
            raise SystemExit(f"{read.__name__} found {found:,} of {rows:,} rows")

    seconds = best_of(3 if rows <= 1_000_000 else 1, work)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return seconds, peak / (1e6 if sys.platform == "darwin" else 1e6 / 1024)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, nargs="+", default=[1_000_000, 10_000_000])
    parser.add_argument("--full", dest="rows", action="store_const", const=[FULL_ROWS])
    # A new process for each step, so that peak memory is that step's own.
    steps = ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), max_tasks_per_child=1)
    with steps:
        for rows in parser.parse_args().rows:
            with tempfile.TemporaryDirectory() as folder:
                for path in steps.submit(write_files, Path(folder), rows).result():
                    measure = partial(_measure, path=path, rows=rows)
                    (seconds, peak_mb), (peer_seconds, _) = steps.map(measure, (with_reader, with_pandas))
                    size = f"{path.stat().st_size / 1e6:,.0f} MB {path.suffix}"
                    work = f"Census of {rows:,} rows ({size}, peak memory {peak_mb:,.0f} MB)"
                    report(work, seconds, "chunked pandas", peer_seconds, at_most=0.5)


if __name__ == "__main__":
    main()
