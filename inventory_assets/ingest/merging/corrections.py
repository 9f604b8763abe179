"""Apply the declared corrections of misprints to a clean table."""

import re
from typing import Any

import numpy as np
import pandas as pd

from inventory_assets.model import quality
from inventory_assets.model.datasets import RawTable
from inventory_assets.model.hashing import sha256_of
from inventory_assets.model.settings import CORRECTIONS_FILE, Config
from inventory_assets.model.text import decode

APPLIED, SWITCHED_OFF, NOT_NEEDED = "applied", "switched off", "not needed"


def apply_corrections(rows: pd.DataFrame, table: RawTable, config: Config) -> tuple[pd.DataFrame, list[dict[str, Any]]]:
    """The corrected rows, and a record of each correction. `at` is the position of the row it changed.

    A correction follows the printed value, not a file name: it outlives a renamed file, and yields to
    a user who has put another value in its place.
    """
    records = []
    for name, correction in config.corrections.items():
        if correction.table != table.name:
            continue
        matches = np.isclose(rows.value, correction.printed, rtol=1e-12, atol=0)
        for column, value in correction.where.items():
            matches &= (rows[column].astype(str) == str(value)).to_numpy()
        status = SWITCHED_OFF if not config.applies(name) else APPLIED if matches.any() else NOT_NEEDED
        positions: list[int] = np.flatnonzero(matches).tolist() if status == APPLIED else []
        for at in positions:
            rows = rows.astype({"quality": "str", "note": "str"})
            labels = quality.describe(quality.flags(f"{rows.quality.iat[at]}+corrected"))
            rows.loc[rows.index[at], ["value", "quality", "note"]] = [correction.corrected, labels, correction.reason]
        path = config.project.input_path(CORRECTIONS_FILE)
        record = {
            "correction": name,
            "table_name": table.name,
            "applies_to": ", ".join(f"{column}={value}" for column, value in correction.where.items()),
            "printed": correction.printed,
            "corrected": correction.corrected,
            "reason": correction.reason,
            "status": status,
            "file": CORRECTIONS_FILE,
            "file_sha256": sha256_of(path),
            "row_number": _line_of(name, decode(path.read_bytes())[0]),
        }
        records += [record | {"at": at} for at in positions] or [record | {"at": None}]
    return rows, records


def _line_of(name: str, text: str) -> int:
    found = re.search(rf"""^\s*\[["']?{re.escape(name)}["']?\].*?^[ \t]*corrected\b""", text, re.M | re.S)
    return text.count("\n", 0, found.end()) + 1 if found else 0
