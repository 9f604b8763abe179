"""The few sentences that open the report and each method sheet: what is emitted, its trend, what changed, how firm."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from math import inf

from inventory_assets.model.wording.messages import Phrase, joined
from inventory_assets.model.wording.messages import message as _
from inventory_assets.model.wording.words import in_words
from inventory_assets.reporting.figures import Emissions, Figure, add
from inventory_assets.reporting.prose.headline import Uncertainties
from inventory_assets.reporting.prose.recalculations import Comparison
from inventory_assets.reporting.prose.wording import (
    POLLUTANT_NAMES,
    Wording,
    in_report_order,
    listed,
    share_pct,
    significant,
    symbol_of,
    year_spans,
)
from inventory_assets.storage.database import Row

_WITH_A_CEILING = ("PM2.5", "NOx", "NMVOC", "SOx", "NH3")
"""The pollutants that Spain has undertaken to reduce. The largest of them leads."""
_ABOUT_DOUBLE, _ABOUT_HALF = (1.9, 2.2), (0.45, 0.53)
_SAME = 5e-4
_UNFIRM = """
SELECT if(contains(quality, 'filled'), 'filled', 'provisional') AS label, series, sum(emission_t) AS t
FROM emission_terms WHERE year = ? AND pollutant = ? AND source IN ? AND emission_t > 0
AND regexp_matches(quality, 'filled|provisional') GROUP BY ALL ORDER BY t DESC
"""


@dataclass(frozen=True)
class Lead:
    """The pollutant that the news is told by."""

    pollutant: str
    sources: list[str]
    """Those that estimate it."""
    totals: dict[int, Figure]
    """Of the years in which all of them have a figure."""

    @property
    def year(self) -> int:
        return max(self.totals)

    def tonnes(self, year: int | None = None) -> float:
        return self.totals[year or self.year].value or 0


def lead_of(emissions: Emissions, sources: Sequence[str]) -> Lead | None:
    """None where no year has a total of any pollutant."""
    found = []
    for pollutant in in_report_order(emissions.pollutants):
        names = [one for one in emissions.estimating(pollutant) if one in sources]
        totals = {year: add(emissions.national(year, one, pollutant) for one in names) for year in emissions.years}
        if known := {year: total for year, total in totals.items() if total.value is not None}:
            found.append(Lead(pollutant, names, known))
    return max(found, key=lambda one: one.tonnes() * (one.pollutant in _WITH_A_CEILING), default=None)


class News:
    """Of all sources, or of those of one sector."""

    def __init__(self, emissions: Emissions, uncertainties: Uncertainties, wording: Wording, sector: str = "") -> None:
        self._emissions, self._uncertainties, self._wording, self._sector = emissions, uncertainties, wording, sector
        self.lead = lead_of(
            emissions, [name for name, row in emissions.sources.items() if sector in ("", row["sector"])]
        )

    def sentences(self, comparison: Comparison | None) -> list[str]:
        if (lead := self.lead) is None:
            return [_("No year has a complete figure of any pollutant."), self.changed(comparison)]
        return list(filter(None, (self._emitted(lead), _moved(lead), self.changed(comparison), self._firmness(lead))))

    def _emitted(self, lead: Lead) -> str:
        name = self._wording.in_a_sentence(POLLUTANT_NAMES[lead.pollutant])
        said = {"year": lead.year, "tonnes": significant(lead.tonnes()), "name": name}
        said["symbol"] = symbol_of(lead.pollutant)
        parts = self._parts(lead)
        largest = max(parts, key=parts.__getitem__)
        said["subject"] = self._wording.subject(largest)
        if len(parts) == 1 or not lead.tonnes():
            said["subject"] = said["subject"] if len(parts) == 1 else _("the whole")
            return _("In %(year)s %(subject)s emitted %(tonnes)s t of %(name)s (%(symbol)s) in Spain.", **said)
        return _(
            "In %(year)s these sources emitted %(tonnes)s t of %(name)s (%(symbol)s) in Spain, "
            "and %(share)s % of it came from %(subject)s.",
            share=share_pct(parts[largest] / lead.tonnes()),
            **said,
        )

    def _parts(self, lead: Lead) -> dict[str, float]:
        """Tonnes by the name of each sector or, within one sector, of each source."""
        rows = [self._emissions.sources[source] for source in lead.sources]
        sectors = [row["sector"] for row in rows]
        parts: dict[str, float] = defaultdict(float)
        for row in rows:
            is_one_of_several = 1 < sectors.count(row["sector"]) < len(rows)
            tonnes = self._emissions.national(lead.year, row["source"], lead.pollutant).value
            parts[in_words(row["sector"]) if is_one_of_several else row["name"]] += tonnes or 0
        return parts

    def changed(self, comparison: Comparison | None) -> str:
        if comparison is None:
            return _("There is no earlier edition to compare with.")
        if comparison.failure:
            return _("The earlier edition cannot be read, so what has changed is not known.")
        rows, names = list(comparison.national), {**comparison.old_sources, **self._emissions.sources}
        if self._sector:
            its_sources = comparison.sources_of(self._sector, self._emissions.sources)
            rows = [row for row in rows if row["source"] in its_sources]
        revised = _revised(rows, lambda source: self._wording.in_a_sentence(names[source]["name"]))
        said = {"name": comparison.edition, "changes": joined([_added(rows), revised, _withdrawn(rows)], ", and ")}
        if not said["changes"]:
            return _("No national figure differs from edition %(name)s.", **said)
        if comparison.is_later:
            return _("Against the later edition %(name)s, %(changes)s.", **said)
        return _("Since edition %(name)s, %(changes)s.", **said)

    def _firmness(self, lead: Lead) -> str:
        rows = self._emissions.database.rows(_UNFIRM, lead.year, lead.pollutant, lead.sources)
        filled, provisional = ([row for row in rows if row["label"] == label] for label in ("filled", "provisional"))
        parts = []
        if filled:
            series = listed(Phrase(row["series"]) for row in filled)
            share = share_pct(_share(filled, lead))
            parts.append(_("%(share)s % rests on estimates of missing data (%(series)s)", share=share, series=series))
        if provisional:
            parts.append(_("%(share)s % rests on provisional data", share=share_pct(_share(provisional, lead))))
        said = _("No data behind the figure for %(year)s is filled in or provisional", year=lead.year)
        if parts:
            said = _("The figure for %(year)s is not final, as %(parts)s", year=lead.year, parts=listed(parts))
        return _("%(text)s.", text=joined([said, self._interval(lead), self._later_years(lead)], "; "))

    def _interval(self, lead: Lead) -> str:
        """Intervals are worked out for a source, an NFR code and the total, and for no other sum."""
        every, nfr = self._emissions.estimating(lead.pollutant), self._emissions.sources[lead.sources[0]]["nfr"]
        scopes = {"total": every, lead.sources[0]: lead.sources[:1]}
        scopes[nfr] = [one for one in every if self._emissions.sources[one]["nfr"] == nfr]
        if (scope := next((name for name, sources in scopes.items() if sources == lead.sources), None)) is None:
            return ""
        if (row := self._uncertainties.interval(lead.year, scope, lead.pollutant, lead.totals[lead.year])) is None:
            return _("its uncertainty is not known")
        ends = {end: significant(row[f"{end}_t"], 3) for end in ("low", "high")}
        return _("its 95 % interval runs from %(low)s to %(high)s t", **ends)

    def _later_years(self, lead: Lead) -> str:
        later = [year for year in self._emissions.years if year > lead.year]
        return _("for want of data, there is no total for %(years)s", years=year_spans(later)) if later else ""


def _share(rows: list[Row], lead: Lead) -> float:
    return round(sum(row["t"] for row in rows) / lead.tonnes(), 12)


def _moved(lead: Lead) -> str:
    """Against the first year that has a total, and against the year before."""
    years = [year for year in dict.fromkeys((min(lead.totals), lead.year - 1)) if year in lead.totals]
    against = [_against(lead.tonnes(), lead.tonnes(year), year) for year in years if year != lead.year]
    return _("That is %(comparisons)s.", comparisons=joined(against, ", and ")) if against else ""


def _against(now: float, then: float, year: int) -> str:
    if abs(now - then) <= _SAME * then:
        return _("as much as in %(year)s", year=year)
    if not then:
        return _("up from nothing in %(year)s", year=year)
    ratio, percent = now / then, significant(100 * abs(now / then - 1), 2)
    if _ABOUT_DOUBLE[0] <= ratio < _ABOUT_DOUBLE[1]:
        return _("about double the figure of %(year)s (+%(percent)s %)", year=year, percent=percent)
    if _ABOUT_HALF[0] <= ratio < _ABOUT_HALF[1]:
        return _("about half the figure of %(year)s (−%(percent)s %)", year=year, percent=percent)
    if ratio > 1:
        return _("%(percent)s % more than in %(year)s", year=year, percent=percent)
    return _("%(percent)s % less than in %(year)s", year=year, percent=share_pct(1 - ratio))


def _added(rows: list[Row]) -> str:
    years = _years(row["year"] for row in rows if row["old_t"] is None and row["new_t"] is not None)
    return years and _("figures have been added for %(years)s", years=years)


def _withdrawn(rows: list[Row]) -> str:
    years = _years(row["year"] for row in rows if row["old_t"] is not None and row["new_t"] is None)
    return years and _("figures have been withdrawn for %(years)s", years=years)


def _revised(rows: list[Row], name_of: Callable[[str], str]) -> str:
    if not (rows := [row for row in rows if None not in (row["old_t"], row["new_t"])]):
        return ""
    most = max(rows, key=lambda row: (inf if row["percent"] is None else round(abs(row["percent"]), 6), row["new_t"]))
    change = _("in one case from nothing to %(tonnes)s t", tonnes=significant(most["new_t"], 3))
    if most["percent"] is not None:
        change = _("by up to %(percent)s %", percent=significant(most["percent"], 2, "+"))
    return _(
        "figures have been revised for %(years)s, %(change)s (%(where)s)",
        years=_years(row["year"] for row in rows),
        change=change,
        where=joined([name_of(most["source"]), symbol_of(most["pollutant"]), most["year"]]),
    )


def _years(years: Iterable[int]) -> str:
    return listed(year_spans(years).split(", "))
