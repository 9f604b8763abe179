"""Units as tables write them. Every conversion is a power of ten, so none adds a rounding error."""

import re
import unicodedata
from dataclasses import dataclass, replace
from functools import lru_cache

from inventory_assets.model.names.pollutants import find_pollutant
from inventory_assets.model.wording.text import fold

GRAMS_PER_TONNE = 1e6
FRACTION = "fraction"


@dataclass(frozen=True)
class Unit:
    """A number in this unit, times ten to the `exponent`, is in `base`. No base: a bare multiplier."""

    base: str
    exponent: int = 0
    basis: str = ""
    """The pollutant that a fraction is of, as in `% of PM2.5`."""


def _words(table: dict[str, Unit]) -> dict[str, Unit]:
    return {word: unit for words, unit in table.items() for word in words.split()}


_MULTIPLIERS = _words(
    {
        "miles mil milers milleiros thousand thousands x1000 1000 000": Unit("", 3),
        "millones millon milions millons million millions mill mio": Unit("", 6),
        "billion": Unit("", 9),
    }
)
_BASES = _words(
    {
        "t tn tm ton tons tonne tonnes tonelada toneladas tones mg": Unit("t"),
        "kg kilos kilogramos": Unit("t", -3),
        "g": Unit("t", -6),
        "kt gg ktonnes kilotonnes kilotoneladas": Unit("t", 3),
        "mt": Unit("t", 6),
        "m2 sqm": Unit("m2"),
        "m3": Unit("m3"),
        "litres litros": Unit("m3", -3),
        "gj": Unit("GJ"),
        "tj": Unit("GJ", 3),
        "km kms kilometros kilometres kilometers vkm": Unit("km"),
        "mkm": Unit("km", 6),
        "metros metres meters": Unit("km", -3),
        "% pct percent porcentaje": Unit(FRACTION, -2),
        "ppm": Unit(FRACTION, -6),
        "fraction fraccion": Unit(FRACTION),
        "unidades units uds personas people": Unit("count"),
    }
)
# Only as a whole cell or in brackets: in a Spanish title, `ha` is a verb. A capital `M` may be millions.
_ALONE = _words({"ha hectare hectares hectarea hectareas": Unit("m2", 4), "km2": Unit("m2", 6)})
_METRES = Unit("km", -3)
_A_DAY = re.compile(r"veh(iculos|icles|s)? (al |por |per |a )?(dia|day|d)")
_COUNTED = _words(
    {"vehicles vehiculos habitantes habitante hab inhabitants inhabitant person persons persona capita": Unit("count")}
)
_GRAMS = {"ng": -9, "ug": -6, "μg": -6, "mg": -3, "g": 0, "kg": 3, "t": 6}
_PHRASES = (
    (r"\b(miles de millones|mil millones|thousand millions?)\b", "billion"),
    (r"\b(metros cuadrados|square met(re|er)s|m 2)\b", "m2"),
    (r"\bx 1000\b", "thousand"),
    (r"\bveh(icle|iculos?)? km\b", "km"),
)
_ALSO_COUNTED = ("veh", "vehicle", "vehículos", "kilómetros", "m²", "m³")
# A power without its superscript counts only alone or before a unit, as `Tabla 10.3` and `SO-106` are none.
_BEFORE_A_UNIT = rf"[ _]*(de )?({'|'.join(map(re.escape, (*_BASES, *_COUNTED, *_ALSO_COUNTED)))})(?![a-z])"
_POWER = re.compile(
    rf"(?<![\d.,-])(x ?)?10 ?(?:(?P<raised>[³⁶]|(?:\^|\*\*|e\+?) ?[36])(?!\d)|_?(?P<flat>[36])(?={_BEFORE_A_UNIT}))"
    r"|(?:^|[(\[]|\bx ?)10[ _]?(?P<alone>[36])(?:$|[)\]])",
    re.IGNORECASE,
)
# What the guidebook says a factor is per. `g/kg fuel` or `g/Mg bitumen` is per something else, and stays unknown.
_PRODUCT = re.compile(
    r"( (of|de))?( (asphalt|asfalto|hot mix|mezcla|shingles?|roofing|product|producto))+( (produced|producid[oa]))?$"
)
_PER_VEHICLE = re.compile(r"/ ?veh(icles?|[ií]culos?)?\.?(?= ?/|$)", re.IGNORECASE)
_PER_YEAR = re.compile(r"(/[^/]+?) ?/ ?(year|yr|a[ñn]o|a)$", re.IGNORECASE)
"""Every activity is a year's."""
FILLER = frozenset({"de", "del", "en", "in", "of", "the", "la", "el", "n", "no", "num", "numero", "number"})


