"""The raw data sets: which tables each folder of `data_raw/` holds, and what their files may contain.

The plausible ranges are assumptions that guard against unit slips. They enter no calculation.
"""

from dataclasses import replace

from inventory_assets.model.declarations.geography import GEOGRAPHY
from inventory_assets.model.declarations.raw_table import Measure, RawTable
from inventory_assets.model.names import vocabulary as words
from inventory_assets.model.names.units import FRACTION
from inventory_assets.model.names.vocabulary import choice, free_text
from inventory_assets.model.project import WHAT_IF

_CLASS = (words.FUEL, words.SEGMENT, words.EURO_STANDARD)

ASPHALT_PRODUCTION = RawTable(
    "asphalt_production",
    "Hot mix and liquid asphalt produced in Spain each year.",
    keys=(words.YEAR,),
    measures=(
        Measure(
            "hot_mix_t",
            "t",
            "hot mix|hotmix|hot mix asphalt|hma|hot and warm mix asphalt|mezcla en caliente|mezcla caliente|"
            "mezclas en caliente|mezcla asfáltica en caliente|mezcla bituminosa en caliente|mbc|"
            "mezclas bituminosas en caliente|mezcla de asfalto en caliente|asfalto por mezcla en caliente",
            each=(1e6, 2e8),
        ),
        Measure("cutback_t", "t", "cutback|cutback asphalt|asfalto fluidificado|fluidificado", each=(1e3, 9e5)),
        Measure("emulsion_t", "t", "emulsion|asfalto emulsionado|emulsionado", each=(500, 4.9e5)),
    ),
    additive=True,
)
_ROOFING = "roofing|asphalt roofing|tela asfáltica|lámina asfáltica|láminas asfálticas"
ROOFING_PRODUCTION = RawTable(
    "roofing_production",
    "Asphalt roofing made in Spain each year, by mass or by area.",
    keys=(words.YEAR,),
    measures=(
        Measure("roofing_t", "t", _ROOFING, each=(1e4, 2e6)),
        Measure("roofing_m2", "m2", f"{_ROOFING}|superficie", each=(2.5e6, 5e8)),
    ),
    additive=True,
    levels_compete=True,
)
OTHER_ACTIVITY = RawTable(
    "other_activity",
    "Yearly series of the sources that a project adds, and surrogates such as road fuel.",
    keys=(words.YEAR, words.SERIES),
    measures=(Measure("value", ""),),
)
FLEET = RawTable(
    "fleet",
    "Registered vehicles, for Spain or by province.",
    keys=(words.YEAR, words.FLEET_CLASS),
    details=(words.PROVINCE, *_CLASS),
    measures=(
        Measure(
            "vehicles",
            "count",
            "fleet|vehículos|veh|parque|parque de vehículos|count|stock",
            whole=True,
            each=(0, 1e8),
            national={"passenger_car": (2e6, 1e8), words.ALL_VEHICLES: (2e6, 1e8), "": (2e4, 1.9e7)},
        ),
    ),
    additive=True,
    levels_compete=True,
    reference_day="12-31",
)
MILEAGE = RawTable(
    "mileage",
    "Distance driven each year: in total, or as a mean per vehicle that the fleet multiplies.",
    keys=(words.YEAR, words.MILEAGE_CATEGORY),
    details=(words.PROVINCE, *_CLASS, words.DRIVING_MODE),
    measures=(
        Measure(
            "mileage_km",
            "km",
            "mileage|total mileage|distance|recorrido|recorridos|recorridos totales|recorrido total|kilometraje|"
            "activity",
            each=(0, 2e12),
            national={"passenger_car": (2e10, 2e12), "moped": (5e7, 4e10), "": (5e8, 3e11)},
        ),
        Measure(
            "mean_mileage_km",
            "km",
            "mean mileage|mean|average mileage|per vehicle|mileage per vehicle|recorrido medio|"
            "recorridos medios|por vehículo|mean activity",
            each=(410, 4e5),
            adds_up=False,
        ),
    ),
    additive=True,
    levels_compete=True,
    may_be_absent=({"category": ("moped",), "driving_mode": ("interurban", "rural")},),
)
POPULATION = RawTable(
    "population",
    "Inhabitants of each province.",
    keys=(words.YEAR, words.PROVINCE),
    measures=(
        Measure("population", "count", "población|pob|habitantes|inhabitants", True, (2e4, 1.9e7), may_be_zero=False),
    ),
    additive=True,
    reference_day="01-01",
)
ROAD_LENGTH = RawTable(
    "road_length",
    "Length of the roads in each province, by owner.",
    keys=(words.YEAR, words.PROVINCE),
    details=(words.OWNER,),
    measures=(
        Measure(
            "length_km",
            "km",
            "length|road length|longitud|longitud de carreteras|carreteras|roads",
            each=(0, 5e4),
            national={"": (2e3, 1.9e6)},
        ),
    ),
    additive=True,
)
DAYS_COUNTED = 365
"""Turns a mean daily count into a year's, in leap years too, as in the bundled totals."""
TRAFFIC_COUNTS = RawTable(
    "traffic_counts",
    "Traffic counted on the roads of some provinces, as a province's total or by section.",
    keys=(words.YEAR, words.PROVINCE),
    details=(words.OWNER, words.SECTION),
    measures=(
        Measure("traffic_km", "km", "all traffic|tráfico|recorrido", each=(2e4, 1e11), national={"": (1e10, 1e12)}),
        Measure("heavy_traffic_km", "km", "tráfico pesado|tráfico de pesados|recorrido pesados", each=(0, 2e10)),
        Measure("length_km", "km", "length|longitud", each=(0, 2e4)),
        Measure("daily_vehicles", "count", "aadt|imd|intensidad media diaria", each=(0, 5e5), adds_up=False),
        Measure("daily_heavy", "count", "aadt heavy|heavy aadt|imd pesados|imdp", each=(0, 1e5), adds_up=False),
        Measure("daily_light", "count", adds_up=False),
        Measure("heavy_share", FRACTION, adds_up=False),
    ),
    additive=True,
    needs_every_province=False,
)
"""A count is the rows of one year, province, owner and section; the last two may be blank.

In the clean table no two counts overlap, and each has exactly one of two sets of quantities:

- `traffic_km` and `heavy_traffic_km`: the year's vehicle-km;
- `length_km`, `daily_vehicles` and `daily_heavy`: vehicle-km are length x daily vehicles x `DAYS_COUNTED`.

A file may give `daily_light` or `heavy_share` instead, from which the reader works those out.

So the counted km of a year and province are the plain sum over its counts. Heavy traffic is a part of all
traffic, never above it, and light traffic is the difference. A province without rows was not counted. Years
may differ in the provinces and owners that they cover.
"""
DRIVING_PATTERN = RawTable(
    "driving_pattern",
    "Share of each category's mileage that is driven in each mode.",
    keys=(words.YEAR, words.CATEGORY, words.DRIVING_MODE),
    measures=(Measure("share", FRACTION, "cuota|proporción|reparto", each=(0, 1)),),
)
HEAVY_VEHICLES = RawTable(
    "heavy_vehicles",
    "Load factor and axles of lorries and buses, by class or as the category's mean.",
    keys=(words.YEAR, words.CATEGORY),
    details=_CLASS,
    measures=(
        Measure("load_factor", FRACTION, "load|factor de carga|fc", each=(0, 1)),
        Measure("axles", "count", "ejes", each=(2, 9), may_be_zero=False),
    ),
)

