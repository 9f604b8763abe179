"""Start Dagster's webserver and daemon for a project, and stop them together."""

import os
import shutil
import signal
import socket
import subprocess
import sysconfig
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from pathlib import Path

from inventory_assets.model.configuration.settings import Config
from inventory_assets.model.errors import InventoryError
from inventory_assets.model.project import PROJECT_VARIABLE, Project
from inventory_assets.orchestration.alerts import try_mail
from inventory_assets.orchestration.downloads import ADDRESS_VARIABLE, PORTS_ABOVE_THE_UI, serving
from inventory_assets.orchestration.home import home_of, is_set_up, plain_path_to
from inventory_assets.orchestration.instance import open_instance
from inventory_assets.orchestration.job_names import BUILD_EVERYTHING
from inventory_assets.orchestration.liveness import fail_killed_runs, marks_of_killed_runs
from inventory_assets.storage.disk import exclusive

HOST = "127.0.0.1"
_STOP_SECONDS = 30
_WELCOME = """\
The Dagster UI is at {address}, and the daemon is running. Press Ctrl+C to stop.
To build everything, open this page and press Launch Run:
  {address}/locations/inventory/jobs/{job}/playground
To follow a figure back to its files, open Lineage:
  {address}/asset-groups"""


def serve(config: Config, port: int, download_port: int | None, say: Callable[[str], None]) -> None:
    """Returns when interrupted, terminated, or left without its terminal."""
    project = config.project
    if _answers(port):
        raise InventoryError(f"Port {port} is in use. Stop what uses it, or choose another with --port.")
    try_mail(config, say)
    with suppress(OSError):
        project.inbox.mkdir(exist_ok=True)
    with nullcontext() if is_set_up(project) else exclusive(project, say), open_instance(project) as instance:
        fail_killed_runs(project, instance)
    with (
        plain_path_to(home_of(project)) as home,
        _downloads(project, download_port or port + PORTS_ABOVE_THE_UI, say) as address,
    ):
        _run_services(project, home, port, address, say)


@contextmanager
def _downloads(project: Project, port: int, say: Callable[[str], None]) -> Iterator[str]:
    """Yields their address. The yearly run must not wait for a port, so without one there are only no links."""
    try:
        listener = socket.create_server((HOST, port))
    except (OSError, OverflowError):
        say(f"Port {port} cannot be used, so the exports have no links. Choose another with --download-port.")
        yield ""
        return
    with listener, serving(project.exports, listener):
        yield f"http://{HOST}:{port}"


def _run_services(project: Project, home: Path, port: int, downloads: str, say: Callable[[str], None]) -> None:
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
    environment |= {"DAGSTER_DISABLE_TELEMETRY": "1", ADDRESS_VARIABLE: downloads}
    _stop_on_signals()
    processes: dict[str, subprocess.Popen[bytes]] = {}
    interrupted = False
    try:
        for name, command in commands.items():
            arguments = [*command, *target, *quiet]
            # In their own sessions, so that Ctrl+C reaches each of them once, from here.
            processes[name] = subprocess.Popen(arguments, env=environment, cwd=project.root, start_new_session=True)
        _watch(project, processes, port, say)
    except KeyboardInterrupt:
        interrupted = True
        with suppress(OSError):  # The terminal may be gone.
            say("Stopping.")
    finally:
        _stop(list(processes.values()), interrupted)


def _stop_on_signals() -> None:
    def hang_up(number: int, _: object) -> None:
        signal.signal(number, signal.SIG_IGN)  # The shell and the system each send one.
        raise KeyboardInterrupt

    signal.signal(signal.SIGTERM, signal.default_int_handler)
    if hasattr(signal, "SIGHUP") and signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # As nohup leaves it.
        signal.signal(signal.SIGHUP, hang_up)


def _script(name: str) -> str:
    """From this environment, whether or not it is on the PATH."""
    return shutil.which(name, path=sysconfig.get_path("scripts")) or name


def _answers(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex((HOST, port)) == 0


def _watch(
    project: Project, processes: dict[str, subprocess.Popen[bytes]], port: int, say: Callable[[str], None]
) -> None:
    announced = False
    while True:
        if stopped := [name for name, process in processes.items() if process.poll() is not None]:
            raise InventoryError(f"Dagster's {stopped[0]} stopped. Its messages are above.")
        if not announced and (announced := _answers(port)):
            say(_WELCOME.format(address=f"http://{HOST}:{port}", job=BUILD_EVERYTHING))
        if marks_of_killed_runs(project):
            with suppress(InventoryError), open_instance(project) as instance:
                fail_killed_runs(project, instance)
        time.sleep(1 if announced else 0.2)


def _stop(processes: list[subprocess.Popen[bytes]], interrupted: bool) -> None:
    # On Windows, Ctrl+C has reached them already, and `terminate` would kill them before they stop their children.
    for process in () if os.name == "nt" and interrupted else processes:
        process.terminate()
    for process in processes:
        with suppress(subprocess.TimeoutExpired, KeyboardInterrupt):
            process.wait(_STOP_SECONDS)
        process.kill()
