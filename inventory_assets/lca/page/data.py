"""What the page is told: its labels once, and an outcome for each alternative on every change."""

from collections.abc import Mapping
from typing import Any

from inventory_assets.lca.calculation import standings
from inventory_assets.lca.calculation.calculator import Result, evaluate_side_by_side
from inventory_assets.lca.calculation.consumption import CONTRIBUTORS, STAGES
from inventory_assets.lca.calculation.heat import HEAT_TERMS, MIX_TYPES
from inventory_assets.lca.calculation.impacts import ALL_CATEGORIES
from inventory_assets.lca.calculation.masses import recipe_kg
from inventory_assets.lca.calculation.review import idle_inputs
from inventory_assets.lca.inputs.comparison import (
    LETTERS,
    Comparison,
    each_alternative,
    job_of,
    own_factors,
    read_stored,
)
from inventory_assets.lca.inputs.factors import Background
from inventory_assets.lca.inputs.flows import ENERGY_CARRIERS, FLOWS, INDICATORS, UNIT_WORDS
from inventory_assets.lca.inputs.folder import Folder
from inventory_assets.lca.inputs.forms import DEFAULTS, FIELDS, JOB_KEYS, materials, title
from inventory_assets.lca.inputs.scenario import Scenario, ScenarioError
from inventory_assets.lca.outputs import rows, verdict
from inventory_assets.lca.outputs.cautions import cautions
from inventory_assets.lca.outputs.limits import standing_limits
from inventory_assets.lca.outputs.wording import AMOUNTS, MODULE_LINES, QUALITIES, factor_text
from inventory_assets.model.errors import InputError, InventoryError
from inventory_assets.model.language import Language
from inventory_assets.model.wording.messages import Joined, Message
from inventory_assets.model.wording.messages import message as _

# Where a new alternative on the page differs from a scenario file that says nothing.
PAGE_DEFAULTS = {materials.BALANCE.key: "aggregate"}
_OTHER_MATERIALS = materials.FILLERS | materials.RECLAIMED | materials.MIX_ADDITIVES | materials.BINDER_ADDITIVES
_SUPPLIES = (
    (_("Binders"), list(materials.BINDERS)),
    (_("Aggregates"), list(materials.AGGREGATES)),
    (_("Fuels and electricity"), list(ENERGY_CARRIERS)),
    (_("Other materials"), [name for name in _OTHER_MATERIALS if name != "none"]),
)


def translated(value: Any, language: Language) -> Any:
    """JSON data with every message in it translated."""
    if isinstance(value, Message | Joined):
        return language.text(value)
    if hasattr(value, "_asdict"):
        value = value._asdict()
    if isinstance(value, dict):
        return {key: translated(item, language) for key, item in value.items()}
    return [translated(item, language) for item in value] if isinstance(value, list | tuple) else value


def refusal(error: Exception, language: Language) -> str:
    if isinstance(error, ScenarioError):
        place = f"{error.file}: " if error.file else ""
        return "\n".join(f"{place}`{key}`: {language.text(text)}" for key, text in error.remarks)
    if isinstance(error, InputError):
        return language.gettext("A file cannot be used.\n%(detail)s", detail=str(error))
    return str(error)


def setup(folder: Folder, language: Language) -> dict[str, Any]:
    """Lists where order matters, because the template sorts the keys of an object."""
    usual = {**DEFAULTS, **PAGE_DEFAULTS}
    fields = [
        {"key": key, "title": title(key, language), "default": DEFAULTS[key]}
        | {"usual": usual[key], "shown": field.show(usual[key])}
        for key, field in FIELDS.items()
    ]
    told = {
        "fields": fields,
        "jobKeys": JOB_KEYS,
        "pageDefaults": PAGE_DEFAULTS,
        "recipeKeys": materials.RECIPE_KEYS,
        "aggregateShares": materials.AGGREGATE_SHARES,
        "unitWords": UNIT_WORDS,
        "letters": LETTERS,
        "bases": standings.BASES,
        "categories": [{"key": key, **category._asdict()} for key, category in ALL_CATEGORIES.items()],
        "stages": list(STAGES.items()),
        "modules": [(key, label) for key, (label, _modules) in MODULE_LINES.items()],
        "contributors": [(key, contributor.stage, contributor.label) for key, contributor in CONTRIBUTORS.items()],
        "heatTerms": list(HEAT_TERMS.items()),
        "mixTypes": MIX_TYPES,
        "amounts": [(key, *shown) for key, shown in AMOUNTS.items()],
        "materials": list(materials.MATERIALS.items()),
        "fractions": materials.FRACTIONS,
        "aggregates": list(materials.AGGREGATES),
        "supplies": _SUPPLIES,
        "flows": {key: {"label": f.label, "indicators": f.indicators, "pers": f.pers} for key, f in FLOWS.items()},
        "indicators": {key: {"label": one.label, "units": list(one.units)} for key, one in INDICATORS.items()},
        "examples": [example for file in folder.scenarios if (example := _example(folder, file, language))],
    }
    return translated(told, language)


