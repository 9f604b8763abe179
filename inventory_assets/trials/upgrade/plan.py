"""Decide an upgrade: every change on offer, less those that would break the project or outrank its own files."""

import tempfile
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from inventory_assets.model.configuration.settings import ACCEPTED_FILE, SETTINGS_FILE, load_config
from inventory_assets.model.errors import InventoryError
from inventory_assets.model.project import Project
from inventory_assets.model.wording.text import Progress
from inventory_assets.trials.upgrade import trial
from inventory_assets.trials.upgrade.defaults import Default, adopt, new_defaults
from inventory_assets.trials.upgrade.files import FileGroup, file_groups, own_files
from inventory_assets.trials.upgrade.installed import MERGED, Installed, fingerprint
from inventory_assets.trials.upgrade.trial import Edits, Outcome

Change = FileGroup | Default


@dataclass
class Plan:
    made: list[Change]
    left: list[Change]
    not_asked: list[Default]
    """What `--settings` would add."""
    edits: Edits
    record: Installed
    national_moves: list[list[str]] = field(default_factory=list)
    other_moves: list[str] = field(default_factory=list)


def plan_upgrade(project: Project, bundle: Project, settings: bool, progress: Progress) -> Plan:
    """Writes nothing in the project."""
    then, now = Installed.in_project(project), Installed.of_bundle(bundle)
    groups = file_groups(load_config(project), then, now)
    edited = [name for group in groups if group.left_because for name in group.names if name in MERGED]
    merged = [name for name in edited if (project.data_raw / name).exists()] + [SETTINGS_FILE]
    defaults = [default for file in merged for default in new_defaults(project, file, then, now)]
    # An acceptance moves no figure, so it needs no asking.
    asked = [file for file in merged if settings or file == ACCEPTED_FILE]
    offered: list[Change] = [group for group in groups if group.action and group.title not in asked]
    offered += [default for default in defaults if default.file in asked]
    wanted = [change for change in offered if not change.left_because]
    not_asked = [default for default in defaults if default.file not in asked and not default.left_because]
    plan = Plan([], [change for change in offered if change.left_because], not_asked, {}, then)
    if wanted:
        progress("Trying the changes on a scratch copy")
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            _Trials(project, bundle, then, own_files(project, then, now), Path(folder)).settle(plan, wanted)
    taken = [group for group in groups if not group.action or group in plan.made]
    plan.record = _record(then, now, taken, asked, plan.left)
    settings_now = plan.edits.get(SETTINGS_FILE) == (bundle.data_raw / SETTINGS_FILE).read_bytes()
    if settings_now or fingerprint(project.data_raw / SETTINGS_FILE) == now.files[SETTINGS_FILE]:
        plan.record.files[SETTINGS_FILE] = now.files[SETTINGS_FILE]
        plan.record.defaults[SETTINGS_FILE] = now.defaults[SETTINGS_FILE]
    return plan


def _record(
    then: Installed, now: Installed, taken: list[FileGroup], merged: list[str], left: list[Change]
) -> Installed:
    """Whatever was left keeps its old entry, so that it is offered again."""
    names = {name for group in taken for name in group.names}
    files = {name: one for name, one in then.files.items() if name not in names}
    files |= {name: one for name, one in now.files.items() if name in names}
    defaults = dict(then.defaults)
    for file in (file for file in MERGED if file in names or file in merged):
        kept = {one.name for one in left if isinstance(one, Default) and one.file == file}
        defaults[file] = {name: one for name, one in now.defaults[file].items() if name not in kept}
        defaults[file] |= {name: one for name, one in then.defaults[file].items() if name in kept}
    return Installed(files, defaults)


class _Trials:
    def __init__(self, project: Project, bundle: Project, then: Installed, own: list[str], folder: Path) -> None:
        self._project, self._bundle, self._then, self._own, self._folder = project, bundle, then, own, folder
        try:
            self._before = self._after = trial.try_edits(project, {}, folder)
        except InventoryError as error:
            raise InventoryError(f"The project does not build as it is. Mend that, then upgrade:\n{error}") from None

    def settle(self, plan: Plan, wanted: list[Change]) -> None:
        refused = self._take(plan.made, wanted)
        while 0 < len(refused) < len(wanted) and plan.made:  # One may have needed another that came after it.
            wanted = [replace(change, left_because="") for change in refused]
            refused = self._take(plan.made, wanted)
        plan.left += refused
        plan.edits = self._edits(plan.made)
        plan.national_moves = trial.national_moves(self._before, self._after)
        plan.other_moves = trial.other_moves(self._before, self._after)

    def _take(self, made: list[Change], changes: Sequence[Change]) -> list[Change]:
        """Adds to `made` all that do no harm, halving the list to find the others, which it returns."""
        try:
            self._after = self._try([*made, *changes])
        except InventoryError as error:
            if len(changes) == 1:
                return [replace(changes[0], left_because=str(error).splitlines()[0].rstrip("."))]
            half = len(changes) // 2
            return self._take(made, changes[:half]) + self._take(made, changes[half:])
        made += changes
        return []

    def _try(self, changes: list[Change]) -> Outcome:
        edits, vet = self._edits(changes), partial(trial.require_own_values, self._before, self._own)
        try:
            outcome = trial.try_edits(self._project, edits, self._folder, self._after, vet)
        except trial.OutranksError:
            raise
        except InventoryError as error:
            raise InventoryError(f"the project would not build with it: {error}") from None
        trial.require_scenarios(self._before, outcome)
        return outcome

    def _edits(self, changes: list[Change]) -> Edits:
        edits: dict[str, bytes | None] = {}
        for name in (name for change in changes if isinstance(change, FileGroup) for name in change.names):
            bundled = self._bundle.data_raw / name
            if fingerprint(bundled) != fingerprint(self._project.data_raw / name):
                edits[name] = bundled.read_bytes() if bundled.is_file() else None
        for file in MERGED:
            if defaults := [change for change in changes if isinstance(change, Default) and change.file == file]:
                edits[file] = adopt(self._project, self._bundle, self._then, defaults)
        return edits
