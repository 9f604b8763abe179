"""The warehouse for an older DuckDB."""

from pathlib import Path

from inventory_assets.model.errors import WrongCallError
from inventory_assets.model.project import DATABASE, Project
from inventory_assets.pipeline.results import open_results
from inventory_assets.reporting.destination import check_out, same_folder
from inventory_assets.reporting.exports.shared import written
from inventory_assets.storage.copies import copy_for_older_duckdb


def export_duckdb(project: Project, out: Path, edition: str | None = None, allow_stale: bool = False) -> list[str]:
    check_out(project, out, [".duckdb", ".db"])
    if same_folder(out.parent, project.warehouse) and out.name.lower() == DATABASE:
        raise WrongCallError(f"{out} is the warehouse itself. Name another file.")
    with open_results(project, edition, allow_stale) as results:
        copy_for_older_duckdb(results.database, out, results.origin)
        return written(out, "every table, for DuckDB 1.1 and later", results)
