"""Apply the declared corrections to a clean table. Each belongs to the file that it corrects."""

import re
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from inventory_assets.ingest.files import name_in, plain_name
from inventory_assets.ingest.merging.communities import with_region_codes
from inventory_assets.ingest.merging.table import Loaded
from inventory_assets.lineage.hashing import sha256_of
from inventory_assets.model.configuration.corrections import CorrectedValue, Correction
from inventory_assets.model.configuration.recipe import as_toml
from inventory_assets.model.configuration.settings import CORRECTIONS_FILE, Config
from inventory_assets.model.declarations.datasets import BY_COMMUNITY
from inventory_assets.model.declarations.raw_table import RawTable
from inventory_assets.model.names import quality
from inventory_assets.model.project import Project
from inventory_assets.model.wording.messages import message as _
from inventory_assets.model.wording.text import decode, rounded

APPLIED, SWITCHED_OFF, NOT_NEEDED = "applied", "switched off", "not needed"


_FILES_OF_RELEASE_1 = {
    "cutback-nmvoc": "factors/2022-03_paving.csv",
    "continuous-bc": "factors/2022-03_paving.csv",
    "emulsion-1995": "asphalt_production/2022-03_liquid_asphalt.csv",
}
"""Its corrections.toml names no files."""


def apply_corrections(
    rows: pd.DataFrame, table: RawTable, config: Config, loaded: list[Loaded]
) -> tuple[pd.DataFrame, list[dict[str, Any]]]:
    """The corrected rows, and a record of each correction. `at` is the position of the row it changed."""
    records = []
    own = {name: correction for name, correction in config.corrections.items() if correction.table == table.name}
    for name, correction, value in ((name, one, value) for name, one in own.items() for value in one.values):
        printed, owners = _holds_printed(rows, value), _corrected_files(name, correction, value, loaded)
        matches = printed & rows.file.isin(owners).to_numpy()
        for raw, _citation, reading in loaded if config.applies(name) else ():
            if (rows.file[printed & ~matches] == raw.name).any():
                reading.notices.append(_not_applied(name, value, raw.name))
        status = SWITCHED_OFF if not config.applies(name) else APPLIED if matches.any() else NOT_NEEDED
        positions: list[int] = np.flatnonzero(matches).tolist() if status == APPLIED else []
        for at in positions:
            rows = rows.astype({"quality": "str", "note": "str"})
            labels = quality.describe(quality.flags(f"{rows.quality.iat[at]}+corrected+{correction.quality or ''}"))
            rows.loc[rows.index[at], ["value", "quality", "note"]] = [value.corrected, labels, correction.reason]
        path, line = _declared_at(name, config.project)
        record = {
            "correction": name,
            "table_name": table.name,
            "applies_to": ", ".join(f"{column}={member}" for column, member in value.where.items()),
            "printed": value.printed,
            "corrected": value.corrected,
            "reason": correction.reason,
            "status": status,
            "file": name_in(config.project, path),
            "file_sha256": sha256_of(path),
            "row_number": line,
        }
        records += [record | {"at": at} for at in positions] or [record | {"at": None}]
    return rows, records


def with_corrected_values(rows: pd.DataFrame, table: RawTable, config: Config, loaded: list[Loaded]) -> pd.DataFrame:
    """The values alone, for the guards: a declared misprint must not get a right file refused."""
    for name, correction in config.corrections.items():
        for value in correction.values if correction.table == table.name and config.applies(name) else ():
            matches = _holds_printed(rows, value) & rows.file.isin(_corrected_files(name, correction, value, loaded))
            rows = rows.assign(value=rows.value.mask(matches, value.corrected))
    return rows


def _holds_printed(rows: pd.DataFrame, value: CorrectedValue) -> np.ndarray:
    matches = np.isclose(rows.value, value.printed, rtol=1e-12, atol=0)
    for column, member in value.where.items():
        matches &= (rows[column].astype(str) == str(member)).to_numpy()
    return matches


def _corrected_files(name: str, correction: Correction, value: CorrectedValue, loaded: list[Loaded]) -> list[str]:
    """The file that it names or, failing that, the oldest that has the printed value."""
    named = correction.file or _FILES_OF_RELEASE_1.get(name)
    present = [raw.name for raw, _, _ in loaded if plain_name(raw.name) == named]  # A what-if may have its own copy.
    if correction.file or present:
        return present
    read_as = next((name for name, table in BY_COMMUNITY.items() if table.name == correction.table), correction.table)
    tables = [(raw, reading.tables[read_as]) for raw, _, reading in loaded if read_as in reading.tables]
    tables = tables if read_as == correction.table else [(raw, with_region_codes(rows)) for raw, rows in tables]
    printing = [raw for raw, rows in tables if _holds_printed(rows, value).any()]
    return [raw.name for raw in printing if raw.vintage == min(other.vintage for other in printing)]


def _not_applied(name: str, value: CorrectedValue, file: str) -> str:
    return _(
        "Its %(printed)s is used as written: the correction %(name)s, to %(corrected)s, belongs to another file. "
        "To correct this one instead, write `file = %(file)s` under `[%(name)s]` in corrections.toml.",
        printed=rounded(value.printed, 12),
        name=name,
        corrected=rounded(value.corrected, 12),
        file=as_toml(plain_name(file)),
    )


def _declared_at(name: str, project: Project) -> tuple[Path, int]:
    """A what-if's file changes the project's key by key, so it holds only some of the corrections."""
    paths = [path for layer in reversed(project.layers) if (path := layer / CORRECTIONS_FILE).exists()]
    lines = ((path, _line_of(name, decode(path.read_bytes())[0])) for path in paths)
    return next(((path, line) for path, line in lines if line), (paths[0], 0))


def _line_of(name: str, text: str) -> int:
    found = re.search(rf"""^\s*\[["']?{re.escape(name)}["']?\].*?^[ \t]*corrected\b""", text, re.M | re.S)
    return text.count("\n", 0, found.end()) + 1 if found else 0
