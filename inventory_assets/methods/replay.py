"""Replay each method sheet's own activity data, and compare with its printed results."""

from collections.abc import Callable, Iterator, Mapping

import numpy as np
import pandas as pd

from inventory_assets.lineage.frames import quality_labels, stack
from inventory_assets.lineage.ledger import Ledger
from inventory_assets.lineage.traced import Traced
from inventory_assets.methods.mileage import DETAILS
from inventory_assets.methods.sector import sector_terms
from inventory_assets.methods.series import Series
from inventory_assets.model.configuration.settings import Settings
from inventory_assets.model.configuration.sources import Source
from inventory_assets.model.declarations import checks
from inventory_assets.model.declarations.checks import MethodError
from inventory_assets.model.declarations.tables import PUBLISHED_COMPARISON
from inventory_assets.model.findings import Finding
from inventory_assets.model.names.units import GRAMS_PER_TONNE
from inventory_assets.model.wording.messages import Phrase
from inventory_assets.model.wording.messages import message as _

_KEY = list(PUBLISHED_COMPARISON.key)
_TOTAL = "total"

# Every cell may differ by one unit of its last printed digit, as the sheets sometimes truncate. Beyond that:
_FITTED_FACTOR_G_PER_KM = 0.00006  # The pattern was fitted to implied factors rounded to four decimals.
_FITTED_TOTAL = 0.006
_ABRASION_2019 = {"bus": 0.016, "": 0.002}  # That year's print does not follow from its printed mileage.


def replay(
    sectors: Mapping[str, Mapping[str, Source]], tables: Mapping[str, pd.DataFrame], on_fault: Callable[[str], None]
) -> pd.DataFrame:
    """The `published_comparison` table. A cell that cannot be replayed is a miss, and `on_fault` is told why."""
    printed = tables["published_emissions"].astype(dict.fromkeys(_KEY[1:], "str"))
    printed = printed[[*_KEY, "value", "last_digit"]].rename(columns={"value": "published_t"})
    activities = tables["published_activity"]
    replayed = []
    for sector in (name for name in sectors if (activities.sector == name).any()):
        try:
            replayed.append(_figures(_terms(sectors[sector], activities[activities.sector == sector], tables)))
        except MethodError as error:
            on_fault(
                _("The %(sector)s sheet cannot be replayed. %(error)s", sector=Phrase(sector), error=error.message)
            )
    nothing = pd.DataFrame(np.nan, index=printed.index, columns=["replayed_t", "activity", "bits"])
    cells = printed.merge(stack(replayed), on=_KEY, how="left") if replayed else printed.join(nothing)
    tolerance = cells.last_digit + _further_tolerance(cells)
    return cells.assign(
        tolerance_t=tolerance,
        agrees=(cells.replayed_t - cells.published_t).abs() <= tolerance * (1 + 1e-9),
        quality=quality_labels(cells.bits.fillna(0).to_numpy(dtype=int), cells.replayed_t.notna().to_numpy()),
    )


def _terms(sources: Mapping[str, Source], activity: pd.DataFrame, tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    production = activity.assign(quantity=activity.series)
    mileage = activity.assign(category=activity.series, quantity="mileage_km", **dict.fromkeys(DETAILS, ""))
    inputs = dict.fromkeys(("asphalt_production", "roofing_production", "other_activity"), production)
    inputs |= {"mileage": mileage, "fleet": mileage[:0]}
    tables = {**tables, **inputs}
    return sector_terms(sources, tables, Series(tables, Settings(), Ledger(is_kept=False)), sorted(set(activity.year)))


def _figures(terms: pd.DataFrame) -> pd.DataFrame:
    """Each term, and each total of terms."""
    parts = Traced.of_results(terms.astype(dict.fromkeys(_KEY[1:], "str")), "emission_t", *_KEY, "activity")
    totals = parts.with_key(category=_TOTAL).sum(_KEY, label=None).with_key(activity=np.nan)
    return parts.and_rows(totals).rows.rename(columns={"value": "replayed_t", "flags": "bits"})


def _further_tolerance(cells: pd.DataFrame) -> np.ndarray:
    fitted = cells.source.isin(["tyre_wear", "brake_wear"]) & (cells.category != "moped")
    abrasion_2019 = (cells.source == "road_abrasion") & (cells.year == 2019)
    return np.select(
        [fitted & (cells.category == _TOTAL), fitted, abrasion_2019 & (cells.category == "bus"), abrasion_2019],
        [
            cells.published_t * _FITTED_TOTAL,
            cells.activity * _FITTED_FACTOR_G_PER_KM / GRAMS_PER_TONNE,
            cells.published_t * _ABRASION_2019["bus"],
            cells.published_t * _ABRASION_2019[""],
        ],
    )


def misses(comparison: pd.DataFrame) -> Iterator[Finding]:
    for source, cells in comparison[~comparison.agrees].groupby("source"):
        message, advice = (
            _("printed results are not reproduced, %(count)s in all", count=len(cells)),
            _("`inventory validate` lists them."),
        )
        yield Finding(checks.AGREES, message, (), advice, str(source), len(cells), [str(source)])
