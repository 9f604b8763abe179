"""Declarations of the result and lineage tables. Clean tables are in `datasets`."""

from inventory_assets.model.declarations.raw_table import VALUE_COLUMNS
from inventory_assets.model.names.vocabulary import POLLUTANT, PROVINCE, SOURCE, SOURCE_CATEGORY, YEAR
from inventory_assets.model.schema import Column, Table


def text(name: str, description: str, nullable: bool = False) -> Column:
    return Column(name, "text", description, nullable=nullable)


def number(name: str, description: str, unit: str = "", *derived_from: str) -> Column:
    return Column(name, "float", description, unit, nullable=True, derived_from=derived_from)


_YEAR, _SOURCE, _POLLUTANT = YEAR.column(), SOURCE.column(), POLLUTANT.column()
_CATEGORY = SOURCE_CATEGORY.column()
_NFR = text("nfr", "NFR code")
_QUALITY = text("quality", "Quality labels of everything behind the row, joined by +")
_KEY = text("notation_key", "Why there is no figure; null where there is one", nullable=True)
_NOTE = text("note", "What a reader of this row should know", nullable=True)
_NOTE_DATA = text("note_data", "The note as a template and its values, in JSON", nullable=True)
_PROXY = text("proxy", "What shared the figure among provinces; `activity` if it came by province", True)
_PROXY_YEAR = Column("proxy_year", "int", "Year that the shares describe; the most distant one", nullable=True)
_PROXY_VALUES = ("population.value", "road_length.value", "fleet.value", "traffic_counts.value")

STALE = Column("stale", "bool", "True where the row no longer followed from the inputs when published")

