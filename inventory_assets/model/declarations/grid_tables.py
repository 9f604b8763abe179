"""Declarations of the grid's tables. A cell's figure is a provincial figure times a part times a weight."""

from inventory_assets.model.declarations.tables import STALE, number, text
from inventory_assets.model.names.vocabulary import POLLUTANT, PROVINCE, SOURCE, YEAR
from inventory_assets.model.schema import Column, Table

PATTERNS = ("light", "heavy", "people", "country", "state_roads", "all_roads", "area")
PEOPLE_IN_THE_COUNTRY = 0.5
"""Assumed: of what has no known place, this part goes with population and the rest with area."""

_PROVINCE = PROVINCE.column()
_FIGURE = (YEAR.column(), SOURCE.column(), POLLUTANT.column())
_CELL = tuple(Column(name, "float", "Of the cell's centre", "degrees") for name in ("longitude", "latitude"))
_PATTERN = text("pattern", f"A way to spread over a province: {', '.join(PATTERNS)}")
_QUALITY = text("quality", "Quality labels of everything behind the row, joined by +")

GRID_WEIGHTS = Table(
    "grid_weights",
    "Each cell's share of a province under each pattern. A province's weights of one pattern add up to 1.",
    (
        _PROVINCE,
        _PATTERN,
        *_CELL,
        number(
            "weight",
            "Share of the province",
            "fraction",
            "boundaries.outline",
            "municipalities.value",
            "road_lines.value",
        ),
    ),
    key=("province_code", "pattern", "latitude", "longitude"),
)
GRID_PATTERNS = Table(
    "grid_patterns",
    "What a province's weights are made of: a cell's `grid_pieces` over `total`, plus `rest` times another pattern.",
    (
        _PROVINCE,
        _PATTERN,
        number("total", "The province's people, road length or counted traffic; null if it has none", "count or km"),
        Column("total_id", "id", "`value_id` of the total; null where it is the sum of the pieces", nullable=True),
        number("rest", "The part of the total that has no place", "fraction"),
        text("rest_pattern", "The pattern that the rest follows"),
    ),
    key=("province_code", "pattern"),
)
GRID_PIECES = Table(
    "grid_pieces",
    "What each municipality and each road line has in each cell.",
    (
        _PROVINCE,
        *_CELL,
        Column("item_id", "id", "`value_id` of the municipality's population, or of the line's length"),
        number("people", "Inhabitants; null for a line"),
        number("light", "Counted light traffic in a year; null for a municipality", "km"),
        number("heavy", "Counted heavy traffic in a year", "km"),
        number("state_roads", "Length of the State's road", "km"),
        number("all_roads", "Length of road", "km"),
    ),
    key=("province_code", "item_id", "latitude", "longitude"),
)
GRID_NOTES = Table(
    "grid_notes",
    "What the patterns lack, as every export of the grid says it.",
    (
        Column("position", "int", "Order of the notes, from 1"),
        text("note", "What a reader of the grid should know"),
        text("note_data", "The note as a template and its values, in JSON", nullable=True),
    ),
    key=("position",),
)
GRID_LAYERS = Table(
    "grid_layers",
    "The figures that are on the grid: those that are a number in every province.",
    (
        *_FIGURE,
        text("placed_as", "`wear`, which has several patterns, or the source's one pattern"),
        text("parts_of", "The pollutant under which `grid_parts` has its parts, as many have the same"),
        _QUALITY,
    ),
    key=("year", "source", "pollutant"),
)
GRID_PARTS = Table(
    "grid_parts",
    "The part of a provincial figure that follows each pattern. The parts of one figure add up to 1.",
    (*_FIGURE, _PROVINCE, _PATTERN, number("part", "Part of the figure", "fraction", "emission_terms.urban_share")),
    key=("source", "pollutant", "pattern", "year", "province_code"),
)
EMISSIONS_GRID = Table(
    "emissions_grid",
    "Emissions of each 0.1 degree cell: an estimate, not a measurement. It is a view, so name a year and a pollutant.",
    (*_FIGURE, *_CELL, number("emission_t", "Emission", "t"), _QUALITY, STALE),
    key=("year", "source", "pollutant", "latitude", "longitude"),
)
EMISSIONS_GRID_SQL = """
    SELECT l.year, l.source, l.pollutant, w.longitude, w.latitude,
           sum(e.emission_t * p.part * w.weight) AS emission_t, l.quality, l.stale
    FROM grid_layers AS l
    JOIN emissions_provincial AS e ON (e.year = l.year AND e.source = l.source AND e.pollutant = l.pollutant)
    JOIN grid_parts AS p
      ON (p.year = l.year AND p.source = l.source AND p.pollutant = l.parts_of AND p.province_code = e.province_code)
    JOIN grid_weights AS w ON (w.province_code = p.province_code AND w.pattern = p.pattern)
    GROUP BY l.year, l.source, l.pollutant, w.longitude, w.latitude, l.quality, l.stale
"""
OF_THE_PATTERNS = (GRID_WEIGHTS, GRID_PATTERNS, GRID_PIECES, GRID_NOTES)
OF_THE_FIGURES = (GRID_LAYERS, GRID_PARTS)
