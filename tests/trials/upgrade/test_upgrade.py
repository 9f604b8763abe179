"""The stored project of the first release, upgraded to today's bundle and to made-up later ones."""

import json
import shutil
import tomllib
from pathlib import Path

import pytest

from inventory_assets.audit.freeze import hashes_under
from inventory_assets.model.configuration.settings import load_config
from inventory_assets.model.names.provinces import provinces, regions
from inventory_assets.model.project import Project
from inventory_assets.trials.upgrade import install
from inventory_assets.trials.upgrade.defaults import adopt, new_defaults
from inventory_assets.trials.upgrade.files import file_groups
from inventory_assets.trials.upgrade.installed import RECORD, Installed
from tests.projects import build, edit, inventory, national, put

SETTINGS = "inventory.toml"
ROOFING = "roofing_production/2019-07_roofing"
LATER_SETTINGS = """format_version = 1
# The latest year with data.
last_year = 2025

[proxies]
paving = "population"
roofing = "state_roads"
# Counts are better.
tyre_wear = "population"

# Cutback follows hot mix.
[gaps.cutback_t]
method = "surrogate"
surrogate = "hot_mix_t"  # By hindcast.

[gaps.roofing_t]
method = "trend"
trend_years = 3
"""


@pytest.fixture
def bundle(first_release, tmp_path, monkeypatch):
    """A later release's data, which starts as the first's."""
    later = Project(tmp_path / "bundle")
    shutil.copytree(first_release.data_raw, later.data_raw)
    edit(later, SETTINGS, "last_year = 1991", "# last_year = 2022")
    shutil.copy(first_release.root / "workspace.yaml", later.root)
    monkeypatch.setattr(Project, "bundled", lambda: later)
    return later


def offered(project, bundle):
    groups = file_groups(load_config(project), Installed.in_project(project), Installed.of_bundle(bundle))
    return {group.title: group.left_because or group.action for group in groups if group.action}


def rename_roofing(bundle):
    for ending in (".csv", ".citation.toml"):
        (bundle.data_raw / f"{ROOFING}{ending}").rename(bundle.data_raw / f"roofing_production/2026-01_roofing{ending}")


def test_the_first_release_is_known_by_its_hashes(first_release, bundle):
    assert Installed.in_project(first_release) == Installed.of_bundle(bundle)


@pytest.mark.slow
def test_its_project_comes_to_hold_what_a_new_one_does(first_release):
    edit(first_release, SETTINGS, "last_year = 1991", "last_year = 1991  # Mine.")
    editions = hashes_under(first_release.editions)
    result = inventory(first_release, "upgrade", "--settings")
    assert result.exit_code == 0
    ours, new = (Installed.of_bundle(project) for project in (first_release, Project.bundled()))
    assert ours.files | {SETTINGS: ""} == new.files | {SETTINGS: ""}
    assert ours.defaults[SETTINGS] == new.defaults[SETTINGS] | {"last_year": 1991}
    assert "last_year = 1991  # Mine." in (first_release.data_raw / SETTINGS).read_text()
    assert national(build(first_release), "asphalt_plants", "CO", 1991)["emission_t"] == pytest.approx(4960)
    assert hashes_under(first_release.editions) == editions
    before = hashes_under(first_release.data_raw)
    assert "Nothing to upgrade" in inventory(first_release, "upgrade", "--settings").output
    assert hashes_under(first_release.data_raw) == before


@pytest.mark.slow
def test_a_dry_run_shows_what_would_move_and_writes_nothing(first_release, bundle):
    put(bundle, "asphalt_production/2026-01_more.csv", "year,hot_mix_t\n1990,26730000\n")  # It was 24.3 Mt.
    put(bundle, SETTINGS, LATER_SETTINGS)
    before = hashes_under(first_release.root)
    output = " ".join(inventory(first_release, "upgrade", "--dry-run").output.split())
    assert "asphalt_plants revised 1990 CO, NOx, SOx +10 %" in output
    assert "--settings would also adopt inventory.toml: proxies.paving" in output
    assert hashes_under(first_release.root) == before


