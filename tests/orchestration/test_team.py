"""A team's set-up: Dagster's history in a real PostgreSQL."""

import os
import socketserver
import subprocess
import tempfile
import threading
from contextlib import contextmanager
from pathlib import Path

import pytest

from inventory_assets.orchestration.home import dagster_home
from inventory_assets.orchestration.keys import range_tags
from tests.orchestration.processes import (
    finish,
    finished_run,
    free_port,
    graphql,
    hot_mix_everywhere,
    runs,
    set_hot_mix,
    start,
    ui,
)
from tests.programs import needs_posix, program
from tests.projects import inventory, put

PASSWORD = "s3cr3t/:@ñ"
BACKFILL = """mutation { launchPartitionBackfill(backfillParams: {
    assetSelection: [{path: ["clean", "asphalt_production"]}, {path: ["emissions", "paving"]},
                     {path: ["emissions", "asphalt_plants"]}, {path: ["provinces", "paving"]},
                     {path: ["warehouse", "inventory"]}],
    partitionNames: ["1991", "1992"],
    selector: {partitionSetName: "build_inventory_partition_set",
               repositorySelector: {repositoryLocationName: "inventory", repositoryName: "__repository__"}}
}) { __typename } }"""


def add_settings(project, first):
    put(project, "inventory.toml", "\n".join([first, (project.data_raw / "inventory.toml").read_text()]))


@contextmanager
def postgres(port):
    """A new server on loopback, which asks for a password. It refuses to run as root."""
    programs = Path(program("initdb", *sorted(Path("/usr/lib/postgresql").glob("*/bin")))).resolve().parent
    with tempfile.TemporaryDirectory() as folder:
        Path(folder).chmod(0o777)
        Path(folder, "password").write_text(PASSWORD, encoding="utf-8")

        def run(name, *arguments):
            options = {"user": "nobody" if os.geteuid() == 0 else None, "stdout": subprocess.DEVNULL}
            subprocess.run([programs / name, "-D", "data", *arguments], cwd=folder, check=True, timeout=120, **options)

        run("initdb", "--username=inventory", "--pwfile=password", "--auth=md5", "--no-sync", "--no-locale", "-EUTF8")
        run("pg_ctl", "start", "--log=log", "-o", f"-h 127.0.0.1 -p {port} -k '' -F")
        try:
            yield
        finally:
            run("pg_ctl", "stop", "--mode=immediate")


def refusal(project):
    result = inventory(project, "build")
    assert result.exit_code == 1
    (line,) = result.output.splitlines()
    return line


@pytest.mark.slow
@needs_posix
def test_builds_and_a_backfill_with_the_history_on_a_server(short, tmp_path, monkeypatch):
    port = free_port()
    setting = f'history_server = "postgresql://inventory@127.0.0.1:{port}/postgres"'
    add_settings(short, setting)
    monkeypatch.setenv("PYTHONWARNINGS", "ignore:Found version mismatch")  # The extra can trail Dagster by a patch.
    with postgres(port):
        set_hot_mix(short, 30)
        monkeypatch.setenv("PGPASSWORD", "wrong")
        assert "password authentication failed" in refusal(short)
        monkeypatch.setenv("PGPASSWORD", PASSWORD)
        assert inventory(short, "build").exit_code == 0
        assert hot_mix_everywhere(short) == {30}
        first = len(runs(short))

        set_hot_mix(short, 31)
        outputs = [finish(process) for process in [start(short, "inventory", "build") for _ in range(2)]]
        assert sorted("Nothing has changed" in output for output in outputs) == [False, True]
        assert [run.is_success for run in runs(short)] == [True] * 2 * first != []

        set_hot_mix(short, 32)
        with ui(short, tmp_path / "ui.log") as ui_port:
            assert graphql(ui_port, BACKFILL) == {"launchPartitionBackfill": {"__typename": "LaunchBackfillSuccess"}}
            assert "dagster/backfill" in finished_run(short, range_tags(1991, 1992)).tags
        assert hot_mix_everywhere(short) == {32}

    files = [path for path in short.root.rglob("*") if path.is_file()]
    assert [path for path in files if path.suffix == ".db" or b"s3cr3t" in path.read_bytes()] == []
    set_hot_mix(short, 33)
    assert f"127.0.0.1:{port}/postgres, cannot be used" in refusal(short)
    assert hot_mix_everywhere(short) == {32}
    put(short, "inventory.toml", (short.data_raw / "inventory.toml").read_text().replace(setting, ""))
    assert "postgres" not in (dagster_home(short) / "dagster.yaml").read_text()


@pytest.mark.parametrize(
    ("url", "message"),
    [
        ("postgresql://me:s3cr3t@127.0.0.1/history", "put the password in PGPASSWORD"),
        ("postgresql://me@127.0.0.1/history?password=s3cr3t", "put the password in PGPASSWORD"),
        ("127.0.0.1:5432", "postgresql://USER@HOST:PORT/DATABASE"),
    ],
)
def test_the_setting_takes_no_password_and_never_repeats_one(unbuilt, url, message):
    add_settings(unbuilt, f'history_server = "{url}"')
    assert (message in refusal(unbuilt), "s3cr3t" in refusal(unbuilt)) == (True, False)


def test_a_server_that_answers_in_windows_1252_gives_the_plain_error(unbuilt):
    answer = "SFATAL\0C28P01\0Mla autentificación password falló para el usuario «inventory»\0\0".encode("cp1252")

    class Refusal(socketserver.BaseRequestHandler):
        def handle(self):
            while len(self.request.recv(1024)) == 8:  # It asks for encryption.
                self.request.sendall(b"N")
            self.request.sendall(b"E" + (len(answer) + 4).to_bytes(4) + answer)

    with socketserver.TCPServer(("127.0.0.1", 0), Refusal) as server:
        threading.Thread(target=server.handle_request, daemon=True).start()
        add_settings(unbuilt, f'history_server = "postgresql://inventory@127.0.0.1:{server.server_address[1]}/history"')
        assert "la autentificación password falló" in refusal(unbuilt)
