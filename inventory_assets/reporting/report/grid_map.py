"""One year of the 0.1 degree grid, as the page draws it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from inventory_assets.model.errors import InputError
from inventory_assets.model.messages import joined
from inventory_assets.model.messages import message as _
from inventory_assets.reporting.figures import Emissions
from inventory_assets.reporting.gridded.layers import fullest_year, gridded_cells
from inventory_assets.reporting.gridded.placement import Placement
from inventory_assets.reporting.report.map_shapes import MapShapes
from inventory_assets.spatial.grid import centre


@dataclass(frozen=True)
class GridMap:
    remarks: list[str]
    """How the emissions were placed, or why there is no map."""
    data: dict[str, Any] = field(default_factory=dict)


def grid_map(
    emissions: Emissions, pollutants: Sequence[str], shapes: MapShapes, data_raw: Path, cache: Path
) -> GridMap:
    """A layer for each source of each of `pollutants`, to three digits, in the latest year with the most figures."""
    try:
        placement = Placement(emissions, data_raw, cache)
    except InputError as error:
        return GridMap([joined([_("The grid cannot be shown."), error.message], "\n")])
    year = fullest_year(emissions, pollutants, list(emissions.sources))
    layers: dict[str, dict[str, list[float]]] = {}
    for pollutant in pollutants:
        for source in emissions.estimating(pollutant):
            if (cells := gridded_cells(placement, year, pollutant, [source])) is not None:
                layers.setdefault(pollutant, {})[source] = [float(f"{tonnes:.3g}") for tonnes in cells.emission_t]
    if not layers:
        return GridMap([_("There is no provincial figure to put on the grid.")])
    places = {"longitude": centre(placement.cells.column), "latitude": centre(placement.cells.row)}
    data = {name: degrees.round(2).tolist() for name, degrees in places.items()}
    sources = [source for source in emissions.sources if any(source in layer for layer in layers.values())]
    return GridMap(placement.remarks(sources), data | {"year": year, "frames": shapes.frames, "layers": layers})
