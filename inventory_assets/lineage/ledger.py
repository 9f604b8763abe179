"""The record of every calculation, so that any result can be traced to input rows.

A value's id is a hash of its operation, its label and its operands' ids, so equal calculations share one row.
Methods never come here: they use the operations of `Traced`, and the array work of those is all in this module.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa

from inventory_assets.lineage.frames import as_ids, quality_labels
from inventory_assets.model.declarations.tables import CALCULATIONS
from inventory_assets.model.names import quality
from inventory_assets.model.names.provinces import provinces
from inventory_assets.model.wording.messages import COLUMN, of_rows, unpacked

_IDS, _WEIGHTS = pa.large_list(pa.int64()), pa.large_list(pa.float64())
OWN_NOTE = "note_data"
"""As the `note` of an operation, it gives each result the note that its row has in that column."""


class Operand(NamedTuple):
    """One value for each row of a table. An unknown one is NaN, with the id 0."""

    value: np.ndarray
    value_id: np.ndarray
    flags: np.ndarray

    @classmethod
    def of(cls, rows: pd.DataFrame) -> "Operand":
        return cls(rows["value"].to_numpy(float), rows["value_id"].to_numpy(np.int64), rows["flags"].to_numpy(np.int16))

    def at(self, positions: np.ndarray) -> "Operand":
        """The position -1 gives an unknown value."""
        padded = (np.append(one, np.array(blank, one.dtype)) for one, blank in zip(self, (np.nan, 0, 0), strict=True))
        return Operand(*(one.take(positions) for one in (padded if (positions < 0).any() else self)))

    def unless(self, condition: np.ndarray, other: "Operand") -> "Operand":
        return Operand(*(np.where(condition, theirs, mine) for mine, theirs in zip(self, other, strict=True)))


class Groups(NamedTuple):
    """The rows of a table that agree in some columns."""

    of_row: np.ndarray
    order: np.ndarray
    """The rows, group after group."""
    starts: np.ndarray
    """Where each group begins in `order`."""

    @classmethod
    def of(cls, rows: pd.DataFrame, by: Sequence[str]) -> "Groups":
        of_row = pd.factorize(_key_numbers([rows], by)[0])[0]
        sizes = np.bincount(of_row)
        # NumPy sorts 16-bit numbers in linear time.
        order = np.argsort(of_row.astype(np.uint16) if len(sizes) <= 2**16 else of_row, kind="stable")
        return cls(of_row, order, np.cumsum(sizes) - sizes)

    @property
    def firsts(self) -> np.ndarray:
        return self.order[self.starts]

    @property
    def sizes(self) -> np.ndarray:
        return np.diff(self.starts, append=len(self.order))

    def total(self, in_order: np.ndarray, how: np.ufunc = np.add) -> np.ndarray:
        """Unlike in pandas and SQL, one unknown part makes a sum unknown."""
        return how.reduceat(in_order, self.starts) if len(in_order) else in_order


def partners(left: pd.DataFrame, right: pd.DataFrame, on: Sequence[str]) -> tuple[np.ndarray, np.ndarray]:
    """The positions of each pair of rows that agree in the columns `on`. A left row without any gets -1."""
    wanted, offered = _key_numbers([left, right], on)
    order = np.argsort(offered, kind="stable")
    first, end = (np.searchsorted(offered[order], wanted, side) for side in ("left", "right"))
    counts = np.maximum(end - first, 1 if on else 0)
    of_left = np.arange(len(left)).repeat(counts)
    at = np.arange(len(of_left)) + (first - (np.cumsum(counts) - counts))[of_left]
    return of_left, np.append(order, -1)[np.where((end > first)[of_left], at, -1)]


def _key_numbers(tables: Sequence[pd.DataFrame], columns: Sequence[str]) -> list[np.ndarray]:
    """A number for each row of each table, equal where those columns are.

    A method makes hundreds of joins of small tables, and for those `merge` takes five times as long.
    """
    numbers, size = np.zeros(sum(map(len, tables)), dtype=np.int64), 1
    for name in columns:
        joint: dict[object, int] = {}
        parts = []
        for cells in (table[name].array for table in tables):
            codes, distinct = (
                (cells.codes, cells.categories) if isinstance(cells, pd.Categorical) else cells.factorize()
            )
            known = [joint.setdefault(one, len(joint) + 1) for one in distinct.tolist()]
            parts.append(np.array([*known, 0], dtype=np.int32).take(codes))
        if size * (len(joint) + 1) >= 2**62:
            numbers, size = pd.factorize(numbers)[0], len(numbers)
        numbers *= len(joint) + 1
        numbers += np.concatenate(parts)
        size *= len(joint) + 1
    return np.split(numbers, np.cumsum([len(table) for table in tables[:-1]], dtype=int))


@dataclass(frozen=True)
class Entry:
    """What the ledger says of the results of one operation. `{column}` in a text stands for each row's own."""

    operation: str
    label: str | None
    """None leaves them out of the ledger, for a step that a result table itself records."""
    mark: str = ""
    """Quality labels that the step adds to those of its operands."""
    note: str = ""


