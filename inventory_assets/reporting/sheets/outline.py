"""The sections of a sheet in their order, and the document that they make."""

from collections.abc import Callable
from datetime import datetime
from typing import NamedTuple

from inventory_assets.model.wording.messages import message as _
from inventory_assets.reporting.sheets import annex_factors, annex_series, description, inputs, reliability, results
from inventory_assets.reporting.sheets.example import example
from inventory_assets.reporting.sheets.paragraphs import Paragraphs
from inventory_assets.reporting.sheets.sector import Sector
from inventory_assets.reporting.sheets.word import Writer


class Section(NamedTuple):
    title: str
    write: Callable[[Sector, Writer], None] | None = None
    """None for one that only a user's own paragraphs make, and that is left out without them."""


SECTIONS = {
    "trend": Section(_("Emissions and their trend"), results.trend),
    "codes": Section(_("Sources and codes"), description.codes),
    "process": Section(_("How the emissions arise")),
    "pollutants": Section(_("Pollutants and notation keys"), description.pollutants),
    "related": Section(_("Related sheets"), description.related),
    "method": Section(_("Method and tier"), description.method),
    "activity": Section(_("Activity data"), inputs.activity),
    "factors": Section(_("Emission factors"), inputs.factors),
    "uncertainty": Section(_("Uncertainty"), reliability.uncertainty),
    "consistency": Section(_("Consistency of the time series"), reliability.consistency),
    "spatial_split": Section(_("Spatial distribution"), reliability.spatial_split),
    "key_categories": Section(_("Key categories"), results.key_categories),
    "recalculations": Section(_("Recalculations"), results.recalculations),
    "quality_control": Section(_("Quality control"), reliability.quality_control),
    "improvements": Section(_("Planned improvements")),
    "expert_judgement": Section(_("Expert judgement")),
    "remarks": Section(_("Remarks")),
}
"""By the name that `paragraphs.toml` knows each by."""
_ANNEXES = {
    _("Annex I. Activity data"): annex_series.activity,
    _("Annex II. Emission factors"): annex_factors.factors,
    _("Annex III. Worked example"): example,
    _("Annex IV. Emissions"): annex_series.emissions,
}


def sheet_of(sector: Sector, paragraphs: Paragraphs) -> bytes:
    inventory, wording = sector.inventory, sector.wording
    built = datetime.fromisoformat(sector.database.info["built_at"])
    out = Writer(wording, sector.title, wording.words(inventory.results.origin), built)
    out.heading(wording.words(sector.title), 0)
    years = sector.emissions.years
    out.paragraph(
        _(
            "Method sheet, %(first)s–%(last)s. Updated on %(day)s.",
            first=years[0],
            last=years[-1],
            day=wording.language.date(built.date()),
        ),
        style="Subtitle",
    )
    if inventory.results.stale:
        out.paragraph(
            _("Stale results: do not hand these in."), _("They no longer follow from the inputs."), style="Warning"
        )
    out.paragraph(
        _("The figures cover all of Spain, with the Canary Islands."),
        _("The NFR tables leave the islands out, so theirs can be lower.") if inventory.territory == "emep" else "",
        style="Note",
    )
    for name, section in SECTIONS.items():
        own = paragraphs.of(sector.name, wording.language.code, name)
        if own or section.write:
            out.heading(section.title)
        if section.write:
            section.write(sector, out)
        for text in own:
            out.paragraph(text.removeprefix("- "), style="List Bullet" if text.startswith("- ") else "Own Text")
    for title, write in _ANNEXES.items():
        out.heading(title, on_a_new_page=write in (annex_series.activity, annex_series.emissions))
        write(sector, out)
    return out.as_bytes()
