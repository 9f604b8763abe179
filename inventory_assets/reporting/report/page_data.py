"""The figures behind the report's charts and map. A series has one entry per year, null where unknown."""

from collections import defaultdict
from typing import Any

from inventory_assets.audit.explain import filled_years
from inventory_assets.model.declarations.datasets import BY_COMMUNITY, PROXY_TABLES
from inventory_assets.model.declarations.tables import ENOUGH_COVERED
from inventory_assets.model.names.pollutants import NOTATION_KEYS, SPELLINGS
from inventory_assets.model.names.provinces import provinces, regions
from inventory_assets.model.names.quality import LABELS, MEANINGS, REPORTED, WEAKEST_FIRST
from inventory_assets.model.wording.messages import sentences
from inventory_assets.model.years import nearest
from inventory_assets.reporting.figures import Emissions, Figure
from inventory_assets.reporting.prose.completeness import standing_of
from inventory_assets.reporting.prose.headline import Uncertainties
from inventory_assets.reporting.prose.wording import POLLUTANT_NAMES, Wording, in_report_order

_ROAD_WEAR = """
SELECT year, source, pollutant, category,
       CASE WHEN count(emission_t) = count(*) THEN sum(emission_t) END AS emission_t,
       CASE WHEN count(activity) = count(*) THEN sum(activity) END AS km
FROM emission_terms JOIN sources USING (source) WHERE method <> 'activity_times_factor' GROUP BY ALL
"""


def page_data(emissions: Emissions, uncertainties: Uncertainties, wording: Wording) -> dict[str, Any]:
    database = emissions.database
    return {
        "years": list(emissions.years),
        "sources": {name: wording.translated(source["name"]) for name, source in emissions.sources.items()},
        "registry": {
            name: {key: source.get(key) for key in ("nfr", "part_of_nfr", "sector", "tier", "crf")}
            | {"omitted": wording.translated(source.get("omitted"))}
            for name, source in emissions.sources.items()
        },
        "symbols": {pollutant: wording.symbol(pollutant) for pollutant in POLLUTANT_NAMES},
        "labels": {
            label: [wording.translated(label), wording.translated(meaning)] for label, meaning in LABELS.items()
        },
        "weakestFirst": WEAKEST_FIRST,
        "unlabelled": [wording.mark(REPORTED), wording.translated(MEANINGS[REPORTED])],
        "spellings": SPELLINGS,
        "keys": {key: wording.translated(meaning) for key, meaning in NOTATION_KEYS.items()},
        "names": _names(emissions, wording),
        "pollutants": {
            pollutant: _pollutant(emissions, uncertainties, pollutant, wording)
            for pollutant in in_report_order(emissions.pollutants)
        },
        "provinces": [
            row | {"region": provinces()[row["code"]].region_code}
            for row in database.rows("SELECT province_code AS code, name, area_km2 FROM provinces ORDER BY code")
        ],
        "regions": {code: _as_spoken(name) for code, name in regions().items()},
        "enoughCovered": ENOUGH_COVERED,
        "fills": _fills(emissions, wording),
        "population": _population(emissions),
        "proxies": _proxies(emissions, wording),
        "roadWear": _road_wear(emissions, wording),
    }


def _as_spoken(name: str) -> str:
    """INE lists `Rioja, La`."""
    return " ".join(reversed(name.split(", ")))


def _names(emissions: Emissions, wording: Wording) -> dict[str, str]:
    """What a term's line calls its category and its proxy."""
    sql = "SELECT category AS name FROM emission_terms UNION SELECT proxy FROM provincial_shares ORDER BY name"
    return {row["name"]: wording.translated(row["name"]) for row in emissions.database.rows(sql)}


def _fills(emissions: Emissions, wording: Wording) -> list[dict[str, Any]]:
    return [
        {name: row[name] for name in ("year", "series", "error_pct")} | {"note": wording.translated(row["note"])}
        for row in filled_years(emissions.database)
    ]


def _short(value: float | None) -> float | None:
    """Twice the digits that the page shows, at half the size of all of them."""
    return None if value is None else float(f"{value:.9g}")


