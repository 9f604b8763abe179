"""Which patterns each provincial figure follows, and in which parts."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from inventory_assets.lineage.frames import quality_flags, quality_labels, row_hashes
from inventory_assets.model.declarations import checks
from inventory_assets.model.declarations.grid_tables import GRID_LAYERS, GRID_PARTS
from inventory_assets.model.findings import Finding
from inventory_assets.model.names.provinces import listed, provinces
from inventory_assets.spatial.driving import PARTS, counted_parts, wear_parts
from inventory_assets.spatial.pattern_tables import TOLERANCE
from inventory_assets.spatial.patterns import latest_counts

WEAR = "wear"

_FIGURE = ["year", "source", "pollutant"]
_PLACE = [*_FIGURE, "province_code"]
_PAVING, _ROOFING = "2D3b", "2D3c"
_SAME_TO_DECIMALS = 13


def placed_as(method: str, proxy: str, nfr: str) -> str:
    """`WEAR`, or the one pattern of such a source."""
    if method != "activity_times_factor":
        return WEAR
    if proxy == "state_roads":
        return "state_roads"
    if nfr == _PAVING:
        return "all_roads"
    return "people" if proxy == "population" or nfr == _ROOFING else "country"


def placement_tables(sources: pd.DataFrame, tables: Mapping[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
    """The layers and parts of the figures in `emissions_provincial`. `sources` have a `method`, `proxy` and `nfr`."""
    known = tables["emissions_provincial"].dropna(subset="emission_t")
    known = known[known.groupby(_FIGURE).emission_t.transform("size") == len(provinces())]
    if known.empty or tables["grid_weights"].empty:
        return {table.name: pd.DataFrame(columns=table.column_names) for table in (GRID_LAYERS, GRID_PARTS)}
    how = {one.source: placed_as(one.method, one.proxy, one.nfr) for one in sources.itertuples()}
    layers = _layers(known)
    layers["placed_as"] = layers.source.map(how)

    is_wear = (layers.placed_as == WEAR).to_numpy()
    terms = _wear_terms(tables["emission_terms"], sources) if is_wear.any() else None
    mix = 0 if terms is None else layers[_FIGURE].merge(_mixes(terms), how="left").mix.fillna("").to_numpy()
    layers["parts_of"] = layers.assign(mix=mix).groupby(["year", "source", "mix"]).pollutant.transform("first")

    own = layers[layers.pollutant == layers.parts_of].merge(pd.DataFrame({"province_code": list(provinces())}), "cross")
    divided = own[:0].assign(pattern="", part=1.0)
    if terms is not None:
        divided = _of_wear(terms, own.loc[own.placed_as == WEAR, _FIGURE].drop_duplicates(), tables)
    # Where a province has no wear there is nothing to divide, and any pattern gives its cells their zeros.
    whole = own[~own.set_index(_PLACE).index.isin(divided.set_index(_PLACE).index)]
    whole = whole.assign(pattern=whole.placed_as.replace(WEAR, "country"), part=1.0)
    return {GRID_LAYERS.name: layers, GRID_PARTS.name: pd.concat([whole, divided])[GRID_PARTS.column_names]}


def _layers(known: pd.DataFrame) -> pd.DataFrame:
    """Each figure, with the labels of all its provinces."""
    labels = known[[*_FIGURE, "quality"]].drop_duplicates().astype({"source": "str", "pollutant": "str"})
    flags = labels.assign(flags=quality_flags(labels.quality)).groupby(_FIGURE)["flags"].agg(np.bitwise_or.reduce)
    return flags.index.to_frame(index=False).assign(quality=quality_labels(flags.to_numpy()))


def _wear_terms(terms: pd.DataFrame, sources: pd.DataFrame) -> pd.DataFrame:
    """Abrasion has no speed correction, so its urban part is that of the mileage."""
    texts = dict.fromkeys(("source", "category", "province_code", "pollutant"), "str")
    terms = terms[["year", *texts, "activity", "emission_t", "urban_share"]].astype(texts)
    terms = terms.merge(sources.loc[sources.method != "activity_times_factor", ["source", "method"]])
    of_abrasion = terms.urban_share.where(terms.method == "road_abrasion")
    return terms.assign(
        urban_km=of_abrasion.groupby([terms.year, terms.category, terms.province_code]).transform("max")
    )


def _mixes(terms: pd.DataFrame) -> pd.DataFrame:
    """Figures with the same `mix` of terms have the same parts, as PM10 has those of TSP."""
    shares = terms.emission_t / terms.groupby(_FIGURE).emission_t.transform("sum")
    described = terms[["category", "province_code"]].assign(
        share=shares.round(_SAME_TO_DECIMALS), urban=terms.urban_share.round(_SAME_TO_DECIMALS)
    )
    return terms.assign(mix=row_hashes(described)).groupby(_FIGURE).mix.sum().astype("str").reset_index()


def _of_wear(terms: pd.DataFrame, wanted: pd.DataFrame, tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    texts = dict.fromkeys(("source", "category", "province_code"), "str")
    shares = tables["provincial_shares"][["year", *texts, "share", "counted_share"]].astype(texts)
    counted = counted_parts(latest_counts(tables["traffic_counts"]), terms)
    parts = wear_parts(terms.merge(wanted), shares, counted).reset_index().melt(_PLACE, PARTS, "pattern", "part")
    return parts[parts.part != 0]


def cells_off_the_provinces(tables: Mapping[str, pd.DataFrame]) -> Iterator[Finding]:
    """What the cells get of each provincial figure, by the very sum that `emissions_grid` makes."""
    layers = tables["grid_layers"]
    if layers.empty:
        return
    weights = tables["grid_weights"].groupby(["province_code", "pattern"]).weight.sum(skipna=False).reset_index()
    parts = tables["grid_parts"].merge(weights, how="left").rename(columns={"pollutant": "parts_of"})
    kept = (parts.part * parts.weight).groupby(
        [parts[name] for name in ("year", "source", "parts_of", "province_code")]
    )
    rows = tables["emissions_provincial"][[*_PLACE, "emission_t"]].merge(layers[[*_FIGURE, "parts_of"]])
    rows = rows.merge(kept.sum(skipna=False).rename("kept").reset_index(), how="left")
    for row in rows[~((rows.kept - 1).abs() <= TOLERANCE)].drop_duplicates(_FIGURE).itertuples():
        amounts = f"{row.kept * row.emission_t!r} t of the {row.emission_t!r} t"
        what = f"{row.source} {row.pollutant} of {listed([row.province_code])} in {row.year}"
        yield Finding(checks.CELLS_SUM, f"The cells get {amounts} of {what}.")
