"""Which cells rest on activity that was filled, and how; and which on activity that is provisional."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from inventory_assets.model.names.pollutants import POLLUTANTS
from inventory_assets.model.wording.words import in_words
from inventory_assets.storage.database import Database, Row

_LABELLED = """
SELECT DISTINCT nfr, year, series, pollutant, label
FROM (SELECT * EXCLUDE (quality), unnest(string_split(quality, '+')) AS label FROM emission_terms
      QUALIFY factor <> 0 OR max(factor) OVER (PARTITION BY year, source, pollutant) = 0)
JOIN (SELECT year, source, pollutant, nfr FROM emissions_national WHERE emission_t IS NOT NULL)
USING (year, source, pollutant) WHERE label IN ('filled', 'provisional') ORDER BY ALL
"""


@dataclass(frozen=True)
class Estimate:
    nfr: str
    years: list[int]
    label: str
    pollutants: list[str]
    how: str


def estimates(database: Database) -> Iterator[Estimate]:
    """One for the years of a series that were estimated in one way."""
    filled = database.rows("FROM filled_years") if database.columns("filled_years") else []
    fills = {(row["series"], row["year"]): row for row in filled}
    groups: dict[tuple[str, str, str, str], list[Row]] = defaultdict(list)
    for cell in database.rows(_LABELLED):
        fill = fills.get((cell["series"], cell["year"]), {})
        how = _how(cell["label"], fill)
        groups[cell["nfr"], cell["label"], cell["series"], how].append(cell | {"error_pct": fill.get("error_pct")})
    for (nfr, label, series, how), cells in sorted(groups.items()):
        years, pollutants = sorted({cell["year"] for cell in cells}), {cell["pollutant"] for cell in cells}
        error = f" {_error([cell['error_pct'] for cell in cells])}" if label == "filled" else ""
        yield Estimate(
            nfr,
            years,
            label,
            [one for one in POLLUTANTS if one in pollutants],
            f"{in_words(series).capitalize()}: {how}.{error}",
        )


def _how(label: str, fill: Row) -> str:
    if label == "provisional":
        return (
            "The fill rests on provisional figures" if fill else "The figure is provisional, and likely to be revised"
        )
    if not fill:
        return "The year is filled, and `inventory explain` shows how"
    if fill.get("categories"):
        return fill["note"]
    first, last = int(fill["from_years"][:4]), int(fill["from_years"][-4:])
    return fill["note"] if first < fill["year"] < last else f"The year is extrapolated. {fill['note']}"


def _error(errors: list[float | None]) -> str:
    known = sorted(error for error in errors if error is not None)
    if not known:
        return "The error is not known."
    span = " to ".join(dict.fromkeys(f"{error:.1f}" for error in (known[0], known[-1])))
    return f"The root mean square error is {span} %{', where it is known' * (len(known) < len(errors))}."
