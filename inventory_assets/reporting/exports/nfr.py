"""Annex I."""

from datetime import datetime
from pathlib import Path
from zoneinfo import ZoneInfo

from inventory_assets.audit.review.listing import review_of
from inventory_assets.model.configuration.settings import TIMEZONE
from inventory_assets.model.errors import WrongCallError
from inventory_assets.model.project import Project
from inventory_assets.model.years import spans
from inventory_assets.pipeline.results import open_results
from inventory_assets.reporting.annex.fresh import write_annex
from inventory_assets.reporting.annex.into import fill_copy
from inventory_assets.reporting.annex.rows import annex_of
from inventory_assets.reporting.destination import check_out
from inventory_assets.reporting.exports.shared import open_findings, written
from inventory_assets.reporting.territory import territory_of


def export_nfr(
    project: Project,
    out: Path,
    edition: str | None = None,
    allow_stale: bool = False,
    into: Path | None = None,
    territory: str | None = None,
    strict: bool = False,
) -> list[str]:
    territory, of_territory = territory_of(project, edition, territory)
    if into is not None and not into.is_file():
        raise WrongCallError(f"There is no workbook at {into}.")
    # A workbook with macros opens only under the ending that says so.
    check_out(project, out, [".xlsm" if into and into.suffix.lower() == ".xlsm" else ".xlsx"])
    if into is not None and out.exists() and out.samefile(into):
        raise WrongCallError(f"{out} is the workbook given to --into, which is never changed. Name a new file.")
    with open_results(project, edition, allow_stale) as results:
        still_open = open_findings(project, review_of(project, results), strict)
        annex = annex_of(results, emep=territory == "emep")
        if into is None:
            remarks = write_annex(out, annex, datetime.now(ZoneInfo(TIMEZONE)).date())
            what = f"Annex I for {spans(annex.years)}"
        else:
            remarks, what = fill_copy(into, out, annex), f"a copy of {into}"
        lines = [*written(out, what, results), f"Territory: {annex.territory}.", *of_territory]
        return [*lines, *annex.caveats, *remarks, *still_open]
