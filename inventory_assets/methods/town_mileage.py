"""A check of the fitted driving pattern against a series that it was not fitted to: the traffic outside towns."""

from collections.abc import Mapping

import pandas as pd

from inventory_assets.lineage.ledger import Ledger
from inventory_assets.methods.series import Series
from inventory_assets.model.configuration.settings import Settings


def town_mileage(tables: Mapping[str, pd.DataFrame], settings: Settings) -> pd.DataFrame:
    """By year, the part of all mileage `left_to_towns`, and the pattern's urban share `of_cars` and `of_all`.

    Only observed mileage is compared, and only with a pattern of its own year.
    """
    mileage = Series(tables, settings, Ledger(is_kept=False)).observed("mileage")
    total = Series.total("mileage", mileage).columns("mileage_km")[["year", "mileage_km"]]
    outside = tables["interurban_traffic"].rename(columns={"value": "interurban_km"})[["year", "interurban_km"]]
    years = total.merge(outside).set_index("year")

    pattern = tables["driving_pattern"]
    pattern = pattern.assign(share=pattern.value / pattern.groupby(["year", "category"]).value.transform("sum"))
    urban = pattern.loc[pattern.driving_mode == "urban", ["year", "category", "share"]]
    driven = mileage.columns("km").merge(urban, how="left")
    # Mopeds stay in town, so they need no pattern.
    driven["urban_km"] = driven.km * driven.share.mask(driven.share.isna() & (driven.category == "moped"), 1)
    return years.assign(
        left_to_towns=1 - years.interurban_km / years.mileage_km,
        of_cars=driven[driven.category == "passenger_car"].set_index("year").share,
        of_all=driven.groupby("year").urban_km.sum(skipna=False) / years.mileage_km,
    ).reset_index()
