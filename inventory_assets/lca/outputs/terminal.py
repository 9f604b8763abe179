"""Scenarios side by side, as tables of text for a terminal."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from inventory_assets.lca.calculation.calculator import Result
from inventory_assets.lca.calculation.consumption import CONTRIBUTORS, STAGES
from inventory_assets.lca.calculation.heat import mix_type
from inventory_assets.lca.calculation.impacts import ALL_CATEGORIES, Impact
from inventory_assets.lca.calculation.standings import BASES, fair_basis, layers_differ, standings, tonnes
from inventory_assets.lca.inputs.comparison import job_of
from inventory_assets.lca.outputs import verdict
from inventory_assets.lca.outputs.cautions import cautions
from inventory_assets.lca.outputs.limits import standing_limits
from inventory_assets.lca.outputs.rows import amounts, remarks
from inventory_assets.lca.outputs.wording import (
    AMOUNTS,
    MODULE_LINES,
    by_remark,
    missing_factors,
    proxy_percent,
    significant,
)
from inventory_assets.model.language import ENGLISH


class TextTable(NamedTuple):
    title: str
    header: list[str]
    rows: list[list[str]]


def warnings(results: Mapping[str, Result]) -> Iterator[str]:
    if jobs_differ(results):
        yield "the files' jobs differ in size, so compare them per tonne or per m2, not by the whole job."
    for remark, names in by_remark({name: remarks(result) for name, result in results.items()}).items():
        yield f"{', '.join(names)}: {remark}"
    yield from cautions(results, fair_basis(results, "t"))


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

    if layers_differ(each):
        yield TextTable(
            "Impacts per m2 paved, which is how these layers compare", ["", "Unit", *names], _impacts(each, "m2")
        )

    if any(result.job_t != 1 for result in each):
        rows = [["Mass", "t", *(significant(amount["job_t"]) for amount in used)]]
        rows += [["Area", "m2", *(significant(amount["job_m2"]) for amount in used)]]
        yield TextTable(_job_title(results), ["", "Unit", *names], rows + _impacts(each, "job"))

    kind = kinds[category]
    title = f"{kind.label} by stage and contributor, {kind.unit} per tonne laid"
    yield TextTable(title, ["", *names], _breakdown([result.impacts[category] for result in each]))

    rows = [
        [f"{name} {label}", *(_cell(result.impacts[category].of_modules(*modules)) for result in each)]
        for name, (label, modules) in MODULE_LINES.items()
    ]
    yield TextTable(f"{kind.label} by EN 15804 module, {kind.unit} per tonne laid", ["", *names], rows)


def _impacts(each: list[Result], basis: str) -> list[list[str]]:
    return [
        [kind.label, kind.unit, *(_cell(result.impacts[key], tonnes(result.scenario.inputs, basis)) for result in each)]
        for key, kind in ALL_CATEGORIES.items()
        if key in each[0].impacts
    ]


def _job_title(results: Mapping[str, Result]) -> str:
    if jobs_differ(results):
        return "The whole job (the jobs differ: no comparison)"
    if fair_basis(results, "job") != "job":
        return "The whole job (the areas differ: no comparison)"
    return "The whole job"


def comparison(results: Mapping[str, Result], category: str) -> Iterator[str]:
    """Each against the first: how it stands, how it differs, and what each difference does."""
    basis, kind, first = fair_basis(results, "t"), ALL_CATEGORIES[category], next(iter(results))
    ranked, gaps = standings(results, category, basis), verdict.gaps(results, category, basis, ENGLISH)
    listed = verdict.differences(results, ENGLISH)
    yield f"\n{kind.label} compared, {kind.unit} {BASES[basis]}"
    for name, result in results.items():
        impact, standing = result.impacts[category], ranked.get(name)
        told = [
            _cell(impact, tonnes(result.scenario.inputs, basis)),
            f"rank {standing.rank}" if standing else "not ranked",
        ]
        if standing and standing.change_pct is not None:
            told.append(f"{standing.change_pct:+.1f} % on {standing.against}")
        yield f"  {name}: {', '.join(told)}"
        gap = gaps.get(name)
        yield from _reasons(listed.get(name, []), gap if gap and gap.against == first else None)
    # The warnings have scrolled away by now, and a saved output has none.
    yield from cautions(results, basis)
    if category == "climate":
        firmness = verdict.firmness(results, basis)
        yield from filter(None, [*firmness.turns, firmness.holds])


def _reasons(differences: list[verdict.Difference], gap: verdict.Gap | None) -> Iterator[str]:
    texts = {one.key: f"{one.title} ({one.before} -> {one.after})" for one in differences}
    for bar in gap.parts if gap else ():
        for position, key in enumerate(bar.keys):
            yield f"    {'with' if position else bar.text.replace('−', '-'):>9}  {texts.pop(key)}"
    yield from (f"    {'':9}  {text}" for text in texts.values())


def footnotes(results: Mapping[str, Result]) -> Iterator[str]:
    first = next(iter(results.values()))
    if gaps := missing_factors(results):
        yield "\n* Partial: the sum of the known terms only, so no basis for a ranking. Missing factors:"
        yield from (f"  {flow}: {', '.join(indicators)}" for flow, (indicators, _) in gaps.items())
    yield "\nMethods"
    yield from (f"  {kind.label}: {kind.method}." for key, kind in ALL_CATEGORIES.items() if key in first.impacts)
    yield "\nLimits of every result"
    yield from (f"  {limit}" for limit in standing_limits(results.values()))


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