_VALUE = Measure("value", "", "factor|emission factor|factor de emisión")
_FACTOR_CLASS = (words.POWERTRAIN, *_CLASS[1:])
EMISSION_FACTORS = RawTable(
    "emission_factors",
    "Emission factors. A blank category, class or year holds for all. Priority decides, then the narrowest row.",
    keys=(words.SOURCE, words.POLLUTANT),
    details=(words.SOURCE_CATEGORY, words.YEAR, *_FACTOR_CLASS, words.FIRST_YEAR, words.LAST_YEAR),
    attributes=(words.BASIS, words.CONTROL, words.PRIORITY),
    measures=(_VALUE,),
)
ASSUMED_CLASSES = RawTable(
    "assumed_classes",
    "How mileage that lacks a fuel, segment or Euro standard is assumed to divide. A row names one or several.",
    keys=(words.CATEGORY,),
    details=(words.YEAR, *_FACTOR_CLASS),
    measures=(Measure("mileage_share", FRACTION, each=(0, 1)),),
)
TECHNOLOGY_SHARES = RawTable(
    "technology_shares",
    "Share of a source's activity that each abatement technology treats.",
    keys=(words.SOURCE, words.TECHNOLOGY),
    details=(words.SOURCE_CATEGORY, words.YEAR, *_FACTOR_CLASS),
    measures=(Measure("share", FRACTION, "cuota", each=(0, 1)),),
)
ABATEMENT_EFFICIENCIES = RawTable(
    "abatement_efficiencies",
    "Fraction of a pollutant that each abatement technology removes.",
    keys=(words.SOURCE, words.TECHNOLOGY, words.POLLUTANT),
    details=(words.SOURCE_CATEGORY, words.YEAR, *_FACTOR_CLASS, words.FIRST_YEAR, words.LAST_YEAR),
    attributes=(words.PRIORITY,),
    measures=(Measure("efficiency", FRACTION, "eficiencia", each=(0, 1)),),
)
PARAMETER_UNITS = {
    "area_density": "kg/m2",
    "speed": "km/h",
    "slow_below": "km/h",
    "fast_above": "km/h",
    "slow_correction": "1",
    "fast_correction": "1",
    "correction_at_rest": "1",
    "correction_drop": "h/km",
    "load_empty": "1",
    "load_slope": "1",
    "reference_axles": "1",
    "heavy_multiplier": "1",
}
PARAMETERS = RawTable(
    "parameters",
    "Constants of the methods: speeds, speed and load corrections, the density of roofing.",
    keys=(choice("parameter", "Name of the constant", "parámetro", dict.fromkeys(PARAMETER_UNITS, "")),),
    details=(words.SOURCE, words.CATEGORY, words.DRIVING_MODE),
    measures=(_VALUE,),
)
ACTIVITY_SPLITS = RawTable(
    "activity_splits",
    "Categories of a source that share one activity series divide it by these parts.",
    keys=(words.SOURCE, words.SOURCE_CATEGORY),
    measures=(Measure("parts", "1", "partes"),),
)
FLEET_PROXIES = RawTable(
    "fleet_proxies",
    "Which fleet class shares a category's mileage among provinces. Each year uses its lowest `rank`; "
    "a `last_resort` serves only where no ranked class has any year.",
    keys=(
        words.CATEGORY,
        free_text(
            "fleet_class", "A category of the fleet table, or a sum: `lorry_and_tractor_unit`", find=words.identifier
        ),
    ),
    measures=(Measure("rank", "1", whole=True), Measure("last_resort", "1", whole=True)),
)
NOTATION_KEYS = RawTable(
    "notation_keys",
    "What a source reports for each pollutant that it has no factor for.",
    keys=(words.SOURCE, words.POLLUTANT),
    attributes=(words.NOTATION_KEY,),
)
USUAL_RANGES = RawTable(
    "usual_ranges",
    "A factor outside its range here raises a warning.",
    keys=(words.SOURCE, words.POLLUTANT),
    details=(words.SOURCE_CATEGORY, words.CONTROL),
    measures=(Measure("usual_low", ""), Measure("usual_high", "")),
)
UNCERTAINTIES = RawTable(
    "uncertainties",
    "Published 95 % uncertainties: half-widths, or the ends of an interval around a factor.",
    keys=(words.SOURCE, words.POLLUTANT),
    details=(words.SOURCE_CATEGORY,),
    attributes=(free_text("factor_group", "Factors of one group and pollutant err together", find=words.identifier),),
    measures=(
        Measure("activity_uncertainty", FRACTION),
        Measure("factor_uncertainty", FRACTION),
        Measure("factor_low", ""),
        Measure("factor_central", ""),
        Measure("factor_high", ""),
    ),
)
PUBLISHED_EMISSIONS = RawTable(
    "published_emissions",
    "The results printed in the method sheets. Used only to compare, never to calculate.",
    keys=(words.SOURCE, words.YEAR, words.SOURCE_CATEGORY, words.POLLUTANT),
    measures=(Measure("emission", "t"),),
)
PUBLISHED_FACTORS = RawTable(
    "published_factors",
    "The implied factors printed in the road wear sheet, which the driving pattern was fitted to.",
    keys=(words.SOURCE, words.YEAR, words.SOURCE_CATEGORY, words.POLLUTANT),
    measures=(Measure("implied_factor", ""),),
)
PUBLISHED_ACTIVITY = RawTable(
    "published_activity",
    "Each method sheet's own activity data, which `inventory validate` replays.",
    keys=(free_text("sector", "Sector of the sheet", find=words.identifier), words.YEAR, words.SERIES),
    measures=(Measure("value", ""),),
)
REPORTED_EMISSIONS = RawTable(
    "reported_emissions",
    "What Spain submitted to the air convention. Used only to compare, never to calculate.",
    keys=(words.NFR, words.YEAR, words.POLLUTANT),
    measures=(Measure("emission", "t", "emisión|emisiones|emissions"),),
)
INTERURBAN_TRAFFIC = RawTable(
    "interurban_traffic",
    "Traffic on all of Spain's roads outside towns. Used only to compare, never to calculate.",
    keys=(words.YEAR,),
    measures=(Measure("interurban_km", "km", "interurban traffic|tráfico interurbano", each=(2e10, 2e12)),),
)
NATIONAL_TOTALS = RawTable(
    "national_totals",
    "The emissions of every category in a submission. They rank the key categories, and never enter an emission.",
    keys=(words.NFR_ROW, words.YEAR, words.POLLUTANT),
    attributes=(words.NOTATION_KEY, words.SUBMITTED_BY),
    measures=REPORTED_EMISSIONS.measures,
    takes_notation_keys=True,
)

