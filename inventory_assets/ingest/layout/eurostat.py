"""The recipe for a download of Eurostat's, whose columns and places differ from one table to the next."""

import re
from collections.abc import Collection
from dataclasses import replace

from inventory_assets.ingest.layout.naming import ColumnNames
from inventory_assets.ingest.layout.roles import ANY_VALUE
from inventory_assets.ingest.opening.columns import LongRows
from inventory_assets.ingest.opening.grid import Sheet
from inventory_assets.model.configuration.recipe import EVERY_YEAR, Meaning, Recipe
from inventory_assets.model.declarations.raw_table import RawTable
from inventory_assets.model.names.vocabulary import PROVINCE
from inventory_assets.model.wording.text import fold

_TSV_CORNER = re.compile(r"(.+,)?geo(,.+)?\\TIME(_PERIOD)?", re.IGNORECASE)
_MEANINGS = {"geo": "province", "sex": "sex", "age": "age", "unit": "unit", "time period": "year", "time": "year"}
_MEANINGS |= {"obs value": ANY_VALUE, "value": ANY_VALUE}
_MEANINGS |= dict.fromkeys(("obs flag", "obs status", "flag and footnotes"), "flag")
_ABOUT_THE_FILE = re.compile(r"dataflow|last update|structure( id| name)?|action|conf status|.* label")
_WORDS = {
    "sex": {"T": "Total", "M": "Males", "F": "Females"},
    "unit": {"NR": "persons", "Number": "persons", "PER": "persons", "THS": "thousand", "THS_PER": "thousand"},
    "freq": {"A": "Total", "Annual": "Total"},
}
_CODE_AND_LABEL = re.compile(r"([A-Za-z0-9_-]+): ?\S.*")


def with_a_column_each(sheet: Sheet) -> Sheet:
    """The bulk TSV joins its dimensions by commas in the first column. Any other sheet comes back as it is."""
    if not _TSV_CORNER.fullmatch(corner := sheet.rows[0][0]):
        return sheet
    names, (joined, *others) = corner.split("\\")[0].split(","), sheet.columns(1, len(sheet.rows[0]))
    split = [joined.map(lambda cell, at=at: "".join(cell.split(",")[at : at + 1])) for at in range(len(names))]  # type: ignore[misc]
    return replace(sheet, rows=LongRows([(*names, *sheet.rows[0][1:])], [*split, *others], []), has_flags=True)


def recipe_for(sheet: Sheet, table: RawTable, ignored: Collection[str]) -> Recipe | None:
    """None for any other publisher's table."""
    header = [_code(name) for name in sheet.rows[0]]
    # SDMX-CSV 2 follows each column of codes with one of labels, whose name is in mixed case.
    is_old = {"GEO", "TIME", "Value"} <= {*header}
    codes = {at: fold(name) for at, name in enumerate(header) if name.islower() or name.isupper() or is_old}
    if not (sheet.has_flags or is_old or {"geo", "time period", "obs value"} <= {*codes.values()}):
        return None
    names, body = ColumnNames(sheet, sheet.rows[0], range(1)), sheet.columns(1, len(header))
    columns: dict[str, Meaning] = {}
    values, where = {}, {}
    for at, code in codes.items():
        if _ABOUT_THE_FILE.fullmatch(code) or at in names.years or {code, f"{code} breakdown"} & {*map(fold, ignored)}:
            continue
        # Every other dimension splits the figures too, so only its total will do.
        name, meaning = names.of(at), _MEANINGS.get(code, "breakdown")
        cells = [] if meaning == ANY_VALUE else list(dict.fromkeys(body[at].compact().texts))
        if code == "geo":
            # Not the groups of communities (ES1), nor what belongs to no region (ESZ, ESX).
            spanish = r"ES(\d{2,3})?" if PROVINCE in table.dimensions else "ES"
            cells = [cell for cell in cells if re.fullmatch(spanish, _code(cell))]
            if is_old and not cells:
                return None  # It has names for codes, and reads like any other table.
            where[name], meaning = tuple(cells) or ("ES",), meaning if PROVINCE in table.dimensions else "country"
        columns[name] = meaning
        words = {cell: _WORDS.get(code, {}).get(_code(cell), _code(cell)) for cell in cells}
        if changed := {cell: word for cell, word in words.items() if word != cell}:
            values[name] = changed
    columns |= {EVERY_YEAR: ANY_VALUE} if names.years else {}
    return Recipe(header_row=int(sheet.row_numbers[0]), columns=columns, values=values, where=where)


def _code(cell: str) -> str:
    """`ES111:A Coruña` is `ES111`."""
    return both[1] if (both := _CODE_AND_LABEL.fullmatch(cell)) else cell
