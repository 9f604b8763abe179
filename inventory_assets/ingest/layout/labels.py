"""What the words of a header, a stub or a heading mean."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import islice, product

from inventory_assets.ingest.layout.aspects import BY_NAME, SPAIN, aspect_named, aspects_of
from inventory_assets.model.declarations.datasets import RAW_TABLES
from inventory_assets.model.declarations.raw_table import Measure, RawTable
from inventory_assets.model.names import vocabulary
from inventory_assets.model.names.provinces import named_place
from inventory_assets.model.names.units import Unit, find_unit, split_unit
from inventory_assets.model.names.vocabulary import EURO_STANDARD, PROVINCE, YEAR, Dimension
from inventory_assets.model.wording.text import fold, single_spaced, unaccented

TOTAL = "*"
"""Stands in a key for a row or column that sums the others."""

UNREADABLE = "<unreadable>"
TWO_WHEELERS = "l category"
"""COPERT's one category for mopeds and motorcycles. Its segments tell them apart."""

_SUBTOTAL = re.compile(
    r"(?:(?:sub ?-?)?total(?:es)?|suma)\b[ :_-]*(.+)|(.+?)[ :_(-]+(?:sub ?-?)?total\)?|sub ?-?total", re.I
)
_TOTAL_WORDS = re.compile(
    r"(00 )?((sub ?|grand )?total(es|s)?( .*)?|suma|sum|all( ages)?|tod[oa]s( l[oa]s .*)?|ambos sexos|both sexes)"
)
_NATION = re.compile(r"(00 )?(total )?(espana|spain|nacional|national)|es")
IDLE_WORDS = {"produccion", "production", "producido", "producida", "produced", "fabricada", "fabricado"}
IDLE_WORDS |= {"cantidad", "amount", "anual", "annual", "espana", "spain", "valor", "value", "values", "dato"}
IDLE_WORDS |= {"total", "totales", "totals", "obs"}
_TOTAL_HEADERS = re.compile(
    r"total general|grand total|total nacional|espana|spain|suma|sum|ambos sexos|both sexes|all( ages)?|"
    r"tod[oa]s( l[oa]s (edades|nacionalidades|vehiculos|vias))?"
)
_FOOTNOTE_MARK = re.compile(r"\s*(\(\d\)|\[\d\]|\*+|¹)$")
_YEAR_IN_NAME = re.compile(r"(?:\b(?:ano|year)[ _]?|\b[xy])?(?<![\d.,])((?:19|20)\d\d)(?!\d)")
_SHORT_YEAR = re.compile(r"(pob(?:lacion)?)[ _]?(\d\d)")
_MOST_READINGS = 16

UNIT_HEADERS = {"unit", "units", "unidad", "unidades", "unidad de medida"}
QUANTITY_HEADERS = {"quantity", "variable", "magnitud", "concepto", "producto", "product", "indicador"}
CODE_HEADERS = {"codigo", "code", "cod", "codigo ine", "cod ine", "ine"}
REGION_HEADER = re.compile(
    r"(cod(igo)? )?(comunidad(es)?( y ciudades)?( autonomas?)?|ccaa|region|(autonomous )?community)( code)?"
)
NATION_HEADERS = {"total nacional"}
RATIO = re.compile(
    r"%|\b(porcentajes?|porcentual|percent(age)?|pct|rango|ranking|rank|tasas?|ratio|variacion|densidad|density|"
    r"per capita|(por|per)( cada)? ((1 ?000|100 ?000|100|mil|thousand) )?(hab|habitantes?|inhabitants?))\b"
)
KNOWN_DIMENSIONS = (
    *(YEAR, PROVINCE, vocabulary.CATEGORY, vocabulary.FUEL, vocabulary.SEGMENT, EURO_STANDARD),
    *(vocabulary.DRIVING_MODE, vocabulary.OWNER, vocabulary.POLLUTANT),
)

Member = tuple[str, str]
"""The name of a dimension or an aspect, and the words that name one of its members."""


@dataclass(frozen=True)
class Label:
    """What the name of a column or row of numbers says about them."""

    measures: tuple[str, ...] = ()
    """The measures that the name fits; none if it is silent."""
    unit: Unit | None = None
    members: tuple[Member, ...] = ()
    says_total: bool = False
    says_spain: bool = False

    @property
    def names(self) -> set[str]:
        return {name for name, _ in self.members}

    def adding(self, *members: Member) -> "Label":
        return replace(self, members=(*self.members, *members))


