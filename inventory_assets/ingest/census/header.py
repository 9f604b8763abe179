"""The header of a census: whether a file has one, and where the needed columns are."""

import re
from dataclasses import dataclass
from functools import cached_property

from inventory_assets.model.errors import InputError, Problem
from inventory_assets.model.names.vocabulary import identifier
from inventory_assets.model.wording.text import decode

PROVINCE, TYPE, EU_CATEGORY = "PROVINCIA", "SUBTIPO_DGT", "CAT_EURO"
LEGAL_MASS, TECHNICAL_MASS = "PESO_MAX", "MMTA"
PROPULSION, ELECTRIC, EURO, STANDING = "PROPULSION", "CATELECT", "EMISIONES_EURO", "PLAZAS_PIE"
COLUMNS = (PROVINCE, TYPE, EU_CATEGORY, LEGAL_MASS, TECHNICAL_MASS, PROPULSION, ELECTRIC, EURO, STANDING)
START_BYTES = 65_536
USE_THE_ORIGINAL = "Use the file as DGT publishes it."

_TELLTALES = {TYPE, EU_CATEGORY, LEGAL_MASS, TECHNICAL_MASS, ELECTRIC, EURO, "TIPO_DGT", "FEC_PRIM_MATR"}
_SEARCHED_LINES = 20


@dataclass(frozen=True)
class Header:
    names: list[str]
    separator: str
    row: int
    line_end: str
    wide_encoding: str | None
    """UTF-16 or UTF-32. In the other encodings, codes and separators are the same bytes."""

    @cached_property
    def positions(self) -> dict[str, int]:
        return {column: self.names.index(column) for column in COLUMNS if column in self.names}


def _wide_encoding(start: bytes) -> str | None:
    try:
        _, encoding = decode(start[:64])
    except UnicodeError:
        return None
    return encoding if encoding.startswith(("utf-16", "utf-32")) else None


def find_header(start: bytes) -> Header | None:
    """The first line that names two columns which only a census has."""
    wide = _wide_encoding(start)
    text = start.decode(wide or "utf-8", "replace")
    line_end = "\r" if text.count("\r") > 2 * text.count("\n") else "\n"
    for row, line in enumerate(text.split(line_end)[:_SEARCHED_LINES], start=1):
        separator = max("|\t;,", key=line.count)
        # Latin-1 accents arrive as replacement marks, and only PROPULSIÓN can have one.
        cells = re.sub("(?i)propulsi\ufffdn", PROPULSION, line).split(separator)
        names = [identifier(cell).upper() for cell in cells]
        if len(_TELLTALES.intersection(names)) >= 2:
            return Header(names, separator, row, line_end, wide)
    return None


def check_header(header: Header, name: str) -> None:
    needed = [(PROVINCE,), (TYPE,), (LEGAL_MASS, TECHNICAL_MASS)]
    causes = [f"lacks the column {' or '.join(one)}" for one in needed if not set(one) & set(header.names)]
    causes += [f"has the column {column} twice" for column in COLUMNS if header.names.count(column) > 1]
    if causes:
        raise InputError(*(Problem(name, cause, USE_THE_ORIGINAL, row=header.row) for cause in causes))
