"""What each warning check shows in Dagster: it fails only while a finding is open, or its asset is stale.

Accepting a finding, freezing an edition or changing a file can change that without any asset being built. So the
verdicts are also recorded outside runs.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import dagster as dg

from inventory_assets.audit.review.listing import review_findings, review_project
from inventory_assets.audit.review.wording import HOW_TO_ACCEPT, findings_section, in_words
from inventory_assets.ingest.files import input_files
from inventory_assets.model.configuration.acceptance import Reviewed
from inventory_assets.model.configuration.settings import Config, load_config
from inventory_assets.model.declarations.checks import ALL_CURRENT, Check
from inventory_assets.model.language import Language
from inventory_assets.model.project import Project
from inventory_assets.model.wording.messages import joined
from inventory_assets.model.wording.messages import message as _
from inventory_assets.orchestration.home import is_set_up
from inventory_assets.orchestration.instance import open_instance
from inventory_assets.orchestration.internals import latest_evaluations, latest_materializations
from inventory_assets.orchestration.job_names import with_jobs
from inventory_assets.orchestration.keys import asset_key
from inventory_assets.orchestration.pages import as_markdown
from inventory_assets.pipeline.families import steps_of
from inventory_assets.pipeline.findings import findings_of
from inventory_assets.pipeline.status import Status, assess
from inventory_assets.pipeline.steps import WAREHOUSE, Step
from inventory_assets.storage.parquet import Stored

_QUICKLY_READ_BYTES = 20_000_000


@dataclass(frozen=True)
class Verdict:
    key: dg.AssetCheckKey
    passed: bool
    description: str | None = None
    metadata: Mapping[str, Any] | None = None

    def _fields(self) -> dict[str, Any]:
        said = {"passed": self.passed, "description": self.description, "metadata": self.metadata or {}}
        return said | {
            "asset_key": self.key.asset_key,
            "check_name": self.key.name,
            "severity": dg.AssetCheckSeverity.WARN,
        }

    def as_result(self) -> dg.AssetCheckResult:
        return dg.AssetCheckResult(**self._fields())

    def as_evaluation(self) -> dg.AssetCheckEvaluation:
        return dg.AssetCheckEvaluation(**self._fields())


def verdicts_of_asset(key: str, config: Config) -> list[Verdict]:
    """From its stored years, whether or not they are published. The checks of the whole inventory cannot tell yet."""
    steps, years = steps_of(config), config.settings.years()
    checks = [check for check in steps[key].checks if not check.blocking and check.judges != "inventory"]
    read = [key, *steps[key].upstream] if any(check.judges == "series" for check in checks) else [key]
    assets = {name: Stored.load(config.project, name, years if steps[name].yearly else None) for name in read}
    review = review_findings(config.project, findings_of(key, steps, assets, config) if checks else (), years[-1])
    return [_verdict(steps[key], check, review.findings, Language(config.settings.language)) for check in checks]


def all_verdicts(config: Config, look_inside: bool = False) -> Iterator[Verdict]:
    """An asset that was never built has none, but for the warehouse, which then says so."""
    status, language = _status(config, look_inside), Language(config.settings.language)
    findings = None if status.stale else review_project(config.project).findings
    for key, step in status.steps.items():
        if status.records[key].parts or key == WAREHOUSE:
            yield _currency(key, status, language)
        if findings is not None:
            yield from (_verdict(step, check, findings, language) for check in step.checks if not check.blocking)
        elif status.records[key].parts:
            yield from verdicts_of_asset(key, config)


def _status(config: Config, look_inside: bool) -> Status:
    """Reading the changed files tells which years they touch. A sensor has no time for a large one."""
    status = assess(steps_of(config), config, look_inside=False)
    folders = [folder for key in status.stale if status.steps[key].is_sliced for folder in status.steps[key].folders]
    size = sum(path.stat().st_size for folder in folders for path in input_files(config.project, folder))
    return assess(status.steps, config) if folders and (look_inside or size < _QUICKLY_READ_BYTES) else status


def _verdict(step: Step, check: Check, findings: Sequence[Reviewed], language: Language) -> Verdict:
    key = dg.AssetCheckKey(asset_key(step.key), check.name)
    mine = [one for one in findings if one.finding.check.name == check.name and step.key in one.finding.assets]
    if not mine:
        return Verdict(key, True)
    still_open, accepted = [one for one in mine if one.is_open], [one for one in mine if not one.is_open]
    outline = findings_section(_("Open findings"), still_open, language, HOW_TO_ACCEPT)
    outline += findings_section(_("Accepted findings"), accepted, language)
    said = "\n".join(with_jobs(language.text(in_words(one)), language) for one in still_open or accepted)
    return Verdict(key, not still_open, said, {"findings": as_markdown(outline, language)})


def _currency(key: str, status: Status, language: Language) -> Verdict:
    check = dg.AssetCheckKey(asset_key(key), ALL_CURRENT.name)
    own = joined((joined([years, why], ": ") for asset, years, why in status.lines() if asset == key), "\n")
    if not (why := status.summary() if key == WAREHOUSE else own):
        return Verdict(check, True)
    said = joined([_("Stale. Run `inventory build`."), why], "\n")
    return Verdict(check, False, with_jobs(language.text(said), language))


def record(instance: dg.DagsterInstance, verdicts: Collection[Verdict]) -> None:
    """Only those that Dagster does not show already. It hides a verdict that is older than its asset."""
    shown = latest_evaluations(instance, (verdict.key for verdict in verdicts))
    built = latest_materializations(instance, {verdict.key.asset_key for verdict in verdicts})
    for verdict in verdicts:
        when, last = shown.get(verdict.key, (0, None))
        is_outdated = built.get(verdict.key.asset_key, 0) > when
        if not last or is_outdated or (last.passed, last.description) != (verdict.passed, verdict.description):
            instance.report_runless_asset_event(verdict.as_evaluation())


def update_checks(instance: dg.DagsterInstance, config: Config) -> None:
    record(instance, list(all_verdicts(config)))


def update_history(project: Project) -> None:
    """For a command that opens no history of its own."""
    if is_set_up(project):
        with open_instance(project) as instance:
            update_checks(instance, load_config(project))
