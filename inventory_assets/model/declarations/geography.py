"""The data sets that only the grid and the maps read. Each is a list of places, and no emission rests on it."""

from inventory_assets.model.declarations.raw_table import Measure, RawTable
from inventory_assets.model.names.vocabulary import OWNER, PROVINCE, SECTION, free_text

DEGREES = "degrees"
WEST, SOUTH, EAST, NORTH = -19, 27, 5, 44.5
"""A box around all of Spain."""

NAME = free_text(
    "name",
    "What the file calls it, with its place or a number where that alone does not tell it from the others",
    "nombre|municipio|municipality|road|carretera",
)
LINE = free_text("line", "As WKT, in longitude and latitude", "wkt|geometry")
OUTLINE = free_text("outline", "As WKT, in longitude and latitude", "wkt|geometry")

BOUNDARIES = RawTable(
    "boundaries",
    "The outlines of the provinces.",
    keys=(PROVINCE,),
    details=(NAME,),
    attributes=(OUTLINE,),
    needs_every_province=False,
    listed_by=("province_code",),
    required=("outline",),
)
MUNICIPALITIES = RawTable(
    "municipalities",
    "The people, the point and the area of each municipality.",
    keys=(PROVINCE,),
    details=(NAME,),
    measures=(
        Measure("population", "count", "población|habitantes"),
        Measure("lon", DEGREES, "longitude|longitud", each=(WEST, EAST)),
        Measure("lat", DEGREES, "latitude|latitud", each=(SOUTH, NORTH)),
        Measure("area_km2", "km2", "area|superficie|superficie km2"),
    ),
    needs_every_province=False,
    listed_by=("province_code",),
    required=("population", "lon", "lat", "area_km2"),
)
ROAD_LINES = RawTable(
    "road_lines",
    "The line of each section of road, with its length and its daily traffic where those are given.",
    keys=(PROVINCE,),
    details=(OWNER, SECTION, NAME),
    attributes=(LINE,),
    measures=(
        Measure("length_km", "km", "longitud km"),
        Measure("daily_vehicles", "count", "imd|imd total"),
        Measure("daily_heavy", "count", "imd pesados"),
    ),
    needs_every_province=False,
    listed_by=("province_code", "owner"),
    required=("line",),
)
GEOGRAPHY = {table.name: table for table in (BOUNDARIES, MUNICIPALITIES, ROAD_LINES)}
