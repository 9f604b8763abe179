"""Filling missing years, and measuring the fills. Expected values are worked from the input rows."""

import math

import pytest

from inventory_assets.methods.anchor_checks import patterns_of_breaks
from inventory_assets.methods.hindcast import fills_and_errors
from inventory_assets.model.configuration.settings import Gap, Settings, load_config
from inventory_assets.model.errors import InputError
from tests.projects import put

YEARS = range(1990, 2026)
FUEL = {2019: 28_835_309, 2021: 27_095_015, 2025: 29_079_000}


def series(name, values):
    rows = "".join(f"{year},{name},{value},t\n" for year, value in values.items())
    return {f"other_activity/{name}.csv": f"year,series,value,unit\n{rows}"}


def cutback(found, year):
    return found.term("paving", "cutback", "NMVOC", year=year)


def test_a_new_project_has_every_figure_of_2017_in_every_later_year(calculate_new):
    for sector in ("paving", "roofing", "asphalt_plants", "road_wear"):
        national = calculate_new(sector, range(2017, 2026), provinces=False)["emissions_national"]
        known = national.dropna(subset="emission_t").groupby(["source", "pollutant"]).year.agg(list)
        assert all(years == list(range(2017, 2026)) for years in known)


def test_labels_say_what_is_interpolated_filled_or_provisional(calculate_new):
    found = calculate_new("paving", [2005, 2006, 2021, 2025])
    labels = {
        (year, name): found.national("paving", name, year).quality
        for year in (2005, 2006, 2021, 2025)
        for name in ("TSP", "NMVOC")
    }
    assert [labels[year, "TSP"] for year in (2005, 2006, 2021, 2025)] == [
        "interpolated",
        "reported",
        "reported",
        "provisional",
    ]
    assert labels[2025, "NMVOC"] == "corrected+filled+provisional"
    assert found.national("paving", "TSP", 2025).emission_t == pytest.approx(18.6 * 53)
    assert found.term("paving", "cutback", year=2021).quality == "filled"
    assert "filled" not in found.province("28", "paving", "TSP", 2021).quality
    assert "provisional" in found.province("28", "paving", "TSP", 2025).quality


def test_an_excluded_year_gives_neither_level_nor_pattern_nor_mix(calculate_new):
    found = calculate_new("road_wear", [2019, 2020, 2021, 2025], provinces=False)
    for source in ("tyre_wear", "brake_wear", "road_abrasion"):
        for category in ("passenger_car", "heavy_duty", "bus"):
            base = found.term(source, category, year=2019).emission_t
            for year in (2021, 2025):
                assert found.term(source, category, year=year).emission_t == pytest.approx(
                    base * FUEL[year] / FUEL[2019]
                )
    assert found.national("road_abrasion", "TSP", 2020).emission_t == pytest.approx(6664.49, abs=0.01)
    assert [found.national("road_abrasion", "TSP", y).quality for y in (2021, 2025)] == ["filled", "filled+provisional"]


def test_a_trend_passes_over_an_excluded_year(calculate):
    # 2018 and 2019 have 30 and 33 kt.
    files = {"inventory.toml": '[gaps.cutback_t]\nmethod = "trend"\ntrend_years = 2\nexclude_years = [2020]'}
    assert cutback(calculate("paving", [2022], files), 2022).activity == pytest.approx(42_000)


def test_a_surrogate_that_is_itself_filled_is_used_and_says_so(calculate):
    settings = '[gaps.cutback_t]\nmethod = "surrogate"\nsurrogate = "bitumen"\n'
    settings += '[gaps.bitumen]\nmethod = "trend"\ntrend_years = 2'
    found = calculate("paving", [2022], series("bitumen", {2020: 100, 2021: 110}) | {"inventory.toml": settings})
    assert cutback(found, 2022).activity == pytest.approx(33_000 * 1.2)
    assert "bitumen, in 2022, filled" in set(found["calculations_of_terms"].label)


def test_a_cycle_of_surrogates_is_refused(unbuilt):
    pairs = (("cutback_t", "hot_mix_t"), ("hot_mix_t", "cutback_t"))
    put(unbuilt, "inventory.toml", "".join(f'[gaps.{a}]\nmethod = "surrogate"\nsurrogate = "{b}"\n' for a, b in pairs))
    with pytest.raises(InputError, match="cycle: cutback_t -> hot_mix_t -> cutback_t"):
        load_config(unbuilt)


