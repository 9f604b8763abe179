"""What changed between two sets of results, and how much of it each cause explains.

An emission is activity times factor times provincial share. Where several of them change, each gets
the mean of its effects over every order of changing them, so the split favours none and sums to the whole.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from inventory_assets.model.units import GRAMS_PER_TONNE
from inventory_assets.storage.database import Database, Row

_SAME = 1e-12
_FIGURE = ["year", "source", "pollutant"]
_VALUES = ["old_t", "new_t", "old_key", "new_key", "difference_t", "percent", "activity_t", "factor_t", "terms_t"]
_QUALITY = ["old_quality", "new_quality"]
_ORIGIN = ["value", "quality", "file", "sheet", "row_number"]

NATIONAL_COLUMNS = [*_FIGURE, *_VALUES, *_QUALITY]
PROVINCIAL_COLUMNS = [*_FIGURE, "province_code", *_VALUES, "proxy_t", *_QUALITY]
INPUT_COLUMNS = ["table_name", "label", "unit", *(f"{side}_{name}" for side in ("old", "new") for name in _ORIGIN)]

_NATIONAL_PIECES = f"""
    SELECT year, source, pollutant, category, any_value(activity_unit) AS unit, false AS placed,
           sum(activity) AS activity, 1.0 AS share, sum(emission_t) AS emission_t,
           if(count(*) = 1 OR sum(activity) = 0, min(factor),
              sum(emission_t) * {GRAMS_PER_TONNE} / sum(activity)) AS factor
    FROM emission_terms SEMI JOIN changed USING (year, source, pollutant) GROUP BY year, source, pollutant, category
"""
_PROVINCIAL_PIECES = """
    WITH terms AS (FROM emission_terms SEMI JOIN changed USING (year, source, pollutant))
    SELECT year, source, pollutant, category, s.province_code, activity_unit AS unit, false AS placed,
           activity, share, factor, emission_t * share AS emission_t
    FROM terms t JOIN provincial_shares s USING (year, source, category) WHERE t.province_code IS NULL
    UNION ALL
    SELECT year, source, pollutant, category, province_code, activity_unit, true,
           sum(activity) OVER whole, activity / nullif(sum(activity) OVER whole, 0), factor, emission_t
    FROM terms WHERE province_code IS NOT NULL WINDOW whole AS (PARTITION BY year, source, pollutant, category)
