"""The largest changes between two sets of results, a line for each source and cause."""

from collections import defaultdict
from collections.abc import Sequence

from inventory_assets.audit.causes import Cause
from inventory_assets.audit.recalculation import Recalculation
from inventory_assets.audit.review.unexplained import change_in_words, distance
from inventory_assets.model.names.provinces import provinces
from inventory_assets.model.wording.messages import Phrase, joined, sentences
from inventory_assets.model.wording.messages import message as _
from inventory_assets.model.wording.text import first_few
from inventory_assets.model.years import spans
from inventory_assets.storage.database import Row

_CAUSES_NAMED = 3


def changes_between(changes: Recalculation) -> list[str]:
    """Whether or not its totals stayed, a source may have moved among the provinces."""
    revised = {row["source"] for row in changes.national if row["percent"] is not None}
    return largest_changes(changes.national, changes.largest_in_provinces(revised))


def largest_changes(national: Sequence[Row], provincial: Sequence[Row] = ()) -> list[str]:
    """Figures that moved or were lost come before new ones."""
    groups: dict[tuple[object, ...], list[Row]] = defaultdict(list)
    for row in national:
        causes = frozenset(cause["name"] for cause in row.get("causes", ()))
        groups[row["source"], row["old_t"] is None, causes].append(row)
    largest = [(max(rows, key=_rank), rows) for rows in groups.values()]
    ranked = [(_rank(row), _national(row, rows)) for row, rows in largest]
    ranked += [(_rank(row), _provincial(row)) for row in provincial]
    return [line for _order, line in sorted(ranked, key=lambda one: one[0], reverse=True)]


def _rank(row: Row) -> tuple[bool, float, int, float]:
    old, new = row["old_t"] or 0, row["new_t"] or 0
    return row["old_t"] is not None, round(distance(old, new), 9), row["year"], max(old, new)


def _national(largest: Row, rows: list[Row]) -> str:
    change = _("%(source)s: %(change)s.", source=Phrase(largest["source"]), change=change_in_words(largest))
    others = _(
        "It is the largest of %(count)s changes, in %(years)s.",
        count=len(rows),
        years=spans(row["year"] for row in rows),
    )
    return sentences(
        change, others if len(rows) > 1 else "", _cause([Cause(**one) for one in largest.get("causes", ())])
    )


def _provincial(row: Row) -> str:
    place = {"source": Phrase(row["source"]), "province": provinces()[row["province_code"]].name}
    change = _("%(source)s, most of all in %(province)s: %(change)s.", change=change_in_words(row), **place)
    return sentences(change, _cause(row["causes"]))


def _cause(causes: list[Cause]) -> str:
    named = [joined([one.message, one.reason and _("(%(reason)s)", reason=one.reason)], " ") for one in causes]
    return _("Cause: %(causes)s.", causes=first_few(named, _CAUSES_NAMED)) if causes else ""
