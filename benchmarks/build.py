"""Whole commands, each in a new process, beside their baselines."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.timing import best_of, report
from inventory_assets.model.project import Project
from inventory_assets.model.settings import load_config
from inventory_assets.pipeline.families import steps_of

CHECKOUT = Path(__file__).resolve().parents[1]
ONE_RUN = """
import sys
from inventory_assets.model.project import Project
from inventory_assets.model.settings import load_config
from inventory_assets.orchestration.runner import run_batches
from inventory_assets.pipeline.plan import Batch
year = int(sys.argv[1])
run_batches(load_config(Project.at(".")), [Batch(sys.argv[2:], (year, year) if year else None)], print)
"""


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        project = Project(Path(folder))
        shutil.copytree(Project.bundled().data_raw, project.data_raw)
        environment = {name: value for name, value in os.environ.items() if name != "DAGSTER_HOME"}

        def python(*arguments: str) -> None:
            command = [sys.executable, *arguments]
            subprocess.run(
                command, cwd=folder, env=environment | {"PYTHONPATH": str(CHECKOUT)}, check=True, capture_output=True
            )

        def from_nothing(*runs: list[str]) -> float:
            shutil.rmtree(project.warehouse, ignore_errors=True)
            project.warehouse.mkdir()
            return best_of(1, lambda: [python(*arguments) for arguments in runs])

        inventory = ["-m", "inventory_assets"]
        # In turns, so that a slow spell of the disk falls on both.
        turns = [
            (from_nothing(["-m", "benchmarks.empty_graph"]), from_nothing([*inventory, "build"])) for _ in range(3)
        ]
        empty, full = map(min, zip(*turns, strict=True))
        report("Full build", full, "the same graph with empty steps", empty, at_most=1.3)
        report("Build with nothing changed", best_of(5, lambda: python(*inventory, "build")), "full build", full, 0.15)

        imports = best_of(5, lambda: python("-c", "import dagster, pandas, duckdb"))
        for command in ("status", "explain brake_wear Cu 2020 --province Madrid", "--help"):
            seconds = best_of(5, lambda command=command: python(*inventory, *command.split()))
            report(f"inventory {command}", seconds, "importing dagster, pandas and duckdb", imports, at_most=1)

        # As an asset backfill goes by default: what is not yearly once, and a run and a process for each year.
        config = load_config(project)
        steps = steps_of(config).values()
        before, yearly = ([step.key for step in steps if step.folders], [step.key for step in steps if step.yearly])
        after = [step.key for step in steps if not (step.folders or step.yearly)]
        runs = [["0", *before], *([str(year), *yearly] for year in config.settings.years()), ["0", *after]]
        by_year = from_nothing(*(["-c", ONE_RUN, *arguments] for arguments in runs))
        report("Full build", full, "one run per year", by_year, at_most=1 / 4)


if __name__ == "__main__":
    main()
