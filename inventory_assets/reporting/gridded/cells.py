"""The cells of a domain, and how the provinces spread over them. Weights are cached by content."""

import zipfile
from contextlib import suppress
from pathlib import Path

import numpy as np

from inventory_assets.model.errors import StorageError
from inventory_assets.model.hashing import code_version
from inventory_assets.model.provinces import provinces
from inventory_assets.reporting.boundaries import Boundaries
from inventory_assets.spatial.grid import Weights, area_weights, centre
from inventory_assets.storage.disk import replacing

DOMAINS = {"national": (-180, -90, 180, 90), "emep": (-30, 30, 90, 82)}
"""West, south, east and north, in degrees."""


def weights_of(boundaries: Boundaries, cache: Path) -> Weights:
    code = code_version("spatial/grid.py", "reporting/boundaries.py")
    path = cache / f"grid-{boundaries.sha256[:24]}-{code}.npz"
    # A damaged file fails the archive's own checksum, and is made again.
    with suppress(OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile), path.open("rb") as file:
        stored = np.load(file)
        return Weights(*(stored[name] for name in Weights._fields))
    weights = area_weights(boundaries.outlines)
    with suppress(StorageError), replacing(path) as partial, partial.open("wb") as new:
        np.savez(new, **weights._asdict())
    return weights


class Cells:
    """Those that a province touches, south to north and west to east."""

    def __init__(self, weights: Weights, domain: str) -> None:
        west, south, east, north = DOMAINS[domain]
        longitude, latitude, share = centre(weights.column), centre(weights.row), weights.share
        inside = (west < longitude) & (longitude < east) & (south < latitude) & (latitude < north)
        places = np.column_stack([weights.row, weights.column])[inside]
        unique, self._cell = np.unique(places, axis=0, return_inverse=True)
        self.row, self.column = unique.T
        self._province, self._share = weights.region[inside], share[inside]
        self.share_outside = np.bincount(weights.region[~inside], share[~inside], len(provinces()))
        """Of each province's area."""

    def spread(self, by_province: np.ndarray) -> np.ndarray:
        return np.bincount(self._cell, by_province[self._province] * self._share, len(self.row))
