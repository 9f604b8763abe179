"""Is an edition what was frozen, and do its results still follow from its inputs?"""

import shutil
import tempfile
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

import numpy as np

from inventory_assets.audit.freeze import hashes_under, library_versions
from inventory_assets.lca.outputs.tables import IMPACTS
from inventory_assets.lineage.hashing import sha256_of
from inventory_assets.model.configuration.settings import load_config
from inventory_assets.model.declarations import tables
from inventory_assets.model.declarations.grid_tables import GRID_PARTS, GRID_WEIGHTS
from inventory_assets.model.errors import InventoryError
from inventory_assets.model.project import MANIFEST, Project
from inventory_assets.model.schema import Table
from inventory_assets.model.wording.text import Progress
from inventory_assets.pipeline.direct import build_everything
from inventory_assets.pipeline.families import steps_of
from inventory_assets.storage.database import Database, open_database
from inventory_assets.storage.editions import MANIFEST_HASH, Edition

_EMISSIONS = (tables.EMISSIONS_NATIONAL, tables.EMISSIONS_PROVINCIAL, tables.EMISSION_TERMS)
_BESIDE_EMISSIONS = {
    tables.UNCERTAINTY_LEVEL: "uncertainty",
    tables.UNCERTAINTY_TREND: "uncertainty",
    IMPACTS: "life cycle",
    GRID_WEIGHTS: "the grid",
    GRID_PARTS: "the grid",
}
_TOLERANCE = 1e-9


@dataclass(frozen=True)
class Verdict:
    outcome: Literal["verified", "altered", "method changed"]
    lines: list[str]


def verify(edition: Edition, progress: Progress) -> Verdict:
    if altered := _altered_files(edition):
        return Verdict("altered", [f"Edition {edition.name} was altered after it was frozen:", *altered])
    manifest = edition.manifest
    seal = sha256_of(edition.folder / MANIFEST)
    lines = [f"All {len(manifest['files'])} files match the manifest, whose SHA-256 is {seal}."]
    lines += [
        f"{name} is too large to keep: the edition holds its hash ({sha256}) and its cleaned table, "
        "and the recalculation starts from that table."
        for name, sha256 in manifest["kept_as_reading"].items()
    ]
    progress("Recalculating from the frozen inputs")
    emissions, others, code_versions = _recalculate(edition, progress)
    if not emissions and not others:
        return Verdict("verified", [*lines, "Recalculating from the frozen inputs gives the frozen results."])
    if emissions:
        lines += ["Recalculating from the frozen inputs gives other results:", *emissions]
    else:
        lines.append("Recalculating from the frozen inputs gives the frozen emissions.")
    if others:
        lines += ["Apart from the emissions, these now come out differently:", *others]
    changed = [key for key, then in manifest["code_versions"].items() if code_versions.get(key) != then]
    changed += [
        f"{name} {then}" for name, then in manifest["libraries"].items() if library_versions().get(name) != then
    ]
    if not changed:
        why = "The code is the one that froze it, so its files and its manifest were altered together."
        return Verdict("altered", [*lines, why])
    if not emissions:
        why = f"The code has changed since release {manifest['package_version']} froze it. The edition keeps its own."
        return Verdict("verified", [*lines, why])
    why = f"No file was altered. The method has changed since release {manifest['package_version']} froze it"
    return Verdict("method changed", [*lines, f"{why}: {', '.join(changed)}."])


def _altered_files(edition: Edition) -> list[str]:
    frozen, found = edition.manifest["files"], hashes_under(edition.folder)
    seal = edition.folder / MANIFEST_HASH
    sealed = seal.is_file() and seal.read_bytes().startswith(sha256_of(edition.folder / MANIFEST).encode())
    altered = [] if sealed else [f"  {MANIFEST}: does not match {MANIFEST_HASH}"]
    for name in sorted({*frozen, *found}):
        if frozen.get(name) != found.get(name):
            altered.append(
                f"  {name}: {'added' if name not in frozen else 'missing' if name not in found else 'changed'}"
            )
    return altered


def _recalculate(edition: Edition, progress: Progress) -> tuple[list[str], list[str], dict[str, str]]:
    """Which emissions differ, what else does, and today's code versions."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        scratch, versions = Project(Path(folder)), {}
        shutil.copytree(edition.folder / "data_raw", scratch.data_raw, copy_function=shutil.copyfile)
        try:
            config = load_config(scratch)
            pinned = config.settings.model_copy(update={"last_year": edition.manifest["last_year"]})
            versions = {key: step.code_version for key, step in steps_of(config).items()}
            build_everything(replace(config, settings=pinned), progress)
        except InventoryError as error:
            return [f"  The frozen inputs are now refused: {error}"], [], versions
        with open_database(edition.database) as frozen, open_database(scratch.database) as again:
            emissions = [f"  {line}" for table in _EMISSIONS for line in _differences(table, frozen, again)]
            others = [
                f"  {kind}, in {line}"
                for table, kind in _BESIDE_EMISSIONS.items()
                for line in _differences(table, frozen, again)
            ]
            others += [
                f"  labels, in {line}" for table in _EMISSIONS for line in _differences(table, frozen, again, True)
            ]
            return emissions, others, versions


def _differences(table: Table, frozen: Database, again: Database, labels: bool = False) -> list[str]:
    """Numbers and notation keys, or else quality labels. Only the columns that the edition's release had."""
    if not (had := frozen.columns(table.name)):
        return []
    key = [name for name in table.key if name in had]
    numbers = (
        []
        if labels
        else [one.name for one in table.columns if one.name in had and one.type == "float" and one.name not in key]
    )
    texts: list[str] = [name for name in ("quality" if labels else "notation_key",) if name in had]
    sql = f"SELECT {', '.join((*key, *numbers, *texts))} FROM {table.name}"
    old, new = (database.frame(sql) for database in (frozen, again))
    both = old.merge(new, on=key, how="inner" if labels else "outer", suffixes=("", "_again"), indicator=True)
    differs = (both["_merge"] != "both").to_numpy().copy()
    for name in texts:
        differs |= (both[name].fillna("") != both[f"{name}_again"].fillna("")).to_numpy()
    for name in numbers:
        differs |= ~np.isclose(both[name], both[f"{name}_again"], rtol=_TOLERANCE, atol=0, equal_nan=True)
    if not differs.any():
        return []
    first = " ".join(map(str, both[differs].iloc[0][key].dropna()))
    return [f"{table.name}: {differs.sum():,} rows, the first being {first}"]
