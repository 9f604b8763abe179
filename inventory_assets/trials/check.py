"""Try a file against a project, storing no result: how it is read, and what it does to the emissions."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from inventory_assets.ingest import clean, files
from inventory_assets.ingest.files import RawFile
from inventory_assets.ingest.findings import Findings
from inventory_assets.ingest.layout.choosing import Chosen, Publishers, chosen_sheets
from inventory_assets.ingest.layout.finding import find_layout
from inventory_assets.ingest.layout.following import follow
from inventory_assets.ingest.layout.writing import as_settings
from inventory_assets.ingest.meaning.values import Reading
from inventory_assets.ingest.opening.formats import read_sheets
from inventory_assets.ingest.table_file import RefusedFileError, read_table_file
from inventory_assets.methods.key_categories import FEWEST_CATEGORIES
from inventory_assets.model.configuration.settings import Config, FileOptions, load_config
from inventory_assets.model.declarations.datasets import DATASETS, FLEET, NATIONAL_TOTALS, NEVER_CALCULATED_FROM
from inventory_assets.model.declarations.raw_table import RawTable
from inventory_assets.model.errors import InputError, InventoryError, WrongCallError
from inventory_assets.model.project import WHAT_IF, Project, Tried
from inventory_assets.model.wording.text import Progress
from inventory_assets.pipeline.direct import calculate
from inventory_assets.pipeline.families import steps_of
from inventory_assets.pipeline.steps import WAREHOUSE
from inventory_assets.trials.calculated import Calculated
from inventory_assets.trials.effects import dropped, effect_on
from inventory_assets.trials.new_rows import NewRows
from inventory_assets.trials.provinces import moves_by_place
from inventory_assets.trials.what_if import national_changes, new_warnings, variant_of


@dataclass(frozen=True)
class Outcome:
    changes: list[dict[str, Any]] | None
    """Of the national figures. None where the project cannot be calculated without the file."""
    in_provinces: list[str]
    warnings: list[str]
    rows: NewRows


class Read(NamedTuple):
    reading: Reading
    effects: list[str]
    """How its values compare with the project's."""
    losses: list[str]


@dataclass(frozen=True)
class Trial:
    dataset: str
    name: str
    with_it: Config
    without_it: Config

    def read(self, progress: Progress) -> Read:
        config = self.with_it
        raws = clean.raw_files(config, self.dataset, files.hash_folder(config.project, self.dataset))
        mine = clean.load_file(config, self.dataset, next(raw for raw in raws if raw.name == self.name), progress)
        others = clean.load_files(config, self.dataset, [raw for raw in raws if raw.name != self.name], progress)
        after = clean.clean_dataset(config, self.dataset, [mine, *others])
        replaced = self._replaced(progress)
        effects = [effect_on(table, self.name, after, others + replaced) for table in mine[2].tables]
        return Read(mine[2], effects, [line for old in replaced for line in dropped(old, mine[2])])

    def _replaced(self, progress: Progress) -> list[clean.Loaded]:
        """The project's file of the same name, if there is one that can be read."""
        config = self.without_it
        raws = clean.raw_files(config, self.dataset, files.hash_folder(config.project, self.dataset))
        try:
            return [clean.load_file(config, self.dataset, raw, progress) for raw in raws if raw.name == self.name]
        except InputError:
            return []

    def recipe(self) -> tuple[str, InputError | None]:
        """The settings by which the file is read, and why it is refused if it is."""
        raw = next(raw for raw in clean.raw_files(self.with_it, self.dataset, {}) if raw.name == self.name)
        if clean.is_census(self.dataset, raw.path):
            raise InventoryError(f"{self.name} is a census, which has no recipe.")
        try:
            reading = clean.read_table(self.with_it, self.dataset, raw)
        except RefusedFileError as error:
            return error.settings, error.without_settings
        return as_settings(raw, reading.recipes, reading.notices), None


