"""Eurostat's TSV and SDMX-CSV as a plain table of Spain: its codes as words, and its flags set apart."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from inventory_assets.ingest.findings import Findings
from inventory_assets.ingest.opening.columns import columns_of
from inventory_assets.ingest.opening.grid import Sheet
from inventory_assets.model.text import first_few, fold
from inventory_assets.model.years import spans

_TSV_CORNER = re.compile(r"(.+,)?geo(,.+)?\\TIME(_PERIOD)?", re.IGNORECASE)
_ABOUT_THE_FILE = {"dataflow", "last update", "structure", "structure id", "structure name", "action"}
_FLAG_COLUMNS = {"obs flag", "obs status", "conf status"}
_KNOWN_COLUMNS = {"geo", "sex", "age", "unit", "time period", "obs value"}
_WORDS = {
    "sex": {"T": "Total", "M": "Males", "F": "Females"},
    "unit": {"NR": "persons", "Number": "persons", "PER": "persons", "THS": "thousand", "THS_PER": "thousand"},
    "freq": {"A": "Total", "Annual": "Total"},
}
_FLAGS = {"b": "break in the series", "d": "definition differs", "e": "estimated", "f": "forecast"}
_FLAGS |= {"p": "provisional", "u": "low reliability", "i": "imputed", "c": "confidential", "s": "Eurostat's estimate"}
_FLAGGED = re.compile(r"(:|[-\d.,]+) +([a-zA-Z@|]+)")
# Not the groups of communities (ES1), nor what belongs to no region (ESZ, ESX).
_SPANISH_PLACE = re.compile(r"ES(\d{2,3})?")
_CODE_AND_LABEL = re.compile(r"([A-Za-z0-9_-]+): ?\S.*")


def as_plain_table(sheet: Sheet, findings: Findings) -> Sheet:
    """Any other sheet comes back as it is."""
    header = list(sheet.rows[0])
    joined = header[0].split("\\")[0].split(",") if _TSV_CORNER.fullmatch(header[0]) else []
    header = [_code(name) for name in (joined + header[1:] if joined else header)]
    codes = [name for name in header if name.islower() or name.isupper()]
    if not (joined or {"geo", "time period", "obs value"} <= set(map(fold, codes))):
        return sheet
    geo = [fold(name) for name in header].index("geo")
    places = columns_of(sheet.rows, 1, len(header))[0 if joined else geo]
    places = places.map(lambda cell: "".join(cell.split(",")[geo : geo + 1]) if joined else _code(cell))
    spanish = (np.flatnonzero(places.where(_SPANISH_PLACE.fullmatch)) + 1).tolist()
    if not spanish:
        findings.refuse("has no row with a Spanish NUTS code", "Download Spain's regions, with their codes.", 0)
    findings.how.append(f"Eurostat's layout: passed over {len(sheet.rows) - 1 - len(spanish):,} rows of other places.")
    used = _used_columns(header, len(joined))
    flagged: dict[str, list[int]] = defaultdict(list)
    rows = [tuple(_name(header[at], at, len(joined)) for at in used)]
    for index in spanish:
        row = [*sheet.rows[index][0].split(","), *sheet.rows[index][1:]] if joined else list(sheet.rows[index])
        row += [""] * (len(header) - len(row))
        for flag in _take_flags(header, row):
            flagged[flag].append(sheet.row_numbers[index])
        rows.append((*(_word(header[at], row[at]) for at in used), *row[len(header) :]))
    if flagged:
        found = (
            f"{_FLAGS.get(flag, flag)} in row {first_few(spans(at).split(', '), 3)}" for flag, at in flagged.items()
        )
        findings.notices.append(f"Eurostat flags values: {'; '.join(found)}.")
    return replace(sheet, rows=rows, row_numbers=[sheet.row_numbers[index] for index in (0, *spanish)])


def _code(cell: str) -> str:
    """`ES111:A Coruña` is `ES111`."""
    return both[1] if (both := _CODE_AND_LABEL.fullmatch(cell)) else cell


def _used_columns(header: Sequence[str], joined: int) -> list[int]:
    """SDMX-CSV 2 follows each column of codes with one of labels, whose name is in mixed case."""
    left_out = _ABOUT_THE_FILE | _FLAG_COLUMNS
    is_label = [not (joined or name.islower() or name.isupper()) for name in header]
    return [at for at, name in enumerate(header) if fold(name) not in left_out and not is_label[at]]


def _name(name: str, position: int, joined: int) -> str:
    """Every other dimension splits the figures too, so only its total will do."""
    return name if fold(name) in _KNOWN_COLUMNS or 0 < joined <= position else f"{name} breakdown"


def _word(name: str, cell: str) -> str:
    return _WORDS.get(name.lower(), {}).get(_code(cell), _code(cell))


def _take_flags(header: Sequence[str], row: list[str]) -> set[str]:
    flags = "".join(_code(cell) for name, cell in zip(header, row, strict=False) if fold(name) in _FLAG_COLUMNS)
    for at, cell in enumerate(row):
        if value := _FLAGGED.fullmatch(cell):
            row[at], flags = value[1], flags + value[2]
    return set(filter(str.isalpha, flags.lower()))
