"""The default case and its variants, against figures from a separate implementation of the same equations.

The ECCO2 manual prints no result, so these are not the original tool's.
"""

import pytest
from pytest import approx

from inventory_assets.lca.inputs.forms.materials import FRACTIONS
from inventory_assets.lca.outputs.rows import amounts, document
from tests.lca.helpers import bundled_background, climate, run, with_factors


def test_masses():
    masses = run().masses
    bought = {name: material.bought_kg for name, material in masses.materials.items() if material.bought_kg}
    expected = {"fine_1": 401.185, "fine_2": 100.296, "coarse_1": 200.593, "coarse_2": 200.593}
    assert bought == approx(expected | {"filler": 19.475, "rap": 102.5, "binder": 47.15}, abs=6e-4)
    assert masses.bought_kg == approx(1071.791, abs=5e-4)
    assert masses.dose_kg == approx(1020)
    wastes = masses.stockpile_waste_kg, masses.plant_rejects_kg, masses.laying_waste_kg
    assert wastes == approx((26.291, 20.5, 25), abs=5e-4)


def test_heat_balance():
    result = run()
    expected = [127_297, 6_650, 47_682, 1_077, 13_492, 27_284, 27_405]
    assert list(result.heat.terms_kj.values()) == approx(expected, abs=0.6)
    figures = [amounts(result)[name] for name in ("burner_mj", "burner_fuel_kg", "boiler_fuel_kg")]
    assert figures == approx([250.886, 6.195, 0.324], abs=5e-4)


def test_diesel():
    result = run()
    litres = {who: line["l"] for (who, _), line in result.used.lines.items() if "l" in line}
    expected = {"inbound_transport": 0.9344, "motors": 0.7235, "loader": 0.2523, "haul": 1.4809}
    assert litres == approx(expected | {"paving_crew": 1.0125, "milling_and_sweeping": 0.1040}, abs=5e-5)
    assert amounts(result)["engine_diesel_l"] == approx(4.5077, abs=5e-5)


def test_climate_by_stage_and_contributor():
    result = run()
    impact = result.impacts["climate"]
    assert (impact.value, result.warnings) == (approx(65.47, abs=0.005), ())
    stages = [impact.of_stage(stage).value for stage in ("materials", "plant", "laying")]
    assert stages == approx([29.22, 27.87, 8.39], abs=0.005)
    expected = {"binder": 21.92, "rap": 0.22, "filler": 0.09, "inbound_transport": 2.94, "burner": 23.38}
    expected |= {"motors": 2.42, "binder_heating": 1.22, "loader": 0.84, "haul": 4.66}
    assert {name: impact.of([name]).value for name in expected} == approx(expected, abs=0.005)
    assert impact.of(FRACTIONS).value == approx(4.04, abs=0.005)


def test_mass_indicators():
    impacts = run().impacts
    assert impacts["raw_materials"].value == approx(1071.8, abs=0.05)
    assert impacts["waste_balance"].value == approx(1041.1, abs=0.05)


WETTER = {"fine_1": 3.5, "fine_2": 3.5, "coarse_1": 2, "coarse_2": 2, "rap": 6}
HALF_WARM = {"plant.temperature_c.mix": 95, "plant.direct_to_mixer": "rap"}


@pytest.mark.parametrize(
    ("changes", "burner_mj", "fuel_kg", "co2e"),
    [
        ({"plant.moisture_pct": WETTER}, 30.6, 0.755, 2.85),
        ({"plant.temperature_c.mix": 175}, 15.8, 0.391, 1.48),
        ({"plant.temperature_c.mix": 155}, -15.6, -0.384, -1.45),
        ({"plant.temperature_c.mix": 130}, -56.0, -1.383, -5.22),
        (HALF_WARM, -87.3, -2.155, -8.14),
        ({"plant.burner_fuel": "natural_gas"}, -2.0, -1.040, -5.91),
        ({"plant.temperature_c.flue_gas": 135}, 4.5, 0.111, 0.42),
        ({"assumptions.shell_loss_basis": "useful_heat"}, -8.0, -0.197, -0.74),
        ({"assumptions.conduction_per_k": 0}, -28.8, -0.712, -2.69),
        ({"assumptions.startup_warming_pct": 50}, -16.4, -0.404, -1.52),
        ({"trucks.payload_t": 24}, 0, 0, 0.32),
        ({"laying.power_kw.pneumatic_roller_3": 74}, 0, 0, 0.45),
        ({"assumptions.machine_load_pct": 40}, 0, 0, -1.52),
        ({"assumptions.machine_load_pct": 100}, 0, 0, 3.05),
    ],
)
def test_sensitivity_to_inputs(changes, burner_mj, fuel_kg, co2e):
    base, changed = run().heat, run(changes).heat
    assert (changed.burner_kj - base.burner_kj) / 1000 == approx(burner_mj, abs=0.05)
    assert changed.fuel_kg - base.fuel_kg == approx(fuel_kg, abs=0.0005)
    assert climate(changes) - climate() == approx(co2e, abs=0.005)


