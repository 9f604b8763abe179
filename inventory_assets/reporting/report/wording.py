"""Numbers and names as the report prints them."""

import math
from collections.abc import Iterable

POLLUTANT_NAMES = {
    "PM2.5": "Fine particles",
    "PM10": "Particles up to 10 µm",
    "TSP": "Total suspended particles",
    "BC": "Black carbon",
    "NMVOC": "Volatile organic compounds",
    "NOx": "Nitrogen oxides",
    "SOx": "Sulphur oxides",
    "CO": "Carbon monoxide",
    "NH3": "Ammonia",
    "Pb": "Lead",
    "Cd": "Cadmium",
    "Hg": "Mercury",
    "As": "Arsenic",
    "Cr": "Chromium",
    "Cu": "Copper",
    "Ni": "Nickel",
    "Se": "Selenium",
    "Zn": "Zinc",
    "DIOX": "Dioxins and furans",
    "BaP": "Benzo(a)pyrene",
    "BbF": "Benzo(b)fluoranthene",
    "BkF": "Benzo(k)fluoranthene",
    "IcdP": "Indeno(1,2,3-cd)pyrene",
    "PAH": "Polycyclic aromatic hydrocarbons",
    "HCB": "Hexachlorobenzene",
    "PCB": "Polychlorinated biphenyls",
}
"""In the report's order."""


def in_report_order(pollutants: Iterable[str]) -> list[str]:
    return sorted(pollutants, key=list(POLLUTANT_NAMES).index)


def amount(value: float, digits: int = 4) -> str:
    """About `digits` significant digits, never with an exponent."""
    decimals = max(0, digits - 1 - math.floor(math.log10(abs(value)))) if value else 0
    text = f"{value:,.{decimals}f}"
    return (text.rstrip("0").rstrip(".") if decimals else text).replace("-", "−")


def signed(value: float, digits: int = 3) -> str:
    return f"{'+' if value > 0 else ''}{amount(value, digits)}"


def words(identifier: str) -> str:
    return identifier.replace("_", " ").capitalize()
