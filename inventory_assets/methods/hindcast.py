"""How well each gap is filled: hide observed years, fill them by the same method, and compare."""

import math
from collections.abc import Iterator, Mapping, Sequence

import pandas as pd

from inventory_assets.lineage.ledger import Ledger
from inventory_assets.lineage.traced import Traced
from inventory_assets.methods.series import Series, categories_of
from inventory_assets.model import checks, quality
from inventory_assets.model.checks import Finding
from inventory_assets.model.frames import stack
from inventory_assets.model.settings import Gap
from inventory_assets.model.tables import FILL_ERRORS, FILLED_YEARS
from inventory_assets.model.years import spans

_ALWAYS_TRIED = 5
# A year breaks from its neighbours when it differs by this many of the series' usual yearly changes, and by this much.
_BREAK_DEVIATIONS, _BREAK_AT_LEAST = 3, 0.1


def fills_and_errors(
    tables: Mapping[str, pd.DataFrame], gaps: Mapping[str, Gap], years: Sequence[int]
) -> tuple[dict[str, pd.DataFrame], list[Finding]]:
    series = Series(tables, gaps, Ledger(is_kept=False))
    measured = [_measured(series, name, years) for name in gaps]
    found = {}
    for at, table in enumerate((FILLED_YEARS, FILL_ERRORS)):
        nothing = pd.DataFrame(columns=table.column_names)
        found[table.name] = stack([both[at][table.column_names] for both in measured] or [nothing])
    return found, [finding for name in gaps for finding in _leaning_on_breaks(series, name, years)]


def _measured(series: Series, name: str, years: Sequence[int]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """One series' filled years, and its errors by distance."""
    gap, filled = series.fills[name], _filled_years(series, name, years)
    errors = errors_by_distance(series, name, gap, max([_ALWAYS_TRIED, *filled.distance]))
    filled["error_pct"] = filled.distance.map(errors.set_index("distance").error_pct)
    # The hindcast knew the surrogate's true value, which these years do not.
    if gap.surrogate and gap.surrogate in series.fills:
        theirs = _measured(series, gap.surrogate, years)[0].set_index("year").error_pct
        filled["error_pct"] = (filled.error_pct**2 + theirs.reindex(filled.year, fill_value=0).to_numpy() ** 2) ** 0.5
    about = {"series": name, "method": gap.method, "surrogate": gap.surrogate or ""}
    return filled.assign(**about), errors.assign(**about)


def _filled_years(series: Series, name: str, years: Sequence[int]) -> pd.DataFrame:
    """The total of each year in which any category is filled."""
    fills = series.filled(name, years).rows.sort_values("distance").drop_duplicates("year", keep="last")
    totals = series.total(name, series.complete(name, list(fills.year))).rows
    totals = totals.assign(quality=totals["flags"].map(quality.describe))
    return totals.merge(fills[["year", "from_years", "distance", "note"]], on="year")


def errors_by_distance(series: Series, name: str, gap: Gap, farthest: int) -> pd.DataFrame:
    """Every observed year is filled as if the record had stopped 1, 2, ... years before it.

    For `interpolate`, the record resumes as many years after it. An excluded year is not tried.
    """
    truth = series.total(name, series.observed(name))
    truth = truth.where((truth.rows.value > 0) & ~truth.rows.year.isin(gap.exclude_years))
    trials = truth.keys("year").merge(pd.DataFrame({"away": range(1, farthest + 1)}), how="cross")
    last_hidden = trials.year + trials.away - 1 if gap.method == "interpolate" else 9999
    trials = trials.assign(first_hidden=trials.year - trials.away + 1, last_hidden=last_hidden)
    wanted = trials.merge(pd.DataFrame({"category": categories_of(name)}), how="cross")
    filled = series.fill(name, gap.model_copy(update={"max_years": None}), wanted)
    # Next to another gap the nearest anchor lies further off, and that trial is made at its own distance.
    filled = filled.where(filled.rows.distance == filled.rows.year - filled.rows.first_hidden + 1)
    tried = series.total(name, filled, "distance").rows
    error = 100 * (tried.value / truth.look_up(tried[["year"]]).rows.value - 1)
    found = tried.assign(error=error, squared=error**2).groupby("distance", as_index=False)
    found = found.agg(trials=("error", "size"), bias_pct=("error", "mean"), squared=("squared", "mean"))
    return found.assign(error_pct=found.squared**0.5)


def _leaning_on_breaks(series: Series, name: str, years: Sequence[int]) -> Iterator[Finding]:
    observed, fills = series.observed(name), series.filled(name, years).rows
    leaning: dict[int, set[int]] = {}
    worst: dict[int, tuple[float, str]] = {}
    for category, rows in fills.groupby("category"):
        for year, change in _breaks(observed.where(category=category)).items():
            for row in rows[rows.from_years.map(lambda text, year=year: _is_among(year, text))].itertuples():
                leaning.setdefault(year, set()).add(row.year)
                worst[year] = max(worst.get(year, (0, "")), (change, str(category)), key=lambda one: abs(one[0]))
    for year, filled in sorted(leaning.items()):
        size = f"{worst[year][1]} {worst[year][0]:+.0%}".strip()
        cause = f"{name} in {spans(filled)} is filled from {year}, which breaks from its neighbours ({size})"
        yield Finding(checks.SOUND_ANCHORS, f"{cause}. If that year is no guide, add it to `exclude_years`")


def _is_among(year: int, text: str) -> bool:
    return any(int(part[:4]) <= year <= int(part[-4:]) for part in text.split(", "))


def _breaks(observed: Traced) -> dict[int, float]:
    """The years that stand far above, or far below, each neighbour that they have; and by how much."""
    values = observed.where(observed.rows.value > 0).rows.set_index("year").value.to_dict()
    changes = {year: math.log(values[year] / values[year - 1]) for year in values if year - 1 in values}
    found = {}
    for year, value in values.items():
        others = [change**2 for other, change in changes.items() if other not in (year, year + 1)]
        limit = max(_BREAK_DEVIATIONS * math.sqrt(math.fsum(others) / max(len(others), 1)), _BREAK_AT_LEAST)
        steps = [math.log(value / values[other]) for other in (year - 1, year + 1) if other in values]
        if steps and (min(steps) > limit or max(steps) < -limit):
            found[year] = math.expm1(min(steps, key=abs))
    return found
