"""The columns that identify a value, with their Spanish and English spellings."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from datetime import date
from functools import lru_cache

from inventory_assets.model.errors import suggest
from inventory_assets.model.names.nomenclature import NATIONAL_TOTAL, categories, code_key
from inventory_assets.model.names.pollutants import NOTATION_KEYS, POLLUTANTS, find_pollutant
from inventory_assets.model.names.provinces import find_place, find_region, province_names, provinces
from inventory_assets.model.names.quality import LABELS, REPORTED, find_quality
from inventory_assets.model.schema import Column
from inventory_assets.model.wording.messages import Phrase
from inventory_assets.model.wording.text import fold, unaccented

UNKNOWN = "unknown"
"""A fuel, segment or Euro standard that is not known. A blank means that the row covers all of them."""

EARLIEST_YEAR, LAST_PROJECTED_YEAR = 1950, 2060
_FUTURE_ALLOWED = ContextVar("future years are allowed", default=False)
_PROVISIONAL = "p|prov|provisional|avance|est|estimado|estimate"
_MONTHS = "enero|febrero|marzo|abril|mayo|junio|julio|agosto|septiembre|octubre|noviembre|diciembre"
_ENGLISH_MONTHS = "january|february|march|april|may|june|july|august|september|october|november|december"
_COPERT_STAGES = re.compile(r"pre ece|ece 15 0[0-4]( 01)?|improved conventional|open loop")


@dataclass(frozen=True)
class Dimension:
    name: str
    description: str
    headers: tuple[str, ...]
    find: Callable[[str], str | None]
    """A cell's canonical value, or None when it has none."""
    fix: Callable[[str], str]
    closed: bool = True
    """Whether its values are known well enough to recognise it without a header, or as headers."""
    parts: Mapping[str, str] = field(default_factory=dict, compare=False)
    """Names of a part of a member, such as an island of a province, and that member. Parts are added up."""
    needs_every_part: bool = False

    def column(self, nullable: bool = False) -> Column:
        is_number = self.name.endswith("year") or self.name == "priority"
        return Column(self.name, "int" if is_number else "text", self.description, nullable=nullable)


def spoken(name: str) -> str:
    """A column's name as a message says it."""
    return Phrase(name.removesuffix("_code").replace("_", " "))


def _split(spellings: str) -> tuple[str, ...]:
    return tuple(filter(None, spellings.split("|")))


def choice(name: str, description: str, headers: str, members: dict[str, str]) -> Dimension:
    """A dimension with fixed members. Other spellings, of headers and of members, are joined by `|`."""
    known = {spelling: member for member, others in members.items() for spelling in (member, *_split(others))}
    folded = {fold(spelling): member for spelling, member in known.items()}

    def fix(text: str) -> str:
        nearest = suggest(text, known)
        return nearest if nearest.endswith("?") else suggest(text, members)

    return Dimension(name, description, _split(headers), lambda text: folded.get(fold(text)), fix)


def free_text(name: str, description: str, headers: str = "", find: Callable[[str], str] = str) -> Dimension:
    return Dimension(name, description, _split(headers), find, lambda _: "", closed=False)


def identifier(text: str) -> str:
    return fold(text).replace(" ", "_")


def _among(names: Callable[[], Iterable[str]]) -> Callable[[str], str]:
    return lambda text: suggest(text, names())


@contextmanager
def future_years(allowed: bool) -> Iterator[None]:
    """Only a projection has them. In any other file, such a year is a slip."""
    token = _FUTURE_ALLOWED.set(allowed)
    try:
        yield
    finally:
        _FUTURE_ALLOWED.reset(token)


def latest_year() -> int:
    return LAST_PROJECTED_YEAR if _FUTURE_ALLOWED.get() else date.today().year + 1


_MONTH = f"(?P<month>{_MONTHS}|{_ENGLISH_MONTHS})"
DATES = (
    re.compile(rf"\b(?P<day>\d{{1,2}})(?:st|o)? (?:de )?{_MONTH},? (?:del? )?(?P<year>\d{{4}})\b"),
    re.compile(rf"\b{_MONTH} (?P<day>\d{{1,2}})(?:st)?,? (?P<year>\d{{4}})\b"),
    re.compile(r"(?<!\d)(?P<year>\d{4})-(?P<month>\d\d)-(?P<day>\d\d)(?:[ t]00:00:00)?"),
    re.compile(r"(?<!\d)(?P<day>\d{1,2})[/.-](?P<month>\d{1,2})[/.-](?P<year>\d{4})(?!\d)"),
)


