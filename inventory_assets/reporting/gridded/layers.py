"""What goes on the grid: one layer for each year, pollutant, and source or GNFR sector."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from inventory_assets.model.errors import InventoryError
from inventory_assets.model.provinces import listed, provinces
from inventory_assets.model.text import figure
from inventory_assets.model.years import spans
from inventory_assets.reporting.figures import Emissions, add
from inventory_assets.reporting.gridded.cells import Cells
from inventory_assets.reporting.nomenclature import category_of

UNIFORM = (
    "Emissions are uniform within a province: a cell gets its share of the province's area, "
    "wherever the roads, plants and towns are."
)
_TOLERANCE = 1e-9


@dataclass(frozen=True)
class Layer:
    year: int
    group: str
    """A source, or a GNFR sector."""
    pollutant: str
    by_province: np.ndarray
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


def grid_of(emissions: Emissions, cells: Cells, choice: Choice, by_sector: bool) -> Grid:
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
                splits = {source: emissions.by_province(year, source, pollutant) for source in sources}
                if lacking := [source for source, split in splits.items() if split is None]:
                    why = f"{group} (no figure for {', '.join(lacking)})" if by_sector else group
                    missing[why, pollutant].append(year)
                elif parts := [split for split in splits.values() if split]:
                    values = np.array([[one.value for one in split.values()] for split in parts]).sum(axis=0)
                    quality = add(one for split in parts for one in split.values()).quality
                    outside_t = _outside(cells, values)
                    layers.append(Layer(year, group, pollutant, values, quality, outside_t))
    remarks = [UNIFORM]
    if by_sector:
        held = "; ".join(f"{sector}: {', '.join(members)}" for sector, members in groups.items())
        remarks.append(f"A sector holds only these sources, not the whole GNFR sector. {held}.")
    remarks += _not_estimated(emissions, choice, missing)
    if not layers:
        raise InventoryError("\n".join([f"There is no figure to grid for {spans(choice.years)}.", *remarks[1:]]))
    remarks += _weak_proxies(emissions, choice) + _beyond_the_domain(cells, layers)
    return Grid(cells, choice, layers, {group: sectors[one[0]] for group, one in groups.items()}, remarks)


def _outside(cells: Cells, by_province: np.ndarray) -> float:
    outside_t = float(by_province @ cells.share_outside)
    if not math.isclose(cells.spread(by_province).sum() + outside_t, by_province.sum(), rel_tol=_TOLERANCE):
        raise InventoryError("The grid does not add up to the provinces. Delete warehouse/cache/ and try again.")
    return outside_t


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
    beyond = [code for code, share in zip(provinces(), cells.share_outside, strict=True) if share]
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
