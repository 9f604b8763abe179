"""Key categories by level and by trend."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from inventory_assets.methods.key_categories import key_categories
from inventory_assets.model.configuration.settings import load_config
from inventory_assets.model.names.nomenclature import counted_codes
from inventory_assets.model.project import Project
from tests.ingest.files import cleaned, reading
from tests.projects import put, query

SOURCES = load_config(Project.bundled()).sources
FIVE = ("1A1a", "1A3bi", "1A4bi", "2D3c", "5C2")


def as_csv(years, pollutant="NMVOC", codes=FIVE):
    rows = (
        f"{code},{pollutant},{year},{one}"
        for year, some in years.items()
        for code, one in zip(codes, some, strict=True)
    )
    return "\n".join(["nfr,pollutant,year,emission_t", *rows])


@pytest.fixture(scope="module")
def ranked(bundled_tables, tmp_path_factory):
    def run(content):
        totals = reading(tmp_path_factory.mktemp("totals"), "national_totals", content).tables["national_totals"]
        rows, findings = key_categories(totals.assign(file="ours.csv"), bundled_tables["emission_factors"], SOURCES)
        return rows.set_index(["year", "nfr"]).sort_index(), findings

    return run


def test_a_worked_case(ranked):
    # The totals are 200 and 100, so the trend is |200 E(t) - 100 E(0)|: 2000, 1000, 0, 800 and 200, of 4000.
    rows, _findings = ranked(as_csv({1990: (140, 20, 20, 10, 10), 2020: (60, 15, 10, 9, 6)}))
    last = rows.loc[2020]
    assert last.level_share.tolist() == pytest.approx([0.6, 0.15, 0.1, 0.09, 0.06])
    assert last.key_by_level.tolist() == [True, True, True, False, False]
    assert last.trend_share.tolist() == pytest.approx([0.5, 0.25, 0, 0.2, 0.05])
    assert (last.trend_rank.tolist(), last.key_by_trend.tolist()) == ([1, 2, 0, 3, 4], [True, True, False, True, False])
    assert rows.loc[1990].key_by_trend.isna().all()


def test_a_line_that_is_reached_exactly_is_not_crossed_again(ranked):
    assert ranked(as_csv({2020: (70, 10, 10, 5, 5)}))[0].key_by_level.tolist() == [True, True, False, False, False]


def test_keys_and_memo_items_are_no_emission_and_a_vanished_category_keeps_its_trend(ranked):
    codes = ("1A1a", "1A3bi", "1A4bi", "11B", "1A3bi(fu)")
    rows, _findings = ranked(as_csv({1990: (50, 50, "NA", 900, 900), 2020: (50, "NO", "ne", 5, 900)}, codes=codes))
    last = rows.loc[2020]
    assert (last.index.tolist(), last.level_share.tolist()) == (["1A1a", "1A3bi"], [1, 0])
    assert (last.trend_share.tolist(), last.notation_key.tolist()) == ([0.5, 0.5], ["", "NO"])


@pytest.mark.parametrize(
    ("pollutant", "years", "base"),
    [("NOx", (1985, 1990, 2000, 2020), 1990), ("PM10", (1990, 2000, 2020), 2000), ("PM10", (1990, 2020), 1990)],
)
def test_the_base_year(ranked, pollutant, years, base):
    rows, _findings = ranked(as_csv(dict.fromkeys(years, (5, 4, 3, 2, 1)), pollutant))
    assert set(rows.loc[2020].base_year) == {base}
    assert not rows.loc[2020].key_by_trend.any()


def test_a_key_category_on_tier_1_is_a_finding_in_its_latest_year_only(ranked):
    def about_tiers(years, pollutant="NMVOC"):
        return [one.statement for one in ranked(as_csv(years, pollutant))[1] if "tier" in one.check.name]

    large = (1, 1, 1, 96, 1)
    assert about_tiers({2020: large}) == ["roofing: the method is Tier 1, but 2D3c is a key category for NMVOC in 2020"]
    assert not about_tiers({2020: large}, "NOx")  # Roofing has no factor for it.
    assert not about_tiers({1990: (90, 5, 2, 1, 2), 2000: large, 2020: (50, 45, 2, 1, 2)})


def test_totals_that_may_not_be_whole_say_so_in_their_rows(ranked):
    many = counted_codes()[:20]
    for values, codes, doubt in (
        ((5, 4, 3, 2, 1), FIVE, "too few categories"),
        ((*[1] * 20, 25), (*many, "Total"), "do not add up"),
        ((*[1] * 19, "C"), many, "confidential"),
        ((5, 4, 3, 2, 1, 15), (*FIVE, "NATIONAL TOTAL"), ""),
    ):
        rows, findings = ranked(as_csv({2020: values}, "NOx", codes))
        assert [doubt in one.message for one in findings] == [True] * bool(doubt)
        assert all(doubt in note and bool(note) == bool(doubt) for note in rows.note)


def test_a_newer_key_replaces_a_number_and_a_newer_blank_does_not(unbuilt, bundled_tables):
    put(
        unbuilt, "national_totals/2026-02_ours.csv", as_csv({2020: ("IE", "", 3.59)}, "PM2.5", ("5C2", "1A1a", "1A4bi"))
    )
    totals = cleaned(unbuilt, "national_totals")["national_totals"]
    rows, findings = key_categories(totals, bundled_tables["emission_factors"], SOURCES)
    last = rows.query("year == 2020 and pollutant == 'PM2.5'").set_index("nfr")
    assert (last.level_share["5C2"], last.emission_t["1A1a"], last.emission_t["1A4bi"]) == (0, 3140, 3.59)
    short, mixed = (one.message for one in findings)
    assert "do not add up" in short and "mixes the files" in mixed


@settings(max_examples=10)
@given(
    st.lists(st.tuples(st.integers(0, 999), st.integers(1, 999)), min_size=2, max_size=30).filter(lambda one: one[0][0])
)
def test_shares_add_up_and_the_key_categories_are_the_fewest_that_make_80_percent(ranked, pairs):
    base, last = zip(*pairs, strict=True)
    rows = ranked(as_csv({1990: base, 2020: last}, codes=counted_codes()[: len(pairs)]))[0].loc[2020]
    for kind in ("level", "trend"):
        shares = rows[f"{kind}_share"]
        key = shares[rows[f"key_by_{kind}"].astype(bool)]
        if shares.any():
            assert math.fsum(shares) == pytest.approx(1)
            assert key.sum() > 0.8 - 1e-9 > key.sum() - key.min()
            assert (shares.drop(key.index) <= key.min()).all()


def test_spains_bundled_totals_give_the_ranks_worked_out_apart(built):
    rows = query(
        built, "FROM key_categories WHERE year = 2020 AND nfr IN ('1A3bvi', '1A3bvii') ORDER BY pollutant, nfr"
    )
    assert [(row["level_rank"], row["key_by_level"], row["trend_rank"], row["key_by_trend"]) for row in rows] == [
        *((6, True, 10, True), (11, False, 18, False), (7, True, 13, False), (10, True, 16, False))
    ]
    assert (rows[2]["level_share"], rows[2]["trend_share"]) == pytest.approx((0.028022, 0.020213), abs=5e-7)
    assert query(built, "SELECT DISTINCT use FROM input_values WHERE table_name = 'national_totals'") == [
        {"use": "compared"}
    ]
