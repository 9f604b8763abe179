"""What `diff` and `what-if` write with `--out`."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from inventory_assets.audit.recalculation import INPUT_COLUMNS, NATIONAL_COLUMNS, PROVINCIAL_COLUMNS, REGIONAL_COLUMNS
from inventory_assets.audit.submission import SUBMISSION_COLUMNS
from inventory_assets.model.project import Project
from inventory_assets.model.wording.text import Progress
from inventory_assets.reporting.destination import check_out
from inventory_assets.reporting.tabular import write_csv, write_workbook
from inventory_assets.trials.what_if import compare


def export_recalculation(project: Project, out: Path, found: Mapping[str, Any], table: str) -> None:
    """`found` is what `inventory diff --json` prints. A workbook gets all of it, and CSV one table."""
    check_out(project, out, [".csv", ".xlsx"])
    columns = {"national": NATIONAL_COLUMNS, "provincial": PROVINCIAL_COLUMNS, "inputs": INPUT_COLUMNS}
    columns["submission"] = SUBMISSION_COLUMNS
    if out.suffix.lower() == ".csv":
        origins = {"old_origin": found["old"], "new_origin": found["new"]}
        write_csv(out, (row | origins for row in found[table]), [*columns[table], *origins])
        return
    lines = (f"Old: {found['old']}", f"New: {found['new']}", *found["notes"])
    about = ["note"], [{"note": line} for line in lines]
    write_workbook(out, {name: (names, found[name]) for name, names in columns.items()} | {"about": about})


def export_what_if(
    project: Project, name: str, out: Path, progress: Progress, by_province: bool = False, region: str | None = None
) -> dict[str, Any]:
    """Calculates the variant, writes its changes, and returns what `inventory what-if --json` prints."""
    check_out(project, out, [".csv", ".xlsx"])
    found = compare(project, name, progress, by_province, region)
    place = {"region": found["region"]} if region else {}
    columns = {"changes": REGIONAL_COLUMNS if region else NATIONAL_COLUMNS}
    columns |= {"provinces": [*PROVINCIAL_COLUMNS, "province"]} if by_province else {}
    sheets = {
        table: ([*(one for one in names if one != "cause"), *place], [row | place for row in found[table]])
        for table, names in columns.items()
    }
    if out.suffix.lower() == ".csv":
        names, rows = sheets["provinces" if by_province else "changes"]
        write_csv(out, (row | {"what_if": name} for row in rows), [*names, "what_if"])
    else:
        used = [row["message"].removesuffix(".") for row in found["rows"]]
        title = f"Old: the project. New: its what-if {name}. {found['description']}"
        lines = dict.fromkeys((title, *found["in_provinces"], *used, *found["warnings"]))
        write_workbook(out, {**sheets, "about": (["note"], [{"note": line} for line in lines])})
    return found
