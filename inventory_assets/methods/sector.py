"""The emissions of one sector, by whichever method its sources use."""

from collections.abc import Mapping, Sequence

import pandas as pd

from inventory_assets.lineage.frames import stack
from inventory_assets.lineage.ledger import Ledger
from inventory_assets.methods import activity_times_factor, road_wear
from inventory_assets.methods.series import Series
from inventory_assets.methods.terms import national_table
from inventory_assets.model.configuration.settings import Settings
from inventory_assets.model.configuration.sources import Source, is_shared_by_fleet
from inventory_assets.model.declarations.tables import CALCULATIONS, EMISSION_TERMS, EMISSIONS_NATIONAL


def sector_emissions(
    sources: Mapping[str, Source], tables: Mapping[str, pd.DataFrame], settings: Settings, years: Sequence[int]
) -> dict[str, pd.DataFrame]:
    """From clean tables to terms, national totals and the calculations behind them."""
    ledger = Ledger()
    terms = sector_terms(sources, tables, Series(tables, settings, ledger, is_shared_by_fleet(sources)), years)
    return {
        EMISSION_TERMS.name: terms,
        EMISSIONS_NATIONAL.name: national_table(terms, tables, sources, years),
        CALCULATIONS.name: ledger.table(),
    }


def sector_terms(
    sources: Mapping[str, Source], tables: Mapping[str, pd.DataFrame], series: Series, years: Sequence[int]
) -> pd.DataFrame:
    if any(source.is_road_wear for source in sources.values()):
        return road_wear.sector_terms(sources, tables, series, years)
    return stack([activity_times_factor.source_terms(*named, tables, series, years) for named in sources.items()])
