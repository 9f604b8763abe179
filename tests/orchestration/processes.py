"""Run the real commands in their own processes."""

import os
import subprocess
import sysconfig
import time
from pathlib import Path

import dagster as dg

from tests.projects import put, query

SCRIPTS = Path(sysconfig.get_path("scripts"))


def start(project, *command, before=(), **options):
    environment = {name: value for name, value in os.environ.items() if name != "DAGSTER_HOME"}
    if command[0] == "dagster":
        environment["DAGSTER_HOME"] = str(project.warehouse / "dagster")
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "encoding": "utf-8"} | options
    arguments = [*before, SCRIPTS / command[0], *map(str, command[1:])]
    return subprocess.Popen(arguments, cwd=project.root, env=environment, **options)


def finish(process, status=0):
    output, _ = process.communicate(timeout=300)
    assert process.returncode == status, output
    return output


def wait_until(condition, seconds=180, pause=0.2):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(pause)
    return found


def history(project):
    return dg.DagsterInstance.from_config(str(project.warehouse / "dagster"))


def set_hot_mix(project, megatonnes, years=(1992,)):
    put(project, "asphalt_production/new.csv", "year,hot_mix_mt\n" + "".join(f"{y},{megatonnes}\n" for y in years))


def hot_mix_everywhere(project, year=1992):
    """The year's hot mix in Mt, as each layer of the warehouse has it. One value, unless it is a mixture."""
    rows = query(
        project,
        """SELECT value / 1e6 AS mt FROM asphalt_production WHERE year = ? AND quantity = 'hot_mix_t'
           UNION ALL SELECT emission_t / 200 FROM emissions_national
           WHERE year = ? AND pollutant = 'CO' AND nfr = '1A2f'
           UNION ALL SELECT sum(emission_t) / 53 FROM emissions_provincial
           WHERE year = ? AND pollutant = 'TSP' AND nfr = '2D3b'""",
        *[year] * 3,
    )
    return {round(row["mt"], 6) for row in rows}


def content_hashes(project):
    return query(project, "SELECT asset, year, state, content_hash FROM build_state ORDER BY ALL")
