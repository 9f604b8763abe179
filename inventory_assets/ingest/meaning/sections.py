"""The stretch of road that each row of a traffic count is for: by its name, or by its road and kilometre posts."""

import re

import numpy as np
import pandas as pd

from inventory_assets.ingest.layout.labels import TOTAL, is_total, subtotal_of
from inventory_assets.ingest.meaning.rows import Rows
from inventory_assets.ingest.opening.numbers import readings
from inventory_assets.model.names.vocabulary import SECTION
from inventory_assets.model.wording.text import fold, single_spaced

_POST_AND_METRES = re.compile(r"(\d{1,4}) ?\+ ?(\d{3})")
ROAD_NAME = re.compile(r"[A-Za-z]{1,4}(?:-[A-Za-z]{1,3})?-(?:\d+[a-zA-Z]?|[IVX]+)")
_ROAD_IN_A_NAME = r"^([A-Za-z]{1,4}(?:-[A-Za-z]{1,3})?[- ]?(?:\d+[a-zA-Z]?|[IVX]+))\b"


def read_sections(rows: Rows) -> pd.DataFrame:
    """By row number: `section`, `road`, `from_km`, `to_km` and, for a subtotal, the name that it sums as `total_of`."""
    layout, roles = rows.layout, rows.layout.roles
    named = next((at for at, dimension in layout.keys.items() if dimension is SECTION), None)

    def texts(at: int | None) -> pd.Series:
        cells = rows.columns[at].texts[rows.columns[at].codes] if at is not None else ""
        return pd.Series(cells, rows.numbers, dtype=object)[rows.keep]

    name, road, start, end = map(texts, (named, *map(roles.get, ("road", "from_km", "to_km"))))
    name, road = name.replace({"-": "", "–": ""}).map(single_spaced), road.map(single_spaced)
    name = name.mask(name == "", layout.fixed.get(SECTION.name, ""))
    says_total = name.map(is_total) | road.map(is_total) | start.map(is_total) | end.map(is_total)
    # A row that names only its road sums that road's other rows.
    is_bare = (name == "") & (start == "") & (end == "")
    says_total |= is_bare & (road != "") & road.isin(road[~is_bare])
    of_a_road = road.where(says_total & (road != "") & ~road.map(is_total))
    total_of = of_a_road.combine_first(name.map(subtotal_of)).combine_first(road.map(subtotal_of))
    # `Total Soria` sums the whole network, and `Total X-1` one of its roads.
    is_part = ~says_total & total_of.isna()
    known = [f" {fold(one)} " for one in {*name[is_part], *road[is_part]}]
    is_of_a_part = {one: not one or any(f" {fold(one)} " in text for text in known) for one in total_of.dropna()}
    is_of_a_road = (
        of_a_road.notna() | total_of.map(is_of_a_part).eq(True) | total_of.fillna("").str.fullmatch(ROAD_NAME)
    )
    total_of = total_of.where(~says_total | is_of_a_road)
    posts = {role: _posts(rows, role, cells[is_part]) for role, cells in (("from_km", start), ("to_km", end))}
    found = pd.DataFrame({"road": road, "total_of": total_of, **posts}, name.index)
    columns = " to ".join(layout.name(roles[role]) for role in posts if role in roles)
    found = found.assign(columns=columns, posts=start + " to " + end)
    stretch = (" " + found.from_km.map("{:.10g}".format) + "-" + found.to_km.map("{:.10g}".format)).astype(object)
    has_posts = found.from_km.notna() & found.to_km.notna()
    # Some owners number the sections of each road from 1.
    if (road[is_part & (name != "")].groupby(name).nunique() > 1).any():
        name = name.mask(name != "", (road + " " + name).str.strip())
    section = name.mask(name == "", (road + stretch.where(has_posts, "")).str.strip())
    for row in section.index[(section == "") & is_part] if {"road", "from_km"} & roles.keys() and named is None else ():
        rows.findings.refuse("has no road or kilometre posts", "Fill them in, or write Total for a total.", row)
    section = section.mask(says_total, TOTAL).mask(total_of.notna(), total_of + " Total")
    return found.assign(section=section, road=road.mask(road == "", name.str.extract(_ROAD_IN_A_NAME)[0].fillna("")))


def _posts(rows: Rows, role: str, cells: pd.Series) -> pd.Series:
    """In km. No road is 10,500 km long, so `10.500` is 10.5 km whichever its mark, as is `10+500`."""
    column = rows.layout.roles.get(role, -1)
    unit = rows.layout.units.get(column)

    def km(row: int, cell: str) -> float:
        if both := _POST_AND_METRES.fullmatch(cell):
            return float(f"{both[1]}.{both[2]}")
        if found := [number.scaled(unit.exponent if unit else 0) for number in readings(cell).values()]:
            return max(found) if unit and unit.exponent else min(found)
        if cell:
            fix = "Write it like 10,5 or 10+500."
            rows.findings.refuse("is not a kilometre post", fix, row, rows.layout.name(column), cell)
        return np.nan

    return pd.Series([km(row, cell) for row, cell in cells.items()], cells.index, float)
