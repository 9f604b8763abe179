"""What makes a comparison fair, and what it says of why one alternative wins.

Worked steps from the default case, in kg CO2e per tonne: 130 °C is -5.22, a gas burner -5.91, and plain bitumen -9.10.
The default case takes 46 kg of new binder for 1.025 t of mix, which is 47.15 kg.
"""

import json
from pathlib import Path

import pytest
from click.testing import CliRunner
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from pytest import approx

from inventory_assets.cli import main
from inventory_assets.lca.calculation.calculator import evaluate_side_by_side, results_of
from inventory_assets.lca.calculation.gap import split_gap
from inventory_assets.lca.calculation.standings import fair_basis, standings, totals
from inventory_assets.lca.calculation.turning import turns
from inventory_assets.lca.inputs.comparison import parse_stored, read_comparison
from inventory_assets.lca.inputs.forms import DEFAULTS, FIELDS
from inventory_assets.lca.inputs.forms.field import Number
from inventory_assets.lca.outputs import verdict
from inventory_assets.lca.outputs.cautions import cautions
from inventory_assets.model.language import ENGLISH
from tests.lca.helpers import BUNDLED, bundled_background, climate, run, with_factors

BALANCED = {"materials.balance": "aggregate"}
WARM, GAS = {"plant.temperature_c.mix": 130}, {"plant.burner_fuel": "natural_gas"}
PLAIN, RAP = {"materials.binder.nature": "plain_bitumen"}, {"materials.rap.share_pct": 30}
THICKNESS, FUEL = "laying.thickness_mm", "plant.measured.burner_fuel_kg_per_t"
EMULSION = {
    "materials.binder.nature": "emulsion",
    "materials.binder.residual_pct": 60,
    "plant.temperature_c.binder": 60,
    "plant.temperature_c.mix": 95,
}
PMB = "polymer_modified_bitumen"


def figure(value, flow=PMB, **more):
    return {"flow": flow, "value": value, "unit": "kg CO2e/t", "source": "Made up for this test", **more}


def comparison(*alternatives, factors=(), unit="t"):
    job = {"quantity": 1, "quantity_unit": unit}
    return read_comparison({"format_version": 2, "job": job, "factors": [*factors], "alternatives": [*alternatives]})


def compared(*alternatives, background=None, **more):
    return results_of(comparison(*alternatives, **more), background or bundled_background())


def parts(results, basis="t"):
    return {part.step.keys: part.amount for part in split_gap(results["A"], results["B"], "climate", basis)}


def test_an_alternative_follows_the_base():
    results = compared({"laying.distance_km": 15} | PLAIN, WARM)
    assert standings(results, "climate", "t")["B"].change_pct == approx(-9.9, abs=0.05)


def test_a_shared_figure_reaches_every_alternative_that_uses_the_product():
    results = compared({}, WARM, PLAIN, factors=[figure(326)])
    assert [*totals(results, "climate", "t").values()] == approx([58.92, 58.92 - 5.22, 65.47 - 9.10], abs=0.01)
    assert (cautions(results, "t"), [result.warnings for result in results.values()]) == ([], [()] * 3)


def test_a_shared_figure_that_no_alternative_uses_is_warned_of():
    (remark,) = compared({}, WARM, factors=[figure(300, "plain_bitumen")])["A"].warnings
    assert (remark.key, "used in no alternative" in remark.text) == ("factors.1.flow", True)


def test_the_bases_own_figure_is_not_inherited_and_two_factors_are_named():
    results = compared({"own_factors": [figure(326.5)]}, {}, PLAIN)
    assert results["B"].impacts["climate"].value == approx(65.47, abs=0.005)
    (caution,) = cautions(results, "t")
    assert "two factors (Climate change): 326.5 kg CO2e/t in A; 465 kg CO2e/t in B." in caution
    assert parts(results) == {(PMB,): approx(0.04715 * (465 - 326.5))}


def test_one_factor_in_two_units_is_one_factor():
    results = compared({}, {"own_factors": [figure(0.326, unit="kg CO2e/kg")]}, factors=[figure(326)])
    assert (cautions(results, "t"), verdict.differences(results, ENGLISH)) == ([], {"B": []})


def test_a_figure_for_one_fraction_outranks_one_for_every_fraction_whoever_has_it():
    one, every = figure(3, "crushed_aggregate", material="coarse_1"), figure(9, "crushed_aggregate")
    results = compared({}, {"own_factors": [every]}, factors=[one])
    assert results["B"].impacts["climate"].value == approx(climate({"factors": [one, every]}))


FIGURES = st.lists(
    st.builds(
        figure,
        st.sampled_from([3, 9]),
        st.just("crushed_aggregate"),
        material=st.sampled_from(["", "coarse_1", "fine_1"]),
    ),
    unique_by=lambda row: row["material"],
)


