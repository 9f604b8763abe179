"""`inventory what-if NAME --adopt`. The figures are made up, and worked by hand."""

import gzip

import pytest

from inventory_assets.lineage.hashing import sha256_of
from inventory_assets.model.configuration.settings import load_config
from inventory_assets.model.project import Project
from inventory_assets.trials import adoption
from inventory_assets.trials.upgrade import install
from tests.projects import build, inventory, national, put

SOURCE = """
[road_marking]
name = "Road marking"
nfr = "2D3d"
snap = "06.01.09"
activity = { solvent_paint = "paint_t" }
proxy = "population"
other_pollutants = "NA"
"""


def factor(kg_per_t):
    return f"source,category,pollutant,value,unit\nroad_marking,solvent_paint,NMVOC,{kg_per_t},kg/t\n"


@pytest.fixture
def paint(tmp_path):
    """A project of one source, which emits 12 kt x 200 kg/t in 1990."""
    project = Project(tmp_path / "paint")
    put(project, "sources.toml", SOURCE)
    put(project, "inventory.toml", "# Our settings.\nlast_year = 1991\n")
    people = Project.bundled().data_raw / "population/2024-01_population.csv"
    put(project, f"population/{people.name}", people.read_bytes())
    put(project, "population/2024-01_population.citation.toml", people.with_suffix(".citation.toml").read_bytes())
    put(project, "other_activity/paint.csv", "year,series,value,unit\n1990,paint_t,12,kt\n")
    put(project, "factors/road_marking.csv", factor(200))
    return project


def adopt(project, name):
    result = inventory(project, "what-if", name, "--adopt")
    assert result.exit_code == 0, result.output
    return result.output


def nmvoc(project, year=1990):
    return national(build(project), "road_marking", "NMVOC", year)["emission_t"]


def contents(project):
    return {path: sha256_of(path) for path in project.root.rglob("*") if path.is_file() and path.name != "build.lock"}


@pytest.mark.slow
@pytest.mark.parametrize("name", ["low.csv", "2001-01_low.csv"])
def test_its_files_outrank_an_undated_one_and_a_later_file_outranks_both(paint, name):
    put(paint, f"what_if/low/factors/{name}", factor(50))
    assert "dated    factors/road_marking.csv" in adopt(paint, "low")
    assert not (paint.data_raw / "what_if").exists()
    assert (paint.data_raw / "inventory.toml").read_text().startswith("# Our settings.\nlast_year = 1991\n")
    assert nmvoc(paint) == pytest.approx(600)
    put(paint, "factors/2099-01_later.csv", factor(100))
    assert nmvoc(paint) == pytest.approx(1200)


@pytest.mark.slow
def test_its_bases_and_settings_come_with_it_and_what_it_replaces_is_kept(paint):
    put(paint, "factors/road_marking.citation.toml", 'quality = "assumed"')
    put(paint, "what_if/base/factors/road_marking.csv", factor(100))
    put(paint, "what_if/base/inventory.toml", 'description = "A base"\ngaps.paint_t.method = "carry_forward"\n')
    put(paint, "what_if/top/factors/2001-01_top.csv", factor("1.500").replace("kg/t", "g/t"))
    put(
        paint,
        "what_if/top/inventory.toml",
        'based_on = "base"\n[files."what_if/top/factors/2001-01_top.csv"]\ndecimal = ","\n',
    )
    put(paint, "what_if/base/other_activity/more.csv", "year,series,value,unit\n1980,paint_t,7,kt\n")
    put(paint, "what_if/top/other_activity/more.csv", "year,series,value,unit\n1981,paint_t,8,kt\n")
    put(paint, "what_if/other/inventory.toml", 'description = "Another"\nbased_on = "base"\n')
    adopt(paint, "top")
    assert nmvoc(paint, 1991) == pytest.approx(18)
    assert load_config(paint).settings.description == ""
    assert (paint.data_raw / "what_if/other/inventory.toml").read_text() == 'description = "Another"\n'
    (kept,) = (paint.root / "before_adoption").iterdir()
    assert (kept / "factors/road_marking.csv").read_text() == factor(200)
    assert "1980" in (kept / "what_if/base/other_activity/more.csv").read_text()
    assert not (paint.data_raw / "factors/road_marking.citation.toml").exists()


@pytest.mark.parametrize(
    ("name", "content", "expected"),
    [
        ("inventory.toml", "last_year = 2040", "It is a projection to 2040"),
        ("other_activity/plan.csv", "year,series,value,unit\n2040,paint_t,9,kt\n", "nothing was changed"),
        ("factors/low.csv", factor("-1"), "negative"),
    ],
)
def test_one_that_the_project_could_not_hold_changes_nothing(paint, name, content, expected):
    put(paint, f"what_if/low/{name}", content)
    before, result = contents(paint), inventory(paint, "what-if", "low", "--adopt")
    assert (result.exit_code, expected in result.output, contents(paint)) == (1, True, before)


@pytest.mark.slow
def test_the_proof_refuses_a_move_that_would_give_other_figures(paint, monkeypatch):
    put(paint, "what_if/low/factors/2001-01_low.csv", factor(50))
    monkeypatch.setattr(adoption, "_vintages", lambda _: {})
    before, result = contents(paint), inventory(paint, "what-if", "low", "--adopt")
    assert "would give 2,400 t where the what-if gives 600 t" in result.output
    assert contents(paint) == before


@pytest.mark.slow
def test_an_interrupted_adoption_is_finished_by_the_next(paint, monkeypatch):
    put(paint, "what_if/low/factors/low.csv", factor(50))
    with monkeypatch.context() as patched:
        patched.setattr(install, "finish", lambda _: None)
        adopt(paint, "low")
    assert "Finished a change that was interrupted" in adopt(paint, "low")
    assert nmvoc(paint) == pytest.approx(600)


def test_a_packed_file_does_not_inherit_the_citation_of_the_one_it_replaces(paint):
    (paint.data_raw / "factors/road_marking.csv").unlink()
    put(paint, "factors/ours.csv.gz", gzip.compress(factor(200).encode()))
    citation = put(paint, "factors/ours.citation.toml", 'publisher = "The earlier one"')
    put(paint, "what_if/low/factors/ours.csv.gz", gzip.compress(factor(50).encode()))
    adopt(paint, "low")
    assert not citation.exists()
