"""The English for the identifiers of tables and settings, none of which stands in a sentence."""

import re
from functools import lru_cache

_WORDS = {
    "passenger_car": "passenger cars",
    "light_duty": "light-duty vehicles",
    "heavy_duty": "heavy-duty vehicles",
    "heavy_base": "the base of lorries and buses",
    "bus": "buses",
    "moped": "mopeds",
    "motorcycle": "motorcycles",
    "van": "vans",
    "lorry": "lorries",
    "van_or_lorry": "vans and lorries",
    "tractor_unit": "tractor units",
    "plug_in_hybrid": "plug-in hybrid",
    "batch": "batch mix",
    "continuous": "continuous mix",
    "cutback": "cutback asphalt",
    "cutback_t": "cutback asphalt",
    "roofing_t": "roofing production",
    "roofing_m2": "roofing production",
    "state_roads": "State roads",
    "none": "no abatement",
    "stand_in": "stand-in",
    "interpolate": "interpolation",
    "carry_forward": "carrying forward",
    "trend": "a trend",
    "surrogate": "a surrogate",
    "overlap": "an overlap",
}
_IDENTIFIER = re.compile(r"[a-z][a-z0-9]*(_[a-z0-9]+)+")
_UNIT = re.compile(r"(_t|_kt|_kg|_km|_m2|_ha|_m3|_gj|_tj)$")
_FLEET = re.compile(r"the (\w+) fleet")


@lru_cache(maxsize=4096)
def in_words(text: str) -> str:
    """`brake_wear` is `brake wear`, and a user's `crushed_stone_t` is `crushed stone`. Other text stays as it is."""
    if fleet := _FLEET.fullmatch(text):
        return f"the fleet of {' and '.join(map(in_words, fleet[1].split('_and_')))}"
    return _WORDS.get(text) or (_UNIT.sub("", text).replace("_", " ") if _IDENTIFIER.fullmatch(text) else str(text))