def find_day(text: str) -> str:
    """`MM-DD` of the date that a text holds, or nothing."""
    found = next(filter(None, (pattern.search(unaccented(text)) for pattern in DATES)), None)
    if found is None:
        return ""
    names = f"{_MONTHS}|{_ENGLISH_MONTHS}".split("|")
    month, day = (
        int(found["month"]) if found["month"].isdigit() else names.index(found["month"]) % 12 + 1,
        int(found["day"]),
    )
    return f"{day:02}-{month:02}" if month > 12 else f"{month:02}-{day:02}"


def find_year(text: str) -> str | None:
    """`2020`, `2020.0`, `2.020`, `Año 2020`, `2020 (P)`, `1 de enero de 2020` or a date."""
    year = _year_written(text)
    return year if year and EARLIEST_YEAR <= int(year) <= latest_year() else None


@lru_cache(maxsize=4096)
def _year_written(text: str) -> str:
    patterns = (
        rf"(?:ano |year )?(?P<year>\d{{4}})(?:[.,]0+)? ?(?:\(\w{{1,2}}\)|\*+|\(?(?:{_PROVISIONAL})\.?\)?)?",
        r"(?P<year>[12][., ]\d{3})(?:[.,]0+|0*e\+0*3)?",
        *DATES,
    )
    plain = unaccented(text)
    found = next(filter(None, (re.fullmatch(pattern, plain) for pattern in patterns)), None)
    return re.sub(r"\D", "", found["year"]) if found else ""


def find_segment(text: str) -> str:
    """One spelling per segment: `Rígido <=7,5 t` and `rigid ≤ 7.5t` are both `rigido <=7.5 t`."""
    plain = unaccented(text).replace("≤", "<=").replace(",", ".")
    english = {"rigid": "rigido", "articulated": "articulado", "desconocido": UNKNOWN}
    words = re.findall(r"[a-z]+|[<>]=?|\d+(?:\.\d+)?", plain)
    joined = " ".join(english.get(word, word) for word in words)
    if joined == "large suv executive":  # COPERT's name for the guidebook's large car.
        return "large"
    return re.sub(r"(?<=\d) (?=\d)", "-", re.sub(r"([<>]=?) ", r"\1", joined)) or plain


def find_euro_standard(text: str) -> str | None:
    """`Euro 6`, `EURO VI` and `6` are all `euro 6`."""
    name = fold(text)
    named = {"convencional": "conventional", "pre euro": "conventional", "desconocido": UNKNOWN}
    if named.get(name, name) in ("conventional", "eev", UNKNOWN) or _COPERT_STAGES.fullmatch(name):
        return named.get(name, name)
    stage = re.fullmatch(r"(?:euro ?)?([0-7]|iv|vi{0,2}|i{1,3})", name)
    if stage is None:
        # A sub-stage keeps its own name, so that two of them are never taken for one row.
        letters, years = r"[a-e](?: ?(?:[a-e]|temp|bis))*", r"(?:up to )?20\d\d(?: 20\d\d)?"
        sub_stage = re.fullmatch(rf"euro ?([1-7]|iv|vi{{0,2}}|i{{1,3}}) ?({letters}|{years})", name)
        return f"{find_euro_standard(sub_stage[1])} {sub_stage[2]}" if sub_stage else None
    roman = ["0", "i", "ii", "iii", "iv", "v", "vi", "vii"]
    number = roman.index(stage[1]) if stage[1] in roman else int(stage[1])
    return f"euro {number}" if number else "conventional"


_VEHICLES = {
    "passenger_car": "passenger cars|pc|cars|car|turismos|turismo|coches",
    "light_duty": "light duty vehicles|light commercial vehicles|ldv|lcv|ligeros|vehículos ligeros|"
    "vehículos ligeros < 3,5t",
    "heavy_duty": "heavy duty vehicles|heavy duty trucks|hdv|hdt|pesados|vehículos pesados",
    "bus": "buses|coaches|autobuses|autobús|autobuses y autocares",
    "moped": "mopeds|ciclomotores|ciclomotor",
    "motorcycle": "motorcycles|motocicletas|motocicleta|motos",
}
_VANS, _LORRIES = "van|vans|furgonetas|furgoneta", "lorry|lorries|trucks|truck|camiones|camión"
_CATEGORY_HEADERS = "categoría|categoría de vehículo|vehicle category|tipo de vehículo|vehicle type"

