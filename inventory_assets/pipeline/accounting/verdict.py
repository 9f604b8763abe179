"""What can become of a row."""

from dataclasses import dataclass

import pandas as pd

from inventory_assets.model.text import first_few
from inventory_assets.model.years import spans

USED, OUTRANKED, OUTSIDE_YEARS, COMPARED, UNUSED = "used", "outranked", "outside_years", "compared", "unused"
_SPANS_SHOWN = 12


@dataclass(frozen=True)
class Verdict:
    use: str
    reason: str = ""
    """The cause and the fix, in whole sentences."""
    winners: tuple[str, ...] = ()
    """The files whose rows outrank it."""
    is_expected: bool = False
    """Unused, but so usual that it deserves no warning."""


IN_USE = Verdict(USED)


def place_of_rows(file: str, sheet: str, numbers: set[int]) -> str:
    """`factors/ours.csv, rows 2-5, 9`."""
    rows = first_few(spans(numbers - {0}).split(", "), _SPANS_SHOWN)
    parts = file, sheet and f"sheet {sheet!r}", rows and f"row{'s' * (not rows.isdigit())} {rows}"
    return ", ".join(filter(None, parts))


def outranked_by(winners: pd.DataFrame, fix: str) -> Verdict:
    places = [
        place_of_rows(file, sheet, set(rows.row_number)) for (file, sheet), rows in winners.groupby(["file", "sheet"])
    ]
    reason = f"Wherever it could serve, other rows do: {'; '.join(places)}. {fix}"
    return Verdict(OUTRANKED, reason, tuple(winners.file.unique()))