DATASETS: dict[str, tuple[RawTable, ...]] = {
    **{
        table.name: (table,)
        for table in (
            ASPHALT_PRODUCTION,
            ROOFING_PRODUCTION,
            OTHER_ACTIVITY,
            FLEET,
            MILEAGE,
            POPULATION,
            ROAD_LENGTH,
            TRAFFIC_COUNTS,
            DRIVING_PATTERN,
            HEAVY_VEHICLES,
            *GEOGRAPHY.values(),
        )
    },
    "factors": (
        EMISSION_FACTORS,
        PARAMETERS,
        ACTIVITY_SPLITS,
        FLEET_PROXIES,
        NOTATION_KEYS,
        USUAL_RANGES,
        UNCERTAINTIES,
        ASSUMED_CLASSES,
        TECHNOLOGY_SHARES,
        ABATEMENT_EFFICIENCIES,
    ),
    "published": (PUBLISHED_EMISSIONS, PUBLISHED_FACTORS, PUBLISHED_ACTIVITY, REPORTED_EMISSIONS, INTERURBAN_TRAFFIC),
    NATIONAL_TOTALS.name: (NATIONAL_TOTALS,),
}
"""The tables that the files of each folder are read as."""
NEVER_CALCULATED_FROM = ("published", NATIONAL_TOTALS.name)


