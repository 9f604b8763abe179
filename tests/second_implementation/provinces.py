"""Each province's share of a national term."""

from tests.second_implementation import communities
from tests.second_implementation.rules import (
    CATEGORIES,
    HEAVY,
    OUTSIDE,
    PROVINCES,
    Refused,
    grouped,
    nearest,
    on_line,
    shares_on_line,
)

LIGHT = ("passenger_car", "light_duty", "motorcycle")
# As in the bundled fleet_proxies: the classes after a category's own, by rank, and then its last resorts.
RANKED = {
    "light_duty": [("van",), ("van_or_lorry",)],
    "heavy_duty": [("lorry", "tractor_unit"), ("van_or_lorry", "tractor_unit")],
}
LAST_RESORTS = {"heavy_duty": ("lorry", "van_or_lorry"), "bus": ("all_vehicles",)}
INSIDE = tuple(province for province in PROVINCES if province not in OUTSIDE)


def _shares(by_year, year, among=PROVINCES):
    """The shares in a year, from {year: {province: amount}}."""
    shares = {}
    for other, amounts in by_year.items():
        total = sum(amounts[province] for province in among)
        shares[other] = dict.fromkeys(PROVINCES, 0) | {province: amounts[province] / total for province in among}
    return shares_on_line(shares, year)


def _fleet_of(fleet, category):
    by_year = {}
    for classes in [(category,), *RANKED.get(category, [])]:
        by_year = communities.summed(fleet, classes) | by_year
    for name in LAST_RESORTS.get(category, ()):
        by_year = by_year or fleet.get(name, {})
    return by_year


def _with_rest(taken, shares):
    """What `taken` leaves is divided by `shares`."""
    rest = 1 - sum(taken.values())
    if rest < 0:
        raise Refused("more counted than driven")
    return {province: taken.get(province, 0) + rest * shares[province] for province in PROVINCES}


def _counts(tables):
    """{(province, owner): {year: count}}; only a count by section has a length and names."""
    counts = {}
    for row in tables["traffic_totals"]:
        count = {"all": row["traffic_km"], "heavy": row["heavy_traffic_km"]}
        counts.setdefault((row["province"], row.get("owner")), {})[row["year"]] = count
    networks = grouped(tables["traffic_sections"], lambda row: (row["province"], row.get("owner"), row["year"]))
    for (province, owner, year), rows in networks.items():
        counts.setdefault((province, owner), {})[year] = {
            "all": sum(row["length_km"] * row["daily_vehicles"] * 365 for row in rows),
            "heavy": sum(row["length_km"] * row["daily_heavy"] * 365 for row in rows),
            "length": sum(row["length_km"] for row in rows),
            "names": {row["section"] for row in rows},
        }
    return counts


def _is_part(count, other, years_apart):
    limit = 0.9 * 0.97**years_apart
    if "length" in count and "length" in other:
        return count["length"] < limit * other["length"]
    return count["all"] < limit * other["all"] * (1 if "names" in count else 0.5)


def _refuse_changes_of_coverage(counts, whole_network):
    for (province, owner), by_year in counts.items():
        if owner and (province, None) in counts:
            raise Refused("counts without an owner", province)
        for year, count in by_year.items():
            if not whole_network and any(_is_part(count, other, abs(year - y)) for y, other in by_year.items()):
                raise Refused("part of a network", province, owner, year)


class Proxies:
    def __init__(self, project, mileage):
        self.tables, self.mileage = project["tables"], mileage
        self.counts = _counts(self.tables)
        _refuse_changes_of_coverage(self.counts, project["whole_network"])
        # The years that may stand in for a count's own.
        self.years = {year for table in (self.counts, mileage.observed) for years in table.values() for year in years}
        fleet = communities.fleet(self.tables)
        self.fleet = {category: _fleet_of(fleet, category) for category in CATEGORIES}
        self.population = communities.population(self.tables)
        roads = communities.roads(self.tables, self.population)
        self.state_roads, self.all_roads = roads["state"], communities.all_roads(roads)

    def shares(self, proxy, year, category):
        return getattr(self, "_" + proxy)(year, category)

    def _population(self, year, _):
        return _shares(self.population, year)

    def _state_roads(self, year, _):
        return _shares(self.state_roads, year)

    def _all_roads(self, year, _):
        return _shares(self.all_roads or self.state_roads, year)

    def _roads_and_population(self, year, _):
        if self.all_roads:
            return _shares(self.all_roads, year)
        population = self._population(year, None)
        roads = _shares(self.state_roads, year, INSIDE)
        return _with_rest({province: population[province] for province in OUTSIDE}, roads)

    def _fleet(self, year, category, among=PROVINCES):
        return _shares(self.fleet[category], year, among)

    def _traffic(self, year, category):
        fleet = self._fleet(year, category)
        if category == "moped":
            return fleet
        taken = dict.fromkeys(PROVINCES, 0)
        for (province, _), by_year in self.counts.items():
            taken[province] += on_line({y: self._counted(y, count, category) for y, count in by_year.items()}, year)
        taken |= {province: max(taken[province], fleet[province]) for province in OUTSIDE}
        return _with_rest(taken, self._fleet(year, category, INSIDE))

    def _counted(self, year, count, category):
        """A count as a share of the national mileage of the category's group."""
        group, km = (HEAVY, count["heavy"]) if category in HEAVY else (LIGHT, count["all"] - count["heavy"])
        usable = [y for y in self.years if self.mileage.total(y) is not None]
        driven = self.mileage.total(nearest(usable, year, self.mileage.excluded), group)
        if km > driven:
            raise Refused("more counted than driven")
        return km / driven
