"""From terms to provinces. A term that has a province stays there; any other is shared by a proxy."""

from collections.abc import Mapping, Sequence
from functools import cache

import numpy as np
import pandas as pd

from inventory_assets.model.frames import quality_flags, quality_labels
from inventory_assets.model.ledger import Ledger
from inventory_assets.model.provinces import provinces
from inventory_assets.model.settings import Source
from inventory_assets.model.tables import CALCULATIONS, EMISSIONS_PROVINCIAL, PROVINCIAL_SHARES
from inventory_assets.spatial.proxies import Proxies, Shares

_FIGURE = ["year", "source", "pollutant"]
_SHARED = ["year", "source", "category"]
_UNCOVERED = "The proxy has nothing in this province, so its emissions are counted in the others"


def provincial_emissions(sources: Mapping[str, Source], tables: Mapping[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
    national, terms = tables["emissions_national"], tables["emission_terms"]
    codes = pd.Index(list(provinces()))
    known = national.emission_t.notna().to_numpy()
    figure_of_term = pd.MultiIndex.from_frame(national[_FIGURE]).get_indexer(pd.MultiIndex.from_frame(terms[_FIGURE]))
    terms = terms.assign(figure=figure_of_term, bits=quality_flags(terms.quality))[known[figure_of_term]]
    placed, spread = terms[terms.province_code != ""], terms[terms.province_code == ""]

    ledger = Ledger()
    shares_of = cache(Proxies(tables, ledger).shares)
    set_of_term, keys = pd.MultiIndex.from_frame(spread[_SHARED]).factorize()
    sets = [shares_of(sources[source].proxy, category, year) for year, source, category in keys]
    ids, shares, bits = (
        np.array([one.values[at] for one in sets], dtype=kind).reshape(-1, len(codes))
        for at, kind in enumerate((np.int64, float, np.int32))
    )

    emission = np.zeros((len(national), len(codes)))
    flags = np.zeros(emission.shape, dtype=np.int32)
    np.add.at(emission, spread.figure.to_numpy(), spread.emission_t.to_numpy()[:, None] * shares[set_of_term])
    np.bitwise_or.at(flags, spread.figure.to_numpy(), spread.bits.to_numpy()[:, None] | bits[set_of_term])
    cells = placed.figure.to_numpy(), codes.get_indexer(placed.province_code)
    np.add.at(emission, cells, placed.emission_t.to_numpy())
    np.bitwise_or.at(flags, cells, placed.bits.to_numpy())
    emission[~known] = np.nan

    described = _describe(national, known, spread.figure.to_numpy(), [sets[at] for at in set_of_term])
    shared = described.proxy.to_numpy() != "activity"
    uncovered = (emission == 0) & (shared & (national.emission_t > 0).to_numpy())[:, None]
    provincial = _per_province(described, uncovered).assign(
        emission_t=emission.ravel(), quality=quality_labels(flags.ravel(), known.repeat(len(codes)))
    )
    heads = pd.DataFrame(
        [(*key, one.proxy, one.proxy_year, one.note) for key, one in zip(keys, sets, strict=True)],
        columns=[*_SHARED, "proxy", "proxy_year", "note"],
    )
    share_rows = _per_province(heads, shares == 0).assign(
        share=shares.ravel(), share_id=ids.ravel(), quality=quality_labels(bits.ravel())
    )
    return {
        EMISSIONS_PROVINCIAL.name: provincial,
        PROVINCIAL_SHARES.name: share_rows,
        CALCULATIONS.name: ledger.table(),
    }


def _describe(national: pd.DataFrame, known: np.ndarray, figures: np.ndarray, sets: Sequence[Shares]) -> pd.DataFrame:
    """Each national figure with its proxy. Where its terms differ, the most distant proxy year stands."""
    years = national.year.tolist()
    proxy = np.where(known, "activity", "").tolist()
    proxy_year = np.where(known, years, 0).tolist()
    note = national.note.tolist()
    for at, shares in zip(figures.tolist(), sets, strict=True):
        if proxy[at] == "activity" or abs(shares.proxy_year - years[at]) > abs(proxy_year[at] - years[at]):
            proxy[at], proxy_year[at], note[at] = shares.proxy, shares.proxy_year, shares.note
    return national[[*_FIGURE, "nfr", "notation_key"]].assign(proxy=proxy, proxy_year=proxy_year, note=note)


def _per_province(rows: pd.DataFrame, uncovered: np.ndarray) -> pd.DataFrame:
    """Each row once per province, with a further note on the cells that are `uncovered`."""
    text = [name for name in rows if name not in ("year", "proxy_year")]
    rows = rows.astype(dict.fromkeys(text, "category"))
    repeated = rows.take(np.arange(len(rows)).repeat(len(provinces()))).reset_index(drop=True)
    notes = rows.note.cat.categories.tolist()
    both = pd.Categorical([*notes, *(f"{note}. {_UNCOVERED}".removeprefix(". ") for note in notes)])
    return repeated.assign(
        province_code=pd.Categorical(list(provinces())).take(np.tile(np.arange(len(provinces())), len(rows))),
        note=both.take(repeated.note.cat.codes.to_numpy(dtype=int) + uncovered.ravel() * len(notes)),
    )