def opened(stored: Scenario | Comparison) -> dict[str, Any]:
    """A file's contents as the page holds them. Only a comparison has a title."""
    comparison = stored if isinstance(stored, Comparison) else Comparison([stored])
    alternatives = []
    for position, scenario in enumerate(comparison.alternatives):
        inputs, key = comparison.own_inputs(position), materials.BALANCE.key
        # A file that names no balance takes its shares as typed, which the page keeps until a recipe is edited.
        unchosen = key not in scenario.stated and (key in inputs or not position)
        figures = [figure.as_row() for figure in own_factors(scenario)]
        alternatives.append(scenario.texts | {"inputs": inputs, "figures": figures, "balanceUnchosen": unchosen})
    figures = [figure.as_row() for figure in comparison.shared_factors]
    values = {"job": job_of(comparison.alternatives[0]), "figures": figures, "alternatives": alternatives}
    return values | ({"title": stored.title} if isinstance(stored, Comparison) else {})


def outcomes(
    document: Mapping[str, Any],
    background: Background,
    language: Language,
    category: str = "climate",
    basis: str = "t",
    insist: bool = False,
) -> dict[str, Any]:
    """`insist` keeps a basis that is not fair, on which nothing is ranked."""
    read = each_alternative(document)
    scenarios = {letter: one for letter, one in read.items() if isinstance(one, Scenario)}
    results, faults = evaluate_side_by_side(scenarios, background)
    told = {letter: _errors(one) for letter, one in read.items() if isinstance(one, ScenarioError)}
    told |= {
        letter: _errors(one) | {"recipe_kg": recipe_kg(scenarios[letter].inputs)} for letter, one in faults.items()
    }
    told |= {letter: _calculated(result, language) for letter, result in results.items()}
    compared = _compared(results, category, basis, insist, language) if results else {}
    return translated({"alternatives": [told[letter] for letter in read]} | compared, language)


def _compared(
    results: Mapping[str, Result], category: str, wanted: str, insist: bool, language: Language
) -> dict[str, Any]:
    category = category if category in next(iter(results.values())).impacts else "climate"
    fair = standings.fair_basis(results, wanted)
    basis = wanted if insist else fair
    return {
        "category": category,
        "basis": basis,
        "fairBasis": fair,
        "layersDiffer": standings.layers_differ(results.values()),
        "standings": standings.standings(results, category, basis),
        "differences": verdict.differences(results, language),
        "gaps": verdict.gaps(results, category, fair, language),
        "cautions": cautions(results, basis),
        "firmness": verdict.firmness(results, fair) if category == "climate" else verdict.Firmness([], ""),
        "limits": standing_limits(results.values()),
    }


def _errors(error: ScenarioError) -> dict[str, Any]:
    return {"errors": error.remarks}


def _calculated(result: Result, language: Language) -> dict[str, Any]:
    inputs = result.scenario.inputs
    return rows.document("", result) | {
        "warnings": result.warnings,
        "idle": idle_inputs(inputs),
        "shown": {key: FIELDS[key].show(value) for key, value in inputs.items()},
        "factors": _factors(result, language),
    }


def _example(folder: Folder, file: str, language: Language) -> dict[str, Any] | None:
    """None for a scenario that changes nothing: on top of the base, it would be the base under another name."""
    name = folder.scenario_name(file)
    try:
        contents = opened(read_stored(folder.scenarios[file], file))
    except InventoryError as error:
        return {"name": name, "error": refusal(error, language)}
    if "title" in contents:
        return {"name": contents["title"] or name, "contents": contents}
    values = contents["alternatives"][0]
    if not values["inputs"] and not values["figures"] and contents["job"] == job_of(Scenario()):
        return None
    values |= {key: language.lookup(values[key]) for key in ("name", "description") if key in values}
    return {"name": values.setdefault("name", name), "contents": contents}


def _factors(result: Result, language: Language) -> dict[str, list[tuple[str, ...]]]:
    """For each category: the flow, indicator, factor, quality, source and caveat of the factors it uses."""
    listed: dict[str, dict[tuple[str, ...], None]] = {category: {} for category in result.impacts}
    for category, impact in result.impacts.items():
        for term in impact.terms:
            if (factor := term.factor) is not None:
                about = QUALITIES["proxy" if factor.proxy else "specific"], *map(language.lookup, factor.credit)
                listed[category][term.flow, term.indicator, factor_text(factor), *about] = None
    return {category: list(factors) for category, factors in listed.items()}
