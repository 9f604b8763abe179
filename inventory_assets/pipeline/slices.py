"""Digests of a clean table by slice and year: the grain at which a change makes results stale."""

import pandas as pd

from inventory_assets.storage.records import WHOLE, Input

_SLICED_BY = {
    "asphalt_production": ["quantity"],
    "other_activity": ["series"],
    "fleet": ["category", "level"],
    "mileage": ["category", "quantity"],
    "road_length": ["owner"],
    "driving_pattern": ["category"],
    "heavy_vehicles": ["category", "fuel", "segment", "euro_standard", "quantity"],
    **{name: ["source"] for name in ("emission_factors", "parameters", "notation_keys", "activity_splits")},
    **{name: ["source"] for name in ("technology_shares", "abatement_efficiencies")},
}


def slices_of(table: str, rows: pd.DataFrame) -> dict[str, dict[str, Input]]:
    if table == "fleet":
        rows = rows.assign(
            level=pd.Categorical(["national", "by province"]).take((rows.province_code != "").astype(int))
        )
    if "year" not in rows:
        rows = rows.assign(year=WHOLE)
    by = _SLICED_BY.get(table, [])
    # An id is a hash of a value's key, amount and quality, so moving a row changes nothing here.
    sums = rows.value_id.astype("uint64").groupby([rows[name] for name in (*by, "year", "file", "file_sha256")]).sum()
    slices: dict[str, dict[str, Input]] = {}
    for (*names, year, file, sha256), total in sums.items():
        found = slices.setdefault(" ".join(names), {}).setdefault(str(year), {"digest": "0", "files": {}})
        found["digest"] = f"{(int(found['digest'], 16) + total) % 2**64:x}"
        found["files"][file] = sha256
    return slices
