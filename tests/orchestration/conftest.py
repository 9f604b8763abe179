import pytest

from tests.projects import build, copy_project, new_project


@pytest.fixture(scope="session")
def _short(once):
    return once("short", lambda folder: build(new_project(folder, "last_year = 1994")))


@pytest.fixture
def short(_short, tmp_path):
    """A built project of five years, as Dagster's time goes by the year."""
    return copy_project(_short, tmp_path / "project")
