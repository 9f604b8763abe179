"""A figure given in parts must have all of them. A part that is missing is never taken as zero."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from inventory_assets.ingest.files import Citation, citation_name
from inventory_assets.ingest.meaning.values import as_values
from inventory_assets.ingest.merging.communities import covered, is_community, kind_of
from inventory_assets.ingest.merging.vintages import counted, problem_at, totals_of
from inventory_assets.lineage.frames import stack
from inventory_assets.model.configuration.recipe import as_toml
from inventory_assets.model.declarations.datasets import DRIVING_PATTERN, MILEAGE, ROAD_LENGTH
from inventory_assets.model.declarations.raw_table import RawTable
from inventory_assets.model.errors import Problem
from inventory_assets.model.names.provinces import listed, provinces, provinces_in
from inventory_assets.model.names.vocabulary import DRIVING_MODES, OWNERS, PROVINCE
from inventory_assets.model.wording.messages import message as _
from inventory_assets.model.wording.text import figure, first_few
from inventory_assets.model.years import spans

_PROVINCES_NAMED = 10
_PATTERN_SUM_TOLERANCE = 0.015  # Three shares, each rounded to a whole percent.


def with_known_zeros(rows: pd.DataFrame, table: RawTable, citation: Citation) -> pd.DataFrame:
    """Add to one file's rows the zeros that it implies or that its citation declares."""
    if PROVINCE not in table.dimensions or not (table is ROAD_LENGTH or citation.absent_provinces):
        return rows
    zeros = []
    provincial = rows[(rows.province_code != "") & rows.value.notna()]
    if table is ROAD_LENGTH:
        full = provincial[provincial.groupby("year").owner.transform(lambda o: set(OWNERS) <= set(o)).eq(True)]
        full = full[~full.year.isin([year for year, some in full.groupby("year") if not _lists_all_owners(some)])]
        every = full[["year", "province_code", "quantity", "unit"]].drop_duplicates()
        every = every.merge(pd.DataFrame({"owner": OWNERS}), how="cross")
        absent = every[~every.set_index(table.key).index.isin(rows.set_index(table.key).index)]
        zeros.append(absent.assign(note=_("The table lists this province, with no roads of this owner")))
    if citation.absent_provinces:
        others = [name for name in table.key if name != PROVINCE.name]
        every = provincial[[*others, "unit"]].drop_duplicates()
        every = every.merge(pd.DataFrame({PROVINCE.name: citation.absent_provinces}), how="cross")
        absent = every[~every.set_index(table.key).index.isin(provincial.set_index(table.key).index)]
        zeros.append(absent.assign(note=_("The citation declares this province absent")))
    if not any(map(len, zeros)):
        return rows
    return stack([rows, *(as_values(some.assign(value=0.0), table) for some in zeros)])


def _lists_all_owners(rows: pd.DataFrame) -> bool:
    """Among communities, an absence says nothing if an owner comes by province, or is given for only a few."""
    places = rows.province_code.unique()
    if not is_community(rows).any():
        return True
    overlap = sum(len(provinces_in(place)) for place in places) > len(covered(rows))
    return not overlap and rows.groupby("owner").province_code.nunique().min() > len(places) / 2


def without_incomplete_years(
    rows: pd.DataFrame, read: pd.DataFrame, table: RawTable, declared: set[int], notices: dict[str, list[str]]
) -> pd.DataFrame:
    """All that was `read`, less a file's years that lack provinces in the merged `rows`, if it has a whole year too."""
    if PROVINCE not in table.dimensions or not table.needs_every_province:
        return read
    provincial = rows[(rows.province_code != "") & rows.value.notna() & ~rows.year.isin(declared)]
    short = provincial[_provinces_covered(provincial, ["year", *kind_of(table)]) < len(provinces())]
    for file, some in short.groupby("file"):
        if (provincial.file == file).sum() > provincial[provincial.file == file].year.isin(some.year).sum():
            first = next(iter(short[short.year == some.year.min()].groupby(["year", *kind_of(table)])))[1]
            missing = [listed([code]) for code in sorted(set(provinces()) - covered(first))]
            lack = _("%(year)s lacks %(some)s", year=first.year.iloc[0], some=first_few(missing, _PROVINCES_NAMED))
            years = spans(some.year.tolist())
            notices[file].append(_("Left out %(years)s as incomplete: %(why)s.", years=years, why=lack))
            read = read[(read.file != file) | ~read.year.isin(some.year)]
    return read


def _provinces_covered(rows: pd.DataFrame, by: list[str]) -> pd.Series:
    """For each row, how many provinces its group gives, by themselves or within their community."""
    counts = rows.groupby(by).province_code.transform("nunique")
    short = rows[counts < len(provinces())]
    for _key, group in short.groupby(by):
        counts.loc[group.index] = len(covered(group))
    return counts


