"""From terms to provinces. A term that has a province stays there; any other is shared by a proxy."""

from collections.abc import Mapping

import pandas as pd

from inventory_assets.lineage.frames import note_of_each, quality_labels, stack, with_english_note
from inventory_assets.lineage.ledger import Ledger
from inventory_assets.lineage.traced import Traced
from inventory_assets.methods.factors import PERIOD
from inventory_assets.methods.series import Series
from inventory_assets.methods.terms import FIGURE, parts_of_figures
from inventory_assets.model.configuration.settings import Settings
from inventory_assets.model.configuration.sources import Source
from inventory_assets.model.declarations.tables import CALCULATIONS, EMISSIONS_PROVINCIAL, PROVINCIAL_SHARES
from inventory_assets.model.names.provinces import provinces
from inventory_assets.model.wording.messages import joined, unpacked
from inventory_assets.model.wording.messages import message as _
from inventory_assets.spatial.proxies import PROXIES, most_distant

_SHARED = ["year", "source", "category"]
_PLACE = [*FIGURE, "province_code"]
UNCOVERED = _("The proxy has nothing in this province, so its emissions are counted in the others")


def provincial_emissions(
    sources: Mapping[str, Source], tables: Mapping[str, pd.DataFrame], settings: Settings
) -> dict[str, pd.DataFrame]:
    national, ledger = tables["emissions_national"], Ledger()
    known = tables["emission_terms"].merge(national.loc[national.emission_t.notna(), FIGURE])
    terms = parts_of_figures(known, *_PLACE, "category")
    placed, spread = terms.where(terms.rows.province_code != ""), terms.where(province_code="").by(*FIGURE, "category")

    shares = _shares(sources, tables, Series(tables, settings, ledger), spread.keys(*_SHARED))
    shared = spread.times(Traced.of_results(shares, "share", *_SHARED, "province_code"), label=None)
    emissions = placed.and_rows(shared).sum(_PLACE, label=None)

    every_province = pd.DataFrame({"province_code": pd.Categorical(provinces())})
    rows = emissions.look_up(_described(national, spread, shares).merge(every_province, how="cross")).rows
    is_known = rows.national_t.notna()
    emission = rows.value.fillna(0).where(is_known)  # Activity by province has no row where there is none.
    is_uncovered = (emission == 0) & (rows.national_t > 0) & (rows.proxy != "activity")
    rows = rows.assign(emission_t=emission, quality=quality_labels(rows["flags"], is_known))
    return {
        EMISSIONS_PROVINCIAL.name: _noted(rows, is_uncovered)[EMISSIONS_PROVINCIAL.column_names],
        PROVINCIAL_SHARES.name: _noted(shares, shares.share == 0),
        CALCULATIONS.name: ledger.table(),
    }


def _shares(
    sources: Mapping[str, Source], tables: Mapping[str, pd.DataFrame], series: Series, wanted: pd.DataFrame
) -> pd.DataFrame:
    """The `provincial_shares` table. Sources with the same proxy have the same shares."""
    found = []
    for proxy, rows in wanted.groupby(wanted.source.astype("str").map(lambda name: sources[name].proxy)):
        shares = PROXIES[proxy](tables, series, rows[PERIOD].drop_duplicates()).columns("share")
        found.append(rows.merge(shares.assign(quality=quality_labels(shares.share_flags), note="")))
    nothing = pd.DataFrame(columns=PROVINCIAL_SHARES.column_names).astype(
        {"share": float, "year": "int32", "proxy_year": "int32"}
    )
    return stack(found or [nothing])[PROVINCIAL_SHARES.column_names]


def _described(national: pd.DataFrame, spread: Traced, shares: pd.DataFrame) -> pd.DataFrame:
    """Each national figure with its proxy. Where its terms differ, the most distant proxy year stands."""
    of_terms = spread.keys(*FIGURE, "category").merge(most_distant(shares, _SHARED), on=_SHARED)
    proxies = most_distant(of_terms, FIGURE)[[*FIGURE, "proxy", "proxy_year", "note_data"]]
    figures = national.merge(proxies, on=FIGURE, how="left", suffixes=("_of_nation", ""))
    is_placed = figures.emission_t.notna() & figures.proxy.isna()
    return figures[[*FIGURE, "nfr", "notation_key"]].assign(
        national_t=figures.emission_t,
        proxy=figures.proxy.astype("str").mask(is_placed, "activity").fillna("").astype("category"),
        proxy_year=figures.proxy_year.mask(is_placed, figures.year).fillna(0).astype("int32"),
        note_data=figures.note_data.astype("str").fillna(figures.note_data_of_nation.astype("str")).astype("category"),
    )


def _noted(rows: pd.DataFrame, is_uncovered: pd.Series) -> pd.DataFrame:
    def write(note: str, is_uncovered: bool) -> str:
        return joined([unpacked(note), UNCOVERED if is_uncovered else ""], ". ")

    note = note_of_each(rows[["note_data"]].assign(is_uncovered=is_uncovered), write)
    return with_english_note(rows.assign(note_data=note))