def is_total(text: str) -> bool:
    return text == TOTAL or bool(_TOTAL_WORDS.fullmatch(fold(text)))


def subtotal_of(text: str) -> str | None:
    """`X-1` for `X-1 Total` and for `Total X-1`. Nothing for a bare `Subtotal`, and None for any other text."""
    return found[1] or found[2] or "" if (found := _SUBTOTAL.fullmatch(text)) else None


def is_nation(text: str) -> bool:
    return bool(_NATION.fullmatch(fold(text)))


def is_ratio(table: RawTable, text: str) -> bool:
    """A rank, a percentage or a figure per head, in a table of amounts."""
    return table.additive and bool(RATIO.search(fold(text)))


@lru_cache(maxsize=4096)
def without_mark(text: str) -> str:
    return _FOOTNOTE_MARK.sub("", text)


def names(dimension: Dimension, header: str) -> bool:
    return fold(without_mark(header)) in _folded(dimension.name, *dimension.headers)


@lru_cache
def _folded(*texts: str) -> frozenset[str]:
    return frozenset(map(fold, texts))


def names_a_column(table: RawTable, text: str) -> bool:
    """Whether it says what a column's labels are, as `Provincias` and `Sexo` do."""
    folded, dimensions = fold(text), (*table.dimensions, *table.attributes, vocabulary.QUALITY, vocabulary.NOTE)
    if folded in UNIT_HEADERS | QUANTITY_HEADERS | CODE_HEADERS or any(names(one, text) for one in dimensions):
        return True
    return bool(aspect_named(text) or REGION_HEADER.fullmatch(folded)) and not read_label(table.name, text)


def read_key(dimension: Dimension, text: str) -> str | None:
    return dimension.find(text) or dimension.find(without_mark(text)) or dimension.parts.get(fold(text))


def read_member(table: RawTable, dimension: Dimension, cell: str) -> str:
    if not cell:
        return ""
    if dimension in table.dimensions and (table.additive or dimension.closed):
        if is_total(cell):
            # `Total Andalucía` is that community's total, and not the nation's.
            one = dimension.closed and dimension is not YEAR and dimension.find(fold(cell).partition(" ")[2])
            return one or TOTAL
        if is_nation(cell) and (dimension is PROVINCE or dimension in table.keys):
            return TOTAL
    if dimension.name == "category" and fold(cell) == TWO_WHEELERS and vocabulary.SEGMENT in table.dimensions:
        return TWO_WHEELERS
    optional = dimension not in table.keys and cell in ("-", "–")
    return read_key(dimension, cell) or ("" if optional else UNREADABLE)


def in_our_words(words: Mapping[str, str]) -> Callable[[str], str]:
    """Translates a cell by a recipe's `values`, whatever its case and accents."""
    loose = {unaccented(word): ours for word, ours in words.items()}
    return lambda cell: words.get(cell, loose.get(unaccented(cell), cell)) if words else cell


def _core(name: str) -> tuple[str, ...]:
    return tuple(word for word in name.split() if word not in IDLE_WORDS)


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


def members_named(table: RawTable, text: str, alone: bool = True) -> list[Member]:
    """Each thing that the text may name. Among other words, a number or a plate's letters is no province."""
    found = []
    for dimension in table.dimensions:
        # One or two letters would more often be a unit than a plate code.
        if dimension is PROVINCE and ((len(text) < 3 and text.isalpha()) or not (alone or named_place(text))):
            continue
        spelt_out = dimension.closed or (dimension is EURO_STANDARD and fold(text).startswith("euro"))
        if spelt_out and read_key(dimension, text):
            found.append((dimension.name, text))
    return found + [(aspect.name, text) for aspect in aspects_of(table) if aspect.find(text)]


def read_label(table_name: str, text: str) -> tuple[Label, ...]:
    """The ways to read `Parque Turismos`, `Camión Otros`, `Mezcla en caliente (kt)`, `POB17` or `Total`."""
    return _read_label(table_name, text, vocabulary.latest_year())


