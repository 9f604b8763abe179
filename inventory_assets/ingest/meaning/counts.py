"""Traffic counts as owners publish them, turned into the quantities that the clean table keeps."""

import pandas as pd

from inventory_assets.ingest.findings import Findings
from inventory_assets.ingest.layout.labels import TOTAL
from inventory_assets.ingest.meaning.count_doubts import ADDING, COUNT, NETWORK, warn_of_doubtful_sections
from inventory_assets.ingest.meaning.sections import ROAD_NAME
from inventory_assets.ingest.meaning.totals import rounding_slack
from inventory_assets.lineage.frames import quality_flags, quality_labels
from inventory_assets.model.names.quality import flags
from inventory_assets.model.wording.text import fold
from inventory_assets.model.years import spans


def as_counts(cells: pd.DataFrame, sections: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    if cells.empty:
        return cells
    cells = cells.astype(dict.fromkeys(["quantity", "unit", "note", "column_name", "section"], "str"))
    _refuse_lengths_in_metres(cells, sections, findings)
    cells = _with_derived(cells, sections, findings)
    if sections.total_of.notna().any() and not findings.problems:
        cells = _without_subtotals(cells, sections, findings)
    warn_of_doubtful_sections(cells, sections, findings)
    return cells


def _refuse_lengths_in_metres(cells: pd.DataFrame, sections: pd.DataFrame, findings: Findings) -> None:
    """Posts are often a little off, so only a length that is about a thousand times their distance is a slip."""
    lengths = cells[cells.quantity == "length_km"]
    times = lengths.value / lengths.row_number.map((sections.to_km - sections.from_km).abs())
    if findings.raw.options.check_range:
        fix = 'If it is in metres, give the column the unit "m" in `units`.'
        findings.refuse_cells(
            lengths[times.between(800, 1250)], "is a thousand times the distance between its posts", fix
        )


def _with_derived(cells: pd.DataFrame, sections: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    """A quantity is worked out from others only for a count that does not give it."""
    shares = cells[(cells.quantity == "heavy_share") & cells.value.notna()]
    if len(shares) and 0 < shares.value.max() <= 0.01 and shares.scale.max() < 1 and findings.raw.options.check_range:
        fix = 'If they are fractions of 1, give the column the unit "fraction" in `units`. If not, '
        cause = "is in a column of percentages that are all under 1 %"
        findings.refuse_cells(shares[:1], cause, f"{fix}{findings.raw.setting('check_range', False)}.")
    fix = "Write it as a fraction of 1, or put % in the header."
    findings.refuse_cells(shares[shares.value > 1], "is a share of more than all the traffic", fix)
    # Where a column says which quantity a row holds, a count takes several rows.
    count = COUNT if cells.groupby("row_number").quantity.nunique().max() > 1 else COUNT[:-1]
    cells = cells.assign(count=cells.groupby(count).ngroup())

    def given(quantity: str) -> pd.Series:
        found = cells[(cells.quantity == quantity) & cells.value.notna()].drop_duplicates(["count", "position"])
        found = found[found.added | ~found.duplicated("count")]
        return cells["count"].map(found.groupby("count").value.sum())

    def derive(quantity: str, unit: str, source: str, value: pd.Series, how: str) -> pd.DataFrame:
        new = cells[(cells.quantity == source) & value.notna() & given(quantity).isna()].drop_duplicates("count")
        if new.empty:
            return cells
        findings.how.append(f"{quantity}: {how}.")
        findings.refuse_cells(new[value[new.index] < 0], "is more than all the vehicles", "Check the columns.")
        if quantity == "length_km":
            new = new.assign(last_digit=0.001, part=0, added=False)
            new[["column_name", "as_written"]] = sections.loc[new.row_number, ["columns", "posts"]].to_numpy()
        new = new.assign(
            quantity=quantity,
            unit=unit,
            value=value[new.index].round(9),
            quality=quality_labels(quality_flags(new.quality) | flags("derived")),
            note=[f"Worked out as {how}, from {cell!r}" for cell in map(str, new.as_written)],
            as_written="",
            scale=1.0,
        )
        blanks = (cells.quantity == quantity) & cells["count"].isin(new["count"])
        return pd.concat([cells[~blanks], new], ignore_index=True)

    both = given("daily_light") + given("daily_heavy")
    cells = derive("daily_vehicles", "count", "daily_light", both, "light plus heavy vehicles")
    length = cells.row_number.map((sections.to_km - sections.from_km).abs())
    cells = derive("length_km", "km", "daily_vehicles", length, "the distance between the kilometre posts")
    rest = given("daily_vehicles") - given("daily_light")
    cells = derive("daily_heavy", "count", "daily_light", rest, "all vehicles less the light ones")
    for heavy, unit, whole in (("daily_heavy", "count", "daily_vehicles"), ("heavy_traffic_km", "km", "traffic_km")):
        cells = derive(
            heavy, unit, "heavy_share", given(whole) * cells.value, f"{whole} times the share of heavy vehicles"
        )
    return cells[~cells.quantity.isin(["heavy_share", "daily_light"])]


def _without_subtotals(cells: pd.DataFrame, sections: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    """A subtotal is checked against the sections that bear its name, or else against the rows above or below it."""
    subtotals = sections.total_of.dropna()
    is_subtotal = cells.row_number.isin(subtotals.index)
    parts = cells[~is_subtotal & (cells.section != TOTAL)]
    names = " " + (parts.row_number.map(sections.road) + " " + parts.section).map(fold) + " "
    block = subtotals.index.searchsorted(parts.row_number)
    spare = []
    for (row, *network), total in cells[is_subtotal].groupby(["row_number", *NETWORK]):
        its = pd.Series(True, parts.index)
        for name, member in zip(NETWORK, network, strict=True):
            its &= (parts[name] == member) | (member in ("", TOTAL))
        named = parts[its & names.str.startswith(f" {fold(subtotals[row])} ") & bool(subtotals[row])]
        above, below = (parts[its & (block == subtotals.index.get_loc(row) + step)] for step in (0, 1))
        of_other_roads = ROAD_NAME.fullmatch(subtotals[row]) and (above.row_number.map(sections.road) != "").all()
        is_alone = named.empty and (above.empty or of_other_roads)
        if is_alone and not any(_is_summed(total, some, needs_proof=True) for some in (above, below)):
            findings.how.append(f"Counted the total in row {row}, as its road has no other row.")
            continue
        spare += list(total.index)
        if not any(_is_summed(total, some, needs_proof=named.empty) for some in (named, above, below)):
            shown = total[total.value.notna()]
            cause = f"is a subtotal that row {spans((named if len(named) else above).row_number)} does not add up to"
            fix = "Correct it or its sections. If it is a section itself, take Total out of its name."
            findings.refuse_cells(shown[:1] if len(shown) else total[:1], cause, f"{fix} `skip_rows` leaves it out.")
    if spare:
        findings.how.append(f"Checked the subtotals, and did not count them: row {spans(cells.row_number[spare])}.")
    return cells.drop(spare)


def _is_summed(total: pd.DataFrame, parts: pd.DataFrame, needs_proof: bool) -> bool:
    """A subtotal's daily vehicles are some mean of its sections', or their sum. They alone prove nothing."""
    sums = parts.groupby("quantity").agg(
        of_parts=("value", "sum"), digits=("last_digit", "sum"), least=("value", "min"), most=("value", "max")
    )
    both = total[total.value.notna()].join(sums, on="quantity", how="inner")
    adds, slack = both.quantity.isin(ADDING), rounding_slack(both.value, both.last_digit + both.digits)
    agrees = (both.value - both.of_parts).abs() <= slack
    agrees |= ~adds & both.value.between(both.least - slack, both.most + slack)
    return bool(len(parts) and agrees.all() and (adds.any() or not needs_proof))
