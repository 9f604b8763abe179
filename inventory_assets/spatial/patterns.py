"""Where in its province an emission goes: with people, along roads, or over the land.

A pattern has a share for each entry of the provinces' area weights, and each province's shares add up to 1.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import shapely

from inventory_assets.model.declarations.datasets import DAYS_COUNTED
from inventory_assets.model.declarations.grid_tables import PEOPLE_IN_THE_COUNTRY
from inventory_assets.model.names.provinces import provinces
from inventory_assets.spatial.grid import Weights, area_weights, km_per_degree, line_lengths

_NETWORK = ["province_code", "owner"]
_SECTION = [*_NETWORK, "section"]
_ROUNDING = 1e-12
_CORNERS = 16
_SMALLEST_TOWN_KM2 = 0.01
_SHORTEST_PIECE_KM = 1e-9
"""Keeps in its cell a line that rounding has shrunk to a point."""


class Pattern(NamedTuple):
    weights: np.ndarray
    pieces: pd.DataFrame
    """The `amount` of each `item`, a position among the towns or the lines, in each `entry` of the weights."""
    totals: np.ndarray
    """By province, what the amounts are a share of."""
    rest: np.ndarray
    """By province, the part that has no place, and so follows another pattern."""


def people_in_cells(weights: Weights, outlines: Sequence[Any], towns: pd.DataFrame) -> pd.DataFrame:
    """A town is a disc of its own area about its point. Its people live evenly on the part in its province."""
    if towns.empty:
        return _in_cells(np.zeros(0), *[np.zeros(0, dtype=int)] * 3)
    province = _positions(towns.province_code)
    discs, lands = _discs(towns), np.array(outlines, dtype=object)[province]
    shapely.prepare(lands)
    cut = ~shapely.contains(lands, discs)
    # Clipping to a rectangle first is much quicker than meeting the whole outline.
    nearby = [shapely.clip_by_rect(land, *disc.bounds) for land, disc in zip(lands[cut], discs[cut], strict=True)]
    discs[cut] = shapely.intersection(discs[cut], shapely.make_valid(nearby))
    parts, town = shapely.get_parts(discs, return_index=True)
    has_area = shapely.area(parts) > 0
    if not has_area.any():
        return _in_cells(np.zeros(0), *[np.zeros(0, dtype=int)] * 3)
    pieces = area_weights(parts[has_area])
    town = town[has_area][pieces.region]
    entry = _entries(weights, province[town], pieces.column, pieces.row)
    return _in_cells(towns.population.to_numpy(), town, entry, pieces.area_km2)


def _discs(towns: pd.DataFrame) -> np.ndarray:
    angles = np.arange(_CORNERS) * 2 * np.pi / _CORNERS
    area_of_unit_disc = _CORNERS / 2 * np.sin(angles[1])
    radius_km = np.sqrt(towns.area_km2.clip(lower=_SMALLEST_TOWN_KM2).to_numpy() / area_of_unit_disc)
    radii = radius_km[:, None] / km_per_degree(towns.lat.to_numpy())
    circle = np.column_stack([np.cos(angles), np.sin(angles)])
    return shapely.polygons(towns[["lon", "lat"]].to_numpy()[:, None] + radii[:, None] * circle)


def latest_counts(traffic_counts: pd.DataFrame) -> pd.DataFrame:
    """The last count of each owner's roads in each province: its `year`, and its `light` and `heavy` vehicle-km."""
    quantities = ["traffic_km", "heavy_traffic_km", "length_km", "daily_vehicles", "daily_heavy"]
    rows = traffic_counts.astype(dict.fromkeys([*_SECTION, "quantity"], "str")).set_index(
        ["year", *_SECTION, "quantity"]
    )
    counts = _with_kilometres(rows.value.unstack().reindex(columns=quantities).reset_index())
    last = _pooled(counts, counts.province_code[counts.owner == ""]).groupby(_NETWORK).year.transform("max")
    return counts.loc[counts.year == last, ["year", *_SECTION, "light", "heavy"]]


def _with_kilometres(rows: pd.DataFrame) -> pd.DataFrame:
    def yearly(given: str, daily: str) -> pd.Series:
        from_daily = rows[daily] * rows.length_km * DAYS_COUNTED
        return rows[given].fillna(from_daily) if given in rows else from_daily

    heavy = yearly("heavy_traffic_km", "daily_heavy")
    return rows.assign(light=yearly("traffic_km", "daily_vehicles") - heavy, heavy=heavy)


def _evenly_spaced(rows: pd.DataFrame) -> pd.DataFrame:
    """Two files may differ in the spaces of a section's name."""
    return rows.assign(section=[" ".join(name.split()) for name in rows.section]).astype({"section": "str"})


