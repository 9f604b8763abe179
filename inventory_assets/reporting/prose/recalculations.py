"""What changed since the last edition that differs, condensed to a line for each source and pollutant."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from inventory_assets.audit.causes import Cause, in_the_users_words
from inventory_assets.audit.recalculation import Recalculation, editions_before, last_differing_edition
from inventory_assets.audit.submission import territory_note
from inventory_assets.model.errors import StorageError, WrongCallError
from inventory_assets.model.project import Project
from inventory_assets.model.wording.messages import message as _
from inventory_assets.model.wording.messages import sentences
from inventory_assets.model.years import spans
from inventory_assets.pipeline.results import open_results
from inventory_assets.storage.database import Row
from inventory_assets.storage.results import Results

_CAUSES = {"activity_t": _("activity"), "factor_t": _("factor"), "terms_t": _("terms added or removed")}
_NOTICEABLE = 1e-6


@dataclass(frozen=True)
class Comparison:
    edition: str = ""
    national: Sequence[Row] = ()
    """The national figures that changed."""
    submission: Sequence[Row] = ()
    inputs: Sequence[Row] = ()
    notes: Sequence[str] = ()
    failure: str = ""
    """Why there is no comparison with an edition that exists."""
    passed_over: Sequence[str] = ()
    """Later editions, which hold the same figures as these results."""
    provinces_moved: bool = False
    """Whether provincial figures changed, where no national one did."""
    old_sources: Mapping[str, Row] = field(default_factory=dict)
    is_later: bool = False
    """Whether that edition was built after these results, as `--against` allows."""

    def sources_of(self, sector: str, sources: Mapping[str, Row]) -> dict[str, Row]:
        """Those of `sources` in that sector, and those that it has lost since."""
        return {name: row for name, row in {**self.old_sources, **sources}.items() if row["sector"] == sector}

    @property
    def territory_note(self) -> str:
        return territory_note(self.submission)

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
            given = (Cause(**cause | {"rows": ""}) for row in rows for cause in row["causes"])
            reason = in_the_users_words(given)
            lines.append(largest | {"years": spans(row["year"] for row in rows), "causes": causes, "reason": reason})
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
        if against == results.edition:
            raise WrongCallError(f"Edition {against} cannot be compared with itself. Name another after --against.")
        return _compared(project, results, against)
    try:
        earlier = [edition.name for edition in editions_before(project, results)]
        if not earlier:
            return None
        name = last_differing_edition(project, results) or earlier[-1]
        return replace(_compared(project, results, name), passed_over=earlier[earlier.index(name) + 1 :])
    except StorageError as error:
        return Comparison(failure=sentences(_("Recalculations cannot be shown."), error.message))


def compared_with(comparison: Comparison | None) -> str:
    """For whoever ran the export."""
    if comparison is None:
        return "There is no earlier edition to show recalculations against."
    return comparison.failure or f"Recalculations are against edition {comparison.edition}."


def _compared(project: Project, results: Results, edition: str) -> Comparison:
    with open_results(project, edition) as old:
        found = Recalculation.between(old, results)
        # Only the first few are listed, and a revised value says more than a new one.
        inputs = sorted(found.inputs, key=lambda row: None in (row["old_file"], row["new_file"]))
        moved = not found.national and found.figures_differ
        return Comparison(
            edition,
            found.national,
            found.submission,
            inputs,
            found.notes,
            provinces_moved=moved,
            old_sources={row["source"]: row for row in old.database.rows("FROM sources")},
            is_later=old.database.info["built_at"] > results.database.info["built_at"],
        )