@pytest.mark.slow
def test_what_would_outrank_or_break_the_users_work_is_left_out(first_release, bundle):
    put(first_release, "asphalt_production/2025-06_mine.csv", "year,hot_mix_t\n1990,25000000\n")
    put(first_release, "factors/mine.csv", "source,pollutant,value,unit\nasphalt_plants,CO,100,g/t\n")
    put(bundle, "asphalt_production/2026-01_newer.csv", "year,hot_mix_t\n1990,26000000\n")
    put(bundle, "asphalt_production/2026-01_other.csv", "year,hot_mix_t\n1991,26000000\n")
    put(bundle, "factors/2026-01_finer.csv", "source,year,pollutant,value,unit\nasphalt_plants,1990,CO,300,g/t")
    put(bundle, "factors/2026-01_quarry.csv", "source,pollutant,value,unit\nquarry,TSP,1,g/t\n")
    settings = (first_release.data_raw / SETTINGS).read_bytes()
    output = inventory(first_release, "upgrade").output
    assert "2026-01_newer.csv: it would outrank values of your asphalt_production/2025-06_mine.csv" in output
    assert "2026-01_finer.csv: it would outrank values of your factors/mine.csv" in output
    assert "2026-01_quarry.csv: the project would not build with it" in output
    build(first_release)
    found = [national(first_release, "asphalt_plants", "CO", year)["emission_t"] for year in (1990, 1991)]
    assert found == pytest.approx([2500, 2600])
    assert (first_release.data_raw / SETTINGS).read_bytes() == settings
    assert len(offered(first_release, bundle)) == 3  # They are offered again next time.


@pytest.mark.slow
def test_a_communitys_total_never_overrules_the_users_provinces(first_release, bundle):
    put(first_release, "fleet/mine.csv", "year,province,category,vehicles\n" + cars("2010", provinces()))
    totals = "year,community,category,vehicles\n" + cars("2010", regions())
    put(bundle, "fleet/2026-01_communities.csv", totals)
    edit(first_release, SETTINGS, "last_year = 1991", 'last_year = 1991\nfiles."fleet/mine.csv".vintage = "2025-01"')
    output = " ".join(inventory(first_release, "upgrade").output.split())
    assert "2026-01_communities.csv: it would outrank values of your fleet/mine.csv" in output


def cars(year, places):
    return "".join(f"{year},{code},passenger_car,400000\n" for code in places)


def test_only_untouched_files_are_replaced_renamed_or_removed(first_release, bundle):
    hot_mix, liquid = "asphalt_production/2025-03_hot_mix.csv", "asphalt_production/2022-03_liquid_asphalt.csv"
    fleet, old = "fleet/2022-06_national_fleet.csv", "asphalt_production/2022-03_hot_mix.csv"
    for name in (hot_mix, liquid, fleet):
        edit(bundle, name, "\n1991,", "\n\n1991,")
    rename_roofing(bundle)
    for path in bundle.data_raw.glob("asphalt_production/2022-03_hot_mix.*"):
        path.unlink()
    for name in ("what_if/a/factors/x.csv", "what_if/b/inventory.toml", "boundaries/2026-01_finer.geojson"):
        (bundle.data_raw / name).parent.mkdir(parents=True, exist_ok=True)
        put(bundle, name, "bundled")
    edit(first_release, hot_mix, "13100000", "13100001")
    (first_release.data_raw / liquid).unlink()
    put(first_release, fleet, (first_release.data_raw / fleet).read_bytes().replace(b"\n", b"\r\n"))
    put(first_release, "boundaries/2025-01_mine.geojson", "{}")
    (first_release.data_raw / "what_if/b/mileage").mkdir(parents=True)
    put(first_release, "what_if/b/mileage/mine.csv", "mine")
    assert offered(first_release, bundle) == {
        hot_mix: "you edited it",
        liquid: "you deleted it",
        fleet: "replace",
        old: "remove",
        f"{ROOFING}.csv -> roofing_production/2026-01_roofing.csv": "rename",
        "what_if/a/": "add",
        "what_if/b/": "you made your own",
        "boundaries/2026-01_finer.geojson": "it could outrank your boundaries/2025-01_mine.geojson",
    }


