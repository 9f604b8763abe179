"""Why the figures can be trusted, and how far: agreement, checks, corrections and sources."""

from collections import defaultdict
from typing import Any

from inventory_assets.audit.review.listing import Review
from inventory_assets.audit.review.wording import why_accepted
from inventory_assets.model.findings import warning_named
from inventory_assets.model.names.quality import describe, flags
from inventory_assets.storage.database import Database, Row

_AGREEMENT = """
SELECT source, min(year) AS first, max(year) AS last, count(*) AS printed, count_if(agrees) AS agreeing,
       100 * median(abs(replayed_t / published_t - 1)) FILTER (published_t > 0) AS typical_pct,
       count_if(quality LIKE '%fitted%' OR quality LIKE '%derived%') AS circular
FROM published_comparison GROUP BY ALL
"""
_MISSES = "FROM published_comparison WHERE NOT agrees ORDER BY source, year, pollutant, category"
_DEPARTURES = """
SELECT source, year, pollutant, published_t, emission_t
FROM published_comparison JOIN emissions_national USING (year, source, pollutant)
WHERE category = 'total' AND agrees AND abs(emission_t - published_t) > tolerance_t * (1 + 1e-9)
ORDER BY ALL
"""
_REPORTED_FILES = "FROM input_files SEMI JOIN reported_emissions USING (file) ORDER BY file"
_OTHER_FACTORS = """
WITH labels AS (SELECT value_id, quality FROM calculations UNION ALL SELECT value_id, quality FROM input_values)
SELECT year, source, category, pollutant, factor, factor_unit, concat_ws('+', whole.quality, part.quality) AS quality
FROM emission_terms JOIN sources USING (source)
LEFT JOIN labels whole ON whole.value_id = factor_id LEFT JOIN labels part ON part.value_id = fraction_id
WHERE method = 'activity_times_factor' AND emission_t IS NOT NULL
QUALIFY year = max(year) OVER (PARTITION BY source, category) ORDER BY source, category
"""


def evidence(database: Database, review: Review) -> dict[str, Any]:
    corrections = "SELECT DISTINCT correction, applies_to, printed, corrected, reason, status FROM corrections"
    return {
        "agreement": {row["source"]: row for row in database.rows(_AGREEMENT)},
        "misses": database.rows(_MISSES),
        "departures": database.rows(_DEPARTURES),
        "reported": _reported(database),
        "reported_files": database.rows(_REPORTED_FILES) if database.columns("reported_emissions") else [],
        "fills": _fills(database) if database.columns("filled_years") else None,
        "fill_errors": database.rows("FROM fill_errors") if database.columns("fill_errors") else [],
        "checks": _checks(database, review),
        "review": review,
        "corrections": database.rows(f"{corrections} ORDER BY ALL"),
        "files": database.rows("FROM input_files ORDER BY dataset, file"),
    }


def other_factors(database: Database) -> dict[tuple[str, str, int, str], dict[str, Row]]:
    """The latest factors outside road wear, by source, category, year and unit, then by pollutant.

    Their labels are their own, without those of the activity.
    """
    found: dict[tuple[str, str, int, str], dict[str, Row]] = defaultdict(dict)
    for row in database.rows(_OTHER_FACTORS):
        found[row["source"], row["category"], row["year"], row["factor_unit"]][row["pollutant"]] = row
        row["quality"] = describe(flags(row["quality"]))
    return found


def _reported(database: Database) -> dict[tuple[str, str], list[Row]]:
    """By NFR code and pollutant, the years that both this inventory and Spain's submission have."""
    found = defaultdict(list)
    sql = "FROM reported_comparison WHERE difference_t IS NOT NULL ORDER BY nfr, pollutant, year"
    for row in database.rows(sql) if database.columns("reported_comparison") else ():
        found[row["nfr"], row["pollutant"]].append(row)
    return found


def _fills(database: Database) -> dict[str, list[Row]]:
    found = defaultdict(list)
    for row in database.rows("FROM filled_years ORDER BY series, year"):
        found[row["series"]].append(row)
    return found


def _checks(database: Database, review: Review) -> list[Row]:
    """Those with open findings first, then those with accepted ones."""
    sql = """SELECT check_name, bool_or(blocking) AS blocking, count(*) AS runs, count_if(passed) AS passed
             FROM check_results GROUP BY ALL ORDER BY ALL"""
    found: dict[str, Row] = {row["check_name"]: row | {"findings": []} for row in database.rows(sql)}
    for one in (*review.open, *review.accepted):
        check = found.setdefault(one.finding.check.name, {"blocking": False, "runs": 0, "findings": []})
        why = why_accepted(one.acceptance) if one.acceptance and not one.is_open else ""
        check["findings"].append({"id": one.finding.id, "text": one.finding.statement, "why": why})
    for name, check in found.items():
        known = warning_named(name)
        check["what"] = known.failure if check["findings"] else known.description
        check["is_open"] = any(not one["why"] for one in check["findings"])
    return sorted(
        found.values(), key=lambda check: (not check["is_open"], not check["findings"], not check["blocking"])
    )
