"""The term table, and the national table that sums it."""

from collections.abc import Mapping, Sequence
from itertools import product

import numpy as np
import pandas as pd

from inventory_assets.lineage.frames import as_text, note_of_each, quality_labels, texts_at, with_english_note
from inventory_assets.lineage.traced import Traced
from inventory_assets.methods.factors import estimated_pollutants
from inventory_assets.model.configuration.settings import this_year
from inventory_assets.model.configuration.sources import Source
from inventory_assets.model.declarations.checks import HAS_FACTOR, MethodError
from inventory_assets.model.declarations.tables import EMISSION_TERMS, EMISSIONS_NATIONAL
from inventory_assets.model.names import quality
from inventory_assets.model.names.pollutants import POLLUTANTS
from inventory_assets.model.names.units import GRAMS_PER_TONNE
from inventory_assets.model.wording.messages import Phrase, joined, packed, phrases, unpacked
from inventory_assets.model.wording.messages import message as _

FIGURE = list(EMISSIONS_NATIONAL.key)
_OF_A_YEAR = "filled+provisional"


def term_table(source: str, activity: Traced, factor: Traced, fractions: Traced) -> pd.DataFrame:
    """E = activity · factor · the pollutant's fraction of it. A term whose factor is zero needs no activity."""
    terms = factor.look_up_all(_compact(activity.columns("activity"))).columns("factor")
    terms = Traced(_compact(fractions.rows), fractions.ledger).look_up_all(_compact(terms)).columns("fraction")
    terms = terms.assign(
        source=texts_at([source], np.zeros(len(terms), dtype=int)), factor=terms.factor * terms.fraction
    )
    terms["emission_t"] = terms.activity * terms.factor / GRAMS_PER_TONNE
    flags = terms.activity_flags | terms.factor_flags | terms.fraction_flags
    flags |= (terms.year >= this_year()) * quality.flags("projected")
    terms["quality"] = quality_labels(flags, terms.emission_t.notna())
    return terms[~(terms.activity.isna() & (terms.factor == 0))].reindex(columns=EMISSION_TERMS.column_names)


def parts_of_figures(terms: pd.DataFrame, *key: str) -> Traced:
    """The terms, to be added up. Cutback emits no particles, so filling it must not label their sum as filled."""
    parts = Traced.of_results(terms, "emission_t", *key)
    if not (terms.factor == 0).any():
        return parts
    is_idle = ((terms.factor == 0) & (terms.groupby(FIGURE).factor.transform("max") > 0)).to_numpy()
    return parts.with_key(flags=parts.rows["flags"].mask(is_idle, parts.rows["flags"] & ~quality.flags(_OF_A_YEAR)))


def _compact(rows: pd.DataFrame) -> pd.DataFrame:
    """With categorical text, before each row is repeated for every pollutant."""
    return rows.assign(**{name: as_text(rows[name]) for name, kind in rows.dtypes.items() if kind == "str"})


def no_terms() -> pd.DataFrame:
    numbers = {
        column.name: column.type.replace("id", "int") for column in EMISSION_TERMS.columns if column.type != "text"
    }
    return pd.DataFrame(columns=EMISSION_TERMS.column_names, dtype="str").astype(numbers)


def national_table(
    terms: pd.DataFrame, tables: Mapping[str, pd.DataFrame], sources: Mapping[str, Source], years: Sequence[int]
) -> pd.DataFrame:
    """A row for every year, source and pollutant: the sum of its terms, or a notation key."""
    figures = _reportable(tables, sources).merge(pd.DataFrame({"year": years}, dtype="int32"), how="cross")
    totals = parts_of_figures(terms, *FIGURE).sum(FIGURE, label=None).look_up(figures).rows
    is_known = totals.value.notna()
    is_lacking = totals.is_estimated & ~is_known
    lacking = totals[FIGURE].merge(_lacking(terms), how="left").fillna({"what": ""})
    why = note_of_each(lacking[["what", "year"]], _why_not_estimated).astype("str")
    return totals.assign(
        emission_t=totals.value,
        notation_key=totals.notation_key.mask(is_lacking, "NE"),
        quality=quality_labels(totals["flags"], is_known),
        note_data=totals.note_data.mask(is_lacking, why),
    ).pipe(with_english_note)[EMISSIONS_NATIONAL.column_names]


def _why_not_estimated(what: str, year: int) -> str:
    return _("There is no figure for %(what)s in %(year)s", what=unpacked(what) or _("its activity"), year=year)


def lacking_activity(note_data: str) -> str:
    """What a national figure's note says that it lacks. Empty for a key that was declared."""
    return getattr(unpacked(note_data), "values", {}).get("what", "")


def _reportable(tables: Mapping[str, pd.DataFrame], sources: Mapping[str, Source]) -> pd.DataFrame:
    """Each source and pollutant: whether it is estimated, and otherwise its notation key."""
    declared = {
        (row.source, row.pollutant): (row.notation_key, row.note) for row in tables["notation_keys"].itertuples()
    }
    estimated = {name: estimated_pollutants(tables["emission_factors"], name) for name in sources}
    rows = []
    for (name, source), pollutant in product(sources.items(), POLLUTANTS):
        is_estimated = pollutant in estimated[name]
        key, note = ("", "") if is_estimated else declared.get((name, pollutant), (source.other_pollutants, ""))
        if not (is_estimated or key):
            cause = f"{name} has neither a factor nor a notation key for {pollutant}"
            raise MethodError(HAS_FACTOR, f"{cause}. Add one of them under factors/.")
        rows.append((name, source.nfr, source.snap, pollutant, is_estimated, key, packed(Phrase(note))))
    columns = ["source", "nfr", "snap", "pollutant", "is_estimated", "notation_key", "note_data"]
    return pd.DataFrame(rows, columns=columns)


def _activity_names(lacking: dict[str, list[str]]) -> str:
    """Each category has its own mileage. Any other series is one for all its categories."""
    of_mileage = _("the mileage of %(category)s", category=phrases(lacking.get("mileage", ())))
    return joined((of_mileage if series == "mileage" else Phrase(series) for series in lacking), " or ")


def _lacking(terms: pd.DataFrame) -> pd.DataFrame:
    """`what` activity each figure lacks, as a packed message."""
    unknown = terms.loc[terms.activity.isna(), [*FIGURE, "series", "category"]].drop_duplicates()
    names: dict[tuple[object, ...], dict[str, list[str]]] = {}
    for *figure, series, category in unknown.itertuples(index=False):
        names.setdefault(tuple(figure), {}).setdefault(series, []).append(category)
    rows = [(*figure, packed(_activity_names(lacking))) for figure, lacking in names.items()]
    return pd.DataFrame(rows, columns=[*FIGURE, "what"]).astype({"year": "int32", "what": "str"})
