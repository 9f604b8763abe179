"""How a build ends: what is new, what changed, the results in short, and a line for what is known."""

from collections.abc import Sequence
from datetime import date

from inventory_assets.audit.review.listing import Review, review_of
from inventory_assets.audit.review.wording import (
    HOW_TO_ACCEPT,
    accepted_in_a_line,
    cautions,
    findings_section,
    items_section,
)
from inventory_assets.model.configuration.acceptance import Acceptance, Reviewed
from inventory_assets.model.configuration.settings import SETTINGS_FILE, Config
from inventory_assets.model.findings import Finding
from inventory_assets.model.language import Language
from inventory_assets.model.wording.messages import Phrase, phrases, sentences
from inventory_assets.model.wording.messages import message as _
from inventory_assets.model.wording.outline import Outline, Section
from inventory_assets.model.wording.text import rounded
from inventory_assets.pipeline.results import open_results
from inventory_assets.storage.database import Database, Row

_FINDINGS_SHOWN, _CHANGES_SHOWN = 12, 6
_SUBMISSION_NEARS = 10  # From October.
_POLLUTANTS = ("NMVOC", "NOx", "TSP", "PM2.5")
_LABELS = ("filled", "provisional")
_LATEST = """
    WITH latest AS (SELECT source, coalesce(max(year) FILTER (emission_t IS NOT NULL), max(year)) AS year
                    FROM emissions_national GROUP BY source)
    SELECT source, name, sources.nfr, year, pollutant, emission_t, notation_key, quality
    FROM emissions_national JOIN latest USING (source, year) JOIN sources USING (source) ORDER BY sources.nfr, source
"""


def summary_unchanged(config: Config) -> Outline:
    """For a build that had nothing to publish."""
    with open_results(config.project, allow_stale=True) as results:
        review = review_of(config.project, results)
        return summary(config, results.database, review, [one.finding for one in review.open], None)


def summary(
    config: Config, database: Database, review: Review, seen: Sequence[Finding], changes: Sequence[str] | None
) -> Outline:
    """`seen` were open at the build before. There are no `changes` to tell if nothing was replaced."""
    language = Language(config.settings.language)
    known = [Acceptance.of(finding) for finding in seen]
    new = [one for one in review.open if not any(earlier.covers(one.finding) for earlier in known)]
    old = [one for one in review.open if one not in new]
    outline = _first_findings(_("New findings"), new, language, is_last=not old)
    outline += _first_findings(_("Findings that are still open"), old, language, is_last=True)
    outline += items_section(_("Largest changes since the last build"), changes or (), language, _CHANGES_SHOWN)
    if changes == []:
        outline.append(Section(notes=[language.text(_("No emission has changed since the last build."))]))
    outline.append(_results(database, language))
    known_line = sentences("" if review.open else _("No finding is open."), accepted_in_a_line(review))
    notes = [language.text(line) for line in (known_line, _next_year(config)) if line]
    return outline + [Section(notes=notes)] * bool(notes) + cautions(review, language)


def _first_findings(title: str, findings: Sequence[Reviewed], language: Language, is_last: bool) -> Outline:
    more = len(findings) - _FINDINGS_SHOWN
    notes = [_("And %(count)s more, which `inventory review` lists.", count=more)] * (more > 0) + [
        HOW_TO_ACCEPT
    ] * is_last
    return findings_section(title, findings[:_FINDINGS_SHOWN], language, *notes)


def _results(database: Database, language: Language) -> Section:
    sources: dict[str, dict[str, Row]] = {}
    for row in database.rows(_LATEST):
        sources.setdefault(row["source"], {})[row["pollutant"]] = row
    rows, has_filled = [], False
    for figures in sources.values():
        about, numbers = (
            next(iter(figures.values())),
            [one for one in figures.values() if one["emission_t"] is not None],
        )
        labels = [label for label in _LABELS if any(label in one["quality"].split("+") for one in numbers)]
        shown = [figures[name] for name in _POLLUTANTS]
        tonnes = [one["notation_key"] if one["emission_t"] is None else rounded(one["emission_t"], 4) for one in shown]
        rows.append([Phrase(about["name"]), about["nfr"], about["year"], phrases(labels), *tonnes])
        has_filled |= "filled" in labels
    header = [_("Source"), "NFR", _("Year"), _("Some activity is"), *map(Phrase, _POLLUTANTS)]
    notes = [_("Filled activity is an estimate: `inventory gaps` says how far it can be trusted.")] * has_filled
    return Section(
        language.text(_("Latest results, in tonnes")),
        header=list(map(language.text, header)),
        rows=[list(map(language.text, row)) for row in rows],
        right=len(_POLLUTANTS),
        notes=list(map(language.text, notes)),
    )


def _next_year(config: Config) -> str:
    if config.settings.last_year is not None or (today := date.today()).month < _SUBMISSION_NEARS:
        return ""
    return _(
        "The submission of February %(due)s runs to %(year)s, which joins the series on 1 January. "
        "To have it now, set `last_year = %(year)s` in data_raw/%(file)s.",
        due=today.year + 1,
        year=config.settings.years()[-1] + 1,
        file=SETTINGS_FILE,
    )
