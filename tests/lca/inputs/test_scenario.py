"""Scenario files, and the inputs that are refused or doubted."""

import re

import pytest
from pytest import approx

from inventory_assets.lca.calculation.calculator import evaluate
from inventory_assets.lca.inputs.comparison import parse_stored, read_stored
from inventory_assets.lca.inputs.forms.materials import FRACTIONS
from inventory_assets.lca.inputs.scenario import Scenario, ScenarioError
from inventory_assets.lca.outputs.rows import assumed_inputs, remarks
from inventory_assets.model.errors import InventoryError
from tests.lca.helpers import bundled_background, run
from tests.projects import CHECKOUT, FIXTURES

DOSE = "materials.*.share_pct"


def test_a_format_1_file_still_opens():
    scenario = read_stored(FIXTURES / "scenario_v1.toml", "scenario_v1.toml")
    result = evaluate(scenario, bundled_background())
    assert (scenario.name, result.job_t) == ("Capa de rodadura, quemador de gas", approx(600))
    assert result.heat.fuel_kg == approx(6.195 - 1.040, abs=0.001)
    assert result.impacts["climate"].value == approx(65.47 - 5.91, abs=0.01)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_file_as_windows_saves_it(encoding):
    text = 'name = "Árido"\r\n[plant]\r\nburner_fuel = "Natural gas"\r\ntemperature_c.mix = "152,5"\r\n'
    scenario = parse_stored(text.encode(encoding), "a.toml")
    assert scenario.name == "Árido"
    assert scenario.changes == {"plant.burner_fuel": "natural_gas", "plant.temperature_c.mix": 152.5}


def test_a_written_file_holds_only_the_differences():
    scenario = Scenario().updated({"laying": {"distance_km": 90, "loss_pct": 2.5}})
    assert scenario.to_toml().split() == ["format_version", "=", "1", "[laying]", "distance_km", "=", "90"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("format_version = 2\nnew_key = 1", "newer than this release"),
        ("format_version = true", "not a format version"),
        ("", "is empty"),
        ("laying.distance_km = 2,5", "not valid TOML"),
        ("laying.distanse_km = 5", "Did you mean laying.distance_km?"),
        ("[plant]\nmix = 150", "Did you mean plant.temperature_c.mix?"),
        ("[plant]\nname = 'x'", "Move name above"),
        ("[plant]\ntemperature_c = 150", "It is a section"),
        ("[[plant]]\nmotors = 'grid'", "It is a section"),
        ("laying.distance_km = nan", "`laying.distance_km`: nan is not a number"),
        ("laying.distance_km = inf", "out of range"),
        ("laying.distance_km = true", "not a number"),
        ("laying.distance_km = -1", "Use 0 to 1,000 km"),
        ("laying.distance_km = {}", "not a number"),
        ("laying.output_t_per_day = '1.200'", "could mean 1200"),
        ("laying.output_t_per_day = 1.200", "out of range"),
        ("materials.binder.total_pct = 0.05", "out of range"),
        ("plant.capacity_t_per_h = 230", "Use one of: 160, 180, 200, 220, 250, 280, 300, 360."),
        ("laying.truck_class = 'euro_7'", "Use one of: conventional, euro_1"),
        ("'laying.loss_pct' = 1\nlaying.loss_pct = 2", "given twice"),
        ("name = 3", "is not text"),
    ],
)
def test_a_bad_file_is_named_with_its_fault(text, message):
    with pytest.raises(InventoryError) as raised:
        parse_stored(text.encode(), "bad.toml")
    assert str(raised.value).startswith("bad.toml: ")
    assert message in str(raised.value)
    assert "\n" not in str(raised.value)


