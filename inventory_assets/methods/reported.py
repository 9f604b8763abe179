"""Set the results beside what Spain reported. Nothing is calculated from, or tuned to, the reported figures."""

import pandas as pd

from inventory_assets.lineage.frames import with_english_note
from inventory_assets.model.declarations.tables import REPORTED_COMPARISON
from inventory_assets.model.names import quality
from inventory_assets.model.wording.messages import message as _
from inventory_assets.model.wording.messages import packed

_KEY = list(REPORTED_COMPARISON.key)
_PART_ONLY = _("This inventory holds only a part of the category")


def compare(national: pd.DataFrame, reported: pd.DataFrame, partial_codes: set[str]) -> pd.DataFrame:
    """A row for each reported figure whose category and year the results have."""
    text = {"nfr": "str", "pollutant": "str"}
    national, reported = national.astype(text | {"quality": "str"}), reported.astype(text).dropna(subset="value")
    spelling = {code.lower(): code for code in national.nfr.unique()}
    reported = reported.assign(nfr=reported.nfr.str.lower().map(spelling), reported_t=reported.value)
    sources = national.merge(reported[[*_KEY, "reported_t"]].dropna(), on=_KEY)
    rows = (
        sources.assign(unknown=sources.notation_key == "NE")
        .groupby(_KEY, as_index=False)
        .agg(
            emission_t=("emission_t", "sum"),
            figures=("emission_t", "count"),
            unknown=("unknown", "any"),
            reported_t=("reported_t", "first"),
            quality=("quality", lambda labels: quality.describe(quality.flags("+".join(labels)))),
        )
    )
    known = (rows.figures > 0) & ~rows.unknown
    emission = rows.emission_t.where(known)
    return rows.assign(
        emission_t=emission,
        difference_t=emission - rows.reported_t,
        difference_pct=100 * (emission / rows.reported_t.where(rows.reported_t > 0) - 1),
        quality=rows.quality.where(known, quality.NO_VALUE),
        note_data=[packed(_PART_ONLY) if code in partial_codes else "" for code in rows.nfr],
    ).pipe(with_english_note)[REPORTED_COMPARISON.column_names]