BINDER = ("polymer_modified_bitumen", "climate")
# MITECO's 3.031 kg per litre of fuel oil, at an assumed 0.97 kg/l, per GJ.
NO_UPSTREAM = {("fuel_oil", "climate"): 3.031 / 0.97 / 0.0405}
NO_UPSTREAM |= {(flow, "climate_upstream"): 0 for flow in ("truck_diesel", "machine_diesel")}


@pytest.mark.parametrize(
    ("factors", "co2e"),
    [
        ({("crushed_aggregate", "climate"): 14.695, ("uncrushed_aggregate", "climate"): 2.85398}, 8.03),
        ({BINDER: 191}, -12.92),
        ({BINDER: 272}, -9.10),
        ({BINDER: 326}, -6.55),
        ({BINDER: 530}, 3.06),
        (NO_UPSTREAM, -7.05),
    ],
)
def test_sensitivity_to_factors(factors, co2e):
    assert climate(background=with_factors(factors)) - climate() == approx(co2e, abs=0.005)


def test_half_warm_water():
    heat = run(HALF_WARM).heat
    assert (heat.process_water_kg, heat.residual_water_kg) == approx((9.54, 4.61), abs=0.005)


def test_process_water_makes_a_step_at_100_c():
    at, above = (run({"plant.temperature_c.mix": celsius}) for celsius in (100, 100.1))
    assert (at.heat.process_water_kg, above.heat.process_water_kg) == (approx(15 * 0.954 * 1.025), 0)
    assert above.impacts["climate"].value < at.impacts["climate"].value


def test_an_emulsion_brings_its_own_water():
    binder = {"nature": "emulsion", "residual_pct": 60}
    result = run({"materials.binder": binder, "plant.temperature_c": {"mix": 90, "binder": 60}})
    assert result.impacts["climate"].of(["binder"]).value == approx(47.15 / 0.6 * 0.227)
    assert (result.heat.process_water_kg, result.heat.residual_water_kg) == (0, approx(10.25))
    assert result.heat.terms_kj["evaporation"] == approx((21.192 + 47.15 * 0.4 / 0.6 - 10.25) * 2250, abs=2)
    # The proxy is per tonne of residual binder, so the water must not add to it.
    assert result.impacts["energy"].of(["binder"]).value == approx(0.04715 * (24741.9 + 1729.58) / 0.4)


@pytest.mark.parametrize(
    ("changes", "amount", "expected"),
    [
        ({"plant.motors": "grid"}, "grid_kwh", 1.025 * 320 * 6 / 800),
        ({"plant.binder_heating": "electric_grid"}, "grid_kwh", 1.025 * 240 * 4 / 800),
        ({"plant.binder_heating": "electric_generator"}, "engine_diesel_l", 4.5077 + 1.23 * 0.25 / 0.85),
        ({"plant.binder_heating": "natural_gas_boiler"}, "boiler_fuel_kg", 13.12 / 48.28),
        ({"plant.capacity_t_per_h": 360, "plant.motors": "grid"}, "grid_kwh", 1.025 * 480 * 6 / 800),
        ({"laying.truck_class": "conventional"}, "engine_diesel_l", 4.5077 + 1.4809 * (35 / 30.1 - 1)),
        ({"assumptions.generator_hours_per_day": 4}, "engine_diesel_l", 4.5077 - 0.7235 / 3),
        ({"assumptions.daily_plant_use_per": "tonne_laid"}, "boiler_fuel_kg", 13.12 / 40.5 / 1.025),
        ({"assumptions.filler_basis": "mix"}, "dose_kg", 1021),
        ({"assumptions.rap_basis": "aggregate"}, "dose_kg", 855 + 19 + 95 + 46.2),
        ({"assumptions.stockpile_loss_on": "aggregate_filler_rap"}, "materials_kg", 1071.791 + 0.03 * 121.975),
        ({"materials.additive_2": {"nature": "warm_mix_additive", "share_pct": 1}}, "dose_kg", 1020.46),
        ({"plant.measured.burner_fuel_kg_per_t": 7}, "burner_mj", 7 * 1.025 * 40.5),
        ({"plant.measured.residual_moisture_pct": 0.2}, "residual_water_kg", 2.05),
        ({"plant.measured.process_water_pct": 1}, "process_water_kg", 9.54 * 1.025),
    ],
)
def test_other_plants_and_readings(changes, amount, expected):
    assert amounts(run(changes))[amount] == approx(expected, rel=5e-5)


def test_slag_holds_less_heat_and_counts_as_waste_used():
    base, slag = run(), run({"materials.fine_1.nature": "slag_aggregate"})
    assert base.heat.terms_kj["solids"] - slag.heat.terms_kj["solids"] == approx(389.5 * 0.055 * 150)
    assert slag.impacts["waste_balance"].value == approx(1041.1 - 401.185, abs=0.05)


