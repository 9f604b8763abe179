"""Carry out a plan so that it can be interrupted: all is staged first, and the next run finishes what was begun."""

import json
import shutil
from contextlib import suppress
from pathlib import Path

from inventory_assets.model.project import Project
from inventory_assets.storage.disk import PARTIAL, flush_to_disk, replacing, writing
from inventory_assets.trials.upgrade.installed import RECORD, Installed, fingerprint, missing_project_files
from inventory_assets.trials.upgrade.trial import Edits


def install(project: Project, edits: Edits, record: Installed) -> None:
    carry_out(project, edits, missing_project_files(project) | {RECORD: record.as_bytes()})


def carry_out(project: Project, edits: Edits, beside: dict[str, bytes]) -> None:
    """`beside` are files outside `data_raw/`. Call it with the project's lock held."""
    staged = project.unfinished_change.parent
    partial = staged.with_name(staged.name + PARTIAL)
    contents = {f"data_raw/{name}": content for name, content in edits.items()} | beside
    with writing(staged):
        for leftover in (staged, partial):
            shutil.rmtree(leftover, ignore_errors=True)
        partial.mkdir()
        moves = []
        for number, (name, content) in enumerate(contents.items()):
            if content is not None:
                _write(partial / str(number), content)
            moves.append({"name": name, "was": fingerprint(project.root / name), "removed": content is None})
        _write(partial / project.unfinished_change.name, json.dumps(moves).encode())
        partial.rename(staged)
    finish(project)


def finish(project: Project) -> None:
    """A file that is not as the plan found it is done already, or has been edited since, and stays."""
    staged = project.unfinished_change.parent
    for leftover in list(project.data_raw.rglob(f".*{PARTIAL}")):
        with suppress(OSError):
            leftover.unlink()
    for number, move in enumerate(json.loads(project.unfinished_change.read_bytes())):
        target = project.root / move["name"]
        if fingerprint(target) != move["was"]:
            continue
        if move["removed"]:
            target.unlink(missing_ok=True)
            with suppress(OSError):  # Only empty folders go.
                for folder in target.relative_to(project.data_raw).parents[:-1]:
                    (project.data_raw / folder).rmdir()
        else:
            with replacing(target) as partial:
                _write(partial, (staged / str(number)).read_bytes())
    project.unfinished_change.unlink()
    shutil.rmtree(staged, ignore_errors=True)


def _write(path: Path, content: bytes) -> None:
    path.write_bytes(content)
    flush_to_disk(path)
