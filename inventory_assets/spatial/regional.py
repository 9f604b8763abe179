"""From provinces to autonomous communities. Each is the sum of its provinces."""

from collections.abc import Iterable

import pandas as pd

from inventory_assets.lineage.frames import note_of_each, quality_labels, with_english_note
from inventory_assets.lineage.traced import Traced
from inventory_assets.model.declarations.tables import EMISSIONS_REGIONAL
from inventory_assets.model.names.provinces import provinces
from inventory_assets.model.wording.messages import joined, packed, parts_of, unpacked
from inventory_assets.model.wording.messages import message as _
from inventory_assets.spatial.provincial import UNCOVERED

_KEY = list(EMISSIONS_REGIONAL.key)
_PARTLY_UNCOVERED = _(
    "The proxy has nothing in a province of this community, so its emissions are counted in the others"
)


def regional_emissions(provincial: pd.DataFrame) -> pd.DataFrame:
    """A community is unknown if one of its provinces is, and carries the labels and notes of all of them."""
    rows = provincial.assign(
        region_code=provincial.province_code.map(lambda code: provinces()[code].region_code).astype("category"),
        region=provincial.province_code.map(lambda code: provinces()[code].region).astype("category"),
    )
    described = rows.drop_duplicates([*_KEY, "note_data"]).astype({"note_data": "str"})
    has_several = described.duplicated(_KEY, keep=False)
    described.loc[has_several, "note_data"] = described[has_several].groupby(_KEY).note_data.transform(_together)
    described = described.drop_duplicates(_KEY).drop(columns="quality").astype({"region_code": "str"}).sort_values(_KEY)
    totals = Traced.of_results(rows, "emission_t", *_KEY).sum(_KEY, label=None).look_up(described).rows
    return totals.assign(
        emission_t=totals.value,
        quality=quality_labels(totals["flags"], totals.value.notna()),
        note_data=note_of_each(totals[["note_data"]], _of_a_community),
    ).pipe(with_english_note)[EMISSIONS_REGIONAL.column_names]


def _together(notes: Iterable[str]) -> str:
    return packed(joined(dict.fromkeys(joined(sorted(map(unpacked, notes)), ". ").parts), ". "))


def _of_a_community(note: str) -> str:
    return joined((_PARTLY_UNCOVERED if part == UNCOVERED else part for part in parts_of(unpacked(note), ". ")), ". ")
