"""`data_raw/inbox/`: new files wait there, are tried together on a scratch copy, and are then taken in."""

import errno
import shutil
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import tomlkit

from inventory_assets.audit.review.changes import largest_changes
from inventory_assets.audit.review.unexplained import NOTABLE
from inventory_assets.audit.review.wording import items_section
from inventory_assets.ingest import files
from inventory_assets.ingest.clean import raw_files
from inventory_assets.ingest.files import UNDATED, Citation
from inventory_assets.model.configuration.settings import SETTINGS_FILE, Config, load_config
from inventory_assets.model.configuration.toml_file import plain_text, read_toml
from inventory_assets.model.declarations.datasets import DATASETS
from inventory_assets.model.errors import InputError, InventoryError, Problem, WrongCallError
from inventory_assets.model.language import Language
from inventory_assets.model.project import INBOX, Project
from inventory_assets.model.wording.messages import joined
from inventory_assets.model.wording.messages import message as _
from inventory_assets.model.wording.outline import Outline, Section
from inventory_assets.model.wording.text import Progress, single_spaced
from inventory_assets.pipeline.accounting.verdict import OUTRANKED, OUTSIDE_YEARS
from inventory_assets.storage.disk import exclusive, replacing, writing
from inventory_assets.storage.editions import last_edition
from inventory_assets.trials.adoption import dates_after, keeping_place, with_choices
from inventory_assets.trials.check import Outcome, Read, Trial, dataset_by_content, outcome_of
from inventory_assets.trials.upgrade.defaults import Default
from inventory_assets.trials.upgrade.installed import choices
from inventory_assets.trials.upgrade.trial import scratch_copy

_CHANGES_SHOWN = 12


@dataclass(frozen=True)
class Arrival:
    project: Project
    path: Path
    dataset: str
    name: str
    """Its place under `data_raw/`."""
    vintage: str = ""
    """Set where its name alone would not rank it after the files that are there."""

    @property
    def citation(self) -> Path | None:
        return files.citation_beside(self.path)

    @cached_property
    def own_reason(self) -> str:
        path = self.citation
        return (path and read_toml(path, files.name_in(self.project, path), Citation).reason) or ""


class Rehearsal(NamedTuple):
    readings: list[Read]
    outcome: Outcome


def try_inbox(project: Project, progress: Progress) -> Outline:
    """Changes nothing."""
    config = load_config(project)
    arrivals = _arrivals(config)
    return _preview(_rehearse(config, arrivals, _edits(project, arrivals, ""), progress), config, arrivals)


def take_in(project: Project, reason: str, progress: Progress) -> Outline:
    """All the files or, if the project would not build with them, none."""
    with exclusive(project, progress):
        config = load_config(project)
        arrivals = _arrivals(config)
        edits, stamps = _edits(project, arrivals, single_spaced(reason)), _stamps(project)
        rehearsal = _rehearse(config, arrivals, edits, progress)
        given = [one.name for one in arrivals if reason.strip() and not one.own_reason]
        if stamps != _stamps(project):
            raise InventoryError("The inbox changed while its files were being tried, so nothing was taken in.")
        place = keeping_place(project, INBOX)
        replaced = [name for name in edits if (project.data_raw / name).exists()]
        with writing(project.data_raw):
            for name in replaced:
                (project.root / place / name).parent.mkdir(parents=True, exist_ok=True)
                shutil.copy2(project.data_raw / name, project.root / place / name)
            # The data files go last, so that whatever an interruption leaves in the inbox can be taken in again.
            for name, content in sorted(edits.items(), key=lambda edit: isinstance(edit[1], Path)):
                _put(project.data_raw / name, content)
            for citation in filter(None, (one.citation for one in arrivals)):
                citation.unlink(missing_ok=True)
    items = [_("%(file)s is now %(name)s.", file=one.path.name, name=one.name) for one in arrivals]
    items += [_("What they replaced or changed is kept in %(place)s/.", place=place)] * bool(replaced)
    items += [_("The reason now stands in the citation of %(files)s.", files=joined(given))] * bool(given)
    items += [line.message for line in rehearsal.outcome.rows.lines if line.verdict.use in (OUTRANKED, OUTSIDE_YEARS)]
    language = Language(config.settings.language)
    return items_section(_("Taken in"), items, language) + _losses(rehearsal, language)


