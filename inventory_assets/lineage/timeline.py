"""Values for the years that a table lacks: held from the nearest year, or on the line between two."""

from collections.abc import Collection
from typing import Any

import pandas as pd

from inventory_assets.lineage.traced import Traced
from inventory_assets.model.wording.messages import message as _
from inventory_assets.model.years import bracket, nearest

_HELD = _("The value of {from_year} is used, as that is the nearest year that has one")


def _rows(table: pd.DataFrame) -> list[list[Any]]:
    return table.to_numpy(dtype=object).tolist()


def years_by(table: Traced, by: list[str]) -> dict[tuple[object, ...], list[int]]:
    """The years that each combination of the columns `by` has."""
    found: dict[tuple[object, ...], list[int]] = {}
    for *key, year in _rows(table.keys(*by, "year")):
        found.setdefault(tuple(key), []).append(year)
    return found


def nearest_years(table: Traced, wanted: pd.DataFrame, avoided: Collection[int] = ()) -> pd.DataFrame:
    """`wanted` with `from_year`: its own year where the table has that, otherwise the nearest, or 0 if none.

    An avoided year serves another only where the table has nothing else.
    """
    by = [name for name in table.key if name in wanted and name != "year"]
    available = years_by(table, by)

    def serving(key: list[object], year: int) -> int:
        years = available.get(tuple(key), [0])
        return year if year in years else nearest([one for one in years if one not in avoided] or years, year)

    found = [serving(key, year) for *key, year in _rows(wanted[[*by, "year"]])]
    return wanted.assign(from_year=pd.array(found, dtype="int32"))


def marked_if_held(values: Traced, label: str, note: str = _HELD) -> Traced:
    is_held = values.rows.from_year != values.rows.year
    return values.where(~is_held).and_rows(values.where(is_held).chosen(label=label, mark="held", note=note))


def between_years(table: Traced, wanted: pd.DataFrame, label: str) -> Traced:
    """Interpolated between the table's years, and outside them the nearest, which is left to the caller to mark.

    The result has `before` and `after`: the years that it came from, the same where it came from one.
    """
    by = [name for name in table.key if name in wanted and name != "year"]
    available, ends = years_by(table, by), []
    for *key, year in _rows(wanted[[*by, "year"]].drop_duplicates()):
        around = bracket(available.get(tuple(key), []), year)
        for end, other in zip(around, reversed(around), strict=True):
            weight = abs(other - year) / abs(other - end) if other != end else 1.0
            ends.append((*key, year, around[0], around[-1], end, weight))
    columns = [*by, "year", "before", "after", "from_year", "weight"]
    plan = pd.DataFrame(ends, columns=columns).astype(dict.fromkeys(columns[len(by) : -1], "int32"))
    parts = table.renamed(year="from_year").look_up_all(wanted.merge(plan, on=[*by, "year"]))
    key, is_one = [name for name in parts.key if name not in ("from_year", "weight")], parts.rows.weight == 1
    note = _("The value is interpolated between {before} and {after}")
    interpolated = parts.where(~is_one).sum(key, label, weights="weight", mark="interpolated", note=note)
    return parts.where(is_one).by(*key).and_rows(interpolated)


def shares_in_years(shares: Traced, wanted: pd.DataFrame, label: str) -> Traced:
    """As `between_years`, and marked where held. Rows without a year serve where there are no others."""
    by = [name for name in shares.key if name in wanted and name != "year"]
    dated = shares.where(shares.rows.year != 0)
    has_years = dated.has(wanted[by])
    key = list(dict.fromkeys([*wanted.columns, *shares.key]))
    timeless = shares.where(year=0).by(*(name for name in shares.key if name != "year")).look_up_all(wanted[~has_years])
    found = between_years(dated, wanted[has_years], label)
    found = found.with_key(from_year=found.rows.before.where(found.rows.before == found.rows.after, found.rows.year))
    return timeless.by(*key).and_rows(marked_if_held(found, label).by(*key))
