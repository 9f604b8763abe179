"""Digests of a clean table by slice and year: the grain at which a change makes results stale."""

import numpy as np
import pandas as pd

from inventory_assets.model.frames import group_codes, run_starts
from inventory_assets.storage.records import WHOLE, Input

_SLICED_BY = {
    "asphalt_production": ["quantity"],
    "other_activity": ["series"],
    "fleet": ["category", "level"],
    "road_length": ["owner"],
    "driving_pattern": ["category"],
    "heavy_vehicles": ["category", "fuel", "segment", "euro_standard", "quantity"],
    **{name: ["source"] for name in ("emission_factors", "parameters", "notation_keys", "activity_splits")},
}


def slices_of(table: str, rows: pd.DataFrame) -> dict[str, dict[str, Input]]:
    if table == "fleet":
        rows = rows.assign(
            level=pd.Categorical(["national", "by province"]).take((rows.province_code != "").astype(int))
        )
    if "year" not in rows:
        rows = rows.assign(year=WHOLE)
    by = _SLICED_BY.get(table, [])
    codes = group_codes(rows, [*by, "year", "file"])
    order = np.argsort(codes, kind="stable")
    starts = run_starts(codes[order])
    if not len(starts):
        return {}
    # An id is a hash of a value's key, amount and quality, so moving a row changes nothing here.
    sums = np.add.reduceat(rows.value_id.to_numpy()[order].astype(np.uint64), starts)
    heads = rows[[*by, "year", "file", "file_sha256"]].take(order[starts])
    slices: dict[str, dict[str, Input]] = {}
    for total, *names, year, file, sha256 in zip(sums.tolist(), *(heads[name].tolist() for name in heads), strict=True):
        found = slices.setdefault(" ".join(names), {}).setdefault(str(year), {"digest": "0", "files": {}})
        found["digest"] = f"{(int(found['digest'], 16) + total) % 2**64:x}"
        found["files"][file] = sha256
    return slices
