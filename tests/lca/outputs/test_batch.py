"""A folder of scenarios as warehouse rows."""

import json
from collections import Counter

import pytest
from pytest import approx

from inventory_assets.lca.outputs.batch import evaluate_folder
from inventory_assets.lca.outputs.tables import TABLES
from tests.lca.helpers import BUNDLED, HEADER, copy_bundled

EXAMPLES = ["default", "half_warm_gas", "high_reclaimed", "warm_mix"]
TYPES = {"text": str, "float": float, "int": int}


@pytest.fixture
def folder(tmp_path):
    return copy_bundled(tmp_path)


def scenarios(tables, status):
    return {row["scenario"]: row for row in tables["lca_scenarios"] if row["status"] == status}


def climate_of(tables, scenario):
    rows = tables["lca_impacts"]
    return next(row["per_t"] for row in rows if (row["scenario"], row["category"]) == (scenario, "climate"))


def test_the_bundled_scenarios_run_without_a_warning():
    tables = evaluate_folder(BUNDLED)
    assert [(row["scenario"], row["status"], row["message"]) for row in tables["lca_scenarios"]] == [
        (name, "ok", "") for name in EXAMPLES
    ]
    assert climate_of(tables, "default") == approx(65.47, abs=0.005)


def test_rows_follow_their_declarations(folder):
    (folder / "broken.toml").write_text("plant = 1")
    (folder / "launchpad.toml").write_text("plant.motors = 'grid'")
    tables = evaluate_folder(folder, {"plant.measured.burner_fuel_kg_per_t": 7})
    assert list(tables) == [table.name for table in TABLES]
    for table in TABLES:
        rows = tables[table.name]
        assert len({tuple(row[column] for column in table.key) for row in rows}) == len(rows) > 0
        for row in rows:
            assert list(row) == table.column_names
            for column in table.columns:
                value = row[column.name]
                assert column.nullable if value in (None, "") else type(value) is TYPES[column.type], column


def test_each_impact_is_the_sum_of_its_terms_and_each_term_leads_to_its_row():
    tables = evaluate_folder(BUNDLED)
    lines = next(BUNDLED.glob("*.csv")).read_text(encoding="utf-8").splitlines()
    sums = Counter()
    for term in tables["lca_terms"]:
        sums[term["scenario"], term["category"]] += term["per_t"] or 0
        assert (term["per_t"] is None) == (term["quality"] == "missing")
        if term["factor"] is not None:
            assert term["per_t"] == approx(term["amount"] * term["factor"] * term["weight"])
            assert lines[term["factor_row"] - 1].startswith(f"{term['flow']},{term['indicator']},")
    for row in tables["lca_impacts"]:
        assert row["known_per_t"] == approx(sums[row["scenario"], row["category"]])
        assert (row["status"] == "partial") == (row["per_t"] is None) == (row["job"] is None) == bool(row["missing"])
        if row["status"] == "complete":
            modules = [row[f"a{number}_per_t"] for number in range(1, 6)]
            assert (sum(modules), sum(modules[:3])) == approx((row["per_t"], row["a1_a3_per_t"]))


def test_bad_files_fail_alone_and_leave_no_path(folder, tmp_path):
    (folder / "site").mkdir()
    (folder / "site" / "far.toml").write_text("laying.distance_km = 120")
    (folder / "site" / "thin.toml").write_text("materials.fine_1.share_pct = 1")
    (folder / "binary.toml").write_bytes(b"\x81\x00\xff")
    (folder / "deep.toml").write_text("a = " + "[" * 5000)
    (folder / "long.toml").write_text("laying.distance_km = " + "9" * 5000)
    try:
        (folder / "gone.toml").symlink_to(tmp_path / "nowhere")
    except OSError:
        pytest.skip("Windows allows links only to some users")
    (folder / "declaration.pdf").write_bytes(b"%PDF")
    for passed_over in (".hidden.toml", "~$ours.xlsx", ".~lock.ours.csv#"):
        (folder / passed_over).write_text("?")
    tables = evaluate_folder(folder)
    failed = scenarios(tables, "failed")
    assert set(failed) == {"site/thin", "binary", "deep", "long", "gone", "lca/declaration.pdf"}
    assert failed["site/thin"]["message"].startswith("lca/site/thin.toml: `materials.*.share_pct`")
    assert set(scenarios(tables, "ok")) == {*EXAMPLES, "site/far"}
    assert climate_of(tables, "site/far") == approx(65.47 + 4.66, abs=0.01)
    assert str(tmp_path) not in json.dumps(tables)
    assert evaluate_folder(folder) == tables


def test_broken_factors_give_no_figure(folder):
    (folder / "ours.csv").write_text(f"{HEADER}cement,climate,many,kg CO2e/t")
    tables = evaluate_folder(folder)
    failed = scenarios(tables, "failed")
    assert list(failed) == ["lca/ours.csv", *EXAMPLES]
    assert "row 2" in failed["lca/ours.csv"]["message"]
    assert "lca/ours.csv" in failed["default"]["message"]
    assert tables["lca_impacts"] == []


def test_a_missing_folder_gives_empty_tables(tmp_path):
    assert evaluate_folder(tmp_path / "lca") == {table.name: [] for table in TABLES}


@pytest.mark.parametrize("overrides", [{"plant.temperature_c.mix": 175}, {"plant": {"temperature_c": {"mix": 175}}}])
def test_overrides_add_a_scenario(overrides):
    tables = evaluate_folder(BUNDLED, overrides)
    assert list(scenarios(tables, "ok")) == [*EXAMPLES, "launchpad"]
    assert climate_of(tables, "launchpad") == approx(65.47 + 1.48, abs=0.01)


def test_overrides_sit_on_their_base():
    tables = evaluate_folder(BUNDLED, {"plant.burner_fuel": "fuel_oil"}, base="half_warm_gas")
    assert climate_of(tables, "launchpad") == approx(65.47 - 8.14, abs=0.01)


@pytest.mark.parametrize(
    ("overrides", "base", "message"),
    [
        ({"plant.motor": "grid"}, None, "Did you mean plant.motors?"),
        ({"plant.motors": "grid"}, "warm_mx", "Did you mean warm_mix?"),
        ({1: [2]}, None, "`1`: is not a known key"),
    ],
)
def test_bad_overrides_fail_alone(overrides, base, message):
    tables = evaluate_folder(BUNDLED, overrides, base)
    assert message in scenarios(tables, "failed")["launchpad"]["message"]
    assert list(scenarios(tables, "ok")) == EXAMPLES
