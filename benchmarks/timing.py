"""Shared by the benchmarks: time a call, and print it as a ratio to its peer."""

import os
import subprocess
import sys
import time
from collections.abc import Callable
from typing import NamedTuple

from inventory_assets.model.project import Project

# A child's peak memory starts from its parent's size, so a small process stands between.
_BETWEEN = (
    "import resource, subprocess, sys;"
    "subprocess.run([sys.executable, '-m', 'inventory_assets', *sys.argv[1:]], check=True, capture_output=True);"
    "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
)


class Cost(NamedTuple):
    seconds: float
    gigabytes: float


def measured(project: Project, command: str) -> Cost:
    """The wall time and peak memory of one `inventory` command, in a new process."""
    environment = {name: value for name, value in os.environ.items() if name != "DAGSTER_HOME"}
    start, arguments = time.perf_counter(), [sys.executable, "-c", _BETWEEN, *command.split()]
    peak = subprocess.run(arguments, cwd=project.root, env=environment, check=True, capture_output=True).stdout
    return Cost(time.perf_counter() - start, int(peak) / (1e9 if sys.platform == "darwin" else 1e6))


def best_of(repeats: int, work: Callable[[], object]) -> float:
    """The shortest wall time in seconds, which is the one least disturbed by other work."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def report(work: str, seconds: float, peer: str, peer_seconds: float, at_most: float | None = None) -> None:
    """`at_most` is the target for our time as a multiple of the peer's."""
    ratio = seconds / peer_seconds
    line = f"{work}: {seconds:.3g} s | {peer}: {peer_seconds:.3g} s | ratio {ratio:.3g}"
    if at_most is not None:
        line += f" | target at most {at_most:.3g}: {'met' if ratio <= at_most else 'MISSED'}"
    print(line, flush=True)
