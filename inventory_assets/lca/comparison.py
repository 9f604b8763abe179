"""Scenarios side by side, as tables of text for a terminal."""

import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from inventory_assets.lca.calculator import Result
from inventory_assets.lca.consumption import CONTRIBUTORS, STAGES
from inventory_assets.lca.heat import mix_type
from inventory_assets.lca.impacts import CATEGORIES, Impact
from inventory_assets.lca.rows import amounts

# Label, unit and decimals of the amounts that a comparison shows.
AMOUNTS = {
    "materials_kg": ("Materials bought", "kg", 2),
    "waste_kg": ("Waste made", "kg", 2),
    "process_water_kg": ("Process water", "kg", 2),
    "residual_water_kg": ("Water left in the mix", "kg", 2),
    "burner_mj": ("Burner heat", "MJ", 1),
    "burner_fuel_kg": ("Burner fuel", "kg", 3),
    "boiler_fuel_kg": ("Boiler fuel", "kg", 3),
    "engine_diesel_l": ("Engine diesel", "l", 3),
    "grid_kwh": ("Grid electricity", "kWh", 2),
}


class TextTable(NamedTuple):
    title: str
    header: list[str]
    rows: list[list[str]]


def comparison(results: Mapping[str, Result], category: str) -> Iterator[TextTable]:
    names, each = list(results), list(results.values())
    used = [amounts(result) for result in each]
    rows = [["Mix type", "", *(mix_type(result.scenario.inputs) for result in each)]]
    rows += [
        [label, unit, *(f"{amount[key]:,.{decimals}f}" for amount in used)]
        for key, (label, unit, decimals) in AMOUNTS.items()
    ]
    yield TextTable("Per tonne laid", ["", "Unit", *names], rows)

    rows = [
        [kind.label, kind.unit, *(_with_proxies(result.impacts[key]) for result in each)]
        for key, kind in CATEGORIES.items()
    ]
    yield TextTable("Impacts per tonne laid [share resting on proxies]", ["", "Unit", *names], rows)

    if any(result.job_t != 1 for result in each):
        rows = [["Mass", "t", *(_number(amount["job_t"]) for amount in used)]]
        rows += [["Area", "m2", *(_number(amount["job_m2"]) for amount in used)]]
        rows += [
            [kind.label, kind.unit, *(_cell(result.impacts[key], result.job_t) for result in each)]
            for key, kind in CATEGORIES.items()
        ]
        yield TextTable("The whole job", ["", "Unit", *names], rows)

    kind = CATEGORIES[category]
    title = f"{kind.label} by stage and contributor, {kind.unit} per tonne laid"
    yield TextTable(title, ["", *names], _breakdown([result.impacts[category] for result in each]))


def footnotes(results: Mapping[str, Result]) -> Iterator[str]:
    gaps: dict[str, dict[str, None]] = {}
    for result in results.values():
        for impact in result.impacts.values():
            for flow, _, indicator in (gap.partition(": ") for gap in impact.missing):
                gaps.setdefault(flow, {})[indicator] = None
    if gaps:
        yield "\n* Partial: the sum of the known terms only, so no basis for a ranking. Missing factors:"
        yield from (f"  {flow}: {', '.join(indicators)}" for flow, indicators in gaps.items())
    yield "\nMethods"
    yield from (f"  {kind.label}: {kind.method}." for kind in CATEGORIES.values())
    yield "\nEngine loads, loader power and boiler efficiency are assumed unless set (see --json)."


def _breakdown(impacts: list[Impact]) -> list[list[str]]:
    parts = [impact.by_contributor() for impact in impacts]
    rows = []
    for stage, title in STAGES.items():
        rows.append([title, *(_cell(impact.of_stage(stage)) for impact in impacts)])
        rows += [
            [f"  {label}", *(_cell(part[name]) if name in part else "-" for part in parts)]
            for name, (its_stage, label) in CONTRIBUTORS.items()
            if its_stage == stage and any(name in part for part in parts)
        ]
    return [*rows, ["Total", *map(_cell, impacts)]]


def _number(value: float) -> str:
    """Four significant digits, the whole part never cut."""
    if not value:
        return "0"
    return f"{value:,.{max(0, 3 - math.floor(math.log10(abs(value))))}f}" if abs(value) >= 1e-4 else f"{value:.3e}"


def _cell(impact: Impact, scale: float = 1) -> str:
    if impact.known is None:
        return "unknown*"
    return _number(impact.known * scale) + ("*" if impact.partial else "")


def _with_proxies(impact: Impact) -> str:
    share = impact.proxy_share
    if share is None:
        return _cell(impact)
    return f"{_cell(impact)} [{'<1%' if 0 < share < 0.01 else f'{share:.0%}':>4}]"
