"""What goes on the grid: one layer for each year, pollutant, and source or GNFR sector."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from inventory_assets.model.errors import InventoryError
from inventory_assets.model.names.provinces import listed, provinces
from inventory_assets.model.wording.text import figure
from inventory_assets.model.years import spans
from inventory_assets.reporting.figures import Emissions, add, category_of
from inventory_assets.reporting.gridded.cells import Cells
from inventory_assets.reporting.gridded.stored import StoredGrid

COARSE = "PMcoarse"
"""PM10 less PM2.5. Models ask for it, and no inventory files it, so only the grid has it."""

_SIZES = ("PM10", "PM2.5")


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
    stored = dict.fromkeys(one for pollutant in pollutants for one in _made_of(pollutant))

    def figures(year: int) -> int:
        return sum(emissions.by_province(year, s, p) is not None for s in sources for p in stored)

    return max(reversed(emissions.years), key=figures)


def estimating(emissions: Emissions, pollutant: str) -> list[str]:
    each = [emissions.estimating(one) for one in _made_of(pollutant)]
    return [source for source in emissions.sources if all(source in sources for sources in each)]


def _made_of(pollutant: str) -> tuple[str, ...]:
    return _SIZES if pollutant == COARSE else (pollutant,)


def grid_of(stored: StoredGrid, choice: Choice, by_sector: bool) -> Grid:
    emissions, cells = stored.emissions, stored.cells
    if not len(cells.row):
        raise InventoryError(f"No cell of {listed(stored.codes)} lies in the domain. Give `--domain national`.")
    sectors = {source: category_of(emissions.sources[source]).gnfr for source in choice.sources}
    groups = defaultdict(list)
    for source, sector in sectors.items():
        groups[sector if by_sector else source].append(source)
    sources_of = {pollutant: estimating(emissions, pollutant) for pollutant in choice.pollutants}
    layers: list[Layer] = []
    missing: dict[tuple[str, str], list[int]] = defaultdict(list)
    for year in choice.years:
        for group, members in groups.items():
            for pollutant in choice.pollutants:
                sources = [source for source in sources_of[pollutant] if source in members]
                if lacking := [
                    one for one in sources if not all(stored.split(year, one, p) for p in _made_of(pollutant))
                ]:
                    why = f"{group} (no figure for {', '.join(lacking)})" if by_sector else group
                    missing[why, pollutant].append(year)
                elif sources:
                    layers.append(_layer(stored, year, group, pollutant, sources))
    remarks = []
    if by_sector:
        held = "; ".join(f"{sector}: {', '.join(members)}" for sector, members in groups.items())
        remarks.append(f"A sector holds only these sources, not the whole GNFR sector. {held}.")
    if any(layer.pollutant == COARSE for layer in layers):
        remarks.append(f"{COARSE} is PM10 less PM2.5, so do not add it to PM10.")
    remarks += _not_estimated(emissions, choice, missing)
    if not layers:
        raise InventoryError("\n".join([f"There is no figure to grid for {spans(choice.years)}.", *remarks]))
    gridded = [one for one in choice.sources if any(one in sources for sources in sources_of.values())]
    remarks = stored.remarks(gridded) + remarks + _weak_proxies(stored, choice.years, gridded)
    remarks += _beyond_the_domain(cells, layers)
    return Grid(cells, choice, layers, {group: sectors[one[0]] for group, one in groups.items()}, remarks)


def _layer(stored: StoredGrid, year: int, group: str, pollutant: str, sources: Sequence[str]) -> Layer:
    by_pattern = np.sum([_by_pattern(stored, year, source, pollutant) for source in sources], axis=0)
    splits = (stored.split(year, source, one) or {} for source in sources for one in _made_of(pollutant))
    quality = add(one for split in splits for one in split.values()).quality
    return Layer(year, group, pollutant, by_pattern, quality, float(np.vdot(by_pattern, stored.cells.share_outside)))


def _by_pattern(stored: StoredGrid, year: int, source: str, pollutant: str) -> np.ndarray:
    if pollutant != COARSE:
        return stored.by_pattern(year, source, pollutant)
    pm10, fine = (stored.by_pattern(year, source, size) for size in _SIZES)
    # Odd factors of one class can put more PM2.5 than PM10 on a pattern, though never in a province.
    where, of_province = (pm10 - fine).clip(min=0), (pm10 - fine).sum(axis=0).clip(min=0)
    return where * np.divide(of_province, where.sum(axis=0), out=np.zeros_like(of_province), where=of_province > 0)


def _not_estimated(emissions: Emissions, choice: Choice, missing: Mapping[tuple[str, str], list[int]]) -> list[str]:
    gaps = _together(((f"{why} in {spans(years)}", pollutant) for (why, pollutant), years in missing.items()))
    no_method = _together(
        (source, pollutant)
        for pollutant in choice.pollutants
        for source in choice.sources
        if _has_no_method(emissions, source, pollutant)
    )
    remarks = [f"Not estimated, so absent and not zero: {what}: {names}." for what, names in gaps.items()]
    if no_method:
        listing = "; ".join(f"{source} ({names})" for source, names in no_method.items())
        remarks.append(f"No method in any year (NE), so not included: {listing}.")
    return remarks


def _has_no_method(emissions: Emissions, source: str, pollutant: str) -> bool:
    """Coarse particles are unknown too where only one of their two sizes is estimated."""
    sizes = _made_of(pollutant)
    estimated = {source in emissions.estimating(one) for one in sizes}
    return len(estimated) > 1 or any(source in emissions.not_estimating(one) for one in sizes)


def _weak_proxies(stored: StoredGrid, years: Sequence[int], sources: Sequence[str]) -> list[str]:
    sql = """SELECT source, proxy, bool_or(quality LIKE '%stand_in%') AS stand_in,
                    list(DISTINCT proxy_year) AS years,
                    list(DISTINCT province_code) FILTER (share = 0) AS nothing_for
             FROM provincial_shares WHERE year IN ? AND source IN ? AND province_code IN ? GROUP BY ALL ORDER BY ALL"""
    remarks = []
    for row in stored.emissions.database.rows(sql, years, sources, stored.codes):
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