def _pooled(rows: pd.DataFrame, codes: pd.Series) -> pd.DataFrame:
    """In these provinces, owners are not told apart."""
    return rows.assign(owner=rows.owner.mask(rows.province_code.isin(codes), ""))


class Patterns:
    """What is not known of a province falls back: roads on `country`, and people on the land."""

    def __init__(self, weights: Weights, people: pd.DataFrame, lines: pd.DataFrame, inhabitants: pd.Series) -> None:
        """`inhabitants` says of some provinces how many they have, with those that no town accounts for."""
        self._weights = weights
        self.people = self._pattern(people, inhabitants, weights.share)
        self.country = PEOPLE_IN_THE_COUNTRY * self.people.weights + (1 - PEOPLE_IN_THE_COUNTRY) * weights.share
        self._line, column, row, km = line_lengths(lines.line.to_numpy())
        self._entry = _entries(weights, _positions(lines.province_code)[self._line], column, row)
        self._km = np.where(self._entry >= 0, km + _SHORTEST_PIECE_KM, 0)
        drawn_km = pd.Series(np.bincount(self._line, self._km, len(lines)), lines.index)
        self.lines = lines.assign(length_km=lines.length_km.fillna(drawn_km), in_province=drawn_km > 0)

    def traffic(self, counts: pd.DataFrame, group: str) -> Pattern:
        """The pattern of the counted `light` or `heavy` traffic.

        A line takes its section's count, or else its own, but an owner's lines never take more than was counted.
        """
        lines = _with_kilometres(self.lines)
        by_section = _evenly_spaced(counts[counts.section != ""]).groupby(_SECTION)[group].sum()
        of_section = _evenly_spaced(lines[_SECTION]).join(by_section, on=_SECTION)[group]
        lines["km"] = of_section.fillna(lines[group]).fillna(0) * lines.in_province
        unowned = pd.concat([rows.province_code[rows.owner == ""] for rows in (lines, counts)])
        lines, counts = _pooled(lines, unowned), _pooled(counts, unowned)
        counted = lines.join(counts.groupby(_NETWORK)[group].sum().rename("counted"), on=_NETWORK).counted
        km = lines.km * (counted / lines.groupby(_NETWORK).km.transform("sum")).clip(upper=1).fillna(0)
        return self._along(km, counts.groupby("province_code")[group].sum())

    def roads(self, owners: Sequence[str], network_km: pd.Series) -> Pattern:
        """By the length of these owners' lines. `network_km` says of some provinces how long the whole network is."""
        return self._along(self.lines.length_km.where(self.lines.owner.isin(owners), 0), network_km)

    def _along(self, amounts: pd.Series, whole: pd.Series) -> Pattern:
        on_lines = _in_cells(amounts.to_numpy(dtype=float), self._line, self._entry, self._km)
        return self._pattern(on_lines, whole, self.country)

    def _pattern(self, pieces: pd.DataFrame, whole: pd.Series, otherwise: np.ndarray) -> Pattern:
        """The pieces as shares of each province's `whole`, with whatever they leave of it spread as `otherwise`."""
        amounts, province = np.bincount(pieces.entry, pieces.amount, len(otherwise)), self._weights.region
        totals = np.fmax(self._by_province(amounts), whole.reindex(list(provinces())).to_numpy(dtype=float))
        divisors = np.where(totals > 0, totals, 1)
        rest = 1 - self._by_province(amounts) / divisors
        rest[rest < _ROUNDING] = 0
        return Pattern(amounts / divisors[province] + rest[province] * otherwise, pieces, totals, rest)

    def _by_province(self, amounts: np.ndarray) -> np.ndarray:
        return np.bincount(self._weights.region, amounts, len(provinces()))


def _positions(codes: pd.Series) -> np.ndarray:
    return pd.Index(list(provinces())).get_indexer(codes)


def _entries(weights: Weights, province: np.ndarray, column: np.ndarray, row: np.ndarray) -> np.ndarray:
    """The position of each among the weights, or -1 for a cell that the province does not touch."""
    known = pd.MultiIndex.from_arrays([weights.region, weights.column, weights.row])
    return known.get_indexer(pd.MultiIndex.from_arrays([province, column, row]))


def _in_cells(amounts: np.ndarray, item: np.ndarray, entry: np.ndarray, size: np.ndarray) -> pd.DataFrame:
    """Divide each amount by size among those of its pieces that are in its province's cells."""
    pieces = pd.DataFrame({"item": item, "entry": entry, "size": size})[entry >= 0]
    pieces = pieces.groupby(["item", "entry"], as_index=False)["size"].sum()
    part = pieces["size"] / pieces.groupby("item")["size"].transform("sum")
    return pieces[["item", "entry"]].assign(amount=amounts[pieces["item"].to_numpy()] * part)
