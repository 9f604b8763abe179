"""What changed since the last edition, condensed to a line for each source and pollutant."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from inventory_assets.model.years import spans
from inventory_assets.storage.database import Row

_CAUSES = {"activity_t": "activity", "factor_t": "factor", "terms_t": "terms added or removed"}
_NOTICEABLE = 1e-6


@dataclass(frozen=True)
class Comparison:
    edition: str = ""
    national: Sequence[Row] = ()
    """The national figures that changed."""
    inputs: Sequence[Row] = ()
    notes: Sequence[str] = ()
    failure: str = ""
    """Why there is no comparison with an edition that exists."""

    @property
    def revised(self) -> list[Row]:
        """Figures that both sides have: each source and pollutant with its largest change."""
        groups = defaultdict(list)
        for row in self.national:
            if row["old_t"] is not None and row["new_t"] is not None:
                groups[row["source"], row["pollutant"]].append(row)
        lines = []
        for rows in groups.values():
            largest = max(rows, key=lambda row: abs(row["difference_t"]))
            least = _NOTICEABLE * abs(largest["difference_t"])
            causes = [cause for column, cause in _CAUSES.items() if abs(largest[column] or 0) > least]
            lines.append(largest | {"years": spans(row["year"] for row in rows), "causes": ", ".join(causes)})
        return sorted(lines, key=lambda line: (line["source"], -abs(line["difference_t"])))

    @property
    def rekeyed(self) -> list[Row]:
        """Figures that appeared, vanished or changed their notation key. None is a rise or a fall."""
        years = defaultdict(list)
        for row in self.national:
            if row["old_t"] is None or row["new_t"] is None:
                was, now = (_state(row, side) for side in ("old", "new"))
                years[row["source"], was, now, row["pollutant"]].append(row["year"])
        pollutants = defaultdict(list)
        for (source, was, now, pollutant), found in years.items():
            pollutants[source, spans(found), was, now].append(pollutant)
        return [
            {"source": source, "years": span, "was": was, "now": now, "pollutants": ", ".join(names)}
            for (source, span, was, now), names in sorted(pollutants.items())
        ]


def _state(row: Row, side: str) -> str:
    return "a figure" if row[f"{side}_t"] is not None else row[f"{side}_key"] or "not in the series"