def test_overlap_splices_by_the_mean_ratio(calculate):
    # 2018 and 2019 have 30 and 33 kt, against 20 and 11 in the other series: ratios of 1.5 and 3.
    files = series("survey", {2018: 20_000, 2019: 11_000, 2022: 10_000})
    found = calculate(
        "paving", [2022], files | {"inventory.toml": '[gaps.cutback_t]\nmethod = "overlap"\nsurrogate = "survey"'}
    )
    assert (cutback(found, 2022).activity, cutback(found, 2022).quality) == (pytest.approx(22_500), "corrected+filled")


def test_a_breakdown_of_one_row_is_kept_when_it_is_carried_forward(calculate):
    files = {"mileage/mopeds.csv": "year,category,fuel,driving_mode,mileage_km\n2020,moped,petrol,urban,1500000000\n"}
    files["mileage/lorries.csv"] = (
        'year,category,fuel,segment,euro,km\n2020,heavy_duty,diesel,"Rígido >32 t",Euro VI,25000000000\n'
    )
    found = calculate("road_wear", [2020, 2021], files | {"inventory.toml": '[gaps.mileage]\nmethod = "carry_forward"'})
    for category in ("moped", "heavy_duty"):
        observed, filled = (found.term("tyre_wear", category, year=year) for year in (2020, 2021))
        assert filled.emission_t == pytest.approx(observed.emission_t, rel=1e-12)
    assert found.term("tyre_wear", "moped", year=2021).quality == "filled"


def test_the_hindcast_of_a_worked_series(tables_with):
    # Carried forward, 100, 110, 121 and 133.1 are 1/11 too low at one year, and 21/121 at two.
    tables = tables_with(series("made_up", {2000: 100, 2001: 110, 2002: 121, 2003: 133.1}))
    found, _ = fills_and_errors(tables, Settings(gaps={"made_up": Gap(method="carry_forward")}), range(2000, 2008))
    errors = found["fill_errors"]
    assert (list(errors.distance), list(errors.trials)) == ([1, 2, 3], [3, 2, 1])
    assert list(errors.error_pct[:2]) == pytest.approx([100 / 11, 2100 / 121])
    assert list(errors.bias_pct) == pytest.approx(list(-errors.error_pct))
    filled = found["filled_years"].set_index("year")
    assert filled.error_pct[2005] == pytest.approx(2100 / 121)
    assert math.isnan(filled.error_pct[2007])  # The record is too short to try four years.


def test_interpolation_is_tried_between_observed_years(tables_with):
    tables = tables_with(series("made_up", {2000: 100, 2001: 125, 2002: 100, 2004: 100}))
    found, _ = fills_and_errors(tables, Settings(gaps={"made_up": Gap(method="interpolate")}), range(2000, 2005))
    # 2001 is filled with 100, and 2002 with 125 - 25 / 3.
    assert list(found["filled_years"].error_pct) == pytest.approx([math.sqrt((20**2 + (50 / 3) ** 2) / 2)])


def test_road_fuel_tracks_total_mileage_within_a_few_percent(bundled_tables, unbuilt):
    found, warnings = fills_and_errors(bundled_tables, load_config(unbuilt).settings, YEARS)
    errors = found["fill_errors"].query("series == 'mileage'").set_index("distance").error_pct
    assert (errors[1], errors[4]) == (pytest.approx(1.4, abs=0.25), pytest.approx(2.9, abs=0.25))
    assert (found["filled_years"].error_pct.notna().all(), warnings) == (True, [])


@pytest.mark.parametrize("method", ["trend", "carry_forward"])
def test_leaning_on_the_lockdown_warns(bundled_tables, method):
    _, (warning,) = fills_and_errors(bundled_tables, Settings(gaps={"mileage": Gap(method=method)}), YEARS)
    assert "the fill of mileage is based on 2020, which breaks from its neighbours" in warning.message
    assert warning.years == tuple(range(2021, 2026))
    assert (
        fills_and_errors(bundled_tables, Settings(gaps={"mileage": Gap(method=method, exclude_years=(2020,))}), YEARS)[
            1
        ]
        == []
    )


