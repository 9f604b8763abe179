"""Warnings about sections that may count twice, or have a mistyped digit."""

import pandas as pd

from inventory_assets.ingest.findings import Findings
from inventory_assets.ingest.layout.labels import TOTAL
from inventory_assets.ingest.meaning.adding import sums_of_neighbours, warn_of_doubles
from inventory_assets.model.declarations.datasets import DAYS_COUNTED
from inventory_assets.model.wording.messages import message as _
from inventory_assets.model.wording.text import first_few, rounded
from inventory_assets.model.years import spans

NETWORK = ["year", "province_code", "owner"]
COUNT = [*NETWORK, "section", "row_number"]
ADDING = ["length_km", "traffic_km", "heavy_traffic_km"]
_TIMES_ITS_NEIGHBOURS = 30
_POSTS_MAY_OVERLAP_KM = 0.1


def warn_of_doubtful_sections(cells: pd.DataFrame, sections: pd.DataFrame, findings: Findings) -> None:
    counts = _each_count(cells, sections)
    warn_of_doubles([*_overlapping(counts), *_unnamed_subtotals(counts)], findings)
    _warn_of_outliers(counts, findings)


def _each_count(cells: pd.DataFrame, sections: pd.DataFrame) -> pd.DataFrame:
    """A row for each section, in the file's order, with its road, its posts and its `daily` vehicles."""
    values = cells[cells.section != TOTAL].groupby([*COUNT, "quantity"]).value.sum(min_count=1).unstack()
    values = values.reindex(columns=["daily_vehicles", *ADDING]).reset_index()
    counts = values.join(sections[["road", "from_km", "to_km"]], on="row_number").sort_values("row_number")
    return counts.assign(daily=counts.daily_vehicles.fillna(counts.traffic_km / counts.length_km / DAYS_COUNTED))


def _overlapping(counts: pd.DataFrame) -> list[str]:
    """Two carriageways have the very same posts, so those do not count."""
    posts = counts[["from_km", "to_km"]]
    placed = counts.assign(start=posts.min(axis="columns"), end=posts.max(axis="columns"))[
        posts.notna().all(axis="columns")
    ]
    placed = placed.drop_duplicates([*NETWORK, "road", "start", "end"]).sort_values(
        ["start", "end"], ascending=[True, False]
    )
    reached = placed.assign(end=placed.groupby([*NETWORK, "road"]).end.cummax()).groupby([*NETWORK, "road"]).end.shift()
    shared = placed.end.clip(upper=reached) - placed.start
    rows = placed.row_number[reached.notna() & (shared > _POSTS_MAY_OVERLAP_KM)].sort_values()
    return [_("row %(row)s lies within the posts of another", row=row) for row in rows]


def _unnamed_subtotals(counts: pd.DataFrame) -> list[str]:
    """A row such as `Red básica`, with the length of its neighbours together and their mean traffic."""
    found = []
    for _network, some in counts.dropna(subset=["length_km", "daily"]).groupby(NETWORK):
        km, daily, numbers = (some[name].to_numpy() for name in ("length_km", "daily", "row_number"))
        for at, run in sums_of_neighbours(some.length_km):
            if abs(km[run] @ daily[run] / km[at] - daily[at]) <= 1 and len({*daily[run]}) > 1:
                found.append(_("row %(row)s equals rows %(rows)s", row=numbers[at], rows=spans(numbers[run].tolist())))
    return found


def _warn_of_outliers(counts: pd.DataFrame, findings: Findings) -> None:
    """A mistyped digit on one section can outweigh a whole province."""
    counts = counts[(counts.road != "") & (counts.daily > 0)].sort_values(["from_km", "row_number"])
    along = counts.groupby([*NETWORK, "road"]).daily
    counts["beside"] = pd.concat([along.shift(1), along.shift(-1)], axis="columns").max(axis="columns")
    found = [
        _(
            "%(section)s in row %(row)s has %(daily)s vehicles a day, beside %(others)s",
            section=repr(one.section),
            row=one.row_number,
            daily=rounded(one.daily),
            others=rounded(one.beside),
        )
        for one in counts[counts.daily >= counts.beside * _TIMES_ITS_NEIGHBOURS].itertuples()
    ]
    if found:
        which = {"times": _TIMES_ITS_NEIGHBOURS, "sections": first_few(found, 4)}
        notice = _("Check the sections with %(times)s times the traffic of their neighbours: %(sections)s.", **which)
        findings.notices.append(notice)
