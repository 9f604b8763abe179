"""A review in words, for a terminal or a page."""

from collections.abc import Sequence
from typing import Any

from inventory_assets.audit.review.listing import Review
from inventory_assets.model.configuration.acceptance import Acceptance, Reviewed
from inventory_assets.model.configuration.settings import ACCEPTED_FILE, load_config
from inventory_assets.model.errors import InputError
from inventory_assets.model.findings import Finding
from inventory_assets.model.language import ENGLISH, Language
from inventory_assets.model.project import Project
from inventory_assets.model.wording.messages import Phrase, sentences
from inventory_assets.model.wording.messages import message as _
from inventory_assets.model.wording.outline import Outline, Section, Warned
from inventory_assets.model.wording.text import first_few

_CHANGES_NAMED = 5
HOW_TO_ACCEPT = _("Mend each one or, if it is right as it is, accept it with `inventory accept ID --reason TEXT`.")


def language_of(project: Project) -> Language:
    """Stored results can be read whatever state the project's settings are in."""
    try:
        return Language(load_config(project).settings.language)
    except InputError:
        return ENGLISH


def in_words(one: Reviewed) -> str:
    if one.acceptance is None:
        return one.finding.text
    if one.is_open:
        beyond = first_few(one.acceptance.outgrown_in(one.finding), _CHANGES_NAMED)
        lapsed = _("It was accepted, but this has grown or changed since: %(what)s.", what=beyond)
        return sentences(_sentence(one.finding), one.finding.advice, lapsed)
    return sentences(_sentence(one.finding), why_accepted(one.acceptance))


def _sentence(finding: Finding) -> str:
    return finding.statement if finding.statement.endswith(".") else _("%(text)s.", text=finding.statement)


def why_accepted(acceptance: Acceptance) -> str:
    if acceptance.bundled:
        return _("Accepted with the bundled data: %(reason)s", reason=Phrase(acceptance.reason))
    if acceptance.date:
        return _("Accepted on %(day)s: %(reason)s", day=acceptance.date, reason=acceptance.reason)
    return _("Accepted: %(reason)s", reason=acceptance.reason)


def findings_section(title: str, findings: Sequence[Reviewed], language: Language, *notes: str) -> Outline:
    """Nothing, if there are none."""
    listed = [(one.finding.id, language.text(in_words(one))) for one in findings]
    said = list(map(language.text, notes))
    return [Section(language.text(title), listed, notes=said, is_warning=findings[0].is_open)] if findings else []


def items_section(
    title: str, items: Sequence[str], language: Language, most: int | None = None, is_warning: bool = False
) -> Outline:
    """Nothing, if there are none."""
    shown = [language.text(item) for item in items[:most]]
    notes = [language.text(_("And %(count)s more.", count=len(items) - len(shown)))] * (len(shown) < len(items))
    return [Section(language.text(title), items=shown, notes=notes, is_warning=is_warning)] if items else []


def cautions(review: Review, language: Language) -> Outline:
    """Why the list itself may mislead."""
    found = []
    if review.problem:
        unread = language.text(_("No acceptance counts, as their file cannot be read."))
        found.append(Section(notes=[unread], verbatim=review.problem, is_warning=True))
    if review.stale:
        stale = language.text(_("The warehouse is NOT consistent with the inputs. Run `inventory build`. Still stale:"))
        found.append(Section(notes=[stale], verbatim=language.text(review.stale), is_warning=True))
    return found


def accepted_in_a_line(review: Review) -> str:
    accepted, ours = review.accepted, sum(bool(one.acceptance and one.acceptance.bundled) for one in review.accepted)
    counts = _(
        "Accepted findings: %(count)s, of which %(ours)s came with the bundled data.", count=len(accepted), ours=ours
    )
    idle = _("Acceptances that match nothing now: %(count)s.", count=len(review.unmatched))
    parts = [counts] * bool(accepted) + [idle] * bool(review.unmatched)
    return sentences(*parts, _("`inventory review --all` lists them.") if parts else "")


def review_outline(review: Review, language: Language, everything: bool) -> Outline:
    outline = findings_section(_("Open findings"), review.open, language, HOW_TO_ACCEPT)
    outline = outline or [Section(notes=[language.text(_("No finding is open."))])]
    if everything:
        outline += findings_section(_("Accepted findings"), review.accepted, language)
    if review.unmatched:
        items = [
            f"[{name}] {one.check}: {one.subject}" + f" ({one.years})" * bool(one.years)
            for name, one in review.unmatched.items()
        ]
        fix = language.text(_("Each can be removed from data_raw/%(file)s.", file=ACCEPTED_FILE))
        outline.append(Section(language.text(_("Acceptances that no longer match anything")), items=items, notes=[fix]))
    if not everything and review.accepted:
        outline.append(Section(notes=[language.text(accepted_in_a_line(Review(review.findings)))]))
    return outline + cautions(review, language)


def open_lines(review: Review, language: Language) -> list[str]:
    """For a command that names the open findings and goes on."""
    lines = [_("Open finding %(id)s: %(text)s", id=one.finding.id, text=in_words(one)) for one in review.open]
    return [Warned(language.text(line)) for line in (*filter(None, [review.problem]), *lines)]


def review_records(review: Review, language: Language, everything: bool) -> dict[str, Any]:
    """What `inventory review --json` prints."""
    findings = [
        {
            "id": one.finding.id,
            "check": one.finding.check.name,
            "message": language.text(one.finding.text),
            "status": "open" if one.is_open else "accepted",
            **{name: getattr(one.finding, name) for name in ("years", "subject", "size", "sources", "assets")},
            "reason": None if one.is_open or not one.acceptance else language.lookup(one.acceptance.reason),
            "bundled": bool(not one.is_open and one.acceptance and one.acceptance.bundled),
            "lapsed": one.is_open and one.acceptance is not None,
        }
        for one in review.open + review.accepted * everything
    ]
    unmatched = [{"name": name, **one.model_dump()} for name, one in review.unmatched.items()]
    return {"findings": findings, "unmatched": unmatched, "stale": review.stale.strip() or None}
