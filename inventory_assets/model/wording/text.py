"""Text as people type and save it."""

import codecs
import re
import unicodedata
from collections.abc import Callable, Sequence
from functools import lru_cache

from inventory_assets.model.wording.messages import Figure, joined
from inventory_assets.model.wording.messages import message as _

Progress = Callable[[str], None]
"""Shows a line to whoever is waiting."""

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_UTF8_SEQUENCE = re.compile(rb"[\xc2-\xf4][\x80-\xbf]")


def decode(content: bytes, encoding: str | None = None) -> tuple[str, str]:
    """The text and its encoding: the one given, the one a byte-order mark names, UTF-8 or Windows-1252."""
    if encoding is None:
        encoding = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    start = content[:200]
    if encoding is None and start.count(0) > len(start) / 3:
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    if encoding is not None:
        return content.decode(encoding).lstrip("\ufeff"), encoding
    try:
        return content.decode("utf-8"), "utf-8"
    except UnicodeDecodeError:
        if not _UTF8_SEQUENCE.search(content):
            return content.decode("cp1252"), "windows-1252"
        # Byte by byte, as lines pasted from another file can leave the two mixed.
        escaped = content.decode("utf-8", "surrogateescape")
        return re.sub("[\udc80-\udcff]", _as_windows_1252, escaped), "windows-1252"


def _as_windows_1252(escape: re.Match[str]) -> str:
    return bytes([ord(escape[0]) - 0xDC00]).decode("cp1252")


def single_spaced(text: str) -> str:
    return " ".join(text.split())


def unaccented(text: str) -> str:
    """Lower case and single-spaced, without accents or invisible characters."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return single_spaced("".join(letter for letter in letters if unicodedata.category(letter) not in ("Mn", "Cf")))


@lru_cache(maxsize=65536)
def fold(text: str) -> str:
    """The form in which names are compared: `Coruña (A)` and `CORUNA, A` are both `coruna a`."""
    return " ".join(re.findall(r"[^\W_]+|%", unaccented(text)))


def first_few(names: Sequence[str], shown: int) -> str:
    """A list for reading: `a, b and 3 more`."""
    some = joined(names[:shown])
    return _("%(some)s and %(count)s more", some=some, count=len(names) - shown) if len(names) > shown else some


def rounded(value: float, digits: int = 6) -> Figure:
    """A number for a message: grouped thousands, about `digits` significant digits, whole part never cut."""
    return Figure(value, ",.0f" if round(abs(value)) >= 10**digits else f",.{digits}g")


def percent(change: float) -> str:
    """A relative change for a message: 0.155 is `+15.5 %`."""
    return _("%(number)s %", number=Figure(100 * change, "+,.1f" if abs(change) < 1 else "+,.0f"))


def figure(value: float, digits: int = 6) -> str:
    return format(*rounded(value, digits))


@lru_cache(maxsize=4096)
def inert(text: str) -> str:
    """For a CSV cell: a spreadsheet would run text that starts like a formula."""
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text
