"""Findings from a slip to an edition: what a build says, what is open, and what accepting does."""

import json
import shutil

import pytest

from inventory_assets.audit.review.last_build import published_with_summary
from inventory_assets.model.configuration.settings import load_config
from inventory_assets.model.project import Project
from tests.projects import FIXTURES, build, copy_project, edit, findings, inventory, put, query

OURS = "asphalt_production/2026-12_hot_mix.csv"


def set_2024(project, tonnes):
    put(project, OURS, f"year,hot_mix_t\n2024,{tonnes}\n")
    return project


def summary(project):
    """By title."""
    return {one.title: one for one in published_with_summary(load_config(project), lambda: build(project))}


def kinds(project):
    return [(one["check"], one["years"]) for one in findings(project)]


@pytest.fixture(scope="session")
def _slipped(once, built):
    return once("tenfold hot mix", lambda folder: build(set_2024(copy_project(built, folder), 170_000_000)))


@pytest.fixture
def slipped(_slipped, tmp_path):
    return copy_project(_slipped, tmp_path / "slipped")


def test_a_new_project_has_nothing_open_and_each_bundled_acceptance_is_needed(built):
    assert inventory(built, "review", "--check").exit_code == 0
    listed = json.loads(inventory(built, "review", "--all", "--json").stdout)
    assert {(one["status"], one["bundled"], bool(one["reason"])) for one in listed["findings"]} == {
        ("accepted", True, True)
    }
    assert listed["unmatched"] == []


@pytest.mark.slow
def test_a_slip_is_one_new_finding_and_then_the_changes_with_their_cause(project):
    said = summary(set_2024(project, 170_000_000))
    assert list(said)[:3] == ["New findings", "Largest changes since the last build", "Latest results, in tonnes"]
    ((_, text),) = said["New findings"].findings
    assert f"from 18,600,000 t in 2023 to 170,000,000 t, or +814 % (2024). Check {OURS}, row 2" in text
    plants, paving = said["Largest changes since the last build"].items
    assert plants.startswith("asphalt plants: CO in 2024 from 3,400 t to 34,000 t (+900 %)")  # At 200 g/t.
    assert paving.endswith(f"Cause: {OURS}, row 2.")
    assert "+" not in str(said["Latest results, in tonnes"].rows)

    edit(project, "inventory.toml", 'paving = "state_roads"', 'paving = "population"')
    edit(project, "inventory.toml", '# language = "es"', 'language = "es"')
    said = summary(project)
    assert list(said)[:2] == ["Hallazgos que siguen abiertos", "Mayores cambios desde el último cálculo"]
    assert "mezcla en caliente pasa de 18.600.000 t" in said["Hallazgos que siguen abiertos"].findings[0][1]
    (moved,) = said["Mayores cambios desde el último cálculo"].items
    assert (moved.startswith("pavimentado, sobre todo en "), "proxies.paving" in moved) == (True, True)


@pytest.mark.slow
def test_accepting_recalculates_nothing_and_lapses_when_the_finding_grows(slipped):
    (jump,), before = findings(slipped), slipped.database.read_bytes()
    assert inventory(slipped, "review", "--check").exit_code == 1
    for wrong in ((jump["id"], "--reason", " "), ("f000000", "--reason", "Why"), ("units_agree", "--reason", "Why")):
        assert inventory(slipped, "accept", *wrong).exit_code == 2
    reason = 'ASEFMA dice "sí" \\ <b>'
    assert inventory(slipped, "accept", jump["id"], "--reason", reason).exit_code == 0
    assert inventory(slipped, "review", "--check").exit_code == 0
    assert [one["reason"] for one in findings(slipped, "--all") if not one["bundled"]] == [reason]
    assert (inventory(slipped, "status", "--check").exit_code, slipped.database.read_bytes() == before) == (0, True)

    (grown,) = findings(build(set_2024(slipped, 180_000_000)))
    assert (grown["id"], grown["lapsed"]) == (jump["id"], True)
    assert inventory(set_2024(slipped, 17_500_000), "review", "--check").exit_code == 1
    assert f"no longer match anything\n  [{jump['id']}]" in inventory(build(slipped), "review").output


