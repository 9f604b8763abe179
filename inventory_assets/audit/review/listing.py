"""The findings of the warehouse or of an edition, each open or accepted."""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from inventory_assets.audit.review.unexplained import cannot_be_checked, unexplained_recalculations
from inventory_assets.lineage.hashing import sha256_of
from inventory_assets.model.configuration.acceptance import Acceptance, Reviewed, load_acceptances, reviewed
from inventory_assets.model.declarations.checks import EXPLAINED
from inventory_assets.model.errors import InputError, InventoryError, StorageError
from inventory_assets.model.findings import Finding, warning_named
from inventory_assets.model.project import Project
from inventory_assets.model.wording.messages import message as _
from inventory_assets.model.years import numbers_in
from inventory_assets.pipeline.results import open_results
from inventory_assets.storage.database import Database
from inventory_assets.storage.editions import REVIEW, Edition, last_edition, load_edition
from inventory_assets.storage.results import Results

FORMAT_VERSION = 1


@dataclass(frozen=True)
class Review:
    findings: Sequence[Reviewed]
    unmatched: Mapping[str, Acceptance] = field(default_factory=dict)
    """By name, the acceptances that no longer match anything."""
    problem: str = ""
    """Why the acceptances cannot be read, so that everything is open."""
    stale: str = ""

    @property
    def open(self) -> list[Reviewed]:
        return [one for one in self.findings if one.is_open]

    @property
    def accepted(self) -> list[Reviewed]:
        return [one for one in self.findings if not one.is_open]

    def as_bytes(self) -> bytes:
        """As an edition keeps it."""
        stored = {"format_version": FORMAT_VERSION, "findings": [one.as_data() for one in self.findings]}
        return json.dumps(stored, ensure_ascii=False, indent=1).encode()


def review_project(project: Project) -> Review:
    """Of the warehouse as it was last published."""
    with open_results(project, allow_stale=True) as results:
        return review_of(project, results)


def review_of(project: Project, results: Results) -> Review:
    """An edition's is as it stood when the edition was frozen."""
    if results.edition is not None:
        return _frozen(project, results.edition, results.database)
    findings = [*_stored(results.database), *unexplained_recalculations(project, results), *_left_open(project)]
    return review_findings(project, findings, results.database.info["last_year"], results.stale)


def review_findings(project: Project, findings: Iterable[Finding], last_year: int, stale: str = "") -> Review:
    try:
        acceptances = load_acceptances(project)
    except InputError as error:
        return Review(reviewed(findings, {}), problem=str(error), stale=stale)
    found = reviewed(findings, acceptances)
    unmatched = {
        name: acceptance
        for name, acceptance in acceptances.items()
        if not any(acceptance.is_about(one.finding) for one in found)
        and not (acceptance.bundled and min(numbers_in(acceptance.years), default=0) > last_year)
    }
    return Review(found, unmatched, stale=stale)


def require_none_open(review: Review, lines: Sequence[str], what: str) -> None:
    """For `--strict`. The lines name the open findings."""
    if review.open:
        raise InventoryError("\n".join([f"{what}, as findings are open and `strict` is set.", *lines]))


def _stored(database: Database) -> Iterator[Finding]:
    if database.columns("findings"):
        yield from (Finding.from_data(json.loads(row["finding_data"])) for row in database.rows("FROM findings"))
        return
    # Releases up to 1.1.0 stored only the English.
    for row in database.rows("FROM check_results WHERE NOT passed ORDER BY ALL"):
        for line in (row["message"] or row["asset"]).splitlines():
            yield Finding(
                warning_named(row["check_name"]), line, [row["year"]] * bool(row["year"]), assets=[row["asset"]]
            )


def _left_open(project: Project) -> list[Finding]:
    """An edition is the new measure of recalculations, but freezing it gives no reason for those that it holds."""
    if (edition := last_edition(project)) is None:
        return []
    try:
        frozen = _kept_by(edition) or []
    except StorageError as error:
        return [cannot_be_checked(edition.name, error, ())]
    advice = _("It was open when edition %(name)s was frozen. Accept it with the reason.", name=edition.name)
    return [replace(one.finding, advice=advice) for one in frozen if one.is_open and one.finding.check == EXPLAINED]


def _frozen(project: Project, name: str, database: Database) -> Review:
    kept = _kept_by(load_edition(project, name))
    return Review(reviewed(_stored(database), {}) if kept is None else kept)


def _kept_by(edition: Edition) -> list[Reviewed] | None:
    """Releases up to 1.1.0 kept no review."""
    if REVIEW not in edition.manifest["files"]:
        return None
    path = edition.folder / REVIEW
    if not path.is_file() or sha256_of(path) != edition.manifest["files"][REVIEW]:
        raise StorageError(
            f"{REVIEW} of edition {edition.name} was altered after it was frozen. Restore it from a backup."
        )
    return [Reviewed.from_data(one) for one in json.loads(path.read_bytes())["findings"]]
