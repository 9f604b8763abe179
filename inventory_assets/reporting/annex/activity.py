"""The activity data of an Annex I row. A series that several of its sources use counts once."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from inventory_assets.model.wording.text import figure
from inventory_assets.storage.database import Database

_SHOWN_AS = {"t": (1e3, "kt"), "km": (1e6, "10^6 km"), "GJ": (1e3, "TJ")}

# Every pollutant repeats its category's activity, so one term of each category is taken.
_SERIES = """
WITH activities AS (
    SELECT year, source, series, category, province_code, max(activity) AS amount, max(activity_unit) AS unit
    FROM emission_terms GROUP BY ALL
), excluded AS (
    SELECT year, source, category, sum(share) AS share
    FROM provincial_shares WHERE province_code IN ? GROUP BY ALL
), kept AS (
    SELECT activities.* REPLACE (
        CASE WHEN ? = 0 THEN amount
             WHEN province_code IS NULL THEN amount * (1 - share)
             WHEN province_code IN ? THEN 0 ELSE amount END AS amount
    ) FROM activities LEFT JOIN excluded USING (year, source, category)
)
SELECT year, source, series, max(unit) AS unit,
       CASE WHEN count(amount) = count(*) THEN fsum(amount ORDER BY category, province_code) END AS amount
FROM kept GROUP BY ALL ORDER BY ALL
"""


@dataclass(frozen=True)
class Activity:
    value: float | str
    """The amount, or a notation key."""
    label: str


class Activities:
    def __init__(self, database: Database, excluded: Sequence[str]) -> None:
        self._amounts: dict[tuple[int, str, str], float | None] = {}
        self._units: dict[str, dict[str, str]] = defaultdict(dict)
        for row in database.rows(_SERIES, excluded, len(excluded), excluded):
            self._amounts[row["year"], row["source"], row["series"]] = row["amount"]
            units = self._units[row["source"]]
            units[row["series"]] = row["unit"] or units.get(row["series"], "")

    def of(self, year: int, sources: Sequence[str]) -> Activity:
        if any(source not in self._units for source in sources):
            return Activity("NE", "")
        units = {series: unit for source in sources for series, unit in self._units[source].items()}
        names, amounts, shown_units, listed = [], [], set(), []
        for series, unit in sorted(units.items()):
            scale, shown = _SHOWN_AS.get(unit, (1.0, unit))
            found = (self._amounts.get((year, source, series)) for source in sources)
            amount = next((one / scale for one in found if one is not None), None)
            names.append(series.removesuffix(f"_{unit.lower()}").replace("_", " "))
            amounts.append(amount)
            shown_units.add(shown)
            listed.append(f"{names[-1]} {'NE' if amount is None else f'{figure(amount)} {shown}'}")
        known = [amount for amount in amounts if amount is not None]
        if len(shown_units) > 1:
            return Activity("NA" if known == amounts else "NE", f"No common unit: {'; '.join(listed)}")
        label = f"{' + '.join(names).capitalize()} [{shown_units.pop()}]"
        if len(amounts) > 1 and known:
            label += f": {'; '.join(listed)}"
        return Activity(sum(known) if known == amounts else "NE", label)
