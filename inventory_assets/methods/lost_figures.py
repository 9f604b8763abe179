"""Figures that a reader would expect and that are not there."""

from collections.abc import Collection, Iterator, Mapping

import pandas as pd

from inventory_assets.model.configuration.settings import SETTINGS_FILE
from inventory_assets.model.declarations import checks
from inventory_assets.model.findings import Finding
from inventory_assets.model.wording.messages import Phrase, phrases
from inventory_assets.model.wording.messages import message as _

_FIGURE = ["source", "pollutant", "year"]


def lost_figures(
    national: pd.DataFrame,
    terms: pd.DataFrame,
    series_of: Mapping[str, Collection[str]],
    known: Mapping[tuple[str, str], Collection[int]],
    last_year: int,
) -> Iterator[Finding]:
    """`known` has the years in which each source and pollutant has had a number."""
    text = dict.fromkeys(("source", "pollutant"), "str")
    national = national.astype(text)
    numbers = national[national.emission_t.notna()]
    had = [(*figure, year) for figure, years in known.items() for year in years]
    expected = pd.concat(
        [
            pd.DataFrame(had, columns=_FIGURE).assign(was_known=True),
            numbers.loc[numbers.year == last_year - 1, _FIGURE].assign(year=last_year, was_known=False),
        ]
    )
    lost = national[national.emission_t.isna()].merge(
        expected.drop_duplicates(_FIGURE).astype(text | {"year": "int32"})
    )
    lost = lost.merge(_lacking(lost, terms, series_of).astype(text | {"series": "str"}), how="left")

    for series, rows in lost.groupby("series"):
        if rows.was_known.any():
            message = _("%(series)s is missing, so figures that were numbers are now NE", series=Phrase(series))
        else:
            message = _("%(series)s is missing, so figures are NE in the last year only", series=Phrase(series))
        advice = _("Add its file, or fill it under `[gaps.%(series)s]` in %(file)s.", series=series, file=SETTINGS_FILE)
        yield Finding(checks.NOTHING_LOST, message, rows.year, advice, str(series), sources=rows.source)
    for source, rows in lost[lost.series.isna()].groupby("source"):
        pollutants, keys = phrases(rows.pollutant.unique()), phrases(rows.notation_key.unique(), " or ")
        message = _("%(pollutants)s changed from a figure to the key %(keys)s", pollutants=pollutants, keys=keys)
        advice = _("Check its factors and notation keys.")
        yield Finding(checks.NOTHING_LOST, message, rows.year, advice, str(source), None, [str(source)], rows.pollutant)


def _lacking(lost: pd.DataFrame, terms: pd.DataFrame, series_of: Mapping[str, Collection[str]]) -> pd.DataFrame:
    """The series that each figure lacks. In a year with none of its series, a source has no terms at all."""
    calculated = set(terms[["source", "year"]].drop_duplicates().itertuples(index=False, name=None))
    of_whole_years = [
        (source, pollutant, year, series)
        for source, pollutant, year in lost.loc[lost.notation_key == "NE", _FIGURE].itertuples(index=False)
        if (source, year) not in calculated
        for series in series_of[source]
    ]
    of_terms = terms.loc[terms.activity.isna(), [*_FIGURE, "series"]].drop_duplicates()
    rows = [*of_terms.itertuples(index=False, name=None), *of_whole_years]
    return pd.DataFrame(rows, columns=[*_FIGURE, "series"]).astype({"year": "int32"})
