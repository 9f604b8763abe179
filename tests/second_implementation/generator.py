"""Describe a small random project, and write a description as a project's folder."""

import csv
import json
import shutil
from pathlib import Path

from tests.second_implementation import random_activity
from tests.second_implementation.chance import Chance
from tests.second_implementation.corrections import TOTALS_FILE, key_of
from tests.second_implementation.random_communities import add_communities
from tests.second_implementation.random_factors import FactorRows, mileage_shares
from tests.second_implementation.rules import FIRST_YEAR

BUNDLED = Path(__file__).resolve().parents[2] / "data_raw" / "factors"
FILES = {
    "factors": "factors/factors.csv",
    "efficiencies": "factors/efficiencies.csv",
    "technology_shares": "factors/technology_shares.csv",
    "mileage_shares": "factors/mileage_shares.csv",
    "splits": "factors/splits.csv",
    "parameters": "factors/parameters.csv",
    "other_activity": "other_activity/series.csv",
    "national_fleet": "fleet/national.csv",
    "provincial_fleet": "fleet/provincial.csv",
    "total_mileage": "mileage/totals.csv",
    "mean_mileage": "mileage/means.csv",
    "driving_pattern": "driving_pattern/pattern.csv",
    "heavy_vehicles": "heavy_vehicles/loads.csv",
    "population": "population/population.csv",
    "road_length": "road_length/provincial.csv",
    "community_fleet": "fleet/communities.csv",
    "community_population": "population/communities.csv",
    "community_roads": "road_length/communities.csv",
    "older_fleet": "fleet/2000-01_older.csv",
    "older_population": "population/2000-01_older.csv",
    "older_roads": "road_length/2000-01_older.csv",
    "traffic_totals": TOTALS_FILE,
    "traffic_sections": "traffic_counts/sections.csv",
}
FLAWS = ("tie", "no factor", "no efficiency", "shares do not add up", "counts without an owner", "part of a network")
WEAR = {"tyre_wear": "1A3bvi", "brake_wear": "1A3bvi", "road_abrasion": "1A3bvii"}


def _sources(chance):
    methods = [chance.choice([*WEAR, "tyre_wear", "brake_wear"])]
    if chance.maybe(0.15):
        methods = chance.some(WEAR, 2, 2)
    sources = {
        name: {"nfr": WEAR[name], "snap": "07.07", "sector": "road_wear", "method": name, "proxy": "fleet"}
        for name in methods
    }
    activity = {"solvent": "paint_t", "water": "paint_t", "beads": "beads_t"}
    sources["marking"] = {"nfr": "2D3d", "snap": "06.01.09", "activity": activity, "proxy": "population"}
    return {name: {"name": name, **source, "other_pollutants": "NA"} for name, source in sources.items()}


def _gap(chance, years, surrogates):
    methods = ["interpolate", "carry_forward", "trend", *["surrogate", "surrogate", "overlap"] * bool(surrogates)]
    gap = {"method": chance.choice(methods)}
    if gap["method"] in ("surrogate", "overlap"):
        gap["surrogate"] = chance.choice(surrogates)
    if gap["method"] == "trend" and chance.maybe(0.6):
        gap["trend_years"] = chance.randint(2, 4)
    if chance.maybe(0.35):
        gap["exclude_years"] = chance.some(years, 1, 2)
    if chance.maybe(0.25):
        gap["max_years"] = chance.randint(1, 3)
    return gap


def _settings(chance, years, sources):
    general = ["population", "state_roads", "roads_and_population", "all_roads"]
    for_wear = ["fleet"] * 4 + ["traffic"] * 6 + general[:2]
    proxies = {name: chance.choice(for_wear if name in WEAR else general) for name in sources}
    # No series follows one that follows it.
    surrogates = {
        "mileage": ["fuel_t", "fuel_t", "sales_t", "population", "fleet"],
        "paint_t": ["fuel_t", "beads_t", "population"],
        "beads_t": ["fuel_t", "sales_t"],
        "fuel_t": ["sales_t"],
        "sales_t": [],
    }
    gaps, read = {}, ["mileage", "paint_t", "beads_t"]
    for name, others in surrogates.items():
        # Only a series that something reads may be filled.
        if name in read and chance.maybe(0.8):
            gaps[name] = _gap(chance, years, others)
            read.append(gaps[name].get("surrogate"))
    settings = {"last_year": years[-1], "proxies": proxies, "gaps": gaps}
    if chance.maybe(0.7):
        settings["surrogate_ratio"] = chance.choice(["nearest", "interpolated", "interpolated"])
    if chance.maybe(0.4):
        settings["exclude_pattern_years"] = chance.some(years, 1, 2)
    return settings


