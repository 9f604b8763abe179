"""Arithmetic that remembers its operands, so that any result can be traced to input rows.

A value's id is a hash of its operation and its operands' ids, so equal calculations share one row.
"""

import hashlib
import math
from collections.abc import Sequence
from functools import reduce
from operator import or_
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa

from inventory_assets.model import quality
from inventory_assets.model.frames import as_ids, quality_flags, quality_labels, stack, tuples

_IDS, _WEIGHTS = pa.large_list(pa.int64()), pa.large_list(pa.float64())


class Value(NamedTuple):
    id: int
    value: float
    unit: str
    flags: int


class Values(NamedTuple):
    """Many values of one unit, for work that is too large to do one by one."""

    ids: np.ndarray
    values: np.ndarray
    flags: np.ndarray

    def take(self, positions: np.ndarray) -> "Values":
        return Values(self.ids.take(positions), self.values.take(positions), self.flags.take(positions))

    @classmethod
    def of(cls, values: Sequence[Value]) -> "Values":
        return cls(
            np.array([value.id for value in values], dtype=np.int64),
            np.array([value.value for value in values], dtype=float),
            np.array([value.flags for value in values], dtype=np.int16),
        )


UNKNOWN = Value(0, math.nan, "", 0)


def leaves(rows: pd.DataFrame) -> list[Value]:
    """The rows of a clean table as operands."""
    found = zip(tuples(rows, ("value_id", "value", "unit")), quality_flags(rows.quality).tolist(), strict=True)
    return [Value(value_id, value, unit, flags) for (value_id, value, unit), flags in found]


def leaves_by(rows: pd.DataFrame, *key: str) -> dict[Any, Value]:
    return dict(zip(tuples(rows, key) if len(key) > 1 else rows[key[0]].tolist(), leaves(rows), strict=True))


