"""What is stale, by content."""

import os
import shutil
import subprocess
import sys

import pytest

from inventory_assets.model.configuration.settings import Settings
from inventory_assets.model.declarations.tables import PROVINCIAL_SHARES
from inventory_assets.model.errors import InventoryError
from inventory_assets.model.years import spans
from inventory_assets.storage.parquet import Stored
from tests.ingest.files import CODES, text
from tests.projects import build, copy_project, edit, inventory, national, new_project, put, query, status_of

HOT_MIX = "asphalt_production/2025-03_hot_mix.csv"
LAST = Settings().years()[-1]
ALL = f"1990-{LAST}"


def stale_years(project):
    return {asset: spans(years) for asset, years in status_of(project).stale.items() if any(years)}


def both(sector, years):
    return {f"emissions/{sector}": years, f"provinces/{sector}": years}


@pytest.mark.parametrize(
    ("name", "content", "expected"),
    [
        (
            "asphalt_production/a.csv",
            "year,hot_mix_t\n2016,14000000\n",
            both("paving", "2016") | both("asphalt_plants", "2016"),
        ),
        ("asphalt_production/a.csv", "year,cutback_t\n2021,30000\n", both("paving", "2021")),
        ("asphalt_production/a.csv", "year,hot_mix_kt\n2016,13100\n", {}),
        ("factors/a.csv", "source,pollutant,value,unit\nroofing,CO,10,g/t\n", both("roofing", ALL)),
        ("driving_pattern/a.csv", "year,category,urban,rural,interurban\n2005,bus,1,0,0\n", both("road_wear", "2005")),
        (
            "population/a.csv",
            text([["year", "province", "population"], *([1997, c, 90000] for c in CODES)]),
            {"provinces/roofing": "1990-1997"},
        ),
        ("inventory.toml", '[proxies]\npaving = "population"', {"provinces/paving": ALL}),
        ("inventory.toml", '[gaps.roofing_t]\nmethod = "trend"', both("roofing", ALL)),
        ("inventory.toml", "# Only a comment.", {}),
    ],
)
def test_a_change_reaches_only_what_rests_on_it(sheets_copy, name, content, expected):
    put(sheets_copy, name, content)
    assert stale_years(sheets_copy) == expected


@pytest.mark.parametrize(
    ("name", "content", "expected"),
    [
        ("roofing_production/a.csv", "year,roofing_t\n2016,200000\n", both("roofing", f"2016, 2018-{LAST}")),
        (
            "other_activity/a.csv",
            "year,series,value,unit\n2019,road_fuel_t,28,Mt\n",
            {"emissions/road_wear": f"2021-{LAST}", "provinces/road_wear": ALL},  # The counts are a share of 2024.
        ),
        (
            "driving_pattern/a.csv",
            "year,category,urban,rural,interurban\n2019,bus,1,0,0\n",
            both("road_wear", f"2019, 2021-{LAST}"),
        ),
    ],
)
def test_a_filled_year_rests_on_other_years_and_an_observed_one_does_not(project, name, content, expected):
    put(project, name, content)
    assert stale_years(project) == expected


def test_file_dates_do_not_count_and_content_does(project):
    path = project.data_raw / HOT_MIX
    before = path.stat()
    os.utime(path, (1, 1))
    assert inventory(project, "status", "--check").output == f"The warehouse is current: {ALL}.\n"
    edit(project, HOT_MIX, "13100000", "14100000")
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    result = inventory(project, "status", "--check")
    assert result.exit_code == 1
    assert f"emissions/paving 2016: asphalt production changed ({HOT_MIX})" in result.output


@pytest.mark.slow
def test_status_names_a_changed_setting_and_a_changed_method(project, monkeypatch):
    put(project, "inventory.toml", 'disabled_corrections = ["continuous-bc"]\n[proxies]\nroofing = "state_roads"')
    output = inventory(project, "status").output
    assert "clean/factors: correction continuous-bc changed" in output
    assert "setting proxies.roofing changed" in output
    monkeypatch.setattr("inventory_assets.pipeline.steps.code_version", lambda *_: "revised")
    assert "the method's code changed" in inventory(project, "status").output


