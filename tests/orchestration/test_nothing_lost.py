"""Builds in real processes, under bad conditions."""

import os
import shutil
import subprocess
import sys
import time

import dagster as dg
import pytest

from inventory_assets.orchestration.home import dagster_home
from inventory_assets.storage.disk import exclusive
from tests.orchestration.processes import (
    WHOLE_JOB,
    content_hashes,
    finish,
    history,
    hot_mix_everywhere,
    read_until,
    runs,
    set_hot_mix,
    start,
    wait_until,
)
from tests.programs import needs_posix
from tests.projects import inventory, put

pytestmark = [pytest.mark.slow, needs_posix]

ANALYST = """
import duckdb, sys
connection = duckdb.connect(sys.argv[1], read_only=sys.argv[2] == "reads")
if sys.argv[2] == "writes":
    connection.execute("CREATE TABLE mine AS SELECT 1")
for _ in sys.stdin:
    sql = "SELECT value FROM asphalt_production WHERE year = 1992 AND quantity = 'hot_mix_t'"
    print(connection.execute(sql).fetchone()[0], flush=True)
"""


@pytest.mark.parametrize("mode", ["reads", "writes"])
def test_an_analyst_keeps_the_warehouse_open_during_a_build(short, mode):
    command = [sys.executable, "-c", ANALYST, short.database, mode]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as analyst:

        def ask():
            print(file=analyst.stdin, flush=True)
            return float(analyst.stdout.readline())

        assert ask() == 25.3e6
        assert inventory(short, "explain", "paving", "TSP", 1992).exit_code == 0
        set_hot_mix(short, 30)
        assert inventory(short, "build").exit_code == 0
        assert (ask(), hot_mix_everywhere(short)) == (25.3e6, {30})
    assert hot_mix_everywhere(short) == {30}
    assert "is current" in inventory(short, "status").output


def test_a_killed_build_leaves_the_old_warehouse_or_the_new(short):
    def when_writing_the_database(process):
        wait_until(lambda: list(short.warehouse.glob(".inventory.duckdb.*")), pause=0.002)

    def when_just_published(process):
        before = short.database.stat().st_ino
        wait_until(lambda: short.database.stat().st_ino != before, pause=0.001)

    moments = [lambda _: wait_until((short.warehouse / ".dagster.new").exists, pause=0.01) and time.sleep(0.2)]
    for step, delay in (("clean/asphalt", 0.1), ("emissions/paving", 0.05), ("provinces/paving", 0.1)):
        moments.append(lambda process, step=step, delay=delay: (read_until(process, step), time.sleep(delay)))
    for megatonnes, moment in enumerate([*moments, when_writing_the_database, when_just_published], start=30):
        old = hot_mix_everywhere(short)
        set_hot_mix(short, megatonnes)
        with start(short, "inventory", "build") as process:
            moment(process)
            process.kill()
        assert hot_mix_everywhere(short) in (old, {megatonnes})
    assert hot_mix_everywhere(short) == {megatonnes}

    set_hot_mix(short, 40)
    finish(start(short, "inventory", "build"))
    assert hot_mix_everywhere(short) == {40}
    assert "is current" in inventory(short, "status").output
    assert {path.name for path in short.warehouse.rglob(".*")} <= {".db"}  # Dagster's, for events outside runs.
    assert all(run.is_finished for run in runs(short))


def test_two_builds_and_a_dagster_run_queue(short):
    set_hot_mix(short, 30)
    with exclusive(short, print):
        dagster_home(short)
        waiting = [start(short, "inventory", "build"), start(short, "inventory", "build"), start(short, *WHOLE_JOB)]
        for process in waiting:
            read_until(process, "Another build is using this project")
        assert hot_mix_everywhere(short) == {25.3}
    outputs = [finish(process) for process in waiting]
    assert any("Nothing has changed" in output for output in outputs[:2])
    assert hot_mix_everywhere(short) == {30}
    assert "is current" in inventory(short, "status").output


@pytest.mark.parametrize("room", [2_000, 1_500_000], ids=["for Dagster's history", "for the warehouse"])
def test_no_room_on_the_disk(short, room):
    import resource

    set_hot_mix(short, 30)
    limited = start(
        short, "inventory", "build", preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))
    )
    output = finish(limited, status=1)
    assert "disk" in output.splitlines()[-1]
    assert "Traceback" not in output
    assert hot_mix_everywhere(short) == {25.3}
    assert inventory(short, "build").exit_code == 0
    assert hot_mix_everywhere(short) == {30}


def test_a_read_only_folder(short):
    # Root writes to any folder, unless it gives that right up.
    unprivileged = ["setpriv", "--bounding-set", "-dac_override"] if os.geteuid() == 0 else []
    if unprivileged and not shutil.which("setpriv"):
        pytest.skip("as root, this needs setpriv")
    set_hot_mix(short, 30)
    folders = [short.warehouse, *(path for path in short.warehouse.rglob("*") if path.is_dir())]
    for folder in folders:
        folder.chmod(0o555)
    try:
        output = finish(start(short, "inventory", "build", before=unprivileged), status=1)
        assert finish(start(short, "inventory", "explain", "plants", "CO", 1992, before=unprivileged))
    finally:
        for folder in folders:
            folder.chmod(0o755)
    assert len(output.splitlines()) == 1
    assert "read-only" in output
    assert hot_mix_everywhere(short) == {25.3}


def test_the_multiprocess_executor_gives_the_same_tables(short):
    expected = content_hashes(short)
    shutil.rmtree(short.warehouse)
    put(short, "inventory.toml", 'last_year = 1994\nexecutor = "multiprocess"')
    dagster_home(short)
    output = finish(start(short, *WHOLE_JOB))
    assert content_hashes(short) == expected
    assert "BetaWarning" not in output
    with history(short) as instance:
        started = instance.all_logs(runs(short)[0].run_id, of_type=dg.DagsterEventType.STEP_START)
    assert len({entry.dagster_event.pid for entry in started}) == len(started) > 20
