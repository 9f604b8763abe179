"""The share of each region's true area, and of each line's length, that lies in each cell of the 0.1 degree grid.

Areas are on the WGS84 ellipsoid. They come from Green's theorem: an outline is cut at the grid lines, and
each piece adds or removes the area between itself and the south. No polygon is ever clipped.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import shapely

CELLS_PER_DEGREE = 10
EQUATOR_RADIUS_M = 6_378_137.0
INVERSE_FLATTENING = 298.257223563

_ECCENTRICITY = np.sqrt(2 * INVERSE_FLATTENING - 1) / INVERSE_FLATTENING
_KM_PER_DEGREE = 111.2
_ROUNDING_KM2 = 1e-7
"""What cancelling sums can leave in a cell that a region does not touch: a tenth of a square metre."""


class Weights(NamedTuple):
    """One entry for each region and cell that overlap."""

    region: np.ndarray
    """Position among the geometries."""
    column: np.ndarray
    """The cell's west edge, in tenths of a degree."""
    row: np.ndarray
    """The cell's south edge, in tenths of a degree."""
    area_km2: np.ndarray

    @property
    def share(self) -> np.ndarray:
        """Of the region's area. Each region's shares add up to 1."""
        return self.area_km2 / np.bincount(self.region, self.area_km2)[self.region]


def centre(edge: np.ndarray) -> np.ndarray:
    """Degrees at the middle of a column or row, as the float nearest to the decimal."""
    return (2 * edge + 1) / (2 * CELLS_PER_DEGREE)


def cell_area_km2(row: np.ndarray) -> np.ndarray:
    return _area_from_equator(row + 1) - _area_from_equator(row)


def area_weights(geometries: Sequence[Any]) -> Weights:
    """`geometries` are valid polygons or multipolygons in longitude and latitude, none of them empty."""
    parts, region_of_part = shapely.get_parts(shapely.orient_polygons(geometries), return_index=True)
    rings, part_of_ring = shapely.get_rings(parts, return_index=True)
    points, ring = shapely.get_coordinates(rings, return_index=True)
    points *= CELLS_PER_DEGREE
    is_edge = ring[:-1] == ring[1:]
    edge, start, end = _cut_at_grid_lines(points[:-1][is_edge], points[1:][is_edge])
    region = region_of_part[part_of_ring[ring[:-1][is_edge]]][edge]

    middle = (start + end) / 2
    column, row = np.floor(middle).astype(np.int64).T
    # Outer rings run anticlockwise, so a piece that heads west is an upper side and adds area.
    width = start[:, 0] - end[:, 0]
    south = _area_from_equator(row)
    first, mid, last = (_area_from_equator(at[:, 1]) - south for at in (start, middle, end))
    within_cell = width * (first + 4 * mid + last) / 6  # Simpson's rule.

    return _cells(region, column, row, width, within_cell)


def line_lengths(lines: Sequence[Any]) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """Pieces that each lie in one cell: the position of each one's line, its column, its row and its length in km."""
    parts, line_of_part = shapely.get_parts(lines, return_index=True)
    points, part = shapely.get_coordinates(parts, return_index=True)
    is_edge = part[:-1] == part[1:]
    tenths = points * CELLS_PER_DEGREE
    edge, start, end = _cut_at_grid_lines(tenths[:-1][is_edge], tenths[1:][is_edge])
    middle = (start + end) / 2
    column, row = np.floor(middle).astype(np.int64).T
    step_km = (end - start) / CELLS_PER_DEGREE * km_per_degree(middle[:, 1] / CELLS_PER_DEGREE)
    return line_of_part[part[:-1][is_edge]][edge], column, row, np.hypot(*step_km.T)


def km_per_degree(latitude: np.ndarray) -> np.ndarray:
    """East and north, at each latitude. On a sphere, which is within 0.4 % of the ellipsoid in Spain."""
    return np.column_stack([np.cos(np.radians(latitude)), np.ones(len(latitude))]) * _KM_PER_DEGREE


def _area_from_equator(row: np.ndarray) -> np.ndarray:
    """Of a strip one cell wide, up to a latitude in tenths of a degree."""
    sine, e = np.sin(np.radians(row / CELLS_PER_DEGREE)), _ECCENTRICITY
    authalic = (1 - e**2) * (sine / (1 - (e * sine) ** 2) + np.arctanh(e * sine) / e)
    return (EQUATOR_RADIUS_M / 1e3) ** 2 * np.radians(1 / CELLS_PER_DEGREE) * authalic / 2


def _cut_at_grid_lines(start: np.ndarray, end: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Pieces that each lie in one cell: the edge that each belongs to, its start and its end."""
    every = np.arange(len(start))
    edges, fractions = [every, every], [np.zeros(len(start)), np.ones(len(start))]
    for a, b in zip(start.T, end.T, strict=True):
        low = np.floor(np.minimum(a, b))
        crossings = (np.floor(np.maximum(a, b)) - low).astype(np.int64)
        crossing = every.repeat(crossings)
        nth = np.arange(len(crossing)) - (np.cumsum(crossings) - crossings)[crossing]
        edges.append(crossing)
        fractions.append((low[crossing] + 1 + nth - a[crossing]) / (b - a)[crossing])
    edge, fraction = np.concatenate(edges), np.concatenate(fractions)
    order = np.lexsort((fraction, edge))
    edge, fraction = edge[order], fraction[order, None]
    points = start[edge] * (1 - fraction) + end[edge] * fraction
    same = edge[:-1] == edge[1:]
    return edge[:-1][same], points[:-1][same], points[1:][same]


def _cells(
    region: np.ndarray, column: np.ndarray, row: np.ndarray, width: np.ndarray, within_cell: np.ndarray
) -> Weights:
    """From the pieces of the outlines. A strip is one region's cells in one column, from north to south."""
    order = np.lexsort((column, region))
    region, column, row, width, within_cell = (one[order] for one in (region, column, row, width, within_cell))
    begins_strip = np.r_[True, (np.diff(region) != 0) | (np.diff(column) != 0)]
    first, strip = np.flatnonzero(begins_strip), np.cumsum(begins_strip) - 1
    north = np.maximum.reduceat(row, first)
    shape = len(first), (north - np.minimum.reduceat(row, first)).max() + 1
    cell = np.ravel_multi_index((strip, north[strip] - row), shape)
    widths, areas = (np.bincount(cell, one, shape[0] * shape[1]).reshape(shape) for one in (width, within_cell))
    rows, widths_to_the_north = north[:, None] - np.arange(shape[1]), np.cumsum(widths, axis=1) - widths
    areas += widths_to_the_north * cell_area_km2(np.arange(rows.min(), rows.max() + 1))[rows - rows.min()]
    at = np.nonzero(areas > _ROUNDING_KM2)
    found = Weights(region[first][at[0]], column[first][at[0]], rows[at], areas[at])
    order = np.lexsort((found.column, found.row, found.region))
    return Weights(*(one[order] for one in found))
