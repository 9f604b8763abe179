"""The grid's weights beside emiproc's, on the bundled provinces, and the export beside a uniform one.

Run with `python -m benchmarks.grid`, which needs the `bench` extra. Nothing is timed with a cache.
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
from inventory_assets.reporting.boundaries import load_boundaries

from benchmarks.timing import best_of, report
from inventory_assets.model.project import Project
from inventory_assets.model.settings import load_config
from inventory_assets.pipeline.direct import build_everything
from inventory_assets.reporting.exports import export_grid
from inventory_assets.reporting.gridded.cells import Cells
from inventory_assets.spatial.grid import CELLS_PER_DEGREE, area_weights

WGS84, EQUAL_AREA = "EPSG:4326", "EPSG:6933"
COLUMN = ("source", "pollutant")


def main() -> None:
    _weights()
    with tempfile.TemporaryDirectory() as folder:
        _all_years(Path(folder))


def _all_years(folder: Path) -> None:
    placed = Project(folder / "placed")
    shutil.copytree(Project.bundled().data_raw, placed.data_raw)
    build_everything(load_config(placed), lambda _: None)
    without = shutil.ignore_patterns("municipalities", "road_lines")
    uniform = Project(shutil.copytree(placed.root, folder / "uniform", ignore=without))

    def export(project: Project, name: str) -> None:
        shutil.rmtree(project.cache, ignore_errors=True)
        export_grid(project, folder / name, years="all")

    for name in ("grid.parquet", "grid.nc", "grid.txt"):
        ours, plain = (best_of(2, partial(export, project, name)) for project in (placed, uniform))
        report(f"All years as {name}", ours, "the uniform grid", plain, at_most=2)


def _weights() -> None:
    outlines = load_boundaries(Project.bundled().data_raw).outlines
    tonnes = np.random.default_rng(1990).uniform(10, 1000, len(outlines))
    west, south, east, north = np.floor(shapely.total_bounds(outlines) * CELLS_PER_DEGREE).astype(int)
    rows, columns = (part.ravel() for part in np.mgrid[south : north + 1, west : east + 1])
    boxes = shapely.box(*(edge / CELLS_PER_DEGREE for edge in (columns, rows, columns + 1, rows + 1)))
    grid = gpd.GeoSeries(boxes, crs=WGS84)
    provinces = gpd.GeoDataFrame({COLUMN: tonnes}, geometry=outlines, crs=WGS84)

    def ours() -> np.ndarray:
        cells = Cells(area_weights(outlines), "national")
        values = np.zeros(len(boxes))
        values[(cells.row - south) * (east - west + 1) + cells.column - west] = cells.spread(tonnes[None])
        return values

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
