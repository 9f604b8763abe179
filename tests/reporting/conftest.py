import pytest

from inventory_assets.audit.freeze import freeze
from tests.browser import chromium
from tests.projects import build, copy_project, edit, put
from tests.reporting.helpers import add_sources
from tests.reporting.report.pages import exported, opened


@pytest.fixture(scope="session")
def revised(sheets, tmp_path_factory):
    """Edition `first` is the sheets' data. Since then, and frozen as `second`: two more sources, hot mix
    for 2020 raised from 17.1 to 20 Mt, and roofing carried forward by one year. Tests must not change it."""
    project = copy_project(sheets, tmp_path_factory.mktemp("revised") / "project")
    freeze(project, "first", lambda _: None)
    add_sources(project)
    put(project, "asphalt_production/revision.csv", "year,hot_mix_t\n2020,20000000\n")
    gap = '[gaps.roofing_t]\nmethod = "carry_forward"\nmax_years = 1\n\n[proxies]'
    edit(project, "inventory.toml", "[proxies]", gap)
    freeze(build(project), "second", lambda _: None)
    return project


@pytest.fixture(scope="module")
def browser():
    with chromium() as started:
        yield started


@pytest.fixture(scope="session")
def report(built, tmp_path_factory):
    """The report of the bundled data."""
    return exported(built, tmp_path_factory.mktemp("report"))


@pytest.fixture(scope="module")
def page(browser, report):
    with opened(browser, report) as shown:
        yield shown
