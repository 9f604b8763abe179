"""A team's set-up: Dagster's history in a real PostgreSQL, and an e-mail when a run fails."""

import os
import smtplib
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path
from unittest.mock import MagicMock

import dagster as dg
import pytest

from inventory_assets.model.settings import load_config
from inventory_assets.orchestration.graph import definitions_for
from inventory_assets.orchestration.home import dagster_home
from inventory_assets.orchestration.keys import range_tags
from tests.orchestration.processes import (
    finish,
    finished_run,
    free_port,
    graphql,
    hot_mix_everywhere,
    run_job,
    runs,
    set_hot_mix,
    start,
    ui,
)
from tests.programs import program
from tests.projects import inventory, put

PASSWORD = "s3cr3t/:@ñ"
EMAIL = '[failure_email]\nto = ["team@example.org"]\nsender = "inventory@example.org"\nsmtp_host = "127.0.0.1"\n'
BACKFILL = """mutation { launchPartitionBackfill(backfillParams: {
    assetSelection: [{path: ["clean", "asphalt_production"]}, {path: ["emissions", "paving"]},
                     {path: ["emissions", "asphalt_plants"]}, {path: ["provinces", "paving"]},
                     {path: ["warehouse", "inventory"]}],
    partitionNames: ["1991", "1992"],
    selector: {partitionSetName: "build_inventory_partition_set",
               repositorySelector: {repositoryLocationName: "inventory", repositoryName: "__repository__"}}
}) { __typename } }"""


def add_settings(project, first="", last=""):
    put(project, "inventory.toml", "\n".join([first, (project.data_raw / "inventory.toml").read_text(), last]))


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


def test_a_failed_yearly_run_sends_its_cause_by_e_mail_once_the_settings_say_to_whom(short, monkeypatch):
    def sensors():
        return {sensor.name: sensor for sensor in definitions_for(load_config(short)).sensors}

    assert "email_on_failure" not in sensors()
    add_settings(short, last=EMAIL)
    monkeypatch.delenv("INVENTORY_SMTP_PASSWORD", raising=False)
    assert "Set INVENTORY_SMTP_PASSWORD" in inventory(short, "ui", "--port", free_port()).output
    monkeypatch.setenv("INVENTORY_SMTP_PASSWORD", PASSWORD)
    monkeypatch.setattr(smtplib, "SMTP", connect := MagicMock())
    put(short, "asphalt_production/año.csv", "year,hot_mix_mt\n1992,-3\n")
    instance, tags = dg.DagsterInstance.ephemeral(), {"dagster/schedule_name": "yearly_backfill"}
    selection = [dg.AssetKey(["clean", "asphalt_production"])]
    result = run_job(
        short, "build_inventory", instance=instance, tags=tags, asset_selection=selection, raise_on_error=False
    )
    context = dg.build_run_status_sensor_context("email", result.all_events[-1], instance, result.dagster_run)
    sensor = sensors()["email_on_failure"]
    sensor(context.for_run_failure())

    server = connect.return_value.__enter__.return_value
    assert (sensor.default_status.value, connect.call_args.args) == ("RUNNING", ("127.0.0.1", 587))
    server.login.assert_called_once_with("inventory@example.org", PASSWORD)
    _, recipients, message = server.sendmail.call_args.args
    assert (list(recipients), message.isascii()) == (["team@example.org"], True)
    assert "Subject: Inventory: the yearly run failed" in message
    assert "asphalt_production/a&#241;o.csv, row 2" in message
