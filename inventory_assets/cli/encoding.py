"""Output to a stream that lacks some characters, as a redirected one does on Windows."""

import codecs
import io
import sys
import unicodedata

_HANDLER = "inventory_look_alikes"
_LOOK_ALIKES = {"←": "<-", "→": "->", "−": "-", "×": "x", "÷": "/", "±": "+/-", "≈": "~", "≤": "<=", "≥": ">="}
_LOOK_ALIKES |= {"─": "-", "│": "|", "├": "+", "└": "`", "Σ": "sum", "Δ": "change", "μ": "u", "µ": "u"}


def _look_alike(character: str) -> str:
    """Never nothing, which could change what a figure says."""
    plain = unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
    return _LOOK_ALIKES.get(character) or (plain if character.isalpha() else "") or ascii(character)[1:-1]


def _replace(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return "".join(map(_look_alike, error.object[error.start : error.end])), error.end


def print_look_alikes() -> None:
    codecs.register_error(_HANDLER, _replace)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper) and codecs.lookup(stream.encoding).name != "utf-8":
            stream.reconfigure(errors=_HANDLER)
