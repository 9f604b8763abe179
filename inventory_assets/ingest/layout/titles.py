"""Text around a table. A member that it names qualifies the values or stops the file, and is never just a title."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from inventory_assets.ingest.layout import aspects, labels
from inventory_assets.ingest.layout.aspects import Aspect
from inventory_assets.ingest.layout.roles import Layout, Title
from inventory_assets.model.declarations.datasets import FLEET, POPULATION, RAW_TABLES, ROAD_LENGTH
from inventory_assets.model.declarations.raw_table import Measure, RawTable
from inventory_assets.model.names import vocabulary as words
from inventory_assets.model.names.provinces import named_place
from inventory_assets.model.names.units import FILLER, Unit, split_unit
from inventory_assets.model.names.vocabulary import PROVINCE, YEAR, Dimension, find_year, spoken
from inventory_assets.model.wording.messages import Phrase, sentences
from inventory_assets.model.wording.messages import message as _
from inventory_assets.model.wording.text import fold

_CLAUSE_END = re.compile(r"[;:()\[\]|]|[.,](?=\s|$)|\s[-–—]\s")
_SOURCE_LINE = re.compile(r"(fuentes?|sources?|elaboracion|copyright)\b.*|notas?|notes?")
_INSTITUTION = re.compile(r"\b(ministerio|ministry|secretaria|direccion general|instituto|asociacion|observatorio)\b")
_INSTITUTION_NAME = re.compile(r"movilidad y agenda urbana|secretaria de estado|asociacion espanola")
_PLACE_AND_DATE = re.compile(r"\w+, (\d+ de )?\w+( de)? \d{4}")
_INCLUDING = re.compile(r"\b(inclu[iy]\w+|includ\w+|incl)\b.*")
_ONLY = re.compile(r"\b(solo|solamente|unicamente|exclusivamente|only)\b")
_AND = re.compile(r"\b(y|e|and)\b")
_FLOW = re.compile(r"\b(matriculaciones|bajas|transferencias|registrations|nacimientos|defunciones|births|deaths)\b")
_JOINING = "a al las los y e and por by segun for tabla table cuadro datos data nota notas note notes solo only"
_PLAIN = "nacional distribuidos vias via red vehiculos vehicles tipo tipos modo trafico conduccion driving roads"
_IDLE = (FILLER - {"no"}) | labels.IDLE_WORDS | set(f"{_JOINING} {_PLAIN}".split())
_EVERYDAY = {"otros", "otro", "other", "unknown", "desconocido", "pc", "van", "tractor", "electricidad", "electricity"}
_ALSO_A_PLACE = {"provincial", "regional", "autonomica", "autonomicas", "ccaa", "comunidades autonomas"}
_ALSO_A_PLACE |= {"comunidad autonoma"}
_BEFORE_AN_OWNER = {"red", "titularidad", "titular", "owner", "carreteras"}
_WHOLES = {
    words.DRIVING_MODE.name: {"urban", "interurban"},  # In everyday Spanish, the second covers rural roads.
    words.OWNER.name: set(words.OWNERS),
    **{aspect.name: set(aspect.whole) for aspect in aspects.BY_NAME.values() if aspect.whole},
}


@dataclass(frozen=True)
class Mention:
    name: str
    """Of the dimension or aspect."""
    member: str
    text: str
    certain: bool
    """Whether its clause says nothing else, such as `except`."""


@dataclass
class Qualifiers:
    members: dict[str, str] = field(default_factory=dict)
    """What holds for every value."""
    stops: list[tuple[Title, str]] = field(default_factory=list)
    """Text that changes what the values mean in a way that the table cannot take, and how."""


def _searched(table: RawTable) -> list[Dimension | Aspect]:
    """What may narrow this table's figures, whether or not the table has a column for it."""
    names = {dimension.name for dimension in table.dimensions}
    found: list[Dimension | Aspect] = [PROVINCE] if YEAR in table.keys else []
    if "category" in names:
        found += [words.FLEET_CLASS if table is FLEET else words.CATEGORY, words.FUEL, words.EURO_STANDARD]
    if "category" in names or table in (POPULATION, ROAD_LENGTH):
        found.append(words.DRIVING_MODE)
    if "category" in names and table.additive:
        found += [aspects.AGE, aspects.STICKER]
    if table is ROAD_LENGTH or ("category" in names and table.additive):
        found.append(words.OWNER)
    return [*aspects.aspects_of(table), *found]


