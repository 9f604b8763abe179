"""Merge the files of a table: the newest vintage wins, value by value."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import combinations, islice

import numpy as np
import pandas as pd

from inventory_assets.ingest.meaning.plausibility import Doubt
from inventory_assets.ingest.meaning.totals import rounding_slack
from inventory_assets.ingest.merging.slips import SLIP_RATIO
from inventory_assets.model.declarations.datasets import FLEET, NATIONAL_TOTALS
from inventory_assets.model.declarations.raw_table import RawTable
from inventory_assets.model.errors import Problem
from inventory_assets.model.wording.messages import Phrase, joined
from inventory_assets.model.wording.messages import message as _
from inventory_assets.model.wording.text import figure, rounded

_PROBLEMS_PER_KIND = 2_000
_NOTABLE_CHANGE = 0.1
_MIXED_EXCESS = 1.2
DATE_THEM = "Start their names with YYYY-MM to say which is newer, or remove one."


def problem_at(row: pd.Series, cause: str, fix: str) -> Problem:
    return Problem(row.file, cause, fix, row.sheet, int(row.row_number), row.column_name, row.as_written)


def counted(problems: Iterable[Problem], total: int) -> list[Problem]:
    """The first of `total` problems. The last one kept stands for the rest."""
    kept = list(islice(problems, _PROBLEMS_PER_KIND))
    return [*kept[:-1], replace(kept[-1], count=total - len(kept) + 1)] if kept else []


def _where(row: pd.Series) -> str:
    return f"{row.file}{f', sheet {row.sheet!r}' if row.sheet else ''}, row {row.row_number}"


def merge(rows: pd.DataFrame, table: RawTable, censuses: list[str]) -> tuple[pd.DataFrame, list[Problem], list[Doubt]]:
    """`rows` are those of every file, with `file` and a `vintage` rank. The result keeps their labels."""
    problems: list[Problem] = []
    if len(censuses) > 1:
        rows = _one_census(rows, censuses, problems)
    if table.levels_compete:
        rows = _one_level(rows, table, problems)
    merged, doubts = _newest(rows, table, problems)
    if table.levels_compete and table.details:
        doubts += _counted_twice(merged, rows, table)
    return merged, problems, doubts


def _one_census(rows: pd.DataFrame, censuses: list[str], problems: list[Problem]) -> pd.DataFrame:
    """A census counts every class, so one that it does not list has no vehicles: an older census adds nothing."""
    counted, place = rows[rows.file.isin(censuses)], ["year", "province_code"]
    outdated = counted.vintage < counted.groupby(place).vintage.transform("max")
    newest = counted[~outdated].drop_duplicates([*place, "file_sha256"])
    for (year, _label), rivals in newest[newest.duplicated(place, keep=False)].groupby(place):
        cause = f"is a census of {year}, as is the equally new {rivals.file.iloc[1]}"
        problems.append(Problem(rivals.file.iloc[0], cause, DATE_THEM))
    return rows.drop([*counted.index[outdated], *(counted.index[~outdated] if problems else [])])


def _counted_twice(merged: pd.DataFrame, rows: pd.DataFrame, table: RawTable) -> list[Doubt]:
    """Vintages that name their classes differently would be added to each other, value by value."""
    classed = (merged.fuel != "") | (merged.segment != "") | (merged.euro_standard != "")
    merged = merged[classed & merged.quantity.isin([m.name for m in table.measures if m.adds_up])]
    if merged.vintage.nunique() < 2:
        return []
    place = ["year", "category", "province_code"]
    largest = rows.groupby([*place, "vintage"]).value.sum().groupby(place).max().rename("largest")
    sums = merged.assign(label=merged.index).sort_values("vintage").groupby(place)
    sums = sums.agg(total=("value", "sum"), label=("label", "last")).join(largest)
    return [
        Doubt(
            label,
            f"adds to classes of an older vintage, making {figure(total)} where no vintage has over {figure(most)}",
        )
        for total, label, most in sums[sums.total > sums.largest * _MIXED_EXCESS]
        .head(_PROBLEMS_PER_KIND)
        .itertuples(index=False)
    ]


def _newest(rows: pd.DataFrame, table: RawTable, problems: list[Problem]) -> tuple[pd.DataFrame, list[Doubt]]:
    key = rows.groupby(table.key).ngroup().to_numpy()
    # A blank in a newer file leaves the older value standing.
    ranks = rows.vintage.max() + 1
    order = np.argsort((key * 2 + ~table.is_stated(rows).to_numpy()) * ranks - rows.vintage.to_numpy(), kind="stable")
    first = np.r_[True, key[order][1:] != key[order][:-1]][: len(order)]
    winners = rows.iloc[order[first]]
    if first.all():
        return winners, []
    losers = rows.iloc[order[~first]]
    beaten_by = winners.iloc[(np.cumsum(first) - 1)[~first]]
    old, new = losers.value.to_numpy(), beaten_by.value.to_numpy()
    differs = ~np.isclose(old, new, rtol=1e-12, atol=0) & ~np.isnan(old)
    for name in ("unit", *(attribute.name for attribute in table.attributes)):
        differs |= losers[name].to_numpy() != beaten_by[name].to_numpy()
    if table.takes_notation_keys:
        differs &= table.is_stated(losers).to_numpy()
    equally_new = losers.vintage.to_numpy() == beaten_by.vintage.to_numpy()

    def conflict(at: int) -> Problem:
        loser, other = losers.iloc[at], beaten_by.iloc[at]
        gives = f", which gives {figure(other.value, 12)} {other.unit}" if pd.notna(other.value) else ""
        fix = DATE_THEM if other.file != loser.file else "Keep one of them, or add the column that tells them apart."
        return problem_at(loser, f"disagrees with the equally new {_where(other)}{gives}", fix)

    conflicts = np.flatnonzero(differs & equally_new).tolist()
    problems += counted(map(conflict, conflicts), len(conflicts))
    slipped = (old > 0) & (new > 0) & ((new > old * SLIP_RATIO) | (new * SLIP_RATIO < old)) & ~equally_new
    if "control" in rows:  # An unabated factor is rightly far above the abated one that it replaces.
        slipped &= losers.control.to_numpy() == beaten_by.control.to_numpy()
    slipped &= table is not NATIONAL_TOTALS  # A small category is rightly revised by any factor.
    doubts = [
        Doubt(beaten_by.index[at], f"replaces {figure(old[at])} of {_where(losers.iloc[at])} with {figure(new[at])}")
        for at in np.flatnonzero(slipped)[:_PROBLEMS_PER_KIND]
    ]
    return winners, doubts


def totals_of(rows: pd.DataFrame, table: RawTable) -> np.ndarray:
    """A code for each figure that files may state at several levels of detail."""
    codes = rows.groupby([dimension.name for dimension in table.keys]).ngroup().to_numpy()
    # The national fleet multiplies mean mileage and the provincial one gives shares, so both are kept.
    return codes * 2 + (rows.province_code != "").to_numpy() if table is FLEET else codes


def _one_level(rows: pd.DataFrame, table: RawTable, problems: list[Problem]) -> pd.DataFrame:
    """A total and its breakdown must never both count."""
    details = [dimension.name for dimension in table.details]
    level = rows.groupby("quantity").ngroup().to_numpy() << len(details)
    for bit, name in enumerate(details):
        level |= (rows[name] != "").to_numpy().astype(np.int64) << bit
    total = totals_of(rows, table)
    valued = rows.value.notna().to_numpy()
    shapes = pd.DataFrame({"total": total, "level": level, "vintage": rows.vintage.to_numpy()})[valued]
    shapes = shapes.drop_duplicates()
    keep = pd.Series(total << 16 | level).isin(shapes.total * 2**16 + shapes.level).to_numpy(copy=True)
    contested = shapes[shapes.groupby("total")["level"].transform("nunique") > 1]
    positions = pd.Series(total).groupby(total).indices if len(contested) else {}
    for code, shape in contested.groupby("total"):
        at = positions[code]
        levels = shape.groupby("vintage")["level"].agg(frozenset)
        newest = levels.iloc[-1]
        # An older vintage still counts, value by value, only if it is laid out like the newest.
        keep[at] &= np.isin(rows.vintage.to_numpy()[at], levels.index[levels == newest])
        for one, other in combinations(sorted(newest), 2):
            coarse, fine = (at[keep[at] & (level[at] == each)] for each in (one, other))
            same_measure = one >> len(details) == other >> len(details)
            shared = [name for bit, name in enumerate(details) if (one & other) >> bit & 1 and same_measure]
            nested = same_measure and one & other == one
            covered = _overlap(rows.iloc[coarse], rows.iloc[fine], shared, nested, table, problems)
            keep[coarse[covered]] = False
    return rows[keep]


def _overlap(
    coarse: pd.DataFrame, fine: pd.DataFrame, shared: list[str], nested: bool, table: RawTable, problems: list[Problem]
) -> np.ndarray:
    """Which coarse rows the fine ones break down. They give way only if the two agree."""
    on = ["year", *shared]
    fine = fine.sort_values("vintage").drop_duplicates(table.key, keep="last")
    sums = (
        fine.assign(at=range(len(fine)))
        .groupby(on)
        .agg(fine_sum=("value", "sum"), digits=("last_digit", "sum"), at=("at", "first"))
    )
    both = coarse.join(sums, on=on)
    covered = both["at"].notna()
    agrees = (both.value - both.fine_sum).abs() <= rounding_slack(both.value, both.digits + both.last_digit)
    newest = both.vintage == fine.vintage.max()
    for _key, row in both[covered & newest & ~(agrees & nested)].head(_PROBLEMS_PER_KIND).iterrows():
        other = fine.iloc[int(row["at"])]
        cause = f"states the same figure as the equally new {_where(other)}, in another way"
        if nested:
            cause = f"is broken down from {_where(other)} on, but those rows add up to {figure(row.fine_sum, 12)}"
        fix = DATE_THEM if other.file != row.file else "Keep one of the two; write `unknown` for a class not known."
        problems.append(problem_at(row, cause, fix))
    return covered.to_numpy()


def replaced_totals(merged: pd.DataFrame, rows: pd.DataFrame, table: RawTable) -> list[tuple[str, str]]:
    """Each file whose breakdown is far from the plain total that it replaces, as it may be only a part of it."""
    plain = np.all([rows[dimension.name] == "" for dimension in table.details], axis=0)
    on = ["year", "category", "quantity"]
    gone = rows[plain & (rows.value > 0)].sort_values("vintage").drop_duplicates(on, keep="last")
    gone = gone[~gone.index.isin(merged.index) & (gone.quantity == table.measures[0].name)]
    if gone.empty:
        return []
    national = merged[merged.province_code == ""] if table is FLEET else merged
    sums = national.groupby(on).agg(total=("value", "sum"), by=("file", "last"))
    both = gone.join(sums, on=on, how="inner")
    far = both[(both.total / both.value - 1).abs() > _NOTABLE_CHANGE]
    return [(by, _replacing(some)) for by, some in far.groupby("by")]


def _replacing(totals: pd.DataFrame) -> str:
    changes = [
        _(
            "%(category)s in %(year)s, %(old)s with %(new)s",
            category=Phrase(row.category),
            year=row.year,
            old=rounded(row.value),
            new=rounded(row.total),
        )
        for row in totals.head(6).itertuples()
    ]
    listed = joined([*changes, "..." * (len(totals) > 6)], "; ")
    return _("Replaces these totals: %(totals)s. Check that it has every class.", totals=listed)
