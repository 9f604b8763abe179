"""Alternatives side by side: the saved file, their standing, and the report."""

import json
import re
from dataclasses import replace
from datetime import date
from pathlib import Path

import pytest
from click.testing import CliRunner
from pytest import approx

from inventory_assets.cli import main
from inventory_assets.lca.calculation.calculator import results_of
from inventory_assets.lca.calculation.declarations import DECLARATIONS, against_declarations
from inventory_assets.lca.calculation.standings import standings
from inventory_assets.lca.inputs.comparison import Comparison, parse_stored, read_stored
from inventory_assets.lca.inputs.scenario import Scenario
from inventory_assets.lca.outputs.batch import evaluate_folder
from inventory_assets.lca.outputs.limits import standing_limits
from inventory_assets.lca.outputs.report import report_html
from inventory_assets.model.errors import InventoryError
from inventory_assets.model.language import Language
from tests.lca.helpers import bundled_background, copy_bundled, run, with_factors
from tests.projects import FIXTURES

SAVED = FIXTURES / "comparison_v1.toml"
SAVED_V2 = SAVED.with_name("comparison_v2.toml")
JOB = "[job]\nquantity = 1\nquantity_unit = 't'\n"
V2 = f"format_version = 2\n{JOB}"
FIGURE = "flow = 'polymer_modified_bitumen'\nvalue = 326\nunit = 'kg CO2e/t'\nsource = 'Eurobitume 2012'\n"
BINDER = ("polymer_modified_bitumen", "climate")
NO_FACTOR = {"materials.binder.nature": "high_viscosity_rubber_bitumen"}


def saved():
    return read_stored(SAVED, SAVED.name)


def test_a_format_1_comparison_still_opens():
    results = results_of(saved(), bundled_background())
    assert [result.job_t for result in results.values()] == approx([600, 480, 600])
    climate = [result.impacts["climate"].value for result in results.values()]
    assert climate == [approx(65.47, abs=0.005), approx(58.92, abs=0.005), None]
    assert all("acidification_a2" in result.impacts for result in results.values())


def climates(comparison):
    return [result.impacts["climate"].value for result in results_of(comparison, bundled_background()).values()]


def parsed(text):
    return parse_stored(text.encode(), "comparison.toml")


def test_a_format_2_comparison_still_opens():
    """326 for the binder is -6.55 and 191 is -12.92; 15 km saves three quarters of 4.656; 130 °C is -5.22."""
    near = 65.47 - 6.55 - 3.49
    assert climates(read_stored(SAVED_V2, "v2")) == approx([near, near - 5.22, 65.47 - 12.92], abs=0.01)


def test_a_format_1_comparison_is_saved_as_format_2_with_the_same_figures():
    text = saved().to_toml()
    assert text.startswith("format_version = 2")
    assert climates(parsed(text)) == climates(saved())


def test_in_format_1_an_alternative_keeps_the_defaults_that_the_base_has_left():
    listed = "[[alternatives]]\nlaying.distance_km = 15\nplant.burner_fuel = 'natural_gas'\n"
    listed += "[[alternatives]]\nplant.burner_fuel = 'natural_gas'\n"
    old, unstated, new = (
        parsed(f"{line}{JOB}{listed}") for line in ("format_version = 1\n", "", "format_version = 2\n")
    )
    assert climates(old) == climates(unstated) == approx([65.47 - 5.91 - 3.49, 65.47 - 5.91], abs=0.01)
    assert old.own_inputs(1) == {"laying.distance_km": 60}
    assert climates(new) == approx([65.47 - 5.91 - 3.49] * 2, abs=0.01)
    assert [bool(one.doubts) for one in (old, unstated, new)] == [False, True, False]


def test_in_format_1_only_a_figure_that_every_alternative_has_becomes_the_products():
    with_figure = f"[[alternatives]]\n[[alternatives.factors]]\n{FIGURE}"
    assert len(parsed(JOB + with_figure * 2).shared_factors) == 1
    apart = parsed(f"{JOB}{with_figure}[[alternatives]]")
    assert (apart.shared_factors, climates(parsed(apart.to_toml()))) == ([], approx([58.92, 65.47], abs=0.005))


def test_an_input_set_to_the_bases_value_or_to_none_stays_the_alternatives_own():
    fuel = "plant.measured.burner_fuel_kg_per_t"
    text = f"{V2}[[alternatives]]\n{fuel} = 7\n[[alternatives]]\n{fuel} = ''\nlaying.distance_km = 60"
    again = parsed(parsed(text).to_toml())
    assert again.own_inputs(1) == {fuel: None, "laying.distance_km": 60}
    assert climates(again)[1] == approx(65.47, abs=0.005)


