"""Variants of a project, under `data_raw/what_if/`. They are calculated in memory, and nothing is stored."""

from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from inventory_assets.audit.recalculation import Recalculation, without_causes
from inventory_assets.audit.review.listing import review_findings
from inventory_assets.ingest.files import is_citation, is_passed_over, list_files, name_in, relative_name
from inventory_assets.model.configuration.acceptance import Acceptance
from inventory_assets.model.configuration.settings import SETTINGS_FILE, Settings, load_config
from inventory_assets.model.configuration.toml_file import load_toml
from inventory_assets.model.declarations import grid_tables, tables
from inventory_assets.model.declarations.datasets import RAW_TABLES, UNCERTAINTIES
from inventory_assets.model.errors import InputError, InventoryError, Problem, WrongCallError, suggest
from inventory_assets.model.findings import Finding
from inventory_assets.model.language import Language
from inventory_assets.model.names.provinces import region_called, regions
from inventory_assets.model.project import WHAT_IF, Project
from inventory_assets.model.wording.text import Progress
from inventory_assets.pipeline.direct import calculate, checked_assets
from inventory_assets.pipeline.families.grid import PATTERNS
from inventory_assets.storage.database import Database
from inventory_assets.trials.calculated import Calculated
from inventory_assets.trials.new_rows import NewRows
from inventory_assets.trials.provinces import changes_by_place, moves_by_place

_GRIDDED = (
    *(tables.EMISSIONS_NATIONAL, tables.EMISSIONS_PROVINCIAL, tables.PROVINCIAL_SHARES),
    *(RAW_TABLES["emission_factors"].table, tables.INPUT_FILES),
    *(*grid_tables.OF_THE_PATTERNS, *grid_tables.OF_THE_FIGURES),
)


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


def calculate_project(project: Project, progress: Progress) -> Calculated:
    """The project's own emissions as its inputs stand today, whether or not it has been built."""
    config = load_config(project)
    return Calculated(config, calculate(config, [f"emissions/{sector}" for sector in config.sectors], progress))


def calculate_what_if(project: Project, name: str, progress: Progress, base: Calculated | None = None) -> Calculated:
    """With the checks of a build. What the variant leaves as it is comes from `base` or from the warehouse."""
    config = load_config(variant_of(project, name))
    assets = calculate(config, checked_assets(config), progress, base.assets if base else {})
    # The Monte Carlo is slow, and only a changed uncertainty can fail its check.
    ours, theirs = (one["clean/factors"].record.slices for one in (assets, base.assets if base else assets))
    if ours[UNCERTAINTIES.name] != theirs[UNCERTAINTIES.name]:
        calculate(config, ["audit/uncertainty"], progress, assets)
    return Calculated(config, assets)


@dataclass(frozen=True)
class WhatIf:
    """A variant beside its project."""

    base: Calculated
    variant: Calculated

    @classmethod
    def of(cls, project: Project, name: str, progress: Progress) -> "WhatIf":
        variant_of(project, name)  # A wrong name is told at once.
        base = calculate_project(project, progress)
        return cls(base, calculate_what_if(project, name, progress, base))

    @cached_property
    def rows(self) -> NewRows:
        project = self.variant.config.project
        own = [name_in(project, path) for path in list_files(project.layers[-1])]
        return NewRows.of(self.variant.account, self.base.account, own)

    @property
    def warnings(self) -> list[str]:
        return [*self.rows.warnings, *new_warnings(self.base, self.variant)]

    def gridded(self, progress: Progress) -> AbstractContextManager[Database]:
        """The variant's tables, as an export of the grid reads them."""
        keys = [f"grid/{sector}" for sector in self.variant.config.sectors]
        return self.variant.extended(keys, progress).database(*_GRIDDED)


def compare(
    project: Project, name: str, progress: Progress, by_province: bool = False, region: str | None = None
) -> dict[str, Any]:
    """What `inventory what-if NAME --json` prints. With a `region`, every figure is that community's."""
    code, what_if = region_called(region), WhatIf.of(project, name, progress)
    base, variant = what_if.base, what_if.variant
    changes, by_place = national_changes(base, variant), by_province or code
    changed = set() if by_place else {row["source"] for row in changes}
    keys = [f"provinces/{sector}" for sector, sources in base.config.sectors.items() if set(sources) - changed]
    base = base.extended([*keys, PATTERNS], progress, variant)
    return {
        "name": name,
        "description": variant.config.settings.description,
        "region": regions()[code] if code else None,
        "changes": changes,
        **(changes_by_place(base, variant, by_province, code) if by_place else {}),
        "in_provinces": moves_by_place(base, variant, changes, code),
        "rows": what_if.rows.records,
        "warnings": what_if.warnings,
    }


def national_changes(base: Calculated, variant: Calculated) -> list[dict[str, Any]]:
    with base.apart_from(variant).database() as old, variant.apart_from(base).database() as new:
        return without_causes(Recalculation(old, new).national)


def new_findings(base: Calculated, variant: Calculated) -> list[Finding]:
    """Those of the variant that are not accepted, and that the project does not have already."""
    settings = variant.config.settings
    changed = variant.apart_from(base).assets if settings.warnings == base.config.settings.warnings else None
    still_open = review_findings(variant.config.project, variant.findings(changed), settings.years()[-1]).open
    own = base.findings({asset for one in still_open for asset in one.finding.assets}) if still_open else []
    said, known = {(one.message, one.sources) for one in own if one.size is None}, list(map(Acceptance.of, own))
    found = (one.finding for one in still_open if (one.finding.message, one.finding.sources) not in said)
    return [finding for finding in found if not any(one.covers(finding) for one in known)]


def new_warnings(base: Calculated, variant: Calculated) -> list[str]:
    language = Language(variant.config.settings.language)
    return [language.text(finding.text) for finding in new_findings(base, variant)]
