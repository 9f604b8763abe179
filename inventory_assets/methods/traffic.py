"""Kilometres driven, at the finest detail that the inputs give."""

from collections.abc import Iterator

import pandas as pd

from inventory_assets.model.checks import HAS_FACTOR, MethodError
from inventory_assets.model.frames import quality_flags, sort_by, stack
from inventory_assets.model.ledger import Ledger, Values

FLEET_DETAILS = ["province_code", "fuel", "segment", "euro_standard"]
KEY = ["year", "category", *FLEET_DETAILS, "driving_mode"]


def values_of(rows: pd.DataFrame, suffix: str = "") -> Values:
    return Values(*(rows[name + suffix].to_numpy() for name in ("value_id", "value", "flags")))


def kilometres(mileage: pd.DataFrame, fleet: pd.DataFrame, ledger: Ledger) -> pd.DataFrame:
    """Fleet times mean mileage. A total mileage is that product already, and is taken as it is."""
    rows = operands(mileage, KEY)
    is_mean = (mileage.quantity == "mean_mileage_km").to_numpy()
    if not is_mean.any():
        return rows
    products = list(_times_fleet(rows[is_mean], operands(fleet, KEY[:-1]), ledger))
    joined = stack([rows[~is_mean], *products])
    return sort_by(joined.astype(dict.fromkeys(KEY[1:], "str")).astype(dict.fromkeys(KEY[1:], "category")), KEY)


def operands(rows: pd.DataFrame, key: list[str]) -> pd.DataFrame:
    return rows[[*key, "value", "value_id"]].assign(flags=quality_flags(rows.quality))


def _times_fleet(means: pd.DataFrame, fleet: pd.DataFrame, ledger: Ledger) -> Iterator[pd.DataFrame]:
    fleets = dict(iter(fleet.groupby(["year", "category"])))
    for (year, category), rows in means.groupby(["year", "category"]):
        if (year, category) not in fleets:
            continue  # No fleet, so the mileage is unknown.
        about = f"The mean mileage of {category} in {year}"
        needed = [name for name in FLEET_DETAILS if (rows[name] != "").any()]
        registered = fleets[year, category]
        # The national fleet comes first, because it is in the inventory's own classes.
        sets = (registered[registered.province_code == ""], registered[registered.province_code != ""])
        usable = next((one for one in sets if len(one) and (one[needed] != "").all(axis=None)), None)
        if usable is None:
            raise MethodError(HAS_FACTOR, f"{about} is by {', '.join(needed)}, but its fleet is not. Add that fleet.")
        per_vehicle = rows[[*needed, "year", "driving_mode", "value", "value_id", "flags"]]
        pairs = usable.merge(per_vehicle, on=["year", *needed], suffixes=("", "_km"))
        unmatched = usable[~usable.value_id.isin(pairs.value_id) & (usable.value > 0)]
        if len(unmatched):
            lacking = ", ".join(unmatched[needed].iloc[0])
            raise MethodError(HAS_FACTOR, f"{about} lacks {lacking}, which has vehicles. Add it under mileage/.")
        if len(pairs):
            km = ledger.products("vehicles times mean mileage", "km", values_of(pairs), values_of(pairs, "_km"))
            yield pairs[KEY].assign(value=km.values, value_id=km.ids, flags=km.flags)
