"""Rank the categories of the national totals by level and by trend. Nothing here enters an emission."""

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from inventory_assets.lineage.frames import with_english_note
from inventory_assets.methods.factors import estimated_pollutants
from inventory_assets.model.configuration.settings import FIRST_YEAR
from inventory_assets.model.configuration.sources import Source
from inventory_assets.model.declarations import checks
from inventory_assets.model.declarations.annex_layout import COUNTRY_NAMES
from inventory_assets.model.declarations.datasets import NATIONAL_TOTALS
from inventory_assets.model.declarations.tables import KEY_CATEGORIES
from inventory_assets.model.findings import Finding
from inventory_assets.model.names.nomenclature import NATIONAL_TOTAL, categories, code_key, counted_codes
from inventory_assets.model.names.pollutants import PARTICLES_SMALLEST_FIRST
from inventory_assets.model.wording.messages import joined, packed, phrases
from inventory_assets.model.wording.messages import message as _
from inventory_assets.model.wording.text import first_few, fold

KEY_SHARE = 0.8
FEWEST_CATEGORIES = 20
"""Assumed: a submission has over a hundred, and a table with fewer than these is likely a part of one."""
_FIRST_YEAR_OF_PARTICLES = 2000
_TOTAL_TOLERANCE = 0.02
_ROUNDING = 1e-12
_WHOLE = ["year", "pollutant"]
_TEXTS = ("nfr", "pollutant", "notation_key", "submitted_by", "file")

_FEW = _("The national totals have too few categories to be a whole submission")
_SHORT = _("The categories do not add up to the national total that is given beside them")
_CONFIDENTIAL = _("A confidential category counts as no emission")


def key_categories(
    totals: pd.DataFrame, factors: pd.DataFrame, sources: Mapping[str, Source]
) -> tuple[pd.DataFrame, list[Finding]]:
    stated = totals[NATIONAL_TOTALS.is_stated(totals)].astype(dict.fromkeys(_TEXTS, "str"))
    stated = stated.rename(columns={"value": "emission_t"})
    counted = stated[stated.nfr.isin(counted_codes())]
    if not (counted.emission_t > 0).any():
        return pd.DataFrame(columns=KEY_CATEGORIES.column_names), []
    rows = _ranked(_beside_base_year(counted))
    doubts = _doubts(counted, stated[stated.nfr == NATIONAL_TOTAL], rows)
    ours = _ours(factors, sources)
    rows = rows.assign(
        name=[categories()[code_key(code)].name for code in rows.nfr],
        sources=["+".join(ours.get(one, ())) for one in zip(rows.nfr, rows.pollutant, strict=True)],
    ).merge(_notes(counted, rows, doubts), how="left")
    return with_english_note(rows), [*_findings(doubts), *_on_tier_1(rows, sources)]


def _beside_base_year(counted: pd.DataFrame) -> pd.DataFrame:
    """Each category that emits in a year or in its base year, the first from 1990 on, or from 2000 for particles."""
    years = counted.loc[counted.emission_t > 0, _WHOLE].drop_duplicates()
    first_reported = years.pollutant.isin(PARTICLES_SMALLEST_FIRST).map(
        {True: _FIRST_YEAR_OF_PARTICLES, False: FIRST_YEAR}
    )
    base_year = years.pollutant.map(years[years.year >= first_reported].groupby("pollutant").year.min())
    # Where a table of particles has only one year from 2000 on, an earlier one is its base.
    earlier = years.pollutant.map(years[years.year >= FIRST_YEAR].groupby("pollutant").year.min())
    base_year = base_year.where(base_year < years.groupby("pollutant").year.transform("max"), earlier)
    years["base_year"] = base_year.where(base_year < years.year, 0).astype("int32")

    now = years.merge(counted[[*_WHOLE, "nfr", "emission_t", "notation_key"]])
    base = counted[[*_WHOLE, "nfr", "emission_t"]].rename(columns={"year": "base_year", "emission_t": "base_t"})
    rows = now.merge(years.merge(base), how="outer")
    return rows[(rows.emission_t > 0) | (rows.base_t > 0)].reset_index(drop=True)


def _ranked(rows: pd.DataFrame) -> pd.DataFrame:
    """A notation key is no emission, and neither is a category without a row."""
    whole = [rows.year, rows.pollutant]
    emission, base = rows.emission_t.fillna(0), rows.base_t.fillna(0)
    total, base_total = emission.groupby(whole).transform("sum"), base.groupby(whole).transform("sum")
    level = emission / total
    trend = (emission * base_total - base * total).abs()
    trend = trend.mask(trend <= _ROUNDING * emission * base_total, 0)
    trend = (trend / trend.groupby(whole).transform("sum")).fillna(0).where(rows.base_year > 0)
    return rows.join(_accumulated(rows, level, "level")).join(_accumulated(rows, trend, "trend"))


