"""Conventions for data frames that several layers share: repeated text is categorical, and a null text is `""`."""

from collections.abc import Callable, Sequence
from functools import lru_cache

import numpy as np
import pandas as pd
from pandas.api.types import union_categoricals

from inventory_assets.model.names import quality
from inventory_assets.model.wording.messages import packed, unpacked


def stack(frames: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """Concatenate frames with the same columns. Unlike with `pd.concat`, categorical columns stay so."""
    frames = [frame for frame in frames if len(frame)] or list(frames[:1])
    if len(frames) == 1:
        return frames[0].reset_index(drop=True)
    if not any(isinstance(dtype, pd.CategoricalDtype) for dtype in frames[0].dtypes):
        return pd.concat(frames, ignore_index=True)[frames[0].columns]
    return pd.DataFrame({name: _joined([frame[name] for frame in frames]) for name in frames[0].columns}, copy=False)


def _joined(parts: list[pd.Series]) -> object:
    """pandas' own ways take ten times as long on the small tables that most are."""
    kinds = [part.dtype for part in parts]
    if all(isinstance(kind, np.dtype) and kind.kind in "biuf" and kind == kinds[0] for kind in kinds):
        return np.concatenate([part.to_numpy() for part in parts])
    if not all(isinstance(kind, pd.CategoricalDtype) for kind in kinds):
        return pd.concat(parts, ignore_index=True)
    if any(kind.categories.dtype != "str" for kind in kinds):
        return union_categoricals(parts, sort_categories=True)
    own = [kind.categories.tolist() for kind in kinds]
    code_of = {text: code for code, text in enumerate(sorted({text for texts in own for text in texts}))}
    codes = [
        np.array([*map(code_of.get, texts), -1], dtype=np.int32).take(part.array.codes)
        for texts, part in zip(own, parts, strict=True)
    ]
    return pd.Categorical.from_codes(np.concatenate(codes), dtype=text_dtype(tuple(code_of)), validate=False)


def as_text(cells: pd.Series) -> pd.Categorical:
    """Any column as categorical text that sorts as text does."""
    array = cells.array
    codes, distinct = (array.codes, array.categories) if isinstance(array, pd.Categorical) else array.factorize()
    texts, has_nulls = [str(one) for one in distinct.tolist()], bool((codes < 0).any())
    if isinstance(array, pd.Categorical) and distinct.dtype == "str" and not has_nulls and texts == sorted(texts):
        return array
    return texts_at([*texts, *[""] * has_nulls], codes)


def texts_at(texts: Sequence[str], positions: np.ndarray) -> pd.Categorical:
    """`pd.Categorical(texts).take(positions)`, in a tenth of the time that it takes on a small table."""
    categories = tuple(sorted(set(texts)))
    code_of = {text: code for code, text in enumerate(categories)}
    codes = np.array([code_of[text] for text in texts], dtype=np.int32).take(positions)
    return pd.Categorical.from_codes(codes, dtype=text_dtype(categories), validate=False)


@lru_cache(maxsize=512)
def text_dtype(categories: tuple[str, ...]) -> pd.CategoricalDtype:
    """Making one costs more than the rest of a small column, and most recur."""
    return pd.CategoricalDtype(pd.Index(categories, dtype="str"))


def note_of_each(rows: pd.DataFrame, write: Callable[..., str]) -> pd.Series:
    """A `note_data` column. `write` makes a message from a row's cells, once for all rows that are alike."""
    kinds, firsts = np.unique(row_hashes(rows), return_inverse=True, return_index=True)[:0:-1]
    notes = [packed(write(*cells)) for cells in rows.take(firsts).itertuples(index=False, name=None)]
    return pd.Series(texts_at(notes, kinds), rows.index)


def with_english_note(rows: pd.DataFrame) -> pd.DataFrame:
    """Methods carry a note as `note_data`. A result table has its English too, as `note`."""
    data = as_text(rows.note_data)
    return rows.assign(note=texts_at([str(unpacked(one)) for one in data.categories.tolist()], data.codes))


def quality_flags(labels: pd.Series) -> np.ndarray:
    texts = as_text(labels)
    return np.array([quality.flags(label) for label in texts.categories.tolist()], dtype=np.int16).take(texts.codes)


def quality_labels(flags: np.ndarray, known: np.ndarray | None = None) -> pd.Categorical:
    """The labels of each row; `no_value` where it is not `known`."""
    codes, distinct = pd.factorize(np.asarray(flags if known is None else np.where(known, flags, -1)))
    labels = [quality.NO_VALUE if bits < 0 else quality.describe(bits) for bits in distinct.tolist()]
    return texts_at(labels, codes)


def row_hashes(frame: pd.DataFrame) -> np.ndarray:
    """A 64-bit hash of each row's values. Text hashes alike whether or not it is categorical."""
    return pd.util.hash_pandas_object(frame, index=False).to_numpy()


def as_ids(hashes: np.ndarray) -> np.ndarray:
    """Positive and never 0, which stands for null."""
    return (hashes >> np.uint64(1)).astype(np.int64) | 1
