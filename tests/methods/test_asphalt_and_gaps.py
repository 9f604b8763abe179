import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from inventory_assets.methods.sector import sector_emissions
from inventory_assets.model.configuration.settings import Settings, load_config
from inventory_assets.model.declarations.checks import MethodError
from inventory_assets.model.project import Project
from inventory_assets.spatial.provincial import provincial_emissions


def test_roofing_from_square_metres(calculate):
    found = calculate("roofing", [2018], {"roofing_production/ine.csv": "year,roofing_m2\n2018,50000000\n"})
    assert found.national("roofing", "TSP", 2018).emission_t == pytest.approx(320)


def test_a_years_factor_for_all_categories_does_not_silently_override_their_own(calculate):
    with pytest.raises(MethodError, match="ties with factors/2022-03_paving"):
        calculate(
            "paving", [2019], {"factors/ours.csv": "source,pollutant,year,value,unit\npaving,NMVOC,2019,16,g/t\n"}
        )


def test_a_factor_for_one_year_leaves_the_others(calculate):
    files = {"factors/ours.csv": "source,pollutant,year,value,unit\nasphalt_plants,NOx,2022,30,g/t\n"}
    found = calculate("asphalt_plants", [2020, 2022], files)
    assert [found.national("asphalt_plants", "NOx", y).emission_t for y in (2020, 2022)] == pytest.approx([608.76, 513])


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        ("paving,bacth,NMVOC,20,g/t,", "Did you mean batch"),
        ("paving,,NMVOC,20,g/t,", "every category has its own"),
        ("paving,batch,BC,5,g/t,PM2.5", "is a fraction of PM2.5"),
        ("paving,batch,TSP,0.5,fraction,TSP", "of itself"),
    ],
)
def test_a_factor_that_would_do_nothing_or_nonsense_is_an_error(calculate, row, expected):
    with pytest.raises(MethodError, match=expected):
        calculate("paving", [2020], {"factors/ours.csv": f"source,category,pollutant,value,unit,basis\n{row}\n"})


@pytest.mark.parametrize("setting", ["apply_corrections = false", 'disabled_corrections = ["cutback-nmvoc"]'])
def test_corrections_can_be_switched_off(calculate, setting):
    found = calculate("paving", [2016], {"inventory.toml": setting, "factors/.touch": ""}).national(
        "paving", "NMVOC", 2016
    )
    assert found.emission_t == pytest.approx(139.7333 + 65.5 + 171, abs=1e-3)
    assert found.quality == "reported"


@pytest.mark.parametrize(
    ("setting", "year", "tonnes"),
    [
        ('method = "interpolate"', 2021, 36_000),
        ('method = "interpolate"', 2024, None),
        ('method = "carry_forward"', 2022, 33_000),
        ('method = "carry_forward"\nmax_years = 1', 2022, None),
        ('method = "trend"\ntrend_years = 2', 2024, 45_000),
        # 2019, 2020 and 2023 have 33, 33 and 42 kt: the line passes 36 kt at 2020.67 and rises 63/26 kt a year.
        ('method = "trend"\ntrend_years = 3', 2024, 36_000 + 63_000 / 26 * 10 / 3),
        ('method = "surrogate"\nsurrogate = "hot_mix_t"', 2021, 33_000 * 18.9 / 17.1),
        ('method = "surrogate"\nsurrogate = "hot_mix_t"', 2024, None),
    ],
)
def test_filling_a_gap(calculate, setting, year, tonnes):
    files = {"inventory.toml": f"[gaps.cutback_t]\n{setting}"}
    files["asphalt_production/new.csv"] = "year,cutback_t\n2023,42000\n"
    terms = calculate("paving", [year], files)["emission_terms"].dropna(subset="activity")
    filled = terms[(terms.category == "cutback") & (terms.pollutant == "NMVOC")]
    assert list(filled.activity) == pytest.approx([tonnes] if tonnes else [])
    assert set(filled.quality) <= {"corrected+filled"}


def test_a_fill_carries_its_label_to_the_nation_and_the_provinces(calculate):
    found = calculate("road_wear", [2022], {"inventory.toml": '[gaps.mileage]\nmethod = "carry_forward"'})
    assert found.national("road_abrasion", "TSP", 2022).emission_t == pytest.approx(6664.49, abs=0.01)
    assert found.national("road_abrasion", "TSP", 2022).quality == "filled"
    assert "filled" in found.province("28", "brake_wear", "Cu", 2022).quality


