"""Within one sheet: add up breakdowns, check total rows against their parts, and refuse repeats."""

import numpy as np
import pandas as pd

from inventory_assets.ingest.findings import Findings
from inventory_assets.ingest.layout.labels import TOTAL
from inventory_assets.ingest.meaning.adding import warn_of_unnamed_totals
from inventory_assets.lineage.frames import quality_flags, quality_labels
from inventory_assets.lineage.places import first_spans
from inventory_assets.model.declarations.datasets import (
    BY_COMMUNITY,
    DRIVING_PATTERN,
    FLEET,
    ROAD_LENGTH,
    TRAFFIC_COUNTS,
)
from inventory_assets.model.declarations.raw_table import RawTable
from inventory_assets.model.names.provinces import REGION, members, provinces, provinces_in
from inventory_assets.model.names.vocabulary import ALL_VEHICLES, OWNERS, VEHICLE_CATEGORIES
from inventory_assets.model.wording.messages import message as _
from inventory_assets.model.wording.messages import sentences
from inventory_assets.model.wording.text import figure
from inventory_assets.model.years import spans

_MEND_TOTAL = "Correct the total or its parts; a part may be missing or misread."
_HOLE = _("is a missing part of a sum")
_UNDIVIDED = _("is for an autonomous community, without its provinces")
_NEARLY_ALL = 0.95


def rounding_slack(total: pd.Series, last_digits: pd.Series) -> pd.Series:
    """How far a total may be from the sum of its parts: half of each one's last digit, within reason."""
    return np.minimum(last_digits / 2, abs(total) * 0.02 + 1) + abs(total) * 1e-12


def settle(cells: pd.DataFrame, table: RawTable, findings: Findings) -> pd.DataFrame:
    """One row per key, and none for a total."""
    cells = _without_repeats(cells, table, findings)
    if table.levels_compete and not all(measure.adds_up for measure in table.measures):
        cells = _without_needless_means(cells, table, findings)
    if (is_split := cells.of_total_row & (cells.part != 0)).any():
        totals = _sum_parts(cells[is_split], table, findings).assign(part=0)
        cells = pd.concat([cells[~is_split], totals]).sort_index()
    if cells.part.any():
        cells = _sum_parts(cells, table, findings)
    if table is FLEET:
        cells = _keep_all_vehicles(cells, findings)
    if "province_code" in cells:
        cells = _check_communities(cells, table, findings)
    return _check_totals(cells, table, findings)


def _without_repeats(cells: pd.DataFrame, table: RawTable, findings: Findings) -> pd.DataFrame:
    key = [*table.key, "part"]
    repeated = cells.duplicated(key, keep=False)
    if not repeated.any():
        return cells
    content = [*key, "value", "unit", "remark", *(attribute.name for attribute in table.attributes)]
    distinct = cells[repeated].drop_duplicates(content)
    # A blank line for a key that also has a value says nothing, unless it is another part of it.
    valued = distinct.groupby([*key, "remark"]).value.transform("count") > 0
    distinct = distinct[distinct.value.notna() | ~valued]
    first = distinct.groupby(key)[["row_number", "column_name", "as_written"]].transform("first")
    clashing = distinct.duplicated(key)
    for cell, other in zip(distinct[clashing].itertuples(), first[clashing].itertuples(), strict=True):
        where = f"row {other.row_number}" if other.row_number != cell.row_number else f"column {other.column_name!r}"
        cause = f"is a second value for what {where} gives" + (f" as {other.as_written!r}" if other.as_written else "")
        fix = "Keep one of them, or add the column that tells them apart."
        fix += " A recipe chooses rows with `where`, and sums parts of one figure with `add_up`." * bool(
            findings.recipe
        )
        fix += ' In `columns`, one that tells carriageways apart means "section".' * (table is TRAFFIC_COUNTS)
        findings.refuse_layout(cause, fix, cell.row_number, cell.column_name, cell.as_written)
    if findings.is_users_recipe and len(
        again := cells[repeated & cells.value.notna()].drop(distinct.index, errors="ignore")
    ):
        rows = first_spans(again.row_number, 6)
        findings.notices.append(_("Counted once what is repeated in row %(rows)s.", rows=rows))
    return pd.concat([cells[~repeated], distinct[~clashing]]).sort_index()


def _without_needless_means(cells: pd.DataFrame, table: RawTable, findings: Findings) -> pd.DataFrame:
    """COPERT gives a row's total beside its mean."""
    is_mean = cells.quantity.isin([measure.name for measure in table.measures if not measure.adds_up])
    if not is_mean.any() or is_mean.all():
        return cells
    row = cells.groupby(["row_number", *(dimension.name for dimension in table.dimensions)]).ngroup()
    needless = is_mean & row.isin(row[~is_mean & cells.value.notna()])
    if needless.any():
        findings.how.append("Where a row has both a total and a mean, used the total.")
    return cells[~needless]


