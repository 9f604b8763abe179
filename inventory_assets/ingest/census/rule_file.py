"""One mapping table as rows whose cells are checked as they are taken."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from inventory_assets.ingest.opening.formats import read_sheets
from inventory_assets.model.errors import InputError, Problem, suggest
from inventory_assets.model.names.vocabulary import NOTE, identifier

Value = TypeVar("Value")

_REMARKS = ("", "label", NOTE.name, *NOTE.headers)
_RESTORE = "Copy it from a new project (`inventory init`)."


@dataclass(frozen=True)
class RuleRow:
    file: str
    number: int
    cells: dict[str, str]
    problems: list[Problem]

    def refuse(self, column: str, cause: str, fix: str) -> None:
        value = self.cells.get(column, "")
        self.problems.append(Problem(self.file, cause, fix, row=self.number, column=column, value=value))

    def take(self, column: str, find: Callable[[str], Value | None], fix: str, optional: bool = False) -> Value | None:
        text = self.cells[column]
        found = find(text) if text else None
        if found is None and (text or not optional):
            self.refuse(column, "is not understood" if text else "is blank", fix)
        return found

    def one_of(
        self,
        column: str,
        known: Collection[str],
        find: Callable[[str], str | None] = identifier,
        optional: bool = False,
    ) -> str:
        def find_known(text: str) -> str | None:
            return find(text) if find(text) in known else None

        return self.take(column, find_known, suggest(self.cells[column], known), optional) or ""

    def any_of(
        self, column: str, known: Collection[str], find: Callable[[str], str | None] = identifier
    ) -> frozenset[str]:
        """Names separated by spaces. None at all stands for any."""
        words = self.cells[column].replace(",", " ").split()
        for word in words:
            if find(word) not in known:
                self.refuse(column, f"names {word!r}, which is not known", suggest(word, known))
        return frozenset(find(word) or word for word in words)


def read_rule_file(path: Path, columns: tuple[str, ...], problems: list[Problem]) -> list[RuleRow]:
    name = f"{path.parent.name}/{path.name}"
    try:
        return _rows(path, name, columns, problems)
    except InputError as error:
        problems += error.problems
        return []


def _rows(path: Path, name: str, columns: tuple[str, ...], problems: list[Problem]) -> list[RuleRow]:
    if not path.exists():
        raise InputError(Problem(name, "is missing, and the census cannot be classified without it", _RESTORE))
    sheet = read_sheets(path, name)[0]
    lines = list(zip(sheet.row_numbers, sheet.rows, strict=True))
    named = [len(set(columns).intersection(map(identifier, cells))) for _, cells in lines]
    start = named.index(max(named)) if named else 0
    if start + 1 >= len(lines):
        raise InputError(Problem(name, "has no rules", _RESTORE))
    header_row, header = lines[start][0], [identifier(cell) for cell in lines[start][1]]
    fix = f"The header must name each of these once: {', '.join(columns)}. Remarks go under `note`."
    causes = [f"lacks the column {column}" for column in columns if column not in header]
    causes += [f"has the column {column} twice" for column in columns if header.count(column) > 1]
    # Passing over a column would pass over a condition that its author meant to apply.
    causes += [f"has the unknown column {other}" for other in header if other not in (*columns, *_REMARKS)]
    if causes:
        raise InputError(*(Problem(name, cause, fix, row=header_row) for cause in causes))
    rows = []
    for number, cells in lines[start + 1 :]:
        row = RuleRow(name, number, dict.fromkeys(columns, "") | dict(zip(header, cells, strict=False)), problems)
        if any(cells[len(header) :]):
            row.refuse("", "has more cells than the header", "Put quotes around text that holds the separator.")
        elif not cells[0].startswith("# "):
            rows.append(row)
    return rows
