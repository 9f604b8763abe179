"""Random activity: series, fleets, mileage, how it is driven, and the tables that share it among provinces."""

from itertools import product

from tests.second_implementation.chance import FUELS, SEGMENTS, STANDARDS, values_of
from tests.second_implementation.rules import CATEGORIES, DETAILS, HEAVY, MODES, OUTSIDE, OWNERS, PROVINCES

VEHICLES = dict(zip(CATEGORIES, (15e6, 2e6, 3e5, 6e4, 1.5e6, 1.2e6), strict=True))
VEHICLES |= {"van": 1.5e6, "lorry": 1e6, "tractor_unit": 1e5}
MEAN_KM = dict(zip(CATEGORIES, (12000, 10000, 70000, 60000, 2000, 6000), strict=True))


def around(chance, size):
    return round(size * chance.uniform(0.7, 1.3))


def span(years):
    """Inputs reach past the inventory's last year."""
    return range(years[0], years[-1] + 3)


def _observed_years(chance, years, complete):
    keep = 1 if chance.maybe(complete) else chance.choice([0.4, 0.7])
    kept = [year for year in span(years) if chance.maybe(keep if year in years else 0.4)]
    return kept or [chance.choice(years)]


def _classes(chance, category, details):
    """A whole breakdown: each part names the same details."""
    classes = [{}]
    for detail in details:
        values = [*values_of(detail, category), "unknown"]
        classes = [vehicle | {detail: value} for vehicle in classes for value in chance.some(values, 2, 2)]
    return classes


def _details(chance, category, most):
    return chance.some(DETAILS, 0, most) if category in SEGMENTS else []


def other_activity(chance, years):
    rows = []
    for name, complete in {"paint_t": 0.2, "beads_t": 0.4, "fuel_t": 0.5, "sales_t": 0.6, "unread_t": 0}.items():
        unit, size = chance.choice([("t", 20000), ("kt", 200)])
        for year in _observed_years(chance, years, complete):
            value = 0 if chance.maybe(0.02) else around(chance, size)
            rows.append({"year": year, "series": name, "value": value, "unit": unit})
    return rows


def _fleet_rows(chance, category, years, classes, places):
    size = VEHICLES[category] / len(classes) / len(places)
    return [
        {"year": year, "category": category, **place, **vehicle, "vehicles": around(chance, size)}
        for year, place, vehicle in product(years, places, classes)
    ]


def _modes(chance, category):
    return [{"driving_mode": mode} for mode in MODES] if category != "moped" and chance.maybe(0.25) else [{}]


def _means(chance, category, year, classes, places):
    """Means for a fleet of `classes`, with some or all of its details."""
    details = chance.some(classes[0], 0, 3)
    coarser = dict.fromkeys(tuple((detail, vehicle[detail]) for detail in details) for vehicle in classes)
    modes = _modes(chance, category) if len(places) == 1 else [{}]
    size = MEAN_KM[category] / len(modes)
    return [
        {"year": year, "category": category, **place, **dict(named), **mode, "mean_mileage_km": around(chance, size)}
        for place, named, mode in product(places, coarser, modes)
    ]


def _totals(chance, category, year, places):
    classes = _classes(chance, category, _details(chance, category, 3 if len(places) == 1 else 1))
    parts = list(product(places, classes, _modes(chance, category) if len(places) == 1 else [{}]))
    size = VEHICLES[category] * MEAN_KM[category] / len(parts)
    return [
        {"year": year, "category": category, **place, **vehicle, **mode, "mileage_km": around(chance, size)}
        for place, vehicle, mode in parts
    ]


