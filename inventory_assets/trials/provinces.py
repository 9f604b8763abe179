"""What a change does in each place: in communities, in provinces and on the grid."""

from typing import Any

import numpy as np

from inventory_assets.audit.recalculation import Recalculation, without_causes
from inventory_assets.model.declarations import tables
from inventory_assets.model.declarations.grid_tables import GRID_WEIGHTS
from inventory_assets.model.names.provinces import members, provinces
from inventory_assets.model.wording.messages import Phrase
from inventory_assets.model.wording.messages import message as _
from inventory_assets.model.wording.text import first_few, rounded
from inventory_assets.model.years import spans
from inventory_assets.storage.database import Row
from inventory_assets.trials.calculated import Calculated

_BY_PLACE = (tables.EMISSION_TERMS, tables.PROVINCIAL_SHARES, tables.EMISSIONS_PROVINCIAL, tables.EMISSIONS_REGIONAL)
_SAME = 1e-9
_NAMED = 6


def changes_by_place(before: Calculated, after: Calculated, by_province: bool, region: str | None) -> dict[str, Any]:
    """The `changes` of a community, and those of its or all `provinces`, each only if asked for."""
    found, codes = {}, _codes(region)
    with before.database(*_BY_PLACE) as old, after.database(*_BY_PLACE) as new:
        changes = Recalculation(old, new)
        if region:
            found["changes"] = changes.regional(region)
        if by_province:
            rows = (row for row in without_causes(changes.provincial) if row["province_code"] in codes)
            found["provinces"] = [row | {"province": provinces()[row["province_code"]].name} for row in rows]
    return found


def moves_by_place(before: Calculated, after: Calculated, national: list[Row], region: str | None = None) -> list[str]:
    """What moves though the `national` changes do not show it."""
    before, after, codes = before.apart_from(after), after.apart_from(before), _codes(region)
    revised = {row["source"] for row in national}
    return [*_among_provinces(before, after, revised, codes), *_on_the_grid(before, after, codes)]


def _codes(region: str | None) -> list[str]:
    return members(region) if region else list(provinces())


def _among_provinces(before: Calculated, after: Calculated, revised: set[str], codes: list[str]) -> list[str]:
    """For each source whose national figures stay, where its provinces move most."""
    if not any(tables.EMISSIONS_PROVINCIAL in before.steps[key].tables for key in before.assets):
        return []
    key = ["source", "year", "province_code", "pollutant"]
    old, new = (one.frame(tables.EMISSIONS_PROVINCIAL)[[*key, "emission_t"]].dropna() for one in (before, after))
    both = old.merge(new, on=key, suffixes=("_before", ""))
    moved = both[~np.isclose(both.emission_t, both.emission_t_before, rtol=_SAME, atol=0)]
    lines = []
    for source, rows in moved[~moved.source.isin(revised) & moved.province_code.isin(codes)].groupby("source"):
        most = rows.loc[(rows.emission_t - rows.emission_t_before).abs().idxmax()]
        said = _(
            "%(source)s is shared otherwise among the provinces in %(years)s. "
            "The largest move is %(pollutant)s in %(province)s in %(year)s, from %(old)s t to %(new)s t.",
            source=Phrase(source),
            years=spans(rows.year.unique().tolist()),
            pollutant=Phrase(most.pollutant),
            province=provinces()[most.province_code].name,
            year=str(most.year),
            old=rounded(most.emission_t_before, 5),
            new=rounded(most.emission_t, 5),
        )
        lines.append(said)
    return lines


def _on_the_grid(before: Calculated, after: Calculated, codes: list[str]) -> list[str]:
    if not any(GRID_WEIGHTS in before.steps[key].tables for key in before.assets):
        return []
    old, new = (one.frame(GRID_WEIGHTS).astype({"province_code": "str", "pattern": "str"}) for one in (before, after))
    both = old.merge(new, "outer", on=list(GRID_WEIGHTS.key), suffixes=("_before", "")).fillna(0)
    moved = both.province_code[(both.weight - both.weight_before).abs() > _SAME]
    names = [provinces()[code].name for code in codes if (moved == code).any()]
    said = _("The grid places emissions otherwise within %(provinces)s.", provinces=first_few(names, _NAMED))
    return [said] if names else []
