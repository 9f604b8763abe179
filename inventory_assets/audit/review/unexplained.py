"""Large recalculations since the last edition for which nobody has given a reason."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from inventory_assets.model.checks import EXPLAINED
from inventory_assets.model.errors import StorageError
from inventory_assets.model.findings import Finding
from inventory_assets.model.messages import Phrase
from inventory_assets.model.messages import message as _
from inventory_assets.model.project import Project
from inventory_assets.model.text import percent, rounded
from inventory_assets.pipeline.results import open_results
from inventory_assets.storage.database import Database, Row
from inventory_assets.storage.editions import last_edition
from inventory_assets.storage.results import Results

_NOTABLE = 0.1
_NUMBERS = "SELECT year, source, pollutant, emission_t FROM emissions_national WHERE emission_t IS NOT NULL"


def unexplained_recalculations(project: Project, results: Results) -> list[Finding]:
    edition, database = last_edition(project), results.database
    if edition is None or edition.manifest.get("content_hash") == database.info["content_hash"]:
        return []
    assets = {row["source"]: f"emissions/{row['sector']}" for row in database.rows("FROM sources")}
    try:
        with open_results(project, edition.name) as old:
            return list(_by_cause(old, results, assets)) if _has_any(old.database, database) else []
    except StorageError as error:
        message = _("Recalculations since edition %(name)s cannot be checked", name=edition.name)
        return [Finding(EXPLAINED, message, advice=error.message, assets=assets.values())]


def _is_notable(old: float | None, new: float | None) -> bool:
    return old is not None and new is not None and abs(new - old) > _NOTABLE * old * (1 + 1e-9)


def _has_any(old: Database, new: Database) -> bool:
    """Finding the causes is slow, and seldom needed."""
    before, now = ({row[:3]: row[3] for row in side.connection.execute(_NUMBERS).fetchall()} for side in (old, new))
    return any(_is_notable(before.get(key), value) for key, value in now.items())


def _by_cause(old: Results, new: Results, assets: dict[str, str]) -> Iterator[Finding]:
    from inventory_assets.audit.causes import Cause
    from inventory_assets.audit.recalculation import Recalculation

    figures: dict[Cause, list[Row]] = defaultdict(list)
    for row in Recalculation.between(old, new).national:
        causes = [Cause(**cause | {"rows": ""}) for cause in row["causes"]]
        # A file that takes the place of another speaks for both.
        is_replaced = any(cause.kind == "row" for cause in causes)
        for cause in causes if _is_notable(row["old_t"], row["new_t"]) else ():
            if not cause.reason and not (cause.kind == "removed row" and is_replaced):
                figures[replace(cause, reason="")].append(row)
    for cause, rows in figures.items():
        largest = max(rows, key=lambda row: (round(distance(row["old_t"], row["new_t"]), 9), row["new_t"]))
        message = _(
            "no reason is given for the recalculation by %(cause)s since edition %(name)s, which takes %(change)s",
            cause=cause.message,
            name=old.edition,
            change=change_in_words(largest),
        )
        in_citation = _("Write a `reason` in that file's citation, or accept this finding with one.")
        advice = in_citation if cause.kind == "row" else _("Accept this finding with the reason.")
        sources, size = {row["source"] for row in rows}, largest["percent"] or largest["new_t"]
        years, subject = [row["year"] for row in rows], f"{cause.message} since edition {old.edition}"
        yield Finding(
            EXPLAINED, message, years, advice, subject, size, sources, assets=[assets[one] for one in sources]
        )


def distance(old: float, new: float) -> float:
    """From 0 to 1, and alike for a rise and for the fall that undoes it."""
    return abs(new - old) / (new + old) if new != old else 0


def change_in_words(row: Row) -> str:
    """`TSP in 2024 from 901 t to 9,010 t (+900 %)`."""
    old, new = (
        row[f"{side}_key"] or _("nothing")
        if row[f"{side}_t"] is None
        else _("%(tonnes)s t", tonnes=rounded(row[f"{side}_t"], 5))
        for side in ("old", "new")
    )
    said = _(
        "%(pollutant)s in %(year)s from %(old)s to %(new)s",
        pollutant=Phrase(row["pollutant"]),
        year=row["year"],
        old=old,
        new=new,
    )
    return (
        said if row["percent"] is None else _("%(text)s (%(detail)s)", text=said, detail=percent(row["percent"] / 100))
    )