def _stamps(project: Project) -> dict[Path, tuple[int, int]]:
    return {path: (path.stat().st_size, path.stat().st_mtime_ns) for path in files.list_files(project.inbox)}


def _put(target: Path, content: bytes | Path) -> None:
    if isinstance(content, Path):
        target.parent.mkdir(exist_ok=True)
        try:
            content.replace(target)
        except OSError as error:
            if error.errno != errno.EXDEV:  # Only a folder that lies on another disk needs a copy.
                raise
            with replacing(target) as partial:
                shutil.copyfile(content, partial)
            content.unlink()
        return
    with replacing(target) as partial:
        partial.write_bytes(content)


def _arrivals(config: Config) -> list[Arrival]:
    project = config.project
    waiting = files.list_files(project.inbox)
    if not waiting:
        raise WrongCallError(f"The inbox is empty. Put the new files in {project.inbox}.")
    data, arrivals, problems = [path for path in waiting if not files.is_citation(path)], [], []
    for path in data:
        try:
            arrivals.append(_arrival(config, path))
        except InputError as error:
            problems += error.problems
    problems += [
        Problem(files.name_in(project, path), "is a citation without its data file", "Give both the same name.")
        for path in waiting
        if files.is_citation(path) and path not in map(files.citation_beside, data)
    ]
    problems += [
        Problem(files.name_in(project, one.path), f"and another file would both become {one.name}", "Rename one.")
        for at, one in enumerate(arrivals)
        if one.name in (other.name for other in arrivals[:at])
    ]
    if problems:
        raise InputError(*problems)
    return arrivals


def _arrival(config: Config, path: Path) -> Arrival:
    """An undated file is dated, so that it outranks the files before it and a later one can outrank it."""
    project, plain = config.project, files.relative_name(path, path.parent)
    dataset = _dataset_of(config, path)
    name = f"{dataset}/{plain}"
    if files.vintage_of(path) != UNDATED or name in config.settings.files or (project.data_raw / name).exists():
        return Arrival(project, path, dataset, name)
    raws = raw_files(config, dataset, {})
    name = _awaited(config, plain, [dataset]) or f"{dataset}/{next(dates_after(raws))[:7]}_{plain}"
    vintage = next(dates_after([raw for raw in raws if raw.name != name]))
    options = config.settings.files.get(name)
    ranks_as = (options and options.vintage) or files.vintage_of(Path(name))
    return Arrival(project, path, dataset, name, vintage if vintage > ranks_as else "")


def _awaited(config: Config, plain: str, datasets: list[str]) -> str:
    """The dated name under which the settings already describe a file that is not there yet."""
    for name in config.settings.files:
        folder, _slash, file = name.partition("/")
        is_dated = file == f"{files.vintage_of(Path(file))}_{plain}"
        if folder in datasets and is_dated and not (config.project.data_raw / name).exists():
            return name
    return ""


def _dataset_of(config: Config, path: Path) -> str:
    inside = path.relative_to(config.project.inbox)
    if inside.parts[0] in DATASETS:
        return inside.parts[0]
    if awaited := _awaited(config, path.name, list(DATASETS)):
        return awaited.partition("/")[0]
    try:
        return dataset_by_content(path, config.project)
    except WrongCallError:
        fix = f"Move it into a folder of the inbox that is named for its data set, one of: {', '.join(DATASETS)}."
        raise InputError(
            Problem(f"{INBOX}/{inside.as_posix()}", "has columns that do not say what it holds", fix)
        ) from None


