"""What must hold for any plant and recipe."""

from hypothesis import given, reject, settings
from hypothesis import strategies as st
from pytest import approx

from inventory_assets.lca.calculation.consumption import MODULES, STAGES
from inventory_assets.lca.calculation.review import idle_inputs
from inventory_assets.lca.inputs.comparison import parse_stored
from inventory_assets.lca.inputs.forms import FIELDS
from inventory_assets.lca.inputs.forms.field import Choice
from inventory_assets.lca.inputs.forms.materials import EMULSIONS, FRACTIONS
from inventory_assets.lca.inputs.scenario import Scenario, ScenarioError
from tests.lca.helpers import run

SEEDED = settings(derandomize=True, deadline=None, database=None, max_examples=60)
HEATING_VALUE_KJ_KG = {"fuel_oil": 40_500, "diesel": 42_200, "natural_gas": 48_280}


@st.composite
def scenarios(draw, mix_c=(60, 200), measured=True):
    """Any option and a wide range of each number, with the few ties that keep most of them possible."""
    random = draw(st.randoms(use_true_random=True))
    values = {}
    for key, field in FIELDS.items():
        if isinstance(field, Choice):
            values[key] = random.choice(list(field.options))
        elif field.default:
            low, high = field.limits
            values[key] = min(high, max(low, field.default * random.uniform(0.5, 1.5)))
    values |= {f"materials.{name}.share_pct": random.uniform(26, 30) for name in FRACTIONS}
    values["materials.rap.share_pct"] = random.choice([0, random.uniform(0, 35)])
    for name in ("additive_1", "additive_2"):
        values[f"materials.{name}.share_pct"] = random.random() * (values[f"materials.{name}.nature"] != "none")
    emulsion = values["materials.binder.nature"] in EMULSIONS
    return values | {
        "materials.binder.residual_pct": 60 if emulsion else 100,
        "plant.temperature_c.binder": 60 if emulsion else 150,
        "plant.temperature_c.mix": draw(st.floats(*mix_c)),
        "plant.temperature_c.flue_gas": random.uniform(100, 200),
        "plant.output_t_per_day": random.uniform(100, 480),
        "plant.measured.burner_fuel_kg_per_t": random.choice([None, 7]) if measured else None,
        "assumptions.excess_residual_moisture": "clamp",
    }


def possible(values):
    try:
        return run(values)
    except ScenarioError:
        return reject()


@SEEDED
@given(scenarios())
def test_the_mass_balance_closes(values):
    masses = possible(values).masses
    dry_kg = masses.bought_kg - masses.materials["binder"].water_kg
    assert dry_kg == approx(1000 + masses.stockpile_waste_kg + masses.plant_rejects_kg + masses.laying_waste_kg)


@SEEDED
@given(scenarios())
def test_a_balanced_recipe_has_the_defaults_dose_and_keeps_its_grading(values):
    masses = possible(values | {"materials.balance": "aggregate"}).masses
    assert masses.dose_kg == approx(1020)
    per_share = [masses.materials[name].fed_kg / values[f"materials.{name}.share_pct"] for name in FRACTIONS]
    assert per_share == approx(per_share[:1] * 4)


@SEEDED
@given(scenarios())
def test_the_energy_and_water_balances_close(values):
    result = possible(values)
    heat, materials = result.heat, result.masses.materials
    assert sum(heat.terms_kj.values()) == approx(heat.fuel_kg * HEATING_VALUE_KJ_KG[values["plant.burner_fuel"]])
    damp = sum(materials[name].fed_kg * values[f"plant.moisture_pct.{name}"] / 100 for name in (*FRACTIONS, "rap"))
    water_in = damp + materials["binder"].water_kg + heat.process_water_kg
    assert heat.terms_kj["evaporation"] / 2250 + heat.residual_water_kg == approx(water_in)
    assert heat.terms_kj["evaporation"] >= 0


@SEEDED
@given(scenarios())
def test_stages_modules_and_contributors_add_up(values):
    for impact in possible(values).impacts.values():
        stages, modules = map(impact.of_stage, STAGES), map(impact.of_modules, MODULES)
        for parts in (list(stages), list(modules), impact.by_contributor().values()):
            assert sum(part.known or 0 for part in parts) == approx(impact.known)
            assert any(part.value is None for part in parts) == (impact.value is None) == bool(impact.missing)


RAISING = [key for key in FIELDS if "moisture_pct." in key or key.endswith("distance_km")]


@SEEDED
@given(scenarios(mix_c=(140, 200), measured=False), st.floats(0.01, 15))
def test_more_moisture_heat_or_distance_never_lowers_a_hot_mix(values, more):
    before = possible(values).impacts["climate"].known
    for key in [*RAISING, "plant.temperature_c.mix"]:
        assert run(values | {key: values[key] + more}).impacts["climate"].known >= before, key


@settings(SEEDED, max_examples=25)
@given(scenarios())
def test_an_input_said_to_change_nothing_changes_nothing(values):
    result = possible(values)
    for key in idle_inputs(result.scenario.inputs):
        field, value = FIELDS[key], result.scenario.inputs[key]
        others = field.options if isinstance(field, Choice) else [(value or field.limits[0]) + 0.5]
        for other in others:
            try:
                changed = run(values | {key: other})
            except ScenarioError:
                continue
            assert changed.impacts == result.impacts, key


def test_every_other_input_of_the_default_case_changes_something():
    base = run()
    only_scale = {f"laying.{name}" for name in ("quantity", "quantity_unit", "thickness_mm", "density_t_per_m3")}
    only_checks = {"assumptions.dose_warning_on", "assumptions.excess_residual_moisture", "plant.generator_fuel"}
    already_met = {"materials.balance"}
    for key in FIELDS.keys() - idle_inputs(base.scenario.inputs).keys() - only_scale - only_checks - already_met:
        field = FIELDS[key]
        if isinstance(field, Choice):
            other = next(option for option in field.options if option != field.default)
        else:
            other = field.default * 0.99 if field.default else field.limits[1] / 3
        try:
            changed = run({key: other})
        except ScenarioError:
            continue
        assert (changed.impacts, changed.warnings) != (base.impacts, base.warnings), key


@SEEDED
@given(scenarios(), st.text(max_size=30))
def test_a_written_scenario_reads_back_the_same(values, name):
    scenario = Scenario().updated(values | {"name": name})
    assert parse_stored(scenario.to_toml().encode(), "written.toml") == scenario
