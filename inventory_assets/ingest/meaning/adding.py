"""The rows that a recipe adds up. A total or an "of which" among them would count twice, so each is looked for."""

import re

import numpy as np
import pandas as pd

from inventory_assets.ingest.findings import Findings
from inventory_assets.ingest.layout.labels import is_nation, is_total, subtotal_of
from inventory_assets.ingest.meaning.rows import Rows
from inventory_assets.model.wording.messages import message as _
from inventory_assets.model.wording.text import first_few, fold
from inventory_assets.model.years import spans

_OF_WHICH = re.compile(r"(de (el|la|los|las) (cual(es)?|que)|del cual|dels? quals?|de (la|les) quals?|of which)\b.*")
_LEAVE_OUT = "Leave such rows out with `skip_rows`, or choose one level with `where`."
_MOST_REFUSED = 100
_MOST_ROWS_SEARCHED = 100
"""Among more rows than these, some equal the sum of their neighbours by chance."""


def total_rows(rows: Rows) -> np.ndarray:
    """Those whose labels say Total or name Spain. A row that may be a sum or a part of others is refused."""
    labelled = [at for at in rows.layout.add_up if at not in rows.layout.values]
    if not labelled:
        return np.zeros(len(rows.keep), dtype=bool)
    sums = [
        rows.columns[at].where(lambda cell: is_total(cell) or subtotal_of(cell) or is_nation(cell)) for at in labelled
    ]
    is_total_row = np.all([one | rows.columns[at].equals("") for at, one in zip(labelled, sums, strict=True)], axis=0)
    has_values = np.any([~rows.columns[at].equals("") for at in rows.layout.values], axis=0)
    for index in np.flatnonzero(is_total_row & ~np.any(sums, axis=0) & rows.keep & has_values)[:_MOST_REFUSED]:
        fix = "Give it a name or write Total, in the file or with `values`. A continued label needs `fill_down`."
        blank = rows.numbers[index], rows.layout.name(labelled[0])
        rows.findings.refuse("is blank, so the row may be a part or a total", fix, *blank)
    for at, is_sum in zip(labelled, sums, strict=True):
        cells, is_part = rows.written[at], rows.keep & ~is_total_row
        indents = np.array([getattr(text, "indent", 0) for text in cells.texts])[cells.codes]
        is_within = cells.where(lambda cell: _OF_WHICH.fullmatch(fold(cell)))
        is_within |= indents > indents[is_part].min(initial=indents.max())
        for faulty, cause in ((is_sum, "is a subtotal among"), (is_within, "seems to be a part of another of")):
            for index in np.flatnonzero(faulty & is_part)[:_MOST_REFUSED]:
                place = rows.numbers[index], rows.layout.name(at), cells[index]
                rows.findings.refuse(f"{cause} the rows that `add_up` adds", _LEAVE_OUT, *place)
    return is_total_row


def sums_of_neighbours(amounts: pd.Series) -> list[tuple[int, range]]:
    """The position of each amount that equals the sum of two or more next to it, and their positions."""
    running = np.r_[0, amounts.fillna(0).cumsum()].round(6)
    position_of = {total: at for at, total in enumerate(running)}
    found = []
    for at, amount in enumerate(amounts):
        first, end = (position_of.get(round(one, 6), at) for one in (running[at] - amount, running[at + 1] + amount))
        runs = (run for run in (range(first, at), range(at + 1, end)) if len(run) > 1)
        found += [(at, run) for run in runs if amounts.iloc[run].max() < amount][:1]
    return found


def warn_of_unnamed_totals(parts: pd.DataFrame, key: list[str], findings: Findings) -> None:
    by_row = parts[parts.added].groupby([*key, "row_number"]).value.sum()
    doubts: dict[int, str] = {}
    for _key, amounts in by_row.groupby(level=key):
        numbers = amounts.index.get_level_values("row_number")
        for at, run in sums_of_neighbours(amounts) if len(amounts) <= _MOST_ROWS_SEARCHED else ():
            doubts[numbers[at]] = _("row %(row)s equals rows %(rows)s", row=numbers[at], rows=spans(numbers[list(run)]))
    warn_of_doubles(list(doubts.values()), findings)


def warn_of_doubles(doubts: list[str], findings: Findings) -> None:
    if doubts:
        which = first_few(doubts, 4)
        findings.notices.append(
            _("Check that nothing counts twice: %(which)s. `skip_rows` leaves a row out.", which=which)
        )
