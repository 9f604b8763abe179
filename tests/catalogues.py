"""Hold a Spanish catalogue against the messages that Babel extracts from its sources.

`python -m tests.catalogues DOMAIN` adds the new messages to the catalogue, untranslated, and drops the unused.
"""

import re
import sys

from babel.messages.catalog import Catalog
from babel.messages.extract import extract_from_file
from babel.messages.pofile import read_po, write_po

from inventory_assets.model.language import CATALOGUES, RESULTS
from inventory_assets.model.wording.messages import COLUMN, PLACEHOLDER
from tests import bundled_texts
from tests.lca import helpers

PACKAGE = CATALOGUES.parent
# The folders of the package that each domain's messages are in.
SOURCES = {
    "lca": ["lca"],
    "report": ["reporting/report", "reporting/prose"],
    "sheets": ["reporting/sheets"],
    RESULTS: [
        *("model", "lineage", "ingest", "storage", "methods", "spatial", "pipeline", "audit", "trials"),
        *("reporting/gridded", "orchestration", "cli"),
    ],
}
# For a domain that shows text from bundled data, through `Language.lookup`: a function that lists that text.
DATA_TEXTS = {"lca": helpers.bundled_texts, RESULTS: bundled_texts.of_the_inventory}
_KEYWORDS = {"_": None, "gettext": None, "ngettext": (1, 2)}
_METHODS = {".py": "python", ".html": "jinja2.ext:babel_extract", ".js": "javascript"}
_OPTIONS = {"trimmed": "true", "newstyle_gettext": "true", "silent": "false", "parse_template_string": True}
_CALL = re.compile(r"(?:(?<![\w.$`])(?<!\[ :)_|(?<!def )(?<!function )(?<!`)\bn?gettext)\((?!\))")


def _messages_in(file):
    """Babel passes over a call whose text is not one plain string, and some calls among the values of another."""
    source = file.read_text(encoding="utf-8")
    found = [one[1] for one in extract_from_file(_METHODS[file.suffix], file, _KEYWORDS, options=_OPTIONS)]
    calls = len(_CALL.findall(source)) + len(re.findall(r"{%-? *trans", source))
    assert len(found) == calls and "${" not in str(found), (
        f"{file}: give each _() its text as one plain string, outside any other _()"
    )
    return found


def messages(sources):
    """Each message under those paths, a pair where it has a plural, in the order of the sources."""
    files = [file for path in sources for file in sorted([path, *path.rglob("*")]) if file.suffix in _METHODS]
    return list(dict.fromkeys(text for file in files if file.name != "language.py" for text in _messages_in(file)))


def _forms(text):
    return (text,) if isinstance(text, str) else tuple(text)


def _slots(text):
    """What a translation must keep: placeholders and HTML tags."""
    return (
        set(filter(None, PLACEHOLDER.findall(text))),
        set(COLUMN.findall(text)),
        sorted(re.findall(r"</?[a-z][^>]*>", text)),
    )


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
