"""Divide the totals of communities among their provinces. Every table here is {year: {province: amount}}."""

from tests.second_implementation.places import FLEET, POPULATION, ROADS, by_province, counting, provinces_of
from tests.second_implementation.rules import OUTSIDE, OWNERS, PROVINCES, Refused, by_distance, nearest

STAND_INS = {"light_duty": ("van",), "heavy_duty": ("lorry", "tractor_unit")}


def summed(by_kind, kinds):
    """The sum of several kinds, in the years that have them all."""
    parts = [by_kind.get(kind, {}) for kind in kinds]
    years = [year for year in parts[0] if all(year in part for part in parts)]
    return {year: {p: sum(part[year][p] for part in parts) for p in PROVINCES} for year in years}


def all_roads(by_owner):
    return summed(by_owner, OWNERS) | by_owner.get(None, {})


def _weights(provinces, year, guides):
    if len(provinces) == 1:
        return {provinces[0]: 1}
    for guide in guides:
        for other in by_distance(guide, year):
            if total := sum(guide[other][province] for province in provinces):
                return {province: guide[other][province] / total for province in provinces}
    raise Refused("no guide", provinces, year)


def _amounts(rows_by_key, column, guides_of=lambda _: []):
    """{kind: table}."""
    by_kind = {}
    for (year, kind), rows in rows_by_key.items():
        amounts = by_kind.setdefault(kind, {})[year] = dict.fromkeys(PROVINCES, 0)
        guides = guides_of(kind) if any("province" not in row for row in rows) else []
        for row in rows:
            if row[column]:
                for province, weight in _weights(provinces_of(row), year, guides).items():
                    amounts[province] += row[column] * weight
    return by_kind


def _divided(tables, data_set, guides_of):
    whole = _amounts(by_province(tables, data_set), data_set.amount)
    return _amounts(counting(tables, data_set), data_set.amount, lambda kind: guides_of(whole, kind))


def population(tables):
    return _divided(tables, POPULATION, lambda whole, _: [whole.get(None, {})])[None]


def roads(tables, inhabitants):
    """{owner: table}, where None is all roads."""

    def guides(whole, owner):
        inside = {y: amounts | dict.fromkeys(OUTSIDE, 0) for y, amounts in whole.get("state", {}).items()}
        return [whole.get(owner, {}) if owner else {}, all_roads(whole), inside, inhabitants]

    return _divided(tables, ROADS, guides)


def _fleet_guides(whole, category):
    own = whole.get(category, {})
    if category == "van_or_lorry":
        own = summed(whole, ("van", "lorry")) | own
    stand_in = summed(whole, STAND_INS[category]) if category in STAND_INS else {}
    return [own, stand_in, whole.get("all_vehicles", {}), whole.get("passenger_car", {})]


def fleet(tables):
    """{category: table}, with `van_or_lorry` by community also split into the two."""
    by_category = _divided(tables, FLEET, _fleet_guides)
    both, rows = summed(by_category, ("van", "lorry")), counting(tables, FLEET)
    for year, amounts in by_category.get("van_or_lorry", {}).items():
        apart = any(year in by_category.get(name, {}) for name in ("van", "lorry"))
        usable = [other for other in both if all(both[other].values())]
        if usable and not apart and any("province" not in row for row in rows[year, "van_or_lorry"]):
            model = nearest(usable, year)
            for name in ("van", "lorry"):
                by_category[name][year] = {
                    p: amounts[p] * by_category[name][model][p] / both[model][p] for p in amounts
                }
    return by_category
