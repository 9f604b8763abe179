"""How well each gap is filled: hide observed years, fill them by the same method, and compare."""

from collections.abc import Mapping, Sequence

import pandas as pd

from inventory_assets.lineage.frames import stack, with_english_note
from inventory_assets.lineage.ledger import Ledger
from inventory_assets.methods.anchor_checks import leaning_on_breaks, seams
from inventory_assets.methods.series import Series, categories_of
from inventory_assets.model.configuration.settings import Gap, Settings
from inventory_assets.model.declarations.tables import FILL_ERRORS, FILLED_YEARS
from inventory_assets.model.findings import Finding
from inventory_assets.model.names import quality
from inventory_assets.model.wording.messages import joined, packed, phrases, unpacked
from inventory_assets.model.wording.messages import message as _
from inventory_assets.model.years import numbers_in, spans

_ALWAYS_TRIED = 5
_OBSERVED = packed(_("The value is observed"))


def fills_and_errors(
    tables: Mapping[str, pd.DataFrame], settings: Settings, years: Sequence[int]
) -> tuple[dict[str, pd.DataFrame], list[Finding]]:
    series, gaps = Series(tables, settings, Ledger(is_kept=False)), settings.gaps
    measured = [_measured(series, name, years) for name in gaps]
    found = {}
    for at, table in enumerate((FILLED_YEARS, FILL_ERRORS)):
        nothing = pd.DataFrame(columns=table.column_names)
        found[table.name] = stack([both[at][table.column_names] for both in measured] or [nothing])
    return found, [one for name in gaps for find in (leaning_on_breaks, seams) for one in find(series, name, years)]


def _measured(series: Series, name: str, years: Sequence[int]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """One series' filled years, and its errors by distance."""
    gap, filled = series.fills[name], _filled_years(series, name, years)
    errors = errors_by_distance(series, name, gap, max([_ALWAYS_TRIED, *filled.distance]))
    filled["error_pct"] = filled.distance.map(errors.set_index("distance").error_pct)
    # The hindcast knew the surrogate's true value, which these years do not.
    if gap.surrogate and gap.surrogate in series.fills:
        theirs = _measured(series, gap.surrogate, years)[0].set_index("year").error_pct
        filled["error_pct"] = (filled.error_pct**2 + theirs.reindex(filled.year, fill_value=0).to_numpy() ** 2) ** 0.5
    about = {"series": name, "method": gap.method, "surrogate": gap.surrogate or ""}
    return filled.assign(**about), errors.assign(**about)


def _filled_years(series: Series, name: str, years: Sequence[int]) -> pd.DataFrame:
    """The total of each year in which any category is filled."""
    fills = series.filled(name, years).rows.astype({"category": "str"})
    about = pd.DataFrame(
        [(year, *_leaning(rows, categories_of(name))) for year, rows in fills.groupby("year")],
        columns=["year", "from_years", "distance", "note_data", "categories"],
    )
    totals = series.total(name, series.complete(name, list(about.year))).rows
    return totals.assign(quality=totals["flags"].map(quality.describe)).merge(
        with_english_note(about).astype({"year": "int32"})
    )


def _leaning(fills: pd.DataFrame, categories: Sequence[str]) -> tuple[str, int, str, str]:
    """One year's anchors, its greatest distance, its note and, unless all are filled alike, the filled categories."""
    notes = dict(zip(fills.category, fills.note_data, strict=True))
    anchors = spans(year for text in set(fills.from_years) for year in numbers_in(text))
    alike: dict[str, list[str]] = {}
    for category in categories:
        alike.setdefault(notes.get(category, _OBSERVED), []).append(category)
    if len(alike) == 1:
        return anchors, fills.distance.max(), next(iter(alike)), ""
    note = packed(joined((joined([phrases(names), unpacked(how)], ": ") for how, names in alike.items()), ". "))
    return anchors, fills.distance.max(), note, ", ".join(name for name in categories if name in notes)


def errors_by_distance(series: Series, name: str, gap: Gap, farthest: int) -> pd.DataFrame:
    """Every observed year is filled as if the record had stopped 1, 2, ... years before it.

    For `interpolate`, the record resumes as many years after it. An excluded year is not tried.
    """
    truth = series.total(name, series.observed(name))
    truth = truth.where((truth.rows.value > 0) & ~truth.rows.year.isin(gap.exclude_years))
    trials = truth.keys("year").merge(pd.DataFrame({"away": range(1, farthest + 1)}), how="cross")
    last_hidden = trials.year + trials.away - 1 if gap.method == "interpolate" else 9999
    trials = trials.assign(first_hidden=trials.year - trials.away + 1, last_hidden=last_hidden)
    wanted = trials.merge(pd.DataFrame({"category": categories_of(name)}), how="cross")
    filled = series.fill(name, gap.model_copy(update={"max_years": None}), wanted)
    # Next to another gap the nearest anchor lies further off, and that trial is made at its own distance.
    filled = filled.where(filled.rows.distance == filled.rows.year - filled.rows.first_hidden + 1)
    tried = series.total(name, filled, "distance").rows
    error = 100 * (tried.value / truth.look_up(tried[["year"]]).rows.value - 1)
    found = tried.assign(error=error, squared=error**2).groupby("distance", as_index=False)
    found = found.agg(trials=("error", "size"), bias_pct=("error", "mean"), squared=("squared", "mean"))
    return found.assign(error_pct=found.squared**0.5)
