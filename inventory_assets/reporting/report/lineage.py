"""The lineage behind the report's figures, packed so that the page can open any of them.

A parcel holds the tables of some years, by column. A value that several figures rest on is packed once, under a small
number, in the first parcel that needs it.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any

from inventory_assets.model.declarations.tables import REPLACED_VALUES
from inventory_assets.model.wording.messages import parts_of, unpacked
from inventory_assets.reporting.prose.wording import Wording
from inventory_assets.reporting.report.packing import packed_json
from inventory_assets.storage.database import Database, Row
from inventory_assets.storage.lineage import CITATION, OPERANDS

MOST_OPERANDS = 120
"""Where not everything fits, a calculation with more than these keeps only its first few."""
_KEPT_OPERANDS = 6
_LEAST_BYTES_A_ROW = 4
_EVERY = 2**31 - 1

_FROM_FILES = ("reason", "publisher", "title", "date", "licence", "caveats")
_IDS = {"value_id", *(f"{name}_id" for name in OPERANDS)}
_OF_SOME_YEARS = {
    "national": """SELECT year, source, pollutant, emission_t, notation_key, quality, COLUMNS('^note')
                   FROM emissions_national WHERE year IN ? ORDER BY ALL""",
    "provincial": """SELECT year, source, pollutant, quality, COLUMNS('^note'), list_sort(list(province_code)) AS codes
                     FROM emissions_provincial WHERE year IN ? AND emission_t IS NOT NULL GROUP BY ALL ORDER BY ALL""",
    "regional": """SELECT year, source, pollutant, quality, COLUMNS('^note'), list_sort(list(region_code)) AS codes
                   FROM emissions_regional WHERE year IN ? AND emission_t IS NOT NULL GROUP BY ALL ORDER BY ALL""",
    "terms": """SELECT year, source, pollutant, category, province_code, series, activity, activity_unit, factor,
                       factor_unit, emission_t, quality, activity_id, factor_id, fraction_id
                FROM emission_terms WHERE year IN ? ORDER BY ALL""",
    "shares": """SELECT year, source, category, province_code, proxy, proxy_year, quality, share_id
                 FROM provincial_shares WHERE year IN ? ORDER BY ALL""",
    "uncertainty": "FROM uncertainty_level WHERE year IN ? AND approach1_pct IS NOT NULL ORDER BY ALL",
    "runs": "SELECT year, asset, run_id, code_version, built_at FROM build_state WHERE year IN ? ORDER BY ALL",
}
_BY_ID = "WHERE value_id IN (SELECT unnest(CAST(? AS BIGINT[])))"
_CALCULATIONS = f"""
SELECT * REPLACE (input_ids[:kept] AS input_ids, weights[:kept] AS weights), len(input_ids) AS operands
FROM (SELECT *, if(len(input_ids) > ?, {_KEPT_OPERANDS}, len(input_ids)) AS kept FROM calculations {_BY_ID})
"""
_OF_LEAVES = [name for name in REPLACED_VALUES.column_names if name != "last_digit"]
_LEAVES = f"SELECT {', '.join(_OF_LEAVES)} FROM input_values {_BY_ID} ORDER BY table_name, label"
# A warehouse of an earlier release has no recipes.
_FILES = f"SELECT COLUMNS('^(file|sha256|recipe|{'|'.join(CITATION)})$') FROM input_files ORDER BY ALL"


@dataclass
class Parcels:
    packed: list[str] = field(default_factory=list)
    years: list[int] = field(default_factory=list)
    """Those that fit."""
    shortened: bool = False
    """Whether some calculation lacks operands."""


def lineage_parcels(database: Database, years: Iterable[int], wording: Wording, room: int) -> Parcels:
    """Everything if it fits in `room` bytes; else the latest years that do, with their longest calculations cut."""
    latest_first = sorted(years, reverse=True)
    whole = _Packer(database, wording, _EVERY).pack([latest_first], room)
    if whole.years:
        return whole
    return _Packer(database, wording, MOST_OPERANDS).pack([[year] for year in latest_first], room)


class _Packer:
    def __init__(self, database: Database, wording: Wording, most_operands: int) -> None:
        self._database, self._wording, self._most_operands = database, wording, most_operands
        self._numbers: dict[int, int] = {}
        has_regions = database.columns("emissions_regional")
        self._queries = {name: sql for name, sql in _OF_SOME_YEARS.items() if has_regions or name != "regional"}
        self._corrections = database.rows("FROM corrections ORDER BY ALL")

    def pack(self, groups: list[list[int]], room: int) -> Parcels:
        """A parcel for each group of years, until one does not fit."""
        parcels = Parcels()
        for years in groups:
            yearly = {name: self._database.rows(sql, years) for name, sql in self._queries.items()}
            if not (values := self._values_behind(yearly["terms"] + yearly["shares"], room // _LEAST_BYTES_A_ROW)):
                break
            values["files"] = [] if parcels.years else self._database.rows(_FILES)
            content: dict[str, Any] = {name: self._columns(rows) for name, rows in values.items()}
            content["years"] = {year: {} for year in years}
            for name, rows in yearly.items():
                for year, some in groupby(rows, lambda row: row.pop("year")):
                    content["years"][year][name] = self._columns(list(some))
            parcel = packed_json(content)
            if (room := room - len(parcel) - 1) < 0:
                break
            parcels.packed.append(parcel)
            parcels.years += years
            parcels.shortened |= any(row["operands"] > len(row["input_ids"]) for row in values["calculations"])
        return parcels

    def _values_behind(self, rows: list[Row], most: int) -> dict[str, list[Row]] | None:
        """The values that terms and shares lead to, but for those packed already. None if they are too many."""
        roots = (row.get(name) for row in rows for name in _IDS)
        wanted, seen = {root for root in roots if root} - self._numbers.keys(), set[int]()
        calculations: list[Row] = []
        while wanted:
            seen |= wanted
            if len(seen) > most:
                return None
            found = self._database.rows(_CALCULATIONS, self._most_operands, str(list(wanted)))
            calculations += found
            wanted = {one for row in found for one in row["input_ids"] if one not in self._numbers} - seen
        calculations.sort(key=lambda row: (row["label"], row["value_id"]))
        leaves = self._database.rows(_LEAVES, str(list(seen - {row["value_id"] for row in calculations})))
        for row in calculations + leaves:
            self._numbers.setdefault(row["value_id"], len(self._numbers) + 1)
        for row in calculations:
            del row["kept"]
        for row in leaves:
            row["note"] = row["note"] and self._wording.translated(row["note"])
            row["label"] = self._wording.key(row["label"], row["table_name"])
        corrections = [row for row in self._corrections if row["value_id"] in seen]
        return {"calculations": calculations, "leaves": leaves, "corrections": corrections}

    def _columns(self, rows: list[Row]) -> dict[str, list[Any]]:
        columns = {name: [row[name] for row in rows] for name in (rows[0] if rows else ())}
        for name in ("note", "label"):
            if (data := columns.pop(f"{name}_data", None)) is not None:
                said = {one: self._in_words(unpacked(one)) for one in set(data) if one}
                columns[name] = [said.get(one, english) for one, english in zip(data, columns[name], strict=True)]
        for name, values in columns.items():
            if name in _IDS:
                values[:] = [self._number(one) for one in values]
            elif name == "input_ids":
                values[:] = [[self._number(one) for one in ids] for ids in values]
            elif name in _FROM_FILES:
                translated = {text: text and self._wording.translated(text) for text in set(values)}
                values[:] = map(translated.get, values)
        return columns

    def _in_words(self, text: str) -> str:
        """Whole sentences get a line each."""
        if len(parts := parts_of(text, " ")) > 1:
            return "\n".join(map(self._wording.words, parts))
        return self._wording.language.text(text)

    def _number(self, value_id: int | None) -> int | None:
        """0 for an input of a stale figure that is no longer stored."""
        return self._numbers.get(value_id, 0) if value_id else None
