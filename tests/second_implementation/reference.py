"""The emissions of a described project, in tonnes. None is NE.

A description has `settings`, `sources` and `corrections` as their TOML files do, `tables` of rows whose blank cells are
left out, and `whole_network`, which the file of counted sections may state.
"""

from itertools import pairwise

from tests.second_implementation.corrections import corrected
from tests.second_implementation.factors import Factors
from tests.second_implementation.fills import series
from tests.second_implementation.mileage import Mileage
from tests.second_implementation.provinces import Proxies
from tests.second_implementation.rules import CATEGORIES, FIRST_YEAR, NO_CLASS, PROVINCES, Refused

PARTICLES = ("BC", "PM2.5", "PM10", "TSP")


def _wear_terms(mileage, factors, year):
    """{(category, province): {pollutant: grams}}, or None for a year that is NE."""
    terms = {}
    for category in CATEGORIES:
        # The known terms of a year that is NE must still be sound.
        for part in mileage.parts(year, category) if mileage.total(year, [category]) is not None else []:
            term = terms.setdefault((category, part.province), dict.fromkeys(factors.pollutants, 0))
            km = part.km * factors.correction(year, category, part.mode)
            for pollutant in term:
                term[pollutant] += km * factors.factor(pollutant, year, category, part.vehicle)
    _refuse_disorder(terms)
    return terms if mileage.total(year) is not None else None


def _activity_terms(project, source, factors, year):
    """The same for activity times factor, where a single term may be unknown."""
    names = project["sources"][source]["activity"]
    parts = {row["category"]: row["parts"] for row in project["tables"]["splits"] if row["source"] == source}
    amounts = {name: series(project, name).at(year) for name in names.values()}
    terms = {}
    for category, name in names.items():
        share = parts.get(category, 1) / sum(parts.get(other, 1) for other in names if names[other] == name)
        term = terms[category, None] = {}
        for pollutant in factors.pollutants:
            factor = factors.factor(pollutant, year, category, NO_CLASS)
            if amounts[name] is None:
                term[pollutant] = None if factor else 0
            else:
                term[pollutant] = amounts[name] * share * factor
    _refuse_disorder(terms)
    return terms if any(amount is not None for amount in amounts.values()) else None


def _refuse_disorder(terms):
    for key, term in terms.items():
        sizes = [term[name] for name in PARTICLES if term.get(name) is not None]
        if any(finer > coarser * (1 + 1e-9) for finer, coarser in pairwise(sizes)):
            raise Refused("particle order", key)


def _figures(terms, shares, pollutant):
    """The national figure and the provinces' figures."""
    if not terms or any(term[pollutant] is None for term in terms.values()):
        return None, dict.fromkeys(PROVINCES)
    provinces = dict.fromkeys(PROVINCES, 0)
    for (category, place), term in terms.items():
        for province, share in ({place: 1} if place else shares[category]).items():
            provinces[province] += term[pollutant] / 1e6 * share
    return sum(term[pollutant] for term in terms.values()) / 1e6, provinces


def each_figure(project):
    """((year, source, pollutant), tonnes, {province: tonnes}), lazily, so that a search for a change can stop early."""
    project = corrected(project)
    settings = project["settings"]
    mileage = Mileage(project)
    proxies = Proxies(project, mileage)
    factors = {source: Factors(project, source) for source in project["sources"]}
    for year in range(FIRST_YEAR, settings["last_year"] + 1):
        for source, own in factors.items():
            terms = _wear_terms(mileage, own, year) if own.method else _activity_terms(project, source, own, year)
            proxy = settings["proxies"][source]
            shares = {category: proxies.shares(proxy, year, category) for category, place in terms or {} if not place}
            for pollutant in own.pollutants:
                yield (year, source, pollutant), *_figures(terms, shares, pollutant)


def emissions(project):
    """Tonnes by (year, source, pollutant), and by (year, source, pollutant, province)."""
    national, provincial = {}, {}
    for key, tonnes, provinces in each_figure(project):
        national[key] = tonnes
        provincial |= {(*key, province): value for province, value in provinces.items()}
    return national, provincial
