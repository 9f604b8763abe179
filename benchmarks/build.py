"""Whole commands, each in a new process, beside their baselines. Name measurements to run only those."""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from benchmarks.timing import best_of, report
from inventory_assets.model.configuration.settings import load_config
from inventory_assets.model.project import Project
from inventory_assets.pipeline.families import steps_of

CHECKOUT = Path(__file__).resolve().parents[1]
INVENTORY = ["-m", "inventory_assets"]
BUILD = [*INVENTORY, "build"]
# As `inventory build` does, it collects little garbage while it imports.
EMPTY_GRAPH = """
from inventory_assets.orchestration.garbage import few_collections
with few_collections():
    from benchmarks.empty_graph import main
    main()
"""
ONE_RUN = """
import sys
from inventory_assets.model.project import Project
from inventory_assets.model.configuration.settings import load_config
from inventory_assets.orchestration.runner import run_batches
from inventory_assets.pipeline.plan import Batch
year = int(sys.argv[1])
run_batches(load_config(Project.at(".")), [Batch(sys.argv[2:], (year, year) if year else None)], print)
"""


@dataclass
class Bench:
    project: Project
    repeats: int

    @property
    def environment(self) -> dict[str, str]:
        kept = {name: value for name, value in os.environ.items() if name != "DAGSTER_HOME"}
        return kept | {"PYTHONPATH": str(CHECKOUT)}

    def python(self, *arguments: str) -> None:
        command = [sys.executable, *arguments]
        subprocess.run(command, cwd=self.project.root, env=self.environment, check=True, capture_output=True)

    def clear(self) -> None:
        shutil.rmtree(self.project.warehouse, ignore_errors=True)
        self.project.warehouse.mkdir()

    def from_nothing(self, *runs: list[str]) -> float:
        self.clear()
        return best_of(1, lambda: [self.python(*arguments) for arguments in runs])

    @cached_property
    def full(self) -> float:
        return min(self.from_nothing(BUILD) for _ in range(self.repeats))


def empty_graph(bench: Bench) -> None:
    # In turns, so that a slow spell of the disk falls on both.
    turns = [(bench.from_nothing(["-c", EMPTY_GRAPH]), bench.from_nothing(BUILD)) for _ in range(bench.repeats)]
    empty, bench.full = map(min, zip(*turns, strict=True))
    report("Full build", bench.full, "the same graph with empty steps", empty, at_most=1.8)


def revised_year(bench: Bench) -> None:
    full, times = bench.full, []
    bench.python(*BUILD)
    paths = [
        bench.project.data_raw / f"asphalt_production/2026-{turn + 1:02}_ours.csv" for turn in range(bench.repeats)
    ]
    for turn, path in enumerate(paths):
        path.write_text(f"year,hot_mix_t\n2015,{17_000_000 + 1000 * turn}\n", encoding="utf-8")
        times.append(best_of(1, lambda: bench.python(*BUILD)))
    for path in paths:
        path.unlink()
    report("Build after a file that revises one year of hot mix", min(times), "full build", full, at_most=0.3)


def commands(bench: Bench) -> None:
    full = bench.full
    bench.python(*BUILD)
    report("Build with nothing changed", best_of(5, lambda: bench.python(*BUILD)), "full build", full, at_most=0.15)
    imports = best_of(5, lambda: bench.python("-c", "import dagster, pandas, duckdb"))
    for command in ("status", "explain brake_wear Cu 2020 --province Madrid", "review", "--help"):
        seconds = best_of(5, lambda command=command: bench.python(*INVENTORY, *command.split()))
        report(f"inventory {command}", seconds, "importing dagster, pandas and duckdb", imports, at_most=0.5)


def run_per_year(bench: Bench) -> None:
    """As an asset backfill goes by default: what is not yearly once, and a run and a process for each year."""
    config = load_config(bench.project)
    steps = steps_of(config).values()
    before, yearly = ([step.key for step in steps if step.folders], [step.key for step in steps if step.yearly])
    after = [step.key for step in steps if not (step.folders or step.yearly)]
    runs = [["0", *before], *([str(year), *yearly] for year in config.settings.years()), ["0", *after]]
    by_year = bench.from_nothing(*(["-c", ONE_RUN, *arguments] for arguments in runs))
    report("Full build", bench.full, "one run per year", by_year, at_most=1 / 4)


def one_click(bench: Bench) -> None:
    from benchmarks import ui

    full = bench.full
    bench.clear()
    report("One click in the UI", ui.one_click(bench.project, bench.environment), "full build", full, at_most=1.5)


def materialize_all(bench: Bench) -> None:
    """It also writes three exports, and waits for the daemon's ticks, so it varies by 30 seconds."""
    from benchmarks import ui

    full = bench.full
    bench.clear()
    report(
        "Materialize all, on the Lineage page", ui.materialize_all(bench.project, bench.environment), "full build", full
    )


MEASUREMENTS = {
    one.__name__: one for one in (empty_graph, revised_year, commands, one_click, materialize_all, run_per_year)
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"of {', '.join(MEASUREMENTS)}; default: all")
    parser.add_argument("--repeats", type=int, default=3, help="builds to take the best of")
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(MEASUREMENTS):
        parser.error(f"no measurement is called {', '.join(unknown)}")
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Project(Path(folder)), arguments.repeats)
        shutil.copytree(Project.bundled().data_raw, bench.project.data_raw)
        for name in arguments.names or MEASUREMENTS:
            MEASUREMENTS[name](bench)


if __name__ == "__main__":
    main()
