"""Numbers and names as the report prints them."""

import math
from collections.abc import Iterable

from inventory_assets.model.language import RESULTS, Language
from inventory_assets.model.messages import Phrase, as_stored
from inventory_assets.model.messages import message as _
from inventory_assets.storage.database import Row

POLLUTANT_NAMES = {
    "PM2.5": _("Fine particles"),
    "PM10": _("Particles up to 10 µm"),
    "TSP": _("Total suspended particles"),
    "BC": _("Black carbon"),
    "NMVOC": _("Volatile organic compounds"),
    "NOx": _("Nitrogen oxides"),
    "SOx": _("Sulphur oxides"),
    "CO": _("Carbon monoxide"),
    "NH3": _("Ammonia"),
    "Pb": _("Lead"),
    "Cd": _("Cadmium"),
    "Hg": _("Mercury"),
    "As": _("Arsenic"),
    "Cr": _("Chromium"),
    "Cu": _("Copper"),
    "Ni": _("Nickel"),
    "Se": _("Selenium"),
    "Zn": _("Zinc"),
    "DIOX": _("Dioxins and furans"),
    "BaP": _("Benzo(a)pyrene"),
    "BbF": _("Benzo(b)fluoranthene"),
    "BkF": _("Benzo(k)fluoranthene"),
    "IcdP": _("Indeno(1,2,3-cd)pyrene"),
    "PAH": _("Polycyclic aromatic hydrocarbons"),
    "HCB": _("Hexachlorobenzene"),
    "PCB": _("Polychlorinated biphenyls"),
}
"""In the report's order."""
_SYMBOLS = {"NMVOC": _("NMVOC"), "TSP": _("TSP"), "PM2.5": _("PM2.5")}


def in_report_order(pollutants: Iterable[str]) -> list[str]:
    return sorted(pollutants, key=list(POLLUTANT_NAMES).index)


def amount(value: float, digits: int = 4) -> str:
    """About `digits` significant digits, never with an exponent."""
    decimals = max(0, digits - 1 - math.floor(math.log10(abs(value)))) if value else 0
    text = f"{value:,.{decimals}f}"
    return (text.rstrip("0").rstrip(".") if decimals else text).replace("-", "−")


class Wording:
    """In one language. Each method is also a filter of the templates."""

    def __init__(self, code: str) -> None:
        self.language = Language(code, "report", RESULTS)

    def translated(self, text: str | None) -> str:
        """A message, or text from a data file. The catalogue knows the bundled data's, and a user's own stays."""
        return self.language.text(Phrase(text) if type(text) is str else text or "")

    def stored(self, row: Row, column: str = "note") -> str:
        """A table's note or label. An earlier release stored only its English, which is shown as it is."""
        return self.language.text(as_stored(row, column))

    def amount(self, value: float, digits: int = 4) -> str:
        return self.language.marks(amount(value, digits))

    def signed(self, value: float, digits: int = 3) -> str:
        return f"{'+' if value > 0 else ''}{self.amount(value, digits)}"

    def symbol(self, pollutant: str) -> str:
        return self.language.text(_SYMBOLS.get(pollutant, pollutant))

    def symbols(self, pollutants: Iterable[str]) -> str:
        return ", ".join(map(self.symbol, pollutants))

    def phrase(self, identifier: str) -> str:
        return self.translated(identifier).removesuffix("_t").replace("state_", "State_").replace("_", " ")

    def words(self, identifier: str) -> str:
        phrase = self.phrase(identifier)
        return phrase[:1].upper() + phrase[1:]

    def labels(self, quality: str) -> str:
        return ", ".join(map(self.phrase, quality.split("+")))
