"""The sections on how far the figures hold: uncertainty, consistency, the spatial split and the checks."""

from collections import defaultdict
from itertools import groupby
from typing import Any

from inventory_assets.audit.review.wording import why_accepted
from inventory_assets.methods.uncertain_inputs import Stated
from inventory_assets.model.declarations.datasets import DATASET_OF, PROXY_TABLES
from inventory_assets.model.findings import Finding
from inventory_assets.model.names.provinces import provinces
from inventory_assets.model.wording.messages import Figure, Phrase, as_stored, joined, parts_of, phrases
from inventory_assets.model.wording.messages import message as _
from inventory_assets.reporting.gridded.stored import StoredGrid
from inventory_assets.reporting.prose.wording import listed, significant, symbol_of, symbols_of, year_spans
from inventory_assets.reporting.sheets.annex_factors import factors_change
from inventory_assets.reporting.sheets.sector import Sector
from inventory_assets.reporting.sheets.word import Cell, Number, Writer
from inventory_assets.spatial.provincial import UNCOVERED

_FOLDERS_OF_ALL_SECTORS = ("factors/", "other_activity/")
_PROXIES = """SELECT source, proxy, list(DISTINCT year) AS years FROM emissions_provincial
              WHERE source IN ? AND emission_t IS NOT NULL GROUP BY ALL ORDER BY min(year), source"""
_SHARE_NOTES = """SELECT COLUMNS('^note'), category, list(DISTINCT year) AS years FROM provincial_shares
                  WHERE source IN ? AND note IS NOT NULL GROUP BY ALL ORDER BY min(year), note, category"""
_NO_SHARE = """SELECT province_code, list(DISTINCT year) AS years FROM (
               SELECT province_code, year FROM provincial_shares WHERE source IN ? GROUP BY ALL HAVING max(share) = 0)
               GROUP BY ALL ORDER BY province_code"""
_AGREEMENT = """SELECT count(*) AS printed, count_if(agrees) AS agreeing,
                       count_if(quality LIKE '%fitted%' OR quality LIKE '%derived%') AS circular
                FROM published_comparison WHERE source IN ?"""


def uncertainty(sector: Sector, out: Writer) -> None:
    given = sector.database.frame("FROM uncertainties")
    stated = Stated(given.assign(category=given.category.fillna("") if "category" in given else ""))
    uncertainties, rows = sector.inventory.uncertainties, []
    unknown, notes = defaultdict(list), defaultdict(list)
    for source in sector.sources:
        for pollutant in sector.pollutants_of([source]):
            figures = {year: sector.emissions.national(year, source, pollutant) for year in sector.emissions.years}
            year = max((year for year, figure in figures.items() if figure.value is not None), default=0)
            if not year or not (found := uncertainties.interval(year, source, pollutant, figures[year])):
                unknown[source].append(pollutant)
                continue
            wanted = (year, source, pollutant)
            terms = [one for one in sector.terms if (one["year"], one["source"], one["pollutant"]) == wanted]
            inputs = {
                one["category"]: stated.rows_of(source, pollutant, one["category"])
                for one in terms
                if one["emission_t"]
            }
            ends = {end: significant(found[f"{end}_t"], 3) for end in ("low", "high")}
            row: list[Cell] = [sector.name_of(source), symbol_of(pollutant), str(year)]
            row += [
                _by_category(sector, {name: one[part] for name, one in inputs.items()})
                for part in (slice(1), slice(1, None))
            ]
            rows.append(
                [*row, Number(_plus_or_minus(found["approach1_pct"])), Number(_("%(low)s to %(high)s", **ends))]
            )
            for note in (one.note for some in inputs.values() for one in some[:2] if isinstance(one.note, str)):
                notes[note.rstrip(".")].append((source, pollutant))
    header = [_("Pollutant"), _("Year"), _("Activity (%)"), _("Factor (%)"), _("Combined (%)")]
    sector.table_by_source(out, _("Uncertainty at 95 % confidence"), [*header, _("Interval (t)")], rows)
    if rows:
        with_fills = _("Both include the error of a filled year, which the activity's percentage does not.")
        out.paragraph(
            _("The combined percentage is by IPCC Approach 1, and the interval by Monte Carlo (Approach 2)."),
            with_fills if sector.fills else "",
        )
    for note, concerned in notes.items():
        about = symbols_of(pollutant for _source, pollutant in concerned)
        if len(sector.sources) > 1:
            about = _("%(name)s (%(detail)s)", name=about, detail=sector.names_of(dict(concerned)))
        out.items([_("%(pollutants)s: %(note)s.", pollutants=about, note=Phrase(note))])
    for source, names in unknown.items():
        said = {"subject": sector.wording.subject(sector.name_of(source)), "pollutants": symbols_of(names)}
        out.paragraph(_("For %(subject)s, the uncertainty of %(pollutants)s is not known.", **said))


