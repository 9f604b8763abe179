"""What changed between two sets of results, and how much of it each cause explains.

An emission is activity times factor times provincial share. Where several of them change, each gets
the mean of its effects over every order of changing them, so the split favours none and sums to the whole.
"""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from inventory_assets.audit.causes import Cause, Causes
from inventory_assets.audit.sides import SAME, Side, Sides, beside, differ
from inventory_assets.audit.submission import submission_table
from inventory_assets.model.declarations.datasets import RAW_TABLES
from inventory_assets.model.declarations.geography import GEOGRAPHY
from inventory_assets.model.errors import InventoryError
from inventory_assets.model.names.provinces import members
from inventory_assets.model.names.units import GRAMS_PER_TONNE
from inventory_assets.model.project import Project
from inventory_assets.model.wording.messages import Phrase, joined
from inventory_assets.model.wording.messages import message as _
from inventory_assets.pipeline.results import open_results
from inventory_assets.storage.database import Database, Row, literal
from inventory_assets.storage.editions import Edition, list_editions
from inventory_assets.storage.results import Results

_FAR_MOVE = 0.1
_FIGURE = ["year", "source", "pollutant"]
_VALUES = ["old_t", "new_t", "old_key", "new_key", "difference_t", "percent", "activity_t", "factor_t", "terms_t"]
_QUALITY = ["old_quality", "new_quality"]
_ORIGIN = ["value", "quality", "file", "sheet", "row_number"]

_INPUT = ["table_name", "label", "unit"]
_LINEAGE = ("calculations", "input_values", "replaced_values", "input_files", "corrections", "sources", "build_state")

