"""The lineage behind the report's figures, packed so that the page can open any of them.

Each year is a parcel of tables by column. A value that several figures rest on is packed once, under a small number,
in the parcel of the latest year that needs it.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

from inventory_assets.reporting.report.packing import packed_json
from inventory_assets.storage.database import Database, Row
from inventory_assets.storage.lineage import CITATION, OPERANDS

MOST_OPERANDS = 120
"""Where not everything fits, a calculation with more than these keeps only its first few."""
_KEPT_OPERANDS = 6
_LEAST_BYTES_A_ROW = 4
_EVERY = 2**31 - 1

_TRANSLATED = ("note", "reason", "publisher", "title", "date", "licence", "caveats")
_IDS = {"value_id", *(f"{name}_id" for name in OPERANDS)}
_OF_A_YEAR = {
    "national": "SELECT * EXCLUDE (year, snap, nfr, stale) FROM emissions_national WHERE year = ?",
    "provincial": """SELECT source, pollutant, quality, note, list_sort(list(province_code)) AS province_codes
                     FROM emissions_provincial WHERE year = ? AND emission_t IS NOT NULL GROUP BY ALL ORDER BY ALL""",
    "terms": """SELECT source, pollutant, category, province_code, series, activity, activity_unit, factor, factor_unit,
                       emission_t, quality, activity_id, factor_id, fraction_id
                FROM emission_terms WHERE year = ? ORDER BY source, pollutant, category, province_code""",
    "shares": """SELECT source, category, province_code, proxy, proxy_year, quality, share_id
                 FROM provincial_shares WHERE year = ? ORDER BY source, category, province_code""",
    "uncertainty": "SELECT * EXCLUDE (year) FROM uncertainty_level WHERE year = ? AND approach1_pct IS NOT NULL",
    "runs": "SELECT asset, run_id, code_version, built_at FROM build_state WHERE year = ? ORDER BY asset",
}
_BY_ID = "WHERE value_id IN (SELECT unnest(CAST(? AS BIGINT[])))"
_CALCULATIONS = f"""
SELECT * REPLACE (input_ids[:kept] AS input_ids, weights[:kept] AS weights), len(input_ids) AS operands
FROM (SELECT *, if(len(input_ids) > ?, {_KEPT_OPERANDS}, len(input_ids)) AS kept FROM calculations {_BY_ID})
"""
_LEAVES = f"SELECT * EXCLUDE (last_digit) FROM input_values {_BY_ID} ORDER BY table_name, label"
_FILES = f"SELECT file, sha256, {', '.join(CITATION)} FROM input_files ORDER BY ALL"


@dataclass
class Parcels:
    packed: list[str] = field(default_factory=list)
    years: list[int] = field(default_factory=list)
    """Those that fit."""
    shortened: bool = False
    """Whether some calculation lacks operands."""


def lineage_parcels(database: Database, years: Iterable[int], translate: Callable[[str], str], room: int) -> Parcels:
    """Everything if it fits in `room` bytes; else the latest years that do, with their longest calculations cut."""
    latest_first = sorted(years, reverse=True)
    whole = _Packer(database, translate, _EVERY).pack(latest_first, room)
    if len(whole.years) == len(latest_first):
        return whole
    return _Packer(database, translate, MOST_OPERANDS).pack(latest_first, room)


class _Packer:
    def __init__(self, database: Database, translate: Callable[[str], str], most_operands: int) -> None:
        self._database, self._translate, self._most_operands = database, translate, most_operands
        self._numbers: dict[int, int] = {}
        self._corrections = database.rows("FROM corrections ORDER BY ALL")

    def pack(self, years: list[int], room: int) -> Parcels:
        parcels = Parcels()
        for year in years:
            tables = {name: self._database.rows(sql, year) for name, sql in _OF_A_YEAR.items()}
            if not self._add_values(tables, room // _LEAST_BYTES_A_ROW):
                break
            tables["files"] = [] if parcels.years else self._database.rows(_FILES)
            parcel = packed_json({"year": year} | {name: self._columns(rows) for name, rows in tables.items()})
            if (room := room - len(parcel) - 1) < 0:
                break
            parcels.packed.append(parcel)
            parcels.years.append(year)
            parcels.shortened |= any(row["operands"] > len(row["input_ids"]) for row in tables["calculations"])
        return parcels

    def _add_values(self, tables: dict[str, list[Row]], most: int) -> bool:
        """The values that the terms and shares lead to, but for those packed already. False if they are too many."""
        roots = (row.get(f"{name}_id") for row in tables["terms"] + tables["shares"] for name in OPERANDS)
        wanted, seen = {root for root in roots if root} - self._numbers.keys(), set[int]()
        calculations: list[Row] = []
        while wanted:
            seen |= wanted
            if len(seen) > most:
                return False
            found = self._database.rows(_CALCULATIONS, self._most_operands, str(list(wanted)))
            calculations += found
            wanted = {one for row in found for one in row["input_ids"] if one not in self._numbers} - seen
        calculations.sort(key=lambda row: (row["label"], row["value_id"]))
        leaves = self._database.rows(_LEAVES, str(list(seen - {row["value_id"] for row in calculations})))
        for row in calculations + leaves:
            self._numbers.setdefault(row["value_id"], len(self._numbers) + 1)
        for row in calculations:
            del row["kept"]
            row["label"] = self._translate(row["label"])
        corrections = [row for row in self._corrections if row["value_id"] in seen]
        tables |= {"calculations": calculations, "leaves": leaves, "corrections": corrections}
        return True

    def _columns(self, rows: list[Row]) -> dict[str, list[Any]]:
        columns = {name: [row[name] for row in rows] for name in (rows[0] if rows else ())}
        for name, values in columns.items():
            if name in _IDS:
                values[:] = [self._number(one) for one in values]
            elif name == "input_ids":
                values[:] = [[self._number(one) for one in ids] for ids in values]
            elif name in _TRANSLATED:
                translated = {text: text and self._translate(text) for text in set(values)}
                values[:] = map(translated.get, values)
        return columns

    def _number(self, value_id: int | None) -> int | None:
        """0 for an input of a stale figure that is no longer stored."""
        return self._numbers.get(value_id, 0) if value_id else None
