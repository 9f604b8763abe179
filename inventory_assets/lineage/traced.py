"""Tables whose values carry their lineage, and the few operations that every method is written with.

An operation pairs rows by the key columns that the tables share. A row with no partner gives an unknown result,
and so does an unknown operand. Each operation is recorded in the ledger under its `label`.
"""

from collections.abc import Callable, Collection, Iterable, Sequence
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from inventory_assets.lineage.frames import as_text, quality_flags, stack, texts_at
from inventory_assets.lineage.ledger import Entry, Groups, Ledger, Operand, partners
from inventory_assets.model.names import quality

_VALUE = ["value", "unit", "value_id", "flags"]

Columns = dict[str, Any]


class Traced:
    def __init__(self, rows: pd.DataFrame, ledger: Ledger) -> None:
        """`rows` have a `value`, its `unit`, its `value_id` and its quality `flags`. Any other column is a key."""
        self.rows, self.ledger = rows, ledger
        if not rows.index.equals(pd.RangeIndex(len(rows))):
            self.rows = rows.reset_index(drop=True)
        # Grouping is most of the work on a large table, so it is done once.
        self._grouped: dict[tuple[str, ...], Groups] = {}
        self._ordered: dict[tuple[str, ...], Operand] = {}

    @classmethod
    def read(cls, clean: pd.DataFrame, ledger: Ledger, *key: str) -> "Traced":
        """The rows of a clean table, which are the leaves of the lineage."""
        rows = clean[[*key, "value", "unit", "value_id"]].assign(flags=quality_flags(clean.quality))
        return cls(rows, ledger)

    @classmethod
    def of_results(cls, results: pd.DataFrame, column: str, *key: str) -> "Traced":
        """A column of a result table, for arithmetic that the next result table records in place of the ledger."""
        values = {"value": results[column], "unit": texts_at([""], np.zeros(len(results), dtype=int)), "value_id": 0}
        rows = results[list(key)].assign(**values, flags=quality_flags(results.quality))
        return cls(rows, Ledger(is_kept=False))

    def columns(self, name: str) -> pd.DataFrame:
        """As a plain table, with the value under `name`, and `name_unit`, `name_id` and `name_flags` beside it."""
        names = name, f"{name}_unit", f"{name}_id", f"{name}_flags"
        return self.rows.rename(columns=dict(zip(_VALUE, names, strict=True)))

    @cached_property
    def key(self) -> list[str]:
        return [name for name in self.rows.columns if name not in _VALUE]

    def __len__(self) -> int:
        return len(self.rows)

    # Choosing rows and naming keys. No value changes, so nothing is recorded.

    def where(self, condition: Any = True, **equal: object) -> "Traced":
        """The rows that meet `condition`, and whose named columns have that value or one of those values."""
        for name, wanted in equal.items():
            is_several = isinstance(wanted, Collection) and not isinstance(wanted, str)
            condition = condition & (self.rows[name].isin(wanted) if is_several else self.rows[name] == wanted)
        chosen = np.asarray(condition)
        return self if chosen.all() else self._with(self.rows[np.broadcast_to(chosen, len(self))])

    def known(self) -> "Traced":
        return self.where(self.rows.value.notna())

    def by(self, *key: str, **named: Any) -> "Traced":
        """With only those key columns, and new ones: `by("year", category="bus")`."""
        return self._with(self.rows[[*key, *_VALUE]].assign(**named))

    def with_key(self, **named: Any) -> "Traced":
        return self._with(self.rows.assign(**named))

    def marked(self, label: str, where: Any = True) -> "Traced":
        """With a quality label that the result table explains in its own note."""
        return self.with_key(flags=self.rows["flags"] | np.asarray(where) * np.int16(quality.flags(label)))

    def renamed(self, **new_names: str) -> "Traced":
        return self._with(self.rows.rename(columns=new_names))

    def and_rows(self, *others: "Traced") -> "Traced":
        return self._with(stack([self.rows, *(other.rows[self.rows.columns] for other in others if len(other))]))

    def keys(self, *columns: str) -> pd.DataFrame:
        """Each combination of those columns, once."""
        return pd.DataFrame(_taken(self.rows, self._groups(columns).firsts, columns), copy=False)

    def look_up(self, wanted: pd.DataFrame) -> "Traced":
        """The value for each row of `wanted`, whose columns become the key. It is unknown where there is none."""
        return self._looked_up(wanted, *self._partners(wanted))

    def look_up_all(self, wanted: pd.DataFrame) -> "Traced":
        """The rows that each row of `wanted` has here, which may be several or none."""
        theirs, mine = self._partners(wanted)
        return self._looked_up(wanted, theirs[mine >= 0], mine[mine >= 0])

    def has(self, wanted: pd.DataFrame) -> np.ndarray:
        """Whether each row of `wanted` has a known value here."""
        theirs, mine = self._partners(wanted)
        return np.bincount(theirs[~np.isnan(self._operand.at(mine).value)], minlength=len(wanted)) > 0

    # Arithmetic, row by row. The unit is this table's, unless one is given.

    def times(self, *others: "Traced", label: str | None, unit: str = "", **said: str) -> "Traced":
        return self._combine(Entry("product", label, **said), others, unit, lambda values: np.prod(values, axis=0))

    def divided_by(self, other: "Traced", label: str, unit: str) -> "Traced":
        return self._combine(Entry("quotient", label), [other], unit, lambda values: values[0] / values[1])

    def plus(self, other: "Traced", label: str) -> "Traced":
        return self._combine(Entry("sum", label), [other], "", lambda values: values[0] + values[1])

    def minus(self, other: "Traced", label: str) -> "Traced":
        return self._combine(Entry("sum", label), [other], "", lambda values: values[0] - values[1], [1, -1])

    def converted(self, scale: float, label: str, unit: str) -> "Traced":
        return self._combine(Entry("sum", label), [], unit, lambda values: values[0] * scale, [scale])

    def chosen(self, *grounds: "Traced", label: str, **said: str) -> "Traced":
        """The same values, with those that led to choosing them, or with a quality `mark` and a `note`."""
        return self._combine(Entry("select", label, **said), grounds, "", lambda values: values[0])

    # Arithmetic over the rows that agree in the columns `by`. A single row is its own result.

    def sum(self, by: Sequence[str], label: str | None, weights: str = "", **said: str) -> "Traced":
        """`weights` names a column of plain numbers that multiply the parts."""
        groups = self._groups(by)
        parts, scales = self._in_order(by), self.rows[weights].to_numpy(float)[groups.order] if weights else 1
        heads, units = self.rows.take(groups.firsts), self._units(groups.firsts)
        recorded = np.reshape(scales, (-1, 1)) if weights else None
        totals = groups.total(parts.value * scales)
        sums = self.ledger.record(Entry("sum", label, **said), heads, totals, units, [parts], recorded, groups)
        if not (weights or said):
            sums = sums.unless(groups.sizes == 1, parts.at(groups.starts))
        return self._result({name: heads[name].array for name in by}, sums, units)

    def mean(self, weights: "Traced", by: Sequence[str], label: str | None, always: bool = False) -> "Traced":
        """Each row of `weights` weighs its own value in this table. Where all weigh nothing, the first stands.

        `always` records a mean of one row too, for a weight that nothing else in the lineage would show.
        """
        groups, shared = weights._groups(by), [name for name in weights.key if name in self.key]
        kinds, found = self._partners(weights.keys(*shared))
        assert len(kinds) == len(weights._groups(shared).starts), "a weight has several values"
        positions = found[weights._groups(shared).of_row[groups.order]]
        weight, parts = weights._in_order(by), self._operand.at(positions)
        total_weight = groups.total(weight.value)
        with np.errstate(invalid="ignore"):
            values = groups.total(weight.value * parts.value) / total_weight
        keys, first = _taken(weights.rows, groups.firsts, by), positions[groups.starts]
        heads, units = pd.DataFrame(keys | self._own_keys(first, shared), copy=False), self._units(first)
        means = self.ledger.record(Entry("weighted_mean", label), heads, values, units, [weight, parts], None, groups)
        first_stands = (total_weight == 0) | ((groups.sizes == 1) & (not always))
        return self._result(keys, means.unless(first_stands, parts.at(groups.starts)), units)

    def share(self, by: Sequence[str], label: str, total_label: str) -> "Traced":
        """Each row as a fraction of the sum of its group."""
        return self.divided_by(self.sum(by, total_label), label, "fraction")

    def _with(self, rows: pd.DataFrame) -> "Traced":
        return Traced(rows, self.ledger)

    def _result(self, keys: Columns, values: Operand, units: pd.Categorical) -> "Traced":
        return self._with(pd.DataFrame({**keys, **values._asdict(), "unit": units}, copy=False))

    @cached_property
    def _operand(self) -> Operand:
        return Operand.of(self.rows)

    def _units(self, positions: np.ndarray) -> pd.Categorical:
        units = as_text(self.rows["unit"])
        return texts_at([*units.categories.tolist(), ""], np.append(units.codes, -1)[positions])

    def _groups(self, by: Sequence[str]) -> Groups:
        if tuple(by) not in self._grouped:
            self._grouped[tuple(by)] = Groups.of(self.rows, by)
        return self._grouped[tuple(by)]

    def _in_order(self, by: Sequence[str]) -> Operand:
        if tuple(by) not in self._ordered:
            self._ordered[tuple(by)] = self._operand.at(self._groups(by).order)
        return self._ordered[tuple(by)]

    def _partners(self, wanted: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
        return partners(wanted, self.rows, [name for name in self.key if name in wanted])

    def _own_keys(self, positions: np.ndarray, others: Collection[str]) -> Columns:
        return _taken(self.rows, positions, [name for name in self.key if name not in others])

    def _looked_up(self, wanted: pd.DataFrame, theirs: np.ndarray, mine: np.ndarray) -> "Traced":
        keys = _taken(wanted, theirs, wanted.columns) | self._own_keys(mine, wanted.columns)
        return self._result(keys, self._operand.at(mine), self._units(mine))

    def _combine(
        self,
        entry: Entry,
        others: Sequence["Traced"],
        unit: str,
        calculate: Callable[[list[np.ndarray]], np.ndarray],
        weights: Sequence[float] | None = None,
    ) -> "Traced":
        keys, positions = self.rows[self.key], [np.arange(len(self))]
        for other in others:
            kept, found = other._partners(keys)
            if len(kept) != len(keys) or set(other.key) - set(keys):
                keys = pd.DataFrame(
                    _taken(keys, kept, keys.columns) | other._own_keys(found, keys.columns), range(len(kept))
                )
            positions = [*(earlier[kept] for earlier in positions), found]
        operands = [table._operand.at(at) for table, at in zip([self, *others], positions, strict=True)]
        with np.errstate(invalid="ignore", divide="ignore"):
            values = calculate([operand.value for operand in operands])
        units = texts_at([unit], np.zeros(len(values), dtype=int)) if unit else self._units(positions[0])
        recorded = self.ledger.record(
            entry, keys, values, units, operands, None if weights is None else np.array(weights)
        )
        return self._result({name: keys[name].array for name in keys}, recorded, units)


def _taken(rows: pd.DataFrame, positions: np.ndarray, columns: Iterable[str]) -> Columns:
    """The position -1 gives a null."""
    return {name: rows[name].array.take(positions, allow_fill=True) for name in columns}
