"""How a change that leaves a source's national figures alone moves its provinces."""

from typing import Any

import numpy as np

from inventory_assets.model import tables
from inventory_assets.model.provinces import provinces
from inventory_assets.model.text import figure
from inventory_assets.model.years import spans
from inventory_assets.trials.calculated import Calculated


def provincial_moves(before: Calculated, after: Calculated, national_changes: list[dict[str, Any]]) -> list[str]:
    """For each source whose national figures stay, where its provinces move most."""
    before, after = before.apart_from(after), after.apart_from(before)
    if not any(tables.EMISSIONS_PROVINCIAL in before.steps[key].tables for key in before.assets):
        return []
    moved_nationally = {row["source"] for row in national_changes}
    key = ["source", "year", "province_code", "pollutant"]
    old, new = (one.frame(tables.EMISSIONS_PROVINCIAL)[[*key, "emission_t"]].dropna() for one in (before, after))
    both = old.merge(new, on=key, suffixes=("_before", ""))
    moved = both[~np.isclose(both.emission_t, both.emission_t_before, rtol=1e-9, atol=0)]
    lines = []
    for source, rows in moved[~moved.source.isin(moved_nationally)].groupby("source"):
        most = rows.loc[(rows.emission_t - rows.emission_t_before).abs().idxmax()]
        lines.append(
            f"{source} is shared otherwise among the provinces in {spans(rows.year.unique().tolist())}. "
            f"The largest move is {most.pollutant} in {provinces()[most.province_code].name} in {most.year}, "
            f"from {figure(most.emission_t_before, 5)} t to {figure(most.emission_t, 5)} t."
        )
    return lines
