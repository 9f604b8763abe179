from pytest import approx

from inventory_assets.lca.calculation.sensitivity import rank_inputs
from inventory_assets.lca.inputs.forms import DEFAULTS
from tests.lca.helpers import bundled_background, climate, run


def ranking(inputs=DEFAULTS):
    return {swing.key: swing for swing in rank_inputs(inputs, "climate", bundled_background())}


def test_swings_match_the_worked_case_and_come_widest_first():
    swings = ranking()
    assert swings["plant.temperature_c.mix"][3:] == (
        approx(-1.45, abs=0.005),
        "155 °C",
        approx(1.48, abs=0.005),
        "175 °C",
    )
    assert swings["plant.burner_fuel"].low == approx(-5.91, abs=0.005)
    widths = [swing.high - swing.low for swing in swings.values()]
    assert widths == sorted(widths, reverse=True)
    assert "plant.altitude" not in swings


def test_a_binder_without_a_factor_is_no_saving():
    assert ranking()["materials.binder.nature"].low == approx(0.04715 * (254 - 465))


def test_the_aggregate_makes_room_for_reclaimed_asphalt():
    # Five points bring 50 kg and save 2 kg of new binder, out of 855 kg of aggregate.
    shares = {"fine_1": 40, "fine_2": 10, "coarse_1": 20, "coarse_2": 20}
    richer = {f"materials.{name}.share_pct": share * 807 / 855 for name, share in shares.items()}
    richer["materials.rap.share_pct"] = 15
    assert run(richer).masses.dose_kg == approx(1020)
    assert ranking()["materials.rap.share_pct"].low == approx(climate(richer) - climate())


def test_more_of_a_material_without_a_factor_is_no_saving():
    zeolite = run({"materials.additive_1": {"nature": "natural_zeolite", "share_pct": 0.3, "distance_km": 0}})
    swings = ranking(zeolite.scenario.inputs)
    assert "materials.additive_1.share_pct" not in swings
    assert "plant.burner_fuel" in swings