def _member(table: RawTable, searched: Dimension | Aspect, phrase: str, before: list[str]) -> str | None:
    if phrase in _EVERYDAY or (searched is words.EURO_STANDARD and not phrase.startswith("euro ")):
        return None
    if phrase in _ALSO_A_PLACE and not _BEFORE_AN_OWNER & {
        *[word for word in before if word not in (*FILLER, "las")][-1:]
    }:
        return None
    member = named_place(phrase) if searched is PROVINCE else searched.find(phrase)
    return None if (table, member) == (ROAD_LENGTH, "interurban") else member  # Its roads are those between towns.


@lru_cache(maxsize=4096)
def mentions(table_name: str, text: str) -> tuple[Mention, ...]:
    table = RAW_TABLES[table_name]
    searched = _searched(table)
    if _SOURCE_LINE.fullmatch(fold(text)):
        return ()
    if _PLACE_AND_DATE.fullmatch(text):
        searched = [one for one in searched if one is not PROVINCE]
    clauses = (_INSTITUTION_NAME.sub("", _INCLUDING.sub("", fold(clause))) for clause in _CLAUSE_END.split(text))
    found = [one for clause in clauses for one in _in_clause(table, searched, clause)]
    if not found and (owner := words.OWNER.find(text)) and words.OWNER in searched:
        return (Mention(words.OWNER.name, owner, text, True),)
    return tuple(found)


def _in_clause(table: RawTable, searched: list[Dimension | Aspect], clause: str) -> list[Mention]:
    all_words, found, rest, at = clause.split(), [], [], 0
    while at < len(all_words):
        phrases = (" ".join(all_words[at:end]) for end in range(min(at + 6, len(all_words)), at, -1))
        tried = (
            (one.name, _member(table, one, phrase, all_words[:at]), phrase) for phrase in phrases for one in searched
        )
        if hit := next(((name, member, phrase) for name, member, phrase in tried if member), None):
            found.append(hit)
        else:
            rest.append(all_words[at])
        at += len(hit[2].split()) if hit else 1
    left = split_unit(" ".join(rest))[0].split() + [word for word in rest if word == "no"]
    certain = all(word in _plain_words(table.name) or word.isdigit() or len(word) == 1 for word in left)
    return [Mention(*hit, certain) for hit in found]


@lru_cache
def _plain_words(table_name: str) -> frozenset[str]:
    headers = (header for dimension in labels.KNOWN_DIMENSIONS for header in (dimension.name, *dimension.headers))
    measures = {word for spelling in labels.spellings(table_name) for word in spelling}
    return _IDLE | measures | {word for header in headers for word in fold(header).split()}


def _in_the_table(layout: Layout) -> set[str]:
    """A column that is left blank says nothing."""
    blank = {one.name for at, one in (layout.keys | layout.breakdowns).items() if not layout.sample(at)}
    filled = {one.name for one in (layout.keys | layout.breakdowns).values()} - blank
    return filled | layout.across


def qualifiers(layout: Layout, ignored_rows: Collection[int]) -> Qualifiers:
    table, found = layout.table, Qualifiers()
    titles = [title for title in layout.titles if title.row not in ignored_rows]
    if not titles and not layout.sheet.name:
        return found
    given, taken = _in_the_table(layout), {dimension.name for dimension in table.dimensions}
    if not layout.sheet.name.isdigit():
        own = labels.members_named(table, layout.sheet.name)
        found.members = dict([one for one in own if one[0] in taken - given - set(layout.fixed)][:1])
    named: dict[str, list[tuple[Title, Mention]]] = {}
    for title in titles + ([] if found.members else [Title(0, (layout.sheet.name,))]):
        found.stops += [(title, cause) for cause in _other_meanings(layout, title, given)]
        for mention in (one for cell in title.cells for one in mentions(table.name, cell)):
            if mention.name not in given:
                named.setdefault(mention.name, []).append((title, mention))
    for name, each in named.items():
        members, (title, first) = {mention.member for _, mention in each}, each[0]
        what = spoken(name)
        if name in _WHOLES and members >= _WHOLES[name] and len(title.cells) == 1:
            continue
        if name in found.members:
            continue
        if name in taken and len(members) == 1 and all(mention.certain for _, mention in each):
            found.members[name] = first.text
        else:
            listed = ", ".join(dict.fromkeys(repr(mention.text) for _, mention in each))
            found.stops.append((title, narrows(sentences(what, f"({listed})"))))
    return found


