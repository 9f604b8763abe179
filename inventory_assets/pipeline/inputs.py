"""Digests of everything that a step reads. A stored year is current while they stay the same."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fnmatch import fnmatchcase

from inventory_assets.ingest.files import hash_folder
from inventory_assets.lineage.hashing import sha256_of
from inventory_assets.model.configuration.settings import CORRECTIONS_FILE, Config
from inventory_assets.model.wording.messages import message as _
from inventory_assets.model.years import bracket
from inventory_assets.pipeline.steps import Need, Step
from inventory_assets.storage.records import WHOLE, Input, Record, digest

METHOD = _("the method's code")
RAW = "raw files"
LAUNCHPAD = _("the Launchpad's overrides")


def inputs_of(
    step: Step, config: Config, records: Mapping[str, Record], years: Sequence[int]
) -> dict[int, dict[str, Input]]:
    """By year, or under `WHOLE` for a step that is not yearly. Labels are fit to show to a user."""
    common: dict[str, Input] = {name: {"digest": digest(value)} for name, value in step.settings.items()}
    common[METHOD] = {"digest": step.code_version}
    if step.folders:
        files = {name: sha for folder in step.folders for name, sha in hash_folder(config.project, folder).items()}
        if any(name.startswith("correction ") for name in step.settings):
            files[CORRECTIONS_FILE] = sha256_of(config.project.input_path(CORRECTIONS_FILE))
        common[RAW] = {"digest": digest(files), "files": files}
    inputs = {year: dict(common) for year in (years if step.yearly else [WHOLE])}
    series = config.settings.years()
    for need in step.needs:
        if need.only_if and not _years_with_all(need.only_if, records[need.only_if.asset]):
            continue
        record = records[need.asset]
        table = need.table.name if need.table else ""
        by_value = table in record.slices
        label = table if by_value else need.asset
        slices = _matching(record.slices[table], need) if by_value else []
        if need.settings:
            for found in inputs.values() if slices else ():
                found |= {name: {"digest": digest(value)} for name, value in need.settings}
            continue
        same_every_year = need.reach == "all" or (by_value and all(set(one) == {WHOLE} for one in slices))
        shared = _values_used(slices, need, WHOLE) if by_value and same_every_year else None
        spared = _years_with_all(need.unless, records[need.unless.asset]) if need.unless else set()
        for year, found in inputs.items():
            if year in spared:
                continue
            used = shared or (_values_used(slices, need, year) if by_value else _parts_used(record, year, series))
            if label in found:  # Two needs of one table.
                files = found[label].get("files", {}) | used.get("files", {})
                used = {"digest": digest([found[label]["digest"], used["digest"]]), "files": files}
            found[label] = used
    return inputs


def _years_with_all(need: Need, record: Record) -> set[int]:
    slices = record.slices.get(need.table.name, {}) if need.table else {}
    by_pattern = (_matching(slices, replace(need, slices=(pattern,))) for pattern in need.slices)
    return set.intersection(*({year for one in found for year in one} for found in by_pattern))


def _matching(slices: dict[str, dict[str, Input]], need: Need) -> list[dict[int, Input]]:
    return [
        {int(year): found for year, found in by_year.items()}
        for name, by_year in sorted(slices.items())
        if any(fnmatchcase(name, pattern) for pattern in need.slices)
    ]


def _values_used(slices: list[dict[int, Input]], need: Need, year: int) -> Input:
    used: list[Input] = []
    for by_year in slices:
        if need.reach == "nearest" and len(by_year) == 1:  # As most classes of lorry have.
            used += by_year.values()
            continue
        nearby = bracket(by_year, year) if need.reach == "nearest" else [year]
        if need.avoided_years and year not in by_year:
            nearby += bracket(set(by_year) - set(need.avoided_years), year)
        years = sorted(by_year if need.reach == "all" else {WHOLE, *nearby})
        used += [by_year[one] for one in years if one in by_year]
    files = {name: sha for one in used for name, sha in one["files"].items()}
    return {"digest": digest([one["digest"] for one in used]), "files": files}


def _parts_used(record: Record, year: int, series: range) -> Input:
    years = [year] if year != WHOLE else [WHOLE, *series]
    parts = [record.parts[one] for one in years if one in record.parts]
    return {"digest": digest([[part["content_hash"], part["code_version"], part["warnings"]] for part in parts])}
