"""Suppliers' own figures in a scenario."""

import re

import pytest
from pytest import approx

from inventory_assets.lca.calculation.sensitivity import rank_inputs
from inventory_assets.lca.inputs.comparison import parse_stored
from inventory_assets.lca.inputs.scenario import Scenario, ScenarioError
from inventory_assets.lca.outputs.batch import evaluate_folder
from tests.lca.helpers import bundled_background, climate, copy_bundled, run

BINDER = {"flow": "polymer_modified_bitumen", "value": 326, "unit": "kg CO2e/t", "source": "Eurobitume 2012"}
AGGREGATE = BINDER | {"flow": "crushed_aggregate", "value": 5.48}


@pytest.mark.parametrize(
    ("figure", "changes", "difference"),
    [
        (BINDER, {}, -6.55),
        (BINDER | {"value": "0,326", "unit": "kg CO₂ eq/kg"}, {}, -6.55),
        (AGGREGATE, {}, 0.401185 + 2 * 0.200593),
        (AGGREGATE | {"material": "coarse_1"}, {}, 0.200593),
        (BINDER | {"flow": "fuel_oil", "value": 83.2, "unit": "kg CO2e/GJ"}, {}, -10 * (0.250886 + 0.01312)),
        (BINDER | {"flow": "grid_electricity", "value": 183, "unit": "g CO2e/kWh"}, {"plant.motors": "grid"}, -0.246),
    ],
)
def test_a_figure_replaces_one_factor(figure, changes, difference):
    result = run(changes | {"factors": [figure]})
    assert result.impacts["climate"].value - climate(changes) == approx(difference, abs=0.005)
    assert result.warnings == ()
    assert parse_stored(result.scenario.to_toml().encode(), "written.toml") == result.scenario


def test_a_fractions_figure_beats_one_for_every_fraction():
    figures = [AGGREGATE | {"material": "coarse_1", "value": 4.48}, AGGREGATE]
    assert climate({"factors": figures}) - climate() == approx(0.401185 + 0.200593, abs=1e-5)


def test_a_figure_completes_a_result():
    rubber = "high_viscosity_rubber_bitumen"
    result = run({"materials.binder.nature": rubber, "factors": [BINDER | {"flow": rubber}]})
    assert (result.impacts["climate"].value, result.warnings) == (approx(58.92, abs=0.005), ())


@pytest.mark.parametrize(
    ("figure", "key"),
    [
        (BINDER | {"flow": "plain_bitumen"}, "flow"),
        (AGGREGATE | {"material": "fine_2"}, "flow"),
        (BINDER | {"value": 0.326}, "value"),
    ],
)
def test_an_unused_figure_or_a_slip_of_units_warns(figure, key):
    assert [warning.key for warning in run({"factors": [figure]}).warnings] == [f"factors.1.{key}"]


@pytest.mark.parametrize(
    ("figures", "message"),
    [
        (BINDER, "Start each with [[factors]]"),
        ([BINDER | {"source": " "}], "`factors.1.source`: is empty"),
        ([BINDER | {"value": ""}], "`factors.1.value`: is empty"),
        ([BINDER | {"value": "1.190"}], "could mean 1190"),
        ([BINDER | {"value": float("nan")}], "is not a number"),
        ([BINDER | {"unit": "kg CO2e/l"}], "`factors.1.unit`"),
        ([BINDER | {"flow": "cemment"}], "Did you mean cement?"),
        ([BINDER | {"flow": "nox", "indicator": "oxidants"}], "is a characterisation factor"),
        ([BINDER | {"material": "fine_1"}], "is not a fraction"),
        ([BINDER | {"sorce": "x"}], "Did you mean source?"),
        ([BINDER | {"indicator": "fossil_energy", "unit": "MJ/t", "value": -1}], "is negative"),
        ([BINDER, BINDER], "`factors.2.indicator`: is given twice"),
    ],
)
def test_a_bad_figure_is_refused(figures, message):
    with pytest.raises(ScenarioError, match=re.escape(message)):
        Scenario().updated({"factors": figures})


def test_the_ranking_of_inputs_uses_the_figure():
    scenario = Scenario().updated({"factors": [BINDER]})
    swings = rank_inputs(scenario.inputs, "climate", bundled_background(), scenario.factors)
    assert next(one for one in swings if one.key == "materials.binder.nature").low == approx(0.04715 * (254 - 326))


def test_overrides_keep_the_figures_of_their_base(tmp_path):
    folder = copy_bundled(tmp_path)
    (folder / "ours.toml").write_text(Scenario().updated({"factors": [BINDER]}).to_toml())
    rows = evaluate_folder(folder, {"laying.quantity": 2}, "ours")["lca_impacts"]
    assert next(row["per_t"] for row in rows if row["scenario"] == "launchpad") == approx(58.92, abs=0.005)
