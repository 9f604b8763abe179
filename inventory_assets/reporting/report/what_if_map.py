"""What a what-if changes in each province and each cell, as the page draws it."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from inventory_assets.model.errors import InventoryError
from inventory_assets.model.names.provinces import provinces
from inventory_assets.model.wording.messages import message as _
from inventory_assets.model.wording.text import Progress
from inventory_assets.model.years import spans
from inventory_assets.reporting.figures import Emissions
from inventory_assets.reporting.gridded.cells import SHAPE
from inventory_assets.reporting.gridded.layers import fullest_year
from inventory_assets.reporting.gridded.stored import NO_GRID, StoredGrid
from inventory_assets.reporting.prose.wording import POLLUTANT_NAMES, Wording
from inventory_assets.spatial.grid import centre
from inventory_assets.storage.database import Database
from inventory_assets.trials.what_if import WhatIf

ALL = "*"

_YEARS, _POLLUTANTS_ON_THE_GRID = 5, 6
"""More would leave the report no room for its lineage."""
_SAME = 1e-9


@dataclass(frozen=True)
class WhatIfMap:
    name: str
    description: str
    remarks: list[str]
    data: dict[str, Any]


def what_if_map(database: Database, tried: WhatIf, wording: Wording, progress: Progress) -> WhatIfMap:
    """`database` holds the project's current results."""
    if not database.rows("FROM grid_weights LIMIT 1"):
        raise InventoryError(NO_GRID)
    with tried.gridded(progress) as variant:
        sides = _Sides(Emissions(database), Emissions(variant))
        changed, one_sided = sides.changed_years()
        shown = changed[-_YEARS:] or [fullest_year(sides.old, sides.old.pollutants, list(sides.old.sources))]
        by_province, cells = sides.provinces(shown), sides.cells(shown[-1])
    remarks: list[str] = []
    if changed != shown and changed:
        remarks.append(
            _("Figures change in %(years)s, and the last five of those years are shown.", years=spans(changed))
        )
    if one_sided:
        unmapped = _(
            "In %(years)s only the project or only the what-if has some figures, so those have no difference.",
            years=spans(one_sided),
        )
        remarks.append(unmapped)
    pollutants = [name for name in POLLUTANT_NAMES if name in by_province or name in cells["layers"]]
    data = {
        "pollutants": {name: [wording.symbol(name), wording.translated(POLLUTANT_NAMES[name])] for name in pollutants},
        "sources": {name: wording.translated(one["name"]) for name, one in sides.sources.items()},
        "provinces": by_province,
        "cells": cells,
    }
    config = tried.variant.config
    return WhatIfMap(config.project.what_if, config.settings.description, remarks, data if pollutants else {})


class _Sides:
    def __init__(self, old: Emissions, new: Emissions) -> None:
        self.old, self.new, self.sources = old, new, old.sources | new.sources
        self._pollutants = [name for name in POLLUTANT_NAMES if name in (*old.pollutants, *new.pollutants)]

    def changed_years(self) -> tuple[list[int], list[int]]:
        """Those in which a figure differs, and those in which only one side has it."""
        changed, one_sided = set(), set()
        for year in sorted({*self.old.years, *self.new.years}):
            for pollutant in self._pollutants:
                for source in self.sources:
                    old, new = self._both(year, source, pollutant)
                    if old is not None and new is not None:
                        changed |= {year} if _difference(old, new).any() else set()
                    elif any(side.by_province(year, source, pollutant) for side in (self.old, self.new)):
                        one_sided.add(year)
        return sorted(changed), sorted(one_sided)

    def provinces(self, years: Iterable[int]) -> dict[str, Any]:
        """By pollutant, source and year, wherever something changes."""
        found: dict[str, Any] = defaultdict(lambda: defaultdict(dict))
        for year in years:
            for pollutant in self._pollutants:
                for scope in (ALL, *self.sources):
                    old, new = self._both(year, scope, pollutant)
                    if old is not None and new is not None and (difference := _difference(old, new)).any():
                        sides = {"old": (self.old, old), "new": (self.new, new)}
                        found[pollutant][scope][year] = {"difference": _rounded(difference, 7)} | {
                            name: _rounded(tonnes, 7) if _sources(side, scope, pollutant) else []
                            for name, (side, tonnes) in sides.items()
                        }
        return found

    def cells(self, year: int) -> dict[str, Any]:
        """The differences of one year, by pollutant and source."""
        grids = [StoredGrid(side) for side in (self.old, self.new)]
        places = [pd.MultiIndex.from_arrays([grid.cells.row, grid.cells.column]) for grid in grids]
        everywhere, layers = places[0].union(places[1]), {}

        def tonnes(side: int, scope: str, pollutant: str) -> np.ndarray:
            grid, found = grids[side], np.zeros(len(everywhere))
            parts = [grid.by_pattern(year, source, pollutant) for source in _sources(grid.emissions, scope, pollutant)]
            found[everywhere.get_indexer(places[side])] = grid.cells.spread(sum(parts, np.zeros(SHAPE)))
            return found

        for pollutant in self._pollutants:
            known = (
                one for one in (ALL, *self.sources) if all(t is not None for t in self._both(year, one, pollutant))
            )
            moves = {one: _difference(tonnes(0, one, pollutant), tonnes(1, one, pollutant)) for one in known}
            if moved := {scope: _rounded(one, 2) for scope, one in moves.items() if one.any()}:
                layers[pollutant] = moved
            if len(layers) == _POLLUTANTS_ON_THE_GRID:
                break
        latitude, longitude = (centre(everywhere.get_level_values(at).to_numpy()).tolist() for at in (0, 1))
        return {"year": year, "longitude": longitude, "latitude": latitude, "layers": layers}

    def _both(self, year: int, scope: str, pollutant: str) -> tuple[np.ndarray | None, np.ndarray | None]:
        return _by_province(self.old, year, scope, pollutant), _by_province(self.new, year, scope, pollutant)


def _sources(side: Emissions, scope: str, pollutant: str) -> list[str]:
    return [source for source in side.estimating(pollutant) if scope in (ALL, source)]


def _by_province(side: Emissions, year: int, scope: str, pollutant: str) -> np.ndarray | None:
    """None where it, or a part of it, is unknown. A source that only the other side estimates adds nothing here."""
    splits = [side.by_province(year, source, pollutant) for source in _sources(side, scope, pollutant)]
    known = [np.array([one.value for one in split.values()]) for split in splits if split]
    return sum(known, np.zeros(len(provinces()))) if year in side.years and len(known) == len(splits) else None


def _difference(old: np.ndarray, new: np.ndarray) -> np.ndarray:
    return np.where(np.isclose(old, new, rtol=_SAME, atol=0), 0, new - old)


def _rounded(values: np.ndarray, digits: int) -> list[float]:
    return [float(f"{value:.{digits}g}") for value in values]
