"""The checks along a series, on terms that are made up to show one thing each."""

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from inventory_assets.methods.lost_figures import lost_figures
from inventory_assets.methods.series_checks import unsteady_years
from inventory_assets.model.configuration.acceptance import Acceptance
from inventory_assets.model.configuration.settings import Gap, Settings
from inventory_assets.model.declarations import checks
from inventory_assets.model.findings import merged
from inventory_assets.spatial.share_checks import jumping_shares

SERIES = {"paving": ["hot_mix_t"]}
NONE = float("nan")


def terms(activity, factor=None, series="hot_mix_t", category="batch", source="paving", filled=()):
    """From 2000 on, for three pollutants."""
    rows = [
        (
            year,
            source,
            pollutant,
            series,
            category,
            amount,
            "t",
            amount * grams * part / 1e6,
            "filled" if year in filled else "reported",
        )
        for year, amount, grams in zip(range(2000, 2100), activity, factor or [50] * len(activity), strict=False)
        for pollutant, part in (("TSP", 1), ("PM10", 0.5), ("PM2.5", 0.1))
    ]
    columns = [
        "year",
        "source",
        "pollutant",
        "series",
        "category",
        "activity",
        "activity_unit",
        "emission_t",
        "quality",
    ]
    return pd.DataFrame(rows, columns=columns)


def found(*tables, **settings):
    findings = unsteady_years(pd.concat(tables, ignore_index=True), Settings(**settings), lambda *_: "a file")
    return [(one.check, one.subject, one.years, pytest.approx(one.size)) for one in merged(findings)]


@pytest.mark.parametrize(
    ("activity", "years", "size"),
    [
        ([100, 100, 1000], [(2002,)], [900]),
        ([100, 1000, 110], [(2001,)], [900]),
        ([100, 0.1, 0.1, 0.1, 100], [(2001, 2002, 2003)], [-99.9]),
        ([100, 1000, 100, 1000], [(2001,), (2003,)], [900, 900]),
        ([100, 60, 60, 100], [(2001,), (2003,)], [-40, 200 / 3]),
        ([0, 40, 40], [(2001,)], [40]),
        ([40, 40, 0], [(2002,)], [-100]),
        ([100, 150, 100, NONE, 1000], [], []),
    ],
)
def test_a_jump_is_one_finding_for_every_source_and_pollutant_and_takes_in_its_return(activity, years, size):
    both = terms(activity), terms(activity, source="plants")
    assert found(*both) == [(checks.NO_JUMPS, "hot_mix_t", *one) for one in zip(years, size, strict=True)]


def test_the_series_that_moves_the_emission_is_the_one_named():
    small, large = terms([10, 20], series="cutback_t", category="cutback"), terms([100, 200])
    assert found(small, large) == [(checks.NO_JUMPS, "hot_mix_t", (2001,), 100)]
    assert found(small, terms([100, 100])) == []
    assert found(small, large, warnings={"jump_factor": 2.5}) == []


def test_a_small_category_cannot_hide_in_the_total():
    cars, buses = (
        terms(km, series="mileage", category=name) for name, km in (("passenger_car", [1e3, 1e3]), ("bus", [1, 10]))
    )
    assert found(cars, buses) == [(checks.NO_JUMPS, "mileage", (2001,), 900)]


def mileage(filled=(), **categories):
    return [terms(km, series="mileage", category=name, filled=filled) for name, km in categories.items()]


@pytest.mark.parametrize(
    ("accepted", "later", "part", "words"),
    [
        ([terms([100, 60])], [terms([100, 60, 140])], "2002", "a return of +133 % in 2002"),
        (mileage(moped=[1, 9], bus=[1, 1]), mileage(moped=[1, 9], bus=[1, 4]), "bus", "buses +300 %"),
        (mileage(moped=[1, 9], bus=[1, 4]), mileage(moped=[1, 9], bus=[1, 0.3]), "buses 2001", "buses -70.0 %"),
        (mileage(moped=[1, 9], bus=[1, 4]), mileage(moped=[1, 9], bus=[1, 8]), "buses 2001", "buses +700 %"),
        (
            mileage([2001], moped=[10, 14], bus=[10, 12]),
            mileage([2001], moped=[10, 14], bus=[10, 8]),
            "buses 2001",
            "buses -20.0 %",
        ),
        (
            mileage([2001], moped=[1, 9], bus=[1, 1]),
            mileage([2001], moped=[1, 9], bus=[1, 1.2]),
            "bus",
            "buses +20.0 %",
        ),
    ],
)
def test_an_accepted_step_hides_no_other_that_its_finding_takes_in(accepted, later, part, words):
    (old,), (new,) = (unsteady_years(pd.concat(one), Settings(), lambda *_: "") for one in (accepted, later))
    acceptance = Acceptance.of(old)
    assert (acceptance.covers(old), acceptance.covers(new), acceptance.outgrown_in(new)) == (True, False, [part])
    assert words in new.message


