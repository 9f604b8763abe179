"""Checks of the provinces' shares: what they rest on, and how they move along the years."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import pandas as pd

from inventory_assets.lineage.frames import quality_flags
from inventory_assets.model.declarations import checks
from inventory_assets.model.declarations.datasets import PROXY_TABLES
from inventory_assets.model.findings import Finding
from inventory_assets.model.names import quality
from inventory_assets.model.names.provinces import provinces
from inventory_assets.model.wording.messages import Phrase, joined, parts_of, sentences, unpacked
from inventory_assets.model.wording.messages import message as _
from inventory_assets.model.wording.text import first_few, rounded
from inventory_assets.model.years import ranges
from inventory_assets.spatial.communities import BY_STAND_IN

COLUMNS = ["year", "source", "pollutant", "province_code", "emission_t", "proxy"]

_JUMP = 1.25
_FIGURE = ["year", "source", "pollutant"]
_NAMED = 3


def weak_proxies(shares: pd.DataFrame, farthest_years: int) -> Iterator[Finding]:
    stand_in = (quality_flags(shares.quality) & quality.flags("stand_in")) > 0
    key = ["year", "source", "category"]
    summary = shares.assign(stand_in=stand_in).groupby(key)
    found = summary.agg(
        proxy=("proxy", "first"),
        proxy_year=("proxy_year", "first"),
        stand_in=("stand_in", "any"),
        note=("note_data", "first"),
    )
    left_out = {at: sorted(rows.province_code) for at, rows in shares[shares.share == 0].groupby(key)}
    for (year, source, category), proxy, proxy_year, is_stand_in, note in found.itertuples():
        named, finding = Phrase(proxy), partial(Finding, checks.SOUND_PROXY, years=[year], sources=[source])
        if BY_STAND_IN in parts_of(unpacked(note), ". "):
            yield finding(
                _("the split by %(proxy)s has totals of communities, which a stand-in divides", proxy=named),
                subject=f"{proxy} has totals of communities",
            )
        elif is_stand_in and proxy == "traffic":
            yield finding(
                _("the split by traffic sets its counts against another year's mileage"),
                subject="traffic sets its counts against another year's mileage",
            )
        elif is_stand_in:
            yield finding(
                _("the split by %(proxy)s stands in for one by all roads", proxy=named),
                subject=f"{proxy} stands in for all roads",
            )
        if names := [provinces()[code].name for code in left_out.get((year, source, category), ())]:
            message = _(
                "the split by %(proxy)s gives nothing to %(provinces)s", proxy=named, provinces=first_few(names, _NAMED)
            )
            yield finding(message, subject=f"{proxy} leaves provinces out", extent=names)
        if abs(proxy_year - year) > farthest_years:
            message = _(
                "the split by %(proxy)s uses the shares of %(year)s, which is over %(count)s years away",
                proxy=named,
                year=proxy_year,
                count=farthest_years,
            )
            yield finding(message, subject=f"{proxy} shares of {proxy_year}")


def jumping_shares(provincial: pd.DataFrame) -> Iterator[Finding]:
    """A finding for each proxy and run of years, as a wrong figure moves the shares of the years around it too."""
    rows = provincial.assign(share=provincial.emission_t / provincial.groupby(_FIGURE).emission_t.transform("sum"))
    rows = rows.dropna(subset="share")
    steps = rows.merge(rows.assign(year=rows.year + 1), on=[*_FIGURE, "province_code"], suffixes=("", "_before"))
    # What one province gains, all the others lose. So each is held against the usual change of that year.
    steps["ratio"] = steps.share / steps.share_before
    usual = steps.groupby(_FIGURE).ratio.transform("median")
    steps["ratio"] /= usual.where(usual.between(0, float("inf"), inclusive="neither"), 1)
    jumped = steps[(steps.ratio > _JUMP) | (steps.ratio < 1 / _JUMP)]
    jumped = jumped.assign(
        province=[provinces()[code].name for code in jumped.province_code],
        change=100 * (jumped.share - jumped.share_before) / (jumped.share + jumped.share_before),
    )
    for proxy, of_proxy in jumped.sort_values("change", key=abs, ascending=False, kind="stable").groupby("proxy"):
        for first, last in ranges(of_proxy.year):
            yield _finding(str(proxy), of_proxy[of_proxy.year.between(first, last)])


def _finding(proxy: str, steps: pd.DataFrame) -> Finding:
    """The largest step comes first. Of a spike and its return, which are about as large, the spike is told."""
    first, *others = steps.drop_duplicates("province").itertuples()
    large = steps[(steps.province == first.province) & (steps.change.abs() >= steps.change.abs().max() / 2)]
    largest = next(large.sort_values("year", kind="stable").itertuples())
    message = _(
        "the share of %(province)s goes from %(old)s % in %(before)s to %(new)s % in %(year)s",
        province=largest.province,
        old=rounded(100 * largest.share_before, 3),
        new=rounded(100 * largest.share, 3),
        before=largest.year - 1,
        year=largest.year,
    )
    also = (
        _("Shares jump in %(provinces)s too.", provinces=first_few(list(map(_in_short, others)), _NAMED))
        if others
        else ""
    )
    folders = joined((f"{name}/" for name in _folders(proxy)), ", ")
    advice = sentences(also, _("Check %(places)s.", places=folders))
    parts = [(f"{step.province} {step.year}", step.change) for step in steps.itertuples()]
    return Finding(
        checks.STEADY_SHARES,
        message,
        steps.year,
        advice,
        proxy,
        largest.change,
        steps.source,
        steps.province,
        parts=parts,
    )


def _in_short(step: Any) -> str:
    values = {"old": rounded(100 * step.share_before, 3), "new": rounded(100 * step.share, 3), "year": step.year}
    return _("%(province)s (from %(old)s % to %(new)s % in %(year)s)", province=step.province, **values)


def _folders(proxy: str) -> tuple[str, ...]:
    """Each category of vehicles has its own shares, so their mileage moves the shares of the sum."""
    own = PROXY_TABLES.get(proxy, ("fleet",))
    return (*own, "mileage") if "fleet" in own else own
