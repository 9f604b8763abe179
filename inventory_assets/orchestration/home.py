"""Dagster's home folder and its `dagster.yaml`: `warehouse/dagster`, unless `DAGSTER_HOME` names another."""

import json
import os
import re
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import dagster as dg

from inventory_assets.model.configuration.settings import SETTINGS_FILE, load_config
from inventory_assets.model.errors import StorageError, WrongCallError
from inventory_assets.model.project import Project
from inventory_assets.orchestration import history_server
from inventory_assets.storage.disk import replacing, writing

_HEADING = "# Dagster's settings for this project. They hold no path, so the project can be moved. Your edits are kept."
_SECTIONS = {
    "telemetry": "telemetry:\n  enabled: false",
    "nux": "nux:\n  enabled: false",
    "python_logs": "# For the terminal. The UI still shows every event.\npython_logs:\n  python_log_level: INFO",
    "run_queue|run_coordinator": "run_queue:\n  dequeue_interval_seconds: 1",
    "run_launcher": "run_launcher:\n  module: inventory_assets.orchestration.launcher\n  class: Launcher",
}
"""Each is added to a file that has no section of that name."""
_FROM_THE_SETTING = f"  # Follows `history_server` in {SETTINGS_FILE}."
_OVERRIDES = {
    "telemetry": {"enabled": False},
    # A command's output belongs on its terminal. This is the name that Dagster's manual gives for that.
    "compute_logs": {"module": "dagster.core.storage.noop_compute_log_manager", "class": "NoOpComputeLogManager"},
}


def home_of(project: Project) -> Path:
    chosen = os.environ.get("DAGSTER_HOME")
    return Path(chosen).expanduser().resolve() if chosen else _own_home(project)


def _own_home(project: Project) -> Path:
    return (project.warehouse / "dagster").resolve()


def is_set_up(project: Project) -> bool:
    return home_of(project) != _own_home(project) or (home_of(project) / "dagster.yaml").exists()


def dagster_home(project: Project) -> Path:
    """Made or brought up to date. Unless it is set up already, the caller holds the project's lock."""
    home, server = home_of(project), load_config(project).settings.history_server
    if home != _own_home(project):
        if server:
            raise WrongCallError(
                f"DAGSTER_HOME and `history_server` in {SETTINGS_FILE} each name a history. Unset one."
            )
        return home
    if server:
        history_server.require_answer(server)
    if is_set_up(project):
        _complete_settings(home / "dagster.yaml", server)
        return home
    # Set up aside, because a kill while Dagster creates its databases would leave them unusable.
    fresh = home if home.exists() else home.with_name(".dagster.new")
    with writing(home):
        shutil.rmtree(home.with_name(".dagster.new"), ignore_errors=True)
        _complete_settings(fresh / "dagster.yaml", server)
        with instance_at(fresh) as instance:
            instance.get_run_records(limit=1)
            instance.get_asset_keys()
        fresh.rename(home)
    return home


def _complete_settings(path: Path, server: str | None) -> None:
    """Line by line, which keeps the user's comments."""
    before = path.read_text(encoding="utf-8-sig").splitlines() if path.exists() else []
    lines = [line for line in before or [_HEADING] if not line.endswith(_FROM_THE_SETTING)]

    def has(names: str) -> bool:
        return any(re.match(rf"({names})\s*:", line) for line in lines)

    lines += [line for names, text in _SECTIONS.items() if not has(names) for line in text.splitlines()]
    if server and has("storage"):
        raise WrongCallError(
            f"`storage` in {path} and `history_server` in {SETTINGS_FILE} each name a history. Remove one."
        )
    if server:
        storage = {"postgres": {"postgres_url": history_server.url_of(server)}}
        lines.append(f"storage: {json.dumps(storage)}{_FROM_THE_SETTING}")
    if lines != before:
        with replacing(path) as partial:
            partial.write_text("\n".join([*lines, ""]), encoding="utf-8")


@contextmanager
def plain_path_to(home: Path) -> Iterator[Path]:
    """Dagster puts the path in a URL and in a file pattern, unescaped. A link gives it one that needs no escape."""
    if not re.search(r"[?*\[]|%[0-9A-Fa-f]{2}", str(home)):
        yield home
        return
    with tempfile.TemporaryDirectory(prefix="inventory-") as folder:
        link = Path(folder) / "dagster"
        try:
            link.symlink_to(home, target_is_directory=True)
        except OSError:
            if "%" in str(home):
                fix = "Rename the folder, or set DAGSTER_HOME to one without it."
                raise StorageError(f"Dagster cannot keep its history under {home}, for its %. {fix}") from None
            link = home  # On Windows, with brackets: Dagster then only misses its settings.
        yield link


@contextmanager
def instance_at(home: Path) -> Iterator[dg.DagsterInstance]:
    with plain_path_to(home) as path, dg.DagsterInstance.local_temp(str(path), overrides=_OVERRIDES) as instance:
        yield instance
