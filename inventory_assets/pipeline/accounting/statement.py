"""The account as people read it: a line for the rows of a file that fared alike, and a warning where it is due."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path, PurePosixPath

import pandas as pd

from inventory_assets.ingest.clean import raw_file
from inventory_assets.ingest.files import UNDATED, RawFile, plain_name, project_files
from inventory_assets.ingest.merging.corrections import NOT_NEEDED
from inventory_assets.lineage.places import place_of_rows
from inventory_assets.model.configuration.settings import Config
from inventory_assets.model.declarations import checks, tables
from inventory_assets.model.declarations.datasets import DATASETS, RAW_TABLES
from inventory_assets.model.findings import Finding
from inventory_assets.model.project import Project
from inventory_assets.model.wording.messages import joined, sentences
from inventory_assets.model.wording.messages import message as _
from inventory_assets.model.years import numbers_in
from inventory_assets.pipeline.accounting.account import Account
from inventory_assets.pipeline.accounting.verdict import (
    COMPARED,
    OUTRANKED,
    OUTSIDE_YEARS,
    UNUSED,
    USED,
    Verdict,
    unused,
)
from inventory_assets.pipeline.steps import WAREHOUSE

_SAID = {
    USED: _("used"),
    OUTRANKED: _("outranked"),
    OUTSIDE_YEARS: _("outside the years"),
    COMPARED: _("only compared with"),
    UNUSED: _("unused"),
}


@dataclass(frozen=True)
class Line:
    file: str
    sheet: str
    rows: set[int]
    verdict: Verdict

    @property
    def message(self) -> str:
        place = place_of_rows(self.file, self.sheet, self.rows)
        place = joined([place, self.verdict.quantity and f"`{self.verdict.quantity}`"])
        return sentences(_("%(place)s: %(use)s.", place=place, use=_SAID[self.verdict.use]), self.verdict.reason)


def statement(account: Account, uses: pd.DataFrame, files: Sequence[str] | None = None) -> list[Line]:
    """Of those `uses`, and of the rows of those files, or of all, that never reached a clean table."""
    found: dict[tuple[str, str, Verdict], set[int]] = {}
    places = zip(uses.file, uses.sheet, uses.verdict, uses.row_number, uses.summed_rows, strict=True)
    for file, sheet, verdict, number, summed in places:
        found.setdefault((file, sheet, verdict), set()).update(numbers_in(summed) if summed else [number])
    superseded = account.superseded
    for run in (superseded if files is None else superseded[superseded.file.isin(files)]).itertuples():
        # Publishers' series have blank years as a matter of course. A blank factor is a slip.
        table = RAW_TABLES[run.table_name]
        is_usual = table.additive or table.takes_notation_keys
        blank = Verdict(UNUSED, _("It holds no value. Fill it in, or remove it."), is_expected=is_usual)
        verdict = blank if run.is_blank else _gave_way(run.by_file, run.is_same, account.config)
        found.setdefault((run.file, run.sheet, verdict), set()).update(range(run.first_row, run.last_row + 1))
    lines = [Line(file, sheet, rows, verdict) for (file, sheet, verdict), rows in found.items()]
    return sorted(lines, key=lambda line: (line.file, line.sheet, min(line.rows)))


def idle_corrections(account: Account) -> list[Line]:
    """A mistyped `printed` or `where` would leave the value uncorrected."""
    declared = account.frame(tables.CORRECTIONS)
    fix = _("Check its `file`, `where` and `printed`, which is in the unit that `inventory check` shows, or remove it.")
    return [
        Line(
            row.file,
            "",
            {row.row_number},
            unused(_("The correction %(name)s finds no value.", name=row.correction), fix),
        )
        for row in declared[declared.status == NOT_NEEDED].itertuples()
    ]


def _gave_way(by_file: str, is_same: bool, config: Config) -> Verdict:
    if not by_file:
        return Verdict(COMPARED, _("It is set aside, as a total whose parts count or as a year declared incomplete."))
    if is_same:
        return Verdict(OUTRANKED, _("%(file)s has the same value.", file=by_file))
    date = _file(by_file, config).date
    fix = _("If this one should count, start its name with a month after %(month)s.", month=date[:7])
    if date == UNDATED:
        fix = _("An undated file counts as newest. If this one should count, start the other's name with its YYYY-MM.")
    return Verdict(OUTRANKED, sentences(_("The newer %(file)s replaces it.", file=by_file), fix), (by_file,))


def warnings(lines: Sequence[Line], config: Config) -> Iterator[Finding]:
    """Of the user's own rows: the unused, and those that lose to rows which are not simply the user's next word."""
    for line in lines:
        is_due = line.verdict.use == UNUSED or any(_surprises(line.file, one, config) for one in line.verdict.winners)
        if is_due and not line.verdict.is_expected and (own := _own_rows(line, config.project)):
            folder = plain_name(line.file).partition("/")[0]
            asset = f"clean/{folder}" if folder in DATASETS else WAREHOUSE
            yield Finding(checks.ROWS_USED, replace(line, rows=own).message, extent=[line.file], assets=[asset])


def row_uses(idle: pd.DataFrame, is_stale: bool) -> pd.DataFrame:
    """The `row_uses` table."""
    if is_stale:
        return idle.assign(use="", use_reason="Some results are stale. `inventory build` will tell whether it is used.")
    return idle.assign(use=[one.use for one in idle.verdict], use_reason=[one.reason for one in idle.verdict])


def _file(name: str, config: Config) -> RawFile:
    return raw_file(config, config.project.data_raw / name, {})


def _surprises(loser: str, winner: str, config: Config) -> bool:
    own, theirs = _file(loser, config), _file(winner, config)
    if winner == loser or own.layer != theirs.layer:
        return own.layer > theirs.layer
    return theirs.date < own.date or own.date < theirs.date == UNDATED or bool(_bundled_as(winner))


def _own_rows(line: Line, project: Project) -> set[int]:
    """Those that are not a line of a bundled file of that name, wherever the file now lies."""
    path = project.tried.path if project.tried and project.tried.name == line.file else project.data_raw / line.file
    if not (bundled := _bundled_as(line.file)) or path is None or not path.is_file():
        return line.rows
    given, known = path.read_bytes().splitlines(), {text for one in bundled for text in one.read_bytes().splitlines()}
    changed = {row: given[row - 1] + b"," for row in line.rows if 0 < row <= len(given) and given[row - 1] not in known}
    if column := line.verdict.quantity.encode():  # A bundled cell stays ours when its neighbour is changed.
        ours = {cell for one in bundled for cell in _cells(one.read_bytes().splitlines(), column).values()}
        cells = _cells(given, column)
        changed = {row: start for row, start in changed.items() if cells.get(row) not in ours}
    # A later release may have added columns to its file.
    return {row for row, start in changed.items() if not any(text.startswith(start) for text in known)}


def _cells(lines: list[bytes], column: bytes) -> dict[int, tuple[bytes, bytes]]:
    """By row, its year and its cell of that column, in a file that is laid out as the bundled ones are."""
    header, *rows = (line.split(b",") for line in lines)
    named = {number: dict(zip(header, row, strict=False)) for number, row in enumerate(rows, 2)}
    return {number: (row[b"year"], row[column]) for number, row in named.items() if {b"year", column} <= row.keys()}


def _bundled_as(file: str) -> list[Path]:
    return _bundled_files().get(PurePosixPath(file).name, [])


@cache
def _bundled_files() -> dict[str, list[Path]]:
    found: dict[str, list[Path]] = {}
    for path in project_files(Project.bundled()):
        found.setdefault(path.name, []).append(path)
    return found
