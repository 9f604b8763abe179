"""Random draws, and the classes of vehicles that they are drawn from."""

import random

FUELS = ("petrol", "diesel", "electric")
STANDARDS = ("Euro 5", "Euro 6", "Euro 6 d", "Euro 7")
SEGMENTS = {
    "passenger_car": ("small", "large"),
    "light_duty": ("N1-I", "N1-II"),
    "heavy_duty": ("rigido 14-20 t", "articulado 34-40 t"),
    "bus": ("urbano <=15 t", "autocar estandar <=18 t"),
}


def values_of(detail, category):
    """What observed mileage may name. The lists are short, so that rows of different tables often meet."""
    if detail == "segment":
        return SEGMENTS["heavy_duty" if category == "heavy_base" else category or "passenger_car"]
    return FUELS if detail == "fuel" else STANDARDS


class Chance(random.Random):
    def maybe(self, probability):
        return self.random() < probability

    def number(self, low, high):
        """With six digits, so that no reader can take its point for a separator of thousands."""
        return float(f"{self.uniform(low, high):.6g}")

    def some(self, values, fewest, most):
        values = list(values)
        chosen = self.sample(values, self.randint(min(fewest, len(values)), min(most, len(values))))
        return [value for value in values if value in chosen]

    def shares(self, count, zeros=0.0):
        """Shares that add up to 1 exactly, as they are sixty-fourths."""
        cuts = sorted(self.sample(range(1, 64), count - 1))
        if cuts and self.maybe(zeros):
            cuts[0] = 0
        return [(end - start) / 64 for start, end in zip([0, *cuts], [*cuts, 64], strict=True)]
