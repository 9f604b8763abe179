"""Spain's 52 provinces, and the ways people write them."""

import csv
import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from inventory_assets.model.errors import WrongCallError, suggest
from inventory_assets.model.wording.text import fold

CANARY_ISLANDS = ("35", "38")
REGION = "region:"
"""Prefix of an autonomous community of several provinces, which tables list as a subtotal. `+` joins several."""

_SHORTEST_CUT_NAME = 8
_MORE_SPELLINGS = {
    "07": ["Illes Baleares", "Balears", "ES530"],
    "15": ["Coruña", "Corunna"],
    "26": ["Logroño"],
    "28": ["Comunidad de Madrid"],
    "30": ["Región de Murcia"],
    "31": ["Nafarroa", "Navarre", "Comunidad Foral de Navarra"],
    "33": ["Principado de Asturias", "P. de Asturias"],
    "35": ["Palmas", "ES701"],
    "38": ["Tenerife", "S.C. Tenerife", "S.C. de Tenerife", "Santa Cruz Tenerife", "Sta. Cruz Tenerife", "ES702"],
    "41": ["Seville"],
    "48": ["Biscay"],
}
_MORE_REGIONS = {"09": ["Catalunya"], "10": ["Comunidad Valenciana", "C. Valenciana"], "16": ["Euskadi"]}


@dataclass(frozen=True)
class Province:
    code: str
    name: str
    region_code: str
    region: str
    area_km2: float
    centre: tuple[float, float]
    """Longitude and latitude."""
    spellings: tuple[str, ...]
    plates: tuple[str, ...]
    nuts2: str
    islands: tuple[str, ...]
    """Their NUTS 3 codes, where the province has none of its own."""


@cache
def provinces() -> dict[str, Province]:
    with Path(__file__).with_name("provinces.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    return {row["province_code"]: _province(row) for row in rows}


def _province(row: dict[str, str]) -> Province:
    code = row["province_code"]
    names = [row["name_common"], row["name_ine"], *row["other_spellings"].split(";")]
    names += [half for name in names for half in name.split("/")] + _MORE_SPELLINGS.get(code, [])
    if ";" not in row["nuts3"]:  # An island's code is not its province's.
        names.append(row["nuts3"])
    return Province(
        code=code,
        name=row["name_common"],
        region_code=row["ccaa_code"],
        region=row["ccaa_name"],
        area_km2=float(row["area_km2"]),
        centre=(float(row["centre_lon"]), float(row["centre_lat"])),
        spellings=tuple(dict.fromkeys(filter(None, names))),
        plates=tuple(row["dgt_letters"].split(";")),
        nuts2=row["nuts2"],
        islands=tuple(row["nuts3"].split(";")) if ";" in row["nuts3"] else (),
    )


def members(region_code: str) -> list[str]:
    return [province.code for province in provinces().values() if province.region_code in region_code.split("+")]


def provinces_in(place: str) -> list[str]:
    """Of a place as `find_place` gives it."""
    return members(place.removeprefix(REGION)) if place.startswith(REGION) else [place]


def community_name(region_code: str) -> str:
    return ", ".join(regions()[code] for code in region_code.split("+"))


@cache
def _by_name() -> dict[str, str]:
    names = {"ceuta y melilla": f"{REGION}18+19"}
    for province in provinces().values():
        alone = len(members(province.region_code)) == 1
        for name in (province.region, province.nuts2, *_MORE_REGIONS.get(province.region_code, [])):
            names[fold(name)] = province.code if alone else REGION + province.region_code
        names |= {fold(name): province.code for name in province.spellings}
    return names


def regions() -> dict[str, str]:
    """The name of each autonomous community, by INE's code."""
    return dict(sorted({province.region_code: province.region for province in provinces().values()}.items()))


def find_region(text: str) -> str | None:
    """A number is the community's code here, not a province's. A province that is one by itself serves too."""
    if text.strip().isdecimal():
        return code if (code := text.strip().zfill(2)) in regions() else None
    place = find_place(text) or ""
    if place in provinces():
        code = provinces()[place].region_code
        return code if members(code) == [place] else None
    return code if (code := place.removeprefix(REGION)) in regions() else None


def region_called(text: str | None) -> str | None:
    """The code of the community that an option names, if it is given."""
    if text is not None and find_region(text) is None:
        names = (name.partition(",")[0] for name in regions().values())
        raise WrongCallError(f"{text!r} is not an autonomous community. {suggest(text, names)}")
    return find_region(text) if text else None


def find_place(text: str) -> str | None:
    """The code of a province, `REGION` and the code of a community, or None."""
    if number := re.fullmatch(r"(\d{1,2})(?:[.,]0+)?", text):
        return number[1].zfill(2) if number[1].zfill(2) in provinces() else None
    numbered = re.fullmatch(r"(\d{1,2})[\s.:-]+(\D.*)", text)
    place = _find_name(numbered[2] if numbered else text)
    if place is None or numbered is None:
        return place
    # A number that contradicts the name is a mistake in one of the two.
    allowed = {place.removeprefix(REGION)}
    if place in provinces() and len(members(provinces()[place].region_code)) == 1:
        allowed.add(provinces()[place].region_code)
    return place if numbered[1].zfill(2) in allowed else None


def named_place(text: str) -> str | None:
    """A place by its whole name. A number or a plate's letters may be something else in running text."""
    return _by_name().get(fold(text))


def _find_name(text: str) -> str | None:
    name = fold(text)
    if name in _by_name():
        return _by_name()[name]
    if len(name) >= _SHORTEST_CUT_NAME:
        starting = {place for known, place in _by_name().items() if known.startswith(name)}
        return starting.pop() if len(starting) == 1 else None
    return next((p.code for p in provinces().values() if text.upper() in p.plates), None)


def find_province(text: str) -> str | None:
    place = find_place(text.strip())
    return place if place in provinces() else None


def is_coded_province(text: str) -> bool:
    """`42 Soria`, as against its capital `42173 Soria`."""
    return bool(re.match(r"\d\d \D", text) and find_province(text))


def province_names() -> list[str]:
    return [province.name for province in provinces().values()]


def listed(codes: list[str]) -> str:
    return ", ".join(f"{code} {provinces()[code].name}" for code in sorted(codes))
