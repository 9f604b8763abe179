"""The use of each clean row. A row is used if a figure moves with it; `reasons` says why any other is not."""

from collections.abc import Sequence
from functools import cache, cached_property

import numpy as np
import pandas as pd

from inventory_assets.ingest.files import plain_name
from inventory_assets.ingest.merging.superseded import figures_of
from inventory_assets.lineage import influence
from inventory_assets.lineage.influence import Influence
from inventory_assets.methods import abatement
from inventory_assets.methods.class_shares import sets_of
from inventory_assets.methods.factors import estimated_pollutants
from inventory_assets.methods.terms import FIGURE
from inventory_assets.methods.uncertain_inputs import Stated
from inventory_assets.model.configuration.settings import Config
from inventory_assets.model.declarations import tables
from inventory_assets.model.declarations.datasets import DATASET_OF, DATASETS, NEVER_CALCULATED_FROM, RAW_TABLES
from inventory_assets.model.declarations.geography import GEOGRAPHY
from inventory_assets.model.declarations.grid_tables import GRID_PIECES
from inventory_assets.model.names.units import GRAMS_PER_TONNE
from inventory_assets.model.wording.messages import joined, sentences
from inventory_assets.model.wording.messages import message as _
from inventory_assets.pipeline.accounting.reasons import Reasons
from inventory_assets.pipeline.accounting.verdict import IN_USE, UNUSED, Verdict
from inventory_assets.pipeline.steps import Reader

_TERM = [*FIGURE, "category", "activity", "activity_id", "factor_id", "fraction_id"]
_PLACE = ["value_id", "file", "sheet", "row_number", "summed_rows"]
_NOT_READ = ("file_sha256", "column_name", "as_written", "scale", "last_digit", "line", "outline")
_TOGETHER = {
    "driving_pattern": ["year", "category"],
    "technology_shares": ["year", *abatement.SET],
    "assumed_classes": ["year", "category", "details"],
    "traffic_counts": ["year", "province_code", "owner", "section"],
}
"""Values that make one whole, such as the shares of a set. None stands alone, so they are used together."""


def _columns_read(name: str) -> list[str]:
    return [column for column in RAW_TABLES[name].table.column_names if column not in _NOT_READ]