def _power_in_words(power: re.Match[str]) -> str:
    return " thousand " if (power["raised"] or power["flat"] or power["alone"])[-1] in "3³" else " million "


@lru_cache(maxsize=4096)
def split_unit(text: str) -> tuple[str, Unit | None]:
    """A header's name without its unit and filler words, and that unit.

    Two different units in one header are left in the name, which then matches nothing.
    """
    for pattern in (r"[(\[ _]([a-zA-Zµμ]+/[a-zA-Z]+)[)\]]?$", r"[(\[]([^()\[\]]+)[)\]]$"):
        if (tail := re.search(pattern, text)) and (unit := _factor_unit(tail[1]) or _alone(tail[1])):
            return split_unit(text[: tail.start()])[0], unit
    if text.endswith("_m") and not split_unit(text[:-2])[1]:
        return split_unit(text[:-2])[0], _METRES
    folded = fold(re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", _POWER.sub(_power_in_words, text)))
    for pattern, word in _PHRASES:
        folded = re.sub(pattern, word, folded)
    words = [word for word in folded.split() if word not in FILLER]
    multipliers = [_MULTIPLIERS[word] for word in words if word in _MULTIPLIERS]
    bases = {_BASES[word] for word in words if word in _BASES}
    if len(multipliers) > 1 or len(bases) > 1 or not (multipliers or bases):
        return " ".join(words), None
    base = bases.pop() if bases else Unit("")
    name = " ".join(word for word in words if word not in _MULTIPLIERS and word not in _BASES)
    return name, Unit(base.base, base.exponent + sum(unit.exponent for unit in multipliers))


@lru_cache(maxsize=4096)
def find_unit(text: str) -> Unit | None:
    """The unit that a whole cell names."""
    text = _with_slashes(text).strip().strip("()[]").removesuffix(" I-TEQ")
    if text in ("1", "km/h", "h/km"):
        return Unit(text)
    if (power := re.fullmatch(r"1e(-?\d\d?) (.+)", text)) and (unit := find_unit(power[2])):
        return replace(unit, exponent=unit.exponent + int(power[1]))
    if (unit := _alone(text) or _factor_unit(text)) or "/" in text:
        return unit
    name, unit = split_unit(text)
    if name in _COUNTED:
        return Unit("count", unit.exponent if unit else 0)
    return None if name else unit


def _alone(text: str) -> Unit | None:
    return _METRES if text in ("m", "m.") else Unit("count") if _A_DAY.fullmatch(fold(text)) else _ALONE.get(fold(text))


def unit_name(unit: Unit) -> str:
    """Words that `find_unit` reads as this unit."""
    base, of = unit.base.replace("count", "units"), f" of {unit.basis}" * bool(unit.basis)
    names = [base, "m", "kt", "Mt", "kg", "%", "ppm", "ha", *(mass + base[1:] for mass in _GRAMS)]
    names += [f"{times} {base}".strip() for times in ("thousand", "million", "billion")]
    return next((name + of for name in names if find_unit(name + of) == unit), f"1e{unit.exponent} {base}{of}")


def _with_slashes(text: str) -> str:
    """`g km-1 vehicle-1`, as the guidebook writes it, is `g/km/vehicle`."""
    text = re.sub("[−–]", "-", unicodedata.normalize("NFKC", text))
    return re.sub(r"[ .·*]+([a-zA-Z]+[23]?) ?\^?-1\b", r"/\1", text)


def _factor_unit(text: str) -> Unit | None:
    """Grams per base unit of activity, or a fraction of another pollutant."""
    text = _with_slashes(text)
    if share := re.fullmatch(r"(%|ppm|fraction|fracci[oó]n)(?: ?wt\.?)? ?(?:of |del? )?(.*?)\*?", text, re.IGNORECASE):
        basis = find_pollutant(share[2]) if share[2] else ""
        return None if basis is None else Unit(FRACTION, _BASES[fold(share[1])].exponent, basis)
    above, _, below = (part.strip() for part in _PER_YEAR.sub(r"\1", _PER_VEHICLE.sub("", text)).partition("/"))
    above = above.removesuffix("I-TEQ").strip()
    grams = 6 if above == "Mg" else _GRAMS.get(fold(above))
    if grams is None or not below or "/" in below:
        return None
    activity = find_unit(below) or find_unit(_PRODUCT.sub("", fold(below)))
    if activity is None or activity.base in ("", FRACTION):
        return None
    return Unit(f"g/{activity.base}", grams - activity.exponent)
