"""Start Dagster's webserver and daemon for a project, and stop them together."""

import os
import shutil
import signal
import socket
import subprocess
import sysconfig
import time
from collections.abc import Callable
from contextlib import nullcontext, suppress

from inventory_assets.model.errors import InventoryError
from inventory_assets.model.project import PROJECT_VARIABLE, Project
from inventory_assets.orchestration.instance import dagster_home, is_set_up
from inventory_assets.storage.disk import exclusive

HOST = "127.0.0.1"
_STOP_SECONDS = 30


def serve(project: Project, port: int, say: Callable[[str], None]) -> None:
    """Returns when interrupted."""
    if _answers(port):
        raise InventoryError(f"Port {port} is in use. Stop what uses it, or choose another with --port.")
    with nullcontext() if is_set_up(project) else exclusive(project, say):
        home = dagster_home(project)
    workspace = project.root / "workspace.yaml"
    target = ["-w", str(workspace if workspace.exists() else Project.bundled().root / workspace.name)]
    quiet = ["--log-level", "warning", "--code-server-log-level", "error"]
    commands = {
        "webserver": [
            _script("dagster-webserver"),
            "--host",
            HOST,
            "--port",
            str(port),
            "--dagster-log-level",
            "warning",
        ],
        "daemon": [_script("dagster-daemon"), "run"],
    }
    environment = os.environ | {"DAGSTER_HOME": str(home), PROJECT_VARIABLE: str(project.root)}
    environment |= {"DAGSTER_DISABLE_TELEMETRY": "1"}
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    processes: dict[str, subprocess.Popen[bytes]] = {}
    try:
        for name, command in commands.items():
            arguments = [*command, *target, *quiet]
            # In their own sessions, so that Ctrl+C reaches each of them once, from here.
            processes[name] = subprocess.Popen(arguments, env=environment, cwd=project.root, start_new_session=True)
        _watch(processes, port, say)
    except KeyboardInterrupt:
        say("Stopping.")
    finally:
        _stop(list(processes.values()))


def _script(name: str) -> str:
    """From this environment, whether or not it is on the PATH."""
    return shutil.which(name, path=sysconfig.get_path("scripts")) or name


def _answers(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex((HOST, port)) == 0


def _watch(processes: dict[str, subprocess.Popen[bytes]], port: int, say: Callable[[str], None]) -> None:
    announced = False
    while True:
        if stopped := [name for name, process in processes.items() if process.poll() is not None]:
            raise InventoryError(f"Dagster's {stopped[0]} stopped. Its messages are above.")
        if not announced and (announced := _answers(port)):
            say(f"The Dagster UI is at http://{HOST}:{port}, and the daemon is running. Press Ctrl+C to stop.")
        time.sleep(0.2)


def _stop(processes: list[subprocess.Popen[bytes]]) -> None:
    # On Windows, Ctrl+C has reached them already, and `terminate` would kill them before they stop their children.
    for process in processes if os.name != "nt" else ():
        process.terminate()
    for process in processes:
        with suppress(subprocess.TimeoutExpired, KeyboardInterrupt):
            process.wait(_STOP_SECONDS)
        process.kill()
