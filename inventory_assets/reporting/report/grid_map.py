"""One year of the 0.1 degree grid, as the page draws it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from inventory_assets.audit.earlier_grid import add_grid
from inventory_assets.model.errors import InputError
from inventory_assets.model.wording.messages import joined
from inventory_assets.model.wording.messages import message as _
from inventory_assets.reporting.figures import Emissions
from inventory_assets.reporting.gridded.layers import fullest_year
from inventory_assets.reporting.gridded.stored import StoredGrid
from inventory_assets.spatial.grid import centre
from inventory_assets.storage.results import Results


@dataclass(frozen=True)
class GridMap:
    remarks: list[str]
    """How the emissions were placed, or why there is no map."""
    data: dict[str, Any] = field(default_factory=dict)


def grid_map(results: Results, emissions: Emissions, pollutants: Sequence[str]) -> GridMap:
    """A layer for each source of each of `pollutants`, to three digits, in the latest year with the most figures."""
    try:
        add_grid(results)
    except InputError as error:
        return GridMap([joined([_("The grid cannot be shown."), error.message], "\n")])
    nothing = GridMap([_("There is no provincial figure to put on the grid.")])
    if not results.database.rows("FROM grid_layers LIMIT 1"):
        return nothing
    stored, year = StoredGrid(emissions), fullest_year(emissions, pollutants, list(emissions.sources))
    layers: dict[str, dict[str, list[float]]] = {}
    for pollutant in pollutants:
        for source in (one for one in emissions.estimating(pollutant) if stored.split(year, one, pollutant)):
            cells = stored.cells.spread(stored.by_pattern(year, source, pollutant))
            layers.setdefault(pollutant, {})[source] = [float(f"{tonnes:.3g}") for tonnes in cells]
    places = {"longitude": centre(stored.cells.column).tolist(), "latitude": centre(stored.cells.row).tolist()}
    sources = [source for source in emissions.sources if any(source in layer for layer in layers.values())]
    return GridMap(stored.remarks(sources), places | {"year": year, "layers": layers}) if layers else nothing
