"""Random rows for the folder factors/: factors, abatement and shares of classes."""

from itertools import product

from tests.second_implementation.chance import SEGMENTS, values_of
from tests.second_implementation.rules import CATEGORIES, DETAILS, HEAVY, contains, includes, period

TECHNOLOGIES = ("filter", "coating")

# Each way to give a pollutant: its basis, its range and its unit. The ranges mostly keep the particles in order.
FORMS = {
    "TSP": [(None, 0.012, 0.02, None)],
    "PM10": [("TSP", 0.5, 0.7, "fraction"), ("TSP", 50, 70, "%"), (None, 0.005, 0.007, None)],
    "PM2.5": [("TSP", 0.1, 0.15, "fraction"), ("PM10", 0.2, 0.5, "fraction")],
    "BC": [("PM2.5", 5, 20, "%"), ("TSP", 0.005, 0.01, "fraction")],
    "Cu": [("PM2.5", 100, 900, "ppm"), ("TSP", 50, 200, "ppm"), (None, 1e-6, 3e-6, None)],
    "BaP": [("PM2.5", 1, 4, "ppm")],
    "BbF": [("PM2.5", 1, 4, "ppm"), ("BaP", 0.3, 0.9, "fraction"), ("PM2.5", 0, 0, "ppm")],
    "BkF": [("PM10", 1, 4, "ppm")],
    "PAH": [("PM2.5", 15, 30, "ppm")],
}


def _may_tie(one, other):
    names = [(one.get(key), other.get(key)) for key in ("category", *DETAILS)]
    (start, end), (first, last) = period(one), period(other)
    meet = start <= last and first <= end and all(includes(a, b) or includes(b, a) for a, b in names)
    return meet and not contains(one, other) and not contains(other, one)


def _add(rows, row, careless=False):
    """Add a row to its rivals, unless one has its scope, with a priority that settles any tie."""
    if any(contains(row, other) and contains(other, row) for other in rows):
        return
    while not careless and any(o.get("priority", 0) == row.get("priority", 0) and _may_tie(row, o) for o in rows):
        row["priority"] = row.get("priority", 0) + 1
    rows.append(row)


