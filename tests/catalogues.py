"""Hold a Spanish catalogue against the messages in its sources.

`python -m tests.catalogues DOMAIN` adds the new messages to the catalogue, untranslated, and drops the unused.
"""

import ast
import json
import re
import sys

import jinja2
from babel.messages.catalog import Catalog
from babel.messages.pofile import read_po, write_po
from jinja2.ext import extract_from_ast

from inventory_assets.model.language import CATALOGUES, ENGLISH, PLACEHOLDER
from tests.lca.helpers import bundled_texts

PACKAGE = CATALOGUES.parent
# The folders and files of the package that each domain's messages are in.
SOURCES = {"lca": ["lca"], "report": ["reporting/report"]}
# For a domain that shows text from bundled data, through `Language.lookup`: a function that lists that text.
DATA_TEXTS = {"lca": bundled_texts}
# How many of a call's first arguments are English text.
CALLS = {"_": 1, "message": 1, "gettext": 1, "ngettext": 2}
_JS_STRING = r'"(?:[^"\\\n]|\\.)*"'
_JS_CALL = re.compile(rf"(?<![\w.$])(_|ngettext)\(\s*(?:({_JS_STRING})\s*(?=[,)])(?:,\s*({_JS_STRING}))?)?")


def _python_calls(source):
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Call):
            name = getattr(node.func, "id", None) or getattr(node.func, "attr", None)
            if name in CALLS:
                yield node.lineno, name, [one.value if isinstance(one, ast.Constant) else None for one in node.args]


def _template_calls(source):
    environment = jinja2.Environment(trim_blocks=True, lstrip_blocks=True)
    ENGLISH.install(environment)
    for line, name, texts in extract_from_ast(environment.parse(source), list(CALLS)):
        yield line, name, texts if isinstance(texts, tuple) else [texts]


def _script_calls(source):
    """Babel's own extractor passes over a message among the values of another."""
    for call in _JS_CALL.finditer(source):
        yield source.count("\n", 0, call.start()) + 1, call[1], [text and json.loads(text) for text in call.group(2, 3)]


def messages(sources):
    """Each message under those paths, a pair where it has a plural, in the order of the sources."""
    readers = {".py": _python_calls, ".html": _template_calls, ".js": _script_calls}
    files = [file for path in sources for file in sorted([path, *path.rglob("*")]) if file.suffix in readers]
    found = {}
    for file in files:
        calls = readers[file.suffix](file.read_text(encoding="utf-8"))
        for line, name, arguments in sorted(calls, key=lambda call: call[0]):
            texts = tuple(arguments[: CALLS[name]])
            assert texts and all(texts), f"{file.name}, line {line}: give {name}() its text as one plain string"
            found[texts if len(texts) > 1 else texts[0]] = None
    return list(found)


def _forms(text):
    return (text,) if isinstance(text, str) else tuple(text)


def _slots(text):
    """What a translation must keep: placeholders and HTML tags."""
    return set(filter(None, PLACEHOLDER.findall(text))), sorted(re.findall(r"</?[a-z][^>]*>", text))


def _entries(path):
    with path.open("rb") as file:
        return {_forms(entry.id): entry for entry in read_po(file, abort_invalid=True) if entry.id}


def faults(path, wanted):
    entries, wanted = _entries(path), [_forms(text) for text in wanted]
    found = [f"obsolete: {english[0]}" for english in entries if english not in wanted]
    for english in wanted:
        entry = entries.get(english)
        if entry is None or entry.fuzzy or not all(_forms(entry.string)):
            found.append(f"untranslated: {english[0]}")
        elif list(map(_slots, english)) != list(map(_slots, _forms(entry.string))):
            found.append(f"other placeholders: {english[0]}")
    return found


def _domain(domain):
    """Its catalogue, and the messages that it should hold."""
    wanted = [*messages([PACKAGE / source for source in SOURCES[domain]]), *DATA_TEXTS.get(domain, list)()]
    return CATALOGUES / "es" / f"{domain}.po", list(dict.fromkeys(wanted))


def assert_translated(domain):
    found = faults(*_domain(domain))
    assert not found, "\n".join([f"Run `python -m tests.catalogues {domain}` and translate:", *found])


def update(path, wanted):
    entries = _entries(path) if path.exists() else {}
    catalogue = Catalog(header_comment="", fuzzy=False)  # Told "es", Babel would write three plural forms.
    for text in wanted:
        old = entries.get(_forms(text))
        entry = catalogue.add(text, old and old.string, user_comments=old.user_comments if old else ())
        # Babel takes the "% o" of "5 % of" for a format.
        entry.flags = {"fuzzy"} if old and old.fuzzy else set()
    with path.open("wb") as file:
        file.write(b'msgid ""\nmsgstr ""\n"Language: es\\n"\n"Content-Type: text/plain; charset=utf-8\\n"\n')
        file.write(b'"Plural-Forms: nplurals=2; plural=(n != 1);\\n"\n\n')
        write_po(file, catalogue, width=0, omit_header=True)


if __name__ == "__main__":
    update(*_domain(sys.argv[1]))
