"""Autonomous communities."""

from math import nan

import pandas as pd
import pytest

from inventory_assets.methods.checks import regions_off_the_nation
from inventory_assets.model.declarations.tables import EMISSIONS_REGIONAL, PROVINCES
from inventory_assets.model.wording.messages import joined, packed
from inventory_assets.spatial.provincial import UNCOVERED
from inventory_assets.spatial.regional import regional_emissions
from inventory_assets.storage.parquet import Stored, read_file
from tests.projects import query
from tests.reporting.helpers import export

FIGURE = {"year": 2020, "source": "paving", "pollutant": "TSP", "nfr": "2D3b"}


def summed(*rows):
    provincial = pd.DataFrame(rows, columns=["province_code", "emission_t", "quality", "note"])
    provincial["note_data"] = [packed(joined(note.split(". "), ". ")) for note in provincial.note]
    return regional_emissions(provincial.assign(**FIGURE, notation_key="", proxy="population", proxy_year=2020))


def test_a_community_has_the_tonnes_labels_and_notes_of_its_provinces():
    found = summed(
        ("06", 1.5, "proxy", "Shares held from 2022"),
        ("28", 7.0, "proxy", ""),
        ("10", 2.0, "held+proxy", f"Shares held from 2022. {UNCOVERED}"),
    )
    in_community = UNCOVERED.replace("this province", "a province of this community")
    assert found[["region_code", "emission_t", "quality", "note"]].to_numpy().tolist() == [
        ["11", 3.5, "held+proxy", f"Shares held from 2022. {in_community}"],
        ["13", 7.0, "proxy", ""],
    ]


def test_a_community_with_an_unknown_province_is_unknown():
    (row,) = summed(("06", 1.5, "proxy", ""), ("10", nan, "no_value", "")).itertuples()
    assert (pd.isna(row.emission_t), row.quality) == (True, "no_value")


@pytest.mark.parametrize(("spain_t", "findings"), [(8.5, 0), (8.5001, 1), (nan, 1)])
def test_communities_that_miss_the_nation_are_found(spain_t, findings):
    regional = summed(("06", 1.5, "proxy", ""), ("28", 7.0, "proxy", ""))
    assert len(list(regions_off_the_nation(regional, pd.DataFrame([FIGURE | {"emission_t": spain_t}])))) == findings


def test_the_warehouse_s_communities_are_the_sums_of_their_provinces(built):
    sql = "SELECT year, source, pollutant, region_code, region, sum(emission_t) AS t FROM {} GROUP BY ALL ORDER BY ALL"
    stored, expected = (
        pd.DataFrame(query(built, sql.format(table)))
        for table in ("emissions_regional", "emissions_provincial JOIN provinces USING (province_code)")
    )
    pd.testing.assert_frame_equal(stored, expected, rtol=1e-12, atol=0)
    assert sorted(set(stored.region_code)) == [f"{code:02}" for code in range(1, 20)]


def test_an_edition_of_the_first_release_exports_its_communities(first_release, tmp_path):
    export(first_release, "csv", "--edition", "v1", "--out", tmp_path / "tables")
    rows = pd.read_csv(tmp_path / "tables" / "emissions_regional.csv", dtype={"region_code": str})
    plants = rows.query("source == 'asphalt_plants' and pollutant == 'CO' and year == 1991")
    assert plants.emission_t.sum() == pytest.approx(4960)
    assert (len(plants), plants.region_code.iloc[0], plants.region.iloc[0]) == (19, "01", "Andalucía")


def test_what_the_first_release_did_not_store_reads_as_unknown(first_release, tmp_path):
    assert Stored.load(first_release, "provinces/paving").frame(EMISSIONS_REGIONAL).empty
    pd.DataFrame({"province_code": ["01"]}).to_parquet(tmp_path / "old.parquet")
    rows = read_file(tmp_path / "old.parquet", PROVINCES, ["region_code", "province_code", "area_km2"])
    assert rows.to_pylist() == [{"region_code": None, "province_code": "01", "area_km2": None}]