class FactorRows:
    """The factors and abatement of one source. `flaw` names a mistake to make on purpose."""

    def __init__(self, chance, name, source, years, flaw):
        self.chance, self.name, self.years, self.flaw = chance, name, years, flaw
        self.wear = "method" in source
        self.scaled = source.get("method") in ("tyre_wear", "brake_wear")
        self.categories = CATEGORIES if self.wear else tuple(source["activity"])
        self.heavy_base = self.scaled and chance.maybe(0.6)
        self.abated = chance.maybe(0.5) or flaw == "no efficiency"
        self.pollutants = ["TSP", "PM10", "PM2.5", "Cu", *["BC"] * chance.maybe(0.3)]
        if chance.maybe(0.25):
            self.pollutants += ["BaP", "BbF", "BkF"]

    def _scope(self, dated=True):
        chance, scope = self.chance, {}
        if chance.maybe(0.7):
            favoured = ["passenger_car", "heavy_duty", *SEGMENTS] * self.wear + ["heavy_base"] * 3 * self.heavy_base
            scope["category"] = chance.choice([*self.categories, *favoured])
        if self.wear and scope.get("category") not in ("moped", "motorcycle"):
            for detail in chance.some(DETAILS, 0, 2):
                wide = ["combustion"] * (detail == "fuel")
                scope[detail] = chance.choice([*values_of(detail, scope.get("category")), *wide])
        if dated and chance.maybe(0.4):
            first, last = sorted(chance.sample(range(self.years[0], self.years[-1] + 3), 2))
            periods = [{"year": last}, {"first_year": first}, {"last_year": last}]
            scope |= chance.choice([*periods, {"first_year": first, "last_year": last}])
        if dated and chance.maybe(0.15):
            scope["priority"] = chance.randint(1, 2)
        return scope

    def _factor(self, pollutant, scope, forms):
        basis, low, high, unit = self.chance.choice(forms)
        row = {"source": self.name, "pollutant": pollutant, **scope}
        if basis:
            return row | {"value": self.chance.number(low, high), "unit": unit, "basis": basis}
        size = 4 if scope.get("category") in HEAVY and (self.scaled or pollutant == "TSP") else 1
        units = [("g/km", 1), ("mg/km", 1000)] if self.wear else [("g/t", 5000), ("kg/t", 5)]
        unit, scale = self.chance.choice(units)
        row |= {"value": self.chance.number(low * size * scale, high * size * scale), "unit": unit}
        return row | ({"control": "unabated"} if self.abated and self.chance.maybe(0.7) else {})

    def factors(self):
        chance, factors = self.chance, []
        for pollutant in self.pollutants:
            scopes = [{}]
            if pollutant == "TSP" and (chance.maybe(0.5) or self.flaw == "no factor"):
                scopes = [{"category": name} for name in self.categories if not (self.scaled and name in HEAVY)]
                scopes = scopes[:-1] if self.flaw == "no factor" else scopes
            if pollutant == "TSP" and self.heavy_base:
                scopes.append({"category": "heavy_base"})
            further = [self._scope() for _ in range(chance.randint(0, 6 if pollutant == "TSP" else 3))]
            # A general row beside one for every category is refused, so it is seldom made.
            scopes += [scope for scope in further if scope or chance.maybe(0.1)]
            rows = []
            for scope in scopes:
                _add(rows, self._factor(pollutant, scope, FORMS[pollutant]), careless=self.flaw == "tie")
            factors += rows
        if self.abated:
            factors[0]["control"] = "unabated"
        if "BaP" in self.pollutants and chance.maybe(0.4):
            factors.append(self._factor("PAH", self._scope(), FORMS["PAH"]))
        if not self.wear and chance.maybe(0.3):
            factors = self._with_clean_category(factors)
        return factors

    def _with_clean_category(self, factors):
        """The last category emits no copper, so that it needs no activity for that."""
        scope = {"source": self.name, "pollutant": "Cu", "category": self.categories[-1]}
        kept = [row for row in factors if not scope.items() <= row.items()]
        return [*kept, scope | {"value": 0, "unit": "g/t", "priority": 9}]

    def technology_shares(self):
        chance, scopes, rows = self.chance, [{}], []
        if not self.abated:
            return []
        for _ in range(chance.randint(0, 3)):
            scope = self._scope(dated=False)
            if scope not in scopes and not any(_may_tie(scope, other) for other in scopes):
                scopes.append(scope)
        for scope in scopes:
            names = [*chance.some(TECHNOLOGIES, 1, 2), *["none"] * chance.maybe(0.8)]
            for when in _share_years(chance, self.years):
                for name, share in zip(names, chance.shares(len(names), zeros=0.15), strict=True):
                    rows.append({"source": self.name, "technology": name, **scope, **when, "share": share})
        return rows

    def efficiencies(self):
        chance, efficiencies = self.chance, []
        if not self.abated and chance.maybe(0.85):
            return []
        for technology, pollutant in product([*TECHNOLOGIES, *["unsold"] * chance.maybe(0.15)], self.pollutants):
            # Whatever may be given per unit of activity has no basis to take an efficiency from.
            needed = any(basis is None for basis, *_ in FORMS[pollutant])
            if self.flaw == "no efficiency" and pollutant == "TSP":
                continue
            scopes = [{}] * (needed or chance.maybe(0.3)) + [self._scope() for _ in range(chance.choice([0, 0, 1, 2]))]
            rows = []
            for scope in scopes:
                row = {"source": self.name, "technology": technology, "pollutant": pollutant, **scope}
                _add(rows, row | {"efficiency": chance.number(0.15, 0.35)})
            efficiencies += rows
        return efficiencies


def _share_years(chance, years):
    if chance.maybe(0.3):
        return [{}]
    return [{"year": year} for year in chance.some(range(years[0], years[-1] + 3), 1, 3)]


def _share_classes(chance, category, details):
    """Classes that do not overlap. Of a joint set, some leave the last detail blank."""
    first, *others = details
    values = chance.some(values_of(first, category), 2, 3)
    if first == "fuel" and chance.maybe(0.4):
        values = ["combustion", "electric"]
    if not others:
        return [{first: value} for value in values]
    return [
        {first: value} | rest
        for value in values
        for rest in ([{}] if value != values[0] and chance.maybe(0.3) else _share_classes(chance, category, others))
    ]


def mileage_shares(chance, years, flaw):
    rows = []
    for category in SEGMENTS:
        if chance.maybe(0.5):
            continue
        details = chance.sample(DETAILS, chance.randint(1, 3))
        joint = chance.choice([1, 2, 2, 3]) if chance.maybe(0.6) else 1
        for named in [details[:joint], *([detail] for detail in details[joint:])]:
            classes, dates = _share_classes(chance, category, named), _share_years(chance, years)
            for when in dates:
                listed = classes
                if len(named) > 1 and when != dates[-1] and when == dates[0] and chance.maybe(0.4):
                    listed = _share_classes(chance, category, named[:1])
                for vehicle, share in zip(listed, chance.shares(len(listed), zeros=0.15), strict=True):
                    rows.append({"category": category, **when, **vehicle, "mileage_share": share})
    if rows and flaw == "shares do not add up":
        rows[0]["mileage_share"] += 0.125
    return rows