@settings(max_examples=100, derandomize=True, deadline=None)
@given(
    st.lists(st.tuples(st.sampled_from([{}, WARM, GAS, BALANCED | RAP, {FUEL: 7}]), FIGURES), min_size=1, max_size=3)
)
def test_a_format_1_comparison_gives_what_its_scenarios_give_alone_before_and_after_saving(drawn):
    scenarios = [inputs | {"factors": figures} for inputs, figures in drawn]
    old = read_comparison({"job": {"quantity": 1, "quantity_unit": "t"}, "alternatives": scenarios})
    for stored in (old, parse_stored(old.to_toml().encode(), "saved.toml")):
        results = results_of(stored, bundled_background())
        assert [*totals(results, "climate", "t").values()] == [climate(scenario) for scenario in scenarios]


def test_a_temperature_is_not_credited_with_what_a_measurement_replaces():
    assert list(parts(compared({}, WARM | {FUEL: 5.5}))) == [("plant.temperature_c.mix", FUEL)]


def test_what_two_differences_do_together_is_shared_equally():
    """Per m², 0.12 t become 0.096 t, and 65.47 becomes 60.25."""
    assert parts(compared({}, WARM | {THICKNESS: 40}), "m2") == {
        (THICKNESS,): approx(-0.024 * (65.47 + 60.25) / 2, abs=0.001),
        ("plant.temperature_c.mix",): approx(-5.22 * (0.12 + 0.096) / 2, abs=0.001),
    }


def test_inputs_that_make_sense_only_together_are_one_part():
    binder = ("materials.binder.nature", "materials.binder.residual_pct", "plant.temperature_c.binder")
    assert set(parts(compared({}, EMULSION))) == {binder, ("plant.temperature_c.mix",)}
    as_typed = {"materials.rap.share_pct": 20, "materials.fine_1.share_pct": 30}
    assert [set(keys) for keys in parts(compared({}, as_typed))] == [set(as_typed)]
    assert len(parts(compared(BALANCED, as_typed))) == 2


def test_a_product_that_only_one_uses_comes_with_its_figure():
    binder = "high_viscosity_rubber_bitumen"
    results = compared({}, {"materials.binder.nature": binder, "own_factors": [figure(400, binder)]} | GAS)
    assert parts(results) == {
        ("plant.burner_fuel",): approx(-5.91, abs=0.005),
        ("materials.binder.nature",): approx(0.04715 * (400 - 465)),
    }


CHANGES = st.lists(
    st.sampled_from(
        [
            *(WARM, GAS, PLAIN, RAP, EMULSION, BALANCED, {THICKNESS: 35}, {FUEL: 7}),
            {"materials.fine_1.share_pct": 39, "materials.binder.total_pct": 4.5},
            {"materials.additive_1.nature": "cellulose_fibre", "materials.additive_1.share_pct": 0.3},
            {"plant.output_t_per_day": 2000, "plant.hours_per_day": 10},
            {"assumptions.evaporation_c": 100},
            {"assumptions.evaporation_c": 80, "plant.temperature_c.flue_gas": 85},
            {"own_factors": [figure(300), figure(6, "crushed_aggregate", material="fine_1")]},
            {"own_factors": [figure(200, "plain_bitumen")]},
        ]
    ),
    max_size=6,
).map(lambda listed: {key: value for one in listed for key, value in one.items()})


@settings(max_examples=150, derandomize=True, deadline=None)
@given(CHANGES, CHANGES, st.sampled_from(["climate", "waste_balance"]), st.booleans())
def test_the_parts_add_up_to_the_gap(base, other, category, swapped):
    both = comparison(base, other).alternatives[:: -1 if swapped else 1]
    results, faults = evaluate_side_by_side(dict(zip("AB", both, strict=True)), bundled_background())
    assume(not faults)
    total = totals(results, category, "m2")
    split = split_gap(results["A"], results["B"], category, "m2")
    assert sum(part.amount for part in split) == approx(total["B"] - total["A"], abs=1e-9)


def test_a_ranking_turns_at_the_factor_where_the_totals_meet():
    """With a supplier's 326.5 for B alone, A meets it where the background's factor is the same."""
    found = turns(compared({}, {"own_factors": [figure(326.5)]}), "t")
    assert found[(PMB,)] == [("A", "B", approx(326.5), False)]

    far_rap = RAP | {"materials.rap.distance_km": 60}
    ((higher, lower, factor, above),) = turns(compared(BALANCED, far_rap), "t")[(PMB,)]
    assert (higher, lower, above) == ("A", "B", False)
    meeting = totals(compared(BALANCED, far_rap, background=with_factors({(PMB, "climate"): factor})), "climate", "t")
    assert meeting["A"] == approx(meeting["B"])


