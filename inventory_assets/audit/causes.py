"""Why a figure changed: the input rows that its changed terms rest on, a setting, or else the code."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal

import pandas as pd

from inventory_assets.audit.sides import Sides, differ
from inventory_assets.lineage.places import first_spans
from inventory_assets.model.configuration.settings import SOURCES_FILE
from inventory_assets.model.declarations.datasets import CENSUS_RULES, FLEET, RECIPES
from inventory_assets.model.wording.messages import Phrase, joined
from inventory_assets.model.wording.messages import message as _
from inventory_assets.model.wording.text import first_few
from inventory_assets.model.years import numbers_in
from inventory_assets.storage.database import Row

_FIGURE = ["year", "source", "pollutant"]
_TERM = [*_FIGURE, "category", "province_code"]
_SPANS_SHOWN = 6

_REACHED = """
    WITH RECURSIVE uses AS (SELECT value_id, unnest(input_ids) AS input_id FROM calculations),
    reached(id, cause, row_number) AS (
        SELECT id, cause, {row_number} FROM changed_leaves
        UNION SELECT value_id, cause, row_number FROM uses JOIN reached ON input_id = id
    )
    SELECT {key}, cause, list(DISTINCT row_number) AS row_numbers FROM ({users}) JOIN reached USING (id) GROUP BY ALL
"""
_THROUGH_TERMS = _REACHED.format(
    row_number="row_number",
    key="year, source, pollutant",
    users="""SELECT year, source, pollutant, unnest([activity_id, factor_id, fraction_id]) AS id
             FROM emission_terms SEMI JOIN changed_terms USING (year, source, pollutant, category)""",
)
# A share rests on every province's rows, so their file says as much as their numbers would.
_THROUGH_SHARES = _REACHED.format(
    row_number="0", key="year, source", users="SELECT year, source, share_id AS id FROM provincial_shares"
)


@dataclass(frozen=True)
class Cause:
    kind: Literal["row", "removed row", "setting", "code"]
    name: str
    """A file under `data_raw/`, a setting, or the asset whose code changed."""
    reason: str = ""
    """In the user's own words."""
    rows: str = ""
    accepted: str = ""
    """The reason with which its finding was accepted."""

    @property
    def message(self) -> str:
        if self.kind == "code":
            return _("the code behind %(assets)s", assets=self.name)
        rows = _("row %(row)s", row=self.rows) if self.rows.isdigit() else _("rows %(rows)s", rows=self.rows)
        place = joined([self.name, rows if self.rows else ""])
        if self.kind != "removed row":
            return place
        return (
            _("%(place)s (no longer used)", place=place)
            if self.rows
            else _("rows no longer used from %(place)s", place=place)
        )


def file_as_it_is(file: str, sha256: str) -> str:
    """How a finding, and so its acceptance, names one version of a file."""
    return f"{file} {sha256[:8]}"


def in_the_users_words(causes: Iterable[Cause]) -> str:
    """A cause for which nobody has given a reason is only named."""
    return joined(dict.fromkeys(cause.reason or cause.accepted or cause.message for cause in causes), "; ")


