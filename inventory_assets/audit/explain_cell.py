"""One cell of the grid, through its provinces and patterns down to input rows. Quick to import."""

import math
from collections.abc import Sequence
from functools import cache

from inventory_assets.audit.explain import explain
from inventory_assets.lineage.tree import PLACEMENT, REPEATED, Node
from inventory_assets.model.declarations.grid_tables import PEOPLE_IN_THE_COUNTRY
from inventory_assets.model.errors import InventoryError, WrongCallError
from inventory_assets.model.names.provinces import provinces
from inventory_assets.model.names.quality import REPORTED, describe, flags
from inventory_assets.model.names.units import GRAMS_PER_TONNE
from inventory_assets.storage.database import Database, Row
from inventory_assets.storage.lineage import Lineage

_FOLLOWS = {
    "light": "counted light traffic",
    "heavy": "counted heavy traffic",
    "people": "people",
    "country": "people and land",
    "state_roads": "State roads",
    "all_roads": "roads",
    "area": "land",
}
_OF_WEAR = "Worked out from each category's urban share and the province's counts, by the method for the grid"
_PARTS = """
SELECT l.source, w.province_code, w.pattern, l.placed_as, p.part, w.weight
FROM grid_layers AS l
JOIN grid_parts AS p ON (p.year = l.year AND p.source = l.source AND p.pollutant = l.parts_of)
JOIN grid_weights AS w USING (province_code, pattern)
WHERE l.year = ? AND l.source IN ? AND l.pollutant = ? AND w.longitude = ? AND w.latitude = ? ORDER BY ALL
"""
_VALUES_OF_A_PIECE = r"""
WITH line AS (FROM road_lines WHERE value_id = ?),
counted AS (
    SELECT c.value_id FROM traffic_counts AS c JOIN line ON (
        c.province_code = line.province_code AND c.owner IS NOT DISTINCT FROM line.owner
        AND regexp_split_to_array(trim(c.section), '\s+') = regexp_split_to_array(trim(line.section), '\s+'))
    WHERE c.value NOTNULL AND c.year = (
        SELECT max(year) FROM traffic_counts
        WHERE province_code = c.province_code AND owner IS NOT DISTINCT FROM c.owner))
FROM counted UNION ALL
SELECT r.value_id FROM road_lines AS r JOIN line ON (
    (r.file, r.sheet, r.row_number) IS NOT DISTINCT FROM (line.file, line.sheet, line.row_number))
WHERE r.value NOTNULL AND r.value_id <> line.value_id AND NOT EXISTS (FROM counted)
"""


def explain_cell(database: Database, source: str, pollutant: str, year: int, point: str) -> Node:
    """As `explain`, of the cell that holds `point`. A term is a provincial figure times a part times a weight."""
    centre, whole = _centre(point), explain(database, source, pollutant, year)
    if not database.columns("grid_weights"):
        raise InventoryError("An earlier release stored no grid with these results. `export grid` still gives it.")
    if not database.rows("FROM grid_weights WHERE longitude = ? AND latitude = ? LIMIT 1", *centre):
        if not database.rows("FROM grid_weights LIMIT 1"):
            raise InventoryError("These results have no grid, as data_raw/boundaries/ held no file.")
        raise WrongCallError(
            f"No province touches the cell at {point}. It is at sea or abroad, or not in the order LON,LAT."
        )
    whole |= {"cell": dict(zip(("longitude", "latitude"), centre, strict=True)), "uncertainty": None}
    if whole["emission_t"] is None:
        return whole
    sources = sorted({term["source"] for term in whole["terms"]})
    parts = database.rows(_PARTS, year, sources, whole["pollutant"], *centre)
    if {part["source"] for part in parts} != set(sources):
        raise InventoryError(f"The grid of {whole['source']} has not been built for {year}. Run `inventory build`.")
    provincial = cache(lambda source, code: explain(database, source, pollutant, year, code))
    parts = [part | {"figure": provincial(part["source"], part["province_code"])} for part in parts]
    parts.sort(key=lambda part: -part["figure"]["emission_t"] * part["part"] * part["weight"])
    split, terms = [part["figure"] for part in parts], list(map(_Cell(database, centre).term, parts))
    runs = [run for one in split for run in one["runs"]]
    assets = ["geography/patterns", *(run["asset"].replace("provinces/", "grid/") for run in runs)]
    columns = "asset, run_id, code_version, built_at, state, reason"
    runs += database.rows(
        f"SELECT {columns} FROM build_state WHERE year IS NULL AND asset IN ? ORDER BY 1 DESC", assets
    )
    return whole | {
        "emission_t": math.fsum(term["emission_t"] for term in terms),
        "quality": _labels(terms),
        "note": " ".join(dict.fromkeys(one["note"] for one in split if one["note"])) or None,
        "terms": terms,
        "runs": list({run["asset"]: run for run in runs}.values()),
    }


def _centre(point: str) -> tuple[float, float]:
    """A point on an edge belongs to the cell to its east or north."""
    try:
        longitude, latitude = ((2 * math.floor(round(float(text) * 10, 9)) + 1) / 20 for text in point.split(","))
    except (ValueError, OverflowError):
        raise WrongCallError(f"{point!r} is not a point. Give longitude and latitude, as in -3.7,40.4.") from None
    return longitude, latitude


