"""Totals of autonomous communities beside the figures of provinces. In one year and class, the newer counts."""

import pandas as pd

from inventory_assets.ingest.meaning.plausibility import Doubt
from inventory_assets.ingest.meaning.totals import rounding_slack
from inventory_assets.ingest.merging.slips import SLIP_RATIO
from inventory_assets.ingest.merging.vintages import DATE_THEM, problem_at
from inventory_assets.model.errors import Problem
from inventory_assets.model.provinces import REGION, community_name, provinces, provinces_in
from inventory_assets.model.raw_table import RawTable
from inventory_assets.model.text import figure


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
    by = ["year", *kind_of(table)]
    gone: dict[int, tuple[str, bool]] = {}
    given = rows[rows.value.notna() & (rows.province_code != "")]
    totals, is_total = given[is_community(given)], is_community(given)
    of_provinces = dict(list(given[~is_total & given.year.isin(totals.year)].groupby(by)))
    for key, of_kind in totals.groupby(by):
        others = of_provinces.get(key, given[:0])
        present = covered(others)
        for place in (place for place in of_kind.province_code.unique() if present.intersection(provinces_in(place))):
            total, parts = (
                of_kind[of_kind.province_code == place],
                others[others.province_code.isin(provinces_in(place))],
            )
            newest = total.loc[total.vintage.idxmax()]
            newer = parts[parts.vintage >= newest.vintage]
            if covered(newer) == covered(total):
                by_file = newer.file[newer.vintage.idxmax()]
                gone |= dict.fromkeys(total.index, (by_file, _agree(total, parts)))
                if newer.vintage.max() == newest.vintage and not _agree(total, parts):
                    cause = f"is a total, but its provinces in the equally new {by_file} add up to {_sum(parts)}"
                    problems.append(problem_at(newest, cause, DATE_THEM))
            elif len(newer) and newest.year not in incomplete_years:
                cause = f"is one of only some provinces of {_name(place)}, whose total {newest.file} gives"
                problems.append(problem_at(newer.iloc[0], cause, "Give all its provinces, or their total instead."))
            elif len(present) < len(provinces()):
                gone |= dict.fromkeys(parts.index, (newest.file, False))
            doubts += _slips(total, parts)
    gave_way = pd.DataFrame(gone.values(), index=list(gone), columns=["by_file", "is_same"])
    return rows.drop(gave_way.index), gave_way


def _name(place: str) -> str:
    return community_name(place.removeprefix(REGION))


def _sum(rows: pd.DataFrame) -> str:
    return figure(rows.value.sum(), 12)


def _agree(total: pd.DataFrame, parts: pd.DataFrame) -> bool:
    slack = rounding_slack(total.value.sum(), total.last_digit.sum() + parts.last_digit.sum())
    return bool(abs(total.value.sum() - parts.value.sum()) <= slack)


def _slips(total: pd.DataFrame, parts: pd.DataFrame) -> list[Doubt]:
    small, large = sorted(one.value.sum() for one in (total, parts))
    if not 0 < small * SLIP_RATIO < large or covered(parts) != covered(total):
        return []
    older, newer = sorted((total, parts), key=lambda one: one.vintage.max())
    name = _name(total.province_code.iloc[0])
    return [Doubt(newer.index[0], f"makes {_sum(newer)} for {name}, against {_sum(older)} in {older.file.iloc[0]}")]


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
