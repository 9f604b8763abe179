"""Data-frame helpers that several layers share."""

from collections.abc import Sequence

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
            columns[name] = pd.api.types.union_categoricals(parts, sort_categories=True)
        else:
            columns[name] = pd.concat(parts, ignore_index=True)
    return pd.DataFrame(columns)


def group_codes(frame: pd.DataFrame, columns: Sequence[str]) -> np.ndarray:
    """One integer per row, equal where those columns are equal and ordered as they sort."""
    combined = np.zeros(len(frame), dtype=np.int64)
    for name in columns:
        column = frame[name]
        if isinstance(column.dtype, pd.CategoricalDtype):
            codes, categories = column.array.codes, column.array.categories
            count = len(categories)
            if not categories.is_monotonic_increasing:
                codes = np.argsort(categories.argsort())[codes]
        else:
            codes, distinct = pd.factorize(np.asarray(column), sort=True)
            count = len(distinct)
        if len(frame) and (int(combined.max()) + 1) * count >= 2**62:
            combined = np.unique(combined, return_inverse=True)[1]
        combined = combined * count + codes
    return combined


def sort_by(frame: pd.DataFrame, columns: Sequence[str]) -> pd.DataFrame:
    codes = group_codes(frame, columns)
    if np.any(codes[1:] < codes[:-1]):
        frame = frame.take(np.argsort(codes, kind="stable"))
    return frame.reset_index(drop=True)


def run_starts(codes: np.ndarray) -> np.ndarray:
    """Where each run of equal codes begins."""
    return np.flatnonzero(np.r_[True, codes[1:] != codes[:-1]]) if len(codes) else np.zeros(0, dtype=int)


def quality_flags(labels: pd.Series) -> np.ndarray:
    labels = labels.astype("category")
    bits = np.array([quality.flags(label) for label in labels.cat.categories], dtype=np.int32)
    return bits[labels.cat.codes.to_numpy()]


def quality_labels(flags: np.ndarray, known: np.ndarray | None = None) -> pd.Categorical:
    """The labels of each row; `no_value` where it is not `known`."""
    codes, distinct = pd.factorize(flags if known is None else np.where(known, flags, -1))
    labels = [quality.NO_VALUE if bits < 0 else quality.describe(int(bits)) for bits in distinct]
    return pd.Categorical(labels).take(codes)


def row_hashes(frame: pd.DataFrame) -> np.ndarray:
    """A 64-bit hash of each row's values. Text hashes alike whether or not it is categorical."""
    return pd.util.hash_pandas_object(frame, index=False).to_numpy()


def as_ids(hashes: np.ndarray) -> np.ndarray:
    """Positive and never 0, which stands for null."""
    return (hashes >> np.uint64(1)).astype(np.int64) | 1
