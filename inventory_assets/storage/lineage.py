"""Follow terms down to their input rows, through a warehouse's lineage tables. Quick to import."""

from collections.abc import Iterable

from inventory_assets.lineage.tree import Node
from inventory_assets.model.errors import InventoryError
from inventory_assets.model.wording.messages import as_stored
from inventory_assets.storage.database import Database, Row

CITATION = ("publisher", "title", "date", "licence", "caveats")
OPERANDS = ("activity", "factor", "fraction", "share")
_NOT_SHOWN = ("value_id", "file_sha256", "last_digit", "use", "use_reason")


class Lineage:
    """Everything that some terms were calculated from, fetched a level at a time."""

    def __init__(
        self, database: Database, terms: Iterable[Row], other_ids: Iterable[int] = (), as_messages: bool = False
    ) -> None:
        """`as_messages` gives labels and notes that can be translated."""
        self._as_messages = as_messages
        self._calculations: dict[int, Row] = {}
        self._nodes: dict[int, Node] = {}
        roots = (term.get(f"{name}_id") for term in terms for name in OPERANDS)
        wanted, seen = {root for root in (*roots, *other_ids) if root}, set()
        while wanted:
            seen |= wanted
            found = _by_id(database, "calculations", wanted)
            self._calculations |= found
            wanted = {operand for row in found.values() for operand in row["input_ids"]} - seen
        self._leaves = _by_id(database, "input_values", seen - set(self._calculations))
        self._files = {(row["file"], row["sha256"]): row for row in database.rows("FROM input_files")}
        self._corrections = {row["value_id"]: row for row in database.rows("FROM corrections")}

    def term(self, term: Row) -> Node:
        left_out = ("year", "pollutant", "stale", *(f"{name}_id" for name in OPERANDS))
        derivation = {name: self.node(term[f"{name}_id"]) for name in OPERANDS if term.get(f"{name}_id")}
        return {name: value for name, value in term.items() if name not in left_out} | {"derivation": derivation}

    def node(self, value_id: int) -> Node:
        """Made once, however many values use it: a filled year's every class rests on the same large sum."""
        if value_id not in self._nodes:
            self._nodes[value_id] = self._new_node(value_id)
        return self._nodes[value_id]

    def _new_node(self, value_id: int) -> Node:
        if row := self._calculations.get(value_id):
            node = {name: row[name] for name in ("label", "value", "unit", "quality", "note", "operation", "weights")}
            node |= {name: as_stored(row, name) for name in ("label", "note") if self._as_messages and row[name]}
            return node | {"inputs": [self.node(operand) for operand in row["input_ids"]]}
        if value_id not in self._leaves:
            raise InventoryError("An input of this stale figure is no longer stored. Run `inventory build`.")
        row = self._leaves[value_id]
        file = self._files.get((row["file"], row["file_sha256"]), {})
        leaf = {name: value for name, value in row.items() if name not in _NOT_SHOWN}
        leaf |= {"sha256": row["file_sha256"], "citation": {name: file.get(name) for name in CITATION}}
        leaf |= {"recipe": file["recipe"]} if file.get("recipe") else {}
        if correction := self._corrections.get(value_id):
            declared = ("correction", "printed", "corrected", "reason", "file", "row_number")
            leaf["correction"] = {name: correction[name] for name in declared} | {"sha256": correction["file_sha256"]}
        return leaf


def _by_id(database: Database, table: str, ids: set[int]) -> dict[int, Row]:
    # One string parses far faster than thousands of literals.
    sql = f"FROM {table} WHERE value_id IN (SELECT unnest(CAST(? AS BIGINT[])))"
    return {row["value_id"]: row for row in database.rows(sql, str(list(ids)))}
