"""Our rows of Annex I: the sources of each NFR category added up, year by year."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

from inventory_assets.model.declarations.annex_layout import TONNES_IN
from inventory_assets.model.errors import InventoryError
from inventory_assets.model.names.nomenclature import Category
from inventory_assets.model.names.pollutants import POLLUTANTS
from inventory_assets.model.names.provinces import CANARY_ISLANDS
from inventory_assets.reporting.annex.activity import Activities, Activity
from inventory_assets.reporting.annex.estimates import Estimate, estimates
from inventory_assets.reporting.figures import Emissions, Figure, add, category_of
from inventory_assets.storage.database import Database
from inventory_assets.storage.results import Results


@dataclass(frozen=True)
class AnnexRow:
    category: Category
    sources: str
    """Their names, for reading."""
    is_part: bool
    """Whether the category also holds sources outside this inventory."""
    figures: dict[str, Figure]
    activity: Activity

    def cell(self, pollutant: str, unit: str) -> float | str:
        figure = self.figures[pollutant]
        return figure.key if figure.value is None else figure.value / TONNES_IN[unit]


@dataclass(frozen=True)
class Annex:
    origin: str
    territory: str
    """In words."""
    years: dict[int, list[AnnexRow]]
    caveats: list[str]
    estimates: list[Estimate]

    def only(self, years: Sequence[int]) -> "Annex":
        kept = [replace(one, years=[year for year in one.years if year in years]) for one in self.estimates]
        rows = {year: self.years[year] for year in years}
        return replace(self, years=rows, estimates=[one for one in kept if one.years])

    @property
    def any_year(self) -> list[AnnexRow]:
        """Every year has the same categories."""
        return next(iter(self.years.values()))


def annex_of(results: Results, emep: bool) -> Annex:
    return annex_from(results.database, results.origin, emep)


def annex_from(database: Database, origin: str, emep: bool) -> Annex:
    emissions = Emissions(database)
    if not emissions.built_years:
        raise InventoryError("The warehouse holds no emissions. Run `inventory build`.")
    excluded = CANARY_ISLANDS if emep else []
    activities = Activities(database, excluded)
    members: dict[Category, list[str]] = defaultdict(list)
    for name, source in emissions.sources.items():
        members[category_of(source)].append(name)

    def figure(year: int, names: list[str], pollutant: str) -> Figure:
        find = partial(emissions.without, excluded) if emep else emissions.national
        parts = {name: find(year, name, pollutant) for name in names}
        if len(set(parts.values())) == 1:
            return add(parts.values())
        # Say which of the row's sources is the one that is missing.
        return add(
            replace(part, note=f"{emissions.sources[name]['name']}: {part.note or 'it has no method'}")
            if part.key == "NE"
            else part
            for name, part in parts.items()
        )

    def row(year: int, category: Category, names: list[str]) -> AnnexRow:
        sources = [emissions.sources[name] for name in names]
        return AnnexRow(
            category,
            " + ".join(source["name"] for source in sources),
            any(source["part_of_nfr"] for source in sources),
            {pollutant: figure(year, names, pollutant) for pollutant in POLLUTANTS},
            activities.of(year, names),
        )

    years = {year: [row(year, *member) for member in members.items()] for year in emissions.built_years}
    if not emep:
        return Annex(origin, "Spain, with the Canary Islands", years, [], list(estimates(database)))
    territory = "Spain within the EMEP domain, without the Canary Islands"
    return Annex(origin, territory, years, _canary_caveats(emissions), list(estimates(database)))


def _canary_caveats(emissions: Emissions) -> list[str]:
    caveats = ["The Canary Islands are taken out by their share of the provincial table, an estimate by proxy."]
    sql = """SELECT DISTINCT source FROM provincial_shares WHERE province_code IN ?
             GROUP BY source, year HAVING max(share) = 0"""
    untouched = {row["source"] for row in emissions.database.rows(sql, CANARY_ISLANDS)}
    if names := [source["name"] for name, source in emissions.sources.items() if name in untouched]:
        caveats.append(
            f"Nothing is taken out of: {', '.join(names)}. Their proxy gives the islands no share, "
            "so what the islands really emit is still in these figures."
        )
    return caveats
