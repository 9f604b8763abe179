"""The letters with which Eurostat qualifies a value, in a column of their own or after the number."""

import re
from collections import defaultdict

import pandas as pd

from inventory_assets.ingest.findings import Findings
from inventory_assets.model.frames import quality_flags, quality_labels
from inventory_assets.model.quality import flags
from inventory_assets.model.text import first_few
from inventory_assets.model.years import spans

_FLAGS = {"b": "break in the series", "d": "definition differs", "e": "estimated", "f": "forecast"}
_FLAGS |= {"p": "provisional", "u": "low reliability", "i": "imputed", "c": "confidential", "s": "Eurostat's estimate"}
_FLAGGED = r"^(:|[-\d.,]+) +([a-zA-Z@|]+)$"


def without_flags(cells: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    """`flag` holds those of the row."""
    number, after = (part for _, part in cells.text.str.extract(_FLAGGED).items())
    letters = (cells.flag.astype("str") + after.fillna("")).str.lower()
    rows = defaultdict(list)
    for row, text in zip(cells.row_number[letters != ""], letters[letters != ""], strict=True):
        for letter in re.findall("[a-z]", text):
            rows[_FLAGS.get(letter, letter)].append(row)
    if found := [f"{flag} in row {first_few(spans(at).split(', '), 3)}" for flag, at in rows.items()]:
        findings.notices.append(f"Eurostat flags values: {'; '.join(found)}.")
    quality = quality_flags(cells.quality) | letters.str.contains("p").to_numpy() * flags("provisional")
    return cells.assign(text=cells.text.mask(number.notna(), number), quality=quality_labels(quality))
