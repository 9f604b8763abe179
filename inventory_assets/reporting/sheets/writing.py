"""Write every sector's sheet into a folder."""

from pathlib import Path

from inventory_assets.audit.review.listing import Review
from inventory_assets.model.configuration.settings import PARAGRAPHS_FILE
from inventory_assets.model.errors import InventoryError
from inventory_assets.model.project import Project
from inventory_assets.model.wording.outline import Warned
from inventory_assets.reporting.figures import Emissions
from inventory_assets.reporting.prose.headline import Uncertainties
from inventory_assets.reporting.prose.recalculations import compared_with, comparison_of
from inventory_assets.reporting.prose.wording import Wording
from inventory_assets.reporting.sheets.outline import SECTIONS, sheet_of
from inventory_assets.reporting.sheets.paragraphs import Paragraphs
from inventory_assets.reporting.sheets.saving import save
from inventory_assets.reporting.sheets.sector import Inventory
from inventory_assets.reporting.territory import territory_of
from inventory_assets.storage.results import Results


def write_sheets(
    project: Project, results: Results, review: Review, out: Path, lang: str, against: str | None, own: Path | None
) -> list[str]:
    """Returns the lines to show. `own` has paragraphs to take in place of those that go with the results."""
    wording, emissions = Wording(lang, "sheets"), Emissions(results.database)
    if not emissions.built_years:
        raise InventoryError("The warehouse holds no emissions. Run `inventory build`.")
    theirs, today = results.data_raw / PARAGRAPHS_FILE, project.data_raw / PARAGRAPHS_FILE
    paragraphs = Paragraphs(own or theirs, str(own or PARAGRAPHS_FILE), SECTIONS)
    comparison, territory = comparison_of(project, results, against), territory_of(project, results.edition, None)[0]
    sectors = Inventory(results, emissions, Uncertainties(emissions), review, comparison, wording, territory).sectors
    documents = {out / f"{sector.name}.docx": sheet_of(sector, paragraphs) for sector in sectors}
    lines: list[str] = []
    for path, document in documents.items():
        kept = save(path, document)
        lines.append(f"Wrote {path}.")
        lines += [Warned(f"The sheet that was there had been edited, and is kept as {kept}.")] if kept else []
    lines += [f"Results: {results.origin}.", compared_with(comparison)]
    lines += map(Warned, paragraphs.left_out([sector.name for sector in sectors], lang))
    if own is None and today.is_file() and not (theirs.is_file() and theirs.read_bytes() == today.read_bytes()):
        fix = f"For today's, add `--paragraphs data_raw/{PARAGRAPHS_FILE}`."
        lines.append(Warned(f"The sheets have the edition's own paragraphs, which differ from the project's. {fix}"))
    return lines
