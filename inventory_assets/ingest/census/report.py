"""Account for every row of a census, and say what its reader should know or look into."""

import pandas as pd

from inventory_assets.ingest.census import header as columns
from inventory_assets.ingest.census import rules
from inventory_assets.ingest.census.rules import ASSUMED, COUNTED, OUTCOMES, UNCLASSIFIED
from inventory_assets.ingest.census.source import Source
from inventory_assets.ingest.census.tally import Tally
from inventory_assets.model.declarations.datasets import CENSUS_RULES
from inventory_assets.model.errors import InputError, Problem
from inventory_assets.model.names.provinces import listed, provinces
from inventory_assets.model.names.vocabulary import UNKNOWN
from inventory_assets.model.wording.messages import Figure, Phrase, joined, sentences
from inventory_assets.model.wording.messages import message as _
from inventory_assets.model.wording.text import rounded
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
    of_outcome = [(why, rows) for its_outcome, why, rows in accounting if its_outcome == outcome]
    reasons = joined((joined([Phrase(why), Figure(rows, ",.0f")], ": ") for why, rows in of_outcome), "; ")
    total = joined([Figure(_total(accounting, outcome), ",.0f"), Phrase(outcome)], " ")
    return _("%(text)s (%(detail)s)", text=total, detail=reasons) if reasons else total


def _findings(source: Source, tally: Tally) -> dict[str, Problem]:
    """The malformed rows, and the commonest unknown values of each column."""
    found = {}
    if tally.malformed:
        first = spans(line + 1 for line in tally.first_malformed_lines)
        cause = _("has malformed rows (%(count)s, first in row %(row)s)", count=rounded(tally.malformed), row=first)
        fix = _("Each needs %(count)s cells.", count=len(source.header.names))
        found[MALFORMED] = Problem(source.name, cause, fix)
    for column, seen in sorted(tally.strange.items()):
        values = sorted(seen.values(), key=lambda value: (-value.rows, value.first_line))
        shown = [
            _(
                "%(text)s (%(count)s, first in row %(row)s)",
                text=repr(one.text),
                count=rounded(one.rows),
                row=one.first_line + 1,
            )
            for one in values[:_VALUES_SHOWN]
        ]
        more = _("and others") if len(values) > _VALUES_SHOWN else ""
        cause = _("has unknown values: %(values)s", values=sentences(joined(shown), more))
        fix = _("Provinces run from 1 to 52; DGT's 99 is abroad, and 100 is unknown.")
        if column in _RULES_OF:
            fix = _("List them in %(folder)s/%(file)s.", folder=CENSUS_RULES, file=_RULES_OF[column])
        found[column] = Problem(source.name, cause, fix, column=column)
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
    found: list[str] = []
    if (share := _total(accounting, UNCLASSIFIED) / tally.rows) > _NOTICEABLE_SHARE:
        why = _with_reasons(accounting, UNCLASSIFIED)
        found.append(_("The fleet lacks %(share)s of the rows: %(why)s.", share=Figure(share, ".1%"), why=why))
    lost = vehicles.rows.where(vehicles.outcome == UNCLASSIFIED, 0).groupby(vehicles.province_code).sum()
    shares = lost / vehicles.groupby("province_code").rows.sum()
    if poor := [code for code in shares.index[shares > _NOTICEABLE_SHARE_OF_A_PROVINCE] if code in provinces()]:
        part = Figure(_NOTICEABLE_SHARE_OF_A_PROVINCE, ".0%")
        found.append(_("Over %(share)s of the rows are unclassified in %(places)s.", share=part, places=listed(poor)))
    if not _USUAL_ROWS[0] <= tally.rows <= _USUAL_ROWS[1]:
        doubt = _("it may be only a part of it") if tally.rows < _USUAL_ROWS[0] else _("it may hold vehicles twice")
        said = {"count": rounded(tally.rows), "doubt": doubt}
        found.append(_("It has %(count)s rows, and Spain's census about 38 million: %(doubt)s.", **said))
    if absent := [column for column in columns.COLUMNS if column not in source.header.positions]:
        found.append(_("These columns are absent, and taken as blank: %(names)s.", names=joined(absent)))
    if source.other_members:
        found.append(_("Not a census, and not read, in the same zip: %(names)s.", names=joined(source.other_members)))
    for about, problem in _findings(source, tally).items():
        if _is_noticeable(about, tally):
            found.append(joined([sentences(problem.column or _("It"), problem.cause), problem.fix], ". "))
    return found