@pytest.mark.slow
def test_freeze_and_the_annexes_name_what_is_open_and_strict_stops_them(slipped, tmp_path):
    (jump,), out = findings(slipped), tmp_path / "annex.xlsx"
    put(slipped, "what_if/later/inventory.toml", "last_year = 2025")
    put(slipped, "inbox/waiting.csv", "not a table")
    annexes = ("export", "nfr", "--out", out), ("export", "projections", "--wm", "later", "--out", out)
    for command in (*annexes, ("freeze", "e1")):
        out.unlink(missing_ok=True)
        stopped = inventory(slipped, *command, "--strict")
        assert (stopped.exit_code, jump["id"] in stopped.output) == (1, True)
        assert not out.exists()
        assert not (slipped.editions / "e1").exists()
        done = inventory(slipped, *command)
        assert (done.exit_code, f"Open finding {jump['id']}" in done.output) == (0, True)
    assert not (slipped.editions / "e1" / "data_raw" / "inbox").exists()

    inventory(slipped, "accept", jump["id"], "--reason", "A <b>record</b> year")
    assert inventory(slipped, *annexes[0], "--strict").exit_code == 0
    assert inventory(slipped, *annexes[0], "--strict", "--edition", "e1").exit_code == 1
    assert inventory(slipped, "freeze", "e2", "--strict").exit_code == 0
    (slipped.data_raw / "accepted.toml").unlink()
    assert inventory(slipped, "export", "report", "--edition", "e2", "--out", tmp_path / "r.html").exit_code == 0
    assert "A &lt;b&gt;record&lt;/b&gt; year" in (tmp_path / "r.html").read_text(encoding="utf-8")


@pytest.mark.slow
def test_a_recalculation_above_a_tenth_is_open_until_its_file_has_a_reason(project):
    inventory(project, "freeze", "e1")
    assert kinds(build(set_2024(project, 18_700_000))) == []  # 17 Mt and a tenth.
    (finding,) = findings(build(set_2024(project, 19_000_000)))
    assert (finding["check"], finding["years"]) == ("recalculations_have_reasons", [2024])
    assert (finding["size"], finding["sources"]) == (pytest.approx(200 / 17), ["asphalt_plants", "paving"])
    put(project, OURS.replace(".csv", ".citation.toml"), 'reason = "The final figure."')
    assert kinds(build(project)) == []


@pytest.mark.slow
def test_an_accepted_recalculation_lapses_when_its_file_changes_however_little(project):
    inventory(project, "freeze", "e1")
    put(project, OURS, "year,hot_mix_t\n2023,22000000\n2024,19000000\n")  # From 18.6 and 17 Mt.
    (finding,) = findings(build(project))
    inventory(project, "accept", finding["id"], "--reason", "Revised upward")
    assert findings(project) == []
    assert "1. Revised upward" in inventory(project, "diff", "e1", "--submission").output
    put(project, OURS, "year,hot_mix_t\n2023,22000000\n2024,15000000\n")
    assert [(one["id"], one["lapsed"]) for one in findings(build(project))] == [(finding["id"], True)]
    assert f"changed since: {OURS}" in inventory(project, "review").output
    assert f"1. {OURS}" in inventory(project, "diff", "e1", "--submission").output


@pytest.mark.slow
def test_freezing_gives_no_reason_for_a_recalculation(project):
    inventory(project, "freeze", "e1")
    (finding,) = findings(build(set_2024(project, 19_000_000)))
    for name in ("draft", "second-draft"):
        assert inventory(project, "freeze", name).exit_code == 0
        assert [one["id"] for one in findings(project)] == [finding["id"]]
    assert inventory(project, "freeze", "e2", "--strict").exit_code == 1
    inventory(project, "accept", finding["id"], "--reason", "The final figure")
    assert inventory(project, "freeze", "e2", "--strict").exit_code == 0
    assert findings(project) == []


@pytest.mark.slow
def test_the_cause_of_a_changed_sum_is_all_of_its_rows(project):
    recipe = f'[files."{OURS}"]\ncolumns = {{ year = "year", t = "hot_mix_t" }}\nadd_up = ["zone"]\n'
    put(project, "inventory.toml", (project.data_raw / "inventory.toml").read_text() + recipe)
    put(project, OURS, "year,zone,t\n2024,north,9000000\n2024,south,8500000\n")
    assert summary(project)["Largest changes since the last build"].items[0].endswith(f"{OURS}, rows 2-3.")


@pytest.mark.slow
def test_two_files_behind_one_recalculation_are_one_finding(project):
    inventory(project, "freeze", "e1")
    put(project, "factors/ours.csv", "source,pollutant,value,unit,first_year\nasphalt_plants,NOx,39,g/t,2024\n")
    (finding,) = findings(build(set_2024(project, 18_500_000)))
    assert (OURS in finding["message"], "factors/ours.csv" in finding["message"]) == (True, True)
    assert finding["size"] == pytest.approx(100 * (39 / 35.6 * 18.5 / 17 - 1))