def _plus_or_minus(percent: float) -> str:
    return joined(["±", significant(percent, 3)], "")


def _by_category(sector: Sector, rows: dict[str, list[Any]]) -> list[str]:
    """Each category has one row that states a percentage, or the three of an interval. Those alike share a line."""
    alike = defaultdict(list)
    for category, some in rows.items():
        if len(some) == 3:
            low, high = (significant(100 * (end.value / some[0].value - 1), 3, "+") for end in some[1:])
            alike[_("%(low)s to %(high)s", low=low, high=high)].append(category)
        else:
            alike[_plus_or_minus(100 * some[0].value) if some else _("not known")].append(category)
    if len(alike) == 1:
        return list(alike)
    return [sector.wording.words(joined([phrases(names), said], ": ")) for said, names in alike.items()]


def consistency(sector: Sector, out: Writer) -> None:
    years = sector.emissions.years
    known = year_spans(term["year"] for term in sector.terms if term["emission_t"] is not None)
    if known:
        out.paragraph(
            _("The series has figures for %(years)s, all by the same method.", years=known),
            _("The factors change over the years.")
            if factors_change(sector)
            else _("The factors are the same in every year."),
        )
    for series in dict.fromkeys(term["series"] for term in sector.terms):
        out.paragraph(*_of_a_series(sector, series))
    for source in sector.sources:
        lacking: dict[str, list[str]] = defaultdict(list)
        for pollutant in sector.pollutants_of([source]):
            unknown = [year for year in years if sector.emissions.national(year, source, pollutant).value is None]
            lacking[year_spans(unknown)] += [pollutant]
        subject = sector.wording.subject(sector.name_of(source))
        for span, names in (one for one in lacking.items() if one[0]):
            said = {"subject": subject, "pollutants": symbols_of(names, " nor "), "years": span}
            out.paragraph(
                _("For %(subject)s, there is no figure of %(pollutants)s in %(years)s, which are NE.", **said)
            )


def _of_a_series(sector: Sector, series: str) -> list[str]:
    publishers: dict[int, set[str]] = defaultdict(set)
    for row in (row for row in sector.activity_leaves if row["series"] == series):
        publishers[row["year"]].add(sector.files.get(row["file"], {}).get("publisher") or row["file"])
    firsts = [next(some) for _names, some in groupby(sorted(publishers), publishers.get)]
    named = {"series": Phrase(series), "years": listed([*map(str, firsts[1:])] or [""])}
    said = [_("The series of %(series)s has the same origin in every year that has data.", **named)]
    said = [_("The series of %(series)s changes its origin in %(years)s.", **named)] if firsts[1:] else said

    def labelled(label: str) -> str:
        return year_spans(
            row["year"] for row in sector.activity_labels if row["series"] == series and label in row["quality"]
        )

    if years := labelled("interpolated"):
        said.append(_("It is interpolated in %(years)s.", years=years))
    if years := labelled("provisional"):
        said.append(_("It rests on provisional data in %(years)s.", years=years))
    if years := labelled("filled"):
        said.append(_("It is filled in %(years)s.", years=years))
        last = [row for row in sector.fills if row["series"] == series][-1]
        error = {"year": last["year"], "percent": Figure(last.get("error_pct") or 0, ".1f")}
        known = _(
            "Tried on known years, a fill like that of %(year)s errs by %(percent)s % (root mean square).", **error
        )
        said.append(_("The error of the fill is not known.") if last.get("error_pct") is None else known)
    return said


