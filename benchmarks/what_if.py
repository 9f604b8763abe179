"""Each bundled what-if on a built project, beside importing the libraries."""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.timing import best_of, measured, report
from inventory_assets.model.project import Project
from inventory_assets.trials.what_if import names


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        project = Project(Path(folder))
        shutil.copytree(Project.bundled().data_raw, project.data_raw)
        measured(project, "build")
        imports = best_of(
            5, lambda: subprocess.run([sys.executable, "-c", "import dagster, pandas, duckdb"], check=True)
        )
        for name in names(project):
            seconds = min(measured(project, f"what-if {name}").seconds for _ in range(3))
            report(f"inventory what-if {name}", seconds, "importing dagster, pandas and duckdb", imports, at_most=2)


if __name__ == "__main__":
    main()
