"""English and Spanish: one set of messages for Python, Jinja templates and page scripts.

Each domain has its Spanish in `locale/es/DOMAIN.po`, which is read as it stands.
"""

import json
import re
from collections import ChainMap
from datetime import date
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from markupsafe import Markup, escape

from inventory_assets.model.errors import WrongCallError
from inventory_assets.model.wording.messages import Figure, Joined, Message, OfRow, Phrase, filled, with_cells
from inventory_assets.model.wording.words import in_words

if TYPE_CHECKING:
    import jinja2

LANGUAGES = {"en": "English", "es": "Español"}
CATALOGUES = Path(__file__).parents[1] / "locale"
RESULTS = "results"
"""The domain of whatever a build says or stores, and of the bundled data's text."""
_LOCALES = {"en": "en_GB", "es": "es_ES"}
_SPANISH_MARKS = str.maketrans(",.", ".,")
_BEFORE_ITS_OWN_SOUND = {" y ": (" e ", "(?i)h?[ií](?![aeo])"), " o ": (" u ", "(?i)h?[oó]")}
_EARLIER = "earlier"
"""The text of data that earlier releases bundled, which projects and editions still hold."""


class Language:
    def __init__(self, code: str, domain: str = RESULTS, *others: str) -> None:
        """A page's scripts get the messages of `domain` alone."""
        if code not in LANGUAGES:
            raise WrongCallError(f"{code!r} is not a language. Use {' or '.join(LANGUAGES)}.")
        self.code = code
        self._own, *more = ({} if code == "en" else _catalogue(code, one) for one in (domain, *others, _EARLIER))
        self._forms = ChainMap(self._own, *more)

    def gettext(self, template: str, /, **values: Any) -> str:
        return filled(self._form(template), values, self.text)

    def ngettext(self, singular: str, plural: str, num: int, /, **values: Any) -> str:
        return filled(self._form(singular, plural, num), {"num": num} | values, self.text)

    def text(self, value: Any) -> str:
        """A message translated, a float or `Figure` with this language's marks. Users' text and years stay."""
        match value:
            case Message():
                return self.gettext(value.template, **value.values)
            case Joined():
                return self._joined(list(map(self.text, value.parts)), self.lookup(value.separator))
            case OfRow():
                return with_cells(self.text(value.message), value.cells, self.text)
            case Phrase():
                return self.lookup(value) if value in self._forms else in_words(value)
            case Figure():
                return self.number(*value)
            case float():
                return self.number(value)
            case date() if self.code != "en":
                return self.date(value)
        return str(value)

    def _joined(self, parts: list[str], separator: str) -> str:
        """Spanish has `e` for `y` before the sound of an i, and `u` for `o` before that of an o."""
        other, sound = _BEFORE_ITS_OWN_SOUND.get(separator, ("", "")) if self.code == "es" else ("", "")
        rest = ((other if other and re.match(sound, part) else separator) + part for part in parts[1:])
        return "".join([*parts[:1], *rest])

    def lookup(self, text: str) -> str:
        """Text from a data file: translated if the catalogue knows it, as it does bundled text, and else as it is."""
        return str(self._form(text))

    def number(self, value: float, spec: str = ",.6g") -> str:
        return self.marks(format(value, spec))

    def marks(self, english: str) -> str:
        """A number written the English way, 1,234.5, as this language writes it."""
        return english.translate(_SPANISH_MARKS) if self.code == "es" else english

    def date(self, day: date) -> str:
        from babel.dates import format_date

        return format_date(day, "long", _LOCALES[self.code])

    def install(self, environment: "jinja2.Environment") -> None:
        """Gives HTML templates `_()`, `ngettext()`, `{% trans %}`, `language`, `|text`, `|lookup` and `|number`.

        A message written in a template may hold markup, and its values are escaped. Text from Python goes
        through `|text`, never through `_()`; `|with_values` puts markup in place of a message's values.
        """

        def escaped(value: Any) -> str:
            return value if isinstance(value, Markup) else escape(self.text(value))

        def gettext(template: str, /, **values: Any) -> Markup:
            return Markup(filled(self._form(template), values, escaped))

        def ngettext(singular: str, plural: str, num: int, /, **values: Any) -> Markup:
            return Markup(filled(self._form(singular, plural, num), {"num": num} | values, escaped))

        def with_values(message: Message, /, **values: Any) -> Markup:
            return gettext(message.template, **{**message.values, **values})

        environment.add_extension("jinja2.ext.i18n")
        environment.newstyle_gettext = True  # type: ignore[attr-defined]
        environment.policies["ext.i18n.trimmed"] = True
        environment.globals.update(_=gettext, gettext=gettext, ngettext=ngettext, language=self)
        environment.filters.update(text=self.text, lookup=self.lookup, number=self.number, with_values=with_values)

    def as_json(self) -> str:
        """The locale and the translations, in a form that cannot close a <script>."""
        words = {"locale": _LOCALES[self.code].replace("_", "-"), "messages": self._own}
        return json.dumps(words, ensure_ascii=False, separators=(",", ":")).replace("<", "\\u003c")

    def script(self) -> str:
        """JavaScript that gives the scripts after it `_()`, `ngettext()` and `formatNumber()`."""
        return f"const LANGUAGE = {self.as_json()};\n{(CATALOGUES / 'language.js').read_text(encoding='utf-8')}"

    def _form(self, singular: str, plural: str = "", num: int = 1) -> str:
        # Both languages have the singular for one and the plural for all else.
        return self._forms.get(singular, (singular, plural))[0 if num == 1 else -1]


ENGLISH = Language("en")


@cache
def _catalogue(code: str, domain: str) -> dict[str, tuple[str, ...]]:
    """The translated forms of each message, by its English singular."""
    from babel.messages.pofile import read_po

    with (CATALOGUES / code / f"{domain}.po").open("rb") as file:
        entries = [entry for entry in read_po(file, abort_invalid=True) if entry.id and not entry.fuzzy]
    forms = {_forms(entry.id)[0]: _forms(entry.string) for entry in entries}
    return {english: translated for english, translated in forms.items() if all(translated)}


def _forms(text: Any) -> tuple[str, ...]:
    return (text,) if isinstance(text, str) else tuple(text)
