"""Move a what-if into its project, once a scratch copy has shown that the project would then give its figures."""

from collections.abc import Iterator
from datetime import date
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from inventory_assets.ingest import files
from inventory_assets.ingest.clean import raw_files
from inventory_assets.ingest.files import UNDATED, RawFile, plain_name
from inventory_assets.model.configuration.settings import CORRECTIONS_FILE, SETTINGS_FILE, layered, this_year
from inventory_assets.model.declarations import tables
from inventory_assets.model.declarations.datasets import DATASETS, RAW_TABLES
from inventory_assets.model.errors import InventoryError
from inventory_assets.model.project import WHAT_IF, Project
from inventory_assets.model.wording.text import Progress, decode, figure
from inventory_assets.storage.disk import exclusive
from inventory_assets.trials import what_if
from inventory_assets.trials.calculated import Calculated
from inventory_assets.trials.upgrade import install
from inventory_assets.trials.upgrade.defaults import Default, rewritten
from inventory_assets.trials.upgrade.installed import CONFIGURATION, choices, choices_of
from inventory_assets.trials.upgrade.trial import Outcome, moved, try_edits

KEPT = "before_adoption"
"""Beside `data_raw/`: the files that an adoption, or the inbox, replaced or rewrote."""

Edits = dict[str, bytes | None]


def adopt_what_if(project: Project, name: str, progress: Progress) -> list[str]:
    """Returns what was done, as lines for the user."""
    with exclusive(project, progress):
        if project.unfinished_change.exists():
            install.finish(project)
            if name not in what_if.names(project):
                return ["Finished a change that was interrupted. Run `inventory build`."]
        variant = what_if.calculate_what_if(project, name, progress)
        try:
            vintages = _vintages(variant)
            edits = _file_edits(variant.config.project) | _settings_edits(variant, vintages)
            progress("Calculating the project as it would be")
            with TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
                figures = _proved(variant, try_edits(project, edits, Path(scratch)))
        except InventoryError as error:
            raise InventoryError(f"{name} cannot be adopted, and nothing was changed.\n{error}") from None
        place = keeping_place(project, name)
        kept = {f"{place}/{one}": (project.data_raw / one).read_bytes() for one in _overwritten(project, edits)}
        lines = list(_what_is_done(variant.config.project, edits, vintages))
        install.carry_out(project, dict(sorted(edits.items(), key=lambda edit: edit[1] is None)), kept)
    lines += [f"The files that it replaced or rewrote are kept in {place}/."] if kept else []
    proof = f"The project now gives the what-if's {figures:,} national and provincial figures."
    return [*lines, f"{proof} Run `inventory build`."]


def keeping_place(project: Project, name: str) -> str:
    """A new folder under `KEPT`."""
    places = (f"{KEPT}/{date.today()}_{name}{f'_{number}' * (number > 1)}" for number in count(1))
    return next(one for one in places if not (project.root / one).exists())


def _file_edits(variant: Project) -> Edits:
    """Each file goes to the same place in the project, and the folders of the what-if and its bases go."""
    edits: Edits = {}
    for layer in variant.layers[1:]:
        own = {path.relative_to(layer).as_posix(): path for path in files.list_files(layer)}
        for name, path in own.items():
            edits[path.relative_to(variant.data_raw).as_posix()] = None
            if name in CONFIGURATION:
                continue
            is_replacing = name in edits or (variant.data_raw / name).exists()
            edits[name] = path.read_bytes()
            if is_replacing and not files.is_citation(path):
                # These were the replaced file's. A packed file's citation may go by either of two names.
                theirs = files.citation_beside(variant.data_raw / name)
                cited = {files.citation_name(name), *([files.name_in(variant, theirs)] if theirs else ())}
                edits |= dict.fromkeys(sorted(cited - set(own)))
    return {
        name: content for name, content in edits.items() if content is not None or (variant.data_raw / name).exists()
    }


def _vintages(variant: Calculated) -> dict[str, str]:
    """The dates that keep each file's rank, by its name in the project.

    A what-if's file outranks the project's whatever its name says. An undated one is dated too, or no later file could
    replace it.
    """
    gave_way = variant.frame(tables.SUPERSEDED_ROWS)
    pairs = set(zip(gave_way.file, gave_way.by_file, strict=True))
    vintages: dict[str, str] = {}
    for dataset in DATASETS:
        raws = {raw.name: raw for raw in raw_files(variant.config, dataset, {})}
        rivals = [(raws[loser], raws[winner]) for loser, winner in pairs if winner in raws and raws[winner].layer]
        is_in_order = all(loser.date < winner.date for loser, winner in rivals if loser.layer < winner.layer)
        dated = {raw for raw in raws.values() if raw.layer and raw.date == UNDATED}
        if dated or not is_in_order:
            dated |= {raw for pair in rivals for raw in pair if raw.layer or raw.date == UNDATED}
            ranks = dict(zip(sorted({raw.vintage for raw in dated}), dates_after(list(raws.values())), strict=False))
            vintages |= {plain_name(raw.name): ranks[raw.vintage] for raw in dated}
    return dict(sorted(vintages.items()))


def dates_after(raws: list[RawFile]) -> Iterator[str]:
    newest = max((raw.date for raw in raws if raw.date != UNDATED), default="")
    month = max(f"{date.today():%Y-%m}", newest[:7])
    return (one for one in (month, *(f"{month}.{number:02}" for number in range(1, 100))) if one > newest)


