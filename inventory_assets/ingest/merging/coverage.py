"""The counts of one owner and province are a series, so each of its years must cover the same roads."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from math import isnan

import pandas as pd

from inventory_assets.ingest.files import citation_name
from inventory_assets.ingest.merging.vintages import problem_at
from inventory_assets.model.configuration.recipe import as_toml
from inventory_assets.model.configuration.settings import SETTINGS_FILE
from inventory_assets.model.errors import Problem
from inventory_assets.model.names.provinces import provinces
from inventory_assets.model.wording.messages import Phrase
from inventory_assets.model.wording.messages import message as _
from inventory_assets.model.wording.text import first_few, rounded

_SERIES = ["province_code", "owner"]
_ENOUGH, _KEPT_EACH_YEAR = 0.9, 0.97
"""Assumed: a whole network has 90 % of another count of it, less 3 % for each year between the two."""
_OF_A_TOTAL = 0.5
"""A total claims to be whole, and traffic does fall, so it is refused only under this part of that."""
_NOTABLE = 0.02


def ownerless_counts(counts: pd.DataFrame, rows: pd.DataFrame) -> Iterator[Problem]:
    """They may be of all roads, or of other roads than the owner's, and neither continues that owner's series."""
    owned = counts[counts.owner != ""].drop_duplicates("province_code").set_index("province_code")
    for count in counts[counts.owner == ""].drop_duplicates(["year", "province_code"]).itertuples():
        if count.province_code in owned.index:
            other = owned.loc[count.province_code]
            roads = f"the {other.owner} roads of {provinces()[count.province_code].name}"
            cause = f"names no owner, so it may include {roads}, which {rows.file[other.label]} counts for {other.year}"
            fix = (
                "Add an `owner` column: state, regional or provincial. If one owns them all, name it instead with "
                f'`fixed.owner = "…"` under `[files.{as_toml(rows.file[count.label])}]` in {SETTINGS_FILE}. '
                "Divide a count of all roads by owner."
            )
            yield problem_at(rows.loc[count.label], cause, fix)


@dataclass(frozen=True)
class _Network:
    """What was counted of one owner's roads in one province and year."""

    year: int
    sections: frozenset[str]
    """Empty for a total."""
    traffic_km: float
    length_km: float
    label: int

    @classmethod
    def each_of(cls, counts: pd.DataFrame) -> list["_Network"]:
        """A section with no traffic was not counted, so its length is left out."""
        return [
            cls(
                year,
                frozenset(some.section[some.traffic_km > 0] if by_section else ()),
                some.traffic_km.sum(),
                some.length_km.mask(some.traffic_km == 0, some.length_km * 0).sum(skipna=False),
                some.label[some.vintage.idxmax()],
            )
            for (year, by_section), some in counts.groupby(["year", counts.section != ""])
        ]

    def shortfall(self, other: "_Network") -> tuple[bool, str] | None:
        """If the two differ notably: whether this one is only a part, and both sizes."""
        enough = _ENOUGH * _KEPT_EACH_YEAR ** abs(self.year - other.year)
        # Length comes first, as it does not change with the traffic. An unknown one is never short.
        if self.length_km < other.length_km * enough:
            lengths = {"own": rounded(self.length_km), "other": rounded(other.length_km)}
            return True, _("%(own)s km of road, against %(other)s", **lengths)
        sizes = _(
            "%(own)s vehicle-km, against %(other)s", own=rounded(self.traffic_km), other=rounded(other.traffic_km)
        )
        same_roads = not isnan(self.length_km + other.length_km) or (other.sections and self.sections >= other.sections)
        if self.traffic_km < other.traffic_km * enough * _OF_A_TOTAL:
            return not same_roads, sizes
        if self.traffic_km < other.traffic_km * enough and not same_roads:
            return bool(self.sections), sizes
        replaces_a_total = self.year == other.year and self.sections and not other.sections
        if replaces_a_total and abs(self.traffic_km - other.traffic_km) > other.traffic_km * _NOTABLE:
            return False, sizes
        return None


def partial_networks(
    counts: pd.DataFrame, replaced: pd.DataFrame, rows: pd.DataFrame, whole: set[str], notices: dict[str, list[str]]
) -> list[Problem]:
    """`replaced` are the counts that gave way to others of their own year, such as a total to its sections."""
    problems: dict[int, Problem] = {}
    doubts: dict[str, dict[int, str]] = {}
    former = dict(list(replaced.groupby(_SERIES)))
    several = counts[counts.groupby(_SERIES).year.transform("nunique") > 1]
    compared = {*former, *several[_SERIES].itertuples(index=False, name=None)}
    for (code, owner), series in (one for one in counts.groupby(_SERIES) if one[0] in compared):
        standing = _Network.each_of(series)
        for one, other in product(standing, standing + _Network.each_of(former.get((code, owner), counts[:0]))):
            file, other_file = rows.file[one.label], rows.file[other.label]
            if file in whole or (not one.sections and other_file in whole) or not (found := one.shortfall(other)):
                continue
            is_part, sizes = found
            sizes = _("%(sizes)s for %(year)s in %(file)s", sizes=sizes, year=other.year, file=other_file)
            roads = _("%(owner)s roads", owner=Phrase(owner)) if owner else _("roads")
            place = _(
                "%(roads)s of %(province)s in %(year)s", roads=roads, province=provinces()[code].name, year=one.year
            )
            if is_part:
                cause = f"is of a count that seems to cover only a part of the {place}: it has {sizes}"
                fix = "Give both for the same roads. If this is all of them, write `whole_network = true` in"
                problem = problem_at(rows.loc[one.label], cause, f"{fix} {citation_name(file)}.")
                problems.setdefault(one.label, problem)
            else:
                doubts.setdefault(file, {}).setdefault(
                    one.label, _("the %(roads)s have %(sizes)s", roads=place, sizes=sizes)
                )
    for file, found_in_file in doubts.items():
        which = first_few(list(found_in_file.values()), 4)
        notices[file].append(_("Check that it covers the same roads: %(which)s.", which=which))
    return list(problems.values())
