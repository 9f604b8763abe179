"""Totals of autonomous communities beside the figures of provinces. In one year and class, the newer counts."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from inventory_assets.ingest.meaning.plausibility import Doubt
from inventory_assets.ingest.meaning.totals import rounding_slack
from inventory_assets.ingest.merging.slips import SLIP_RATIO
from inventory_assets.ingest.merging.vintages import DATE_THEM, problem_at
from inventory_assets.model.declarations.raw_table import RawTable
from inventory_assets.model.errors import Problem
from inventory_assets.model.names.provinces import REGION, community_name, provinces, provinces_in
from inventory_assets.model.wording.text import figure

Rows = list[Any]
"""As `itertuples` gives them."""


def kind_of(table: RawTable) -> list[str]:
    """With the year, what a set of provincial rows is a proxy for."""
    return [name for name in ("category", "owner") if name in table.key]


def is_community(rows: pd.DataFrame) -> pd.Series:
    return rows.province_code.isin([place for place in rows.province_code.unique() if place.startswith(REGION)])


def covered(rows: pd.DataFrame) -> set[str]:
    """The provinces that the rows give, by themselves or within their community."""
    return {code for place in rows.province_code.unique() for code in provinces_in(place)}


def reconciled(
    rows: pd.DataFrame, table: RawTable, incomplete_years: set[int], problems: list[Problem], doubts: list[Doubt]
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The merged rows that count, and `by_file` and `is_same` for those that give way.

    A whole year of provinces stays beside newer totals, as it is the best guide to dividing them.
    """
    gone: dict[int, tuple[str, bool]] = {}
    for total, parts, is_whole in _rivals(rows, table):
        newest = max(total, key=lambda row: row.vintage)
        newer = [row for row in parts if row.vintage >= newest.vintage]
        if _places(newer) == _places(total):
            latest = max(newer, key=lambda row: row.vintage)
            gone |= {row.Index: (latest.file, _agree(total, parts)) for row in total}
            if latest.vintage == newest.vintage and not _agree(total, parts):
                cause = f"is a total, but its provinces in the equally new {latest.file} add up to {_written(parts)}"
                problems.append(problem_at(rows.loc[newest.Index], cause, DATE_THEM))
        elif newer and newest.year not in incomplete_years:
            cause = f"is one of only some provinces of {_name(total)}, whose total {newest.file} gives"
            fix = "Give all its provinces, or their total instead."
            problems.append(problem_at(rows.loc[newer[0].Index], cause, fix))
        elif not is_whole:
            gone |= {row.Index: (newest.file, False) for row in parts}
        doubts += _slips(total, parts)
    gave_way = pd.DataFrame(gone.values(), index=list(gone), columns=["by_file", "is_same"])
    return rows.drop(gave_way.index), gave_way


def _rivals(rows: pd.DataFrame, table: RawTable) -> Iterator[tuple[Rows, Rows, bool]]:
    """A community's rows of one year and class, those of its provinces, and whether all of Spain has provinces."""
    given = rows[rows.value.notna() & (rows.province_code != "")]
    by, kinds = ["year", *kind_of(table)], defaultdict[tuple[Any, ...], dict[str, Rows]](dict)
    read = [*by, "province_code", "value", "last_digit", "file", "vintage"]
    for row in given.loc[given.year.isin(given.year[is_community(given)]), read].itertuples():
        kinds[row[1 : 1 + len(by)]].setdefault(row.province_code, []).append(row)
    for _, by_place in sorted(kinds.items()):
        for place in (place for place in by_place if place.startswith(REGION)):
            if parts := sorted(row for code in provinces_in(place) for row in by_place.get(code, [])):
                yield by_place[place], parts, by_place.keys() >= provinces().keys()


def _places(rows: Rows) -> set[str]:
    return {code for row in rows for code in provinces_in(row.province_code)}


def _name(total: Rows) -> str:
    return community_name(total[0].province_code.removeprefix(REGION))


def _sum(rows: Rows) -> float:
    return math.fsum(row.value for row in rows)


def _written(rows: Rows) -> str:
    return figure(_sum(rows), 12)


def _agree(total: Rows, parts: Rows) -> bool:
    slack = rounding_slack(_sum(total), np.nansum([row.last_digit for row in (*total, *parts)]))
    return bool(abs(_sum(total) - _sum(parts)) <= slack)


def _slips(total: Rows, parts: Rows) -> list[Doubt]:
    small, large = sorted(map(_sum, (total, parts)))
    if not 0 < small * SLIP_RATIO < large or _places(parts) != _places(total):
        return []
    older, newer = sorted((total, parts), key=lambda some: max(row.vintage for row in some))
    cause = f"makes {_written(newer)} for {_name(total)}, against {_written(older)} in {older[0].file}"
    return [Doubt(newer[0].Index, cause)]


def set_apart(rows: pd.DataFrame, table: RawTable) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The rows of the table itself, and those of its table by community."""
    apart = is_community(rows)
    if apart.any():
        own = rows[~apart & (rows.province_code != "")]
        places = own.groupby(["year", *kind_of(table)]).province_code.transform("nunique")
        apart |= rows.index.isin(own.index[places < len(provinces())])
    return rows[~apart].reset_index(drop=True), with_region_codes(rows[apart]).reset_index(drop=True)


def with_region_codes(rows: pd.DataFrame) -> pd.DataFrame:
    """Rows as a file gives them, in the columns of the table by community."""
    place = rows.province_code.astype("str")
    region = place.map({code: one.region_code for code, one in provinces().items()}).astype("str")
    return rows.assign(
        region_code=region.fillna(place.str.removeprefix(REGION)), province_code=place.where(region.notna(), "")
    )


def as_read(by_community: pd.DataFrame) -> pd.DataFrame:
    """The inverse of `with_region_codes`."""
    place, region = by_community.province_code.astype("str"), by_community.region_code.astype("str")
    return by_community.assign(province_code=place.mask(place == "", REGION + region)).drop(columns="region_code")