VEHICLE_CATEGORIES = tuple(_VEHICLES)
ALL_VEHICLES = "all_vehicles"
HEAVY_CATEGORIES = ("heavy_duty", "bus")
HEAVY_BASE = "heavy_base"
"""In the factor table, the category that lorries' and buses' tyres and brakes scale from. Without it, the car's."""
COMBUSTION = "combustion"
COMBUSTION_FUELS = ("petrol", "diesel", "cng", "lng", "lpg")
OWNERS = ("state", "regional", "provincial")
DRIVING_MODES = ("interurban", "rural", "urban")

YEAR = Dimension(
    "year",
    "Calendar year",
    _split("año|anio|anyo|años|years|periodo|period|time period|time|ejercicio|fecha|date"),
    find_year,
    lambda _: f"Write a year of four digits, from {EARLIEST_YEAR} to {latest_year()}.",
)
PROVINCE = Dimension(
    "province_code",
    "INE province code, two characters",
    _split("province|provinces|provincia|provincias|código provincia|cod provincia|cod prov|cpro|nuts 3|nuts3|geo"),
    find_place,
    _among(province_names),
    parts={fold(island): code for code, province in provinces().items() for island in province.islands},
    needs_every_part=True,
)
COMMUNITY = Dimension(
    "region_code", "INE code of the autonomous community; 18+19 for Ceuta with Melilla", (), find_region, str
)
CATEGORY = choice(
    "category",
    "Vehicle category",
    _CATEGORY_HEADERS,
    _VEHICLES
    | {"light_duty": f"{_VEHICLES['light_duty']}|{_VANS}", "heavy_duty": f"{_VEHICLES['heavy_duty']}|{_LORRIES}"},
)
_DGT_CLASSES = {"van", "lorry", "furgonetas", "furgoneta", "camiones", "camion", "camiones y furgonetas"}
_NOT_OURS = (
    "It is a class of DGT's, whose lorries include light ones, so it is neither light_duty nor heavy_duty. "
    "If the file does divide them at 3.5 t, say so in a recipe, with `values` or `columns`."
)
MILEAGE_CATEGORY = replace(
    CATEGORY,
    find=lambda text: None if fold(text) in _DGT_CLASSES else CATEGORY.find(text),
    fix=lambda text: _NOT_OURS if _DGT_CLASSES.intersection(fold(text).split()) else CATEGORY.fix(text),
)
# DGT's lorries include light ones, so they are kept apart from `heavy_duty` and serve for shares only.
FLEET_CLASS = choice(
    "category",
    "Vehicle category, or a class of DGT's that differs from the inventory's",
    _CATEGORY_HEADERS,
    _VEHICLES
    | {
        "van": _VANS,
        "lorry": _LORRIES,
        "van_or_lorry": "camiones y furgonetas",
        "tractor_unit": "tractores industriales|tractor industrial|tractor|tractocamiones",
        "trailer": "trailers|remolques|remolques y semirremolques|r y s",
        "other": "otros|otros vehículos|other vehicles",
        ALL_VEHICLES: "",
    },
)
FUEL = choice(
    "fuel",
    "Fuel",
    "combustible|carburante|propulsión",
    {
        "petrol": "gasoline|gasolina",
        "diesel": "gasóleo|gasoil|gas oil",
        "biodiesel": "",
        "cng": "gnc|natural gas|gas natural|cng bifuel",
        "lng": "gnl",
        "lpg": "glp|lpg bifuel",
        "electric": "eléctrico|eléctricos|electricity|electricidad|battery electric|bev",
        "hybrid": "híbrido|híbridos|hev",
        "plug_in_hybrid": "plugin hybrid|phev|híbrido enchufable|híbridos enchufables",
        "hydrogen": "hidrógeno",
        "other": "otros|otro",
        UNKNOWN: "desconocido",
    },
)
FUEL = replace(
    FUEL,
    parts={
        f"{burnt} {drive}": fuel
        for burnt in ("petrol", "diesel")
        for drive, fuel in (("hybrid", "hybrid"), ("phev", "plug_in_hybrid"))
    },
)
_POWERTRAINS = choice(
    "fuel", "", "", {COMBUSTION: "ice|internal combustion|combustión", "electric": "battery electric|bev"}
)
POWERTRAIN = replace(
    FUEL,
    description="Fuel, or `combustion` for any that is burnt without a hybrid drive",
    headers=(*FUEL.headers, "powertrain"),
    find=lambda text: _POWERTRAINS.find(text) or FUEL.find(text),
)
SEGMENT = free_text("segment", "Size or mass class", "segmento", find_segment)
EURO_STANDARD = Dimension(
    "euro_standard",
    "Euro emission standard",
    _split("euro|normativa euro|normativa|norma euro|emission standard"),
    find_euro_standard,
    lambda _: "Write Convencional, Euro 1 to Euro 7 (or I to VII), EEV or unknown.",
    closed=False,
)
DRIVING_MODE = choice(
    "driving_mode",
    "Driving mode: interurban, rural or urban",
    "mode|pauta|pauta de conducción|modo|modo de conducción|tipo de vía|tipo vía|road type",
    {
        "interurban": "interurbana|interurbano|interurbanas|interurbanos|highway|highways|motorway|motorways|autopista",
        "rural": "rurales",
        "urban": "urbana|urbano|urbanas|urbanos",
    },
)
DRIVING_MODE = replace(DRIVING_MODE, parts={"urban peak": "urban", "urban off peak": "urban"}, needs_every_part=True)
OWNER = choice(
    "owner",
    "Who owns the roads; null for all roads",
    "titularidad|titular",
    {
        "state": "estado|red del estado|red de carreteras del estado|rce|estatal|estatales",
        "regional": "comunidades autónomas|comunidad autónoma|ccaa|autonómica|autonómicas",
        "provincial": "diputaciones y cabildos|diputaciones|cabildos",
    },
)
SECTION = free_text("section", "A stretch of road; null for all of the owner's", "tramo|id tramo|section id")
SOURCE = free_text("source", "Emission source, as named in sources.toml", "sector|fuente", identifier)
SOURCE_CATEGORY = free_text(
    "category",
    "Part of the source: a technique or a vehicle category",
    "categoría|técnica",
    lambda text: CATEGORY.find(text) or identifier(text),
)
NFR = free_text("nfr", "NFR code", "nfr code|código nfr", lambda text: re.sub(r"[\s.]", "", text))
_NATIONAL_TOTAL = re.compile(r"(national )?total( nacional)?( based on fuel sold)?")


