"""Which rows count where files of two vintages give a fleet, a population or a road length by community or province."""

import math
from collections import namedtuple

from tests.second_implementation.rules import PROVINCES, Refused, grouped

COMMUNITIES = {
    "Andalucía": ("04", "11", "14", "18", "21", "23", "29", "41"),
    "Aragón": ("22", "44", "50"),
    "Principado de Asturias": ("33",),
    "Illes Balears": ("07",),
    "Canarias": ("35", "38"),
    "Cantabria": ("39",),
    "Castilla y León": ("05", "09", "24", "34", "37", "40", "42", "47", "49"),
    "Castilla-La Mancha": ("02", "13", "16", "19", "45"),
    "Cataluña": ("08", "17", "25", "43"),
    "Comunitat Valenciana": ("03", "12", "46"),
    "Extremadura": ("06", "10"),
    "Galicia": ("15", "27", "32", "36"),
    "Comunidad de Madrid": ("28",),
    "Región de Murcia": ("30",),
    "Comunidad Foral de Navarra": ("31",),
    "País Vasco": ("01", "20", "48"),
    "La Rioja": ("26",),
    "Ceuta": ("51",),
    "Melilla": ("52",),
    "Ceuta y Melilla": ("51", "52"),
}


class DataSet(namedtuple("DataSet", "kind amount provincial mixed older")):
    """Two columns and three tables, of which `provincial` and `mixed` are equally new."""

    @property
    def tables(self):
        return self.provincial, self.mixed, self.older


FLEET = DataSet("category", "vehicles", "provincial_fleet", "community_fleet", "older_fleet")
POPULATION = DataSet(None, "population", "population", "community_population", "older_population")
ROADS = DataSet("owner", "length_km", "road_length", "community_roads", "older_roads")
DATA_SETS = (FLEET, POPULATION, ROADS)


def provinces_of(row):
    return (row["province"],) if "province" in row else COMMUNITIES[row["community"]]


def _settled(newer, older, amount):
    """The rows that count, of one year and kind."""
    provinces = [row for row in newer if "province" in row]
    named = {row["province"] for row in provinces}
    rows = list(provinces)
    for community, totals in grouped([row for row in newer if "province" not in row], lambda r: r["community"]).items():
        parts = [row[amount] for row in provinces if row["province"] in COMMUNITIES[community]]
        if not parts:
            rows += totals
        elif not math.isclose(sum(parts), sum(row[amount] for row in totals)):
            raise Refused("provinces do not add up", community)
    covered = {province for row in rows for province in provinces_of(row)}
    for row in older:
        if not covered.intersection(provinces_of(row)):
            rows.append(row)
        elif named.intersection(provinces_of(row)) and not named.issuperset(provinces_of(row)):
            raise Refused("part of a community", row["community"])
    return rows


def counting(tables, data_set):
    """{(year, kind): rows}. A kind is a category or an owner, and None for inhabitants and for all roads."""
    newer, older = (
        grouped(rows, lambda row: (row["year"], row.get(data_set.kind)))
        for rows in (tables[data_set.provincial] + tables[data_set.mixed], tables[data_set.older])
    )
    return {key: _settled(newer.get(key, []), older.get(key, []), data_set.amount) for key in newer | older}


def _of_one_province(rows):
    """A community of one province counts as that province."""
    return [row | {"province": provinces_of(row)[0]} for row in rows if len(provinces_of(row)) == 1]


def by_province(tables, data_set):
    """{(year, kind): rows} of the years that have every province, even if newer totals have taken their place."""
    provincial = counting({name: _of_one_province(tables[name]) for name in data_set.tables}, data_set)
    return {key: rows for key, rows in provincial.items() if len(set(map(provinces_of, rows))) == len(PROVINCES)}
