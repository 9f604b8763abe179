"""The jobs of the yearly routine between the builds: the inbox, the findings, the recalculations and the edition."""

import re
from collections.abc import Callable
from datetime import date
from typing import Any

import dagster as dg

from inventory_assets.audit.freeze import freeze
from inventory_assets.audit.recalculation import open_comparison
from inventory_assets.audit.review import accepting
from inventory_assets.audit.review.changes import changes_between
from inventory_assets.audit.review.listing import review_project
from inventory_assets.audit.review.wording import items_section, language_of, review_outline
from inventory_assets.audit.submission import submission_section
from inventory_assets.lineage.hashing import sha256_of
from inventory_assets.model.configuration.settings import load_config
from inventory_assets.model.project import MANIFEST, Project
from inventory_assets.model.wording.messages import message as _
from inventory_assets.model.wording.outline import Outline, Section
from inventory_assets.orchestration import job_names
from inventory_assets.orchestration.downloads import links_to
from inventory_assets.orchestration.failures import plain_failures
from inventory_assets.orchestration.keys import launchpad
from inventory_assets.orchestration.one_click import BuildConfig, build_and_show
from inventory_assets.orchestration.pages import show
from inventory_assets.orchestration.resources import LOCK
from inventory_assets.orchestration.verdicts import update_checks
from inventory_assets.reporting.exports.changes import export_recalculation
from inventory_assets.reporting.options import STRICT
from inventory_assets.trials import inbox
from inventory_assets.trials.inbox import try_inbox

Work = Callable[[dg.OpExecutionContext, Project], None]
_CHANGES_SHOWN = 12


def routine_jobs(project: Project) -> list[dg.JobDefinition]:
    def job(name: str, work: Work, /, **options: dg.Field) -> dg.JobDefinition:
        @dg.op(name=work.__name__, config_schema=options, required_resource_keys={LOCK})
        def step(context: dg.OpExecutionContext) -> None:
            with plain_failures(name):
                work(context, project)

        defaults = launchpad(step.name, {key: field.default_value for key, field in options.items()})

        @dg.job(name=name, description=work.__doc__, config=defaults if options else {})
        def whole() -> None:
            step()

        return whole

    reason = _option("", "Why these files change earlier results. It goes to every file whose citation gives none.")
    return [
        job(job_names.TRY_INBOX, try_files),
        job(job_names.TAKE_IN_INBOX, take_in, reason=reason),
        job(job_names.REVIEW, review),
        job(
            job_names.ACCEPT,
            accept,
            id=_option("", "The finding's id, as the job review_findings gives it. Commas separate several."),
            reason=_option("", "Why it is right as it is. Editions keep this, and the report shows it."),
        ),
        job(job_names.COMPARE, compare, edition=_name("Default: the last edition that differs.")),
        job(
            job_names.FREEZE,
            freeze_warehouse,
            name=_name("The edition's name, which can never be changed. Default: this year."),
            strict=_option(False, STRICT.help),
        ),
    ]


def _option(default: Any, description: str) -> dg.Field:
    return dg.Field(type(default), default_value=default, description=description)


def _name(description: str) -> dg.Field:
    """Without quotes, YAML takes a name such as 2027 for a number."""
    return dg.Field(dg.Noneable(str), default_value=None, description=f"{description} Write it in quotes.")


def try_files(context: dg.OpExecutionContext, project: Project) -> None:
    """Show how the files in data_raw/inbox/ would be read and what they would change. Nothing is changed."""
    show(context, try_inbox(project, context.log.info), language_of(project))


def take_in(context: dg.OpExecutionContext, project: Project) -> None:
    """Move the files of data_raw/inbox/ to their data sets, and build. If they would fail the build, none is moved."""
    moved = inbox.take_in(project, context.op_config["reason"], context.log.info)
    for line in moved[0].items:
        context.log.info(line)
    build_and_show(context, load_config(project), BuildConfig(), moved)


def review(context: dg.OpExecutionContext, project: Project) -> None:
    """List the open findings, each with a link to accept it, and the accepted ones with their reasons."""
    _show_findings(context, project, [], everything=True)


def accept(context: dg.OpExecutionContext, project: Project) -> None:
    """Accept a finding as it is now, with a reason. Nothing is recalculated."""
    ids = re.findall(r"[^\s,;]+", context.op_config["id"])
    findings = accepting.accept(project, ids, context.op_config["reason"], context.log.info)
    done = items_section(_("Accepted now"), [one.statement for one in findings], language_of(project))
    _show_findings(context, project, done, everything=False)


def _show_findings(context: dg.OpExecutionContext, project: Project, first: Outline, everything: bool) -> None:
    found, language = review_project(project), language_of(project)
    update_checks(context.instance, load_config(project))
    show(context, first + review_outline(found, language, everything), language, {"open findings": len(found.open)})


def compare(context: dg.OpExecutionContext, project: Project) -> None:
    """Say what has changed since an edition, and why, and write it all to a workbook."""
    with open_comparison(project, context.op_config["edition"] or None, None, allow_stale=False) as comparison:
        name, found, largest = comparison.old.edition, comparison.as_data(), changes_between(comparison.changes)
    out, language = project.exports / f"recalculations-since-{name}.xlsx", language_of(project)
    export_recalculation(project, out, found, "national")
    title = _("Largest changes since edition %(name)s", name=name)
    outline = items_section(title, largest, language, _CHANGES_SHOWN)
    provinces = _("Provincial figures that changed: %(count)s.", count=len(found["provincial"]))
    outline += [
        submission_section(found["submission"], language),
        Section(notes=[language.text(one) for one in (*found["notes"], provinces)]),
    ]
    show(context, outline, language, links_to(project, out))


def freeze_warehouse(context: dg.OpExecutionContext, project: Project) -> None:
    """Store the warehouse and its inputs as an edition that never changes. It is named for this year by default."""
    name = context.op_config["name"] or str(date.today().year)
    edition, still_open = freeze(project, name, context.log.info, context.op_config["strict"])
    update_checks(context.instance, load_config(project))
    language = language_of(project)
    outline = [Section(notes=[language.text(_("Edition %(name)s is frozen.", name=edition.name))])]
    outline += items_section(_("Open findings"), still_open, language, is_warning=True)
    show(
        context, outline, language, {"edition": edition.name, "manifest SHA-256": sha256_of(edition.folder / MANIFEST)}
    )
