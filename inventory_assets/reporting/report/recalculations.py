"""What changed since the last edition that differs, condensed to a line for each source and pollutant."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

from inventory_assets.audit.recalculation import Recalculation
from inventory_assets.model.errors import StorageError, WrongCallError
from inventory_assets.model.language import message as _
from inventory_assets.model.project import Project
from inventory_assets.model.years import spans
from inventory_assets.storage.database import Row, open_database
from inventory_assets.storage.editions import Edition, list_editions, load_edition
from inventory_assets.storage.results import Results

_CAUSES = {"activity_t": _("activity"), "factor_t": _("factor"), "terms_t": _("terms added or removed")}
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
    passed_over: Sequence[str] = ()
    """Later editions, which hold the same figures as these results."""
    provinces_moved: bool = False
    """Whether provincial figures changed, where no national one did."""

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
            lines.append(largest | {"years": spans(row["year"] for row in rows), "causes": causes})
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
            {"source": source, "years": span, "was": was, "now": now, "pollutants": names}
            for (source, span, was, now), names in sorted(pollutants.items())
        ]


def _state(row: Row, side: str) -> str:
    return _("a figure") if row[f"{side}_t"] is not None else row[f"{side}_key"] or _("not in the series")


def comparison_of(project: Project, results: Results, against: str | None) -> Comparison | None:
    """With the edition asked for, or the last earlier one that differs. A damaged one costs only the comparison."""
    if against is not None:
        chosen = load_edition(project, against)
        if _is_frozen_as(results, chosen):
            raise WrongCallError(f"Edition {against} cannot be compared with itself. Name another after --against.")
        return _compared(chosen, results)
    try:
        editions = list_editions(project)
        own = next((at for at, one in enumerate(editions) if _is_frozen_as(results, one)), len(editions))
        alike: list[Comparison] = []
        for edition in reversed(editions[:own]):
            found = _compared(edition, results)
            if found.national or found.provinces_moved:
                return replace(found, passed_over=[one.edition for one in reversed(alike)])
            alike.append(found)
        return alike[0] if alike else None
    except StorageError as error:
        return Comparison(failure=f"Recalculations cannot be shown. {error}")


def _is_frozen_as(results: Results, edition: Edition) -> bool:
    return results.edition is not None and edition.folder.samefile(results.data_raw.parent)


def _compared(edition: Edition, results: Results) -> Comparison:
    edition.require_intact_results()
    with open_database(edition.database) as old:
        if old.info["content_hash"] == results.database.info["content_hash"]:
            return Comparison(edition.name)
        found = Recalculation(old, results.database)
        moved = not found.national and bool(found.provincial)
        return Comparison(edition.name, found.national, found.inputs, found.notes, provinces_moved=moved)
