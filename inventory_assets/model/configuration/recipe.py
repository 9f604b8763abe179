"""A recipe says how a table is read: which rows, which columns mean what, and in which units."""

import json
import re
from collections.abc import Iterator
from typing import Any

from pydantic import ConfigDict, Field, PositiveInt, field_validator, model_validator

from inventory_assets.model.configuration.toml_file import Strict
from inventory_assets.model.declarations.datasets import DATASETS
from inventory_assets.model.errors import suggest
from inventory_assets.model.names.units import find_unit

EVERY_YEAR = "YYYY"
"""Names every column whose header is a year or a date."""
UNDECIDED = "?"
"""What a partial recipe leaves for the user to fill in."""

Meaning = str | tuple[str, ...] | dict[str, str]
"""What a column holds; the levels of a nested one; or what is true of each value in it."""


class Recipe(Strict):
    """Columns go by their header, or as `#3` by their position. Rows are counted from 1, as a spreadsheet does."""

    model_config = ConfigDict(coerce_numbers_to_str=True)

    sheet: str | None = None
    """The sheet, or the file inside a zip, as in `"Todos"`."""
    table: str | None = None
    """Which table the file holds, in `factors/` and `published/`, as in `"usual_ranges"`."""
    header_row: int | tuple[int, int] | None = None
    """The header's row as `3`, its first and last rows as `[3, 4]`, or `0` if there is none. By default it is the first
    row with the named columns."""
    last_row: PositiveInt | None = None
    """The row where the table ends."""
    skip_rows: tuple[PositiveInt, ...] = ()
    """The rows to leave out, as in `[7, 12]`."""
    columns: dict[str, Meaning] = Field(default_factory=dict)
    """What each column means, as in `{ Prov = "province" }`."""
    units: dict[str, str] = Field(default_factory=dict)
    """A column's unit, as in `{ Lonx = "m" }`. By default it is the one in its header, or in a row of units under
    it."""
    values: dict[str, dict[str, str]] = Field(default_factory=dict)
    """The file's own words and ours, as in `{ Prov = { AC = "A Coruña" } }`. In a column of figures, `{ "-" = 0 }` says
    that a dash is zero."""
    where: dict[str, tuple[str, ...]] = Field(default_factory=dict)
    """Only the rows with one of these words in each of these columns are read, as in `{ Rede = ["Local"] }`."""
    fixed: dict[str, str] = Field(default_factory=dict)
    """What is true of every row, as in `{ year = 2024, owner = "regional" }`. It may also give the `unit` and the
    `quantity`."""
    add_up: tuple[str, ...] = ()
    """The columns that are parts of one figure, or a column of labels whose rows are, as in `["Gasolina",
    "Gasóleo"]`."""
    fill_down: tuple[str, ...] = ()
    """The columns in which a blank repeats the label above it, as in `["Provincia"]`."""

    @field_validator("header_row", mode="before")
    @classmethod
    def _counts_rows(cls, given: Any) -> Any:
        rows = list(given) if isinstance(given, list | tuple) else [given]
        are_rows = rows and all(type(row) is int and row > 0 for row in rows) and rows == sorted(rows)
        if given not in (None, 0) and not are_rows:
            raise ValueError("write a row such as 3, the first and last rows as [3, 4], or 0 if there is no header")
        return given if not are_rows else rows[0] if len(set(rows)) == 1 else (rows[0], rows[-1])

    @field_validator("where", mode="before")
    @classmethod
    def _one_word_is_a_list(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        return {name: words if isinstance(words, list | tuple) else [words] for name, words in given.items()}

    @field_validator("units")
    @classmethod
    def _known_units(cls, units: dict[str, str]) -> dict[str, str]:
        if unknown := [name for name in units.values() if name and find_unit(name) is None]:
            raise ValueError(f"{unknown[0]!r} is not a unit; try 'kt', 'm', 'm2', '%' or 'thousand km'")
        return units

    @property
    def stated(self) -> dict[str, Any]:
        """The keys of a recipe that say something."""
        return {key: value for key in Recipe.model_fields if (value := getattr(self, key)) not in (None, (), {})}

    def with_keys(self, **keys: Any) -> "Recipe":
        """Tables are merged with those that it has, and other keys replace its own."""
        own = self.stated
        merged = {key: own[key] | value for key, value in keys.items() if isinstance(own.get(key), dict)}
        return Recipe(**(own | keys | merged))


class Publisher(Recipe):
    """The recipe for any file of a data set that has these headers in one row."""

    dataset: str
    headers: tuple[str, ...]

    @model_validator(mode="after")
    def _can_be_chosen(self) -> "Publisher":
        if self.dataset not in DATASETS:
            raise ValueError(f"{self.dataset!r} is not a data set. {suggest(self.dataset, DATASETS)}")
        if not self.headers:
            raise ValueError("`headers` must list the column names by which its files are known")
        return self


def as_toml(value: object) -> str:
    """TOML writes text, numbers, truth values and lists as JSON does."""
    if isinstance(value, dict):
        return f"{{ {', '.join(f'{_key(key)} = {_value(key, one)}' for key, one in value.items())} }}"
    return json.dumps(value, ensure_ascii=False).replace("`", "\\u0060")


def toml_lines(keys: dict[str, Any]) -> Iterator[str]:
    """A line for each key, and for each entry of a table, so that any one can be edited or deleted."""
    for key, value in keys.items():
        if isinstance(value, dict):
            yield from (f"{key}.{_key(name)} = {_value(name, one)}" for name, one in value.items())
        else:
            yield f"{key} = {as_toml(value)}"


def _key(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else as_toml(name)


def _value(key: str, value: object) -> str:
    return str(value) if key == "year" and re.fullmatch(r"[12][0-9]{3}", str(value)) else as_toml(value)