@lru_cache(maxsize=16384)
def _read_label(table_name: str, text: str, _latest_year: int) -> tuple[Label, ...]:
    """What counts as a year differs in a projection, so the last possible one is part of what is remembered."""
    table, text = RAW_TABLES[table_name], single_spaced(without_mark(text))
    if not text or not table.measures:
        return ()
    says_spain = any(map(SPAIN.fullmatch, fold(text).split()))
    if _TOTAL_HEADERS.fullmatch(fold(text)):
        return (Label(says_total=True, says_spain=says_spain),)
    if members := members_named(table, text):
        return tuple(Label(members=(member,)) for member in members)
    if not text.isdigit() and (unit := find_unit(text)) and unit.base != "count":
        # Outside a table of lengths, `m` is more likely a sex.
        return (Label(unit=unit),) * (text != "m" or any(measure.unit == "km" for measure in table.measures))
    if "/" in text and find_unit(text):
        return (Label(unit=find_unit(text)),)
    text, year = _without_year(text) if YEAR in table.dimensions else (text, ())
    name, unit = split_unit(text)
    if not (name or unit or year):
        return ()
    start = Label(unit=unit, members=year, says_total="total" in name, says_spain=says_spain)
    return tuple(islice(_phrases(table, _core(name), start), _MOST_READINGS))


def _without_year(text: str) -> tuple[str, tuple[Member, ...]]:
    plain = unaccented(text)
    if short := _SHORT_YEAR.fullmatch(plain):
        return short[1], ((YEAR.name, f"{'19' if short[2] >= '50' else '20'}{short[2]}"),)
    for pattern in (*vocabulary.DATES, _YEAR_IN_NAME):
        if (found := pattern.search(plain)) and YEAR.find(when := found[1 if pattern is _YEAR_IN_NAME else 0]):
            source = text if len(text) == len(plain) else plain  # Its case tells Mt from mt.
            before = re.sub(r"\b(a|al|at|on)\s*$", "", source[: found.start()], flags=re.IGNORECASE)
            return f"{before} {source[found.end() :]}".strip(), ((YEAR.name, when),)
    return text, ()


def _phrases(table: RawTable, words: tuple[str, ...], so_far: Label) -> Iterator[Label]:
    """Each way to cut the words into one measure and members of different dimensions, long phrases first."""
    if not words:
        yield so_far
    for cut in range(min(len(words), 6), 0, -1):
        if not so_far.measures and (measures := spellings(table.name).get(words[:cut])):
            yield from _phrases(table, words[cut:], replace(so_far, measures=measures))
        alone = not so_far.members and (cut == len(words) or words[cut:] in spellings(table.name))
        for member in members_named(table, " ".join(words[:cut]), alone):
            if member[0] not in so_far.names:
                yield from _phrases(table, words[cut:], so_far.adding(member))


def units_in(table: RawTable, texts: Sequence[str]) -> Label | None:
    """The unit that the labels over a column state, whatever else they say. None if they state two."""
    plain = (without_mark(text) for text in texts if not (text.isdigit() or members_named(table, text)))
    return _together([Label(unit=find_unit(text) or split_unit(text)[1]) for text in plain])


def stacked(readings: Sequence[Sequence[Label]]) -> list[Label]:
    """The ways to read labels that stand one above the other."""
    return [label for choice in islice(product(*readings), 256) if (label := _together(choice))]


def _together(parts: Sequence[Label]) -> Label | None:
    members: dict[str, str] = {}
    for name, text in (member for part in parts for member in part.members):
        if name in members and name not in BY_NAME:
            return None
        members[name] = f"{members[name]} and {text}" if name in members else text
    named = [part.measures for part in parts if part.measures]
    measures = tuple(name for name in (named[0] if named else ()) if all(name in others for others in named))
    # A unit with a multiplier is the more exact of two, and a bare multiplier takes the other's base.
    units = sorted({part.unit for part in parts if part.unit}, key=lambda unit: (not unit.exponent, not unit.base))
    bases, exponents = ({getattr(unit, name) for unit in units} - {"", 0} for name in ("base", "exponent"))
    if (named and not measures) or len(bases) > 1 or len(exponents) > 1:
        return None
    unit = replace(units[0], base="".join(bases)) if units else None
    says = (any(part.says_total for part in parts), any(part.says_spain for part in parts))
    return Label(measures, unit, tuple(members.items()), *says)


def measures_named_in(table: RawTable, text: str) -> list[Measure]:
    """The measures that a title or a file name mentions, by its longest mention."""
    words = f" {' '.join(_core(split_unit(text)[0]))} "
    mentions = [" ".join(core) for core in spellings(table.name) if f" {' '.join(core)} " in words]
    longest = [one for one in mentions if not any(one != other and one in other for other in mentions)]
    found = {name for mention in longest for name in spellings(table.name)[tuple(mention.split())]}
    return [measure for measure in table.measures if measure.name in found]