NATIONAL_COLUMNS = [*_FIGURE, *_VALUES, *_QUALITY, "cause"]
PROVINCIAL_COLUMNS = [*_FIGURE, "province_code", *_VALUES, "proxy_t", *_QUALITY, "cause"]
REGIONAL_COLUMNS = [*_FIGURE, *_VALUES, "proxy_t", *_QUALITY]
INPUT_COLUMNS = [*_INPUT, *(f"{side}_{name}" for side in ("old", "new") for name in _ORIGIN), "old_text", "new_text"]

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
    old_data_raw: Path | None = None
    new_data_raw: Path | None = None

    @classmethod
    def between(cls, old: Results, new: Results) -> "Recalculation":
        """With their raw folders, which hold the settings and the users' reasons."""
        return cls(old.database, new.database, old.data_raw, new.data_raw)

    @cached_property
    def national(self) -> list[Row]:
        """`causes` holds what `cause` says, as data. Results without their lineage tables have neither."""
        rows = _records(self._split("emissions_national", _FIGURE, _NATIONAL_PIECES), NATIONAL_COLUMNS[:-1])
        for row in rows:
            causes = self._causes.national(row) if self._is_traced else []
            row |= {"cause": _in_words(causes), "causes": [dict(vars(cause)) for cause in causes]}
        return rows

    @cached_property
    def provincial(self) -> list[Row]:
        key = [*_FIGURE, "province_code"]
        rows = _records(self._split("emissions_provincial", key, _PROVINCIAL_PIECES), PROVINCIAL_COLUMNS[:-1])
        if not self._is_traced:
            return rows
        national = {(row["year"], row["source"], row["pollutant"]) for row in self.national}
        said: dict[tuple[Any, ...], str | None] = {}  # The provinces of one figure share their causes.
        for row in rows:
            figure = (row["year"], row["source"], row["pollutant"])
            if (kind := (figure, bool(row["proxy_t"]))) not in said:
                said[kind] = _in_words(self._causes.provincial(row, figure in national))
            row["cause"] = said[kind]
        return rows

    def regional(self, code: str) -> list[Row]:
        """Of one community, with the effects in its provinces added up."""
        pieces = f"FROM ({_PROVINCIAL_PIECES}) WHERE province_code IN {literal(members(code))}"
        table = f"emissions_regional WHERE region_code = {literal(code)}"
        return _records(self._split(table, _FIGURE, pieces, "province_code"), REGIONAL_COLUMNS)

    def largest_in_provinces(self, revised: Collection[str]) -> list[Row]:
        """For each source, the provincial number that moved by the largest factor, with its `causes`.

        Where its totals were `revised` all provinces move with them, so only a far move of a share counts.
        """
        made = self._sides.side_by_side("SELECT asset, year, content_hash FROM build_state", ["asset", "year"]).dropna()
        remade = set(made.asset[made.old_content_hash != made.new_content_hash])
        sources = [name for name in self._sides.new.sources if self._sides.asset("provinces", name) in remade]
        reshared = self._reshared([name for name in sources if name in revised])
        if not (sources := [name for name in sources if name not in revised or name in set(reshared.source)]):
            return []
        rows = self._changed(f"emissions_provincial WHERE source IN {literal(sources)}", [*_FIGURE, "province_code"])
        rows = rows.dropna(subset=["old_t", "new_t"])
        rows = pd.concat([rows[~rows.source.isin(revised)], rows.merge(reshared)])
        rows = rows.assign(
            percent=100 * (rows.new_t / rows.old_t.replace(0, np.nan) - 1),
            distance=((rows.new_t - rows.old_t).abs() / (rows.new_t + rows.old_t)).round(9),
            both_t=rows.new_t + rows.old_t,
        )
        largest = rows.sort_values(["distance", "year", "both_t"]).groupby("source").tail(1).assign(proxy_t=1)
        return [row | {"causes": self._causes.provincial(row, False)} for row in _records(largest, list(largest))]

    def _reshared(self, sources: list[str]) -> pd.DataFrame:
        """The years and provinces whose share of those sources moved far."""
        key = ["year", "source", "province_code"]
        named = literal(sources or [""])
        sql = f"SELECT {', '.join(key)}, category, share FROM provincial_shares WHERE source IN {named}"
        shares = self._sides.side_by_side(sql, [*key, "category"])
        is_far = (shares.new_share - shares.old_share).abs() > _FAR_MOVE * shares.old_share
        return shares.loc[is_far, key].drop_duplicates()

    @cached_property
    def submission(self) -> list[Row]:
        return submission_table(self._sides, self.national, self._causes)

    @cached_property
    def inputs(self) -> list[Row]:
        """A value that only moved to another file or row has not changed."""
        return _records(self._changed_inputs, INPUT_COLUMNS)

    @cached_property
    def notes(self) -> list[str]:
        """Causes that are not input values."""
        proxies = self._sides.side_by_side("SELECT source, proxy FROM sources", ["source"]).dropna()
        notes: list[str] = [
            _(
                "The proxy of %(source)s changed from %(old)s to %(new)s.",
                source=Phrase(row.source),
                old=Phrase(row.old_proxy),
                new=Phrase(row.new_proxy),
            )
            for row in proxies[proxies.old_proxy != proxies.new_proxy].itertuples()
        ]
        if (old := self._sides.old.territory) != (new := self._sides.new.territory):
            notes.append(_("The territory of the Annexes changed from %(old)s to %(new)s.", old=old, new=new))
        if assets := [name for name in self._sides.changed_code if name.startswith(("emissions/", "provinces/"))]:
            notes.append(_("The code behind %(assets)s changed.", assets=joined(assets)))
        return notes

    @property
    def differs(self) -> bool:
        return self._sides.old.territory != self._sides.new.territory or self.figures_differ

    @property
    def figures_differ(self) -> bool:
        keys = {"emissions_national": _FIGURE, "emissions_provincial": [*_FIGURE, "province_code"]}
        return any(len(self._changed(table, key)) for table, key in keys.items())

    @cached_property
    def _is_traced(self) -> bool:
        return all(side.database.columns(table) for side in self._sides for table in _LINEAGE)

    @cached_property
    def _sides(self) -> Sides:
        return Sides(Side(self.old, self.old_data_raw), Side(self.new, self.new_data_raw))

    @cached_property
    def _causes(self) -> Causes:
        return Causes(self._sides, self._changed_inputs)

    @cached_property
    def _changed_inputs(self) -> pd.DataFrame:
        both = beside(_input_rows(self.old), _input_rows(self.new), _INPUT)
        return both[differ(both.old_value, both.new_value) | (both.old_text.fillna("") != both.new_text.fillna(""))]

    def _changed(self, table: str, key: list[str]) -> pd.DataFrame:
        sql = f"SELECT {', '.join(key)}, emission_t AS t, notation_key AS key, quality FROM {table}"
        figures = self._sides.side_by_side(sql, key)
        rekeyed = figures.old_key.notna() & figures.new_key.notna() & (figures.old_key != figures.new_key)
        return figures[differ(figures.old_t, figures.new_t) | rekeyed]

    def _split(self, table: str, key: list[str], pieces_sql: str, *finer: str) -> pd.DataFrame:
        figures = self._changed(table, key)
        for side in self._sides:
            side.register("changed", figures[_FIGURE].drop_duplicates())
        pieces = self._sides.side_by_side(pieces_sql, [*key, *finer, "category"]) if len(figures) else None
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