class Ledger:
    def __init__(self, is_kept: bool = True) -> None:
        """One that is not kept records nothing, for a calculation whose lineage nobody stores."""
        self._is_kept = is_kept
        self._entries: list[dict[str, np.ndarray]] = []
        self._operands: list[pa.Array] = []
        self._weights: list[pa.Array] = []

    def record(
        self,
        entry: Entry,
        results: pd.DataFrame,
        values: np.ndarray,
        units: pd.Categorical,
        operands: Sequence[Operand],
        weights: np.ndarray | None = None,
        groups: Groups | None = None,
    ) -> Operand:
        """Give ids and labels to `values`, whose keys are `results`.

        A result rests on one row of `operands` or, with `groups`, on a run of them. `weights` are those of a sum.
        """
        groups = groups or Groups(*[np.arange(len(values))] * 3)
        flags = reduce(np.bitwise_or, (operand.flags for operand in operands))
        flags = groups.total(flags, np.bitwise_or) | np.int16(quality.flags(entry.mark))
        known = ~np.isnan(values)
        if entry.label is None or not self._is_kept or not known.any():
            return Operand(values, np.zeros(len(values), dtype=np.int64), flags)
        labels, label_data, label_hashes = _texts(entry.label, results)
        notes, note_data, note_hashes = _texts(entry.note, results)
        columns = [operand.value_id.view(np.uint64) for operand in operands]
        if weights is not None:
            weights = np.broadcast_to(weights, (len(columns[0]), len(operands))).astype(float)
            columns += [np.ascontiguousarray(column).view(np.uint64) for column in weights.T]
        kind = pd.util.hash_array(np.array([f"{entry.operation} {entry.mark}"], dtype=object))
        ids = (
            as_ids(pd.util.hash_array(_mixed([groups.total(_mixed(columns)), label_hashes, note_hashes, kind]))) * known
        )

        kept = np.flatnonzero(known & ~pd.Index(ids).duplicated())
        offsets = np.append(groups.starts, len(groups.order)) * len(operands)
        listed = pa.LargeListArray.from_arrays(offsets, np.column_stack([one.value_id for one in operands]).ravel())
        self._operands.append(listed if len(kept) == len(ids) else listed.take(kept))
        self._weights.append(
            pa.nulls(len(kept), _WEIGHTS)
            if weights is None
            else pa.LargeListArray.from_arrays(offsets, weights.ravel()).take(kept)
        )
        about = {"value_id": ids, "label": labels, "value": values, "flags": flags, "note": notes}
        about |= {"label_data": label_data, "note_data": note_data}
        about |= {"unit": np.asarray(units, dtype=object), "operation": np.full(len(ids), entry.operation, object)}
        self._entries.append({name: column[kept] for name, column in about.items()})
        return Operand(values, ids, flags)

    def table(self) -> pd.DataFrame:
        """The `calculations` table."""
        if not self._entries:
            return pd.DataFrame(columns=CALCULATIONS.column_names)
        columns = {name: np.concatenate([entry[name] for entry in self._entries]) for name in self._entries[0]}
        return pd.DataFrame(columns).assign(
            quality=quality_labels(columns["flags"]),
            input_ids=pd.arrays.ArrowExtensionArray(pa.chunked_array(self._operands, _IDS)),
            weights=pd.arrays.ArrowExtensionArray(pa.chunked_array(self._weights, _WEIGHTS)),
        )


def _mixed(columns: Sequence[np.ndarray]) -> np.ndarray:
    """A hash of each row that tells the columns apart. Ids are hashes already, so a light mixing is enough."""
    mixed = np.zeros(max(map(len, columns)), dtype=np.uint64)
    for column in columns:
        mixed += column
        mixed *= np.uint64(0x9E3779B97F4A7C15)
        mixed ^= mixed >> np.uint64(32)
    return mixed


def _texts(text: str, rows: pd.DataFrame) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each row's English, its packed message, and a hash. `{province}` is the name that goes with `province_code`."""
    fields = [OWN_NOTE] if text == OWN_NOTE else COLUMN.findall(text)
    columns = {field: "province_code" if field == "province" else field for field in fields}
    alike = Groups.of(rows, list(columns.values()))
    cells = {field: np.asarray(rows[name].array.take(alike.firsts)).tolist() for field, name in columns.items()}
    if "province" in cells:
        names = {code: province.name for code, province in provinces().items()}
        cells["province"] = [names.get(code, "") for code in cells["province"]]
    own = cells.get(OWN_NOTE)
    both = of_rows(text, cells) if own is None else ([str(unpacked(note)) for note in own], own)
    english, data = (np.array(texts, dtype=object) for texts in both)
    return english[alike.of_row], data[alike.of_row], pd.util.hash_array(english, categorize=False)[alike.of_row]
