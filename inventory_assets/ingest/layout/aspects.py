"""Ways to split a figure that no clean table keeps, such as by sex. Only their whole may be used."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from inventory_assets.model.declarations.datasets import POPULATION, ROAD_LENGTH
from inventory_assets.model.declarations.raw_table import RawTable
from inventory_assets.model.wording.text import fold


@dataclass(frozen=True)
class Aspect:
    name: str
    headers: str = ""
    """The pattern of a column's name."""
    members: Mapping[str, str] = field(default_factory=dict, compare=False)
    """The pattern of each member that is known without a header."""
    whole: frozenset[str] = frozenset()
    """The members that add up to the total."""
    adds_up: bool = False
    """Whether the members of its column are added when it has no total, whichever they are."""
    is_period: bool = False
    """Whether its members divide a year, so that all of them add up to a flow, and never to a stock."""

    @property
    def word(self) -> str:
        """How a recipe calls it."""
        return self.name.split(" or ")[0].replace(" ", "_")

    def is_named(self, header: str) -> bool:
        return bool(re.search(self.headers, fold(header)))

    def find(self, text: str) -> str | None:
        return next((member for member, pattern in self.members.items() if re.fullmatch(pattern, fold(text))), None)


SPAIN = re.compile(r"espana|spain")
"""The whole as a place, and a part as a birthplace."""

_BORN = r"(nacid[oa]s?|born)( en| in)?"
SEX = Aspect(
    "sex",
    r"^(sexo|sex|genero|gender)$",
    {"men": r"hombres?|varon(es)?|males?|men|masculin[oa]", "women": r"mujer(es)?|females?|women|femenin[oa]"},
    frozenset({"men", "women"}),
)
ORIGIN = Aspect(
    "nationality or place of birth",
    r"\b(nacionalidad|nationality|citizenship|nacimiento|birth|birthplace)\b",
    {
        "Spanish": rf"(nacionalidad )?espanol(a|es|as)?|spanish|spaniards|nationals|{_BORN} (espana|spain)|native born",
        "foreign": rf"(nacionalidad |{_BORN} (el )?)?extranjer[oa]s?|foreign(ers| born)?|({_BORN} )?abroad|inmigrantes",
        "from one region": r"africa|asia|oceania|america( \w+){0,3}|sudamerica|(resto de )?europa|union europea",
    },
    frozenset({"Spanish", "foreign"}),
)
_YEARS_OLD = r"(anos?|years?)( y mas| o mas| or over| and over)?"
AGE = Aspect(
    "age",
    r"\b(edad|edades|age)\b|^antiguedad$",
    {
        "one age group": rf"((de|from|hasta|mas de|menos de|less than) )?\d{{1,3}}( (a |to |y )?(\d{{1,3}}|mas))? "
        rf"{_YEARS_OLD}|(menores|mayores)( de)? (\d{{1,3}}|edad)"
    },
)
ROAD_TYPE = Aspect(
    "road type",
    r"^(tipo (de )?via|road type)$",
    {"one road type": r"auto(pista|via)s?( de peaje| libres)?|(carreteras )?convencional(es)?|gran capacidad"},
    adds_up=True,
)
PLACE = Aspect("municipality", r"^(municipios?|municipality|islas?|cmun)$", adds_up=True)
COUNTRY = Aspect("country", r"\b(pais|country)\b")
_MONTHS = ["ene|jan", "feb", "mar", "abr|apr", "may", "jun", "jul", "ago|aug", "sep|set", "oct", "nov", "dic|dec"]
_QUARTERS = ["i|primer|first", "ii|segundo|second", "iii|tercer|third", "iv|cuarto|fourth"]
MONTH = Aspect(
    "month",
    r"\b(mes|month)\b",
    {str(n): rf"(\d{{4}} ?)?(m?0?{n}|({start})[a-z]*)( (de )?\d{{4}})?" for n, start in enumerate(_MONTHS, 1)},
    frozenset(map(str, range(1, 13))),
    is_period=True,
)
QUARTER = Aspect(
    "quarter",
    r"\b(trimestre|quarter)\b",
    {str(n): rf"(\d{{4}} ?)?([tq] ?)?({n}|{word})( ?(t|trimestre|quarter))?" for n, word in enumerate(_QUARTERS, 1)},
    frozenset("1234"),
    is_period=True,
)
SUBSET = Aspect("breakdown", r"\b(secciones|breakdown|tamano del? municipios?|estado civil)\b")
STICKER = Aspect(
    "environmental label",
    r"^distintivo( (medio)?ambiental)?$",
    {"one label": r"(distintivo|etiqueta) ((medio)?ambiental )?(eco|cero|b|c|0)|sin distintivo"},
)
REMARK = Aspect("remark")
"""A text column that the reader does not know."""

_NAMED = (SEX, ORIGIN, AGE, ROAD_TYPE, PLACE, COUNTRY, MONTH, QUARTER, SUBSET, STICKER)
BY_NAME = {aspect.name: aspect for aspect in _NAMED}
BY_WORD = {aspect.word: aspect for aspect in (*_NAMED, REMARK)}


def aspect_named(header: str) -> Aspect | None:
    return next((aspect for aspect in _NAMED if aspect.is_named(header)), None)


def aspects_of(table: RawTable) -> tuple[Aspect, ...]:
    """Those whose members mean something for this table. `Española` over asphalt is nobody's nationality."""
    return (SEX, ORIGIN, AGE) if table is POPULATION else (ROAD_TYPE,) if table is ROAD_LENGTH else (SEX,)
