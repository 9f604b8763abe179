"""Each check can fail."""

import pytest

from inventory_assets.methods.checks import unusual_factors
from inventory_assets.model.configuration.settings import load_config
from inventory_assets.model.declarations import checks
from inventory_assets.model.declarations.tables import EMISSIONS_NATIONAL
from inventory_assets.pipeline import run
from inventory_assets.pipeline.families import steps_of
from inventory_assets.spatial import provincial
from inventory_assets.storage.arrow import conform, faults
from inventory_assets.storage.parquet import Stored
from tests.projects import edit, put, query

FACTORS = "source,category,pollutant,value,unit\n"


def first_findings(project, *assets):
    """Run the assets in turn, until one finds something."""
    config = load_config(project)
    for step in map(steps_of(config).get, assets):
        upstream = {key: Stored.load(project, key) for key in step.upstream}
        result = run.run_step(step, config, upstream, config.settings.years(), lambda _: None)
        if result.failure or step.key == assets[-1]:
            return {found.check: result.message(found.check) for found in result.findings}
        result.store()
    return {}


@pytest.mark.parametrize(
    ("row", "sector", "check", "message"),
    [
        ("roofing,,CO,-1,g/t", "roofing", checks.NOT_NEGATIVE, "row 2"),
        ("roofing,,CO,high,g/t", "roofing", checks.SCHEMA, "is not a number"),
        ("paving,batch,CO,1,g/t", "paving", checks.HAS_FACTOR, "continuous activity but no CO factor"),
        ("tyre_wear,bus,Hg,1,g/km", "road_wear", checks.HAS_FACTOR, "moped activity but no Hg factor"),
        ("roofing,,CO,1,g/km", "roofing", checks.UNITS, "is in g/km, but its activity is in t (1990-2017)"),
        ("road_abrasion,bus,TSP,1,g/t", "road_wear", checks.UNITS, "mileage needs g/km"),
        ("paving,batch,PM10,61,g/t", "paving", checks.PARTICLES, "batch has more PM10 than TSP"),
        ("paving,batch,BC,3,g/t", "paving", checks.PARTICLES, "more BC than PM2.5"),
    ],
)
def test_a_bad_factor_blocks(sheets_copy, row, sector, check, message):
    project = sheets_copy
    put(project, "factors/ours.csv", f"{FACTORS}{row}\n")
    found = first_findings(project, "clean/factors", f"emissions/{sector}")
    assert list(found) == [check]
    assert message in found[check]


def test_a_pollutant_with_neither_factor_nor_key_blocks(project):
    edit(project, "factors/2019-07_roofing.csv", "roofing,,CO,9.5,g/t\n", "")
    assert "neither a factor nor" in first_findings(project, "clean/factors", "emissions/roofing")[checks.HAS_FACTOR]


@pytest.mark.slow
def test_provinces_that_miss_the_nation_block(project, monkeypatch):
    original = provincial.provincial_emissions

    def leaky(*arguments):
        tables = original(*arguments)
        tables["emissions_provincial"]["emission_t"] *= 1 - 1e-8
        return tables

    monkeypatch.setattr(provincial, "provincial_emissions", leaky)
    assert checks.PROVINCES_SUM in first_findings(project, "provinces/roofing")


def test_a_table_with_a_repeated_key_or_an_empty_column_is_faulty(built):
    rows = Stored.load(built, "emissions/paving").frame(EMISSIONS_NATIONAL)
    assert list(faults(conform(rows, EMISSIONS_NATIONAL), EMISSIONS_NATIONAL)) == []
    broken = rows.take([0, 0]).assign(nfr="", emission_t=-1.0)
    assert [f.check for f in faults(conform(broken, EMISSIONS_NATIONAL), EMISSIONS_NATIONAL)] == [
        *(checks.SCHEMA, checks.NOT_NEGATIVE, checks.SCHEMA)
    ]


def test_an_unusual_factor_warns(project):
    put(project, "factors/ours.csv", f"{FACTORS}paving,cutback,NMVOC,96000,g/t\n")
    assert "factors/ours.csv, row 2" in first_findings(project, "clean/factors")[checks.USUAL_FACTORS]


def test_each_check_is_recorded_under_the_asset_whose_figures_it_judges(built):
    rows = query(built, "SELECT DISTINCT check_name, asset FROM check_results WHERE NOT passed")
    assert {(row["check_name"], row["asset"]) for row in rows} == {
        *(("no_year_on_year_jump", f"emissions/{name}") for name in ("paving", "roofing", "asphalt_plants")),
        *((name, "emissions/road_wear") for name in ("implied_factors_are_steady", "fills_join_observed_years")),
        *(("proxy_is_sound", f"provinces/{name}") for name in ("paving", "asphalt_plants", "road_wear")),
    }


def test_a_categorys_own_range_may_start_at_zero(tables_with):
    ranges = "source,category,pollutant,usual_low,usual_high,unit\npaving,,CO,10,100,g/t\npaving,batch,CO,0,5,g/t\n"
    factors = f"{FACTORS}paving,batch,CO,1,g/t\npaving,continuous,CO,1,g/t\n"
    found = tables_with({"factors/ranges.csv": ranges, "factors/ours.csv": factors})
    (finding,) = unusual_factors(found["emission_factors"], found["usual_ranges"])
    assert "factors/ours.csv, row 3" in finding.text
