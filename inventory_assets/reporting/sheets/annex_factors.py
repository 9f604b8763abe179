"""Annex II of a sheet: the factors as they are applied, in as few tables as hold them all."""

import math
from collections import defaultdict
from collections.abc import Iterable
from itertools import groupby

from inventory_assets.model.wording.messages import Phrase
from inventory_assets.model.wording.messages import message as _
from inventory_assets.reporting.figures import Figure
from inventory_assets.reporting.prose.wording import Wording, symbol_of, year_spans
from inventory_assets.reporting.sheets.annex_series import in_pieces, yearly_table
from inventory_assets.reporting.sheets.sector import Sector
from inventory_assets.reporting.sheets.word import Cell, Number, Writer

_MOST_PERIODS = 4
"""Factors that change more often than this are given year by year."""
_DIGITS = 6

Factors = dict[str, dict[int, float]]
"""Of one pollutant, by category and year."""


def _factors_of(sector: Sector, source: str) -> dict[str, Factors]:
    found: dict[str, Factors] = {pollutant: defaultdict(dict) for pollutant in sector.pollutants_of([source])}
    for term in sector.terms:
        if term["source"] == source and term["factor"] is not None:
            found[term["pollutant"]][term["category"]][term["year"]] = float(f"{term['factor']:.12g}")
    return {pollutant: dict(factors) for pollutant, factors in found.items() if factors}


def _is_constant(values: Iterable[float]) -> bool:
    first, *others = values
    return all(math.isclose(one, first, rel_tol=1e-9) for one in others)


def factors_change(sector: Sector) -> bool:
    every = (factors for source in sector.sources for factors in _factors_of(sector, source).values())
    return not all(_is_constant(years.values()) for factors in every for years in factors.values())


def factors(sector: Sector, out: Writer) -> None:
    out.paragraph(_("Each factor is as it is applied to the whole category, after any correction or abatement."))
    for source, row in sector.sources.items():
        found = _factors_of(sector, source)
        units = {
            term["category"]: term["factor_unit"]
            for term in sector.terms
            if term["source"] == source and term["factor_unit"]
        }
        periods = {category: _periods(found, category) for category in units}
        name = sector.wording.in_a_sentence(row["name"])
        if all(len(some) <= _MOST_PERIODS for some in periods.values()):
            _by_period(out, name, found, units, periods)
        else:
            _by_year(out, name, found, units)


def _periods(found: dict[str, Factors], category: str) -> list[list[int]]:
    """The runs of years in which no factor of the category changes."""
    years = sorted({year for factors in found.values() for year in factors.get(category, ())})
    runs = groupby(years, lambda year: [factors.get(category, {}).get(year) for factors in found.values()])
    return [list(some) for _factors, some in runs]


def _number(value: float | None, wording: Wording) -> Number:
    return Number("–" if value is None else wording.amount(value, _DIGITS))


def _by_period(
    out: Writer, name: str, found: dict[str, Factors], units: dict[str, str], periods: dict[str, list[list[int]]]
) -> None:
    for pollutants in in_pieces(list(found)):
        rows: list[list[Cell]] = [
            [
                *(out.wording.words(category), year_spans(years), unit),
                *(_number(found[one].get(category, {}).get(years[0]), out.wording) for one in pollutants),
            ]
            for category, unit in units.items()
            for years in periods[category]
        ]
        header = [_("Category"), _("Period"), _("Unit"), *map(symbol_of, pollutants)]
        out.table(_("Emission factors: %(name)s", name=name), header, rows)


def _by_year(out: Writer, name: str, found: dict[str, Factors], units: dict[str, str]) -> None:
    """A pollutant that is a fixed fraction of a larger one needs only that fraction."""
    fractions: dict[str, dict[str, dict[str, float]]] = {}
    for pollutant in sorted(found, key=lambda one: -max(max(years.values()) for years in found[one].values())):
        basis = next((one for one in fractions if _fractions(found[pollutant], found[one])), None)
        if basis is None:
            fractions[pollutant] = {}
        else:
            fractions[basis][pollutant] = _fractions(found[pollutant], found[basis])
    for basis, followers in fractions.items():
        years = sorted({year for by_year in found[basis].values() for year in by_year})
        columns = {
            out.wording.words(_("%(name)s (%(unit)s)", name=Phrase(category), unit=units[category])): {
                year: Figure(by_year.get(year), "–") for year in years
            }
            for category, by_year in found[basis].items()
        }
        said = {"name": name, "symbol": symbol_of(basis)}
        yearly_table(out, _("Emission factors of %(symbol)s: %(name)s", **said), years, columns)
        _fraction_table(
            out,
            _("Other pollutants as a fraction of %(symbol)s: %(name)s", **said),
            {one: followers[one] for one in found if one in followers},
        )


def _fractions(factors: Factors, basis: Factors) -> dict[str, float]:
    """By category. Empty unless each is the same in every year."""
    if {name: years.keys() for name, years in factors.items()} != {name: years.keys() for name, years in basis.items()}:
        return {}
    if not all(value for years in basis.values() for value in years.values()):
        return {}
    ratios = {name: [value / basis[name][year] for year, value in years.items()] for name, years in factors.items()}
    return {name: some[0] for name, some in ratios.items()} if all(map(_is_constant, ratios.values())) else {}


def _fraction_table(out: Writer, caption: str, fractions: dict[str, dict[str, float]]) -> None:
    categories = list(next(iter(fractions.values()), ()))
    is_alike = all(_is_constant(by_category.values()) for by_category in fractions.values())
    for names in in_pieces(categories[:1] if is_alike else categories):
        rows: list[list[Cell]] = [
            [symbol_of(pollutant), *(_number(by_category[name], out.wording) for name in names)]
            for pollutant, by_category in fractions.items()
        ]
        out.table(
            caption, [_("Pollutant"), *([_("Every category")] if is_alike else map(out.wording.words, names))], rows
        )