def test_a_filled_breakdown_rests_on_its_own_row_and_the_surrogate(calculate_new):
    modes = {"interurban": 2e9, "rural": 1e9, "urban": 1e9}
    rows = "".join(f"2019,bus,{mode},{km:.0f}\n" for mode, km in modes.items())
    found = calculate_new("road_wear", [2021], {"mileage/bus.csv": f"year,category,mode,km\n{rows}"}, provinces=False)
    term = found.term("road_abrasion", "bus")
    assert (term.emission_t, term.quality) == (pytest.approx(4000 * 0.076 * FUEL[2021] / FUEL[2019]), "filled")
    change = found.row("calculations", label="mileage of buses, 2021 over 2019")
    assert (change.operation, change.note) == ("select", "The value of 2019 is scaled by the change in road fuel")


def test_overlap_takes_its_ratio_from_observed_years_alone(calculate_new, unbuilt):
    fills = ['roofing_t = {method = "overlap", surrogate = "rolls_t"}']
    fills += ['rolls_t = {method = "surrogate", surrogate = "hot_mix_t"}']
    put(unbuilt, "inventory.toml", "\n".join(["[gaps]", *fills]))
    rolls = {2015: 100_000, 2016: 110_000, 2017: 125_000, 2018: 130_000, 2019: 140_000}
    found = calculate_new("roofing", [2018], series("rolls_t", rolls), provinces=False)
    assert found.national("roofing", "TSP", 2018).emission_t == pytest.approx(387.55, abs=0.005)


REAL_CARS = {"mileage/2026-11_real.csv": "year,category,mileage_km\n2024,passenger_car,360000000000\n"}


def test_between_two_observed_years_the_ratio_to_the_surrogate_is_interpolated(calculate_new):
    found = calculate_new("road_wear", [2019, 2021], REAL_CARS, provinces=False)
    then, filled = (found.term("road_abrasion", "passenger_car", year=year).activity for year in (2019, 2021))
    (fuel,) = found["other_activity"].query("year == 2024").value
    assert filled == pytest.approx(FUEL[2021] * (0.6 * then / FUEL[2019] + 0.4 * 360e9 / fuel))


def test_with_the_nearest_ratio_the_seam_is_warned_of_and_each_category_names_its_anchor(tables_with, unbuilt):
    settings, tables = load_config(unbuilt).settings, tables_with(REAL_CARS)
    assert fills_and_errors(tables, settings, YEARS)[1] == []
    found, (warning,) = fills_and_errors(tables, settings.model_copy(update={"surrogate_ratio": "nearest"}), YEARS)
    assert ("mileage jumps by +12.1 % for passenger cars" in warning.message, warning.years) == (True, (2022,))
    years = found["filled_years"].query("series == 'mileage'").set_index("year")
    assert years.note[2023].startswith("passenger cars: The value of 2024 is scaled by the change in road fuel. light")
    assert years.note[2024].startswith("passenger cars: The value is observed. light-duty vehicles, heavy-duty")
    assert (years.categories[2021], years.categories[2024]) == ("", "light_duty, heavy_duty, bus, moped, motorcycle")


def test_the_lockdown_lends_no_pattern_without_a_fill_either_or_else_is_warned_of(calculate_new, unbuilt):
    found = calculate_new("road_wear", [2019], provinces=False)
    real = found["mileage"].query("year == 2019").assign(year=2021)[["year", "category", "value"]]
    files = {"mileage/real.csv": real.to_csv(index=False, header=["year", "category", "mileage_km"])}
    put(unbuilt, "inventory.toml", "exclude_pattern_years = [2020]")
    later = calculate_new("road_wear", [2021], files, provinces=False)
    assert later.national("brake_wear", "TSP", 2021).emission_t == found.national("brake_wear", "TSP", 2019).emission_t
    assert list(patterns_of_breaks(later, load_config(unbuilt).settings, YEARS)) == []
    (warning,) = patterns_of_breaks(later, Settings(), YEARS)
    assert ("The driving pattern is held from 2020" in warning.message, warning.years) == (True, (2021,))