def _by_community(table: RawTable) -> RawTable:
    return replace(
        table,
        name=f"{table.name}_by_community",
        description=f"What the files of `{table.name}` give by autonomous community. "
        "A row has a province only where it gives one, in a year that lacks others.",
        keys=(*(key for key in table.keys if key is not words.PROVINCE), words.COMMUNITY),
        details=(words.PROVINCE, *(detail for detail in table.details if detail is not words.PROVINCE)),
    )


BY_COMMUNITY = {table.name: _by_community(table) for table in (FLEET, POPULATION, ROAD_LENGTH)}
"""These are kept apart, so that a query of the tables by province finds whole years only."""
CLEAN_TABLES = {
    folder: (*tables, *(BY_COMMUNITY[table.name] for table in tables if table.name in BY_COMMUNITY))
    for folder, tables in DATASETS.items()
}
RAW_TABLES = {table.name: table for tables in CLEAN_TABLES.values() for table in tables}
DATASET_OF = {table.name: folder for folder, tables in CLEAN_TABLES.items() for table in tables}


PROXY_TABLES = {
    "population": ("population",),
    "state_roads": ("road_length",),
    "all_roads": ("road_length",),
    "roads_and_population": ("road_length", "population"),
    "fleet": ("fleet",),
    "traffic": ("traffic_counts", "fleet"),
}
"""What each proxy counts."""


def tables_of_series(name: str) -> tuple[RawTable, ...]:
    """The clean tables that a yearly series is read from."""
    for table in (ASPHALT_PRODUCTION, ROOFING_PRODUCTION):
        if name in (measure.name for measure in table.measures):
            return (table,)
    people = (POPULATION, BY_COMMUNITY[POPULATION.name])
    return {"mileage": (MILEAGE, FLEET), "fleet": (FLEET,), "population": people}.get(name, (OTHER_ACTIVITY,))


CENSUS_RULES = "census_rules"
RECIPES = "recipes"
OTHER_FOLDERS = (WHAT_IF, "lca", CENSUS_RULES, RECIPES)
"""Folders of `data_raw/` that hold no clean table of their own."""