def _edits(project: Project, arrivals: list[Arrival], reason: str) -> dict[str, bytes | Path]:
    edits: dict[str, bytes | Path] = {one.name: one.path for one in arrivals}
    for one in arrivals:
        kept = files.citation_beside(project.data_raw / one.name)
        if not (given := one.citation or kept) and not reason:
            continue
        if given:
            read_toml(given, files.name_in(project, given), Citation)  # For its errors.
        document = tomlkit.parse(plain_text(given.read_bytes()) if given else "")
        if not one.own_reason:
            document.pop("reason", None)  # It was given for the file that this one replaces.
            document.update({"reason": reason} if reason else {})
        edits[files.name_in(project, kept) if kept else files.citation_name(one.name)] = document.as_string().encode()
    own = choices(project, SETTINGS_FILE)
    ranks = [
        Default(SETTINGS_FILE, f"files.{one.name}", own.get(f"files.{one.name}", {}) | {"vintage": one.vintage})
        for one in arrivals
        if one.vintage
    ]
    return edits | ({SETTINGS_FILE: with_choices(project, SETTINGS_FILE, ranks, [])} if ranks else {})


def _rehearse(config: Config, arrivals: list[Arrival], edits: dict[str, bytes | Path], progress: Progress) -> Rehearsal:
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        try:
            after, readings, problems = load_config(scratch_copy(config.project, edits, Path(folder))), [], []
            for one in arrivals:
                try:
                    readings.append(Trial(one.dataset, one.name, after, config).read(progress))
                except InputError as error:
                    problems += [problem for problem in error.problems if problem not in problems]
            if problems:
                raise InputError(*problems)
            return Rehearsal(readings, outcome_of([one.name for one in arrivals], after, config, progress))
        except InventoryError as error:
            cause = error.in_full() if isinstance(error, InputError) else str(error)
            refusal = "With the files of the inbox the build would fail, so they stay there."
            raise InventoryError(f"{refusal} They are named as they would be in data_raw/.\n{cause}") from None


def _losses(rehearsal: Rehearsal, language: Language) -> Outline:
    lost = [line for one in rehearsal.readings for line in one.losses]
    return items_section(_("Values that the new files lack"), lost, language, is_warning=True)


def _preview(rehearsal: Rehearsal, config: Config, arrivals: list[Arrival]) -> Outline:
    language, outcome = Language(config.settings.language), rehearsal.outcome
    changes = [*largest_changes(outcome.changes or ()), *outcome.in_provinces]
    if outcome.changes is None:
        changes = [_("The project does not build without these files, so there is nothing to compare with.")]
    found = [*outcome.warnings, *outcome.rows.warnings]
    outline = items_section(_("New findings that these files would raise"), found, language, is_warning=True)
    outline += _losses(rehearsal, language)
    outline += items_section(
        _("What would change"), changes or [_("No emission would change.")], language, _CHANGES_SHOWN
    )
    for one, (reading, effects, _lost) in zip(arrivals, rehearsal.readings, strict=True):
        title = _("%(file)s, as %(name)s", file=one.path.name, name=one.name)
        outline += items_section(title, [*reading.how, *reading.notices, *effects], language)
    outline += items_section(_("What becomes of the new rows"), outcome.rows.messages, language)
    notes = [_("Nothing has changed yet. The job `take_in_inbox` moves them in and builds.")]
    is_notable = any(abs(row["percent"] or 0) > 100 * NOTABLE for row in outcome.changes or ())
    if is_notable and last_edition(config.project) and not all(one.own_reason for one in arrivals):
        notes.append(
            _(
                "Earlier results would change by over a tenth, so give that job a `reason`, or a finding will ask for "
                "one. It goes to every file: take in files with different reasons one after another."
            )
        )
    return [*outline, Section(notes=list(map(language.text, notes)))]
