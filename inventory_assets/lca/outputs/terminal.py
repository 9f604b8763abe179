"""Scenarios side by side, as tables of text for a terminal."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from inventory_assets.lca.calculation.calculator import Result
from inventory_assets.lca.calculation.consumption import CONTRIBUTORS, STAGES
from inventory_assets.lca.calculation.heat import mix_type
from inventory_assets.lca.calculation.impacts import ALL_CATEGORIES, Impact
from inventory_assets.lca.calculation.standings import layer_caution, provenance_cautions, range_cautions
from inventory_assets.lca.inputs.comparison import job_of
from inventory_assets.lca.outputs.rows import amounts
from inventory_assets.lca.outputs.wording import AMOUNTS, MODULE_LINES, missing_factors, proxy_percent, significant


class TextTable(NamedTuple):
    title: str
    header: list[str]
    rows: list[list[str]]


def side_by_side(results: Mapping[str, Result], category: str) -> Iterator[TextTable]:
    names, each = list(results), list(results.values())
    kinds = {key: ALL_CATEGORIES[key] for key in each[0].impacts}
    used = [amounts(result) for result in each]
    rows = [["Mix type", "", *(mix_type(result.scenario.inputs) for result in each)]]
    rows += [
        [label, unit, *(f"{amount[key]:,.{decimals}f}" for amount in used)]
        for key, (label, unit, decimals) in AMOUNTS.items()
    ]
    yield TextTable("Per tonne laid", ["", "Unit", *names], rows)

    rows = [
        [kind.label, kind.unit, *(_with_proxies(result.impacts[key]) for result in each)] for key, kind in kinds.items()
    ]
    yield TextTable("Impacts per tonne laid [share resting on proxies]", ["", "Unit", *names], rows)

    if any(result.job_t != 1 for result in each):
        rows = [["Mass", "t", *(significant(amount["job_t"]) for amount in used)]]
        rows += [["Area", "m2", *(significant(amount["job_m2"]) for amount in used)]]
        rows += [
            [kind.label, kind.unit, *(_cell(result.impacts[key], result.job_t) for result in each)]
            for key, kind in kinds.items()
        ]
        yield TextTable(
            f"The whole job{' (the jobs differ: no comparison)' * jobs_differ(results)}", ["", "Unit", *names], rows
        )

    kind = kinds[category]
    title = f"{kind.label} by stage and contributor, {kind.unit} per tonne laid"
    yield TextTable(title, ["", *names], _breakdown([result.impacts[category] for result in each]))

    rows = [
        [f"{name} {label}", *(_cell(result.impacts[category].of_modules(*modules)) for result in each)]
        for name, (label, modules) in MODULE_LINES.items()
    ]
    yield TextTable(f"{kind.label} by EN 15804 module, {kind.unit} per tonne laid", ["", *names], rows)


def footnotes(results: Mapping[str, Result]) -> Iterator[str]:
    first = next(iter(results.values()))
    if gaps := missing_factors(results):
        yield "\n* Partial: the sum of the known terms only, so no basis for a ranking. Missing factors:"
        yield from (f"  {flow}: {', '.join(indicators)}" for flow, (indicators, _) in gaps.items())
    yield "\nMethods"
    yield from (f"  {kind.label}: {kind.method}." for key, kind in ALL_CATEGORIES.items() if key in first.impacts)
    yield "\nEngine loads, loader power and boiler efficiency are assumed unless set (see --json)."
    yield from layer_caution(results.values(), "job")
    yield from range_cautions(results)
    yield from provenance_cautions(results.values())


def jobs_differ(results: Mapping[str, Result]) -> bool:
    first, *others = (job_of(result.scenario) for result in results.values())
    return any(job != first for job in others)


def _breakdown(impacts: list[Impact]) -> list[list[str]]:
    parts = [impact.by_contributor() for impact in impacts]
    rows = []
    for stage, title in STAGES.items():
        rows.append([title, *(_cell(impact.of_stage(stage)) for impact in impacts)])
        rows += [
            [f"  {contributor.label}", *(_cell(part[name]) if name in part else "-" for part in parts)]
            for name, contributor in CONTRIBUTORS.items()
            if contributor.stage == stage and any(name in part for part in parts)
        ]
    return [*rows, ["Total", *map(_cell, impacts)]]


def _cell(impact: Impact, scale: float = 1) -> str:
    if impact.known is None:
        return "unknown*"
    return significant(impact.known * scale) + ("*" if impact.partial else "")


def _with_proxies(impact: Impact) -> str:
    share = impact.proxy_share
    if share is None:
        return _cell(impact)
    return f"{_cell(impact)} [{proxy_percent(share):>4}]"