def _settings_edits(variant: Calculated, vintages: dict[str, str]) -> Edits:
    project, last_year = variant.config.project, variant.config.settings.years()[-1]
    if last_year >= this_year():
        fix = "Take its `last_year` and its rows of future years out of it, or keep it as a what-if."
        raise InventoryError(
            f"It is a projection to {last_year}, and an inventory holds only years that have ended. {fix}"
        )
    edits: Edits = {}
    for file in CONFIGURATION:
        wanted = _as_the_project_would_say(layered(project, file)[0], file, project, vintages)
        own, wanted = choices(project, file), choices_of(wanted, file)
        wanted |= {"description": own["description"]} if file == SETTINGS_FILE and "description" in own else {}
        if changed := [
            Default(file, name, wanted.get(name)) for name in wanted | own if wanted.get(name) != own.get(name)
        ]:
            theirs = [decode(path.read_bytes())[0] for layer in project.layers[1:] if (path := layer / file).exists()]
            edits[file] = with_choices(project, file, changed, "\n".join(theirs).splitlines())
    adopted = {*project.bases, project.what_if}
    for other in (name for name in what_if.names(project) if name not in adopted):
        file = f"{WHAT_IF}/{other}/{SETTINGS_FILE}"
        if _base_if_readable(project, other) in adopted:
            edits[file] = with_choices(project, file, [Default(SETTINGS_FILE, "based_on", None)], [])
    return edits


def _as_the_project_would_say(
    content: dict[str, Any], file: str, variant: Project, vintages: dict[str, str]
) -> dict[str, Any]:
    """Without what only a what-if has, and with its files under their names in the project."""
    folders = tuple(f"{WHAT_IF}/{name}/" for name in (*variant.bases, variant.what_if))
    if file == CORRECTIONS_FILE:
        moved = {name: one for name, one in content.items() if one.get("file", "").startswith(folders)}
        return content | {name: one | {"file": plain_name(one["file"])} for name, one in moved.items()}
    if file != SETTINGS_FILE:
        return content
    given = content.get("files", {})
    options = {name: one for name, one in given.items() if not name.startswith(folders)}
    options |= {plain_name(name): one for folder in folders for name, one in given.items() if name.startswith(folder)}
    options |= {name: options.get(name, {}) | {"vintage": vintage} for name, vintage in vintages.items()}
    return {name: one for name, one in content.items() if name not in ("description", "based_on")} | {"files": options}


def _base_if_readable(project: Project, name: str) -> str:
    try:
        return what_if.base_of(project, name)
    except InventoryError:  # A broken what-if never stops work on another.
        return ""


def with_choices(project: Project, file: str, changes: list[Default], reasons: list[str]) -> bytes:
    if (content := rewritten(project.data_raw / file, changes, reasons)) is None:
        names = ", ".join(one.name for one in changes)
        raise InventoryError(f"These do not fit the way {file} is written: {names}. Write them there by hand first.")
    return content


def _proved(variant: Calculated, adopted: Outcome) -> int:
    """The number of figures, which must all be the what-if's, and come from the same input values."""
    figures = 0
    for table in (tables.EMISSIONS_NATIONAL, tables.EMISSIONS_PROVINCIAL):
        for row in moved(Outcome(variant.steps, variant.assets), adopted, table, "emission_t").itertuples():
            amounts = ("NE" if one != one else f"{figure(one)} t" for one in (row.new_emission_t, row.old_emission_t))
            what = " ".join(str(getattr(row, name)) for name in table.key)
            raise InventoryError(f"For {what}, the project would give {' where the what-if gives '.join(amounts)}.")
        figures += int(adopted.rows(table).emission_t.notna().sum())
    for raw in RAW_TABLES.values():
        old, new = variant.frame(raw.table), adopted.rows(raw.table)
        for rows, others in ((old, new), (new, old)):
            for row in rows[~rows.value_id.isin(others.value_id)].itertuples():
                cause = "would not be read in the project as it is in the what-if"
                raise InventoryError(f"{row.file}, row {row.row_number} {cause}. Check its name and its citation.")
    return figures


def _overwritten(project: Project, edits: Edits) -> list[str]:
    """What would be lost: all that is replaced or removed, but for the files that only move."""
    existing = {name: path for name in edits if (path := project.data_raw / name).is_file()}
    return [name for name, path in existing.items() if path.read_bytes() != edits.get(plain_name(name))]


def _what_is_done(variant: Project, edits: Edits, vintages: dict[str, str]) -> Iterator[str]:
    yield f"Adopted {' and '.join((*variant.bases, variant.what_if))}. Under data_raw/:"
    for name, content in edits.items():
        if content is not None and not files.is_citation(Path(name)):
            action = "changed" if plain_name(name) in CONFIGURATION else "replaced"
            yield f"  {action if (variant.data_raw / name).exists() else 'added':9}{name}"
    folders = {name.partition("/")[0] for name, content in edits.items() if content is not None}
    if "lca" in folders:
        yield "  Its files in lca enter no emission, so the proof says nothing of them."
    for name, vintage in vintages.items():
        yield f"  {'dated':9}{name}, as {vintage} in {SETTINGS_FILE}"
