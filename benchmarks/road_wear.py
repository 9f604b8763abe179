"""Road wear from generated mileage by province, segment, Euro standard and driving mode, for 31 years."""

import itertools
import shutil
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.timing import best_of, measured, report
from inventory_assets.methods.sector import sector_emissions
from inventory_assets.model.configuration.settings import Config, Settings, load_config
from inventory_assets.model.declarations.datasets import DATASETS
from inventory_assets.model.names.provinces import provinces
from inventory_assets.model.names.vocabulary import DRIVING_MODES
from inventory_assets.model.project import Project
from inventory_assets.pipeline.direct import clean_tables

YEARS = range(1990, 2021)
CLASS = ["category", "fuel", "segment", "euro_standard"]
NATIONAL_KM = {"passenger_car": 3e11, "light_duty": 2.5e10, "heavy_duty": 2.8e10, "bus": 4e9, "motorcycle": 1.5e10}
SOURCES = ["tyre_wear", "brake_wear", "road_abrasion"]
PLACE = ["year", "category", "province_code"]
TERM = ["year", "source", "category", "province_code", "pollutant"]

Tables = dict[str, pd.DataFrame]


def generated_mileage(heavy: pd.DataFrame, every: int) -> pd.DataFrame:
    """All the sheet's heavy classes and 180 made-up light ones, or one in `every` of them."""
    classes = list(heavy[heavy.segment != ""][CLASS].drop_duplicates().itertuples(index=False, name=None))
    for category, sizes in (("passenger_car", 8), ("light_duty", 4), ("motorcycle", 3)):
        stages = [f"euro {stage}" for stage in range(1, 7)]
        classes += itertools.product([category], ["petrol", "diesel"], [f"size {n}" for n in range(sizes)], stages)
    kinds = [(*one, mode) for one in classes[::every] for mode in DRIVING_MODES]
    kinds.append(("moped", "petrol", "size 0", "euro 2", "urban"))
    places = pd.DataFrame(itertools.product(YEARS, provinces()), columns=["year", "province_code"])
    rows = places.merge(pd.DataFrame(kinds, columns=[*CLASS, "driving_mode"]), how="cross")
    weight = pd.Series(np.random.default_rng(1).uniform(0.2, 1, len(rows)))
    share = weight / weight.groupby([rows.year, rows.category]).transform("sum")
    return rows.assign(mileage_km=(share * rows.category.map(NATIONAL_KM).fillna(2e9)).round().astype(int))


def tuned_pandas(mileage: pd.DataFrame, tables: Tables) -> pd.DataFrame:
    """Group the TSP first, and merge the 36 fractions onto the groups."""
    tsp = _tsp(mileage, tables).groupby(PLACE, as_index=False)[SOURCES].sum()
    terms = tsp.melt(PLACE, SOURCES, "source", "tsp").merge(_shares_of_tsp(tables))
    return terms.assign(emission_t=terms.tsp * terms.share)


def _tsp(mileage: pd.DataFrame, tables: Tables) -> pd.DataFrame:
    """The peer keeps neither lineage nor quality labels."""
    factors, constants = tables["emission_factors"], tables["parameters"]
    heavy = tables["heavy_vehicles"].query("segment != ''").pivot(index=CLASS, columns="quantity", values="value")
    speeds = constants.query("parameter == 'speed'")[["category", "driving_mode", "value"]]
    base = factors.query("pollutant == 'TSP'").pivot(index="category", columns="source", values="value")
    rows = mileage.merge(heavy.reset_index(), on=CLASS, how="left")
    rows = rows.merge(speeds.rename(columns={"value": "speed"})).merge(base.reset_index(), on="category")
    car, speed = base.loc["passenger_car"], rows.speed
    tyre = rows.tyre_wear.fillna(rows.axles / 2 * (1.41 + 1.38 * rows.load_factor) * car.tyre_wear)
    brake = rows.brake_wear.fillna(3.13 * (1 + 0.79 * rows.load_factor) * car.brake_wear)
    rows["tyre_wear"] = tyre * np.select([speed < 40, speed > 90], [1.39, 0.902], 1.78 - 0.00974 * speed)
    rows["brake_wear"] = brake * np.select([speed < 40, speed > 95], [1.67, 0.185], 2.75 - 0.027 * speed)
    rows[SOURCES] = rows[SOURCES].mul(rows.mileage_km / 1e6, axis=0)
    return rows


def _shares_of_tsp(tables: Tables) -> pd.DataFrame:
    shares = tables["emission_factors"].query("basis != ''").set_index(["source", "pollutant"])
    fine = shares.xs("PM2.5", level="pollutant").value.reindex(shares.index, level="source")
    of_tsp = (shares.value * fine.where(shares.basis == "PM2.5", 1)).unstack().assign(TSP=1.0)
    of_tsp["PAH"] = of_tsp.BaP + of_tsp.BbF + of_tsp.BkF
    return of_tsp.stack().dropna().rename("share").reset_index()


def ours(config: Config, tables: Tables) -> pd.DataFrame:
    return sector_emissions(config.sectors["road_wear"], tables, Settings(), YEARS)["emission_terms"]


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        project = Project(Path(folder))
        shutil.copytree(Project.bundled().data_raw, project.data_raw)
        config, usual = load_config(project), measured(project, "build")
        bundled, seconds = clean_tables(config, DATASETS, print), []
        plain = {
            name: rows.astype(dict.fromkeys(rows.select_dtypes("category"), "str")) for name, rows in bundled.items()
        }
        for every in (10, 1):
            mileage = generated_mileage(plain["heavy_vehicles"], every)
            mileage.to_csv(project.data_raw / "mileage/generated.csv", index=False)
            tables = bundled | clean_tables(config, ["mileage"], lambda _: None)
            seconds.append(best_of(5, lambda tables=tables: ours(config, tables)))
        work = f"Road wear from {len(mileage):,} rows"
        report(work, seconds[1], "a tenth of them", seconds[0], at_most=11)
        found = ours(config, tables).astype(dict.fromkeys(TERM[1:], "str"))
        report(work, seconds[1], "tuned pandas", best_of(5, lambda: tuned_pandas(mileage, plain)), at_most=2)
        both = found.merge(tuned_pandas(mileage, plain), on=TERM, how="outer")
        np.testing.assert_allclose(both.emission_t_x, both.emission_t_y, rtol=1e-11, equal_nan=False)
        shutil.rmtree(project.warehouse)
        large = measured(project, "build")
        report(f"{work}, whole build from the CSV", large.seconds, "the bundled build", usual.seconds, at_most=2)
        print(f"  peak memory {large.gigabytes:.2f} GB | target under 2 GB")


if __name__ == "__main__":
    main()
