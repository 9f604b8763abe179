"""The problems and notices that reading a sheet turns up."""

from dataclasses import dataclass, field

import pandas as pd

from inventory_assets.ingest.files import RawFile
from inventory_assets.model.errors import Problem

MAX_PROBLEMS = 10_000


@dataclass
class Findings:
    """What reading one sheet turns up besides its values."""

    raw: RawFile
    sheet: str
    problems: list[Problem] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)

    def refuse(self, cause: str, fix: str, row: int, column: str = "", value: str = "", negative: bool = False) -> None:
        if len(self.problems) < MAX_PROBLEMS:
            self.problems.append(Problem(self.raw.name, cause, fix, self.sheet, int(row), column, value, negative))

    def refuse_cells(self, cells: pd.DataFrame, cause: str, fix: str, negative: bool = False) -> None:
        for cell in cells.head(MAX_PROBLEMS).itertuples() if len(cells) else ():
            self.refuse(cause, fix, cell.row_number, cell.column_name, cell.as_written, negative)
