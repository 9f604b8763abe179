import math

import pandas as pd
import pytest

from inventory_assets.methods.uncertainty import estimate
from inventory_assets.model.configuration.settings import MonteCarlo
from inventory_assets.model.configuration.sources import Source
from inventory_assets.model.declarations.checks import MethodError
from tests.projects import query

EMISSIONS = [(1990, "x", 100), (1990, "y", 300), (2000, "x", 200), (2000, "y", 300)]


def level(project, scope, pollutant, year):
    return query(
        project, "FROM uncertainty_level WHERE scope = ? AND pollutant = ? AND year = ?", scope, pollutant, year
    )


def test_approach_1_on_the_sheets_figures(built):
    # 13.1 Mt of hot mix at 15.67 g/t are 205.23 t, and cutback gives the other 547.2 t. Each factor has 100 %.
    paving = math.hypot(752.43 * 3, 205.23 * 100, 547.2 * 100)
    assert level(built, "paving", "NMVOC", 2016)[0]["approach1_pct"] == pytest.approx(paving / 752.43, abs=0.005)
    assert level(built, "1A3bvi", "PM2.5", 2016)[0]["approach1_pct"] == pytest.approx(math.hypot(10, 32))
    combined = math.hypot(paving, 27.66 * math.hypot(14, 47)) / (752.43 + 27.66)
    assert level(built, "total", "NMVOC", 2016)[0]["approach1_pct"] == pytest.approx(combined, rel=1e-4)


def test_a_wide_interval_stays_positive(built):
    (row,) = level(built, "paving", "NMVOC", 2016)
    assert 0 < row["low_t"] < 752.4 < row["high_t"]


def test_unpublished_uncertainty_stays_unknown_and_a_total_gives_its_coverage(built):
    (row,) = level(built, "tyre_wear", "Zn", 2016)
    assert (row["approach1_pct"], row["low_t"], row["covered_share"]) == (None, None, 0)
    (total,) = level(built, "total", "BC", 2016)
    asphalt = 13.1 * (2 * 0.114 + 0.1197) / 3 + 340.49 * 0.0104 / 1600
    assert total["covered_share"] == pytest.approx(asphalt / total["emission_t"], rel=1e-4)


def test_a_sum_with_a_missing_part_has_no_row():
    found = estimated(0.1, 0.1, emissions=EMISSIONS[:-1])["uncertainty_level"]
    assert set(found.scope[found.year == 2000]) == {"x", "X"}


def test_unrelated_factors_are_independent_in_the_trend(built):
    # Tonnes of hot mix, cutback and roofing in 1990 and 2017, with each factor's percentage.
    terms = [(380.7, 238.13, 100), (2016, 230.4, 100), (10.4, 19.55, 47)]
    c, d = 2407.1, 488.08
    factors = [((0.01 * now + d) / (0.01 * then + c) - d / c) * 100 * percent for then, now, percent in terms]
    expected = math.hypot(*factors, 468.53 / c * 2**0.5 * 3, 19.55 / c * 2**0.5 * 14)
    (row,) = query(built, "FROM uncertainty_trend WHERE pollutant = 'NMVOC' AND year = 2017")
    assert row["approach1_points"] == pytest.approx(expected, rel=1e-3) == pytest.approx(10, abs=0.1)
    assert "roofing: The uncertainty is published for the whole of CRF 2D." in row["note"]


def test_particles_take_the_guidebooks_intervals(built):
    assert [level(built, "total", name, 2016)[0]["covered_share"] for name in ("TSP", "PM10", "PM2.5")] == [1, 1, 1]
    # Batch plants give 524 t, at 15,000 [10, 100,000] g/t unabated; drum plants 170.3 t, at 13,000 [10, 140,000].
    expected = math.hypot(524 * 85 / 15, 170.3 * 127 / 13, 694.3 * 0.03) / 694.3
    assert level(built, "paving", "TSP", 2016)[0]["approach1_pct"] == pytest.approx(100 * expected)


def test_the_trend_of_a_small_part_is_not_given_as_the_totals():
    (trend,) = estimated(0.1, 0.1, published="x")["uncertainty_trend"].itertuples()
    assert (trend.trend_pct, trend.covered_share) == (25, 0.4)  # x alone doubled.
    assert math.isnan(trend.approach1_points) and math.isnan(trend.low_pct)


def test_a_fills_error_joins_the_activitys_in_both_approaches():
    found = estimated(0.02, 0.05, fill_error_pct=4)
    x = found["uncertainty_level"].query("scope == 'x'")
    assert x.approach1_pct.tolist() == pytest.approx([math.hypot(2, 5), math.hypot(2, 5, 1.96 * 4)], rel=1e-4)
    assert x.fill_pct.tolist() == pytest.approx([0, 1.96 * 4], rel=1e-4)
    assert (x.high_t - x.low_t).iloc[1] / 2 / 200 * 100 == pytest.approx(x.approach1_pct.iloc[1], rel=0.02)
    (trend,) = found["uncertainty_trend"].itertuples()
    assert trend.approach1_points == pytest.approx(math.hypot(made_up(0.02, 0.05)[1].approach1_points, 3.92), rel=1e-4)
    assert (trend.high_pct - trend.low_pct) / 2 == pytest.approx(trend.approach1_points, rel=0.05)


def test_where_a_fills_error_is_unknown_so_is_the_uncertainty():
    levels = (
        estimated(0.02, 0.05, fill_error_pct=math.nan)["uncertainty_level"].query("year == 2000").set_index("scope")
    )
    assert math.isnan(levels.approach1_pct["x"]) and math.isnan(levels.low_t["x"])
    assert levels.covered_share["total"] == 0.6


def test_a_misspelt_category_is_refused():
    with pytest.raises(MethodError, match="names the category 'al'"):
        estimated(0.1, 0.1, category="al")


def estimated(
    activity, factor, series=("a", "b"), seed=1, emissions=EMISSIONS, published="xy", category="", fill_error_pct=None
):
    """Two sources: 100 and 300 t in 1990, 200 and 300 t in 2000. With `fill_error_pct`, the 200 t are filled."""
    series = dict(zip("xy", series, strict=True))
    sources = {
        name: Source(name=name, nfr=name.upper(), snap="", proxy="population", activity={"all": one})
        for name, one in series.items()
    }
    given = [(name, "activity_uncertainty", activity) for name in published]
    given += [(name, "factor_uncertainty", factor) for name in published]
    national = pd.DataFrame(emissions, columns=["year", "source", "emission_t"]).assign(pollutant="CO")
    national["quality"] = ["filled" if fill_error_pct and t == 200 else "reported" for t in national.emission_t]
    tables = {
        "emissions_national": national,
        "emission_terms": national.assign(category="all", series=national.source.map(series)),
        "uncertainties": pd.DataFrame(given, columns=["source", "quantity", "value"]).assign(
            pollutant="CO", quality="reported", category=category, factor_group="", note=""
        ),
        "filled_years": pd.DataFrame([("a", 2000, fill_error_pct or 0)], columns=["series", "year", "error_pct"]),
    }
    return estimate(sources, tables, MonteCarlo(seed=seed, draws=100_000))


def made_up(*arguments, **options):
    found = estimated(*arguments, **options)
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
