"""Leave only traffic counts that are whole and do not overlap, so that they can be added up."""

import pandas as pd

from inventory_assets.ingest.merging.coverage import ownerless_counts, partial_networks
from inventory_assets.ingest.merging.vintages import problem_at
from inventory_assets.model.declarations.datasets import DAYS_COUNTED
from inventory_assets.model.errors import Problem
from inventory_assets.model.names.provinces import provinces
from inventory_assets.model.wording.messages import message as _
from inventory_assets.model.wording.text import figure, first_few

_PLACE = ["year", "province_code"]
_NETWORK = [*_PLACE, "owner"]
_COUNT = [*_NETWORK, "section"]
_YEARLY = ["traffic_km", "heavy_traffic_km"]
_DAILY = ["daily_vehicles", "daily_heavy"]
_BY_LENGTH = ["length_km", *_DAILY]
_ROUNDING = 0.02
"""Two statements of one figure may differ by this much: lengths are rounded, and a year may have 366 days."""
_SHOWN = 200


def distinct_counts(
    rows: pd.DataFrame, read: pd.DataFrame, whole: set[str], notices: dict[str, list[str]], problems: list[Problem]
) -> pd.DataFrame:
    """`rows` are the newest value of each key, of all that was `read`.

    `whole` are the files that say they cover their networks. `notices` are each file's, to add to.
    """
    if rows.empty:
        return rows
    rows = _one_form(rows, problems)
    counts = _counts(rows)
    form = "Give traffic_km and heavy_traffic_km, or length_km, daily_vehicles and daily_heavy."
    form += " Heavy vehicles may be a percentage, which a recipe calls heavy_share."
    for count in counts[counts[_YEARLY].isna().any(axis="columns")].head(_SHOWN).itertuples():
        needed = _YEARLY if rows.quantity[count.label] in _YEARLY else _BY_LENGTH
        lacking = " and ".join(name for name in needed if name not in count.given)
        problems.append(problem_at(rows.loc[count.label], f"is part of a count that lacks {lacking}", form))
    for label in counts.label[counts.heavy_traffic_km > counts.traffic_km].head(_SHOWN):
        fix = "Heavy vehicles are a part of all vehicles: check the columns and their units."
        problems.append(problem_at(rows.loc[label], "is part of a count with more heavy traffic than traffic", fix))
    standing = _one_level(counts, rows, problems)
    _note_mixed_vintages(standing, rows, notices)
    problems += ownerless_counts(standing, rows)
    if not problems:
        replaced = pd.concat([counts.drop(standing.index), _revised_totals(read, rows)], ignore_index=True)
        replaced = replaced[(replaced.section != "") | ~replaced.duplicated(_COUNT)]
        problems += partial_networks(standing, replaced, read, whole, notices)
    return rows[rows.set_index(_COUNT).index.isin(standing.set_index(_COUNT).index)]


def _revised_totals(read: pd.DataFrame, rows: pd.DataFrame) -> pd.DataFrame:
    """As counts, newest first: the totals that a newer vintage's total replaces."""
    old = read[~read.index.isin(rows.index) & (read.section == "") & (read.quantity == "traffic_km")]
    old = old.dropna(subset="value").sort_values("vintage", ascending=False)
    return old[[*_COUNT, "vintage"]].assign(traffic_km=old.value, length_km=float("nan"), label=old.index)


def _values(rows: pd.DataFrame) -> pd.DataFrame:
    """A row for each count and a column for each quantity."""
    values = rows.astype({"quantity": str}).set_index([*_COUNT, "quantity"]).value.unstack()
    return values.reindex(columns=[*_YEARLY, *_BY_LENGTH])


def _from_daily(values: pd.DataFrame) -> pd.DataFrame:
    return values[_DAILY].mul(values.length_km * DAYS_COUNTED, axis="index").set_axis(_YEARLY, axis="columns")


def _counts(rows: pd.DataFrame) -> pd.DataFrame:
    """Each count's vehicle-km, with the label of a row to blame."""
    values = _values(rows)
    newest_first = rows.assign(label=rows.index, given=rows.quantity.astype(str) + " ").sort_values(
        "vintage", ascending=False, kind="stable"
    )
    about = newest_first.groupby(_COUNT).agg({"label": "first", "vintage": "max", "given": "sum"})
    about["given"] = about.given.str.split()
    return values[_YEARLY].fillna(_from_daily(values)).join([values.length_km, about]).reset_index()


def _one_form(rows: pd.DataFrame, problems: list[Problem]) -> pd.DataFrame:
    """Where a count has both vehicle-km and daily vehicles, the newer stands; equally new, they must agree."""
    yearly, count = rows.quantity.isin(_YEARLY), [rows[name] for name in _COUNT]
    of_yearly, of_daily = (
        rows.vintage.where(form, -1).groupby(count).transform("max") for form in (yearly, rows.quantity.isin(_DAILY))
    )
    twice = rows[yearly & (of_yearly == of_daily)]
    implied = _from_daily(_values(rows)).stack().reindex(twice.set_index([*_COUNT, "quantity"]).index).to_numpy()
    twice = twice.assign(implied=implied)
    for _key, row in twice[(twice.value - twice.implied).abs() > twice.value * _ROUNDING].head(_SHOWN).iterrows():
        cause = f"is {figure(row.value)} km, but the length and daily vehicles make {figure(row.implied)}"
        problems.append(problem_at(row, cause, "Check the units, or keep one of the two."))
    return rows[yearly == ((of_yearly >= of_daily) & (of_yearly >= 0))]


def _one_level(counts: pd.DataFrame, rows: pd.DataFrame, problems: list[Problem]) -> pd.DataFrame:
    """Of an owner's total and its sections, the newer counts. Equally new, they must agree, and the sections count."""
    is_total = counts.section == ""
    sections = counts[~is_total].sort_values("vintage").groupby(_NETWORK)
    sums = sections.agg({"traffic_km": "sum", "heavy_traffic_km": "sum", "vintage": "max", "label": "last"})
    both = counts[is_total].join(sums.add_suffix("_parts"), on=_NETWORK, how="inner")
    outdated = []
    for total in both.itertuples():
        if total.vintage > total.vintage_parts:
            outdated += list(sections.groups[total.year, total.province_code, total.owner])
            continue
        outdated.append(total.Index)
        pairs = (total.traffic_km, total.traffic_km_parts), (total.heavy_traffic_km, total.heavy_traffic_km_parts)
        far = [f"{figure(new)} km, against {figure(old)}" for old, new in pairs if abs(new - old) > old * _ROUNDING]
        if far and total.vintage == total.vintage_parts:
            cause = f"is a total whose equally new sections in {rows.file[total.label_parts]} add up to {far[0]}"
            problems.append(problem_at(rows.loc[total.label], cause, "Give every section, or the total alone."))
    return counts.drop(outdated)


def _note_mixed_vintages(counts: pd.DataFrame, rows: pd.DataFrame, notices: dict[str, list[str]]) -> None:
    """Sections are matched by name, so one that a newer file renames would count twice."""
    older = counts.groupby(_NETWORK).vintage.transform("min") < counts.vintage
    added = counts[older].assign(file=rows.file[counts.label[older]].to_numpy()).drop_duplicates([*_PLACE, "file"])
    for file, some in added.groupby("file"):
        named = zip(some.province_code.map(lambda code: provinces()[code].name), some.year, strict=True)
        places = first_few([_("%(province)s in %(year)s", province=name, year=year) for name, year in named], 6)
        notice = _("Older sections count beside its own: %(places)s. Check that none overlap.", places=places)
        notices[file].append(notice)
