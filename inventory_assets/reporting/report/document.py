"""Put the report together: text, tables, maps, the figures with their lineage and the charting library, in one file."""

from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from inventory_assets.audit.earlier_grid import add_geography
from inventory_assets.audit.review.listing import Review
from inventory_assets.lca.page.charts import plotly_script
from inventory_assets.model.errors import InventoryError
from inventory_assets.model.names.pollutants import POLLUTANTS
from inventory_assets.model.names.provinces import provinces
from inventory_assets.model.names.quality import MEANINGS, weakest
from inventory_assets.model.wording.messages import message as _
from inventory_assets.model.years import spans
from inventory_assets.reporting.figures import Emissions
from inventory_assets.reporting.gridded.stored import NO_GRID, geography_files
from inventory_assets.reporting.prose import completeness
from inventory_assets.reporting.prose.headline import ENOUGH_COVERED, Headline, Uncertainties, headlines
from inventory_assets.reporting.prose.key_categories import FORMULAS, HEADINGS, KeyCategories
from inventory_assets.reporting.prose.news import News
from inventory_assets.reporting.prose.recalculations import Comparison
from inventory_assets.reporting.prose.wording import POLLUTANT_NAMES, Wording, in_report_order, year_spans
from inventory_assets.reporting.report.evidence import evidence, other_factors
from inventory_assets.reporting.report.grid_map import grid_map
from inventory_assets.reporting.report.lineage import MOST_OPERANDS, Parcels, lineage_parcels
from inventory_assets.reporting.report.map_shapes import map_shapes
from inventory_assets.reporting.report.packing import packed, packed_json
from inventory_assets.reporting.report.page_data import page_data
from inventory_assets.reporting.report.what_if_map import WhatIfMap
from inventory_assets.spatial.places import outlines_of
from inventory_assets.storage.results import Results

MOST_BYTES = 8_000_000
_BYTES_OF_NOTICES = 2_000
_ON_THE_GRID = 8

_PAGE = Path(__file__).with_name("page")
_SCRIPTS = (
    "common",
    "charts",
    "lineage",
    "tree",
    "figure",
    "summary",
    "trends",
    "map",
    "grid",
    "what_if",
    "wear",
    "start",
)
_FILTERS = ("amount", "signed", "symbol", "symbols", "words", "key", "mark", "translated", "stored")


def report_of(
    results: Results, review: Review, comparison: Comparison | None, what_if: WhatIfMap | None, wording: Wording
) -> tuple[bytes, list[str]]:
    """The page, and what it had no room for."""
    emissions = Emissions(results.database)
    if not emissions.pollutants:
        raise InventoryError("The warehouse holds no emissions. Run `inventory build`.")
    template = _environment(emissions, wording).get_template("report.html")
    content = _content(results, emissions, comparison, what_if, wording) | evidence(results.database, review)
    room = MOST_BYTES - _BYTES_OF_NOTICES - len(template.render(content, parcels=Parcels(), left_out=[]).encode())
    parcels = lineage_parcels(results.database, emissions.built_years, wording, room)
    left_out = _left_out(parcels, emissions.built_years)
    return template.render(content, parcels=parcels, left_out=left_out).encode(), left_out


def _environment(emissions: Emissions, wording: Wording) -> Environment:
    environment = Environment(
        loader=FileSystemLoader(_PAGE), autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    wording.language.install(environment)
    environment.filters.update(
        {name: getattr(wording, name) for name in _FILTERS},
        spans=year_spans,
        weakest=weakest,
        in_report_order=in_report_order,
        source_name=lambda source: wording.translated(emissions.sources.get(source, {"name": source})["name"]),
    )
    return environment


def _content(
    results: Results, emissions: Emissions, comparison: Comparison | None, what_if: WhatIfMap | None, wording: Wording
) -> dict[str, Any]:
    add_geography(results, ["boundaries"])
    if (boundaries := results.database.frame("FROM boundaries")).empty:
        raise InventoryError(NO_GRID)
    uncertainties, drawn_from = Uncertainties(emissions), geography_files(results.database, ["boundaries"])
    scripts = [(_PAGE / f"{name}.js").read_text(encoding="utf-8") for name in _SCRIPTS]
    latest = headlines(emissions, uncertainties)
    news = News(emissions, uncertainties, wording)
    shapes = map_shapes(outlines_of(boundaries))
    grid = grid_map(results, emissions, [one.pollutant for one in latest[:_ON_THE_GRID]])
    more = {"edition": results.edition, "stale": bool(results.stale), "grid": grid.data, "frames": shapes.frames}
    more |= {"whatIf": what_if.data if what_if else {}, "lead": news.lead.pollutant if news.lead else None}
    return {
        "results": results,
        "wording": wording,
        "info": results.database.info,
        "years": emissions.years,
        "sources": emissions.sources,
        "pollutant_names": POLLUTANT_NAMES,
        "meanings": MEANINGS,
        "headlines": latest,
        "statements": _statements(latest),
        "lead": news.lead,
        "news": news.sentences(comparison),
        "comparison": comparison,
        "key_categories": KeyCategories(emissions, list(emissions.sources)),
        "key_headings": HEADINGS,
        "key_formulas": FORMULAS,
        "enough_covered": ENOUGH_COVERED,
        "gaps": completeness.gaps(emissions),
        "standings": completeness.STANDINGS,
        "completeness": {source: completeness.lines(emissions, source) for source in emissions.sources},
        "no_method": {pollutant: emissions.not_estimating(pollutant) for pollutant in POLLUTANTS},
        "other_factors": other_factors(results.database),
        "boundaries": [wording.translated(one["publisher"]) or one["file"] for one in drawn_from],
        "what_if": what_if,
        "shapes": shapes,
        "grid": grid,
        "provinces": provinces(),
        "style": "\n".join((_PAGE / name).read_text(encoding="utf-8") for name in ("report.css", "figure.css")),
        "script": "\n".join([wording.language.script(), *scripts]),
        "data": packed_json(page_data(emissions, uncertainties, wording) | more),
        "plotly": packed(plotly_script().read_bytes()),
    }


def _statements(latest: list[Headline]) -> dict[str, list[str]]:
    """What the intervals rest on, each sentence with its pollutants."""
    found: dict[str, list[str]] = {}
    for one in latest:
        for said in one.statements:
            found.setdefault(said, []).append(one.pollutant)
    return found


def _left_out(parcels: Parcels, years: list[int]) -> list[str]:
    said: list[str] = []
    if lacking := spans(set(years) - set(parcels.years)):
        said.append(_("The figures of %(years)s do not open their lineage here.", years=lacking))
    if parcels.shortened:
        said.append(_("A calculation of over %(most)s operands lists only its first few.", most=MOST_OPERANDS))
    why = _(
        "This project's lineage does not all fit in a report of %(size)s MB; the command inventory explain gives it.",
        size=MOST_BYTES / 1e6,
    )
    return [why, *said] if said else []