@pytest.mark.slow
def test_another_province_with_nothing_is_named_and_shows_beside_a_revised_total(project):
    rows = query(project, "SELECT province_code AS code, value FROM road_length")
    lengths = {row["code"]: row["value"] for row in rows} | {"28": 0, "51": 37}
    lines = [f"2022,{code},state,{km}" for code, km in lengths.items()]
    put(project, "road_length/ours.csv", "\n".join(["year,province_code,owner,length_km", *lines]))
    said = summary(set_2024(project, 17_500_000))
    (text,) = (text for _, text in said["New findings"].findings if text.startswith("paving"))
    assert text.endswith("has grown or changed since: Madrid.")
    changes = said["Largest changes since the last build"].items
    assert any(one.startswith("paving, most of all in Madrid") and "road_length/ours.csv" in one for one in changes)


@pytest.mark.slow
def test_an_unused_cell_is_named_and_not_the_row_whose_other_cell_is_used(project):
    file = "asphalt_production/2022-03_liquid_asphalt.csv"
    edit(project, file, "1990,210000,67200", "1990,211000,67200")
    assert findings(build(project)) == []
    edit(project, file, "1990,211000,67200", "1990,211000,67300")
    (finding,) = findings(build(project))
    assert f"{file}, row 2, `emulsion_t`: unused." in finding["message"]


@pytest.mark.slow
def test_a_lost_figure_stays_open_through_later_builds_and_shows_in_the_recalculations(project):
    inventory(project, "freeze", "e1")
    for year in (2024, 2023):
        (project.data_raw / f"asphalt_production/{year}-12_hot_mix_press.csv").unlink()
        assert kinds(build(project)) == [("no_figure_is_lost", list(range(year, 2025)))]
    assert "withdrawn (was 901)" in inventory(project, "diff", "--submission").output


@pytest.mark.slow
def test_without_an_edition_the_warehouse_remembers_what_it_had(project):
    edit(project, "inventory.toml", '[gaps.roofing_t]\nmethod = "carry_forward"', "")
    assert kinds(build(project)) == [("no_figure_is_lost", list(range(2018, 2025)))]
    assert kinds(build(set_2024(project, 17_100_000))) == [("no_figure_is_lost", list(range(2018, 2025)))]


@pytest.mark.slow
def test_a_province_with_one_zero_too_many_is_one_finding(project):
    rows = query(project, "SELECT province_code AS code, value FROM population WHERE year = 2020")
    lines = [f"2020,{row['code']},{row['value'] * (10 if row['code'] == '42' else 1):.0f}" for row in rows]
    put(project, "population/ours.csv", "\n".join(["year,province_code,population", *lines]))
    (finding,) = findings(build(project))
    assert (finding["check"], "Soria" in finding["message"]) == ("provincial_shares_are_steady", True)


def test_acceptances_that_cannot_be_read_hide_nothing_and_are_not_overwritten(slipped):
    (jump,) = findings(slipped)
    path = put(slipped, "accepted.toml", "[ours\n")
    for command in (("review",), ("accept", jump["id"], "--reason", "Why"), ("freeze", "e1", "--strict")):
        result = inventory(slipped, *command)
        assert (result.exit_code, "accepted.toml: is not valid TOML" in result.output) == (1, True)
    built = inventory(slipped, "build")
    assert (built.exit_code, "No acceptance counts" in built.output, path.read_text()) == (0, True, "[ours\n")


@pytest.mark.slow
def test_upgrade_adds_the_bundled_acceptances_beside_a_users_own(tmp_path):
    shutil.unpack_archive(FIXTURES / "project_v1_1.tar.xz", tmp_path, filter="data")
    project = Project.at(tmp_path)
    stored = findings(project)
    assert "paving: state_roads gives nothing to 8 provinces" in str(stored)
    first, *others = findings(build(project))
    assert others
    inventory(project, "accept", first["id"], "--reason", "Ours")
    assert inventory(project, "upgrade").exit_code == 0
    assert findings(build(project)) == []
    assert [one["reason"] for one in findings(project, "--all") if not one["bundled"]] == ["Ours"]
    edit(project, "accepted.toml", "[roofing-1994]", "[renamed]")
    inventory(project, "upgrade")
    assert "[roofing-1994]" not in (project.data_raw / "accepted.toml").read_text()
