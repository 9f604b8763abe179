"""Translate text that a warehouse holds in English: labels, notes, findings and citations.

`locale/es/stored.po` has a pattern for each sentence that the product and its bundled data write. A `%(name)s` in it
stands for names, numbers or years, or for another such phrase. What no pattern fits, a user's own text, stays.
"""

import re
from datetime import date
from functools import cache
from typing import Any

from inventory_assets.model.language import PLACEHOLDER, Language
from inventory_assets.model.provinces import provinces

_SENTENCE_END = re.compile(r"(\n\s*|(?<=\.)(?<!\b[A-Z]\.) (?=[A-Z0-9`]|\w+[,:] ))")
_NUMBER = re.compile(r"[-+−]?(\d{1,3}(,\d{3})+|\d+)(\.\d+)?")
_DAY, _MONTH = re.compile(r"\d{4}-\d\d-\d\d"), re.compile(r"\d{4}-(0\d|1[0-2])")
_NAME = re.compile(r"\S+|`[^`]*`|'[^']*'")
_WORD = re.compile(r"[A-Za-z][a-z]{2,}")
# Placeholders that stand for a name: one that is always kept, and one that is translated if it is known.
_KEPT = ("name", "file", "hash", "command", "series", "asset")
_KEPT_IF_UNKNOWN = ("category", "proxy", "source")


class StoredTexts:
    def __init__(self, code: str) -> None:
        self._language = Language(code, "stored")
        self._whole = {text for text in self._language.messages if not PLACEHOLDER.search(text)}
        patterns = (_pattern(text) for text in self._language.messages if text not in self._whole)
        self._patterns = sorted(patterns, key=lambda one: -len(PLACEHOLDER.sub("", one[0])))
        self._places = {name for one in provinces().values() for name in (one.name, one.region)}
        self._phrase = cache(self._find_phrase)
        self.untranslated: set[str] = set()

    def __call__(self, text: str | None) -> str:
        if not text or self._language.code == "en":
            return text or ""
        if text in self._whole:
            return self._language.lookup(text)
        pieces = _SENTENCE_END.split(text)
        pieces[::2] = map(self._sentence, pieces[::2])
        return "".join(pieces)

    def _sentence(self, sentence: str) -> str:
        bare = sentence.strip().removesuffix(".")
        if (found := self._value(bare)) is None:
            self.untranslated.add(bare)
        return sentence.replace(bare, found or bare, 1)

    def _find_phrase(self, text: str) -> str | None:
        if text in self._whole:
            return self._language.lookup(text)
        for template, longest, pattern in self._patterns:
            if longest in text and (match := pattern.fullmatch(text)):
                values = {name: self._placeholder(name, value) for name, value in match.groupdict().items()}
                if None not in values.values():
                    return _filled(self._language.lookup(template), values)
        return None

    def _placeholder(self, name: str, text: str) -> str | None:
        as_name = text if _NAME.fullmatch(text) else None
        if name in _KEPT:
            return as_name
        return self._value(text) or (as_name if name in _KEPT_IF_UNKNOWN else None)

    def _value(self, text: str) -> str | None:
        """None unless all of it is understood, so that no sentence comes out in two languages."""
        if not text or text in self._places:
            return text
        if _NUMBER.fullmatch(text):
            return self._language.marks(text)
        if _DAY.fullmatch(text) or _MONTH.fullmatch(text):
            return self._date(text)
        if (found := self._phrase(text)) is not None:
            return found
        if _NAME.fullmatch(text) and not _WORD.fullmatch(text):
            return text
        for separator in ("; ", ", "):
            parts = [self._value(part) for part in text.split(separator)] if separator in text else [None]
            if None not in parts:
                return separator.join(map(str, parts))
        return None

    def _date(self, text: str) -> str:
        from babel.dates import format_skeleton

        try:
            day = date.fromisoformat(f"{text}-01"[:10])
        except ValueError:
            return text
        return self._language.date(day) if _DAY.fullmatch(text) else format_skeleton("yMMMM", day, locale="es")


def _filled(template: str, values: dict[str, Any]) -> str:
    return PLACEHOLDER.sub(lambda found: values[found[1]], template)


def _pattern(template: str) -> tuple[str, str, re.Pattern[str]]:
    """With its longest fixed piece, which rules most texts out cheaply."""
    pieces = PLACEHOLDER.split(template)
    fixed, names = pieces[::2], pieces[1::2]
    groups = [f"(?P<{name}>.+?)" for name in names]
    expression = "".join(re.escape(text) + group for text, group in zip(fixed, [*groups, ""], strict=True))
    return template, max(fixed, key=len), re.compile(expression)
