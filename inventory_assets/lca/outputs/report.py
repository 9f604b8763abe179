"""A comparison as one dated HTML file, which needs no script, no network and no other file."""

from collections.abc import Mapping
from datetime import date
from pathlib import Path
from typing import NamedTuple

import jinja2

from inventory_assets import __version__
from inventory_assets.lca.calculation import declarations, standings
from inventory_assets.lca.calculation.calculator import Result, results_of
from inventory_assets.lca.calculation.consumption import MODULES
from inventory_assets.lca.calculation.heat import MIX_TYPES, mix_type
from inventory_assets.lca.calculation.impacts import ALL_CATEGORIES
from inventory_assets.lca.calculation.masses import DOSE_KEY, recipe_kg
from inventory_assets.lca.inputs.comparison import Comparison, job_of
from inventory_assets.lca.inputs.factors import Background, Factor
from inventory_assets.lca.inputs.flows import FLOWS, INDICATORS, unit_words
from inventory_assets.lca.inputs.forms import FIELDS, FORMS, JOB_KEYS, title
from inventory_assets.lca.inputs.forms.materials import MATERIALS
from inventory_assets.lca.inputs.scenario import Scenario
from inventory_assets.lca.outputs import rows, verdict, wording
from inventory_assets.lca.outputs.cautions import cautions
from inventory_assets.lca.outputs.limits import standing_limits
from inventory_assets.model.language import Language


class UsedFactor(NamedTuple):
    indicator: str
    factor: Factor
    letters: list[str]


def templates(folder: Path, language: Language) -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(folder), autoescape=True, trim_blocks=True, lstrip_blocks=True
    )
    language.install(environment)
    return environment


def report_html(comparison: Comparison, background: Background, language: Language, day: date) -> str:
    results = results_of(comparison, background)
    environment = templates(Path(__file__).parent, language)
    environment.undefined = jinja2.StrictUndefined
    environment.filters["significant"] = lambda value: language.marks(wording.significant(value))
    first, factors = results["A"], _factors_used(results)
    # A job of one tonne is the job that nobody has set.
    basis = standings.fair_basis(results, "t" if job_of(first.scenario) == job_of(Scenario()) else "job")
    credits = dict.fromkeys(used.factor.credit for listed in factors.values() for used in listed)
    return environment.get_template("report.html").render(
        title=comparison.title,
        day=day,
        version=__version__,
        results=results,
        job=[FIELDS[key].show(first.scenario.inputs[key]) for key in JOB_KEYS],
        mix_types={letter: MIX_TYPES[mix_type(result.scenario.inputs)] for letter, result in results.items()},
        categories={category: ALL_CATEGORIES[category] for category in first.impacts},
        basis=basis,
        bases=standings.BASES,
        tonnes={letter: standings.tonnes(result.scenario.inputs, basis) for letter, result in results.items()},
        standings={category: standings.standings(results, category, basis) for category in first.impacts},
        bars=_bars(results, basis),
        cautions=cautions(results, basis),
        firmness=verdict.firmness(results, basis),
        differences=verdict.differences(results, language),
        gaps=verdict.gaps(results, "climate", basis, language),
        limits=standing_limits(results.values()),
        warnings=wording.by_remark({letter: rows.remarks(result) for letter, result in results.items()}),
        unit_words=unit_words,
        title_of=lambda key: _title(key, language),
        recipes={letter: recipe_kg(result.scenario.inputs) for letter, result in results.items()},
        amounts={letter: rows.amounts(result) for letter, result in results.items()},
        assumed={letter: rows.assumed_inputs(result) for letter, result in results.items()},
        factors=factors,
        credits={credit: number for number, credit in enumerate(credits, 1)},
        missing=wording.missing_factors(results),
        declarations=declarations.DECLARATIONS,
        wording=wording,
        forms=FORMS,
        job_keys=JOB_KEYS,
        materials=MATERIALS,
        modules=MODULES,
        flows=FLOWS,
        indicators=INDICATORS,
    )


def _title(key: str, language: Language) -> str:
    """What a remark is about."""
    if key in FIELDS:
        return title(key, language)
    return language.gettext("Dose") if key == DOSE_KEY else language.gettext("Supplier's figure")


def _bars(results: Mapping[str, Result], basis: str) -> dict[str, dict[str, float]]:
    """The climate result by module, in percent of the longest bar. A partial or negative one has no bar."""
    parts = {
        letter: {
            name: (result.impacts["climate"].of_modules(name).known or 0)
            * standings.tonnes(result.scenario.inputs, basis)
            for name in MODULES
        }
        for letter, result in results.items()
        if not result.impacts["climate"].partial
    }
    drawn = {letter: sizes for letter, sizes in parts.items() if min(sizes.values()) >= 0}
    longest = max((sum(sizes.values()) for sizes in drawn.values()), default=0) or 1
    return {letter: {name: 100 * size / longest for name, size in sizes.items()} for letter, sizes in drawn.items()}


def _factors_used(results: Mapping[str, Result]) -> dict[str, list[UsedFactor]]:
    """By flow, characterisation factors included."""
    found: dict[tuple[str, str, Factor], dict[str, None]] = {}
    for letter, result in results.items():
        for category, impact in result.impacts.items():
            for term in impact.terms:
                if term.factor:
                    found.setdefault((term.flow, term.indicator, term.factor), {})[letter] = None
                if potency := term.potency:
                    found.setdefault((term.indicator, category, potency), {})[letter] = None
    by_flow: dict[str, list[UsedFactor]] = {flow: [] for flow in FLOWS}
    for (flow, indicator, factor), letters in found.items():
        by_flow[flow].append(UsedFactor(indicator, factor, list(letters)))
    return {
        flow: sorted(listed, key=lambda used: FLOWS[flow].indicators.index(used.indicator))
        for flow, listed in by_flow.items()
        if listed
    }
