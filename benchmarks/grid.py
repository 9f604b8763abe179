"""The grid's weights beside emiproc's, on the bundled provinces, and the export beside the warehouse's view.

Run with `python -m benchmarks.grid`, which needs the `bench` extra.
"""

import shutil
import tempfile
from functools import partial
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from emiproc.inventories import Inventory
from emiproc.regrid import remap_inventory

from benchmarks.timing import best_of, report
from inventory_assets.model.configuration.settings import load_config
from inventory_assets.model.project import Project
from inventory_assets.pipeline.direct import build_everything, clean_tables
from inventory_assets.reporting.exports.grid import export_grid
from inventory_assets.spatial.grid import CELLS_PER_DEGREE, area_weights
from inventory_assets.spatial.places import outlines_of
from inventory_assets.storage.database import literal, open_database

WGS84, EQUAL_AREA = "EPSG:4326", "EPSG:6933"
COLUMN = ("source", "pollutant")


def main() -> None:
    _weights()
    with tempfile.TemporaryDirectory() as folder:
        _all_years(Path(folder))


def _all_years(folder: Path) -> None:
    project = Project(folder / "project")
    shutil.copytree(Project.bundled().data_raw, project.data_raw)
    build_everything(load_config(project), lambda _: None)

    def selected(sql: str) -> None:
        with open_database(project.database) as database:
            database.connection.execute(sql)
            database.connection.fetchall()

    copied = best_of(2, partial(selected, f"COPY emissions_grid TO {literal(str(folder / 'view.parquet'))}"))
    ours = best_of(2, partial(export_grid, project, folder / "grid.parquet", years="all"))
    report("All years as Parquet", ours, "DuckDB's copy of the view", copied, at_most=1.5)
    layer = best_of(5, partial(selected, "FROM emissions_grid WHERE year = 2020 AND pollutant = 'PM10'"))
    print(f"One year and pollutant: {layer:.2f} s. Warehouse: {project.database.stat().st_size / 1e6:.1f} MB")


def _weights() -> None:
    outlines = outlines_of(clean_tables(load_config(Project.bundled()), ["boundaries"], lambda _: None)["boundaries"])
    tonnes = np.random.default_rng(1990).uniform(10, 1000, len(outlines))
    west, south, east, north = np.floor(shapely.total_bounds(outlines) * CELLS_PER_DEGREE).astype(int)
    rows, columns = (part.ravel() for part in np.mgrid[south : north + 1, west : east + 1])
    boxes = shapely.box(*(edge / CELLS_PER_DEGREE for edge in (columns, rows, columns + 1, rows + 1)))
    grid = gpd.GeoSeries(boxes, crs=WGS84)
    provinces = gpd.GeoDataFrame({COLUMN: tonnes}, geometry=outlines, crs=WGS84)

    def ours() -> np.ndarray:
        weights = area_weights(outlines)
        cell = (weights.row - south) * (east - west + 1) + weights.column - west
        return np.bincount(cell, tonnes[weights.region] * weights.share, len(boxes))

    inventory = Inventory.from_gdf(provinces)
    seconds = best_of(5, ours), best_of(5, lambda: remap_inventory(inventory, grid))
    report("52 provinces to 0.1 degree cells", seconds[0], "emiproc remap_inventory", seconds[1], at_most=0.2)
    print(f"Our cells sum to the provinces within {abs(ours().sum() / tonnes.sum() - 1):.1e}")

    _agreement("emiproc in degrees", ours(), remap_inventory(inventory, grid).gdf[COLUMN])
    print("  emiproc measures area in square degrees, which overweights the north of each province.")
    # Short edges stay straight when projected.
    projected = provinces.set_geometry(provinces.segmentize(0.002)).to_crs(EQUAL_AREA)
    theirs = remap_inventory(Inventory.from_gdf(projected), grid).gdf[COLUMN]
    _agreement("emiproc in an equal-area projection", ours(), theirs)


def _agreement(peer: str, ours: np.ndarray, theirs: pd.Series) -> None:
    either = (ours > 0) | (theirs > 0)
    percent = 100 * np.abs(ours[either] / theirs[either] - 1)
    print(
        f"{peer}: {len(percent):,} cells, median difference {percent.median():.2g} %, "
        f"largest {percent.max():.3g} %, {(percent > 1).sum()} beyond 1 %"
    )


if __name__ == "__main__":
    main()
