"""`corrections.toml`: printed values that are declared to be wrong."""

from typing import Literal, NamedTuple, cast

from pydantic import Field, NonNegativeFloat, model_validator

from inventory_assets.model.configuration.toml_file import Strict
from inventory_assets.model.declarations.datasets import RAW_TABLES
from inventory_assets.model.errors import suggest


class Correction(Strict):
    table: str
    """The warehouse's table that holds the value, such as `emission_factors`. `inventory check` names it."""
    file: str | None = None
    """The file that it corrects, under `data_raw/`."""
    where: dict[str, str | int]
    """The key of the value, as in `{ year = 2024, quantity = "hot_mix_t" }`."""
    printed: float | dict[str, float]
    """The value as `inventory check` shows it: in tonnes or kilometres, and after any parts are added up. For 3,810
    million km, write `3810e6`. It may also be a table of several quantities. The correction lapses when the file no
    longer holds it."""
    corrected: NonNegativeFloat | dict[str, NonNegativeFloat]
    """The value to use, in the same form."""
    quality: Literal["assumed", "derived"] | None = None
    """A further label, where the right value is not known for certain."""
    reason: str = Field(min_length=1)
    """Why the printed value is wrong."""

    @property
    def values(self) -> list["CorrectedValue"]:
        if isinstance(self.printed, dict) and isinstance(self.corrected, dict):
            return [
                CorrectedValue(self.where | {"quantity": name}, printed, self.corrected[name])
                for name, printed in self.printed.items()
            ]
        return [CorrectedValue(self.where, cast(float, self.printed), cast(float, self.corrected))]

    @model_validator(mode="after")
    def _names_columns_of_its_table(self) -> "Correction":
        if self.table not in RAW_TABLES:
            raise ValueError(f"{self.table!r} is not a table. {suggest(self.table, RAW_TABLES)}")
        for column in self.where:
            if column not in RAW_TABLES[self.table].key:
                raise ValueError(f"{column!r} is not a key. {suggest(column, RAW_TABLES[self.table].key)}")
        printed, corrected = (set(one) if isinstance(one, dict) else None for one in (self.printed, self.corrected))
        if printed != corrected or printed == set():
            raise ValueError("`printed` and `corrected` must be two numbers, or name the same quantities")
        return self


class CorrectedValue(NamedTuple):
    where: dict[str, str | int]
    printed: float
    corrected: float
