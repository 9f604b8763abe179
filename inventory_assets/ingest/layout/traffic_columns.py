"""Guess the columns that only traffic counts have."""

import re

from inventory_assets.ingest.layout.labels import Label
from inventory_assets.ingest.layout.roles import Layout
from inventory_assets.model.names.units import FRACTION, Unit
from inventory_assets.model.names.vocabulary import SECTION
from inventory_assets.model.wording.text import fold

_OF_A_ROAD = {
    "road": r"carretera|road|via|ctra",
    "from_km": r"((p ?k|km) ?(de )?(ini|inicio|inicial|origen)|(from|start) km)( km| m)?",
    "to_km": r"((p ?k|km) ?(de )?(fin|final)|(to|end) km)( km| m)?",
}
_PERCENT, _HEAVY = r"(%|pct|porcentaje|percent(age)?)", r"((imd|veh|vehiculos) )?(pesados|pesants|heavy( vehicles)?)"
_HEAVY_SHARE = re.compile(rf"(imd )?{_PERCENT} (de |of )?{_HEAVY}( %)?|{_HEAVY} {_PERCENT}")
_DAILY_LIGHT = re.compile("(imd|aadt) (ligeros|light)")


def take_traffic_columns(layout: Layout) -> None:
    """A road and its posts, and the figures that stand in for heavy vehicles. Each is taken only where it is needed."""
    found = {at: fold(layout.header[at]) for at in (*layout.unknown, *layout.ratios) if layout.sample(at)}
    roles = {role: at for role, words in _OF_A_ROAD.items() for at, name in found.items() if re.fullmatch(words, name)}
    measures = {name for label in layout.values.values() for name in label.measures}
    has_sections = SECTION in layout.keys.values()
    if len(roles) == len(_OF_A_ROAD) and not (has_sections and measures & {"length_km", "traffic_km"}):
        layout.roles |= roles
    elif has_sections and "road" in roles:
        layout.roles["road"] = roles["road"]
    for at, name in found.items():
        if _HEAVY_SHARE.fullmatch(name) and not measures & {"daily_heavy", "heavy_traffic_km"}:
            layout.values[at] = Label(("heavy_share",), Unit(FRACTION, -2))
        elif _DAILY_LIGHT.fullmatch(name) and len(measures & {"daily_heavy", "daily_vehicles"}) == 1:
            layout.values[at] = Label(("daily_light",))
    layout.unknown = [at for at in layout.unknown if at not in layout.used]
    layout.ratios = [at for at in layout.ratios if at not in layout.used]
