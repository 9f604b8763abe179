"""Traffic counts as owners publish them, turned into the quantities that the clean table keeps."""

import pandas as pd

from inventory_assets.ingest.findings import Findings
from inventory_assets.ingest.layout.labels import TOTAL
from inventory_assets.ingest.meaning.totals import rounding_slack
from inventory_assets.model.datasets import DAYS_COUNTED
from inventory_assets.model.frames import quality_flags, quality_labels
from inventory_assets.model.quality import flags
from inventory_assets.model.text import figure, first_few, fold
from inventory_assets.model.years import spans

_NETWORK = ["year", "province_code", "owner"]
_COUNT = [*_NETWORK, "section", "row_number"]
_ADDING = ["length_km", "traffic_km", "heavy_traffic_km"]
_TIMES_ITS_NEIGHBOURS = 30


def as_counts(cells: pd.DataFrame, sections: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    if cells.empty:
        return cells
    cells = cells.astype(dict.fromkeys(["quantity", "unit", "note", "column_name", "section"], "str"))
    cells = _with_derived(cells, sections, findings)
    if sections.total_of.notna().any() and not findings.problems:
        cells = _without_subtotals(cells, sections, findings)
    _warn_of_outliers(cells, sections, findings)
    return cells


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
    count = _COUNT if cells.groupby("row_number").quantity.nunique().max() > 1 else _COUNT[:-1]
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
    for (row, *network), total in cells[is_subtotal].groupby(["row_number", *_NETWORK]):
        its = pd.Series(True, parts.index)
        for name, member in zip(_NETWORK, network, strict=True):
            its &= (parts[name] == member) | (member in ("", TOTAL))
        named = parts[its & names.str.startswith(f" {fold(subtotals[row])} ") & bool(subtotals[row])]
        above, below = (parts[its & (block == subtotals.index.get_loc(row) + step)] for step in (0, 1))
        if named.empty and above.empty and not _is_summed(total, below, needs_proof=True):
            continue  # Its road has no other figure, so it counts.
        spare += list(total.index)
        if not any(_is_summed(total, some, needs_proof=named.empty) for some in (named, above, below)):
            shown = total[total.quantity.isin(_ADDING) & total.value.notna()]
            cause = f"is a subtotal that row {spans((named if len(named) else above).row_number)} does not add up to"
            fix = "Correct it or its sections. If it is a section itself, take Total out of its name."
            findings.refuse_cells(shown[:1] if len(shown) else total[:1], cause, f"{fix} `skip_rows` leaves it out.")
    if spare:
        findings.how.append(f"Checked the subtotals, and did not count them: row {spans(cells.row_number[spare])}.")
    return cells.drop(spare)


def _is_summed(total: pd.DataFrame, parts: pd.DataFrame, needs_proof: bool) -> bool:
    """Daily vehicles do not add up, so a subtotal of nothing else cannot be checked."""
    sums = parts.groupby("quantity")[["value", "last_digit"]].sum().add_suffix("_parts")
    both = total[total.quantity.isin(_ADDING) & total.value.notna()].join(sums, on="quantity", how="inner")
    agrees = (both.value - both.value_parts).abs() <= rounding_slack(
        both.value, both.last_digit + both.last_digit_parts
    )
    return bool(len(parts) and agrees.all() and (len(both) or not needs_proof))


def _warn_of_outliers(cells: pd.DataFrame, sections: pd.DataFrame, findings: Findings) -> None:
    """A mistyped digit on one section can outweigh a whole province."""
    values = cells[cells.section != TOTAL].groupby([*_COUNT, "quantity"]).value.sum(min_count=1).unstack()
    values = values.reindex(columns=["daily_vehicles", *_ADDING]).reset_index()
    counts = values.join(sections[["road", "from_km"]], on="row_number")
    counts["daily"] = counts.daily_vehicles.fillna(counts.traffic_km / counts.length_km / DAYS_COUNTED)
    counts = counts[(counts.road != "") & (counts.daily > 0)].sort_values(["from_km", "row_number"])
    along = counts.groupby([*_NETWORK, "road"]).daily
    counts["beside"] = pd.concat([along.shift(1), along.shift(-1)], axis="columns").max(axis="columns")
    found = [
        f"{one.section!r} in row {one.row_number} has {figure(one.daily)} vehicles a day, beside {figure(one.beside)}"
        for one in counts[counts.daily >= counts.beside * _TIMES_ITS_NEIGHBOURS].itertuples()
    ]
    if found:
        cause = f"{_TIMES_ITS_NEIGHBOURS} times the traffic of their neighbours"
        findings.notices.append(f"Check the sections with {cause}: {first_few(found, 4)}.")
