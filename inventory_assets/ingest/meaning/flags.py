"""The letters with which Eurostat qualifies a value, in a column of their own or after the number."""

import re
from collections import defaultdict

import pandas as pd

from inventory_assets.ingest.findings import Findings
from inventory_assets.lineage.frames import quality_flags, quality_labels
from inventory_assets.lineage.places import first_spans
from inventory_assets.model.names.quality import flags
from inventory_assets.model.wording.messages import joined
from inventory_assets.model.wording.messages import message as _

_FLAGS = {
    "b": _("break in the series"),
    "c": _("confidential"),
    "d": _("definition differs"),
    "e": _("estimated"),
    "f": _("forecast"),
    "i": _("imputed"),
    "p": _("provisional"),
    "s": _("Eurostat's estimate"),
    "u": _("low reliability"),
}
_FLAGGED = r"^(:|[-\d.,]+) +([a-zA-Z@|]+)$"


def without_flags(cells: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    """`flag` holds those of the row."""
    number, after = (part for _name, part in cells.text.str.extract(_FLAGGED).items())
    letters = (cells.flag.astype("str") + after.fillna("")).str.lower()
    rows = defaultdict(list)
    for row, text in zip(cells.row_number[letters != ""], letters[letters != ""], strict=True):
        for letter in re.findall("[a-z]", text):
            rows[_FLAGS.get(letter, letter)].append(row)
    if found := [_("%(flag)s in row %(rows)s", flag=flag, rows=first_spans(at, 3)) for flag, at in rows.items()]:
        findings.notices.append(_("Eurostat flags values: %(flags)s.", flags=joined(found, "; ")))
    quality = quality_flags(cells.quality) | letters.str.contains("p").to_numpy() * flags("provisional")
    return cells.assign(text=cells.text.mask(number.notna(), number), quality=quality_labels(quality))