class _Cell:
    def __init__(self, database: Database, centre: tuple[float, float]) -> None:
        here = "WHERE longitude = ? AND latitude = ?"
        self._weights = {
            (row["province_code"], row["pattern"]): row["weight"]
            for row in database.rows(f"FROM grid_weights {here}", *centre)
        }
        codes = sorted({code for code, _ in self._weights})
        self._pieces = database.rows(f"FROM grid_pieces {here} ORDER BY item_id", *centre)
        self._patterns = {
            (row["province_code"], row["pattern"]): row
            for row in database.rows("FROM grid_patterns WHERE province_code IN ?", codes)
        }
        self._outlines = database.rows("SELECT province_code, value_id FROM boundaries WHERE province_code IN ?", codes)
        self._counts = {
            piece["item_id"]: [row["value_id"] for row in database.rows(_VALUES_OF_A_PIECE, piece["item_id"])]
            for piece in self._pieces
            if piece["people"] is None
        }
        ids = [*(piece["item_id"] for piece in self._pieces), *(one for some in self._counts.values() for one in some)]
        ids += [*(row["value_id"] for row in self._outlines), *(row["total_id"] for row in self._patterns.values())]
        self._lineage = Lineage(database, [], ids)
        self._traced: set[str] = set()

    def term(self, part: Row) -> Node:
        code, pattern, provincial = part["province_code"], part["pattern"], part["figure"]
        note = _OF_WEAR if part["placed_as"] == "wear" else None
        derivation = {
            "province": self._of_province(provincial),
            "part": _node(f"the part that goes with {_FOLLOWS[pattern]}", part["part"], PLACEMENT, [], note=note),
            "weight": self._weight(code, pattern),
        }
        return {name: part[name] for name in ("source", "province_code", "pattern", "part", "weight")} | {
            "follows": _FOLLOWS[pattern],
            "provincial_t": provincial["emission_t"],
            "emission_t": provincial["emission_t"] * part["part"] * part["weight"],
            "quality": provincial["quality"],
            "derivation": derivation,
        }

    def _of_province(self, figure: Node) -> Node:
        """Only the first of its terms has its inputs, which may be hundreds of thousands."""
        label, terms = f"{figure['source']} in {figure['province']}", []
        for term in () if label in self._traced else figure["terms"]:
            grams = term["emission_t"] * GRAMS_PER_TONNE
            terms.append(_node(term["category"], grams, "product", [*term["derivation"].values()], "g"))
        self._traced.add(label)
        return _node(label, figure["emission_t"], "sum" if terms else REPEATED, terms, "t") | {
            "weights": [1 / GRAMS_PER_TONNE] * len(terms) or None,
            "quality": figure["quality"],
            "traced_by": f"--province {figure['province_code']}",
        }

    def _weight(self, code: str, pattern: str) -> Node:
        place, weight = provinces()[code].name, self._weights[code, pattern]
        label = f"the cell's share of the {_FOLLOWS[pattern]} of {place}"
        if pattern == "area":
            outlines = [self._lineage.node(row["value_id"]) for row in self._outlines if row["province_code"] == code]
            return _node(label, weight, PLACEMENT, outlines)
        if pattern == "country":
            halves = [self._weight(code, "people"), self._weight(code, "area")]
            node = _node(label, weight, "sum", halves, note="Half by people and half by area is an assumption")
            return node | {"weights": [PEOPLE_IN_THE_COUNTRY, 1 - PEOPLE_IN_THE_COUNTRY], "quality": "assumed"}
        made = self._patterns[code, pattern]
        parts = [self._placed(code, pattern, made)] if made["total"] and self._pieces_of(code, pattern) else []
        if made["rest"]:
            rest = _node(f"the part of the {_FOLLOWS[pattern]} that has no place", made["rest"], PLACEMENT, [])
            otherwise = self._weight(code, made["rest_pattern"])
            parts.append(
                _node("its share of that rest", rest["value"] * otherwise["value"], "product", [rest, otherwise])
            )
        if len(parts) == 1:
            return parts[0] | {"label": label}
        return _node(
            label, weight, "sum" if parts else PLACEMENT, parts, note=None if parts else "None lie in this cell"
        )

    def _placed(self, code: str, pattern: str, made: Row) -> Node:
        what, unit = _FOLLOWS[pattern], "count" if pattern == "people" else "km"
        pieces = []
        for piece in self._pieces_of(code, pattern):
            counts = self._counts[piece["item_id"]] if pattern in ("light", "heavy") else []
            item, *counted = map(self._lineage.node, [piece["item_id"], *counts])
            label = f"{what} in the cell, from {item['label'].partition(' ')[2]}"
            pieces.append(_node(label, piece[pattern], PLACEMENT, [item, *counted], unit))
        inside = _node(f"{what} in the cell", math.fsum(one["value"] for one in pieces), "sum", pieces, unit)
        inside = inside if pieces[1:] else pieces[0]
        total = _node(f"{what} of {provinces()[code].name}, over all its cells", made["total"], PLACEMENT, [], unit)
        total = self._lineage.node(made["total_id"]) if made["total_id"] else total
        return _node("its share of what has a place", inside["value"] / made["total"], "quotient", [inside, total])

    def _pieces_of(self, code: str, pattern: str) -> list[Row]:
        pieces = (piece for piece in self._pieces if piece["province_code"] == code and piece[pattern])
        return sorted(pieces, key=lambda piece: -piece[pattern])


def _node(
    label: str, value: float, operation: str, inputs: list[Node], unit: str = "fraction", note: str | None = None
) -> Node:
    about = {"label": label, "value": value, "unit": unit, "quality": _labels(inputs), "note": note}
    return about | {"operation": operation, "weights": None, "inputs": inputs}


def _labels(nodes: Sequence[Node]) -> str:
    return describe(flags("+".join([REPORTED, *(node["quality"] for node in nodes)])))
