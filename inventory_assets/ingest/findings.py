"""What reading a sheet turns up besides its values."""

from dataclasses import dataclass, field, replace

import pandas as pd

from inventory_assets.ingest.files import RawFile
from inventory_assets.ingest.opening.numbers import is_missing
from inventory_assets.lineage.places import place_of_rows
from inventory_assets.model.errors import Problem
from inventory_assets.model.wording.messages import message as _
from inventory_assets.model.wording.messages import sentences
from inventory_assets.model.years import spans

MAX_PROBLEMS = 10_000
"""Kept for one sheet. Further ones are only counted, but for the first of each cause."""
_TEXTS_NAMED = 50
_IF_WHOLE = "Use a table of the whole. If this is one,"


@dataclass
class Findings:
    raw: RawFile
    sheet: str
    problems: list[Problem] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    how: list[str] = field(default_factory=list)
    recipe: str = ""
    """Where the sheet's recipe is written, unless it is all guessed."""
    is_users_recipe: bool = False
    is_unclear: bool = False
    """Whether a problem is one of layout, which a recipe can mend."""
    unclear_columns: list[int] = field(default_factory=list)
    narrows: bool = False
    """Whether some text says that the figures are only a part."""
    _last_of_cause: dict[str, int] = field(default_factory=dict)

    def refuse(self, cause: str, fix: str, row: int, column: str = "", value: str = "", negative: bool = False) -> None:
        problem = Problem(self.raw.name, cause, fix, self.sheet, int(row), column, value, negative)
        if len(self.problems) >= MAX_PROBLEMS and problem.kind[1] in self._last_of_cause:
            self.count_more(1, self._last_of_cause[problem.kind[1]])
        else:
            self._last_of_cause[problem.kind[1]] = len(self.problems)
            self.problems.append(problem)

    def refuse_layout(self, cause: str, fix: str, row: int, column: str = "", value: str = "") -> None:
        self.is_unclear = True
        self.refuse(cause, fix, row, column, value)

    def refuse_text(self, cause: str, row: int, text: str) -> None:
        """Text around the table, which one setting lets pass for all such rows."""
        self.narrows = True
        self.refuse(cause, _IF_WHOLE, row, value=text)
        alike = [at for at, problem in enumerate(self.problems[:_TEXTS_NAMED]) if problem.fix.startswith(_IF_WHOLE)]
        rows = sorted({row, *(self.problems[at].row for at in alike)})
        for at in (*alike, -1):
            self.problems[at] = replace(self.problems[at], fix=f"{_IF_WHOLE} {self.raw.setting('ignore_rows', rows)}.")

    def count_more(self, more: int, like: int = -1) -> None:
        if more > 0:
            self.problems[like] = replace(self.problems[like], count=self.problems[like].count + more)

    def without_incomplete_years(self, cells: pd.DataFrame, faulty: pd.DataFrame, cause: str) -> pd.DataFrame | None:
        """An incomplete year costs that year. None where no other would be left, and the caller must refuse."""
        lost = cells.year.isin(faulty.year) if "year" in cells and not faulty.year.isin(["", "*"]).any() else None
        has_value = cells.value.notna() if "value" in cells else ~cells.text.map(is_missing).astype(bool)
        if lost is None or not (has_value & ~lost & ~cells.year.isin(["", "*"])).any():
            return None
        first = faulty.iloc[0]
        place, years = place_of_rows("", self.sheet, {first.row_number}), spans(map(int, faulty.year.unique()))
        self.notices.append(_("Left out %(years)s as incomplete: %(why)s.", years=years, why=sentences(place, cause)))
        return cells[~lost]

    def refuse_cells(self, cells: pd.DataFrame, cause: str, fix: str, negative: bool = False) -> None:
        for cell in cells.head(MAX_PROBLEMS).itertuples() if len(cells) else ():
            self.refuse(cause, fix, cell.row_number, cell.column_name, cell.as_written, negative)
        self.count_more(len(cells) - MAX_PROBLEMS)
