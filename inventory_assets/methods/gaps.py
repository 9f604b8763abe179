"""Fill a missing year of a series. Only observed values fill, so fills never build on each other."""

from collections.abc import Mapping

from inventory_assets.model.ledger import UNKNOWN, Ledger, Value
from inventory_assets.model.settings import Gap
from inventory_assets.model.years import nearest, spans


def fill(
    name: str, year: int, known: Mapping[int, Value], gap: Gap, surrogate: Mapping[int, Value], ledger: Ledger
) -> Value:
    """The filled value, or `UNKNOWN` where the method cannot reach that year."""
    if gap.method == "surrogate":
        known = {other: value for other, value in known.items() if other in surrogate and surrogate[other].value}
    before = max((other for other in known if other < year), default=None)
    after = min((other for other in known if other > year), default=None)
    if not known or (gap.method == "carry_forward" and before is None):
        return UNKNOWN
    anchor = before if gap.method == "carry_forward" and before else nearest(known, year)
    if gap.max_years is not None and abs(anchor - year) > gap.max_years:
        return UNKNOWN
    label = f"{name} in {year}, filled"

    if gap.method == "carry_forward":
        return ledger.select(label, known[anchor], mark="filled", note=f"Carried forward from {anchor}")
    if gap.method == "surrogate":
        if year not in surrogate:
            return UNKNOWN
        change = ledger.quotient(f"{gap.surrogate}, {year} over {anchor}", "1", surrogate[year], surrogate[anchor])
        note = f"The value of {anchor}, scaled by the surrogate {gap.surrogate}"
        return ledger.product(label, known[anchor].unit, known[anchor], change, mark="filled", note=note)
    if gap.method == "interpolate":
        if before is None or after is None:
            return UNKNOWN
        years, note = [before, after], f"Interpolated between {before} and {after}"
    else:
        years = sorted(sorted(known, key=lambda other: (abs(other - year), other))[: gap.trend_years])
        note = f"On the least-squares line through {spans(years)}"
    if len(years) < 2:
        return UNKNOWN
    filled = ledger.sum(label, [known[other] for other in years], _line_weights(years, year), mark="filled", note=note)
    return filled if filled.value >= 0 else UNKNOWN


def _line_weights(years: list[int], year: int) -> list[float]:
    """The least-squares line's value at `year` is a weighted sum of the values at `years`."""
    centre = sum(years) / len(years)
    spread = sum((other - centre) ** 2 for other in years)
    return [1 / len(years) + (other - centre) * (year - centre) / spread for other in years]
