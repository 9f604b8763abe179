"""Filling gaps."""

from tests.second_implementation.places import POPULATION, counting
from tests.second_implementation.rules import by_distance, grouped, on_line


class Series:
    """A yearly series: `observed` is {year: value}, and `gap` its settings, if it is filled."""

    def __init__(self, observed, gap=None, surrogate=None, ratio="nearest"):
        self.observed, self.gap, self.surrogate, self.ratio = observed, gap, surrogate, ratio

    def at(self, year):
        if year in self.observed:
            return self.observed[year]
        if not self.gap:
            return None
        anchors = sorted(set(self.observed) - set(self.gap.get("exclude_years", ())))
        value, leant_on = getattr(self, "_" + self.gap["method"])(year, anchors)
        if value is None or min(abs(year - anchor) for anchor in leant_on) > self.gap.get("max_years", 999):
            return None
        return value

    def _interpolate(self, year, anchors):
        if not anchors or not anchors[0] < year < anchors[-1]:
            return None, []
        return on_line({anchor: self.observed[anchor] for anchor in anchors}, year), anchors

    def _carry_forward(self, year, anchors):
        before = [anchor for anchor in anchors if anchor < year]
        return (self.observed[before[-1]], before) if before else (None, [])

    def _trend(self, year, anchors):
        anchors = by_distance(anchors, year)[: self.gap.get("trend_years", 5)]
        if len(anchors) < 2:
            return None, []
        middle = sum(anchors) / len(anchors)
        level = sum(self.observed[anchor] for anchor in anchors) / len(anchors)
        rise = sum((anchor - middle) * (self.observed[anchor] - level) for anchor in anchors)
        value = level + (year - middle) * rise / sum((anchor - middle) ** 2 for anchor in anchors)
        return (value if value >= 0 else None), anchors

    def _surrogate(self, year, anchors):
        ratios = {y: self.observed[y] / self.surrogate.at(y) for y in anchors if self.surrogate.at(y)}
        if not ratios or self.surrogate.at(year) is None:
            return None, []
        ratio = on_line(ratios, year) if self.ratio == "interpolated" else ratios[by_distance(ratios, year)[0]]
        return ratio * self.surrogate.at(year), ratios

    def _overlap(self, year, anchors):
        older = self.surrogate.observed
        ratios = {y: self.observed[y] / older[y] for y in anchors if older.get(y)}
        if not ratios or self.surrogate.at(year) is None:
            return None, []
        return sum(ratios.values()) / len(ratios) * self.surrogate.at(year), ratios


def _totals(rows, column):
    return {year: sum(row[column] for row in part) for year, part in grouped(rows, lambda row: row["year"]).items()}


def filled(project, name, observed, category=None):
    """`observed`, with the fill that the settings give `name`."""
    settings = project["settings"]
    gap = settings.get("gaps", {}).get(name)
    surrogate = series(project, gap["surrogate"], category) if gap and "surrogate" in gap else None
    return Series(observed, gap, surrogate, settings.get("surrogate_ratio", "nearest"))


def series(project, name, category=None):
    """A series by its name. The fleet that a category's mileage follows is that category's."""
    tables = project["tables"]
    if name == "population":
        return Series(_totals([row for rows in counting(tables, POPULATION).values() for row in rows], "population"))
    if name == "fleet":
        return Series(_totals([row for row in tables["national_fleet"] if row["category"] == category], "vehicles"))
    rows = [row for row in tables["other_activity"] if row["series"] == name]
    return filled(project, name, {row["year"]: row["value"] * {"t": 1, "kt": 1000}[row["unit"]] for row in rows})