def _sum_parts(cells: pd.DataFrame, table: RawTable, findings: Findings) -> pd.DataFrame:
    parts = cells[cells.part != 0]
    holes = parts[parts.value.isna() & (parts.groupby(table.key).value.transform("count") > 0)]
    if len(holes) and (rest := findings.without_incomplete_years(cells, holes, _HOLE)) is not None:
        return _sum_parts(rest, table, findings)
    findings.refuse_cells(holes, _HOLE, "Write 0 if there is none; otherwise give the figure.")
    groups, summed = parts.groupby(table.key, sort=False), parts.loc[~parts.duplicated(table.key)].copy()
    findings.refuse_cells(summed[groups.unit.nunique().to_numpy() > 1], "is added to another unit", "Correct one.")
    # Means, factors and axles of two parts do not add up. Shares of one category's mileage do, and so does
    # whatever a recipe adds across one row.
    adds = summed.quantity.isin([m.name for m in table.measures if m.adds_up]) & (
        summed.added | (table.additive or table is DRIVING_PATTERN)
    )
    adds |= summed.added & (groups.row_number.nunique().to_numpy() == 1)
    cause, fix = "is for one of several parts whose figures differ and cannot be added", "Give totals, or one figure."
    findings.refuse_cells(summed[~adds & (groups.value.nunique().to_numpy() > 1)], cause, fix)
    summed["parts"] = groups.size().to_numpy()
    several = (summed.parts > 1) & adds
    summed["value"] = summed.value.mask(adds, groups.value.sum(skipna=False).round(9).to_numpy())
    summed["last_digit"] = groups.last_digit.sum().to_numpy()
    summed["summed_rows"] = np.where(several, groups.row_number.agg(lambda rows: spans(rows.tolist())), "")
    summed["as_written"] = summed.as_written.mask(several, "")
    labels = pd.Series(quality_flags(parts.quality), parts.index).groupby(groups.ngroup())
    summed["quality"] = quality_labels(labels.agg(np.bitwise_or.reduce).to_numpy())
    wholes = cells[cells.part == 0].assign(summed_rows="")
    if summed.added.any():
        warn_of_unnamed_totals(parts, table.key, findings)
        columns = groups.column_name.unique().map(" + ".join).to_numpy()
        summed["column_name"] = summed.column_name.astype("str").mask(summed.added, columns)
        wholes = _beside_sums(wholes, summed[summed.added & adds & summed.value.notna()], table, findings)
    return pd.concat([wholes, summed]).sort_values("value").drop_duplicates(table.key).sort_index()


def _beside_sums(wholes: pd.DataFrame, sums: pd.DataFrame, table: RawTable, findings: Findings) -> pd.DataFrame:
    """Check what a recipe adds up against the file's own totals, and against the number of parts in other years."""
    if "year" in sums:
        most = sums.groupby([name for name in table.key if name != "year"]).parts.transform("max")
        if len(few := sums[sums.parts < most * _NEARLY_ALL]):
            short, long = (
                spans(int(year) for year in some.year if year.isdigit()) for some in (few, sums.drop(few.index))
            )
            differ = _("%(short)s adds up fewer parts than %(long)s.", short=short, long=long)
            findings.notices.append(
                sentences(differ, _("Check that each year has every part, and no total among them."))
            )
    return wholes[~_compare(wholes, sums, table.key, findings, None)]


def _compare(
    totals: pd.DataFrame, parts: pd.DataFrame, on: list[str], findings: Findings, needs: tuple[str, int] | None
) -> np.ndarray:
    """Refuse totals that differ from their parts' sum, and say which totals have parts at all.

    With fewer than `needs` members of a column, or a part missing, a total need only cover its parts.
    """
    on = on or ["everything"]
    parts = parts.assign(everything=0, gaps=parts.value.isna(), members=parts[needs[0]] if needs else 0)
    sums = parts.groupby(on).agg(
        parts_sum=("value", "sum"),
        known=("value", "count"),
        digits=("last_digit", "sum"),
        gaps=("gaps", "any"),
        members=("members", "nunique"),
    )
    both = totals.assign(everything=0).join(sums, on=on)
    slack = rounding_slack(both.value, both.digits + both.last_digit)
    partial = both.gaps.eq(True) | (both.members < (needs[1] if needs else 0))
    excess = both.value - both.parts_sum
    for cell in both[(excess < -slack) | ((excess > slack) & ~partial)].itertuples():
        cause = f"is a total, but its parts add up to {figure(cell.parts_sum / cell.scale, 12)}"
        findings.refuse(cause, _MEND_TOTAL, cell.row_number, cell.column_name, cell.as_written)
    return (both.known > 0).to_numpy()


