"""The mapping tables of `data_raw/census_rules/`, checked against each other."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from itertools import combinations
from math import inf
from pathlib import Path

from inventory_assets.ingest.census import codes
from inventory_assets.ingest.census.rule_file import RuleRow, read_rule_file
from inventory_assets.ingest.files import is_citation, list_files
from inventory_assets.model.errors import InputError, Problem, suggest
from inventory_assets.model.names import vocabulary as words
from inventory_assets.model.names.quality import REPORTED

COUNTED, EXCLUDED, UNCLASSIFIED = OUTCOMES = ("counted", "excluded", "unclassified")
ASSUMED = "assumed"
TYPES_FILE, FUELS_FILE, ELECTRIC_FILE = "vehicle_types.csv", "fuels.csv", "electric_categories.csv"
EURO_FILE, CATEGORIES_FILE, SEGMENTS_FILE = "euro_standards.csv", "categories.csv", "segments.csv"

_CONDITION = ("group", "rank", "above_kg", "up_to_kg")
_COLUMNS = {
    TYPES_FILE: ("code", "group"),
    FUELS_FILE: ("code", "fuel"),
    ELECTRIC_FILE: ("code", "fuel"),
    EURO_FILE: ("code", "euro_standard"),
    CATEGORIES_FILE: (*_CONDITION, "eu_category", "outcome", "category", "quality", "reason"),
    SEGMENTS_FILE: (*_CONDITION, "category", "fuel", "standing_places", "segment"),
}
_MASS_FIX = "Write kilograms, from {:,} to {:,}, or leave it blank.".format(*codes.MASS_RANGE_KG)


@dataclass(frozen=True)
class Rule:
    """Of the rules that fit a vehicle, the one of lowest rank gives its result."""

    rank: int
    among: dict[str, frozenset[str]]
    """The values allowed for each trait. An empty set allows any."""
    above_kg: float
    up_to_kg: float
    result: dict[str, str]

    def overlaps(self, other: "Rule") -> bool:
        masses_meet = max(self.above_kg, other.above_kg) < min(self.up_to_kg, other.up_to_kg)
        pairs = ((allowed, other.among[trait]) for trait, allowed in self.among.items())
        return masses_meet and all(not ours or not theirs or ours & theirs for ours, theirs in pairs)


@dataclass(frozen=True)
class Rules:
    groups: dict[str, str]
    fuels: dict[str, str]
    electric_fuels: dict[str, str]
    euro_standards: dict[str, str]
    categories: list[Rule]
    segments: list[Rule]

    @property
    def mass_bounds_kg(self) -> list[float]:
        """The upper end of each band of masses that the rules tell apart."""
        bounds = {kg for rule in (*self.categories, *self.segments) for kg in (rule.above_kg, rule.up_to_kg)}
        return sorted(bounds - {-inf} | {inf})


def load_rules(folder: Path) -> Rules:
    problems = [
        Problem(f"{folder.name}/{path.name}", "is not a mapping table", suggest(path.name, _COLUMNS))
        for path in list_files(folder)
        if not is_citation(path) and path.relative_to(folder).as_posix() not in _COLUMNS
    ]
    rows = {file: read_rule_file(folder / file, columns, problems) for file, columns in _COLUMNS.items()}
    if problems:
        raise InputError(*problems)
    groups = _code_list(rows[TYPES_FILE], "group", words.identifier, lambda _: "Name a group.")
    known = sorted(set(groups.values()))
    rules = Rules(
        groups,
        _code_list(rows[FUELS_FILE], "fuel", words.FUEL.find, words.FUEL.fix),
        _code_list(rows[ELECTRIC_FILE], "fuel", words.FUEL.find, words.FUEL.fix),
        _code_list(rows[EURO_FILE], "euro_standard", words.EURO_STANDARD.find, words.EURO_STANDARD.fix),
        _ranked(rows[CATEGORIES_FILE], lambda row: _category_rule(row, known)),
        _ranked(rows[SEGMENTS_FILE], lambda row: _segment_rule(row, known)),
    )
    ruled = {group for rule in rules.categories for group in rule.among["group"] or known}
    for row in rows[TYPES_FILE]:
        if row.cells["group"] and words.identifier(row.cells["group"]) not in ruled:
            row.refuse("group", f"has no rule in {CATEGORIES_FILE}", suggest(row.cells["group"], sorted(ruled)))
    if problems:
        raise InputError(*problems)
    return rules


def _code_list(
    rows: list[RuleRow], column: str, find: Callable[[str], str | None], fix: Callable[[str], str]
) -> dict[str, str]:
    meanings: dict[str, str] = {}
    for row in rows:
        code = row.take("code", lambda text: codes.as_code(text) or None, "Write the code as the census has it.")
        meaning = row.take(column, find, fix(row.cells[column]))
        if code and meaning and meanings.setdefault(code, meaning) != meaning:
            row.refuse("code", f"is already listed, as {meanings[code]}", "Keep one of the two rows.")
    return meanings


def _ranked(rows: list[RuleRow], make: Callable[[RuleRow], Rule]) -> list[Rule]:
    """Ranks, rather than the order of rows, so that sorting the table changes nothing."""
    sound = []
    for row in rows:
        before = len(row.problems)
        rule = make(row)
        if len(row.problems) == before:
            sound.append((row, rule))
    for (first_row, first), (row, rule) in combinations(sound, 2):
        if first.rank == rule.rank and first.result != rule.result and first.overlaps(rule):
            cause = f"is also the rank of row {first_row.number}, which fits some of the same vehicles"
            row.refuse("rank", cause, "Give the rule that should win a lower rank, or narrow one of them.")
    return sorted((rule for _, rule in sound), key=lambda rule: rule.rank)


def _find_rank(text: str) -> int | None:
    rank = codes.as_code(text)
    return int(rank) if rank.isdecimal() and len(rank) < 7 else None


def _rule(row: RuleRow, groups: Collection[str], among: dict[str, frozenset[str]], result: dict[str, str]) -> Rule:
    rank = row.take("rank", _find_rank, "Write a whole number, 0 or more; the lowest that fits wins.")
    above = row.take("above_kg", codes.find_mass_kg, _MASS_FIX, optional=True) or -inf
    up_to = row.take("up_to_kg", codes.find_mass_kg, _MASS_FIX, optional=True) or inf
    if above >= up_to:
        row.refuse("up_to_kg", "is not more than above_kg, so no vehicle fits", "Correct one of the two.")
    return Rule(rank or 0, {"group": row.any_of("group", groups), **among}, above, up_to, result)


def _category_rule(row: RuleRow, groups: Collection[str]) -> Rule:
    outcome = row.one_of("outcome", OUTCOMES)
    category = row.one_of("category", words.VEHICLE_CATEGORIES, words.CATEGORY.find, optional=outcome != COUNTED)
    quality = row.one_of("quality", (REPORTED, ASSUMED), optional=True) or REPORTED
    if category and outcome in (EXCLUDED, UNCLASSIFIED):
        row.refuse("category", f"is given for vehicles that are {outcome}", "Leave it blank, or count them.")
    needs_reason = outcome in (EXCLUDED, UNCLASSIFIED) or quality == ASSUMED
    reason = row.take("reason", str, "Say why, in a few words.", optional=not needs_reason) or ""
    among = {"eu_category": row.any_of("eu_category", codes.EU_CATEGORIES, codes.find_eu_category)}
    return _rule(row, groups, among, {"outcome": outcome, "category": category, "quality": quality, "reason": reason})


def _segment_rule(row: RuleRow, groups: Collection[str]) -> Rule:
    fuel = row.take("fuel", words.FUEL.find, words.FUEL.fix(row.cells["fuel"]), optional=True)
    among = {
        "category": frozenset([row.one_of("category", words.VEHICLE_CATEGORIES, words.CATEGORY.find)]),
        "fuel": frozenset([fuel] if fuel else []),
        "standing_places": row.any_of("standing_places", ("yes", "no")),
    }
    segment = row.take("segment", words.find_segment, "Name the segment, or write unknown.")
    return _rule(row, groups, among, {"segment": segment or ""})
