"""Try changes on a scratch copy of a project: does it still build, and do the user's own values still count?"""

import shutil
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from inventory_assets.audit.sides import beside, differ
from inventory_assets.ingest.files import project_files
from inventory_assets.ingest.merging.communities import kind_of, with_region_codes
from inventory_assets.lca.outputs.tables import IMPACTS
from inventory_assets.model.configuration.settings import load_config
from inventory_assets.model.declarations import checks, tables
from inventory_assets.model.declarations.checks import Check
from inventory_assets.model.declarations.datasets import BY_COMMUNITY, DATASET_OF, RAW_TABLES
from inventory_assets.model.declarations.grid_tables import GRID_WEIGHTS
from inventory_assets.model.declarations.raw_table import RawTable
from inventory_assets.model.errors import InventoryError
from inventory_assets.model.project import Project
from inventory_assets.model.schema import Table
from inventory_assets.model.years import spans
from inventory_assets.pipeline.direct import calculate
from inventory_assets.pipeline.families import steps_of
from inventory_assets.pipeline.run import Upstream
from inventory_assets.pipeline.steps import WAREHOUSE, Step

Edits = Mapping[str, bytes | None]
"""The new content of files under `data_raw/`; None removes one."""

_LINK_FROM_BYTES = 1_000_000


class OutranksError(InventoryError):
    """A bundled file would take the place of the user's own values."""


@dataclass(frozen=True)
class Outcome:
    steps: dict[str, Step]
    assets: Mapping[str, Upstream]

    def rows(self, table: Table) -> pd.DataFrame:
        frames = [one.frame(table) for key, one in self.assets.items() if table in self.steps[key].tables]
        rows = pd.concat(frames, ignore_index=True) if frames else pd.DataFrame(columns=table.column_names)
        return rows.astype({column.name: "str" for column in table.columns if column.type == "text"})

    def warnings(self, check: Check) -> list[str]:
        assets = (one for key, one in self.assets.items() if check in self.steps[key].checks)
        said = (part["warnings"].get(check.name, "") for one in assets for part in one.record.parts.values())
        return [line for text in said for line in text.splitlines()]


def try_edits(
    project: Project,
    edits: Edits,
    folder: Path,
    earlier: Outcome | None = None,
    vet: Callable[[Outcome], None] = lambda _: None,
) -> Outcome:
    """`folder` may be used again, and keeps the readings of large files. What `earlier` or the
    warehouse has already is not redone.

    `vet` sees the clean tables first, and may refuse before the slower steps run.
    """
    config = load_config(scratch_copy(project, edits, folder))
    steps = steps_of(config)
    known = dict(earlier.assets) if earlier else {}
    clean = calculate(config, [key for key, step in steps.items() if step.is_sliced], lambda _: None, known, project)
    vet(Outcome(steps, clean))
    return Outcome(
        steps, calculate(config, [key for key in steps if key != WAREHOUSE], lambda _: None, known | clean, project)
    )


def scratch_copy(project: Project, edits: Mapping[str, bytes | Path | None], folder: Path) -> Project:
    """An edit may be the path of a file, which then need not fit in memory."""
    scratch = Project(folder)
    shutil.rmtree(scratch.data_raw, ignore_errors=True)
    if project.cache.is_dir() and not scratch.cache.exists():
        shutil.copytree(project.cache, scratch.cache)
    for path in project_files(project):
        _link_or_copy(path, scratch.data_raw / path.relative_to(project.data_raw))
    for name, content in edits.items():
        (path := scratch.data_raw / name).unlink(missing_ok=True)
        if isinstance(content, Path):
            _link_or_copy(content, path)
        elif content is not None:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)
    return scratch


