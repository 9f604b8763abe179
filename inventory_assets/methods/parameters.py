"""The constants of one source's method."""

import pandas as pd

from inventory_assets.lineage.ledger import Ledger
from inventory_assets.lineage.traced import Traced
from inventory_assets.model.declarations.checks import HAS_FACTOR, UNITS, MethodError
from inventory_assets.model.declarations.datasets import PARAMETER_UNITS

_KEY = ["parameter", "category", "driving_mode"]


class Parameters:
    def __init__(self, rows: pd.DataFrame, source: str, ledger: Ledger) -> None:
        """A row for this source comes before one for all sources."""
        rows = pd.concat([rows[rows.source == source], rows[rows.source == ""]]).drop_duplicates(_KEY)
        self._source, self._values = source, Traced.read(rows, ledger, *_KEY)
        self._constants = self._values.where(category="", driving_mode="")

    def constant(self, name: str) -> Traced:
        found = self._constants.where(parameter=name)
        if not len(found):
            raise self._missing(name)
        return self._in_its_unit(name, found).by()

    def by_mode(self, name: str, wanted: pd.DataFrame) -> Traced:
        """For each `category` and `driving_mode` of `wanted`."""
        found = self._values.where(parameter=name).by(*_KEY[1:]).look_up(wanted)
        for row in found.rows[found.rows.value.isna()].itertuples():
            raise self._missing(name, f" {row.category} {row.driving_mode}")
        return self._in_its_unit(name, found)

    def _missing(self, name: str, detail: str = "") -> MethodError:
        cause = f"There is no `{name}` parameter for {self._source}{detail}"
        return MethodError(HAS_FACTOR, f"{cause}. Add it under factors/.")

    def _in_its_unit(self, name: str, found: Traced) -> Traced:
        for unit in set(found.rows.unit) - {PARAMETER_UNITS[name]}:
            raise MethodError(UNITS, f"`{name}` for {self._source} is in {unit}; give it in {PARAMETER_UNITS[name]}.")
        return found