EMISSION_TERMS = Table(
    "emission_terms",
    "Every emission is a sum of these: one activity figure times one factor.",
    (
        _YEAR,
        _SOURCE,
        _CATEGORY,
        Column("province_code", "text", "Set where the activity comes by province", nullable=True),
        _POLLUTANT,
        text("series", "The activity series behind the term"),
        number(
            "activity",
            "Activity, in `activity_unit`; null if unknown",
            "",
            *("asphalt_production.value", "roofing_production.value", "other_activity.value"),
            *("activity_splits.value", "mileage.value", "fleet.value"),
        ),
        text("activity_unit", "Unit of the activity", nullable=True),
        number(
            "factor",
            "Emission factor with all its corrections, in `factor_unit`",
            "",
            *("emission_factors.value", "parameters.value", "driving_pattern.value", "heavy_vehicles.value"),
        ),
        text("factor_unit", "Grams per unit of activity", nullable=True),
        number("emission_t", "Activity times factor", "t", "emission_terms.activity", "emission_terms.factor"),
        _QUALITY,
        Column("activity_id", "id", "`value_id` of the activity", nullable=True),
        Column("factor_id", "id", "`value_id` of the factor, before the fraction", nullable=True),
        Column("fraction_id", "id", "`value_id` of this pollutant's fraction of it, if any", nullable=True),
        number("urban_share", "Part of a road wear term that is emitted in urban driving", "fraction"),
    ),
    key=("year", "source", "category", "province_code", "pollutant"),
)
EMISSIONS_NATIONAL = Table(
    "emissions_national",
    "Spain's emissions: a row for every year, source and reportable pollutant.",
    (
        _YEAR,
        _SOURCE,
        _NFR,
        text("snap", "SNAP 97 code"),
        _POLLUTANT,
        number("emission_t", "Sum of the terms; null if any is unknown", "t", "emission_terms.emission_t"),
        _KEY,
        _QUALITY,
        _NOTE,
        _NOTE_DATA,
    ),
    key=("year", "source", "pollutant"),
)
EMISSIONS_PROVINCIAL = Table(
    "emissions_provincial",
    "Emissions of the 52 provinces, for each pollutant that a source estimates.",
    (
        _YEAR,
        PROVINCE.column(),
        _SOURCE,
        _NFR,
        _POLLUTANT,
        number("emission_t", "Emission; null if unknown", "t", "emission_terms.emission_t", *_PROXY_VALUES),
        _KEY,
        _PROXY,
        _PROXY_YEAR,
        _QUALITY,
        _NOTE,
        _NOTE_DATA,
    ),
    key=("year", "source", "pollutant", "province_code"),
)
_REGION_CODE = text("region_code", "INE code of the autonomous community, two characters")
EMISSIONS_REGIONAL = Table(
    "emissions_regional",
    "Emissions of the 17 autonomous communities, Ceuta and Melilla: the sums of their provinces.",
    (
        _YEAR,
        _REGION_CODE,
        text("region", "Autonomous community"),
        _SOURCE,
        _NFR,
        _POLLUTANT,
        number("emission_t", "Emission; null if unknown", "t", "emissions_provincial.emission_t"),
        _KEY,
        _PROXY,
        _PROXY_YEAR,
        _QUALITY,
        _NOTE,
        _NOTE_DATA,
    ),
    key=("year", "source", "pollutant", "region_code"),
)
PROVINCIAL_SHARES = Table(
    "provincial_shares",
    "Each province's share of a term whose activity is national.",
    (
        _YEAR,
        _SOURCE,
        _CATEGORY,
        PROVINCE.column(),
        number("share", "Share of the national term", "fraction", *_PROXY_VALUES),
        _PROXY,
        _PROXY_YEAR,
        _QUALITY,
        _NOTE,
        Column("share_id", "id", "`value_id` of the share"),
        number("counted_share", "The part of `share` that is counted traffic, under that proxy", "fraction"),
        _NOTE_DATA,
    ),
    key=("year", "source", "category", "province_code"),
)
CALCULATIONS = Table(
    "calculations",
    "Every intermediate value, with the operation and the values it came from.",
    (
        Column("value_id", "id", "Identifies the value; the ids of `input_values` are the leaves"),
        text("label", "What the value is"),
        text("operation", "product, quotient, sum, weighted_mean (weight, value, ...) or select (the first)"),
        number("value", "The result, in `unit`"),
        text("unit", "Unit of `value`", nullable=True),
        _QUALITY,
        _NOTE,
        Column("input_ids", "ids", "`value_id` of each operand, in order"),
        Column("weights", "floats", "What each operand of a sum is multiplied by; null for 1", nullable=True),
        _NOTE_DATA,
        text("label_data", "The label as a template and its values, in JSON", nullable=True),
    ),
    key=("value_id",),
)
REPLACED_VALUES = Table(
    "replaced_values",
    "Values that the inputs no longer hold, kept while a stale year may rest on them.",
    (text("table_name", "Clean table"), text("label", "The value's key, as text"), *VALUE_COLUMNS),
    key=("value_id",),
)
_USE = (
    text("use", "used, outranked, outside_years, compared or unused; null while stale results leave that open", True),
    text("use_reason", "Why it is not used, and what would make it count", nullable=True),
)
ROW_USES = Table(
    "row_uses",
    "The input values that are not used. `input_values` shows them with their files and rows.",
    (Column("value_id", "id", "The input value"), *_USE),
    key=("value_id",),
)
INPUT_VALUES = Table(
    "input_values",
    "Every value of the clean tables and of `replaced_values`, with what became of it: the leaves of the lineage.",
    (*REPLACED_VALUES.columns, *_USE),
    key=("value_id",),
)
SUPERSEDED_ROWS = Table(
    "superseded_rows",
    "Runs of rows that were read and are in no clean table, mostly as a newer vintage replaces them.",
    (
        text("table_name", "Clean table"),
        text("file", "Path under data_raw/"),
        text("sheet", "Worksheet, in a workbook", nullable=True),
        text("by_file", "The file that counts instead; null for a total beside its parts or an incomplete year", True),
        text("figure", "The values' key or, in a table that adds up, the total that they are part of", True),
        Column("is_same", "bool", "Whether that file has the same values"),
        Column("is_blank", "bool", "True for rows that hold no value at all"),
        Column("first_row", "int", "First row of the run, counted from 1", nullable=True),
        Column("last_row", "int", "Its last row", nullable=True),
    ),
    key=("table_name", "file", "sheet", "by_file", "figure", "is_same", "first_row"),
)
INPUT_FILES = Table(
    "input_files",
    "Every raw file that was read, with its hash and citation.",
    (
        text("file", "Path under data_raw/"),
        text("sha256", "SHA-256 of its content"),
        text("dataset", "Data set"),
        text("edition", "YYYY-MM, from its name or its `vintage` setting; null counts as newest", nullable=True),
        Column("values_read", "int", "Values read from it"),
        Column("values_used", "int", "Of those, the ones that no newer vintage replaces"),
        *(text(name, f"Citation: {name}", True) for name in ("publisher", "title", "date", "licence", "caveats")),
        text("notices", "What the reader passed over or decided", nullable=True),
        text("recipe", "Where the recipe that it was read by is written; null if its layout was guessed", True),
    ),
    key=("file", "sha256"),
)
CORRECTIONS = Table(
    "corrections",
    "The declared corrections of printed values, and whether each is in force.",
    (
        text("correction", "Its name"),
        text("table_name", "Clean table that it corrects"),
        text("applies_to", "Key of the value"),
        number("printed", "The value as printed"),
        number("corrected", "The value used instead"),
        text("reason", "Why"),
        text("status", "applied, switched off, or not needed (the input no longer holds the printed value)"),
        Column("value_id", "id", "The corrected value, where applied", nullable=True),
        text("file", "Where it is declared"),
        text("file_sha256", "SHA-256 of that file"),
        Column("row_number", "int", "Line of that file that gives the corrected value", nullable=True),
    ),
    key=("correction", "value_id", "applies_to"),
)
CENSUS_ACCOUNTING = Table(
    "census_accounting",
    "What became of every row of each DGT vehicle census.",
    (
        text("file", "The census, under data_raw/"),
        text("outcome", "counted, excluded or unclassified"),
        text("reason", "The category counted, or why not"),
        Column("vehicles", "int", "Rows of the census"),
    ),
    key=("file", "outcome", "reason"),
)
PUBLISHED_COMPARISON = Table(
    "published_comparison",
    "Each printed result beside its replay from the sheet's own activity data.",
    (
        _YEAR,
        _SOURCE,
        text("category", "Vehicle category, or `total`"),
        _POLLUTANT,
        number("published_t", "As printed", "t", "published_emissions.value"),
        number("replayed_t", "By this project's methods", "t", "published_activity.value", "emission_factors.value"),
        number("tolerance_t", "Largest difference that counts as agreement", "t"),
        Column("agrees", "bool", "Whether the two are within the tolerance"),
        _QUALITY,
    ),
    key=("year", "source", "category", "pollutant"),
)
REPORTED_COMPARISON = Table(
    "reported_comparison",
    "The results beside Spain's submission. The bundled submission is cut down to multiples of 10 t.",
    (
        _YEAR,
        _NFR,
        _POLLUTANT,
        number("emission_t", "Sum of the category's sources; null if unknown", "t", "emissions_national.emission_t"),
        number("reported_t", "As Spain reported it", "t", "reported_emissions.value"),
        number("difference_t", "`emission_t` less `reported_t`", "t"),
        number("difference_pct", "The difference over `reported_t`; null where that is zero", "%"),
        _QUALITY,
        _NOTE,
        _NOTE_DATA,
    ),
    key=("year", "nfr", "pollutant"),
)
_TOTALS = "national_totals.value"
KEY_CATEGORIES = Table(
    "key_categories",
    "Every emitting category of the national totals, ranked by level and by trend. Those that make 80 % are key.",
    (
        _YEAR,
        _NFR,
        _POLLUTANT,
        text("name", "The category's name in Annex I"),
        text("sources", "The sources of this inventory that estimate it, joined by +", nullable=True),
        number("emission_t", "As the national totals give it; null for a key or no row", "t", _TOTALS),
        _KEY,
        number("level_share", "E(x,t) / ΣE(t)", "fraction", _TOTALS),
        Column("level_rank", "int", "1 for the largest share; null where it has no emission", nullable=True),
        number("level_cumulative", "Its share and those of all larger categories", "fraction"),
        Column("key_by_level", "bool", "Whether the larger categories make less than 80 %"),
        Column("base_year", "int", "Year 0 of the trend; null where there is no earlier one", nullable=True),
        number("base_t", "Its emission in the base year", "t", _TOTALS),
        number("trend_share", "Its share of the sum of |E(x,t) ΣE(0) - E(x,0) ΣE(t)|", "fraction", _TOTALS),
        Column("trend_rank", "int", "1 for the largest share of the trend", nullable=True),
        number("trend_cumulative", "Its share of the trend and those of all larger ones", "fraction"),
        Column("key_by_trend", "bool", "Likewise by trend; null where there is no base year", nullable=True),
        _NOTE,
        _NOTE_DATA,
    ),
    key=("year", "pollutant", "nfr"),
)

