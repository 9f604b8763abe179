"""The reader on a file shaped like INE's table by municipality, sex and birthplace, or on the one that is named."""

import itertools
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.timing import best_of, report
from inventory_assets.ingest.files import RawFile
from inventory_assets.ingest.table_file import read_table_file
from inventory_assets.model.configuration.settings import FileOptions
from inventory_assets.model.declarations.datasets import POPULATION
from inventory_assets.model.names.provinces import provinces

TOWNS_A_PROVINCE = 156


def generated(path: Path) -> Path:
    """Made-up figures. Only the provinces' totals are plausible, as only they are used."""
    places = [
        (f"{code} {province.name}", f"{code}{town:03} Municipio {town}" if town else "")
        for code, province in provinces().items()
        for town in range(TOWNS_A_PROVINCE + 1)
    ]
    births = ["Total", "España", *(f"Región {number}" for number in range(8))]
    cells = itertools.product(places, ["Total", "Hombres", "Mujeres"], births, range(2021, 2025))
    names = ["Total Nacional", "Provincias", "Municipios", "Sexo", "Lugar de nacimiento", "Periodo"]
    rows = pd.DataFrame([("Total Nacional", *place, *rest) for place, *rest in cells], columns=names)
    people = np.random.default_rng(1).integers(0, 3000, len(rows)) + 500_000 * (rows.Municipios == "")
    rows.assign(Total=people.map("{:,}".format).str.replace(",", ".")).to_csv(path, sep=";", index=False)
    return path


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(sys.argv[1]) if sys.argv[1:] else generated(Path(folder, "ine.csv"))
        raw = RawFile(path, f"population/{path.name}", "", FileOptions())
        ours = best_of(5, lambda: read_table_file(raw, [POPULATION]))
        theirs = best_of(5, lambda: pd.read_csv(path, sep=";", dtype=str))
        report("INE's table by municipality", ours, "pandas.read_csv, as text", theirs, at_most=3)


if __name__ == "__main__":
    main()
