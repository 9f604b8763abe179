"""Variants of a project, under `data_raw/what_if/`. They are calculated in memory, and nothing is stored."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from inventory_assets.ingest.files import is_citation, is_passed_over, list_files, name_in, relative_name
from inventory_assets.model import tables
from inventory_assets.model.datasets import UNCERTAINTIES
from inventory_assets.model.errors import InputError, InventoryError, Problem, WrongCallError, suggest
from inventory_assets.model.project import WHAT_IF, Project
from inventory_assets.model.schema import Table
from inventory_assets.model.settings import SETTINGS_FILE, Config, Settings, load_config
from inventory_assets.model.text import Progress
from inventory_assets.model.toml_file import load_toml

if TYPE_CHECKING:
    import pandas as pd

    from inventory_assets.pipeline.accounting.account import Account
    from inventory_assets.pipeline.run import Upstream
    from inventory_assets.pipeline.steps import Step
    from inventory_assets.storage.database import Database

_COMPARED = (tables.EMISSIONS_NATIONAL, tables.EMISSION_TERMS)


def names(project: Project) -> list[str]:
    folder = project.data_raw / WHAT_IF
    entries = folder.iterdir() if folder.is_dir() else ()
    return sorted(entry.name for entry in entries if entry.is_dir() and not is_passed_over(entry.name))


def variant_of(project: Project, name: str) -> Project:
    if name not in (known := names(project)):
        fix = suggest(name, known) if known else f"Make a folder data_raw/{WHAT_IF}/NAME/ with the files that differ."
        raise WrongCallError(f"There is no what-if {name!r}. {fix}")
    chain = [name]
    while base := base_of(project, chain[-1]):
        file = f"{WHAT_IF}/{chain[-1]}/{SETTINGS_FILE}"
        if base in chain:
            raise InputError(Problem(file, f"`based_on` has a cycle: {' -> '.join([*chain, base])}", "Remove one."))
        if base not in known:
            raise InputError(Problem(file, "in `based_on` is not a what-if", suggest(base, known), value=base))
        chain.append(base)
    return replace(project, what_if=name, bases=tuple(chain[:0:-1]))


def base_of(project: Project, name: str) -> str:
    file = f"{WHAT_IF}/{name}/{SETTINGS_FILE}"
    return str(load_toml(path, file).get("based_on", "")) if (path := project.data_raw / file).exists() else ""


def listing(project: Project) -> list[dict[str, Any]]:
    found = []
    for name in names(project):
        problem, settings = None, Settings()
        try:
            settings = load_config(variant_of(project, name)).settings
        except InventoryError as error:
            problem = str(error)
        folder = project.data_raw / WHAT_IF / name
        files = [relative_name(path, folder) for path in list_files(folder) if not is_citation(path)]
        about = {"description": settings.description, "based_on": settings.based_on or None}
        found.append({"name": name, **about, "files": files, "problem": problem})
    return found


@dataclass(frozen=True)
class Calculated:
    config: Config
    assets: Mapping[str, "Upstream"]

    @cached_property
    def steps(self) -> dict[str, "Step"]:
        from inventory_assets.pipeline.families import steps_of

        return steps_of(self.config)

    def frame(self, table: Table, columns: Sequence[str] | None = None) -> "pd.DataFrame":
        from inventory_assets.pipeline.run import frame_over

        return frame_over(self.steps, self.assets, table, columns)

    @cached_property
    def account(self) -> "Account":
        from inventory_assets.pipeline.accounting.account import Account

        return Account(self.frame, self.config)

    @contextmanager
    def database(self, *wanted: Table) -> Iterator["Database"]:
        """Those tables under their names in the warehouse; by default the national figures and their terms."""
        import duckdb

        from inventory_assets.storage.arrow import to_arrow
        from inventory_assets.storage.database import OFFLINE, Database

        with duckdb.connect(config=OFFLINE) as connection:
            for table in wanted or _COMPARED:
                connection.register(table.name, to_arrow(self.frame(table), table))
            yield Database(connection)


def calculate_project(project: Project, progress: Progress) -> Calculated:
    """The project's own emissions as its inputs stand today, whether or not it has been built."""
    from inventory_assets.pipeline.direct import calculate

    config = load_config(project)
    return Calculated(config, calculate(config, [f"emissions/{sector}" for sector in config.sectors], progress))


def calculate_what_if(project: Project, name: str, progress: Progress, base: Calculated | None = None) -> Calculated:
    """With the checks of a build. What the variant leaves as it is comes from `base` or from the warehouse."""
    from inventory_assets.pipeline.direct import calculate, checked_assets

    config = load_config(variant_of(project, name))
    assets = calculate(config, checked_assets(config), progress, base.assets if base else {})
    # The Monte Carlo is slow, and only a changed uncertainty can fail its check.
    ours, theirs = (one["clean/factors"].record.slices for one in (assets, base.assets if base else assets))
    if ours[UNCERTAINTIES.name] != theirs[UNCERTAINTIES.name]:
        calculate(config, ["audit/uncertainty"], progress, assets)
    return Calculated(config, assets)


def compare(project: Project, name: str, progress: Progress) -> dict[str, Any]:
    """What `inventory what-if NAME --json` prints."""
    from inventory_assets.trials.new_rows import NewRows

    folder = variant_of(project, name).layers[-1]
    base = calculate_project(project, progress)
    variant = calculate_what_if(project, name, progress, base)
    rows = NewRows.of(variant.account, base.account, [name_in(project, path) for path in list_files(folder)])
    return {
        "name": name,
        "description": variant.config.settings.description,
        "changes": national_changes(base, variant),
        "rows": rows.records,
        "warnings": [*rows.warnings, *new_warnings(base, variant)],
    }


def national_changes(base: Calculated, variant: Calculated) -> list[dict[str, Any]]:
    from inventory_assets.audit.recalculation import Recalculation

    # An asset that the two share has no change to find.
    same = {key for key, one in base.assets.items() if variant.assets.get(key) is one}
    base, variant = (
        replace(side, assets={key: one for key, one in side.assets.items() if key not in same})
        for side in (base, variant)
    )
    with base.database() as old, variant.database() as new:
        changes = Recalculation(old, new).national
    return [{key: value for key, value in row.items() if key not in ("cause", "causes")} for row in changes]


def new_warnings(base: Calculated | None, variant: Calculated) -> list[str]:
    """Those of the variant's checks that the project's own do not give."""
    from inventory_assets.model.checks import Finding
    from inventory_assets.pipeline.publication import findings_of_the_series
    from inventory_assets.pipeline.run import Result, summarise
    from inventory_assets.storage.records import load_record

    known = list(findings_of_the_series(base.account)) if base else []
    findings = [one for one in findings_of_the_series(variant.account) if one not in known]
    checks = {check.name: check for step in variant.steps.values() for check in step.checks}
    for key, asset in variant.assets.items():
        before = base.assets[key].record if base and key in base.assets else load_record(variant.config.project, key)
        said = "\n".join(text for part in before.parts.values() for text in part["warnings"].values())
        stored = [] if isinstance(asset, Result) else asset.record.parts.items()
        found = [
            Finding(checks[name], line, year)
            for year, part in stored
            for name, text in part["warnings"].items()
            for line in text.splitlines()
        ]
        found += asset.findings if isinstance(asset, Result) else []
        findings += [finding for finding in found if finding.message not in said]
    return summarise(findings).splitlines()