_FILL = (
    text("series", "The activity series"),
    text("method", "Its method in the settings"),
    text("surrogate", "The series that it follows", nullable=True),
)
_DISTANCE = Column("distance", "int", "Years to the nearest observed year that the fill leans on")
FILLED_YEARS = Table(
    "filled_years",
    "Each year that the settings fill. Mileage is given as its total.",
    (
        _YEAR,
        *_FILL,
        number("value", "The filled value, in `unit`"),
        text("unit", "Unit of `value`"),
        text("from_years", "The observed years that it leans on, in any category"),
        _DISTANCE,
        number("error_pct", "Root mean square error at that distance, with a filled surrogate's; null if untried", "%"),
        _QUALITY,
        _NOTE,
        text("categories", "The filled categories, where not all are filled alike; `note` then has each one's", True),
        _NOTE_DATA,
    ),
    key=("series", "year"),
)
FILL_ERRORS = Table(
    "fill_errors",
    "How each method does when observed years are hidden from it and filled.",
    (
        *_FILL,
        _DISTANCE,
        Column("trials", "int", "Observed years that were filled from that distance"),
        number("error_pct", "Root mean square of filled / observed - 1", "%"),
        number("bias_pct", "Its mean", "%"),
    ),
    key=("series", "distance"),
)

