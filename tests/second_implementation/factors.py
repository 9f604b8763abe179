"""A source's factors: the row that serves, fractions, lorries and buses, abatement, and the correction for speed."""

from collections import namedtuple

from tests.second_implementation.mileage import excluded_years
from tests.second_implementation.rules import (
    CATEGORIES,
    DETAILS,
    HEAVY,
    MODES,
    NO_CLASS,
    Refused,
    choose,
    class_of,
    grouped,
    includes,
    nearest,
    period,
    share_set,
    shares_on_line,
)

PAH_PARTS = ("BaP", "BbF", "BkF", "IcdP")
UNITS = {"g/km": 1, "mg/km": 1e-3, "g/t": 1, "kg/t": 1e3, "fraction": 1, "%": 1e-2, "ppm": 1e-6}

# `rows` runs from the pollutant's own row to the one per unit of activity; `base` is the category it was scaled from.
Unabated = namedtuple("Unabated", "value rows base")


class Factors:
    def __init__(self, project, source):
        def own(table):
            return [row for row in project["tables"][table] if row.get("source", source) == source]

        self.method = project["sources"][source].get("method")
        self.corrected = self.method in ("tyre_wear", "brake_wear")
        self.excluded = excluded_years(project["settings"])
        self.rows = grouped(own("factors"), lambda row: row["pollutant"])
        self.pollutants = list(self.rows)
        if "PAH" not in self.rows and any(part in self.rows for part in PAH_PARTS):
            self.pollutants.append("PAH")
        self.efficiencies = grouped(own("efficiencies"), lambda row: (row["technology"], row["pollutant"]))
        self.technology_sets = [
            {key: rows[0].get(key) for key in ("category", *DETAILS)}
            | {"shares": share_set(rows, lambda row: row["technology"], "share")}
            for rows in grouped(own("technology_shares"), lambda row: (row.get("category"), class_of(row))).values()
        ]
        self.constants = {row["parameter"]: row["value"] for row in own("parameters") if "source" in row}
        self.speeds = {(r["category"], r["driving_mode"]): r["value"] for r in own("parameters") if "category" in r}
        self.patterns = grouped(own("driving_pattern"), lambda row: row["category"])
        self.heavy = grouped(own("heavy_vehicles"), lambda row: row["category"])
        self.known = {}
        categories = project["sources"][source].get("activity", (*CATEGORIES, "heavy_base"))
        for rows in self.rows.values():
            scopes = {(row.get("category"), class_of(row), period(row)) for row in rows}
            for row in (row for row in rows if "category" not in row and "priority" not in row):
                if all((category, class_of(row), period(row)) in scopes for category in categories):
                    raise Refused("hidden by every category", row)

    def factor(self, pollutant, *case):
        """Grams per unit of activity, before any correction for speed. A case is a year, a category and a class."""
        if (pollutant, case) not in self.known:
            if pollutant == "PAH" and not self._serving(pollutant, *case)[0]:
                parts = [part for part in PAH_PARTS if part in self.rows]
                if not parts:
                    raise Refused("no factor", pollutant, case)
                value = sum(self.factor(part, *case) for part in parts)
            else:
                unabated = self._unabated(pollutant, *case)
                value = unabated.value * self._remaining(unabated, case)
            self.known[pollutant, case] = value
        return self.known[pollutant, case]

    def _serving(self, pollutant, year, category, vehicle):
        """The row, and the base's category if it is not the class's own."""
        rows = self.rows.get(pollutant, [])
        row = choose(rows, year, category, vehicle)
        if not (self.corrected and category in HEAVY) or (row and "category" in row):
            return row, None
        row = choose(rows, year, "heavy_base", vehicle)
        if row and ("basis" in row or "category" in row or class_of(row) != NO_CLASS):
            return row, "heavy_base"
        row = choose(rows, year, "passenger_car", NO_CLASS)
        return (row if row and "basis" not in row else None), "passenger_car"

    def _unabated(self, pollutant, year, category, vehicle):
        row, base = self._serving(pollutant, year, category, vehicle)
        if not row:
            raise Refused("no factor", pollutant, year, category, vehicle)
        value = row["value"] * UNITS[row["unit"]]
        if "basis" in row:
            basis = self._unabated(row["basis"], year, category, vehicle)
            return Unabated(value * basis.value, [row, *basis.rows], basis.base)
        return Unabated(value * (self._scale(year, category, vehicle) if base else 1), [row], base)

    def _remaining(self, unabated, case):
        """The part of a factor that abatement leaves."""
        if not any(row.get("control") == "unabated" for row in unabated.rows):
            return 1
        year, _, vehicle = case

        def chosen(rows):
            row = choose(rows, *case)
            if unabated.base and not (row and row.get("category")):
                return choose(rows, year, unabated.base, vehicle)
            return row

        def efficiency(technology):
            if technology == "none":
                return 0
            for row in unabated.rows:
                if found := chosen(self.efficiencies.get((technology, row["pollutant"]), [])):
                    return found["efficiency"]
            raise Refused("no efficiency", technology, unabated.rows[0]["pollutant"], case)

        technologies = chosen(self.technology_sets)
        if not technologies:
            raise Refused("no technology shares", case)
        shares = shares_on_line(technologies["shares"], year)
        return sum(share * (1 - efficiency(technology)) for technology, share in shares.items() if share)

    def _scale(self, year, category, vehicle):
        """Equations 2 to 5."""
        constant = self.constants
        load = constant["load_empty"] + constant["load_slope"] * self._heavy("load_factor", year, category, vehicle)
        if self.method == "brake_wear":
            return constant["heavy_multiplier"] * load
        return self._heavy("axles", year, category, vehicle) / constant["reference_axles"] * load

    def _heavy(self, column, year, category, vehicle):
        listed = grouped([row for row in self.heavy.get(category, []) if column in row], class_of)
        fuel, segment, standard = vehicle
        if vehicle in listed:
            alike = [vehicle]
        elif segment is None:
            alike = [other for other in listed if other == NO_CLASS]
        else:
            alike = [other for other in listed if other[1] == segment]
            alike = [other for other in alike if fuel and other[0] == fuel] or alike
            # A sub-stage that is not listed has the standard that it belongs to.
            exact = [other for other in alike if standard and other[2] == standard]
            alike = exact or [other for other in alike if other[2] and includes(other[2], standard)] or alike
        if not alike:
            raise Refused("no load", category, vehicle)
        return sum(self._of_nearest_year(listed[other], year)[column] for other in alike) / len(alike)

    def _of_nearest_year(self, rows, year):
        by_year = {row["year"]: row for row in rows}
        return by_year[nearest(by_year, year, self.excluded)]

    def correction(self, year, category, mode):
        """Equations 6 and 7, or their mean over the driving pattern."""
        if not self.corrected:
            return 1
        if mode is None:
            pattern = self._of_nearest_year(self.patterns[category], year)
            return sum(pattern[mode] * self.correction(year, category, mode) for mode in MODES if pattern[mode])
        speed, constant = self.speeds[category, mode], self.constants
        if speed < constant["slow_below"]:
            return constant["slow_correction"]
        if speed > constant["fast_above"]:
            return constant["fast_correction"]
        return constant["correction_at_rest"] - constant["correction_drop"] * speed