def _keep_all_vehicles(cells: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    """DGT's total also counts classes that it does not list, so it is a figure in its own right."""
    is_total = cells.category == TOTAL
    if not is_total.any():
        return cells
    on = [name for name in FLEET.key if name != "category"]
    parts = cells[~is_total & (cells.category != ALL_VEHICLES)]
    inventory_classes = parts.category.isin(VEHICLE_CATEGORIES).all()
    _compare(cells[is_total], parts, on, findings, ("category", 6 if inventory_classes else 99))
    by_province = (cells.province_code != "") & (cells.year != "")
    cells = cells.assign(category=cells.category.astype("str").mask(is_total & by_province, ALL_VEHICLES))
    return cells[~is_total | by_province]


def _check_communities(cells: pd.DataFrame, table: RawTable, findings: Findings) -> pd.DataFrame:
    regions = [place for place in cells.province_code.unique() if place.startswith(REGION)]
    if not regions:
        return cells
    on = [name for name in table.key if name != "province_code"]
    rest, undivided = [cells[~cells.province_code.isin(regions)]], []
    for region in regions:
        inside = members(region.removeprefix(REGION))
        totals, parts = cells[cells.province_code == region], cells[cells.province_code.isin(inside)]
        adding = [measure.name for measure in table.measures if measure.adds_up]
        totals = totals[totals.quantity.isin(adding) & totals.value.notna()]
        alone = totals[~_compare(totals, parts, on, findings, ("province_code", len(inside)))] if len(parts) else totals
        _warn_of_idle_totals(totals.drop(alone.index), parts, on, inside, findings)
        if len(inside) == 1:
            rest.append(alone.assign(province_code=inside[0]))
        elif table.name in BY_COMMUNITY:
            rest.append(alone)
        else:
            undivided.append(alone)
    cells, cause = pd.concat(rest), "is for an autonomous community"
    if len(kept := cells[cells.province_code.isin(regions)]):
        years = spans(int(year) for year in kept.year.unique() if year.isdigit())
        findings.how.append(f"Communities without their provinces, in {years}: a build divides their totals.")
    if undivided and len(alone := pd.concat(undivided)):
        others = findings.without_incomplete_years(cells, alone, _UNDIVIDED)
        findings.refuse_cells(alone if others is None else alone[:0], cause, "Give its provinces.")
        cells = cells if others is None else others
    return cells.sort_values("value").drop_duplicates(table.key).sort_index()


def _warn_of_idle_totals(
    totals: pd.DataFrame, parts: pd.DataFrame, on: list[str], inside: list[str], findings: Findings
) -> None:
    """Beside only some of its provinces, a total is neither used nor checked."""
    if totals.empty:
        return
    given = parts[parts.value.notna()].groupby(on).province_code.nunique().rename("given")
    if len(idle := totals[totals.join(given, on=on).given < len(inside)]):
        said = _(
            "The total of %(community)s in row %(rows)s is not used, as the file has some of its provinces too. "
            "Give all of them, or the total alone.",
            community=provinces()[inside[0]].region,
            rows=first_spans(idle.row_number, 6),
        )
        findings.notices.append(said)


def _check_totals(cells: pd.DataFrame, table: RawTable, findings: Findings) -> pd.DataFrame:
    starred = cells[table.key] == TOTAL
    is_total = starred.any(axis=1)
    if not is_total.any():
        return cells
    parts, totals = cells[~is_total], cells[is_total & cells.value.notna()]
    details = {dimension.name for dimension in table.details}
    summed_over = (totals[table.key] == TOTAL) | (totals[table.key] == "")
    patterns = sorted(summed_over.groupby(table.key).groups.items(), key=lambda pattern: sum(pattern[0]))
    for pattern, at in patterns:
        rows = totals.loc[at]
        across = [name for name, summed in zip(table.key, pattern, strict=True) if summed]
        on = [name for name in table.key if name not in across]
        adds = table.additive & ~rows.quantity.isin([m.name for m in table.measures if not m.adds_up])
        needs = None
        if "province_code" in across and (parts.province_code != "").any() and table is not ROAD_LENGTH:
            by_community = {place for place in parts.province_code.unique() if place.startswith(REGION)}
            needs = ("province_code", len(provinces()) - sum(len(provinces_in(one)) - 1 for one in by_community))
        elif across == ["owner"] and parts.owner.nunique() < len(OWNERS):
            needs = ("owner", len(OWNERS))
        has_parts = _compare(rows.assign(value=rows.value.where(adds)), parts, on, findings, needs)
        if needs and needs[0] == "owner":  # Beside some owners only, the total is the figure for all roads.
            has_parts = np.zeros(len(rows), dtype=bool)
        if details.issuperset(across):  # Nothing finer is given, so the total is the figure itself.
            parts = pd.concat([parts, rows[~has_parts].assign(**dict.fromkeys(across, ""))])
        elif table.additive:
            cause = "is a total whose parts are not in the file"
            fix = "Give the parts. If a blank in its row repeats the label above it, list that column in `fill_down`."
            findings.refuse_cells(rows[~has_parts & adds & (rows.value > 0)], cause, fix)
    return parts.sort_values("value").drop_duplicates(table.key).sort_index()
