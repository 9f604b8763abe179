"""Large recalculations since the last edition for which nobody has given a reason."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from inventory_assets.model.declarations.checks import EXPLAINED
from inventory_assets.model.errors import StorageError
from inventory_assets.model.findings import Finding
from inventory_assets.model.project import Project
from inventory_assets.model.wording.messages import Phrase, joined
from inventory_assets.model.wording.messages import message as _
from inventory_assets.model.wording.text import percent, rounded
from inventory_assets.pipeline.results import open_results
from inventory_assets.storage.database import Database, Row
from inventory_assets.storage.editions import last_edition
from inventory_assets.storage.results import Results

if TYPE_CHECKING:
    from inventory_assets.audit.causes import Cause

NOTABLE = 0.1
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
        return [cannot_be_checked(edition.name, error, assets.values())]


def cannot_be_checked(edition: str, error: StorageError, assets: Collection[str]) -> Finding:
    message = _("Recalculations since edition %(name)s cannot be checked", name=edition)
    return Finding(EXPLAINED, message, advice=error.message, assets=assets)


def _is_notable(old: float | None, new: float | None) -> bool:
    return old is not None and new is not None and abs(new - old) > NOTABLE * old * (1 + 1e-9)


def _has_any(old: Database, new: Database) -> bool:
    """Finding the causes is slow, and seldom needed."""
    before, now = ({row[:3]: row[3] for row in side.connection.execute(_NUMBERS).fetchall()} for side in (old, new))
    return any(_is_notable(before.get(key), value) for key, value in now.items())


def _by_cause(old: Results, new: Results, assets: dict[str, str]) -> Iterator[Finding]:
    from inventory_assets.audit.causes import Cause, file_as_it_is
    from inventory_assets.audit.recalculation import Recalculation

    figures: dict[Cause, list[Row]] = defaultdict(list)
    for row in Recalculation.between(old, new).national:
        causes = [Cause(**cause | {"rows": ""}) for cause in row["causes"]]
        # A file that takes the place of another speaks for both.
        is_replaced = any(cause.kind == "row" for cause in causes)
        for cause in causes if _is_notable(row["old_t"], row["new_t"]) else ():
            if not cause.reason and not (cause.kind == "removed row" and is_replaced):
                figures[cause].append(row)
    # Causes that have their largest change in common are told together, as that change is theirs together.
    together: dict[int, list[Cause]] = defaultdict(list)
    for cause, rows in figures.items():
        together[id(_largest(rows))].append(cause)
    hashes = {row["file"]: row["sha256"] for row in new.database.rows("FROM input_files")}
    for causes in together.values():
        finding = _finding(causes, [row for cause in causes for row in figures[cause]], str(old.edition), assets)
        # A reason is given for a file as it is. Another slip in it could be just as large.
        contents = [
            file_as_it_is(one.name, hashes[one.name]) for one in causes if one.kind == "row" and one.name in hashes
        ]
        yield replace(finding, extent=contents, parts=() if len(contents) == len(causes) else finding.parts)


def _largest(rows: list[Row]) -> Row:
    return max(rows, key=lambda row: (round(distance(row["old_t"], row["new_t"]), 9), row["new_t"]))


def _finding(causes: list["Cause"], rows: list[Row], edition: str, assets: dict[str, str]) -> Finding:
    largest, named = _largest(rows), joined(sorted(cause.message for cause in causes), " and ")
    message = _(
        "no reason is given for the recalculation by %(cause)s since edition %(name)s, which takes %(change)s",
        cause=named,
        name=edition,
        change=change_in_words(largest),
    )
    in_citation = _("Write a `reason` in the citation of each file named, or accept this finding with one.")
    advice = in_citation if all(cause.kind == "row" for cause in causes) else _("Accept this finding with the reason.")
    sources, years = {row["source"] for row in rows}, [row["year"] for row in rows]
    parts = [(name, _size(row)) for row in rows for name in (str(row["year"]), f"{row['source']} {row['pollutant']}")]
    subject, of_sources = f"{named} since edition {edition}", [assets[one] for one in sources]
    return Finding(EXPLAINED, message, years, advice, subject, _size(largest), sources, assets=of_sources, parts=parts)


def _size(row: Row) -> float:
    return row["percent"] or row["new_t"]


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
