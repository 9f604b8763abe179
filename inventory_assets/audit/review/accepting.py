"""Record that findings are known, and why."""

from collections.abc import Sequence
from datetime import date

import tomlkit

from inventory_assets.audit.review.listing import review_project
from inventory_assets.model.configuration.acceptance import FORMAT_VERSION, NEVER_ACCEPTED, Acceptance, load_acceptances
from inventory_assets.model.configuration.settings import ACCEPTED_FILE
from inventory_assets.model.configuration.toml_file import plain_text
from inventory_assets.model.declarations.checks import CHECKS
from inventory_assets.model.errors import WrongCallError
from inventory_assets.model.findings import Finding
from inventory_assets.model.project import Project
from inventory_assets.model.wording.text import Progress, single_spaced
from inventory_assets.storage.disk import exclusive, replacing

_HEADING = (
    f"# Findings that are accepted, and why. `inventory accept` adds to this file.\nformat_version = {FORMAT_VERSION}\n"
)


def accept(project: Project, ids: Sequence[str], reason: str, progress: Progress) -> list[Finding]:
    """All of them or none. Accepting a finding again replaces its reason and its size."""
    if not (reason := single_spaced(reason)):
        raise WrongCallError("A finding is accepted with a reason, which an auditor will read. Write one.")
    if not ids:
        raise WrongCallError("Give the `id` of a finding. `inventory review` lists them.")
    with exclusive(project, progress):
        load_acceptances(project)  # A file that cannot be read is never overwritten.
        listed = {one.finding.id: one.finding for one in review_project(project).findings}
        findings = [listed.get(one.strip().lower()) or _refuse(one) for one in dict.fromkeys(ids)]
        path = project.data_raw / ACCEPTED_FILE
        original = path.read_bytes() if path.exists() else b""
        document = tomlkit.parse((plain_text(original).rstrip("\n") + "\n") if original.strip() else _HEADING)
        for finding in findings:
            entry = tomlkit.table()
            entry.add(tomlkit.comment("".join(filter(str.isprintable, single_spaced(finding.statement)))))
            acceptance = Acceptance.of(finding, reason, date.today().isoformat())
            entry.update({key: _on_one_line(one) for key, one in acceptance.model_dump(exclude_defaults=True).items()})
            document[finding.id] = entry
        with replacing(path) as partial:
            partial.write_bytes(document.as_string().replace("\n", "\r\n" if b"\r\n" in original else "\n").encode())
    return findings


def _on_one_line(value: object) -> object:
    """So that an entry stays one block, to delete or to edit."""
    if not isinstance(value, dict):
        return value
    table = tomlkit.inline_table()
    table.update(value)
    return table


def _refuse(name: str) -> Finding:
    if name in CHECKS and CHECKS[name].blocking:
        raise WrongCallError(f"{name} {NEVER_ACCEPTED}. Mend what it names, and run `inventory build`.")
    fix = "`inventory review` lists them. What stops a build has no id, and cannot be accepted."
    raise WrongCallError(f"There is no finding {name!r}. {fix}")