"""


@dataclass(frozen=True)
class Recalculation:
    """Each list holds only what changed. Read them while both databases are open."""

    old: Database
    new: Database

    @cached_property
    def national(self) -> list[Row]:
        return _records(self._split("emissions_national", _FIGURE, _NATIONAL_PIECES), NATIONAL_COLUMNS)

    @cached_property
    def provincial(self) -> list[Row]:
        key = [*_FIGURE, "province_code"]
        return _records(self._split("emissions_provincial", key, _PROVINCIAL_PIECES), PROVINCIAL_COLUMNS)

    @cached_property
    def inputs(self) -> list[Row]:
        """A value that only moved to another file or row has not changed."""
        sql = f"""SELECT table_name, label, unit, {", ".join(_ORIGIN)} FROM input_values
                  ANTI JOIN replaced_values USING (value_id) WHERE value IS NOT NULL"""
        both = self._side_by_side(sql, ["table_name", "label", "unit"])
        changed = both[~np.isclose(both.old_value, both.new_value, rtol=_SAME, atol=0)]
        rows = changed.astype({"old_row_number": "Int64", "new_row_number": "Int64"})
        return _records(rows, INPUT_COLUMNS)

    @cached_property
    def notes(self) -> list[str]:
        """Causes that are not input values."""
        proxies = self._side_by_side("SELECT source, proxy FROM sources", ["source"]).dropna()
        notes = [
            f"The proxy of {row.source} changed from {row.old_proxy} to {row.new_proxy}."
            for row in proxies[proxies.old_proxy != proxies.new_proxy].itertuples()
        ]
        sql = "SELECT asset, max(code_version) AS code FROM build_state WHERE year IS NOT NULL GROUP BY asset"
        code = self._side_by_side(sql, ["asset"]).dropna()
        if len(assets := code.asset[code.old_code != code.new_code]):
            notes.append(f"The code behind {', '.join(assets)} changed.")
        return notes

    def _side_by_side(self, sql: str, key: list[str]) -> pd.DataFrame:
        sides = []
        for prefix, database in (("old_", self.old), ("new_", self.new)):
            frame = database.frame(sql)
            sides.append(frame.rename(columns={name: prefix + name for name in frame if name not in key}))
        return sides[0].merge(sides[1], on=key, how="outer")

    def _split(self, table: str, key: list[str], pieces_sql: str) -> pd.DataFrame:
        sql = f"SELECT {', '.join(key)}, emission_t AS t, notation_key AS key, quality FROM {table}"
        figures = self._side_by_side(sql, key)
        moved = ~np.isclose(figures.old_t, figures.new_t, rtol=_SAME, atol=0, equal_nan=True)
        rekeyed = figures.old_key.notna() & figures.new_key.notna() & (figures.old_key != figures.new_key)
        figures = figures[moved | rekeyed]
        for database in (self.old, self.new):
            database.connection.register(
                "changed", figures[_FIGURE].drop_duplicates().astype({"source": object, "pollutant": object})
            )
        pieces = self._side_by_side(pieces_sql, [*key, "category"]) if len(figures) else None
        effects = ["activity_t", "factor_t", "proxy_t", "terms_t"]
        if pieces is not None:
            figures = figures.join(_effects(pieces).groupby([pieces[name] for name in key]).sum(), on=key)
        figures = figures.reindex(columns=list(dict.fromkeys([*figures, *effects])))

        # A figure that appears or disappears changes what is reported by all of its amount.
        either = figures.old_t.notna() | figures.new_t.notna()
        one_sided = either & (figures.old_t.isna() | figures.new_t.isna())
        difference = (figures.new_t.fillna(0) - figures.old_t.fillna(0)).where(either)
        figures.loc[one_sided, effects] = 0.0
        figures.loc[~either, effects] = np.nan
        return figures.assign(
            difference_t=difference,
            percent=100 * (figures.new_t - figures.old_t) / figures.old_t.replace(0, np.nan),
            terms_t=figures.terms_t.mask(one_sided, difference),
        )


def _effects(pieces: pd.DataFrame) -> pd.DataFrame:
    sides = {}
    # Activity that comes by province on both sides has no proxy: its change is all activity.
    local = pieces.old_placed.eq(True) & pieces.new_placed.eq(True)
    for side in ("old", "new"):
        activity, share, factor = (pieces[f"{side}_{name}"].astype(float) for name in ("activity", "share", "factor"))
        sides[side] = [activity.mask(local, activity * share), share.mask(local, 1), factor / GRAMS_PER_TONNE]
    old, new = sides["old"], sides["new"]

    def effect(at: int) -> pd.Series:
        (x0, y0), (x1, y1) = ([one for other, one in enumerate(side) if other != at] for side in (old, new))
        change = (new[at] - old[at]).mask(np.isclose(old[at], new[at], rtol=_SAME / 10, atol=0), 0)
        return change * ((x0 * y0 + x1 * y1) / 3 + (x0 * y1 + x1 * y0) / 6)

    effects = pd.DataFrame({"activity_t": effect(0), "proxy_t": effect(1), "factor_t": effect(2)})
    comparable = effects.notna().all(axis=1) & (pieces.old_unit == pieces.new_unit)
    whole = pieces.new_emission_t.fillna(0) - pieces.old_emission_t.fillna(0)
    return effects.where(comparable, 0, axis=0).assign(terms_t=whole.mask(comparable, 0))


def _records(rows: pd.DataFrame, columns: list[str]) -> list[dict[str, Any]]:
    rows = rows[columns].astype(object)
    return rows.where(rows.notna(), None).to_dict("records")
