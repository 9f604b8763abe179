"""The emission tables as CSV."""

from pathlib import Path

from inventory_assets.lineage.frames import note_of_each
from inventory_assets.model.declarations.tables import EMISSIONS_NATIONAL, EMISSIONS_PROVINCIAL, EMISSIONS_REGIONAL
from inventory_assets.model.project import Project
from inventory_assets.model.schema import Table
from inventory_assets.model.wording.messages import joined, unpacked
from inventory_assets.pipeline.results import open_results
from inventory_assets.reporting.destination import check_folder
from inventory_assets.reporting.tabular import write_csv
from inventory_assets.spatial.regional import regional_emissions
from inventory_assets.storage.database import Database, Row


def export_csv(project: Project, out: Path, edition: str | None = None, allow_stale: bool = False) -> list[str]:
    """`out` is a folder, which gets the national, the regional and the provincial table."""
    tables = {
        out / f"{table.name}.csv": table for table in (EMISSIONS_NATIONAL, EMISSIONS_REGIONAL, EMISSIONS_PROVINCIAL)
    }
    check_folder(project, out, [path.name for path in tables], "three files are written")
    with open_results(project, edition, allow_stale) as results:
        lines, origin = [], {"origin": results.origin}
        for path, table in tables.items():
            rows = _rows_of(results.database, table)
            write_csv(
                path,
                (row | origin for row in rows),
                [*(name for name in table.column_names if name != "note_data"), "origin"],
            )
            lines.append(f"Wrote {path}: {len(rows):,} rows.")
        return [*lines, f"Results: {results.origin}."]


def _rows_of(database: Database, table: Table) -> list[Row]:
    """Communities are summed afresh, as an earlier release's results have provinces only."""
    if table is not EMISSIONS_REGIONAL:
        return database.rows(f"SELECT * FROM {table.name} ORDER BY {', '.join(table.key)}")
    provincial = database.frame(f"FROM {EMISSIONS_PROVINCIAL.name}")
    notes = note_of_each(provincial.reindex(columns=["note", "note_data"]).astype("str").fillna(""), _note)
    rows = regional_emissions(provincial.assign(note_data=notes)).astype(object)
    return rows.where(rows.notna(), None).to_dict("records")


def _note(english: str, data: str) -> str:
    return unpacked(data) or joined(english.split(". "), ". ")
