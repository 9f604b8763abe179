"""Data-frame helpers that several layers share."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import accumulate, chain
from typing import Any

import numpy as np
import pandas as pd

from inventory_assets.model import quality


def stack(frames: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """Concatenate frames with the same columns. Categorical columns stay so, with sorted categories."""
    frames = [frame for frame in frames if len(frame)] or list(frames[:1])
    if len(frames) == 1:
        return frames[0].reset_index(drop=True)
    columns = {}
    for name in frames[0].columns:
        parts = [frame[name] for frame in frames]
        if all(isinstance(part.dtype, pd.CategoricalDtype) for part in parts):
            texts = [part.array.categories.tolist() for part in parts]
            offsets = accumulate(map(len, texts), initial=0)
            positions = [part.array.codes + np.int32(offset) for part, offset in zip(parts, offsets, strict=False)]
            columns[name] = categorical(list(chain.from_iterable(texts)), np.concatenate(positions))
        else:
            columns[name] = pd.concat(parts, ignore_index=True)
    return pd.DataFrame(columns, copy=False)


def group_codes(frame: pd.DataFrame, columns: Sequence[str]) -> np.ndarray:
    """One integer per row, equal where those columns are equal and ordered as they sort."""
    combined, size = np.zeros(len(frame), dtype=np.int64), 1
    for name in columns if len(frame) else ():
        codes, count = _codes(frame[name])
        if size * count >= 2**62:
            combined, size = np.unique(combined, return_inverse=True)[1], len(frame)
        if count > 1:
            combined *= count
            combined += codes
            size *= count
    return combined


def _codes(column: pd.Series) -> tuple[np.ndarray, int]:
    if isinstance(column.dtype, pd.CategoricalDtype):
        codes, categories = column.array.codes, column.array.categories
        return codes if categories.is_monotonic_increasing else np.argsort(categories.argsort())[codes], len(categories)
    values = np.asarray(column)
    if values.dtype == np.int32:  # Years.
        first = values.min()
        return values - first, int(values.max() - first) + 1
    codes, distinct = pd.factorize(values, sort=True)
    return codes, len(distinct)


def distinct_rows(frame: pd.DataFrame, columns: Sequence[str]) -> tuple[np.ndarray, pd.DataFrame]:
    """One row for each combination of those columns, and the position among them of each row's own."""
    positions, distinct = pd.factorize(group_codes(frame, columns), size_hint=1024)
    examples = np.empty(len(distinct), dtype=int)
    examples[positions] = np.arange(len(frame))
    return positions, frame.take(examples)


def tuples(frame: pd.DataFrame, columns: Sequence[str]) -> Iterator[tuple[Any, ...]]:
    """Several times quicker than `itertuples` on categorical columns."""
    return zip(*(np.asarray(frame[name]).tolist() for name in columns), strict=True)


def sort_by(frame: pd.DataFrame, columns: Sequence[str]) -> pd.DataFrame:
    codes = group_codes(frame, columns)
    if np.any(codes[1:] < codes[:-1]):
        frame = frame.take(np.argsort(codes, kind="stable"))
    return frame.reset_index(drop=True)


def run_starts(codes: np.ndarray) -> np.ndarray:
    """Where each run of equal codes begins."""
    return np.flatnonzero(np.r_[True, codes[1:] != codes[:-1]]) if len(codes) else np.zeros(0, dtype=int)


def quality_flags(labels: pd.Series) -> np.ndarray:
    texts = labels.array if isinstance(labels.dtype, pd.CategoricalDtype) else pd.Categorical(labels)
    return np.array([quality.flags(label) for label in texts.categories], dtype=np.int16).take(texts.codes)


def quality_labels(flags: np.ndarray, known: np.ndarray | None = None) -> pd.Categorical:
    """The labels of each row; `no_value` where it is not `known`."""
    shifted = flags + 1 if known is None else np.where(known, flags + 1, 0)
    present = np.bincount(shifted, minlength=1) > 0
    labels = [quality.describe(bits - 1) if bits else quality.NO_VALUE for bits in np.flatnonzero(present).tolist()]
    return categorical(labels, (np.cumsum(present, dtype=np.int16) - 1).take(shifted))


def categorical(texts: Sequence[str], positions: np.ndarray) -> pd.Categorical:
    """`texts[position]` for each position."""
    categories = sorted(set(texts))
    code_of = {text: code for code, text in enumerate(categories)}
    codes = np.array([code_of[text] for text in texts], dtype=np.int8 if len(categories) < 127 else np.int32)
    return pd.Categorical.from_codes(codes.take(positions), dtype=_dtype(tuple(categories)), validate=False)


def constant(text: str, rows: int) -> pd.Categorical:
    return pd.Categorical.from_codes(np.zeros(rows, dtype=np.int8), dtype=_dtype((text,)), validate=False)


def as_text(cells: pd.Series) -> pd.Categorical:
    """Any column as categorical text, with `""` for a null."""
    if isinstance(cells.dtype, pd.CategoricalDtype) and cells.dtype.categories.dtype == "str":
        return cells.array
    positions, texts = pd.factorize(np.asarray(cells, dtype=object))
    return categorical([*map(str, texts), *[""] * bool((positions < 0).any())], positions)


def _dtype(categories: tuple[str, ...]) -> pd.CategoricalDtype:
    """Making one costs more than the rest of a small table, and most recur."""
    return _remembered_dtype(categories) if len(categories) < 100 else _remembered_dtype.__wrapped__(categories)


@lru_cache(maxsize=1024)
def _remembered_dtype(categories: tuple[str, ...]) -> pd.CategoricalDtype:
    return pd.CategoricalDtype(pd.Index(categories, dtype="str"))


def row_hashes(frame: pd.DataFrame) -> np.ndarray:
    """A 64-bit hash of each row's values. Text hashes alike whether or not it is categorical."""
    return pd.util.hash_pandas_object(frame, index=False).to_numpy()


def as_ids(hashes: np.ndarray) -> np.ndarray:
    """Positive and never 0, which stands for null."""
    return (hashes >> np.uint64(1)).astype(np.int64) | 1


def mopeds_out_of_town(mileage: pd.DataFrame) -> np.ndarray:
    """The rows that a full table lists but that cannot have mileage: mopeds have a speed in town only."""
    return ((mileage.category == "moped") & mileage.driving_mode.isin(["interurban", "rural"])).to_numpy()
