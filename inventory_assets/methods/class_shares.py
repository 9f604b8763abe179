"""Mileage that lacks a fuel, a segment or a Euro standard, divided by the shares that the project states."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from inventory_assets.lineage.frames import stack
from inventory_assets.lineage.ledger import Ledger
from inventory_assets.lineage.timeline import shares_in_years
from inventory_assets.lineage.traced import Traced
from inventory_assets.methods.factor_scope import DETAILS, includes
from inventory_assets.methods.shares import require_whole
from inventory_assets.model.names.vocabulary import UNKNOWN
from inventory_assets.model.wording.messages import message as _
from inventory_assets.model.wording.messages import phrases

VAGUE = ("", UNKNOWN)
_PERIOD = ["year", "category"]

Matters = Callable[[pd.DataFrame, str], np.ndarray]
"""Whether that detail can change the factor of each row."""


def sets_of(rows: pd.DataFrame) -> list[tuple[str, ...]]:
    """For each row of the shares, the details of its set: those that rows of its category name together."""
    named = [{name for name in DETAILS if getattr(row, name)} for row in rows.itertuples()]
    joint: dict[str, set[str]] = {}
    for category, details in zip(rows.category, named, strict=True):
        if len(details) > 1:  # Of three details, any two pairs share one, so there is one joint set at most.
            joint.setdefault(category, set()).update(details)
    return [
        tuple(sorted(joint[category] if details & joint.get(category, set()) else details))
        for category, details in zip(rows.category, named, strict=True)
    ]


@dataclass(frozen=True)
class _Sets:
    """The sets, one for each category, that name the same details."""

    details: list[str]
    rows: pd.DataFrame
    held: pd.DataFrame
    ledger: Ledger

    def parts(self, wanted: pd.DataFrame, matters: Matters) -> Traced | None:
        """The share of each part of those rows of `wanted` that are divided. `part_fuel` and so on are its class."""
        wanted = wanted[wanted.category.isin(self.rows.category)]
        if wanted.empty:
            return None
        wanted = wanted.assign(gives_way=self._gives_way(wanted))
        is_open = [(wanted[name].isin(VAGUE) | wanted.gives_way) & matters(wanted, name) for name in self.details]
        if (wanted := wanted[np.any(is_open, axis=0)]).empty:
            return None
        stated = " ".join(f"{{stated_{name}}}" for name in self.details)
        label = _("assumed share of %(stated)s in the mileage of {category} in {year}", stated=stated)
        parts = shares_in_years(self._shares, wanted[_PERIOD].drop_duplicates(), label).look_up_all(wanted)
        for name in self.details:
            cells = (parts.rows[column].tolist() for column in (name, f"stated_{name}", "gives_way"))
            parts = parts.with_key(**{f"part_{name}": pd.array(list(map(_detail_of_part, *cells)), dtype="str")})
        parts = parts.where(parts.rows[list(self.as_parts.values())].notna().all(axis=1))
        parts = parts.where(parts.rows.groupby(list(wanted.columns)).value.transform("sum") > 0)
        return parts if len(parts) else None

    @property
    def as_parts(self) -> dict[str, str]:
        return {name: f"part_{name}" for name in self.details}

    def divided(self, wanted: pd.DataFrame, parts: Traced) -> pd.DataFrame:
        """`wanted`, with the classes of those parts in place of the rows that they divide."""
        classes = parts.keys(*(self.as_parts.get(name, name) for name in wanted)).set_axis(wanted.columns, axis=1)
        return stack([classes, wanted[~parts.has(wanted)]]).drop_duplicates()

    def _gives_way(self, wanted: pd.DataFrame) -> np.ndarray:
        """Whether the row's class was only held from another year, and the shares are at least as near."""
        years = self.rows.groupby("category").year.agg(first_year="min", last_year="max").reset_index()
        rows = wanted[_PERIOD].merge(self.held, how="left").merge(years, how="left")
        outside = np.maximum(rows.first_year - rows.year, rows.year - rows.last_year).where(rows.last_year > 0, 0)
        return (outside <= (rows.year - rows.from_year).abs()).to_numpy()

    @cached_property
    def _shares(self) -> Traced:
        for category, rows in self.rows.groupby("category"):
            require_whole(rows, self.details, str(category))
        stated = {name: f"stated_{name}" for name in self.details}
        return Traced.read(self.rows, self.ledger, *_PERIOD, *self.details).renamed(**stated)


def _detail_of_part(own: str, stated: str, gives_way: bool) -> str | None:
    """None where the share is of other vehicles than these."""
    if includes(stated, own):
        return own
    if own in VAGUE or gives_way:
        return stated
    return own if includes(own, stated) else None


class ClassShares:
    def __init__(self, rows: pd.DataFrame, held: pd.DataFrame, ledger: Ledger) -> None:
        """`held` has the `from_year` of each `year` and `category` whose breakdown is another year's."""
        sets = sets_of(rows)
        self._sets = [
            _Sets(list(details), rows[[one == details for one in sets]], held, ledger)
            for details in sorted(set(sets) - {()})
        ]

    def mean(
        self, factor_of: Callable[[pd.DataFrame], Traced], wanted: pd.DataFrame, matters: Matters, done: int = 0
    ) -> Traced:
        """The factor of each row of `wanted`: the mean of its parts' if it is divided, and otherwise its own."""
        if done == len(self._sets):
            return factor_of(wanted)
        sets, key = self._sets[done], list(wanted.columns)
        if (parts := sets.parts(wanted, matters)) is None:
            return self.mean(factor_of, wanted, matters, done + 1)
        factor = self.mean(factor_of, sets.divided(wanted, parts), matters, done + 1)
        details = phrases((name.replace("_", " ") for name in sets.details), " and ")
        label = _("{pollutant} factor of {category}, of unknown %(detail)s", detail=details)
        of_mean = _("%(factor)s, mean by the assumed shares", factor=label)
        means = factor.renamed(**sets.as_parts).mean(parts, key, of_mean, always=True)
        return factor.look_up(wanted[~parts.has(wanted)]).and_rows(means.chosen(label=label, mark="assumed"))

    def finest(self, wanted: pd.DataFrame) -> pd.DataFrame:
        """The classes that have a share of `wanted`, once every set has divided it."""
        for sets in self._sets:
            if parts := sets.parts(wanted, lambda rows, _: np.ones(len(rows), dtype=bool)):
                wanted = sets.divided(wanted, parts.where(parts.rows.value > 0))
        return wanted
