"""Which values a result really moves with, and by how much, worked out from the `calculations` table.

Being among a result's operands is not enough: a factor that is weighted by a share of zero moves nothing.
"""

from itertools import pairwise

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

COLUMNS = ["value_id", "operation", "value", "input_ids", "weights"]
_SAME = 1e-12
_OPERANDS_AT_ONCE = 500_000
"""Mileage in full detail has ten million, and each takes a dozen working arrays."""


class Influence:
    def __init__(self, calculations: pd.DataFrame, leaves: pd.DataFrame) -> None:
        """`leaves` have the `value_id` and the `value` of every input."""
        calculations = calculations.drop_duplicates("value_id")
        nodes = pd.concat([calculations[["value_id", "value"]], leaves]).drop_duplicates("value_id")
        # An id that is not listed lands on the last position, as an unknown value.
        self._ids, self._values = pd.Index(nodes.value_id), np.append(nodes.value.to_numpy(float), np.nan)
        operands = pa.array(calculations.input_ids, pa.large_list(pa.int64()))
        sizes = pc.list_value_length(operands).to_numpy()
        self._result = np.arange(len(sizes), dtype=np.int32).repeat(sizes)
        self._operand = self._ids.get_indexer(pc.list_flatten(operands).to_numpy()).astype(np.int32)
        self._slope, self._acts = np.zeros(len(self._result)), np.zeros(len(self._result), dtype=bool)
        ends = np.append(0, np.cumsum(sizes))
        for first, last in pairwise([*np.unique(self._result[::_OPERANDS_AT_ONCE]), len(sizes)]):
            own = slice(ends[first], ends[last])
            values = self._values[self._operand[own]]
            self._slope[own], self._acts[own] = _slopes(calculations.iloc[first:last], values, sizes[first:last])

    def value_of(self, ids: pd.Series) -> np.ndarray:
        return self._values[self._ids.get_indexer(ids)]

    def behind(self, results: np.ndarray) -> pd.Index:
        """The ids of those results, and of every value that they move with."""
        reached = np.zeros(len(self._values), dtype=bool)
        reached[self._ids.get_indexer(results)] = True
        result, operand = self._result[self._acts], self._operand[self._acts]
        while (is_new := reached[result]).any():
            reached[operand[is_new]] = True
            result, operand = result[~is_new], operand[~is_new]
        return self._ids[reached[:-1]]

    def parts_made_by(self, origins: pd.Series) -> pd.DataFrame:
        """For each `origin`, the `part` of each `value_id` that is in proportion to it."""
        edges = pd.DataFrame({"at": self._operand, "result": self._result, "slope": self._slope})[self._slope != 0]
        parts = pd.DataFrame({"origin": origins, "at": self._ids.get_indexer(origins), "part": self.value_of(origins)})
        found = [parts]
        while len(parts):
            passed = parts.merge(edges, on="at")
            passed = passed.assign(at=passed.result, part=passed.part * passed.slope)
            found.append(parts := passed.groupby(["origin", "at"], as_index=False).part.sum())
        parts = pd.concat(found).groupby(["origin", "at"], as_index=False).part.sum()
        return parts.assign(value_id=self._ids[parts["at"]]).drop(columns="at")


def _slopes(calculations: pd.DataFrame, value: np.ndarray, sizes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each operand of each calculation: how fast the result moves with it, and whether it counts at all."""
    starts = np.cumsum(sizes) - sizes
    position, result = np.arange(len(value)) - starts.repeat(sizes), calculations.value.to_numpy(float).repeat(sizes)
    is_sum, is_product, is_quotient, is_mean = (
        (calculations.operation == name).to_numpy().repeat(sizes)
        for name in ("sum", "product", "quotient", "weighted_mean")
    )

    def over_operands(how: np.ufunc, cells: np.ndarray) -> np.ndarray:
        return how.reduceat(cells, starts).repeat(sizes)

    weights, in_sum = pa.array(calculations.weights, pa.large_list(pa.float64())), np.ones(len(value))
    in_sum[pc.is_valid(weights).to_numpy(zero_copy_only=False).repeat(sizes)] = pc.list_flatten(weights).to_numpy()

    with np.errstate(all="ignore"):
        is_zero, previous, following = value == 0, np.roll(value, 1), np.roll(value, -1)
        not_zero = np.where(is_zero | ~is_product, 1, value)
        others_are_zero = over_operands(np.add, is_zero.astype(int)) > is_zero
        in_product = np.where(others_are_zero, 0, over_operands(np.multiply, not_zero) / not_zero)
        in_quotient = np.where(position == 0, 1 / following, -result / value)
        is_weight = is_mean & (position % 2 == 0)
        in_mean = np.where(is_weight, following - result, previous) / over_operands(np.add, value * is_weight)
        # Weights change a mean only if its values differ. The one weight of a single value still chose it.
        values_differ = over_operands(np.logical_or, is_weight & ~np.isclose(following, result, rtol=_SAME, atol=0))

    slope = np.select(
        [is_sum, is_product, is_quotient, is_mean], [in_sum, in_product, in_quotient, in_mean], position == 0
    )
    is_ground = ~(is_sum | is_product | is_quotient | is_mean)
    return slope, np.where(is_weight, values_differ | (sizes.repeat(sizes) == 2), (slope != 0) | is_ground)
