"""The report."""

from pathlib import Path

from inventory_assets.audit.review.listing import review_of
from inventory_assets.audit.review.wording import language_of
from inventory_assets.model.project import Project
from inventory_assets.model.wording.text import Progress
from inventory_assets.pipeline.results import open_results
from inventory_assets.reporting.destination import check_out
from inventory_assets.reporting.exports.shared import tried_what_if, warnings_of, written
from inventory_assets.reporting.prose.recalculations import compared_with, comparison_of
from inventory_assets.reporting.prose.wording import Wording
from inventory_assets.reporting.report.document import report_of
from inventory_assets.reporting.report.what_if_map import what_if_map
from inventory_assets.storage.disk import replacing


def export_report(
    project: Project,
    out: Path,
    edition: str | None = None,
    allow_stale: bool = False,
    lang: str | None = None,
    against: str | None = None,
    what_if: str | None = None,
    progress: Progress = lambda _: None,
) -> list[str]:
    check_out(project, out, [".html", ".htm"])
    wording = Wording(lang or language_of(project).code)
    # Stale results would put the project's own changes into a what-if's difference.
    with open_results(project, edition, allow_stale and what_if is None) as results:
        comparison, tried = comparison_of(project, results, against), tried_what_if(project, what_if, edition, progress)
        difference = what_if_map(results.database, tried, wording, progress) if tried else None
        page, left_out = report_of(results, review_of(project, results), comparison, difference, wording)
        with replacing(out) as partial:
            partial.write_bytes(page)
        lines = [*written(out, f"the report, {len(page) / 1e6:.1f} MB", results), *left_out]
        if difference:
            shows = "maps what it changes" if difference.data else "has no map, as nothing that can be compared changes"
            lines += [f"Its first section, on the what-if {what_if}, {shows}.", *warnings_of(tried)]
        return [*lines, compared_with(comparison)]
