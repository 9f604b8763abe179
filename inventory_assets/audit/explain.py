"""One stored figure, down to its input rows. Reads the warehouse alone, and is quick to import."""

from inventory_assets.lineage.tree import Node
from inventory_assets.model.errors import InventoryError, WrongCallError, suggest
from inventory_assets.model.names.pollutants import NOTATION_KEYS, POLLUTANTS, find_pollutant
from inventory_assets.model.names.provinces import (
    find_province,
    members,
    province_names,
    provinces,
    region_called,
    regions,
)
from inventory_assets.model.names.quality import NO_VALUE, describe, flags
from inventory_assets.model.wording.messages import Figure, Phrase, as_stored, sentences
from inventory_assets.model.wording.messages import message as _
from inventory_assets.model.wording.text import fold
from inventory_assets.storage.database import Database, Row
from inventory_assets.storage.lineage import Lineage


def explain(
    database: Database, source: str, pollutant: str, year: int, province: str | None = None, region: str | None = None
) -> Node:
    """`source` is a source or an NFR code. The answer is plain data, fit for JSON."""
    scope, sources = _find_sources(database, source)
    pollutant, code = _find_pollutant(pollutant), _find_province(province)
    region_code = region_called(region)
    if code and region_code:
        raise WrongCallError("Give a province or a region, not both.")
    places = [code] if code else members(region_code) if region_code else []
    first, last = database.info["first_year"], database.info["last_year"]
    if not first <= year <= last:
        raise WrongCallError(f"These results run from {first} to {last}, so they have no {year}.")
    names = [one["source"] for one in sources]
    where, values = "year = ? AND source IN ? AND pollutant = ?", (year, names, pollutant)
    if region_code and database.columns("emissions_regional"):
        figures = database.rows(f"FROM emissions_regional WHERE {where} AND region_code = ?", *values, region_code)
    elif places:  # An earlier release stored no communities, so their provinces are added here.
        figures = database.rows(f"FROM emissions_provincial WHERE {where} AND province_code IN ?", *values, places)
    else:
        figures = database.rows(f"FROM emissions_national WHERE {where}", *values)
    if places and len({figure["source"] for figure in figures}) < len(names):
        # A pollutant that a source does not estimate has its key in the national table alone.
        keyed = database.rows(f"FROM emissions_national WHERE {where} AND emission_t IS NULL", *values)
        figures += [one for one in keyed if one["source"] not in {figure["source"] for figure in figures}]
    if len({figure["source"] for figure in figures}) < len(names):
        raise InventoryError(f"{scope} has not been built for {year}. Run `inventory build`.")
    terms = database.rows(f"FROM emission_terms WHERE {where} ORDER BY emission_t DESC, source, category", *values)
    if code:
        terms = _in_province(database, terms, code, year)
    elif places:
        terms = _in_region(database, terms, places, year)
    lineage = Lineage(database, terms)
    assets = [f"{kind}/{one['sector']}" for one in sources for kind in ("emissions", "provinces")[: 1 + bool(places)]]
    runs = "SELECT asset, run_id, code_version, built_at, state, reason FROM build_state WHERE year = ? AND asset IN ?"
    interval = _uncertainty(database, year, scope, names, pollutant)
    return {
        **_total(figures),
        "source": scope,
        "name": " + ".join(one["name"] for one in sources),
        "nfr": sources[0]["nfr"],
        "part_of_nfr": any(one["part_of_nfr"] for one in sources),
        "pollutant": pollutant,
        "year": year,
        "province_code": code,
        "province": provinces()[code].name if code else None,
        "region_code": region_code,
        "region": regions()[region_code] if region_code else None,
        **{name: _of_sources(sources, name) for name in ("tier", "crf", "omitted")},
        "uncertainty": None if places else interval,
        "national_uncertainty_pct": interval and interval["approach1_pct"],
        "uncertainty_note": interval and interval["note"],
        "fills": _fills(database, terms, year),
        "terms": [lineage.term(term) for term in terms],
        "runs": database.rows(runs + " ORDER BY asset", year, assets),
    }


def _of_sources(sources: list[Row], name: str) -> object:
    """What the sources of an NFR code agree on, or else what each says."""
    said = list(dict.fromkeys(one[name] for one in sources if one.get(name)))
    return said[0] if len(said) == 1 else "; ".join(map(str, said)) or None


def _uncertainty(database: Database, year: int, scope: str, sources: list[str], pollutant: str) -> Row | None:
    sql = "FROM uncertainty_level WHERE year = ? AND scope = ? AND pollutant = ? AND approach1_pct IS NOT NULL"
    shown = ("approach1_pct", "low_t", "high_t", "covered_share", "quality", "fill_pct", "note")
    if not (rows := database.rows(sql, year, scope, pollutant)):
        return None
    if "note" not in rows[0]:  # An earlier release kept it in the input rows alone.
        sql = "SELECT DISTINCT note FROM uncertainties WHERE source IN ? AND pollutant = ? AND note NOTNULL ORDER BY 1"
        rows[0]["note"] = " ".join(f"{row['note']}." for row in database.rows(sql, sources, pollutant)) or None
    return {name: rows[0].get(name) for name in shown}


def adding_something(terms: list[Row]) -> list[Row]:
    """Cutback emits no particles, so how its year was filled says nothing of their sum."""
    return [term for term in terms if term.get("factor") != 0] or terms


