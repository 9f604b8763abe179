"""Which formulas rest on changed cells. A formula that cannot be followed counts as one that does."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping

from openpyxl.formula.tokenizer import Token, Tokenizer, TokenizerError

from inventory_assets.reporting.xlsx.sheet import Area, Formula, Place

_CELLS = re.compile(r"[A-Z]{1,3}\d+(:[A-Z]{1,3}\d+)?|[A-Z]{1,3}:[A-Z]{1,3}|\d+:\d+")
_BUILDS_A_REFERENCE = re.compile(r"INDIRECT\(|OFFSET\(|:", re.IGNORECASE)

Reads = list[tuple[str, Area]]


class _UntraceableError(Exception):
    pass


def dependents(
    formulas: Mapping[str, Mapping[Place, Formula]], names: Mapping[str, list[str]], changed: Mapping[str, list[Area]]
) -> dict[str, list[Area]]:
    """By sheet, the results that depend on `changed`, directly or through other formulas."""
    sheets = {sheet.casefold(): sheet for sheet in formulas}
    waiting: list[tuple[str, Area, Reads | None]] = []
    for sheet, found in formulas.items():
        for formula in found.values():
            try:
                reads = list(_reads(formula.text, sheet, sheets, names, ()))
            except (_UntraceableError, TokenizerError, IndexError, ValueError):
                reads = None
            waiting.append((sheet, formula.results, reads))
    stale: dict[str, list[Area]] = defaultdict(list)
    while changed:
        newly: dict[str, list[Area]] = defaultdict(list)
        unaffected = []
        for sheet, results, reads in waiting:
            if reads is None or any(_overlap(area, one) for at, area in reads for one in changed.get(at, ())):
                newly[sheet].append(results)
                stale[sheet].append(results)
            else:
                unaffected.append((sheet, results, reads))
        waiting, changed = list(unaffected), newly
    return stale


def _overlap(one: Area, other: Area) -> bool:
    across = one.left <= other.right and other.left <= one.right
    return across and one.top <= other.bottom and other.top <= one.bottom


def _reads(
    text: str, own: str | None, sheets: Mapping[str, str], names: Mapping[str, list[str]], via: tuple[str, ...]
) -> Iterator[tuple[str, Area]]:
    if not text:
        raise _UntraceableError
    for token in Tokenizer(f"={text}").items:
        if token.type == Token.FUNC and _BUILDS_A_REFERENCE.search(token.value):
            raise _UntraceableError
        if token.type == Token.FUNC and token.value[:-1].casefold() in names:
            raise _UntraceableError
        if token.type != Token.OPERAND or token.subtype != Token.RANGE:
            continue
        prefix, _, cells = token.value.rpartition("!")
        if re.match(r"'?\[[1-9]", prefix):
            continue  # Another workbook.
        sheet = sheets.get(prefix.strip("'").replace("''", "'").casefold()) if prefix else own
        name = cells.casefold()
        if name in names and name not in via:
            for definition in names[name]:
                # A name's relative reference moves with the cell that uses it.
                if re.search(r"[!:][A-Z]|[!:]\d|[!:]\$[A-Z]+\d", definition):
                    raise _UntraceableError
                yield from _reads(definition, None, sheets, names, (*via, name))
        elif sheet is not None and _CELLS.fullmatch(plain := cells.replace("$", "").upper()):
            yield sheet, Area.named(plain)
        else:
            raise _UntraceableError