class Ledger:
    def __init__(self) -> None:
        self._rows: dict[int, tuple[Any, ...]] = {}
        self._blocks: list[pd.DataFrame] = []

    def product(self, label: str, unit: str, *operands: Value, **extra: Any) -> Value:
        value = math.prod(operand.value for operand in operands)
        return self._record("product", label, value, unit, operands, **extra)

    def quotient(self, label: str, unit: str, above: Value, below: Value, **extra: Any) -> Value:
        return self._record("quotient", label, above.value / below.value, unit, (above, below), **extra)

    def sum(self, label: str, operands: Sequence[Value], weights: Sequence[float] | None = None, **extra: Any) -> Value:
        if len(operands) == 1 and weights is None and not extra:
            return operands[0]
        scaled = zip(operands, weights or [1] * len(operands), strict=True)
        value = math.fsum(operand.value * weight for operand, weight in scaled)
        unit = extra.pop("unit", operands[0].unit)
        return self._record("sum", label, value, unit, operands, weights, **extra)

    def weighted_mean(self, label: str, pairs: Sequence[tuple[Value, Value]]) -> Value:
        """Each pair is a weight and a value."""
        value = math.fsum(w.value * v.value for w, v in pairs) / math.fsum(w.value for w, _ in pairs)
        return self._record("weighted_mean", label, value, pairs[0][1].unit, [v for pair in pairs for v in pair])

    def select(self, label: str, chosen: Value, *grounds: Value, **extra: Any) -> Value:
        """`chosen` unchanged, with the values that led to choosing it."""
        return self._record("select", label, chosen.value, chosen.unit, (chosen, *grounds), **extra)

    def _record(
        self,
        operation: str,
        label: str,
        value: float,
        unit: str,
        operands: Sequence[Value],
        weights: Sequence[float] | None = None,
        mark: str = "",
        note: str = "",
    ) -> Value:
        """`mark` is a quality label that this step adds to those of its operands."""
        ids = [operand.id for operand in operands]
        digest = hashlib.blake2b(repr((operation, label, ids, weights, mark, note)).encode(), digest_size=8)
        value_id = int.from_bytes(digest.digest()) >> 1 | 1
        flags = reduce(or_, (operand.flags for operand in operands), quality.flags(mark))
        self._rows[value_id] = (value_id, label, operation, value, unit, flags, note, ids, weights)
        return Value(value_id, value, unit, flags)

    def products(self, label: str, unit: str, left: Values, right: Values) -> Values:
        starts = np.arange(len(left.ids))
        labels = [label] * len(starts)
        return self._record_block("product", labels, unit, left.values * right.values, starts, left, right)

    def sums(self, labels: Sequence[str], unit: str, parts: Values, starts: np.ndarray) -> Values:
        """The sum of each run of `parts` that begins at one of `starts`."""
        if len(starts) == len(parts.ids):
            return parts
        totals = self._record_block("sum", labels, unit, np.add.reduceat(parts.values, starts), starts, parts)
        return _except_single(totals, parts, starts)

    def weighted_means(
        self, labels: Sequence[str], unit: str, weights: Values, parts: Values, starts: np.ndarray
    ) -> Values:
        """A run whose weights are all zero takes its first part."""
        if len(starts) == len(parts.ids):
            return parts
        total = np.add.reduceat(weights.values, starts)
        with np.errstate(invalid="ignore"):
            means = np.add.reduceat(weights.values * parts.values, starts) / total
        recorded = self._record_block("weighted_mean", labels, unit, means, starts, weights, parts)
        return _except_single(recorded, parts, starts, total == 0)

    def _record_block(
        self, operation: str, labels: Any, unit: str, values: np.ndarray, starts: np.ndarray, *operands: Values
    ) -> Values:
        ids = np.column_stack([operand.ids for operand in operands]) if len(operands) > 1 else operands[0].ids
        # Ids are already uniform hashes, so a product of odd ones, summed, is as good a hash.
        mixed = np.add.reduceat(reduce(np.multiply, (operand.ids for operand in operands)), starts)
        flags = np.bitwise_or.reduceat(reduce(or_, (operand.flags for operand in operands)), starts)
        block = pd.DataFrame({"label": labels, "operation": operation, "value": values})
        value_ids = as_ids(
            pd.util.hash_array(np.asarray(labels, dtype=object), categorize=False) ^ pd.util.hash_array(mixed)
        )
        lists = pa.LargeListArray.from_arrays(np.r_[starts, len(ids)] * len(operands), ids.ravel())
        self._blocks.append(
            block.assign(
                value_id=value_ids,
                unit=unit,
                quality=quality_labels(flags),
                note="",
                input_ids=pd.arrays.ArrowExtensionArray(lists),
                weights=pd.arrays.ArrowExtensionArray(pa.nulls(len(starts), _WEIGHTS)),
            )
        )
        return Values(value_ids, values, flags)

    def table(self) -> pd.DataFrame:
        """The `calculations` table."""
        names = ("value_id", "label", "operation", "value", "unit", "quality", "note", "input_ids", "weights")
        columns: dict[str, Any] = {name: [row[at] for row in self._rows.values()] for at, name in enumerate(names)}
        columns["value_id"] = np.array(columns["value_id"], dtype=np.int64)
        columns["quality"] = quality_labels(np.array(columns["quality"], dtype=np.int16))
        columns["input_ids"] = pd.arrays.ArrowExtensionArray(pa.array(columns["input_ids"], _IDS))
        columns["weights"] = pd.arrays.ArrowExtensionArray(pa.array(columns["weights"], _WEIGHTS))
        return stack([pd.DataFrame(columns), *self._blocks])


def _except_single(combined: Values, parts: Values, starts: np.ndarray, also: np.ndarray | bool = False) -> Values:
    """A run of one is its own result, whatever else was computed in the same call."""
    single = (np.diff(starts, append=len(parts.ids)) == 1) | also
    return Values(*(np.where(single, one, many) for one, many in zip(parts.take(starts), combined, strict=True)))
