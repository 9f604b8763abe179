"""The key of an input value, as a reader is shown it."""

import re
from itertools import groupby

from inventory_assets.model.declarations.datasets import PARAMETER_UNITS, RAW_TABLES
from inventory_assets.model.names import vocabulary
from inventory_assets.model.names.pollutants import POLLUTANTS
from inventory_assets.model.names.provinces import provinces
from inventory_assets.model.wording.messages import phrases
from inventory_assets.model.wording.words import in_words

_KNOWN = {
    *(measure.name for table in RAW_TABLES.values() for measure in table.measures),
    *(*POLLUTANTS, *PARAMETER_UNITS, *vocabulary.DRIVING_MODES, *vocabulary.OWNERS, *vocabulary.COMBUSTION_FUELS),
    *("electric", "hybrid", "roofing"),
}


def key_in_words(label: str, table: str) -> str:
    """`mileage_km 2019 bus` is `mileage, 2019, buses`. A name such as `Alcalá de Henares` stays whole."""
    parts: list[str] = []
    for stand_alone, words in groupby(label.split(), _stands_alone):
        text = " ".join(words)
        parts += text.split() if stand_alone else [text]
    if table in RAW_TABLES and vocabulary.PROVINCE in RAW_TABLES[table].dimensions and "community" not in table:
        parts = [piece for part in parts for piece in _with_its_province(part)]
    return phrases(parts)


def _with_its_province(words: str) -> list[str]:
    """A province's code comes before the name of a class, a town or a road."""
    code, _space, rest = words.partition(" ")
    return [provinces()[code].name, rest] if code in provinces() and not re.match(r"t\b", rest) else [words]


def _stands_alone(word: str) -> bool:
    return word in _KNOWN or in_words(word) != word or bool(re.fullmatch(r"(19|20)\d\d", word))
