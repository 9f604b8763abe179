"""What can become of a row."""

from dataclasses import dataclass

import pandas as pd

from inventory_assets.lineage.places import place_of_rows
from inventory_assets.model.wording.messages import joined, sentences
from inventory_assets.model.wording.messages import message as _

USED, OUTRANKED, OUTSIDE_YEARS, COMPARED, UNUSED = "used", "outranked", "outside_years", "compared", "unused"


@dataclass(frozen=True)
class Verdict:
    use: str
    reason: str = ""
    """The cause and the fix, in whole sentences."""
    winners: tuple[str, ...] = ()
    """The files whose rows outrank it."""
    is_expected: bool = False
    """Unused, but so usual that it deserves no warning."""
    quantity: str = ""
    """Named where it is one of a row's several, whose others may well be used."""


IN_USE = Verdict(USED)


def unused(cause: str, fix: str = "") -> Verdict:
    return Verdict(UNUSED, sentences(cause, fix))


def outranked_by(winners: pd.DataFrame, fix: str) -> Verdict:
    places = [
        place_of_rows(file, sheet, set(rows.row_number)) for (file, sheet), rows in winners.groupby(["file", "sheet"])
    ]
    reason = sentences(_("Wherever it could serve, other rows do: %(places)s.", places=joined(places, "; ")), fix)
    return Verdict(OUTRANKED, reason, tuple(winners.file.unique()))
