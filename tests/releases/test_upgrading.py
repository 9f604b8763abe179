"""A project of each release is upgraded in a real process, which is killed part-way, and then builds."""

import json
import subprocess
import sys

import pandas as pd
import pytest

from tests.programs import needs_posix
from tests.projects import build, first_release_project, inventory, national, query
from tests.releases.test_second_release import stored_project

pytestmark = [pytest.mark.slow, needs_posix]

# The real command, with SIGKILL as soon as it has renamed two files into data_raw/.
KILLED_PART_WAY = """
import os, signal, sys
from inventory_assets.cli import main

moved = []

def watch(event, arguments):
    if event == "os.rename" and str(arguments[1]).startswith(os.path.join(sys.argv[2], "data_raw")):
        moved.append(arguments[1])
        if len(moved) > 2:
            os.kill(os.getpid(), signal.SIGKILL)

sys.addaudithook(watch)
main(sys.argv[1:])
"""
FIGURES = "SELECT year, source, pollutant, emission_t FROM emissions_national WHERE year <= 1991 ORDER BY ALL"


def kill_and_finish(project, *command):
    before = project.database.read_bytes()
    arguments = [sys.executable, "-c", KILLED_PART_WAY, "--project", project.root, *command]
    assert subprocess.run(arguments, capture_output=True).returncode == -9
    refused = inventory(project, "build")
    assert (refused.exit_code, "only partly changed" in refused.output) == (1, True)
    assert project.database.read_bytes() == before
    finished = inventory(project, *command)
    assert (finished.exit_code, "interrupted" in finished.output) == (0, True), finished.output


@pytest.mark.parametrize(("stored", "edition"), [(first_release_project, "v1"), (stored_project, "v1.1")])
def test_a_killed_upgrade_is_finished_by_the_next(stored, edition, built, tmp_path):
    project = stored(tmp_path / "project")
    kill_and_finish(project, "upgrade", "--settings")
    assert not list(project.data_raw.rglob(".*"))
    upgraded, new = (pd.DataFrame(query(one, FIGURES)) for one in (build(project), built))
    pd.testing.assert_frame_equal(upgraded, new, rtol=1e-12, atol=0)
    assert inventory(project, "diff", edition).exit_code == 0


def test_a_killed_adoption_is_finished_by_the_next(short):
    wanted = inventory(short, "what-if", "guidebook_2023", "--json").stdout
    kill_and_finish(short, "what-if", "guidebook_2023", "--adopt")
    build(short)
    for row in json.loads(wanted)["changes"][::25]:
        found = national(short, row["source"], row["pollutant"], row["year"])
        assert found["emission_t"] == pytest.approx(row["new_t"], rel=1e-12)
    assert not (short.data_raw / "what_if" / "guidebook_2023").exists()