def test_status_with_an_unreadable_file_says_so(project):
    put(project, "mileage/a.csv", "year,bus_km\n2021,lots\n")
    assert "clean/mileage: cannot be read: mileage/a.csv, row 2" in inventory(project, "status").output


@pytest.mark.parametrize("name", ["inventory.duckdb", "parquet/emissions/paving/emission_terms.parquet"])
def test_a_result_changed_outside_a_build_is_stale(project, name):
    with (project.warehouse / name).open("ab") as file:
        file.write(b"\0")
    assert "changed or lost outside a build" in inventory(project, "status").output


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ("last_yaer = 2020", "`last_yaer` is not a known key"),
        ("last_year = 2999", "has not ended yet"),
        ("format_version = 2", "a later release"),
        ('[proxies]\npavng = "population"', "Did you mean paving?"),
        ('[proxies]\npaving = "fleet"', "road wear only"),
        ('[gaps.hot_mix]\nmethod = "trend"', "Did you mean hot_mix_t?"),
        ('[gaps.cutback_t]\nmethod = "surrogate"', "go together"),
        ('disabled_corrections = ["cutback"]', "Did you mean cutback-nmvoc?"),
        ("last_year = ", "not valid TOML"),
    ],
)
def test_a_wrong_setting_is_an_error(unbuilt, settings, expected):
    put(unbuilt, "inventory.toml", settings)
    result = inventory(unbuilt, "status")
    assert (result.exit_code, expected in result.output) == (1, True)


EDITS = [
    ("roofing_production/a.csv", "year,roofing_m2\n1991,40000000\n"),
    ("factors/2019-07_roofing_density.csv", "parameter,value,unit\narea_density,4,kg/m2\n"),
    ("factors/2019-07_roofing_density.csv", "parameter,value,unit\narea_density,5,kg/m2\n"),
    ("factors/a.csv", "source,pollutant,year,value,unit\nasphalt_plants,NOx,1991,30,g/t\n"),
    ("factors/b.csv", "source,pollutant,notation_key,note\npaving,NH3,NA,No ammonia is used\n"),
    ("published/a.csv", "source,year,category,pollutant,emission,unit\npaving,1990,total,NMVOC,2396.00,t\n"),
    ("heavy_vehicles/a.csv", "year,category,load_factor\n1992,bus,0.7\n"),
    ("population/a.csv", text([["year", "province", "population"], *([1991, code, 90_000] for code in CODES)])),
]


@pytest.mark.slow
def test_building_only_what_is_stale_equals_building_from_nothing(tmp_path):
    project = build(new_project(tmp_path / "edited", "last_year = 1992"))
    for name, content in EDITS:
        put(project, name, content)
        build(project)
    fresh = copy_project(project, tmp_path / "fresh")
    shutil.rmtree(fresh.warehouse)
    assert query(project, "SELECT content_hash FROM warehouse_info") == query(
        build(fresh), "SELECT content_hash FROM warehouse_info"
    )
    assert national(project, "roofing", "NMVOC", 1991)["emission_t"] == pytest.approx(26)

    # A new pollutant for one year leaves the other years without its factor.
    put(project, "factors/c.csv", "source,pollutant,year,value,unit\nasphalt_plants,NH3,1991,1,g/t\n")
    with pytest.raises(InventoryError, match=r"no NH3 factor.*1990, 1992"):
        build(project)


@pytest.mark.slow
def test_an_analysts_unsaved_change_is_never_served_as_a_result(project):
    change = "import duckdb, os, sys; c = duckdb.connect(sys.argv[1]); c.execute(sys.argv[2]); os._exit(0)"
    update = "UPDATE emissions_national SET emission_t = 2 * emission_t"
    subprocess.run([sys.executable, "-c", change, project.database, update], check=True)
    assert national(project, "paving", "NMVOC", 2020)["emission_t"] == pytest.approx(584.7)
    assert "outside a build" in inventory(project, "status").output
    assert "is current" in inventory(build(project), "status").output


def test_an_asset_is_narrowed_to_its_years_whichever_columns_are_read(built):
    stored = Stored.load(built, "provinces/roofing", [2000, 2001])
    assert len(stored.frame(PROVINCIAL_SHARES, ["share_id"])) == len(stored.frame(PROVINCIAL_SHARES)) == 2 * 52
