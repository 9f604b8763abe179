"""What becomes of each row, in the warehouse and in the commands that try a file."""

import json

import pytest

from tests.projects import build, copy_project, inventory, put, query

FACTOR = "source,category,fuel,pollutant,value,unit\n"
FILES = {
    "other_activity/fuel.csv": "year,series,value,unit\n2022,road_feul_t,28000,kt\n",
    "factors/filters.csv": "source,technology,pollutant,efficiency\npaving,cyclone,TSP,0.5\n",
    "factors/mix.csv": "category,fuel,mileage_share\nbus,electric,0.2\nbus,diesel,0.8\n"
    "light_duty,electric,0.25\nlight_duty,diesel,0.75\n",
    "mileage/means.csv": "year,category,mean_mileage_km\n2022,light_duty,14000\n2023,light_duty,14000\n",
    "mileage/2025-01_total.csv": "year,category,mileage_km\n2023,light_duty,25000000000\n",
    "factors/ranges.csv": "source,pollutant,usual_low,usual_high,unit\npaving,NMVOC,14,15,g/t\npaving,TSP,,,g/t\n",
    "factors/2026-01_vans.csv": f"{FACTOR}road_abrasion,light_duty,electric,TSP,0.02,g/km\n"
    "road_abrasion,light_duty,diesel,TSP,0.016,g/km\nroad_abrasion,light_duty,lpg,TSP,0.016,g/km\n",
    "factors/2026-06_vans.csv": f"{FACTOR}road_abrasion,light_duty,,TSP,0.018,g/km\n",
    "roofing_production/2001-01_old.csv": "year,roofing_t\n2016,123456\n",
    "roofing_production/next.csv": "year,roofing_t\n2026,150000\n",
}


@pytest.fixture(scope="module")
def ours(once, built):
    def make(folder):
        project = copy_project(built, folder)
        put(project, "inventory.toml", "last_year = 2024\n" + (built.data_raw / "inventory.toml").read_text("utf-8"))
        for name, content in FILES.items():
            put(project, name, content)
        typo = 'table = "roofing_production"\nwhere = {year = 2016}\nprinted = 1\ncorrected = 2\nreason = "A test"'
        put(project, "corrections.toml", (built.data_raw / "corrections.toml").read_text("utf-8") + f"\n[typo]\n{typo}")
        build(project)

    return once("accounted", make)


def warnings(project):
    rows = query(project, "SELECT message FROM check_results WHERE check_name = 'every_row_is_used' AND NOT passed")
    return [line for row in rows for line in row["message"].splitlines()]


def test_every_bundled_value_has_a_use_and_none_raises_a_warning(built):
    uses = query(built, "SELECT use, count(*) AS n, count(use_reason) AS reasons FROM input_values GROUP BY use")
    assert {row["use"] for row in uses} <= {"used", "outranked", "outside_years", "compared", "unused"}
    assert all(row["reasons"] == (0 if row["use"] == "used" else row["n"]) for row in uses)
    assert query(built, "SELECT DISTINCT use FROM input_values WHERE table_name LIKE 'published%'") == [
        {"use": "compared"}
    ]
    assert warnings(built) == []


@pytest.mark.parametrize(
    ("file", "row", "use", "said"),
    [
        ("other_activity/fuel.csv", 2, "unused", "Did you mean road_fuel_t?"),
        ("factors/filters.csv", 2, "unused", "has a share of cyclone"),
        ("factors/mix.csv", 2, "unused", "No factor tells these classes of buses apart"),
        ("factors/mix.csv", 4, "used", None),
        ("mileage/means.csv", 2, "unused", "has no fleet of light-duty vehicles"),
        ("mileage/means.csv", 3, "unused", "Even so it replaces a value of mileage/2025-01_total.csv"),
        ("factors/2026-01_vans.csv", 3, "used", None),
        ("factors/2026-01_vans.csv", 4, "unused", "is of its class"),
        ("factors/2026-06_vans.csv", 2, "outranked", "factors/2026-01_vans.csv, rows 2-3. To replace them"),
        ("roofing_production/next.csv", 2, "outside_years", "covers 1990-2024"),
    ],
)
def test_a_row_says_what_became_of_it_and_warns_if_that_is_a_surprise(ours, file, row, use, said):
    (found,) = query(ours, "SELECT use, use_reason FROM input_values WHERE file = ? AND row_number = ?", file, row)
    assert found["use"] == use
    assert said in found["use_reason"] if said else found["use_reason"] is None
    warned = [line for line in warnings(ours) if line.startswith(f"{file}, row") and said and said in line]
    assert bool(warned) == (use in ("unused", "outranked"))


def test_a_file_that_a_bundled_one_replaces_is_named(ours):
    (run,) = query(ours, "FROM superseded_rows WHERE file = 'roofing_production/2001-01_old.csv'")
    assert (run["by_file"], run["first_row"]) == ("roofing_production/2019-07_roofing.csv", 2)
    assert any("2001-01_old.csv, row 2: outranked" in line and "after 2019-07" in line for line in warnings(ours))


def test_a_hidden_range_a_blank_row_and_a_correction_that_finds_nothing_are_named(ours):
    assert any(line.startswith("factors/ranges.csv, row 2: outranked") for line in warnings(ours))
    assert any(line.startswith("factors/ranges.csv, row 3: unused. It holds no value") for line in warnings(ours))
    assert any(line.startswith("corrections.toml, row") and "typo finds no value" in line for line in warnings(ours))


def test_a_what_if_that_only_moves_provinces_says_so(project):
    put(project, "what_if/a/inventory.toml", 'proxies.paving = "population"')
    assert "paving is shared otherwise among the provinces" in inventory(project, "what-if", "a").output


def test_check_says_why_nothing_changes(built, tmp_path):
    (tmp_path / "fuel.csv").write_text(FILES["other_activity/fuel.csv"])
    output = inventory(built, "check", tmp_path / "fuel.csv").output
    assert "No national figure would change." in output
    assert "other_activity/fuel.csv, row 2: unused." in output


@pytest.mark.slow
def test_a_what_if_accounts_for_its_rows_and_an_unchecked_factor_for_its_own_tonnes(project):
    put(
        project,
        "what_if/a/factors/ours.csv",
        "source,category,fuel,pollutant,value,unit\n"
        "road_abrasion,bus,electric,PM10,0.04,g/km\nroad_abrasion,bus,,TSP,0.076,g/km\n",
    )
    put(project, "what_if/a/factors/mix.csv", "category,fuel,mileage_share\nbus,electric,0.25\nbus,diesel,0.75\n")
    put(project, "what_if/a/lca/notes.txt", "")
    put(project, "what_if/a/inventory.toml", "last_year = 1990")
    found = json.loads(inventory(project, "what-if", "a", "--json").stdout)
    assert [(row["file"][10:], row["rows"], row["use"]) for row in found["rows"]] == [
        ("factors/mix.csv", "2-3", "used"),
        ("factors/ours.csv", "2", "used"),
        ("factors/ours.csv", "3", "used"),
        ("lca/notes.txt", None, "unused"),
    ]
    assert "the same value already" in found["rows"][2]["use_reason"]
    (km,) = query(project, "SELECT value FROM mileage WHERE year = 1990 AND category = 'bus'")
    (unchecked,) = (line for line in found["warnings"] if "unchecked" in line)
    assert float(unchecked.split("It makes ")[1].split()[0]) == pytest.approx(km["value"] * 0.25 * 0.04e-6, rel=1e-5)
