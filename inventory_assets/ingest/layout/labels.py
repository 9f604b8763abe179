"""What a header's words mean."""

import re
from dataclasses import dataclass
from functools import lru_cache

from inventory_assets.model import vocabulary
from inventory_assets.model.datasets import RAW_TABLES, Measure, RawTable
from inventory_assets.model.text import fold
from inventory_assets.model.units import Unit, split_unit
from inventory_assets.model.vocabulary import Dimension

TOTAL = "*"
"""Stands in a key for a row or column that sums the others."""

_TOTAL_WORDS = re.compile(
    r"(00 )?((sub ?|grand )?total(es|s)?( .*)?|suma|sum|all|tod[oa]s( l[oa]s .*)?|ambos sexos|both sexes|"
    r"(total )?(espana|spain|nacional|national))"
)
_IDLE_WORDS = {"produccion", "production", "producido", "producida", "produced", "fabricada", "fabricado"}
_IDLE_WORDS |= {"cantidad", "amount", "anual", "annual", "espana", "spain", "valor", "value", "values", "dato"}
_IDLE_WORDS |= {"total", "totales", "totals"}
_TOTAL_HEADERS = {"total general", "grand total", "total nacional", "espana", "spain", "suma", "sum"}
_FOOTNOTE_MARK = re.compile(r"\s*(\(\d\)|\[\d\]|\*+|¹)$")

UNIT_HEADERS = {"unit", "units", "unidad", "unidades", "unidad de medida"}
QUANTITY_HEADERS = {"quantity", "variable", "magnitud", "concepto", "producto", "product", "indicador"}
CODE_HEADERS = {"codigo", "code", "cod", "codigo ine", "cod ine", "ine"}
PLACE_HEADERS = {"municipio", "municipios", "municipality", "islas", "isla"}
SEX_HEADERS = {"sexo", "sex"}
SUMMED_HEADERS = PLACE_HEADERS | SEX_HEADERS | {"tipo via", "tipo de via", "road type"}
SUBSET_HEADER = re.compile(
    r"\b(edad|age|nacionalidad|nationality|nacimiento|birth|secciones|pais|country|trimestre|quarter|mes|month)\b"
)
REGION_HEADER = re.compile(r"(comunidad(es)?( y ciudades)?( autonomas?)?|ccaa|region|autonomous community)")
NATION_HEADERS = {"total nacional"}

KNOWN_DIMENSIONS = (
    *(vocabulary.YEAR, vocabulary.PROVINCE, vocabulary.CATEGORY, vocabulary.FUEL, vocabulary.SEGMENT),
    *(vocabulary.EURO_STANDARD, vocabulary.DRIVING_MODE, vocabulary.OWNER, vocabulary.POLLUTANT),
)


@dataclass(frozen=True)
class ValueHeader:
    """What the name of a column or row of numbers says about them."""

    measures: tuple[str, ...] = ()
    """The measures that the name fits; none if it is silent."""
    unit: Unit | None = None
    member: tuple[str, str] | None = None
    """A dimension and its value, in a wide table."""
    says_total: bool = False


def is_total(text: str) -> bool:
    return bool(_TOTAL_WORDS.fullmatch(fold(text)))


def without_mark(text: str) -> str:
    return _FOOTNOTE_MARK.sub("", text)


def names(dimension: Dimension, header: str) -> bool:
    return fold(without_mark(header)) in map(fold, (dimension.name, *dimension.headers))


def read_key(dimension: Dimension, text: str) -> str | None:
    return dimension.find(text) or dimension.find(without_mark(text))


def _core(name: str) -> tuple[str, ...]:
    return tuple(word for word in name.split() if word not in _IDLE_WORDS)


@lru_cache
def spellings(table_name: str) -> dict[tuple[str, ...], tuple[str, ...]]:
    """The words of each way to name a measure, and the measures that they fit."""
    known: dict[tuple[str, ...], tuple[str, ...]] = {}
    for measure in RAW_TABLES[table_name].measures:
        for spelling in filter(None, (measure.name, *measure.spellings.split("|"))):
            core = _core(split_unit(spelling)[0])
            if core and measure.name not in known.get(core, ()):
                known[core] = (*known.get(core, ()), measure.name)
    return known


@lru_cache(maxsize=16384)
def read_value_header(table_name: str, header: str) -> ValueHeader | None:
    """`Parque Turismos`, `Mezcla en caliente (kt)`, `2020`, `Total`: a measure, a member, a unit, or several."""
    table, known = RAW_TABLES[table_name], spellings(table_name)
    header = without_mark(header)
    if not header or not table.measures:
        return None
    if fold(header) in _TOTAL_HEADERS:
        return ValueHeader(says_total=True)
    if member := member_named(table, header):
        return ValueHeader(member=member)
    name, unit = split_unit(header)
    core, says_total = _core(name), "total" in name
    if not core:
        return ValueHeader(unit=unit, says_total=says_total) if name or unit else None
    for cut in range(len(core), -1, -1):
        for measure, rest in ((core[:cut], core[cut:]), (core[cut:], core[:cut])):
            member = member_named(table, " ".join(rest)) if rest else None
            if (measure in known or not measure) and (member or not rest):
                return ValueHeader(known.get(measure, ()), unit, member, says_total)
    return None


def member_named(table: RawTable, text: str) -> tuple[str, str] | None:
    for dimension in table.dimensions:
        # One or two letters would more often be a unit than a plate code.
        like_a_unit = dimension is vocabulary.PROVINCE and len(text) < 3 and text.isalpha()
        if dimension.closed and not like_a_unit and (value := dimension.find(text)):
            return dimension.name, value
    return None


def measures_named_in(table: RawTable, text: str) -> list[Measure]:
    """The measures that a title or a file name mentions, by its longest mention."""
    words = f" {' '.join(_core(split_unit(text)[0]))} "
    mentions = [" ".join(core) for core in spellings(table.name) if f" {' '.join(core)} " in words]
    longest = [one for one in mentions if not any(one != other and one in other for other in mentions)]
    found = {name for mention in longest for name in spellings(table.name)[tuple(mention.split())]}
    return [measure for measure in table.measures if measure.name in found]
