"""Run the real commands in their own processes, and jobs in this one."""

import json
import os
import re
import signal
import socket
import subprocess
import sysconfig
import time
from contextlib import contextmanager
from pathlib import Path
from urllib.request import ProxyHandler, Request, build_opener

import dagster as dg
import pytest

from inventory_assets.model.configuration.settings import load_config
from inventory_assets.orchestration.building import job_of
from inventory_assets.orchestration.graph import definitions_for
from inventory_assets.orchestration.instance import QUIET
from inventory_assets.orchestration.keys import range_tags
from tests.projects import put, query

SCRIPTS = Path(sysconfig.get_path("scripts"))
WHOLE_JOB = ("dagster", "job", "execute", "-m", "inventory_assets.definitions", "-j", "build_inventory")
WHOLE_JOB += ("--tags", json.dumps(range_tags(1990, 1994)))


def read_until(process, text):
    for line in process.stdout:
        if text in line:
            return
    pytest.fail(f"it ended without saying {text!r}")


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


def runs(project):
    """The latest first."""
    with history(project) as instance:
        return [record.dagster_run for record in instance.get_run_records()]


def finished_run(project, tags=None, **filters):
    with history(project) as instance:

        def finished():
            records = instance.get_run_records(dg.RunsFilter(tags=tags, **filters))
            return [record.dagster_run for record in records if record.dagster_run.is_finished]

        run, *_ = wait_until(finished, pause=1)
    assert run.is_success
    return run


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def ui(project, log, stop=signal.SIGTERM):
    port = free_port()
    command = ("inventory", "ui", "--port", port, "--download-port", free_port())

    def hear_the_stop():  # Under nohup it would be inherited as ignored.
        signal.signal(stop, signal.SIG_DFL)

    with log.open("w") as output, start(project, *command, stdout=output, preexec_fn=hear_the_stop) as process:
        try:
            wait_until(lambda: "http://127.0.0.1" in log.read_text() or process.poll() is not None)
            assert process.poll() is None, log.read_text()
            yield port
        finally:
            process.send_signal(stop)
            try:
                process.wait(timeout=90)
            finally:
                process.terminate()  # Does nothing once it has stopped.
    assert process.returncode == 0
    assert not re.search("Warning|DEBUG|Traceback", log.read_text())
    with socket.socket() as probe:
        assert probe.connect_ex(("127.0.0.1", port)) != 0


def graphql(port, text):
    body, headers = json.dumps({"query": text}).encode(), {"Content-Type": "application/json"}
    with build_opener(ProxyHandler({})).open(Request(f"http://127.0.0.1:{port}/graphql", body, headers)) as answer:
        return json.load(answer)["data"]


def run_job(project, name, config=None, **options):
    job = job_of(definitions_for(load_config(project)), name)
    return job.execute_in_process(run_config=QUIET | (config or {}), **options)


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
