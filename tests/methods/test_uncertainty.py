import math

import pandas as pd
import pytest

from inventory_assets.methods.uncertainty import estimate
from inventory_assets.model.settings import MonteCarlo, Source
from tests.projects import query


def level(project, scope, pollutant, year):
    return query(
        project, "FROM uncertainty_level WHERE scope = ? AND pollutant = ? AND year = ?", scope, pollutant, year
    )


def test_approach_1_on_the_sheets_figures(built):
    assert level(built, "paving", "NMVOC", 2016)[0]["approach1_pct"] == pytest.approx(100.04, abs=0.005)
    assert level(built, "1A3bvi", "PM2.5", 2016)[0]["approach1_pct"] == pytest.approx(math.hypot(10, 32))
    combined = math.hypot(752.43 * math.hypot(3, 100), 27.66 * math.hypot(14, 47)) / (752.43 + 27.66)
    assert level(built, "total", "NMVOC", 2016)[0]["approach1_pct"] == pytest.approx(combined, rel=1e-4)


def test_a_wide_interval_stays_positive(built):
    (row,) = level(built, "paving", "NMVOC", 2016)
    assert 0 < row["low_t"] < 752.4 < row["high_t"]


def test_unpublished_uncertainty_stays_unknown_and_a_total_gives_its_coverage(built):
    (row,) = level(built, "tyre_wear", "Zn", 2016)
    assert (row["approach1_pct"], row["low_t"], row["covered_share"]) == (None, None, 0)
    (total,) = level(built, "total", "TSP", 2016)
    assert total["covered_share"] == pytest.approx(340.49 / total["emission_t"], rel=1e-4)
    assert level(built, "total", "NMVOC", 2019) == []  # Roofing is not estimated, so there is no total.


def made_up(activity, factor, series=("a", "b"), seed=1):
    """Two sources: 100 and 300 t in 1990, 200 and 300 t in 2000."""
    sources = {
        name: Source(name=name, nfr=name.upper(), snap="", proxy="population", activity={"all": one})
        for name, one in zip("xy", series, strict=True)
    }
    emissions = [(1990, "x", 100), (1990, "y", 300), (2000, "x", 200), (2000, "y", 300)]
    given = [
        (name, *one) for name in "xy" for one in (("activity_uncertainty", activity), ("factor_uncertainty", factor))
    ]
    tables = {
        "emissions_national": pd.DataFrame(emissions, columns=["year", "source", "emission_t"]),
        "uncertainties": pd.DataFrame(given, columns=["source", "quantity", "value"]),
    }
    tables = {name: rows.assign(pollutant="CO", quality="reported") for name, rows in tables.items()}
    found = estimate(sources, tables, MonteCarlo(seed=seed, draws=100_000))
    return found["uncertainty_level"].query("scope == 'total'").iloc[-1], found["uncertainty_trend"].iloc[0]


def test_the_trend_worked_by_approach_1():
    # Type A: |100 × (502 - 401) / 401 - 25| = 0.187032 for x, and |100 × (503 - 403) / 403 - 25| = 0.186104 for y.
    # Type B: 200 / 400 and 300 / 400.
    _, trend = made_up(0.02, 0.05)
    expected = math.hypot(0.187032 * 5, 0.186104 * 5, 0.5 * math.sqrt(2) * 2, 0.75 * math.sqrt(2) * 2)
    assert (trend.trend_pct, trend.approach1_points) == (25, pytest.approx(expected, rel=1e-5))


def test_the_two_approaches_agree_where_uncertainties_are_small():
    total, trend = made_up(0.02, 0.05)
    assert 100 * (total.high_t - total.low_t) / 2 / 500 == pytest.approx(total.approach1_pct, rel=0.02)
    # Type B takes the base year's activity to weigh as the latest year's does, so it is only near.
    assert (trend.high_pct - trend.low_pct) / 2 == pytest.approx(trend.approach1_points, rel=0.05)


def test_a_shared_activity_is_drawn_once():
    apart, shared = made_up(0.1, 0)[0], made_up(0.1, 0, series=("a", "a"))[0]
    assert (apart.high_t - apart.low_t) / 2 == pytest.approx(math.hypot(20, 30), rel=0.02)
    assert (shared.high_t - shared.low_t) / 2 == pytest.approx(50, rel=0.02)


def test_a_factor_is_drawn_once_for_all_years(built):
    # A single source's factor cancels out of its trend, leaving 5.3 % of activity in each of two years.
    (row,) = query(built, "FROM uncertainty_trend WHERE pollutant = 'NOx' AND year = 2022")
    assert (row["high_pct"] - row["low_pct"]) / 2 == pytest.approx(17.1 / 24.3 * 5.3 * math.sqrt(2), rel=0.03)


def test_the_seed_decides_the_draws():
    assert made_up(0.1, 0.3)[0].low_t == made_up(0.1, 0.3)[0].low_t != made_up(0.1, 0.3, seed=2)[0].low_t
