"""The manual's links, commands and quoted figures."""

import re
from contextlib import chdir

import pytest
from click.testing import CliRunner

from inventory_assets.cli import main
from tests.manual.following import BLOCK, commands, follow, says, steps
from tests.projects import CHECKOUT, build, copy_project, edit, inventory, query

DOCS, README = CHECKOUT / "docs", CHECKOUT / "README.md"
PAGES, GUIDES = sorted(DOCS.rglob("*.md")), sorted((DOCS / "guides").glob("*.md"))
NUMBER = r"−?\d[\d,]*(?:\.\d+)?"


def prose(page):
    return BLOCK.sub("", page.read_text(encoding="utf-8"))


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def run(folder, arguments):
    with chdir(folder):
        result = CliRunner().invoke(main, arguments, catch_exceptions=False)
    return result.exit_code, result.output


@pytest.fixture(scope="session")
def after_step_two(once, built):
    def make(folder):
        project = copy_project(built, folder)
        edit(project, "inventory.toml", "# last_year = 2025", "last_year = 2025")
        assert inventory(build(project), "freeze", "2026").exit_code == 0

    return once("the manual's project", make)


@pytest.mark.parametrize("page", [README, *PAGES], ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", prose(page)):
        path = page.parent / target if target else page
        assert path.exists(), target
        assert not anchor or anchor in anchors(path), f"{target}#{anchor}"


def test_the_readme_lists_every_page():
    assert [page.name for page in PAGES if page.relative_to(CHECKOUT).as_posix() not in prose(README)] == []


def test_another_figure_is_not_taken_for_the_shown_one():
    assert says("NOx   2025\n  662.2 t, filled", "NOx ... 662.2 t")
    assert not says("NOx 2025 662.3 t", "NOx ... 662.2 t")
    assert not says("Error: NOx 2025 662.2 t", "NOx ... 662.2 t")


@pytest.mark.slow
@pytest.mark.parametrize("page", GUIDES, ids=lambda page: page.stem)
def test_a_guide_works_as_it_is_written(page, after_step_two, tmp_path):
    follow(page, copy_project(after_step_two, tmp_path / "project").root, run)


@pytest.mark.slow
def test_so_does_the_first_year_in_spanish(tmp_path):
    """`.ci/lowest-versions` follows the English one."""
    assert (follow(DOCS / "inicio-rapido.md", tmp_path, run) / "annex1.xlsx").exists()


def test_the_translation_takes_the_same_steps():
    english, spanish = (
        [command[:3] for kind, block, _ in steps(DOCS / name) if kind == "console" for command, _ in commands(block)]
        for name in ("first-year.md", "inicio-rapido.md")
    )
    assert english == spanish


@pytest.mark.parametrize("page", GUIDES, ids=lambda page: page.stem)
def test_a_guides_own_figures_are_printed_by_a_command_or_worked_out(page):
    text, printed = prose(page), "".join(block for _, block, _ in steps(page))
    for sum_, result in re.findall(rf"({NUMBER}(?: [×/−] \(?{NUMBER}\)?)+) = ({NUMBER})", text):
        as_python = str.maketrans({"×": "*", "−": "-", ",": None})
        decimals = len(result.partition(".")[2])
        assert round(eval(sum_.translate(as_python)), decimals) == float(result.translate(as_python))
        printed += f" {result}"
    assert [figure for figure in re.findall(rf"({NUMBER}) t\b", text) if figure not in printed] == []


@pytest.mark.slow
def test_the_readmes_results(after_step_two):
    sources = {"2D3b": ["paving"], "2D3c": ["roofing"], "1A2f": ["asphalt_plants"], "1A3bvii": ["road_abrasion"]}
    sources["1A3bvi"] = ["tyre_wear", "brake_wear"]
    row = rf"^\|[^|]*, (\S+) \| (\w+)[^|]*\|[^|]*\| ({NUMBER}) t in (\d+) \| ({NUMBER}) t"
    rows = re.findall(row, prose(README), re.MULTILINE)
    assert len(rows) == len(sources)
    sql = "SELECT sum(emission_t) AS t FROM emissions_national WHERE source IN ? AND pollutant = ? AND year = ?"
    for pollutant, nfr, firm, year, latest in rows:
        for shown, when in ((firm, int(year)), (latest, 2025)):
            (found,) = query(after_step_two, sql, sources[nfr], pollutant, when)
            assert f"{found['t']:,.{len(shown.partition('.')[2])}f}" == shown
