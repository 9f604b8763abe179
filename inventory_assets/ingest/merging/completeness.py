"""A figure given in parts must have all of them. A part that is missing is never taken as zero."""

from collections.abc import Iterator
from itertools import islice

import numpy as np
import pandas as pd

from inventory_assets.ingest.files import CITATION_SUFFIX, Citation
from inventory_assets.ingest.meaning.values import as_values
from inventory_assets.ingest.merging.vintages import problem_at, totals_of
from inventory_assets.model.datasets import DRIVING_PATTERN, MILEAGE, ROAD_LENGTH, RawTable
from inventory_assets.model.errors import Problem
from inventory_assets.model.frames import stack
from inventory_assets.model.provinces import listed, provinces
from inventory_assets.model.text import figure
from inventory_assets.model.vocabulary import DRIVING_MODES, OWNERS, PROVINCE
from inventory_assets.model.years import spans

_PROBLEMS_SHOWN = 200
_PATTERN_SUM_TOLERANCE = 0.015  # Three shares, each rounded to a whole percent.


def _kind(table: RawTable) -> list[str]:
    """With the year, what a set of provincial rows is a proxy for."""
    return [name for name in ("category", "owner") if name in table.key]


def with_known_zeros(rows: pd.DataFrame, table: RawTable, citation: Citation) -> pd.DataFrame:
    """Add to one file's rows the zeros that it implies or that its citation declares."""
    if PROVINCE not in table.dimensions or not (table is ROAD_LENGTH or citation.absent_provinces):
        return rows
    zeros = []
    provincial = rows[(rows.province_code != "") & rows.value.notna()]
    if table is ROAD_LENGTH:
        full = provincial[provincial.groupby("year").owner.transform(lambda o: set(OWNERS) <= set(o)).eq(True)]
        every = full[["year", "province_code", "quantity", "unit"]].drop_duplicates()
        every = every.merge(pd.DataFrame({"owner": OWNERS}), how="cross")
        absent = every[~every.set_index(table.key).index.isin(rows.set_index(table.key).index)]
        zeros.append(absent.assign(note="The table lists this province, with no roads of this owner"))
    if citation.absent_provinces:
        others = [name for name in table.key if name != PROVINCE.name]
        every = provincial[[*others, "unit"]].drop_duplicates()
        every = every.merge(pd.DataFrame({PROVINCE.name: citation.absent_provinces}), how="cross")
        absent = every[~every.set_index(table.key).index.isin(provincial.set_index(table.key).index)]
        zeros.append(absent.assign(note="The citation declares this province absent"))
    if not any(map(len, zeros)):
        return rows
    return stack([rows, *(as_values(some.assign(value=0.0), table) for some in zeros)])


def complete_rows(
    rows: pd.DataFrame, table: RawTable, incomplete_years: set[int], problems: list[Problem]
) -> pd.DataFrame:
    """The merged rows without their blanks, and without the years declared incomplete."""
    if not table.measures:
        return rows
    blank = rows.value.isna().to_numpy()
    if table.levels_compete and table.details and blank.any():
        totals = totals_of(rows, table)
        stranded = rows[blank & np.isin(totals, totals[~blank])]
        stranded = stranded[~_may_be_absent(stranded, table) & ~stranded.year.isin(incomplete_years)]
        fix = "Write 0 if there is none; otherwise give the figure or leave that whole year out."
        problems += [
            problem_at(row, "is a missing part of a total", fix) for _, row in stranded.head(_PROBLEMS_SHOWN).iterrows()
        ]
    rows = rows[~blank]
    if PROVINCE in table.dimensions and table.needs_every_province:
        rows = _whole_provinces(rows, table, incomplete_years, problems)
    if table is ROAD_LENGTH:
        problems += _owner_problems(rows)
    if table is MILEAGE:
        problems += _mode_problems(rows)
    if table is DRIVING_PATTERN:
        problems += _pattern_problems(rows)
    return rows


