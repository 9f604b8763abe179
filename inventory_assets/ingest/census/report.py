"""Account for every row of a census, and say what its reader should know or look into."""

import pandas as pd

from inventory_assets.ingest.census import header as columns
from inventory_assets.ingest.census import rules
from inventory_assets.ingest.census.rules import ASSUMED, COUNTED, OUTCOMES, UNCLASSIFIED
from inventory_assets.ingest.census.source import Source
from inventory_assets.ingest.census.tally import Tally
from inventory_assets.model.datasets import CENSUS_RULES
from inventory_assets.model.errors import InputError, Problem
from inventory_assets.model.provinces import listed, provinces
from inventory_assets.model.vocabulary import UNKNOWN
from inventory_assets.model.years import spans

Accounting = list[tuple[str, str, int]]

MALFORMED = "row with more or fewer cells than the header"
# Lorries above 3.5 t are a hundredth of the fleet, so a thousandth of the rows can matter.
_NOTICEABLE_SHARE = 0.001
_NOTICEABLE_SHARE_OF_A_PROVINCE = 0.05
_USUAL_ROWS = (25_000_000, 55_000_000)
_VALUES_SHOWN = 5
_RULES_OF = {
    columns.TYPE: rules.TYPES_FILE,
    columns.PROPULSION: rules.FUELS_FILE,
    columns.ELECTRIC: rules.ELECTRIC_FILE,
    columns.EURO: rules.EURO_FILE,
}


def account(vehicles: pd.DataFrame, tally: Tally) -> Accounting:
    sums = {(UNCLASSIFIED, MALFORMED): tally.malformed}
    for (outcome, category, reason), rows in vehicles.groupby(["outcome", "category", "reason"]).rows.sum().items():
        sums[outcome, category or reason] = sums.get((outcome, category or reason), 0) + int(rows)
    lines = [(outcome, reason, rows) for (outcome, reason), rows in sums.items() if rows]
    return sorted(lines, key=lambda line: (OUTCOMES.index(line[0]), -line[2], line[1]))


def _total(accounting: Accounting, outcome: str) -> int:
    return sum(rows for its_outcome, _, rows in accounting if its_outcome == outcome)


def _with_reasons(accounting: Accounting, outcome: str) -> str:
    reasons = "; ".join(f"{why}: {rows:,}" for its_outcome, why, rows in accounting if its_outcome == outcome)
    return f"{_total(accounting, outcome):,} {outcome}" + (f" ({reasons})" if reasons else "")


def _findings(source: Source, tally: Tally) -> dict[str, Problem]:
    """The malformed rows, and the commonest unknown values of each column."""
    found = {}
    if tally.malformed:
        first = spans(line + 1 for line in tally.first_malformed_lines)
        cause = f"has malformed rows ({tally.malformed:,}, first in row {first})"
        found[MALFORMED] = Problem(source.name, cause, f"Each needs {len(source.header.names)} cells.")
    for column, seen in sorted(tally.strange.items()):
        values = sorted(seen.values(), key=lambda value: (-value.rows, value.first_line))
        shown = [f"{one.text!r} ({one.rows:,}, first in row {one.first_line + 1})" for one in values]
        cause = f"has unknown values: {', '.join(shown[:_VALUES_SHOWN])}"
        fix = (
            f"List them in {CENSUS_RULES}/{_RULES_OF[column]}."
            if column in _RULES_OF
            else "Provinces run from 1 to 52; DGT's 99 is abroad, and 100 is unknown."
        )
        more = " and others" if len(shown) > _VALUES_SHOWN else ""
        found[column] = Problem(source.name, cause + more, fix, column=column)
    return found


def refuse_if_unusable(source: Source, tally: Tally, accounting: Accounting) -> None:
    if _total(accounting, UNCLASSIFIED) * 2 > tally.rows:
        cause = f"is mostly unclassified: of {tally.rows:,} rows, {_with_reasons(accounting, UNCLASSIFIED)}"
    elif not _total(accounting, COUNTED):
        cause = "has no vehicle of the inventory's categories"
    else:
        return
    fix = f"Check that it is DGT's whole census, and that {CENSUS_RULES}/ lists its codes."
    raise InputError(Problem(source.name, cause, fix), *_findings(source, tally).values())


def describe(source: Source, tally: Tally, vehicles: pd.DataFrame, accounting: Accounting) -> list[str]:
    header, counted = source.header, vehicles[vehicles.outcome == COUNTED]
    inside = f", zipped as {source.member}" if source.member else ""
    assumed = counted[counted.quality == ASSUMED].groupby(["category", "reason"]).rows.sum()
    heavy = counted[counted.category.isin(["heavy_duty", "bus"])]

    def unknown(among: pd.DataFrame, trait: str) -> str:
        return f"{among.rows[among[trait] == UNKNOWN].sum():,}"

    return [
        f"DGT vehicle census{inside}: {tally.rows:,} rows of {len(header.names)} columns, "
        f"separated by {header.separator!r}.",
        f"Columns read: {', '.join(header.positions)}.",
        *(f"{_with_reasons(accounting, outcome)}." for outcome in OUTCOMES),
        *(f"{rows:,} assumed to be {category}: {reason}." for (category, reason), rows in assumed.items()),
        f"Counted with an unknown fuel: {unknown(counted, 'fuel')}; Euro standard: "
        f"{unknown(counted, 'euro_standard')}; segment of a lorry or bus: {unknown(heavy, 'segment')}.",
        *(str(problem) for about, problem in _findings(source, tally).items() if not _is_noticeable(about, tally)),
    ]


def _is_noticeable(finding: str, tally: Tally) -> bool:
    if finding == MALFORMED:
        return True
    return sum(value.rows for value in tally.strange[finding].values()) > _NOTICEABLE_SHARE * tally.rows


def notices(source: Source, tally: Tally, vehicles: pd.DataFrame, accounting: Accounting) -> list[str]:
    found = []
    if (share := _total(accounting, UNCLASSIFIED) / tally.rows) > _NOTICEABLE_SHARE:
        found.append(f"The fleet lacks {share:.1%} of the rows: {_with_reasons(accounting, UNCLASSIFIED)}.")
    lost = vehicles.rows.where(vehicles.outcome == UNCLASSIFIED, 0).groupby(vehicles.province_code).sum()
    shares = lost / vehicles.groupby("province_code").rows.sum()
    if poor := [code for code in shares.index[shares > _NOTICEABLE_SHARE_OF_A_PROVINCE] if code in provinces()]:
        found.append(f"Over {_NOTICEABLE_SHARE_OF_A_PROVINCE:.0%} of the rows are unclassified in {listed(poor)}.")
    if not _USUAL_ROWS[0] <= tally.rows <= _USUAL_ROWS[1]:
        doubt = "be only a part of it" if tally.rows < _USUAL_ROWS[0] else "hold vehicles twice"
        found.append(f"It has {tally.rows:,} rows, and Spain's census about 38 million: it may {doubt}.")
    if absent := [column for column in columns.COLUMNS if column not in source.header.positions]:
        found.append(f"These columns are absent, and taken as blank: {', '.join(absent)}.")
    if source.other_members:
        found.append(f"Not a census, and not read, in the same zip: {', '.join(source.other_members)}.")
    for about, problem in _findings(source, tally).items():
        if _is_noticeable(about, tally):
            found.append(f"{problem.column or 'It'} {problem.cause}. {problem.fix}")
    return found
