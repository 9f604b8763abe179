"""Each province's share of a national term."""

from tests.second_implementation.rules import (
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
STAND_INS = {"light_duty": ("van",), "heavy_duty": ("lorry", "tractor_unit")}
INSIDE = tuple(province for province in PROVINCES if province not in OUTSIDE)


def _shares_by_year(rows, column, among=PROVINCES):
    by_year = {}
    for year, of_year in grouped([row for row in rows if row["province"] in among], lambda row: row["year"]).items():
        total = sum(row[column] for row in of_year)
        by_year[year] = dict.fromkeys(PROVINCES, 0)
        for row in of_year:
            by_year[year][row["province"]] += row[column] / total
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
        self.fleet = grouped(self.tables["provincial_fleet"], lambda row: row["category"])

    def shares(self, proxy, year, category):
        return getattr(self, "_" + proxy)(year, category)

    def _population(self, year, _):
        return shares_on_line(_shares_by_year(self.tables["population"], "population"), year)

    def _state_roads(self, year, _):
        return shares_on_line(_shares_by_year(self.tables["road_length"], "length_km"), year)

    # No generated project has a table of all roads, so these two are their stand-ins.
    _all_roads = _state_roads

    def _roads_and_population(self, year, _):
        population = self._population(year, None)
        roads = shares_on_line(_shares_by_year(self.tables["road_length"], "length_km", INSIDE), year)
        return _with_rest({province: population[province] for province in OUTSIDE}, roads)

    def _fleet(self, year, category, among=PROVINCES):
        stand_in = [row for name in STAND_INS.get(category, ()) for row in self.fleet.get(name, [])]
        own = _shares_by_year(self.fleet.get(category, []), "vehicles", among)
        return shares_on_line(_shares_by_year(stand_in, "vehicles", among) | own, year)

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
