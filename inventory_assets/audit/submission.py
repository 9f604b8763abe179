"""The recalculation table of a submission: by NFR code and pollutant, three years and a reason."""

from collections import defaultdict

import pandas as pd

from inventory_assets.audit.causes import Cause
from inventory_assets.audit.sides import Sides
from inventory_assets.model.messages import joined
from inventory_assets.model.pollutants import POLLUTANTS
from inventory_assets.model.settings import FIRST_YEAR
from inventory_assets.model.years import spans
from inventory_assets.storage.database import Row

_REDUCTION_BASE_YEAR = 2005
YEARS = (str(FIRST_YEAR), str(_REDUCTION_BASE_YEAR), "last")
_VALUES = ("old_{}_t", "new_{}_t", "difference_{}_t", "percent_{}")
SUBMISSION_COLUMNS = [
    *("nfr", "pollutant", "years", "last_year"),
    *(value.format(year) for year in YEARS for value in _VALUES),
    *("reason", "cause"),
]

_SUMS = """SELECT nfr, pollutant, year, if(count_if(notation_key = 'NE') > 0, NULL, sum(emission_t)) AS t
           FROM emissions_national GROUP BY ALL"""


def submission_table(sides: Sides, national: list[Row]) -> list[Row]:
    """`national` holds the changed figures. A year that only one series reaches is new, and no recalculation."""
    last = min(side.database.info["last_year"] for side in sides)
    changed = defaultdict(list)
    for figure in (figure for figure in national if figure["year"] <= last):
        for nfr in {side.sources[figure["source"]]["nfr"] for side in sides if figure["source"] in side.sources}:
            changed[nfr, figure["pollutant"]].append(figure)
    sums = sides.side_by_side(_SUMS, ["nfr", "pollutant", "year"])
    rows = []
    for nfr, pollutant in sorted(changed, key=lambda key: (key[0], POLLUTANTS.index(key[1]))):
        figures = changed[nfr, pollutant]
        series = sums[(sums.nfr == nfr) & (sums.pollutant == pollutant)].set_index("year").sort_index()
        # A figure that is lost must show, and one that is new is no recalculation.
        last_year = int(max(series.old_t.loc[:last].dropna().index, default=last))
        row: Row = {"nfr": nfr, "pollutant": pollutant, "years": spans(one["year"] for one in figures)}
        row["last_year"] = last_year
        chosen = (
            series[["old_t", "new_t"]].reindex([FIRST_YEAR, _REDUCTION_BASE_YEAR, last_year]).itertuples(index=False)
        )
        for name, (old, new) in zip(YEARS, chosen, strict=True):
            values = (old, new, new - old, 100 * (new - old) / old if old else None)
            row |= {at.format(name): None if pd.isna(one) else one for at, one in zip(_VALUES, values, strict=True)}
        causes = list(dict.fromkeys(Cause(**cause | {"rows": ""}) for one in figures for cause in one["causes"]))
        row["reason"] = joined(dict.fromkeys(cause.reason or cause.message for cause in causes), "; ")
        rows.append(row | {"cause": joined((cause.message for cause in causes), "; ")})
    return rows
