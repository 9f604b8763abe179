"""What every method shares: the names of things, the nearest year, and the rule that chooses a row."""

import math

CATEGORIES = ("passenger_car", "light_duty", "heavy_duty", "bus", "moped", "motorcycle")
HEAVY = ("heavy_duty", "bus")
MODES = ("interurban", "rural", "urban")
DETAILS = ("fuel", "segment", "euro_standard")
NO_CLASS = (None, None, None)
PROVINCES = tuple(f"{code:02}" for code in range(1, 53))
OUTSIDE = ("01", "07", "20", "31", "35", "38", "48", "51", "52")
OWNERS = ("state", "regional", "provincial")
FIRST_YEAR = 1990


class Refused(Exception):
    """The docs say that the build stops. The first argument is the cause."""


def class_of(row):
    return tuple(row.get(detail) for detail in DETAILS)


def grouped(rows, key):
    groups = {}
    for row in rows:
        groups.setdefault(key(row), []).append(row)
    return groups


def by_distance(years, year):
    return sorted(years, key=lambda other: (abs(other - year), other))


def nearest(years, year, excluded=()):
    """An excluded year serves itself, and others only if no other year can."""
    if year in years:
        return year
    return by_distance([other for other in years if other not in excluded] or years, year)[0]


def on_line(values, year):
    """Interpolated between the years of `values`, and held outside them."""
    before = max((other for other in values if other <= year), default=min(values))
    after = min((other for other in values if other >= year), default=max(values))
    if before == after:
        return values[before]
    return values[before] + (values[after] - values[before]) * (year - before) / (after - before)


def shares_on_line(by_year, year):
    """`on_line` for each member of {year: {member: share}}. The year None holds for all."""
    if None in by_year:
        return by_year[None]
    members = dict.fromkeys(member for shares in by_year.values() for member in shares)
    return {m: on_line({y: shares.get(m, 0) for y, shares in by_year.items()}, year) for m in members}


def share_set(rows, member, column):
    """{year: {member: share}}, which must add up to 1 in each year."""
    by_year = {}
    for row in rows:
        by_year.setdefault(row.get("year"), {})[member(row)] = row[column]
    if any(abs(sum(shares.values()) - 1) > 1e-6 for shares in by_year.values()):
        raise Refused("shares do not add up")
    return by_year


def includes(wide, narrow):
    """Whether a category or a detail that a row names holds for another."""
    if wide is None or wide == narrow:
        return True
    if wide == "combustion":
        return narrow in ("petrol", "diesel", "cng", "lng", "lpg")
    return wide == "Euro 6" and narrow is not None and narrow.startswith("Euro 6 ")


def period(row):
    return row.get("year", row.get("first_year", -math.inf)), row.get("year", row.get("last_year", math.inf))


def contains(wide, narrow):
    """Whether one row holds wherever another does."""
    (start, end), (first, last) = period(wide), period(narrow)
    return start <= first and last <= end and all(includes(wide.get(k), narrow.get(k)) for k in ("category", *DETAILS))


def choose(rows, year, category, vehicle):
    """The row that serves, or None if none holds."""
    case = {"year": year, "category": category, **dict(zip(DETAILS, vehicle, strict=True))}
    holding = [row for row in rows if contains(row, case)]
    if not holding:
        return None
    top = max(row.get("priority", 0) for row in holding)
    holding = [row for row in holding if row.get("priority", 0) == top]
    narrowest = [row for row in holding if all(contains(other, row) for other in holding)]
    if len(narrowest) != 1:
        raise Refused("tie", case, holding)
    return narrowest[0]
