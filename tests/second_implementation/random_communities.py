"""Random fleets, populations and road lengths by community, and the years by province that guide them."""

from tests.second_implementation.places import COMMUNITIES, FLEET, POPULATION, ROADS, provinces_of
from tests.second_implementation.random_activity import VEHICLES, around, span
from tests.second_implementation.rules import CATEGORIES, DETAILS, OUTSIDE, OWNERS, PROVINCES

FLAWS = ("provinces do not add up", "part of a community")
FORMS = ("communities", "communities", "mixed", "mixed", "newer totals", "newer provinces", "checked totals")
SIZES = {name: vehicles / len(PROVINCES) for name, vehicles in VEHICLES.items()}
SIZES |= {"van_or_lorry": 5e4, "all_vehicles": 4e5}
# Few, so that the zeros of totals and of guides often meet.
EMPTY = ("Extremadura", "Canarias", "La Rioja", "Ceuta y Melilla")


class Years:
    """Adds years of one data set to a project's tables."""

    def __init__(self, chance, tables, data_set, years, flaw):
        self.chance, self.tables, self.data_set, self.span, self.flaw = chance, tables, data_set, span(years), flaw

    def taken(self, *kinds):
        kind, _, *names = self.data_set
        return {row["year"] for name in names for row in self.tables[name] if row.get(kind) in kinds}

    def free(self, kinds, fewest, most):
        taken = self.taken(*kinds)
        return self.chance.some([year for year in self.span if year not in taken], fewest, most)

    def _rows(self, year, kind, size, places, details=({},)):
        key = {"year": year} | ({self.data_set.kind: kind} if kind else {})
        empty = set(OUTSIDE[1:] if kind == "state" else ())
        if self.data_set != POPULATION and self.chance.maybe(0.3):
            empty.update(COMMUNITIES[self.chance.choice(EMPTY)])
        rows = []
        for place in places:
            amount = size * len(set(provinces_of(place)) - empty) / len(details)
            rows += [key | place | detail | {self.data_set.amount: around(self.chance, amount)} for detail in details]
        return rows

    def by_province(self, year, kind, size):
        self.tables[self.data_set.provincial] += self._rows(year, kind, size, [{"province": p} for p in PROVINCES])

    def layout(self):
        """A form, the communities of all Spain, and those of them that the form treats differently."""
        left_out = ["Ceuta y Melilla"] if self.chance.maybe(0.6) else ["Ceuta", "Melilla"]
        names = [name for name in COMMUNITIES if name not in left_out]
        some = names if self.chance.maybe(0.3) else self.chance.some(names, 1, 8)
        return self.flaw or self.chance.choice(FORMS), names, some

    def by_community(self, year, kind, size, details=({},), layout=None):
        form, names, some = layout or self.layout()
        amount, older = self.data_set.amount, []

        def totals(names):
            return self._rows(year, kind, size, [{"community": name} for name in names], details)

        def provinces(names):
            return self._rows(year, kind, size, [{"province": p} for n in names for p in COMMUNITIES[n]], details)

        if form == "communities":
            newer = totals(names)
        elif form == "mixed":
            newer = totals(some) + provinces([name for name in names if name not in some])
        elif form == "newer totals":
            newer, older = totals(some), provinces(names)
        elif form == "newer provinces":
            newer, older = provinces(some), totals(names)
        elif form == "part of a community":
            newer, older = provinces(["Aragón"])[len(details) :], totals(names)
        else:
            parts = provinces(some)
            newer = totals(names)
            for total in newer:
                own = [r for r in parts if r["province"] in provinces_of(total) and r.get("fuel") == total.get("fuel")]
                if own:
                    total[amount] = sum(row[amount] for row in own) + (size // 2 if self.flaw else 0)
            newer += parts
        self.tables[self.data_set.mixed] += newer
        self.tables[self.data_set.older] += older

    def replace(self, year, kind, size):
        """Make a year by province older than some totals."""
        kind_column, _, provincial, mixed, older = self.data_set
        rows = [row for row in self.tables[provincial] if (row["year"], row.get(kind_column)) == (year, kind)]
        if any(row.keys() & DETAILS for row in rows):  # Coarser totals would put such a year out whole.
            return
        self.tables[provincial] = [row for row in self.tables[provincial] if row not in rows]
        self.tables[older] += rows
        names = self.chance.some(list(COMMUNITIES)[:-1], 1, 19)
        self.tables[mixed] += self._rows(year, kind, size, [{"community": name} for name in names])


def _fleet(chance, tables, years):
    for kinds, probability in {("van", "lorry"): 0.5, ("tractor_unit",): 0.3, ("all_vehicles",): 0.4}.items():
        for year in years.free(kinds, 1, 2) if chance.maybe(probability) else []:
            for kind in kinds:
                years.by_province(year, kind, SIZES[kind])
    for year in years.free(["van_or_lorry"], 1, 1) if chance.maybe(0.15) else []:
        years.by_province(year, "van_or_lorry", SIZES["van_or_lorry"])
    groups = [(category,) for category in chance.some(CATEGORIES, 1, 3)]
    # A mean whose year has only a coarser fleet stops the build.
    needed = {row["category"] for row in tables["mean_mileage"] if row.keys() & {"province", *DETAILS}}
    for (category,) in groups:
        if category != "passenger_car" and chance.maybe(0.5) and category not in needed:  # No year has it by province.
            tables[FLEET.provincial] = [row for row in tables[FLEET.provincial] if row["category"] != category]
    others = [("van_or_lorry",), ("van_or_lorry", "tractor_unit"), ("van", "lorry"), ("van",), ("all_vehicles",)]
    for kinds in groups + chance.some(others, 0, 2):
        by_fuel = kinds == ("passenger_car",) and chance.maybe(0.3)
        for year in years.free(kinds, 1, 2):
            for kind in kinds:
                years.by_community(
                    year, kind, SIZES[kind], [{"fuel": "petrol"}, {"fuel": "diesel"}] if by_fuel else [{}]
                )
    if chance.maybe(0.3):  # It may be the fleet that a mean multiplies.
        row = chance.choice(tables[FLEET.provincial])
        years.replace(row["year"], row["category"], SIZES[row["category"]])


def _population(chance, tables, years):
    for year in years.free([None], 1, 3):
        years.by_community(year, None, 8e5)


def _roads(chance, tables, years):
    if chance.maybe(0.15):  # State roads come only by community.
        tables[ROADS.provincial] = []
        years.by_community(chance.choice(years.span), "state", 500)
    for year in years.free([None, *OWNERS], 0, 1):
        for owner in chance.choice([[None], OWNERS]):
            years.by_province(year, owner, 500 if owner else 3000)
    for year in years.free([None, *OWNERS], 1, 3):
        layout = years.layout() if chance.maybe(0.8) else None
        for owner in chance.choice([[None], OWNERS, ["state"]]):
            years.by_community(year, owner, 500 if owner else 3000, layout=layout)
    # The other roads, in a year that has the State's by province.
    for year in sorted(years.taken("state") - years.taken(None, "regional")):
        if chance.maybe(0.3) and all(row["year"] != year for row in tables[ROADS.mixed]):
            layout = years.layout()
            for owner in chance.choice([[None], OWNERS[1:]]):
                years.by_community(year, owner, 500 if owner else 3000, layout=layout)


def add_communities(chance, tables, years):
    flaw = chance.choice(FLAWS) if chance.maybe(0.06) else None
    for data_set, add in chance.some([(FLEET, _fleet), (POPULATION, _population), (ROADS, _roads)], 1, 3):
        add(chance, tables, Years(chance, tables, data_set, years, flaw))
