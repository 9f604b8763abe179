"""Which bundled files a project lacks or holds in an older state, and which its user has made their own."""

from collections import defaultdict
from dataclasses import dataclass
from pathlib import PurePosixPath

from inventory_assets.ingest.files import CITATION_SUFFIX, name_in, project_files, vintage_of
from inventory_assets.model.configuration.settings import SETTINGS_FILE, Config
from inventory_assets.model.declarations.datasets import DATASETS
from inventory_assets.model.declarations.geography import GEOGRAPHY
from inventory_assets.model.project import WHAT_IF, Project
from inventory_assets.trials.upgrade.installed import Installed, fingerprint


@dataclass(frozen=True)
class FileGroup:
    """Files that change together: one with its citation and its former name, or a whole what-if."""

    title: str
    names: tuple[str, ...]
    action: str = ""
    """add, replace, rename, remove or, if its figures stay, citation; empty where the project has them as bundled."""
    left_because: str = ""


def own_files(project: Project, *bundles: Installed) -> list[str]:
    """Those that the user added or edited."""
    own = []
    for path in project_files(project):
        known = [bundle.files[name] for bundle in bundles if (name := name_in(project, path)) in bundle.files]
        if not known or fingerprint(path) not in known:
            own.append(name_in(project, path))
    return own


def file_groups(config: Config, then: Installed, now: Installed) -> list[FileGroup]:
    own = own_files(config.project, then, now)
    return [_judge(config, names, then, now, own) for names in _grouped(then, now)]


def _judge(config: Config, names: tuple[str, ...], then: Installed, now: Installed, own: list[str]) -> FileGroup:
    found = {name: fingerprint(config.project.data_raw / name) for name in names}
    old, new = (_title([name for name in names if name in side.files]) for side in (then, now))
    title = f"{old} -> {new}" if old and new and old != new else new or old
    if all(found[name] == now.files.get(name, "") for name in names):
        return FileGroup(title, names)
    action = "add" if not old else "remove" if not new else "replace" if old == new else "rename"
    touched = [name for name in names if found[name] not in (then.files.get(name, ""), now.files.get(name))]
    touched += [name for name in own if name.startswith(f"{WHAT_IF}/") and _group_of(name) == _group_of(names[0])]
    if touched:
        name = _title(touched)
        verb = "edited" if any(found.get(one, True) for one in touched) else "deleted"
        because = f"you {verb} {'it' if name == title else name}" if old else "you made your own"
        return FileGroup(title, names, action, because)
    if any(name in config.settings.files for name in names):
        return FileGroup(title, names, action, f"{SETTINGS_FILE} says how to read it as it is")
    if action in ("add", "rename") and (rival := _outranked_unread(new, own)):
        return FileGroup(title, names, action, f"it could outrank your {rival}")
    is_same = all(found[name] == now.files.get(name, "") for name in names if not name.endswith(CITATION_SUFFIX))
    return FileGroup(title, names, "citation" if is_same else action)


def _outranked_unread(name: str, own: list[str]) -> str:
    """Only tables of figures have values to compare. Elsewhere any own file of its kind that is no newer counts."""
    new = PurePosixPath(name)
    if new.parts[0] in (*(DATASETS.keys() - GEOGRAPHY.keys()), WHAT_IF) or new.suffix == ".toml":
        return ""
    alike = (path for path in map(PurePosixPath, own) if (path.parent, path.suffix) == (new.parent, new.suffix))
    return next((str(path) for path in alike if vintage_of(path) <= vintage_of(new)), "")


def _grouped(then: Installed, now: Installed) -> list[tuple[str, ...]]:
    groups = defaultdict(list)
    for name in sorted(then.files | now.files):
        if name != SETTINGS_FILE:
            groups[_group_of(name)].append(name)
    withdrawn = [group for group, names in groups.items() if not any(name in now.files for name in names)]
    added = [group for group, names in groups.items() if not any(name in then.files for name in names)]
    for old in withdrawn:
        content = then.files.get(_title(groups[old]))
        same = [new for new in added if content and now.files.get(_title(groups[new])) == content]
        if successors := same or [new for new in added if _undated(new) == _undated(old)]:
            groups[successors[0]] += groups.pop(old)
    return [tuple(names) for names in groups.values()]


def _group_of(name: str) -> str:
    path = PurePosixPath(name)
    if path.parts[0] == WHAT_IF and len(path.parts) > 2:
        return f"{WHAT_IF}/{path.parts[1]}/"
    return name.removesuffix(CITATION_SUFFIX) if name.endswith(CITATION_SUFFIX) else str(path.with_suffix(""))


def _undated(group: str) -> PurePosixPath:
    path = PurePosixPath(group)
    return path.with_name("_" + path.name.removeprefix(vintage_of(path)).lstrip("_"))


def _title(names: list[str]) -> str:
    """The what-if's folder, or the file that is no citation."""
    if names and _group_of(names[0]).endswith("/"):
        return _group_of(names[0])
    return min(names, key=lambda name: name.endswith(CITATION_SUFFIX), default="")