def outcome_of(names: Sequence[str], with_them: Config, without_them: Config, progress: Progress) -> Outcome:
    """Everything that rests on those files, with the checks of a build."""
    steps, keys = steps_of(with_them), [f"clean/{files.plain_name(name).partition('/')[0]}" for name in names]
    for key, step in steps.items():
        keys += [key] if key != WAREHOUSE and set(step.upstream) & set(keys) else []
    keys += [f"emissions/{sector}" for sector in with_them.sectors]
    after = Calculated(with_them, calculate(with_them, keys, progress, original=without_them.project))
    compared = [key for key in after.assets if key in steps_of(without_them)]
    compared = [
        key for key in compared if steps[key].judges_inputs or any(not one.blocking for one in steps[key].checks)
    ]
    try:
        before = Calculated(without_them, calculate(without_them, compared, progress, after.assets))
    except InventoryError:
        return Outcome(None, [], [], NewRows.of(after.account, None, names))
    own_notes = tuple(f"{name}: " for name in names)
    warnings = [line for line in new_warnings(before, after) if not line.startswith(own_notes)]
    changes = national_changes(before, after)
    in_provinces = moves_by_place(before, after, changes)
    return Outcome(changes, in_provinces, warnings, NewRows.of(after.account, before.account, names))


@contextmanager
def trial_of(project: Project, path: Path, dataset: str | None) -> Iterator[Trial]:
    """A file that is in the project is compared with its absence; any other, with the project as it is."""
    dataset, real = dataset or _find_dataset(path.absolute(), project), path.absolute().parent.resolve() / path.name
    if real.is_relative_to(variants := project.data_raw / WHAT_IF):
        project = variant_of(project, real.relative_to(variants).parts[0])
    is_inside = real in files.input_files(project, dataset)
    name = files.name_in(project, real) if is_inside else files.relative_name(Path(dataset, path.name), Path())
    if files.is_citation(real):
        raise WrongCallError(f"{path.name} is a citation. Check the data file that it describes.")
    with TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        tried = Tried(name, real, None if is_inside else Path(scratch))
        without = replace(project, tried=Tried(name, None)) if is_inside else project
        yield Trial(dataset, name, load_config(replace(project, tried=tried)), load_config(without))


def _find_dataset(path: Path, project: Project) -> str:
    """The folder that the file is in, if that is a data set's."""
    if folder := next((parent.name for parent in path.parents[:3] if parent.name in DATASETS), None):
        return folder
    return dataset_by_content(path, project)


def dataset_by_content(path: Path, project: Project) -> str:
    """The data set that the settings name for it, or whose columns it has."""
    named = [folder for folder in DATASETS if f"{folder}/{path.name}" in load_config(project).settings.files]
    if len(named) == 1:
        return named[0]
    if clean.is_census(FLEET.name, path):
        return FLEET.name
    publishers = clean.publishers_of(project)
    raw, sheets = RawFile(path, path.name, "", FileOptions()), read_sheets(path, path.name)
    chosen = {name: chosen_sheets(sheets, its, publishers, Findings(raw, "")) for name, its in DATASETS.items()}
    # A known publisher settles it.
    scores = {name: int(any(one.findings.recipe for one in its)) for name, its in chosen.items()}
    if not any(scores.values()):
        scores = {name: max((_fit(one, DATASETS[name], raw) for one in its), default=0) for name, its in chosen.items()}
    best = [dataset for dataset, score in scores.items() if score == max(scores.values())]
    if best == list(NEVER_CALCULATED_FROM):
        return NATIONAL_TOTALS.name if _is_a_submission(raw, publishers) else best[0]
    if len(best) > 1 and scores[best[0]]:
        readable = [dataset for dataset in best if _is_readable(raw, dataset, publishers)]
        # A fleet states no unit, so mileage whose unit was forgotten would pass for one.
        best = readable if len(readable) == 1 and readable != [FLEET.name] else best
    if len(best) > 1:
        raise WrongCallError(
            f"Its columns do not say what {path.name} holds. Add --dataset, one of: {', '.join(best)}."
        )
    return best[0]


def _is_a_submission(raw: RawFile, publishers: Publishers) -> bool:
    """A few reported figures to compare with have the same columns, but no notation keys."""
    try:
        totals = read_table_file(raw, [NATIONAL_TOTALS], publishers).tables[NATIONAL_TOTALS.name]
    except InputError:
        return False
    return totals.nfr.nunique() >= FEWEST_CATEGORIES or bool((totals.notation_key != "").any())


def _is_readable(raw: RawFile, dataset: str, publishers: Publishers) -> bool:
    try:
        read_table_file(raw, DATASETS[dataset], publishers)
    except InputError:
        return False
    return True


def _fit(chosen: Chosen, tables: Sequence[RawTable], raw: RawFile) -> int:
    """How many columns are understood."""
    if chosen.recipe.columns:
        layout = follow(chosen.recipe, chosen.sheet, tables, chosen.findings)
    else:
        layout = find_layout(chosen.sheet, tables, raw, chosen.recipe)
    return layout.recognised if layout and not layout.lacking else 0
