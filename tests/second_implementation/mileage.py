"""The kilometres of each year and category, by province, class and driving mode."""

from collections import namedtuple

from tests.second_implementation.fills import filled
from tests.second_implementation.places import FLEET, by_province
from tests.second_implementation.rules import (
    CATEGORIES,
    DETAILS,
    class_of,
    grouped,
    includes,
    nearest,
    share_set,
    shares_on_line,
)

Part = namedtuple("Part", "province vehicle mode km")


def excluded_years(settings):
    of_fill = settings.get("gaps", {}).get("mileage", {}).get("exclude_years", [])
    return {*settings.get("exclude_pattern_years", []), *of_fill}


def _year_and_category(row):
    return row["year"], row["category"]


def _part(row, province, km, mode):
    return Part(province, tuple(None if detail == "unknown" else detail for detail in class_of(row)), mode, km)


def _times_fleet(means, fleets, stays):
    """The parts that the means of a year and category make with the first fleet that has their every detail."""
    named = [key for key in ("province", *DETAILS) if key in means[0]]
    for fleet in fleets:
        if fleet and all(key in fleet[0] for key in named):
            return [
                _part(
                    row,
                    row.get("province") if stays or "province" in named else None,
                    row["vehicles"] * mean["mean_mileage_km"],
                    mean.get("driving_mode"),
                )
                for mean in means
                for row in fleet
                if all(row[key] == mean[key] for key in named)
            ]
    return None


def _sets(rows):
    """Each set of a category's mileage shares, as {year: {class: share}}."""
    groups = []
    for row in rows:
        named = {detail for detail in DETAILS if detail in row}
        joined = named.union(*(group for group in groups if group & named))
        groups = [group for group in groups if not group & named] + [joined]
    return [share_set([row for row in rows if group & set(row)], class_of, "mileage_share") for group in groups]


def _divide_observed(vehicle, shares):
    agreeing = {
        named: share
        for named, share in shares.items()
        if all(includes(own, theirs) or includes(theirs, own) for own, theirs in zip(vehicle, named, strict=True))
    }
    total = sum(agreeing.values())
    if not total:
        return [(vehicle, 1)]
    return [
        (tuple(own or theirs for own, theirs in zip(vehicle, named, strict=True)), share / total)
        for named, share in agreeing.items()
    ]


def _divide_held(vehicle, shares):
    return [
        (tuple(own if includes(theirs, own) else theirs for own, theirs in zip(vehicle, named, strict=True)), share)
        for named, share in shares.items()
    ]


def _gives_way(by_year, year, breakdown_year):
    if year == breakdown_year:
        return False
    if None in by_year or min(by_year) <= year <= max(by_year):
        return True
    return abs(year - breakdown_year) >= min(abs(year - other) for other in by_year)


class Mileage:
    def __init__(self, project):
        tables, settings = project["tables"], project["settings"]
        self.excluded = excluded_years(settings)
        self.observed = {category: {} for category in CATEGORIES}
        for (year, category), rows in grouped(tables["total_mileage"], _year_and_category).items():
            parts = [_part(row, row.get("province"), row["mileage_km"], row.get("driving_mode")) for row in rows]
            self.observed[category][year] = parts
        fleets = [grouped(tables["national_fleet"], _year_and_category), by_province(tables, FLEET)]
        stays = all(settings["proxies"][name] == "fleet" for name, s in project["sources"].items() if "method" in s)
        for (year, category), means in grouped(tables["mean_mileage"], _year_and_category).items():
            if parts := _times_fleet(means, [fleet.get((year, category)) for fleet in fleets], stays):
                self.observed[category][year] = parts
        self.totals = {
            category: filled(project, "mileage", {y: sum(p.km for p in ps) for y, ps in years.items()}, category)
            for category, years in self.observed.items()
        }
        shares = grouped(tables["mileage_shares"], lambda row: row["category"])
        self.sets = {category: _sets(shares.get(category, [])) for category in CATEGORIES}

    def total(self, year, categories=CATEGORIES):
        totals = [self.totals[category].at(year) for category in categories]
        return None if None in totals else sum(totals)

    def parts(self, year, category):
        """The known mileage of a year, divided by the shares of classes."""
        totals, source_year, scale = self.totals[category], year, 1
        if year not in totals.observed:
            source_year = nearest([other for other, km in totals.observed.items() if km], year, self.excluded)
            scale = totals.at(year) / totals.observed[source_year]
        parts = [part._replace(km=part.km * scale) for part in self.observed[category][source_year]]
        for by_year in self.sets[category]:
            shares = shares_on_line(by_year, year)
            divide = _divide_held if _gives_way(by_year, year, source_year) else _divide_observed
            parts = [
                Part(part.province, vehicle, part.mode, part.km * share)
                for part in parts
                for vehicle, share in divide(part.vehicle, shares)
                if share
            ]
        return parts
