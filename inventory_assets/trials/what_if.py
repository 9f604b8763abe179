"""Variants of a project, under `data_raw/what_if/`. They are calculated in memory, and nothing is stored."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from inventory_assets.ingest.files import is_citation, is_passed_over, list_files, relative_name
from inventory_assets.model import tables
from inventory_assets.model.datasets import UNCERTAINTIES
from inventory_assets.model.errors import InventoryError, WrongCallError, suggest
from inventory_assets.model.project import WHAT_IF, Project
from inventory_assets.model.schema import Table
from inventory_assets.model.settings import Config, load_config
from inventory_assets.model.text import Progress

if TYPE_CHECKING:
    import pandas as pd

    from inventory_assets.pipeline.run import Upstream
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
    return replace(project, what_if=name)


def listing(project: Project) -> list[dict[str, Any]]:
    found = []
    for name in names(project):
        variant, problem, description = variant_of(project, name), None, ""
        try:
            description = load_config(variant).settings.description
        except InventoryError as error:
            problem = str(error)
        folder = variant.layers[-1]
        files = [relative_name(path, folder) for path in list_files(folder) if not is_citation(path)]
        found.append({"name": name, "description": description, "files": files, "problem": problem})
    return found


@dataclass(frozen=True)
class Calculated:
    config: Config
    assets: Mapping[str, "Upstream"]

    def frame(self, table: Table) -> "pd.DataFrame":
        """One table, over the assets that make it."""
        from inventory_assets.model.frames import stack
        from inventory_assets.pipeline.families import steps_of

        steps = steps_of(self.config)
        return stack([one.frame(table) for key, one in self.assets.items() if table in steps[key].tables])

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
    variant_of(project, name)
    base = calculate_project(project, progress)
    variant = calculate_what_if(project, name, progress, base)
    return {
        "name": name,
        "description": variant.config.settings.description,
        "changes": national_changes(base, variant),
        "warnings": new_warnings(base, variant),
    }


def national_changes(base: Calculated, variant: Calculated) -> list[dict[str, Any]]:
    from inventory_assets.audit.recalculation import Recalculation

    with base.database() as old, variant.database() as new:
        changes = Recalculation(old, new).national
    return [{key: value for key, value in row.items() if key not in ("cause", "causes")} for row in changes]


def new_warnings(base: Calculated | None, variant: Calculated) -> list[str]:
    """Those of the variant's checks that the project's own do not give."""
    from inventory_assets.model.checks import Finding
    from inventory_assets.pipeline.families import steps_of
    from inventory_assets.pipeline.publication import findings_of_the_series
    from inventory_assets.pipeline.run import Result, summarise
    from inventory_assets.storage.records import load_record

    known = list(findings_of_the_series(base.frame, base.config)) if base else []
    findings = [one for one in findings_of_the_series(variant.frame, variant.config) if one not in known]
    checks = {check.name: check for step in steps_of(variant.config).values() for check in step.checks}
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