def test_a_deleted_file_does_not_come_back_under_a_new_name(first_release, bundle):
    rename_roofing(bundle)
    (first_release.data_raw / f"{ROOFING}.csv").unlink()
    assert list(offered(first_release, bundle).values()) == [f"you deleted {ROOFING}.csv"]


def test_init_records_what_it_installed(bundle, tmp_path):
    put(bundle, "asphalt_production/2026-01_more.csv", "year,hot_mix_t\n2023,18000000\n")
    put(bundle, "asphalt_production/2026-02_more.csv", "year,hot_mix_t\n2024,18000000\n")
    project = Project(tmp_path / "new")
    assert inventory(project, "init", project.root).exit_code == 0
    (project.data_raw / "asphalt_production/2026-01_more.csv").unlink()
    edit(bundle, "asphalt_production/2026-02_more.csv", "18000000", "19000000")
    assert list(offered(project, bundle).values()) == ["you deleted it", "replace"]
    (project.root / RECORD).write_text(json.dumps({"format_version": 2}))
    assert "later release" in inventory(project, "upgrade").output


@pytest.mark.parametrize(
    "mine",
    [
        '# Mine.\r\n[proxies]\r\nroofing = "all_roads"\r\npaving = "state_roads" # Kept.\r\n\r\n# Of roofing.\r\n'
        '[gaps.roofing_t]\r\nmethod = "interpolate"',
        '\ufeffproxies = { roofing = "all_roads" }  # Mine.\ngaps = { roofing_t = { method = "interpolate" } }\n',
        'proxies.roofing = "all_roads"\ngaps.roofing_t.method = "interpolate"\n# Mine.\n',
    ],
)
def test_defaults_are_adopted_around_the_users_choices_and_comments(first_release, bundle, mine):
    put(bundle, SETTINGS, LATER_SETTINGS)
    put(first_release, SETTINGS, mine)
    then = Installed.in_project(first_release)
    defaults = new_defaults(first_release, SETTINGS, then, Installed.of_bundle(bundle))
    text = adopt(first_release, bundle, then, [one for one in defaults if not one.left_because]).decode()
    assert tomllib.loads(text) == {
        "last_year": 2025,
        "proxies": {"roofing": "all_roads", "paving": "population", "tyre_wear": "population"},
        "gaps": {
            "roofing_t": {"method": "interpolate"},
            "cutback_t": {"method": "surrogate", "surrogate": "hot_mix_t"},
        },
    }
    assert "# Mine." in text and "# The latest year with data." in text
    if "[proxies]" in mine:
        assert '"population" # Kept.\r\n' in text and "# Of roofing.\r\n[gaps.roofing_t]" in text
        assert all(f"# {reason}" in text for reason in ("Counts are better.", "Cutback follows", "By hindcast."))


@pytest.mark.parametrize("moves", range(3))
def test_an_interrupted_upgrade_is_finished_by_the_next(first_release, bundle, monkeypatch, moves):
    rename_roofing(bundle)
    now = Installed.of_bundle(bundle)
    edits = {name: (bundle.data_raw / name).read_bytes() for name in now.files if "2026-01" in name}
    edits |= {f"{ROOFING}.csv": None, f"{ROOFING}.citation.toml": None}
    replace, allowed = Path.replace, iter(range(moves))

    def interrupted(path, target):
        if next(allowed, None) is None:
            raise KeyboardInterrupt
        return replace(path, target)

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(Path, "replace", interrupted)
        install.install(first_release, edits, now)
    assert "interrupted" in inventory(first_release, "upgrade", "--dry-run").output
    assert "Finished a change" in inventory(first_release, "upgrade").output
    assert Installed.of_bundle(first_release).files | {SETTINGS: ""} == now.files | {SETTINGS: ""}
    assert not list(first_release.root.glob(".upgrade*"))