def _fills(database: Database, terms: list[Row], year: int) -> list[Row]:
    """How each filled series behind the terms was filled, and with what error."""
    series = {term["series"] for term in adding_something(terms) if "filled" in term["quality"].split("+")}
    return [
        {name: value for name, value in fill.items() if name != "year"}
        for fill in filled_years(database)
        if fill["year"] == year and fill["series"] in series
    ]


def filled_years(database: Database) -> list[Row]:
    """In brief. Where the categories of a year are not filled alike, `by_category` says how each is."""
    rows = database.rows("FROM filled_years ORDER BY series, year") if database.columns("filled_years") else []
    return [
        {name: row[name] for name in ("year", "series", "method", "from_years", "distance", "error_pct")}
        | ({"by_category": as_stored(row, "note")} if row.get("categories") else {})
        | {"note": _fill_in_words(row)}
        for row in rows
    ]


def _fill_in_words(fill: Row) -> str:
    said = {"series": Phrase(fill["series"]), "year": fill["year"]}
    if fill.get("categories"):
        lack = _("The series of %(series)s lacks some categories in %(year)s.", **said)
    else:
        lack = _("The series of %(series)s has no figure for %(year)s.", **said)
    error = _("The error of that fill is not known.")
    if fill["error_pct"] is not None:
        error = _(
            "Tried on known years at the same distance, that fill errs by %(percent)s % (root mean square).",
            percent=Figure(fill["error_pct"], ".1f"),
        )
    return sentences(lack, _("%(text)s.", text=as_stored(fill, "note")), error)


def _find_sources(database: Database, text: str) -> tuple[str, list[Row]]:
    sources = database.rows("FROM sources ORDER BY source")
    wanted = fold(text).replace("tire", "tyre")
    if named := [one for one in sources if wanted in (fold(one["source"]), fold(one["name"]))]:
        return named[0]["source"], named
    if coded := [one for one in sources if wanted.replace(" ", "") == fold(one["nfr"])]:
        return coded[0]["nfr"], coded
    if len(partly := [one for one in sources if wanted in fold(one["source"]).split()]) == 1:
        return partly[0]["source"], partly
    known = dict.fromkeys(one[column] for column in ("source", "nfr") for one in sources)
    raise WrongCallError(f"{text!r} is not a source or an NFR code. {suggest(text, known)}")


def _find_pollutant(text: str) -> str:
    if fold(text) == "pmcoarse":
        raise WrongCallError("PMcoarse is PM10 less PM2.5, and only the grid's exports have it. Explain those two.")
    if (pollutant := find_pollutant(text)) is None:
        raise WrongCallError(f"{text!r} is not a pollutant. {suggest(text, POLLUTANTS)}")
    return pollutant


def _find_province(text: str | None) -> str | None:
    if text is not None and find_province(text) is None:
        raise WrongCallError(f"{text!r} is not a province. {suggest(text, province_names())}")
    return find_province(text) if text else None


def _total(figures: list[Row]) -> Node:
    """Over the sources of an NFR code, one that is not estimated leaves the sum unknown."""
    keyed = [figure for figure in figures if figure["emission_t"] is None]
    unknown = [figure for figure in keyed if figure["notation_key"] == "NE"]
    notes = " ".join(dict.fromkeys(f"{figure['note']}." for figure in figures if figure["note"]))
    if unknown or len(keyed) == len(figures):
        key = (unknown or keyed)[0]["notation_key"]
        why = notes or "The source has no factor for it, and this is the key that its method gives."
        return {
            "emission_t": None,
            "notation_key": key,
            "quality": NO_VALUE,
            "note": f"{key}, {NOTATION_KEYS[key]}. {why}",
        }
    valued = [figure for figure in figures if figure not in keyed]
    return {
        "emission_t": sum(figure["emission_t"] for figure in valued),
        "notation_key": None,
        "quality": describe(flags("+".join(figure["quality"] for figure in valued))),
        "note": notes or None,
    }


def _in_province(database: Database, terms: list[Row], code: str, year: int) -> list[Row]:
    rows = database.rows("FROM provincial_shares WHERE year = ? AND province_code = ?", year, code)
    shares = {(row["source"], row["category"]): row for row in rows}
    kept = []
    for term in terms:
        share = shares.get((term["source"], term["category"]))
        if term["province_code"] is None and share and term["emission_t"] is not None:
            about = {name: share[name] for name in ("share", "share_id", "proxy", "proxy_year")}
            labels = describe(flags(f"{term['quality']}+{share['quality']}"))
            kept.append(term | about | {"emission_t": term["emission_t"] * share["share"], "quality": labels})
        elif term["province_code"] == code or term["emission_t"] is None:
            kept.append(term)
    return sorted(kept, key=lambda term: -(term["emission_t"] or 0))


def _in_region(database: Database, terms: list[Row], codes: list[str], year: int) -> list[Row]:
    """The terms of each of its provinces. One that is unknown is listed once."""
    known = [term for term in terms if term["emission_t"] is not None]
    placed: list[Row] = [
        term | {"province_code": code} for code in codes for term in _in_province(database, known, code, year)
    ]
    return sorted(placed, key=lambda term: -term["emission_t"]) + [term for term in terms if term["emission_t"] is None]
