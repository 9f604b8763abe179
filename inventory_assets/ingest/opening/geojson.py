"""A GeoJSON file as a sheet: a column for each property, and the geometry as WKT. Feature 1 is row 1."""

import json
import re
from typing import Any

import numpy as np
import shapely
from shapely.errors import ShapelyError
from shapely.geometry import shape

from inventory_assets.ingest.opening import limits
from inventory_assets.ingest.opening.grid import Sheet, TypedNumber
from inventory_assets.model.errors import InputError, Problem
from inventory_assets.model.wording.text import decode, fold

_UNREADABLE = "no readable geometry"
_POINT = re.compile(r"POINT \((\S+) (\S+)\)")
_COORDINATES = {"lon", "lat", "longitude", "latitude", "longitud", "latitud"}


def read_geojson(content: bytes, name: str) -> Sheet:
    try:
        document = json.loads(decode(content)[0])
    except (ValueError, RecursionError) as error:
        raise InputError(Problem(name, f"is not JSON ({error})", "Save it as GeoJSON.")) from None
    features = document.get("features") if isinstance(document, dict) else None
    if not isinstance(features, list) or not all(isinstance(feature, dict) for feature in features):
        raise InputError(Problem(name, "has no list of `features`", "Save it as a GeoJSON FeatureCollection."))
    properties = [one if isinstance(one := feature.get("properties"), dict) else {} for feature in features]
    names = list(dict.fromkeys(key for one in properties for key in one))
    limits.check_grid(name, len(features), len(features), len(names) + 1)
    rows = [
        (*(_cell(own.get(key)) for key in names), _wkt(feature.get("geometry")))
        for feature, own in zip(features, properties, strict=True)
    ]
    header = (*(key.strip() for key in names), "geometry")
    points = [_POINT.fullmatch(row[-1]) for row in rows]
    is_of_points = any(points) and all(at or row[-1] == _UNREADABLE for row, at in zip(rows, points, strict=True))
    if is_of_points:  # Such as towns, whose point is their `lon` and `lat`.
        header, rows = header[:-1], [row[:-1] for row in rows]
    if is_of_points and not _COORDINATES & set(map(fold, names)):
        header += ("lon", "lat")
        rows = [
            (*row, *(map(TypedNumber, at.groups()) if at else ("", ""))) for row, at in zip(rows, points, strict=True)
        ]
    return Sheet(rows=[header, *rows], row_numbers=range(len(rows) + 1), is_geojson=True)


def _cell(value: Any) -> str:
    if isinstance(value, float) and np.isfinite(value):
        return TypedNumber(np.format_float_positional(value, trim="-"))
    return "" if value is None else str(value).strip()


def _wkt(geometry: Any) -> str:
    try:
        with np.errstate(invalid="ignore"):
            return str(shapely.to_wkt(shape(geometry), rounding_precision=-1, output_dimension=2))
    except (LookupError, TypeError, AttributeError, ValueError, OverflowError, RecursionError, ShapelyError):
        return _UNREADABLE