def test_crushed_and_uncrushed_aggregate_are_also_moved_together():
    both = (BALANCED | {"plant.temperature_c.mix": 135}, RAP | {"plant.temperature_c.mix": 165})
    highest = with_factors({(flow, "climate"): 14.7 for flow in ("crushed_aggregate", "uncrushed_aggregate")})
    ranks = [standings(compared(*both, background=one), "climate", "t")["B"].rank for one in (None, highest)]
    assert ranks == [2, 1]
    assert "all natural aggregate" in verdict.firmness(compared(*both), "t").turns[0]


def test_a_ranking_that_holds_says_so_and_a_suppliers_figure_is_not_varied():
    firmness = verdict.firmness(compared({}, WARM), "t")
    assert (firmness.turns, "binder (191 to 530)" in firmness.holds) == ([], True)
    assert (PMB,) not in turns(compared(BALANCED, RAP, factors=[figure(326)]), "t")


@pytest.mark.parametrize(
    ("wanted", "unit", "fair"), [("t", "m2", "m2"), ("job", "t", "m2"), ("job", "m2", "job"), ("m2", "t", "m2")]
)
@pytest.mark.parametrize("layer", [{THICKNESS: 70}, {"laying.density_t_per_m3": 2.85}])
def test_layers_that_differ_are_ranked_by_area_alone(wanted, unit, fair, layer):
    results = compared({}, GAS | layer, unit=unit)
    assert fair_basis(results, wanted) == fair
    assert standings(results, "climate", fair)["B"].rank == 2
    assert bool(standings(results, "climate", wanted)) == (wanted == fair)


def test_a_measurement_that_is_inherited_or_alone_is_cautioned():
    assert "A, B have one measurement (Burner fuel used)" in cautions(compared({FUEL: 6.5}, WARM), "t")[0]
    assert "measured in A and modelled in B" in cautions(compared({FUEL: 6.5}, WARM | {FUEL: ""}), "t")[0]
    assert cautions(compared({FUEL: 6.5}, {"laying.loss_pct": 5}, WARM | {FUEL: 5.2}), "t") == []


@pytest.mark.parametrize(
    ("key", "value"),
    [(THICKNESS, 5), ("materials.rap.share_pct", 90), ("materials.rap.share_pct", 0.3), ("laying.distance_km", 600)],
)
def test_a_value_outside_its_usual_range_is_warned_of(key, value):
    (remark,) = run(BALANCED | {key: value}).warnings
    assert (remark.key, "an assumed range" in remark.text) == (key, True)


@pytest.mark.parametrize(
    "changes", [EMULSION, BALANCED | {"materials.rap.share_pct": 0, "materials.rap.distance_km": 900}]
)
def test_none_of_something_an_idle_input_and_a_cool_emulsion_are_no_slips(changes):
    assert run(changes).warnings == ()


@pytest.mark.parametrize(
    "changes",
    [
        {
            "materials.binder.nature": "high_viscosity_rubber_bitumen",
            "factors": [figure(0.4, "high_viscosity_rubber_bitumen")],
        },
        {"factors": [figure(1326)]},
        GAS | {"factors": [figure(0.2, "natural_gas", unit="kg CO2e/MJ")]},
    ],
)
def test_a_slip_in_the_figure_of_a_binder_or_a_fuel_is_warned_of(changes):
    assert [remark.key for remark in run(changes).warnings] == ["factors.1.value"]


def test_every_default_is_usual():
    assert not [key for key, field in FIELDS.items() if isinstance(field, Number) and field.is_unusual(DEFAULTS[key])]


def test_the_command_says_what_the_page_does(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("all.toml").write_text(comparison({"own_factors": [figure(326.5)]}, {THICKNESS: 5}).to_toml())
    text, as_json = (CliRunner().invoke(main, ["lca", "run", "all.toml", *flag]) for flag in ([], ["--json"]))
    for said in ("has two factors", "compared by area", "5 mm is outside the usual 20 to 150 mm"):
        assert said in text.stderr and said in as_json.stderr
    for said in ("has two factors", "rank 1, -88.9 % on all (A)", "Layer: thickness (50 mm -> 5 mm)"):
        assert said in text.stdout
    document = json.loads(as_json.stdout)["comparison"]
    gap = sum(part["amount"] for part in document["alternatives"][1]["parts"])
    assert (document["basis"], gap) == ("m2", approx(0.012 * 65.47 - 0.12 * 58.94, abs=0.001))


def test_the_published_range_is_stated_once_and_the_bundled_mixes_raise_no_warning(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = CliRunner().invoke(main, ["lca", "run", *map(str, BUNDLED.glob("*.toml"))])
    assert (result.output.count("the published range"), "Warning" in result.output) == (1, False)