@pytest.mark.parametrize(
    ("changes", "keys"),
    [
        ({"materials.fine_1.share_pct": 37.8}, [DOSE]),
        ({"materials": {"balance": "aggregate", "rap.share_pct": 100}}, [DOSE]),
        ({"materials.balance": "aggregate"} | {f"materials.{name}.share_pct": 0 for name in FRACTIONS}, [DOSE]),
        ({"materials.rap": {"share_pct": 90, "binder_pct": 6}}, ["materials.binder.total_pct"]),
        ({"materials.additive_1.share_pct": 1}, ["materials.additive_1.nature"]),
        ({"materials.binder.residual_pct": 60}, ["materials.binder.residual_pct"]),
        ({"materials.binder.nature": "emulsion"}, ["materials.binder.residual_pct", "plant.temperature_c.binder"]),
        ({"plant.output_t_per_day": 1321}, ["plant.output_t_per_day"]),
        ({"plant.temperature_c.flue_gas": 85}, ["plant.temperature_c.flue_gas"]),
        ({"plant.measured.residual_moisture_pct": 2.1}, ["plant.measured.residual_moisture_pct"]),
        ({"assumptions.conduction_per_k": 0.007}, ["assumptions.conduction_per_k"]),
        ({"laying.loss_pct": -1, "plant.motors": "wind"}, ["laying.loss_pct", "plant.motors"]),
    ],
)
def test_impossible_inputs_name_their_field(changes, keys):
    with pytest.raises(ScenarioError) as raised:
        run(changes)
    assert [remark.key for remark in raised.value.remarks] == keys


def test_residual_moisture_is_clamped_or_refused():
    dry = {"plant.moisture_pct": dict.fromkeys(["fine_1", "fine_2", "coarse_1", "coarse_2", "rap"], 0)}
    dry["plant.temperature_c.mix"] = 120
    assert run(dry).heat.residual_water_kg == 0
    with pytest.raises(ScenarioError, match=r"formula gives 0\.2 %"):
        run(dry | {"assumptions.excess_residual_moisture": "refuse"})


def test_a_recipe_of_exactly_1000_kg_passes():
    for fine in range(1, 58):
        shares = {"fine_1": fine + 0.1, "fine_2": 57.9 - fine, "rap": 0}
        result = run({f"materials.{name}.share_pct": share for name, share in shares.items()})
        assert (result.masses.plant_rejects_kg, result.warnings) == (0, ())


@pytest.mark.parametrize(
    ("changes", "keys"),
    [
        ({"materials.fine_1.share_pct": 44.2}, []),
        ({"materials.fine_1.share_pct": 44.3}, [DOSE]),
        ({"assumptions.dose_warning_on": "bought"}, [DOSE]),
        ({"materials.binder.nature": "high_viscosity_rubber_bitumen"}, ["materials.binder.nature"]),
        ({"materials.additive_1.nature": "cement"}, ["materials.additive_1.share_pct"]),
        ({"plant.measured.burner_fuel_kg_per_t": 6.5}, []),
        ({"plant.measured.burner_fuel_kg_per_t": 4}, ["plant.measured.burner_fuel_kg_per_t"]),
        ({"plant.measured.burner_fuel_kg_per_t": 20}, ["plant.measured.burner_fuel_kg_per_t"]),
        ({"plant.temperature_c.aggregate": -5}, ["plant.temperature_c.aggregate"]),
        ({"plant.altitude": "from_500_m"}, ["plant.altitude"]),
        ({"plant.direct_to_mixer": "rap"}, ["plant.direct_to_mixer"]),
    ],
)
def test_doubtful_and_idle_inputs_warn(changes, keys):
    assert [remark.key for remark in remarks(run(changes))] == keys


def test_an_assumed_default_says_so_until_it_is_replaced():
    assert "plant.loader_kw" in assumed_inputs(run())
    assert "plant.loader_kw" not in assumed_inputs(run({"plant.loader_kw": 170}))


def test_the_manuals_example_runs():
    page = (CHECKOUT / "docs/reference/lca.md").read_text(encoding="utf-8")
    example = re.search(r"```toml\n(.*?)```", page, re.DOTALL)[1]
    result = evaluate(parse_stored(example.encode(), "example"), bundled_background())
    assert (result.job_t, result.warnings) == (pytest.approx(600), ())
