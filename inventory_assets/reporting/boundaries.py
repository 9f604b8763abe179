"""The provinces' outlines, from the one GeoJSON file in `data_raw/boundaries/`."""

import hashlib
import json
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from shapely.errors import ShapelyError
from shapely.geometry import shape

from inventory_assets.ingest.files import Citation, is_citation, list_files, read_citation
from inventory_assets.ingest.opening.limits import MAX_TABLE_BYTES, refuse_above
from inventory_assets.model.errors import InputError, Problem
from inventory_assets.model.provinces import find_province, listed, provinces
from inventory_assets.model.text import decode, figure
from inventory_assets.spatial.grid import CELLS_PER_DEGREE, cell_area_km2

FOLDER = "boundaries"

SPAIN = shapely.box(-19, 27, 5, 44.5)
_AREA_MAY_DIFFER_BY = 1.5
"""A factor that simplified outlines stay within, and most mistaken codes do not."""


@dataclass(frozen=True)
class Boundaries:
    name: str
    content: bytes
    citation: Citation

    @cached_property
    def sha256(self) -> str:
        return hashlib.sha256(self.content).hexdigest()

    @cached_property
    def outlines(self) -> list[Any]:
        """One valid geometry for each province, in code order."""
        pieces, problems = defaultdict(list), []
        for number, feature in enumerate(self._features(), 1):
            try:
                code, outline = _province(feature)
                pieces[code].append(outline)
            except ValueError as error:
                cause, fix = error.args
                problems.append(Problem(self.name, f"feature {number} {cause}", fix))
        if not problems and (missing := sorted(provinces().keys() - pieces.keys())):
            problems.append(Problem(self.name, f"has no outline for {listed(missing)}", "Give all 52 provinces."))
        if problems:
            raise InputError(*problems)
        outlines = [shapely.union_all(pieces[code]) if pieces[code][1:] else pieces[code][0] for code in provinces()]
        self._check_areas(outlines)
        return outlines

    def _features(self) -> list[Any]:
        try:
            document = json.loads(decode(self.content)[0])
        except (ValueError, RecursionError) as error:
            raise InputError(Problem(self.name, f"is not JSON ({error})", "Save it as GeoJSON.")) from None
        features = document.get("features") if isinstance(document, dict) else None
        if not isinstance(features, list):
            raise InputError(Problem(self.name, "has no list of `features`", "Save it as a FeatureCollection."))
        return features

    def _check_areas(self, outlines: list[Any]) -> None:
        problems = []
        for province, outline in zip(provinces().values(), outlines, strict=True):
            cell_km2 = cell_area_km2(np.array(outline.centroid.y * CELLS_PER_DEGREE))
            area_km2 = float(outline.area * CELLS_PER_DEGREE**2 * cell_km2)
            if not 1 / _AREA_MAY_DIFFER_BY < area_km2 / province.area_km2 < _AREA_MAY_DIFFER_BY:
                cause = f"gives {province.name} {figure(area_km2, 4)} km2, not about {figure(province.area_km2)}"
                problems.append(Problem(self.name, cause, "Check its `province_code` and its outline."))
        if problems:
            raise InputError(*problems)


def load_boundaries(data_raw: Path) -> Boundaries:
    paths = [path for path in list_files(data_raw / FOLDER) if not is_citation(path)]
    if len(paths) != 1:
        held = ", ".join(path.name for path in paths) or "no file"
        raise InputError(Problem(f"{FOLDER}/", f"holds {held}", "Keep exactly one GeoJSON of the provinces there."))
    name = paths[0].relative_to(data_raw).as_posix()
    refuse_above(name, paths[0].stat().st_size, MAX_TABLE_BYTES, "bytes")
    return Boundaries(name, paths[0].read_bytes(), read_citation(paths[0], name))


def credit(folder: str, name: str, citation: Citation, sha256: str) -> str:
    licence = f", {citation.licence}" if citation.licence else ""
    return f"{folder.replace('_', ' ').capitalize()}: {citation.publisher or name}{licence} (SHA-256 {sha256})."


def _province(feature: Any) -> tuple[str, Any]:
    """Raises a ValueError of the cause and the fix."""
    try:
        written = {key.strip().lower(): value for key, value in feature["properties"].items()}["province_code"]
    except (KeyError, TypeError, AttributeError):
        raise ValueError("has no property `province_code`", "Give it the province's INE code.") from None
    if (code := find_province(str(written))) is None:
        raise ValueError(f"has the `province_code` {str(written)[:40]!r}", "Use an INE code from 01 to 52.")
    try:
        with np.errstate(invalid="ignore"):
            outline = shapely.force_2d(shape(feature["geometry"]))
    except (LookupError, TypeError, AttributeError, ValueError, OverflowError, ShapelyError):
        raise ValueError("has no readable geometry", "Give it a Polygon or a MultiPolygon.") from None
    if not shapely.intersects_xy(SPAIN, shapely.get_coordinates(outline)).all():
        raise ValueError("lies outside Spain", "Give longitude, then latitude, in degrees (WGS84).")
    if not outline.is_valid:
        outline = shapely.make_valid(outline, method="structure", keep_collapsed=False)
    if outline.geom_type not in ("Polygon", "MultiPolygon") or not outline.area:
        raise ValueError("encloses no area", "Give it a Polygon or a MultiPolygon.")
    return code, outline
