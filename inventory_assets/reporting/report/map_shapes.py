"""The provinces as SVG paths, with the Canary Islands in an inset at the same scale."""

import math
from dataclasses import dataclass
from typing import Any, TypedDict

import numpy as np
import shapely

from inventory_assets.model.names.provinces import CANARY_ISLANDS, members, provinces

_PIXELS_PER_DEGREE = 60
_MARGIN = 10
_DOT_BELOW_KM2 = 100
"""Ceuta and Melilla would be smaller than a pixel."""


@dataclass(frozen=True)
class MapShapes:
    width: int
    height: int
    inset: tuple[int, int, int, int]
    """Left, top, width and height."""
    paths: dict[str, str]
    dots: dict[str, tuple[int, int]]
    regions: dict[str, str]
    """The path of each autonomous community that is not a dot."""
    frames: list["Frame"]
    """Of the mainland, and of the inset."""


class Frame(TypedDict):
    """Pixels are degrees of longitude and latitude times `scale`, plus `shift`."""

    scale: list[float]
    shift: list[float]


def map_shapes(outlines: list[Any]) -> MapShapes:
    by_code = dict(zip(provinces(), outlines, strict=True))
    shapes, width, height, mainland = _project({c: one for c, one in by_code.items() if c not in CANARY_ISLANDS})
    islands, inset_width, inset_height, inset = _project({code: by_code[code] for code in CANARY_ISLANDS})
    width, height = width + _MARGIN, height + _MARGIN
    corner = width - inset_width - 1, height - inset_height - 1
    shapes |= {code: shapely.transform(one, lambda xy: np.add(xy, corner)) for code, one in islands.items()}
    small = [code for code, province in provinces().items() if province.area_km2 < _DOT_BELOW_KM2]
    return MapShapes(
        width,
        height,
        (*corner, inset_width, inset_height),
        {code: _path(shape) for code, shape in shapes.items() if code not in small},
        {code: (round(shapes[code].centroid.x), round(shapes[code].centroid.y)) for code in small},
        {
            region: _path(_joined([shapes[code] for code in members(region)]))
            for region in sorted({one.region_code for code, one in provinces().items() if code not in small})
        },
        [mainland, Frame(scale=inset["scale"], shift=np.add(inset["shift"], corner).tolist())],
    )


def _project(outlines: dict[str, Any]) -> tuple[dict[str, Any], int, int, Frame]:
    """Equirectangular about the middle latitude. Returns the shapes in pixels, width, height and frame."""
    west, south, east, north = shapely.total_bounds(list(outlines.values()))
    scale = np.array([math.cos(math.radians((south + north) / 2)), -1]) * _PIXELS_PER_DEGREE
    shift = _MARGIN - scale * (west, north)
    shapes = {
        code: shapely.transform(one, lambda xy: xy * scale + shift).simplify(0.25) for code, one in outlines.items()
    }
    width, height = np.array([east - west, south - north]) * scale + 2 * _MARGIN
    return shapes, round(width), round(height), Frame(scale=scale.tolist(), shift=shift.tolist())


def _joined(shapes: list[Any]) -> Any:
    """Neighbours were simplified apart, so the slivers between them are closed first."""
    return shapely.union_all(shapely.buffer(shapes, 0.6, quad_segs=1)).buffer(-0.6, quad_segs=1).simplify(0.25)


def _path(shape: Any) -> str:
    rings = shapely.get_rings(shapely.get_parts(shape))
    return "".join(f"M{' '.join(f'{x:.1f},{y:.1f}' for x, y in ring.coords[:-1])}Z" for ring in rings)