def without_causes(rows: list[Row]) -> list[Row]:
    return [{key: value for key, value in row.items() if key not in ("cause", "causes")} for row in rows]


def editions_before(project: Project, results: Results) -> list[Edition]:
    """Oldest first."""
    editions = list_editions(project)
    if results.edition is not None:
        own = (at for at, one in enumerate(editions) if one.folder.samefile(results.data_raw.parent))
        editions = editions[: next(own)]
    return editions


def last_differing_edition(project: Project, results: Results) -> str | None:
    """The newest edition, of those frozen before `results`, in which any emission is another."""
    for edition in reversed(editions_before(project, results)):
        with open_results(project, edition.name) as old:
            if Recalculation.between(old, results).differs:
                return edition.name
    return None


@dataclass(frozen=True)
class Comparison:
    old: Results
    new: Results
    changes: Recalculation

    def as_data(self) -> dict[str, Any]:
        """What `inventory diff --json` prints."""
        tables = ("notes", "national", "provincial", "inputs", "submission")
        return {"old": self.old.origin, "new": self.new.origin} | {name: getattr(self.changes, name) for name in tables}


@contextmanager
def open_comparison(project: Project, old: str | None, new: str | None, allow_stale: bool) -> Iterator[Comparison]:
    """By default, the current warehouse against the last edition that differs from it."""
    if old is None:
        with open_results(project, None, allow_stale) as current:
            old = last_differing_edition(project, current)
        if old is None:
            fix = (
                "`inventory freeze NAME` makes one."
                if not list_editions(project)
                else "`inventory editions` lists them."
            )
            raise InventoryError(f"No edition differs from the current warehouse. {fix}")
    with open_results(project, old) as before, open_results(project, new, allow_stale) as after:
        yield Comparison(before, after, Recalculation.between(before, after))


def _input_rows(database: Database) -> pd.DataFrame:
    """Every input value that a national or provincial figure may rest on.

    `text` is what its row states beside the number, such as a factor's basis.
    """
    texts = []
    for table in (table for table in RAW_TABLES.values() if table.attributes and table.name not in GEOGRAPHY):
        had = database.columns(table.name)
        if stated := [f"'{one.name} ' || {one.name}" for one in table.attributes if one.name in had]:
            texts.append(f"SELECT value_id, nullif(concat_ws(', ', {', '.join(stated)}), '') AS text FROM {table.name}")
    sql = f"""SELECT {", ".join((*_INPUT, *_ORIGIN))}, text, value_id, file_sha256, summed_rows
              FROM input_values ANTI JOIN replaced_values USING (value_id)
              LEFT JOIN ({" UNION ALL ".join(texts)}) USING (value_id)
              WHERE (value IS NOT NULL OR text IS NOT NULL) AND table_name NOT IN {literal(list(GEOGRAPHY))}"""
    # As floats, which a merge would make of them, ids would lose their last digits.
    return database.frame(sql).astype({"value_id": "Int64", "row_number": "Int64", "text": "str"})


def _in_words(causes: list[Cause]) -> str | None:
    return joined((cause.message for cause in causes), "; ") or None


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
        change = (new[at] - old[at]).mask(np.isclose(old[at], new[at], rtol=SAME / 10, atol=0), 0)
        return change * ((x0 * y0 + x1 * y1) / 3 + (x0 * y1 + x1 * y0) / 6)

    effects = pd.DataFrame({"activity_t": effect(0), "proxy_t": effect(1), "factor_t": effect(2)})
    comparable = effects.notna().all(axis=1) & (pieces.old_unit == pieces.new_unit)
    whole = pieces.new_emission_t.fillna(0) - pieces.old_emission_t.fillna(0)
    return effects.where(comparable, 0, axis=0).assign(terms_t=whole.mask(comparable, 0))


def _records(rows: pd.DataFrame, columns: list[str]) -> list[dict[str, Any]]:
    rows = rows[columns].astype(object)
    return rows.where(rows.notna(), None).to_dict("records")