def _accumulated(rows: pd.DataFrame, share: pd.Series, kind: str) -> pd.DataFrame:
    """The category that crosses the line is key. Equal shares keep the order of Annex I."""
    place = rows.nfr.map({code: at for at, code in enumerate(counted_codes())})
    ordered = rows[_WHOLE].assign(share=share, place=place).sort_values(["share", "place"], ascending=[False, True])
    shares = ordered.groupby(_WHOLE).share
    cumulative, counts = shares.cumsum(), ordered.share > 0
    is_key = counts & (cumulative - ordered.share < KEY_SHARE - _ROUNDING)
    return pd.DataFrame(
        {
            f"{kind}_share": ordered.share,
            f"{kind}_rank": (shares.cumcount() + 1).where(counts, 0),
            f"{kind}_cumulative": cumulative,
            f"key_by_{kind}": is_key.astype("boolean").where(ordered.share.notna()),
        }
    )


def _ours(factors: pd.DataFrame, sources: Mapping[str, Source]) -> dict[tuple[str, str], list[str]]:
    """By category and pollutant, the sources that estimate it."""
    found: dict[tuple[str, str], list[str]] = {}
    for name, source in sources.items():
        for pollutant in estimated_pollutants(factors, name) if code_key(source.nfr) in categories() else ():
            found.setdefault((categories()[code_key(source.nfr)].code, pollutant), []).append(name)
    return found


def _doubts(counted: pd.DataFrame, national: pd.DataFrame, rows: pd.DataFrame) -> dict[tuple[Any, ...], list[str]]:
    """By year and pollutant, why its ranking may mislead."""
    wholes = counted.groupby(_WHOLE).agg(count=("nfr", "size"), sum_t=("emission_t", "sum"), files=("file", "unique"))
    wholes = wholes.join(national.set_index(_WHOLE)[["emission_t", "file"]])
    wholes["is_confidential"] = counted.notation_key.eq("C").groupby([counted.year, counted.pollutant]).any()
    files_of, doubts = wholes.files.to_dict(), {}
    for year, pollutant, base_year in rows[[*_WHOLE, "base_year"]].drop_duplicates().itertuples(index=False):
        one, files = (
            wholes.loc[year, pollutant],
            {*files_of[year, pollutant], *files_of.get((base_year, pollutant), ())},
        )
        # An older file's total says nothing of the categories that have replaced its own.
        has_total = one.file in one.files and pd.notna(one.emission_t)
        adds_up = has_total and abs(one.sum_t - one.emission_t) <= _TOTAL_TOLERANCE * one.emission_t
        several = _("The ranking mixes the files %(files)s", files=first_few(sorted(files), 3))
        doubts[year, pollutant] = [
            *[_FEW] * int(one["count"] < FEWEST_CATEGORIES and not has_total),
            *[_SHORT] * int(has_total and not adds_up),
            *[_CONFIDENTIAL] * int(one.is_confidential),
            *[several] * (len(files) > 1),
        ]
    return doubts


def _notes(counted: pd.DataFrame, rows: pd.DataFrame, doubts: Mapping[tuple[Any, ...], list[str]]) -> pd.DataFrame:
    """What is doubtful of a base year is so of every trend from it."""
    abroad = counted[~counted.submitted_by.map(fold).isin(["", *COUNTRY_NAMES])]
    countries = abroad.groupby(_WHOLE).submitted_by.unique().to_dict()

    def note(year: int, pollutant: str, base_year: int) -> str:
        named = sorted({*countries.get((year, pollutant), ()), *countries.get((base_year, pollutant), ())})
        foreign = [_("The national totals are those of %(country)s, not Spain's", country=one) for one in named]
        return packed(
            joined(dict.fromkeys([*foreign, *doubts[year, pollutant], *doubts.get((base_year, pollutant), ())]), ". ")
        )

    wholes = rows[[*_WHOLE, "base_year"]].drop_duplicates()
    return wholes.assign(note_data=[note(*one) for one in wholes.itertuples(index=False)])


def _findings(doubts: Mapping[tuple[Any, ...], list[str]]) -> Iterator[Finding]:
    advice = _("Check that national_totals/ holds one whole submission, in the units that it states.")
    for doubt in dict.fromkeys(one for some in doubts.values() for one in some):
        years, pollutants = zip(*(whole for whole, some in doubts.items() if doubt in some), strict=True)
        said = _("%(doubt)s, for %(pollutants)s", doubt=doubt, pollutants=phrases(dict.fromkeys(pollutants)))
        yield Finding(checks.WHOLE_TOTALS, said, years, advice, doubt, extent=pollutants)


def _on_tier_1(rows: pd.DataFrame, sources: Mapping[str, Source]) -> Iterator[Finding]:
    """Each pollutant is judged in its latest year. The finding has no year, so an acceptance outlasts a submission."""
    latest = rows[rows.year == rows.groupby("pollutant").year.transform("max")]
    key = latest[latest.key_by_level | latest.key_by_trend.fillna(False)]
    advice = _("A key category should use Tier 2 or higher. Change the method, or accept this finding with the reason.")
    for name, source in sources.items():
        its = key.loc[[name in one.split("+") for one in key.sources]]
        if source.tier == 1 and len(its):
            said = _(
                "the method is Tier 1, but %(nfr)s is a key category for %(pollutants)s in %(year)s",
                nfr=source.nfr,
                pollutants=phrases(its.pollutant),
                year=joined(sorted(its.year.unique().tolist())),
            )
            yield Finding(checks.KEY_TIERS, said, (), advice, name, sources=[name], extent=its.pollutant)