def _may_be_absent(rows: pd.DataFrame, table: RawTable) -> pd.Series:
    found = pd.Series(False, rows.index)
    for part in table.may_be_absent:
        found |= rows[list(part)].isin(part).all(axis="columns")
    return found


def _whole_provinces(
    rows: pd.DataFrame, table: RawTable, incomplete_years: set[int], problems: list[Problem]
) -> pd.DataFrame:
    by = ["year", *_kind(table)]
    provincial = rows[rows.province_code != ""]
    summary = provincial.groupby(by).agg(places=("province_code", "nunique"), total=("value", "sum"))
    faulty = summary[(summary.places < len(provinces())) | ((summary.total == 0) & (table is not MILEAGE))]
    lacks: dict[tuple[str, str], list[tuple[int, str]]] = {}
    for key, group in provincial.groupby(by) if len(faulty) else ():
        if (key if len(by) > 1 else key[0]) not in faulty.index:
            continue
        missing = sorted(set(provinces()) - set(group.province_code))
        if missing and key[0] in incomplete_years:
            rows = rows.drop(group.index)
            continue
        cause = f"lacks {listed(missing)}" if missing else "is zero in every province"
        lacks.setdefault((group.file.loc[group.vintage.idxmax()], cause), []).append((key[0], "".join(key[1:])))
    for (file, cause), found in lacks.items():
        kinds = ", ".join(sorted({kind for _, kind in found if kind}))
        citation = file.rsplit(".", 1)[0] + CITATION_SUFFIX
        fix = (
            f'Add them or, in {citation}, declare those that have none (`absent_provinces = ["51"]`) '
            f"or the year unusable (`incomplete_years = [{found[0][0]}]`)."
            if cause.startswith("lacks")
            else "Give its figures, or leave that year out."
        )
        problems.append(
            Problem(file, f"{spans(year for year, _ in found)}{f' ({kinds})' if kinds else ''} {cause}", fix)
        )
    return rows


def _owner_problems(rows: pd.DataFrame) -> Iterator[Problem]:
    for year, group in rows.groupby("year"):
        owners = set(group.owner)
        if owners & set(OWNERS[1:]) and (missing := [owner for owner in OWNERS if owner not in owners]):
            file = group.file[group.owner.isin(OWNERS[1:])].iloc[0]
            yield Problem(file, f"{year} lacks the {' and '.join(missing)} roads", "Give every owner's roads.")


def _mode_problems(rows: pd.DataFrame) -> Iterator[Problem]:
    exempt = [category for part in MILEAGE.may_be_absent for category in part["category"]]
    by_mode = rows[(rows.driving_mode != "") & ~rows.category.isin(exempt)]
    vehicles = by_mode.groupby([name for name in MILEAGE.key if name != "driving_mode"], sort=False).ngroup().to_numpy()
    short = np.bincount(vehicles)[vehicles] < len(DRIVING_MODES)
    for _, group in islice(by_mode[short].groupby(vehicles[short]), _PROBLEMS_SHOWN):
        missing = " or ".join(mode for mode in DRIVING_MODES if mode not in set(group.driving_mode))
        fix = "Give all three driving modes, with 0 where there is none."
        yield problem_at(group.iloc[0], f"is for vehicles that the table has no {missing} mileage of", fix)


def _pattern_problems(rows: pd.DataFrame) -> Iterator[Problem]:
    sums = rows.groupby(["year", "category"]).value.transform("sum")
    wrong = rows.assign(total=sums)[(sums - 1).abs() > _PATTERN_SUM_TOLERANCE]
    for _, row in wrong.sort_values("vintage").drop_duplicates(["year", "category"], keep="last").iterrows():
        cause = f"leaves the shares of {row.category} in {row.year} adding up to {figure(row.total)}"
        yield problem_at(row, cause, "Give all three driving modes, adding up to 1.")
