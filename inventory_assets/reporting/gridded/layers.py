"""What goes on the grid: one layer for each year, pollutant, and source or GNFR sector."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from inventory_assets.model.errors import InventoryError
from inventory_assets.model.provinces import listed, provinces
from inventory_assets.model.text import figure
from inventory_assets.model.years import spans
from inventory_assets.reporting.figures import Emissions, add
from inventory_assets.reporting.gridded.cells import Cells
from inventory_assets.reporting.gridded.placement import Placement
from inventory_assets.reporting.nomenclature import category_of
from inventory_assets.spatial.grid import centre

_TOLERANCE = 1e-9


@dataclass(frozen=True)
class Layer:
    year: int
    group: str
    """A source, or a GNFR sector."""
    pollutant: str
    by_pattern: np.ndarray
    """Tonnes, as `Cells.spread` takes them."""
    quality: str
    outside_t: float


@dataclass(frozen=True)
class Choice:
    years: Sequence[int]
    pollutants: Sequence[str]
    sources: Sequence[str]


@dataclass(frozen=True)
class Grid:
    cells: Cells
    choice: Choice
    layers: list[Layer]
    sector_of: dict[str, str]
    """The GNFR sector of each group."""
    remarks: list[str]


def fullest_year(emissions: Emissions, pollutants: Sequence[str], sources: Sequence[str]) -> int:
    """The latest of the years that have the most figures."""

    def figures(year: int) -> int:
        return sum(emissions.by_province(year, s, p) is not None for s in sources for p in pollutants)

    return max(reversed(emissions.years), key=figures)


def gridded_cells(placement: Placement, year: int, pollutant: str, sources: Sequence[str] = ()) -> pd.DataFrame | None:
    """`longitude`, `latitude` and `emission_t` of every cell, summed over `sources`.

    By default those are all that estimate `pollutant`. None if one of them has no figure in that year.
    """
    chosen = [source for source in placement.emissions.estimating(pollutant) if source in sources or not sources]
    if not chosen or any(placement.emissions.by_province(year, source, pollutant) is None for source in chosen):
        return None
    cells, layer = placement.cells, _layer(placement, year, "", pollutant, chosen)
    places = {"longitude": centre(cells.column), "latitude": centre(cells.row)}
    return pd.DataFrame(places | {"emission_t": cells.spread(layer.by_pattern)})


def grid_of(placement: Placement, choice: Choice, by_sector: bool) -> Grid:
    emissions, cells = placement.emissions, placement.cells
    placement.prepare(choice.years)
    sectors = {source: category_of(emissions.sources[source]).gnfr for source in choice.sources}
    groups = defaultdict(list)
    for source, sector in sectors.items():
        groups[sector if by_sector else source].append(source)
    layers: list[Layer] = []
    missing: dict[tuple[str, str], list[int]] = defaultdict(list)
    for year in choice.years:
        for group, members in groups.items():
            for pollutant in choice.pollutants:
                sources = [source for source in emissions.estimating(pollutant) if source in members]
                if lacking := [one for one in sources if emissions.by_province(year, one, pollutant) is None]:
                    why = f"{group} (no figure for {', '.join(lacking)})" if by_sector else group
                    missing[why, pollutant].append(year)
                elif sources:
                    layers.append(_layer(placement, year, group, pollutant, sources))
    remarks = []
    if by_sector:
        held = "; ".join(f"{sector}: {', '.join(members)}" for sector, members in groups.items())
        remarks.append(f"A sector holds only these sources, not the whole GNFR sector. {held}.")
    remarks += _not_estimated(emissions, choice, missing)
    if not layers:
        raise InventoryError("\n".join([f"There is no figure to grid for {spans(choice.years)}.", *remarks]))
    gridded = [one for one in choice.sources if any(one in emissions.estimating(p) for p in choice.pollutants)]
    remarks = (
        placement.remarks(gridded) + remarks + _weak_proxies(emissions, choice) + _beyond_the_domain(cells, layers)
    )
    return Grid(cells, choice, layers, {group: sectors[one[0]] for group, one in groups.items()}, remarks)


def _layer(placement: Placement, year: int, group: str, pollutant: str, sources: Sequence[str]) -> Layer:
    splits = {source: placement.emissions.by_province(year, source, pollutant) or {} for source in sources}
    tonnes = {source: np.array([one.value for one in split.values()]) for source, split in splits.items()}
    by_pattern = np.sum([placement.by_pattern(year, source, pollutant, tonnes[source]) for source in sources], axis=0)
    outside_t = float(np.vdot(by_pattern, placement.cells.share_outside))
    gridded_t = placement.cells.spread(by_pattern).sum() + outside_t
    if not math.isclose(gridded_t, np.sum(list(tonnes.values())), rel_tol=_TOLERANCE):
        raise InventoryError("The grid does not add up to the provinces. Delete warehouse/cache/ and try again.")
    quality = add(one for split in splits.values() for one in split.values()).quality
    return Layer(year, group, pollutant, by_pattern, quality, outside_t)


def _not_estimated(emissions: Emissions, choice: Choice, missing: Mapping[tuple[str, str], list[int]]) -> list[str]:
    gaps = _together(((f"{why} in {spans(years)}", pollutant) for (why, pollutant), years in missing.items()))
    no_method = _together(
        (source, pollutant)
        for pollutant in choice.pollutants
        for source in emissions.not_estimating(pollutant)
        if source in choice.sources
    )
    remarks = [f"Not estimated, so absent and not zero: {what}: {names}." for what, names in gaps.items()]
    if no_method:
        listing = "; ".join(f"{source} ({names})" for source, names in no_method.items())
        remarks.append(f"No method in any year (NE), so not included: {listing}.")
    return remarks


def _weak_proxies(emissions: Emissions, choice: Choice) -> list[str]:
    sql = """SELECT source, proxy, bool_or(quality LIKE '%stand_in%') AS stand_in,
                    list(DISTINCT proxy_year) AS years,
                    list(DISTINCT province_code) FILTER (share = 0) AS nothing_for
             FROM provincial_shares WHERE year IN ? AND source IN ? GROUP BY ALL ORDER BY ALL"""
    remarks = []
    for row in emissions.database.rows(sql, choice.years, choice.sources):
        if any(row["source"] in emissions.estimating(pollutant) for pollutant in choice.pollutants):
            remark = f"shared among provinces by a proxy, {row['proxy']} of {spans(row['years'])}"
            remark += ", standing in for the method's own." if row["stand_in"] else "."
            if row["nothing_for"]:
                remark += f" It gives nothing to {listed(row['nothing_for'])}: the proxy's zeros, not facts."
            remarks.append((remark, row["source"]))
    return [f"{names}: {text}" for text, names in _together(remarks).items()]


def _beyond_the_domain(cells: Cells, layers: list[Layer]) -> list[str]:
    beyond = [code for code, share in zip(provinces(), cells.share_outside.sum(axis=0), strict=True) if share]
    if not beyond:
        return ["Nothing lies outside the domain."]
    amounts: dict[int, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for layer in layers:
        amounts[layer.year][layer.pollutant] += layer.outside_t
    return [
        f"Outside the domain, and so in no cell: {listed(beyond)}.",
        *(
            f"Outside the domain in {year}, of what was gridded: "
            + ", ".join(f"{pollutant} {figure(tonnes)} t" for pollutant, tonnes in found.items())
            + "."
            for year, found in amounts.items()
        ),
    ]


def _together(pairs: Iterable[tuple[str, str]]) -> dict[str, str]:
    found = defaultdict(list)
    for key, name in pairs:
        found[key].append(name)
    return {key: ", ".join(names) for key, names in found.items()}
