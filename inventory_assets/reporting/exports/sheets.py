"""The method sheets."""

from pathlib import Path

from inventory_assets.audit.review.listing import review_of
from inventory_assets.audit.review.wording import language_of
from inventory_assets.model.errors import WrongCallError
from inventory_assets.model.project import Project
from inventory_assets.pipeline.results import open_results
from inventory_assets.reporting.destination import check_folder
from inventory_assets.reporting.exports.shared import open_findings
from inventory_assets.reporting.sheets.writing import write_sheets


def export_sheets(
    project: Project,
    out: Path,
    edition: str | None = None,
    allow_stale: bool = False,
    lang: str | None = None,
    against: str | None = None,
    paragraphs: Path | None = None,
    strict: bool = False,
) -> list[str]:
    """`out` is a folder, which gets a document for each sector."""
    check_folder(project, out, ["sector.docx"], "each sector gets a file")
    if paragraphs is not None and not paragraphs.is_file():
        raise WrongCallError(f"There is no file of paragraphs at {paragraphs}.")
    with open_results(project, edition, allow_stale) as results:
        review = review_of(project, results)
        still_open = open_findings(project, review, strict)
        lines = write_sheets(project, results, review, out, lang or language_of(project).code, against, paragraphs)
        return [*lines, *still_open]