def test_a_diesel_burner_burns_heating_diesel():
    result = run({"plant.burner_fuel": "diesel", "plant.measured.burner_fuel_kg_per_t": 6})
    assert result.impacts["climate"].of(["burner"]).value == approx(6.15 * (2.898 / 0.9 + 0.752028))


def test_exhaust_is_characterised():
    km, diesel_t = 2 * 1.025 * 60 / 25, 1.4809 * 0.85 / 1000
    haul = {name: impact.of(["haul"]).value for name, impact in run().impacts.items()}
    assert haul["acidification"] == approx(km * 9.334e-3 * 0.5 + diesel_t * 1.21429, rel=1e-4)
    assert haul["eutrophication"] == approx(km * 9.334 * 0.13 + diesel_t * 95.6319, rel=1e-4)
    exhaust = km * (9.334 * 0.028 + 1.526 * 0.027 + 0.379 * 0.15)
    assert haul["oxidants"] == approx(exhaust + diesel_t * 249.456, rel=1e-4)
    assert haul["abiotic_depletion"] == approx(diesel_t * (0.000132594 + 49509.4 * 4.81e-4), rel=1e-4)


def test_a_stage_limit_follows_the_power_band():
    terms = run({"laying.machine_stage": "stage_5"}).impacts["acidification"].of(["milling_and_sweeping"]).terms
    kwh_and_limit = [(term.amount, term.factor.value) for term in terms if term.indicator == "nox"]
    assert kwh_and_limit == [approx((160 * 2 * 0.6 / 800, 0.4)), approx((36.4 * 4 * 0.6 / 800, 4.7))]


def test_scaling_to_an_area():
    shown = document("", run({"laying": {"quantity": 5000, "quantity_unit": "m2"}}))
    assert (shown["amounts"]["job_t"], shown["amounts"]["job_m2"]) == approx((600, 5000))
    scaled = [shown["impacts"]["climate"][name] for name in ("per_t", "per_m2", "job")]
    assert scaled == approx([65.47, 65.47 * 0.12, 65.47 * 600], rel=1e-4)


def test_the_proxy_share_is_the_filler_and_the_diesel_supply():
    assert run().impacts["climate"].proxy_share == approx((19.475 * 0.00448 + 4.5077 * 0.62409) / 65.47, rel=1e-3)


def test_a_missing_factor_is_never_a_zero():
    result = run({"materials.additive_1": {"nature": "synthetic_zeolite", "share_pct": 0.3}})
    impact = result.impacts["climate"]
    assert (impact.value, impact.missing) == (None, ["synthetic_zeolite: climate"])
    assert impact.known > 65.47
    assert impact.of(["additive_1"]).known is None
    assert impact.of_stage("materials").value is None
    assert impact.of_stage("laying").value == approx(8.39, abs=0.005)
    assert [warning.key for warning in result.warnings] == ["materials.additive_1.nature"]


def test_a_missing_characterisation_factor_is_named():
    background = {key: factor for key, factor in bundled_background().items() if key != ("nox", "eutrophication")}
    impact = run(background=background).impacts["eutrophication"].of(["haul"])
    assert (impact.value, impact.missing) == (None, ["nox: eutrophication"])


def test_a_material_that_is_not_dosed_needs_no_factor():
    changes = {"materials.filler.share_pct": 0, "materials.fine_1.share_pct": 42}
    assert run().impacts["energy"].partial
    assert not run(changes).impacts["energy"].partial


def test_modules():
    impact = document("", run())["impacts"]["climate"]
    expected = {"A1": 29.22 - 2.94, "A2": 2.94, "A3": 27.87, "A4": 4.66, "A5": 3.73}
    assert {name: part["per_t"] for name, part in impact["modules"].items()} == approx(expected, abs=0.005)
    assert impact["modules"]["A1"].keys() == impact["stages"]["plant"].keys()
    assert (impact["a1_a3"]["per_t"], impact["a1_a3"]["per_t_produced"]) == approx((29.22 + 27.87, 55.69), abs=0.01)


def test_the_aggregate_balances_the_recipe():
    # Four points bring 40 kg and save 1.6 kg of new binder, out of 855 kg of aggregate.
    balanced = {"materials.balance": "aggregate", "materials.rap.share_pct": 14}
    recipe = document("", run(balanced))["recipe_kg"]
    assert [recipe[name] for name in ("fine_1", "filler", "rap", "binder")] == approx([816.6 * 40 / 90, 19, 140, 44.4])
    assert climate({"materials.rap.share_pct": 14}) == approx(66.02, abs=0.005)
    assert climate({"materials.balance": "aggregate"}) == climate()
    footprints = [climate(balanced | {"materials.rap.share_pct": share}) for share in range(0, 100, 7)]
    assert footprints == sorted(footprints, reverse=True)
