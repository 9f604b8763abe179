"""Kilometres driven, at the finest detail that the inputs give: N · RM in the road wear sheet's equations."""

import pandas as pd

from inventory_assets.lineage.ledger import Ledger
from inventory_assets.lineage.traced import Traced
from inventory_assets.methods.heavy_vehicles import NAMED
from inventory_assets.model.declarations.checks import HAS_FACTOR, MethodError
from inventory_assets.model.wording.messages import message as _

FLEET_DETAILS = ["province_code", "fuel", "segment", "euro_standard"]
DETAILS = [*FLEET_DETAILS, "driving_mode"]
KEY = ["year", "category", *DETAILS]

_PERIOD = ["year", "category"]


def kilometres(mileage: pd.DataFrame, fleet: pd.DataFrame, ledger: Ledger, by_registration: bool) -> Traced:
    """Fleet times mean mileage. A total mileage is that product already, and is taken as it is.

    Vehicles do not drive only where they are registered, so a mean that names no province gives national mileage,
    unless the project shares its mileage `by_registration` anyway.
    """
    given, is_mean = Traced.read(mileage, ledger, *KEY), (mileage.quantity == "mean_mileage_km").to_numpy()
    if not is_mean.any():
        return given
    means, vehicles, products = given.where(is_mean), Traced.read(fleet, ledger, *KEY[:-1]), []
    vehicles = vehicles.with_key(is_national=vehicles.rows.province_code == "")
    for needed, periods in _fleets_to_use(means, vehicles).groupby(FLEET_DETAILS):
        details = [name for name, is_needed in zip(FLEET_DETAILS, needed, strict=True) if is_needed]
        fleets = vehicles.look_up_all(periods[[*_PERIOD, "is_national"]])
        if "province_code" not in details and not by_registration:
            label = _("fleet of %(vehicles)s in {year}", vehicles=NAMED)
            fleets = fleets.with_key(province_code="").sum(fleets.key, label)
        per_vehicle = means.look_up_all(periods[_PERIOD]).by(*_PERIOD, *details, "driving_mode")
        km = fleets.times(per_vehicle, label=_("vehicles times mean mileage"), unit="km")
        _refuse_uncovered(fleets, km, details)
        products.append(km.known().by(*KEY))
    return given.where(~is_mean).and_rows(*products)


def _fleets_to_use(means: Traced, vehicles: Traced) -> pd.DataFrame:
    """For each year and category, the details of its mean mileage and the fleet that has them all.

    The national fleet comes first, because it is in the inventory's own classes. With no fleet, mileage is unknown.
    """

    def stated(table: Traced, by: list[str], how: str) -> pd.DataFrame:
        return (table.rows[FLEET_DETAILS] != "").groupby([table.rows[name] for name in by]).agg(how).reset_index()

    offered = stated(vehicles, [*_PERIOD, "is_national"], "all")
    pairs = stated(means, _PERIOD, "any").merge(offered, on=_PERIOD, suffixes=("", "_in_fleet"))
    in_fleet = pairs[[f"{name}_in_fleet" for name in FLEET_DETAILS]].set_axis(FLEET_DETAILS, axis=1)
    pairs["serves"] = (in_fleet | ~pairs[FLEET_DETAILS]).all(axis=1)
    best = pairs.sort_values(["serves", "is_national"]).drop_duplicates(_PERIOD, keep="last")
    for row in best[~best.serves].itertuples():
        needed = ", ".join(name for name in FLEET_DETAILS if getattr(row, name))
        cause = f"The mean mileage of {row.category} in {row.year} is by {needed}, but its fleet is not"
        raise MethodError(HAS_FACTOR, f"{cause}. Add that fleet.")
    return best


def _refuse_uncovered(fleets: Traced, km: Traced, details: list[str]) -> None:
    uncovered = fleets.look_up(km.rows.loc[km.rows.value.isna(), fleets.key])
    for row in uncovered.where(uncovered.rows.value > 0).rows.itertuples():
        lacking = ", ".join(getattr(row, name) for name in details)
        cause = f"The mean mileage of {row.category} in {row.year} lacks {lacking}, which has vehicles"
        raise MethodError(HAS_FACTOR, f"{cause}. Add it under mileage/.")