def test_an_implied_factor_is_named_only_while_its_activity_holds():
    assert found(terms([100, 105, 100], [50, 65, 50])) == [(checks.STEADY_FACTORS, "paving", (2001,), 30)]
    assert found(terms([100, 105], [50, 500])) == [(checks.STEADY_FACTORS, "paving", (2001,), 900)]
    assert found(terms([100, 105], [50, 59])) == []
    assert found(terms([100, 1000], [50, 5])) == [(checks.NO_JUMPS, "hot_mix_t", (2001,), 900)]


def test_a_break_is_where_observed_and_filled_years_meet_and_nowhere_else():
    series = terms([100, 120, 120, 120, 138, 160], filled=(2002, 2003))
    assert found(series) == [(checks.NO_BREAKS, "hot_mix_t", (2004,), 15)]
    assert found(series, gaps={"hot_mix_t": Gap(method="interpolate")}) == []
    assert found(terms([100, 100, 1000], filled=(2001,))) == [(checks.NO_JUMPS, "hot_mix_t", (2002,), 900)]


@pytest.mark.slow
@given(st.lists(st.floats(0.8, 1.2), min_size=2, max_size=8), st.data())
def test_one_tenfold_value_in_a_steady_series_gives_one_finding(changes, data):
    activity = list(pd.Series(changes).cumprod())
    assert found(terms(activity)) == []
    at = data.draw(st.integers(1, len(activity) - 1))
    activity[at] *= data.draw(st.sampled_from([10, 0.1]))
    assert [one[:3] for one in found(terms(activity))] == [(checks.NO_JUMPS, "hot_mix_t", (2000 + at,))]


@pytest.mark.parametrize(
    ("activity", "known", "years", "words"),
    [
        ([1, 1, NONE], {}, [(2002,)], "in the last year only"),
        ([1, NONE, NONE], {}, [], ""),
        ([1, NONE, NONE], {("paving", "TSP"): {2000, 2001, 2002}}, [(2001, 2002)], "were numbers are now NE"),
        ([NONE, 1, 1], {("paving", "PM10"): {2000}}, [(2000,)], "were numbers are now NE"),
    ],
)
def test_a_figure_is_lost_if_it_was_a_number_or_is_missing_in_the_last_year_only(activity, known, years, words):
    rows = terms(activity)
    lost = list(lost_figures(rows.drop(columns="series").assign(notation_key="NE"), rows, SERIES, known, 2002))
    assert [(one.subject, one.years, words in one.message) for one in lost] == [
        ("hot_mix_t", one, True) for one in years
    ]


def test_a_year_without_any_term_lacks_the_series_of_its_source():
    rows = terms([1, 1, NONE])
    national = rows.drop(columns="series").assign(notation_key="NE")
    (lost,) = lost_figures(national, rows[rows.year < 2002], SERIES, {}, 2002)
    assert (lost.subject, lost.years) == ("hot_mix_t", (2002,))


def test_a_figure_that_loses_its_factor_is_lost_too():
    rows = terms([1, 1])
    national = rows.drop(columns="series").assign(
        emission_t=rows.emission_t.mask(rows.pollutant == "TSP"), notation_key="NA"
    )
    (lost,) = lost_figures(national, rows[rows.pollutant != "TSP"], SERIES, {("paving", "TSP"): {2000, 2001}}, 2001)
    assert lost.statement == "paving: TSP changed from a figure to the key NA (2000-2001)"


def test_a_province_that_jumps_is_named_and_those_that_only_make_room_are_not():
    def provincial(*madrid):
        rows = [
            (year, code, one if code == "28" else 10.0)
            for year, one in enumerate(madrid, 2000)
            for code in ("01", "02", "03", "28")
        ]
        return pd.DataFrame(rows, columns=["year", "province_code", "emission_t"]).assign(
            source="roofing", pollutant="TSP", proxy="population"
        )

    assert list(jumping_shares(provincial(10, 12, 14))) == []
    (jump,) = jumping_shares(provincial(10, 10, 70, 10))
    assert (jump.years, jump.extent) == ((2002, 2003), ("Madrid",))
    assert "Madrid goes from 25 % in 2001 to 70 % in 2002" in jump.message
    assert not any(Acceptance.of(jump).covers(fall) for fall in jumping_shares(provincial(10, 10, 5, 10)))
