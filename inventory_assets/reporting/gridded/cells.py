"""The cells of a domain, and how the provinces spread over them."""

import numpy as np
import pandas as pd

from inventory_assets.model.declarations.grid_tables import PATTERNS
from inventory_assets.model.names.provinces import provinces
from inventory_assets.spatial.grid import CELLS_PER_DEGREE

DOMAINS = {"national": (-180, -90, 180, 90), "emep": (-30, 30, 90, 82)}
"""West, south, east and north, in degrees."""
SHAPE = len(PATTERNS), len(provinces())
"""Of the tonnes that are spread."""


def places_in_shape(rows: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    return pd.Index(PATTERNS).get_indexer(rows.pattern), pd.Index(list(provinces())).get_indexer(rows.province_code)


class Cells:
    """Those that some rows of `grid_weights` touch, south to north and west to east."""

    def __init__(self, weights: pd.DataFrame, domain: str) -> None:
        west, south, east, north = DOMAINS[domain]
        inside = (weights.longitude.between(west, east) & weights.latitude.between(south, north)).to_numpy()
        origin, weight = np.ravel_multi_index(places_in_shape(weights), SHAPE), weights.weight.to_numpy()
        edges = np.floor(weights[["latitude", "longitude"]].to_numpy()[inside] * CELLS_PER_DEGREE).astype(np.int64)
        unique, cell = np.unique(edges, axis=0, return_inverse=True)
        self.row, self.column = unique.T
        counts = weight[inside] > 0
        self._cell, self._origin, self._weight = cell[counts], origin[inside][counts], weight[inside][counts]
        self.share_outside = np.bincount(origin[~inside], weight[~inside], SHAPE[0] * SHAPE[1]).reshape(SHAPE)
        """Of each pattern in each province."""

    def spread(self, by_pattern: np.ndarray) -> np.ndarray:
        """From tonnes by pattern and province to tonnes by cell."""
        return np.bincount(self._cell, by_pattern.take(self._origin) * self._weight, len(self.row))
