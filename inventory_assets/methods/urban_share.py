"""The part of a road wear term that is emitted in town. The grid places it by population; no emission rests on it."""

import pandas as pd

from inventory_assets.lineage.traced import Traced
from inventory_assets.methods.wear_equations import TERM

_PERIOD = ["year", "category"]


def with_urban_share(terms: Traced, kilometres: Traced, by_class: Traced, by_mode: pd.DataFrame) -> Traced:
    """`terms` is the mean of `by_class` over `kilometres`.

    `by_mode` has the `value` emitted in each driving mode by one km that comes without a mode.
    """
    urban = by_mode.value.where(by_mode.driving_mode == "urban", 0)
    sums = by_mode.assign(urban=urban).groupby(_PERIOD, as_index=False)[["urban", "value"]].sum()
    of_pattern = by_class.rows[_PERIOD].merge(sums, how="left")
    mode = by_class.rows.driving_mode
    part = (of_pattern.urban / of_pattern.value).where(mode == "", mode == "urban").astype(float)
    in_town = by_class.with_key(value=by_class.rows.value * part).mean(kilometres, TERM, label=None)
    return terms.with_key(urban_share=in_town.rows.value / terms.rows.value)