def _pollutant(emissions: Emissions, uncertainties: Uncertainties, pollutant: str, wording: Wording) -> dict[str, Any]:
    def series(scope: str, figures: list[Figure]) -> dict[str, Any]:
        pairs = zip(emissions.years, figures, strict=True)
        intervals = [uncertainties.interval(year, scope, pollutant, figure) for year, figure in pairs]
        return {
            "t": [_short(figure.value) for figure in figures],
            "standing": [standing_of(figure).name for figure in figures],
            **{end: [one and _short(one[f"{end}_t"]) for one in intervals] for end in ("low", "high")},
            "stated": next(
                (wording.translated(sentences(*uncertainties.statements(one))) for one in reversed(intervals) if one),
                "",
            ),
        }

    def split(year: int, source: str) -> list[float | None] | None:
        found = emissions.by_province(year, source, pollutant)
        return [_short(figure.value) for figure in found.values()] if found else None

    return {
        "name": wording.language.text(POLLUTANT_NAMES[pollutant]),
        "notEstimated": emissions.not_estimating(pollutant),
        "total": series("total", [emissions.total(year, pollutant) for year in emissions.years]),
        "sources": [
            {
                "source": source,
                **series(source, [emissions.national(year, source, pollutant) for year in emissions.years]),
                "provinces": [split(year, source) for year in emissions.years],
            }
            for source in emissions.estimating(pollutant)
        ],
    }


def _population(emissions: Emissions) -> list[dict[str, Any] | None]:
    """Each year's inhabitants, or those of the nearest year that has every province."""
    sql = """SELECT year, list(value ORDER BY province_code) AS people FROM population
             WHERE value > 0 GROUP BY year HAVING count(*) = ?"""
    known = {row["year"]: row for row in emissions.database.rows(sql, len(provinces()))}
    return [known[nearest(known, year)] if known else None for year in emissions.years]


def _proxies(emissions: Emissions, wording: Wording) -> dict[str, dict[int, dict[str, Any]]]:
    """By source and year: what shared it among provinces, and what is known against that proxy."""
    files = emissions.database.rows("SELECT file, caveats FROM input_files WHERE caveats IS NOT NULL")
    cited = {row["file"]: wording.translated(row["caveats"]) for row in files}
    caveats: dict[str, dict[int, str]] = {}
    for proxy in (row["proxy"] for row in emissions.database.rows("SELECT DISTINCT proxy FROM provincial_shares")):
        table = PROXY_TABLES[proxy][0]
        rows = f"SELECT year, file FROM {table} WHERE province_code IS NOT NULL"
        if table in BY_COMMUNITY and emissions.database.columns(BY_COMMUNITY[table].name):
            rows += f" UNION SELECT year, file FROM {BY_COMMUNITY[table].name}"
        sql = f"SELECT year, list(DISTINCT file ORDER BY file) AS files FROM ({rows}) GROUP BY year"
        caveats[proxy] = {
            row["year"]: " ".join(cited[file] for file in row["files"] if file in cited)
            for row in emissions.database.rows(sql)
        }
    # The shortest note is the one without the remark on provinces that get nothing.
    sql = """SELECT source, year, proxy, max(proxy_year) AS proxy_year, arg_min(COLUMNS('^note'), length(note)),
                    count(note) = count(*) AS noted,
                    list(DISTINCT province_code) FILTER (share = 0) AS nothing_for
             FROM provincial_shares GROUP BY ALL"""
    found: dict[str, dict[int, dict[str, Any]]] = defaultdict(dict)
    for row in emissions.database.rows(sql):
        found[row["source"]][row["year"]] = {
            "name": wording.translated(row["proxy"]),
            "note": wording.stored(row) if row["noted"] else "",
            "caveats": caveats[row["proxy"]].get(row["proxy_year"], ""),
            "nothingFor": sorted(row["nothing_for"] or []),
        }
    return found


def _road_wear(emissions: Emissions, wording: Wording) -> dict[str, Any]:
    """Tonnes and kilometres by pollutant, source and vehicle category."""
    found: dict[str, Any] = defaultdict(lambda: defaultdict(dict))
    tonnes: dict[str, float] = defaultdict(float)
    for row in emissions.database.rows(_ROAD_WEAR):
        if row["year"] in emissions.years:
            empty = {name: [None] * len(emissions.years) for name in ("t", "km")}
            series = found[row["pollutant"]][row["source"]].setdefault(wording.words(row["category"]), empty)
            at = emissions.years.index(row["year"])
            series["t"][at], series["km"][at] = _short(row["emission_t"]), row["km"]
            tonnes[wording.words(row["category"])] += row["emission_t"] or 0
    wearing = {source for by_source in found.values() for source in by_source}
    return {
        "sources": [source for source in emissions.sources if source in wearing],
        "categories": sorted(tonnes, key=lambda name: -tonnes[name]),
        "pollutants": found,
    }
