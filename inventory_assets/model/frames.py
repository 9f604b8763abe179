"""Conventions for data frames that several layers share: repeated text is categorical, and a null text is `""`."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from pandas.api.types import union_categoricals

from inventory_assets.model import quality


def stack(frames: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """Concatenate frames with the same columns. Unlike with `pd.concat`, categorical columns stay so."""
    frames = [frame for frame in frames if len(frame)] or list(frames[:1])
    if len(frames) == 1:
        return frames[0].reset_index(drop=True)
    if not any(isinstance(dtype, pd.CategoricalDtype) for dtype in frames[0].dtypes):
        return pd.concat(frames, ignore_index=True)[frames[0].columns]
    columns = {}
    for name in frames[0].columns:
        parts = [frame[name] for frame in frames]
        if all(isinstance(part.dtype, pd.CategoricalDtype) for part in parts):
            columns[name] = union_categoricals(parts, sort_categories=True)
        else:
            columns[name] = pd.concat(parts, ignore_index=True)
    return pd.DataFrame(columns, copy=False)


def as_text(cells: pd.Series) -> pd.Categorical:
    """Any column as categorical text that sorts as text does."""
    if not isinstance(cells.dtype, pd.CategoricalDtype) or cells.dtype.categories.dtype != "str" or cells.hasnans:
        return pd.Categorical(cells.astype("str").fillna(""))
    texts = cells.array.categories
    return cells.array if texts.is_monotonic_increasing else cells.array.reorder_categories(texts.sort_values())


def quality_flags(labels: pd.Series) -> np.ndarray:
    texts = labels.array if isinstance(labels.dtype, pd.CategoricalDtype) else pd.Categorical(labels)
    return np.array([quality.flags(label) for label in texts.categories], dtype=np.int16).take(texts.codes)


def quality_labels(flags: np.ndarray, known: np.ndarray | None = None) -> pd.Categorical:
    """The labels of each row; `no_value` where it is not `known`."""
    codes, distinct = pd.factorize(np.asarray(flags if known is None else np.where(known, flags, -1)))
    labels = [quality.NO_VALUE if bits < 0 else quality.describe(bits) for bits in distinct.tolist()]
    return pd.Categorical(pd.array(labels, dtype="str")).take(codes)


def row_hashes(frame: pd.DataFrame) -> np.ndarray:
    """A 64-bit hash of each row's values. Text hashes alike whether or not it is categorical."""
    return pd.util.hash_pandas_object(frame, index=False).to_numpy()


def as_ids(hashes: np.ndarray) -> np.ndarray:
    """Positive and never 0, which stands for null."""
    return (hashes >> np.uint64(1)).astype(np.int64) | 1
