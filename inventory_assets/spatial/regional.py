"""From provinces to autonomous communities. Each is the sum of its provinces."""

import numpy as np
import pandas as pd

from inventory_assets.model.frames import as_text, categorical, group_codes, quality_flags, quality_labels, run_starts
from inventory_assets.model.provinces import provinces
from inventory_assets.model.tables import EMISSIONS_REGIONAL


def regional_emissions(provincial: pd.DataFrame) -> pd.DataFrame:
    """A community is unknown if one of its provinces is, and carries the labels and notes of all of them."""
    codes = as_text(provincial.province_code)
    places = [provinces()[code] for code in codes.categories]
    rows = provincial.assign(
        region_code=categorical([place.region_code for place in places], codes.codes),
        region=categorical([place.region for place in places], codes.codes),
    )
    community = group_codes(rows, EMISSIONS_REGIONAL.key)
    order = np.argsort(community, kind="stable")
    rows, starts = rows.take(order), run_starts(community[order])
    emission_t = np.add.reduceat(rows.emission_t.to_numpy(dtype=float), starts)
    flags = np.bitwise_or.reduceat(quality_flags(rows.quality), starts)
    regional = rows.take(starts).assign(
        emission_t=emission_t, quality=quality_labels(flags, ~np.isnan(emission_t)), note=_notes(rows.note, starts)
    )
    return regional[EMISSIONS_REGIONAL.column_names].reset_index(drop=True)


def _notes(notes: pd.Series, starts: np.ndarray) -> pd.Categorical:
    """The distinct sentences of each run of rows."""
    texts = as_text(notes)
    bits = np.array([1 << at for at in range(len(texts.categories))], dtype=object)
    positions, mixes = pd.factorize(np.bitwise_or.reduceat(bits[texts.codes], starts))
    joined = []
    for mix in mixes:
        sentences = (one for at, text in enumerate(texts.categories) if mix >> at & 1 for one in text.split(". "))
        note = ". ".join(dict.fromkeys(filter(None, sentences)))
        joined.append(note.replace("this province", "a province of this community"))
    return categorical(joined, positions)
