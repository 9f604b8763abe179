"""The parts of a province's road wear that arise on counted roads, in town, and on the other roads."""

import pandas as pd

from inventory_assets.spatial.counts import GROUP_OF

PARTS = ["light", "heavy", "people", "country"]
"""The patterns that they follow: counted traffic of each group, urban driving, and the rest."""

_FIGURE = ["year", "source", "pollutant", "province_code"]
_TERM = ["year", "source", "category"]


def wear_parts(terms: pd.DataFrame, shares: pd.DataFrame, counted: pd.DataFrame) -> pd.DataFrame:
    """By year, source, pollutant and province, fractions that add up to 1.

    `terms` are those of road wear, with `urban_km`, the urban part of their mileage. `shares` are their
    provincial shares. `counted` has the `counted_part` of the national mileage by `group` and province.
    """
    terms = terms.assign(group=terms.category.map(GROUP_OF).fillna(""))
    terms = terms.assign(national_km=_national_km(terms), urban_km=terms.urban_km.fillna(terms.urban_share))
    shares = shares.assign(all_counted=shares.groupby(_TERM).counted_share.transform("sum"))
    shared = terms[terms.province_code == ""].drop(columns="province_code").merge(shares, on=_TERM)
    rows = pd.concat([shared, terms[terms.province_code != ""].assign(share=1.0)], ignore_index=True)
    rows = rows.assign(emission_t=rows.emission_t * rows.share, km=rows.activity * rows.share)
    rows = rows[rows.emission_t > 0].merge(counted, on=["group", "province_code"], how="left")

    on_counted, in_town = _parts_of_mileage(rows)
    # What a kilometre emits in town and out of it, beside the term's mean.
    urban_rate = (rows.urban_share / rows.urban_km).fillna(1)
    other_rate = ((1 - rows.urban_share) / (1 - rows.urban_km)).where(rows.urban_km < 1).fillna(1)
    parts = pd.DataFrame(
        {
            "light": (on_counted * other_rate).where(rows.group == "light", 0),
            "heavy": (on_counted * other_rate).where(rows.group == "heavy", 0),
            "people": in_town * urban_rate,
            "country": (1 - on_counted - in_town).clip(lower=0) * other_rate,
        }
    )
    parts["country"] = parts.country.mask(parts.sum(axis="columns") == 0, 1)
    tonnes = _fractions(parts).mul(rows.emission_t, axis="index")
    return _fractions(tonnes.groupby([rows[name] for name in _FIGURE]).sum())


def counted_parts(counts: pd.DataFrame, terms: pd.DataFrame) -> pd.DataFrame:
    """Each province's counts over the national mileage of their group, in the nearest year that has all of it."""
    terms = terms.assign(group=terms.category.map(GROUP_OF).fillna(""))
    mileage = terms.assign(km=_national_km(terms)).query("km > 0").groupby(["group", "year"], as_index=False).km.max()
    rows = counts.melt(["year", "province_code"], ["light", "heavy"], "group", "counted_km")
    rows, mileage = (one.astype({"year": int, "group": str}).sort_values("year") for one in (rows, mileage))
    rows = pd.merge_asof(rows, mileage, on="year", by="group", direction="nearest")
    rows = rows.assign(counted_part=rows.counted_km / rows.km)
    return rows.groupby(["group", "province_code"], as_index=False).counted_part.sum()


def _national_km(terms: pd.DataFrame) -> pd.Series:
    by = [terms[name] for name in ("year", "source", "pollutant", "group")]
    return terms.activity.groupby(by).transform("sum", skipna=False)


def _parts_of_mileage(rows: pd.DataFrame) -> tuple[pd.Series, pd.Series]:
    """Of each row's kilometres, the part on counted roads and the part in town."""
    urban = rows.urban_km.fillna(0)
    # Under the proxy `traffic`, a province with more than its share of through traffic drives less of it in town.
    by_proxy = (rows.counted_share / rows.share).clip(upper=1)
    less_urban = (urban * ((1 - by_proxy) / (1 - rows.all_counted)).clip(upper=1).fillna(0)).clip(upper=1 - by_proxy)
    # Otherwise the counts may exceed what the province was given, and take at most all that is out of town.
    provincial_km = rows.groupby([*_FIGURE, "group"]).km.transform("sum")
    by_counts = (rows.counted_part * rows.national_km / provincial_km).fillna(0)
    return by_proxy.fillna(by_counts.clip(upper=1 - urban)), less_urban.where(by_proxy.notna(), urban)


def _fractions(parts: pd.DataFrame) -> pd.DataFrame:
    return parts.div(parts.sum(axis="columns"), axis="index")
