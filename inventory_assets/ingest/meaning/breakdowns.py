"""Of a split that the table does not keep, use the whole: its total, or else parts that are known to make it up."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from inventory_assets.ingest.findings import MAX_PROBLEMS, Findings
from inventory_assets.ingest.layout import aspects, labels
from inventory_assets.ingest.layout.aspects import Aspect
from inventory_assets.ingest.layout.roles import Layout
from inventory_assets.ingest.meaning.values import categorical
from inventory_assets.ingest.opening.columns import Column
from inventory_assets.ingest.opening.numbers import is_missing
from inventory_assets.model.declarations.datasets import ASPHALT_PRODUCTION, MILEAGE, OTHER_ACTIVITY, ROOFING_PRODUCTION
from inventory_assets.model.names.provinces import is_coded_province, provinces
from inventory_assets.model.names.vocabulary import PROVINCE, YEAR, Dimension, find_day, spoken
from inventory_assets.model.wording.messages import joined, sentences
from inventory_assets.model.wording.messages import message as _
from inventory_assets.model.wording.text import fold
from inventory_assets.model.years import spans

_PLAIN_TOTAL = re.compile(
    r"|t|(00 )?total(es)?( general| poblacion)?|all|tod[oa]s|(ambos|both) sex[oe]s|"
    r"(total|all|tod[oa]s l[oa]s) (sex|nacionalidad|nationalit|pais|countr|lugar)\w*( de nacimiento)?"
)
_SEX_LETTERS = ({"h", "m"}, {"v", "m"}, {"m", "f"}, {"1", "6"}, {"1", "2"})
_NOT_STATED = {"no consta", "desconocido", "unknown", "unk"}
_FLOWS = (ASPHALT_PRODUCTION, ROOFING_PRODUCTION, OTHER_ACTIVITY, MILEAGE)
_NO_SPLITS_OF_A_PLACE = (aspects.PLACE, aspects.REMARK, aspects.ROAD_TYPE, aspects.COUNTRY)
_DAYS = {"01-01": _("1 January"), "12-31": _("31 December")}


@dataclass(frozen=True)
class Breakdown:
    by: Aspect | Dimension
    """A dimension splits its members by date, or into parts such as islands."""
    header: str
    """Of its column; empty where its members name the columns of values."""
    written: Column

    @property
    def what(self) -> str:
        return spoken(self.by.name)


def wholes(cells: pd.DataFrame, breakdowns: list[Breakdown], layout: Layout, findings: Findings) -> pd.DataFrame:
    """The cells to use. `part` is 0 for a whole, and `remark` numbers the unknown labels."""
    identity = [
        *(dimension.name for dimension in layout.table.dimensions),
        "quantity",
        "quantity_cell",
        "measure_named",
    ]
    # Dates first, as they are other figures altogether, and then places, which leave the fewest rows.
    for breakdown in sorted(breakdowns, key=lambda one: (one.by is not YEAR, one.by is not aspects.PLACE)):
        written = breakdown.written.take(cells.index.to_numpy()).compact()
        if breakdown.by in (aspects.COUNTRY, aspects.REMARK) and _splits_provinces(cells, written):
            breakdown = replace(breakdown, by=aspects.ORIGIN)
        members = written.map(lambda text, by=breakdown.by: _member(by, text))  # type: ignore[misc]
        if not any(members.texts):
            continue
        found = pd.DataFrame({"member": categorical(members), "written": categorical(written)}, cells.index)
        if breakdown.by is YEAR:
            cells = _on_the_reference_day(cells, found.member, layout, findings)
            continue
        if isinstance(breakdown.by, Aspect) and breakdown.by.is_period and layout.table in _FLOWS:
            cells = _without_running_totals(cells, found.member, breakdown, findings)
            found = found.loc[cells.index]
        group = cells.groupby([*identity, "part"], sort=False).ngroup()
        is_total = found.member == ""
        used = is_total | ~group.isin(group[is_total])
        if passed_over := int((~used).sum()):
            name = breakdown.header or breakdown.what
            findings.how.append(f"{name}: used the total, and passed over {passed_over:,} cells of its parts.")
        parts = found.assign(group=group)[used & ~is_total]
        cells = cells[used]
        if len(parts) and breakdown.by is aspects.REMARK:
            cells = cells.assign(remark=_numbered(cells.remark, parts.member))
        elif len(parts):
            cells = _as_parts(cells, parts, breakdown, layout, findings)
    return cells.reset_index(drop=True)


def refuse_splits(breakdowns: list[Breakdown], cells: pd.DataFrame, findings: Findings) -> None:
    """Every row of a list counts, so none may be a part of another, such as a town's men."""
    for one in breakdowns:
        if isinstance(one.by, Aspect) and one.by not in _NO_SPLITS_OF_A_PLACE:
            is_part = one.written.where(lambda text, by=one.by: _member(by, text))  # type: ignore[misc]
            if is_part.any():
                at, fix = int(is_part.argmax()), "Give each place once, or choose its total with `where` in a recipe."
                findings.refuse(
                    f"splits the rows by {one.what}", fix, cells.row_number[at], one.header, one.written[at]
                )