def spatial_split(sector: Sector, out: Writer) -> None:
    names, alike = list(sector.sources), defaultdict(list)
    for row in sector.database.rows(_PROXIES, names):
        alike[row["proxy"], year_spans(row["years"])].append(row["source"])
    for (proxy, years), sources in alike.items():
        said = {"years": years, "sources": sector.names_of(sources), "proxy": Phrase(proxy)}
        if proxy == "activity":
            out.paragraph(
                _("In %(years)s, the emissions (%(sources)s) are calculated from each province's own activity.", **said)
            )
        else:
            out.paragraph(
                _(
                    "In %(years)s, the national emissions (%(sources)s) are shared among the provinces by %(proxy)s.",
                    **said,
                )
            )
    nothing = defaultdict(list)
    for row in sector.database.rows(_NO_SHARE, names):
        nothing[year_spans(row["years"])].append(provinces()[row["province_code"]].name)
    for years, places in nothing.items():
        said = {"years": years, "places": listed(places)}
        out.paragraph(
            _("In %(years)s, the split gives nothing to %(places)s, whose emissions count elsewhere.", **said)
        )
    out.table(
        _("What the provincial shares rest on"), [_("Period"), _("Categories"), _("Remark")], _share_notes(sector)
    )
    if sector.database.columns("grid_parts") and sector.database.rows("FROM grid_parts LIMIT 1"):
        out.paragraph(
            _("The provinces are also spread over a grid of 0.1 degrees."), *StoredGrid(sector.emissions).placing(names)
        )


def _share_notes(sector: Sector) -> list[list[Cell]]:
    years: dict[tuple[str, str], list[int]] = defaultdict(list)
    for row in sector.database.rows(_SHARE_NOTES, list(sector.sources)):
        for note in (one for one in parts_of(as_stored(row, "note"), ". ") if one != UNCOVERED):
            years[note, row["category"]] += row["years"]
    alike = defaultdict(list)
    for (note, category), some in years.items():
        alike[note, year_spans(some)].append(category)
    every = {term["category"] for term in sector.terms}
    return [
        [span, _("All") if every <= {*names} else sector.wording.words(phrases(names)), _("%(text)s.", text=note)]
        for (note, span), names in alike.items()
    ]


def quality_control(sector: Sector, out: Writer) -> None:
    (agreement,) = sector.database.rows(_AGREEMENT, list(sector.sources))
    counts = {name: significant(count or 0, 9) for name, count in agreement.items()}
    if agreement["printed"]:
        circular = _(
            "For %(circular)s of the published results, an input is fitted or derived, so agreement confirms less.",
            **counts,
        )
        out.paragraph(
            _(
                "On the published sheet's activity, the method reproduces %(agreeing)s of its %(printed)s results.",
                **counts,
            ),
            circular if agreement["circular"] else "",
        )
    review, wording = sector.inventory.review, sector.wording
    still_open, accepted = (
        [one for one in some if _concerns(one.finding, sector)] for some in (review.open, review.accepted)
    )
    rows = [[wording.words(one.finding.statement), why_accepted(one.acceptance)] for one in accepted if one.acceptance]
    out.table(_("Accepted findings"), [_("What the checks found"), _("Why it stands")], rows)
    rows = [[one.finding.id, wording.words(one.finding.statement)] for one in still_open]
    out.table(_("Findings that are still open"), [_("Finding"), _("What the checks found")], rows)
    others = _("Others are, which the report lists.")
    if not still_open:
        out.paragraph(_("No finding that names this sector or its files is open."), others if review.open else "")


def _concerns(finding: Finding, sector: Sector) -> bool:
    """One that names no source concerns the sectors that rest on what it judges."""
    if named := {*finding.sources, *finding.extent} & sector.emissions.sources.keys():
        return bool(named & sector.sources.keys())
    if shared := [name for name in finding.extent if name.startswith(_FOLDERS_OF_ALL_SECTORS)]:
        return any(row["file"] in shared for row in sector.leaves)
    assets = {f"clean/{DATASET_OF[row['table_name']]}" for row in sector.leaves}
    assets |= {f"clean/{table}" for row in sector.sources.values() for table in PROXY_TABLES[row["proxy"]]}
    assets |= {"audit/gaps"} if sector.fills else set()
    return not finding.assets or any(one in assets or one.endswith(f"/{sector.name}") for one in finding.assets)
