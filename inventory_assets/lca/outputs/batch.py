"""Every scenario of a folder as warehouse rows. Bad input becomes a failed row, never an exception."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from inventory_assets.lca.calculation.calculator import evaluate_side_by_side
from inventory_assets.lca.inputs.comparison import Comparison, named_scenarios, read_stored
from inventory_assets.lca.inputs.factors import Background
from inventory_assets.lca.inputs.folder import Folder
from inventory_assets.lca.inputs.scenario import Scenario, ScenarioError
from inventory_assets.lca.outputs.rows import Row, table_rows
from inventory_assets.lca.outputs.tables import SCENARIOS, TABLES
from inventory_assets.model.errors import InputError, InventoryError, suggest

LAUNCHPAD = "launchpad"


def evaluate_folder(
    folder: Path, overrides: Mapping[str, Any] | None = None, base: str | None = None
) -> dict[str, list[dict[str, Any]]]:
    """Rows by table name. `overrides` add the scenario `launchpad`, on top of the one named `base`."""
    batch = _Batch()
    try:
        contents = Folder.at(folder)
    except InputError as error:
        batch.fail(f"{folder.name}/", str(error))
        return batch.rows
    files = _files_by_scenario(contents, reserved=LAUNCHPAD if overrides else "")
    for problem in contents.unusable:
        batch.fail(problem.file, str(problem))
    if files or overrides or contents.factor_files:
        batch.load_background(contents)
    for name, file in files.items():
        batch.add(name, file, partial(read_stored, contents.scenarios[file], file))
    if overrides:
        batch.add(LAUNCHPAD, "", lambda: _base_scenario(contents, files, base).updated(overrides))
    return batch.rows


class _Batch:
    def __init__(self) -> None:
        self.rows: dict[str, list[Row]] = {table.name: [] for table in TABLES}
        self.background: Background | None = None
        self.background_files = ""

    def load_background(self, contents: Folder) -> None:
        try:
            self.background = contents.background()
        except InputError as error:
            files = list(dict.fromkeys(problem.file for problem in error.problems))
            self.background_files = ", ".join(files)
            for file in files:
                self.fail(file, str(InputError(*(problem for problem in error.problems if problem.file == file))))

    def add(self, name: str, file: str, read: Callable[[], Scenario | Comparison]) -> None:
        try:
            stored = read()
        except InventoryError as error:
            self._refuse(name, file, error)
            return
        scenarios, taken = named_scenarios(name, stored), {row["scenario"] for row in self.rows[SCENARIOS.name]}
        # An alternative of a comparison may be called what another file is.
        scenarios = {file + key.removeprefix(name) if key in taken else key: one for key, one in scenarios.items()}
        results, faults = evaluate_side_by_side(scenarios, self.background) if self.background is not None else ({}, {})
        no_factors = InventoryError(f"Not calculated for want of background factors: mend {self.background_files}.")
        for key in scenarios:
            if key not in results:
                self._refuse(key, file, faults.get(key, no_factors))
                continue
            for table, rows in table_rows(key, file, results[key]).items():
                self.rows[table] += rows

    def _refuse(self, name: str, file: str, error: InventoryError) -> None:
        self.fail(file, str(error.in_file(file or LAUNCHPAD) if isinstance(error, ScenarioError) else error), name)

    def fail(self, file: str, message: str, name: str = "") -> None:
        blank = {column.name: "" if column.type == "text" else None for column in SCENARIOS.columns}
        failure = {"scenario": name or file, "file": file, "status": "failed", "message": message}
        self.rows[SCENARIOS.name].append(blank | failure)


def _files_by_scenario(contents: Folder, reserved: str) -> dict[str, str]:
    files: dict[str, str] = {}
    for file in contents.scenarios:
        name = contents.scenario_name(file)
        files[file if name == reserved or name in files else name] = file
    return files


def _base_scenario(contents: Folder, files: dict[str, str], base: str | None) -> Scenario:
    if not base or (base == "default" and base not in files):
        return Scenario()
    if (file := files.get(base.removesuffix(".toml"))) is None:
        raise InventoryError(f"The base {base!r} is not a scenario. {suggest(base, {'default': '', **files})}")
    if isinstance(stored := read_stored(contents.scenarios[file], file), Comparison):
        raise InventoryError(f"The base {base!r} is a comparison. Name a single scenario.")
    # The base's name would label other inputs than its own.
    return replace(stored, name="", description="")
