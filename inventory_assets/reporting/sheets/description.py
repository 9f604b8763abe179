"""The sections that say what a sector is: its codes, its pollutants, its neighbours and its method."""

from collections import defaultdict

from inventory_assets.model.names.pollutants import NOTATION_KEYS
from inventory_assets.model.wording.messages import Phrase, as_stored, phrases
from inventory_assets.model.wording.messages import message as _
from inventory_assets.reporting.prose.wording import listed, symbols_of
from inventory_assets.reporting.sheets.sector import Sector
from inventory_assets.reporting.sheets.word import Cell, Writer

_KEYS = """FROM emissions_national WHERE source IN ? AND emission_t IS NULL
           QUALIFY year = max(year) OVER (PARTITION BY source, pollutant) ORDER BY source, pollutant"""
_METHODS = {
    "activity_times_factor": _(
        "The emission of a year is the activity of each category times its emission factor, added over the categories."
    ),
    "tyre_wear": _(
        "Tyre wear is the mileage of each category of vehicles times a factor per kilometre, which is corrected for "
        "speed. Unless they have their own, the factors of lorries and buses also rise with their axles and their load."
    ),
    "brake_wear": _(
        "Brake wear is the mileage of each category of vehicles times a factor per kilometre, which is corrected for "
        "speed. Unless they have their own, the factors of lorries and buses also rise with their load."
    ),
    "road_abrasion": _(
        "Road abrasion is the mileage of each category of vehicles times a factor per kilometre, whatever their speed."
    ),
}


def codes(sector: Sector, out: Writer) -> None:
    rows = [
        [sector.name_of(source), row["nfr"], row["snap"], row.get("crf") or "–"]
        for source, row in sector.sources.items()
    ]
    out.table(_("Codes of the sources"), [_("Source"), "NFR", "SNAP 97", "CRF"], rows)
    parts = dict.fromkeys(row["nfr"] for row in sector.sources.values() if row["part_of_nfr"])
    omitted = dict.fromkeys(filter(None, (row.get("omitted") for row in sector.sources.values())))
    out.paragraph(
        *(_("This sheet covers only a part of NFR %(nfr)s.", nfr=nfr) for nfr in parts),
        *(
            _("The method leaves out the following: %(what)s", what=sector.wording.in_a_sentence(one))
            for one in omitted
        ),
    )


def pollutants(sector: Sector, out: Writer) -> None:
    keyed = sector.database.rows(_KEYS, list(sector.sources))
    rows: list[list[Cell]] = []
    notes = defaultdict(list)
    for source in sector.sources:
        estimated = sector.pollutants_of([source])
        others = [row for row in keyed if row["source"] == source and row["pollutant"] not in estimated]
        groups = {_("Estimated"): estimated} | {
            _("%(key)s, %(meaning)s", key=key, meaning=meaning): [
                r["pollutant"] for r in others if r["notation_key"] == key
            ]
            for key, meaning in NOTATION_KEYS.items()
        }
        rows += [
            [sector.name_of(source), said, sector.wording.symbols(names)] for said, names in groups.items() if names
        ]
        for row in (row for row in others if row["note"]):
            note = as_stored(row, "note")
            notes[sector.wording.translated(note).rstrip(".")].append(row["pollutant"])
    sector.table_by_source(out, _("Pollutants and their notation keys"), [_("Status"), _("Pollutants")], rows)
    for note, names in notes.items():
        out.paragraph(_("%(pollutants)s: %(note)s.", pollutants=symbols_of(names), note=note), style="Note")


def related(sector: Sector, out: Writer) -> None:
    series = defaultdict(set)
    for row in sector.database.rows("SELECT DISTINCT source, series FROM emission_terms"):
        series[row["source"]].add(row["series"])
    own = {one for source in sector.sources for one in series[source]}
    rows: list[list[Cell]] = []
    for source, row in sector.emissions.sources.items():
        links = [
            _("It uses the same activity data: %(series)s.", series=phrases(both))
            for both in [sorted(series[source] & own)]
            if both
        ]
        links += [_("It is in the same NFR category.")] * any(
            one["nfr"] == row["nfr"] for one in sector.sources.values()
        )
        if links and source not in sector.sources:
            rows.append([sector.name_of(source), row["nfr"], row["snap"], links])
    out.table(_("Related sources"), [_("Source"), "NFR", "SNAP 97", _("Relation")], rows)
    if not rows:
        out.paragraph(_("No other source of this inventory shares its activity data or its NFR category."))


def method(sector: Sector, out: Writer) -> None:
    out.paragraph(*(_METHODS[name] for name in dict.fromkeys(row["method"] for row in sector.sources.values())))
    categories = dict.fromkeys(term["category"] for term in sector.terms)
    if len(categories) > 1:
        out.paragraph(_("The categories are %(names)s.", names=listed(map(Phrase, categories))))
    rows = [
        [
            sector.name_of(source),
            sector.wording.symbols(sector.pollutants_of([source])),
            f"Tier\u00a0{row['tier']}" if row.get("tier") else _("not stated"),
            Phrase(row["reference"] or "") or _("not stated"),
        ]
        for source, row in sector.sources.items()
    ]
    sector.table_by_source(out, _("Method of each source"), [_("Pollutants"), _("Tier"), _("Reference")], rows)