def find_nfr_row(text: str) -> str | None:
    """The code as Annex I writes it."""
    found = categories().get(code_key(text).removeprefix("nfr"))
    return found.code if found else NATIONAL_TOTAL if _NATIONAL_TOTAL.fullmatch(fold(text)) else None


NFR_ROW = Dimension(
    NFR.name,
    "A row of Annex I: a category of NFR 2019-1, a memo item or a total",
    (*NFR.headers, "code", "código", "category", "categoría", "categoría nfr", "nfr category"),
    find_nfr_row,
    lambda _: "Write a code of NFR 2019-1, such as 1A3bvi. A group such as 1A3b would count its categories twice.",
    closed=False,
)
SUBMITTED_BY = free_text("submitted_by", "The country that an Annex I workbook names")
SERIES = free_text("series", "Name of an activity series", "serie|activity|actividad", identifier)
POLLUTANT = Dimension("pollutant", "Pollutant", ("contaminante",), find_pollutant, _among(lambda: POLLUTANTS))
BASIS = Dimension(
    "basis",
    "The pollutant that this one is a fraction of; null for a factor per unit of activity",
    ("base",),
    find_pollutant,
    POLLUTANT.fix,
    closed=False,
)
FIRST_YEAR, LAST_YEAR = (
    Dimension(
        f"{end}_year",
        f"The {end} year that the row holds for",
        _split(headers),
        lambda text: found[1] if (found := re.fullmatch(r"((?:19|20)\d\d|2100)(?:[.,]0+)?", text)) else None,
        lambda _: "Write a year of four digits, or leave it blank.",
        closed=False,
    )
    for end, headers in (("first", "primer año|desde"), ("last", "último año|hasta"))
)
PRIORITY = Dimension(
    "priority",
    "A row outranks every row with a lower priority, however narrow; null is 0",
    ("prioridad",),
    lambda text: found[1] if (found := re.fullmatch(r"0*(\d{1,3})(?:[.,]0{1,2})?", text)) else None,
    lambda _: "Write a whole number from 0 to 999, or leave it blank.",
    closed=False,
)
TECHNOLOGY = free_text("technology", "Abatement technology", "tecnología|abatement", identifier)
CONTROL = replace(
    choice("control", "`unabated` if technology shares are still to act on it", "", {"unabated": "uncontrolled"}),
    closed=False,
)
NOTATION_KEY = choice("notation_key", "Notation key", "key|clave", NOTATION_KEYS)
QUALITY = Dimension(
    "quality", "Quality label", ("calidad",), find_quality, _among(lambda: (REPORTED, *LABELS)), closed=False
)
NOTE = free_text("note", "Remark", "notes|nota|notas|comment|comments|comentarios|observaciones|remarks")
