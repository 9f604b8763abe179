"""Edits to XML as text. A parser would rename namespace prefixes, which Excel then refuses."""

import re
from functools import cache
from html import unescape
from xml.sax.saxutils import quoteattr

_ATTRIBUTE = re.compile(r"""\s([\w:.-]+)\s*=\s*(?:"([^"]*)"|'([^']*)')""")


class MalformedError(Exception):
    """The file is not laid out as a workbook is."""


@cache
def element(name: str) -> re.Pattern[str]:
    """Matches an element that does not nest, with the groups `prefix`, `attributes` and `content`."""
    return re.compile(
        rf"""<(?P<prefix>(?:[\w.-]+:)?){name}(?P<attributes>(?:\s+[\w:.-]+\s*=\s*(?:"[^"]*"|'[^']*'))*)\s*"""
        rf"(?:/>|>(?P<content>.*?)</(?P=prefix){name}\s*>)",
        re.DOTALL,
    )


def require(name: str, xml: str) -> re.Match[str]:
    if found := element(name).search(xml):
        return found
    raise MalformedError(f"it has no <{name}>")


def attributes(found: re.Match[str]) -> dict[str, str]:
    return {name: unescape(one or other) for name, one, other in _ATTRIBUTE.findall(found["attributes"])}


def tag(name: str, values: dict[str, str], content: str | None = None) -> str:
    start = name + "".join(f" {key}={quoteattr(value)}" for key, value in values.items())
    return f"<{start}/>" if content is None else f"<{start}>{content}</{name}>"


def splice(xml: str, found: re.Match[str], new: str) -> str:
    return xml[: found.start()] + new + xml[found.end() :]


def append_to(xml: str, parent: str, name: str, values: dict[str, str]) -> str:
    found = require(parent, xml)
    at = found.end("content")
    return xml[:at] + tag(found["prefix"] + name, values) + xml[at:]


def text_of(xml: str) -> str:
    """A string's text, without its formatting and phonetic guides."""
    runs = element("t").finditer(element("rPh").sub("", xml))
    text = "".join(unescape(run["content"] or "") for run in runs)
    return re.sub(r"_x(00[01][0-9A-Fa-f])_", lambda code: chr(int(code[1], 16)), text)