def complete_rows(
    rows: pd.DataFrame, table: RawTable, incomplete_years: set[int], problems: list[Problem]
) -> pd.DataFrame:
    """The merged rows without their blanks, and without the years declared incomplete."""
    if not table.measures:
        return rows
    blank = ~table.is_stated(rows).to_numpy()
    if table.levels_compete and table.details and blank.any():
        totals = totals_of(rows, table)
        stranded = rows[blank & np.isin(totals, totals[~blank])]
        stranded = stranded[~_may_be_absent(stranded, table) & ~stranded.year.isin(incomplete_years)]
        fix = "Write 0 if there is none; otherwise give the figure or leave that whole year out."
        found = (problem_at(row, "is a missing part of a total", fix) for _, row in stranded.iterrows())
        problems += counted(found, len(stranded))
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
    by = ["year", *kind_of(table)]
    provincial = rows[rows.province_code != ""]
    summary = (
        provincial.assign(places=_provinces_covered(provincial, by))
        .groupby(by)
        .agg(places=("places", "first"), total=("value", "sum"))
    )
    faulty = summary[(summary.places < len(provinces())) | ((summary.total == 0) & (table is not MILEAGE))]
    lacks: dict[tuple[str, tuple[str, ...]], list[tuple[int, str]]] = {}
    for key, group in provincial.groupby(by) if len(faulty) else ():
        if (key if len(by) > 1 else key[0]) not in faulty.index:
            continue
        missing = sorted(set(provinces()) - covered(group))
        if missing and key[0] in incomplete_years:
            rows = rows.drop(group.index)
            continue
        file = group.file.loc[group.vintage.idxmax()]
        lacks.setdefault((file, tuple(missing)), []).append((int(key[0]), "".join(key[1:])))
    for (file, codes), found in lacks.items():
        kinds = ", ".join(sorted({kind for _, kind in found if kind}))
        when = spans(year for year, _ in found) + f" ({kinds})" * bool(kinds)
        if not codes:
            problems.append(
                Problem(file, f"{when} is zero in every province", "Give its figures, or leave that year out.")
            )
            continue
        years = sorted({year for (its, _), each in lacks.items() if its == file for year, _ in each})
        fix = (
            f"Add them or, in {citation_name(file)}, declare the year unusable (`incomplete_years = {as_toml(years)}`)"
        )
        if len(codes) <= _PROVINCES_NAMED and table.measures[0].may_be_zero:
            fix += f" or that they have none (`absent_provinces = {as_toml(codes)}`)"
        named = first_few([listed([code]) for code in codes], _PROVINCES_NAMED)
        problems.append(Problem(file, f"{when} lacks {named}", f"{fix}."))
    return rows


def _owner_problems(rows: pd.DataFrame) -> Iterator[Problem]:
    for year, group in rows.groupby("year"):
        owners = set(group.owner)
        if owners & set(OWNERS[1:]) and (missing := [owner for owner in OWNERS if owner not in owners]):
            file = group.file[group.owner.isin(OWNERS[1:])].iloc[0]
            yield Problem(file, f"{year} lacks the {' and '.join(missing)} roads", "Give every owner's roads.")


def _mode_problems(rows: pd.DataFrame) -> list[Problem]:
    exempt = [category for part in MILEAGE.may_be_absent for category in part["category"]]
    by_mode = ((rows.driving_mode != "") & ~rows.category.isin(exempt)).to_numpy()
    vehicles = rows.groupby([name for name in MILEAGE.key if name != "driving_mode"], sort=False).ngroup().to_numpy()
    short = by_mode & (np.bincount(vehicles, weights=by_mode)[vehicles] < len(DRIVING_MODES))

    def problem(group: pd.DataFrame) -> Problem:
        missing = " or ".join(mode for mode in DRIVING_MODES if mode not in set(group.driving_mode))
        fix = "Give all three driving modes, with 0 where there is none."
        return problem_at(group.iloc[0], f"is for vehicles that the table has no {missing} mileage of", fix)

    groups = rows[short].groupby(vehicles[short])
    return counted((problem(group) for _, group in groups), len(groups))


def _pattern_problems(rows: pd.DataFrame) -> Iterator[Problem]:
    sums = rows.groupby(["year", "category"]).value.transform("sum")
    wrong = rows.assign(total=sums)[(sums - 1).abs() > _PATTERN_SUM_TOLERANCE]
    for _key, row in wrong.sort_values("vintage").drop_duplicates(["year", "category"], keep="last").iterrows():
        cause = f"leaves the shares of {row.category} in {row.year} adding up to {figure(row.total)}"
        yield problem_at(row, cause, "Give all three driving modes, adding up to 1.")
