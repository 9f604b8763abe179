"""The sections that say where the activity and the factors come from, period by period, as the lineage has it."""

from collections import defaultdict

from inventory_assets.model.names.quality import REPORTED, describe, flags
from inventory_assets.model.wording.messages import Phrase, as_stored, sentences
from inventory_assets.model.wording.messages import message as _
from inventory_assets.reporting.prose.wording import significant, year_spans
from inventory_assets.reporting.sheets.sector import Sector
from inventory_assets.reporting.sheets.word import Cell, Writer
from inventory_assets.storage.database import Row

_KINDS = {
    "emission_factors": _("Emission factors"),
    "parameters": _("Constants of the method"),
    "activity_splits": _("Split of the activity"),
    "driving_pattern": _("Driving pattern"),
    "heavy_vehicles": _("Loads and axles"),
    "assumed_classes": _("Shares of vehicle classes"),
    "technology_shares": _("Shares of abatement technologies"),
    "abatement_efficiencies": _("Abatement efficiencies"),
}


def activity(sector: Sector, out: Writer) -> None:
    years: dict[tuple[str, tuple[str, ...], str], list[int]] = defaultdict(list)
    for row in sector.activity_leaves:
        years[row["series"], tuple(_cited(sector, row["file"])), row["quality"]].append(row["year"])
    for row in sector.fills:
        note = _("%(text)s.", text=as_stored(row, "note")) if row["note"] else ""
        years[row["series"], (sentences(_("The year has no data of its own."), note),), "filled"].append(row["year"])
    rows: list[list[Cell]] = []
    told = set()
    for (series, cited, quality), some in sorted(years.items(), key=lambda one: (one[0][0], min(one[1]))):
        shown = cited[:1] if (series, cited) in told else cited
        rows.append([sector.wording.words(series), year_spans(some), list(shown), _basis(sector, quality)])
        told.add((series, cited))
    out.table(_("Sources of the activity data"), [_("Variable"), _("Period"), _("Origin"), _("Basis")], rows)
    out.paragraph(_("Annex I gives the figures of every year.") if rows else _("No year has activity data."))
    _corrections(sector, sector.activity_leaves, out)


def factors(sector: Sector, out: Writer) -> None:
    groups: dict[tuple[str, str], list[Row]] = defaultdict(list)
    for row in sorted(sector.factor_leaves, key=lambda row: list(_KINDS).index(row["table_name"])):
        groups[row["table_name"], row["file"]].append(row)
    rows: list[list[Cell]] = [
        [
            [_KINDS[table], sector.wording.symbols({row["pollutant"] for row in some} - {None})],
            year_spans(row["year"] for row in some),
            _cited(sector, file),
            _basis(sector, "+".join(row["quality"] for row in some)),
        ]
        for (table, file), some in groups.items()
    ]
    out.table(_("Sources of the factors"), [_("Input"), _("Period"), _("Origin"), _("Basis")], rows)
    out.paragraph(_("Annex II gives the factors as they are applied.") if rows else _("No year applies a factor."))
    _corrections(sector, sector.factor_leaves, out)


def _cited(sector: Sector, name: str) -> list[str]:
    """Its citation, and then what is known against it."""
    file, wording = sector.files.get(name), sector.wording
    citation = file and wording.citation(file)
    said = citation or wording.translated(_("The file %(name)s has no citation.", name=name))
    return [said, *([wording.translated(file["caveats"])] if file and file["caveats"] else [])]


def _basis(sector: Sector, quality: str) -> str:
    labels = describe(flags(quality))
    return _("As given") if labels == REPORTED else sector.wording.words(sector.wording.labels(labels))


def _corrections(sector: Sector, leaves: list[Row], out: Writer) -> None:
    ids = {one for row in leaves for one in row["ids"]}
    for row in sector.database.rows("FROM corrections ORDER BY ALL"):
        if row["value_id"] in ids:
            said = _(
                "One printed value (%(what)s) is corrected from %(printed)s to %(corrected)s.",
                what=sector.wording.key(row["applies_to"]),
                printed=significant(row["printed"], 8),
                corrected=significant(row["corrected"], 8),
            )
            out.paragraph(said, Phrase(row["reason"]))
