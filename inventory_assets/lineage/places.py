"""How a message names the rows of a file."""

from collections.abc import Iterable

from inventory_assets.model.wording.messages import joined
from inventory_assets.model.wording.messages import message as _
from inventory_assets.model.wording.text import first_few
from inventory_assets.model.years import spans


def first_spans(numbers: Iterable[int], shown: int) -> str:
    """`2-5, 9 and 3 more`."""
    return first_few(spans(numbers).split(", "), shown)


def place_of_rows(file: str, sheet: str, numbers: Iterable[int], shown: int = 12) -> str:
    """`factors/ours.csv, rows 2-5, 9`. The number 0 is no row."""
    parts = [file, _("sheet %(name)s", name=repr(sheet)) if sheet else ""]
    if rows := first_spans(set(numbers) - {0}, shown):
        parts.append(_("row %(row)s", row=rows) if rows.isdigit() else _("rows %(rows)s", rows=rows))
    return joined(parts)
