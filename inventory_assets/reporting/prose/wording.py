"""Numbers and names as the report and the method sheets print them."""

import math
import re
from collections.abc import Iterable

from inventory_assets.lineage.keys import key_in_words
from inventory_assets.model.language import RESULTS, Language
from inventory_assets.model.names.provinces import provinces
from inventory_assets.model.names.quality import weakest
from inventory_assets.model.wording.messages import Figure, Phrase, as_stored, joined, phrases
from inventory_assets.model.wording.messages import message as _
from inventory_assets.model.years import spans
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
_SYMBOLS = {"NMVOC": _("NMVOC"), "TSP": _("TSP"), "PM2.5": _("PM2.5"), "PAH": _("PAH")}


def in_report_order(pollutants: Iterable[str]) -> list[str]:
    return sorted(pollutants, key=list(POLLUTANT_NAMES).index)


def significant(value: float, digits: int = 4, sign: str = "") -> Figure:
    """About `digits` significant digits, never with an exponent or a closing zero."""
    decimals = max(0, digits - 1 - math.floor(math.log10(abs(value)))) if value else 0
    decimals = len(f"{value:.{decimals}f}".partition(".")[2].rstrip("0"))
    return Figure(value, f"{sign},.{decimals}f")


def amount(value: float, digits: int = 4) -> str:
    return format(*significant(value, digits)).replace("-", "−")


def share_pct(share: float) -> Figure:
    """A part is never rounded up to the whole."""
    return Figure(min(100 * share, 99.9), ".1f") if 0.995 <= share < 1 else significant(100 * share, 2)


def year_spans(years: Iterable[int]) -> str:
    return spans(years).replace("-", "–")


def listed(parts: Iterable[str], word: str = " and ") -> str:
    """`a, b and c`."""
    *others, last = parts
    return joined([joined(others), last], word)


def symbol_of(pollutant: str) -> str:
    return _SYMBOLS.get(pollutant, pollutant)


def symbols_of(pollutants: Iterable[str], word: str = " and ") -> str:
    return listed(map(symbol_of, in_report_order(set(pollutants))), word)


class Wording:
    """In one language. Most methods are also filters of the report's templates."""

    def __init__(self, code: str, *domains: str) -> None:
        self.language = Language(code, *domains, "report", RESULTS)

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
        return self.language.text(symbol_of(pollutant))

    def symbols(self, pollutants: Iterable[str]) -> str:
        return ", ".join(map(self.symbol, in_report_order(pollutants)))

    def words(self, text: str) -> str:
        """Translated, with a capital, unless it begins with the name of a file."""
        phrase = self.translated(text)
        return phrase if re.match(r"\w+/|\w+\.toml", phrase) else phrase[:1].upper() + phrase[1:]

    def in_a_sentence(self, text: str) -> str:
        """Translated, without its capital, unless that begins an abbreviation."""
        phrase = self.translated(text)
        return phrase if phrase[1:2].isupper() else phrase[:1].lower() + phrase[1:]

    def subject(self, name: str) -> str:
        """A source as the subject of a sentence. Spanish needs an article, so a user's own name is quoted instead."""
        if self.language.code == "en":
            return self.in_a_sentence(name)
        known = self.language.lookup(name.lower())
        return f"«{name}»" if known == name.lower() else known

    def key(self, label: str, table: str = "") -> str:
        """The key of an input value, or that of a correction, which names its columns."""
        if "=" not in label.partition(" ")[0]:
            return self.translated(key_in_words(label, table))
        cells = re.findall(r"(\w+)=(.*?)(?=, \w+=|$)", label)
        return self.translated(
            phrases(
                provinces()[cell].name if name == "province_code" and cell in provinces() else cell
                for name, cell in cells
            )
        )

    def labels(self, quality: str) -> str:
        return ", ".join(map(self.translated, quality.split("+")))

    def mark(self, quality: str) -> str:
        return self.translated(weakest(quality) or _("calculated"))

    def citation(self, file: Row) -> str:
        """Of a row of `input_files`. Empty where it has no citation."""
        return " ".join(f"{self.translated(file[name]).rstrip('.')}." for name in ("publisher", "title") if file[name])