def _parameters(sources):
    with (BUNDLED / "2022-06_road_wear_parameters.csv").open(encoding="utf-8") as file:
        rows = [{key: cell for key, cell in row.items() if cell} for row in csv.DictReader(file)]
    return [row | {"value": float(row["value"])} for row in rows if "source" not in row or row["source"] in sources]


def _misprint(chance, totals, settings):
    """Inflate one count, and declare its correction. Some corrections are switched off or no longer apply."""
    row = chance.choice(totals)
    right = {quantity: row[quantity] for quantity in chance.some(("traffic_km", "heavy_traffic_km"), 1, 2)}
    scale = chance.choice([1.05, 1.6, 3])
    lapse = chance.choice(["reprinted", "another file", "disabled", "all off"]) if chance.maybe(0.4) else None
    # A large misprint that stands would stop the build, as the other years would look like a part of the network.
    printed = {quantity: round(km * (1.05 if lapse else scale)) for quantity, km in right.items()}
    row |= printed
    correction = {"table": "traffic_counts", "file": TOTALS_FILE, "where": key_of(row), "reason": "A misprint."}
    if lapse == "reprinted":
        row |= {quantity: printed[quantity] + 1e6 for quantity in chance.some(printed, 1, 2)}
    elif lapse == "another file":
        correction["file"] = FILES["traffic_sections"]
    elif lapse == "disabled":
        settings["disabled_corrections"] = ["misprint"]
    elif lapse == "all off":
        settings["apply_corrections"] = False
    return {"misprint": correction | {"printed": printed, "corrected": right}}


def describe(seed):
    """A project as `reference` takes it. About one in eight has a flaw, which may or may not stop its build."""
    chance = Chance(seed)
    years = range(FIRST_YEAR, chance.randint(1993, 1996) + 1)
    flaw = chance.choice(FLAWS) if chance.maybe(0.12) else None
    sources = _sources(chance)
    settings = _settings(chance, years, sources)
    whole_network = chance.maybe(0.15)
    tables = {name: [] for name in FILES}
    for name, source in sources.items():
        rows = FactorRows(chance, name, source, years, flaw)
        tables["factors"] += rows.factors()
        tables["technology_shares"] += rows.technology_shares()
        tables["efficiencies"] += rows.efficiencies()
    tables["mileage_shares"] = mileage_shares(chance, years, flaw)
    tables["splits"] = [
        {"source": "marking", "category": c, "parts": chance.randint(1, 5)} for c in ("solvent", "water")
    ]
    tables["parameters"] = _parameters(sources)
    for name in ("other_activity", "driving_pattern", "heavy_vehicles", "population", "road_length"):
        tables[name] = getattr(random_activity, name)(chance, years)
    tables |= random_activity.fleet_and_mileage(chance, years, filled="mileage" in settings["gaps"])
    if "traffic" in settings["proxies"].values():
        tables |= random_activity.traffic_counts(chance, years, flaw, whole_network)
    if chance.maybe(0.6):
        add_communities(chance, tables, years)
    totals = tables["traffic_totals"]
    corrections = _misprint(chance, totals, settings) if totals and chance.maybe(0.6) else {}
    return {
        "settings": settings,
        "sources": sources,
        "corrections": corrections,
        "tables": tables,
        "whole_network": whole_network,
    }


def _toml(table, path=()):
    lines = [f"[{'.'.join(path)}]"] if path else []
    lines += [f"{key} = {json.dumps(value)}" for key, value in table.items() if not isinstance(value, dict)]
    lines += [_toml(value, (*path, key)) for key, value in table.items() if isinstance(value, dict)]
    return "\n".join(lines) + "\n"


def write(project, folder):
    """Replace the folder's data_raw/. A table's first row is row 2 of its file."""
    raw = folder / "data_raw"
    shutil.rmtree(raw, ignore_errors=True)
    for name, rows in project["tables"].items():
        if rows:
            path = raw / FILES[name]
            path.parent.mkdir(parents=True, exist_ok=True)
            with path.open("w", newline="", encoding="utf-8") as file:
                writer = csv.DictWriter(file, list(dict.fromkeys(column for row in rows for column in row)))
                writer.writeheader()
                writer.writerows(rows)
    shutil.copy(BUNDLED / "2022-06_fleet_proxies.csv", raw / "factors")
    if project["whole_network"] and project["tables"]["traffic_sections"]:
        (raw / FILES["traffic_sections"]).with_suffix(".citation.toml").write_text("whole_network = true\n")
    (raw / "inventory.toml").write_text(_toml(project["settings"]))
    (raw / "sources.toml").write_text(_toml(project["sources"]))
    if project["corrections"]:
        (raw / "corrections.toml").write_text(_toml(project["corrections"]))
    return folder
