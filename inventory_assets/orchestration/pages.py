"""An outline in Dagster's pages: as Markdown, and as lines of a run's log."""

import logging
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from urllib.parse import quote

import dagster as dg

from inventory_assets.model.language import Language
from inventory_assets.model.wording.messages import message as _
from inventory_assets.model.wording.outline import Outline, Section
from inventory_assets.orchestration.job_names import ACCEPT, with_jobs

SUMMARY = "summary"
_CODE_OR_MARK = re.compile(r"`[^`|]+`|[\\`*_|<>\[\]&~!#]")


def escaped(text: object) -> str:
    """On one line. Users' text stays text, and only what stands between backticks becomes code."""
    return _CODE_OR_MARK.sub(
        lambda found: found[0] if len(found[0]) > 1 else f"\\{found[0]}", " ".join(str(text).split())
    )


def table_of(header: Sequence[str], rows: Iterable[Sequence[object]], right: int = 0) -> str:
    first, *others = (" | ".join(map(escaped, row)) for row in (header, *rows))
    rule = " | ".join(["-"] * (len(header) - right) + ["-:"] * right)
    return "\n".join(f"| {line} |" for line in (first, rule, *others))


def as_markdown(outline: Outline, language: Language) -> dg.MarkdownMetadataValue:
    return dg.MetadataValue.md(
        "\n\n".join(block for section in outline for block in _blocks(section, language) if block)
    )


def _blocks(section: Section, language: Language) -> Iterator[str]:
    accept = language.text(_("Accept it"))

    def said(text: str) -> str:
        return escaped(with_jobs(text, language))

    def finding(name: str, text: str) -> str:
        link = f" [{accept}]({_launchpad_to_accept(name)})" if section.is_warning else ""
        return f"- **{name}** {said(text)}{link}"

    yield section.title and f"### {escaped(section.title)}"
    yield "\n".join([*(finding(*one) for one in section.findings), *(f"- {said(item)}" for item in section.items)])
    yield table_of(section.header, section.rows, section.right) if section.header else ""
    yield from map(said, section.notes)
    yield "\n".join(f"    {line}" for line in section.verbatim.splitlines())


def _launchpad_to_accept(name: str) -> str:
    config = f"ops:\n  accept:\n    config:\n      id: {name}\n      reason: ''\n"
    return f"/guess/{ACCEPT}/playground/setup?config={quote(config)}"


def log_warnings(log: logging.Logger, outline: Outline, language: Language) -> None:
    for section in (one for one in outline if one.is_warning):
        lines = [*(f"{name}: {text}" for name, text in section.findings), *section.items]
        for line in lines or ["\n".join([*section.notes, section.verbatim])]:
            log.warning(with_jobs(line, language))


def show(
    context: dg.OpExecutionContext, outline: Outline, language: Language, more: Mapping[str, object] | None = None
) -> None:
    """How a job ends."""
    log_warnings(context.log, outline, language)
    context.add_output_metadata({SUMMARY: as_markdown(outline, language), **(more or {})})
