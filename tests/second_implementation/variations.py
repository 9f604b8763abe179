"""Changes to a described project: small ones to single values, and large ones for a rebuild."""

import math

from tests.second_implementation.chance import Chance
from tests.second_implementation.generator import describe
from tests.second_implementation.places import DATA_SETS, FLEET, POPULATION, ROADS, provinces_of
from tests.second_implementation.rules import DETAILS, FIRST_YEAR, MODES, class_of

SHARE_COLUMNS = {"mileage_shares": ("mileage_share",), "technology_shares": ("share",), "driving_pattern": MODES}
# A speed only moves a result inside the middle band.
THRESHOLDS = ("slow_below", "fast_above", "speed")


def _joined_details(rows, row):
    """The details of the set that a row of mileage shares belongs to."""
    details = set(DETAILS) & set(row)
    for other in rows * 2:
        if other["category"] == row["category"] and details & set(other):
            details |= set(DETAILS) & set(other)
    return frozenset(details)


def lot_of(project, table, index, column):
    """What a cell is changed together with: its set of shares in that year, or else nothing."""
    rows = project["tables"][table]
    row = rows[index]
    if table == "mileage_shares":
        return table, row["category"], row.get("year"), tuple(sorted(_joined_details(rows, row)))
    if table == "technology_shares":
        return table, row["source"], row.get("category"), class_of(row), row.get("year")
    return (table, index) if table == "driving_pattern" else (table, index, column)


def can_move(project, lot):
    """Whether a small change to a lot of (table, index, column) is a change at all."""
    table, index, _ = lot[0]
    values = [project["tables"][table][index][column] for _, index, column in lot]
    if table == "parameters" and project["tables"][table][index]["parameter"] in THRESHOLDS:
        return False
    if table == "mileage_shares" and 0 in values:  # The class with no share may be the only one that differs.
        return False
    return sum(value != 0 for value in values) > (table in SHARE_COLUMNS)


def nudged(project, lots):
    """The project with each lot changed by up to 1 %. Shares still add up to 1."""
    chance = Chance(0)
    tables = {name: list(rows) for name, rows in project["tables"].items()}
    for lot in lots:
        table = lot[0][0]
        values = [tables[table][index][column] * chance.uniform(1.002, 1.01) for _, index, column in lot]
        total = sum(values) if table in SHARE_COLUMNS else 1
        for (_, index, column), value in zip(lot, values, strict=True):
            whole = column in ("vehicles", "population")
            tables[table][index] = tables[table][index] | {column: math.ceil(value) if whole else value / total}
    return project | {"tables": tables}


def with_whole_shares(project):
    """Only the first set of mileage shares is ever made faulty."""
    cells = [("mileage_shares", index, "mileage_share") for index in range(len(project["tables"]["mileage_shares"]))]
    first = [cell for cell in cells if lot_of(project, *cell) == lot_of(project, *cells[0])]
    total = sum(project["tables"][table][index][column] for table, index, column in first)
    return nudged(project, [first]) if total > 1.001 else project


def without_checked_totals(project):
    """A total beside its own provinces would refuse any change to them."""
    tables = dict(project["tables"])
    for kind, _, _, mixed, _ in DATA_SETS:
        named = {(row["year"], row.get(kind), row["province"]) for row in tables[mixed] if "province" in row}
        tables[mixed] = [
            row
            for row in tables[mixed]
            if "province" in row or (row["year"], row.get(kind), provinces_of(row)[0]) not in named
        ]
    return project | {"tables": tables}


def _with_a_year_changed(project, chance, data_sets):
    """One year of a file by community, or of one that may guide it, gets other amounts, moves or goes."""
    tables = without_checked_totals(project)["tables"]
    _, amount, *names = chance.choice(data_sets)
    name = chance.choice([name for name in names if tables[name]])
    year = chance.choice(tables[name])["year"]
    free = sorted(set(range(FIRST_YEAR, 2000)) - {row["year"] for other in names for row in tables[other]})
    change = chance.choice(["amounts", "amounts", "moves", "goes"])
    rows = [row for row in tables[name] if row["year"] == year]
    if change == "amounts":
        rows = [row | {amount: round(row[amount] * chance.uniform(0.8, 1.2))} for row in rows]
    else:
        rows = [row | {"year": free[0]} for row in rows if change == "moves"]
    tables[name] = [row for row in tables[name] if row["year"] != year] + rows
    return project | {"tables": tables}, [f"{name} of {year} ({change})"]


def revised(project, seed):
    """The project with one or two of its parts taken from another that has the same sources.

    Or else its correction is switched on or off, or one year of a data set that it gives by community is changed.
    """
    chance = Chance(seed)
    if project["corrections"] and chance.maybe(0.3):
        disabled = [] if project["settings"].get("disabled_corrections") else list(project["corrections"])
        return project | {"settings": project["settings"] | {"disabled_corrections": disabled}}, ["a correction"]
    by_community = [data_set for data_set in DATA_SETS if project["tables"][data_set.mixed]]
    if by_community and chance.maybe(0.7):
        return _with_a_year_changed(project, chance, by_community)
    others = (describe(chance.randrange(10**6)) for _ in range(1000))
    other = next(other for other in others if other["sources"] == project["sources"])
    parts = [
        ("factors", "efficiencies", "technology_shares"),
        ("national_fleet", *FLEET.tables, "total_mileage", "mean_mileage"),
        ("traffic_totals", "traffic_sections", "whole_network", "proxies", "corrections", "disabled_corrections"),
        *[(name,) for name in ("mileage_shares", "other_activity", "driving_pattern", "heavy_vehicles", "splits")],
        POPULATION.tables,
        ROADS.tables,
        ("gaps",),
        ("last_year",),
        ("surrogate_ratio",),
        ("exclude_pattern_years",),
    ]
    changed = project | {"tables": dict(project["tables"]), "settings": dict(project["settings"])}
    names = [name for part in chance.some(parts, 1, 2) for name in part]
    for name in names:
        if name in ("whole_network", "corrections"):
            changed[name] = other[name]
        elif name in project["tables"]:
            changed["tables"][name] = other["tables"][name]
        elif name in other["settings"]:
            changed["settings"][name] = other["settings"][name]
        else:
            changed["settings"].pop(name, None)
    return changed, names
