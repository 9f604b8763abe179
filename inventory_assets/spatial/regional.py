"""From provinces to autonomous communities. Each is the sum of its provinces."""

from collections.abc import Iterable

import pandas as pd

from inventory_assets.lineage.traced import Traced
from inventory_assets.model.frames import quality_labels
from inventory_assets.model.provinces import provinces
from inventory_assets.model.tables import EMISSIONS_REGIONAL

_KEY = list(EMISSIONS_REGIONAL.key)


def regional_emissions(provincial: pd.DataFrame) -> pd.DataFrame:
    """A community is unknown if one of its provinces is, and carries the labels and notes of all of them."""
    rows = provincial.assign(
        region_code=provincial.province_code.map(lambda code: provinces()[code].region_code).astype("category"),
        region=provincial.province_code.map(lambda code: provinces()[code].region).astype("category"),
    )
    described = rows.drop_duplicates([*_KEY, "note"]).astype({"note": "str"})
    has_several = described.duplicated(_KEY, keep=False)
    described.loc[has_several, "note"] = described[has_several].groupby(_KEY).note.transform(_sentences)
    described = described.drop_duplicates(_KEY).drop(columns="quality").astype({"region_code": "str"}).sort_values(_KEY)
    totals = Traced.of_results(rows, "emission_t", *_KEY).sum(_KEY, label=None).look_up(described).rows
    return totals.assign(
        emission_t=totals.value,
        quality=quality_labels(totals["flags"], totals.value.notna()),
        note=totals.note.str.replace("this province", "a province of this community"),
    )[EMISSIONS_REGIONAL.column_names]


def _sentences(notes: Iterable[str]) -> str:
    return ". ".join(dict.fromkeys(sentence for note in sorted(notes) for sentence in note.split(". ") if sentence))
