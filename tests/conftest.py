import pytest
from hypothesis import settings

from tests.projects import build, copy_project, new_project

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


def pytest_collection_modifyitems(items):
    """The slow tests start first, so that no worker is left alone with them at the end."""
    items.sort(key=lambda item: item.path.parent.name != "orchestration")


@pytest.fixture(autouse=True)
def _no_dagster_home(monkeypatch):
    """A developer's own Dagster history stays out of the tests."""
    monkeypatch.delenv("DAGSTER_HOME", raising=False)


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    """The bundled data, built once. Tests must not change it."""
    return build(new_project(tmp_path_factory.mktemp("built")))


@pytest.fixture
def project(built, tmp_path):
    """A built project that the test may change."""
    return copy_project(built, tmp_path / "project")


@pytest.fixture
def unbuilt(tmp_path):
    return new_project(tmp_path / "project")