@pytest.mark.parametrize(
    "comparison", [saved(), read_stored(SAVED_V2, "v2"), Comparison([Scenario(), Scenario()], 'A "title" \\')]
)
def test_a_written_comparison_reads_back_the_same(comparison):
    assert parse_stored(comparison.to_toml().encode(), "written.toml") == comparison


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"format_version = 3\n{JOB}[[alternatives]]", "newer than this release"),
        (f"titel = 'x'\n{JOB}[[alternatives]]", "Did you mean title?"),
        (f"{JOB}[[factors]]\n{FIGURE}[[alternatives]]", "needs format_version = 2"),
        (f"{V2}[[alternatives]]\n[[alternatives.factors]]\n{FIGURE}", "does not say whose they are"),
        (f"{V2}[[factors]]\n{FIGURE}[[factors]]\n{FIGURE}[[alternatives]]", "say that the suppliers differ"),
        (f"{V2}[[alternatives]]\n[[alternatives]]\nown_factors = 1", "`alternatives.2.own_factors`: is not a list"),
        (f"{V2}[[alternatives]]\nplant.motors = 'wind'\n[[alternatives]]", "`alternatives.1.plant.motors`"),
        (JOB, "must be one to six tables"),
        (JOB + "[[alternatives]]\n" * 7, "must be one to six tables"),
        ("[[alternatives]]", "`job`: must hold quantity"),
        (JOB.replace("1", "0") + "[[alternatives]]", "`job.quantity`: 0 is out of range"),
        (f"{JOB}[[alternatives]]\nlaying.quantity = 9", "belongs to the whole comparison"),
        (f"{JOB}[[alternatives]]\n[[alternatives]]\nplant.motors = 'wind'", "`alternatives.2.plant.motors`"),
    ],
)
def test_a_bad_comparison_is_named_with_its_fault(text, message):
    with pytest.raises(InventoryError, match=rf"^bad\.toml: .*{re.escape(message)}"):
        parse_stored(text.encode(), "bad.toml")


def test_a_comparison_in_a_project_gives_a_scenario_for_each_alternative(tmp_path):
    folder = copy_bundled(tmp_path)
    (folder / "tender.toml").write_text(f"{SAVED.read_text()}[[alternatives]]\nmaterials.fine_1.share_pct = 1")
    (folder / "tender (A).toml").write_text("name = 'namesake'")
    tables = evaluate_folder(folder)
    statuses = {row["scenario"]: row["status"] for row in tables["lca_scenarios"] if "tender" in row["file"]}
    assert (len(statuses), statuses["tender (B)"], statuses["tender (D)"]) == (5, "ok", "failed")
    own = {(row["factor_file"], row["factor_row"]) for row in tables["lca_terms"] if row["source"] == "Eurobitume 2012"}
    assert own == {("lca/tender.toml", None)}


def test_the_command_runs_a_comparison_and_warns_of_jobs_that_differ(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = CliRunner().invoke(main, ["lca", "run", "--json", str(SAVED)])
    assert [one["amounts"]["job_m2"] for one in json.loads(result.stdout)["scenarios"]] == approx([5000] * 3)
    assert "jobs differ" not in result.stderr
    Path("small.toml").write_text("laying.quantity = 2")
    result = CliRunner().invoke(main, ["lca", "run", str(SAVED), "small.toml"])
    assert "jobs differ" in result.stderr
    for text in ("the jobs differ: no comparison", "A1-A3 Product stage", "below the published range", "mol H+ e"):
        assert text in result.stdout


def test_only_complete_results_have_a_standing():
    results = {"A": run(NO_FACTOR), "B": run(), "C": run({"plant.burner_fuel": "natural_gas"})}
    assert standings(results, "climate", "t") == {
        "B": (2, None, "B"),
        "C": (1, approx(-100 * 5.91 / 65.47, abs=0.01), "B"),
    }
    assert standings(results, "acidification", "t") == {}


@pytest.mark.parametrize(("binder", "position"), [(465, "below"), (700, "within"), (2000, "above")])
def test_a_result_is_placed_against_the_declared_range(binder, position):
    placing = against_declarations(run(background=with_factors({BINDER: binder})))
    assert placing[:3] == (59.6, 114.4, position)
    assert (position in placing.text) == (position != "within") == bool(placing.text)


def test_a_partial_result_is_not_placed():
    assert against_declarations(run(NO_FACTOR)).position is None


def test_the_stated_shortfall_is_that_of_the_declarations():
    shortfalls = [round(100 - 100 * one.ours / one.declared) for one in DECLARATIONS]
    assert (min(shortfalls), max(shortfalls)) == (37, 53)


@pytest.mark.parametrize(
    ("source", "cautioned"),
    [("Orden Circular 3/2024 (EFAPAVE), via a third-party transcription", True), ("Orden Circular 3/2024", False)],
)
def test_the_first_releases_wording_of_a_source_is_cautioned_too(source, cautioned):
    background = {key: replace(factor, source=source) for key, factor in bundled_background().items()}
    assert ("nobody has checked" in standing_limits([run(background=background)])[-1]) == cautioned


@pytest.mark.parametrize(
    ("code", "texts"),
    [
        ("en", ["5 March 2026", "5,000 m² paved", "−28.0 % on A", "Machine load", "not checked against it"]),
        ("es", ["5 de marzo de 2026", "5.000 m² pavimentados", "−28,0 % respecto a A", "Carga de la", "sin cotejar"]),
    ],
)
def test_the_report_holds_all_that_it_rests_on(code, texts):
    html = report_html(saved(), bundled_background(), Language(code, "lca"), date(2026, 3, 5))
    for text in (*texts, "Eurobitume 2012", "CML v4.8 2016", "EPD-IES-0014655", "Euro VI", "mol H+ e/t"):
        assert text in html
    assert not re.search(r"<script|<link|src=|href=|url\(", html)


def test_the_spanish_report_has_no_english_unit():
    rows = [
        {"flow": "crushed_aggregate", "indicator": indicator, "value": 1, "unit": unit, "source": "x"}
        for indicator, unit in (("water_use", "m3 world e/t"), ("oxidants_a2", "g NMVOC e/t"))
    ]
    comparison = Comparison([Scenario().updated({"factors": rows})])
    html = report_html(comparison, bundled_background(), Language("es", "lca"), date(2026, 3, 5))
    assert "MJ/t de ligante" in html
    assert not re.search(r"t binder|world|NMVOC|Stage II|/day", html)