def _link_or_copy(path: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    if path.stat().st_size >= _LINK_FROM_BYTES:
        with suppress(OSError):  # Windows allows links only to some users.
            target.symlink_to(path)
    if not target.exists():
        shutil.copyfile(path, target)


def require_scenarios(before: Outcome, after: Outcome) -> None:
    failed_before, failed = (side.warnings(checks.SCENARIOS) for side in (before, after))
    if failed and not failed_before:
        raise InventoryError(f"a life-cycle scenario would fail: {failed[0]}")


def require_own_values(before: Outcome, own: list[str], after: Outcome) -> None:
    """`own` names the user's files."""
    folders = {name.partition("/")[0] for name in own}
    for raw in (raw for raw in RAW_TABLES.values() if DATASET_OF[raw.name] in folders):
        old, new = before.rows(raw.table), after.rows(raw.table)
        mine = old[old.file.isin(own)]
        outranked = set(_outranked(raw, mine, old, new, own))
        if raw.name in BY_COMMUNITY:
            totals = after.rows(BY_COMMUNITY[raw.name].table).query("province_code == '' and file not in @own")
            outranked |= set(with_region_codes(mine).merge(totals[["year", *kind_of(raw), "region_code"]]).file)
        if lost := sorted(outranked):
            fix = "If the bundled values are better, take those rows out of yours"
            raise OutranksError(f"it would outrank values of your {', '.join(lost)}. {fix}")


def _outranked(
    raw: RawTable, mine: pd.DataFrame, old: pd.DataFrame, new: pd.DataFrame, own: list[str]
) -> Iterator[str]:
    """The file of each of the user's values that would give way: to a newer one, or to a more specific factor."""
    both = mine.merge(new, on=raw.key, how="left", suffixes=("", "_new"))
    changed = differ(both.value, both.value_new) | both.file_new.isna()
    for stated in raw.attributes:
        changed |= both[stated.name] != both[f"{stated.name}_new"]
    yield from both.file[changed]
    if DATASET_OF[raw.name] == "factors":
        added = new.merge(old[raw.key], how="left", indicator=True).query("_merge == 'left_only'")
        pairs = mine.merge(added[~added.file.isin(own)], on=[one.name for one in raw.keys], suffixes=("", "_new"))
        covers, wider = pd.Series(True, pairs.index), pd.Series(False, pairs.index)
        for detail in (one.name for one in raw.details):
            blank, same = pairs[detail].isin(["", 0]), pairs[detail] == pairs[f"{detail}_new"]
            covers, wider = covers & (blank | same), wider | (blank & ~same)
        yield from pairs.file[covers & wider]


def national_moves(before: Outcome, after: Outcome) -> list[list[str]]:
    """Source, kind of change, years, pollutants and the largest change."""
    figures = moved(before, after, tables.EMISSIONS_NATIONAL, "emission_t")
    kind = pd.Series("revised", figures.index).mask(figures.old_emission_t.isna(), "new")
    figures["kind"] = kind.mask(figures.new_emission_t.isna(), "no longer estimated")
    figures["percent"] = 100 * (figures.new_emission_t / figures.old_emission_t.where(figures.old_emission_t > 0) - 1)
    moves = []
    for (source, kind), rows in figures.groupby(["source", "kind"]):
        largest = max(rows.percent.dropna(), key=abs, default=None)
        pollutants = ", ".join(rows.pollutant.unique())
        moves.append([source, kind, spans(rows.year), pollutants, "" if largest is None else f"{largest:+.3g} %"])
    return moves


def other_moves(before: Outcome, after: Outcome) -> list[str]:
    provincial = moved(before, after, tables.EMISSIONS_PROVINCIAL, "emission_t").dropna()
    lines = []
    for source, rows in provincial.groupby("source"):
        line = f"Provincial figures of {source}: {len(rows):,}, in {spans(rows.year)}"
        change = (rows.new_emission_t / rows.old_emission_t.where(rows.old_emission_t > 0) - 1).dropna()
        lines.append(f"{line}, by up to {100 * max(change, key=abs):+.3g} %." if len(change) else f"{line}.")
    others = {
        "Weights of the grid": (GRID_WEIGHTS, "weight"),
        "Uncertainties": (tables.UNCERTAINTY_LEVEL, "approach1_pct"),
        "Life-cycle impacts": (IMPACTS, "known_per_t"),
    }
    return lines + [f"{name}: {n:,}." for name, what in others.items() if (n := len(moved(before, after, *what)))]


def moved(before: Outcome, after: Outcome, table: Table, column: str) -> pd.DataFrame:
    old, new = (side.rows(table)[[*table.key, column]] for side in (before, after))
    both = beside(old, new, list(table.key))
    return both[differ(both[f"old_{column}"], both[f"new_{column}"])].copy()
