"""The sheets of an OpenDocument spreadsheet (`.ods`) as grids."""

import io
from collections.abc import Callable, Iterator
from decimal import Decimal
from functools import cache
from typing import Any

from inventory_assets.ingest.opening import limits
from inventory_assets.ingest.opening.grid import Sheet, filled_rows, trimmed, uncalculated
from inventory_assets.ingest.opening.workbook import Area, cell_text, with_merged_cells


def read_open_document(content: bytes, name: str) -> list[Sheet]:
    import odfdo  # Slow to import, and most files are text.

    document = odfdo.Document(io.BytesIO(content))

    @cache
    def indent(style: str | None) -> int:
        properties = document.get_style_properties("table-cell", style, "paragraph") if style else None
        return round(float(str((properties or {}).get("fo:margin-left", "0")).rstrip("cminptx")) * 10)

    sheets = []
    for table in document.body.tables:
        areas: list[Area] = []
        rows, numbers = filled_rows(name, _rows(table, indent, areas, name), padded=True)
        sheet = Sheet(table.name or "", rows, numbers, hidden=not document.get_table_displayed(table))
        sheets.append(with_merged_cells(sheet, areas))
    return sheets


def _rows(table: Any, indent: Callable[..., int], areas: list[Area], name: str) -> Iterator[tuple[int, list[str]]]:
    """Fills `areas` with the merged cells. Equal neighbours are stored once, and blank ones fill the whole sheet."""
    number = 1
    for row in table.get_elements("descendant::table:table-row"):
        texts: list[str] = []
        column = 1
        for cell in row.children:
            repeats = cell.repeated or 1
            across, down = (int(cell.get_attribute(f"table:number-{one}-spanned") or 1) for one in ("columns", "rows"))
            if across > 1 or down > 1:
                areas.append((column, number, column + across - 1, number + down - 1))
            # What a merged cell covers is not shown, and may be left over from before.
            if cell.tag == "table:table-cell" and (text := _text(cell, indent, number, column)):
                limits.check_grid(name, number, 1, column + repeats - 1)
                texts += [""] * (column - 1 - len(texts)) + [text] * repeats
            column += repeats
        repeats = row.repeated or 1
        if texts:
            limits.check_grid(name, number + repeats - 1, repeats, len(texts))
            yield from ((number + at, list(texts)) for at in range(repeats))
        number += repeats


def _text(cell: Any, indent: Callable[..., int], row: int, column: int) -> str:
    shown = "\n".join(paragraph.inner_text for paragraph in cell.get_elements("text:p"))
    number = cell.get_attribute_string("office:value")
    if cell.formula and not cell.get_elements("text:p") and not (number and Decimal(number)):
        return uncalculated(row, column)
    if cell.formula and shown.startswith(("#", "Err:")):  # An error, which some programs store as 0.
        return shown
    if cell.type in ("float", "currency", "percentage") and number:
        return cell_text(float(number), "%" * (cell.type == "percentage"), 0)
    if cell.type == "date":
        return cell.get_attribute_string("office:date-value")[:10]
    return trimmed(shown or cell.get_attribute_string("office:string-value") or "", indent(cell.style))