class Account:
    def __init__(self, frame: Reader, config: Config) -> None:
        self.frame, self.config = frame, config
        # These do not refer back to the account, so its large tables are freed with it.
        self.rows = cache(lambda name: frame(RAW_TABLES[name].table, _columns_read(name)))
        self.national = cache(
            lambda: frame(tables.EMISSIONS_NATIONAL, [*FIGURE, "emission_t", "notation_key", "note_data"])
        )
        self._reasons = Reasons(config, self.rows, self.national)

    def uses(self, files: Sequence[str] | None = None) -> pd.DataFrame:
        """Each clean value, of all files or of some, with its place and its `verdict`."""
        folders = set(DATASETS) if files is None else {plain_name(file).partition("/")[0] for file in files}
        found = (self._uses_in(name, files) for name in RAW_TABLES if DATASET_OF[name] in folders)
        frames = [rows for rows in found if rows is not None]
        return pd.concat(frames, ignore_index=True) if frames else pd.DataFrame(columns=[*_PLACE, "verdict"])

    def idle(self) -> pd.DataFrame:
        """Those of `uses` that are not used."""
        uses = self.uses()
        return uses.loc[[verdict is not IN_USE for verdict in uses.verdict.to_numpy()]]

    def _uses_in(self, name: str, files: Sequence[str] | None) -> pd.DataFrame | None:
        rows = self.rows(name)
        is_asked = rows.file.isin(files).to_numpy() if files is not None else np.ones(len(rows), dtype=bool)
        if not is_asked.any():
            return None
        is_used, verdicts = self._is_used(name, rows), np.full(len(rows), IN_USE, dtype=object)
        if (is_idle := is_asked & ~is_used).any():
            verdicts[is_idle] = self._reasons.of(name, rows[is_idle], rows[is_used])
        return rows[_PLACE].assign(verdict=self._with_what_they_displace(name, rows, verdicts))[is_asked]

    def _with_what_they_displace(self, name: str, rows: pd.DataFrame, verdicts: np.ndarray) -> np.ndarray:
        """A newer row replaces an older one even if it is unused itself, and so can take a figure away."""
        gone = self.superseded[(self.superseded.table_name == name) & ~self.superseded.is_same]
        unused = [at for at in np.flatnonzero(rows.file.isin(gone.by_file)) if verdicts[at].use == UNUSED]
        figures = figures_of(rows.take(unused), RAW_TABLES[name]) if len(unused) else []
        losers = gone.astype({"file": "str"}).groupby(["by_file", "figure"]).file.unique().to_dict() if figures else {}
        for at, file, figure in zip(unused, rows.file.take(unused), figures, strict=True):
            if (files := losers.get((file, figure))) is not None:
                lost = _(
                    "Even so it replaces a value of %(files)s, which counts again if this row is removed.",
                    files=joined(files, " and "),
                )
                verdicts[at] = Verdict(UNUSED, sentences(verdicts[at].reason, lost))
        return verdicts

    @cached_property
    def superseded(self) -> pd.DataFrame:
        return self.frame(tables.SUPERSEDED_ROWS)

    def tonnes_made_by(self, factors: pd.DataFrame) -> pd.Series:
        """By `value_id` and year, the tonnes of its own pollutant that come from each of those factors."""
        parts = self._influence.parts_made_by(factors.value_id)
        parts = parts.merge(factors[["value_id", "pollutant"]].rename(columns={"value_id": "origin"}))
        made = []
        for own, other in (("factor", "fraction"), ("fraction", "factor")):
            terms = self._terms.merge(parts.rename(columns={"value_id": f"{own}_id"}))
            made.append(terms.assign(tonnes=terms.activity * terms.part * terms[other] / GRAMS_PER_TONNE))
        return pd.concat(made).groupby(["origin", "year"]).tonnes.sum()

    @cached_property
    def behind_the_nation(self) -> pd.Index:
        """The ids of all that national figures move with. A part of a term counts unless another is zero."""
        terms, parts = self._terms, {"activity", "factor", "fraction"}
        counting = [terms.loc[(terms[list(parts - {one})] != 0).all(axis=1), f"{one}_id"] for one in parts]
        return self._influence.behind(np.concatenate(counting))

    @cached_property
    def _behind_provinces(self) -> pd.Index:
        return self._influence.behind(self.frame(tables.PROVINCIAL_SHARES, ["share_id"]).share_id.to_numpy())

    @cached_property
    def _influence(self) -> Influence:
        inputs = (
            raw.table
            for name, raw in RAW_TABLES.items()
            if DATASET_OF[name] not in (*NEVER_CALCULATED_FROM, *GEOGRAPHY)
        )
        leaves = pd.concat([self.frame(table, ["value_id", "value"]) for table in inputs])
        return Influence(self.frame(tables.CALCULATIONS, influence.COLUMNS), leaves)

    @cached_property
    def _terms(self) -> pd.DataFrame:
        """Those of the known figures, each with its `factor` before the `fraction`."""
        known = self.national().dropna(subset="emission_t")[FIGURE]
        terms, value_of = self.frame(tables.EMISSION_TERMS, _TERM).merge(known), self._influence.value_of
        return terms.assign(
            factor=value_of(terms.factor_id), fraction=np.where(terms.fraction_id == 0, 1, value_of(terms.fraction_id))
        )

    def _is_used(self, name: str, rows: pd.DataFrame) -> np.ndarray:
        if DATASET_OF[name] in NEVER_CALCULATED_FROM:
            return np.zeros(len(rows), dtype=bool)
        if name in GEOGRAPHY:
            is_placed = rows.value_id.isin(self.frame(GRID_PIECES, ["item_id"]).item_id) | (name == "boundaries")
            return (
                is_placed.groupby([rows[one.name] for one in RAW_TABLES[name].dimensions]).transform("any").to_numpy()
            )
        if name == "notation_keys":
            estimated = cache(lambda source: estimated_pollutants(self.rows("emission_factors"), source))
            return np.array([row.pollutant not in estimated(row.source) for row in rows.itertuples()], dtype=bool)
        if name == "uncertainties":
            inputs = Stated(rows)
            terms = self._terms[["source", "pollutant", "category"]].drop_duplicates()
            read = {row.value_id for term in terms.itertuples(index=False) for row in inputs.rows_of(*term)}
            return rows.value_id.isin(read).to_numpy()
        is_used = rows.value_id.isin(self.behind_the_nation) | rows.value_id.isin(self._behind_provinces)
        if name in _TOGETHER:
            rows = rows.assign(details=sets_of(rows)) if name == "assumed_classes" else rows
            is_used = is_used.groupby([rows[column] for column in _TOGETHER[name]]).transform("any")
        elif name in (
            "mileage",
            "fleet",
            "fleet_by_community",
        ):  # A zero that completes a breakdown, such as mopeds on motorways.
            whole = is_used.groupby([rows.year, rows.category, rows.province_code == ""]).transform("any")
            is_used |= whole & (rows.value == 0)
        return is_used.to_numpy()
