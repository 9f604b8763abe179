import shutil

import pytest
from filelock import FileLock
from hypothesis import settings

from inventory_assets.model.project import Project
from inventory_assets.orchestration.garbage import few_collections
from tests.projects import build, copy_project, first_release_project, new_project, sheets_project

pytest_plugins = ["tests.calculating"]

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

_SLOW_FIXTURES = {"browser", "short", "revised", "recalculated", "rebuilt", "ours", "slipped"}
"""They start a browser, or build a whole project of their own."""


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """The longest tests start first, so that no worker is left alone with them at the end."""
    for item in items:
        if _SLOW_FIXTURES & set(item.fixturenames):
            item.add_marker(pytest.mark.slow)
    items.sort(key=lambda item: item.path.parent.name != "orchestration")


@pytest.fixture(autouse=True)
def _few_collections():
    with few_collections():
        yield


@pytest.fixture(autouse=True)
def _no_dagster_home(monkeypatch):
    """A developer's own Dagster history stays out of the tests."""
    monkeypatch.delenv("DAGSTER_HOME", raising=False)


@pytest.fixture(scope="session")
def once(tmp_path_factory, worker_id):
    """`once(name, make)` is the project that `make(folder)` leaves, made one time for all workers."""
    shared = tmp_path_factory.getbasetemp() if worker_id == "master" else tmp_path_factory.getbasetemp().parent

    def project(name, make):
        folder, done = shared / name, shared / f"{name}.done"
        with FileLock(shared / f"{name}.lock"):
            if not done.exists():
                shutil.rmtree(folder, ignore_errors=True)
                make(folder)
                done.touch()
        return Project.at(folder)

    return project


@pytest.fixture(scope="session")
def built(once):
    """The bundled data, built. Tests must not change it."""
    return once("built", lambda folder: build(new_project(folder)))


@pytest.fixture(scope="session")
def sheets_unbuilt(once):
    return once("sheets, unbuilt", sheets_project)


@pytest.fixture(scope="session")
def sheets(once, sheets_unbuilt):
    """The first release's data, built: it has years that are NE. Tests must not change it."""
    return once("sheets", lambda folder: build(copy_project(sheets_unbuilt, folder)))


@pytest.fixture
def sheets_copy(sheets, tmp_path):
    return copy_project(sheets, tmp_path / "sheets copy")


@pytest.fixture
def project(built, tmp_path):
    """A built project that the test may change."""
    return copy_project(built, tmp_path / "project")


@pytest.fixture
def unbuilt(tmp_path):
    return new_project(tmp_path / "project")


@pytest.fixture
def first_release(tmp_path):
    return first_release_project(tmp_path / "first release")


@pytest.fixture(scope="session")
def _short(once):
    return once("short", lambda folder: build(new_project(folder, "last_year = 1994")))


@pytest.fixture
def short(_short, tmp_path):
    """A built project of five years, as Dagster's time goes by the year."""
    return copy_project(_short, tmp_path / "project")
