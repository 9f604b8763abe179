"""The grid as NetCDF, by the CF conventions, in our own layout and in the one that emiproc reads."""

import errno
from collections.abc import Iterator, Sequence
from contextlib import chdir, contextmanager
from datetime import date
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from inventory_assets import __version__
from inventory_assets.model.errors import InventoryError
from inventory_assets.model.names import quality
from inventory_assets.reporting.gridded.cells import Cells
from inventory_assets.reporting.gridded.layers import Grid, Layer
from inventory_assets.spatial.grid import CELLS_PER_DEGREE, EQUATOR_RADIUS_M, INVERSE_FLATTENING, cell_area_km2, centre
from inventory_assets.storage.disk import partial_path

_EPOCH = date(1970, 1, 1)
_KG_PER_TONNE = 1000


def write_netcdf(path: Path, grid: Grid, origin: str, header: Sequence[str]) -> None:
    """A variable for each pollutant, over time, sector and place."""
    with _new_file(path, origin, header) as file:
        _fill(file, grid)


def write_emiproc(path: Path, grid: Grid, origin: str, header: Sequence[str]) -> None:
    """One year, with a variable over place for each sector and pollutant."""
    with _new_file(path, origin, header) as file:
        (file.year,) = grid.choice.years
        _places(file, grid.cells)
        for layer in grid.layers:
            substance = layer.pollutant.replace(".", "")
            variable = file.createVariable(f"{substance}_{layer.group}", "f8", ("lat", "lon"), compression="zlib")
            variable.setncatts(
                {
                    "long_name": f"{layer.pollutant} emitted in the cell during the year by {layer.group}",
                    "category": layer.group,
                    "substance": substance,
                    "units": "kg/year/cell",
                    "grid_mapping": "crs",
                    "quality": layer.quality,
                }
            )
            variable[:] = _KG_PER_TONNE * _field(grid.cells, layer)


@contextmanager
def _new_file(path: Path, origin: str, header: Sequence[str]) -> Iterator[Any]:
    if find_spec("netCDF4") is None:
        fix = 'Run `pip install ".[netcdf]"` in the checkout, or write .parquet or .txt.'
        raise InventoryError(f"NetCDF needs the package netCDF4, of the `netcdf` extra. {fix}")
    import netCDF4

    # On Windows the library cannot open a path with an accent, so it is given a plain name alone.
    plain = partial_path(path.with_name("netcdf"))
    try:
        with chdir(path.parent):
            opened = netCDF4.Dataset(plain.name, "w")
        with opened as file:
            file.Conventions = "CF-1.8"
            file.title, file.source = header[0], f"inventory-assets {__version__}"
            file.history, file.comment = f"Exported from {origin}", "\n".join(header[1:])
            file.createDimension("bounds", 2)
            yield file
        plain.replace(path)
    except RuntimeError as error:  # How the library reports a full disk.
        raise OSError(errno.EIO, str(error)) from None
    finally:
        plain.unlink(missing_ok=True)


def _fill(file: Any, grid: Grid) -> None:
    cells, years, sectors = grid.cells, list(grid.choice.years), list(grid.sector_of)
    _sectors_and_years(file, sectors, years)
    _places(file, cells)
    for pollutant in dict.fromkeys(layer.pollutant for layer in grid.layers):
        layers = [layer for layer in grid.layers if layer.pollutant == pollutant]
        name = pollutant.replace(".", "_")
        inside = file.createVariable(
            name,
            "f8",
            ("time", "sector", "lat", "lon"),
            fill_value=np.nan,
            compression="zlib",
            chunksizes=(1, 1, *map(len, _box(cells))),
        )
        inside.setncatts(
            {
                "long_name": f"{pollutant} emitted in the cell during the year",
                "units": "Mg",
                "cell_methods": "time: sum area: sum",
                "cell_measures": "area: cell_area",
                "grid_mapping": "crs",
                "comment": "Missing where the sector has no figure. Zero outside Spain.",
                "quality": quality.describe(quality.flags("+".join(layer.quality for layer in layers))),
            }
        )
        outside = file.createVariable(f"{name}_outside", "f8", ("time", "sector"), fill_value=np.nan)
        outside.setncatts({"long_name": f"{pollutant} emitted outside the domain", "units": "Mg"})
        for layer in layers:
            at = years.index(layer.year), sectors.index(layer.group)
            inside[at], outside[at] = _field(cells, layer), layer.outside_t


def _box(cells: Cells) -> list[np.ndarray]:
    """The rows and the columns of the smallest rectangle that holds the cells."""
    return [np.arange(edges.min(), edges.max() + 1) for edges in (cells.row, cells.column)]


def _field(cells: Cells, layer: Layer) -> np.ndarray:
    rows, columns = _box(cells)
    field = np.zeros((len(rows), len(columns)))
    field[cells.row - rows[0], cells.column - columns[0]] = cells.spread(layer.by_pattern)
    return field


def _sectors_and_years(file: Any, sectors: list[str], years: list[int]) -> None:
    file.createDimension("sector", len(sectors))
    # CDO stops at strings. It skips characters, and numbers the sectors as levels; xarray reads them as text.
    file.sector_levels = ", ".join(f"{level} {name}" for level, name in enumerate(sectors, 1))
    file.createDimension("name_length", max(map(len, sectors)))
    sector = file.createVariable("sector", "S1", ("sector", "name_length"))
    sector.setncatts({"long_name": "GNFR sector", "_Encoding": "ascii"})
    sector[:] = np.array(sectors, dtype="S")

    days = np.array([[(date(year + end, 1, 1) - _EPOCH).days for end in (0, 1)] for year in years])
    time = {"standard_name": "time", "units": f"days since {_EPOCH}", "calendar": "standard", "axis": "T"}
    _axis(file, "time", days[:, 0], days, time)


def _places(file: Any, cells: Cells) -> None:
    rows, columns = _box(cells)
    for name, edges, words in (
        ("lat", rows, {"standard_name": "latitude", "units": "degrees_north", "axis": "Y"}),
        ("lon", columns, {"standard_name": "longitude", "units": "degrees_east", "axis": "X"}),
    ):
        _axis(file, name, centre(edges), np.column_stack([edges, edges + 1]) / CELLS_PER_DEGREE, words)

    area = file.createVariable("cell_area", "f8", ("lat", "lon"), compression="zlib")
    area.setncatts({"standard_name": "cell_area", "units": "m2"})
    area[:] = np.broadcast_to(1e6 * cell_area_km2(rows)[:, None], (len(rows), len(columns)))
    file.createVariable("crs", "i4").setncatts(
        {
            "grid_mapping_name": "latitude_longitude",
            "geographic_crs_name": "WGS 84",
            "horizontal_datum_name": "World Geodetic System 1984",
            "reference_ellipsoid_name": "WGS 84",
            "prime_meridian_name": "Greenwich",
            "longitude_of_prime_meridian": 0.0,
            "semi_major_axis": EQUATOR_RADIUS_M,
            "inverse_flattening": INVERSE_FLATTENING,
        }
    )


def _axis(file: Any, name: str, values: np.ndarray, bounds: np.ndarray, words: dict[str, str]) -> None:
    file.createDimension(name, len(values))
    variable = file.createVariable(name, "f8", (name,))
    variable[:] = values
    variable.setncatts(words | {"bounds": f"{name}_bounds"})
    file.createVariable(f"{name}_bounds", "f8", (name, "bounds"))[:] = bounds
