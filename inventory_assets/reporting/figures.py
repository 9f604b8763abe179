"""A warehouse's emissions as figures that know why they are missing, and sums that stay missing."""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

from inventory_assets.methods.factors import estimated_pollutants
from inventory_assets.model.configuration.settings import SOURCES_FILE
from inventory_assets.model.errors import InputError, Problem, suggest
from inventory_assets.model.names import quality
from inventory_assets.model.names.nomenclature import Category, categories, code_key
from inventory_assets.model.names.pollutants import POLLUTANTS
from inventory_assets.model.names.provinces import provinces
from inventory_assets.storage.database import Database, Row

_HIDE_AN_AMOUNT = ("NE", "C")
_ADD_NOTHING = ("IE", "NR", "NA", "NO")


@dataclass(frozen=True)
class Figure:
    value: float | None
    key: str = ""
    """The notation key, where there is no value."""
    quality: str = quality.NO_VALUE
    note: str = ""


NOT_BUILT = Figure(None, "NE", note="The year is not built")


def add(figures: Iterable[Figure]) -> Figure:
    """A part that is not estimated makes the sum so. A part that does not occur or apply adds nothing."""
    parts = list(figures)
    known = [part for part in parts if part.value is not None]
    for key in _HIDE_AN_AMOUNT + (() if known else _ADD_NOTHING):
        if keyed := [part for part in parts if part.key == key]:
            return Figure(None, key, note=_notes(keyed))
    if not known:
        return Figure(None, "NE")
    labels = quality.describe(quality.flags("+".join(sorted({part.quality for part in known}))))
    return Figure(math.fsum(part.value or 0 for part in known), "", labels, _notes(known))


def category_of(source: Row) -> Category:
    """`source` is a row of the `sources` table."""
    category = categories().get(code_key(source["nfr"]))
    if category is None or not category.gnfr:
        fix = suggest(source["nfr"], (known.code for known in categories().values() if known.gnfr))
        cause = f"(the `nfr` of {source['source']}) is not a category of NFR 2019-1"
        raise InputError(Problem(SOURCES_FILE, cause, fix, value=source["nfr"]))
    return category


def _notes(figures: Iterable[Figure]) -> str:
    sentences = (sentence for figure in figures for sentence in figure.note.split(". "))
    return ". ".join(dict.fromkeys(filter(None, sentences)))


def _figure(row: Row) -> Figure:
    note = (row["note"] or "").removesuffix(f" for {row['year']}").removesuffix(f" in {row['year']}")
    if row["emission_t"] is None:
        return Figure(None, row["notation_key"] or "NE", note=note)
    return Figure(row["emission_t"], "", row["quality"], note)


class Emissions:
    """The national and provincial tables. What was never built reads as `NOT_BUILT`."""

    def __init__(self, database: Database) -> None:
        self.database = database
        self.years = range(database.info["first_year"], database.info["last_year"] + 1)
        row_of = {key: category.row for key, category in categories().items()}
        sources = database.rows("SELECT * FROM sources ORDER BY snap, source")
        sources.sort(key=lambda source: row_of.get(code_key(source["nfr"]), 0))
        self.sources = {source["source"]: source for source in sources}
        self._national = {
            (row["year"], row["source"], row["pollutant"]): _figure(row)
            for row in database.rows("SELECT * FROM emissions_national")
        }
        self.built_years = sorted({year for year, _, _ in self._national})

    def national(self, year: int, source: str, pollutant: str) -> Figure:
        return self._national.get((year, source, pollutant), NOT_BUILT)

    def by_province(self, year: int, source: str, pollutant: str) -> dict[str, Figure] | None:
        """All 52 provinces in code order, or None where the figure is missing or not split."""
        return self._provincial.get((year, source, pollutant))

    def without(self, excluded: Iterable[str], year: int, source: str, pollutant: str) -> Figure:
        """The sum of the provincial table, less some provinces."""
        whole, split = self.national(year, source, pollutant), self.by_province(year, source, pollutant)
        if whole.value is None:
            return whole
        if split is None:
            return replace(NOT_BUILT, note="The provincial table is not built")
        return add(split[code] for code in sorted(split.keys() - set(excluded)))

    def estimating(self, pollutant: str) -> list[str]:
        """The sources that have a method for `pollutant`, whether or not a given year has their data."""
        return [source for source in self.sources if (source, pollutant) in self._estimated]

    def not_estimating(self, pollutant: str) -> list[str]:
        """The sources that emit `pollutant`, or may, but have no method for it."""
        others = [source for source in self.sources if (source, pollutant) not in self._estimated]
        return [
            source
            for source in others
            if any(
                self._national.get((year, source, pollutant), Figure(None)).key in _HIDE_AN_AMOUNT
                for year in self.built_years
            )
        ]

    def total(self, year: int, pollutant: str) -> Figure:
        """Over the sources that estimate it: missing in a year that one of them lacks."""
        return add(self.national(year, source, pollutant) for source in self.estimating(pollutant))

    @cached_property
    def pollutants(self) -> list[str]:
        """Those that any source estimates."""
        return [pollutant for pollutant in POLLUTANTS if self.estimating(pollutant)]

    @cached_property
    def _estimated(self) -> set[tuple[str, str]]:
        factors = self.database.connection.execute("SELECT source, pollutant FROM emission_factors").df()
        with_factor = {(source, p) for source in self.sources for p in estimated_pollutants(factors, source)}
        return with_factor | {key[1:] for key, figure in self._national.items() if figure.value is not None}

    @cached_property
    def _provincial(self) -> dict[tuple[int, str, str], dict[str, Figure]]:
        found: dict[tuple[int, str, str], dict[str, Figure]] = defaultdict(dict)
        columns = "year, source, pollutant, province_code, emission_t, quality, note"
        sql = f"SELECT {columns} FROM emissions_provincial WHERE emission_t IS NOT NULL ORDER BY ALL"
        for row in self.database.rows(sql):
            found[row["year"], row["source"], row["pollutant"]][row["province_code"]] = _figure(row)
        return {key: split for key, split in found.items() if len(split) == len(provinces())}
