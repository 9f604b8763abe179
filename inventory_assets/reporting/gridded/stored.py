"""The grid's tables, read back as tonnes by pattern and province. It is the sum that `emissions_grid` makes."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from inventory_assets.model.declarations.geography import GEOGRAPHY
from inventory_assets.model.errors import InventoryError
from inventory_assets.model.names.provinces import members, provinces
from inventory_assets.model.wording.messages import as_stored, phrases
from inventory_assets.model.wording.messages import message as _
from inventory_assets.reporting.figures import Emissions, Figure
from inventory_assets.reporting.gridded.cells import SHAPE, Cells, places_in_shape
from inventory_assets.storage.database import Database, Row, literal

NO_GRID = _(
    "These results have no boundaries, and so no grid or map. Put a GeoJSON of the provinces in "
    "data_raw/boundaries/, such as the one of a new project, and run `inventory build`."
)
_HOW = {
    "wear": _(
        "counted traffic along its sections, urban driving with population, and other driving half with "
        "population and half with area (assumed)"
    ),
    "people": _("with population"),
    "state_roads": _("along the State's roads, by length"),
    "all_roads": _("along the roads that have a line, by length"),
    "country": _("half with population and half with area (assumed), as its sites are not known"),
}


def geography_files(database: Database, datasets: Sequence[str] = tuple(GEOGRAPHY)) -> list[Row]:
    """Those of which something is used."""
    return database.rows("FROM input_files WHERE dataset IN ? AND values_used > 0 ORDER BY dataset, file", datasets)


class StoredGrid:
    """With a `region`, it holds the emissions of that community alone."""

    def __init__(self, emissions: Emissions, domain: str = "national", region: str | None = None) -> None:
        self.emissions, self._database = emissions, emissions.database
        self.codes = members(region) if region else list(provinces())
        weights = self._database.frame(f"FROM grid_weights WHERE province_code IN {literal(self.codes)} ORDER BY ALL")
        if weights.empty:
            raise InventoryError(NO_GRID)
        self.cells = Cells(weights, domain)
        self._layers = {
            (row["year"], row["source"], row["pollutant"]): row for row in self._database.rows("FROM grid_layers")
        }

    def split(self, year: int, source: str, pollutant: str) -> dict[str, Figure] | None:
        """The provincial figures that are spread. None where the figure is not on the grid."""
        split = self.emissions.by_province(year, source, pollutant)
        return (
            {code: split[code] for code in self.codes} if split and (year, source, pollutant) in self._layers else None
        )

    def by_pattern(self, year: int, source: str, pollutant: str) -> np.ndarray:
        """Of a figure that has a `split`, as `Cells.spread` takes them."""
        split = self.split(year, source, pollutant) or {}
        tonnes = np.array([split[code].value if code in split else 0 for code in provinces()])
        return self._parts[year, source, self._layers[year, source, pollutant]["parts_of"]] * tonnes

    def remarks(self, sources: Sequence[str]) -> list[str]:
        """How these sources were placed, and what is not known."""
        notes = [as_stored(row, "note") for row in self._database.rows("FROM grid_notes ORDER BY position")]
        if not self._database.rows("FROM grid_pieces LIMIT 1"):
            return notes
        estimate = _(
            "A cell's figure is an estimate, not a measurement. Every year is placed by the same roads and towns."
        )
        return [estimate, *self.placing(sources), *notes]

    def placing(self, sources: Sequence[str]) -> list[str]:
        """A sentence for the sources that are placed alike. None where all go by area, for want of towns and roads."""
        placed_as = {row["source"]: row["placed_as"] for row in self._layers.values()}
        alike: dict[str, list[str]] = {}
        for source in filter(placed_as.get, sources) if self._database.rows("FROM grid_pieces LIMIT 1") else ():
            alike.setdefault(placed_as[source], []).append(source)
        return [
            _(
                "%(sources)s. Within a province, these emissions are placed as follows: %(how)s.",
                sources=phrases(self.emissions.sources[name]["name"] for name in names),
                how=_HOW[pattern],
            )
            for pattern, names in alike.items()
        ]

    def credits(self) -> list[str]:
        return [
            f"{row['dataset'].replace('_', ' ').capitalize()}: "
            f"{', '.join(filter(None, (row['publisher'] or row['file'], row['licence'])))} (SHA-256 {row['sha256']})."
            for row in geography_files(self._database)
        ]

    @cached_property
    def _parts(self) -> dict[tuple[int, str, str], np.ndarray]:
        rows = self._database.frame("FROM grid_parts")
        figure, figures = rows.set_index(["year", "source", "pollutant"]).index.factorize()
        parts = np.zeros((len(figures), *SHAPE))
        parts[figure, *places_in_shape(rows)] = rows.part.to_numpy()
        return dict(zip(figures, parts, strict=True))
