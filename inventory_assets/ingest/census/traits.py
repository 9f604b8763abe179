"""Reduce each row to one whole number that holds all the rules can ask about a vehicle."""

from bisect import bisect_left
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from inventory_assets.ingest.census import codes, header
from inventory_assets.ingest.census.cells import Cells
from inventory_assets.ingest.census.rules import Rules
from inventory_assets.model.names.provinces import find_province, provinces
from inventory_assets.model.names.vocabulary import UNKNOWN

NOT_GIVEN, NOT_KNOWN = "(not given)", "(not known)"
STRANGE_VALUES_KEPT = 200
"""Per column, so that a column of noise cannot fill the memory."""

_REPORTED_COLUMNS = (header.PROVINCE, header.TYPE, header.PROPULSION, header.ELECTRIC, header.EURO)
_REMEMBERED_CELLS = 200_000
_LONGEST_VALUE = 60
_NOT_GIVEN_ID, _NOT_KNOWN_ID = 0, 1


@dataclass(frozen=True)
class Strange:
    """A value that neither the rules nor the list of provinces know."""

    column: str
    text: str
    rows: int
    first_line: int


class _Meanings(dict[bytes, int]):
    """From a cell to the position of its meaning in `meanings`. Each distinct cell is worked out once."""

    def __init__(self, values: Iterable[Any], find: Callable[[str], Any]) -> None:
        self.meanings = [NOT_GIVEN, NOT_KNOWN, *sorted(set(values))]
        self._find = find

    def __missing__(self, cell: bytes) -> int:
        text = codes.cell_text(cell)
        found = self._find(text) if 0 < len(text) <= _LONGEST_VALUE else None
        if found is None:
            found = NOT_GIVEN if codes.is_not_given(text) else NOT_KNOWN
        position = self.meanings.index(found)
        if len(self) < _REMEMBERED_CELLS and len(cell) <= _LONGEST_VALUE:
            self[cell] = position
        return position


def _listed(meanings: dict[str, str]) -> _Meanings:
    return _Meanings(meanings.values(), lambda text: meanings.get(codes.as_code(text)))


class Traits:
    def __init__(self, rules: Rules) -> None:
        bounds, standards = rules.mass_bounds_kg, rules.euro_standards

        def find_band(text: str) -> float | None:
            mass = codes.find_mass_kg(text)
            return mass and bounds[bisect_left(bounds, mass)]

        bands = _Meanings(bounds, find_band)
        self._columns = {
            header.PROVINCE: _Meanings(provinces(), find_province),
            header.TYPE: _listed(rules.groups),
            header.EU_CATEGORY: _Meanings(codes.EU_CATEGORIES, codes.find_eu_category),
            header.LEGAL_MASS: bands,
            header.TECHNICAL_MASS: bands,
            header.PROPULSION: _listed(rules.fuels),
            header.ELECTRIC: _listed(rules.electric_fuels),
            header.EURO: _Meanings(standards.values(), lambda text: codes.find_euro(text, standards)),
            header.STANDING: _Meanings(("yes", "no"), codes.find_standing_places),
        }
        self._shape = [len(column.meanings) for column in self._columns.values()]

    def pack(self, cells: Cells) -> tuple[np.ndarray, list[Strange]]:
        keys = np.zeros(len(cells.row_lines), np.int64)
        strange: list[Strange] = []
        for column, meanings in self._columns.items():
            keys *= len(meanings.meanings)
            if column not in cells.columns:
                continue
            distinct, which = cells.columns[column].distinct, cells.columns[column].which
            ids = np.fromiter(map(meanings.__getitem__, distinct), np.int64, len(distinct))
            keys += ids.take(which)
            if column in _REPORTED_COLUMNS and _NOT_KNOWN_ID in ids:
                rows = np.flatnonzero((ids == _NOT_KNOWN_ID).take(which))
                found = np.array(np.unique(which[rows], return_index=True, return_counts=True)).T
                for at, first, count in found[:STRANGE_VALUES_KEPT].tolist():
                    text = codes.cell_text(distinct[at])[:_LONGEST_VALUE]
                    strange.append(Strange(column, text, count, int(cells.row_lines[rows[first]])))
        return keys, strange

    def unpack(self, keys: np.ndarray) -> pd.DataFrame:
        """A row of traits per key. `band_kg` is the upper end of the vehicle's band of masses."""
        ids = dict(zip(self._columns, np.unravel_index(keys, self._shape), strict=True))

        def meaning(column: str, unknown: Any = None) -> np.ndarray:
            values = np.array(self._columns[column].meanings, dtype=object)
            if unknown is not None:
                values[[_NOT_GIVEN_ID, _NOT_KNOWN_ID]] = unknown
            return values[ids[column]]

        def first_known(best: str, other: str, unknown: Any) -> np.ndarray:
            return np.where(ids[best] > _NOT_KNOWN_ID, meaning(best), meaning(other, unknown))

        names = {
            "province_code": meaning(header.PROVINCE),
            "group": meaning(header.TYPE),
            "eu_category": meaning(header.EU_CATEGORY),
            "fuel": first_known(header.ELECTRIC, header.PROPULSION, UNKNOWN),
            "euro_standard": meaning(header.EURO, UNKNOWN),
            "standing_places": meaning(header.STANDING),
        }
        bands = first_known(header.LEGAL_MASS, header.TECHNICAL_MASS, np.nan).astype(float)
        return pd.DataFrame(names, dtype="category").assign(band_kg=bands)
