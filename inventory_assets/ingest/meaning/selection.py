"""The rows that a recipe selects, with the blanks of a pivot table filled in."""

from difflib import get_close_matches

import numpy as np

from inventory_assets.ingest.findings import Findings
from inventory_assets.ingest.layout.aspects import REMARK
from inventory_assets.ingest.layout.labels import in_our_words
from inventory_assets.ingest.layout.leftovers import quoted
from inventory_assets.ingest.layout.roles import Layout
from inventory_assets.ingest.opening.columns import Column
from inventory_assets.model.declarations.geography import BOUNDARIES
from inventory_assets.model.wording.messages import joined
from inventory_assets.model.wording.messages import message as _
from inventory_assets.model.wording.text import rounded, unaccented
from inventory_assets.model.years import spans


def selected_rows(layout: Layout, findings: Findings) -> tuple[list[Column], np.ndarray]:
    """Their columns, and their numbers."""
    numbers = np.array(layout.sheet.row_numbers[layout.header_rows.stop :], dtype=np.int32)
    columns, keep = list(layout.body), np.ones(len(numbers), dtype=bool)
    if layout.fill_down:
        _fill_down(layout, columns)
    for at in layout.where:
        keep &= _matching(layout, at, columns[at], numbers, findings)
    if not keep.any() and not findings.problems:
        findings.refuse("has no row that meets all of `where` in its recipe", "Correct `where`.", layout.header_row)
    _report_left_out(layout, np.union1d(layout.skipped, numbers[~keep]).astype(int), findings)
    return (columns, numbers) if keep.all() else ([column.take(keep) for column in columns], numbers[keep])


def _fill_down(layout: Layout, columns: list[Column]) -> None:
    """A label holds until the next, or until a label to its left changes. A row with no labels left is a total."""
    labelled = {*layout.keys, *(at for at, aspect in layout.breakdowns.items() if aspect is not REMARK)}
    inner = [at for at in labelled - {*layout.fill_down} if layout.fill_down[-1] < at < min(layout.values, default=0)]
    continues = _any_filled(columns, [max(inner)] if inner else list(layout.values or labelled))
    for at in layout.fill_down:
        blank = continues & columns[at].equals("")
        columns[at] = columns[at].take(np.maximum.accumulate(np.where(blank, 0, np.arange(len(blank)))))
        texts = columns[at].texts[columns[at].codes]
        continues &= np.r_[False, texts[1:] == texts[:-1]]


def _any_filled(columns: list[Column], positions: list[int]) -> np.ndarray:
    return np.any([~columns[at].equals("") for at in positions], axis=0)


def _matching(layout: Layout, at: int, cells: Column, numbers: np.ndarray, findings: Findings) -> np.ndarray:
    """A word may be the file's own, or the one that `values` gives for it."""
    name, wanted = layout.name(at), {unaccented(word): word for word in layout.where[at]}
    ours = in_our_words(layout.words.get(at, {}))
    present = {cell: {unaccented(cell), unaccented(ours(cell))} & wanted.keys() for cell in cells.compact().texts}
    matches, others = cells.where(present.get), [cell for cell, found in present.items() if cell and not found]
    absent = [word for plain, word in wanted.items() if not any(plain in found for found in present.values())]
    for word in absent if findings.is_users_recipe or not matches.any() else ():
        near = [] if word.isdigit() else get_close_matches(word, others, n=1, cutoff=0.8)
        if near or not matches.any():
            fix = f"Did you mean {near[0]!r}?" if near else f"The column holds {quoted(others)}."
            findings.refuse(f"has no row with {word!r}, which its recipe selects", fix, layout.header_row, name)
        else:
            said = _("No row has %(word)s under %(name)s, which its recipe selects.", word=repr(word), name=repr(name))
            findings.notices.append(said)
    has_values = _any_filled(layout.body, list(layout.values or layout.keys))
    maybe_continued = np.r_[False, matches[:-1]] & cells.equals("") & ~matches & has_values
    if findings.is_users_recipe and maybe_continued.any() and not (matches[1:] & matches[:-1] & _repeats(cells)).any():
        fix = "If it does, list the column in `fill_down`. Otherwise list such rows in `skip_rows`."
        findings.refuse("is blank, and may continue the label above it", fix, numbers[maybe_continued][0], name)
    return matches


def _repeats(cells: Column) -> np.ndarray:
    texts = cells.texts[cells.codes]
    return texts[1:] == texts[:-1]


def _report_left_out(layout: Layout, rows: np.ndarray, findings: Findings) -> None:
    told = [_("column %(names)s", names=quoted(list(map(layout.name, layout.unknown))))] if layout.unknown else []
    if len(rows):
        more = ["..."] if np.sum(np.diff(rows) > 1) > 5 else []
        which = {"count": rounded(len(rows)), "rows": joined([*spans(rows[:1000].tolist()).split(", ")[:6], *more])}
        told.append(_("%(count)s rows (%(rows)s)", **which) if len(rows) > 1 else _("1 row (%(rows)s)", **which))
    if told:
        lines = (
            findings.notices
            if findings.is_users_recipe and (len(rows) or layout.table is not BOUNDARIES)
            else findings.how
        )
        lines.append(_("Its recipe leaves out %(what)s.", what=joined(told, ", and ")))
