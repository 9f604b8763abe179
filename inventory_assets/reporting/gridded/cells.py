"""The cells of a domain, and how the provinces spread over them. Weights are cached by content."""

import zipfile
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np

from inventory_assets.model.errors import StorageError
from inventory_assets.model.hashing import code_version
from inventory_assets.model.provinces import provinces
from inventory_assets.reporting.boundaries import Boundaries
from inventory_assets.reporting.gridded.geography import Places
from inventory_assets.spatial.grid import Weights, area_weights, centre
from inventory_assets.spatial.patterns import people_in_cells
from inventory_assets.storage.disk import replacing

DOMAINS = {"national": (-180, -90, 180, 90), "emep": (-30, 30, 90, 82)}
"""West, south, east and north, in degrees."""
_CODE = ("spatial/grid.py", "reporting/boundaries.py", "reporting/gridded/cells.py")


def weights_of(boundaries: Boundaries, cache: Path) -> Weights:
    path = cache / f"grid-{boundaries.sha256[:24]}-{code_version(*_CODE)}.npz"
    return Weights(*_cached(path, lambda: area_weights(boundaries.outlines)))


def people_of(towns: Places, boundaries: Boundaries, weights: Weights, cache: Path) -> np.ndarray:
    """For each entry of the weights."""
    code = code_version(*_CODE, "spatial/patterns.py", "reporting/gridded/geography.py")
    path = cache / f"people-{boundaries.sha256[:24]}-{towns.digest[:24]}-{code}.npz"
    return _cached(path, lambda: [people_in_cells(weights, boundaries.outlines, towns.rows.dropna(subset="lon"))])[0]


def _cached(path: Path, compute: Callable[[], Sequence[np.ndarray]]) -> Sequence[np.ndarray]:
    # A damaged file fails the archive's own checksum, and is made again.
    with suppress(OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile), path.open("rb") as file:
        return list(np.load(file).values())
    arrays = compute()
    with suppress(StorageError), replacing(path) as partial, partial.open("wb") as new:
        np.savez(new, *arrays)
    return arrays


class Cells:
    """Those that a province touches, south to north and west to east."""

    def __init__(self, weights: Weights, domain: str, patterns: np.ndarray | None = None) -> None:
        """`patterns` has a row of shares for each way to spread a province. By default the one way is by area."""
        west, south, east, north = DOMAINS[domain]
        longitude, latitude = centre(weights.column), centre(weights.row)
        shares = weights.share[None] if patterns is None else patterns
        inside = (west < longitude) & (longitude < east) & (south < latitude) & (latitude < north)
        places = np.column_stack([weights.row, weights.column])[inside]
        unique, self._cell = np.unique(places, axis=0, return_inverse=True)
        self.row, self.column = unique.T
        self._province, self._shares = weights.region[inside], np.ascontiguousarray(shares[:, inside])
        outside = weights.region[~inside]
        self.share_outside = np.array([np.bincount(outside, one[~inside], len(provinces())) for one in shares])
        """Of each pattern in each province."""

    def spread(self, by_pattern: np.ndarray) -> np.ndarray:
        """From tonnes by pattern and province to tonnes by cell."""
        tonnes = np.einsum("pe,pe->e", by_pattern.take(self._province, axis=1), self._shares)
        return np.bincount(self._cell, tonnes, len(self.row))