_SCOPE = text("scope", "A source, an NFR code, or `total`")
_COVERED = number("covered_share", "Share of the emission whose uncertainty is known", "fraction")
_STATED = text("note", "What the percentages behind the row were stated for, or assume", nullable=True)
ENOUGH_COVERED = 0.95
"""An interval that holds more of the figure fixed than this leaves would look far too narrow."""
UNCERTAINTY_LEVEL = Table(
    "uncertainty_level",
    "95 % uncertainty of each year's emission. Percentages describe the covered part only.",
    (
        _YEAR,
        _SCOPE,
        _POLLUTANT,
        number("emission_t", "Emission of the whole scope", "t", "emission_terms.emission_t"),
        _COVERED,
        number("approach1_pct", "IPCC Approach 1 half-width", "%", "uncertainties.value"),
        number("low_t", "Monte Carlo 2.5th percentile, uncovered part held fixed", "t", "uncertainties.value"),
        number("high_t", "Monte Carlo 97.5th percentile, likewise", "t", "uncertainties.value"),
        _QUALITY,
        number("fill_pct", "The half-width that filled activity alone gives; it is part of `approach1_pct`", "%"),
        _STATED,
        _NOTE_DATA,
    ),
    key=("year", "scope", "pollutant"),
)
UNCERTAINTY_TREND = Table(
    "uncertainty_trend",
    "95 % uncertainty of the total's change since 1990; null unless 95 % of both years is covered.",
    (
        _YEAR,
        _POLLUTANT,
        _COVERED,
        number("trend_pct", "Change of the total since 1990", "%", "emission_terms.emission_t"),
        number("approach1_points", "IPCC Approach 1 half-width", "percentage points", "uncertainties.value"),
        number("low_pct", "Monte Carlo 2.5th percentile of the change", "%", "uncertainties.value"),
        number("high_pct", "Monte Carlo 97.5th percentile of the change", "%", "uncertainties.value"),
        _QUALITY,
        _STATED,
        _NOTE_DATA,
    ),
    key=("year", "pollutant"),
)

SOURCES = Table(
    "sources",
    "The source registry.",
    (
        _SOURCE,
        text("name", "Name for reading"),
        text("sector", "The pair of assets that calculates it"),
        _NFR,
        text("snap", "SNAP 97 code"),
        Column("part_of_nfr", "bool", "True if the NFR category also holds sources outside this inventory"),
        text("method", "activity_times_factor, or the road wear method"),
        text("proxy", "The proxy chosen for its provincial split"),
        text("reference", "The method's source", nullable=True),
        Column("tier", "int", "The guidebook's tier of its method", nullable=True),
        text("crf", "CRF code, where its method sheet gives one", nullable=True),
        text("omitted", "What its method sheet leaves out", nullable=True),
    ),
    key=("source",),
)
PROVINCES = Table(
    "provinces",
    "The 52 provinces (INE names; areas from Wikipedia).",
    (
        PROVINCE.column(),
        text("name", "Usual name"),
        text("region", "Autonomous community"),
        number("area_km2", "Area", "km2"),
        _REGION_CODE,
    ),
    key=("province_code",),
)