class Causes:
    """`inputs` holds the changed input rows, with both sides' columns."""

    def __init__(self, sides: Sides, inputs: pd.DataFrame) -> None:
        self._sides, self._inputs = sides, inputs
        self._old, self._new = sides.old, sides.new

    def national(self, figure: Row) -> list[Cause]:
        causes = self._of_terms(figure) or self._last_resort("emissions", figure["source"])
        return [replace(cause, accepted=self._accepted(cause)) for cause in causes]

    def provincial(self, figure: Row, nation_changed: bool) -> list[Cause]:
        source, causes = figure["source"], self._of_terms(figure)
        if nation_changed and not causes:
            causes = self._last_resort("emissions", source)
        if causes and not figure["proxy_t"]:
            return causes
        proxies = {side.sources[source]["proxy"] for side in self._sides if source in side.sources}
        if len(proxies) > 1:
            return [*causes, _setting(f"proxies.{source}")]
        of_shares = self._rows_behind_shares.get((figure["year"], source), [])
        return list(dict.fromkeys(causes + of_shares)) or self._last_resort("provinces", source)

    def _of_terms(self, figure: Row) -> list[Cause]:
        year, source, pollutant = key = tuple(figure[name] for name in _FIGURE)
        causes = list(self._rows_behind_terms.get(key, []))
        if any(year > side.database.info["last_year"] for side in self._sides):
            causes.append(Cause("setting", _("setting last_year (the end of the series)")))
        if any(source not in side.sources for side in self._sides):
            return [Cause("setting", f"{SOURCES_FILE} [{source}]"), *causes]
        if not causes and (figure["old_key"] or figure["new_key"]):
            causes += self._rows_deciding_keys.get((source, pollutant), [])
        fills = {f"setting gaps.{name}" for name in self._filled_series.get(key, ())}
        fills |= {"setting surrogate_ratio"} if fills else set()
        return causes + [
            _changed(name)
            for name in self._sides.changed_settings("emissions", source)
            if name in fills or not name.startswith(("setting gaps.", "setting surrogate_ratio"))
        ]

    def _last_resort(self, family: str, source: str) -> list[Cause]:
        """No changed row or setting is known to reach the figure."""
        if settings := self._sides.changed_settings(family, source):
            return list(map(_changed, settings))
        asset = self._sides.asset(family, source)
        code = [name for name in self._sides.changed_code if name == asset]
        code = code or [name for name in self._sides.changed_code if name.startswith("clean/")]
        if code:
            return [Cause("code", first_few(code, 3))]
        return [Cause("setting", _("a setting or citation of %(asset)s", asset=asset))]

    @cached_property
    def _changed_terms(self) -> pd.DataFrame:
        sql = """SELECT year, source, pollutant, category, coalesce(province_code, '') AS province_code,
                        series, emission_t, quality FROM emission_terms"""
        terms = self._sides.side_by_side(sql, _TERM)
        return terms[differ(terms.old_emission_t, terms.new_emission_t)]

    @cached_property
    def _filled_series(self) -> dict[tuple[Any, ...], set[str]]:
        """By figure, the filled series of its changed terms, and the surrogates that they follow."""
        found: dict[tuple[Any, ...], set[str]] = defaultdict(set)
        for prefix, side in (("old_", self._old), ("new_", self._new)):
            terms = self._changed_terms
            terms = terms[terms[f"{prefix}quality"].astype("str").str.contains("filled", na=False)]
            for *figure, series in terms[[*_FIGURE, f"{prefix}series"]].drop_duplicates().itertuples(index=False):
                found[tuple(figure)] |= side.with_surrogates(series)
        return found

    @cached_property
    def _blamed(self) -> pd.DataFrame:
        """The changed rows that have a cause of their own, with it and their numbers in its file."""
        blamed = [self._blame(row) for row in self._inputs.itertuples()]
        rows = self._inputs.assign(cause=[one[0] for one in blamed], row_numbers=[one[1] for one in blamed])
        return rows[rows.cause.notna()]

    def _blame(self, row: Any) -> tuple[Cause | None, list[int]]:
        """A row that only gave way to another has no cause: the other has."""
        old, new = (row.old_file, row.old_file_sha256), (row.new_file, row.new_file_sha256)
        corrections = self._new.corrections.get(row.new_value_id), self._old.corrections.get(row.old_value_id)
        for correction, other, value in zip(
            corrections, corrections[::-1], (row.old_value, row.new_value), strict=True
        ):
            if correction and (other or correction["printed"] == value):
                reason = correction["reason"] if corrections[0] else ""
                return Cause("setting", _("correction %(name)s", name=correction["correction"]), Phrase(reason)), [0]
        if pd.notna(row.new_file) and new not in self._old.files:
            return Cause("row", row.new_file, self._reason(row.new_file)), _rows(
                row.new_row_number, row.new_summed_rows
            )
        if pd.notna(row.old_file) and old not in self._new.files:
            return Cause("removed row", row.old_file, self._reason(row.old_file)), _rows(
                row.old_row_number, row.old_summed_rows
            )
        file = row.new_file if pd.notna(row.new_file) else row.old_file
        if self._old.file_options(file) != self._new.file_options(file):
            return _setting(f'files."{file}"', self._reason(file)), [0]
        by_publisher = any(f"{RECIPES}/" in side.recipes.get(file, "") for side in self._sides)
        if by_publisher and self._old.rules[RECIPES] != self._new.rules[RECIPES]:
            return Cause("row", f"{RECIPES}/"), [0]
        if row.table_name == FLEET.name and self._old.rules[CENSUS_RULES] != self._new.rules[CENSUS_RULES]:
            return Cause("row", f"{CENSUS_RULES}/"), [0]
        return None, [0]

    def _reason(self, file: str) -> str:
        """One that the old side had already was written for an earlier change."""
        reason = self._new.reason(file)
        return "" if reason == self._old.reason(file) else reason

    def _accepted(self, cause: Cause) -> str:
        """As with a citation's reason, the old side must lack it. One that names a file holds for it as it was then."""
        named = f" and {replace(cause, rows='').message} and "
        as_it_is = {file_as_it_is(file, sha256) for file, sha256 in self._new.files if file == cause.name}
        for acceptance in reversed(self._new.accepted_recalculations):
            subjects = f" and {acceptance.subject.rpartition(' since edition ')[0]} and "
            files = {one for one in acceptance.concerns if one.startswith(f"{cause.name} ")}
            if named in subjects and files <= as_it_is and acceptance not in self._old.accepted_recalculations:
                return acceptance.reason
        return ""

    @cached_property
    def _rows_behind_terms(self) -> dict[tuple[Any, ...], list[Cause]]:
        terms = self._changed_terms[[*_FIGURE, "category"]].drop_duplicates()
        for side in self._sides:
            side.register("changed_terms", terms)
        return self._reached(_THROUGH_TERMS) if len(terms) else {}

    @cached_property
    def _rows_behind_shares(self) -> dict[tuple[Any, ...], list[Cause]]:
        return self._reached(_THROUGH_SHARES)

    def _reached(self, sql: str) -> dict[tuple[Any, ...], list[Cause]]:
        """The changed rows that each result rests on, on either side, a cause for each file."""
        causes = list(dict.fromkeys(self._blamed.cause))
        numbered = self._blamed.assign(cause=[causes.index(cause) for cause in self._blamed.cause])
        found: dict[tuple[Any, ...], dict[int, set[int]]] = defaultdict(lambda: defaultdict(set))
        for ids, side in (("old_value_id", self._old), ("new_value_id", self._new)):
            leaves = numbered[[ids, "cause", "row_numbers"]].explode("row_numbers").dropna()
            leaves = leaves.rename(columns={ids: "id", "row_numbers": "row_number"})
            if len(leaves):
                side.register("changed_leaves", leaves.astype("int64"))
                for *key, cause, numbers in side.database.connection.execute(sql).fetchall():
                    found[tuple(key)][cause].update(numbers)
        return {key: [_at_rows(causes[at], rows[at]) for at in sorted(rows)] for key, rows in found.items()}

    @cached_property
    def _rows_deciding_keys(self) -> dict[tuple[str, str], list[Cause]]:
        """A notation key has no terms. It follows from the rows that name its source and pollutant."""
        found: dict[tuple[str, str], dict[Cause, set[int]]] = defaultdict(lambda: defaultdict(set))
        for row in self._blamed[self._blamed.table_name.isin(["notation_keys", "emission_factors"])].itertuples():
            source, pollutant = row.label.split()[:2]
            if row.table_name == "notation_keys" or pd.isna(row.old_file) or pd.isna(row.new_file):
                found[source, pollutant][row.cause].update(row.row_numbers)
        return {key: [_at_rows(*one) for one in rows.items()] for key, rows in found.items()}


def _setting(name: str, reason: str = "") -> Cause:
    return Cause("setting", _("setting %(name)s", name=name), reason)


def _changed(name: str) -> Cause:
    """By the name that `inventory status` gives it."""
    return _setting(name.removeprefix("setting ")) if name.startswith("setting ") else Cause("setting", name)


def _rows(first: Any, summed: Any) -> list[int]:
    """Which of the rows of a sum changed is not known."""
    return list(numbers_in(summed)) if pd.notna(summed) and summed else [0 if pd.isna(first) else int(first)]


def _at_rows(cause: Cause, numbers: set[int]) -> Cause:
    return replace(cause, rows=first_spans(numbers - {0}, _SPANS_SHOWN))
