"""Annex IV."""

from datetime import datetime
from pathlib import Path
from zoneinfo import ZoneInfo

from inventory_assets.audit.review.listing import review_findings
from inventory_assets.model.configuration.settings import TIMEZONE
from inventory_assets.model.project import Project
from inventory_assets.model.wording.text import Progress
from inventory_assets.model.years import spans
from inventory_assets.reporting.annex.projections import write_projections
from inventory_assets.reporting.annex.scenarios import projections_of
from inventory_assets.reporting.destination import check_out
from inventory_assets.reporting.exports.shared import open_findings
from inventory_assets.reporting.territory import passed_over, territory_of


def export_projections(
    project: Project,
    out: Path,
    wm: str,
    wam: str | None = None,
    years: str | None = None,
    base_year: int | None = None,
    territory: str | None = None,
    strict: bool = False,
    progress: Progress = lambda _: None,
) -> list[str]:
    """`wm` and `wam` name what-ifs, which are calculated from the inputs as they stand."""
    territory, of_territory = territory_of(project, None, territory)
    check_out(project, out, [".xlsx"])
    names = {"WM": wm} | ({"WAM": wam} if wam is not None else {})
    of_territory += passed_over(project, dict.fromkeys(names.values()), territory)
    found = projections_of(project, names, years, base_year, territory == "emep", progress)
    review = review_findings(project, found.findings, found.base_year)
    still_open = open_findings(project, review, strict)
    remarks = write_projections(out, found, datetime.now(ZoneInfo(TIMEZONE)).date())
    lines = [f"Wrote {out}: Annex IV, with the base year {found.base_year}."]
    lines += [f"{name} for {spans(found.years[name])}: {annex.origin}." for name, annex in found.scenarios.items()]
    caveats = dict.fromkeys(caveat for annex in found.scenarios.values() for caveat in annex.caveats)
    return [*lines, f"Territory: {found.scenarios['WM'].territory}.", *of_territory, *caveats, *remarks, *still_open]