def _without_running_totals(
    cells: pd.DataFrame, periods: pd.Series, breakdown: Breakdown, findings: Findings
) -> pd.DataFrame:
    """Beside years with all their months, the total of a year with fewer is that of the year so far."""
    given = (periods != "") & ~cells.text.map(is_missing).astype(bool)
    is_zero = given & cells.text.str.fullmatch(r"0+([.,]0*)?").astype(bool)
    if (
        empty := is_zero.groupby([cells.year, periods]).sum()
        == given.groupby([cells.year, periods]).sum().replace(0, -1)
    ).any():
        which = {
            "years": spans(int(year) for year, _period in empty.index[empty] if year.isdigit()),
            "part": breakdown.what,
        }
        findings.notices.append(_("%(years)s has a %(part)s of 0. If it is not known yet, leave it blank.", **which))
    counts = periods[given].groupby(cells.year).nunique()
    short = cells[given & cells.year.isin(counts.index[counts < len(breakdown.by.whole)])]  # type: ignore[union-attr]
    if short.empty or short.year.nunique() == len(counts):
        return cells
    cause = _("is of a year that lacks a %(part)s", part=breakdown.what)
    rest = findings.without_incomplete_years(cells, short, cause)
    return cells if rest is None else rest


def _splits_provinces(cells: pd.DataFrame, written: Column) -> bool:
    """Where a province has rows for Spain and for somewhere else, those are where its people come from."""
    spain = written.where(labels.is_nation)
    if PROVINCE.name not in cells or not spain.any():
        return False
    provincial = cells.province_code.isin(provinces()).to_numpy()
    return bool((spain & provincial).any() and (~spain & provincial & ~written.equals("")).any())


def _member(by: Aspect | Dimension, text: str) -> str:
    """Nothing for the whole."""
    folded = fold(text)
    if isinstance(by, Dimension):
        return find_day(text) if by is YEAR else folded * (folded in by.parts)
    if by.is_period:
        return "" if not text or labels.is_total(text) else by.find(text) or folded
    if by.whole:  # `Total extranjeros` is a part, and so is `España`.
        named = "Spanish" if labels.is_nation(folded.removeprefix("total ")) else by.find(folded.removeprefix("total "))
        return "" if _PLAIN_TOTAL.fullmatch(folded) or (folded == "total nacional") else named or folded
    if by is aspects.PLACE and is_coded_province(text):
        return ""
    if by is aspects.COUNTRY:
        return "" if labels.is_nation(text) or not text else folded
    if by is aspects.REMARK:
        return "" if labels.is_total(text) or labels.is_nation(text) else text or " "
    return "" if not text or labels.is_total(text) or labels.is_nation(text) else folded


def _numbered(so_far: pd.Series, members: pd.Series) -> pd.Series:
    """A number for each pair of an earlier number and a member; 0 stays where there is no member."""
    codes = members.cat.codes.astype(np.int64) + 1
    return so_far * (len(members.cat.categories) + 1) + codes.reindex(so_far.index, fill_value=0)


