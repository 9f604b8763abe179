"""One table from the readings of all its files."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from inventory_assets.ingest.files import Citation, RawFile
from inventory_assets.ingest.meaning.plausibility import Doubt, implausible, range_fix
from inventory_assets.ingest.meaning.values import Reading, as_values
from inventory_assets.ingest.merging.communities import is_community, reconciled
from inventory_assets.ingest.merging.completeness import complete_rows, with_known_zeros, without_incomplete_years
from inventory_assets.ingest.merging.lists import merged_list
from inventory_assets.ingest.merging.slips import slips_between_factors, slips_between_years
from inventory_assets.ingest.merging.superseded import superseded_rows
from inventory_assets.ingest.merging.traffic import distinct_counts
from inventory_assets.ingest.merging.vintages import merge, problem_at, replaced_totals
from inventory_assets.lineage.frames import quality_flags, quality_labels, stack, texts_at
from inventory_assets.model.declarations.datasets import BY_COMMUNITY, EMISSION_FACTORS, TRAFFIC_COUNTS
from inventory_assets.model.declarations.raw_table import RawTable
from inventory_assets.model.errors import Problem
from inventory_assets.model.names.quality import flags

Loaded = tuple[RawFile, Citation, Reading]


def merged_table(
    table: RawTable, loaded: list[Loaded], corrected: Callable[[pd.DataFrame], pd.DataFrame], problems: list[Problem]
) -> tuple[pd.DataFrame, list[Any]]:
    """The rows that count, as printed, and the `superseded_rows`. What is right once `corrected` is not refused."""
    loaded = [one for one in loaded if table.name in one[2].tables]
    if not loaded:
        return as_values(pd.DataFrame(), table).assign(file="", file_sha256=""), []
    everything = _rows_of_all_files(table, loaded)
    if everything.empty:
        return everything, []
    notices = {raw.name: reading.notices for raw, _, reading in loaded}
    unchecked = [raw.name for raw, _, _ in loaded if not raw.options.check_range]
    if table.listed_by:
        rows = merged_list(everything, table, unchecked, notices, problems)
        return rows.reset_index(drop=True), [] if problems else superseded_rows(everything, rows, table)
    censuses = [raw.name for raw, _, reading in loaded if reading.accounting]
    incomplete = {year for _, citation, _ in loaded for year in citation.incomplete_years}
    rows, gave_way, conflicts, doubts = _merged(everything, table, censuses, incomplete)
    if not conflicts and len(
        whole_years := without_incomplete_years(rows, everything, table, incomplete, notices)
    ) < len(everything):
        everything = whole_years.reset_index(drop=True)
        rows, gave_way, conflicts, doubts = _merged(everything, table, censuses, incomplete)
    problems += conflicts
    rows = complete_rows(rows, table, incomplete, problems)
    if table is TRAFFIC_COUNTS:
        whole = {raw.name for raw, citation, _ in loaded if citation.whole_network}
        rows = rows.loc[distinct_counts(corrected(rows), corrected(everything), whole, notices, problems).index]
    # A census counts rows, so it has no unit to slip.
    trusted = censuses + unchecked
    if not conflicts:
        slips = _unit_slips(rows, table, trusted)
        remaining = {one.index for one in _unit_slips(corrected(rows), table, trusted)} if slips else set()
        doubts += [one for one in slips if one.index in remaining]
    problems += _refusals(doubts, everything, {raw.name: raw for raw, _, _ in loaded if raw.name not in trusted})
    if table.levels_compete and table.details:
        for file, notice in replaced_totals(rows, everything, table):
            notices[file].append(notice)
    return rows.reset_index(drop=True), [] if problems else superseded_rows(everything, rows, table, gave_way)


def _merged(
    everything: pd.DataFrame, table: RawTable, censuses: list[str], incomplete_years: set[int]
) -> tuple[pd.DataFrame, pd.DataFrame | None, list[Problem], list[Doubt]]:
    """Communities and provinces are merged each among themselves, and then held against each other."""
    if table.name not in BY_COMMUNITY or not (apart := is_community(everything)).any():
        rows, conflicts, doubts = merge(everything, table, censuses)
        return rows, None, conflicts, doubts
    merges = [merge(some, table, censuses) for some in (everything[~apart], everything[apart]) if len(some)]
    conflicts, doubts = [one for each in merges for one in each[1]], [one for each in merges for one in each[2]]
    rows = pd.concat([each[0] for each in merges])
    return *reconciled(rows, table, incomplete_years, conflicts, doubts), conflicts, doubts


def _rows_of_all_files(table: RawTable, loaded: list[Loaded]) -> pd.DataFrame:
    """Each row with its file, and the rank of that file's vintage."""
    vintages, raws = sorted({raw.vintage for raw, _, _ in loaded}), [raw for raw, _, _ in loaded]
    parts = [with_known_zeros(reading.tables[table.name], table, citation) for _, citation, reading in loaded]
    rows, of_row = stack(parts), np.arange(len(parts)).repeat([len(part) for part in parts])
    cited = np.array([flags(citation.quality) for _, citation, _ in loaded])
    return rows.assign(
        quality=quality_labels(quality_flags(rows.quality) | cited[of_row]),
        file=texts_at([raw.name for raw in raws], of_row),
        file_sha256=texts_at([raw.sha256 for raw in raws], of_row),
        vintage=np.array([vintages.index(raw.vintage) for raw in raws])[of_row],
    )


def _unit_slips(rows: pd.DataFrame, table: RawTable, trusted: list[str]) -> list[Doubt]:
    judged = rows[~rows.file.isin(trusted)] if trusted else rows
    untouched = judged[~judged.year.isin(rows.year[rows.file.isin(trusted)])] if table.additive else judged[:0]
    doubts = implausible(untouched, table, complete=True) + slips_between_years(judged, table)
    return doubts + (slips_between_factors(rows) if table is EMISSION_FACTORS else [])


def _refusals(doubts: list[Doubt], everything: pd.DataFrame, judged: dict[str, RawFile]) -> list[Problem]:
    """The first doubt about each row of a file whose ranges are checked."""
    first = {doubt.index: doubt for doubt in reversed(doubts)}.values()
    return [
        problem_at(row, doubt.cause, range_fix(judged[row.file], doubt, len(first), row.column_name))
        for doubt in first
        if (row := everything.loc[doubt.index]).file in judged
    ]