def says_no_stock(table: RawTable, text: str, has_ratios: bool = False) -> str:
    """Why a title says that the figures are of another kind. `Población y densidad` names two kinds, so it does not."""
    clauses = [fold(clause) for clause in _CLAUSE_END.split(text)]
    ratios, flows = (
        [re.sub(r"\b(por|by)\b.*", "", one) for one in clauses if found(one)]
        for found in (labels.RATIO.search, _FLOW.search)
    )
    if table.additive and not has_ratios and any(not _AND.search(clause) for clause in ratios):
        return _("says that the figures are ratios or ranks, where amounts are needed")
    if table.reference_day and any(not _AND.search(clause) for clause in flows):
        return _("says that the figures are a year's changes, where a stock is needed")
    return ""


def _other_meanings(layout: Layout, title: Title, given: set[str]) -> Iterator[str]:
    table, text = layout.table, title.text
    if cause := says_no_stock(table, text, has_ratios=bool(layout.ratios)):
        yield cause
    if YEAR in table.details and YEAR.name not in given and title.row and find_year(text):
        yield _("may limit the figures to one year")
    # `Nacionalidad: Marruecos`, or a country over the figures of a table that is by nationality.
    name, *member = title.cells if len(title.cells) > 1 else text.split(":", 1)
    aspect = aspects.aspect_named(name) if member and len(name.split()) <= 3 else None
    if title.over_values and not member and len(layout.titles) > 1:
        member = [text]
        aspect = next(filter(None, (aspects.aspect_named(one.text) for one in layout.titles if one != title)), None)
    whole = any(labels.is_total(one) or (aspect is aspects.COUNTRY and labels.is_nation(one)) for one in member)
    if aspect and aspect.name not in given and fold("".join(member)) and not whole and not mentions(table.name, text):
        yield narrows(Phrase(aspect.name))


def narrows(what: str) -> str:
    return _("may limit the figures to one %(what)s, so they cover only a part", what=what)


def narrowing(layout: Layout, text: str, loosely: bool = False) -> str:
    """What a note or a stray cell limits the figures to. Prose counts only `loosely`, or if it says `only`."""
    loosely |= bool(_ONLY.search(fold(text)))
    found = [one for one in mentions(layout.table.name, text) if one.name not in layout.given]
    partial = [one for one in found if not {m.member for m in found} >= _WHOLES.get(one.name, {""})]
    return next((spoken(one.name) for one in partial if loosely or one.certain), "")


def unit_in(layout: Layout, measures: Sequence[Measure]) -> tuple[Unit, str] | None:
    """A unit for those measures that a title or a name gives, and its text."""
    bases = {measure.unit for measure in measures}
    for text in layout.context:
        unit = split_unit(text)[1]
        # Sheet and file names are too terse for a bare multiplier to be taken as a unit.
        fits = unit and (unit.base in bases or (not unit.base and text in layout.context[:-2]))
        if unit and fits and (unit.exponent or len(bases) > 1):
            return unit, text
    return None


def is_credit(text: str) -> bool:
    return bool(_SOURCE_LINE.fullmatch(fold(text)) or _INSTITUTION.match(fold(text)))


def years_in(texts: list[str]) -> list[str]:
    return sorted({year for text in texts for year in re.findall(r"(?<!\d)(?:19|20)\d\d(?!\d)", text)})


def year_in(context: list[str]) -> str:
    """The one year that the titles and names give. The sheet's own name outranks the others."""
    found = next((years for texts in (context[-2:-1], context) if len(years := years_in(texts)) == 1), [""])
    return find_year(found[0]) or ""