def _as_parts(
    cells: pd.DataFrame, parts: pd.DataFrame, breakdown: Breakdown, layout: Layout, findings: Findings
) -> pd.DataFrame:
    by = breakdown.by
    if isinstance(by, Aspect) and by.adds_up and breakdown.header:
        complete = pd.Series(parts.member.nunique() > 1 or "municipality_code" in layout.roles, parts.index)
    else:
        sets = parts.astype({"member": "str"}).groupby("group").member.agg(frozenset)
        complete = parts.group.map(sets.map(lambda members: _make_a_whole(by, members)))
    is_period = isinstance(by, Aspect) and by.is_period
    complete &= not is_period or layout.table in _FLOWS
    what = breakdown.what
    cause = _("covers only a part of the whole: not every %(part)s", part=what)
    cause = _("covers only a part of the whole: one sex only") if by is aspects.SEX else cause
    fix = "Download the table with its Total member selected."
    if isinstance(by, Dimension):
        cause, fix = _("covers only a part of its %(what)s", what=what), "Give its other parts too."
    elif not by.members or (is_period and layout.table not in _FLOWS):
        cause = _("covers only a part of the whole")
    partial = parts[~complete].join(cells[["row_number", "column_name"]])
    if (
        isinstance(by, Aspect)
        and by.whole
        and (strange := [one for one in parts.written[~complete].unique() if not by.find(one)])
    ):
        fix = f"{fix} If {strange[0]!r} is another word for a member, say which with `values` in a recipe."
    lacks_a_part = len(partial) and (isinstance(by, Dimension) or by.whole)
    if lacks_a_part and (rest := findings.without_incomplete_years(cells, cells.loc[partial.index], cause)) is not None:
        cells, partial, complete = rest, partial[:0], complete & parts.index.isin(rest.index)
    for cell in partial.head(MAX_PROBLEMS).itertuples():
        row, column = (cell.row_number, breakdown.header) if breakdown.header else (layout.header_row, cell.column_name)
        findings.refuse(cause, fix, row, column, cell.written)
    findings.count_more(len(partial) - MAX_PROBLEMS)
    if isinstance(by, Aspect) and by.whole and not is_period and complete.any():
        listed = joined(map(repr, parts.written[complete].unique()[:3]), " and ")
        findings.notices.append(
            _("There is no total of %(what)s, so %(parts)s were added up.", what=what, parts=listed)
        )
        note = cells.note.astype("str")
        cells = cells.assign(note=note.mask(cells.index.isin(parts.index) & (note == ""), f"The sum of {listed}"))
    elif complete.any():
        findings.how.append(f"{breakdown.header or what}: added up its parts.")
    added = cells.added | (cells.index.isin(parts.index) & is_period)
    return cells.assign(part=_numbered(cells.part, parts.member), added=added).drop(partial.index)


def _make_a_whole(by: Aspect | Dimension, members: frozenset[str]) -> bool:
    if isinstance(by, Aspect):
        stated = members - _NOT_STATED
        return bool(by.whole) and (stated == by.whole or (by is aspects.SEX and stated in _SEX_LETTERS))
    whole = by.parts[next(iter(members))]
    return not by.needs_every_part or members == {part for part, member in by.parts.items() if member == whole}


def _on_the_reference_day(cells: pd.DataFrame, days: pd.Series, layout: Layout, findings: Findings) -> pd.DataFrame:
    """A year that has one date keeps it, unless the file has several a year."""
    day = layout.table.reference_day
    right, name = days.isin([day, ""]), _DAYS[day]
    several = days[days != ""].groupby(cells.year).nunique().max() > 1
    others = sorted(set(cells.year[~right]) - set(cells.year[right]))
    if several and not right.any():
        findings.refuse(f"has several dates in a year, and none is {name}", "Give that date.", layout.header_row)
    elif several:
        lost = _("%(years)s has no such date, and is left out.", years=spans(map(int, others))) if others else ""
        findings.notices.append(sentences(_("Of several dates in a year, used %(day)s.", day=name), lost))
    elif others:
        years = spans(map(int, others))
        notice = _("The figures of %(years)s are not of %(day)s, the usual date.", years=years, day=name)
        findings.notices.append(notice)
    else:
        findings.how.append(f"The figures are of {name}.")
    return cells[right] if several else cells