def test_a_trend_below_zero_leaves_the_year_not_estimated(calculate):
    found = calculate(
        "roofing", [2018, 2024], {"inventory.toml": '[gaps.roofing_t]\nmethod = "trend"\ntrend_years = 2'}
    )
    assert found.national("roofing", "TSP", 2018).emission_t == pytest.approx((2 * 150_394 - 212_806) * 0.0016)
    assert math.isnan(found.national("roofing", "TSP", 2024).emission_t)


def test_population_shares_are_held_and_interpolated(calculate, sheet_tables):
    people = sheet_tables["population"].pivot(index="year", columns="province_code", values="value")
    madrid = people["28"] / people.sum(axis=1)
    assert 1996 not in madrid  # It lacks Ceuta and Melilla.
    row = calculate("roofing", [1990]).province("28", "roofing", "NMVOC", 1990)
    assert (row.emission_t, row.proxy_year, row.quality) == (pytest.approx(10.4 * madrid[1998]), 1998, "held+proxy")

    rows = "".join(f"1988,{code},100000\n" for code in people.columns)
    row = calculate("roofing", [1990], {"population/old.csv": f"year,province,population\n{rows}"}).province(
        "28", "roofing", "NMVOC", 1990
    )
    assert row.emission_t == pytest.approx(10.4 * (0.8 / 52 + 0.2 * madrid[1998]))
    assert row.quality == "interpolated+proxy"


def test_the_stand_in_proxy_says_so_in_its_rows(calculate):
    row = calculate("asphalt_plants", [2022]).province("48", "asphalt_plants", "NOx", 2022)
    assert (row.emission_t, row.proxy, row.quality) == (0, "state_roads", "proxy+stand_in")
    assert "counted in the others" in row.note


def test_the_proxy_is_a_setting(calculate):
    found = calculate("paving", [2016], {"inventory.toml": '[proxies]\npaving = "population"'})
    assert found.province("48", "paving", "NMVOC", 2016).proxy == "population"


@pytest.mark.slow
@settings(max_examples=25)
@given(st.lists(st.floats(1e-3, 1e7), min_size=52, max_size=52), st.floats(1e6, 1e8), st.integers(1990, 2020))
def test_provinces_sum_to_the_nation_whatever_the_proxy(sheet_tables, lengths, hot_mix, year):
    sources = load_config(Project.bundled()).sectors["asphalt_plants"]
    tables = sheet_tables | {
        name: sheet_tables[name].assign(value=value)
        for name, value in (("road_length", lengths), ("asphalt_production", hot_mix))
    }
    tables |= sector_emissions(sources, tables, Settings(), [year])
    provincial = provincial_emissions(sources, tables, Settings())["emissions_provincial"]
    assert provincial.emission_t[provincial.pollutant == "CO"].sum() == pytest.approx(hot_mix * 200e-6, rel=1e-12)


@pytest.mark.parametrize(
    ("activity", "factor", "tonnes"),
    [
        ("500,ha", "7.7,kg/m2", 38_500),
        ("5000000,m2", "2,t/ha", 1000),
        ("2,km2", "3,g/m2/year", 6),
        ("900,personas", "1.8,kg/capita", 1.62),
    ],
)
def test_a_factor_per_area_or_per_person_meets_its_activity(calculate_new, unbuilt, activity, factor, tonnes):
    source = 'name = "Dust"\nnfr = "2A5b"\nsnap = "0"\nactivity = { all = "ours" }\nproxy = "population"\n'
    registry = (unbuilt.data_raw / "sources.toml").read_text(encoding="utf-8")
    files = {
        "sources.toml": f'{registry}\n[dust]\n{source}other_pollutants = "NA"\n',
        "other_activity/ours.csv": f"year,series,value,unit\n2020,ours,{activity}\n",
        "factors/ours.csv": f"source,pollutant,value,unit\ndust,TSP,{factor}\n",
    }
    term = calculate_new("dust", [2020], files, provinces=False).term("dust", "all")
    assert (term.emission_t, term.factor_unit) == (pytest.approx(tonnes), f"g/{term.activity_unit}")