def fleet_and_mileage(chance, years, filled):
    """They are drawn together, as a mean needs a fleet of its classes."""
    tables = {"national_fleet": [], "provincial_fleet": [], "total_mileage": [], "mean_mileage": []}
    provinces = [{"province": province} for province in PROVINCES]
    detailed = chance.choice([*SEGMENTS, None])
    common_years = _observed_years(chance, years, 0.1 if filled else 0.6)
    for category in CATEGORIES:
        national = _classes(chance, category, _details(chance, category, 2))
        national_years = _observed_years(chance, years, 0.7)
        tables["national_fleet"] += _fleet_rows(chance, category, national_years, national, [{}])
        provincial = _classes(chance, category, [chance.choice(DETAILS)] if category == detailed else [])
        provincial_years = chance.some(span(years), 1, 2 if category == detailed or chance.maybe(0.3) else 1)
        stand_ins = {"light_duty": ["van"], "heavy_duty": ["lorry", "tractor_unit"]}.get(category)
        if stand_ins and chance.maybe(0.3):
            stand_in_years = [chance.choice(span(years))]
            for name in stand_ins:
                tables["provincial_fleet"] += _fleet_rows(chance, name, stand_in_years, [{}], provinces)
            provincial_years = provincial_years[: chance.randint(0, 2)]
        tables["provincial_fleet"] += _fleet_rows(chance, category, provincial_years, provincial, provinces)
        as_mean = chance.choice([0, 0, 0.5, 1])
        for year in _observed_years(chance, years, 0.2) if filled and chance.maybe(0.3) else common_years:
            places = provinces if category == detailed and chance.maybe(0.15) else [{}]
            if year in provincial_years and chance.maybe(0.6 if category == detailed else as_mean):
                places = provinces if chance.maybe(0.2) else [{}]
                # A mean that the national fleet can serve must list that fleet's classes.
                shared = year in national_years and provincial[0].keys() <= national[0].keys() and len(places) == 1
                tables["mean_mileage"] += _means(chance, category, year, national if shared else provincial, places)
            elif year not in provincial_years and chance.maybe(as_mean):
                tables["mean_mileage"] += _means(chance, category, year, national, [{}])
            else:
                tables["total_mileage"] += _totals(chance, category, year, places)
    return tables


def driving_pattern(chance, years):
    rows = []
    for category in CATEGORIES:
        for year in chance.some(span(years), 1, 3):
            shares = [0, 0, 1] if category == "moped" else chance.shares(3, zeros=0.1)
            rows.append({"year": year, "category": category, **dict(zip(MODES, shares, strict=True))})
    return rows


def heavy_vehicles(chance, years):
    rows = []
    for category in HEAVY:
        classes = [{}]
        for segment in SEGMENTS[category]:
            for fuel, standard in chance.some(product(FUELS, STANDARDS), 1, 3):
                classes.append({"fuel": fuel, "segment": segment, "euro_standard": standard})
        for vehicle in classes:
            for index, year in enumerate(chance.sample(span(years), chance.randint(1, 3))):
                values = {"load_factor": chance.number(0.2, 0.8), "axles": chance.number(2, 4)}
                if index and chance.maybe(0.4):
                    del values[chance.choice(list(values))]
                rows.append({"year": year, "category": category, **vehicle, **values})
    return rows


def population(chance, years):
    dates = chance.some(span(years), 1, 3)
    return [{"year": y, "province": p, "population": around(chance, 8e5)} for y, p in product(dates, PROVINCES)]


def road_length(chance, years):
    return [
        {"year": year, "province": p, "owner": "state", "length_km": around(chance, 500) * (p not in OUTSIDE[1:])}
        for year, p in product(chance.some(span(years), 1, 2), PROVINCES)
    ]


def _sections(chance, names, size):
    return [
        {
            "section": name,
            "length_km": chance.number(99, 101),
            "daily_vehicles": round(size * chance.uniform(0.98, 1.02) / 4 / 100 / 365),
            "daily_heavy": around(chance, size / 10 / 4 / 100 / 365),
        }
        for name in names
    ]


def traffic_counts(chance, years, flaw, whole_network):
    tables = {"traffic_totals": [], "traffic_sections": []}
    for province in [*chance.some(("02", "08", "28", "41"), 1, 3), *chance.some(("01", "31"), 0, 2)]:
        owners = [{"owner": owner} for owner in chance.some(OWNERS, 1, 2)]
        if flaw == "counts without an owner":
            owners.append({})
        elif chance.maybe(0.15):
            owners = [{}]
        for owner in owners:
            # Outside provinces are counted on either side of their share of the fleet, which is about 2 %.
            size = chance.choice([1e9, 6e9] if province in OUTSIDE else [5e8, 1e9])
            for index, year in enumerate(chance.sample(span(years), chance.randint(1, 3))):
                key = {"year": year, "province": province, **owner}
                partial = index and (flaw == "part of a network" or (whole_network and chance.maybe(0.5)))
                if partial or chance.maybe(0.4):
                    names = "A" if partial else chance.choice(["ABCD", "ABCD", "ABCE"])
                    tables["traffic_sections"] += [key | row for row in _sections(chance, names, size)]
                else:
                    km = {"traffic_km": round(size * chance.uniform(0.95, 1.05))}
                    tables["traffic_totals"].append(key | km | {"heavy_traffic_km": around(chance, size / 10)})
    return tables
